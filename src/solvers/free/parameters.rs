//! The parameters of the free search. Work is counted in steps of about a nanosecond.
//!
//! The figures come from stochastic approximation and sweeps on the families of cases in `docs/benchmarks.md`. Most
//! lie in a broad optimum; the temperatures and the overlaps matter most.

/// How the work is shared among the phases, and where restarts begin.
pub mod phases {
    /// The work that construction gets for each step of the restarts'.
    pub const CONSTRUCTION_SHARE: f64 = 0.03;
    /// The same for local improvement.
    pub const IMPROVEMENT_SHARE: f64 = 0.06;
    /// In a fixed container, so many pieces quadruple both shares.
    pub const DOUBLING_SIZE: f64 = 130.0;
    /// In an open container of so many pieces, construction gets as much work as the restarts.
    pub const EVEN_SIZE: f64 = 12_000.0;
    /// In an open container, construction gets this much more where there are many pieces of a few sizes.
    pub const BULK_SHARE: f64 = 0.6;
    /// About so many count as many. A restart then mostly reheats the best state.
    pub const REHEAT_SIZE: f64 = 400.0;
    /// It then starts no earlier on its schedule than this.
    pub const LARGE_REHEAT: f64 = 0.85;
    /// How often a restart in a fixed container takes the best state for a new one.
    pub const FROM_BEST: f64 = 0.1;
    /// How often a restart in a fixed container reheats the best state.
    pub const REHEATS: f64 = 0.08;
    /// The same in an open container.
    pub const OPEN_REHEATS: f64 = 0.2;
    /// A reheating starts on its schedule no earlier than this, from 0 to 1.
    pub const HOTTEST_REHEAT: f64 = 0.03;
    /// It starts no later than this.
    pub const COLDEST_REHEAT: f64 = 0.7;
    /// While no state holds the required pieces, how often a restart anneals them between squeezed walls.
    pub const SQUEEZED: f64 = 0.8;
    /// How often the large pieces are annealed alone first.
    pub const COARSE_FIRST: f64 = 0.88;
    /// The share of annealed states, best first, that go on to the next stage.
    pub const QUALIFYING: f64 = 0.3;
    /// A state that has this share of the best value gets a feasibility search.
    pub const PROMISING: f64 = 0.993;
}

/// Penalty annealing. A temperature is a share of one piece's part of the objective.
pub mod annealing {
    /// The steps of work for each piece in the first run.
    pub const FIRST_RUN_STEPS: f64 = 50_000.0;
    /// Each run in an open container is so many times as long as the last.
    pub const RUN_GROWTH: f64 = 4.0;
    /// Unless it is the last, it has no more steps than this times the square of the number of pieces.
    pub const MOST_RUN_STEPS: f64 = 50_000.0;
    /// That limit grows with this power of the number of runs.
    pub const LATE_GROWTH: f64 = 0.33;
    /// Each run in a fixed container is so many times as long as the last.
    pub const PRICED_RUN_GROWTH: f64 = 2.0;
    /// It has no more steps for each piece than this, unless it is the last.
    pub const MOST_PRICED_RUN_STEPS: f64 = 300_000.0;
    /// The steps of basin hopping for each piece at one level.
    pub const LEVEL_STEPS: f64 = 8_000.0;
    /// The most iterations that relax all pieces together between two levels.
    pub const LEVEL_ITERATIONS: usize = 60;
    /// Those end at a gain below this share of the temperature.
    pub const LEVEL_PRECISION: f64 = 0.003;
    /// Under pressure, contacts overlap by this share of the radius at first.
    pub const FIRST_OVERLAP: f64 = 0.08;
    /// The same at the end.
    pub const LAST_OVERLAP: f64 = 0.008;
    /// The temperature under pressure at first.
    pub const FIRST_TEMPERATURE: f64 = 0.1;
    /// The same at the end.
    pub const LAST_TEMPERATURE: f64 = 0.011;
    /// A strip is narrowed by this many times the overlap of a chain across it.
    pub const NARROWING: f64 = 1.15;
    /// In a fixed container, the pieces' area settles this share above what fits at first.
    pub const FIRST_SOFTNESS: f64 = 0.005;
    /// The same at the end.
    pub const LAST_SOFTNESS: f64 = 0.00015;
    /// The temperature in a fixed container at first.
    pub const FIRST_PRICED_TEMPERATURE: f64 = 0.065;
    /// The same at the end.
    pub const LAST_PRICED_TEMPERATURE: f64 = 0.022;
    /// While no state holds the required pieces, the walls take this share of the area at first.
    pub const FIRST_SQUEEZE: f64 = 0.06;
    /// The same at the end.
    pub const LAST_SQUEEZE: f64 = 0.007;
    /// The temperature at that end.
    pub const LAST_SQUEEZED_TEMPERATURE: f64 = 0.02;
    /// The most of a run's work that goes to releasing the pressure on its states.
    pub const RELEASE_SHARE: f64 = 0.1;
    /// A run that the budget cuts short leaves this share of it for the repair.
    pub const RESERVE: f64 = 0.02;
    /// It leaves at least so many steps for each piece and each piece across.
    pub const RELEASE_STEPS: f64 = 12_000.0;
}

