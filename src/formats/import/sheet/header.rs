//! Finds the rows that head a table, and makes one heading of them for each column.

use std::ops::Range;

use super::{
    heading::{Fit, Heading, Meaning},
    role::{ColumnChoice, Role},
    table::{Cell, Row, SPARE_ROWS},
    vocabulary::{Word, means_pieces},
};

/// The most rows that a header may have below its main row. They hold subheadings and units.
const MOST_ROWS_BELOW: usize = 2;
/// The most bytes in an unknown word below a heading that is taken for a unit.
const LONGEST_UNIT: usize = 8;

/// How much a row looks like the header. Higher is better, and the fields are compared in their order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct HeaderScore {
    /// The number of headings that the caller's column choices name.
    chosen: usize,
    /// Whether a heading names the outer size beyond doubt.
    has_exact_size: bool,
    /// The number of headings that name, or may name, a role.
    known: usize,
    /// Whether any heading names the outer size.
    has_size: bool,
    /// The number of known headings that have no other words.
    exact: usize,
    /// The number of headings that name no role. In a tie, more of them show that the row was split at the right
    /// delimiter.
    others: usize,
}

impl HeaderScore {
    /// The score without the count of other headings, which says nothing of whether the words were decoded rightly.
    pub fn of_words(self) -> Self {
        Self { others: 0, ..self }
    }
}

/// The header of a table. For a plain list, its rows are an empty range and its headings are blank.
#[derive(Debug)]
pub struct Header {
    /// The indices of the header's rows in the table.
    pub rows: Range<usize>,
    pub headings: Vec<Heading>,
    pub score: HeaderScore,
}

impl Header {
    /// Finds the header among the first rows: the row with the best score, and the adjacent rows that belong to it.
    pub fn find(rows: &[Row], choices: &[ColumnChoice]) -> Self {
        let top = &rows[..rows.len().min(SPARE_ROWS)];
        let scores = (0..top.len()).map(|index| (score(&rows[index..], choices), index));
        let best = scores.min_by_key(|&(score, _)| std::cmp::Reverse(score));
        let first_data = top.iter().position(Row::has_number).unwrap_or(0);
        let (score, main) = match best.filter(|(score, _)| score.chosen + score.known > 0) {
            Some(best) => best,
            // Text above each column is a header in words that are not known.
            None if first_data > 0 && rows[first_data - 1].filled() >= rows[first_data].filled().max(2) => {
                (HeaderScore::default(), first_data - 1)
            }
            None => {
                let width = rows[first_data..].iter().filter(|row| row.has_number()).map(|row| row.cells.len()).max();
                let headings = vec![Heading::new(""); width.unwrap_or(0)];
                return Self { rows: first_data..first_data, headings, score: HeaderScore::default() };
            }
        };
        let below = rows[main + 1..].iter().take(MOST_ROWS_BELOW).take_while(|row| continues_header(row)).count();
        let start = main - usize::from(main > 0 && begins_header(&rows[main - 1], &rows[main]));
        let block = start..main + 1 + below;
        let headings: Vec<Heading> = joined(&rows[block.clone()]).iter().map(|title| Heading::new(title)).collect();
        let has_size = score.has_size || headings.iter().any(Heading::is_size);
        Self { rows: block, headings, score: HeaderScore { has_size, ..score } }
    }

    /// Whether the table has a size under a heading that leaves no doubt.
    pub fn is_surely_of_order(&self) -> bool {
        self.score.has_exact_size || self.score.chosen > 0
    }

    /// Whether the table is likely to be an order.
    pub fn is_of_order(&self) -> bool {
        self.score.has_size || self.score.chosen > 0
    }
}

fn headings(row: &Row) -> Vec<Heading> {
    row.cells.iter().map(|cell| Heading::new(&cell.text())).collect()
}

