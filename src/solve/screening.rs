//! What can be told of a problem before any search: items that fit nowhere, fixed items that break a rule, and rules
//! that the backend cannot keep.

use crate::{
    bounds::may_fit,
    model::{Backend, Container, InputError, Mode, Options, Problem, check::check_layout, precision::raised},
    search::{Obstacle, Source},
};

/// The parts of a container that are tried in all, to tell which items fit nowhere.
const EFFORT: usize = 40_000;
const MOST_WARNINGS: usize = 20;

/// The items that no container can take.
#[derive(Debug, Default)]
pub struct Misfits {
    pub items: Vec<usize>,
    pub warnings: Vec<String>,
    /// Set when one of them is required.
    pub obstacle: Option<Obstacle>,
}

pub fn find_misfits(problem: &Problem) -> Misfits {
    let order = problem.by_size();
    let stock = problem.containers.iter().filter(|container| container.count > 0);
    let searches = problem.containers.len() * (1 + order.len().ilog2() as usize);
    // For each container, the radius up to which items may fit, the weight and the length.
    let capacities: Vec<(f64, f64, f64)> = stock
        .map(|container| {
            let roomy = Container { shape: problem.roomy_shape(container), ..container.clone() };
            let effort = EFFORT / (searches * container.test_effort()) + 1;
            let first = order.partition_point(|&item| !may_fit(&roomy, problem.items[item].radius, effort));
            let length = raised(container.whole_length() + 2.0 * roomy.slack());
            (order.get(first).map_or(0.0, |&item| problem.items[item].radius), container.weight_allowance(), length)
        })
        .collect();
    let mut misfits = Misfits::default();
    for (index, item) in problem.items.iter().enumerate().filter(|(_, item)| item.max_count > 0) {
        let (wide, length) =
            (capacities.iter().filter(|(radius, ..)| item.radius <= *radius), item.length.unwrap_or(0.0));
        let roomy = wide.clone().filter(|&&(.., room)| length <= room);
        let (fault, source) = match roomy.map(|&(_, weight, _)| weight).reduce(f64::max) {
            None if wide.count() > 0 => {
                (format!("(length {length}) is too long for any container that it fits across"), Source::LargestItems)
            }
            None => (
                format!("(diameter {}) is too large for any container in stock", 2.0 * item.radius),
                Source::LargestItems,
            ),
            Some(allowance) if item.weight > allowance => {
                (format!("(weight {}) is too heavy for any container that it fits in", item.weight), Source::Weight)
            }
            Some(_) => continue,
        };
        misfits.items.push(index);
        if item.min_count > 0 {
            misfits
                .obstacle
                .get_or_insert(Obstacle { reason: format!("the required item {:?} {fault}", item.id), source });
        } else if misfits.warnings.len() < MOST_WARNINGS {
            misfits.warnings.push(format!("item {:?} {fault}, and is left out", item.id));
        }
    }
    if misfits.warnings.len() == MOST_WARNINGS && misfits.items.len() > MOST_WARNINGS {
        misfits.warnings.push(format!("{} items in all fit no container", misfits.items.len()));
    }
    misfits
}

/// Refuses fixed items that break a rule on their own, since no packing could keep them.
pub fn check_fixed(problem: &Problem, options: &Options) -> Result<(), InputError> {
    for index in (0..problem.containers.len()).filter(|&index| !problem.containers[index].fixed.is_empty()) {
        if let Err(violations) = check_layout(problem, options.grid.as_ref(), &problem.fixed_layout(index)) {
            let place = violations[0].field.strip_prefix(".placements").unwrap_or_default();
            return Err(InputError::new(
                format_args!("problem.containers[{index}].fixed{place}"),
                &violations[0].description,
            ));
        }
    }
    Ok(())
}

/// Refuses a grid for a problem with rules that a grid's searches and bounds know nothing of.
pub fn check_backend(problem: &Problem, options: &Options) -> Result<(), InputError> {
    let balanced = problem.containers.iter().position(|container| container.balance.is_some());
    let rule = match (problem.mode, balanced) {
        (Mode::Lying, _) => "MODE_LYING".to_owned(),
        (Mode::Standing, _) => "MODE_STANDING".to_owned(),
        (Mode::Flat, Some(index)) => format!("problem.containers[{index}].balance"),
        (Mode::Flat, None) => return Ok(()),
    };
    let refusal = |backend: &str| {
        InputError::new("options.backend", format!("{backend} does not support {rule}: use BACKEND_AUTO"))
    };
    match (options.backend, options.grid) {
        (Backend::Lagrangian, _) => Err(refusal("BACKEND_LAGRANGIAN")),
        (Backend::Exact, _) => Err(refusal("BACKEND_EXACT")),
        (Backend::Auto, Some(_)) => {
            Err(InputError::new("options.grid", format!("a grid does not support {rule}: leave it out")))
        }
        (Backend::Auto, None) => Ok(()),
    }
}
