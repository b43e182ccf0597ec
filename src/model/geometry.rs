//! Points, boxes and segments.

use std::ops::{Add, Mul, Sub};

/// A position, or the difference of two.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    /// The unit vector at `angle` radians.
    pub fn heading(angle: f64) -> Self {
        Self::new(angle.cos(), angle.sin())
    }

    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    pub fn cross(self, other: Self) -> f64 {
        self.x * other.y - self.y * other.x
    }

    /// This vector turned a quarter turn to the left.
    pub fn perpendicular(self) -> Self {
        Self::new(-self.y, self.x)
    }

    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    pub fn distance(self, other: Self) -> f64 {
        (self - other).length()
    }
}

impl Add for Point {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}

/// A box with its sides along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub low: Point,
    pub high: Point,
}

impl Bounds {
    /// The square around a circle.
    pub fn around(centre: Point, reach: f64) -> Self {
        Self { low: centre, high: centre }.grown(reach)
    }

    /// The smallest box that holds all `points`.
    pub fn of(points: impl IntoIterator<Item = Point>) -> Self {
        let nothing = Self::around(Point::default(), f64::NEG_INFINITY);
        points.into_iter().fold(nothing, |Self { low, high }, point| Self {
            low: Point::new(low.x.min(point.x), low.y.min(point.y)),
            high: Point::new(high.x.max(point.x), high.y.max(point.y)),
        })
    }

    /// This box with every side moved outward by `reach`.
    pub fn grown(self, reach: f64) -> Self {
        let corner = Point::new(reach, reach);
        Self { low: self.low - corner, high: self.high + corner }
    }

    pub fn width(self) -> f64 {
        self.high.x - self.low.x
    }

    pub fn height(self) -> f64 {
        self.high.y - self.low.y
    }

    pub fn area(self) -> f64 {
        self.width() * self.height()
    }

    pub fn longer_side(self) -> f64 {
        self.width().max(self.height())
    }

    pub fn centre(self) -> Point {
        (self.low + self.high) * 0.5
    }

    /// The corners, counter-clockwise from the lower left.
    pub fn corners(self) -> [Point; 4] {
        [self.low, Point::new(self.high.x, self.low.y), self.high, Point::new(self.low.x, self.high.y)]
    }

    pub fn meets(self, other: Self) -> bool {
        self.low.x <= other.high.x
            && other.low.x <= self.high.x
            && self.low.y <= other.high.y
            && other.low.y <= self.high.y
    }
}

/// A straight edge of positive length.
#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub start: Point,
    pub end: Point,
}

impl Segment {
    pub fn bounds(self) -> Bounds {
        Bounds::of([self.start, self.end])
    }

    /// The point of the segment that is closest to `point`.
    pub fn nearest(self, point: Point) -> Point {
        let along = self.end - self.start;
        self.start + along * ((point - self.start).dot(along) / along.dot(along)).clamp(0.0, 1.0)
    }

    /// Whether the two segments share a point.
    pub fn meets(self, other: Self) -> bool {
        let straddles = |line: Self, ends: Self| {
            let side = |point: Point| (line.end - line.start).cross(point - line.start);
            side(ends.start) * side(ends.end) <= 0.0
        };
        self.bounds().meets(other.bounds()) && straddles(self, other) && straddles(other, self)
    }
}
