//! One climb over the whole container: soak the large pieces, soak all, polish windows, and chase the best.
//! The large items decide most of the value, and are far easier to arrange before small ones fill the holes.

use rand::RngExt;

use super::{
    build::{Loader, Pull},
    chase::Chase,
    plan::Plan,
    soak::{Soak, loosen},
    tangle::{Attempt, Tangle},
    window::improve_part,
};
use crate::search::{Meter, Random};

const STEPS_PER_TURN: u64 = 2_000_000;
/// A coarse soak leaves out the items smaller than the largest by a factor from this range.
const COARSENESS: std::ops::Range<f64> = 1.8..3.5;
/// The moves for each piece in a coarse soak and in a fine one, which after a coarse one starts this far along.
const COARSE_MOVES: f64 = 80.0;
const FINE_MOVES: f64 = 50.0;
const RESUMED_AT: f64 = 0.5;
const REHEATED_AT: std::ops::Range<f64> = 0.1..0.7;
/// After a soak, a chase gets this much work for each piece to remove the last overlap without loss.
const MENDING_STEPS: u64 = 400_000;
/// The share of soaks, the best by value, that go on to the next stage.
const QUALIFYING_SHARE: f64 = 0.3;
/// Polishing ends after this many windows without a gain.
const POLISHING_PATIENCE: usize = 6;
/// Only a plan worth this share of the goal is chased further.
const PROMISING: f64 = 0.993;
/// A chase ends after this many moves for each piece without a new low.
const CHASING_PATIENCE: usize = 20;

pub struct Ascent<'a> {
    /// The latest plan of this ascent that has no overlap.
    pub plan: Plan<'a>,
    stage: Stage<'a>,
}

/// What earlier ascents were worth after each kind of soak. Only the better ones go on.
#[derive(Default)]
pub struct Race([Vec<f64>; 3]);

