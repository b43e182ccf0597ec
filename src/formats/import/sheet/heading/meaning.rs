//! Classifies a heading by its own words, without a look at its cells or at other columns.

use super::{tokens::Token, words::Words};
use crate::formats::{
    import::sheet::{
        role::Role,
        vocabulary::{Word, folded},
    },
    units::Dimension,
};

/// Symbols for the outer diameter. They count only as a whole heading, since elsewhere they are words such as "de".
const OUTER_SYMBOLS: [&str; 5] = ["da", "de", "do", "dz", "ad"];
/// Symbols for the inner diameter. They count only as a whole heading.
const INNER_SYMBOLS: [&str; 2] = ["di", "dw"];

/// What a heading names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Role(Role),
    /// "ID": a name or the inner diameter. The other columns and the cells decide.
    IdOrBore,
    /// "WT" without a unit: the weight or the wall thickness.
    WeightOrWall,
    /// "Nombre": a name in Spanish, a quantity in French. The cells decide.
    IdOrQuantity,
    /// The bore, or a bolt hole.
    Hole,
    /// A nominal size such as DN, which is never guessed to be the diameter.
    Nominal,
    /// A thickness that is not called a wall. In a flat job it is the plate's thickness.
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
    /// The heading has no other words.
    Exact,
    /// The heading's other words are known to be harmless, as in "pipe OD".
    Near,
    /// The heading has words that are not known.
    Loose,
    /// The heading is the single letter D or R.
    Letter,
}

/// What the heading with this `title` and these `words` names.
pub fn classify(title: &str, words: &Words) -> Meaning {
    let name = words.name();
    let is_weight = words.has(Word::Weight);
    let is_size = words.has_any(&[Word::Diameter, Word::Radius, Word::OuterDiameter, Word::Bore, Word::Wall]);
    let is_named = words.tokens.first().is_some_and(|first| first.word == Word::Name);
    match &*name {
        "d" => Meaning::Role(Role::Diameter),
        "r" => Meaning::Role(Role::Radius),
        "nom" => Meaning::Role(Role::Id),
        "holediameter" | "孔径" => Meaning::Hole,
        "" => classify_units(words),
        name if OUTER_SYMBOLS.contains(&name) => Meaning::Role(Role::Diameter),
        name if INNER_SYMBOLS.contains(&name) => Meaning::Role(Role::Bore),
        _ if is_named && words.tokens[1..].iter().all(|token| token.is_bracketed) => Meaning::Role(Role::Id),
        _ if words.has_any(&[Word::Bolt, Word::Detail, Word::Hole]) => Meaning::Other,
        _ if [is_weight, is_size, words.has(Word::Value)].iter().filter(|&&has| has).count() > 1 => Meaning::Other,
        _ if is_weight || words.has(Word::Wt) => classify_weight(title, words),
        _ => classify_size(words).unwrap_or_else(|| classify_rest(words)),
    }
}

/// Classifies a heading that has only units, such as "kg/m".
fn classify_units(words: &Words) -> Meaning {
    match &words.tokens[..] {
        [] => Meaning::Unknown,
        [only] if only.text.eq_ignore_ascii_case("t") => Meaning::Thickness,
        [only] if only.text.len() == 1 => Meaning::Qualifier,
        _ if words.unit(Dimension::Weight).is_some() => Meaning::Role(Role::Weight),
        [only] if ["metres", "meters", "feet", "lfm"].contains(&&*folded(&only.text)) => Meaning::Role(Role::Quantity),
        _ => Meaning::Qualifier,
    }
}

/// Classifies a heading with a word for weight, or with "WT", whose units tell a weight from a wall thickness.
fn classify_weight(title: &str, words: &Words) -> Meaning {
    let has_unit = |dimension| words.unit(dimension).is_some();
    match (words.has(Word::Weight), has_unit(Dimension::Weight), has_unit(Dimension::Length)) {
        _ if words.has_any(&[Word::Total, Word::Most, Word::Least]) => Meaning::Other,
        (false, false, true) if title.contains('/') || title.contains(" per ") => Meaning::Role(Role::Weight),
        (false, false, true) => Meaning::Role(Role::Wall),
        (false, false, false) if !words.has(Word::Each) => Meaning::WeightOrWall,
        _ => Meaning::Role(Role::Weight),
    }
}

