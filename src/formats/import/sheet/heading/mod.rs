//! A column's heading: its text is cut into tokens, which are looked up as words, which give it a meaning.

mod meaning;
mod tokens;
mod words;

pub use self::{
    meaning::{Fit, Meaning},
    tokens::tokens,
    words::Words,
};
use super::{role::Role, vocabulary::Word};

/// A column's heading, with what its own words say.
#[derive(Clone, Debug)]
pub struct Heading {
    /// The text as written in the sheet.
    pub title: String,
    pub words: Words,
    pub meaning: Meaning,
    pub fit: Fit,
}

impl Heading {
    pub fn new(title: &str) -> Self {
        let words = Words::new(title);
        let meaning = meaning::classify(title, &words);
        Self { title: title.into(), fit: meaning::fit(&words, meaning), words, meaning }
    }

    /// Whether the heading names the outer size, as a diameter or a radius.
    pub fn is_size(&self) -> bool {
        matches!(self.meaning, Meaning::Role(Role::Diameter | Role::Radius))
    }

    /// Whether the heading names a size and calls it outer.
    pub fn is_outer(&self) -> bool {
        self.is_size() && self.words.has_any(&[Word::Outer, Word::OuterDiameter])
    }

    /// Whether the heading names, or may name, a role.
    pub fn is_known(&self) -> bool {
        !matches!(self.meaning, Meaning::Qualifier | Meaning::Other | Meaning::Unknown)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_all(meaning: Meaning, titles: &str) {
        let wrong: Vec<_> = titles.split('|').map(Heading::new).filter(|heading| heading.meaning != meaning).collect();
        assert!(wrong.is_empty(), "not {meaning:?}: {wrong:#?}");
    }

    #[test]
    fn each_language_names_the_outer_diameter() {
        assert_all(
            Meaning::Role(Role::Diameter),
            "cable_od|O.D.|O/D (mm)|OD Flange (A) in.|outerDiameter|outsidedia|Nominal OD|Circle diameter|Ø außen|\
             Rohraußendurchmesser|AUSSENDURCHMESSER|Diamètre extérieur|Diám. ext.|Diametro esterno|Diâmetro externo|\
             Buitendiameter|Średnica zewnętrzna|Наружный диаметр, мм|DIŞ ÇAP|Çap|外径(mm)|外径|Da|ØD",
        );
    }

    #[test]
    fn each_language_names_the_bore_and_the_wall() {
        assert_all(
            Meaning::Role(Role::Bore),
            "Diameter (inner)|Bore (B)|Innendurchmesser|Diamètre intérieur|Diámetro interior|Diametro interno|\
             Binnendiameter|Średnica wewnętrzna|Внутренний диаметр|İç çap|内径|Di",
        );
        assert_all(
            Meaning::Role(Role::Wall),
            "Min. wall|W.T. (mm)|Wall thickness (t)|Nominal wall|Wandstärke|Épaisseur de paroi|Espesor de pared|\
             Spessore parete|Espessura da parede|Wanddikte|Grubość ścianki|Толщина стенки|Et kalınlığı|壁厚|肉厚",
        );
    }

    #[test]
    fn each_language_names_the_quantity_and_the_weight() {
        assert_all(
            Meaning::Role(Role::Quantity),
            "Q'ty|No. of pipes|No. off|Total length (m)|Stückzahl|Bestellmenge|Qté|Cantidad|Q.tà|Quantidade|Aantal|\
             Ilość|Кол-во, шт|Adet|数量|個数",
        );
        assert_all(
            Meaning::Role(Role::Weight),
            "kg/m|Wt/ft|Approx. weight|Stückgewicht|Gewicht/Stück|Poids unitaire|Peso|Masa|Масса 1 м, кг|Ağırlık|重量|質量",
        );
    }

    #[test]
    fn the_sizes_and_counts_of_other_things_have_no_role() {
        assert_all(
            Meaning::Other,
            "Bolt Circle Diameter (C) in.|Dia. of bolt holes|PCD|Hub OD|Raised face dia|No. of bolts|Bend radius|\
             Lochkreisdurchmesser|Lochkreis-Ø|Diamètre de perçage|Diámetro círculo de pernos|Steekcirkel diameter|\
             Średnica podziałowa|Диаметр болтовой окружности|螺栓孔中心圆直径|ボルト中心円直径|Total weight|Gesamtgewicht|\
             Qty in stock|Flow area (m^2)|OD tolerance",
        );
    }

    #[test]
    fn a_nominal_size_or_a_bare_thickness_is_not_guessed() {
        assert_all(
            Meaning::Nominal,
            "DN|NPS|Nominal diameter|Nominal bore|Pipe size|Nennweite|Diamètre nominal|Ду|呼び径|公称直径",
        );
        assert_all(Meaning::Thickness, "thk|Thickness (mm)|t|Dicke|Épaisseur|Espesor|厚度");
    }

    #[test]
    fn a_weight_by_length_gives_its_length() {
        let metres = ["kg/m", "Weight (kg/100 m)", "lb/1,000 ft", "kg/km", "Weight (kg)"]
            .map(|title| Heading::new(title).words.per_metres());
        assert_eq!(metres, [Some(1.0), Some(100.0), Some(304.8), Some(1_000.0), None]);
    }
}
