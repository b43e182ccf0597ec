//! Finds the places where a disc touches two things and overlaps none, best first.

use std::{cmp::Ordering, collections::BinaryHeap};

use crate::{
    engine::Meter,
    model::{Bounds, Container, Point, Problem},
    solvers::{
        free::parameters::construction,
        placing::{Disc, DiscSet, Locus, Space, Walls},
    },
};

const STEPS_PER_CROSSING: usize = 25;

/// Which places are filled first.
#[derive(Clone, Copy, Debug)]
pub enum Pull {
    /// The places farthest in this direction.
    Toward(Point),
    /// The places farthest from the middle of the space.
    Outward,
}

impl Pull {
    /// To the left, and among equals down. The slight slant settles ties the same way in any unit.
    pub const LEFT: Self = Self::Toward(Point::new(-1.0, -1e-4));
    pub const DOWN: Self = Self::Toward(Point::new(-1e-4, -1.0));
}

struct Spot {
    /// The factor of the spot's zone, which is compared before the rank.
    factor: f64,
    rank: f64,
    centre: Point,
}

impl Ord for Spot {
    fn cmp(&self, other: &Self) -> Ordering {
        self.factor.total_cmp(&other.factor).then(self.rank.total_cmp(&other.rank))
    }
}

impl PartialOrd for Spot {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Spot {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Spot {}

/// The free places of a space for discs of one size at a time.
pub struct TangentSpots<'a> {
    space: &'a Space,
    walls: Walls,
    discs: DiscSet,
    /// For each disc, a radius at and above which nothing fits beside the disc any more.
    closed_from: Vec<f64>,
    pull: Pull,
    /// The container, if the space is the container itself and has zones.
    zoned: Option<&'a Container>,
    radius: f64,
    test_steps: usize,
    queue: BinaryHeap<Spot>,
    neighbours: Vec<Disc>,
    found: Vec<Point>,
}

impl<'a> TangentSpots<'a> {
    pub fn new(problem: &'a Problem, space: &'a Space, pull: Pull) -> Self {
        let zoned =
            Some(&problem.containers[0]).filter(|container| space.host.is_none() && !container.zone_factors.is_empty());
        let discs = DiscSet::default();
        let queue = BinaryHeap::new();
        let closed_from = Vec::new();
        let neighbours = Vec::new();
        let found = Vec::new();
        Self {
            space,
            walls: Walls::of(space),
            discs,
            closed_from,
            pull,
            zoned,
            radius: 0.0,
            test_steps: space.test_steps(problem),
            queue,
            neighbours,
            found,
        }
    }

    /// Registers a disc that is already in the space.
    pub fn occupy(&mut self, disc: Disc) {
        self.discs.add(disc);
        self.closed_from.push(f64::INFINITY);
    }

    /// Lists the places for discs of `radius`. A disc with no place beside it is also tried at `probes`, which are
    /// shares of `radius`, so that later sizes can skip it.
    pub fn begin(&mut self, radius: f64, probes: &[f64], meter: &mut Meter) {
        self.radius = radius;
        self.queue.clear();
        self.found.clear();
        self.find_in_corners(meter);
        self.enqueue();
        for index in 0..self.closed_from.len() {
            if !meter.spend(1) {
                return;
            }
            if radius < self.closed_from[index] {
                if !self.find_beside(index, radius, meter) {
                    let closed = probes.iter().find(|&&share| !self.find_beside(index, share * radius, meter));
                    self.closed_from[index] = radius * closed.unwrap_or(&1.0);
                    self.found.clear();
                }
                self.enqueue();
            }
        }
    }

    /// Occupies the best free place, and returns it.
    pub fn take(&mut self, meter: &mut Meter) -> Option<Point> {
        loop {
            let disc = Disc::flat(self.queue.pop()?.centre, self.radius);
            let (is_free, steps) = self.discs.has_room_for(disc, self.space.slack);
            if !meter.spend(steps + STEPS_PER_CROSSING) {
                return None;
            }
            if is_free {
                self.occupy(disc);
                self.find_beside(self.closed_from.len() - 1, self.radius, meter);
                self.enqueue();
                return Some(disc.centre);
            }
        }
    }