/// Swap dynamics.
pub mod dynamics {
    /// It is used from so many sizes up, and for pieces of about one size.
    pub const LEAST_SIZES: usize = 40;
    /// Its share of a run's work. Basin hopping has the rest.
    pub const SHARE: f64 = 0.72;
    /// Where on its own schedule that basin hopping starts.
    pub const HOPPING_FROM: f64 = 0.8;
    /// The temperature at first, at which the pieces are a liquid.
    pub const FIRST_TEMPERATURE: f64 = 0.055;
    /// The same at the end.
    pub const LAST_TEMPERATURE: f64 = 0.004;
    /// Contacts overlap by this share of the radius at first.
    pub const FIRST_OVERLAP: f64 = 0.028;
    /// The same at the end.
    pub const LAST_OVERLAP: f64 = 0.013;
    /// The steps of work for each piece at one level.
    pub const LEVEL_STEPS: f64 = 40_000.0;
    /// For a disc of unit mass. One with many contacts would be unstable at twice this.
    pub const TIME_STEP: f64 = 0.3;
    /// The time steps between two sweeps of swaps.
    pub const TIME_STEPS_PER_SWEEP: usize = 5;
    /// The share of a velocity that the thermostat keeps at each sweep.
    pub const KEPT_VELOCITY: f64 = 0.65;
    /// The neighbours are listed anew after at most so many sweeps.
    pub const SWEEPS_PER_LIST: usize = 20;
    /// Radii that swap differ by up to this many roots of the temperature.
    pub const SWAP_REACH: f64 = 1.25;
    /// A disc that grows is taken to press on so many others.
    pub const SWAP_CONTACTS: f64 = 2.0;
    /// The temperature of the swaps, as a share of that of the motion.
    pub const SWAP_TEMPERATURE: f64 = 0.7;
}

/// Starts for pieces of about one size in an open container.
pub mod lattices {

    /// How often the best state is reheated instead of any new start.
    pub const REHEATS: f64 = 0.15;
    /// A start is the best of so many lattices.
    pub const TRIES: usize = 24;
    /// Each is judged after so many iterations.
    pub const ITERATIONS: usize = 150;
    /// Its contacts overlap by this share of the radius meanwhile.
    pub const OVERLAP: f64 = 0.013;
    /// The most rings of pieces along a round wall.
    pub const MOST_RINGS: usize = 2;
    /// A run from a lattice starts on its schedule no later than this.
    pub const LATEST_START: f64 = 0.65;
    /// A run's limit of steps for each piece is drawn from here up.
    pub const LEAST_RUN_STEPS: f64 = 25_000.0;
    /// It is drawn up to here.
    pub const MOST_RUN_STEPS: f64 = 350_000.0;
}

