//! Fills a solid greedily: a ball is set beside another, pushed clear of all around, and let sink into a pocket.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::loader::Loader;
use crate::{
    engine::Meter,
    model::{Point, Shape},
    solvers::{
        free::{parameters::layering, piece::Piece},
        placing::{Disc, DiscSet, Space},
    },
};

/// The turn from one direction around a ball to the next, in radians. It spreads the directions evenly.
const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;
const STEPS_PER_TEST: usize = 3;
const STEPS_PER_BALL: usize = 120;

/// The state of the search for pockets in one space.
struct Pockets<'a> {
    space: &'a Space,
    test_steps: usize,
    balls: DiscSet<3>,
    /// For each ball, the least radius that has found no more room beside it.
    exhausted: Vec<f64>,
    /// The balls around the place that is being tried.
    near: Vec<Disc>,
}

/// Adds to `pieces` all that `loader` wants and there is room for, lowest places first.
pub fn fill_pockets(loader: &mut Loader, space: &Space, pieces: &mut Vec<Piece>, meter: &mut Meter) {
    let problem = loader.inventory.problem;
    let mut pockets = None;
    for &item in loader.order {
        if !(loader.wants(item) && space.accepts(problem, item) && meter.is_running()) {
            continue;
        }
        let pockets = pockets.get_or_insert_with(|| {
            let present = space.pinned.iter().copied().chain(pieces.iter().map(|piece| piece.disc));
            let balls: DiscSet<3> = present.take_while(|_| meter.spend(STEPS_PER_BALL)).collect();
            let exhausted = vec![f64::INFINITY; balls.discs.len()];
            Pockets { space, test_steps: space.test_steps(problem), balls, exhausted, near: Vec::new() }
        });
        pockets.fill(problem.reach(item), meter, |ball, meter| {
            pieces.push(loader.piece(item, ball.centre, space, meter).placed_at(ball));
            loader.wants(item)
        });
    }
}

impl Pockets<'_> {
    /// Calls `take` with one free place after another for a ball of `radius`, until `take` returns false.
    fn fill(&mut self, radius: f64, meter: &mut Meter, mut take: impl FnMut(Disc, &mut Meter) -> bool) {
        let [low, high] = self.space.corners(radius);
        // Each ball waits with the lowest direction that has not been tried beside it.
        let entry = |host: usize, ball: Disc, direction: u32| {
            let height = (beside(ball, radius, direction, host).z - low[2]) / radius;
            Reverse(((height * f64::from(layering::POCKET_DIRECTIONS)) as i64, host, direction))
        };
        let is_promising = |&(index, ball): &(usize, &Disc)| {
            radius < layering::RETRY_SIZE * self.exhausted[index] && ball.radius >= layering::SMALLEST_SUPPORT * radius
        };
        let mut waiting: BinaryHeap<_> = self
            .balls
            .discs
            .iter()
            .enumerate()
            .filter(is_promising)
            .map(|(host, &ball)| entry(host, ball, 0))
            .collect();
        if !meter.spend(STEPS_PER_TEST * self.exhausted.len() + STEPS_PER_BALL * waiting.len()) {
            return;
        }
        let mut seeds = (0..layering::SEEDS_PER_AXIS.pow(3)).map(|seed| {
            let share = |axis: usize| {
                f64::from(seed / layering::SEEDS_PER_AXIS.pow(axis as u32) % layering::SEEDS_PER_AXIS)
                    / f64::from(layering::SEEDS_PER_AXIS - 1)
            };
            Disc::at([0, 1, 2].map(|axis| low[axis] + share(axis) * (high[axis] - low[axis])), radius)
        });
        while meter.spend(STEPS_PER_BALL) {
            let start = match waiting.pop() {
                Some(Reverse((_, host, direction))) => {
                    let ball = self.balls.discs[host];
                    match direction + 1 {
                        layering::POCKET_DIRECTIONS => self.exhausted[host] = radius,
                        next => waiting.push(entry(host, ball, next)),
                    }
                    beside(ball, radius, direction, host)
                }
                None => {
                    let Some(seed) = seeds.next() else { return };
                    seed
                }
            };
            let Some(ball) = self.settled(start, meter) else { continue };
            waiting.push(entry(self.exhausted.len(), ball, 0));
            self.balls.add(ball);
            self.exhausted.push(f64::INFINITY);
            if !take(ball, meter) {
                return;
            }
        }
    }

    /// A free place near `start`, as low as a few downward moves take it.
    fn settled(&mut self, start: Disc, meter: &mut Meter) -> Option<Disc> {
        let start = within_walls(self.space, start);
        let (is_hopeful, steps) = self.balls.has_room_for(start, layering::MOST_START_OVERLAP * start.radius);
        if !(meter.spend(steps + self.test_steps) && is_hopeful) {
            return None;
        }
        self.near.clear();
        meter.spend(self.balls.visit_near(start.with_radius(layering::NEIGHBOUR_REACH * start.radius), |_, ball| {
            self.near.push(ball);
            true
        }));
        // A ball further from the start could touch a ball that is not listed.
        let mut cleared = |ball: Disc| {
            self.pushed_clear(ball, meter)
                .filter(|clear| clear.distance(start) <= (layering::NEIGHBOUR_REACH - 1.0) * start.radius)
        };
        let mut ball = cleared(start)?;
        let mut step = layering::FIRST_SINKING_MOVE * start.radius;
        for _ in 0..layering::SINKING_MOVES {
            match cleared(Disc { z: ball.z - step, ..ball }).filter(|lower| lower.z < ball.z) {
                Some(lower) => ball = lower,
                None => step /= 2.0,
            }
        }
        Some(ball)
    }

    fn pushed_clear(&self, mut ball: Disc, meter: &mut Meter) -> Option<Disc> {
        for _ in 0..layering::PUSH_ROUNDS {
            meter.spend(self.test_steps + STEPS_PER_TEST * self.near.len());
            ball = within_walls(self.space, ball);
            let mut is_free = true;
            for other in &self.near {
                let squared = other.squared_distance::<3>(ball);
                let reach = other.radius + ball.radius;
                if squared < (reach - self.space.slack).powi(2) {
                    ball = at_distance(*other, ball, reach + layering::PUSH_OVERSHOOT * ball.radius);
                    is_free = false;
                }
            }
            if is_free && self.space.admits(ball) {
                return Some(ball);
            }
        }
        None
    }
}

