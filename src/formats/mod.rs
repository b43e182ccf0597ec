//! Converts between domain types and wire messages, order sheets, drawings and text.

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
pub mod wording;
