//! The validated problem, shapes, packings, and the one plain feasibility check.

pub mod check;
mod container;
mod cutting;
mod error;
mod figures;
mod fixed;
#[cfg(test)]
mod fixtures;
mod geometry;
mod index;
mod item;
mod item_types;
mod lattice;
mod lengths;
mod limits;
mod mode;
mod neighbours;
mod objective;
mod open;
mod options;
mod packing;
mod placement;
pub mod precision;
mod problem;
pub mod rules;
mod shape;
mod solid;

pub use container::Container;
pub use cutting::CutList;
pub use error::InputError;
pub(crate) use error::Kind as ErrorKind;
pub use geometry::{Bounds, Point, Segment};
pub use index::BoxIndex;
pub use item::{Item, Material};
pub use item_types::ItemTypes;
pub use lattice::{Lattice, Layers};
pub use lengths::Interval;
pub use limits::Limits;
pub use objective::Objective;
pub use options::{Backend, Formulation, Options, StopRules};
pub use packing::{Layout, Packing};
pub use placement::Placement;
pub use problem::{Mode, Problem, RegularPattern, UNLIMITED};
pub use rules::{balance::Gravity, material::go_together, pattern::Rows};
pub use shape::{Polygon, Shape, ShapeSet};
pub use solid::{Form, Solid, ball_volume};
