//! The combinations of its largest discs that a room may hold.

use rustc_hash::FxHashMap;

use super::capacity::Capacity;
use crate::{
    bounds::{
        parameters::{FILLING_TURN_STEPS, LEAST_COVER, MOST_DISCS, MOST_UNDECIDED},
        positions::{Positions, Verdict},
        room::Room,
    },
    engine::Meter,
};

const STEPS_PER_TERM: usize = 3;

/// A combination: a count of discs for each of the first few size classes.
pub type Filling = Vec<usize>;

/// The discs of one radius.
#[derive(Clone, Debug)]
pub struct Class {
    pub radius: f64,
    /// The positions of the class's items in their place's list of items.
    pub members: std::ops::Range<usize>,
    /// The fewest discs of the class that any packing has in this room.
    pub least: usize,
    /// An upper bound on the discs of the class in one room.
    pub most: usize,
}

/// What is known about the combinations that fit in one room.
#[derive(Debug)]
pub struct Fillings {
    /// The size classes, largest first.
    pub classes: Vec<Class>,
    /// The list counts one more class only while it stays within this number of combinations.
    most_listed: usize,
    /// The combinations that do not fit, as running totals of their counts. Each also rules out every combination none
    /// of whose totals is lower.
    refuted: Vec<Vec<usize>>,
    /// The combinations that could not be refuted, as running totals. A combination none of whose totals is higher is
    /// not worth a search.
    unrefutable: Vec<Vec<usize>>,
    /// The unfinished searches with their running totals, most recent first.
    undecided: Vec<(Vec<usize>, Positions)>,
}

impl Fillings {
    pub fn new(classes: Vec<Class>, most_listed: usize) -> Self {
        Self { classes, most_listed, refuted: Vec::new(), unrefutable: Vec::new(), undecided: Vec::new() }
    }

    /// The maximal combinations, all over the same classes. Whatever the room can hold of those classes is contained in
    /// one of them.
    pub fn list(&self, capacities: &[Capacity], meter: &mut Meter) -> Vec<Filling> {
        let mut starts: Vec<Filling> = vec![Vec::new()];
        for (level, class) in self.classes.iter().enumerate() {
            meter.spend(STEPS_PER_TERM * starts.len() * (level + 4) * (capacities.len() + self.refuted.len() + 20));
            let mosts: Vec<usize> = starts.iter().map(|start| self.most_after(start, capacities)).collect();
            let extended = |start: &Filling, count: usize| [&start[..], &[count]].concat();
            let pairs = starts.iter().zip(mosts.iter().copied()).filter(|&(_, most)| most >= class.least);
            if level + 1 < self.classes.len() && mosts.iter().map(|most| most + 1).sum::<usize>() <= self.most_listed {
                let all = |(start, most)| (class.least..=most).map(move |count| extended(start, count));
                starts = pairs.flat_map(all).collect();
                continue;
            }
            let most_of: FxHashMap<&Filling, usize> = pairs.clone().collect();
            let is_maximal = |start: &Filling, most: usize| {
                (0..level).all(|class| {
                    let mut more = start.clone();
                    more[class] += 1;
                    most_of.get(&more).is_none_or(|&its_most| its_most < most)
                })
            };
            return pairs
                .filter(|&(start, most)| is_maximal(start, most))
                .map(|(start, most)| extended(start, most))
                .collect();
        }
        starts
    }

    /// The most discs of the next class that can be added to the counts `start` of the classes before it.
    fn most_after(&self, start: &[usize], capacities: &[Capacity]) -> usize {
        let next = &self.classes[start.len()];
        let by_capacity = |capacity: &Capacity| {
            let size = |class: &Class| capacity.sizes[class.members.start];
            let taken: f64 = self.classes.iter().zip(start).map(|(class, &count)| size(class) * count as f64).sum();
            if size(next) > 0.0 { ((capacity.allowance() - taken) / size(next)) as usize } else { usize::MAX }
        };
        let totals = running_totals(start);
        let so_far = start.iter().sum::<usize>();
        let matched = self.refuted.iter().filter(|refuted| totals.iter().zip(*refuted).all(|(own, its)| own >= its));
        let by_refuted = matched.filter_map(|refuted| Some(refuted.last()?.saturating_sub(so_far + 1)));
        capacities.iter().map(by_capacity).chain(by_refuted).fold(next.most, usize::min)
    }

