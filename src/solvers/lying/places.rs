//! The free places where one item would rest, lowest first.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::{parameters::construction::SLANT, pile::Pile, pipe::Slot};
use crate::{engine::Meter, model::Point};

/// Heights are compared as integers, in this many units to the hold's longer side.
const HEIGHT_STEPS: f64 = 1e12;
const STEPS_PER_PLACE: usize = 40;

/// A queue of resting places for one item. A place may have been blocked since it was queued.
pub struct Places {
    slots: Vec<Slot>,
    /// Of equally low places, the nearest to this x comes first.
    side: f64,
    /// For each place: its height, its index in `slots` and its index in `centres`.
    queue: BinaryHeap<Reverse<(i64, usize, usize)>>,
    centres: Vec<Point>,
}

impl Places {
    /// Starts with the places on the walls alone. `side` runs from 0 at the left to 1 at the right.
    pub fn new(pile: &mut Pile, slots: Vec<Slot>, side: f64, meter: &mut Meter) -> Self {
        let bounds = pile.hold.space.shape.bounds();
        let mut places =
            Self { slots, side: bounds.low.x + side * bounds.width(), queue: BinaryHeap::new(), centres: Vec::new() };
        for slot in 0..places.slots.len() {
            if !meter.spend(STEPS_PER_PLACE) {
                break;
            }
            places.find(pile, slot, |pile, slot, found| pile.places_on_walls(slot, found, meter));
        }
        places
    }

    /// Adds the places beside the pipe at `index`, and says whether there are any.
    pub fn add_beside(&mut self, pile: &mut Pile, index: usize, meter: &mut Meter) -> bool {
        let extent = pile.slots()[index].extent();
        let slack = pile.hold.length_slack();
        let before = self.centres.len();
        let first = self.slots.partition_point(|slot| slot.extent().end <= extent.start + slack);
        for slot in first..self.slots.partition_point(|slot| slot.start < extent.end - slack) {
            self.find(pile, slot, |pile, slot, found| pile.places_beside(index, slot, found));
            if !meter.spend(std::mem::take(&mut pile.steps)) {
                break;
            }
        }
        self.centres.len() > before
    }

    /// Adds a pipe to `pile` at the lowest place that is still free, and returns that place. None if there is no place,
    /// or the budget ends.
    pub fn take(&mut self, pile: &mut Pile, meter: &mut Meter) -> Option<(Point, Slot)> {
        loop {
            let Reverse((_, slot, place)) = self.queue.pop()?;
            let centre = self.centres[place];
            let slot = self.slots[slot];
            if !meter.spend(STEPS_PER_PLACE) {
                return None;
            }
            if pile.has_room(centre, slot) {
                pile.add(centre, slot);
                self.add_beside(pile, pile.slots().len() - 1, meter);
                return Some((centre, slot));
            }
        }
    }

    /// Queues the places that `find` appends for the slot with index `slot`.
    fn find(&mut self, pile: &mut Pile, slot: usize, find: impl FnOnce(&mut Pile, Slot, &mut Vec<Point>)) {
        let before = self.centres.len();
        let bounds = pile.hold.space.shape.bounds();
        find(pile, self.slots[slot], &mut self.centres);
        for (place, centre) in self.centres.iter().enumerate().skip(before) {
            let height = centre.y - bounds.low.y + SLANT * (centre.x - self.side).abs();
            self.queue.push(Reverse(((height / bounds.longer_side() * HEIGHT_STEPS) as i64, slot, place)));
        }
    }
}
