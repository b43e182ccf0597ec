//! The validated problem, shapes, packings, and the one plain feasibility check.

pub mod check;
mod cutting;
mod error;
mod figures;
mod geometry;
mod index;
mod item_types;
mod lattice;
mod lengths;
mod limits;
mod material;
mod neighbours;
mod open;
mod options;
mod packing;
mod pattern;
pub mod precision;
mod problem;
mod shape;
pub mod support;

pub use error::InputError;
pub(crate) use error::Kind as ErrorKind;
pub use figures::Gravity;
pub use geometry::{Bounds, Point, Segment};
pub use index::BoxIndex;
pub use item_types::ItemTypes;
pub use lattice::Lattice;
pub use lengths::Interval;
pub use limits::Limits;
pub use material::{Material, go_together};
pub use options::{Backend, Formulation, Options, StopRules};
pub use packing::{Layout, Packing, Placement};
pub use pattern::{RegularPattern, Rows};
pub use problem::{Container, Item, Mode, Objective, Problem, UNLIMITED};
pub use shape::{Polygon, Shape, ShapeSet};
