//! Imports the layouts that are already set up. They come from an earlier problem, so one that does not suit this
//! problem gives a warning. Only what no plan could contain, such as an infinite coordinate, is an error.

use super::{
    fields::label,
    packing::{LayoutImporter, check_size, import_position, import_repeat},
};
use crate::{
    formats::v1,
    model::{InputError, KnownEntry, KnownLayouts, Layout, Limits, Placement, Problem, check::check_complete_layout},
};

const FIELD: &str = "problem.knownLayouts";
/// The most entries that get a warning of their own.
const MOST_WARNINGS: usize = 10;

/// Sorts `layouts` by how far they suit `problem`.
pub fn import_known_layouts(
    layouts: &[v1::Layout],
    problem: &Problem,
    limits: &Limits,
) -> Result<KnownLayouts, InputError> {
    if layouts.is_empty() {
        return Ok(KnownLayouts::default());
    }
    check_size(FIELD, layouts, limits)?;
    let mut importer = LayoutImporter::new(problem, limits);
    let mut entries = Vec::new();
    let mut warnings = Vec::new();
    let mut unsuited = 0;
    for (index, layout) in layouts.iter().enumerate() {
        let field = format!("{FIELD}[{index}]");
        let (entry, fault) = import_entry(&field, layout, &mut importer)?;
        entries.push(entry);
        unsuited += usize::from(fault.is_some());
        warnings.extend(fault.filter(|_| unsuited <= MOST_WARNINGS).map(|fault| format!("{field} {fault}")));
    }
    if unsuited > MOST_WARNINGS {
        warnings.push(format!("{unsuited} of {FIELD} in all do not suit the problem as they are"));
    }
    Ok(KnownLayouts::new(problem, entries, warnings))
}

/// One entry, and what is wrong with it, as the rest of a sentence that starts with its `field`.
fn import_entry(
    field: &str,
    message: &v1::Layout,
    importer: &mut LayoutImporter,
) -> Result<(KnownEntry, Option<String>), InputError> {
    let problem = importer.problem;
    let repeat = import_repeat(field, message)?;
    let mut placements = Vec::new();
    let mut unknown_item = None;
    for (index, placement) in message.placements.iter().enumerate() {
        let id = label(format_args!("{field}.placements[{index}].item"), &placement.item)?;
        let (centre, z) = import_position(format_args!("{field}.placements[{index}]"), placement, problem.mode)?;
        match importer.items.get(id) {
            Some(&item) => placements.push(Placement { item, centre, z }),
            None => unknown_item = unknown_item.or(Some(id)),
        }
    }
    let id = label(format_args!("{field}.container"), &message.container)?;
    let Some(&container) = importer.containers.get(id) else {
        return Ok((KnownEntry::default(), Some(format!("is left out: the problem has no container {id:?}"))));
    };
    importer.count_corners(field, message, container)?;
    let shape = problem.containers[container].shape.clone();
    let has_its_shape = importer.shape(field, message, container).is_ok_and(|given| given == shape);
    let layout = Layout { container, repeat, shape, placements };
    let broken_rule = broken_rule(problem, &layout);
    if let Some(item) = unknown_item {
        let remainder = (broken_rule.is_none() && !layout.placements.is_empty()).then_some(layout);
        let fate = if remainder.is_some() { "serves only as a start" } else { "is left out" };
        let fault = format!("{fate}: the problem has no item {item:?}");
        return Ok((KnownEntry { remainder, ..KnownEntry::default() }, Some(fault)));
    }
    let fault = match (&broken_rule, has_its_shape) {
        (None, true) => None,
        (None, false) => Some(format!("was made for another shape of container {id:?}, but still fits")),
        (Some(rule), true) => Some(format!("is left out: {rule}")),
        (Some(rule), false) => {
            Some(format!("is left out: it was made for another shape of container {id:?}, and {rule}"))
        }
    };
    Ok((KnownEntry { layout: Some(layout), is_valid: broken_rule.is_none(), remainder: None }, fault))
}

/// The first rule that `layout` breaks, as a clause.
fn broken_rule(problem: &Problem, layout: &Layout) -> Option<String> {
    // Counting first keeps many short layouts from each being searched for a long list of fixed items.
    if layout.placements.len() < problem.containers[layout.container].fixed.len() {
        return Some("it lacks some of the container's fixed items".into());
    }
    let violation = check_complete_layout(problem, layout).err()?.swap_remove(0);
    Some(if violation.field.is_empty() { format!("it {}", violation.description) } else { violation.description })
}
