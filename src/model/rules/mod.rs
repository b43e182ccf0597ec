//! The side rules: what a layout must keep beyond its items lying apart and inside the container.
//!
//! Each rule is one file that implements [`Rule`], and one entry in [`RULES`]. The check, the choice of the solver and
//! the searches reach the rules through the functions here. docs/adding-a-rule.md has a worked example.

pub mod balance;
pub mod fill;
mod headroom;
pub mod material;
pub mod pattern;
mod rule;
pub mod support;
pub mod weight;

pub use self::{
    headroom::Headroom,
    rule::{Fault, Findings, Rule, Scene, SolverKind, Support, Usage},
};
use super::{Container, Placement, Problem};

/// Every rule, in the order in which faults are reported.
pub const RULES: [&dyn Rule; 6] =
    [&weight::Weight, &material::OneMaterial, &support::Resting, &pattern::Regularity, &balance::Balance, &fill::Fill];

/// The rules that `problem` switches on.
pub fn in_use(problem: &Problem) -> impl Iterator<Item = &'static dyn Rule> {
    RULES.into_iter().filter(|rule| rule.usage(problem).is_some())
}

/// Where `problem` first uses a rule that `solver` cannot keep.
pub fn first_unsupported(problem: &Problem, solver: SolverKind) -> Option<Usage> {
    RULES.into_iter().filter(|rule| !rule.solvers().contains(&solver)).find_map(|rule| rule.usage(problem))
}

/// Whether taking an item out of a valid layout can make it invalid, as taking out a support or ballast does.
pub fn removal_can_break(problem: &Problem) -> bool {
    in_use(problem).any(Rule::removal_can_break)
}

/// What each limit on a sum leaves beside the fixed items of `container`.
pub fn headrooms(problem: &Problem, container: &Container) -> Vec<Headroom> {
    RULES.into_iter().filter_map(|rule| rule.headroom(problem, container)).collect()
}

/// False where a rule forbids one more of `item` beside `placements`, wherever it would lie.
pub fn admit(problem: &Problem, container: &Container, placements: &[Placement], item: usize) -> bool {
    RULES.into_iter().all(|rule| rule.admits(problem, container, placements, item))
}
