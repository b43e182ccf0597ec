//! The words of headings, in English, German, French, Spanish, Italian, Portuguese, Dutch, Polish, Russian, Turkish,
//! Chinese and Japanese.

use std::{collections::HashMap, sync::LazyLock};

use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

use crate::formats::units::Unit;

/// What a word in a heading stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Word {
    Diameter,
    Radius,
    Outer,
    Inner,
    OuterDiameter,
    Bore,
    Hole,
    Wall,
    Thickness,
    Sdr,
    Nominal,
    Size,
    Length,
    Weight,
    Quantity,
    /// A quantity only where the heading counts nothing else.
    Count,
    Least,
    Most,
    Total,
    Value,
    Unit,
    /// A row's own name, which no other row may share.
    Name,
    /// A text that names a row, perhaps not uniquely.
    Label,
    /// "ID": a name, or the inner diameter.
    Id,
    /// "WT": the weight, or the wall thickness.
    Wt,
    /// "Nombre": a name in Spanish, and a quantity in French.
    Nombre,
    Number,
    /// "Of" and the like, which make a number a quantity.
    Of,
    /// A word for the thing that is packed, which does not change a heading's meaning.
    Thing,
    /// One piece, as in "weight each".
    Each,
    /// Bolts, their holes and the pitch circle of the holes.
    Bolt,
    /// Something else that has sizes or a count, such as a hub.
    Detail,
    /// Something else that a column or a table may be about, such as a pressure class.
    Context,
    Filler,
    Symbol(Unit),
    /// A unit that nothing is converted from.
    OtherUnit,
    Letter(char),
    Figure(f64),
    Unknown,
}

/// The spellings of each word, separated by spaces. Case does not matter, and accents only in a spelling that begins
/// with `!`. A spelling that ends in `*` is a stem.
const WORDS: [(Word, &str); 34] = [
    (
        Word::Diameter,
        "diameter diameters dia diam ø durchmesser dm durchm diamètre diámetro średnica śred диаметр* диам !çap çapı \
         直径 直徑 径 徑",
    ),
    (Word::Radius, "radius radii rayon radio raggio raio straal promień радиус yarıçap* 半径 半徑"),
    (
        Word::Outer,
        "outer outside external overall ext außen äußer* extérieur* exterior* extern* estern* est buiten uitwendig* \
         uitw zewn* zew наруж* нар внешн* dış 外 外側",
    ),
    (
        Word::Inner,
        "inner inside internal int innen innere* intérieur* interior* intern* binnen inwendig* inw wewn* wew внутр* iç \
         内 內 内側",
    ),
    (Word::OuterDiameter, "od øa dext dн dışçap 仕上外径 仕上り外径"),
    (Word::Bore, "bore øi dint dвн bohrung alésage alesaggio boring içcap 内孔"),
    (Word::Hole, "hole 孔"),
    (Word::Wall, "wall wand wandung paroi pared parete parede ścian* стенк* etkalınlığı etkalınlık cidar 壁 肉厚 管厚"),
    (
        Word::Thickness,
        "thickness thk thick thck dicke stärke épaisseur ép espesor esp spessore sp espessura dikte grubość grub \
         толщин* толщ kalınlı* 厚 厚度 厚さ 厚み",
    ),
    (Word::Sdr, "sdr dr"),
    (
        Word::Nominal,
        "nominal nominale nominaal nominaln* nom dn nps nb nw ips nenn nennweite ду dy dу условн* номинальн* anma 公称 \
         公稱 通径 呼び 呼",
    ),
    (
        Word::Size,
        "size sizes größe abmessung maß taille dimension dimensions tamaño medida misura tamanho bitola maat afmeting \
         rozmiar wymiar размер ölçü ebat 规格 規格 尺寸 サイズ 寸法",
    ),
    (
        Word::Length,
        "length len lg länge longueur longitud largo lunghezza comprimento lengte długość длина uzunluk uzunluğu boy \
         boyu 长度 長度 長さ 定尺",
    ),
    (
        Word::Weight,
        "weight weights mass wgt gewicht gew masse poids peso masa massa waga ciężar вес масса ağırlı* kütle 重量 单重 \
         單重 単重 質量 质量 重さ",
    ),
    (
        Word::Quantity,
        "quantity quantities qty qnty qte pcs pieces demand nos menge anzahl anz stück stückzahl stk stck quantité nbre \
         cantidad cant piezas unidades uds quantità qta pezzi pz quantidade qtd qtde quant peças aantal stuks \
         hoeveelheid ilość sztuk szt liczba количество колво кол шт штук adet adedi miktar* 数量 數量 件数 个数 個数 本数 枚数 \
         支数 根数 員数",
    ),
    (Word::Count, "count 数"),
    (Word::Least, "min minimum minimal* mínim* mindest мин минимальн* asgari 最小 最少"),
    (Word::Most, "max maximum maximal* máxim* massim* höchst maks maksymaln* макс максимальн* azami 最大 最多"),
    (
        Word::Total,
        "total totals subtotal grand sum gesamt summe totale totaal razem suma łączn* całkowit* итого всего общ* toplam \
         合计 合計 总计 總計 小计 小計 总 總 総",
    ),
    (Word::Value, "value profit wert valeur valor valore waarde wartość ценность değer 价值 價值 価値"),
    (
        Word::Unit,
        "unit units uom einheit me mengeneinheit unité unidad unità unidade eenheid jednostka jm едизм единица birim \
         单位 單位 単位",
    ),
    (Word::Name, "name part sku article item label"),
    (
        Word::Label,
        "tag code mark ref reference designation description bezeichnung benennung artikel teil kennzeichen repère \
         libellé código referencia descripción artículo denominación pieza codice nome descrizione articolo pezzo \
         descrição peça naam omschrijving onderdeel nazwa kod opis indeks наименование название обозначение артикул \
         код деталь марка adı isim kodu parça tanım açıklama ürün 名称 名稱 品名 编号 編號 型号 代号 図番 图号 品番 型番 部品 零件 \
         番号 名前",
    ),
    (Word::Id, "id"),
    (Word::Wt, "wt"),
    (Word::Nombre, "nombre"),
    (Word::Number, "number no nr num nummer numéro número номер"),
    (Word::Of, "of off required reqd req needed ordered"),
    (
        Word::Thing,
        "pipe* tube tubes tubing flange* cable* wire wires disc discs disk disks circle circles ring rings roll rolls \
         reel reels drum drums blank blanks coil coils hose hoses gasket gaskets washer washers parts items product \
         rohr rohre flansch kabel ronde ronden scheibe tuyau* bride* disque* tubo tubos tubi tubería brida* disco \
         flangia cavo cabo buis buizen flens rura rury kołnierz* труб* фланц* фланец кабел* boru flanş kablo 管 钢管 管道 \
         法兰 电缆 パイプ フランジ ケーブル",
    ),
    (Word::Each, "each ea piece pc einzel st unitaire unitario stuk jednostkow* ед единицы 个 個 件 根 支 本 枚 只"),
    (
        Word::Bolt,
        "bolt* stud studs screw* holes drill* pitch pcd bcd bc loch löcher kreis teilkreis schraube* bohrungen boulon* \
         perçage trou trous entraxe perno* tornillo* taladro* agujero* bullon* foratura foro fori parafuso* furação \
         furo furos steek steekcirkel bout bouten gat gaten śrub* otw* podziałow* болт* отверст* отв окружност* шпил* \
         cıvata* delik deliği eksen* 螺栓 螺孔 中心 孔距 孔数 ボルト 穴 ピッチ",
    ),
    (
        Word::Detail,
        "hub neck raised face rf boss groove socket bell spigot coupling collar thread* counter chamfer fillet bend* \
         tolerance tol ovality area conductor* strand* core cores insulation coating lining water filled stock \
         available pallet box bundle price cost inertia gyration dichtleiste nabe ansatz muffe toleranz fläche \
         querschnitt biege lager bestand preis prix resalte cuello precio prezzo preço prijs cena цена fiyat* 单价 単価 \
         库存 在庫 公差 面积 面積",
    ),
    (
        Word::Context,
        "class sch schedule pn rating pressure grade series type material colour color voltage awg gauge year date due \
         line pos position row page tray note notes remark remarks comment comments width height depth werkstoff druck",
    ),
    (
        Word::Filler,
        "the per a approx approximate average avg mean actual net order pro je ca bestell de du la le des del della di \
         da do van par por на eur usd gbp chf の",
    ),
];
/// Words for a height. Only loads and stock sheets use them, so they are not in [`WORDS`].
pub const HEIGHTS: &str = "height höhe hauteur altura altezza hoogte wysokość высота yüksekli 高度 高さ";
/// Words for a width. Only loads and stock sheets use them.
pub const WIDTHS: &str = "width breite laize largeur ancho larghezza largura breedte szerokość ширина genişli 宽 幅";
/// Units that are recognised but never converted.
const OTHER_UNITS: &str = "mil mils thou yd yard yards oz ounce ounces ton tons kn dan psi bar mpa sq";

