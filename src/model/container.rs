//! What is packed into: its outline, its limits and its zones.

use std::sync::Arc;

use super::{Material, Placement, Point, Shape, ShapeSet};

/// One type of container.
#[derive(Clone, Debug)]
pub struct Container {
    pub id: String,
    /// Dimensions that the objective chooses are 0.
    pub shape: Shape,
    pub margin: f64,
    pub count: usize,
    pub cost: f64,
    pub max_weight: f64,
    pub keep_outs: Arc<ShapeSet>,
    pub zones: Arc<ShapeSet>,
    /// One for each of `zones`.
    pub zone_factors: Vec<f64>,
    pub fixed: Vec<Placement>,
    /// None where all items are side by side, as in flat mode, and where the shape is a solid.
    pub length: Option<f64>,
    /// Holds the centre of gravity.
    pub balance: Option<Shape>,
    pub material: Material,
    /// The most of its area that the items outside any bore may take; infinite without a limit.
    pub max_fill: f64,
}

impl Container {
    /// Of its length and the sides of this `shape`.
    pub fn longest_side(&self, shape: &Shape) -> f64 {
        shape.longest_side().max(self.length.unwrap_or(0.0))
    }

    /// Whether a circle of `radius` at `centre` keeps its margin from the outline and the keep-outs.
    pub fn admits(&self, centre: Point, radius: f64) -> bool {
        let reach = radius + self.margin;
        self.shape.encloses(centre, reach) && self.keep_outs.first_within(centre, reach).is_none()
    }

    /// The same for a ball at this `z`, in a solid.
    pub fn admits_at(&self, centre: Point, z: f64, radius: f64) -> bool {
        let reach = radius + self.margin;
        self.shape.encloses_at(centre, z, reach) && self.keep_outs.first_within(centre, reach).is_none()
    }

    /// How many corners its polygons have, counting every other shape as one.
    pub fn corners(&self) -> usize {
        let shapes =
            self.keep_outs.shapes().iter().chain(self.zones.shapes()).chain([&self.shape]).chain(&self.balance);
        shapes.map(Shape::corner_count).sum()
    }

    /// Whether it is a rectangle or a circle, with no keep-out, zone, balance shape or fixed item.
    pub fn is_plain(&self) -> bool {
        self.corners() == 1 && self.fixed.is_empty()
    }

    /// Roughly how many times longer [`Self::admits`] takes here than in a bare rectangle.
    pub fn test_effort(&self) -> usize {
        const POLYGON_EFFORT: usize = 12;
        const MOST_KEEP_OUTS_NEAR: usize = 16;
        let outline = if matches!(self.shape.section(), Shape::Polygon(_)) { POLYGON_EFFORT } else { 1 };
        outline + self.keep_outs.shapes().len().min(MOST_KEEP_OUTS_NEAR)
    }

    /// What multiplies the value of an item centred at `centre`. A centre within the tolerance of a zone is in it.
    pub fn factor_at(&self, centre: Point) -> f64 {
        let slack = self.slack();
        let zone = self.zones.first_near(centre, slack, |shape| shape.encloses(centre, -slack));
        zone.map_or(1.0, |zone| self.zone_factors[zone])
    }

    /// No less than the factor at any point within `reach` of `centre`.
    pub fn best_factor_near(&self, centre: Point, reach: f64) -> f64 {
        let slack = self.slack();
        let covering = self.zones.first_near(centre, slack, |shape| shape.encloses(centre, reach - slack));
        let mut best = covering.map_or(1.0, |zone| self.zone_factors[zone]);
        self.zones.for_each_near(centre, reach + slack, |zone, shape| {
            if covering.is_none_or(|first| zone < first) && shape.encloses(centre, -reach - slack) {
                best = best.max(self.zone_factors[zone]);
            }
        });
        best
    }

    /// No less than the factor anywhere.
    pub fn best_factor(&self) -> f64 {
        let Point { x, y } = self.shape.bounds().high - self.shape.bounds().centre();
        self.best_factor_near(self.shape.bounds().centre(), x.hypot(y))
    }
}
