//! Lists a packing's placements as CSV.

use crate::{
    formats::text::printable,
    model::{Problem, check::Checked},
};

const HEADER: [&str; 11] =
    ["layout", "container", "repeat", "placement", "item", "x", "y", "diameter", "inner_diameter", "host", "unit"];
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// One row for each placement of each layout. Layouts and placements count from 1, and `host` is a placement.
pub fn list(problem: &Problem, checked: &Checked) -> Result<Vec<u8>, csv::Error> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(HEADER)?;
    let (ids, unit): (Vec<String>, _) =
        (problem.items.iter().map(|item| as_text(&item.id)).collect(), as_text(&problem.unit));
    for (number, (layout, hosts)) in (1..).zip(checked.packing.layouts.iter().zip(&checked.hosts)) {
        let container = as_text(&problem.containers[layout.container].id);
        for (place, (placement, host)) in (1..).zip(layout.placements.iter().zip(hosts)) {
            let (item, id, centre) = (&problem.items[placement.item], &ids[placement.item], placement.centre);
            let (bore, host) = ((item.bore > 0.0).then_some(2.0 * item.bore), host.map(|host| host + 1));
            writer.serialize((
                number,
                &container,
                layout.repeat,
                place,
                id,
                centre.x,
                centre.y,
                2.0 * item.radius,
                bore,
                host,
                &unit,
            ))?;
        }
    }
    let text = writer.into_inner().map_err(|error| error.into_error())?;
    // Without the mark, Excel reads UTF-8 in the local code page.
    Ok(if text.is_ascii() { text } else { [BYTE_ORDER_MARK, &text].concat() })
}

/// With an apostrophe before anything that a spreadsheet would run as a formula, even one that splits at semicolons.
fn as_text(text: &str) -> String {
    let starts_formula = |part: &str| part.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']);
    let parts: Vec<String> = printable(text)
        .split(';')
        .map(|part| format!("{}{part}", if starts_formula(part) { "'" } else { "" }))
        .collect();
    parts.join(";")
}
