//! The rows of a program. They lie in a few flat arrays, since freeing millions of small ones would overrun a time limit.

use serde::{Deserialize, Serialize};

/// One constraint: a weighted sum of columns, with an upper or a lower limit.
#[derive(Clone, Debug, PartialEq)]
pub struct Row<Columns = Vec<u32>, Factors = Vec<f64>> {
    pub columns: Columns,
    /// The coefficient of each column. Those left out at the end are 1.
    pub factors: Factors,
    pub limit: f64,
    /// Whether `limit` is a lower limit on the sum. Otherwise it is an upper limit.
    pub is_lower_limit: bool,
}

impl Row {
    /// The sum of `columns` is at most `limit`.
    pub fn at_most(columns: Vec<u32>, limit: f64) -> Self {
        Self { columns, factors: Vec::new(), limit, is_lower_limit: false }
    }

    /// The sum of `columns` is at least `limit`.
    pub fn at_least(columns: Vec<u32>, limit: f64) -> Self {
        Self { is_lower_limit: true, ..Self::at_most(columns, limit) }
    }

    /// This row with `factors` as the coefficients of its first columns.
    pub fn weighted(self, factors: Vec<f64>) -> Self {
        Self { factors, ..self }
    }
}

/// The constraints of a program, in compressed sparse row form.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct SparseRows {
    columns: Vec<u32>,
    factors: Vec<f64>,
    heads: Vec<Head>,
}

/// A row's numbers of columns and of factors, and its limit.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Head {
    columns: u32,
    factors: u32,
    limit: f64,
    is_lower_limit: bool,
}

impl SparseRows {
    pub fn len(&self) -> usize {
        self.heads.len()
    }

    /// The number of entries in all rows together.
    pub fn coefficients(&self) -> usize {
        self.columns.len()
    }

    pub fn push(&mut self, Row { columns, factors, limit, is_lower_limit }: Row) {
        self.heads.push(Head { columns: columns.len() as u32, factors: factors.len() as u32, limit, is_lower_limit });
        self.columns.extend(columns);
        self.factors.extend(factors);
    }

    pub fn iter(&self) -> impl Iterator<Item = Row<&[u32], &[f64]>> {
        let mut columns = &self.columns[..];
        let mut factors = &self.factors[..];
        self.heads.iter().map_while(move |head| {
            let columns = columns.split_off(..head.columns as usize)?;
            let factors = factors.split_off(..head.factors as usize)?;
            Some(Row { columns, factors, limit: head.limit, is_lower_limit: head.is_lower_limit })
        })
    }
}

impl Extend<Row> for SparseRows {
    fn extend<I: IntoIterator<Item = Row>>(&mut self, rows: I) {
        rows.into_iter().for_each(|row| self.push(row));
    }
}

impl FromIterator<Row> for SparseRows {
    fn from_iter<I: IntoIterator<Item = Row>>(rows: I) -> Self {
        let mut all = Self::default();
        all.extend(rows);
        all
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_come_back_as_they_went_in() {
        let given = [
            Row::at_most(vec![4, 2], 1.0),
            Row::at_least(vec![], 0.0),
            Row::at_least(vec![1, 3], 2.0).weighted(vec![0.5]),
        ];
        let rows: SparseRows = given.iter().cloned().collect();
        let owned = |row: Row<&[u32], &[f64]>| Row {
            columns: row.columns.to_vec(),
            factors: row.factors.to_vec(),
            limit: row.limit,
            is_lower_limit: row.is_lower_limit,
        };
        assert_eq!(rows.iter().map(owned).collect::<Vec<_>>(), given);
    }
}
