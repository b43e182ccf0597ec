//! Writes the report's first page: what the plan costs, what is missing, and where each group's pieces are.

use std::fmt::{self, Write};

use super::{output::Output, plan::group_name, words::escaped};
use crate::{
    formats::{text::rounded, v1, wording},
    model::{Packing, Problem},
};

/// Writes the overview of `packing`, which has these `costs`, as one section.
pub fn write(body: &mut Output, problem: &Problem, packing: &Packing, costs: &v1::Costs) -> fmt::Result {
    writeln!(body, "<section>\n<h1>Overview</h1>")?;
    for line in wording::costs::lines(costs) {
        writeln!(body, r#"<p class="fact">{}</p>"#, escaped(&line))?;
    }
    if packing.layouts.is_empty() {
        writeln!(body, "<p>{}</p>", wording::costs::no_layouts())?;
    }
    item_table(body, problem, packing)?;
    writeln!(body, "</section>")
}

/// Writes a row for each item, with the items of one group together.
fn item_table(body: &mut Output, problem: &Problem, packing: &Packing) -> fmt::Result {
    let has_groups = !problem.planning.groups.is_empty();
    let group_heading = if has_groups { "<th>Group</th>" } else { "" };
    writeln!(
        body,
        "<table>\n<tr>{group_heading}<th>Item</th><th>Ordered</th><th>Planned</th><th>Missing</th>\
         <th>Cost of missing</th><th>In layouts (pieces)</th></tr>"
    )?;
    let places = places(problem, packing);
    let mut indices: Vec<usize> = (0..problem.items.len()).collect();
    indices.sort_by_key(|&index| problem.items[index].group.unwrap_or(usize::MAX));
    for index in indices {
        let item = &problem.items[index];
        let group = if has_groups { format!("<td>{}</td>", escaped(group_name(problem, item))) } else { String::new() };
        let ordered = item.ordered();
        let planned: usize = places[index].iter().map(|&(_, pieces)| pieces).sum();
        let [missing, cost] = match ordered.saturating_sub(planned) {
            0 => ["–".to_owned(), "–".to_owned()],
            count => [format!("<b>{count}</b>"), rounded(item.shortfall_cost(planned))],
        };
        let layouts: Vec<String> =
            places[index].iter().map(|(number, pieces)| format!("{number} ({pieces})")).collect();
        writeln!(
            body,
            "<tr>{group}<td>{}</td><td>{ordered}</td><td>{planned}</td><td>{missing}</td><td>{cost}</td><td>{}</td></tr>",
            escaped(&item.id),
            layouts.join(", ")
        )?;
    }
    writeln!(body, "</table>")
}

/// For each item, the number of each layout that holds it, from 1, with the pieces in all of that layout's repeats.
fn places(problem: &Problem, packing: &Packing) -> Vec<Vec<(usize, usize)>> {
    let mut places: Vec<Vec<(usize, usize)>> = vec![Vec::new(); problem.items.len()];
    for (layout, number) in packing.layouts.iter().zip(1..) {
        for placement in &layout.placements {
            match places[placement.item].last_mut() {
                Some((last, pieces)) if *last == number => *pieces += layout.repeat,
                _ => places[placement.item].push((number, layout.repeat)),
            }
        }
    }
    places
}
