//! The shapes that a container with open dimensions can take.

use super::{Container, Layout, Objective, Placement, Point, Problem, Shape};

impl Problem {
    /// The width and the height from which [`Self::sized_shape`] would make `shape`. For a prism of open length, both
    /// are the length.
    pub fn open_size(&self, shape: &Shape) -> Point {
        match shape.length() {
            Some(length) if self.objective == Objective::MinLength => Point::new(length, length),
            _ => Point::new(shape.bounds().width(), shape.bounds().height()),
        }
    }

    /// The shape of `container` with its open dimensions set to `width` and `height`, as far as they are open.
    pub fn sized_shape(&self, container: &Container, width: f64, height: f64) -> Shape {
        match self.objective {
            Objective::MaxValue | Objective::MinCost => container.shape.clone(),
            Objective::MinLength => container.shape.with_length(width),
            Objective::MinSize => container.shape.with_sides(width, width),
            Objective::MinPerimeter | Objective::MinArea => container.shape.with_sides(width, height),
        }
    }

    /// The shape of `container` with its open dimensions ample. The required items then fit in one row beyond its
    /// keep-outs, fixed items and balance shape, and within its fill limit.
    pub fn roomy_shape(&self, container: &Container) -> Shape {
        if !self.objective.is_open() {
            return container.shape.clone();
        }
        let anchor = container.shape.bounds().low;
        let obstacles =
            container.keep_outs.shapes().iter().chain(&container.balance).flat_map(|shape| shape.bounds().corners());
        let fixed = container.fixed.iter().map(|fixed| {
            let corner = Placement { centre: anchor, z: container.shape.span().start, ..*fixed };
            self.distance(fixed, &corner) + self.items[fixed.item].radius
        });
        let taken = obstacles.map(|corner| corner.distance(anchor)).chain(fixed).fold(0.0, f64::max);
        let row: f64 =
            self.items.iter().zip(self.lengths_in_a_row()).map(|(item, length)| item.min_count as f64 * length).sum();
        let length = 2.0 * (taken + row + self.gap + 2.0 * container.margin);
        let filled = self.items.iter().map(|item| item.min_count as f64 * item.outer_area()).sum::<f64>();
        self.enlarged(container, self.sized_shape(container, length, length), 2.0 * filled)
    }

    /// The layout of the container at `index` with nothing but its fixed items. Its open dimensions are ample, except
    /// that fixed pipes which lean on the wall decide the width.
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

    /// The open container's smallest shape around `balls`, each a centre in the plane, a z and a radius.
    pub fn snug_around(&self, balls: impl Iterator<Item = (Point, f64, f64)>) -> Shape {
        let container = &self.containers[0];
        let mut size = Point::default();
        for (centre, z, radius) in balls {
            let reach = radius + container.margin;
            let needed = if self.objective == Objective::MinLength {
                let length = container.shape.length_to_hold(centre, z, reach);
                Point::new(length, length)
            } else {
                container.shape.sides_to_hold(centre, z, reach)
            };
            size = Point::new(size.x.max(needed.x), size.y.max(needed.y));
        }
        let width = if self.objective == Objective::MinSize { size.x.max(size.y) } else { size.x };
        self.sized_shape(container, width, size.y)
    }

    /// [`Self::snug_around`] for circles in the plane, each a centre and a radius.
    pub fn snug_shape(&self, circles: impl Iterator<Item = (Point, f64)>) -> Shape {
        self.snug_around(circles.map(|(centre, radius)| (centre, 0.0, radius)))
    }
}
