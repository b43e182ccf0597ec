//! Words for the loading order of lying or standing items. Indices count from 0, and the words count from 1.

use super::phrases::PHRASES;
use crate::{
    formats::{
        text::{measured, rounded},
        v1,
    },
    model::rules::Support,
};

/// The title of the tier at `index`, where 0 is the floor.
pub fn tier(index: usize) -> String {
    if index == 0 {
        return PHRASES.loading.first_tier.clone();
    }
    PHRASES.loading.tier.fill(&[("number", &(index + 1).to_string())])
}

/// The title of a cross-section that holds from `start` to `end` along the container.
pub fn section(start: f64, end: f64, unit: &str) -> String {
    PHRASES.loading.section.fill(&[("start", &rounded(start)), ("end", &measured(end, unit))])
}

/// Where an item goes, such as "at x 400, y 250, on the floor."
pub fn place(point: &str, support: &str) -> String {
    PHRASES.loading.place.fill(&[("point", point), ("support", support)])
}

/// What an item rests on, such as "on 3 and the wall". `host` is the placement whose bore holds the item.
pub fn support(support: &Support, host: Option<usize>) -> String {
    let phrases = &PHRASES.loading;
    let mut indices: Vec<usize> = support.bearers().filter(|&bearer| Some(bearer) != host).collect();
    // Two bearers are named from left to right. More than two are named in the order of their numbers.
    if indices.len() > 2 {
        indices.sort_unstable();
    }
    let mut bearers: Vec<String> = indices.into_iter().map(|index| (index + 1).to_string()).collect();
    if support.on_container {
        bearers.push(if support.bearers().next().is_none() { &phrases.floor } else { &phrases.wall }.clone());
    }
    let mut parts = Vec::new();
    if let Some(host) = host {
        parts.push(phrases.inside.fill(&[("host", &(host + 1).to_string())]));
    }
    if !bearers.is_empty() {
        parts.push(phrases.on.fill(&[("bearers", &enumerated(&bearers))]));
    }
    parts.join(", ")
}

/// The instruction to chock a pipe, such as "Chock left." None if the pipe needs no chock.
pub fn chock(support: &Support) -> Option<&'static str> {
    let sides = match support.chocks {
        [false, false] => return None,
        [true, false] => v1::Chock::Left,
        [false, true] => v1::Chock::Right,
        [true, true] => v1::Chock::Both,
    };
    Some(&PHRASES.chock[sides.as_str_name()])
}

/// Such as "1, 2 and 3".
fn enumerated(names: &[String]) -> String {
    match names {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}
