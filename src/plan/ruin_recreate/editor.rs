//! The changes to one layout. Each leaves a layout that passes the check, apart from its balance.

use rand::{
    RngExt,
    seq::{IndexedRandom, SliceRandom},
};

use super::{
    places::{bands_around, starts, touching},
    relaxation::relax,
};
use crate::{
    engine::{Meter, Random},
    model::{
        Gravity, Layout, Mode, Placement, Point, Problem,
        check::{STEPS_PER_PLACEMENT, check_layout},
        precision::PATTERN_TOLERANCES,
        rules,
    },
};

/// How many starts an insertion draws along a container's length or on a lattice, and how many places it checks at each.
const STARTS_PER_INSERTION: usize = 4;
const CHECKS_PER_START: usize = 4;
/// The chance that a relaxed insertion starts in the bore of an item or around it, where it could nest.
const NESTED_STARTS: f64 = 0.5;
/// A preference for low places slants to one side by up to this much. Drawn to this odd power, the slant is mostly so
/// slight that it only breaks ties, and a zigzag between two close walls is still the lowest.
const MOST_SLANT: f64 = 0.1;
const SLANT_POWER: i32 = 7;
/// The first and the last share by which a side of an open container is shrunk in one step.
const FIRST_SHRINK: f64 = 0.16;
const LAST_SHRINK: f64 = 1e-3;
/// The steps of shrinking, as multiples of that share for the width and the height. Negative ones grow.
const SHRINKS: [(f64, f64); 5] = [(1.0, 1.0), (1.0, 0.0), (0.0, 1.0), (1.0, -0.5), (-0.5, 1.0)];

/// How the insertions of one recreation choose among the free places.
#[derive(Clone, Copy, Debug)]
pub struct Preference {
    /// Places farther in this direction come first. Without one the order is random.
    direction: Option<Point>,
    /// Whether places in a bore, and places in the best zone, come before all others.
    nests_first: bool,
    zones_first: bool,
    /// Whether the places that leave the layout nearest to balance come first after those.
    balance_first: bool,
    /// Whether the others make room at once, without a look for a place that is free as they lie.
    always_relaxes: bool,
}

impl Preference {
    pub fn random(random: &mut Random) -> Self {
        let direction = match random.random_range(0..3) {
            0 => None,
            1 => Some(Point::new(MOST_SLANT * random.random_range(-1.0..1.0_f64).powi(SLANT_POWER), -1.0)),
            _ => Some(Point::heading(random.random_range(0.0..std::f64::consts::TAU))),
        };
        let [nests_first, zones_first, balance_first, always_relaxes] = random.random();
        Self { direction, nests_first, zones_first, balance_first, always_relaxes }
    }
}

/// Edits the layouts of one problem. A layout's fixed items come first.
pub struct Editor<'a> {
    pub problem: &'a Problem,
    pub random: Random,
}

