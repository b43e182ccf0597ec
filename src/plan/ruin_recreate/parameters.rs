//! The tuned figures of ruin and recreate. Work is counted in steps of about a nanosecond.

/// The largest problem on which the search runs.
pub mod scope {
    /// Most pieces in the best packing. The search may place one more, and so beat a packing of this many.
    pub const MOST_PIECES: usize = 24;
    /// Most types of item, and most types of container.
    pub const MOST_TYPES: usize = 24;
    /// Most corners in the polygons of one container.
    pub const MOST_CORNERS: usize = 100;
}

/// How the search shares the work with the others.
pub mod schedule {
    /// Steps that the other searches get first. They settle most small problems in that time, with tidier layouts.
    pub const HEAD_START: f64 = 1e7;
    /// Steps without a gain of its own after which the search ends, once there is a packing.
    pub const MOST_IDLE_STEPS: u64 = 1_000_000_000;
    pub const STEPS_PER_TURN: u64 = 1_000_000;
    /// Share of the work, beside each other search's 1.
    pub const SHARE: f64 = 0.5;
    /// Share of the work on a plain problem, where the free search can reach every packing.
    pub const PLAIN_SHARE: f64 = 0.05;
}

/// One run of iterations from one start.
pub mod runs {
    use std::ops::Range;

    /// Range from which a run draws the number of iterations without a gain that ends it.
    pub const PATIENCE: Range<usize> = 2..40;
    /// Chance that a run for the most value starts from the best packing, and not from empty containers.
    pub const FROM_BEST: f64 = 0.3;
    /// Chance that a worse plan is accepted. Plans are ranked and have no energy, so Metropolis's rule does not apply.
    pub const UPHILL: f64 = 0.05;
}

/// The open container of a run.
pub mod sizes {
    use std::ops::Range;

    /// Range of the factor on the best packing's objective. A larger container shrinks once it holds the order.
    pub const FACTORS: Range<f64> = 0.85..1.25;
    /// Greatest ratio of width to height, where both sides are open.
    pub const WIDEST: f64 = 8.0;
    /// Greatest factor by which a run changes the best packing's ratio of width to height.
    pub const MOST_RESHAPING: f64 = 1.3;
    /// Greatest factor by which a light counterweight enlarges the container.
    pub const MOST_LEVERAGE: f64 = 1e3;
    /// Share by which a side shrinks at first. It is halved after each failure.
    pub const FIRST_SHRINK: f64 = 0.16;
    /// Share below which shrinking ends.
    pub const LAST_SHRINK: f64 = 1e-3;
}

/// One ruin and its recreation.
pub mod moves {
    /// Chance that a ruin gives up a whole container.
    pub const CLOSING: f64 = 0.2;
    /// Chance that a recreation begins by opening one more container.
    pub const OPENING: f64 = 0.25;
    /// Chance of one more optional item among the required ones, which it may bear, hold or balance.
    pub const ONE_MORE_EXTRA: f64 = 0.35;
    /// Chance that a recreation leaves out an optional type of item.
    pub const PASSED_OVER: f64 = 0.15;
    /// Greatest random factor on an item's radius, when the items are sorted by size.
    pub const MOST_NOISE: f64 = 8.0;
}

/// The insertion of one item.
pub mod insertion {
    /// Starts that are drawn along a container's length or on a lattice.
    pub const STARTS: usize = 4;
    /// Places that are checked at each start.
    pub const CHECKS_PER_START: usize = 4;
    /// Chance that an item which needs room made for it starts in another's bore, or around another.
    pub const NESTED_STARTS: f64 = 0.5;
    /// Greatest sideways slope of a preference for low places.
    pub const MOST_SLANT: f64 = 0.1;
    /// Odd power to which the random slope is raised. Most slopes then only break ties, and a zigzag between two close
    /// walls is still the lowest.
    pub const SLANT_POWER: i32 = 7;
}
