//! Maps a layout's coordinates to the page. A long and narrow layout is wrapped into parts, like a line of text.

use crate::model::{Bounds, Point};

/// Ratio of the longer side to the shorter side above which a layout is wrapped.
const MOST_UNWRAPPED: f64 = 12.0;
/// The intended ratio of width to height for all parts of a wrapped layout together.
const WRAPPED_ASPECT: f64 = 1.6;
const MOST_PARTS: f64 = 100.0;
/// The space between two parts, in pixels. It also holds the label that says where a part begins.
pub const PART_GAP: f64 = 24.0;

/// A rectangle in the layout's coordinates, and its place on the page.
#[derive(Clone, Copy)]
pub struct View {
    pub bounds: Bounds,
    pub top_left: Point,
    /// Pixels for each unit of length.
    pub scale: f64,
}

impl View {
    pub fn place(&self, point: Point) -> Point {
        self.top_left + Point::new(point.x - self.bounds.low.x, self.bounds.high.y - point.y) * self.scale
    }

    pub fn bottom_right(&self) -> Point {
        self.place(Point::new(self.bounds.high.x, self.bounds.low.y))
    }

    /// Cuts this view into parts of at most `size`. A wide view is cut from left to right, and its parts go below each
    /// other. A tall view is cut from the bottom up, and its parts go beside each other.
    pub fn wrapped(self, size: Point) -> Vec<Self> {
        let Bounds { low, high } = self.bounds;
        let is_wide = self.bounds.width() / size.x >= self.bounds.height() / size.y;
        let (step, shift, parts) = match is_wide {
            true => (
                Point::new(size.x, 0.0),
                Point::new(0.0, self.bounds.height() * self.scale + PART_GAP),
                self.bounds.width() / size.x,
            ),
            false => (
                Point::new(0.0, size.y),
                Point::new(self.bounds.width() * self.scale + PART_GAP, 0.0),
                self.bounds.height() / size.y,
            ),
        };
        let part = |number: u32| {
            let low = low + step * f64::from(number);
            let high = Point::new(high.x.min(low.x + size.x), high.y.min(low.y + size.y));
            Self { bounds: Bounds { low, high }, top_left: self.top_left + shift * f64::from(number), ..self }
        };
        // Converting to `f32` drops a last sliver that is only rounding error.
        (0..(parts as f32).ceil().max(1.0) as u32).map(part).collect()
    }
}

/// How many parts a layout of this size is cut into along x, and along y.
pub fn parts(size: Point) -> Point {
    let along = |length: f64, across: f64, aspect: f64| {
        if length > MOST_UNWRAPPED * across { (length / across / aspect).sqrt().floor().min(MOST_PARTS) } else { 1.0 }
    };
    Point::new(along(size.x, size.y, WRAPPED_ASPECT), along(size.y, size.x, WRAPPED_ASPECT.recip()))
}
