//! The tuned figures of the search over several containers. Work is counted in steps of about a nanosecond.

/// The shares of the work that the moves get where they suit the order best.
pub mod shares {
    pub const EXPLORE: f64 = 0.2;
    pub const REFINE: f64 = 0.6;
    pub const DIVE: f64 = 0.15;
    pub const PARTIAL_DIVE: f64 = 0.05;
    /// What partial dives get on top of that in an order of few containers.
    pub const SMALL_PARTIAL_DIVE: f64 = 0.3;
    pub const INTEGER: f64 = 0.03;
    pub const SEQUENCE: f64 = 0.7;
    pub const PARTIAL_SEQUENCE: f64 = 0.3;
    /// The share of each kind of sequence under a high layout cost.
    pub const SEQUENCE_FOR_SET_UPS: f64 = 0.6;
    /// The factor below which the share of a move by prices never falls.
    pub const LEAST_FACTOR: f64 = 0.1;
    /// Containers for each size at which prices and sequences suit an order equally well.
    pub const CONTAINERS_PER_SIZE: f64 = 3.0;
    /// Share of a plan's cost at which a set-up for each size begins to matter.
    pub const NOTABLE_SET_UPS: f64 = 0.005;
}

/// Making patterns at the master's prices.
pub mod generation {
    /// Steps for one pattern, as a share of all work so far.
    pub const EFFORT_SHARE: f64 = 0.004;
    /// Share of the work so far that is kept at the end of the budget for turning patterns into plans.
    pub const CLOSING_SHARE: f64 = 0.08;
    /// Most steps for one pattern.
    pub const MOST_EFFORT: u64 = 300_000_000;
    /// Fewest steps of an annealing, for each piece.
    pub const LEAST_STEPS_PER_PIECE: u64 = 100_000;
    /// Chance that a pattern's pieces are annealed from scratch, and not from their places.
    pub const FRESH_CHANCE: f64 = 0.45;
    /// Chance that their counts are varied first.
    pub const VARIED_CHANCE: f64 = 0.7;
    /// Greatest share of the way to another pattern's counts that they move.
    pub const MOST_PULL: f64 = 0.6;
    /// Greatest share by which each count is then raised or lowered.
    pub const MOST_SPREAD: f64 = 0.5;
    /// Most container types that are searched afresh in one round.
    pub const MOST_TYPES_PER_ROUND: usize = 4;
    /// Weight of the latest prices in their moving average.
    pub const NEW_PRICE_WEIGHT: f64 = 0.15;
    /// Greatest share of an item's price that is replaced by its bulk.
    pub const MOST_BULK_IN_PRICES: f64 = 0.1;
}

/// Sequences of repeated patterns.
pub mod sequences {
    use std::ops::Range;

    /// Steps for a whole sequence, as a share of all work so far.
    pub const EFFORT_SHARE: f64 = 0.5;
    /// That share under a layout cost, where many quick sequences do better than a few thorough ones.
    pub const EFFORT_SHARE_FOR_SET_UPS: f64 = 0.02;
    /// Factor on either share for a partial sequence.
    pub const PARTIAL_EFFORT: f64 = 0.22;
    /// Range of the share of the containers still to fill that the next pattern is made for.
    pub const SHARE: Range<f64> = 0.3..0.8;
    /// Range of that share where set-ups are dear.
    pub const HASTY_SHARE: Range<f64> = 0.8..1.1;
    /// The chance of that range, as a multiple of a set-up's cost over the cost of the containers still to fill.
    pub const HASTE: f64 = 3.0;
    /// The limit on that chance.
    pub const MOST_HASTE_CHANCE: f64 = 0.6;
    /// Chance that a pattern's container is drawn from all types, and not from those of the best plan.
    pub const ANY_CONTAINER_CHANCE: f64 = 0.1;
    /// Range of the factor on the cost of placing an item, below which a sequence treats it as a filler.
    pub const FILLER_FACTOR: Range<f64> = 0.0..1.5;
    /// Greatest share of an item's price that is replaced by its bulk.
    pub const MOST_BULK_IN_PRICES: f64 = 0.8;
    /// Alternatives that are tried for each pattern, under a layout cost.
    pub const BRANCHES: usize = 2;
    /// Work for all alternatives together, as a multiple of the work for one sequence.
    pub const BRANCHING_WORK: f64 = 6.0;
    /// Fewest steps that one sequence counts as in that product.
    pub const LEAST_STEPS: f64 = 2e7;
    /// Chance that a pattern starts from the best of the pool, under a layout cost.
    pub const POOL_CHANCE: f64 = 0.7;
    /// Factor by which pieces in few layouts are expected to cost more than their prices.
    pub const EXCESS_OVER_PRICES: f64 = 1.025;
    /// Most patterns in a sequence. What is then left is packed greedily.
    pub const MOST_PATTERNS: usize = 40;
    /// Count of containers still to fill below which a greedy completion is offered before each pattern.
    pub const GREEDY_CONTAINERS: f64 = 2.0;
    /// Draws of a container type after which none is taken to be usable.
    pub const CONTAINER_DRAWS: usize = 8;
    /// Chance that a partial sequence also replaces one of the layouts that it would keep.
    pub const OTHER_LAYOUT_CHANCE: f64 = 0.3;
    /// Factor on the expected capacity of a container up to which a last layout is tried.
    pub const FINISHING_HOPE: f64 = 1.03;
    /// Most container types that are considered for a last layout, beside those of the best plan.
    pub const MOST_FINISHING_TYPES: usize = 16;
    /// Most repeats that are considered for it in each type.
    pub const MOST_FINISHING_REPEATS: usize = 100;
    /// Most of those options that are packed.
    pub const MOST_FINISHING_TRIALS: usize = 5;
}

