//! A result in words.

use crate::formats::{
    text::{printable, rounded},
    v1::{self, Objective, Status, Stop, shape::Kind},
};

/// Longer lists are cut short; the result file has them whole.
const MOST_LINES: usize = 12;

pub fn objective_name(request: &v1::SolveRequest) -> &'static str {
    match request.problem.as_ref().map(v1::Problem::objective).unwrap_or_default() {
        Objective::Unspecified | Objective::MaxValue => "value",
        Objective::MaxCount => "count",
        Objective::MinCost => "cost",
        Objective::MinLength => "length",
        Objective::MinSize => "size",
        Objective::MinPerimeter => "perimeter",
        Objective::MinArea => "area",
    }
}

/// The objective with each bound and its gap. None before there is a packing.
pub fn standing(name: &str, response: &v1::SolveResponse) -> Option<String> {
    let objective = response.objective?;
    let mut parts = vec![format!("{name} {}", rounded(objective))];
    for (label, bound) in [("grid bound", response.grid_bound), ("bound", response.bound)] {
        let gap = |bound: f64| {
            if objective > 0.0 {
                format!(" (gap {:.1}%)", 100.0 * (bound - objective).abs() / objective)
            } else {
                String::new()
            }
        };
        parts.extend(bound.map(|bound| format!("{label} {}{}", rounded(bound), gap(bound))));
    }
    Some(parts.join(", "))
}

pub fn summary(request: &v1::SolveRequest, response: &v1::SolveResponse) -> String {
    let outcome = response.outcome.clone().unwrap_or_default();
    let seconds = response.elapsed.map_or(0.0, |elapsed| elapsed.seconds as f64 + f64::from(elapsed.nanos) / 1e9);
    let mut lines =
        vec![format!("{} ({} after {seconds:.2} s)", status_words(outcome.status()), stop_words(outcome.stop()))];
    lines.extend(Some(outcome.detail).filter(|detail| !detail.is_empty()));
    lines.extend(standing(objective_name(request), response));
    lines.extend(response.grid.map(|grid| format!("on a grid of step {}", rounded(grid.step))));
    let layouts = response.packing.iter().flat_map(|packing| &packing.layouts);
    lines.extend(cut_short(layouts.map(layout_line).collect(), "layouts"));
    lines.extend(cut_short(response.item_counts.iter().map(item_line).collect(), "items"));
    lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n")
}

fn cut_short(mut lines: Vec<String>, things: &str) -> Vec<String> {
    if lines.len() > MOST_LINES {
        let left_out = lines.split_off(MOST_LINES - 1).len();
        lines.push(format!("  and {left_out} more {things}"));
    }
    lines
}

fn layout_line(layout: &v1::Layout) -> String {
    let size = match layout.shape.as_ref().and_then(|shape| shape.kind.as_ref()) {
        Some(Kind::Rectangle(rectangle)) => {
            format!(" ({} x {})", rounded(rectangle.width()), rounded(rectangle.height()))
        }
        Some(Kind::Circle(circle)) => format!(" (diameter {})", rounded(circle.diameter())),
        _ => String::new(),
    };
    let weight = if layout.weight > 0.0 { format!(", weight {}", rounded(layout.weight)) } else { String::new() };
    let (repeat, items, used) = (layout.repeat(), layout.placements.len(), 100.0 * layout.utilization);
    format!("  {repeat} x {}{size}: {items} items, {used:.1}% used{weight}", layout.container)
}

fn item_line(count: &v1::ItemCount) -> String {
    let unplaced = count.unplaced.filter(|&unplaced| unplaced > 0).map(|unplaced| format!(", {unplaced} unplaced"));
    format!("  {}: {} placed{}", count.item, count.placed, unplaced.unwrap_or_default())
}

fn status_words(status: Status) -> &'static str {
    match status {
        Status::Optimal => "Optimal",
        Status::OptimalOnGrid => "Optimal on the grid",
        Status::Feasible => "Valid, not proven optimal",
        Status::Infeasible => "No packing exists",
        Status::InfeasibleOnGrid => "No packing exists on the grid",
        Status::NoSolutionFound | Status::Unspecified => "No packing found",
    }
}

fn stop_words(stop: Stop) -> &'static str {
    match stop {
        Stop::Proof => "proven",
        Stop::Time => "time limit",
        Stop::Work => "work limit",
        Stop::Gap => "gap reached",
        Stop::Target => "target reached",
        Stop::Stall => "no more progress",
        Stop::Shutdown => "server shut down",
        Stop::Failure => "failure",
        Stop::Cancelled | Stop::Unspecified => "stopped",
    }
}
