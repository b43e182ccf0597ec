//! Standing loads. Items are stacked into columns, and each kind of column is one item of a flat problem: the floor plan.

mod columns;
mod floor_plan;
mod parameters;
mod solver;
mod stacker;
mod stacks;

pub use solver::Standing;
