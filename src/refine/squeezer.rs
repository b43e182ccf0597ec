//! The free search for the smallest container: the open sides press on the pieces, which anneal under the pressure.

use rand::RngExt;

use super::{
    build::{Base, Recipe},
    energy::{Patience, Pressure, Springs},
    moves::{random_point, rearrange},
    piece::Piece,
    plan::Plan,
    space::Space,
};
use crate::{
    model::{Objective, Problem, check::STEPS_PER_PLACEMENT},
    search::{Incumbent, Meter, Random, Search, Turn},
};

/// With more pieces than the first, annealing starts only from the best; with more than the second, not at all.
const MOST_PIECES_TO_SCATTER: usize = 150;
const MOST_PIECES_TO_ANNEAL: usize = 3_000;
const STEPS_PER_TURN: u64 = 2_000_000;
/// The share of the work for building anew, beside annealing.
const BUILDING_SHARE: f64 = 0.02;
/// A container that is too small grows by this factor at first, and by ever more.
const GROWTH: f64 = 1.1;
const BISECTIONS: usize = 7;
/// The typical overlap under pressure, as a share of the radius, at the start and at the end of a run.
const OVERLAP: [f64; 2] = [0.025, 0.008];
/// The temperature likewise, as a share of one piece's part of the objective.
const TEMPERATURE: [f64; 2] = [0.05, 0.01];
/// The first run makes this many moves for each piece; each later one more by the factor.
const FIRST_MOVES_PER_PIECE: f64 = 10.0;
const RUN_GROWTH: f64 = 1.5;
const MOST_MOVES_PER_PIECE: f64 = 1_000.0;
/// Pressure and temperature are set anew after this many moves.
const MOVES_PER_LEVEL: usize = 32;
/// To release the pressure, it is divided by this, so many times.
const RELEASE: f64 = 10.0;
const RELEASE_STAGES: usize = 7;
/// How often a run starts from scattered pieces.
const SCATTER_SHARE: f64 = 0.6;
/// A relaxation ends when it gains less than this share of the temperature.
const PRECISION: f64 = 0.01;
const PROMISE_DRIFT: f64 = 1e-4;
const MOST_ITERATIONS: usize = 1_500;

/// Builds packings at trial sizes, and anneals them smaller. Several may run side by side.
pub struct Squeezer<'a> {
    problem: &'a Problem,
    incumbent: &'a Incumbent<'a>,
    random: Random,
    bare: Plan<'a>,
    /// No packing has a lower objective.
    floor: f64,
    openings: Vec<Base>,
    run: Option<Run<'a>>,
    moves_per_piece: f64,
    springs: Springs,
    /// The work spent on building and on annealing.
    spent: [u64; 2],
}

/// One cooling, from start to end.
struct Run<'a> {
    plan: Plan<'a>,
    moves: usize,
    length: usize,
    /// The objective and the mean radius at the start, which set the scales of pressure and temperature.
    objective: f64,
    radius: f64,
    /// The lowest objective that a state of this run promised to have without pressure.
    best_promise: f64,
}

impl<'a> Squeezer<'a> {
    pub fn new(problem: &'a Problem, incumbent: &'a Incumbent<'a>, floor: f64, random: Random) -> Self {
        let (bare, springs) = (Plan::bare(problem), Springs::default());
        Self {
            problem,
            incumbent,
            random,
            bare,
            floor,
            openings: Vec::new(),
            run: None,
            moves_per_piece: FIRST_MOVES_PER_PIECE,
            springs,
            spent: [0; 2],
        }
    }

    /// Offers a first packing, and plans the standard recipes for the turns after it.
    pub fn open(&mut self, meter: &mut Meter) {
        let (mut objective, mut growth) = (self.floor, GROWTH);
        let recipe = Recipe::plain(self.problem, Base::BareShelves, self.problem.by_size());
        let ample = self.objective_of(&self.bare.compartments[0].space);
        while self.incumbent.objective().is_none() && objective < ample && meter.is_running() {
            // A strip is cut to what the rows reach, so it needs no guess.
            objective =
                if self.problem.objective == Objective::MinLength { ample } else { ample.min(objective * growth) };
            growth *= GROWTH;
            if let Some(plan) = self.build(&recipe, objective, 1.0, meter) {
                self.offer(&plan, meter);
            }
        }
        self.openings = vec![Base::Honeycomb(0), Base::Shelves, Base::Nothing, Base::Rows];
    }

