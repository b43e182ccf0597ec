//! Writes a plan as a report to print: a page for each layout, with its facts, its pictures and its lists.

use std::fmt::{self, Write};

use super::{
    plan::Plan,
    svg::{Legend, colour, draw_one, size},
    words::{escaped, numbers},
};
use crate::{
    formats::text::{measured, rounded},
    model::{Mode, Problem, Shape, check::Checked},
};

const STYLE: &str = include_str!("report.css");
const LYING_NOTE: &str = "Brackets hold what lies in a pipe's bore. x and y place its centre in the section, and z is where \
    it starts from the front. Chock a pipe before the next one is laid on it. Friction, lashing and crushing are not checked.";
const STANDING_NOTE: &str = "x and y place a column's centre on the floor. Friction and lashing are not checked.";

/// One self-contained HTML file, with no script.
pub fn write(problem: &Problem, checked: &Checked) -> String {
    let (legend, mut body) = (Legend::of(problem), String::new());
    // Writing to a string cannot fail.
    let _ =
        Plan::all(problem, checked).try_for_each(|plan| page(&mut body, plan, checked.packing.layouts.len(), &legend));
    format!(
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
<body>
{body}</body>
</html>
"#
    )
}

fn page(body: &mut String, plan: Plan, pages: usize, legend: &Legend) -> fmt::Result {
    writeln!(
        body,
        "<section>\n<h1>{} <small>Layout {} of {pages}</small></h1>\n<dl>",
        escaped(&plan.title()),
        plan.number
    )?;
    for (name, fact) in facts(plan) {
        fact.into_iter()
            .try_for_each(|fact| writeln!(body, "<div><dt>{name}</dt><dd>{}</dd></div>", escaped(&fact)))?;
    }
    writeln!(body, "</dl>\n{}", draw_one(plan, legend))?;
    item_table(body, plan, legend)?;
    match plan.problem.mode {
        Mode::Flat => {}
        Mode::Lying => loading_list(body, plan, LYING_NOTE)?,
        Mode::Standing => loading_list(body, plan, STANDING_NOTE)?,
    }
    writeln!(body, "</section>")
}

fn facts(plan: Plan) -> [(&'static str, Option<String>); 5] {
    let (problem, container, bounds) = (plan.problem, plan.container(), plan.layout.shape.bounds());
    let sides = match plan.layout.shape {
        Shape::Circle { .. } => format!("Ø {}", rounded(bounds.width())),
        _ => format!("{} × {}", rounded(bounds.width()), rounded(bounds.height())),
    };
    let length = container.length.map(|length| format!(" × {}", rounded(length))).unwrap_or_default();
    let limit = container
        .max_weight
        .is_finite()
        .then(|| format!(" of {}", measured(container.max_weight, &problem.weight_unit)));
    [
        ("Container", Some(format!("{sides}{length} {}", problem.unit))),
        ("Holds", Some(plan.contents())),
        ("Weight", Some(plan.weight().map_or("not given".into(), |weight| weight + &limit.unwrap_or_default()))),
        ("Centre of gravity", plan.centre_of_gravity()),
        ("Load height", plan.load_height()),
    ]
}

fn item_table(body: &mut String, plan: Plan, legend: &Legend) -> fmt::Result {
    let problem = plan.problem;
    let mut items: Vec<usize> = plan.layout.placements.iter().map(|placement| placement.item).collect();
    items.sort_unstable();
    writeln!(
        body,
        "<table>\n<tr><th>Item</th><th>Size</th><th>Pieces</th><th>Weight of each</th><th>Weight of all</th></tr>"
    )?;
    for twins in items.chunk_by(|first, second| first == second) {
        let (item, count) = (&problem.items[twins[0]], twins.len());
        let [each, all] = [1, count].map(|count| match item.weight > 0.0 {
            true => escaped(&measured(count as f64 * item.weight, &problem.weight_unit)),
            false => "–".into(),
        });
        let (swatch, id, size) =
            (colour(legend.group_of[twins[0]]), escaped(&item.id), escaped(&size(item, &problem.unit)));
        writeln!(
            body,
            r#"<tr><td><i style="background:{swatch}"></i>{id}</td><td>{size}</td><td>{count}</td><td>{each}</td><td>{all}</td></tr>"#
        )?;
    }
    writeln!(body, "</table>")
}

fn loading_list(body: &mut String, plan: Plan, note: &str) -> fmt::Result {
    writeln!(body, "<h2>Loading order</h2>\n<ol>")?;
    for step in plan.steps() {
        let (cargo, place, support) = (escaped(&plan.cargo(&step)), plan.place(step.start), plan.support(step.start));
        let chock = match plan.chocks(step.start) {
            "" => String::new(),
            "both" => " <b>Chock both sides.</b>".into(),
            side => format!(" <b>Chock {side}.</b>"),
        };
        writeln!(body, "<li><b>{}</b>{cargo} <span>at {place}, {support}.</span>{chock}</li>", numbers(&step))?;
    }
    writeln!(body, "</ol>\n<p class=\"note\">{note}</p>")
}
