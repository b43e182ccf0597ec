//! The solvers of one container. Each implements [`Solver`](setup::Solver), and [`choose`] alone picks among them.

mod choice;
pub mod free;
pub mod grid;
mod lying;
mod part;
pub mod placing;
mod regular;
mod setup;
mod standing;

pub use self::{
    choice::{check_rules, choose},
    part::{Found, anneal_part, solve_part},
    setup::{Origin, Run, Setup},
};