/// Choosing the repeats of layouts that are already set up.
pub mod reuse {
    /// Chance that a partial sequence chooses the repeats anew, under a layout cost.
    pub const CHANCE: f64 = 0.5;
    /// Factor on the layouts' own cost for a unit of bulk, at which leftovers are priced.
    pub const LEFTOVER_PREMIUM: f64 = 1.06;
    /// Steps of work in one annealing.
    pub const STEPS: f64 = 5e6;
    /// Its temperature, as a share of the cost of one container and one set-up.
    pub const TEMPERATURE: f64 = 0.05;
    /// Most layouts whose repeats one move changes.
    pub const MOST_CHANGED: usize = 4;
    /// Most uses that one move takes from a layout.
    pub const LONGEST_STEP: usize = 2;
}

/// Choosing the groups for one pattern. A load is a total bulk, of which the largest container holds about 1.
pub mod groups {
    use std::ops::Range;

    /// Range of the load up to which whole groups are put together.
    pub const LOAD: Range<f64> = 0.8..1.2;
    /// Chance that a pattern keeps each group of the pattern that it starts from.
    pub const KEEP_CHANCE: f64 = 0.85;
    /// Chance of one more group that does not fit whole.
    pub const SPLIT_CHANCE: f64 = 0.35;
}

/// Diving to a whole plan.
pub mod dives {
    use std::ops::Range;

    /// A full dive gives each pattern the usual steps divided by this, since its patterns are used only once or twice.
    pub const EFFORT_DIVISOR: u64 = 3;
    /// Most containers of the best plan that a partial dive packs anew.
    pub const MOST_FREED: usize = 5;
    /// Greatest share of an item's price that is replaced by its bulk, to steady the prices.
    pub const MOST_BULK_IN_PRICES: f64 = 0.3;
    /// Range of the random factors on the patterns' uses, when a dive must round one of them up.
    pub const ROUNDING_NOISE: Range<f64> = 0.7..1.0;
}

/// The master program, which chooses how often to use each pattern.
pub mod master {
    /// Cost of leaving out a required item, as a multiple of the dearest container or the most valuable pattern.
    pub const PENALTY: f64 = 4.0;
    /// Patterns that the linear program gets for each item, beside those of its last optimum.
    pub const COLUMNS_PER_ITEM: usize = 2;
    /// Patterns that it gets beyond those.
    pub const SPARE_COLUMNS: usize = 30;
    /// Most patterns in the integer program. It takes those with the best reduced cost.
    pub const MOST_INTEGER_COLUMNS: usize = 100;
    /// Steps of simplex iterations that HiGHS gets for the integer program.
    pub const INTEGER_STEPS: u64 = 15_000_000;
}

/// The pool forgets its oldest patterns to stay within both limits.
pub mod pool {
    pub const MOST_PATTERNS: usize = 1_500;
    /// Most placements in all patterns together.
    pub const MOST_PLACEMENTS: usize = 2_000_000;
}

/// Completing a plan greedily.
pub mod greedy {
    /// Most container types that are compared for the next pattern, among those that can take something.
    pub const MOST_TYPES_PER_STEP: usize = 4;
    /// Containers' worth of pieces that a greedy pattern of a large order chooses from.
    pub const RATIONED_LOAD: f64 = 16.0;
    /// The shares of a typical container's load up to which whole groups are put together, in one plan each. The first
    /// is a little over 1, so that rounding does not refuse a full load.
    pub const GROUP_LOADS: [f64; 2] = [1.001, 0.92];
    /// Most classes of shortfall costs that are packed one after another.
    pub const MOST_PRIORITY_CLASSES: usize = 8;
    /// Cells of a container that are tested to tell whether an item fits in it.
    pub const FITTING_EFFORT: usize = 64;
}

/// Sharing the order evenly among the containers.
pub mod even_splits {
    /// Container count up to which even splits get half of the work. Above it their share falls in proportion.
    pub const FEW_CONTAINERS: f64 = 6.0;
    /// Steps for each pattern, as a share of all work so far.
    pub const EFFORT_SHARE: f64 = 0.5;
    /// Steps for each pattern of the first even split.
    pub const FIRST_EFFORT: u64 = 20_000_000;
    /// Number of different patterns after which a split is given up.
    pub const MOST_PATTERNS: usize = 8;
}

/// Packing the emptiest sheet toward one end, to leave an offcut.
pub mod offcut {
    /// Lengths that the bisection tries.
    pub const TRIALS: usize = 6;
    /// Steps for each trial, as a share of all work so far.
    pub const EFFORT_SHARE: f64 = 0.003;
    /// Fewest steps for a trial.
    pub const LEAST_EFFORT: u64 = 2_000_000;
    /// Most steps for a trial. A plan that meets the bound is the last, and gets them all.
    pub const MOST_EFFORT: u64 = 30_000_000;
    /// Greatest share of the remaining budget that all trials together may take.
    pub const MOST_OF_BUDGET: f64 = 0.5;
}
