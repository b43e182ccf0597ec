//! What a shape has along z. The methods for the plane treat a solid as its section.

use std::{f64::consts::PI, sync::Arc};

use super::{Form, Interval, Point, Shape, Solid};

/// The volume of a ball.
pub fn ball_volume(radius: f64) -> f64 {
    4.0 / 3.0 * PI * radius.powi(3)
}

impl Shape {
    pub fn prism(section: Self, length: f64) -> Self {
        Self::Solid(Arc::new(Solid { section, form: Form::Prism { length } }))
    }

    pub fn sphere(centre: Point, z: f64, radius: f64) -> Self {
        Self::Solid(Arc::new(Solid { section: Self::Circle { centre, radius }, form: Form::Sphere { z } }))
    }

    /// How a solid extends along z. None for a plane shape.
    pub fn form(&self) -> Option<Form> {
        if let Self::Solid(solid) = self { Some(solid.form) } else { None }
    }

    pub fn is_solid(&self) -> bool {
        self.form().is_some()
    }

    /// The shape's outline in the plane.
    pub fn section(&self) -> &Self {
        if let Self::Solid(solid) = self { &solid.section } else { self }
    }

    /// A sphere's centre in the plane, the z of its centre, and its radius.
    pub fn as_sphere(&self) -> Option<(Point, f64, f64)> {
        match (self.form()?, self.section()) {
            (Form::Sphere { z }, &Self::Circle { centre, radius }) => Some((centre, z, radius)),
            _ => None,
        }
    }

    /// The length of a box, a cylinder or a prism.
    pub fn length(&self) -> Option<f64> {
        if let Form::Prism { length } = self.form()? { Some(length) } else { None }
    }

    /// The range of z that the shape takes. For a plane shape it is the single value 0.
    pub fn span(&self) -> Interval {
        match self.as_sphere() {
            Some((_, z, radius)) => Interval { start: z - radius, end: z + radius },
            None => Interval::new(0.0, self.length().unwrap_or(0.0)),
        }
    }

    /// The width, the height and the length of the shape's bounding box.
    pub fn sides(&self) -> [f64; 3] {
        [self.bounds().width(), self.bounds().height(), self.span().length()]
    }

    pub fn longest_side(&self) -> f64 {
        self.bounds().longer_side().max(self.span().length())
    }

    /// The area of a plane shape, or the volume of a solid.
    pub fn content(&self) -> f64 {
        self.as_sphere().map_or_else(|| self.area() * self.length().unwrap_or(1.0), |(.., radius)| ball_volume(radius))
    }

    /// As [`Self::depth`], but measured from every face of a solid. Outside a solid, the result may be nearer to 0 than
    /// the true distance.
    pub fn depth_at(&self, point: Point, z: f64, horizon: f64) -> f64 {
        match (self.as_sphere(), self.length()) {
            (Some((centre, middle, radius)), _) => radius - point.distance(centre).hypot(z - middle),
            (_, Some(length)) => self.depth(point, horizon).min(z).min(length - z),
            _ => self.depth(point, horizon),
        }
    }

    /// As [`Self::encloses`], but measured from every face of a solid.
    pub fn encloses_at(&self, point: Point, z: f64, reach: f64) -> bool {
        self.depth_at(point, z, reach.abs().next_up()) >= reach
    }
}
