//! The tuned figures of the grid solver. Work is counted in steps of about a nanosecond. Costs in steps and guards
//! against rounding stand beside the code that they describe.

/// Choosing a grid where the request gives none.
pub mod choice {
    /// Number of candidates that the Lagrangian backend handles with ease.
    pub const COMFORTABLE_FOR_LAGRANGIAN: f64 = 20_000.0;
    /// Number of candidates that the exact backend handles with ease.
    pub const COMFORTABLE_FOR_EXACT: f64 = 1_500.0;
    /// Most candidates of a chosen grid, so that its first packing comes quickly.
    pub const MOST_CHOSEN_CANDIDATES: f64 = 3e6;
    /// Most coefficients in a chosen grid's integer program, unless the grid is already as coarse as the items allow.
    pub const COMFORTABLE_COEFFICIENTS: f64 = 2e6;
    /// Most grid steps across the smallest item. A finer grid gains little.
    pub const FINEST_RESOLUTION: f64 = 16.0;
    /// Fewest grid steps across the smallest item. A coarser grid wastes so much room that the comfortable number of
    /// candidates is given up first.
    pub const COARSEST_RESOLUTION: f64 = 2.0;
    /// Least ratio of the chosen step to the planned one. A finer step is taken if it divides the items' sizes better.
    pub const LEEWAY: f64 = 0.7;
    /// Number of the largest items from whose sizes steps are proposed.
    pub const MOST_PROPOSERS: usize = 12;
    /// Factor by which the step grows while the grid is too large.
    pub const COARSENING: f64 = 1.1;
}

/// The search for the size of an open container.
pub mod open {
    /// While nothing fits, the ratio of a trial's objective to the lower end of the range.
    pub const FIRST_GUESS: f64 = 1.5;
    /// Steps for each trial of the first bisection.
    pub const FIRST_EFFORT: u64 = 10_000_000;
    /// Factor by which the steps for a trial grow from one bisection to the next.
    pub const EFFORT_GROWTH: f64 = 3.0;
    /// Replaces `EFFORT_GROWTH` with two open sides, where trying more shapes helps more than trying one harder.
    pub const EFFORT_GROWTH_WITH_ASPECTS: f64 = 1.25;
    /// Ratio of a trial's work to the work that the bound off the grid gets between trials.
    pub const EFFORT_PER_BOUNDING: u64 = 4;
    /// Ratio of the range's ends below which bisection gives way to a trial just below the best objective.
    pub const NARROW_RANGE: f64 = 1.01;
    /// With two open sides, the greatest ratio of the sides in a trial near the square.
    pub const USUAL_ASPECT: f64 = 2.0;
    /// Share of the trials for the least area that may be as thin as a single row.
    pub const THIN_SHARE: f64 = 0.5;
}

/// The conflict graph.
pub mod graph {
    /// Most spans, over all pairs of item types, that are cached. A grid that could have more traces its stencils on
    /// each use.
    pub const MOST_STORED_SPANS: usize = 4_000_000;
}

/// The integer program.
pub mod exact {
    /// Most coefficients of a program that `BACKEND_AUTO` gives to HiGHS.
    pub const AUTO_COEFFICIENTS: usize = 2_000_000;
    /// Replaces `AUTO_COEFFICIENTS` where HiGHS would take the only thread.
    pub const AUTO_COEFFICIENTS_ON_ONE_THREAD: usize = 200_000;
    /// Steps that the other searches get before the exact search looks again whether the prices have settled.
    pub const WAITING_STEPS: f64 = 1e7;
}

/// The rounds and restarts of the local search.
pub mod packer {
    use std::ops::Range;

    /// Piece count above which no round covers the whole grid, and the search never restarts.
    pub const MOST_ITEMS_IN_WHOLE_ROUND: usize = 3_000;
    /// Range from which a round draws the number of pieces that its window should hold.
    pub const ITEMS_IN_WINDOW: Range<f64> = 20.0..150.0;
    /// Range from which a round draws its steps for each piece in the window, log-uniformly.
    pub const STEPS_PER_ITEM: Range<f64> = 2e4..3e5;
    /// Most steps of one round.
    pub const LONGEST_ROUND: f64 = 1e8;
    /// Range of a round's first temperature, as a share of the worth of a random item.
    pub const FIRST_TEMPERATURES: Range<f64> = 0.1..0.4;
    /// A round's last temperature, as a share of the least worth of an item.
    pub const LAST_TEMPERATURE: f64 = 0.08;
    /// Number of items, the densest in value first, for which row patterns are tried.
    pub const MOST_ROW_ITEMS: usize = 3;
    /// Rounds without a gain after which the search restarts.
    pub const PATIENCE: usize = 12;
    /// Probability of each less usual choice: restarting from the incumbent, refilling by density, annealing the whole
    /// grid, and ignoring the relaxed solution.
    pub const VARIATION: f64 = 0.3;
    /// Entries in a round's pool for a candidate whose share of the relaxed solution is 1.
    pub const ENTRIES_PER_SHARE: f32 = 50.0;
    /// Widest pitch of a row pattern, as a multiple of the closest. Wider rows leave room for another row between them.
    pub const WIDEST_SPREAD: f64 = 1.75;
    /// Rough number of pitches that are tried for a row pattern, where there are more to choose from.
    pub const MOST_PITCHES: usize = 10;
}

