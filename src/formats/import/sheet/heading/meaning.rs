//! What one heading says by itself.

use super::{
    role::Role,
    vocabulary::{Word, folded},
    words::{Token, tokens},
};
use crate::formats::units::{Dimension, METRE, Unit};

/// Symbols that mean a diameter only as a whole heading, since elsewhere they are words such as "de".
const OUTER_SYMBOLS: [&str; 5] = ["da", "de", "do", "dz", "ad"];
const INNER_SYMBOLS: [&str; 2] = ["di", "dw"];

/// What a heading names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Role(Role),
    /// These take the other columns, or the cells, to settle.
    IdOrBore,
    WeightOrWall,
    IdOrQuantity,
    /// The bore, or a bolt hole.
    Hole,
    /// These are never guessed.
    Nominal,
    Thickness,
    /// Half a heading, such as "mm", which belongs to the row above.
    Qualifier,
    /// Known to be none of the roles.
    Other,
    Unknown,
}

/// How surely a heading has its meaning, from the surest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    /// It says nothing else.
    Exact,
    /// Its other words are known to be harmless, as in "pipe OD".
    Near,
    /// It has words that are not known.
    Loose,
    /// It is one letter.
    Letter,
}

/// A heading, understood.
#[derive(Clone, Debug)]
pub struct Heading {
    pub title: String,
    pub meaning: Meaning,
    pub fit: Fit,
    tokens: Vec<Token>,
}

impl Heading {
    pub fn new(title: &str) -> Self {
        let mut heading =
            Self { title: title.into(), meaning: Meaning::Unknown, fit: Fit::Exact, tokens: tokens(title) };
        heading.meaning = heading.classify();
        heading.fit = heading.fit();
        heading
    }

    pub fn has(&self, word: Word) -> bool {
        self.tokens.iter().any(|token| token.word == word)
    }

    fn has_any(&self, words: &[Word]) -> bool {
        words.iter().any(|&word| self.has(word))
    }

    /// Whether it gives the outer size.
    pub fn is_size(&self) -> bool {
        matches!(self.meaning, Meaning::Role(Role::Diameter | Role::Radius))
    }

    /// Whether it says that the size is the outer one.
    pub fn is_outer(&self) -> bool {
        self.is_size() && self.has_any(&[Word::Outer, Word::OuterDiameter])
    }

    /// Whether it names, or may name, a role.
    pub fn is_known(&self) -> bool {
        !matches!(self.meaning, Meaning::Qualifier | Meaning::Other | Meaning::Unknown)
    }

    pub fn has_known_word(&self) -> bool {
        self.tokens.iter().any(|token| !matches!(token.word, Word::Unknown | Word::Figure(_) | Word::Filler))
    }

    /// Its words but for units, in lower case and without spaces.
    pub fn name(&self) -> String {
        self.words().map(|token| folded(&token.text)).collect()
    }

    /// Whether its name holds one of `words`, which have spaces between.
    pub fn mentions(&self, words: &str) -> bool {
        let name = self.name();
        words.split_whitespace().any(|word| name.contains(&folded(word)))
    }

    /// Its first letter that stands alone, as in "OD (A)".
    pub fn letter(&self) -> Option<char> {
        self.words().find_map(|token| if let Word::Letter(letter) = token.word { Some(letter) } else { None })
    }

    /// Its unit of `dimension`. A single letter may be a label, so a longer symbol goes first.
    pub fn unit(&self, dimension: Dimension) -> Option<Unit> {
        let units = self.tokens.iter().filter_map(|token| match token.word {
            Word::Symbol(unit) if unit.dimension == dimension => Some((token.text.len() == 1, unit)),
            _ => None,
        });
        units.min_by_key(|&(is_letter, _)| is_letter).map(|(_, unit)| unit)
    }

    /// For a weight, the length in metres that it is the weight of: 100 in "kg/100 m".
    pub fn per_metres(&self) -> Option<f64> {
        let unit = self.unit(Dimension::Length)?;
        let place = self.tokens.iter().position(|token| token.word == Word::Symbol(unit))?;
        let figure = |token: &Token| if let Word::Figure(figure) = token.word { Some(figure) } else { None };
        // "1,000" comes as two figures.
        let digits = self.tokens[..place].iter().rev().take_while(|token| figure(token).is_some());
        let amount = digits.fold(String::new(), |amount, token| token.text.clone() + &amount).parse().unwrap_or(1.0);
        Some(unit.convert(amount, METRE)).filter(|&metres| metres > 0.0)
    }

