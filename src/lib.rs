//! Packs circles and nested rings into containers, with proven bounds.
//!
//! The library speaks the service's own messages, in [`v1`], and needs no async runtime.
//!
//! ```
//! let request = roundel::from_json(br#"{"problem": {
//!     "objective": "OBJECTIVE_MAX_COUNT",
//!     "containers": [{"id": "tray", "shape": {"rectangle": {"width": 810, "height": 810}}}],
//!     "items": [{"id": "pan", "diameter": 400}]
//! }}"#)?;
//! let job = roundel::Solver::new().prepare(&request)?;
//! let last = job.run(|update| println!("{:?} of at most {:?}", update.objective, update.bound));
//!
//! assert_eq!(last.objective, Some(4.0));
//! assert_eq!(last.outcome.unwrap().status(), roundel::v1::Status::Optimal);
//! # Ok::<(), roundel::InputError>(())
//! ```

// Each module imports only from those below it.
mod cli;

mod service;

mod api;

mod formats;

mod solve;

mod bounds;
mod exact;
mod lagrangian;
mod refine;

mod grid;
mod milp;

mod search;

mod model;

pub use api::{Job, Solver, Stopper};
pub use formats::{json::from_json, v1};
pub use model::{InputError, Limits};

/// What this package's own binary, benchmarks and fuzz targets need. It is no part of the API, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::{
        cli::run,
        formats::{
            measure::Measure,
            sheet::{SheetOptions, read_order},
            wire::{decode_json, decode_protobuf},
        },
        lagrangian::kernels as grid_kernels,
        refine::energy::kernels as overlap_kernels,
    };
}
