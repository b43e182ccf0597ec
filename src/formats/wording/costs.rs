//! Words for what a plan costs, what it lacks, and how it differs from the previous plan. Indices count from 0, and
//! the words count from 1.

use std::collections::BTreeSet;

use super::phrases::{PHRASES, Template};
use crate::formats::{
    text::{counted, rounded},
    v1,
};

/// The most entries that a line lists. The report and the JSON result have them all.
const MOST_LISTED: usize = 20;

/// A line for the parts of the cost and, where they apply, for what is missing, the split groups and the changes.
pub fn lines(costs: &v1::Costs) -> Vec<String> {
    let phrases = &PHRASES.costs;
    let mut lines = vec![phrases.parts.fill(&[
        ("containers", &rounded(costs.containers)),
        ("layouts", &rounded(costs.layouts)),
        ("splits", &rounded(costs.splits)),
        ("shortfall", &rounded(costs.shortfall)),
    ])];
    if let Some(count) = missing_count(costs) {
        let items = costs.missing.iter().map(|missing| {
            phrases.missing_item.fill(&[("count", &missing.count.to_string()), ("item", &missing.item)])
        });
        lines.push(phrases.missing.fill(&[("count", &count), ("list", &listed(items))]));
    }
    if !costs.split_groups.is_empty() {
        let groups = costs.split_groups.iter().map(|split| {
            let containers = counted(split.containers as usize, &PHRASES.noun.container);
            phrases.split_group.fill(&[("group", &split.group), ("containers", &containers)])
        });
        lines.push(with_list(&phrases.split, groups));
    }
    if let Some(changes) = &costs.changes {
        let kept = changes.kept.iter().map(|kept| match kept.layout == kept.known {
            true => number(&kept.layout),
            false => phrases.renumbered.fill(&[("number", &number(&kept.layout)), ("known", &number(&kept.known))]),
        });
        lines.push(with_list(&phrases.kept, kept));
        lines.push(with_list(&phrases.new, changes.new.iter().map(number)));
        lines.push(with_list(&phrases.dropped, changes.dropped.iter().map(number)));
    }
    lines
}

/// Such as "3 pieces missing". None if the plan holds the whole order.
pub fn missing_count(costs: &v1::Costs) -> Option<String> {
    let count: usize = costs.missing.iter().map(|missing| missing.count as usize).sum();
    (count > 0).then(|| PHRASES.costs.missing_count.fill(&[("pieces", &counted(count, &PHRASES.noun.piece))]))
}

/// Whether the layout at `index` is kept or new, such as "kept from layout 2". None without a previous plan.
pub fn change(costs: Option<&v1::Costs>, index: usize) -> Option<String> {
    let kept = &costs?.changes.as_ref()?.kept;
    Some(match kept.binary_search_by_key(&index, |kept| kept.layout as usize) {
        Ok(place) => PHRASES.costs.is_kept.fill(&[("known", &number(&kept[place].known))]),
        Err(_) => PHRASES.costs.is_new.clone(),
    })
}

/// Whose pieces a layout holds, such as "for Acme, Brandt", given the group of each piece. None if none has a group.
pub fn groups<'a>(names: impl Iterator<Item = &'a str>) -> Option<String> {
    let names: BTreeSet<&str> = names.filter(|name| !name.is_empty()).collect();
    (!names.is_empty()).then(|| with_list(&PHRASES.costs.groups, names.into_iter().map(String::from)))
}

/// What stands in place of the pictures when nothing is placed.
pub fn no_layouts() -> &'static str {
    &PHRASES.costs.no_layouts
}

fn number(index: &u32) -> String {
    (u64::from(*index) + 1).to_string()
}

fn with_list(template: &Template, entries: impl ExactSizeIterator<Item = String>) -> String {
    template.fill(&[("list", &listed(entries))])
}

/// Up to [`MOST_LISTED`] of `entries` with commas between, and a count of the rest.
fn listed(entries: impl ExactSizeIterator<Item = String>) -> String {
    let left_out = entries.len().saturating_sub(MOST_LISTED);
    let mut shown: Vec<String> = entries.take(MOST_LISTED).collect();
    if left_out > 0 {
        shown.push(PHRASES.costs.more.fill(&[("count", &left_out.to_string())]));
    }
    if shown.is_empty() { PHRASES.costs.none.clone() } else { shown.join(", ") }
}
