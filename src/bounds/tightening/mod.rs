//! Tightens the bound while the other searches run.

mod prover;
mod size;
mod stock;

use self::stock::StockBounding;
pub use self::{prover::Prover, size::SizeBounding};
use super::Measures;
use crate::{
    engine::{Incumbent, Meter, Search, Turn},
    model::Problem,
};

/// Most of what can be proven of a large problem takes so many steps, at a full share of the work.
const FIRST_STEPS: u64 = 80_000_000;
/// After that it gets the first share, or the second where a packing has so few items that a proof is in reach.
const SMALL_SHARE: f64 = 0.03;
const PROVING_SHARE: f64 = 1.5;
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
            Turn::Again(_) if spent > FIRST_STEPS => Turn::Again(SMALL_SHARE),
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