    fn direction(&self) -> Point {
        match self.pull {
            Pull::Toward(direction) => direction,
            Pull::Outward => Point::new(0.0, -1.0),
        }
    }

    fn enqueue(&mut self) {
        let middle = self.space.shape.bounds().centre();
        self.queue.extend(self.found.drain(..).map(|centre| {
            let offset = centre - middle;
            let rank = match self.pull {
                Pull::Toward(direction) => offset.dot(direction),
                Pull::Outward => offset.length() - 1e-4 * offset.y - 1e-6 * offset.x,
            };
            Spot { factor: self.zoned.map_or(1.0, |container| container.factor_at(centre)), rank, centre }
        }));
    }

    /// Adds the places that touch two walls, and one place on each round wall, which need touch nothing else.
    fn find_in_corners(&mut self, meter: &mut Meter) {
        let radius = self.radius;
        let distance = self.radius + self.space.inset;
        let direction = self.direction();
        let Self { walls, found, space, test_steps, .. } = self;
        let has_many_walls = walls.walls.len() > construction::MANY_WALLS;
        let steps_per_pair = STEPS_PER_CROSSING + if has_many_walls { 0 } else { 2 * *test_steps };
        for (first, wall) in walls.walls.iter().enumerate() {
            let locus = wall.locus(distance);
            let mut consider =
                |centre: Point| found.extend(Some(centre).filter(|&centre| space.admits(Disc::flat(centre, radius))));
            if let Locus::Circle(circle) = locus {
                consider(circle.centre + direction * (circle.radius / direction.length()));
            }
            walls.index.for_each(wall.bounds().grown(2.0 * distance + space.slack), |second| {
                if second > first && meter.spend(steps_per_pair) {
                    let other = walls.walls[second];
                    let crossings = locus.crossings(other.locus(distance)).into_iter().flatten();
                    let touches_both =
                        |centre: Point| wall.is_beside(centre, distance) && other.is_beside(centre, distance);
                    crossings.filter(|&centre| !has_many_walls || touches_both(centre)).for_each(&mut consider);
                }
            });
            if !meter.spend(*test_steps) {
                return;
            }
        }
    }

    /// Adds the free places for a disc of `radius` that touch the one at `index`, and says whether there are any.
    fn find_beside(&mut self, index: usize, radius: f64, meter: &mut Meter) -> bool {
        let before = self.found.len();
        let direction = self.direction();
        let Self { walls, found, space, discs, neighbours, test_steps, .. } = self;
        let own = discs.discs[index];
        let locus = Locus::around(own, radius);
        neighbours.clear();
        let mut steps = discs.visit_near(own.with_radius(own.radius + 2.0 * radius + space.slack), |other, disc| {
            neighbours.extend((other != index).then_some(disc));
            true
        });
        let mut consider = |centre: Point| {
            let clears = |other: &Disc| {
                (other.centre - centre).dot(other.centre - centre) >= (other.radius + radius - space.slack).powi(2)
            };
            steps += STEPS_PER_CROSSING / 2 + neighbours.len() / 2;
            if neighbours.iter().all(clears) {
                steps += *test_steps;
                found.extend(Some(centre).filter(|&centre| space.admits(Disc::flat(centre, radius))));
            }
        };
        let crossings = neighbours.iter().filter_map(|&other| locus.crossings(Locus::around(other, radius)));
        crossings.flatten().for_each(&mut consider);
        let distance = radius + space.inset;
        walls.index.for_each(Bounds::around(own.centre, own.radius + radius + distance + space.slack), |wall| {
            locus.crossings(walls.walls[wall].locus(distance)).into_iter().flatten().for_each(&mut consider);
        });
        if neighbours.is_empty() {
            consider(own.centre + direction * ((own.radius + radius) / direction.length()));
        }
        meter.spend(steps + 4 * STEPS_PER_CROSSING);
        self.found.len() > before
    }
}
