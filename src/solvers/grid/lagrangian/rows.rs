//! Packs one item in evenly spaced rows, square or staggered in any mix, by dynamic programming over the lines.

use crate::{
    engine::Meter,
    solvers::grid::{
        graph::{Candidate, Grid},
        parameters::packer::{MOST_PITCHES, WIDEST_SPREAD},
    },
};

/// The most valuable row pattern of `item` that was found along either axis. Counts and weight are ignored.
pub fn best_rows(grid: &Grid, item: usize, meter: &mut Meter) -> Vec<Candidate> {
    let mut best = (0.0, Vec::new());
    for upright in [false, true] {
        let lines = NodeLines { grid, item, upright };
        let closest = (1..lines.length()).find(|&along| !lines.conflict(along, 0)).unwrap_or(lines.length());
        let widest = (f64::from(closest) * WIDEST_SPREAD) as i32;
        for pitch in (closest..=widest).step_by(((widest - closest) as usize / MOST_PITCHES).max(1)) {
            match lines.solve(pitch as usize, meter) {
                Some(pattern) if pattern.0 > best.0 => best = pattern,
                Some(_) => {}
                None => return best.1,
            }
        }
    }
    best.1
}

/// The grid as parallel lines of nodes, on which rows of one item may lie.
struct NodeLines<'a> {
    grid: &'a Grid<'a>,
    item: usize,
    /// Whether the rows run along the y axis.
    upright: bool,
}

/// The best pattern whose last row has a given offset and lies on or before a given line.
#[derive(Clone, Copy, Default)]
struct Best {
    value: f64,
    line: usize,
    /// The table cell of the pattern before the last row.
    before: Option<usize>,
}

impl NodeLines<'_> {
    /// The number of nodes on a line.
    fn length(&self) -> i32 {
        if self.upright { self.grid.rows } else { self.grid.columns }
    }

    fn candidate(&self, along: i32, line: i32) -> Candidate {
        let (column, row) = if self.upright { (line, along) } else { (along, line) };
        Candidate { item: self.item, column, row }
    }

    /// Whether two pieces conflict that lie `along` nodes apart along the lines, and `lines` lines apart.
    fn conflict(&self, along: i32, lines: i32) -> bool {
        self.grid.conflict(self.candidate(0, 0), self.candidate(along, lines))
    }

    /// The allowed candidates on `line` at every `pitch`-th node from `offset`.
    fn row(&self, line: usize, offset: usize, pitch: usize) -> impl Iterator<Item = Candidate> {
        let row = (offset as i32..self.length()).step_by(pitch).map(move |along| self.candidate(along, line as i32));
        row.filter(|&candidate| self.grid.allows(candidate))
    }

    /// The value and the candidates of the best pattern whose rows have this `pitch`. None if the budget ends.
    fn solve(&self, pitch: usize, meter: &mut Meter) -> Option<(f64, Vec<Candidate>)> {
        let lines = self.grid.nodes() / self.length() as usize;
        let rise = |shift: usize| (1..lines).find(|&up| !self.conflict(shift as i32, up as i32)).unwrap_or(lines);
        // Rows are at least half as far apart as in a square pattern, so that a row can conflict only with its
        // neighbours.
        let least_rise = rise(0).div_ceil(2);
        let rises: Vec<usize> = (0..pitch).map(|shift| rise(shift.min(pitch - shift)).max(least_rise)).collect();

        let mut table: Vec<Best> = Vec::with_capacity(lines * pitch);
        for line in 0..lines {
            for offset in 0..pitch {
                let cells = (0..pitch)
                    .filter_map(|other| Some(line.checked_sub(rises[offset.abs_diff(other)])? * pitch + other));
                let before = cells.max_by(|&first, &second| table[first].value.total_cmp(&table[second].value));
                let own: f64 = self.row(line, offset, pitch).map(|candidate| self.grid.value(candidate)).sum();
                let here = Best { value: own + before.map_or(0.0, |cell| table[cell].value), line, before };
                let earlier = line.checked_sub(1).map(|line| table[line * pitch + offset]);
                table.push(earlier.filter(|earlier| earlier.value >= here.value).unwrap_or(here));
                if !meter.spend(3 * (pitch + self.length() as usize / pitch)) {
                    return None;
                }
            }
        }
        let last = (table.len() - pitch..table.len())
            .max_by(|&first, &second| table[first].value.total_cmp(&table[second].value))?;
        let cells = std::iter::successors(Some(last), |&cell| table[cell].before);
        Some((table[last].value, cells.flat_map(|cell| self.row(table[cell].line, cell % pitch, pitch)).collect()))
    }
}