    /// What stands where the unit of `role` should, and is none that it can be in.
    pub fn strange_unit(&self, role: Role) -> Option<String> {
        let dimension = role.written_in()?;
        let is_strange = |token: &&Token| match token.word {
            Word::OtherUnit => true,
            Word::Symbol(unit) => unit.dimension != dimension && role != Role::Weight && token.text.len() > 1,
            Word::Unknown => token.is_bracketed && !role.is_count() && self.unit(dimension).is_none(),
            _ => false,
        };
        self.tokens.iter().find(is_strange).map(|token| token.text.clone())
    }

    fn words(&self) -> impl Iterator<Item = &Token> {
        self.tokens.iter().filter(|token| !matches!(token.word, Word::Symbol(_) | Word::OtherUnit))
    }

    fn classify(&self) -> Meaning {
        let name = self.name();
        let is_weight = self.has(Word::Weight);
        let is_size = self.has_any(&[Word::Diameter, Word::Radius, Word::OuterDiameter, Word::Bore, Word::Wall]);
        let is_named = self.tokens.first().is_some_and(|first| first.word == Word::Name);
        match &*name {
            "d" => Meaning::Role(Role::Diameter),
            "r" => Meaning::Role(Role::Radius),
            "nom" => Meaning::Role(Role::Id),
            "holediameter" | "孔径" => Meaning::Hole,
            "" => self.classify_units(),
            name if OUTER_SYMBOLS.contains(&name) => Meaning::Role(Role::Diameter),
            name if INNER_SYMBOLS.contains(&name) => Meaning::Role(Role::Bore),
            _ if is_named && self.tokens[1..].iter().all(|token| token.is_bracketed) => Meaning::Role(Role::Id),
            _ if self.has_any(&[Word::Bolt, Word::Detail, Word::Hole]) => Meaning::Other,
            _ if [is_weight, is_size, self.has(Word::Value)].iter().filter(|&&has| has).count() > 1 => Meaning::Other,
            _ if is_weight || self.has(Word::Wt) => self.classify_weight(),
            _ => self.classify_size().unwrap_or_else(|| self.classify_rest()),
        }
    }

    /// For a heading of units alone.
    fn classify_units(&self) -> Meaning {
        match &self.tokens[..] {
            [] => Meaning::Unknown,
            [only] if only.text.eq_ignore_ascii_case("t") => Meaning::Thickness,
            [only] if only.text.len() == 1 => Meaning::Qualifier,
            _ if self.unit(Dimension::Weight).is_some() => Meaning::Role(Role::Weight),
            [only] if ["metres", "meters", "feet", "lfm"].contains(&&*folded(&only.text)) => {
                Meaning::Role(Role::Quantity)
            }
            _ => Meaning::Qualifier,
        }
    }

    fn classify_weight(&self) -> Meaning {
        let has_unit = |dimension| self.unit(dimension).is_some();
        match (self.has(Word::Weight), has_unit(Dimension::Weight), has_unit(Dimension::Length)) {
            _ if self.has_any(&[Word::Total, Word::Most, Word::Least]) => Meaning::Other,
            (false, false, true) if self.title.contains('/') || self.title.contains(" per ") => {
                Meaning::Role(Role::Weight)
            }
            (false, false, true) => Meaning::Role(Role::Wall),
            (false, false, false) if !self.has(Word::Each) => Meaning::WeightOrWall,
            _ => Meaning::Role(Role::Weight),
        }
    }

    fn classify_size(&self) -> Option<Meaning> {
        let is_outer = self.has_any(&[Word::Outer, Word::OuterDiameter]);
        let is_inner = self.has_any(&[Word::Inner, Word::Bore]);
        let is_round = self.has_any(&[Word::Diameter, Word::OuterDiameter, Word::Bore]);
        let is_bare = self.words().all(|token| matches!(token.word, Word::Outer | Word::Inner | Word::Letter(_)));
        if self.has(Word::Length) || (is_outer && (is_inner || self.has(Word::Id) && !self.has(Word::Diameter))) {
            None
        } else if is_round && self.has_any(&[Word::Wall, Word::Thickness]) {
            Some(Meaning::Other)
        } else if self.has(Word::Wall) {
            Some(Meaning::Role(Role::Wall))
        } else if self.has(Word::Thickness) {
            Some(Meaning::Thickness)
        } else if self.has(Word::Nominal) && !is_outer && !self.has_any(&[Word::Inner, Word::Id]) {
            Some(Meaning::Nominal)
        } else if self.has(Word::Radius) {
            Some(Meaning::Role(if is_inner { Role::InnerRadius } else { Role::Radius }))
        } else if is_round || is_bare && (is_inner || is_outer) {
            let is_bore = is_inner || (self.has(Word::Id) && !is_outer);
            Some(Meaning::Role(if is_bore { Role::Bore } else { Role::Diameter }))
        } else {
            None
        }
    }

