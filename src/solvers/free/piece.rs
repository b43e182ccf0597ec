//! An item together with everything in its bore.

use std::sync::Arc;

use crate::{
    model::{Container, Placement, Point, Problem, precision::exact_sum},
    solvers::placing::{Disc, Inventory},
};

/// An item with its cargo. It moves as one, so only pieces in the same space can collide.
#[derive(Clone, Debug)]
pub struct Piece {
    pub item: usize,
    pub disc: Disc,
    /// The pieces in the item's bore, positioned relative to its centre.
    pub cargo: Option<Arc<[Piece]>>,
    /// The value of the item and its cargo, without zone factors.
    pub value: f64,
}

/// The mean radius of the discs of `pieces`, of which there is at least one.
pub fn mean_radius(pieces: &[Piece]) -> f64 {
    pieces.iter().map(|piece| piece.disc.radius).sum::<f64>() / pieces.len() as f64
}

/// What `pieces` are worth where they lie in the problem's one container.
pub fn total_worth(problem: &Problem, pieces: &[Piece]) -> f64 {
    exact_sum(pieces.iter().map(|piece| piece.worth(problem, &problem.containers[0])))
}

impl Piece {
    pub fn new(problem: &Problem, item: usize, centre: Point, cargo: Vec<Self>) -> Self {
        let value = cargo.iter().fold(problem.items[item].value, |sum, guest| sum + guest.value);
        let disc = Disc::flat(centre, problem.reach(item));
        Self { item, disc, cargo: (!cargo.is_empty()).then(|| cargo.into()), value }
    }

    pub fn cargo(&self) -> &[Self] {
        self.cargo.as_deref().unwrap_or_default()
    }

    /// The count of rings around the piece's deepest guest, including the piece's own ring.
    pub fn levels(&self) -> usize {
        let guests = std::iter::successors(Some(Vec::from_iter(self.cargo())), |level| {
            Some(level.iter().flat_map(|guest| guest.cargo()).collect())
        });
        guests.take_while(|level| !level.is_empty()).count()
    }

    pub fn moved_to(&self, centre: Point) -> Self {
        Self { disc: Disc { centre, ..self.disc }, ..self.clone() }
    }

    /// The piece with its centre at the centre of `place`, in two or three dimensions.
    pub fn placed_at(self, place: Disc) -> Self {
        Self { disc: place.with_radius(self.disc.radius), ..self }
    }

    /// Visits the item and all that it holds, at any depth.
    pub fn for_each(&self, mut visit: impl FnMut(Placement)) {
        visit(Placement { item: self.item, centre: self.disc.centre, z: self.disc.z });
        if self.cargo.is_none() {
            return;
        }
        let mut waiting = vec![(self.disc.centre, self.cargo())];
        while let Some((origin, guests)) = waiting.pop() {
            for guest in guests {
                let centre = origin + guest.disc.centre;
                visit(Placement::flat(guest.item, centre));
                waiting.extend(guest.cargo.as_deref().map(|cargo| (centre, cargo)));
            }
        }
    }

    /// Whether the stored `value` is the sum over the item and its cargo, to within rounding. For debug assertions.
    pub fn has_true_value(&self, problem: &Problem) -> bool {
        const ROUNDING: f64 = 1e-9;
        let mut sum = 0.0;
        self.for_each(|placement| sum += problem.items[placement.item].value);
        sum == self.value || (sum - self.value).abs() <= ROUNDING * sum.abs()
    }

    /// The piece's value where it lies in `container`, with zone factors.
    pub fn worth(&self, problem: &Problem, container: &Container) -> f64 {
        if container.zone_factors.is_empty() {
            return self.value;
        }
        let mut worth = 0.0;
        self.for_each(|placement| worth += problem.value_of(container, &[placement]));
        worth
    }
}

impl Inventory<'_> {
    /// Takes `piece` back, with all that it holds.
    pub(super) fn give_back(&mut self, piece: &Piece) {
        piece.for_each(|placement| self.give_back_item(placement.item));
    }
}
