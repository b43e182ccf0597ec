//! The pipes in the problem's one container, in the order that they are laid.

use std::sync::Arc;

use super::{
    bays::Bays,
    parameters::settling::{MOST_CHANGES, SETTLING_REACH},
    pile::{Hold, Pile},
    pipe::{Pipe, Slot},
};
use crate::{
    engine::Meter,
    model::{Gravity, Layout, Placement, Point, Problem, Shape, check::check_layout, precision::exact_sum},
    solvers::placing::{Disc, Inventory, Space},
};

/// A pipe that would move by less than this share of the slack stays where it is.
const UNMOVED: f64 = 0.01;

/// A load that keeps every rule, except that it may lack required items and may be out of balance.
#[derive(Clone)]
pub struct Load<'a> {
    pub hold: Arc<Hold>,
    /// The placements that no move changes: the fixed items, and then what lies in their bores.
    pub settled: Arc<[Placement]>,
    /// The pipes that lie directly in the hold, in loading order.
    pub pipes: Vec<Pipe>,
    pub inventory: Inventory<'a>,
}

impl<'a> Load<'a> {
    /// A load of only the fixed items, in a container of this `shape`.
    pub fn bare(problem: &'a Problem, bays: &Bays, shape: Shape) -> Self {
        let container = &problem.containers[0];
        let whole =
            Slot { radius: 0.0, start: 0.0, length: container.whole_length(), reserved: container.whole_length() };
        let pinned = container.fixed.iter().map(|fixed| (fixed.centre, bays.slot(fixed.item, fixed.z))).collect();
        let hold = Arc::new(Hold::new(problem, Space::container(problem, shape), whole, pinned));
        Self { hold, settled: container.fixed.as_slice().into(), pipes: Vec::new(), inventory: Inventory::new(problem) }
    }

    /// Converts a valid `layout`, in which `hosts` gives each placement's host. None if some ring and its guests could
    /// not move as one.
    pub fn of_layout(problem: &'a Problem, bays: &Bays, layout: &Layout, hosts: &[Option<usize>]) -> Option<Self> {
        let mut load = Self::bare(problem, bays, layout.shape.clone());
        let placements = &layout.placements;
        let mut is_settled = layout.fixed_mask(problem);
        let mut settled = load.settled.to_vec();
        let mut loose = Vec::new();
        for (index, &placement) in placements.iter().enumerate() {
            let is_in_settled = hosts[index].map(|host| is_settled[host]);
            if is_settled[index] {
                // A fixed item cannot lie in a pipe that moves.
                if is_in_settled == Some(false) {
                    return None;
                }
                continue;
            }
            load.inventory.take_item(placement.item);
            is_settled[index] = is_in_settled.unwrap_or(false);
            if is_settled[index] {
                settled.push(placement)
            } else {
                loose.push(index)
            }
            // Only a pipe that lies directly in the hold can reserve length for a guest that sticks out of it.
            let is_inside = |host: usize| {
                let own = layout.interval(problem, index);
                let around = layout.interval(problem, host);
                let may_stick_out = !is_settled[host] && hosts[host].is_none();
                own.start >= around.start && (may_stick_out || own.end <= around.end + load.hold.length_slack())
            };
            if hosts[index].is_some_and(|host| host >= index || !is_inside(host)) {
                return None;
            }
        }
        let mut cargoes: Vec<Vec<Pipe>> = vec![Vec::new(); placements.len()];
        for &index in loose.iter().rev() {
            let Placement { item, centre, z } = placements[index];
            let mut cargo = std::mem::take(&mut cargoes[index]);
            let origin = hosts[index].map_or(Placement::flat(0, Point::default()), |host| placements[host]);
            let slot = bays.slot(item, z - origin.z);
            let reserved = cargo.iter().map(|guest| guest.slot.extent().end).fold(slot.length, f64::max);
            cargo.reverse();
            let pipe = Pipe::new(problem, item, centre - origin.centre, Slot { reserved, ..slot }, cargo);
            hosts[index].map_or(&mut load.pipes, |host| &mut cargoes[host]).push(pipe);
        }
        load.pipes.reverse();
        load.settled = settled.into();
        (load.has_clear_slots() && check_layout(problem, None, &load.layout()).is_ok()).then_some(load)
    }

    /// Whether no pipe lies in the length that another reserves, as two hosts do that share one long guest.
    fn has_clear_slots(&self) -> bool {
        let mut pile = Pile::new(&self.hold);
        self.pipes.iter().all(|pipe| {
            let is_clear = pile.has_room(pipe.centre, pipe.slot);
            pile.add(pipe.centre, pipe.slot);
            is_clear
        })
    }

