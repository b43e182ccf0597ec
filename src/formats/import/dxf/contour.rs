//! Closed curves: which are circles, and which lie in which.

use super::{drawing::Curve, edge::Edge, records::WHOLE_DRAWING};
use crate::{
    formats::text::rounded,
    model::{Bounds, BoxIndex, InputError, Point, Polygon},
};

/// The most that a circle's radius may vary, as a share of the radius. The drawing's tolerance applies too.
const ROUNDNESS: f64 = 5e-3;
/// Points sampled on a half circle. Other arcs get points in proportion to their bulge.
const SAMPLES_PER_ARC: usize = 16;
/// The least area of a round curve over its squared inner radius. It is just under π, and rules out thin slivers.
const LEAST_AREA_RATIO: f64 = 3.0;
/// Circles are duplicates if their centres and radii fall in the same steps. This is the number of steps per tolerance.
const STEPS_PER_TOLERANCE: f64 = 16.0;
/// Shifts those steps by part of one, so that round figures do not lie on the boundary between two.
const STEP_OFFSET: f64 = 0.37;
const MOST_CONTOURS: usize = 50_000;
/// The limit on the work of nesting, in pairs of curves whose bounding boxes overlap. A pair with a polygon counts
/// more.
const MOST_PAIRS: usize = 2_000_000;

/// A closed curve.
pub struct Contour<'a> {
    pub curve: Curve<'a>,
    /// Set if the curve is round.
    pub circle: Option<Circle>,
    /// The index of the smallest contour that encloses this one.
    pub parent: Option<usize>,
    /// Whether the curve runs counter-clockwise.
    pub turns_left: bool,
    pub bounds: Bounds,
    /// The sampled outline of a curve that is not round.
    polygon: Option<Polygon>,
}

/// The annulus that contains a round curve.
#[derive(Clone, Copy, Debug)]
pub struct Circle {
    pub centre: Point,
    /// The curve's least distance from the centre.
    pub min_radius: f64,
    /// The curve's greatest distance from the centre.
    pub max_radius: f64,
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
            let edge = *edge;
            let count = if edge.is_straight() {
                1
            } else {
                (SAMPLES_PER_ARC as f64 * edge.bulge.abs().min(2.0)).ceil() as usize
            };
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
        let ring = Circle {
            centre,
            min_radius: distances().fold(f64::INFINITY, f64::min),
            max_radius: distances().fold(0.0, f64::max),
        };
        let twice_area = points
            .iter()
            .zip(points.iter().cycle().skip(1))
            .map(|(&from, &to)| (from - points[0]).cross(to - points[0]))
            .sum::<f64>();
        let is_round = centre.length().is_finite()
            && ring.max_radius - ring.min_radius <= tolerance.min(ROUNDNESS * ring.max_radius)
            && twice_area.abs() > 2.0 * LEAST_AREA_RATIO * ring.min_radius * ring.min_radius;
        let bounds =
            if is_round { Bounds::around(centre, ring.max_radius) } else { Bounds::of(points.iter().copied()) };
        Self {
            curve,
            circle: is_round.then_some(ring),
            parent: None,
            turns_left: twice_area > 0.0,
            bounds,
            polygon: (!is_round).then(|| Polygon::new(&points)),
        }
    }

    /// Whether this contour encloses `other`, given that the two do not cross.
    fn holds(&self, other: &Self, tolerance: f64) -> bool {
        let point = other.curve.edges[0].at(0.5);
        let is_inside = match (self.circle, other.circle) {
            (Some(own), Some(its)) => own.centre.distance(its.centre) + its.min_radius <= own.max_radius + tolerance,
            (Some(own), None) => own.centre.distance(point) < own.max_radius,
            (None, _) => self.polygon.as_ref().is_some_and(|polygon| polygon.contains(point)),
        };
        is_inside && other.bounds.area() < self.bounds.area()
    }

    /// Whether this contour and `other` are circles that cross.
    pub fn crosses(&self, other: &Self, tolerance: f64) -> bool {
        self.circle.zip(other.circle).is_some_and(|(own, its)| {
            let distance = own.centre.distance(its.centre);
            distance + tolerance < own.min_radius + its.min_radius
                && distance > (own.max_radius - its.max_radius).abs() + tolerance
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

/// Makes contours of the closed `curves` and finds each one's parent. Also returns the index pairs of circles that
/// cross. A circle that is drawn twice counts once.
pub fn nest(curves: Vec<Curve>, tolerance: f64) -> Result<(Vec<Contour>, Vec<[usize; 2]>), InputError> {
    if curves.len() > MOST_CONTOURS {
        let cause = format!("has more than the limit of {MOST_CONTOURS} closed curves");
        return Err(InputError::past_limit(WHOLE_DRAWING, cause));
    }
    let mut contours: Vec<Contour> = curves.into_iter().map(|curve| Contour::new(curve, tolerance)).collect();
    let mut seen = std::collections::HashSet::new();
    let key = |circle: Circle| {
        [circle.centre.x, circle.centre.y, circle.max_radius]
            .map(|figure| (figure / tolerance * STEPS_PER_TOLERANCE + STEP_OFFSET).floor() as i64)
    };
    contours.retain(|contour| contour.circle.is_none_or(|circle| seen.insert(key(circle))));
    let index = BoxIndex::new(contours.iter().map(|contour| contour.bounds).collect());
    let mut work = 0;
    let mut crossings = Vec::new();
    for own in 0..contours.len() {
        let mut parent: Option<usize> = None;
        index.for_each(contours[own].bounds, |other| {
            work += 1 + if contours[other].circle.is_none() { contours[other].curve.edges.len().isqrt() } else { 0 };
            if own < other && contours[own].crosses(&contours[other], tolerance) {
                crossings.push([own, other]);
            }
            let is_closer = parent.is_none_or(|parent| contours[other].bounds.area() < contours[parent].bounds.area());
            if is_closer && contours[other].holds(&contours[own], tolerance) {
                parent = Some(other);
            }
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

/// The index of each contour that is an outer edge of material, with the indices of its holes. A contour inside a hole
/// is an outer edge again.
pub fn bodies(contours: &[Contour]) -> Vec<(usize, Vec<usize>)> {
    let mut holes = vec![Vec::new(); contours.len()];
    for (index, contour) in contours.iter().enumerate() {
        if let Some(parent) = contour.parent {
            holes[parent].push(index);
        }
    }
    let is_material =
        |index: &usize| std::iter::successors(Some(*index), |&index| contours[index].parent).count() % 2 == 1;
    (0..contours.len()).filter(is_material).map(|index| (index, std::mem::take(&mut holes[index]))).collect()
}
