//! Ways to show that the required items do not fit in an open container of one size.

use super::{
    Assignment, Measures, Sizer,
    cells::CellPrices,
    lengthwise::Planes,
    parameters::{MOST_DISCS, MOST_REFUTING_TURNS, POSITIONS_TURN_STEPS},
    positions::{Positions, Verdict},
    room::Room,
};
use crate::{
    engine::{Meter, Source},
    milp::Highs,
    model::{
        Problem, Shape,
        precision::{lowered, raised},
    },
};

const STEPS_PER_ROOM: usize = 5_000;

/// The state of a trial of one size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Finding {
    /// The required items do not fit, by this argument.
    TooSmall(Source),
    /// This method will never show that the size is too small.
    Unrefutable,
    /// Not decided yet.
    Open,
}

/// Whether a turn begins the trial of a size or continues it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Start,
    Resume,
}

/// One method of showing that a size is too small.
pub trait Refuter: Send {
    /// Works on `shape` for a few milliseconds.
    fn refute(&mut self, shape: &Shape, stage: Stage, meter: &mut Meter) -> Finding;
}

/// The required items for which `takes` holds, largest first, without those that could lie in the bore of a larger one
/// in the list. Any two of them that cross one plane must keep their full distance.
fn side_by_side(problem: &Problem, slack: f64, takes: impl Fn(usize) -> bool) -> Vec<usize> {
    let mut widest: Option<usize> = None;
    let mut items = problem.by_size();
    items.retain(|&item| {
        let may_nest = widest.is_some_and(|host| problem.max_depth > 0 && fits_bore(problem, host, item, slack));
        let is_taken = problem.items[item].min_count > 0 && takes(item) && !may_nest;
        if is_taken && widest.is_none_or(|host| problem.items[item].bore > problem.items[host].bore) {
            widest = Some(item);
        }
        is_taken
    });
    items
}

fn fits_bore(problem: &Problem, host: usize, guest: usize, slack: f64) -> bool {
    problem.items[host].bore - problem.items[guest].radius - problem.bore_gap >= -slack
}

/// Refutes a size by the closed-form measures, and then by the cell bound.
pub struct ByCells<'a> {
    problem: &'a Problem,
    measures: Measures<'a>,
    sizer: Sizer<'a>,
    /// For each set of planes, its average cross-section and the cell prices last tuned for it.
    choices: Vec<(CrossSection, Option<CellPrices>)>,
}

/// An average cross-section: each item's radius, with the mean number of its pieces that cross one plane.
type CrossSection = Vec<(f64, f64)>;

impl<'a> ByCells<'a> {
    pub fn new(problem: &'a Problem, measures: Measures<'a>, sizer: Sizer<'a>) -> Self {
        let items = side_by_side(problem, measures.slack(), |_| true);
        let lengthwise = measures.lengthwise();
        let choice = |planes: Planes| {
            let held = lengthwise.held(planes, &problem.containers[0]).max(f64::MIN_POSITIVE.sqrt());
            let in_plane = |item: usize| problem.items[item].min_count as f64 * lengthwise.crossed(planes, item) / held;
            (items.iter().map(|&item| (problem.items[item].radius, in_plane(item))).collect(), None)
        };
        let choices = lengthwise.choices(problem).into_iter().map(choice).collect();
        Self { problem, measures, sizer, choices }
    }
}

impl Refuter for ByCells<'_> {
    fn refute(&mut self, shape: &Shape, _: Stage, meter: &mut Meter) -> Finding {
        meter.spend(STEPS_PER_ROOM);
        if let Some(source) = self.sizer.objection(&self.measures, shape) {
            return Finding::TooSmall(source);
        }
        let room = Room::of_container(self.problem, &self.problem.containers[0], shape);
        for (items, prices) in &mut self.choices {
            let discs: Vec<(f64, f64)> = items.iter().map(|&(radius, count)| (room.disc(radius), count)).collect();
            let radii: Vec<f64> = discs.iter().map(|&(radius, _)| radius).collect();
            let refutes = |prices: CellPrices, meter: &mut Meter| {
                let (sizes, capacity) = prices.measure(&room, &radii, meter);
                lowered(sizes.iter().zip(&discs).map(|(size, (_, count))| size * count).sum()) > capacity
            };
            if prices.is_some_and(|prices| refutes(prices, meter)) {
                return Finding::TooSmall(Source::Cells);
            }
            *prices = CellPrices::tuned(&room, &discs, meter);
            if prices.is_some_and(|prices| refutes(prices, meter)) {
                return Finding::TooSmall(Source::Cells);
            }
        }
        Finding::Unrefutable
    }
}