/// A ball of `radius` that touches `host`. The directions run from below to above, and are rotated about z by `turn`
/// radians.
fn beside(host: Disc, radius: f64, direction: u32, turn: usize) -> Disc {
    let up = f64::from(2 * direction + 1) / f64::from(layering::POCKET_DIRECTIONS) - 1.0;
    let across = Point::heading(GOLDEN_ANGLE * f64::from(direction) + turn as f64) * (1.0 - up * up).sqrt();
    Disc { centre: host.centre + across * (host.radius + radius), z: host.z + up * (host.radius + radius), radius }
}

/// `ball` moved straight toward or away from `middle`, to this `distance`.
fn at_distance(middle: Disc, ball: Disc, distance: f64) -> Disc {
    let scale = distance / middle.distance(ball).max(f64::MIN_POSITIVE.sqrt());
    Disc {
        centre: middle.centre + (ball.centre - middle.centre) * scale,
        z: middle.z + (ball.z - middle.z) * scale,
        ..ball
    }
}

/// `ball` pushed off each wall that it crosses, one after another.
fn within_walls(space: &Space, ball: Disc) -> Disc {
    let [low, high] = space.corners(ball.radius);
    let reach = ball.radius + space.inset;
    let mut ball = Disc::at([0, 1, 2].map(|axis| ball.place::<3>()[axis].min(high[axis]).max(low[axis])), ball.radius);
    let pushed_off = |shape: &Shape, side: f64, centre: Point| {
        let depth = side * shape.depth(centre, reach.abs().next_up());
        if depth >= reach || depth == 0.0 {
            return centre;
        }
        let nearest = shape.nearest(centre);
        nearest + (centre - nearest) * (reach / centre.distance(nearest)).copysign(reach * depth)
    };
    if let Some((centre, z, radius)) = space.shape.as_sphere() {
        let sphere = Disc { centre, z, radius };
        ball = at_distance(sphere, ball, sphere.distance(ball).min(radius - reach));
    } else {
        ball.centre = pushed_off(space.shape.section(), 1.0, ball.centre);
    }
    if let Some(keep_outs) = &space.keep_outs {
        keep_outs.for_each_near(ball.centre, reach, |_, shape| ball.centre = pushed_off(shape, -1.0, ball.centre));
    }
    ball
}