/// Successive halving. An energy is a share of one piece's part of the objective, and a length is in radii.
pub mod halving {
    /// It takes one restart in so many.
    pub const EVERY: i32 = 3;
    /// The steps of work in the first run.
    pub const FIRST_RUN_STEPS: f64 = 6e9;
    /// Each run is so many times as long as the last.
    pub const RUN_GROWTH: f64 = 4.0;
    /// Unless it is the last, it has no more steps than this times the square of the number of pieces.
    pub const MOST_RUN_STEPS: f64 = 200_000.0;
    /// It has a crystal for every so many steps times that square.
    pub const ENTRANT_STEPS: f64 = 1_200.0;
    /// The share of its work that goes to drawing lattices.
    pub const DRAWING_SHARE: f64 = 0.15;
    /// The pressure falls over at least so many rounds.
    pub const LEAST_ROUNDS: u32 = 4;
    /// Contacts overlap by this much in the first round.
    pub const FIRST_OVERLAP: f64 = 0.009;
    /// The same in the last.
    pub const LAST_OVERLAP: f64 = 0.002;
    /// For Metropolis's rule.
    pub const TEMPERATURE: f64 = 0.04;
    /// Two energies closer than this are taken to be of one crystal.
    pub const ALIKE: f64 = 0.001;
    /// The most iterations that relax a move.
    pub const MOST_ITERATIONS: usize = 400;
    /// Those end at a gain below this.
    pub const PRECISION: f64 = 5e-5;
    /// A move is taken to have so many more spans of its present progress in it. Rows are slow to start sliding.
    pub const HOPE: f64 = 60.0;
    /// The most of a run's work that goes to releasing the pressure after a move.
    pub const RELEASE_SHARE: f64 = 0.04;
    /// The share of glides among the moves.
    pub const GLIDES: f64 = 0.2;
    /// The share of twists among the rest. The others are jumps.
    pub const TWISTS: f64 = 0.5;
    /// A band that glides ends up to this far from its first row.
    pub const WIDEST_BAND: f64 = 8.0;
    /// A twist leaves the pieces alone whose centres are nearer to a wall than this, at most.
    pub const THICKEST_RIM: f64 = 3.0;
    /// It moves the edge of the core by up to this.
    pub const LONGEST_TWIST: f64 = 2.0;
    /// A piece that jumps is the most strained of up to so many.
    pub const MOST_RIVALS: usize = 12;
    /// A vacancy is larger than this. The holes of a perfect lattice have 0.155.
    pub const LEAST_VACANCY: f32 = 0.22;
    /// Its rank by size is a number from 0 to 1 to this power.
    pub const VACANCY_BIAS: f64 = 2.5;
}

/// The feasibility search, and local improvement by it.
pub mod feasibility {
    /// As a share of the energy that is left.
    pub const TEMPERATURE: f32 = 0.15;
    /// It gives up after so many steps for each piece without a new low.
    pub const PATIENCE: f64 = 30_000.0;
    /// The steps for each piece in which an annealed state may shed its overlap at its full value.
    pub const REPAIR_STEPS: f64 = 50_000.0;
    /// The steps for each piece of a region.
    pub const REGION_STEPS: f64 = 35_000.0;
    /// The steps for each guest of a bore that is to take one more, before they are doubled a few times.
    pub const BORE_STEPS: f64 = 10_000.0;
}

/// Basin hopping among many pieces.
pub mod regions {
    /// Up to so many pieces are one region.
    pub const MOST_IN_ONE: usize = 64;
    /// Otherwise a region frees about so many.
    pub const SIZE: f64 = 34.0;
    /// The steps of work for each of those.
    pub const STEPS: f64 = 4_000.0;
    /// Pieces within this many of its largest radii are pinned around it.
    pub const REACH: f64 = 1.5;
    /// How often a region is two areas.
    pub const SPLIT: f64 = 0.45;
    /// Each of those has this share of the size.
    pub const SPLIT_SIZE: f64 = 0.6;
    /// How often a region is drawn toward the walls.
    pub const AT_A_WALL: f64 = 0.2;
    /// It is then the nearest of so many.
    pub const WALL_RIVALS: usize = 4;
}

/// The relaxation of moves in lanes. Lengths are in mean radii, and a span is a few iterations.
pub mod relaxation {
    /// Balls whose rims are this close are neighbours.
    pub const SKIN: f32 = 0.8;
    /// A ball moves by this times its force, over its number of neighbours.
    pub const STEP: f32 = 1.0;
    /// That number counts as no less than this.
    pub const LEAST_NEIGHBOURS: f32 = 4.0;
    /// The share of its velocity that a ball keeps just after a move.
    pub const FIRST_MOMENTUM: f32 = 0.55;
    /// The same long after.
    pub const LAST_MOMENTUM: f32 = 0.93;
    /// Nesterov's share of the change of velocity that is taken ahead.
    pub const LOOKAHEAD: f32 = 0.5;
    /// The most spans for one move.
    pub const MOST_SPANS: usize = 30;
    /// A move has converged when a span gains less than this share of the temperature.
    pub const PRECISION: f32 = 0.04;
    /// A move is taken to have at most so many more spans of its present progress in it.
    pub const HOPE: f32 = 4.5;
    /// After its first span, a screened move is taken to keep at least this share of the energy that it has added.
    pub const LEAST_REMAINDER: f32 = 0.09;
    /// Before it, to add at least this times the square of each ball's growth.
    pub const LEAST_STIFFNESS: f32 = 0.09;
    /// A hop tries at least so many moves.
    pub const LEAST_TRIALS: usize = 20;
    /// It tries so many if none is acceptable.
    pub const MOST_TRIALS: usize = 200;
}

