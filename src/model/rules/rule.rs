//! The trait that every side rule implements, and the types in its methods.

use std::sync::Arc;

use super::headroom::Headroom;
use crate::model::{Container, Item, Layout, Placement, Problem};

/// One side rule. The first three methods are required; the others tell the searches how to keep the rule.
pub trait Rule: Sync {
    /// The first field by which `problem` switches the rule on, if any does.
    fn usage(&self, problem: &Problem) -> Option<Usage>;

    /// The solvers that keep the rule. A request that would need another is refused.
    fn solvers(&self) -> &'static [SolverKind];

    /// Adds to `findings` each way in which the layout breaks the rule. It is also called where the rule is not in use.
    fn check(&self, scene: &Scene, findings: &mut Findings);

    /// Whether the rule waits until a layout is complete. Fixed items alone, or a layout in the making, may break it.
    fn is_for_complete_layouts(&self) -> bool {
        false
    }

    /// Whether taking an item out can break the rule. If so, a search may place items of no value to keep the rule.
    fn removal_can_break(&self) -> bool {
        false
    }

    /// What the rule reads of an item. Items that differ in any of these are never merged into one type.
    fn attributes(&self, _item: &Item) -> Vec<Attribute> {
        Vec::new()
    }

    /// For a rule that limits a sum over the items: what is left beside the fixed items of `container`. The free and the
    /// lying search keep such a limit with no code of their own.
    fn headroom(&self, _problem: &Problem, _container: &Container) -> Option<Headroom> {
        None
    }

    /// A quick test before a search looks for a position: false if one more piece of `item` would break the rule
    /// wherever it lay.
    fn admits(&self, _problem: &Problem, _container: &Container, _placements: &[Placement], _item: usize) -> bool {
        true
    }
}

/// The solvers of one container, as the rules name them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SolverKind {
    Flat,
    Solid,
    Lying,
    Standing,
    Lattice,
    Concentric,
    Grid,
}

impl SolverKind {
    pub const ALL: &[Self] =
        &[Self::Flat, Self::Solid, Self::Lying, Self::Standing, Self::Lattice, Self::Concentric, Self::Grid];
}

/// The field of a request that switches a rule on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Usage {
    /// The field's JSON path.
    pub field: String,
    /// The rule's name in a message: the field's own name, or its value if it is an enum.
    pub name: &'static str,
}

impl Usage {
    /// The field `name` of the first container for which `is_set` holds.
    pub fn by_container(problem: &Problem, name: &'static str, is_set: impl Fn(&Container) -> bool) -> Option<Self> {
        let index = problem.containers.iter().position(is_set)?;
        Some(Self { field: format!("problem.containers[{index}].{name}"), name })
    }

    /// The field `name` of the first item for which `is_set` holds.
    pub fn by_item(problem: &Problem, name: &'static str, is_set: impl Fn(&Item) -> bool) -> Option<Self> {
        let index = problem.items.iter().position(is_set)?;
        Some(Self { field: format!("problem.items[{index}].{name}"), name })
    }
}

/// One property of an item, in a form that can be compared and hashed.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Attribute {
    /// The bits of a number.
    Number(u64),
    Name(Option<Arc<str>>),
}

impl From<f64> for Attribute {
    fn from(number: f64) -> Self {
        Self::Number(number.to_bits())
    }
}

/// One layout, with what the check has learned of its geometry.
pub struct Scene<'a> {
    pub problem: &'a Problem,
    pub container: &'a Container,
    pub layout: &'a Layout,
    /// For each placement, the innermost ring around it.
    pub hosts: &'a [Option<usize>],
    /// Whether any items overlap or are nested too deeply.
    pub has_overlap: bool,
    /// Whether the check has run out of time. A rule whose work is more than linear asks at every placement, and stops
    /// once it holds.
    pub is_late: &'a dyn Fn() -> bool,
}

/// What the rules have found in one layout.
#[derive(Debug, Default)]
pub struct Findings {
    pub faults: Vec<Fault>,
    /// For each placement of a load, what bears it.
    pub supports: Vec<Support>,
}

/// One breach of a rule.
#[derive(Debug)]
pub struct Fault {
    /// The placement at fault, or none where the layout as a whole is.
    pub placement: Option<usize>,
    /// A sentence without its subject, such as "weighs 12, over the limit of 10".
    pub description: String,
}

impl Findings {
    pub fn blame_layout(&mut self, description: String) {
        self.faults.push(Fault { placement: None, description });
    }

    pub fn blame_placement(&mut self, placement: usize, description: String) {
        self.faults.push(Fault { placement: Some(placement), description });
    }
}

/// What bears one placement.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Support {
    /// The earlier placements that bear it.
    pub items: Vec<usize>,
    /// Whether the floor, a wall or a keep-out bears it.
    pub on_container: bool,
    /// Whether it needs a chock on its left, and on its right.
    pub chocks: [bool; 2],
}

impl Support {
    pub fn bearers(&self) -> impl Iterator<Item = usize> {
        self.items.iter().copied()
    }
}
