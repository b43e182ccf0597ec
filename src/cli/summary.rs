//! Arranges a result as lines of text for a terminal. The words come from [`wording`].

use std::collections::HashMap;

use crate::formats::{
    text::{measured, printable, rounded_to, with_unit},
    v1::{self, shape::Kind},
    wire::import_mode,
    wording::{self, layout::Outline, result::Wording},
};

/// The most layouts, materials or items that a summary lists. The JSON result has them all.
const MOST_ENTRIES: usize = 12;

/// What a layout's line says of the plan as a whole.
struct Planning<'a> {
    costs: Option<&'a v1::Costs>,
    /// The group of each item that has one, by the item's id.
    groups: HashMap<&'a str, &'a str>,
}

/// The status, followed by the packing's figures or by the reason why there is no packing.
pub fn one_line(problem: &v1::Problem, response: &v1::SolveResponse) -> String {
    let outcome = response.outcome.clone().unwrap_or_default();
    let status = wording::result::status(outcome.status());
    let detail = figures(&Wording::of(problem), response).unwrap_or(outcome.detail);
    let missing = response.costs.as_ref().and_then(wording::costs::missing_count).unwrap_or_default();
    [status, &detail, &missing].into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("; ")
}

/// The full summary: the status, the packing's figures and costs, and a line for each layout, material and item.
pub fn summary(problem: &v1::Problem, response: &v1::SolveResponse) -> String {
    let outcome = response.outcome.clone().unwrap_or_default();
    let seconds = response.elapsed.map_or(0.0, |elapsed| elapsed.seconds as f64 + f64::from(elapsed.nanos) / 1e9);
    let status = wording::result::status(outcome.status());
    let mut lines = vec![format!("{status} ({})", wording::result::ending(outcome.stop(), seconds))];
    if !outcome.detail.is_empty() {
        lines.push(outcome.detail);
    }
    let words = Wording::of(problem);
    lines.extend(figures(&words, response));
    if !response.limited_by.is_empty() {
        lines.push(wording::result::limited_by(&response.limited_by));
    }
    lines.extend(response.grid.map(|grid| format!("on a grid of step {}", measured(grid.step, &problem.unit))));
    lines.extend(response.costs.iter().flat_map(wording::costs::lines));
    let grouped = problem.items.iter().filter(|item| !item.group.is_empty());
    let groups = grouped.map(|item| (item.id.as_str(), item.group.as_str())).collect();
    let planning = Planning { costs: response.costs.as_ref(), groups };
    let layouts = || response.packing.iter().flat_map(|packing| &packing.layouts).enumerate();
    if response.materials.is_empty() {
        lines.extend(layout_lines(problem, &planning, layouts()));
    } else {
        let material_lines = |total: &v1::MaterialTotal| {
            let of_material = layouts().filter(|(_, layout)| layout.material == total.material);
            [vec![words.material_total(total)], layout_lines(problem, &planning, of_material)].concat()
        };
        lines.extend(cut_short(response.materials.iter().map(material_lines).collect(), "materials"));
        lines.push("all items:".into());
    }
    lines.extend(cut_short(response.item_counts.iter().map(|count| vec![item_line(count)]).collect(), "items"));
    lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n")
}

/// The contents, objective and bounds of the response's packing, if it has one.
fn figures(words: &Wording, response: &v1::SolveResponse) -> Option<String> {
    words.figures(&words.contents(response.packing.as_ref()?), response)
}

/// The lines of up to [`MOST_ENTRIES`] entries. If there are more, the last line counts the rest, called `plural`.
fn cut_short(mut entries: Vec<Vec<String>>, plural: &str) -> Vec<String> {
    if entries.len() > MOST_ENTRIES {
        let left_out = entries.split_off(MOST_ENTRIES - 1).len();
        entries.push(vec![format!("  and {left_out} more {plural}")]);
    }
    entries.concat()
}

