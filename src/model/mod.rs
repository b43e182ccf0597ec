//! The validated problem, shapes, packings, and the one plain feasibility check.

pub mod check;
mod error;
mod geometry;
mod index;
mod lattice;
mod limits;
mod open;
mod options;
mod packing;
mod problem;
mod shape;

pub use error::InputError;
pub(crate) use error::Kind as ErrorKind;
pub use geometry::{Bounds, Point, Segment, common_divisor};
pub use index::BoxIndex;
pub use lattice::Lattice;
pub use limits::Limits;
pub use options::{Backend, Formulation, Options, StopRules};
pub use packing::{Layout, Packing, Placement};
pub use problem::{Container, Item, Objective, Problem, UNLIMITED};
pub use shape::{Polygon, Shape, ShapeSet};

/// A rule holds when it is met to within this share of the container's longer side.
pub const TOLERANCE: f64 = 1e-9;
