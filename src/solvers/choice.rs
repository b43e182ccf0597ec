//! Chooses the solver for a problem, and refuses the rules that this solver cannot keep.

use super::{
    free::Free,
    grid::OnGrid,
    lying::Lying,
    regular::{Concentric, OnLattice},
    setup::Solver,
    standing::Standing,
};
use crate::model::{
    Backend, InputError, Lattice, Mode, Options, Problem, RegularPattern,
    rules::{self, SolverKind},
};

/// The solver for `problem`, on `grid` if there is one. [`check_rules`] must have passed.
pub fn choose(problem: &Problem, grid: Option<Lattice>) -> Box<dyn Solver> {
    match grid {
        Some(lattice) => Box::new(OnGrid { lattice, leaves_offcut: problem.mode == Mode::Flat }),
        None => off_grid(problem).solver,
    }
}

/// Refuses, by its name, the first rule of `problem` that its solver does not support.
pub fn check_rules(problem: &Problem, options: &Options) -> Result<(), InputError> {
    let Choice { kind, name, .. } = off_grid(problem);
    if let Some(usage) = rules::first_unsupported(problem, kind) {
        return Err(InputError::new(usage.field, format!("{name} does not support {}", usage.name)));
    }
    let (field, name, advice) = match (options.backend, options.grid) {
        (Backend::Auto, None) => return Ok(()),
        (Backend::Auto, Some(_)) => ("options.grid", "a grid", "leave it out"),
        (Backend::Lagrangian, _) => ("options.backend", "BACKEND_LAGRANGIAN", "use BACKEND_AUTO"),
        (Backend::Exact, _) => ("options.backend", "BACKEND_EXACT", "use BACKEND_AUTO"),
    };
    let Some(usage) = rules::first_unsupported(problem, SolverKind::Grid) else { return Ok(()) };
    // This error is about the options, so its text must say where the rule is set. The value of an enum does that alone.
    let rule = if usage.field.ends_with(usage.name) { usage.field.as_str() } else { usage.name };
    Err(InputError::new(field, format!("{name} does not support {rule}: {advice}")))
}

/// A solver, with its kind and the value in the request that selects it.
struct Choice {
    solver: Box<dyn Solver>,
    kind: SolverKind,
    name: &'static str,
}

fn off_grid(problem: &Problem) -> Choice {
    let (solver, kind): (Box<dyn Solver>, _) = match (problem.pattern, problem.mode) {
        (Some(RegularPattern::Concentric), _) => (Box::new(Concentric), SolverKind::Concentric),
        (Some(RegularPattern::Triangular | RegularPattern::Square), _) => (Box::new(OnLattice), SolverKind::Lattice),
        (None, Mode::Flat) => (Box::new(Free::FLAT), SolverKind::Flat),
        (None, Mode::Spheres) => (Box::new(Free::SOLID), SolverKind::Solid),
        (None, Mode::Lying) => (Box::new(Lying), SolverKind::Lying),
        (None, Mode::Standing) => (Box::new(Standing), SolverKind::Standing),
    };
    Choice { solver, kind, name: problem.pattern.map_or(problem.mode.name(), RegularPattern::name) }
}