/// Classifies a heading that names a diameter, radius, bore or thickness. None for any other.
fn classify_size(words: &Words) -> Option<Meaning> {
    let is_outer = words.has_any(&[Word::Outer, Word::OuterDiameter]);
    let is_inner = words.has_any(&[Word::Inner, Word::Bore]);
    let is_round = words.has_any(&[Word::Diameter, Word::OuterDiameter, Word::Bore]);
    let is_bare = words.without_units().all(|token| matches!(token.word, Word::Outer | Word::Inner | Word::Letter(_)));
    if words.has(Word::Length) || (is_outer && (is_inner || words.has(Word::Id) && !words.has(Word::Diameter))) {
        None
    } else if is_round && words.has_any(&[Word::Wall, Word::Thickness]) {
        Some(Meaning::Other)
    } else if words.has(Word::Wall) {
        Some(Meaning::Role(Role::Wall))
    } else if words.has(Word::Thickness) {
        Some(Meaning::Thickness)
    } else if words.has(Word::Nominal) && !is_outer && !words.has_any(&[Word::Inner, Word::Id]) {
        Some(Meaning::Nominal)
    } else if words.has(Word::Radius) {
        Some(Meaning::Role(if is_inner { Role::InnerRadius } else { Role::Radius }))
    } else if is_round || is_bare && (is_inner || is_outer) {
        let is_bore = is_inner || (words.has(Word::Id) && !is_outer);
        Some(Meaning::Role(if is_bore { Role::Bore } else { Role::Diameter }))
    } else {
        None
    }
}

/// Classifies a heading that names neither a weight nor a size.
fn classify_rest(words: &Words) -> Meaning {
    let is_plain = !words.has_any(&[Word::Unknown, Word::Context]);
    let is_count = words.has(Word::Quantity)
        || (words.has(Word::Count) || words.has(Word::Number) && words.has(Word::Of)) && is_plain;
    let only = |word: Word| {
        words.without_units().all(|token| token.word == word || token.word == Word::Filler || token.is_bracketed)
    };
    let is_total_length = words.has(Word::Length) && words.has_any(&[Word::Total, Word::Of]) && !words.has(Word::Thing);
    let has_brackets = words.tokens.iter().any(|token| token.is_bracketed);
    let has_length_unit = words.unit(Dimension::Length).is_some();
    let has_weight_unit = words.unit(Dimension::Weight).is_some();
    let is_unit = words.has(Word::Unit) && (is_plain || words.name() == "unitofmeasure") && !words.has(Word::Number);
    let is_named = words.has_any(&[Word::Name, Word::Label]);
    // The first that applies decides.
    let rules = [
        (words.has(Word::Value) && words.has(Word::Total), Meaning::Other),
        (words.has(Word::Value), Meaning::Role(Role::Value)),
        (is_total_length, Meaning::Role(Role::Quantity)),
        (words.has(Word::Length), Meaning::Role(Role::Length)),
        (words.has(Word::Each) && has_weight_unit, Meaning::Role(Role::Weight)),
        (words.has(Word::Unit) && words.has(Word::Quantity) && !has_brackets, Meaning::Role(Role::QuantityUnit)),
        (words.has(Word::Least) && (is_count || only(Word::Least)), Meaning::Role(Role::Least)),
        (words.has(Word::Most) && (is_count || only(Word::Most)), Meaning::Role(Role::Most)),
        (is_count, Meaning::Role(Role::Quantity)),
        (is_unit, Meaning::Role(Role::Unit)),
        (words.has(Word::Sdr) && only(Word::Sdr), Meaning::Role(Role::Sdr)),
        (words.has(Word::Nombre), Meaning::IdOrQuantity),
        (words.has(Word::Id) && (!is_named || has_length_unit), Meaning::IdOrBore),
        (words.has(Word::Size), Meaning::Nominal),
        (words.has(Word::Context), Meaning::Other),
        (is_named && is_plain, Meaning::Role(Role::Id)),
        (words.has(Word::Thing) && (words.has(Word::Number) || only(Word::Thing)), Meaning::Role(Role::Id)),
        (has_length_unit || has_weight_unit || words.has(Word::OtherUnit), Meaning::Other),
    ];
    rules.into_iter().find_map(|(applies, meaning)| applies.then_some(meaning)).unwrap_or(Meaning::Unknown)
}

/// How surely `words` have this `meaning`.
pub fn fit(words: &Words, meaning: Meaning) -> Fit {
    let Meaning::Role(role) = meaning else {
        return if words.without_units().count() == 1 || meaning == Meaning::Hole {
            Fit::Exact
        } else {
            fit_of_words(words, Role::Bore)
        };
    };
    match &*words.name() {
        "d" | "r" => Fit::Letter,
        "" => Fit::Loose,
        _ if role == Role::Quantity && words.has(Word::Length) => Fit::Loose,
        _ => fit_of_words(words, role),
    }
}

/// The fit of the word that suits `role` least.
fn fit_of_words(words: &Words, role: Role) -> Fit {
    let fit = |token: &Token| match token.word {
        _ if token.is_bracketed && role.dimension().is_none() => Fit::Exact,
        Word::Unknown | Word::Context | Word::Figure(_) => Fit::Loose,
        Word::Least | Word::Most if role.is_count() => Fit::Exact,
        Word::Label | Word::Thing | Word::Nominal | Word::Total | Word::Of | Word::Least | Word::Most => Fit::Near,
        Word::Name if role != Role::Id => Fit::Near,
        _ => Fit::Exact,
    };
    words.without_units().map(fit).max().unwrap_or(Fit::Loose)
}
