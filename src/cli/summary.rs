//! A result in words.

use crate::{
    formats::{
        text::{counted, cutting_words, fullness, measured, printable, rounded, rounded_to},
        v1::{self, Objective, Status, Stop, shape::Kind},
        wire::import_mode,
    },
    model::Mode,
};

/// Longer lists are cut short; the result file has them whole.
const MOST_ENTRIES: usize = 12;

/// The words in which one problem's results are told.
pub struct Wording {
    /// What the objective is called, and its unit.
    name: &'static str,
    unit: String,
    /// What its items are called.
    noun: &'static str,
    objective: Objective,
}

impl Wording {
    pub fn of(problem: &v1::Problem) -> Self {
        let length = || printable(&problem.unit).into_owned();
        let raised = |power: char| if problem.unit.is_empty() { String::new() } else { format!("{}{power}", length()) };
        let area = || raised('²');
        let has_balls = problem.mode() == v1::Mode::Spheres;
        let is_worth_area = problem.items.iter().all(|item| item.value.is_none())
            && problem.containers.iter().all(|container| container.zones.is_empty());
        let (name, unit) = match problem.objective() {
            Objective::Unspecified | Objective::MaxValue if is_worth_area && has_balls => ("total volume", raised('³')),
            Objective::Unspecified | Objective::MaxValue if is_worth_area => ("total area", area()),
            Objective::Unspecified | Objective::MaxValue => ("value", String::new()),
            Objective::MaxCount => ("count", String::new()),
            Objective::MinCost => ("cost", String::new()),
            Objective::MinLength => ("length", length()),
            Objective::MinSize => ("size", length()),
            Objective::MinPerimeter => ("perimeter", length()),
            Objective::MinArea => ("area", area()),
        };
        let noun = if has_balls {
            "ball"
        } else if problem.is_load() || problem.items.iter().any(|item| item.inner_diameter > 0.0) {
            "piece"
        } else {
            "disc"
        };
        Self { name, unit, noun, objective: problem.objective() }
    }

    /// What `packing` holds, such as "69 discs".
    pub fn contents(&self, packing: &v1::Packing) -> String {
        let total = |each: fn(&v1::Layout) -> usize| {
            packing.layouts.iter().map(|layout| layout.repeat() as usize * each(layout)).sum()
        };
        let pieces = counted(total(|layout| layout.placements.len()), self.noun);
        let containers = total(|_| 1);
        if containers > 1 || self.objective == Objective::MinCost {
            format!("{pieces} in {}", counted(containers, "container"))
        } else {
            pieces
        }
    }

    fn material_line(&self, total: &v1::MaterialTotal) -> String {
        let name = if total.material.is_empty() { "any material" } else { &total.material };
        let pieces = counted(total.pieces as usize, self.noun);
        let containers = counted(total.containers as usize, "container");
        format!("{name}: {pieces} in {containers}, {} {}", self.name, measured(total.objective, &self.unit))
    }

    /// The best packing's `contents`, its objective, and each bound with its gap. None before there is a packing.
    pub fn standing(&self, contents: &str, response: &v1::SolveResponse) -> Option<String> {
        let objective = response.objective?;
        let mut parts = vec![contents.to_owned()];
        if self.objective != Objective::MaxCount {
            parts.push(format!("{} {}", self.name, measured(objective, &self.unit)));
        }
        for (label, bound) in [("grid bound", response.grid_bound), ("bound", response.bound)] {
            let gap = |bound: f64| {
                (objective > 0.0).then(|| format!(" (gap {:.1}%)", 100.0 * (bound - objective).abs() / objective))
            };
            parts.extend(
                bound.map(|bound| format!("{label} {}{}", measured(bound, &self.unit), gap(bound).unwrap_or_default())),
            );
        }
        Some(parts.join(", "))
    }
}

/// The status, and what the packing comes to or why there is none.
pub fn one_line(problem: &v1::Problem, response: &v1::SolveResponse) -> String {
    let outcome = response.outcome.clone().unwrap_or_default();
    let wording = Wording::of(problem);
    let standing = response.packing.as_ref().and_then(|packing| wording.standing(&wording.contents(packing), response));
    let detail = standing.or(Some(outcome.detail.clone()).filter(|detail| !detail.is_empty()));
    format!("{}{}", status_words(outcome.status()), detail.map(|detail| format!("; {detail}")).unwrap_or_default())
}