/// A line for each of `layouts`, which come with their indices, and further lines for its groups and cutting figures.
fn layout_lines<'a>(
    problem: &v1::Problem,
    planning: &Planning,
    layouts: impl Iterator<Item = (usize, &'a v1::Layout)>,
) -> Vec<String> {
    let entry = |(index, layout): (usize, &v1::Layout)| {
        let size = size(problem, layout).map(|size| format!(" ({size})")).unwrap_or_default();
        let facts = facts(problem, layout).join(", ");
        let number = planning.costs.map(|_| format!("{}. ", index + 1)).unwrap_or_default();
        let change = wording::costs::change(planning.costs, index).map(|change| format!(", {change}"));
        let change = change.unwrap_or_default();
        let mut lines = vec![format!("  {number}{} × {}{size}: {facts}{change}", layout.repeat(), layout.container)];
        let groups = layout.placements.iter().filter_map(|placed| planning.groups.get(placed.item.as_str()).copied());
        lines.extend(wording::costs::groups(groups).map(|groups| format!("      {groups}")));
        if let Some(cutting) = &layout.cutting {
            lines.push(format!("      {}", wording::layout::cutting(cutting, &problem.unit)));
        }
        lines
    };
    cut_short(layouts.map(entry).collect(), "layouts")
}

/// The size of the layout's container. None for a polygon.
fn size(problem: &v1::Problem, layout: &v1::Layout) -> Option<String> {
    let outline = match layout.shape.as_ref()?.kind.as_ref()? {
        Kind::Rectangle(rectangle) => Outline::Sides { width: rectangle.width(), height: rectangle.height() },
        Kind::Circle(circle) => Outline::Round { diameter: circle.diameter() },
        Kind::Sphere(sphere) => Outline::Round { diameter: sphere.diameter() },
        Kind::Polygon(_) => return None,
    };
    // A layout states its length only where the container is a solid.
    let container = problem.containers.iter().find(|container| container.id == layout.container);
    let length = layout.length.or(container.and_then(|container| container.length).filter(|_| problem.is_load()));
    Some(wording::layout::size(outline, length, &problem.unit))
}

/// What the layout holds and, where they apply, its weight, load height, centre of gravity and number of chocks.
fn facts(problem: &v1::Problem, layout: &v1::Layout) -> Vec<String> {
    let mode = import_mode(problem.mode());
    let mut facts = vec![wording::layout::contents(mode, layout.placements.len(), layout.utilization, layout.fill)];
    if layout.weight > 0.0 {
        facts.push(wording::layout::weight(&measured(layout.weight, &problem.weight_unit)));
    }
    if let Some(height) = layout.load_height {
        facts.push(wording::layout::load_height(&with_unit(&rounded_to(height, height), &problem.unit)));
    }
    let has_balance_rule = problem.containers.iter().any(|container| container.balance.is_some());
    if let Some(v1::Position { x, y, z }) = layout.centre_of_gravity
        && (problem.is_load() || has_balance_rule)
    {
        let point = wording::layout::point(x, y, (z > 0.0).then_some(z), x.abs().max(y.abs()).max(z));
        facts.push(wording::layout::centre_of_gravity(&with_unit(&point, &problem.unit)));
    }
    let chocks_of = |placement: &v1::Placement| match placement.chock() {
        v1::Chock::Unspecified => 0,
        v1::Chock::Left | v1::Chock::Right => 1,
        v1::Chock::Both => 2,
    };
    let chocks: usize = layout.placements.iter().map(chocks_of).sum();
    if chocks > 0 {
        facts.push(wording::layout::chocks(chocks));
    }
    facts
}

fn item_line(count: &v1::ItemCount) -> String {
    let unplaced = count.unplaced.filter(|&unplaced| unplaced > 0).map(|unplaced| format!(", {unplaced} unplaced"));
    let cost = count.piece_cost.map(|cost| format!(", at a cost of {} each", rounded_to(cost, cost)));
    format!("  {}: {} placed{}{}", count.item, count.placed, unplaced.unwrap_or_default(), cost.unwrap_or_default())
}