    pub fn problem(&self) -> &'a Problem {
        self.inventory.problem
    }

    pub fn shape(&self) -> &Shape {
        &self.hold.space.shape
    }

    /// For debug assertions: whether the inventory, and each pipe's count of pieces, agree with the placements.
    pub fn matches_recount(&self) -> bool {
        let placements = self.layout().placements;
        let pieces: usize = self.pipes.iter().map(|pipe| pipe.pieces).sum();
        self.problem().count_items(&placements) == self.inventory.placed
            && self.settled.len() + pieces == placements.len()
    }

    /// Whether all required items are placed.
    pub fn is_complete(&self) -> bool {
        self.inventory.missing() == 0
    }

    /// The value of all items, with zone factors.
    pub fn worth(&self) -> f64 {
        let problem = self.problem();
        let container = &self.problem().containers[0];
        if container.zone_factors.is_empty() {
            problem.value_of(container, &self.settled) + exact_sum(self.pipes.iter().map(|pipe| pipe.value))
        } else {
            problem.value_of(container, &self.layout().placements)
        }
    }

    pub fn gravity(&self) -> Gravity {
        self.pipes.iter().fold(Gravity::of(self.problem(), &self.settled), |sum, pipe| pipe.added_to(sum))
    }

    /// The vector from the centre of gravity to the balance shape. None if the load is in balance.
    pub fn imbalance(&self) -> Option<Point> {
        let container = &self.problem().containers[0];
        container.balance.as_ref().and_then(|_| container.imbalance(self.gravity(), self.hold.space.slack))
    }

    /// The mean height of the pipes' centres above the floor: by weight, or by volume where they weigh nothing.
    pub fn height(&self) -> f64 {
        let by_volume =
            || self.pipes.iter().fold(Gravity::default(), |sum, pipe| sum.with(pipe.volume, pipe.centre)).centre();
        self.gravity().centre().or_else(by_volume).map_or(0.0, |centre| centre.y - self.shape().bounds().low.y)
    }

    pub fn layout(&self) -> Layout {
        let mut placements = self.settled.to_vec();
        self.pipes.iter().for_each(|pipe| pipe.for_each(|placement| placements.push(placement)));
        Layout { container: 0, repeat: 1, shape: self.shape().clone(), placements }
    }

    /// Lays the pipes again on `pile`, each in the resting place nearest to its centre. A pipe that finds none goes
    /// back to stock. Only a pipe that touches one of the `changed` discs can have lost its place. The old and new
    /// discs of each pipe that moves are added to `changed`.
    pub fn lay_again(&mut self, pile: &mut Pile, changed: &mut Vec<Disc>, meter: &mut Meter) {
        let slack = pile.hold.space.slack;
        let inventory = &mut self.inventory;
        self.pipes.retain_mut(|pipe| {
            let own = pipe.disc();
            let touches = |disc: &Disc| {
                (disc.centre - own.centre).dot(disc.centre - own.centre) <= (disc.radius + own.radius + slack).powi(2)
            };
            let is_running = meter.spend(std::mem::take(&mut pile.steps) + 2 * changed.len().min(MOST_CHANGES));
            if changed.len() > MOST_CHANGES || changed.iter().any(touches) {
                match is_running
                    .then(|| pile.nearest_place(pipe.centre, SETTLING_REACH * own.radius, pipe.slot))
                    .flatten()
                {
                    Some(centre) if centre.distance(own.centre) <= UNMOVED * slack => {}
                    Some(centre) => {
                        pipe.centre = centre;
                        changed.extend([own, pipe.disc()]);
                    }
                    None => {
                        pipe.give_back(inventory);
                        changed.push(own);
                        return false;
                    }
                }
            }
            pile.add(pipe.centre, pipe.slot);
            true
        });
    }

    /// Moves each pipe to the resting place nearest to `target(centre)`. A pipe that finds none goes back to stock.
    pub fn move_all(&mut self, target: impl Fn(Point) -> Point, meter: &mut Meter) {
        self.pipes.iter_mut().for_each(|pipe| pipe.centre = target(pipe.centre));
        let everywhere = Disc::flat(Point::default(), f64::INFINITY);
        self.lay_again(&mut Pile::new(&self.hold.clone()), &mut vec![everywhere], meter);
    }
}
