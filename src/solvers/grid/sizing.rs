//! Chooses the grid, and refuses a grid or a model that is too large before any of it is built.

use super::parameters::{
    choice::{COMFORTABLE_COEFFICIENTS, COMFORTABLE_FOR_EXACT, COMFORTABLE_FOR_LAGRANGIAN, MOST_CHOSEN_CANDIDATES},
    open::FIRST_GUESS,
};
use crate::{
    model::{Backend, Container, InputError, Lattice, Limits, Options, Problem},
    solvers::grid::{
        exact::estimated_coefficients,
        graph::{GridSize, SizeBudget, box_content, choose_lattice},
    },
};

/// The grid that the search is confined to, if any. Refuses a grid or an integer program that is past `limits`. The
/// size of an open container is estimated from `bound`, a lower bound on its objective.
pub fn settle_grid(
    problem: &Problem,
    bound: f64,
    options: &Options,
    limits: &Limits,
) -> Result<Option<Lattice>, InputError> {
    let mut containers: Vec<Container> = problem.containers.clone();
    if problem.objective.is_open() {
        containers[0].shape = problem.shape_with_objective(FIRST_GUESS * bound, 1.0);
    }
    let lattice = match options.grid {
        Some(lattice) => lattice,
        None if options.backend == Backend::Auto => return Ok(None),
        None => affordable_lattice(problem, &containers, options, limits),
    };
    for container in &containers {
        let size = GridSize { problem, container, lattice };
        let candidates = size.candidates();
        let limit = limits.grid_size;
        if candidates > limit as f64 {
            let cause = format!(
                "gives {candidates:.3e} positions (nodes times item types), past the grid size limit of {limit}: use a coarser step"
            );
            return Err(InputError::past_limit("options.grid.step", cause));
        }
        if options.backend == Backend::Exact {
            let coefficients = estimated_coefficients(size, options.formulation);
            let limit = limits.model_size;
            if coefficients > limit as f64 {
                let cause = format!(
                    "gives a model of about {coefficients:.1e} coefficients, past the model size limit of {limit}: \
                     use a coarser step, or BACKEND_LAGRANGIAN"
                );
                return Err(InputError::past_limit("options.grid.step", cause));
            }
        }
    }
    Ok(Some(lattice))
}

/// A warning if the step of the `chosen` grid is so wide that two copies of some item cannot touch.
pub fn coarseness_warning(problem: &Problem, chosen: Lattice) -> Option<String> {
    let is_narrower_than_step = |item: &usize| {
        problem.items[*item].max_count > 0 && problem.spacing(*item, *item) < chosen.step.x * (1.0 - 1e-9)
    };
    let id = &problem.items[problem.by_size().into_iter().find(is_narrower_than_step)?].id;
    Some(format!(
        "the finest grid that this backend can afford has a step wider than item {id:?}; BACKEND_AUTO needs no grid, and packs far more"
    ))
}

/// Chooses a grid that the requested backend can afford in the largest of `containers`.
fn affordable_lattice(problem: &Problem, containers: &[Container], options: &Options, limits: &Limits) -> Lattice {
    let area = |container: &&Container| box_content(&container.shape);
    let largest =
        containers.iter().max_by(|first, second| area(first).total_cmp(&area(second))).unwrap_or(&containers[0]);
    let is_exact = options.backend == Backend::Exact;
    let budget = SizeBudget {
        comfortable: if is_exact { COMFORTABLE_FOR_EXACT } else { COMFORTABLE_FOR_LAGRANGIAN },
        most: MOST_CHOSEN_CANDIDATES.min(limits.grid_size as f64),
    };
    let narrowest = (0..problem.items.len()).map(|item| problem.spacing(item, item)).fold(f64::INFINITY, f64::min);
    choose_lattice(problem, largest, budget, |size| {
        let is_coarse = size.lattice.step.x >= narrowest / 2.0;
        let most = if is_coarse { f64::INFINITY } else { COMFORTABLE_COEFFICIENTS };
        !is_exact || estimated_coefficients(size, options.formulation) <= most.min(limits.model_size as f64)
    })
}
