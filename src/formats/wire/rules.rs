//! Imports the fields of the rules on material, fill and pattern, and refuses them where they mean nothing.

use super::fields::{amount, label};
use crate::{
    formats::v1,
    model::{InputError, Material, Mode, Problem, RegularPattern, Shape},
};

/// The least fill limit of an open container. A smaller one would make the container absurdly large.
const LEAST_FILL: f64 = 1e-6;

pub fn import_pattern(pattern: v1::Pattern) -> Option<RegularPattern> {
    match pattern {
        v1::Pattern::Unspecified | v1::Pattern::Free => None,
        v1::Pattern::Triangular => Some(RegularPattern::Triangular),
        v1::Pattern::Square => Some(RegularPattern::Square),
        v1::Pattern::Concentric => Some(RegularPattern::Concentric),
    }
}

/// The material of the item or container in `field`. A name of only spaces counts as no material.
pub fn import_material(field: &str, name: &str) -> Result<Material, InputError> {
    Ok((!label(format_args!("{field}.material"), name)?.trim().is_empty()).then(|| name.into()))
}

/// The fill limit of the container in `field`, as a share of its area. Infinite if there is none.
pub fn import_max_fill(field: &str, max_fill: Option<f64>, mode: Mode) -> Result<f64, InputError> {
    let field = format!("{field}.maxFill");
    match max_fill.map(|share| amount(&field, share)).transpose()? {
        None => Ok(f64::INFINITY),
        Some(share) if share > 1.0 => Err(InputError::new(field, format!("{share} is above 1: write 40% as 0.4"))),
        Some(_) if mode != Mode::Flat => Err(InputError::new(field, "needs MODE_FLAT")),
        Some(share) => Ok(share),
    }
}

/// Refuses materials and fill limits that an open container cannot keep, and a pattern in a mode or a container that it
/// does not support.
pub fn check_rules(problem: &Problem) -> Result<(), InputError> {
    if problem.objective.is_open() {
        check_open_container(problem)?;
    }
    let Some(pattern) = problem.pattern else { return Ok(()) };
    let name = pattern.name();
    if problem.mode != Mode::Flat {
        return Err(InputError::new("problem.pattern", format!("{name} needs MODE_FLAT")));
    }
    for (index, container) in problem.containers.iter().enumerate() {
        let middle = container.shape.bounds().centre();
        let is_core =
            |shape: &Shape| matches!(*shape, Shape::Circle { centre, .. } if centre.distance(middle) <= shape.slack());
        let (part, cause) = match pattern {
            RegularPattern::Triangular | RegularPattern::Square => continue,
            _ if !matches!(container.shape, Shape::Circle { .. }) => ("shape", "needs a circle"),
            _ if !container.keep_outs.shapes().iter().all(is_core) => {
                ("keepOuts", "supports only circles at the container's centre")
            }
            _ if !container.zone_factors.is_empty() => ("zones", "does not support zones"),
            _ if !container.fixed.is_empty() => ("fixed", "does not support fixed items"),
            RegularPattern::Concentric => continue,
        };
        return Err(InputError::new(format_args!("problem.containers[{index}].{part}"), format!("{name} {cause}")));
    }
    Ok(())
}

fn check_open_container(problem: &Problem) -> Result<(), InputError> {
    let container = &problem.containers[0];
    if container.max_fill < LEAST_FILL {
        return Err(InputError::new("problem.containers[0].maxFill", "is so low that no container would do"));
    }
    let required = problem.items.iter().enumerate().filter(|(_, item)| item.min_count > 0);
    let mut named = required.filter_map(|(index, item)| Some((index, item.material.as_ref()?)));
    let Some((_, first)) = named.next() else { return Ok(()) };
    let Some((index, other)) = named.find(|(_, other)| *other != first) else { return Ok(()) };
    let cause = format!(
        "{other:?} is a second material beside {first:?}, and this objective sizes one container: solve each by itself, \
         or use OBJECTIVE_MIN_COST"
    );
    Err(InputError::new(format_args!("problem.items[{index}].material"), cause))
}
