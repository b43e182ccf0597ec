//! The validated problem, shapes, packings, and the one plain feasibility check.

pub mod check;
mod container;
mod cutting;
mod dimensions;
mod error;
mod figures;
#[cfg(test)]
mod fixtures;
mod geometry;
mod index;
mod item;
mod item_types;
mod lattice;
mod lengths;
mod limits;
mod material;
mod neighbours;
mod objective;
mod open;
mod options;
mod packing;
mod pattern;
pub mod precision;
mod problem;
mod shape;
mod solid;
pub mod support;

pub use container::Container;
pub use error::InputError;
pub(crate) use error::Kind as ErrorKind;
pub use figures::Gravity;
pub use geometry::{Bounds, Point, Segment};
pub use index::BoxIndex;
pub use item::Item;
pub use item_types::ItemTypes;
pub use lattice::{Lattice, Layers};
pub use lengths::Interval;
pub use limits::Limits;
pub use material::{Material, go_together};
pub use objective::Objective;
pub use options::{Backend, Formulation, Options, StopRules};
pub use packing::{Layout, Packing, Placement};
pub use pattern::{RegularPattern, Rows};
pub use problem::{Mode, Problem, UNLIMITED};
pub use shape::{Polygon, Shape, ShapeSet};
pub use solid::{Form, Solid, ball_volume};
