//! A type of container or a class of bores, with all that is known about what one of them holds.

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

/// Where the rooms of a place come from.
#[derive(Debug)]
pub enum Owner {
    Container(usize),
    /// The bores of these items.
    Hosts(Vec<usize>),
}

#[derive(Debug)]
pub struct Place {
    pub owner: Owner,
    /// The items that may lie directly in it, largest first.
    pub items: Vec<usize>,
    pub capacities: Vec<Capacity>,
    /// Of its largest items, each room holds no more than one of these. Without classes there is one, and it is empty.
    pub list: Vec<Filling>,
    room: Room,
    /// The radius of each item's disc.
    radii: Vec<f64>,
    fillings: Fillings,
}

impl Place {
    /// `room` for `items`, which are largest first, each with the least and the most that one such room holds. Its list
    /// of combinations is about `longest` at most.
    pub fn new(
        problem: &Problem,
        owner: Owner,
        room: Room,
        mut items: Vec<(usize, usize, usize)>,
        longest: usize,
        meter: &mut Meter,
    ) -> Self {
        let disc = |item: usize| room.disc(problem.items[item].radius);
        items.drain(..items.partition_point(|&(item, ..)| room.corners_at(disc(item)).is_empty()));
        let radii: Vec<f64> = items.iter().map(|&(item, ..)| disc(item)).collect();
        let mut classes: Vec<Class> = Vec::new();
        for (index, (&radius, &(_, least, most))) in radii.iter().zip(&items).enumerate() {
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
        let fillings = Fillings::new(few.collect(), longest);
        meter.spend(STEPS_PER_COUNT * (MOST_PLACE_THRESHOLDS + fillings.classes.len()) + room.steps_per_area());
        let items = items.into_iter().map(|(item, ..)| item).collect();
        let mut place = Self { owner, items, capacities, list: Vec::new(), room, radii, fillings };
        place.list_anew(meter);
        place
    }

    /// The classes that its combinations count.
    pub fn listed_classes(&self) -> &[Class] {
        &self.fillings.classes[..self.list.first().map_or(self.fillings.classes.len(), Vec::len)]
    }

    /// Items of one radius must have one size in it.
    pub fn add(&mut self, capacity: Capacity, meter: &mut Meter) {
        self.capacities.push(capacity);
        self.list_anew(meter);
    }

    fn list_anew(&mut self, meter: &mut Meter) {
        self.list = self.fillings.list(&self.capacities, meter);
    }

    /// Adds a cell bound that these `counts` of its items in one room break, and says whether there was one.
    pub fn cut_off(&mut self, counts: &[f64], meter: &mut Meter) -> bool {
        let discs: Vec<(f64, f64)> = self.radii.iter().copied().zip(counts.iter().copied()).collect();
        let has_space = self.capacities.len() < MOST_CAPACITIES;
        let Some(prices) = has_space.then(|| CellPrices::tuned(&self.room, &discs, meter)).flatten() else {
            return false;
        };
        let (sizes, total) = prices.measure(&self.room, &self.radii, meter);
        let is_broken = sizes.iter().zip(counts).map(|(size, count)| size * count).sum::<f64>()
            > total * (1.0 + LEAST_CELL_VIOLATION);
        if is_broken {
            self.add(Capacity { sizes, total, bottleneck: Bottleneck::Area }, meter);
        }
        is_broken
    }

    /// Tries for a turn each to show that `fillings` do not fit: refuted if one was, and None while one is open.
    pub fn refute(&mut self, fillings: &[Filling], meter: &mut Meter) -> Option<Verdict> {
        let verdict = Verdict::of_any(fillings.iter().map(|filling| self.fillings.refute(&self.room, filling, meter)));
        if verdict == Some(Verdict::Refuted) {
            self.list_anew(meter);
        }
        verdict
    }
}
