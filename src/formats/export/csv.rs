//! Lists a packing's placements as CSV.

use std::io::Write;

use super::{
    output::Output,
    plan::{Plan, group_name},
};
use crate::{
    formats::text::printable,
    model::{Mode, Problem},
};

const HEADER: [&str; 11] =
    ["layout", "container", "repeat", "placement", "item", "x", "y", "diameter", "inner_diameter", "host", "unit"];
const LOAD_HEADER: [&str; 5] = ["z", "length", "weight", "rests", "chock"];
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// Writes one row for each placement of each layout. Layouts and placements count from 1. The `host` column holds the
/// number of the placement whose bore holds the item. If any item has a group, the last column names it.
pub fn list(output: &mut Output, problem: &Problem, plans: &[Plan]) -> Result<(), csv::Error> {
    let more = match problem.mode {
        Mode::Flat => &[],
        Mode::Spheres => &LOAD_HEADER[..1],
        Mode::Lying | Mode::Standing => &LOAD_HEADER[..],
    };
    let mut writer = csv::Writer::from_writer(output);
    let has_groups = !problem.planning.groups.is_empty();
    writer.write_record(HEADER.iter().chain(more).chain(has_groups.then_some(&"group")))?;
    let groups: Vec<Option<String>> =
        problem.items.iter().map(|item| has_groups.then(|| as_text(group_name(problem, item)))).collect();
    let ids: Vec<String> = problem.items.iter().map(|item| as_text(&item.id)).collect();
    let unit = as_text(&problem.unit);
    for plan in plans {
        let container = as_text(&plan.container().id);
        for (index, placement) in plan.layout.placements.iter().enumerate() {
            let item = plan.item(index);
            let id = &ids[placement.item];
            // An empty slice writes no cell, where None would write an empty one.
            let group = groups[placement.item].as_slice();
            let centre = placement.centre;
            let bore = (item.bore > 0.0).then_some(2.0 * item.bore);
            let host = plan.hosts[index].map(|host| host + 1);
            let row = (
                plan.number,
                &container,
                plan.layout.repeat,
                index + 1,
                id,
                centre.x,
                centre.y,
                2.0 * item.radius,
                bore,
                host,
                &unit,
            );
            match problem.mode {
                Mode::Flat => writer.serialize((row, group))?,
                Mode::Spheres => writer.serialize((row, placement.z, group))?,
                Mode::Lying | Mode::Standing => {
                    let length = plan.layout.known_length(problem, placement.item);
                    writer.serialize((
                        row,
                        placement.z,
                        length,
                        item.weight,
                        plan.support(index),
                        plan.chocks(index),
                        group,
                    ))?;
                }
            }
        }
    }
    let output = writer.into_inner().map_err(|error| error.into_error())?;
    // Without a byte-order mark, Excel reads UTF-8 in the local code page.
    if !output.bytes().is_ascii() {
        let end = output.bytes().len();
        output.write_all(BYTE_ORDER_MARK)?;
        output.move_back(end, 0);
    }
    Ok(())
}

/// Guards against formula injection: puts an apostrophe before anything that a spreadsheet would run as a formula. Some
/// spreadsheets split cells at semicolons, so the text after each semicolon is guarded too.
fn as_text(text: &str) -> String {
    let starts_formula = |part: &str| part.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']);
    let parts: Vec<String> = printable(text)
        .split(';')
        .map(|part| format!("{}{part}", if starts_formula(part) { "'" } else { "" }))
        .collect();
    parts.join(";")
}
