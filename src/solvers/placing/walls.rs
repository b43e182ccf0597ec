//! The curves along which a disc touches something, and where two of them cross.

use super::{discs::Disc, space::Space};
use crate::model::{Bounds, BoxIndex, Point, Segment, Shape};

/// The centres of all discs of one size that touch one thing.
#[derive(Clone, Copy, Debug)]
pub enum Locus {
    /// The points whose dot product with the unit vector `normal` is `offset`.
    Line {
        normal: Point,
        offset: f64,
    },
    Circle(Disc),
}

impl Locus {
    /// Where a disc of `radius` touches `disc` from outside.
    pub fn around(disc: Disc, radius: f64) -> Self {
        Self::Circle(Disc { radius: disc.radius + radius, ..disc })
    }

    /// The distance from `point` to the locus.
    pub fn distance(self, point: Point) -> f64 {
        match self {
            Self::Line { normal, offset } => (normal.dot(point) - offset).abs(),
            Self::Circle(circle) => circle.clearance(point).abs(),
        }
    }

    /// Where the two cross. Curves that just miss give their closest point, since that may be an exact fit lost
    /// to rounding; the caller tests every point anyway.
    pub fn crossings(self, other: Self) -> Option<[Point; 2]> {
        match (self, other) {
            (Self::Line { normal: first, offset: near }, Self::Line { normal: second, offset: far }) => {
                let point = (first.perpendicular() * far - second.perpendicular() * near) * first.cross(second).recip();
                (point.x.is_finite() && point.y.is_finite()).then_some([point; 2])
            }
            (Self::Line { normal, offset }, Self::Circle(circle))
            | (Self::Circle(circle), Self::Line { normal, offset }) => {
                chord(circle, normal, offset - normal.dot(circle.centre))
            }
            (Self::Circle(first), Self::Circle(second)) => {
                let distance = first.centre.distance(second.centre);
                let along =
                    (distance + (first.radius - second.radius) * (first.radius + second.radius) / distance) / 2.0;
                chord(first, (second.centre - first.centre) * distance.recip(), along)
            }
        }
    }
}

/// The ends of the chord that lies `along` from the circle's centre in `direction`.
fn chord(circle: Disc, direction: Point, along: f64) -> Option<[Point; 2]> {
    const NEAR_MISS: f64 = 1.0 + 1e-6;
    (along.abs() <= circle.radius * NEAR_MISS).then(|| {
        let half = direction.perpendicular() * ((circle.radius - along) * (circle.radius + along)).max(0.0).sqrt();
        let middle = circle.centre + direction * along;
        [middle + half, middle - half]
    })
}

/// One smooth part of the outline or of a keep-out.
#[derive(Clone, Copy, Debug)]
pub enum Wall {
    /// A straight edge, with the free side on its left.
    Edge(Segment),
    /// A round keep-out, or a corner that juts into the free side.
    Post(Disc),
    /// A round outline.
    Rim(Disc),
}

impl Wall {
    pub fn bounds(self) -> Bounds {
        match self {
            Self::Edge(edge) => edge.bounds(),
            Self::Post(disc) | Self::Rim(disc) => Bounds::around(disc.centre, disc.radius),
        }
    }

    /// Whether `point`, which is on the locus at `distance`, lies beside the wall and not past one of its ends.
    pub fn is_beside(self, point: Point, distance: f64) -> bool {
        const ROUNDING: f64 = 1.0 + 1e-9;
        match self {
            Self::Edge(edge) => edge.nearest(point).distance(point) <= distance * ROUNDING,
            Self::Post(_) | Self::Rim(_) => true,
        }
    }

    /// The points at `distance` from the wall, on its free side.
    pub fn locus(self, distance: f64) -> Locus {
        match self {
            Self::Edge(Segment { start, end }) => {
                let normal = (end - start).perpendicular() * start.distance(end).recip();
                Locus::Line { normal, offset: normal.dot(start) + distance }
            }
            Self::Post(disc) => Locus::around(disc, distance),
            Self::Rim(disc) => Locus::Circle(Disc { radius: (disc.radius - distance).max(0.0), ..disc }),
        }
    }
}

/// All the walls of a space.
pub struct Walls {
    pub walls: Vec<Wall>,
    pub index: BoxIndex,
}

impl Walls {
    pub fn of(space: &Space) -> Self {
        let mut walls = Vec::new();
        let keep_outs = space.keep_outs.iter().flat_map(|keep_outs| keep_outs.shapes());
        for (shape, is_outline) in [(&space.shape, true)].into_iter().chain(keep_outs.map(|shape| (shape, false))) {
            if let Shape::Circle { centre, radius } = *shape {
                walls.push(if is_outline { Wall::Rim } else { Wall::Post }(Disc::flat(centre, radius)));
            }
            let edges = shape.edges();
            walls.extend(
                edges.iter().map(|&edge| {
                    Wall::Edge(if is_outline { edge } else { Segment { start: edge.end, end: edge.start } })
                }),
            );
            if !(is_outline && matches!(shape, Shape::Rectangle { .. })) {
                let free_side = if is_outline { 1.0 } else { -1.0 };
                walls.extend(jutting_corners(&edges, free_side).map(|corner| Wall::Post(Disc::flat(corner, 0.0))));
            }
        }
        Self { index: BoxIndex::new(walls.iter().map(|wall| wall.bounds()).collect()), walls }
    }
}

/// The corners of a closed outline that a disc can touch. `free_side` is 1 if the free side is left of the edges, and
/// -1 otherwise.
fn jutting_corners(edges: &[Segment], free_side: f64) -> impl Iterator<Item = Point> {
    // A turn toward the free side makes a hollow, unless its sine is so small that rounding could have made it.
    const LEAST_TURN: f64 = 1e-6;
    let direction = |edge: &Segment| (edge.end - edge.start) * edge.start.distance(edge.end).recip();
    edges.iter().enumerate().filter_map(move |(place, edge)| {
        // The edges of a clockwise polygon are reversed one by one, so the one before may be on either side.
        let around = [edges[(place + edges.len() - 1) % edges.len()], edges[(place + 1) % edges.len()]];
        let before = around.iter().find(|other| other.end == edge.start);
        let is_hollow = before.is_some_and(|before| free_side * direction(before).cross(direction(edge)) > LEAST_TURN);
        (!is_hollow).then_some(edge.start)
    })
}
