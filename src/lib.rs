//! Packs circles, nested rings and balls into containers, with proven bounds.
//!
//! The library speaks the service's own messages, in [`v1`], and needs no async runtime. With
//! `default-features = false` it lacks only `Solver::read`, and builds without the service and the command line.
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

// The lower modules also hold what only the binary calls. The full build still reports what nothing calls.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

// Each module imports only from those below it.
#[cfg(feature = "cli")]
mod cli;

#[cfg(feature = "cli")]
mod service;

mod api;

mod formats;

mod plan;

mod solvers;

mod bounds;

mod milp;

mod engine;

mod model;

pub use api::{Job, Solver, Stopper};
pub use formats::{json::from_json, v1};
pub use model::{InputError, Limits};

/// What this package's own binary, benchmarks and fuzz targets need. It is no part of the API, and may change in any release.
#[doc(hidden)]
pub mod internal {
    #[cfg(feature = "cli")]
    pub use crate::cli::run;
    #[cfg(feature = "sheets")]
    pub use crate::formats::import::{
        Contents, read_file,
        sheet::{SheetOptions, read_order},
    };
    pub use crate::{
        formats::{
            measure::Measure,
            wire::{decode_json, decode_protobuf},
        },
        solvers::{free::energy::kernels as overlap_kernels, grid::lagrangian::kernels as grid_kernels},
    };
}
