//! Rows of one size from wall to wall, spread so that more rows fit than if each pipe lay as low as it could.

use super::parameters::construction::MOST_SPREADINGS;
use crate::model::{Bounds, Point, precision::LEAST_LEAN};

/// A row that is shifted by less than this share of a diameter would balance on the one below.
const LEAST_SHIFT: f64 = 4.0 * LEAST_LEAN;
/// Keeps a row that fits exactly from being lost to rounding.
const ROUNDING: f64 = 1e-11;

/// A pattern of rows in which every other row is shifted to the right.
#[derive(Clone, Copy, Debug)]
pub struct StaggeredRows {
    /// The box that holds the centres.
    room: Bounds,
    /// The number of pipes in an unshifted row, and in a shifted row.
    counts: [usize; 2],
    /// The distance between neighbouring centres in a row.
    pitch: f64,
    shift: f64,
    /// The height from one row to the next.
    rise: f64,
}

impl StaggeredRows {
    /// The ways to lay pipes of this `diameter` with their centres in `room`, the fullest first.
    pub fn all(room: Bounds, diameter: f64) -> Vec<Self> {
        let width = room.width();
        let mut all = Vec::new();
        let most = (width / diameter + ROUNDING + 1.0) as usize;
        for count in
            (most.saturating_sub(MOST_SPREADINGS)..=most).rev().filter(|&count| count > 0 && room.height() >= 0.0)
        {
            // Rows of equal count touch the left and the right wall in turn. If they are tight, each leans on its wall.
            let pitch = diameter.max(width / (count as f64 - 0.5));
            let spread = (count > 1).then(|| width / (count - 1) as f64);
            let kinds = [([count; 2], pitch, width - (count - 1) as f64 * pitch)];
            for (counts, pitch, shift) in
                kinds.into_iter().chain(spread.map(|pitch| ([count, count - 1], pitch, pitch / 2.0)))
            {
                let rise = (diameter * diameter - shift * shift).sqrt();
                all.extend((shift > LEAST_SHIFT * diameter && 2.0 * rise >= diameter).then_some(Self {
                    room,
                    counts,
                    pitch,
                    shift,
                    rise,
                }));
            }
        }
        all.sort_by_key(|rows| {
            std::cmp::Reverse(rows.counts[0] * rows.rows().div_ceil(2) + rows.counts[1] * (rows.rows() / 2))
        });
        all
    }

    /// The centres in loading order. A shifted row starts at the right wall, which it may lean on.
    pub fn centres(self) -> impl Iterator<Item = Point> {
        (0..self.rows()).flat_map(move |row| {
            let count = self.counts[row % 2];
            (0..count).map(move |place| {
                let across = if row % 2 == 0 {
                    place as f64 * self.pitch
                } else {
                    self.shift + (count - 1 - place) as f64 * self.pitch
                };
                self.room.low + Point::new(across, row as f64 * self.rise)
            })
        })
    }

    fn rows(&self) -> usize {
        (self.room.height() / self.rise + ROUNDING + 1.0) as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tight_rows_that_lean_on_the_walls_in_turn_hold_the_most() {
        let best = StaggeredRows::all(Bounds { low: Point::default(), high: Point::new(2.1, 2.0) }, 1.0)[0];
        let across: Vec<f64> = best.centres().map(|centre| (centre.x * 10.0).round()).collect();
        assert_eq!(across, [0.0, 10.0, 20.0, 21.0, 11.0, 1.0, 0.0, 10.0, 20.0]);
    }
}