/// How often each move is drawn, and how far it goes.
pub mod mix {
    /// The share of swaps among the moves that keep the pieces.
    pub const SWAPS: f64 = 0.75;
    /// The share of displacements.
    pub const DISPLACEMENTS: f64 = 0.05;
    /// The share of jumps among the rest. The others are shakes.
    pub const JUMPS: f64 = 0.93;
    /// Sizes that swap are on average this times the root of their number apart.
    pub const SWAP_SPREAD: f64 = 0.55;
    /// A ball for a vacancy is up to this share larger than it.
    pub const OVERSIZE: f32 = 0.7;
    /// A vacancy is the largest of more than so many.
    pub const VACANCY_RIVALS: usize = 2;
    /// A shake displaces a ball by up to this share of its radius.
    pub const SHAKE: f32 = 0.8;
    /// Before a relaxation, a ball is taken to gain from shrinking by no more than this share of its overlaps.
    pub const RELIEF: f32 = 1.5;
    /// The share of moves that change the pieces, where those may change.
    pub const TRADES: f64 = 0.45;
    /// How often value is raised by one more piece, and not by a larger one.
    pub const INSERTIONS: f64 = 0.3;
    /// How often value is lowered by one piece less, and not by a smaller one.
    pub const REMOVALS: f64 = 0.25;
    /// How often a further change in one move is beside the first.
    pub const NEARBY_TRADES: f64 = 0.65;
    /// How often further changes make up for the first.
    pub const BALANCED_TRADES: f64 = 0.15;
    /// They make up for it to within so many temperatures.
    pub const LEEWAY: f64 = 3.0;
    /// The most pieces that one move adds.
    pub const TRADING_SPARES: usize = 2;
    /// The chance of one more move into a bore, after each level and before each region.
    pub const NESTING: f64 = 0.1;
    /// The same in the local improvement of an open container, which has no other move.
    pub const OPEN_NESTING: f64 = 0.5;
    /// How often a new ring is not loaded like the best known.
    pub const VARIED_LOADS: f64 = 0.18;
    /// Such a load passes over this share of the items.
    pub const PASSED_OVER: f64 = 0.3;
}

/// The figures that differ between discs and balls.
pub mod geometry {
    /// The figures for one geometry.
    pub struct Tuning {
        /// Factor on the overlap of swap dynamics.
        pub dynamics_overlap: f64,
        /// Factor on the temperature of swap dynamics.
        pub dynamics_temperature: f64,
        /// Factor on the temperature of basin hopping under pressure.
        pub hopping_temperature: f64,
        /// Chance that a new start for pieces of about one size is a lattice.
        pub lattice_chance: f64,
        /// Factor on the work limit of a run with pieces of about one size.
        pub run_steps: f64,
        /// Whether some restarts are runs of successive halving, whose moves work only in the plane.
        pub uses_halving: bool,
        /// Whether the first recipe for an open container is shelves whose holes stay empty.
        pub opens_with_bare_shelves: bool,
    }

    /// Discs. The other groups of parameters were tuned on them, so every factor is 1.
    pub const PLANE: Tuning = Tuning {
        dynamics_overlap: 1.0,
        dynamics_temperature: 1.0,
        hopping_temperature: 1.0,
        lattice_chance: 0.8,
        run_steps: 1.0,
        uses_halving: true,
        opens_with_bare_shelves: false,
    };

    /// Balls freeze at a lower temperature than discs, and more slowly. The best packings of a few hundred are seldom
    /// lattices. Filling a solid is slow, and plain layers may shrink the first packing a great deal before that.
    pub const SOLID: Tuning = Tuning {
        dynamics_overlap: 2.2,
        dynamics_temperature: 0.8,
        hopping_temperature: 0.3,
        lattice_chance: 0.35,
        run_steps: 8.0,
        uses_halving: false,
        opens_with_bare_shelves: true,
    };
}