    /// Spends one turn on showing that `filling` does not fit, trying its largest discs alone first. None while that is
    /// undecided.
    pub fn refute(&mut self, room: &Room, filling: &[usize], meter: &mut Meter) -> Option<Verdict> {
        let mut verdict = Some(Verdict::Unrefutable);
        for length in (1..=filling.len()).filter(|length| filling[length - 1] > 0) {
            let counts = &filling[..length];
            match self.decide(room, counts, meter) {
                Some(Verdict::Refuted) => return Some(Verdict::Refuted),
                Some(Verdict::Unrefutable) => {}
                None => verdict = None,
            }
            if counts.iter().sum::<usize>() >= MOST_DISCS {
                break;
            }
        }
        verdict
    }

    /// Spends one turn on the combination `counts`, or on its largest [`MOST_DISCS`] discs if it has more.
    fn decide(&mut self, room: &Room, counts: &[usize], meter: &mut Meter) -> Option<Verdict> {
        let is_truncated = counts.iter().sum::<usize>() > MOST_DISCS;
        let totals: Vec<usize> = running_totals(counts).into_iter().map(|total| total.min(MOST_DISCS)).collect();
        meter.spend(STEPS_PER_TERM * totals.len() * (self.refuted.len() + self.unrefutable.len()));
        if self.refuted.iter().any(|refuted| covers(&totals, refuted)) {
            return Some(Verdict::Refuted);
        }
        let counts = totals.iter().scan(0, |before, &total| Some(total - std::mem::replace(before, total)));
        let discs: Vec<(f64, usize)> = self.classes.iter().map(|class| class.radius).zip(counts).collect();
        let covered: f64 =
            discs.iter().map(|&(radius, count)| std::f64::consts::PI * radius * radius * count as f64).sum();
        let is_loose = is_truncated && covered < LEAST_COVER * room.area_at(0.0);
        if is_loose || self.unrefutable.iter().any(|fitting| covers(fitting, &totals)) {
            return Some(Verdict::Unrefutable);
        }
        let begun = self.undecided.iter().position(|(known, _)| *known == totals);
        let mut search = begun.map_or_else(|| Positions::new(room, discs), |place| self.undecided.remove(place).1);
        let verdict = search.advance(FILLING_TURN_STEPS, meter);
        match verdict {
            Some(Verdict::Refuted) => self.refuted.push(totals),
            Some(Verdict::Unrefutable) => self.unrefutable.push(totals),
            None => {
                self.undecided.insert(0, (totals, search));
                self.undecided.truncate(MOST_UNDECIDED);
            }
        }
        verdict
    }
}

fn running_totals(counts: &[usize]) -> Vec<usize> {
    let add = |total: &mut usize, &count: &usize| {
        *total += count;
        Some(*total)
    };
    counts.iter().scan(0, add).collect()
}

/// Whether each disc of the combination `smaller` can be matched to a different disc of `larger` that is at least as
/// large. Both are given as running totals.
fn covers(larger: &[usize], smaller: &[usize]) -> bool {
    smaller.iter().enumerate().all(|(class, total)| larger.get(class).or(larger.last()) >= Some(total))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::with_meter;

    #[test]
    fn refuting_what_is_listed_leaves_what_fits() {
        let room = Room::circle(6.0);
        let class = |index: usize, radius: f64| Class {
            radius: room.disc(radius),
            members: index..index + 1,
            least: 0,
            most: 9,
        };
        let mut fillings = Fillings::new(vec![class(0, 3.0), class(1, 2.0)], 100);
        let left = with_meter(|meter| {
            loop {
                let list = fillings.list(&[], meter);
                if list.iter().all(|filling| fillings.refute(&room, filling, meter) == Some(Verdict::Unrefutable)) {
                    return list;
                }
                // The tightest fits have no slack to find, and stay undecided.
                if meter.spent() > 300_000_000 {
                    return list;
                }
            }
        });
        assert_eq!(left, [[0, 7], [1, 4], [2, 2]]);
    }
}
