//! Imports a problem.

use std::{collections::HashMap, f64::consts::PI};

use super::{
    fields::{amount, at_most, distance, known, label, required, size},
    holes::import_holes,
    loads::{check_lengths, import_length, import_mode},
    packing::{Ids, import_placements},
    planning::{check_objective, import_planning, import_shortfall},
    rules::{check_rules, import_material, import_max_fill, import_pattern},
    shape::{import_outline, import_shape, polygon_points},
    spheres::{check_ball, import_solid},
};
use crate::{
    formats::v1,
    model::{
        Container, InputError, Item, ItemTypes, Limits, Mode, Objective, Planning, Problem, ShapeSet, UNLIMITED,
        ball_volume,
        precision::{GREATEST_OFFSET_RATIO, GREATEST_SIZE_RATIO},
    },
};

/// Validates `problem` and fills in its defaults.
pub fn import_problem(problem: Option<&v1::Problem>, limits: &Limits) -> Result<Problem, InputError> {
    let problem = required("problem", problem)?;
    check_limits(problem, limits)?;
    let asked: v1::Objective = known("problem.objective", problem.objective)?;
    let mode = import_mode(known("problem.mode", problem.mode)?);
    check_objective(problem, objective(asked))?;
    let item_ids = unique_ids("problem.items", problem.items.iter().map(|item| item.id.as_str()))?;
    unique_ids("problem.containers", problem.containers.iter().map(|container| container.id.as_str()))?;

    let items = problem.items.iter().enumerate();
    let items = items.map(|(index, item)| import_item(&format!("problem.items[{index}]"), item, asked, mode));
    let containers = problem.containers.iter().enumerate().map(|(index, container)| {
        import_container(&format!("problem.containers[{index}]"), container, asked, mode, &item_ids)
    });
    let gap = distance("problem.gap", problem.gap)?;
    let mut imported = Problem {
        objective: objective(asked),
        mode,
        pattern: import_pattern(known("problem.pattern", problem.pattern)?),
        items: items.collect::<Result<_, _>>()?,
        containers: containers.collect::<Result<_, _>>()?,
        gap,
        bore_gap: distance("problem.boreGap", problem.bore_gap.unwrap_or(gap))?,
        max_depth: problem.max_nesting_depth.map_or(UNLIMITED, |depth| depth as usize),
        planning: Planning::default(),
        unit: label("problem.unit", &problem.unit)?.to_owned(),
        weight_unit: label("problem.weightUnit", &problem.weight_unit)?.to_owned(),
    };
    at_most("problem.items", ItemTypes::of(&imported).count(), limits.item_types, "item types")?;
    check_order(&imported)?;
    check_lengths(&imported)?;
    check_rules(&imported)?;
    check_proportions(&imported)?;
    import_planning(problem, &mut imported, limits)?;
    if imported.values_layouts() || imported.has_split_cost() {
        let why = "layoutCost and knownLayouts make each item a type, and splitCost tells the groups apart";
        at_most("problem.items", ItemTypes::of(&imported).count(), limits.item_types, "item types")
            .map_err(|error| InputError::past_limit(error.field(), format!("{}: {why}", error.cause())))?;
    }
    Ok(imported)
}

fn objective(asked: v1::Objective) -> Objective {
    match asked {
        v1::Objective::Unspecified | v1::Objective::MaxValue | v1::Objective::MaxCount => Objective::MaxValue,
        v1::Objective::MinCost => Objective::MinCost,
        v1::Objective::MinLength => Objective::MinLength,
        v1::Objective::MinSize => Objective::MinSize,
        v1::Objective::MinPerimeter => Objective::MinPerimeter,
        v1::Objective::MinArea => Objective::MinArea,
    }
}

impl v1::Problem {
    /// Whether the problem's objective is one of the MAX ones.
    pub(crate) fn maximizes(&self) -> bool {
        objective(self.objective()).maximizes()
    }
}

/// Refuses a problem whose lists are past the `limits`, before anything is built from them.
fn check_limits(problem: &v1::Problem, limits: &Limits) -> Result<(), InputError> {
    at_most("problem.items", problem.items.len(), limits.listed_items(), "listed items")?;
    at_most("problem.items", problem.items.iter().map(|item| item.holes.len()).sum(), limits.placements, "holes")?;
    let field = "problem.containers";
    at_most(field, problem.containers.len(), limits.container_types, "container types")?;
    let total = |count: fn(&v1::Container) -> usize| problem.containers.iter().map(count).sum();
    at_most(field, total(|container| container.keep_outs.len()), limits.keep_outs, "keep-outs")?;
    at_most(field, total(|container| container.zones.len()), limits.keep_outs, "zones")?;
    at_most(field, total(|container| container.fixed.len()), limits.placements, "placements")?;
    let points = total(|container| {
        let zones = container.zones.iter().map(|zone| zone.shape.as_ref());
        container
            .keep_outs
            .iter()
            .map(Some)
            .chain(zones)
            .chain([container.shape.as_ref(), container.balance.as_ref()])
            .map(polygon_points)
            .sum()
    });
    at_most(field, points, limits.polygon_points, "polygon points")
}

