//! The search for one container of lying pipes: build a load, anneal it, and start again.

use std::sync::Arc;

use rand::RngExt;

use super::{
    balance::{lightened, rearrange},
    bays::Bays,
    construction::Recipe,
    load::Load,
    loader::BoreCache,
    merit::Scale,
    moves::Mover,
    parameters::runs::{
        BUILDING_SHARE, FILLED_BY_VALUE, FIRST_RUN_STEPS, FIRST_TEMPERATURE, FROM_BEST, LAST_TEMPERATURE, RUN_GROWTH,
        STEPS_PER_TURN,
    },
    pile::Pile,
    sizes::{next_shape, objective_at, shape_of},
    tidy::tidied,
};
use crate::{
    engine::{Incumbent, Meter, Random, Search, Turn, metropolis::allowed_loss, size_search::growing_sizes},
    model::{
        Packing, Point, Problem, Shape,
        check::{Checked, STEPS_PER_PLACEMENT},
    },
    solvers::placing::Wanted,
};

/// One thread's search. Several may run side by side, and share their best load through the incumbent.
pub struct LyingSearch<'a> {
    problem: &'a Problem,
    incumbent: &'a Incumbent<'a>,
    /// No packing of an open container has a lower objective.
    floor: f64,
    mover: Mover<'a>,
    /// The recipes to try before all else.
    openings: Vec<Recipe>,
    run: Option<Run<'a>>,
    /// The work for the next run.
    run_steps: f64,
    /// The incumbent's packing when this search last looked.
    seen: Option<Arc<Checked>>,
    /// The best load known.
    best: Option<Load<'a>>,
}

/// One cooling of a load.
struct Run<'a> {
    load: Load<'a>,
    scale: Scale,
    merit: f64,
    /// The steps that the run is to take.
    length: f64,
    /// The steps that the run has taken.
    spent: f64,
}

impl Search for LyingSearch<'_> {
    fn take_turn(&mut self, meter: &mut Meter) -> Turn {
        self.catch_up(meter);
        if let Some(recipe) = self.openings.pop() {
            self.build(&recipe, meter);
        } else if let Some(run) = self.run.take().or_else(|| self.start(meter)) {
            self.run = self.anneal(run, meter);
        }
        Turn::Again(1.0)
    }
}

impl<'a> LyingSearch<'a> {
    pub fn new(problem: &'a Problem, incumbent: &'a Incumbent<'a>, floor: f64, random: Random) -> Self {
        let bays = Bays::new(problem);
        let mover =
            Mover { order: Recipe::plain(problem, &bays).order, bays, bore_cache: BoreCache::default(), random };
        Self {
            problem,
            incumbent,
            floor,
            mover,
            openings: Vec::new(),
            run: None,
            run_steps: FIRST_RUN_STEPS,
            seen: None,
            best: None,
        }
    }

    /// Offers a first load. In a fixed container, the other standard recipes are left for the first turns. An open
    /// container is tried at growing sizes until the order fits.
    pub fn open(&mut self, meter: &mut Meter) {
        let problem = self.problem;
        let recipe = Recipe::plain(self.problem, &self.mover.bays);
        if !problem.objective.is_open() {
            let load = self.build(&recipe, meter);
            if self.mover.order.iter().any(|&item| load.inventory.wants(item, Wanted::All))
                || load.imbalance().is_some()
            {
                self.openings = Recipe::standard(problem, &self.mover.bays);
            }
            return;
        }
        let ample = objective_at(problem, &problem.roomy_shape(&problem.containers[0]));
        if self.floor >= ample {
            return;
        }
        for objective in growing_sizes(self.floor, ample) {
            if !meter.is_running() || self.best.is_some() {
                break;
            }
            self.build_in(shape_of(problem, objective, 1.0), &recipe, meter);
        }
    }

    /// Offers the best of the loads that the standard recipes give.
    pub fn build_greedily(&mut self, meter: &mut Meter) {
        self.open(meter);
        for recipe in std::mem::take(&mut self.openings) {
            self.build(&recipe, meter);
        }
    }

