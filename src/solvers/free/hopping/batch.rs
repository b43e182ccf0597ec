//! Relaxes sixteen variants of one arrangement at once, one in each lane.
//!
//! A move changes little, so all variants share their lists of neighbours, and the inner loop needs no gather. Each
//! lane descends by momentum with a fixed step, so that it can be given a new move at any time.

use multiversion::multiversion;

use super::{
    lanes::{LANES, Lanes},
    walls::{Ball, TINY, Wall},
};
use crate::solvers::free::parameters::relaxation;

/// The radius of a slot that holds nothing: it overlaps nothing, however large.
pub const EMPTY: f32 = -1e9;
const STEPS_PER_PAIR: usize = 4;
const STEPS_PER_SLOT: usize = 8;
const STEPS_PER_LISTED_SLOT: usize = 20;

/// A place for one ball in each lane.
#[derive(Clone, Copy)]
struct Slot<const D: usize> {
    centre: [Lanes; D],
    radius: Lanes,
    force: [Lanes; D],
    velocity: [Lanes; D],
}

/// For a slot that can move: the ends of its ranges in the lists of neighbours and of walls, and its step per unit of
/// force.
#[derive(Clone, Copy)]
struct Links {
    neighbours: usize,
    walls: usize,
    step: f32,
}

/// Sixteen variants of one arrangement. The slots of the mobile balls come first, then empty spare slots that may be
/// filled anywhere, then the slots of the pinned balls.
pub struct Batch<const D: usize> {
    slots: Vec<Slot<D>>,
    links: Vec<Links>,
    /// For each slot that can move, the later slots that it may touch. `walls` lists its walls likewise.
    neighbours: Vec<u32>,
    walls: Vec<Wall<D>>,
    /// What each slot holds before any move.
    base: Vec<Ball<D>>,
    /// For each slot, the sum of its overlaps before any move.
    pub loads: Vec<f32>,
    /// For each slot, the count of its listed neighbours and walls.
    contacts: Vec<f32>,
}

impl<const D: usize> Batch<D> {
    pub const fn new() -> Self {
        Self {
            slots: Vec::new(),
            links: Vec::new(),
            neighbours: Vec::new(),
            walls: Vec::new(),
            base: Vec::new(),
            loads: Vec::new(),
            contacts: Vec::new(),
        }
    }

    /// Puts one arrangement in every lane, and lists the neighbours in it. Returns the work done.
    pub fn load(&mut self, mobile: &[Ball<D>], spares: usize, pinned: &[Ball<D>], walls: &[Wall<D>]) -> usize {
        self.base.clear();
        self.base.extend(mobile);
        self.base.extend(std::iter::repeat_n(Ball { centre: [0.0; D], radius: EMPTY }, spares));
        self.base.extend(pinned);
        load(self, mobile.len(), spares, walls);
        self.base.len() * (STEPS_PER_LISTED_SLOT + mobile.len() / 4 + 3 * walls.len())
    }

    /// Undoes the move in each lane where `kept` is 0. The other lanes of `kept` must be 1.
    pub fn reset(&mut self, kept: Lanes) {
        reset(&mut self.slots[..self.links.len()], &self.base, &kept);
    }

    pub fn set_radius(&mut self, slot: usize, lane: usize, radius: f32) {
        self.slots[slot].radius.0[lane] = radius;
    }

    pub fn set_centre(&mut self, slot: usize, lane: usize, centre: [f32; D]) {
        (0..D).for_each(|axis| self.slots[slot].centre[axis].0[lane] = centre[axis]);
    }

    pub fn centre(&self, slot: usize, lane: usize) -> [f32; D] {
        std::array::from_fn(|axis| self.slots[slot].centre[axis].0[lane])
    }

