//! Which candidates rule each other out.

use std::{borrow::Cow, ops::Range};

use super::candidates::{Candidate, Grid, Span};
use crate::{
    model::{Point, Problem},
    solvers::grid::parameters::graph::MOST_STORED_SPANS,
};

/// The squared distances at which two items conflict: too far for one to lie in the other, too near to lie apart.
#[derive(Clone, Copy, Debug)]
pub struct Band {
    nested: f64,
    apart: f64,
}

impl Band {
    /// Whether two items whose centres are this far apart conflict.
    #[inline]
    pub fn holds(self, squared_distance: f64) -> bool {
        self.nested < squared_distance && squared_distance < self.apart
    }
}

impl Grid<'_> {
    /// The squared distances at which items of the types `first` and `second` conflict.
    #[inline]
    pub fn band(&self, first: usize, second: usize) -> Band {
        let play = self.problem.play(first, second).max(self.problem.play(second, first)) + self.give;
        let apart = (self.problem.spacing(first, second) - self.give).max(0.0);
        Band {
            nested: if self.problem.max_depth > 0 && play >= 0.0 { play * play } else { -1.0 },
            apart: apart * apart,
        }
    }

    /// The squared length of an offset of `columns` and folded `rows`.
    #[inline]
    pub fn squared_distance(&self, columns: i32, rows: i32) -> f64 {
        let (across, along) = self.displacement(columns, rows);
        across.dot(across) + along * along
    }

    /// An offset of `columns` and folded `rows`, as a vector in the plane and a distance along z.
    #[inline]
    pub fn displacement(&self, columns: i32, rows: i32) -> (Point, f64) {
        let (rows, layers) = self.folding.offset(rows);
        let step = self.lattice.step;
        let along = self.lattice.layers.map_or(0.0, |own| f64::from(layers) * own.step);
        (Point::new(f64::from(columns) * step.x, f64::from(rows) * step.y), along)
    }

    /// Whether `first` and `second` cannot both be chosen. A candidate conflicts with itself.
    #[inline]
    pub fn conflict(&self, first: Candidate, second: Candidate) -> bool {
        self.band(first.item, second.item)
            .holds(self.squared_distance(first.column - second.column, first.row - second.row))
    }

    /// Whether `guest` can lie in the bore of `host`.
    pub fn can_nest(&self, host: usize, guest: usize) -> bool {
        self.problem.nests(host, guest, self.give)
    }

    /// The range of distances from the centre of `item` that it occupies, as seen by items no smaller than the item
    /// `threshold`. Two such items conflict if both their ranges cover one point.
    pub fn material(&self, item: usize, threshold: usize) -> Range<f64> {
        let Problem { items, gap, bore_gap, .. } = self.problem;
        // More than half the give comes off each, which leaves room for rounding.
        let trim = 0.5 * self.give + 0.25 * self.problem.containers[0].slack();
        let inner = if self.can_nest(item, threshold) { items[item].bore - bore_gap + gap / 2.0 + trim } else { 0.0 };
        inner..self.problem.reach(item) - trim
    }

    /// The number of whole columns, rows within a layer, and layers that `distance` spans, each capped by the grid's
    /// size.
    pub fn steps_within(&self, distance: f64) -> [i32; 3] {
        let step = self.lattice.step;
        let along = self.lattice.layers.map_or(f64::INFINITY, |layers| layers.step);
        let axes = [(step.x, self.columns), (step.y, self.folding.rows), (along, self.folding.layers)];
        axes.map(|(step, nodes)| ((distance / step) as i32).min(nodes - 1))
    }

    /// The number of whole columns and folded rows that `distance` spans, capped by the grid's size.
    pub fn reach(&self, distance: f64) -> (i32, i32) {
        let [columns, rows, layers] = self.steps_within(distance);
        (columns, self.folding.fold(rows, layers))
    }

    /// The stencil of all candidates that conflict with a candidate of `item`.
    pub fn spans(&self, item: usize) -> Cow<'_, [Span]> {
        if 2 * self.rows as usize * self.items() * self.items() > MOST_STORED_SPANS {
            return Cow::Owned(self.trace_spans(item));
        }
        Cow::Borrowed(self.spans[item].get_or_init(|| self.trace_spans(item)))
    }

    /// Visits every allowed candidate that conflicts with `candidate`, itself included. Returns the number of
    /// candidates tested.
    pub fn for_each_conflict(&self, candidate: Candidate, mut visit: impl FnMut(Candidate)) -> usize {
        let mut tried = 0;
        for span in self.spans(candidate.item).iter() {
            for column in span.start..span.end {
                let other = Candidate { item: span.item as usize, ..candidate.shifted(column, span.row) };
                if self.allows(other) {
                    visit(other);
                }
                tried += 1;
            }
        }
        tried
    }

    fn trace_spans(&self, item: usize) -> Vec<Span> {
        let mut spans = Vec::new();
        for other in (0..self.items()).filter(|&other| self.most[other] > 0) {
            let band = self.band(item, other);
            let (_, rows) = self.reach(band.apart.sqrt());
            for row in -rows..=rows {
                let end = self.first_column_past(band.apart, row, |squared| squared >= band.apart);
                let start = self.first_column_past(band.nested, row, |squared| squared > band.nested);
                let item = other as u32;
                if start == 0 && end > 0 {
                    spans.push(Span { item, row, start: 1 - end, end });
                } else if start < end {
                    spans.extend([Span { item, row, start: 1 - end, end: 1 - start }, Span { item, row, start, end }]);
                }
            }
        }
        spans
    }

    /// The first column from 0 in `row` whose squared distance is `past` the `limit`. The square root only gives
    /// a place to start, so that the spans agree with [`Self::conflict`] to the last bit.
    fn first_column_past(&self, limit: f64, row: i32, past: impl Fn(f64) -> bool) -> i32 {
        let across = (limit - self.squared_distance(0, row)).max(0.0).sqrt();
        let guess = self.reach(across).0;
        (guess..self.columns).find(|&column| past(self.squared_distance(column, row))).unwrap_or(self.columns)
    }
}