impl Race {
    fn qualifies(&mut self, kind: Kind, value: f64) -> bool {
        let earlier = &mut self.0[kind as usize];
        let ahead = earlier.partition_point(|&other| other > value);
        earlier.insert(ahead, value);
        ahead as f64 <= QUALIFYING_SHARE * earlier.len() as f64
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Coarse,
    Fine,
    Reheat,
}

enum Stage<'a> {
    Soaking { soak: Soak<'a>, kind: Kind },
    Polishing { windows_left: usize },
    Chasing(Option<Chase<'a>>),
}

impl<'a> Ascent<'a> {
    /// An ascent that goes straight to the chase.
    pub fn chasing(plan: Plan<'a>) -> Self {
        Self { plan, stage: Stage::Chasing(None) }
    }

    /// An ascent through all stages, or where not `is_staged` through all but the coarse soak.
    pub fn soaking(plan: Plan<'a>, is_staged: bool, random: &mut Random, meter: &mut Meter) -> Self {
        let radii = || plan.compartments[0].pieces.iter().map(|piece| piece.disc.radius);
        let smallest = radii().fold(0.0, f64::max) / random.random_range(COARSENESS);
        let is_coarse = is_staged && radii().any(|radius| radius < smallest);
        let (smallest, moves) = if is_coarse { (smallest, COARSE_MOVES) } else { (0.0, FINE_MOVES) };
        let soak = Soak::new(tangle_of(&plan, smallest), 0.0, moves, meter);
        Self { plan, stage: Stage::Soaking { soak, kind: if is_coarse { Kind::Coarse } else { Kind::Fine } } }
    }

    /// An ascent that soaks a good plan gently: its large pieces mostly stay, and the small ones find better places.
    pub fn reheating(plan: Plan<'a>, random: &mut Random, meter: &mut Meter) -> Self {
        let soak = Soak::new(tangle_of(&plan, 0.0), random.random_range(REHEATED_AT), FINE_MOVES, meter);
        Self { plan, stage: Stage::Soaking { soak, kind: Kind::Reheat } }
    }

    /// Works for one turn toward `goal`, or without one toward the least counts. None when it has nothing left to try.
    pub fn advance(
        self,
        goal: Option<f64>,
        least_gain: f64,
        race: &mut Race,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Option<Self> {
        let Self { mut plan, stage } = self;
        let stage = match stage {
            Stage::Soaking { mut soak, kind } => match soak.cool(random, meter) {
                true => Stage::Soaking { soak, kind },
                false => {
                    let next = after_soak(&mut plan, soak.tangle, kind == Kind::Coarse, random, meter)?;
                    let is_best = goal.is_some_and(|goal| plan.value() >= goal);
                    (race.qualifies(kind, plan.value()) || is_best).then_some(next)?
                }
            },
            Stage::Polishing { windows_left: 0 } => {
                goal.is_none_or(|goal| plan.value() >= PROMISING * goal).then_some(Stage::Chasing(None))?
            }
            Stage::Polishing { windows_left } => {
                let gained = improve_part(&mut plan, least_gain, random, meter);
                Stage::Polishing { windows_left: if gained { POLISHING_PATIENCE } else { windows_left - 1 } }
            }
            Stage::Chasing(chase) => {
                let goal = goal.map_or(0.0, |goal| goal - (plan.value() - plan.worth_of(0)));
                let mut chase = match chase {
                    Some(chase) if (goal - chase.goal).abs() < least_gain / 4.0 => chase,
                    Some(outdated) => Chase::new(outdated.tangle, goal, random, meter),
                    None => Chase::new(tangle_of(&plan, 0.0), goal, random, meter),
                };
                chase.run(STEPS_PER_TURN, random, meter);
                if chase.tangle.is_loose() {
                    plan.adopt(0, chase.tangle.attempt.clone());
                }
                let patience = CHASING_PATIENCE * (chase.tangle.attempt.pieces.len() + 1);
                (chase.idle_moves < patience).then_some(Stage::Chasing(Some(chase)))?
            }
        };
        Some(Self { plan, stage })
    }
}

/// The container's pieces from the radius `smallest` up. The smaller ones go back to stock, and are not required.
fn tangle_of<'a>(plan: &Plan<'a>, smallest: f64) -> Tangle<'a> {
    let (top, mut stock) = (&plan.compartments[0], plan.stock.clone());
    let (pieces, small): (Vec<_>, Vec<_>) = top.pieces.iter().cloned().partition(|piece| piece.disc.radius >= smallest);
    for piece in &small {
        stock.give_back(piece);
    }
    let problem = stock.problem;
    (0..stock.least.len()).filter(|&item| problem.reach(item) < smallest).for_each(|item| stock.least[item] = 0);
    Tangle::new(top.space.clone(), Attempt { pieces, stock }, smallest)
}

/// Rids `tangle` of its overlap, fills its holes, makes it the plan, and returns the next stage.
fn after_soak<'a>(
    plan: &mut Plan<'a>,
    tangle: Tangle<'a>,
    was_coarse: bool,
    random: &mut Random,
    meter: &mut Meter,
) -> Option<Stage<'a>> {
    let (worth, count) = (tangle.attempt.worth() * (1.0 - 1e-9), tangle.attempt.pieces.len() as u64);
    let mut chase = Chase::new(tangle, worth, random, meter);
    chase.run(MENDING_STEPS * count, random, meter);
    loosen(&mut chase.tangle, meter)?;
    plan.adopt(0, chase.tangle.attempt);
    let (order, top) = (plan.stock.problem.by_size(), &mut plan.compartments[0]);
    for required_only in [true, false] {
        Loader::new(&mut plan.stock, &order, required_only).fill(&top.space, &mut top.pieces, Pull::LEFT, meter);
    }
    Some(match was_coarse {
        true => {
            Stage::Soaking { soak: Soak::new(tangle_of(plan, 0.0), RESUMED_AT, FINE_MOVES, meter), kind: Kind::Fine }
        }
        false => Stage::Polishing { windows_left: POLISHING_PATIENCE },
    })
}
