//! The tuned figures of the solver for lying loads. Work is counted in steps of about a nanosecond. Costs in steps and
//! guards against rounding stand beside the code that they describe.

/// The runs of annealing.
pub mod runs {
    /// Steps of annealing in one turn.
    pub const STEPS_PER_TURN: u64 = 2_000_000;
    /// Steps of the first run.
    pub const FIRST_RUN_STEPS: f64 = 500_000.0;
    /// Factor by which each run is longer than the one before.
    pub const RUN_GROWTH: f64 = 1.25;
    /// Share of the runs that start from the best load.
    pub const FROM_BEST: f64 = 0.3;
    /// Share of a run's work that goes into building new loads. The run anneals the best of these and its start.
    pub const BUILDING_SHARE: f64 = 0.07;
    /// Share of the runs that fill holes in order of value per volume, and not of size.
    pub const FILLED_BY_VALUE: f64 = 0.25;
    /// A run's first temperature, in units of the mean value of a pipe.
    pub const FIRST_TEMPERATURE: f64 = 0.06;
    /// A run's last temperature, in units of the mean value of a pipe.
    pub const LAST_TEMPERATURE: f64 = 0.012;
}

/// The penalties in a load's merit, whose unit is the mean value of a pipe.
pub mod merit {
    /// Penalty for a pipe that lies at the roof and not on the floor.
    pub const HEIGHT_PENALTY: f64 = 0.005;
    /// Penalty for each missing required pipe of the mean cross-section.
    pub const LACK_PENALTY: f64 = 3.0;
    /// Penalty for each pipe of the load, if the centre of gravity misses the balance shape by the container's width.
    pub const IMBALANCE_PENALTY: f64 = 4.0;
}

/// The moves of annealing. The shares of the eight kinds sum to 1.
pub mod moves {
    /// Share of the moves that shift one pipe.
    pub const NUDGE_SHARE: f64 = 0.18;
    /// Share of the moves that shift all pipes on one side.
    pub const SLIDE_SHARE: f64 = 0.07;
    /// Share of the moves that remove the pipes around one.
    pub const REMOVE_SHARE: f64 = 0.19;
    /// Share of the moves that replace a pipe by a new one.
    pub const REPLACE_SHARE: f64 = 0.2;
    /// Share of the moves that push a new pipe in.
    pub const INSERT_SHARE: f64 = 0.2;
    /// Share of the moves that swap two pipes.
    pub const SWAP_SHARE: f64 = 0.07;
    /// Share of the moves that change a pipe's place in the loading order.
    pub const ADVANCE_SHARE: f64 = 0.07;
    /// Share of the moves that load a bore anew.
    pub const RELOAD_SHARE: f64 = 0.02;
    /// Range of a nudge's length, in radii of the pipe. The length is drawn log-uniformly.
    pub const NUDGES: [f64; 2] = [0.02, 1.5];
    /// Greatest reach of a removal, in radii of the pipe at its middle.
    pub const WIDEST_REMOVAL: f64 = 2.0;
    /// Share of the refills that first use only a random subset of the items.
    pub const VARIED_SHARE: f64 = 0.08;
    /// Share of the items that such a subset leaves out.
    pub const SKIPPED_SHARE: f64 = 0.35;
    /// Most pipes that are drawn for a move, which is made on the largest of them.
    pub const MOST_RIVALS: usize = 4;
}

/// Laying pipes again after a move.
pub mod settling {
    /// Farthest that a pipe moves when its resting place is gone, in its own radii.
    pub const SETTLING_REACH: f64 = 1.2;
    /// Number of changed places above which it is quicker to treat every later pipe as disturbed.
    pub const MOST_CHANGES: usize = 60;
}

/// Building a load.
pub mod construction {
    /// Farthest that a pipe of a row may lie from its planned centre, in its own radii.
    pub const ROW_REACH: f64 = 0.2;
    /// Number of row patterns, the fullest first, among which a random recipe chooses.
    pub const ROW_KINDS: usize = 5;
    /// Probability that a random recipe ranks the items by value per volume. Under a weight limit, also the probability
    /// that it ranks them by value per weight.
    pub const BY_WORTH: f64 = 0.3;
    /// Greatest random factor on an item's rank.
    pub const MOST_NOISE: f64 = 2.0;
    /// Most pipes by which a row may fall short of a full one, to be spread wider.
    pub const MOST_SPREADINGS: usize = 40;
    /// Most slots for one item along a hold, however short the item is.
    pub const MOST_SLOTS: usize = 2_000;
    /// Height that is added to a place for each unit of its distance from the side that is filled first.
    pub const SLANT: f64 = 1e-4;
    /// Number of item types from which on the loader remembers the pipes beside which it found no place.
    pub const MANY_ITEMS: usize = 12;
    /// The loader looks beside such a pipe again only for a radius below this share of the one that failed.
    pub const RETRY_SHARE: f64 = 0.8;
}

/// The trial sizes of an open container.
pub mod sizes {
    /// Range of the share of the gap to the bound that a run's container closes. The share is drawn log-uniformly.
    pub const SHRINKS: [f64; 2] = [1e-3, 0.5];
    /// Greatest ratio of the sides, where a run draws a new ratio.
    pub const MOST_ASPECT: f64 = 3.0;
    /// Greatest factor on the ratio of the sides, where a run starts from the best container's ratio.
    pub const MOST_RESHAPING: f64 = 1.1;
}

/// Bringing a load into balance.
pub mod balance {
    /// Length of a sideways shift, as a multiple of the shift that would just reach the balance shape.
    pub const OVERSHOOT: f64 = 1.02;
    /// Share of the pipes that is taken off after each failed attempt at balance.
    pub const REMOVED_SHARE: f64 = 0.08;
}

/// Tidying a finished load.
pub mod tidy {
    /// Share of the container's volume above which a load has no room to lie otherwise, and is not laid again.
    pub const MOST_FILL: f64 = 0.7;
    /// Number of the latest pipes, which lie on top, beside which places are sought.
    pub const MOST_LOOKED_AT: usize = 500;
}
