//! `pattern`: the items lie on one lattice, or in concentric layers.

use super::rule::{Findings, Rule, Scene, SolverKind, Usage};
use crate::model::{Layout, Point, Problem, RegularPattern, precision::PATTERN_TOLERANCES};

/// The directions in which rows may run, in degrees. A lattice with rows at 90 degrees also has rows at 0 or at 30.
const ROW_DEGREES: [f64; 3] = [0.0, 30.0, 45.0];

pub struct Regularity;

impl Rule for Regularity {
    fn usage(&self, problem: &Problem) -> Option<Usage> {
        problem.pattern.map(|pattern| Usage { field: "problem.pattern".into(), name: pattern.name() })
    }

    fn solvers(&self) -> &'static [SolverKind] {
        &[SolverKind::Lattice, SolverKind::Concentric]
    }

    fn check(&self, scene: &Scene, findings: &mut Findings) {
        if let Some((index, fault)) = scene.layout.irregularity(scene.problem) {
            findings.blame_placement(index, fault);
        }
    }
}

/// The two basis vectors of a pattern's lattice, which may be shifted to any origin.
#[derive(Clone, Copy, Debug)]
pub struct LatticeBasis {
    /// The vector from a node to the next node in its row.
    pub along: Point,
    /// The vector from a node to a neighbour in the next row.
    pub across: Point,
}

impl LatticeBasis {
    /// How many steps along and across lead to `offset`.
    pub fn steps_to(self, offset: Point) -> Point {
        Point::new(offset.cross(self.across), self.along.cross(offset)) * self.along.cross(self.across).recip()
    }

    pub fn node(self, along: f64, across: f64) -> Point {
        self.along * along + self.across * across
    }

    /// Whether `offset` leads from one node to within `slack` of another.
    pub fn holds(self, offset: Point, slack: f64) -> bool {
        let steps = self.steps_to(offset);
        offset.distance(self.node(steps.x.round(), steps.y.round())) <= slack
    }
}

impl Problem {
    /// The distance between neighbouring nodes of a lattice.
    pub fn pitch(&self) -> f64 {
        2.0 * self.items.iter().map(|item| item.radius).fold(0.0, f64::max) + self.gap
    }

    /// For each item, the length that it takes in a row: its diameter and the gap, or the pitch in a pattern.
    pub fn lengths_in_a_row(&self) -> impl Iterator<Item = f64> {
        let pitch = self.pattern.map_or(0.0, |_| self.pitch());
        self.items.iter().map(move |item| (2.0 * item.radius + self.gap).max(pitch))
    }

    /// Each lattice that the pattern allows, with rows along x first.
    pub fn lattices(&self) -> Vec<LatticeBasis> {
        let slant = match self.pattern {
            Some(RegularPattern::Triangular) => 60.0,
            Some(RegularPattern::Square) => 90.0,
            _ => return Vec::new(),
        };
        let pitch = self.pitch();
        let step = |degrees: f64| match degrees {
            90.0 => Point::new(0.0, pitch),
            _ => Point::heading(degrees.to_radians()) * pitch,
        };
        ROW_DEGREES.map(|degrees| LatticeBasis { along: step(degrees), across: step(degrees + slant) }).into()
    }
}

impl Layout {
    /// A placement that breaks the problem's pattern, and how.
    fn irregularity(&self, problem: &Problem) -> Option<(usize, String)> {
        let slack = PATTERN_TOLERANCES * self.slack(problem);
        if problem.pattern? == RegularPattern::Concentric {
            return self.between_layers(problem, slack);
        }
        let first = self.placements.first()?.centre;
        let stray =
            |basis: LatticeBasis| self.placements.iter().position(|placed| !basis.holds(placed.centre - first, slack));
        let strays: Option<Vec<usize>> = problem.lattices().into_iter().map(stray).collect();
        let fault = format!("is not on one lattice of pitch {} with the placements before it", problem.pitch());
        Some((strays?.into_iter().max()?, fault))
    }

    /// A placement that lies between two concentric layers, and a description of the fault.
    fn between_layers(&self, problem: &Problem, slack: f64) -> Option<(usize, String)> {
        let middle = self.shape.bounds().centre();
        let mut order: Vec<(f64, usize)> =
            self.placements.iter().map(|placed| placed.centre.distance(middle)).zip(0..).collect();
        order.sort_by(|first, second| first.0.total_cmp(&second.0));
        // The outer radius of the layers so far, and the placement that reaches it.
        let mut inner: Option<(f64, usize)> = None;
        let mut rest = &order[..];
        while let Some(&(start, _)) = rest.first() {
            let layer = rest.split_off(..rest.partition_point(|&(distance, _)| distance <= start + slack).max(1))?;
            let reach = |index: usize| problem.reach(self.placements[index].item);
            if let Some((edge, other)) = inner
                && let Some(&(_, index)) =
                    layer.iter().find(|&&(distance, index)| distance - reach(index) < edge - slack)
            {
                return Some((index, format!("is neither in the layer of placement {other} nor clear of it")));
            }
            let edges = layer.iter().map(|&(distance, index)| (distance + reach(index), index));
            inner = edges.max_by(|first, second| first.0.total_cmp(&second.0));
        }
        None
    }
}
