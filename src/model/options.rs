//! Validated options of a solve.

use std::time::Duration;

use super::Lattice;

/// How to search, and when to stop.
#[derive(Clone, Debug)]
pub struct Options {
    pub backend: Backend,
    pub grid: Option<Lattice>,
    pub formulation: Formulation,
    /// Whether the exact backend goes without the Lagrangian search's help.
    pub unaided: bool,
    pub seed: u64,
    pub threads: Option<usize>,
    pub stop: StopRules,
}

/// The stop rules. The first that is met ends the search.
#[derive(Clone, Debug, Default)]
pub struct StopRules {
    pub time: Duration,
    /// The limit on work, in work units.
    pub work: Option<u64>,
    pub relative_gap: Option<f64>,
    pub target: Option<f64>,
    /// The longest time without a better packing.
    pub stall: Option<Duration>,
}

/// Which search runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Backend {
    Auto,
    Lagrangian,
    Exact,
}

/// How the exact backend's program states that items do not overlap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Formulation {
    Clique,
    Complete,
    Half,
    Compact,
    CompactHalf,
}
