//! Where along a hold an item may lie. Short items go end to end, each in a bay. A bay is as long as the longest item
//! that fits into the hold equally often, so that items of nearly one length lie on each other.

use super::{parameters::construction::MOST_SLOTS, pile::Pile, pipe::Slot};
use crate::model::{Problem, precision::LEAST_BORNE};

/// The lengths of the items that may be loaded into the problem's one container.
pub struct Bays<'a> {
    problem: &'a Problem,
    /// The distinct lengths, from the shortest up.
    lengths: Vec<f64>,
}

impl<'a> Bays<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let stocked = (0..problem.items.len()).filter(|&item| problem.items[item].max_count > 0);
        let mut lengths: Vec<f64> = stocked.map(|item| problem.length_in(&problem.containers[0], item)).collect();
        lengths.sort_by(f64::total_cmp);
        lengths.dedup();
        Self { problem, lengths }
    }

    /// The slot of `item` at `start`, with no room for a guest to stick out.
    pub fn slot(&self, item: usize, start: f64) -> Slot {
        let length = self.problem.length_in(&self.problem.containers[0], item);
        Slot { radius: self.problem.reach(item), start, length, reserved: length }
    }

    /// The slots of `item` in `pile`, from the front. They do not overlap along the hold.
    pub fn slots(&self, item: usize, pile: &Pile) -> Vec<Slot> {
        let hold = pile.hold;
        let plain = self.slot(item, pile.hold.bed.start);
        let room = hold.bed.length() + hold.length_slack();
        let slack = hold.length_slack();
        if plain.length > room {
            return Vec::from_iter(
                (plain.body().end <= hold.end + slack && LEAST_BORNE * plain.length <= room).then_some(plain),
            );
        }
        let bay = self.longest_within(room / (room / plain.length).floor()).max(plain.length);
        let reserved = self.longest_guest(item, bay.min(plain.length / LEAST_BORNE)).max(plain.length);
        let count_from = |start: f64| ((hold.bed.start + room - start - reserved) / bay).floor() + 1.0;
        let mut ends: Vec<f64> = Vec::new();
        if self.lengths.len() > 1 {
            ends.extend(pile.slots().iter().map(|slot| slot.extent().end));
            ends.sort_by(f64::total_cmp);
            ends.dedup();
        }
        let mut slots = Vec::new();
        let mut start = hold.bed.start;
        while count_from(start) >= 1.0 && slots.len() < MOST_SLOTS {
            // A slot starts behind the pipes that would end within it, unless that leaves room for fewer slots.
            let later = ends[ends.partition_point(|&end| end <= start)..].iter().copied();
            let within =
                later.take_while(|&end| end < start + reserved - slack && count_from(end) == count_from(start));
            start = within.last().unwrap_or(start);
            slots.push(Slot { start, reserved, ..plain });
            start += bay;
        }
        slots
    }

    /// `order` with the longer items first. Items of lengths so close that they could bear each other keep their order.
    pub fn longest_first(&self, mut order: Vec<usize>) -> Vec<usize> {
        let mut shortest_of_groups: Vec<f64> = Vec::new();
        for &length in self.lengths.iter().rev() {
            shortest_of_groups
                .extend(shortest_of_groups.last().is_none_or(|&least| length < least).then_some(LEAST_BORNE * length));
        }
        order.sort_by_key(|&item| shortest_of_groups.partition_point(|&least| self.slot(item, 0.0).length < least));
        order
    }

    /// The greatest length of an item up to `room`, or 0.
    fn longest_within(&self, room: f64) -> f64 {
        self.lengths[..self.lengths.partition_point(|&length| length <= room)].last().copied().unwrap_or(0.0)
    }

    /// The greatest length up to `room` among the items that nest in `host`. May be 0 if none is longer than the host.
    fn longest_guest(&self, host: usize, room: f64) -> f64 {
        let problem = self.problem;
        if self.longest_within(room) <= self.slot(host, 0.0).length {
            return 0.0;
        }
        let guests = (0..problem.items.len())
            .filter(|&guest| problem.items[guest].max_count > 0 && problem.nests(host, guest, 0.0));
        guests.map(|guest| self.slot(guest, 0.0).length).filter(|&length| length <= room).fold(0.0, f64::max)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        model::{Item, Point},
        solvers::{lying::pile::Hold, placing::Space},
    };

    /// The starts of the slots for the last of `lengths` in a container 12 long, which holds one pipe of the first
    /// length.
    fn starts(lengths: &[f64]) -> Vec<f64> {
        let mut problem = Problem::of_discs(9.0, 9.0, 1.0);
        problem.containers[0].length = Some(12.0);
        problem.items =
            lengths.iter().map(|&length| Item { length: Some(length), ..problem.items[0].clone() }).collect();
        let bays = Bays::new(&problem);
        let whole = Slot { radius: 0.0, start: 0.0, length: 12.0, reserved: 12.0 };
        let space = Space::container(&problem, problem.containers[0].shape.clone());
        let hold = Hold::new(&problem, space, whole, vec![(Point::new(1.0, 1.0), bays.slot(0, 0.0))]);
        bays.slots(lengths.len() - 1, &Pile::new(&hold)).iter().map(|slot| slot.start).collect()
    }

    #[test]
    fn items_of_nearly_one_length_share_their_bays() {
        assert_eq!(starts(&[5.8, 6.0]), [0.0, 6.0]);
        assert_eq!(starts(&[11.8, 6.0, 5.5]), [0.0, 6.0]);
    }

    #[test]
    fn a_short_item_goes_behind_a_long_one_unless_that_costs_a_slot() {
        assert_eq!(starts(&[7.0, 5.0]), [0.0, 7.0]);
        assert_eq!(starts(&[7.0, 4.0]), [0.0, 4.0, 8.0]);
    }
}
