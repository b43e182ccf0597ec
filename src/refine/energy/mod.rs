//! Pushes overlapping discs apart by minimising the sum of their squared overlaps.

mod descent;
pub mod kernels;
mod springs;
mod walls;

pub(super) use descent::Patience;
pub(super) use springs::{Pressure, Springs};