/// Indexes the `ids` of `list`. Refuses an empty list, and an id that is empty or repeated.
fn unique_ids<'a>(list: &str, ids: impl Iterator<Item = &'a str>) -> Result<Ids<'a>, InputError> {
    let mut seen = HashMap::new();
    for (index, id) in ids.enumerate() {
        let field = format!("{list}[{index}].id");
        if label(&field, id)?.is_empty() {
            return Err(InputError::new(field, "is required"));
        }
        if let Some(earlier) = seen.insert(id, index) {
            return Err(InputError::new(field, format!("{id:?} repeats the id of {list}[{earlier}]")));
        }
    }
    if seen.is_empty() {
        return Err(InputError::new(list, "needs at least one entry"));
    }
    Ok(seen)
}

/// Validates one item on its own. An error names the field within the item.
pub fn check_item(item: &v1::Item) -> Result<(), InputError> {
    let checked = label(".id", &item.id).and_then(|_| import_item("", item, v1::Objective::MaxValue, Mode::Standing));
    checked.map(drop).map_err(|error| InputError::new(error.field().trim_start_matches('.'), error.cause()))
}

fn import_item(field: &str, item: &v1::Item, asked: v1::Objective, mode: Mode) -> Result<Item, InputError> {
    let diameter = size(format_args!("{field}.diameter"), item.diameter)?;
    let is_ball = mode == Mode::Spheres;
    if is_ball {
        check_ball(field, item)?;
    }
    let inner = distance(format_args!("{field}.innerDiameter"), item.inner_diameter)?;
    if inner > diameter {
        let cause = format!("the bore of {inner} is wider than the diameter of {diameter}");
        return Err(InputError::new(format_args!("{field}.innerDiameter"), cause));
    }
    let min_count = item.min_count as usize;
    let default_most = if objective(asked).maximizes() { UNLIMITED } else { min_count };
    let max_count = item.max_count.map_or(default_most, |count| count as usize);
    if min_count > max_count {
        let cause = format!("{min_count} is above the maxCount of {max_count}");
        return Err(InputError::new(format_args!("{field}.minCount"), cause));
    }
    let content = if is_ball { ball_volume(diameter / 2.0) } else { PI * diameter * diameter / 4.0 };
    let value = amount(format_args!("{field}.value"), item.value.unwrap_or(content))?;
    let max_load = item.max_load.map(|load| amount(format_args!("{field}.maxLoad"), load)).transpose()?;
    let shortfall = import_shortfall(field, item)?;
    label(format_args!("{field}.group"), &item.group)?;
    Ok(Item {
        id: item.id.as_str().into(),
        radius: diameter / 2.0,
        bore: inner / 2.0,
        min_count: if shortfall.is_some() { 0 } else { min_count },
        max_count,
        value: if asked == v1::Objective::MaxCount { 1.0 } else { value },
        weight: amount(format_args!("{field}.weight"), item.weight)?,
        length: import_length(field, item.length, mode)?,
        max_load: max_load.filter(|_| mode == Mode::Standing).unwrap_or(f64::INFINITY),
        material: import_material(field, &item.material)?,
        holes: import_holes(field, item)?,
        shortfall,
        group: None,
    })
}