    fn objective_of(&self, space: &Space) -> f64 {
        let bounds = space.shape.bounds();
        self.problem.objective.of_size(bounds.width(), bounds.height())
    }

    /// A complete plan within a container of this objective and ratio of width to height, cut to size.
    fn build(&self, recipe: &Recipe, objective: f64, aspect: f64, meter: &mut Meter) -> Option<Plan<'a>> {
        let mut plan = self.bare.clone();
        plan.compartments[0].space.shape = self.problem.shape_with_objective(objective, aspect);
        recipe.build(&mut plan, meter);
        plan.is_complete().then(|| self.cut_to_size(plan))
    }

    fn cut_to_size(&self, mut plan: Plan<'a>) -> Plan<'a> {
        let top = &mut plan.compartments[0];
        let discs = top.pieces.iter().map(|piece| piece.disc).chain(top.space.pinned.iter().copied());
        top.space.shape =
            self.problem.snug_shape(discs.map(|disc| (disc.centre, disc.radius - self.problem.gap / 2.0)));
        plan
    }

    fn offer(&self, plan: &Plan, meter: &mut Meter) {
        if self.incumbent.would_improve(self.objective_of(&plan.compartments[0].space)) {
            meter.spend(STEPS_PER_PLACEMENT * plan.stock.total());
            self.incumbent.offer(plan.packing());
        }
    }

    /// Bisects for the smallest container that `recipe` fills, if that beats the best.
    fn shrink(&mut self, recipe: &Recipe, aspect: f64, meter: &mut Meter) {
        const JUST_BELOW: f64 = 1.0 - 1e-6;
        let mut low = self.floor;
        let mut high = self.incumbent.objective().unwrap_or(self.objective_of(&self.bare.compartments[0].space));
        let mut trial = JUST_BELOW * high;
        for round in 0..=BISECTIONS {
            match self.build(recipe, trial, aspect, meter) {
                Some(plan) => {
                    self.offer(&plan, meter);
                    high = self.objective_of(&plan.compartments[0].space).min(trial);
                }
                None if round == 0 || !meter.is_running() => return,
                None => low = trial,
            }
            trial = (low * high).sqrt();
        }
    }

    /// A ratio of width to height worth trying.
    fn random_aspect(&mut self) -> f64 {
        let widest: f64 = if self.problem.objective == Objective::MinArea { 4.0 } else { 1.4 };
        widest.powf(self.random.random_range(-1.0..1.0) * self.random.random::<f64>())
    }

    /// A run from the best packing, as it is or with its pieces scattered.
    fn start_run(&mut self, meter: &mut Meter) -> Option<Run<'a>> {
        let best = self.incumbent.best()?;
        let mut plan = Plan::of_layout(self.problem, best.packing.layouts.first()?, &best.hosts[0]);
        meter.spend(100 * plan.stock.total());
        let aspect = self.random_aspect();
        let top = &mut plan.compartments[0];
        let count = top.pieces.len();
        if !(1..=MOST_PIECES_TO_ANNEAL).contains(&count) {
            return None;
        }
        if self.spent[1] > 0 && count <= MOST_PIECES_TO_SCATTER && self.random.random_bool(SCATTER_SHARE) {
            top.space.shape = self.problem.shape_with_objective(best.objective, aspect);
            let room = top.space.shape.bounds();
            for piece in &mut top.pieces {
                piece.disc.centre = random_point(room, &mut self.random);
            }
        }
        let radius = top.pieces.iter().map(|piece| piece.disc.radius).sum::<f64>() / count as f64;
        let length = (self.moves_per_piece * count as f64) as usize;
        self.moves_per_piece = (self.moves_per_piece * RUN_GROWTH).min(MOST_MOVES_PER_PIECE);
        Some(Run { plan, moves: 0, length, objective: best.objective, radius, best_promise: f64::INFINITY })
    }

    /// Makes the moves of one level of pressure and temperature.
    fn anneal(&mut self, run: &mut Run<'a>, meter: &mut Meter) {
        let progress = run.moves as f64 / run.length as f64;
        let level = |[first, last]: [f64; 2]| first * (last / first).powf(progress);
        let count = run.plan.compartments[0].pieces.len() as f64;
        // The strength at which the contacts across the container overlap by about that much.
        let strength = 4.0 * count * level(OVERLAP) * run.radius * run.radius / run.objective;
        let temperature = strength * level(TEMPERATURE) * run.objective / count;
        let least_gain = PRECISION * temperature / (strength * run.objective);
        let patience =
            Patience { good_enough: 0.0, must_beat: f64::INFINITY, least_gain, most_iterations: MOST_ITERATIONS };

        let top = &mut run.plan.compartments[0];
        let mut height = self.relax(&mut top.space, &mut top.pieces, strength, patience, meter);
        self.consider(run, height, strength, meter);
        for _ in 0..MOVES_PER_LEVEL {
            let top = &mut run.plan.compartments[0];
            let (shape, mut pieces) = (top.space.shape.clone(), top.pieces.clone());
            rearrange(&top.space, &mut pieces, &mut self.random, meter);
            let must_beat = height - temperature * (1.0 - self.random.random::<f64>()).ln();
            let reached = self.relax(&mut top.space, &mut pieces, strength, Patience { must_beat, ..patience }, meter);
            if reached < must_beat {
                (top.pieces, height) = (pieces, reached);
                self.consider(run, height, strength, meter);
            } else {
                top.space.shape = shape;
            }
            if !meter.is_running() {
                return;
            }
        }
        run.moves += MOVES_PER_LEVEL;
        // Promises made under more pressure are bolder, so the mark drifts up lest it hide later, truer ones.
        run.best_promise *= 1.0 + PROMISE_DRIFT;
    }

    fn relax(
        &mut self,
        space: &mut Space,
        pieces: &mut [Piece],
        strength: f64,
        patience: Patience,
        meter: &mut Meter,
    ) -> f64 {
        self.springs.relax(self.problem, space, pieces, Some(Pressure { strength }), patience, meter)
    }

    /// The objective that a relaxed state would have without pressure, if its springs were linear.
    fn promise(&self, space: &Space, height: f64, strength: f64) -> f64 {
        2.0 * height / strength - self.objective_of(space)
    }

    /// Releases the pressure on a copy of the run's state, if that state is its most promising yet.
    fn consider(&mut self, run: &mut Run<'a>, height: f64, mut strength: f64, meter: &mut Meter) {
        const NEW_LOW: f64 = 1.0 - 1e-5;
        let mut promise = self.promise(&run.plan.compartments[0].space, height, strength);
        if promise >= NEW_LOW * run.best_promise || !self.incumbent.would_improve(promise) {
            return;
        }
        run.best_promise = promise;
        let mut plan = run.plan.clone();
        let top = &mut plan.compartments[0];
        let mut patience =
            Patience { good_enough: 0.0, must_beat: f64::INFINITY, least_gain: 1e-5, most_iterations: MOST_ITERATIONS };
        for _ in 0..RELEASE_STAGES {
            strength /= RELEASE;
            patience.least_gain = (patience.least_gain / RELEASE).max(1e-10);
            let height = self.relax(&mut top.space, &mut top.pieces, strength, patience, meter);
            promise = self.promise(&top.space, height, strength);
            if !self.incumbent.would_improve(promise * (1.0 + 1e-8)) {
                return;
            }
        }
        let patience = Patience { good_enough: top.space.slack.powi(2), least_gain: 1e-4, ..patience };
        if self.relax(&mut top.space, &mut top.pieces, 0.0, patience, meter) <= patience.good_enough {
            self.offer(&self.cut_to_size(plan), meter);
        }
    }
}

impl Search for Squeezer<'_> {
    fn take_turn(&mut self, meter: &mut Meter) -> Turn {
        let started = meter.spent();
        if let Some(base) = self.openings.pop() {
            self.shrink(&Recipe::plain(self.problem, base, self.problem.by_size()), 1.0, meter);
            return Turn::Again(1.0);
        }
        let is_building_due = (self.spent[0] as f64) < BUILDING_SHARE * self.spent[1] as f64;
        let run = if is_building_due { None } else { self.run.take().or_else(|| self.start_run(meter)) };
        if let Some(mut run) = run {
            while run.moves < run.length && meter.spent() - started < STEPS_PER_TURN && meter.is_running() {
                self.anneal(&mut run, meter);
            }
            self.run = Some(run).filter(|run| run.moves < run.length);
            self.spent[1] += meter.spent() - started;
        } else {
            let (recipe, aspect) = (Recipe::random(self.problem, &mut self.random), self.random_aspect());
            self.shrink(&recipe, aspect, meter);
            self.spent[0] += meter.spent() - started + 1_000;
        }
        Turn::Again(1.0)
    }
}
