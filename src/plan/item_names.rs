//! Carries packings between the item types that the searches see and the items that the request lists.

use std::sync::Arc;

use crate::{
    engine::{Outcome, Progress, Status, Stop, report_invalid},
    model::{
        ItemTypes, Lattice, Problem,
        check::{Checked, check},
    },
};

/// Turns each packing of item types into one of the request's own items.
pub struct ItemNames<'a> {
    problem: &'a Problem,
    types: &'a ItemTypes,
    grid: Option<Lattice>,
    /// The latest packing of types, and that packing in the request's items.
    latest: Option<(Arc<Checked>, Arc<Checked>)>,
}

impl<'a> ItemNames<'a> {
    pub fn new(problem: &'a Problem, types: &'a ItemTypes, grid: Option<Lattice>) -> Self {
        Self { problem, types, grid, latest: None }
    }

    /// The caller's `start` as a packing of `merged`. Until a better one is found, the caller gets its own back.
    pub fn merge(&mut self, start: Checked, merged: &Problem) -> Option<Arc<Checked>> {
        if self.types.are_items() {
            return Some(Arc::new(start));
        }
        let checked = check(merged, self.grid.as_ref(), self.types.merged_packing(start.packing.clone()));
        let of_types = Arc::new(checked.inspect_err(|violations| report_invalid(violations)).ok()?);
        self.latest = Some((of_types.clone(), Arc::new(start)));
        Some(of_types)
    }

    /// `progress` with its packing in the request's items, checked against the request itself.
    pub fn restore(&mut self, progress: &Progress) -> Progress {
        let mut progress = progress.clone();
        let Some(best) = progress.best.clone().filter(|_| !self.types.are_items()) else { return progress };
        if self.latest.as_ref().is_none_or(|(known, _)| !Arc::ptr_eq(known, &best)) {
            match check(self.problem, self.grid.as_ref(), self.types.dealt(self.problem, &best.packing)) {
                Ok(dealt) => self.latest = Some((best, Arc::new(dealt))),
                Err(violations) => {
                    let detail = format!("a packing was lost in naming its items: {}", violations[0].description);
                    report_invalid(&violations);
                    let status = if self.latest.is_some() { Status::Feasible } else { Status::NoSolutionFound };
                    progress.packing_is_new = false;
                    progress.outcome = progress.outcome.and(Some(Outcome { status, stop: Stop::Failure, detail }));
                }
            }
        }
        Progress { best: self.latest.as_ref().map(|(_, dealt)| dealt.clone()), ..progress }
    }
}