/// The score of the first of `rows` as a header. The second row shows whether the first is only a title.
fn score(rows: &[Row], choices: &[ColumnChoice]) -> HeaderScore {
    let mut headings = headings(&rows[0]);
    // A heading that holds a delimiter is several, from a row that was split at the wrong one.
    headings.retain(|heading| !heading.title.contains([';', '\t', '|']) && !heading.title.is_empty());
    let count = |test: &dyn Fn(&Heading) -> bool| headings.iter().filter(|heading| test(heading)).count();
    let is_chosen = |heading: &Heading| {
        let is_named = |choice: &ColumnChoice| choice.column.to_lowercase() == heading.title.to_lowercase();
        heading.title.parse::<usize>().is_err() && choices.iter().any(is_named)
    };
    // Beside numbers, a lone D is more likely a class or a mark than a heading.
    let surest = if rows[0].has_number() { [Fit::Exact; 2] } else { [Fit::Exact, Fit::Letter] };
    let has_exact_size = count(&|heading| heading.is_size() && surest.contains(&heading.fit)) > 0;
    let is_title = rows[0].filled() == 1 && rows.get(1).is_some_and(|next| next.filled() > 1);
    let chosen = count(&is_chosen);
    let known = count(&Heading::is_known);
    let is_lone_name = rows[0].filled() == 1 && count(&|heading| heading.meaning == Meaning::Role(Role::Id)) == 1;
    if (rows[0].has_number() || is_title || is_lone_name) && !has_exact_size && chosen == 0 {
        return HeaderScore::default();
    }
    let exact = count(&|heading| heading.is_known() && heading.fit == Fit::Exact);
    let others = count(&|heading| matches!(heading.meaning, Meaning::Other | Meaning::Unknown));
    HeaderScore { chosen, has_exact_size, known, has_size: count(&Heading::is_size) > 0, exact, others }
}

/// Whether `row` holds units or subheadings, rather than an item or a note.
fn continues_header(row: &Row) -> bool {
    let is_part = |heading: &Heading| {
        let is_role = heading.is_known() && !matches!(heading.meaning, Meaning::Role(Role::Id) | Meaning::IdOrBore);
        (is_role && heading.fit != Fit::Loose) || (heading.words.has_known_word() && heading.words.name().is_empty())
    };
    let is_note = row.cells.len() == 1 && !headings(row)[0].words.name().is_empty();
    !row.has_number() && !is_note && headings(row).iter().any(is_part)
}

/// Whether the row `above` holds group headings that the headings of `main` need, rather than a title.
fn begins_header(above: &Row, main: &Row) -> bool {
    let groups = headings(above);
    let parts = headings(main);
    let is_needed = |(index, group): (usize, &Heading)| {
        let Some(part) = parts.get(index).filter(|part| !part.title.is_empty()) else { return group.is_known() };
        let is_repeated = parts.iter().filter(|other| other.title == part.title).count() > 1;
        let is_half = part.words.name().is_empty()
            || !part.words.has(Word::Diameter) && (part.words.has(Word::Inner) || part.words.has(Word::Outer));
        let is_limit = matches!(part.meaning, Meaning::Role(Role::Least | Role::Most)) && group.is_known();
        let is_qualified = [Word::Bolt, Word::Detail, Word::Nominal, Word::Inner, Word::Total]
            .into_iter()
            .any(|word| group.words.has(word));
        !group.title.is_empty() && (is_repeated || is_half || is_limit || is_qualified && part.is_known() && index > 0)
    };
    !above.has_number() && above.cells.len() > 1 && groups.iter().enumerate().any(is_needed)
}

/// The title of each column, joined from the header's `rows`. A group's heading stands above its first subheading, and
/// applies to the following ones too.
fn joined(rows: &[Row]) -> Vec<String> {
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let text = |row: &Row, index: usize| Some(row.cell(index)).filter(|cell| !cell.is_blank()).map(Cell::text);
    let mut titles = vec![String::new(); width];
    for row in rows.iter().rev() {
        let mut group: Option<String> = None;
        for (index, title) in titles.iter_mut().enumerate() {
            let own = text(row, index);
            let above = own.clone().or_else(|| group.take().filter(|group| is_part_of(title, group)));
            group = above.clone().filter(|_| !title.is_empty() && own.as_ref() != Some(title));
            *title = match above {
                Some(above) if title.is_empty() || *title == above => above,
                Some(above) if is_unit(title) => format!("{above} ({})", title.trim_matches(['(', ')', '[', ']'])),
                Some(above) => format!("{above} {title}"),
                None => continue,
            };
        }
    }
    titles
}

/// Whether a text below a heading is its unit, known or not.
fn is_unit(text: &str) -> bool {
    let heading = Heading::new(text);
    heading.words.name().is_empty()
        || means_pieces(text)
        || heading.meaning == Meaning::Unknown && text.len() <= LONGEST_UNIT
}

/// Whether the subheading `part`, which has a blank cell above it, belongs to the `group` heading on its left.
fn is_part_of(part: &str, group: &str) -> bool {
    let part = Heading::new(part);
    let may_be_grouped = |role: Role| matches!(role.property(), Role::Diameter | Role::Bore | Role::Least | Role::Most);
    let stands_alone =
        matches!(part.meaning, Meaning::Role(role) if !may_be_grouped(role)) && !part.words.name().is_empty();
    let counts_details = part.meaning == Meaning::Role(Role::Quantity) && Heading::new(group).words.has(Word::Bolt);
    !part.title.is_empty() && (!stands_alone || counts_details)
}
