//! One layout with its ids looked up and its defaults filled in, and how two of its pieces may lie to each other.

use std::{collections::HashMap, mem::discriminant};

use roundel::v1::{Container, Item, Layout, Mode, Objective, Placement, Problem, shape::Kind};

use super::outline::{Outline, Vector, minus, norm};

/// The share of the container's longest side, or of a limit, by which a rule may be missed.
const TOLERANCE: f64 = 1e-9;
/// For the tolerance, a shape counts as at most this many times as long as it is wide.
const GREATEST_ASPECT: f64 = 1e4;

pub struct Piece<'a> {
    pub item: &'a Item,
    pub radius: f64,
    pub x: f64,
    pub y: f64,
    /// Where the piece starts along the container's length, or a ball's centre.
    pub z: f64,
    /// Where the piece ends along the container's length. Without a length, every piece reaches from 0 to infinity.
    pub end: f64,
}

impl Piece<'_> {
    pub fn centre(&self) -> Vector {
        [self.x, self.y]
    }

    /// The distance between the two axes.
    pub fn distance(&self, other: &Self) -> f64 {
        norm(minus(self.centre(), other.centre()))
    }
}

pub struct Scene<'a> {
    pub problem: &'a Problem,
    pub container: &'a Container,
    pub shape: &'a Kind,
    pub outline: Outline,
    pub keep_outs: Vec<Outline>,
    pub length: Option<f64>,
    pub pieces: Vec<Piece<'a>>,
    /// The factor on every tolerance.
    pub leeway: f64,
    /// The distance by which a rule may be missed.
    pub tolerance: f64,
}

impl<'a> Scene<'a> {
    /// The scene of `layout`. None where the layout's shape is not one that its container can take.
    pub fn new(problem: &'a Problem, layout: &'a Layout, leeway: f64) -> Option<Self> {
        let container = problem.containers.iter().find(|container| container.id == layout.container).unwrap();
        let shape = layout.shape.as_ref().or(container.shape.as_ref())?;
        let outline = Outline::of(shape);
        let is_flat = matches!(problem.mode(), Mode::Unspecified | Mode::Flat);
        let length =
            if problem.mode() == Mode::Spheres { layout.length.or(container.length) } else { container.length };
        let [width, height] = outline.sides();
        let is_cube = problem.mode() == Mode::Spheres
            && problem.objective() == Objective::MinSize
            && matches!(shape.kind, Some(Kind::Rectangle(_)));
        let length = length.or(is_cube.then_some(width)).filter(|_| !is_flat);
        let items: HashMap<&str, &Item> = problem.items.iter().map(|item| (&*item.id, item)).collect();
        let piece = |placement: &Placement| {
            let item = items[&*placement.item];
            let z = if is_flat { 0.0 } else { placement.z };
            let end = length.map_or(f64::INFINITY, |whole| z + item.length.unwrap_or(whole));
            Piece { item, radius: item.diameter / 2.0, x: placement.x, y: placement.y, z, end }
        };
        let ball_length = length.filter(|_| problem.mode() == Mode::Spheres);
        let breadth = (outline.area() / width.max(height)).min(ball_length.unwrap_or(f64::INFINITY));
        let longest = width.max(height).max(ball_length.unwrap_or(0.0)).min(GREATEST_ASPECT * breadth);
        let load_length = length.filter(|_| ball_length.is_none());
        let scene = Self {
            problem,
            container,
            shape: shape.kind.as_ref()?,
            outline,
            keep_outs: container.keep_outs.iter().map(Outline::of).collect(),
            length,
            pieces: layout.placements.iter().map(piece).collect(),
            leeway,
            tolerance: leeway * TOLERANCE * longest.max(load_length.unwrap_or(0.0)),
        };
        scene.has_the_containers_shape().then_some(scene)
    }

    /// Whether the layout keeps each dimension that the container states, and fills in the open ones.
    fn has_the_containers_shape(&self) -> bool {
        let is_same = |one: f64, other: f64| (one - other).abs() <= self.tolerance;
        let keeps = |stated: Option<f64>, taken: Option<f64>| {
            taken.is_some_and(|taken| is_same(stated.unwrap_or(taken), taken))
        };
        let stated = self.container.shape.as_ref().unwrap().kind.as_ref().unwrap();
        let is_prism = self.problem.mode() == Mode::Spheres && !matches!(stated, Kind::Sphere(_));
        let [width, height] = self.outline.sides();
        let is_cube_or_square = is_same(width, height) && (!is_prism || keeps(Some(width), self.length));
        discriminant(stated) == discriminant(self.shape)
            && dimensions(stated).len() == dimensions(self.shape).len()
            && dimensions(stated).into_iter().zip(dimensions(self.shape)).all(|(stated, taken)| keeps(stated, taken))
            && (!is_prism || keeps(self.container.length, self.length))
            && (self.problem.objective() != Objective::MinSize || is_cube_or_square)
    }

