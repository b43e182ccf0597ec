//! The shapes that a container with open dimensions can take.

use super::{Container, Form, Layout, Objective, Point, Problem, Shape};

impl Problem {
    /// The width and the height of `shape` that [`Self::sized_shape`] takes. A solid has one open dimension, which
    /// stands for both.
    pub fn open_size(&self, shape: &Shape) -> Point {
        let [width, height, length] = shape.sides();
        match shape.form() {
            Some(Form::Prism { .. }) if self.objective == Objective::MinLength => Point::new(length, length),
            _ => Point::new(width, height),
        }
    }

    /// The shape of `container` with its open dimensions set to `width` and `height`, as far as they are open.
    pub fn sized_shape(&self, container: &Container, width: f64, height: f64) -> Shape {
        let is_solid = container.shape.is_solid();
        let section = match (self.objective, container.shape.section()) {
            _ if !self.objective.is_open() => return container.shape.clone(),
            (Objective::MinLength, section) if is_solid => section.clone(),
            (_, section @ (Shape::Polygon(_) | Shape::Solid(_))) => section.clone(),
            (_, &Shape::Circle { centre, .. }) => Shape::Circle { centre, radius: width / 2.0 },
            (Objective::MinLength, &Shape::Rectangle { corner, height, .. }) => {
                Shape::Rectangle { corner, width, height }
            }
            (Objective::MinSize, &Shape::Rectangle { corner, .. }) => Shape::Rectangle { corner, width, height: width },
            (_, &Shape::Rectangle { corner, .. }) => Shape::Rectangle { corner, width, height },
        };
        match (container.shape.as_sphere(), is_solid) {
            (Some((centre, z, _)), _) => Shape::sphere(centre, z, width / 2.0),
            (None, true) => Shape::prism(section, width),
            (None, false) => section,
        }
    }

    /// The shape of `container` with its open dimensions ample: past its keep-outs, fixed items and balance
    /// shape, the required items fit in one row, and within its fill limit.
    pub fn roomy_shape(&self, container: &Container) -> Shape {
        if !self.objective.is_open() {
            return container.shape.clone();
        }
        let anchor = container.shape.bounds().low;
        let obstacles =
            container.keep_outs.shapes().iter().chain(&container.balance).flat_map(|shape| shape.bounds().corners());
        let along = |z: f64| if container.shape.is_solid() { z - container.shape.span().start } else { 0.0 };
        let fixed =
            self.balls(&container.fixed).map(|(centre, z, radius)| centre.distance(anchor).hypot(along(z)) + radius);
        let taken = obstacles.map(|corner| corner.distance(anchor)).chain(fixed).fold(0.0, f64::max);
        let row: f64 =
            self.items.iter().zip(self.lengths_in_a_row()).map(|(item, length)| item.min_count as f64 * length).sum();
        let length = 2.0 * (taken + row + self.gap + 2.0 * container.margin);
        let filled = self.items.iter().map(|item| item.min_count as f64 * item.outer_area()).sum::<f64>();
        self.enlarged(container, self.sized_shape(container, length, length), 2.0 * filled)
    }

    /// The layout of the container at `index` with nothing but its fixed items. Its open dimensions are ample, except
    /// a width that fixed pipes settle by leaning on the wall.
    pub fn fixed_layout(&self, index: usize) -> Layout {
        let container = &self.containers[index];
        let shape = self.roomy_shape(container);
        let shape = match self.leaning_width() {
            Some(width) => self.sized_shape(container, width, shape.bounds().height()),
            None => shape,
        };
        Layout { container: index, repeat: 1, shape, placements: container.fixed.clone() }
    }

    /// The open container's shape of this `size`, changed as little as its fixed items require.
    pub fn shape_around_fixed(&self, size: Point) -> Shape {
        let container = &self.containers[0];
        let least = self.open_size(&self.snug_around(self.balls(&container.fixed)));
        self.sized_shape(container, self.leaning_width().unwrap_or(size.x.max(least.x)), size.y.max(least.y))
    }

    /// The open container's shape with this objective and, where both sides are open, this ratio of width to height.
    pub fn shape_with_objective(&self, objective: f64, aspect: f64) -> Shape {
        let width = match self.objective {
            Objective::MinArea => (objective * aspect).sqrt(),
            Objective::MinPerimeter => objective / 2.0 * aspect / (1.0 + aspect),
            _ => objective,
        };
        self.sized_shape(&self.containers[0], width, width / aspect)
    }

    /// The open container's smallest shape around these centres, their z and their radii.
    pub fn snug_around(&self, balls: impl Iterator<Item = (Point, f64, f64)>) -> Shape {
        let container = &self.containers[0];
        if !container.shape.is_solid() {
            return self.snug_shape(balls.map(|(centre, _, radius)| (centre, radius)));
        }
        let corner = container.shape.bounds().low;
        let needs = balls.map(|(centre, z, radius)| {
            let offset = centre - corner;
            let reach = radius + container.margin;
            match container.shape.as_sphere() {
                Some((_, middle, _)) => 2.0 * (offset.length().hypot(z - middle) + reach),
                None if self.objective == Objective::MinLength => z + reach,
                None => offset.x.max(offset.y).max(z).max(reach) + reach,
            }
        });
        let size = needs.fold(0.0, f64::max);
        self.sized_shape(container, size, size)
    }

    /// The same in the plane.
    pub fn snug_shape(&self, circles: impl Iterator<Item = (Point, f64)>) -> Shape {
        let container = &self.containers[0];
        let anchor = container.shape.bounds().low;
        let is_round = matches!(container.shape, Shape::Circle { .. });
        let (width, height) = circles.fold((0.0_f64, 0.0_f64), |(width, height), (centre, radius)| {
            let offset = centre - anchor;
            let reach = radius + container.margin;
            let across = if is_round { 2.0 * (offset.length() + reach) } else { offset.x + reach };
            (width.max(across).max(2.0 * reach), height.max(offset.y + reach).max(2.0 * reach))
        });
        self.sized_shape(
            container,
            if self.objective == Objective::MinSize { width.max(height) } else { width },
            height,
        )
    }
}
