//! Makes a load easier to carry out, at no cost to its objective: low and wide, with heavy pipes underneath, and loaded
//! from the front and from the floor up.

use std::{cmp::Reverse, collections::BinaryHeap, f64::consts::PI};

use rand::SeedableRng;

use super::{
    balance::rearrange,
    bays::Bays,
    construction::SIDES,
    load::Load,
    parameters::tidy::{MOST_FILL, MOST_LOOKED_AT},
    pile::Pile,
    pipe::Pipe,
    places::Places,
};
use crate::{
    engine::{Meter, Random, report_invalid},
    model::{
        Container, Layout, Problem,
        check::{STEPS_PER_PLACEMENT, check_layout},
        precision::SHORT_ROUNDING,
        rules::support::find_supports,
    },
};

/// A tidied load counts as lower when its height is below this share of the original's.
const LOWER: f64 = 1.0 - 1e-6;

/// Tidies one valid `layout` of a plan.
pub fn tidy_layout(problem: &Problem, layout: &mut Layout, meter: &mut Meter) {
    let counts = problem.count_items(&layout.placements);
    let container = Container { shape: layout.shape.clone(), ..problem.containers[layout.container].clone() };
    let part = problem.filling(container, |item| (counts[item]..=counts[item], problem.items[item].value));
    let bays = Bays::new(&part);
    let own = Layout { container: 0, ..layout.clone() };
    meter.spend(2 * STEPS_PER_PLACEMENT * own.placements.len());
    if let Some(load) =
        check_layout(&part, None, &own).ok().and_then(|hosts| Load::of_layout(&part, &bays, &own, &hosts))
    {
        let tidy = tidied(load, &bays, meter).layout();
        match check_layout(&part, None, &tidy) {
            Ok(_) => layout.placements = tidy.placements,
            Err(violations) => report_invalid(&violations),
        }
    }
}

/// The tidy form of `load`, which must be in balance and stays so.
pub fn tidied<'a>(mut load: Load<'a>, bays: &Bays, meter: &mut Meter) -> Load<'a> {
    let problem = load.problem();
    let worth = load.worth();
    let adopt = |load: &mut Load<'a>, trial: Option<Load<'a>>, meter: &mut Meter| {
        let Some(mut trial) = trial else { return };
        if rearrange(&mut trial, &mut Random::seed_from_u64(0), meter)
            && trial.worth() >= worth * (1.0 - SHORT_ROUNDING)
            && trial.height() < LOWER * load.height()
        {
            *load = trial;
        }
    };
    let volume: f64 = load.pipes.iter().map(|pipe| PI * pipe.slot.radius.powi(2) * pipe.slot.length).sum();
    if !problem.objective.is_open() && volume < MOST_FILL * load.shape().area() * load.hold.bed.length() {
        let mut orders = vec![ranked(&load, bays, |pipe| pipe.slot.radius), ranked(&load, bays, density)];
        orders.dedup();
        for order in orders {
            let trial = laid_low(&load, &order, bays, meter);
            adopt(&mut load, trial, meter);
        }
    }
    let trial = heavy_underneath(&load);
    adopt(&mut load, Some(trial), meter);
    meter.spend(STEPS_PER_PLACEMENT * load.pipes.len());
    put_in_loading_order(&mut load);
    load
}

fn density(pipe: &Pipe) -> f64 {
    pipe.gravity.weight / (pipe.slot.radius.powi(2) * pipe.slot.length)
}

/// The items of the load's pipes, sorted by the highest `rank` among each item's pipes, and the widest first among
/// equals. Much longer items go first whatever their rank.
fn ranked(load: &Load, bays: &Bays, rank: fn(&Pipe) -> f64) -> Vec<usize> {
    let mut ranks = vec![f64::NEG_INFINITY; load.problem().items.len()];
    load.pipes.iter().for_each(|pipe| ranks[pipe.item] = ranks[pipe.item].max(rank(pipe)));
    let mut order = load.problem().by_size();
    order.retain(|&item| ranks[item] >= 0.0);
    order.sort_by(|&first, &second| ranks[second].total_cmp(&ranks[first]));
    bays.longest_first(order)
}

