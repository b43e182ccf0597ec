//! The words of one heading, and the units that they name.

use super::tokens::{Token, tokens};
use crate::formats::{
    import::sheet::{
        role::Role,
        vocabulary::{Word, folded},
    },
    units::{Dimension, METRE, Unit},
};

/// The words of a heading, in order.
#[derive(Clone, Debug)]
pub struct Words {
    pub(super) tokens: Vec<Token>,
}

impl Words {
    pub fn new(title: &str) -> Self {
        Self { tokens: tokens(title) }
    }

    pub fn has(&self, word: Word) -> bool {
        self.tokens.iter().any(|token| token.word == word)
    }

    pub fn has_any(&self, words: &[Word]) -> bool {
        words.iter().any(|&word| self.has(word))
    }

    /// Whether any word is in the vocabulary, apart from fillers and numbers.
    pub fn has_known_word(&self) -> bool {
        self.tokens.iter().any(|token| !matches!(token.word, Word::Unknown | Word::Figure(_) | Word::Filler))
    }

    /// The words other than units, joined in lower case, without accents or spaces.
    pub fn name(&self) -> String {
        self.without_units().map(|token| folded(&token.text)).collect()
    }

    /// Whether [`Self::name`] contains one of `words`, which are separated by spaces.
    pub fn mentions(&self, words: &str) -> bool {
        let name = self.name();
        words.split_whitespace().any(|word| name.contains(&folded(word)))
    }

    /// The first letter that stands alone, such as the A in "OD (A)".
    pub fn letter(&self) -> Option<char> {
        self.without_units().find_map(|token| if let Word::Letter(letter) = token.word { Some(letter) } else { None })
    }

    /// The unit of `dimension` that the words name. A single letter may be a label, so a longer symbol is preferred.
    pub fn unit(&self, dimension: Dimension) -> Option<Unit> {
        let units = self.tokens.iter().filter_map(|token| match token.word {
            Word::Symbol(unit) if unit.dimension == dimension => Some((token.text.len() == 1, unit)),
            _ => None,
        });
        units.min_by_key(|&(is_letter, _)| is_letter).map(|(_, unit)| unit)
    }

    /// For a weight by length, the reference length in metres: 100 in "kg/100 m".
    pub fn per_metres(&self) -> Option<f64> {
        let unit = self.unit(Dimension::Length)?;
        let index = self.tokens.iter().position(|token| token.word == Word::Symbol(unit))?;
        let figure = |token: &Token| if let Word::Figure(figure) = token.word { Some(figure) } else { None };
        // "1,000" comes as two figures.
        let digits = self.tokens[..index].iter().rev().take_while(|token| figure(token).is_some());
        let amount = digits.fold(String::new(), |amount, token| token.text.clone() + &amount).parse().unwrap_or(1.0);
        Some(unit.convert(amount, METRE)).filter(|&metres| metres > 0.0)
    }

    /// The first word that looks like a unit but is not one that a column of `role` can be in.
    pub fn unsupported_unit(&self, role: Role) -> Option<String> {
        let dimension = role.written_in()?;
        let is_unsupported = |token: &&Token| match token.word {
            Word::OtherUnit => true,
            Word::Symbol(unit) => unit.dimension != dimension && role != Role::Weight && token.text.len() > 1,
            Word::Unknown => token.is_bracketed && !role.is_count() && self.unit(dimension).is_none(),
            _ => false,
        };
        self.tokens.iter().find(is_unsupported).map(|token| token.text.clone())
    }

    pub(super) fn without_units(&self) -> impl Iterator<Item = &Token> {
        self.tokens.iter().filter(|token| !matches!(token.word, Word::Symbol(_) | Word::OtherUnit))
    }
}
