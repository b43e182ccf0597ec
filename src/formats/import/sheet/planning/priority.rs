//! Reads how urgent each row is, and turns that into shortfall costs.

use std::{collections::HashMap, sync::LazyLock};

use super::headings::squeezed;
use crate::{
    formats::{
        import::sheet::{
            column::Column,
            numbers::fault,
            table::{Cell, Row},
            warnings::Warnings,
        },
        text::rounded,
        v1,
    },
    model::InputError,
};

/// The words for the priorities 1 to 4, each without its spaces, separated by spaces.
const WORDS: [&str; 4] = [
    "rush urgent asap express critical highest veryhigh eilig eil dringend sofort urgente critique spoed pilne pilny срочно \
     срочный acil 紧急 加急 緊急 至急 特急",
    "high hoch haute haut élevée alta alto hoog wysoki wysoka высокий высокая yüksek 高",
    "normal medium standard regular mittel normale moyenne media normaal gemiddeld normalny średni обычный нормальный \
     средний orta 普通 正常 一般 通常 中",
    "low filler niedrig gering basse bas faible baja bajo bassa baixa laag niski niska низкий низкая düşük 低",
];
const NORMAL: Priority = Priority(3);
const LAST: Priority = Priority(u32::MAX);

/// The least ratio between the shortfall costs of two priorities.
const LEAST_STEP: f64 = 10.0;
/// The greatest ratio between the costs of the first priority and the last. Past it, a container's cost would be lost
/// in the rounding of a plan's total.
const GREATEST_SPAN: f64 = 1e6;
/// How many times the room of its own size a piece may take from smaller ones, with the space around it.
const ROOM_MARGIN: f64 = 2.0;

static PRIORITIES: LazyLock<HashMap<String, Priority>> = LazyLock::new(|| {
    let lists = WORDS.into_iter().zip(1..);
    lists.flat_map(|(list, rank)| list.split_whitespace().map(move |word| (squeezed(word), Priority(rank)))).collect()
});

/// How urgent an item is. A lower number is more urgent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Priority(u32);

/// The priority of each of `rows`. A blank cell is normal among words, and comes last among numbers.
pub fn read_priorities(rows: &[&Row], column: &Column, warnings: &mut Warnings) -> Result<Vec<Priority>, InputError> {
    let has_numbers = rows.iter().any(|row| numbered(row.cell(column.index)).is_some());
    if has_numbers && !column.is_chosen {
        warnings.add(format!("in {}, the lowest number is taken for the most urgent", column.label()));
    }
    let read = |row: &&Row| {
        let cell = row.cell(column.index);
        if cell.is_blank() {
            let (priority, meaning) = if has_numbers { (LAST, "comes last") } else { (NORMAL, "counts as normal") };
            warnings.add_for_row(row.number, &format!("there is no priority, so the item {meaning}"));
            return Ok(priority);
        }
        let priority = numbered(cell).or_else(|| PRIORITIES.get(&squeezed(&cell.text())).copied());
        priority.ok_or_else(|| fault(row, column, "is neither a whole number nor one of rush, high, normal and low"))
    };
    rows.iter().map(read).collect()
}

/// The priority in a cell such as 2 or "P2".
fn numbered(cell: &Cell) -> Option<Priority> {
    let text = cell.text();
    let digits = text.strip_prefix(['P', 'p']).unwrap_or(&text);
    digits.strip_suffix(".0").unwrap_or(digits).parse().ok().map(Priority)
}

/// What [`price_priorities`] did.
pub struct Pricing {
    /// The range of the shortfall costs, in words.
    pub reading: String,
    pub warning: Option<String>,
}

/// Sets the shortfall cost of each item that has one of `priorities`. None if no item has one.
///
/// The last priority costs the next power of ten above `container_cost`, so that no piece is worth leaving out to save
/// a container. Each earlier one costs a step more, so that its largest piece outweighs the smallest pieces that could
/// take its room.
pub fn price_priorities(
    items: &mut [v1::Item],
    priorities: &[Option<Priority>],
    container_cost: f64,
    mode: v1::Mode,
) -> Option<Pricing> {
    let mut levels: Vec<Priority> = priorities.iter().flatten().copied().collect();
    levels.sort_unstable();
    levels.dedup();
    let steps = levels.len().checked_sub(1)?;
    let least = if container_cost > 0.0 { 10_f64.powf(container_cost.log10().floor() + 1.0) } else { 1.0 };
    let wanted = rounded_up((ROOM_MARGIN * size_ratio(items, mode)).max(LEAST_STEP));
    let is_narrowed = wanted.powf(steps as f64) > GREATEST_SPAN;
    let step = if is_narrowed { GREATEST_SPAN.powf(1.0 / steps as f64) } else { wanted };
    let cost = |steps_above_last: usize| least * step.powf(steps_above_last as f64);
    for (item, priority) in items.iter_mut().zip(priorities) {
        if let Some(priority) = priority {
            item.shortfall_cost = Some(cost(steps - levels.partition_point(|level| level < priority)));
        }
    }
    let range = if steps == 0 { rounded(least) } else { format!("{} to {}", rounded(least), rounded(cost(steps))) };
    let warning = is_narrowed.then(|| {
        format!(
            "each priority outweighs only {} pieces of the next, so many small pieces may go before a large urgent one; \
             use fewer priorities, or give shortfall costs",
            rounded(step)
        )
    });
    Some(Pricing { reading: format!("by its priority, a missing piece costs {range}"), warning })
}

/// How many times the largest of `items` exceeds the smallest, in room or in weight.
fn size_ratio(items: &[v1::Item], mode: v1::Mode) -> f64 {
    let dimensions = if mode == v1::Mode::Spheres { 3 } else { 2 };
    let ratio = |size: &dyn Fn(&v1::Item) -> f64| {
        let sizes = || items.iter().map(size).filter(|&size| size > 0.0);
        sizes().fold(0.0, f64::max) / sizes().fold(f64::INFINITY, f64::min)
    };
    ratio(&|item| item.diameter.powi(dimensions) * item.length.unwrap_or(1.0)).max(ratio(&|item| item.weight))
}

/// `number`, rounded up to one significant digit.
fn rounded_up(number: f64) -> f64 {
    let magnitude = 10_f64.powf(number.log10().floor());
    (number / magnitude).ceil() * magnitude
}