/// `load` with its pipes laid again in the `order` of their items, each as low as it goes. None if a pipe finds no
/// place.
fn laid_low<'a>(load: &Load<'a>, order: &[usize], bays: &Bays, meter: &mut Meter) -> Option<Load<'a>> {
    let mut by_item = vec![Vec::new(); load.problem().items.len()];
    load.pipes.iter().for_each(|pipe| by_item[pipe.item].push(pipe));
    let mut pile = Pile::new(&load.hold);
    let mut pipes = Vec::new();
    for &item in order {
        let slots = bays.slots(item, &pile);
        let mut places = Places::new(&mut pile, slots, SIDES[1], meter);
        for index in (0..pile.slots().len()).rev().take(MOST_LOOKED_AT) {
            places.add_beside(&mut pile, index, meter);
        }
        for pipe in &by_item[item] {
            let (centre, slot) =
                places.take(&mut pile, meter).filter(|(_, slot)| slot.reserved >= pipe.slot.reserved)?;
            pipes.push(pipe.moved_to(centre, slot.start));
        }
    }
    Some(Load { pipes, ..load.clone() })
}

/// `load` with the pipes of each size rearranged so that the heavier lie in the lower places.
fn heavy_underneath<'a>(load: &Load<'a>) -> Load<'a> {
    let pipes = &load.pipes;
    let mut sorted = load.clone();
    let size = |&index: &usize| pipes[index].slot.size();
    let (mut places, mut heavy): (Vec<usize>, Vec<usize>) = (0..pipes.len()).map(|index| (index, index)).unzip();
    places.sort_by(|first, second| {
        size(first).cmp(&size(second)).then(pipes[*first].centre.y.total_cmp(&pipes[*second].centre.y))
    });
    heavy.sort_by(|first, second| {
        size(first).cmp(&size(second)).then(pipes[*second].gravity.weight.total_cmp(&pipes[*first].gravity.weight))
    });
    for (place, pipe) in places.into_iter().zip(heavy) {
        sorted.pipes[place] = pipes[pipe].moved_to(pipes[place].centre, pipes[place].slot.start);
    }
    sorted
}

/// Sorts the pipes topologically: the next is always the foremost, lowest and leftmost of those whose bearers are
/// loaded.
fn put_in_loading_order(load: &mut Load) {
    /// Positions are compared in units of this share of the container's longer side.
    const LEVEL: f64 = 1e-7;
    let settled = load.settled.len();
    let pipes = &load.pipes;
    let bounds = load.shape().bounds();
    let placements = load.settled.iter().copied().chain(pipes.iter().map(Pipe::placement)).collect();
    let supports =
        find_supports(load.problem(), &Layout { container: 0, repeat: 1, shape: load.shape().clone(), placements });
    let mut borne = vec![Vec::new(); pipes.len()];
    let mut awaited = vec![0; pipes.len()];
    for (index, support) in supports.into_iter().skip(settled).enumerate() {
        let Ok(support) = support else { return };
        for bearer in support.bearers().filter_map(|bearer| bearer.checked_sub(settled)) {
            borne[bearer].push(index);
            awaited[index] += 1;
        }
    }
    let rank = |index: usize| {
        let Pipe { centre, slot, .. } = pipes[index];
        let steps = |length: f64| (length / (LEVEL * bounds.longer_side())).round() as i64;
        Reverse(([slot.start, centre.y - slot.radius - bounds.low.y, centre.x - bounds.low.x].map(steps), index))
    };
    let mut ready: BinaryHeap<_> = (0..pipes.len()).filter(|&index| awaited[index] == 0).map(rank).collect();
    let mut ordered = Vec::new();
    while let Some(Reverse((_, index))) = ready.pop() {
        ordered.push(pipes[index].clone());
        for &next in &borne[index] {
            awaited[next] -= 1;
            ready.extend((awaited[next] == 0).then(|| rank(next)));
        }
    }
    load.pipes = ordered;
}