fn import_container(
    field: &str,
    container: &v1::Container,
    asked: v1::Objective,
    mode: Mode,
    item_ids: &Ids,
) -> Result<Container, InputError> {
    let objective = objective(asked);
    let shape = match mode {
        Mode::Spheres => import_solid(field, container, objective)?,
        _ => import_outline(&format!("{field}.shape"), container.shape.as_ref(), objective)?,
    };
    let keep_outs = container.keep_outs.iter().enumerate();
    let keep_outs = keep_outs.map(|(index, shape)| import_shape(&format!("{field}.keepOuts[{index}]"), Some(shape)));
    let zones = container.zones.iter().enumerate().map(|(index, zone)| {
        let shape = import_shape(&format!("{field}.zones[{index}].shape"), zone.shape.as_ref())?;
        Ok((shape, amount(format_args!("{field}.zones[{index}].factor"), zone.factor)?))
    });
    let (zones, zone_factors): (Vec<_>, Vec<_>) = zones.collect::<Result<_, InputError>>()?;
    if !zones.is_empty() && !matches!(asked, v1::Objective::Unspecified | v1::Objective::MaxValue) {
        let cause = "zones change values, which this objective does not use: remove them, or use \
                     OBJECTIVE_MAX_VALUE (with a value of 1 on each item to count them)";
        return Err(InputError::new(format_args!("{field}.zones"), cause));
    }
    let default_count = if objective == Objective::MinCost { UNLIMITED } else { 1 };
    let count = container.count.map_or(default_count, |count| count as usize);
    if objective.is_open() && count != 1 {
        let cause = "this objective sizes exactly one container; for several use OBJECTIVE_MIN_COST";
        return Err(InputError::new(format_args!("{field}.count"), cause));
    }
    if count == 0 && !container.fixed.is_empty() {
        return Err(InputError::new(format_args!("{field}.count"), "is 0, but the container has fixed items"));
    }
    let max_weight = container.max_weight.map(|weight| amount(format_args!("{field}.maxWeight"), weight));
    Ok(Container {
        id: container.id.clone(),
        shape,
        margin: distance(format_args!("{field}.margin"), container.margin)?,
        count,
        cost: amount(format_args!("{field}.cost"), container.cost.unwrap_or(1.0))?,
        max_weight: max_weight.transpose()?.unwrap_or(f64::INFINITY),
        keep_outs: ShapeSet::new(keep_outs.collect::<Result<_, _>>()?),
        zones: ShapeSet::new(zones),
        zone_factors,
        fixed: import_placements(&format!("{field}.fixed"), &container.fixed, item_ids, mode)?,
        length: import_length(field, container.length, mode)?,
        balance: container
            .balance
            .as_ref()
            .map(|shape| import_shape(&format!("{field}.balance"), Some(shape)))
            .transpose()?,
        material: import_material(field, &container.material)?,
        max_fill: import_max_fill(field, container.max_fill, mode)?,
    })
}

/// Refuses combinations of objective, stock and counts that mean nothing.
fn check_order(problem: &Problem) -> Result<(), InputError> {
    if problem.objective.is_open() && problem.containers.len() > 1 {
        let cause = "this objective sizes exactly one container; to choose among several use OBJECTIVE_MIN_COST";
        return Err(InputError::new("problem.containers", cause));
    }
    let mut fixed = vec![0; problem.items.len()];
    for placement in problem.containers.iter().flat_map(|container| &container.fixed) {
        fixed[placement.item] += 1;
    }
    for (index, (item, &fixed)) in problem.items.iter().zip(&fixed).enumerate() {
        if fixed > item.max_count {
            let cause = format!("allows {} of {:?}, but {fixed} are fixed, and they count", item.max_count, item.id);
            return Err(InputError::new(format_args!("problem.items[{index}].maxCount"), cause));
        }
    }
    let nothing_ordered = problem.items.iter().zip(&fixed).all(|(item, &fixed)| item.ordered() + fixed == 0);
    if !problem.objective.maximizes() && nothing_ordered {
        let cause = "a MIN objective packs each item's minCount, and none has one: set it, or use a MAX objective";
        return Err(InputError::new("problem.items[0].minCount", cause));
    }
    Ok(())
}

/// Refuses sizes so far apart that floating point could not tell a valid packing from an invalid one.
fn check_proportions(problem: &Problem) -> Result<(), InputError> {
    let widest_item = problem.items.iter().fold(0.0, |widest, item| (2.0 * item.radius).max(widest));
    for (index, container) in problem.containers.iter().enumerate() {
        let bounds = container.shape.bounds();
        let least_side = if problem.objective.is_open() { widest_item + problem.gap + container.margin } else { 0.0 };
        let side = container.longest_side(&container.shape).max(least_side);
        if bounds.low.x.abs().max(bounds.low.y.abs()).max(container.shape.span().start.abs())
            > GREATEST_OFFSET_RATIO * side
        {
            let cause = "lies too far from (0, 0) for its size; move it nearer";
            return Err(InputError::new(format_args!("problem.containers[{index}].shape"), cause));
        }
        if let Some(tiny) = problem.items.iter().position(|item| item.shortest_side() * GREATEST_SIZE_RATIO < side) {
            let cause = format!("is over {GREATEST_SIZE_RATIO:e} times smaller than container {:?}", container.id);
            let name =
                if 2.0 * problem.items[tiny].radius * GREATEST_SIZE_RATIO < side { "diameter" } else { "length" };
            return Err(InputError::new(format_args!("problem.items[{tiny}].{name}"), cause));
        }
    }
    Ok(())
}
