//! The exact backend: the grid as an integer program, solved by HiGHS.

mod columns;
mod cover;
mod formulation;
mod objective;
mod search;

pub use formulation::estimated_coefficients;
pub use search::Exact;
