//! What can be told of a problem before any search: items that fit nowhere, fixed items that break a rule, and
//! settings that are probably mistakes.

use crate::{
    bounds::may_fit,
    engine::{Obstacle, Source},
    model::{
        Backend, Container, Formulation, InputError, Item, Material, Options, Problem, check::check_layout,
        go_together, precision::raised,
    },
};

/// Cells that are tested over all containers together, to tell which items fit nowhere.
const EFFORT: usize = 40_000;
const MOST_WARNINGS: usize = 20;

/// The items that no container can take.
#[derive(Debug, Default)]
pub struct Misfits {
    pub items: Vec<usize>,
    pub warnings: Vec<String>,
    /// Set when one of these items is required.
    pub obstacle: Option<Obstacle>,
}

/// The largest, heaviest and longest item that one container could take, and its material.
struct Capacity<'a> {
    radius: f64,
    weight: f64,
    length: f64,
    material: &'a Material,
}

/// Finds the items that are too large, too long, too heavy or of the wrong material for every container in stock.
pub fn find_misfits(problem: &Problem) -> Misfits {
    let order = problem.by_size();
    let stock = problem.containers.iter().filter(|container| container.count > 0);
    let searches = problem.containers.len() * (1 + order.len().ilog2() as usize);
    let capacities: Vec<Capacity> = stock
        .map(|container| {
            let roomy = Container { shape: problem.roomy_shape(container), ..container.clone() };
            let effort = EFFORT / (searches * container.test_effort()) + 1;
            let fits = |item: &Item| roomy.is_wide_enough(&roomy.shape, item) && may_fit(&roomy, item.radius, effort);
            let first = order.partition_point(|&item| !fits(&problem.items[item]));
            let length = raised(container.whole_length() + 2.0 * roomy.slack());
            let radius = order.get(first).map_or(0.0, |&item| problem.items[item].radius);
            let material = problem.material_of(container, &container.fixed);
            Capacity { radius, weight: container.weight_allowance(), length, material }
        })
        .collect();
    let mut misfits = Misfits::default();
    for (index, item) in problem.items.iter().enumerate().filter(|(_, item)| item.max_count > 0) {
        let suitable = capacities.iter().filter(|capacity| go_together(capacity.material, &item.material));
        let wide = suitable.clone().filter(|capacity| item.radius <= capacity.radius);
        let length = item.length.unwrap_or(0.0);
        let roomy = wide.clone().filter(|capacity| length <= capacity.length);
        let (fault, source) = match roomy.map(|capacity| capacity.weight).reduce(f64::max) {
            None if suitable.count() == 0 && !capacities.is_empty() => {
                let material = item.material.as_deref().unwrap_or_default();
                (format!("is of material {material:?}, which no container in stock has"), Source::Quantities)
            }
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

/// Warnings of what is valid, but seldom meant.
pub fn likely_mistakes(problem: &Problem, options: &Options) -> Vec<String> {
    let mut warnings = Vec::new();
    if options.backend != Backend::Exact && (options.formulation != Formulation::Clique || options.unaided) {
        warnings.push("options.formulation and options.unaided have an effect only with BACKEND_EXACT".into());
    }
    let has_weight_limit = problem.containers.iter().any(|container| container.max_weight.is_finite());
    if has_weight_limit && problem.items.iter().all(|item| item.weight == 0.0) {
        warnings.push("no item has a weight, so the weight limit (maxWeight, --max-weight) has no effect".into());
    }
    let stocked: Vec<_> = problem.containers.iter().filter_map(|container| container.material.as_ref()).collect();
    if stocked.iter().any(|material| *material != stocked[0])
        && let Some(blank) = problem.items.iter().find(|item| item.material.is_none())
    {
        warnings.push(format!(
            "item {:?} has no material (material, --material), so it may be cut from any of those in stock",
            blank.id
        ));
    }
    warnings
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
