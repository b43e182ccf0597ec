//! Keeps the packings of a search within the limit on output.

use std::sync::Arc;

use crate::{
    engine::{Outcome, Progress, Status, Stop, StopSignal},
    formats::wire::exported_size,
    model::{Problem, check::Checked},
};

/// Ends a search at its first packing that is too large to send. The caller keeps the previous packing.
pub struct OutputLimit<'a> {
    problem: &'a Problem,
    most_bytes: usize,
    signal: StopSignal,
    /// The best packing within the limit.
    best: Option<Arc<Checked>>,
    /// The size in bytes of the first packing past the limit.
    oversize: Option<usize>,
}

impl<'a> OutputLimit<'a> {
    pub fn new(problem: &'a Problem, most_bytes: usize, signal: StopSignal) -> Self {
        Self { problem, most_bytes, signal, best: None, oversize: None }
    }

    /// `progress` as the caller gets it: unchanged until a packing is too large, and from then on with the last packing
    /// that fitted and a failure as its outcome.
    pub fn apply(&mut self, progress: &Progress) -> Progress {
        if let Some(best) = progress.best.as_ref().filter(|_| progress.packing_is_new && self.oversize.is_none()) {
            match exported_size(self.problem, best) {
                size if size > self.most_bytes => self.oversize = Some(size),
                _ => self.best = Some(best.clone()),
            }
        }
        let Some(size) = self.oversize else { return progress.clone() };
        self.signal.raise(Stop::Failure);
        let outcome = Outcome {
            status: if self.best.is_some() { Status::Feasible } else { Status::NoSolutionFound },
            stop: Stop::Failure,
            detail: format!(
                "a packing of up to {size} bytes is past the limit of {} bytes of output: use shorter ids or a \
                 simpler outline, or split the order",
                self.most_bytes
            ),
        };
        let outcome = progress.outcome.is_some().then_some(outcome);
        Progress { best: self.best.clone(), packing_is_new: false, outcome, ..progress.clone() }
    }
}
