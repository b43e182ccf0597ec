//! Collects what was left out or assumed, with one line for each kind however many rows it concerns.

/// The most row numbers that one warning lists.
const ROWS_NAMED: usize = 5;

/// Each distinct warning, with the numbers of the rows that it concerns.
#[derive(Clone, Debug, Default)]
pub struct Warnings(Vec<(String, Vec<usize>)>);

impl Warnings {
    /// Adds a warning about the whole sheet, unless it is there already.
    pub fn add(&mut self, text: String) {
        self.rows_of(&text);
    }

    /// Adds a warning about the row with this number.
    pub fn add_for_row(&mut self, row: usize, text: &str) {
        let rows = self.rows_of(text);
        if rows.last() != Some(&row) {
            rows.push(row);
        }
    }

    /// The rows of the warning `text`, which is added if it is new.
    fn rows_of(&mut self, text: &str) -> &mut Vec<usize> {
        let index = self.0.iter().position(|(known, _)| known == text).unwrap_or_else(|| {
            self.0.push((text.into(), Vec::new()));
            self.0.len() - 1
        });
        &mut self.0[index].1
    }

    pub fn into_lines(self) -> Vec<String> {
        let line = |(text, rows): (String, Vec<usize>)| {
            let named = rows.iter().take(ROWS_NAMED).map(usize::to_string).collect::<Vec<_>>().join(", ");
            match rows.len() {
                0 => text,
                1 => format!("row {named}: {text}"),
                2..=ROWS_NAMED => format!("rows {named}: {text}"),
                all => format!("rows {named} and {} more: {text}", all - ROWS_NAMED),
            }
        };
        self.0.into_iter().map(line).collect()
    }
}
