//! A lying item together with everything in its bore.

use std::sync::Arc;

use crate::{
    model::{Gravity, Interval, Placement, Point, Problem},
    solvers::placing::{Disc, Inventory},
};

/// The room that one item takes, wherever across the container it lies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slot {
    /// The item's radius plus half the gap.
    pub radius: f64,
    /// The z of the item's front end.
    pub start: f64,
    pub length: f64,
    /// The length that is kept clear for the item. It exceeds `length` where a longer guest may stick out.
    pub reserved: f64,
}

impl Slot {
    /// A key that is equal for pipes that can trade places.
    pub fn size(self) -> [u64; 3] {
        [self.radius, self.length, self.reserved].map(f64::to_bits)
    }

    /// The stretch along z in which the item can bear and be borne.
    pub fn body(self) -> Interval {
        Interval::new(self.start, self.length)
    }

    /// The stretch along z that the item and its guests keep other pipes out of.
    pub fn extent(self) -> Interval {
        Interval::new(self.start, self.reserved)
    }
}

/// An item with its cargo, which move as one.
#[derive(Clone, Debug)]
pub struct Pipe {
    pub item: usize,
    pub centre: Point,
    pub slot: Slot,
    /// The pipes in the bore, in loading order. Their centres and starts are relative to this pipe's.
    cargo: Option<Arc<[Pipe]>>,
    /// The number of pieces, cargo included.
    pub pieces: usize,
    /// The value with cargo, leaving zones aside.
    pub value: f64,
    /// The sum of squared radius times length, over the item and its cargo.
    pub volume: f64,
    /// The weight with cargo, and its moment about this pipe's centre.
    pub gravity: Gravity,
}

impl Pipe {
    pub fn new(problem: &Problem, item: usize, centre: Point, slot: Slot, cargo: Vec<Self>) -> Self {
        let own = &problem.items[item];
        let mut value = own.value;
        let mut volume = slot.radius * slot.radius * slot.length;
        let mut gravity = Gravity { weight: own.weight, moment: Point::default() };
        for guest in &cargo {
            value += guest.value;
            volume += guest.volume;
            gravity = guest.added_to(gravity);
        }
        let pieces = 1 + cargo.iter().map(|guest| guest.pieces).sum::<usize>();
        Self { item, centre, slot, pieces, cargo: (!cargo.is_empty()).then(|| cargo.into()), value, volume, gravity }
    }

    pub fn disc(&self) -> Disc {
        Disc::flat(self.centre, self.slot.radius)
    }

    pub fn cargo(&self) -> &[Self] {
        self.cargo.as_deref().unwrap_or_default()
    }

    /// Whether both pipes are of one item and reserved length, and share one allocation of cargo.
    pub fn is_copy_of(&self, other: &Self) -> bool {
        (self.item, self.slot.reserved) == (other.item, other.slot.reserved)
            && self.cargo.as_ref().map(Arc::as_ptr) == other.cargo.as_ref().map(Arc::as_ptr)
    }

    pub fn moved_to(&self, centre: Point, start: f64) -> Self {
        Self { centre, slot: Slot { start, ..self.slot }, ..self.clone() }
    }

    /// `gravity` plus this pipe's weight and moment, at the pipe's centre.
    pub fn added_to(&self, gravity: Gravity) -> Gravity {
        let sum = gravity.with(self.gravity.weight, self.centre);
        Gravity { moment: sum.moment + self.gravity.moment, ..sum }
    }

    pub fn placement(&self) -> Placement {
        Placement { item: self.item, centre: self.centre, z: self.slot.start }
    }

    /// Visits the item and all that it holds, in loading order.
    pub fn for_each(&self, mut visit: impl FnMut(Placement)) {
        visit(self.placement());
        if self.cargo.is_none() {
            return;
        }
        let mut open = vec![(self.placement(), self.cargo().iter())];
        while let Some((host, guests)) = open.last_mut() {
            let Some(guest) = guests.next() else {
                open.pop();
                continue;
            };
            let placed =
                Placement { item: guest.item, centre: host.centre + guest.centre, z: host.z + guest.slot.start };
            visit(placed);
            open.extend(guest.cargo.as_deref().map(|cargo| (placed, cargo.iter())));
        }
    }

    /// Returns the item and its cargo to stock.
    pub fn give_back(&self, inventory: &mut Inventory) {
        self.for_each(|placement| inventory.give_back_item(placement.item));
    }
}

/// Swaps two pipes, in the loading order and in the container.
pub fn swap(pipes: &mut [Pipe], one: usize, other: usize) {
    let moved = |from: usize, to: usize| pipes[from].moved_to(pipes[to].centre, pipes[to].slot.start);
    (pipes[one], pipes[other]) = (moved(other, one), moved(one, other));
}
