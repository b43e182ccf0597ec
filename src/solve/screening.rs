//! What can be told of a problem before any search: items that fit nowhere, and fixed items that break a rule.

use crate::{
    bounds::may_fit,
    model::{Container, InputError, Layout, Options, Problem, check::check_layout},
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
    // For each container, the radius up to which items may fit, and the weight.
    let capacities: Vec<(f64, f64)> = stock
        .map(|container| {
            let roomy = Container { shape: problem.roomy_shape(container), ..container.clone() };
            let effort = EFFORT / (searches * container.test_effort()) + 1;
            let first = order.partition_point(|&item| !may_fit(&roomy, problem.items[item].radius, effort));
            (order.get(first).map_or(0.0, |&item| problem.items[item].radius), container.weight_allowance())
        })
        .collect();
    let mut misfits = Misfits::default();
    for (index, item) in problem.items.iter().enumerate().filter(|(_, item)| item.max_count > 0) {
        let roomy = capacities.iter().filter(|(radius, _)| item.radius <= *radius);
        let (fault, source) = match roomy.map(|&(_, weight)| weight).reduce(f64::max) {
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
    for (index, container) in problem.containers.iter().enumerate().filter(|(_, container)| !container.fixed.is_empty())
    {
        let layout = Layout {
            container: index,
            repeat: 1,
            shape: problem.roomy_shape(container),
            placements: container.fixed.clone(),
        };
        if let Err(violations) = check_layout(problem, options.grid.as_ref(), &layout) {
            let place = violations[0].field.strip_prefix(".placements").unwrap_or_default();
            return Err(InputError::new(
                format_args!("problem.containers[{index}].fixed{place}"),
                &violations[0].description,
            ));
        }
    }
    Ok(())
}
