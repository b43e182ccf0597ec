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

/// The search for a tighter bound on `problem`. It does nothing until there is a packing or the others have had a turn.
pub fn search<'a>(problem: &'a Problem, prover: Prover<'a>, incumbent: &'a Incumbent<'a>) -> impl Search + 'a {
    let mut bounding: Option<Box<dyn Search + 'a>> = None;
    let mut spent = 0;
    let mut has_waited = false;
    move |meter: &mut Meter| {
        if !std::mem::replace(&mut has_waited, true) && incumbent.objective().is_none() {
            return Turn::After(1.0);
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

fn begin<'a>(
    problem: &'a Problem,
    prover: Prover<'a>,
    incumbent: &'a Incumbent<'a>,
    meter: &mut Meter,
) -> Option<Box<dyn Search + 'a>> {
    meter.spend(STEPS_PER_ITEM * problem.items.len());
    let measures = Measures::new(problem);
    Some(match problem.objective.is_open() {
        true => Box::new(SizeBounding::new(problem, measures, prover, incumbent, meter)?),
        false => Box::new(StockBounding::new(problem, measures, prover, incumbent, meter)),
    })
}