    fn classify_rest(&self) -> Meaning {
        let is_plain = !self.has_any(&[Word::Unknown, Word::Context]);
        let is_count = self.has(Word::Quantity)
            || (self.has(Word::Count) || self.has(Word::Number) && self.has(Word::Of)) && is_plain;
        let only = |word: Word| {
            self.words().all(|token| token.word == word || token.word == Word::Filler || token.is_bracketed)
        };
        let is_total_length =
            self.has(Word::Length) && self.has_any(&[Word::Total, Word::Of]) && !self.has(Word::Thing);
        let has_brackets = self.tokens.iter().any(|token| token.is_bracketed);
        let has_length_unit = self.unit(Dimension::Length).is_some();
        let has_weight_unit = self.unit(Dimension::Weight).is_some();
        let is_unit = self.has(Word::Unit) && (is_plain || self.name() == "unitofmeasure") && !self.has(Word::Number);
        let is_named = self.has_any(&[Word::Name, Word::Label]);
        // The first that applies decides.
        let rules = [
            (self.has(Word::Value) && self.has(Word::Total), Meaning::Other),
            (self.has(Word::Value), Meaning::Role(Role::Value)),
            (is_total_length, Meaning::Role(Role::Quantity)),
            (self.has(Word::Length), Meaning::Role(Role::Length)),
            (self.has(Word::Each) && has_weight_unit, Meaning::Role(Role::Weight)),
            (self.has(Word::Unit) && self.has(Word::Quantity) && !has_brackets, Meaning::Role(Role::QuantityUnit)),
            (self.has(Word::Least) && (is_count || only(Word::Least)), Meaning::Role(Role::Least)),
            (self.has(Word::Most) && (is_count || only(Word::Most)), Meaning::Role(Role::Most)),
            (is_count, Meaning::Role(Role::Quantity)),
            (is_unit, Meaning::Role(Role::Unit)),
            (self.has(Word::Sdr) && only(Word::Sdr), Meaning::Role(Role::Sdr)),
            (self.has(Word::Nombre), Meaning::IdOrQuantity),
            (self.has(Word::Id) && (!is_named || has_length_unit), Meaning::IdOrBore),
            (self.has(Word::Size), Meaning::Nominal),
            (self.has(Word::Context), Meaning::Other),
            (is_named && is_plain, Meaning::Role(Role::Id)),
            (self.has(Word::Thing) && (self.has(Word::Number) || only(Word::Thing)), Meaning::Role(Role::Id)),
            (has_length_unit || has_weight_unit || self.has(Word::OtherUnit), Meaning::Other),
        ];
        rules.into_iter().find_map(|(applies, meaning)| applies.then_some(meaning)).unwrap_or(Meaning::Unknown)
    }

    fn fit(&self) -> Fit {
        let Meaning::Role(role) = self.meaning else {
            return if self.words().count() == 1 || self.meaning == Meaning::Hole {
                Fit::Exact
            } else {
                self.fit_of_words(Role::Bore)
            };
        };
        match &*self.name() {
            "d" | "r" => Fit::Letter,
            "" => Fit::Loose,
            _ if role == Role::Quantity && self.has(Word::Length) => Fit::Loose,
            _ => self.fit_of_words(role),
        }
    }

    fn fit_of_words(&self, role: Role) -> Fit {
        let fit = |token: &Token| match token.word {
            _ if token.is_bracketed && role.dimension().is_none() => Fit::Exact,
            Word::Unknown | Word::Context | Word::Figure(_) => Fit::Loose,
            Word::Least | Word::Most if role.is_count() => Fit::Exact,
            Word::Label | Word::Thing | Word::Nominal | Word::Total | Word::Of | Word::Least | Word::Most => Fit::Near,
            Word::Name if role != Role::Id => Fit::Near,
            _ => Fit::Exact,
        };
        self.words().map(fit).max().unwrap_or(Fit::Loose)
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
            .map(|title| Heading::new(title).per_metres());
        assert_eq!(metres, [Some(1.0), Some(100.0), Some(304.8), Some(1_000.0), None]);
    }
}