/// The moves of the local search.
pub mod annealing {
    /// Share of the moves that shift a chosen candidate to a node nearby.
    pub const NUDGE_SHARE: f64 = 0.6;
    /// Share of the nudges that also draw a new item type.
    pub const RETYPE_SHARE: f64 = 0.1;
    /// A move is not tried if it evicts this many candidates of the new one's size or larger.
    pub const HOPELESS_EVICTIONS: usize = 3;
    /// Ratio of worths above which an evicted candidate dwarfs the new one.
    pub const DWARFING: f64 = 4.0;
    /// Share of the moves by a dwarfed candidate that are tried all the same.
    pub const DWARFED_SHARE: f64 = 1.0 / 64.0;
    /// Moves between two updates of the temperature.
    pub const MOVES_PER_LEVEL: usize = 16;
}

/// The epochs of the Lagrangian relaxation, and the separation of cliques between them.
pub mod bounding {
    use crate::model::Point;

    /// Most steps of one iteration. An iteration cannot be interrupted, and a slower one would not converge within any
    /// usual time limit.
    pub const MOST_STEPS_PER_ITERATION: usize = 8_000_000;
    /// Number of candidates above which a grid gets no relaxation.
    pub const MOST_CANDIDATES: usize = 500_000;
    /// Number of possible offsets above which stencils are neither made maximal nor separated, because that takes too
    /// long.
    pub const MOST_OFFSETS_TO_GROW: usize = 12_000;
    /// Steps of iteration in one turn.
    pub const STEPS_PER_TURN: u64 = 5_000_000;
    /// Share of the work, beside each local search's 1. Beside two local searches, this gives the bound one thread.
    pub const SHARE: f64 = 2.0;
    /// The points whose covering candidates make the first cliques, in grid steps from a node.
    pub const COVERED_POINTS: [Point; 4] =
        [Point::new(0.5, 0.5), Point::new(0.0, 0.0), Point::new(0.5, 0.0), Point::new(0.0, 0.5)];
    /// Iterations in the first epoch. The length doubles after each epoch that adds no stencil.
    pub const FIRST_EPOCH: usize = 16;
    /// Iterations in an epoch from which on stencils are separated.
    pub const USUAL_EPOCH: usize = 256;
    /// Most iterations in an epoch.
    pub const LONGEST_EPOCH: usize = 2_048;
    /// Most stencils in the relaxation.
    pub const MOST_STENCILS: usize = 60;
    /// Most stencils that are added after one epoch.
    pub const NEW_STENCILS_PER_EPOCH: usize = 4;
    /// Work for the search for new stencils, as a share of an epoch's work.
    pub const SEPARATION_SHARE: f64 = 0.25;
    /// Share of the relaxed solution above which a candidate may seed a new clique.
    pub const LEAST_SEED_SHARE: f32 = 1e-3;
    /// A clique counts as violated when its members' shares sum to more than this.
    pub const LEAST_BREACH: f32 = 1.01;
    /// A stencil is dropped when its multipliers sum to less than this share of all multipliers.
    pub const IDLE_SHARE: f64 = 1e-3;
    /// The relaxation has settled when this many epochs together closed no more than `LEAST_PROGRESS` of the gap.
    pub const EPOCHS_TO_SETTLE: usize = 8;
    /// See `EPOCHS_TO_SETTLE`.
    pub const LEAST_PROGRESS: f64 = 0.02;
    /// Branching starts when this many epochs together closed no more than `PROGRESS_TO_BRANCH` of the gap.
    pub const EPOCHS_TO_BRANCH: usize = 3;
    /// See `EPOCHS_TO_BRANCH`.
    pub const PROGRESS_TO_BRANCH: f64 = 0.3;
    /// Most size classes of ring for which covering cliques are made.
    pub const MOST_THRESHOLDS: usize = 5;
    /// Number of a seed's neighbours, the largest shares first, among which a violated clique is sought.
    pub const MOST_NEIGHBOURS: usize = 700;
}

/// The step sizes of the primal-dual iteration, and the evaluation of its bound.
pub mod relaxation {
    use std::ops::Range;

    /// After an epoch, the balance of the step sizes is multiplied by the ratio of primal to dual travel, raised to
    /// this power.
    pub const BALANCE_SMOOTHING: f64 = 0.25;
    /// Greatest factor by which one epoch changes the balance.
    pub const MOST_BALANCE_CHANGE: f64 = 4.0;
    /// Range within which the balance stays.
    pub const BALANCES: Range<f64> = 0.1..1e4;
    /// Factors by which the bound tries the multipliers scaled up. Multipliers a little too low leave many small
    /// positive reduced values.
    pub const MARKUPS: [f64; 6] = [1.0, 1.0003, 1.001, 1.003, 1.01, 1.03];
}

/// Branch and bound over the relaxation.
pub mod branching {
    /// Steps that the other searches get before branching looks again for a node.
    pub const WAITING_STEPS: f64 = 5e6;
    /// Share of the work while the tree looks likely to be finished within the budget.
    pub const HOPEFUL_SHARE: f64 = 8.0;
    /// Share of the work otherwise.
    pub const HOPELESS_SHARE: f64 = 0.2;
    /// A node is expanded only if its bound is this close to being pruned, in units of the highest item value.
    pub const WIDEST_GAP: f64 = 1.5;
    /// Iterations in an epoch at a node. Shorter epochs give bounds so loose that the tree grows manyfold.
    pub const EPOCH: usize = 256;
    /// A node gets another epoch only if this many epochs at its present rate of progress would prune it.
    pub const HOPEFUL_EPOCHS: f64 = 4.0;
    /// Greatest depth of the tree. Each level keeps an iterate, so this limits the memory.
    pub const MOST_DEPTH: i32 = 40;
    /// Number of the most fractional candidates from which splits are grown.
    pub const SEEDS: usize = 40;
    /// A seed's rank is multiplied by a random factor between this and 1.
    pub const LEAST_LUCK: f32 = 0.5;
    /// Share of the tree that counts as closed from the start, in the estimate of its total work.
    pub const HEAD_START: f64 = 0.3;
}