    /// Runs `iterations` of the descent. Returns each lane's energy before the last iteration, and the steps of work
    /// done.
    pub fn descend(&mut self, iterations: usize, momentum: Lanes) -> (Lanes, usize) {
        let steps = STEPS_PER_PAIR * (self.neighbours.len() + self.walls.len()) + STEPS_PER_SLOT * self.links.len();
        (descend(self, iterations, &momentum), iterations * steps)
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn load<const D: usize>(batch: &mut Batch<D>, mobile: usize, spares: usize, all_walls: &[Wall<D>]) {
    let Batch { slots, links, neighbours, walls, base, loads, contacts } = batch;
    let skin = relaxation::SKIN;
    slots.clear();
    slots.extend(base.iter().map(|ball| Slot {
        centre: ball.centre.map(Lanes::all),
        radius: Lanes::all(ball.radius),
        force: [Lanes::ZERO; D],
        velocity: [Lanes::ZERO; D],
    }));
    // The same balls with one in each lane, to test sixteen at a time.
    let mut rows = vec![([Lanes::ZERO; D], Lanes::all(EMPTY)); base.len().div_ceil(LANES)];
    for (index, ball) in base.iter().enumerate() {
        let (centres, radii) = &mut rows[index / LANES];
        (0..D).for_each(|axis| centres[axis].0[index % LANES] = ball.centre[axis]);
        radii.0[index % LANES] = ball.radius;
    }
    let to_walls: Vec<Lanes> = rows
        .iter()
        .flat_map(|(centres, radii)| all_walls.iter().map(move |wall| wall.distance(centres).0 - *radii))
        .collect();
    for list in [&mut *loads, &mut *contacts] {
        list.clear();
        list.resize(base.len(), 0.0);
    }
    links.clear();
    neighbours.clear();
    walls.clear();
    for (first, ball) in base[..mobile].iter().enumerate() {
        for (row, (centres, radii)) in rows.iter().enumerate().skip(first / LANES) {
            let mut offset = *centres;
            for (part, own) in offset.iter_mut().zip(ball.centre) {
                *part = *part - own;
            }
            let gaps = Lanes::squared_length(&offset).sqrt() - *radii - ball.radius;
            let mut near = 0_u32;
            for lane in 0..LANES {
                near |= u32::from(gaps.0[lane] < skin) << lane;
            }
            near &= if row == first / LANES { u32::MAX << (first % LANES + 1) } else { u32::MAX };
            while near != 0 {
                let lane = near.trailing_zeros() as usize;
                neighbours.push((row * LANES + lane) as u32);
                for end in [first, row * LANES + lane] {
                    loads[end] += (-gaps.0[lane]).max(0.0);
                    contacts[end] += 1.0;
                }
                near &= near - 1;
            }
        }
        neighbours.extend(mobile as u32..(mobile + spares) as u32);
        for (wall, gaps) in all_walls.iter().zip(&to_walls[first / LANES * all_walls.len()..]) {
            if gaps.0[first % LANES] < skin {
                walls.push(*wall);
                loads[first] += (-gaps.0[first % LANES]).max(0.0);
                contacts[first] += 1.0;
            }
        }
        // A ball's stiffness grows with its count of contacts, and a longer step would overshoot.
        let step = relaxation::STEP / contacts[first].max(relaxation::LEAST_NEIGHBOURS);
        links.push(Links { neighbours: neighbours.len(), walls: walls.len(), step });
    }
    for spare in mobile..mobile + spares {
        neighbours.extend(spare as u32 + 1..base.len() as u32);
        walls.extend(all_walls);
        let step = (f64::from(relaxation::STEP) / f64::from(relaxation::LEAST_NEIGHBOURS)) as f32;
        links.push(Links { neighbours: neighbours.len(), walls: walls.len(), step });
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn reset<const D: usize>(slots: &mut [Slot<D>], base: &[Ball<D>], kept: &Lanes) {
    let (kept, undone) = (*kept, Lanes::all(1.0) - *kept);
    for (slot, ball) in slots.iter_mut().zip(base) {
        slot.radius = slot.radius * kept + undone * ball.radius;
        for axis in 0..D {
            slot.centre[axis] = slot.centre[axis] * kept + undone * ball.centre[axis];
            slot.velocity[axis] = slot.velocity[axis] * kept;
        }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn descend<const D: usize>(batch: &mut Batch<D>, iterations: usize, momentum: &Lanes) -> Lanes {
    descend_in_lanes(batch, iterations, momentum)
}

/// The descent itself. An overlap is computed from the squared distance, which saves a square root and is exact to
/// first order.
#[inline(always)]
fn descend_in_lanes<const D: usize>(batch: &mut Batch<D>, iterations: usize, momentum: &Lanes) -> Lanes {
    let Batch { slots, links, neighbours, walls, .. } = batch;
    let slots = &mut slots[..];
    let momentum = *momentum;
    let lookahead = relaxation::LOOKAHEAD;
    let mut energy = Lanes::ZERO;
    for _ in 0..iterations {
        energy = Lanes::ZERO;
        let mut first_neighbour = 0;
        let mut first_wall = 0;
        for (index, links) in links.iter().enumerate() {
            let Slot { centre, radius, mut force, .. } = slots[index];
            for &other in &neighbours[first_neighbour..links.neighbours] {
                let other = &mut slots[other as usize];
                let mut offset = centre;
                for axis in 0..D {
                    offset[axis] = offset[axis] - other.centre[axis];
                }
                let reach = (radius + other.radius).max(Lanes::all(TINY));
                let inverse = Lanes::all(0.5) / reach;
                let overlap = (reach * reach - Lanes::squared_length(&offset)).max(Lanes::ZERO) * inverse;
                energy = energy + overlap * overlap;
                let strength = overlap * (inverse + inverse);
                for axis in 0..D {
                    let push = offset[axis] * strength;
                    force[axis] = force[axis] + push;
                    other.force[axis] = other.force[axis] - push;
                }
            }
            for wall in &walls[first_wall..links.walls] {
                let (distance, away) = wall.distance(&centre);
                let overlap = (radius - distance).max(Lanes::ZERO);
                energy = energy + overlap * overlap;
                for axis in 0..D {
                    force[axis] = force[axis] + away[axis] * overlap;
                }
            }
            first_neighbour = links.neighbours;
            first_wall = links.walls;
            // No later slot reads this one, so it can move at once.
            let slot = &mut slots[index];
            for axis in 0..D {
                let velocity = slot.velocity[axis] * momentum + force[axis] * links.step;
                slot.centre[axis] = centre[axis] + velocity + (velocity - slot.velocity[axis]) * lookahead;
                slot.velocity[axis] = velocity;
                slot.force[axis] = Lanes::ZERO;
            }
        }
    }
    energy
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::engine::Random;

    #[multiversion(targets("x86_64+avx2"))]
    fn descend_in_avx2(batch: &mut Batch<3>, iterations: usize, momentum: &Lanes) -> Lanes {
        descend_in_lanes(batch, iterations, momentum)
    }

    #[test]
    fn every_instruction_set_takes_the_same_steps() {
        let mut random = Random::seed_from_u64(1);
        let balls: Vec<Ball<3>> = (0..20).map(|_| Ball { centre: random.random(), radius: 0.3 }).collect();
        let shell = Wall::Round { ball: Ball { centre: [0.0; 3], radius: 1.0 }, power: -1.0 };
        let walls = [
            shell,
            Wall::Side { axis: 2, level: 0.0, inward: 1.0 },
            Wall::Edge { start: [0.0; 2], along: [1.0; 2], inset: 0.0 },
        ];
        let [plain, avx2, best] = [descend_in_lanes, descend_in_avx2, descend].map(|variant| {
            let mut batch = Batch::new();
            batch.load(&balls[..17], 1, &balls[17..], &walls);
            (0..LANES).for_each(|lane| batch.set_radius(lane, lane, 0.4));
            (variant(&mut batch, 30, &Lanes::all(0.8)), batch.centre(3, 7))
        });
        assert!(plain.0.0[0] > 0.0 && plain.0.0[0] != plain.0.0[1]);
        assert_eq!((avx2, best), (plain, plain));
    }

    #[test]
    fn a_move_in_one_lane_leaves_the_others_alone_and_can_be_undone() {
        let mut batch = Batch::new();
        let ball = Ball { centre: [0.0; 2], radius: 1.0 };
        batch.load(&[ball], 0, &[Ball { centre: [2.0, 0.0], ..ball }], &[]);
        batch.set_radius(0, 5, 1.2);
        batch.descend(100, Lanes::ZERO);
        assert!((batch.centre(0, 5)[0] + 0.2).abs() < 1e-4);
        assert_eq!(batch.centre(0, 4), [0.0; 2]);
        batch.reset(Lanes::ZERO);
        assert_eq!((batch.descend(1, Lanes::ZERO).0, batch.centre(0, 5)), (Lanes::ZERO, [0.0; 2]));
    }
}
