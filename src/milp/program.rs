//! What goes to HiGHS and what comes back.

use serde::{Deserialize, Serialize};

use super::SparseRows;

/// A linear or integer program: maximise the columns' total value within the rows' limits. It is plain data, so that it
/// can be sent to a worker process.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Program {
    pub columns: Vec<Column>,
    pub rows: SparseRows,
    /// Whether the columns take whole values only.
    pub integral: bool,
    /// A feasible solution to start from.
    pub start: Option<Vec<f64>>,
    /// Whether the start is already so good that HiGHS should spend its time on the proof alone.
    pub skip_heuristics: bool,
    pub seed: u64,
}

impl Program {
    /// Whether it is a linear program that takes HiGHS a few milliseconds and megabytes at most. Starting a worker or
    /// presolving would take longer than solving it.
    pub(super) fn is_small_and_linear(&self) -> bool {
        const MOST_ROWS: usize = 200;
        const MOST_COEFFICIENTS: usize = 20_000;
        !self.integral && self.rows.len() <= MOST_ROWS && self.rows.coefficients() <= MOST_COEFFICIENTS
    }
}

/// A variable from 0 to `most`.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Column {
    /// The variable's coefficient in the objective.
    pub value: f64,
    pub most: f64,
}

/// News from a running HiGHS.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Event {
    /// A better solution.
    Solution(Vec<f64>),
    /// The best bound so far, and the total number of simplex iterations.
    Progress { bound: f64, iterations: u64 },
    /// The last event.
    Finished(Result<Finish, Failure>),
}

/// How HiGHS ended.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Finish {
    pub verdict: Verdict,
    /// An upper bound on the objective. It is infinite unless the verdict is optimal.
    pub bound: f64,
    /// The value of each column in the optimal solution.
    pub values: Vec<f64>,
    /// For a linear program, each row's dual price: what relaxing its limit by one unit would add to the objective.
    pub row_prices: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Verdict {
    Optimal,
    Infeasible,
    /// The budget ended first.
    Interrupted,
}

impl Finish {
    pub fn without_solution(verdict: Verdict) -> Self {
        Self { verdict, bound: f64::INFINITY, values: Vec::new(), row_prices: Vec::new() }
    }
}

/// Why HiGHS gave no verdict.
#[derive(Clone, Debug, thiserror::Error, Serialize, Deserialize)]
pub enum Failure {
    #[error("the HiGHS worker could not be started: {0}")]
    Start(String),
    #[error("the HiGHS worker died ({0})")]
    Died(String),
    #[error("the HiGHS worker ran out of memory; use a coarser grid, or raise its memory limit")]
    OutOfMemory,
    #[error("HiGHS failed: {0}")]
    Solver(String),
}
