//! The one step between wire messages and domain types. Importing validates; nothing past it does.

mod fields;
mod options;
mod packing;
mod problem;
mod response;
mod shape;

pub use fields::known;
pub use options::import_options;
pub use packing::{import_packing, import_valid_packing};
pub use problem::import_problem;
pub use response::export_progress;