/// The fewest characters in a stem.
const SHORTEST_STEM: usize = 3;

static MEANINGS: LazyLock<HashMap<String, Word>> = LazyLock::new(|| {
    let lists = WORDS.into_iter().chain([(Word::OtherUnit, OTHER_UNITS)]);
    let entries = lists.flat_map(|(word, list)| list.split_whitespace().map(move |entry| (entry, word)));
    entries.map(|(entry, word)| (entry.strip_prefix('!').map_or_else(|| folded(entry), String::from), word)).collect()
});

/// `text` in lower case, without accents.
pub fn folded(text: &str) -> String {
    let letters = text.to_lowercase().replace('ß', "ss").replace('ł', "l").replace('ı', "i");
    letters.nfd().filter(|&letter| !is_combining_mark(letter)).collect()
}

/// The meaning of `text` as a whole word. A stem matches only if it is all of `text`.
pub fn look_up(text: &str) -> Option<Word> {
    let plain = folded(text);
    let listed =
        [text.to_lowercase(), format!("{plain}*"), plain].into_iter().find_map(|key| MEANINGS.get(&key).copied());
    listed.or_else(|| Unit::parse(text).map(Word::Symbol))
}

/// The meaning of the longest stem that `text` begins with.
pub fn look_up_stem(text: &str) -> Option<Word> {
    let plain = folded(text);
    let ends: Vec<usize> = plain.char_indices().skip(SHORTEST_STEM).map(|(end, _)| end).collect();
    ends.into_iter().rev().find_map(|end| MEANINGS.get(&format!("{}*", &plain[..end])).copied())
}

/// Whether `text` is a word for pieces, as after a quantity.
pub fn means_pieces(text: &str) -> bool {
    let text = text.trim().trim_end_matches('.');
    ["x", "×", "off"].contains(&&*text.to_lowercase()) || matches!(look_up(text), Some(Word::Quantity | Word::Each))
}
