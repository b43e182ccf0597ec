//! Writes a plan as a report to print: an overview of its costs, and a page for each layout, with its facts, its pictures and its lists.

use std::{
    fmt::{self, Write},
    ops::Range,
};

use super::{
    output::Output,
    overview,
    plan::{Plan, group_name},
    svg::{Legend, colour, draw_one, size},
    words::{escaped, numbers},
};
use crate::{
    formats::{
        text::measured,
        v1,
        wire::{export_costs, export_cutting},
        wording,
    },
    model::{CutList, Mode, Packing, Problem},
};

const STYLE: &str = include_str!("report.css");
const LYING_NOTE: &str = "Brackets hold what lies in a pipe's bore. x and y place its centre in the section, and z is where \
    it starts from the front. Chock a pipe before the next one is laid on it. Friction, lashing and crushing are not checked.";
const STANDING_NOTE: &str = "x and y place a column's centre on the floor. Friction and lashing are not checked.";

/// The height that a page has for its pictures and lists, in millimetres.
const FREE_HEIGHT: f64 = 218.0;
/// The height of a row of the item table, in millimetres.
const ROW_HEIGHT: f64 = 5.6;
/// The range of the pictures' height, in millimetres.
const LEAST_PICTURE_HEIGHT: f64 = 70.0;
const GREATEST_PICTURE_HEIGHT: f64 = 150.0;
/// The loading order is set in smaller type if it would leave the pictures less than this height, in millimetres.
const WANTED_PICTURE_HEIGHT: f64 = 95.0;

/// A typographic style for the loading order. The figures follow from `report.css`.
struct ListStyle {
    class: &'static str,
    columns: usize,
    /// In characters.
    line_length: usize,
    /// In millimetres.
    line_height: f64,
}

const LISTS: [ListStyle; 2] = [
    ListStyle { class: "roomy", columns: 2, line_length: 48, line_height: 4.0 },
    ListStyle { class: "dense", columns: 3, line_length: 40, line_height: 2.8 },
];

/// One entry of the loading order.
struct Step {
    markup: String,
    /// The length of the visible text, without the step's number.
    text_length: usize,
}

/// What all pages of a report share.
struct Report {
    legend: Legend,
    cuts: CutList,
    /// The number of layouts in the whole packing, though the report may show only one.
    layout_count: usize,
    /// The costs of the whole packing, where the problem sets a planning field.
    costs: Option<v1::Costs>,
}

/// Writes one self-contained HTML file, with no script. `plans` are some or all of the layouts of `packing`.
pub fn write(output: &mut Output, problem: &Problem, plans: &[Plan], packing: &Packing) -> fmt::Result {
    let report = Report {
        legend: Legend::of(problem),
        cuts: CutList::of(problem),
        layout_count: packing.layouts.len(),
        costs: export_costs(problem, packing),
    };
    writeln!(
        output,
        r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Packing plan</title>
<style>
{STYLE}</style>
</head>
<body>"#
    )?;
    if let Some(costs) = report.costs.as_ref().filter(|_| plans.len() == report.layout_count) {
        overview::write(output, problem, packing, costs)?;
    }
    plans.iter().try_for_each(|&plan| page(output, plan, &report))?;
    writeln!(output, "</body>\n</html>")
}

