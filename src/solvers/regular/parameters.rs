//! The tuned figures of the solvers for regular patterns. Work is counted in steps of about a nanosecond. Costs in
//! steps and guards against rounding stand beside the code that they describe.

/// The branch and bound over the shifts of a lattice.
pub mod lattice {
    /// Cases that a greedy layout may expand: enough to dive to an exact fit.
    pub const GREEDY_CASES: usize = 150;
    /// Steps in one turn.
    pub const STEPS_PER_TURN: u64 = 2_000_000;
    /// Limit on the memory of the open cases, in stored nodes and counts. Past it, a new case is closed with its bound.
    pub const MOST_STORED: usize = 4_000_000;
    /// With zones every shift has another value, so even a box that cannot hold more items is split down to this share
    /// of the pitch.
    pub const FINEST_WITH_ZONES: f64 = 1.0 / 64.0;
    /// Node count above which listing stops as soon as there is a place for every piece.
    pub const MANY_NODES: usize = 2_000_000;
    /// Under a limit on weight or fill, the most combinations of counts that are enumerated. More are chosen among
    /// greedily.
    pub const MOST_ENUMERATED: usize = 256;
}

/// The search for concentric layers.
pub mod concentric {
    /// Beam width of the first trial. It doubles with each trial.
    pub const NARROWEST_BEAM: usize = 2;
    /// Greatest beam width.
    pub const WIDEST_BEAM: usize = 64;
    /// Most passes that add optional items. A pass ends at an item of which not all fit, and the next starts after that
    /// item.
    pub const MOST_PASSES: usize = 4;
    /// Trials before the search ends, for each pair of an order of the layers and an order of adding.
    pub const TRIALS_PER_ORDER: usize = 8;
    /// Most discs beyond those that fit for which the innermost layer is widened, where there is no core.
    pub const MOST_IN_THE_MIDDLE: usize = 7;
    /// Most discs beyond those that fit for which any other layer is widened.
    pub const MOST_EXTRA: usize = 3;
}
