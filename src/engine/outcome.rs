//! What a search reports.

use std::sync::Arc;

use super::Bound;
use crate::model::check::Checked;

/// The state of a search.
#[derive(Clone, Debug, Default)]
pub struct Progress {
    pub best: Option<Arc<Checked>>,
    /// Whether `best` has changed since the previous report.
    pub packing_is_new: bool,
    pub bound: Option<Bound>,
    pub grid_bound: Option<Bound>,
    /// How the search ended. Only the last report has it.
    pub outcome: Option<Outcome>,
}

/// How a search ended.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub status: Status,
    pub stop: Stop,
    pub detail: String,
}

/// What is known about a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Optimal,
    OptimalOnGrid,
    Feasible,
    Infeasible,
    InfeasibleOnGrid,
    NoSolutionFound,
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Proof,
    Time,
    Work,
    Gap,
    Target,
    Stall,
    Shutdown,
    Failure,
    Cancelled,
}