impl Editor<'_> {
    pub fn is_valid(&self, layout: &Layout, meter: &mut Meter) -> bool {
        meter.spend(STEPS_PER_PLACEMENT * (layout.placements.len() + 1))
            && check_layout(self.problem, None, layout).is_ok()
    }

    /// How far the centre of gravity lies outside the balance shape; 0 for a layout in balance.
    pub fn imbalance(&self, layout: &Layout) -> f64 {
        let gravity = Gravity::of(self.problem, &layout.placements);
        let way = self.problem.containers[layout.container].imbalance(gravity, layout.slack(self.problem));
        way.map_or(0.0, Point::length)
    }

    /// Takes out each loose item for which `is_removed` holds, and each that is not valid without those.
    pub fn remove(&self, layout: &mut Layout, mut is_removed: impl FnMut(usize) -> bool, meter: &mut Meter) {
        let fixed = self.problem.containers[layout.container].fixed.len();
        let loose = layout.placements.split_off(fixed).into_iter().zip(fixed..);
        let kept: Vec<Placement> = loose.filter(|&(_, index)| !is_removed(index)).map(|(kept, _)| kept).collect();
        layout.placements.extend(&kept);
        if !self.is_valid(layout, meter) {
            layout.placements.truncate(fixed);
            for placement in kept {
                self.push(layout, placement, meter);
            }
        }
    }

    /// Adds one of `item`, if a short search finds a place, and says whether it did.
    pub fn insert(&mut self, layout: &mut Layout, item: usize, preference: Preference, meter: &mut Meter) -> bool {
        let problem = self.problem;
        let container = &problem.containers[layout.container];
        if !rules::admit(problem, container, &layout.placements, item) {
            return false;
        }
        let starts = starts(problem, layout, item);
        for _ in 0..if container.length.is_some() || problem.pattern.is_some() { STARTS_PER_INSERTION } else { 1 } {
            let Some(&z) = starts.choose(&mut self.random) else { return false };
            let new = Placement { item, centre: self.random_point(layout), z };
            let is_inserted = match problem.mode {
                _ if problem.pattern.is_some() => self.put_on_node(layout, new, meter),
                Mode::Lying => self.put_touching(layout, new, preference, meter),
                Mode::Standing if z > 0.0 => self.put_on_top(layout, new, meter),
                Mode::Spheres => {
                    let span = layout.shape.span();
                    let z = span.start + span.length() * self.random.random::<f64>();
                    self.force_in(layout, Placement { z, ..new }, meter)
                }
                Mode::Flat | Mode::Standing => {
                    (!preference.always_relaxes && self.put_touching(layout, new, preference, meter))
                        || self.force_in_anywhere(layout, new, meter)
                }
            };
            if is_inserted {
                return true;
            }
        }
        false
    }

    /// Moves the items to bring the layout into balance, and says whether it then is.
    pub fn balance(&self, layout: &mut Layout, meter: &mut Meter) -> bool {
        if self.imbalance(layout) > 0.0 {
            match self.problem.mode {
                Mode::Lying => self.roll_toward_balance(layout, meter),
                _ => _ = self.adopt_relaxed(layout, layout.clone(), true, meter),
            }
        }
        self.imbalance(layout) == 0.0
    }

    /// Rolls the loose pipes sideways toward the balance shape, all together or else the ones to one side of a pipe.
    fn roll_toward_balance(&self, layout: &mut Layout, meter: &mut Meter) {
        let problem = self.problem;
        let container = &problem.containers[layout.container];
        let fixed = container.fixed.len();
        let gravity = Gravity::of(problem, &layout.placements);
        let Some(way) = container.imbalance(gravity, 0.0).filter(|way| way.x != 0.0) else { return };
        let lead = |placement: &Placement| placement.centre.x * way.x.signum();
        let mut cuts: Vec<f64> = layout.placements[fixed..].iter().map(lead).collect();
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        for cut in cuts {
            let mut trial = layout.clone();
            let rolled: Vec<&mut Placement> =
                trial.placements[fixed..].iter_mut().filter(|placement| lead(placement) >= cut).collect();
            let weight: f64 = rolled.iter().map(|placement| problem.items[placement.item].weight).sum();
            if weight == 0.0 {
                return;
            }
            rolled.into_iter().for_each(|placement| placement.centre.x += way.x * gravity.weight / weight);
            if self.is_valid(&trial, meter) {
                *layout = trial;
                return;
            }
        }
    }

    /// Shrinks the open container of a layout that is in balance, as far as its items can give way.
    pub fn shrink(&self, layout: &mut Layout, meter: &mut Meter) {
        let problem = self.problem;
        let shrinks = if problem.objective.has_two_open_sides() { &SHRINKS[..] } else { &SHRINKS[..1] };
        let mut share = FIRST_SHRINK;
        while meter.is_running() {
            self.cut_to_size(layout, meter);
            if share < LAST_SHRINK || problem.mode == Mode::Lying {
                return;
            }
            let size = problem.open_size(&layout.shape);
            let has_shrunk = shrinks.iter().any(|(across, up)| {
                let size = Point::new(size.x * (1.0 - share * across), size.y * (1.0 - share * up));
                let trial = Layout { shape: problem.shape_around_fixed(size), ..layout.clone() };
                problem.objective_of(&trial) < (1.0 - LAST_SHRINK / 8.0) * problem.objective_of(layout)
                    && self.adopt_relaxed(layout, trial, true, meter)
            });
            share = if has_shrunk { share } else { share / 2.0 };
        }
    }

    fn cut_to_size(&self, layout: &mut Layout, meter: &mut Meter) {
        let trial =
            Layout { shape: self.problem.snug_around(self.problem.balls(&layout.placements)), ..layout.clone() };
        if self.is_valid(&trial, meter) && self.imbalance(&trial) == 0.0 {
            *layout = trial;
        }
    }

    fn random_point(&mut self, layout: &Layout) -> Point {
        let bounds = layout.shape.bounds();
        bounds.low
            + Point::new(bounds.width() * self.random.random::<f64>(), bounds.height() * self.random.random::<f64>())
    }

    /// Adds `new` where it is, if that is valid.
    fn push(&self, layout: &mut Layout, new: Placement, meter: &mut Meter) -> bool {
        layout.placements.push(new);
        let is_valid = self.is_valid(layout, meter);
        layout.placements.truncate(layout.placements.len() - usize::from(!is_valid));
        is_valid
    }

    /// Adds `new` at one of the most preferred places where it touches what is there.
    fn put_touching(&mut self, layout: &mut Layout, new: Placement, preference: Preference, meter: &mut Meter) -> bool {
        let container = &self.problem.containers[layout.container];
        let bands = bands_around(self.problem, layout, &new);
        let gravity = Gravity::of(self.problem, &layout.placements);
        let weight = self.problem.items[new.item].weight;
        let rank = |centre: Point| {
            let way = container.imbalance(gravity.with(weight, centre), 0.0).filter(|_| preference.balance_first);
            let is_nested =
                bands.iter().any(|&(other, band)| centre.distance(other) < band.play.midpoint(band.spacing));
            let factor = if preference.zones_first { container.factor_at(centre) } else { 0.0 };
            let progress = preference.direction.map_or(0.0, |direction| direction.dot(centre));
            [factor, f64::from(preference.nests_first && is_nested), -way.map_or(0.0, Point::length), progress]
        };
        let places = touching(self.problem, layout, new, meter).into_iter();
        let mut ranked: Vec<([f64; 4], Point)> = places.map(|centre| (rank(centre), centre)).collect();
        ranked.shuffle(&mut self.random);
        ranked.sort_by(|first, second| second.0.partial_cmp(&first.0).unwrap_or(std::cmp::Ordering::Equal));
        ranked
            .into_iter()
            .take(CHECKS_PER_START)
            .any(|(_, centre)| self.push(layout, Placement { centre, ..new }, meter))
    }

    /// Adds `new` on the free node nearest to it, of a lattice that holds the others. The lattice may shift.
    fn put_on_node(&mut self, layout: &mut Layout, mut new: Placement, meter: &mut Meter) -> bool {
        let problem = self.problem;
        if let Some(first) = layout.placements.first().map(|first| first.centre) {
            let slack = PATTERN_TOLERANCES * layout.slack(problem);
            let mut lattices = problem.lattices();
            lattices.retain(|rows| layout.placements.iter().all(|placed| rows.holds(placed.centre - first, slack)));
            let Some(rows) = lattices.choose(&mut self.random) else { return false };
            let steps = rows.steps_to(new.centre - first);
            new.centre = first + rows.node(steps.x.round(), steps.y.round());
        }
        let is_free = layout.placements.iter().all(|placed| placed.centre.distance(new.centre) > problem.pitch() / 2.0);
        is_free && self.force_in(layout, new, meter)
    }

    /// Stands `new` on an item whose top is at its z.
    fn put_on_top(&mut self, layout: &mut Layout, new: Placement, meter: &mut Meter) -> bool {
        let problem = self.problem;
        let radius = problem.items[new.item].radius;
        let bears = |&index: &usize| {
            let lower = &problem.items[layout.placements[index].item];
            layout.interval(problem, index).end == new.z && lower.bore < radius && radius <= lower.radius
        };
        let bases: Vec<usize> = (0..layout.placements.len()).filter(bears).collect();
        let centre = bases.choose(&mut self.random).map(|&base| layout.placements[base].centre);
        centre.is_some_and(|centre| self.force_in(layout, Placement { centre, ..new }, meter))
    }

    /// As [`Self::force_in`], from where `new` is or from a place where it nests with an item.
    fn force_in_anywhere(&mut self, layout: &mut Layout, mut new: Placement, meter: &mut Meter) -> bool {
        let mut bands = bands_around(self.problem, layout, &new);
        bands.retain(|(_, band)| band.play >= 0.0);
        if let Some(&(centre, band)) = bands.choose(&mut self.random).filter(|_| self.random.random_bool(NESTED_STARTS))
        {
            new.centre = centre + Point::heading(self.random.random_range(0.0..std::f64::consts::TAU)) * band.play;
        }
        self.force_in(layout, new, meter)
    }

    /// Adds `new`, if all can move until none overlaps.
    fn force_in(&self, layout: &mut Layout, new: Placement, meter: &mut Meter) -> bool {
        let mut trial = layout.clone();
        trial.placements.push(new);
        self.adopt_relaxed(layout, trial, false, meter)
    }

    /// Replaces `layout` by `trial`, if that relaxes to a valid layout.
    fn adopt_relaxed(&self, layout: &mut Layout, mut trial: Layout, keeps_balance: bool, meter: &mut Meter) -> bool {
        let is_valid = relax(self.problem, &mut trial, keeps_balance, meter) && self.is_valid(&trial, meter);
        if is_valid {
            *layout = trial;
        }
        is_valid
    }
}
