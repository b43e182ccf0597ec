//! Wire messages, order sheets and drawings, to and from domain types.

pub mod descriptors;
pub mod drawing;
pub mod json;
pub mod measure;
pub mod presets;
pub mod quantity;
#[cfg(feature = "sheets")]
pub mod reading;
#[cfg(feature = "sheets")]
pub mod sheet;
pub mod text;
pub mod units;
pub mod v1;
pub mod wire;
