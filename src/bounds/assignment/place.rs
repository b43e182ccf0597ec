//! A place: a type of container or a class of bores, with the known limits on what one room of that kind holds.

use std::f64::consts::PI;

use super::{
    capacity::Capacity,
    fillings::{Class, Filling, Fillings},
};
use crate::{
    bounds::{
        cells::CellPrices,
        parameters::{LEAST_CELL_VIOLATION, MOST_CAPACITIES, MOST_IN_A_CLASS, MOST_PLACE_THRESHOLDS},
        positions::Verdict,
        room::Room,
    },
    engine::{Bottleneck, Meter},
    model::{Problem, precision::raised},
};

const STEPS_PER_COUNT: usize = 2_000;

/// An item that may lie in a place, with the least and the most pieces that one room holds.
#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    pub item: usize,
    pub least: usize,
    pub most: usize,
}

/// What provides the rooms of a place.
#[derive(Debug)]
pub enum Owner {
    /// The container type with this index.
    Container(usize),
    /// The bores of these items.
    Hosts(Vec<usize>),
}

/// One kind of room to which the program can assign items.
#[derive(Debug)]
pub struct Place {
    pub owner: Owner,
    /// The items that may lie directly in the room, largest first.
    pub items: Vec<usize>,
    pub capacities: Vec<Capacity>,
    /// Combinations of the largest discs. Whatever a room holds of those discs is contained in one combination. Without
    /// any listed class there is one combination, the empty one.
    pub list: Vec<Filling>,
    room: Room,
    /// The radius of each item's disc.
    radii: Vec<f64>,
    fillings: Fillings,
}

impl Place {
    /// The place in which `room` may hold `items`, which must be largest first. Its list has about `most_fillings`
    /// combinations at most.
    pub fn new(
        problem: &Problem,
        owner: Owner,
        room: Room,
        mut items: Vec<Candidate>,
        most_fillings: usize,
        meter: &mut Meter,
    ) -> Self {
        let disc = |item: usize| room.disc(problem.items[item].radius);
        items.drain(..items.partition_point(|candidate| room.corners_at(disc(candidate.item)).is_empty()));
        let radii: Vec<f64> = items.iter().map(|candidate| disc(candidate.item)).collect();
        let mut classes: Vec<Class> = Vec::new();
        for (index, (&radius, &Candidate { least, most, .. })) in radii.iter().zip(&items).enumerate() {
            match classes.last_mut().filter(|class| class.radius == radius) {
                Some(class) => {
                    class.least += least;
                    class.most = class.most.saturating_add(most);
                    class.members.end += 1;
                }
                None => classes.push(Class { radius, members: index..index + 1, least, most }),
            }
        }
        let thresholds = classes.iter().step_by(classes.len().div_ceil(MOST_PLACE_THRESHOLDS).max(1));
        let centres = thresholds.filter(|class| class.radius > 0.0).map(|class| Capacity {
            sizes: radii.iter().map(|&radius| f64::from(radius >= class.radius)).collect(),
            total: room.most_discs(class.radius),
            bottleneck: Bottleneck::Fit,
        });
        let area = Capacity {
            sizes: radii.iter().map(|radius| PI * radius * radius).collect(),
            total: raised(room.area_at(0.0)) - room.blocked_area(0.0, 0.0),
            bottleneck: Bottleneck::Area,
        };
        let capacities = centres.chain([area]).collect();
        let counted = |class: Class| Class { most: class.most.min(room.most_discs(class.radius) as usize), ..class };
        let few =
            classes.into_iter().take(MOST_IN_A_CLASS).map(counted).take_while(|class| class.most <= MOST_IN_A_CLASS);
        let fillings = Fillings::new(few.collect(), most_fillings);
        meter.spend(STEPS_PER_COUNT * (MOST_PLACE_THRESHOLDS + fillings.classes.len()) + room.steps_per_area());
        let items = items.into_iter().map(|candidate| candidate.item).collect();
        let mut place = Self { owner, items, capacities, list: Vec::new(), room, radii, fillings };
        place.rebuild_list(meter);
        place
    }

    /// The size classes that the listed combinations count.
    pub fn listed_classes(&self) -> &[Class] {
        &self.fillings.classes[..self.list.first().map_or(self.fillings.classes.len(), Vec::len)]
    }

    /// Adds a limit. It must give items of equal radius an equal size.
    pub fn add(&mut self, capacity: Capacity, meter: &mut Meter) {
        self.capacities.push(capacity);
        self.rebuild_list(meter);
    }

    fn rebuild_list(&mut self, meter: &mut Meter) {
        self.list = self.fillings.list(&self.capacities, meter);
    }

    /// Looks for a cell bound that these `counts` of the items in one room violate, and adds it. Returns whether one
    /// was found.
    pub fn cut_off(&mut self, counts: &[f64], meter: &mut Meter) -> bool {
        let discs: Vec<(f64, f64)> = self.radii.iter().copied().zip(counts.iter().copied()).collect();
        if self.capacities.len() >= MOST_CAPACITIES {
            return false;
        }
        let Some(prices) = CellPrices::tuned(&self.room, &discs, meter) else { return false };
        let (sizes, total) = prices.measure(&self.room, &self.radii, meter);
        let is_broken = sizes.iter().zip(counts).map(|(size, count)| size * count).sum::<f64>()
            > total * (1.0 + LEAST_CELL_VIOLATION);
        if is_broken {
            self.add(Capacity { sizes, total, bottleneck: Bottleneck::Area }, meter);
        }
        is_broken
    }

    /// Spends one turn on each of `fillings`, to show that it does not fit. The verdict is refuted if any was, and None
    /// while any is undecided.
    pub fn refute(&mut self, fillings: &[Filling], meter: &mut Meter) -> Option<Verdict> {
        let verdict = Verdict::of_any(fillings.iter().map(|filling| self.fillings.refute(&self.room, filling, meter)));
        if verdict == Some(Verdict::Refuted) {
            self.rebuild_list(meter);
        }
        verdict
    }
}