/// Refutes a size by the linear program that assigns items to the container and to bores.
pub struct ByAssignment<'a> {
    assignment: Assignment<'a>,
    highs: &'a Highs,
    /// Whether the program has changed since it was solved.
    is_stale: bool,
    refuting_turns: usize,
}

impl<'a> ByAssignment<'a> {
    pub fn new(assignment: Assignment<'a>, highs: &'a Highs) -> Self {
        Self { assignment, highs, is_stale: true, refuting_turns: 0 }
    }
}

impl Refuter for ByAssignment<'_> {
    fn refute(&mut self, shape: &Shape, stage: Stage, meter: &mut Meter) -> Finding {
        if stage == Stage::Start {
            self.assignment.resize(shape, meter);
            self.is_stale = true;
            self.refuting_turns = 0;
        }
        if self.is_stale {
            return match self.assignment.solve(self.highs, 1.0, meter) {
                Some(round) if round.mix.demand > round.mix.capacities[0] => Finding::TooSmall(round.mix.source),
                Some(round) => {
                    self.is_stale = round.is_cut_off;
                    Finding::Open
                }
                None if meter.is_running() => Finding::Unrefutable,
                None => Finding::Open,
            };
        }
        match self.assignment.refute(meter) {
            Some(Verdict::Refuted) => self.is_stale = true,
            None if self.refuting_turns < MOST_REFUTING_TURNS => self.refuting_turns += 1,
            _ => return Finding::Unrefutable,
        }
        Finding::Open
    }
}

/// Refutes a size by branch and bound over the positions of the largest items.
pub struct ByPositions<'a> {
    problem: &'a Problem,
    /// The radius and the count of each size of item, largest first.
    discs: Vec<(f64, usize)>,
    source: Source,
    search: Option<Positions>,
}

impl<'a> ByPositions<'a> {
    pub fn new(problem: &'a Problem, measures: &Measures) -> Self {
        let container = &problem.containers[0];
        let slack = measures.slack();
        let crosses_middle =
            |item: usize| 2.0 * problem.length_in(container, item) > raised(container.whole_length() + 3.0 * slack);
        let items = side_by_side(problem, slack, crosses_middle);
        let alike = items.chunk_by(|&first, &second| problem.items[first].radius == problem.items[second].radius);
        let count = |items: &[usize]| items.iter().map(|&item| problem.items[item].min_count).sum();
        let discs: Vec<(f64, usize)> =
            alike.map(|items| (problem.items[items[0]].radius, count(items))).take(MOST_DISCS).collect();
        let required: usize = problem.items.iter().map(|item| item.min_count).sum();
        let has_all = required <= MOST_DISCS && count(&items) == required && required > 1;
        Self {
            problem,
            discs,
            source: if has_all { Source::Positions } else { Source::LargestPositions },
            search: None,
        }
    }
}

impl Refuter for ByPositions<'_> {
    fn refute(&mut self, shape: &Shape, stage: Stage, meter: &mut Meter) -> Finding {
        if stage == Stage::Start {
            self.search = None;
        }
        let search = self.search.get_or_insert_with(|| {
            meter.spend(STEPS_PER_ROOM * (1 + self.discs.len()));
            let room = Room::of_container(self.problem, &self.problem.containers[0], shape);
            Positions::new(&room, self.discs.iter().map(|&(radius, count)| (room.disc(radius), count)))
        });
        match search.advance(POSITIONS_TURN_STEPS, meter) {
            Some(Verdict::Refuted) => Finding::TooSmall(self.source),
            Some(Verdict::Unrefutable) => Finding::Unrefutable,
            None => Finding::Open,
        }
    }
}