pub fn summary(problem: &v1::Problem, response: &v1::SolveResponse) -> String {
    let outcome = response.outcome.clone().unwrap_or_default();
    let seconds = response.elapsed.map_or(0.0, |elapsed| elapsed.seconds as f64 + f64::from(elapsed.nanos) / 1e9);
    let mut lines =
        vec![format!("{} ({} after {seconds:.2} s)", status_words(outcome.status()), stop_words(outcome.stop()))];
    lines.extend(Some(outcome.detail).filter(|detail| !detail.is_empty()));
    let wording = Wording::of(problem);
    lines.extend(response.packing.as_ref().and_then(|packing| wording.standing(&wording.contents(packing), response)));
    lines.extend((!response.limited_by.is_empty()).then(|| format!("limited by {}", response.limited_by)));
    lines.extend(response.grid.map(|grid| format!("on a grid of step {}", measured(grid.step, &problem.unit))));
    let layout_lines = |material: Option<&str>| {
        let layouts = response.packing.iter().flat_map(|packing| &packing.layouts);
        let layouts: Vec<&v1::Layout> =
            layouts.filter(|layout| material.is_none_or(|name| layout.material == name)).collect();
        let cutting = |layout: &v1::Layout| {
            layout.cutting.map(|cutting| format!("      {}", cutting_words(&cutting, &problem.unit)))
        };
        let entries = layouts.iter().map(|layout| [Some(layout_line(problem, layout)), cutting(layout)]);
        cut_short(entries.map(|entry| entry.into_iter().flatten().collect()).collect(), "layouts")
    };
    if response.materials.is_empty() {
        lines.extend(layout_lines(None));
    }
    let group =
        |total: &v1::MaterialTotal| [vec![wording.material_line(total)], layout_lines(Some(&total.material))].concat();
    lines.extend(cut_short(response.materials.iter().map(group).collect(), "materials"));
    lines.extend((!response.materials.is_empty()).then(|| "all items:".into()));
    lines.extend(cut_short(response.item_counts.iter().map(|count| vec![item_line(count)]).collect(), "items"));
    lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n")
}

/// The lines of the first few `entries`.
fn cut_short(mut entries: Vec<Vec<String>>, things: &str) -> Vec<String> {
    if entries.len() > MOST_ENTRIES {
        let left_out = entries.split_off(MOST_ENTRIES - 1).len();
        entries.push(vec![format!("  and {left_out} more {things}")]);
    }
    entries.concat()
}

fn layout_line(problem: &v1::Problem, layout: &v1::Layout) -> String {
    let length = layout.length.map(|length| format!(" × {}", rounded(length))).unwrap_or_default();
    let sized = |sides: String| format!(" ({})", format!("{sides}{length} {}", problem.unit).trim_end());
    let size = match layout.shape.as_ref().and_then(|shape| shape.kind.as_ref()) {
        Some(Kind::Rectangle(rectangle)) => {
            sized(format!("{} × {}", rounded(rectangle.width()), rounded(rectangle.height())))
        }
        Some(Kind::Circle(circle)) => sized(format!("Ø {}", rounded(circle.diameter()))),
        Some(Kind::Sphere(sphere)) => sized(format!("Ø {}", rounded(sphere.diameter()))),
        _ => String::new(),
    };
    let weight = if layout.weight > 0.0 {
        format!(", weight {}", measured(layout.weight, &problem.weight_unit))
    } else {
        String::new()
    };
    let used = fullness(import_mode(problem.mode()) != Mode::Flat, layout.utilization, layout.fill);
    let repeat = layout.repeat();
    let items = counted(layout.placements.len(), "item");
    format!("  {repeat} × {}{size}: {items}, {used}{weight}{}", layout.container, load_facts(problem, layout))
}

/// How high it is, where its weight lies if that matters, and how many chocks it needs.
fn load_facts(problem: &v1::Problem, layout: &v1::Layout) -> String {
    let is_balanced = problem.containers.iter().any(|container| container.balance.is_some());
    let height = layout
        .load_height
        .map(|height| format!(", {} {} high", rounded_to(height, height), problem.unit).replace("  ", " "));
    let centre =
        layout.centre_of_gravity.filter(|_| problem.is_load() || is_balanced).map(|v1::Position { x, y, z }| {
            let figure = |coordinate: f64| rounded_to(coordinate, x.abs().max(y.abs()).max(z));
            let z = if z > 0.0 { format!(", z {}", figure(z)) } else { String::new() };
            format!(", centre of gravity at x {}, y {}{z} {}", figure(x), figure(y), problem.unit).trim_end().to_owned()
        });
    let sides = |placement: &v1::Placement| match placement.chock() {
        v1::Chock::Unspecified => 0,
        v1::Chock::Left | v1::Chock::Right => 1,
        v1::Chock::Both => 2,
    };
    let chocks = Some(layout.placements.iter().map(sides).sum()).filter(|&count| count > 0);
    [height, centre, chocks.map(|count| format!(", {}", counted(count, "chock")))]
        .map(Option::unwrap_or_default)
        .concat()
}

fn item_line(count: &v1::ItemCount) -> String {
    let unplaced = count.unplaced.filter(|&unplaced| unplaced > 0).map(|unplaced| format!(", {unplaced} unplaced"));
    let cost = count.piece_cost.map(|cost| format!(", at a cost of {} each", rounded_to(cost, cost)));
    format!("  {}: {} placed{}{}", count.item, count.placed, unplaced.unwrap_or_default(), cost.unwrap_or_default())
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