fn page(body: &mut Output, plan: Plan, report: &Report) -> fmt::Result {
    let Report { legend, cuts, layout_count, costs } = report;
    writeln!(
        body,
        "<section>\n<h1>{} <small>{}</small></h1>\n<dl>",
        escaped(&plan.title()),
        wording::layout::heading(plan.number, *layout_count)
    )?;
    let set_up = ("Set-up", wording::costs::change(costs.as_ref(), plan.number - 1));
    for (name, fact) in facts(plan, cuts).into_iter().chain([set_up]) {
        if let Some(fact) = fact {
            writeln!(body, "<div><dt>{name}</dt><dd>{}</dd></div>", escaped(&fact))?;
        }
    }
    let mut table = String::new();
    let steps = steps(plan);
    let rows = item_table(&mut table, plan, legend)?;
    // The pictures get the height that the table and the loading order leave. A long loading order is set in smaller
    // type.
    let left = |list: &ListStyle| {
        let lines: usize = steps.iter().map(|step| step.text_length.div_ceil(list.line_length)).sum();
        FREE_HEIGHT - ROW_HEIGHT * rows as f64 - list.line_height * lines.div_ceil(list.columns) as f64
    };
    let list = LISTS.iter().find(|list| left(list) >= WANTED_PICTURE_HEIGHT).unwrap_or(&LISTS[1]);
    let height = left(list).clamp(LEAST_PICTURE_HEIGHT, GREATEST_PICTURE_HEIGHT);
    write!(body, r#"</dl><figure style="--height:{height:.0}mm">"#)?;
    draw_one(body, plan, legend)?;
    writeln!(body, "</figure>{table}")?;
    if !steps.is_empty() {
        let note = if plan.problem.mode == Mode::Lying { LYING_NOTE } else { STANDING_NOTE };
        writeln!(body, r#"<h2>Loading order</h2><ol class="{}">"#, list.class)?;
        steps.iter().try_for_each(|step| writeln!(body, "{}", step.markup))?;
        writeln!(body, r#"</ol><p class="note">{note}</p>"#)?;
    }
    writeln!(body, "</section>")
}

fn facts(plan: Plan, cuts: &CutList) -> [(&'static str, Option<String>); 7] {
    let problem = plan.problem;
    let container = plan.container();
    let limit = container
        .max_weight
        .is_finite()
        .then(|| format!(" of {}", measured(container.max_weight, &problem.weight_unit)));
    [
        ("Container", Some(plan.size())),
        ("Material", Some(plan.layout.material(problem).to_owned()).filter(|name| !name.is_empty())),
        (
            "Cutting",
            (problem.mode == Mode::Flat)
                .then(|| wording::layout::cutting(&export_cutting(problem, plan.layout, cuts), &problem.unit)),
        ),
        ("Holds", Some(plan.contents())),
        ("Weight", Some(plan.weight().map_or("not given".into(), |weight| weight + &limit.unwrap_or_default()))),
        ("Centre of gravity", plan.centre_of_gravity()),
        ("Load height", plan.load_height()),
    ]
}

/// Writes the table of the layout's items, and returns its number of rows, including the heading.
fn item_table(body: &mut String, plan: Plan, legend: &Legend) -> Result<usize, fmt::Error> {
    let problem = plan.problem;
    let mut items: Vec<usize> = plan.layout.placements.iter().map(|placement| placement.item).collect();
    items.sort_unstable_by_key(|&item| (problem.items[item].group.unwrap_or(usize::MAX), item));
    let has_groups = !problem.planning.groups.is_empty();
    let group_heading = if has_groups { "<th>Group</th>" } else { "" };
    writeln!(
        body,
        "<table>\n<tr><th>Item</th>{group_heading}<th>Size</th><th>Pieces</th><th>Weight of each</th><th>Weight of all</th></tr>"
    )?;
    for pieces in items.chunk_by(|first, second| first == second) {
        let item = &problem.items[pieces[0]];
        let count = pieces.len();
        let [each, all] = [1, count].map(|count| match item.weight > 0.0 {
            true => escaped(&measured(count as f64 * item.weight, &problem.weight_unit)),
            false => "–".into(),
        });
        let swatch = colour(legend.group_of[pieces[0]]);
        let id = escaped(&item.id);
        let group = if has_groups { format!("<td>{}</td>", escaped(group_name(problem, item))) } else { String::new() };
        let size = escaped(&size(item, &problem.unit));
        writeln!(
            body,
            r#"<tr><td><i style="background:{swatch}"></i>{id}</td>{group}<td>{size}</td><td>{count}</td><td>{each}</td><td>{all}</td></tr>"#
        )?;
    }
    writeln!(body, "</table>")?;
    items.dedup();
    Ok(1 + items.len())
}

fn steps(plan: Plan) -> Vec<Step> {
    let entry = |step: Range<usize>| {
        let cargo = plan.cargo(&step);
        let place = plan.place(step.start);
        let chock = wording::loading::chock(&plan.supports[step.start]);
        let chock = chock.map(|instruction| format!(" {instruction}")).unwrap_or_default();
        let number = numbers(&step);
        let text_length = cargo.chars().count() + 1 + place.len() + chock.len();
        Step {
            markup: format!("<li><b>{number}</b>{} <span>{place}</span><b>{chock}</b></li>", escaped(&cargo)),
            text_length,
        }
    };
    plan.steps().into_iter().map(entry).collect()
}