    fn build(&mut self, recipe: &Recipe, meter: &mut Meter) -> Load<'a> {
        self.build_in(self.problem.containers[0].shape.clone(), recipe, meter)
    }

    fn build_at_random(&mut self, shape: Shape, meter: &mut Meter) -> Load<'a> {
        let recipe = Recipe::random(self.problem, &self.mover.bays, &mut self.mover.random);
        self.build_in(shape, &recipe, meter)
    }

    /// Builds and offers a load. If the load cannot be balanced, a lighter one is offered in its place.
    fn build_in(&mut self, shape: Shape, recipe: &Recipe, meter: &mut Meter) -> Load<'a> {
        let Mover { bays, bore_cache, random, .. } = &mut self.mover;
        let mut load = recipe.build(self.problem, shape, bays, bore_cache, meter);
        if rearrange(&mut load, random, meter) {
            self.publish(&load, meter);
        } else if self.would_be_best(&load) && !self.problem.objective.is_open() {
            let lighter = lightened(load.clone(), &mut self.mover.random, meter);
            self.publish(&lighter, meter);
        }
        load
    }

    /// Whether `load` is complete and would beat the incumbent, leaving balance aside.
    fn would_be_best(&self, load: &Load) -> bool {
        let objective =
            if self.problem.objective.is_open() { objective_at(self.problem, load.shape()) } else { load.worth() };
        load.is_complete() && self.incumbent.would_improve(objective)
    }

    /// Tidies and offers `load` if it is valid and beats the incumbent.
    fn publish(&mut self, load: &Load<'a>, meter: &mut Meter) {
        if !self.would_be_best(load) || load.imbalance().is_some() {
            return;
        }
        let mut layout = tidied(load.clone(), &self.mover.bays, meter).layout();
        debug_assert_eq!(self.problem.count_items(&layout.placements), load.inventory.placed);
        if self.problem.objective.is_open() {
            layout.shape = self.problem.snug_shape(self.problem.circles(&layout.placements));
        }
        meter.spend(2 * STEPS_PER_PLACEMENT * layout.placements.len());
        if self.incumbent.offer(Packing { layouts: vec![layout] }) {
            self.seen = self.incumbent.best();
            self.best = Some(load.clone());
        }
    }

    /// Takes over the incumbent's load if another search has improved it.
    fn catch_up(&mut self, meter: &mut Meter) {
        let Some(best) =
            self.incumbent.best().filter(|best| self.seen.as_ref().is_none_or(|seen| !Arc::ptr_eq(seen, best)))
        else {
            return;
        };
        if let Some(layout) = best.packing.layouts.first() {
            meter.spend(2 * STEPS_PER_PLACEMENT * layout.placements.len());
            self.best = Load::of_layout(self.problem, &self.mover.bays, layout, &best.hosts[0]).or(self.best.take());
        }
        self.seen = Some(best);
    }

    /// Starts a run from the best load or from a new one. None if that load [needs no annealing](Self::is_done).
    fn start(&mut self, meter: &mut Meter) -> Option<Run<'a>> {
        let shape = next_shape(self.problem, self.floor, self.seen.as_deref(), &mut self.mover.random);
        let started = meter.spent();
        let length = self.run_steps.min(meter.budget().remaining());
        let is_by_value = self.mover.random.random_bool(FILLED_BY_VALUE);
        let filling =
            if is_by_value { Recipe::densest(self.problem) } else { Recipe::plain(self.problem, &self.mover.bays) };
        self.mover.order = filling.order;
        let mut load = match self.best.clone().filter(|_| self.mover.random.random_bool(FROM_BEST)) {
            Some(best) => self.refitted(best, shape.clone(), meter),
            None => self.build_at_random(shape.clone(), meter),
        };
        self.publish(&load, meter);
        let scale = Scale::of(&load);
        while ((meter.spent() - started) as f64) < BUILDING_SHARE * length && meter.is_running() && !self.is_done(&load)
        {
            let rival = self.build_at_random(shape.clone(), meter);
            load = if scale.merit(&rival) > scale.merit(&load) { rival } else { load };
        }
        (!self.is_done(&load)).then(|| {
            self.run_steps *= RUN_GROWTH;
            Run { merit: scale.merit(&load), load, scale, length, spent: 0.0 }
        })
    }

    /// `best` squeezed into a container of this `shape`, with its holes filled.
    fn refitted(&mut self, best: Load<'a>, shape: Shape, meter: &mut Meter) -> Load<'a> {
        let (before, after) = (best.shape().bounds(), shape.bounds());
        let is_round = matches!(shape, Shape::Circle { .. });
        let mut load = Load { hold: Load::bare(self.problem, &self.mover.bays, shape).hold, ..best };
        // A rectangle keeps its floor, and a circle its centre.
        let anchor = if is_round { before.centre() } else { before.low };
        let factor = after.width() / before.width();
        let upward = if is_round { factor } else { 1.0 };
        load.move_all(
            |centre| anchor + Point::new(factor * (centre.x - anchor.x), upward * (centre.y - anchor.y)),
            meter,
        );
        let hold = load.hold.clone();
        let mut pile = Pile::new(&hold);
        load.pipes.iter().for_each(|pipe| pile.add(pipe.centre, pipe.slot));
        self.mover.refill(&mut load, &mut pile, None, meter);
        load
    }

    /// Whether annealing `load` is pointless: its container is open, and either holds the order already or is no
    /// smaller than the incumbent's.
    fn is_done(&self, load: &Load) -> bool {
        let is_valid = load.is_complete() && load.imbalance().is_none();
        self.problem.objective.is_open()
            && (is_valid || !self.incumbent.would_improve(objective_at(self.problem, load.shape())))
    }

    /// Works for one turn, and returns the run unless it has ended.
    fn anneal(&mut self, mut run: Run<'a>, meter: &mut Meter) -> Option<Run<'a>> {
        let started = meter.spent();
        let remaining = meter.budget().remaining();
        run.length = run.length.min(run.spent + remaining);
        while meter.spent() - started < STEPS_PER_TURN && meter.is_running() {
            let progress = (run.spent + (meter.spent() - started) as f64) / run.length;
            let goes_on = progress < 1.0 && !self.is_done(&run.load);
            if !goes_on {
                return None;
            }
            let mut trial = self.mover.neighbour(&run.load, meter);
            if trial.imbalance().is_some() && self.would_be_best(&trial) {
                rearrange(&mut trial, &mut self.mover.random, meter);
            }
            self.publish(&trial, meter);
            let merit = run.scale.merit(&trial);
            let temperature = FIRST_TEMPERATURE * (LAST_TEMPERATURE / FIRST_TEMPERATURE).powf(progress);
            if merit >= run.merit - allowed_loss(temperature, &mut self.mover.random) {
                run.load = trial;
                run.merit = merit;
            }
        }
        debug_assert!(run.load.matches_recount(), "the inventory differs from the load");
        run.spent += (meter.spent() - started) as f64;
        Some(run)
    }
}
