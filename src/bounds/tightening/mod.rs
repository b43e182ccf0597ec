//! Tightens the bound while the other searches run.

mod prover;
mod size;
mod stock;

use self::stock::StockBounding;
pub use self::{prover::Prover, size::SizeBounding};
use super::{
    Measures,
    parameters::{BACKGROUND_SHARE, FULL_SHARE_STEPS, PROVING_SHARE},
};
use crate::{
    engine::{Incumbent, Meter, Search, Turn},
    model::Problem,
};

const STEPS_PER_ITEM: usize = 2_000;

/// The search for a tighter bound on `problem`. Without a packing it passes its first turn, so that the other searches
/// go first.
pub fn search<'a>(problem: &'a Problem, prover: Prover<'a>, incumbent: &'a Incumbent<'a>) -> impl Search + 'a {
    let mut bounding: Option<Box<dyn Search + 'a>> = None;
    let mut spent = 0;
    let mut is_first_turn = true;
    move |meter: &mut Meter| {
        if is_first_turn {
            is_first_turn = false;
            if incumbent.objective().is_none() {
                return Turn::After(1.0);
            }
        }
        let started = meter.spent();
        let turn = match &mut bounding {
            Some(bounding) => bounding.take_turn(meter),
            None => {
                bounding = begin(problem, prover, incumbent, meter);
                if bounding.is_some() { Turn::Again(1.0) } else { Turn::Finished }
            }
        };
        spent += meter.spent() - started;
        match turn {
            Turn::Again(_) if prover.is_provable(problem, incumbent) => Turn::Again(PROVING_SHARE),
            Turn::Again(_) if spent > FULL_SHARE_STEPS => Turn::Again(BACKGROUND_SHARE),
            turn => turn,
        }
    }
}

/// Sets up the search that suits the objective. None if there is nothing to tighten.
fn begin<'a>(
    problem: &'a Problem,
    prover: Prover<'a>,
    incumbent: &'a Incumbent<'a>,
    meter: &mut Meter,
) -> Option<Box<dyn Search + 'a>> {
    meter.spend(STEPS_PER_ITEM * problem.items.len());
    let measures = Measures::new(problem);
    if problem.objective.is_open() {
        Some(Box::new(SizeBounding::new(problem, measures, prover, incumbent, meter)?))
    } else {
        Some(Box::new(StockBounding::new(problem, measures, prover, incumbent, meter)))
    }
}
