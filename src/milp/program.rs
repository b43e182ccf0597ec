//! What goes to HiGHS and what comes back.

use serde::{Deserialize, Serialize};

use super::Rows;

/// Maximise the columns' total value within the rows' ranges.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Program {
    pub columns: Vec<Column>,
    pub rows: Rows,
    /// Whether the columns take whole values only.
    pub integral: bool,
    /// A feasible solution to start from.
    pub start: Option<Vec<f64>>,
    /// Whether the start is already so good that HiGHS should spend its time on the proof alone.
    pub skip_heuristics: bool,
    pub seed: u64,
}

/// A variable from 0 to `most`.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Column {
    pub value: f64,
    pub most: f64,
}

/// News from a running HiGHS.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Event {
    /// A better solution.
    Solution(Vec<f64>),
    /// The best bound, after so many simplex iterations in all.
    Progress { bound: f64, iterations: u64 },
    /// The last event.
    Finished(Result<Finish, Failure>),
}

/// How HiGHS ended.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Finish {
    pub verdict: Verdict,
    /// No solution is better. Only an optimal verdict gives one.
    pub bound: f64,
    /// The optimal solution and, for a linear program, what one more unit of each row's limit would add.
    pub values: Vec<f64>,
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
