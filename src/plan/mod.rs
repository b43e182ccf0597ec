//! Plans a whole request: screens it, shares it among containers and materials, and runs the solver of one container
//! on each part.

#[cfg(test)]
mod bound_tests;
mod item_names;
mod materials;
mod orders;
mod ruin_recreate;
mod screening;
mod searched;
mod task;

pub use task::{Resources, Task};
