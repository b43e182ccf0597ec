//! A small problem for the unit tests.

use std::sync::Arc;

use super::{Container, Item, Mode, Objective, Planning, Point, Problem, Shape, ShapeSet, UNLIMITED};

impl Problem {
    /// As [`Self::of_discs`], with the items lying.
    pub fn of_pipes(width: f64, height: f64, radius: f64) -> Self {
        Self { mode: Mode::Lying, ..Self::of_discs(width, height, radius) }
    }

    /// As [`Self::of_discs`], with the items standing.
    pub fn of_drums(width: f64, height: f64, radius: f64) -> Self {
        Self { mode: Mode::Standing, ..Self::of_discs(width, height, radius) }
    }

    /// As [`Self::of_discs`], with balls for items. The caller makes the container a solid.
    pub fn of_balls(width: f64, height: f64, radius: f64) -> Self {
        Self { mode: Mode::Spheres, ..Self::of_discs(width, height, radius) }
    }

    /// The problem of packing the most discs of `radius` into one rectangle.
    pub fn of_discs(width: f64, height: f64, radius: f64) -> Self {
        let item = Item {
            id: "disc".into(),
            radius,
            bore: 0.0,
            min_count: 0,
            max_count: UNLIMITED,
            value: 1.0,
            weight: 0.0,
            length: None,
            max_load: f64::INFINITY,
            material: None,
            holes: Arc::default(),
            shortfall: None,
            group: None,
        };
        let container = Container {
            id: "sheet".into(),
            shape: Shape::Rectangle { corner: Point::default(), width, height },
            margin: 0.0,
            count: 1,
            cost: 1.0,
            max_weight: f64::INFINITY,
            keep_outs: ShapeSet::new(Vec::new()),
            zones: ShapeSet::new(Vec::new()),
            zone_factors: Vec::new(),
            fixed: Vec::new(),
            length: None,
            balance: None,
            material: None,
            max_fill: f64::INFINITY,
        };
        let items = vec![item];
        let containers = vec![container];
        Self {
            objective: Objective::MaxValue,
            mode: Mode::Flat,
            pattern: None,
            items,
            containers,
            gap: 0.0,
            bore_gap: 0.0,
            max_depth: UNLIMITED,
            planning: Planning::default(),
            unit: String::new(),
            weight_unit: String::new(),
        }
    }
}
