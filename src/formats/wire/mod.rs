//! Converts between wire messages and domain types. All input is validated as it is imported, so later code can trust
//! it.

mod fields;
mod holes;
mod known_layouts;
mod loads;
mod options;
mod packing;
mod planning;
mod problem;
mod response;
mod rules;
mod shape;
mod size_precheck;
mod spheres;

pub use fields::{LONGEST_TEXT, known};
pub use loads::{import_mode, load_warnings};
pub use options::{DEFAULT_TIME_LIMIT, import_options};
pub use packing::{export_cutting, exported_size, import_packing, import_valid_packing};
pub use planning::export_costs;
pub use problem::{check_item, import_problem};
pub use response::export_progress;
pub use shape::export_shape;
pub use size_precheck::{decode_json, decode_protobuf};
