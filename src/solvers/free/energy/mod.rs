//! The overlap energy of all the pieces in a space, in double precision: its descent, and dynamics on it.

mod descent;
mod dynamics;
mod enclosure;
mod field;
pub mod kernels;
mod overlap;
mod pressure;
mod walls;

pub use self::{
    descent::{Descent, Function, StopRule},
    enclosure::SpaceEnclosure,
    overlap::{OverlapEnergy, Relaxation},
    pressure::Pressure,
    walls::{Boundary, round_energy, wall_energy},
};
