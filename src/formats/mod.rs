//! Wire messages, order sheets and drawings, to and from domain types.

pub mod descriptors;
pub mod export;
#[cfg(feature = "sheets")]
pub mod import;
pub mod json;
pub mod measure;
pub mod presets;
pub mod quantity;
pub mod text;
pub mod units;
pub mod v1;
pub mod wire;
