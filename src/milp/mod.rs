//! Runs HiGHS on an integer or linear program, in a child process that can be killed or else in this one.

mod frames;
mod highs;
mod process;
mod program;
mod rows;
mod worker;

pub use process::{Highs, WORKER_COMMAND, ran_out_of_memory};
pub use program::{Column, Event, Failure, Finish, Program, Verdict};
pub use rows::{Row, SparseRows};
pub use worker::{limit_memory, serve_parent};
