//! What a file is read for.

use serde::{Deserialize, Serialize};

/// The part of a problem that a file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Contents {
    /// The items to pack: an order sheet, or a drawing of parts.
    Items,
    /// The containers: a stock sheet, a drawing of outlines, or saved remnants.
    Stock,
}
