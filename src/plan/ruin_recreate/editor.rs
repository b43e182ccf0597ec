//! The changes to one layout, in the way that its mode needs. Each leaves a layout that passes the check, apart from
//! its balance.

use rand::{RngExt, seq::IndexedRandom};

use super::{
    parameters::{
        insertion::{self, CHECKS_PER_START, NESTED_STARTS},
        sizes::{FIRST_SHRINK, LAST_SHRINK},
    },
    places::{bands_around, resting, touching},
    preference::Preference,
    relaxation::{Goal, Mobility, relax},
};
use crate::{
    engine::{Meter, Random},
    model::{
        Gravity, Interval, Layout, Mode, Placement, Point, Problem,
        check::{STEPS_PER_PLACEMENT, check_layout},
        precision::{LEAST_BORNE, PATTERN_TOLERANCES, SEARCH_SHARE},
        rules,
    },
};

/// The ways to shrink an open container: what the width and the height each lose, as multiples of the current share.
/// A negative multiple grows that side.
const SHRINKS: [(f64, f64); 5] = [(1.0, 1.0), (1.0, 0.0), (0.0, 1.0), (1.0, -0.5), (-0.5, 1.0)];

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

    /// Takes out each loose item for which `is_removed` holds, and each item that is then no longer valid.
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
        let attempts = if container.length.is_some() || problem.pattern.is_some() { insertion::STARTS } else { 1 };
        for _ in 0..attempts {
            let Some(&z) = starts.choose(&mut self.random) else { return false };
            let new = Placement { item, centre: self.random_point(layout), z };
            let is_inserted = match problem.mode {
                _ if problem.pattern.is_some() => self.put_on_node(layout, new, meter),
                Mode::Lying => self.put_at_best(layout, new, resting(problem, layout, new, meter), preference, meter),
                Mode::Standing if z > 0.0 => self.put_on_top(layout, new, meter),
                Mode::Spheres => {
                    let span = layout.shape.span();
                    let z = span.start + span.length() * self.random.random::<f64>();
                    self.force_in(layout, Placement { z, ..new }, meter)
                }
                Mode::Flat | Mode::Standing if preference.always_relaxes => self.force_in_anywhere(layout, new, meter),
                Mode::Flat | Mode::Standing => {
                    self.put_at_best(layout, new, touching(problem, layout, new, meter), preference, meter)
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
            if self.problem.mode == Mode::Lying {
                self.roll_toward_balance(layout, meter);
            } else {
                self.adopt_relaxed(layout, layout.clone(), Goal::Balanced, meter);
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
                    && self.adopt_relaxed(layout, trial, Goal::Balanced, meter)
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
        if !is_valid {
            layout.placements.pop();
        }
        is_valid
    }

    /// Adds `new` at one of the most preferred of the free `places`.
    fn put_at_best(
        &mut self,
        layout: &mut Layout,
        new: Placement,
        places: Vec<Point>,
        preference: Preference,
        meter: &mut Meter,
    ) -> bool {
        let sorted = preference.sorted(places, self.problem, layout, new, &mut self.random);
        sorted.into_iter().take(CHECKS_PER_START).any(|centre| self.push(layout, Placement { centre, ..new }, meter))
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

    /// Adds `new`, if the loose items can be moved until none overlaps.
    fn force_in(&self, layout: &mut Layout, new: Placement, meter: &mut Meter) -> bool {
        let mut trial = layout.clone();
        trial.placements.push(new);
        self.adopt_relaxed(layout, trial, Goal::NoOverlap, meter)
    }

    /// Replaces `layout` by `trial`, if that relaxes to a valid layout.
    fn adopt_relaxed(&self, layout: &mut Layout, mut trial: Layout, goal: Goal, meter: &mut Meter) -> bool {
        let mobility = mobility(self.problem, &trial);
        let is_valid = relax(self.problem, &mut trial, &mobility, goal, meter) && self.is_valid(&trial, meter);
        if is_valid {
            *layout = trial;
        }
        is_valid
    }
}

/// The values of z at which `item` could start: at an end of the container, or in line with an item. One is drawn at
/// random, so a value that is listed twice is twice as likely.
fn starts(problem: &Problem, layout: &Layout, item: usize) -> Vec<f64> {
    let container = &problem.containers[layout.container];
    let own = problem.length_in(container, item);
    let latest = container.whole_length() - own;
    let overhang = (1.0 - LEAST_BORNE) * own;
    let mut starts = vec![0.0, 0.0];
    for index in (0..layout.placements.len()).filter(|_| container.length.is_some()) {
        let Interval { start, end } = layout.interval(problem, index);
        starts.extend([start, end]);
        if problem.mode == Mode::Lying {
            starts.extend([start, end, start - own, end - own, start - overhang, end + overhang - own, latest]);
        }
    }
    starts.retain(|&start| start >= 0.0 && start <= latest + SEARCH_SHARE * layout.slack(problem));
    starts
}

/// A lattice moves as one body, and so does a column of standing items.
fn mobility(problem: &Problem, layout: &Layout) -> Mobility {
    let leader =
        |index: usize| if problem.pattern.is_some() && index > 0 { Some(0) } else { base_of(problem, layout, index) };
    Mobility {
        leaders: (0..layout.placements.len()).map(leader).collect(),
        moves_along_z: problem.mode == Mode::Spheres,
    }
}

/// The earlier placement that the one at `index` stands on.
fn base_of(problem: &Problem, layout: &Layout, index: usize) -> Option<usize> {
    let own = Some(layout.placements[index]).filter(|own| problem.mode == Mode::Standing && own.z > 0.0)?;
    let radius = problem.items[own.item].radius;
    let slack = layout.slack(problem);
    (0..index).find(|&other| {
        let lower = &problem.items[layout.placements[other].item];
        own.centre.distance(layout.placements[other].centre) <= slack
            && (layout.interval(problem, other).end - own.z).abs() <= slack
            && (lower.bore < radius && radius <= lower.radius)
    })
}
