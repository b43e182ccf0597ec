//! `maxFill`: the items outside any bore cover no more than a share of the container's area, as in a conduit.

use super::{
    headroom::Headroom,
    rule::{Findings, Rule, Scene, SolverKind, Usage},
};
use crate::model::{
    Container, Item, Layout, Objective, Problem, Shape,
    precision::{SEARCH_SHARE, TOLERANCE, exact_sum},
};

const NAME: &str = "maxFill";

pub struct Fill;

impl Rule for Fill {
    fn usage(&self, problem: &Problem) -> Option<Usage> {
        Usage::by_container(problem, NAME, |container| container.max_fill.is_finite())
    }

    fn solvers(&self) -> &'static [SolverKind] {
        &[SolverKind::Flat, SolverKind::Lattice, SolverKind::Concentric]
    }

    fn check(&self, scene: &Scene, findings: &mut Findings) {
        let Scene { problem, container, layout, hosts, .. } = *scene;
        let limit = container.max_fill;
        if limit.is_finite() && layout.filled_area(problem, hosts) > container.fill_allowance(&layout.shape) {
            let fill = layout.fill(problem, hosts);
            findings.blame_layout(format!("fills {fill} of its container, over the maxFill of {limit}"));
        }
    }

    /// An item that could lie in a bore is exempt, so a search that leaves one outside must test the limit again.
    fn headroom(&self, problem: &Problem, container: &Container) -> Option<Headroom> {
        if container.max_fill.is_infinite() || problem.objective.is_open() {
            return None;
        }
        let mut headroom = Headroom {
            name: NAME,
            spare: fillable_area(problem, container),
            demand: Item::outer_area,
            exempt_radius: problem.widest_guest(container.slack()),
        };
        let fixed: f64 = container.fixed.iter().map(|fixed| headroom.demand_of(&problem.items[fixed.item])).sum();
        headroom.spare -= fixed;
        Some(headroom)
    }
}

/// The area that a search may cover in `container`. It is infinite without a limit, and for an open container, which
/// is [enlarged](Problem::enlarged) instead.
pub fn fillable_area(problem: &Problem, container: &Container) -> f64 {
    if problem.objective.is_open() {
        return f64::INFINITY;
    }
    container.max_fill * container.shape.area() * (1.0 + SEARCH_SHARE * TOLERANCE)
}

impl Container {
    /// The greatest area of the items outside any bore that passes the check, for the container at this `shape`.
    pub fn fill_allowance(&self, shape: &Shape) -> f64 {
        if self.max_fill.is_finite() { self.max_fill * shape.area() * (1.0 + TOLERANCE) } else { f64::INFINITY }
    }
}

impl Layout {
    /// The area of the outer circles of the items outside any bore.
    pub fn filled_area(&self, problem: &Problem, hosts: &[Option<usize>]) -> f64 {
        let outermost = self.placements.iter().zip(hosts).filter(|(_, host)| host.is_none());
        exact_sum(outermost.map(|(placement, _)| problem.items[placement.item].outer_area()))
    }
}

impl Problem {
    /// `shape`, grown if need be until the fill limit of the open `container` allows an area of `filled`.
    pub fn enlarged(&self, container: &Container, shape: Shape, filled: f64) -> Shape {
        let lack = filled / (container.max_fill * shape.area());
        let factor = if self.objective == Objective::MinLength { lack } else { lack.sqrt() };
        let bounds = shape.bounds();
        if lack > 1.0 { self.sized_shape(container, factor * bounds.width(), factor * bounds.height()) } else { shape }
    }
}