    fn is_flat(&self) -> bool {
        matches!(self.problem.mode(), Mode::Unspecified | Mode::Flat)
    }

    pub fn weight(&self) -> f64 {
        self.pieces.iter().map(|piece| piece.item.weight).sum()
    }

    /// Whether a weight or an area keeps to its limit.
    pub fn is_within(&self, amount: f64, limit: f64) -> bool {
        amount <= limit * (1.0 + self.leeway * TOLERANCE)
    }

    /// Across the container, the tolerance on an item's width is a share of that width alone.
    pub fn is_wide_enough_for(&self, piece: &Piece) -> bool {
        let [width, height] = self.outline.sides();
        let depth = self.length.filter(|_| self.problem.mode() == Mode::Spheres).unwrap_or(f64::INFINITY);
        2.0 * (piece.radius + self.container.margin)
            <= width.min(height).min(depth) * (1.0 + 2.0 * self.leeway * TOLERANCE)
    }

    pub fn is_placed_as(&self, piece: &Piece, fixed: &Placement) -> bool {
        let along = if self.is_flat() { 0.0 } else { piece.z - fixed.z };
        piece.item.id == fixed.item && (piece.x - fixed.x).hypot(piece.y - fixed.y).hypot(along) <= self.tolerance
    }

    pub fn pairs(&self) -> impl Iterator<Item = (&Piece<'a>, &Piece<'a>)> {
        let pieces = &self.pieces;
        pieces.iter().enumerate().flat_map(move |(index, one)| pieces[..index].iter().map(move |other| (one, other)))
    }

    pub fn lengths_overlap(&self, one: &Piece, other: &Piece) -> bool {
        one.end.min(other.end) - one.z.max(other.z) > self.tolerance
    }

    /// How far the axis of `guest` may lie from that of `host` when it is in the bore. None where it cannot nest.
    pub fn play(&self, host: &Piece, guest: &Piece) -> Option<f64> {
        let bore_gap = self.problem.bore_gap.unwrap_or(self.problem.gap);
        (host.item.inner_diameter > 0.0 && guest.radius < host.radius)
            .then(|| host.item.inner_diameter / 2.0 - bore_gap - guest.radius)
    }

    /// Whether `guest` lies in the bore of `host`, directly or within other rings.
    pub fn holds(&self, host: &Piece, guest: &Piece) -> bool {
        self.lengths_overlap(host, guest)
            && self.play(host, guest).is_some_and(|play| host.distance(guest) <= play + self.tolerance)
    }

    /// Whether the two keep the gap, nest, or lie one behind the other.
    pub fn may_share_a_container(&self, one: &Piece, other: &Piece) -> bool {
        let least = one.radius + other.radius + self.problem.gap - self.tolerance;
        if self.problem.mode() == Mode::Spheres {
            return norm([one.distance(other), one.z - other.z]) >= least;
        }
        one.distance(other) >= least
            || !self.lengths_overlap(one, other)
            || self.holds(one, other)
            || self.holds(other, one)
    }
}

/// Every number that describes a shape, with None for an open dimension.
fn dimensions(shape: &Kind) -> Vec<Option<f64>> {
    match shape {
        Kind::Rectangle(own) => vec![Some(own.x), Some(own.y), own.width, own.height],
        Kind::Circle(own) => vec![Some(own.x), Some(own.y), own.diameter],
        Kind::Sphere(own) => vec![Some(own.x), Some(own.y), Some(own.z), own.diameter],
        Kind::Polygon(own) => {
            // A polygon may come back from another corner, or in the other direction.
            let mut corners: Vec<Vector> = own.points.iter().map(|point| [point.x, point.y]).collect();
            corners.sort_by(|one, other| one.partial_cmp(other).unwrap());
            corners.into_iter().flatten().map(Some).collect()
        }
        other => unimplemented!("{other:?}"),
    }
}
