//! Cuts a heading into words, also where it is written without spaces.

use unicode_normalization::UnicodeNormalization;

use crate::formats::{
    import::sheet::vocabulary::{Word, look_up, look_up_stem},
    units::Dimension,
};

/// The most characters in a heading. A longer text is a note.
const LONGEST_HEADING: usize = 120;
/// The most characters in a run of letters that is split as a compound word.
const LONGEST_WORD: usize = 40;
/// The fewest characters in a known word that counts inside an otherwise unknown one. Shorter words match by chance.
const SHORTEST_LONE_PART: usize = 7;
/// Length up to which a word is too short to trust inside a compound as a filler, a detail, or the part before a joint.
const SHORT_WORD: usize = 3;
/// The letters that join the parts of a German or Dutch compound.
const JOINTS: [&str; 3] = ["s", "n", "en"];

/// One word of a heading.
#[derive(Clone, Debug)]
pub struct Token {
    pub word: Word,
    pub text: String,
    pub is_bracketed: bool,
}

/// The words of `heading`, in order. Empty if the text is too long to be a heading.
pub fn tokens(heading: &str) -> Vec<Token> {
    if heading.chars().count() > LONGEST_HEADING {
        return Vec::new();
    }
    let runs = runs(heading);
    let mut tokens = Vec::new();
    let mut rest = &runs[..];
    while let [(text, is_bracketed), others @ ..] = rest {
        // "O.D.", "Q'ty" and "кол-во" are one word each.
        let joined = others.first().filter(|next| next.1 == *is_bracketed).map(|next| format!("{text}{}", next.0));
        let joined = joined.and_then(|joined| Some((look_up(&joined)?, joined)));
        let joined =
            joined.filter(|(word, _)| !matches!(word, Word::Symbol(_) | Word::Filler | Word::Unit) || !text.is_ascii());
        rest = &others[usize::from(joined.is_some())..];
        let parts = joined.map_or_else(|| parts(text), |joined| vec![joined]);
        tokens.extend(parts.into_iter().map(|(word, text)| Token { word, text, is_bracketed: *is_bracketed }));
    }
    for index in 1..tokens.len() {
        let before = tokens[index - 1].word;
        let word = tokens[index].word;
        let is_unit = matches!(word, Word::Symbol(_) | Word::OtherUnit | Word::Detail | Word::Quantity);
        if tokens[index - 1].text.eq_ignore_ascii_case("in") && is_unit {
            tokens[index - 1].word = Word::Filler;
        }
        // A length with a power is an area or a volume.
        let is_power = [Word::Figure(2.0), Word::Figure(3.0), Word::Figure(4.0)].contains(&word);
        if is_power && matches!(before, Word::Symbol(unit) if unit.dimension == Dimension::Length) {
            tokens[index - 1].word = Word::Detail;
        }
    }
    tokens
}

/// The runs of letters, of ideographs and of digits, each with whether it stands in brackets.
fn runs(heading: &str) -> Vec<(String, bool)> {
    let mut text = heading.replace(['⌀', '∅', 'φ', 'Φ', 'ϕ'], "ø");
    text = text.replace(['″', '”', '“'], "\"").replace("''", "\"").replace(['#', '№'], " no ").replace('%', " tol ");
    // A pair of quotation marks quotes something, and a single one is an inch.
    if text.matches('"').count() == 1 {
        text = text.replace('"', " inch ");
    }
    let mut runs = Vec::<(String, bool)>::new();
    let mut depth = 0_usize;
    let mut previous = ' ';
    for letter in text.nfkc() {
        match letter {
            '(' | '[' | '【' => depth += 1,
            ')' | ']' | '】' => depth = depth.saturating_sub(1),
            _ => {}
        }
        let kind = |letter: char| (letter.is_alphanumeric(), letter.is_numeric(), is_ideographic(letter));
        let continues = kind(letter) == kind(previous) && !(previous.is_lowercase() && letter.is_uppercase());
        match runs.last_mut() {
            _ if !letter.is_alphanumeric() => {}
            Some((run, _)) if continues => run.push(letter),
            _ => runs.push((letter.into(), depth > 0)),
        }
        previous = letter;
    }
    runs
}

/// Whether `letter` is of a script that has no spaces: kana or Han.
fn is_ideographic(letter: char) -> bool {
    matches!(letter, '\u{3040}'..='\u{30ff}' | '\u{3400}'..='\u{9fff}')
}

/// The words that one run consists of.
fn parts(run: &str) -> Vec<(Word, String)> {
    let letters: Vec<char> = run.chars().collect();
    let whole = |word: Word| vec![(word, run.to_owned())];
    match (look_up(run), &letters[..]) {
        (Some(Word::Filler) | None, &[letter]) if letter.is_ascii_alphabetic() => whole(Word::Letter(letter)),
        (Some(word), _) => whole(word),
        (None, &['ø' | 'Ø', letter @ ('D' | 'd')]) => {
            vec![(Word::Diameter, "ø".into()), (Word::Letter(letter), letter.into())]
        }
        (None, &[first, ..]) if first.is_numeric() => whole(run.parse().map_or(Word::Unknown, Word::Figure)),
        _ if letters.len() > LONGEST_WORD => whole(Word::Unknown),
        _ => {
            let mut found = compound(&letters);
            if found.iter().all(|(word, _)| *word != Word::Unknown) || is_ideographic(letters[0]) {
                return found;
            }
            if let Some(word) = look_up_stem(run).filter(|_| found.iter().skip(1).all(|(_, text)| !is_long(text))) {
                return whole(word);
            }
            found.retain(|(word, text)| {
                *word == Word::Unknown
                    || matches!(word, Word::Bolt | Word::Detail) && text.len() > SHORT_WORD
                    || is_long(text)
            });
            if found.iter().all(|(word, _)| *word == Word::Unknown) { whole(Word::Unknown) } else { found }
        }
    }
}

fn is_long(text: &str) -> bool {
    text.chars().count() >= SHORTEST_LONE_PART
}

/// Splits a compound word greedily, taking the longest known word at each position. Each letter that is in no known
/// word becomes an unknown word of its own.
fn compound(letters: &[char]) -> Vec<(Word, String)> {
    let mut found: Vec<(Word, String)> = Vec::new();
    let mut start = 0;
    while start < letters.len() {
        let part = |end: usize| {
            let text: String = letters[start..end].iter().collect();
            let is_sign = is_ideographic(letters[start]) || matches!(letters[start], 'ø' | 'Ø');
            let follows_word =
                found.last().is_some_and(|(_, last)| last.chars().count() > SHORT_WORD) && end < letters.len();
            let is_long_enough = |word: Word| end - start > if word == Word::Filler { SHORT_WORD } else { 1 };
            let word = look_up(&text).filter(|&word| is_sign || is_long_enough(word));
            Some((end, word.or((follows_word && JOINTS.contains(&&*text)).then_some(Word::Filler))?, text))
        };
        let longest = (start + 1..=letters.len()).rev().find_map(part);
        let (end, word, text) = longest.unwrap_or((start + 1, Word::Unknown, letters[start].into()));
        found.push((word, text));
        start = end;
    }
    found
}
