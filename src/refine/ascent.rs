//! A series of chases over the whole container, from coarse to fine. The large items decide most of the value, and
//! they are far easier to arrange before the small ones fill the holes between them.

use rand::RngExt;

use super::{
    build::{Loader, Pull},
    chase::{Attempt, Chase},
    plan::Plan,
    tune,
};
use crate::search::{Meter, Random};

const STEPS_PER_TURN: u64 = 2_000_000;
/// A stage ends after this many moves for each piece without a new low: a coarse one, and the last.
const COARSE_PATIENCE: f64 = 20.0;
const FINAL_PATIENCE: f64 = 30.0;
/// Each stage takes in items smaller by a factor from this range.
const REFINEMENT: std::ops::Range<f64> = 1.2..2.5;

pub struct Ascent<'a> {
    /// The best plan of this ascent, without overlap. A coarse one may lack small required items.
    plan: Plan<'a>,
    chase: Chase<'a>,
    /// The smallest disc of this stage; none in the last.
    coarseness: Option<f64>,
}

impl<'a> Ascent<'a> {
    /// Starts from `plan`, and if `is_staged` from its large pieces alone.
    pub fn new(plan: Plan<'a>, is_staged: bool, random: &mut Random, meter: &mut Meter) -> Self {
        let largest = plan.compartments[0].pieces.iter().map(|piece| piece.disc.radius).fold(0.0, f64::max);
        Self::stage(plan, is_staged.then_some(largest), random, meter)
    }

    /// The stage after the one whose smallest disc was `coarser`.
    fn stage(mut plan: Plan<'a>, coarser: Option<f64>, random: &mut Random, meter: &mut Meter) -> Self {
        let problem = plan.stock.problem;
        let mut order = problem.by_size();
        order.retain(|&item| problem.items[item].max_count > 0);
        let finest = order.last().map_or(0.0, |&item| problem.reach(item));
        let coarseness = coarser.map(|radius| radius / random.random_range(REFINEMENT)).filter(|&radius| radius > finest);
        let (radius, top) = (coarseness.unwrap_or(0.0), &mut plan.compartments[0]);
        for small in top.pieces.extract_if(.., |piece| piece.disc.radius < radius) {
            plan.stock.give_back(&small);
        }
        if coarser.is_some() {
            for required_only in [true, false] {
                Loader::new(&mut plan.stock, &order, required_only).down_to(radius).fill(&top.space, &mut top.pieces, Pull::LEFT, meter);
            }
        }
        let mut stock = plan.stock.clone();
        (0..stock.least.len()).filter(|&item| problem.reach(item) < radius).for_each(|item| stock.least[item] = 0);
        let chase = Chase::new(top.space.clone(), Attempt { pieces: top.pieces.clone(), stock }).down_to(radius);
        Self { plan, chase, coarseness }
    }

    pub fn plan(&self) -> &Plan<'a> {
        &self.plan
    }

    /// Works for one turn. A coarse stage tries to gain `least_gain`; the last to reach `goal`, or without one the
    /// least counts. None once the last stage has run out of patience.
    pub fn advance(mut self, goal: Option<f64>, least_gain: f64, random: &mut Random, meter: &mut Meter) -> Option<Self> {
        let (own, all) = (self.plan.worth_of(0), self.plan.value());
        let goal = goal.map_or(0.0, |goal| if self.coarseness.is_some() { own + least_gain } else { goal - (all - own) });
        if (goal - self.chase.goal()).abs() > least_gain / 4.0 {
            self.chase.aim_at(goal, random, meter);
        }
        self.chase.run(STEPS_PER_TURN, random, meter);
        let Attempt { pieces, stock } = &self.chase.attempt;
        if self.chase.has_caught_up() {
            self.plan.compartments[0].pieces.clone_from(pieces);
            let least = std::mem::take(&mut self.plan.stock.least);
            self.plan.stock.clone_from(stock);
            self.plan.stock.least = least;
        }
        let patience = if self.coarseness.is_some() { tune("cpat", COARSE_PATIENCE) } else { tune("pat", FINAL_PATIENCE) };
        let is_idle = self.chase.idle_moves as f64 >= patience * (pieces.len() + 1) as f64;
        match self.coarseness {
            Some(_) if is_idle || (goal == 0.0 && self.chase.has_caught_up()) => Some(Self::stage(self.plan, self.coarseness, random, meter)),
            None if is_idle => None,
            _ => Some(self),
        }
    }
}
