//! Which pipes on the floor need a chock.
//!
//! A pipe that rests on a floor pipe pushes it sideways. The push passes along the floor pipes that touch by then. It
//! ends at a wall, or else the last of them needs a chock. Pushes from both sides are not set against each other, since
//! one of them comes first.

use super::contacts::{Bearers, Contacts};
use crate::model::precision::LEAST_LEAN;

/// The direction along x of a push to the left, and to the right.
const DIRECTIONS: [f64; 2] = [-1.0, 1.0];

/// The chocks of the placements that are loaded so far.
pub struct Chocks<'a> {
    contacts: &'a Contacts<'a>,
    /// For each placement, whether it needs a chock on its left and on its right.
    pub needed: Vec<[bool; 2]>,
    is_on_floor: Vec<bool>,
    /// For each placement and side, the farthest floor pipe to which a push on it is known to pass.
    passed_to: Vec<[usize; 2]>,
}

impl<'a> Chocks<'a> {
    pub fn new(contacts: &'a Contacts<'a>) -> Self {
        Self { contacts, needed: Vec::new(), is_on_floor: Vec::new(), passed_to: Vec::new() }
    }

    /// Adds the next placement, with what bears it from the left and from the right.
    pub fn load(&mut self, bearers: Option<&Bearers>) {
        for (side, line) in bearers.into_iter().flatten().enumerate() {
            for bearer in line {
                // A guest in a bore does not push its host sideways.
                if let Some(pushed) = bearer.with.filter(|&other| self.is_on_floor[other] && !bearer.can_cradle) {
                    self.push(pushed, side);
                }
            }
        }
        let first = bearers.map(|[left, _]| left[0]);
        self.is_on_floor.push(first.is_some_and(|first| first.with.is_none() && first.push.x.abs() <= LEAST_LEAN));
        self.passed_to.push([self.needed.len(); 2]);
        self.needed.push([false; 2]);
    }

    /// Passes a push on `pipe` along the floor towards `side`, and chocks the last pipe unless a wall holds it.
    fn push(&mut self, mut pipe: usize, side: usize) {
        let loaded = self.needed.len();
        let mut row = Vec::new();
        let mut found = Vec::new();
        loop {
            row.push(pipe);
            if self.passed_to[pipe][side] != pipe {
                pipe = self.passed_to[pipe][side];
                continue;
            }
            self.contacts.list(pipe, &mut found);
            found.retain(|contact| contact.counts_at(loaded) && DIRECTIONS[side] * contact.push.x < -LEAST_LEAN);
            if found.iter().any(|contact| contact.with.is_none()) {
                break;
            }
            let Some(next) = found.iter().filter_map(|contact| contact.with).find(|&other| self.is_on_floor[other])
            else {
                self.needed[pipe][side] = true;
                break;
            };
            pipe = next;
        }
        row.into_iter().for_each(|passed| self.passed_to[passed][side] = pipe);
    }
}
