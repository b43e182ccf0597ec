//! Regular patterns of one size, which beat any search from a random start once the count is large.

use super::{hexagonal::STAGGERED_RISE, row_axis::RowAxis, triangles::Triangles};
use crate::{
    engine::Meter,
    model::Point,
    solvers::{
        free::parameters::construction,
        placing::{Disc, Space},
    },
};

/// Rows in a box of centres, in units of the diameter.
#[derive(Clone, Copy, Debug)]
struct RowPattern {
    axis: RowAxis,
    pitch: f64,
    /// The counts in a plain and in a shifted row.
    counts: [usize; 2],
    /// The distance between a plain and a shifted row.
    rise: f64,
    rows: usize,
    /// The count of leading rows that alternate between plain and shifted. The later rows are plain, a diameter apart.
    alternating: usize,
}

impl RowPattern {
    fn total(&self) -> usize {
        let shifted = self.alternating / 2;
        shifted * self.counts[1] + (self.rows - shifted) * self.counts[0]
    }

    /// The best mixes of staggered and square rows for a box of this size. A fit may be missed by the tolerance `give`.
    fn candidates(length: f64, breadth: f64, give: f64, axis: RowAxis) -> impl Iterator<Item = Self> {
        let most = (length + give) as usize + 1;
        let breadth = breadth + give;
        let thinned = (most.saturating_sub(construction::MOST_THINNING).max(1)..=most).rev();
        // A shifted row holds either one fewer than a plain one, or as many.
        let spreads = thinned.flat_map(|count| [[count, count - 1], [count, count]]);
        spreads.filter_map(move |counts| {
            let gaps = (counts[0] + counts[1] - 1) as f64 / 2.0;
            let pitch = if gaps > 0.0 { length / gaps } else { 1.0 };
            if length + give < gaps && counts[0] > 1 {
                return None;
            }
            let rise = (1.0 - pitch * pitch / 4.0).max(0.25).sqrt();
            let mixes = (0..=(breadth / rise) as usize).map(|staggers| {
                let squares = (breadth - staggers as f64 * rise) as usize;
                // Square rows can follow only a plain row. After a shifted row they would need that row's count.
                let squares = if staggers % 2 == 0 { squares } else { 0 };
                Self { axis, pitch, counts, rise, rows: 1 + staggers + squares, alternating: 1 + staggers }
            });
            mixes.max_by_key(Self::total)
        })
    }

    fn centres(self) -> impl Iterator<Item = Point> {
        (0..self.rows).flat_map(move |row| {
            let staggers = row.min(self.alternating - 1);
            let level = staggers as f64 * self.rise + (row - staggers) as f64;
            let shift = staggers % 2;
            (0..self.counts[shift]).map(move |place| {
                let along = (place as f64 + shift as f64 / 2.0) * self.pitch;
                self.axis.point(along, level)
            })
        })
    }
}

/// The centres of the best pattern of rows or triangles for discs of `radius` in the box around `space`.
pub fn best_rows(space: &Space, radius: f64, meter: &mut Meter) -> impl Iterator<Item = Point> + use<> {
    let room = space.room(radius);
    let diameter = 2.0 * radius;
    let give = space.slack / diameter / 2.0;
    let (width, height) = (room.width() / diameter, room.height() / diameter);
    let affordable =
        meter.spend(10 * construction::MOST_THINNING * (width + height) as usize) && width.max(height) < 1e6;
    let both = affordable.then(|| {
        RowPattern::candidates(width, height, give, RowAxis::X).chain(RowPattern::candidates(
            height,
            width,
            give,
            RowAxis::Y,
        ))
    });
    let best = both.into_iter().flatten().max_by_key(RowPattern::total);
    let long_axis = if height > width { RowAxis::Y } else { RowAxis::X };
    let triangles = Triangles::new(width.max(height) + give, width.min(height), long_axis);
    let triangles = triangles.filter(|triangles| best.is_some_and(|best| triangles.centres().count() > best.total()));
    let rows = best.filter(|_| triangles.is_none()).into_iter().flat_map(RowPattern::centres);
    rows.chain(triangles.into_iter().flat_map(Triangles::centres)).map(move |centre| room.low + centre * diameter)
}

/// A hexagonal lattice laid over a space.
#[derive(Clone, Copy, Debug)]
pub struct Honeycomb {
    /// The unit vector along the rows.
    heading: Point,
    /// One node of the lattice.
    anchor: Point,
    radius: f64,
}

impl Honeycomb {
    /// A lattice chosen by three numbers from 0 to 1. Where the space has straight edges, a row runs along one.
    pub fn new(space: &Space, radius: f64, [turn, along, across]: [f64; 3]) -> Self {
        let edges = space.shape.edges();
        let diameter = 2.0 * radius;
        let Some(edge) = edges.get((turn * edges.len() as f64) as usize) else {
            let middle = space.shape.bounds().centre();
            return Self {
                heading: Point::new(1.0, 0.0),
                anchor: middle + Point::new(along, across) * diameter,
                radius,
            };
        };
        let heading = (edge.end - edge.start) * edge.start.distance(edge.end).recip();
        let distance = radius + space.inset;
        // Half the time the row starts snug in the corner.
        let start = distance + (2.0 * along - 1.0).max(0.0) * diameter;
        Self { heading, anchor: edge.start + heading * start + heading.perpendicular() * distance, radius }
    }

    /// The nodes within the box around `space`, and some beyond.
    pub fn centres(self, space: &Space) -> impl Iterator<Item = Point> + use<> {
        let diameter = 2.0 * self.radius;
        let normal = self.heading.perpendicular();
        let corners = space.room(self.radius - space.slack).corners();
        let span = move |axis: Point, step: f64| {
            let places = corners.map(|corner| (corner - self.anchor).dot(axis) / step);
            places.into_iter().fold(f64::INFINITY, f64::min).floor() as i64
                ..=places.into_iter().fold(f64::NEG_INFINITY, f64::max) as i64
        };
        span(normal, STAGGERED_RISE * diameter).flat_map(move |row| {
            let start = self.anchor + normal * (row as f64 * STAGGERED_RISE * diameter);
            span(self.heading, diameter)
                .map(move |place| start + self.heading * ((place as f64 + (row & 1) as f64 / 2.0) * diameter))
        })
    }

    /// The count of nodes at which `space` admits a disc.
    pub fn count(self, space: &Space, test_steps: usize, meter: &mut Meter) -> usize {
        let centres = self.centres(space).take_while(|_| meter.spend(test_steps));
        centres.filter(|&centre| space.admits(Disc::flat(centre, self.radius))).count()
    }
}
