//! The validated problem, shapes, packings, and the one plain feasibility check.

pub mod check;
mod error;
mod geometry;
mod index;
mod item_types;
mod lattice;
mod limits;
mod open;
mod options;
mod packing;
pub mod precision;
mod problem;
mod shape;

pub use error::InputError;
pub(crate) use error::Kind as ErrorKind;
pub use geometry::{Bounds, Point, Segment};
pub use index::BoxIndex;
pub use item_types::ItemTypes;
pub use lattice::Lattice;
pub use limits::Limits;
pub use options::{Backend, Formulation, Options, StopRules};
pub use packing::{Layout, Packing, Placement};
pub use problem::{Container, Item, Objective, Problem, UNLIMITED};
pub use shape::{Polygon, Shape, ShapeSet};
