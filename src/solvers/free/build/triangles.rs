//! Molnár's pattern for a narrow strip: triangles of discs that stand on the two sides in turn. Where the width leaves
//! some play to a whole number of rows, each triangle slides into the last, and the gain adds up along the strip.

use super::{hexagonal::STAGGERED_RISE, row_axis::RowAxis};
use crate::{model::Point, solvers::free::parameters::construction};

/// The pattern in a box of centres, in units of the diameter.
#[derive(Clone, Copy, Debug)]
pub struct Triangles {
    axis: RowAxis,
    rows: usize,
    /// How far a hanging triangle is lifted, and how far that lets it slide.
    play: f64,
    slide: f64,
    length: f64,
}

impl Triangles {
    /// For a box of this size, unless it has one row or too many.
    pub fn new(length: f64, breadth: f64, axis: RowAxis) -> Option<Self> {
        let rows = (breadth.max(0.0) / STAGGERED_RISE) as usize + 1;
        // Lifted by more than half a row, a disc would run into the next one up.
        let play = (breadth - (rows - 1) as f64 * STAGGERED_RISE).min(STAGGERED_RISE / 2.0);
        let slide = 1.0 - (1.0 - play * play).sqrt();
        (2..=construction::MOST_TRIANGLE_ROWS).contains(&rows).then_some(Self { axis, rows, play, slide, length })
    }

    pub fn centres(self) -> impl Iterator<Item = Point> {
        let period = (self.rows + 1) as f64 - 2.0 * self.slide;
        // The first triangle is cut in half, so that the pattern starts with a straight end.
        let starts = (0..).map(move |block| f64::from(block) * period - ((self.rows - 1) / 2) as f64);
        let blocks = starts.take_while(move |&start| start <= self.length).flat_map(move |start| self.block(start));
        let inside = blocks.filter(move |centre| (0.0..=self.length).contains(&centre.x));
        inside.map(move |centre| self.axis.point(centre.x, centre.y))
    }

    /// A standing triangle that begins at `start`, and the hanging one after it.
    fn block(self, start: f64) -> impl Iterator<Item = Point> {
        let places = (0..self.rows).flat_map(move |row| (0..=self.rows).map(move |place| (row, place)));
        places.map(move |(row, place)| {
            let centre = Point::new(start + place as f64 + row as f64 / 2.0, row as f64 * STAGGERED_RISE);
            if row + place < self.rows { centre } else { centre + Point::new(-self.slide, self.play) }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_discs_overlap_at_any_width() {
        for breadth in (0..100).map(|step| 0.87 + 0.04 * f64::from(step)) {
            let centres: Vec<Point> = Triangles::new(20.0, breadth, RowAxis::X).unwrap().centres().collect();
            for (place, centre) in centres.iter().enumerate() {
                assert!((0.0..=breadth + 1e-12).contains(&centre.y));
                assert!(centres[..place].iter().all(|other| other.distance(*centre) > 1.0 - 1e-12), "{breadth}");
            }
        }
    }

    #[test]
    fn a_long_strip_two_discs_wide_holds_more_than_two_rows() {
        assert_eq!(Triangles::new(299.0, 1.0, RowAxis::X).unwrap().centres().count(), 602);
    }
}
