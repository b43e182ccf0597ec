//! Simple polygons.

use super::{Bounds, BoxIndex, Point, Segment};

/// The edges that join `points` in order, and the last point to the first.
pub(super) fn ring(points: &[Point]) -> impl Iterator<Item = Segment> + '_ {
    points.iter().zip(points.iter().cycle().skip(1)).map(|(&start, &end)| Segment { start, end })
}

/// A polygon with its edges indexed.
#[derive(Debug)]
pub struct Polygon {
    pub(super) edges: Vec<Segment>,
    index: BoxIndex,
    pub(super) bounds: Bounds,
    /// Positive where the corners run counter-clockwise.
    pub(super) signed_area: f64,
}

impl Polygon {
    /// Joins `points` in order. Consecutive points must differ.
    pub fn new(points: &[Point]) -> Self {
        let edges: Vec<Segment> = ring(points).collect();
        let index = BoxIndex::new(edges.iter().map(|edge| edge.bounds()).collect());
        let bounds = Bounds::of(points.iter().copied());
        let signed_area =
            edges.iter().map(|edge| (edge.start - bounds.low).cross(edge.end - bounds.low)).sum::<f64>() / 2.0;
        Self { edges, index, bounds, signed_area }
    }

    pub fn points(&self) -> impl ExactSizeIterator<Item = Point> + '_ {
        self.edges.iter().map(|edge| edge.start)
    }

    /// Two edges that cross or touch without being neighbours, if any do.
    pub fn crossing(&self) -> Option<(usize, usize)> {
        let last = self.edges.len() - 1;
        self.edges.iter().enumerate().find_map(|(first, edge)| {
            let crosses =
                |other: usize| other > first + 1 && (first, other) != (0, last) && edge.meets(self.edges[other]);
            Some((first, self.index.find(edge.bounds(), crosses)?))
        })
    }

    /// Visits at least every edge within `reach` of `point`.
    pub fn for_edges_near(&self, point: Point, reach: f64, mut visit: impl FnMut(Segment)) {
        self.index.for_each(Bounds::around(point, reach), |edge| visit(self.edges[edge]));
    }

    /// Whether a ray to the right of `point` crosses the outline an odd number of times.
    pub fn contains(&self, point: Point) -> bool {
        let mut inside = false;
        let ray = Bounds { low: point, high: Point::new(self.bounds.high.x.max(point.x), point.y) };
        self.index.for_each(ray, |edge| {
            let Segment { start, end } = self.edges[edge];
            inside ^= (start.y > point.y) != (end.y > point.y)
                && point.x < start.x + (point.y - start.y) * (end.x - start.x) / (end.y - start.y);
        });
        inside
    }
}

impl PartialEq for Polygon {
    fn eq(&self, other: &Self) -> bool {
        self.points().eq(other.points())
    }
}
