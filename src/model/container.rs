//! A container: its outline, its limits and its zones.

use std::sync::Arc;

use super::{Material, Placement, Point, Shape, ShapeSet};

/// One type of container.
#[derive(Clone, Debug)]
pub struct Container {
    pub id: String,
    /// Dimensions that the objective chooses are 0.
    pub shape: Shape,
    /// The least distance from an item to the outline and to each keep-out.
    pub margin: f64,
    /// The number of containers of this type in stock.
    pub count: usize,
    pub cost: f64,
    pub max_weight: f64,
    pub keep_outs: Arc<ShapeSet>,
    pub zones: Arc<ShapeSet>,
    /// For each of `zones`, the factor on the value of an item centred in it.
    pub zone_factors: Vec<f64>,
    /// The items whose positions the request gives.
    pub fixed: Vec<Placement>,
    /// The length along z. None where all items lie side by side, as in flat mode, and where the shape is a solid.
    pub length: Option<f64>,
    /// The shape in which the items' centre of gravity must lie.
    pub balance: Option<Shape>,
    pub material: Material,
    /// The greatest share of the area that the items outside any bore may take; infinite without a limit.
    pub max_fill: f64,
}

impl Container {
    /// The greatest of the container's length and the sides of `shape`.
    pub fn longest_side(&self, shape: &Shape) -> f64 {
        shape.longest_side().max(self.length.unwrap_or(0.0))
    }

    /// Whether a circle of `radius` at `centre` keeps its margin from the outline and the keep-outs.
    pub fn admits(&self, centre: Point, radius: f64) -> bool {
        let reach = radius + self.margin;
        self.shape.encloses(centre, reach) && self.keep_outs.first_within(centre, reach).is_none()
    }

    /// [`Self::admits`] for a ball at this `z` in a solid.
    pub fn admits_at(&self, centre: Point, z: f64, radius: f64) -> bool {
        let reach = radius + self.margin;
        self.shape.encloses_at(centre, z, reach) && self.keep_outs.first_within(centre, reach).is_none()
    }

    /// The total number of corners of the outline, keep-outs, zones and balance shape. A shape that is not a polygon
    /// counts as 1.
    pub fn corners(&self) -> usize {
        let shapes =
            self.keep_outs.shapes().iter().chain(self.zones.shapes()).chain([&self.shape]).chain(&self.balance);
        shapes.map(Shape::corner_count).sum()
    }

    /// Whether the section is a rectangle or a circle, with no keep-out, zone, balance shape or fixed item.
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

    /// The factor on the value of an item centred at `centre`. A centre within the tolerance of a zone counts as inside
    /// it.
    pub fn factor_at(&self, centre: Point) -> f64 {
        let slack = self.slack();
        let zone = self.zones.first_near(centre, slack, |shape| shape.encloses(centre, -slack));
        zone.map_or(1.0, |zone| self.zone_factors[zone])
    }

    /// An upper bound on the zone factor at any point within `reach` of `centre`.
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

    /// An upper bound on the zone factor anywhere in the container.
    pub fn best_factor(&self) -> f64 {
        let Point { x, y } = self.shape.bounds().high - self.shape.bounds().centre();
        self.best_factor_near(self.shape.bounds().centre(), x.hypot(y))
    }
}
