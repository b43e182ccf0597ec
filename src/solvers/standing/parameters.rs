//! The tuned figures of the solver for standing loads. Work is counted in steps of about a nanosecond. Costs in steps
//! and guards against rounding stand beside the code that they describe.

/// The rounds of the search, each of which packs one floor plan.
pub mod rounds {
    /// Steps of the first round.
    pub const FIRST_EFFORT: f64 = 4e6;
    /// Factor by which each round is longer than the one before.
    pub const EFFORT_GROWTH: f64 = 1.3;
    /// Most random floor plans that are drawn for a round, which packs the most promising.
    pub const MOST_RIVALS: usize = 24;
    /// Work for drawing those floor plans, as a share of the round's work.
    pub const CHOOSING_SHARE: f64 = 0.1;
    /// Share of a floor that columns are assumed to cover, to compare floor plans without packing them.
    pub const USUAL_DENSITY: f64 = 0.8;
}

/// Putting items on top of each other.
pub mod stacking {
    /// Greatest random factor on an item's gain.
    pub const MOST_NOISE: f64 = 1.6;
    /// Effort of the search for one column: the number of items that it looks at, for each item type.
    pub const LOOKS_PER_ITEM: usize = 4;
    /// Least effort of that search, however few item types there are.
    pub const LEAST_LOOKS: usize = 400;
    /// Number of counts of an item that the search tries below the most that fit.
    pub const SMALLER_COUNTS: usize = 3;
    /// Most passes that top up the columns on a packed floor. A level pass adds one tier.
    pub const MOST_PASSES: usize = 12;
}
