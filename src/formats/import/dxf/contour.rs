//! Closed curves: which are circles, and which lie in which.

use super::{drawing::Curve, edge::Edge, records::WHOLE_DRAWING};
use crate::{
    formats::text::rounded,
    model::{Bounds, BoxIndex, InputError, Point, Polygon},
};

/// A curve is a circle if it strays from one by no more than the tolerance, and than this share of its radius.
const ROUNDNESS: f64 = 5e-3;
const SAMPLES_PER_ARC: usize = 16;
const MOST_CONTOURS: usize = 50_000;
/// The most pairs of curves whose boxes may overlap.
const MOST_PAIRS: usize = 2_000_000;

/// A closed curve.
pub struct Contour<'a> {
    pub curve: Curve<'a>,
    pub circle: Option<Circle>,
    /// The smallest contour around it.
    pub parent: Option<usize>,
    /// Whether it runs counter-clockwise.
    pub turns_left: bool,
    pub bounds: Bounds,
    polygon: Option<Polygon>,
}

/// The ring in which a round curve runs.
#[derive(Clone, Copy, Debug)]
pub struct Circle {
    pub centre: Point,
    pub least: f64,
    pub most: f64,
}

impl Curve<'_> {
    /// A fault of this curve, with where to find it.
    pub fn fault(&self, cause: &str) -> InputError {
        let Point { x, y } = self.edges.first().map(|edge| edge.start).unwrap_or_default();
        let layer = format!("{:.60}", self.layer);
        let cause = format!("the curve through ({}, {}) on layer {layer:?} {cause}", rounded(x), rounded(y));
        InputError::new(format_args!("line {}", self.line), cause)
    }
}

impl<'a> Contour<'a> {
    fn new(curve: Curve<'a>, tolerance: f64) -> Self {
        let samples = |edge: &Edge| {
            let (edge, count) = (
                *edge,
                if edge.is_straight() {
                    1
                } else {
                    (SAMPLES_PER_ARC as f64 * edge.bulge.abs().min(2.0)).ceil() as usize
                },
            );
            (0..count).map(move |index| edge.at(index as f64 / count as f64))
        };
        let points: Vec<Point> = curve.edges.iter().flat_map(samples).collect();
        let centre = fitted_centre(&points);
        let distances = || {
            points
                .iter()
                .copied()
                .chain(curve.edges.iter().map(|edge| edge.at(0.5)))
                .map(|point| point.distance(centre))
        };
        let ring =
            Circle { centre, least: distances().fold(f64::INFINITY, f64::min), most: distances().fold(0.0, f64::max) };
        let sweep = points
            .iter()
            .zip(points.iter().cycle().skip(1))
            .map(|(&from, &to)| (from - points[0]).cross(to - points[0]))
            .sum::<f64>();
        let is_round = centre.length().is_finite()
            && ring.most - ring.least <= tolerance.min(ROUNDNESS * ring.most)
            && sweep.abs() > 6.0 * ring.least * ring.least;
        let bounds = if is_round { Bounds::around(centre, ring.most) } else { Bounds::of(points.iter().copied()) };
        Self {
            curve,
            circle: is_round.then_some(ring),
            parent: None,
            turns_left: sweep > 0.0,
            bounds,
            polygon: (!is_round).then(|| Polygon::new(&points)),
        }
    }

    fn holds(&self, other: &Self, tolerance: f64) -> bool {
        let point = other.curve.edges[0].at(0.5);
        let is_inside = match (self.circle, other.circle) {
            (Some(own), Some(its)) => own.centre.distance(its.centre) + its.least <= own.most + tolerance,
            (Some(own), None) => own.centre.distance(point) < own.most,
            (None, _) => self.polygon.as_ref().is_some_and(|polygon| polygon.contains(point)),
        };
        is_inside && other.bounds.area() < self.bounds.area()
    }

    /// Whether it and `other` are circles that cross.
    pub fn crosses(&self, other: &Self, tolerance: f64) -> bool {
        self.circle.zip(other.circle).is_some_and(|(own, its)| {
            let distance = own.centre.distance(its.centre);
            distance + tolerance < own.least + its.least && distance > (own.most - its.most).abs() + tolerance
        })
    }
}

/// The centre of the circle that fits `points` best, by Kåsa's least squares.
fn fitted_centre(points: &[Point]) -> Point {
    let mean = points.iter().fold(Point::default(), |sum, &point| sum + point) * (points.len() as f64).recip();
    let sum = |term: fn(Point) -> f64| points.iter().map(|&point| term(point - mean)).sum::<f64>();
    let xx = sum(|point| point.x * point.x);
    let xy = sum(|point| point.x * point.y);
    let yy = sum(|point| point.y * point.y);
    let (x, y) = (sum(|point| point.x * point.dot(point)), sum(|point| point.y * point.dot(point)));
    mean + Point::new(x * yy - y * xy, y * xx - x * xy) * (2.0 * (xx * yy - xy * xy)).recip()
}

/// The closed `curves`, each with the one around it, and the pairs of circles that cross. A circle drawn twice counts once.
pub fn nest(curves: Vec<Curve>, tolerance: f64) -> Result<(Vec<Contour>, Vec<[usize; 2]>), InputError> {
    if curves.len() > MOST_CONTOURS {
        let cause = format!("has more than the limit of {MOST_CONTOURS} closed curves");
        return Err(InputError::past_limit(WHOLE_DRAWING, cause));
    }
    let mut contours: Vec<Contour> = curves.into_iter().map(|curve| Contour::new(curve, tolerance)).collect();
    let mut seen = std::collections::HashSet::new();
    let key = |circle: Circle| {
        [circle.centre.x, circle.centre.y, circle.most].map(|figure| (figure / tolerance * 16.0 + 0.37).floor() as i64)
    };
    contours.retain(|contour| contour.circle.is_none_or(|circle| seen.insert(key(circle))));
    let index = BoxIndex::new(contours.iter().map(|contour| contour.bounds).collect());
    let mut work = 0;
    let mut crossings = Vec::new();
    for own in 0..contours.len() {
        let mut parent: Option<usize> = None;
        index.for_each(contours[own].bounds, |other| {
            work += 1 + if contours[other].circle.is_none() { contours[other].curve.edges.len().isqrt() } else { 0 };
            crossings
                .extend((own < other && contours[own].crosses(&contours[other], tolerance)).then_some([own, other]));
            let is_closer = parent.is_none_or(|parent| contours[other].bounds.area() < contours[parent].bounds.area());
            parent = if is_closer && contours[other].holds(&contours[own], tolerance) { Some(other) } else { parent };
        });
        contours[own].parent = parent;
        if work > MOST_PAIRS {
            let cause =
                format!("has more than the limit of {MOST_PAIRS} pairs of curves that overlap or lie in each other");
            return Err(InputError::past_limit(WHOLE_DRAWING, cause));
        }
    }
    Ok((contours, crossings))
}

/// Each outermost edge of material, with its holes. What lies in a hole is material again.
pub fn bodies(contours: &[Contour]) -> Vec<(usize, Vec<usize>)> {
    let mut holes = vec![Vec::new(); contours.len()];
    contours
        .iter()
        .enumerate()
        .for_each(|(index, contour)| contour.parent.into_iter().for_each(|parent| holes[parent].push(index)));
    let is_material =
        |index: &usize| std::iter::successors(Some(*index), |&index| contours[index].parent).count() % 2 == 1;
    (0..contours.len()).filter(is_material).map(|index| (index, std::mem::take(&mut holes[index]))).collect()
}
