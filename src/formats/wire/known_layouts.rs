//! Imports the layouts that are already set up. They come from an earlier problem, so one that does not suit this
//! problem gives a warning. Only what no plan could contain, such as an infinite coordinate, is an error.

use std::collections::HashSet;

use super::{
    fields::label,
    packing::{LayoutImporter, check_size, import_position, import_repeat},
};
use crate::{
    formats::v1,
    model::{
        InputError, KnownEntry, KnownLayouts, Layout, Limits, Placement, Problem,
        check::{Violation, check_complete_layout},
    },
};

const FIELD: &str = "problem.knownLayouts";
/// The most entries that get a warning of their own.
const MOST_WARNINGS: usize = 10;
/// The most times that the pieces at fault are taken out of one entry. One check may not find them all, and taking a
/// piece out can leave another without support.
const MOST_REMOVALS: usize = 4;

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
    let violations = find_violations(problem, &layout);
    if let Some(item) = unknown_item {
        let remainder = remainder(problem, layout, violations);
        let fault = format!("{}: the problem has no item {item:?}", fate(message, remainder.as_ref()));
        return Ok((KnownEntry { remainder, ..KnownEntry::default() }, Some(fault)));
    }
    let other_shape = format!("was made for another shape of container {id:?}");
    let Some(rule) = violations.first().map(clause) else {
        let fault = (!has_its_shape).then(|| format!("{other_shape}, but still fits"));
        return Ok((KnownEntry { layout: Some(layout), is_valid: true, remainder: None }, fault));
    };
    let remainder = remainder(problem, layout.clone(), violations);
    let cause = if has_its_shape { rule } else { format!("it {other_shape}, and {rule}") };
    let fault = format!("{}: {cause}", fate(message, remainder.as_ref()));
    Ok((KnownEntry { layout: Some(layout), is_valid: false, remainder }, Some(fault)))
}

/// The rules that `layout` breaks, up to the check's limit.
fn find_violations(problem: &Problem, layout: &Layout) -> Vec<Violation> {
    // Counting first keeps many short layouts from each being searched for a long list of fixed items.
    if layout.placements.len() < problem.containers[layout.container].fixed.len() {
        let description = "lacks some of the container's fixed items".into();
        return vec![Violation { field: String::new(), description, placement: None }];
    }
    check_complete_layout(problem, layout).err().unwrap_or_default()
}

/// `layout` without the pieces that its `violations` blame, and then those that further checks blame. None if that
/// leaves it empty or still invalid.
fn remainder(problem: &Problem, mut layout: Layout, mut violations: Vec<Violation>) -> Option<Layout> {
    for _ in 0..MOST_REMOVALS {
        let blamed: HashSet<usize> = violations.iter().filter_map(|violation| violation.placement).collect();
        if blamed.is_empty() {
            break;
        }
        let kept = layout.placements.iter().enumerate().filter(|(index, _)| !blamed.contains(index));
        layout.placements = kept.map(|(_, placement)| *placement).collect();
        violations = find_violations(problem, &layout);
    }
    (violations.is_empty() && !layout.placements.is_empty()).then_some(layout)
}

/// What becomes of an entry that does not suit the problem, as the predicate of a sentence.
fn fate(message: &v1::Layout, remainder: Option<&Layout>) -> String {
    let Some(remainder) = remainder else { return "is left out".into() };
    let all = message.placements.len();
    format!("serves only as a start, without {} of its {all} pieces", all - remainder.placements.len())
}

/// The broken rule as a clause.
fn clause(violation: &Violation) -> String {
    let description = &violation.description;
    if violation.placement.is_some() { description.clone() } else { format!("it {description}") }
}
