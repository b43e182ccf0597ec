//! A linear program that sends each item to a container or to a bore, within what each is known to hold. Its prices
//! give the best mix of all those measures.

mod capacity;
mod fillings;
mod instance;
mod mix;
mod place;
mod program;

use std::f64::consts::PI;

use self::{
    capacity::Capacity,
    fillings::Filling,
    instance::Instance,
    place::{Owner, Place},
    program::Formulation,
};
use super::{
    Measure, Measures,
    lengthwise::Planes,
    parameters::{
        LEAST_BORE_SHARES, LEAST_MEASURE_VIOLATION, MOST_BORES, MOST_CONTAINERS, MOST_FILLINGS, MOST_JOINING,
        MOST_PAIRS,
    },
    positions::Verdict,
    room::Room,
};
use crate::{
    engine::{Bottleneck, Meter},
    milp::Highs,
    model::{Container, Problem, Shape, go_together, precision::raised},
};

/// A program's solution has nothing of what it has less of.
const NOISE: f64 = 1e-7;

/// The program of one problem, which gains rows and loses combinations as its solutions are refuted.
#[derive(Debug)]
pub struct Assignment<'a> {
    instance: Instance<'a>,
    /// For each place, the combinations that the last solution used.
    used: Vec<Vec<Filling>>,
}

/// What one solution of the program came to.
pub struct Round {
    /// A true measure, whatever HiGHS's tolerances did to the prices.
    pub mix: Measure,
    /// Whether the program has gained a row that the solution breaks, or may yet.
    pub is_cut_off: bool,
}

impl<'a> Assignment<'a> {
    /// None where the program would be too large, or the budget ends. An open container is ample until [`Self::resize`].
    pub fn new(problem: &'a Problem, measures: &Measures, meter: &mut Meter) -> Option<Self> {
        let items = problem.items.len();
        let containers = problem.containers.len();
        let bores = (MOST_PAIRS / items.max(1)).checked_sub(containers).filter(|_| containers <= MOST_CONTAINERS)?;
        let (most, values) = match problem.objective.maximizes() {
            true => (measures.most_of_each(), measures.best_values()),
            false => (problem.items.iter().map(|item| item.min_count as f64).collect(), vec![0.0; items]),
        };
        let (crossed, held) = tightest_planes(problem, measures, &most);
        // Capping at all that there is changes nothing for whole containers, and leaves no capacity infinite.
        let capped = |measure: &Measure| {
            let all = raised(measure.sizes.iter().zip(&most).map(|(size, most)| size * most).sum());
            let capacities = measure.capacities.iter().map(|capacity| capacity.min(all)).collect();
            (Measure { capacities, ..measure.clone() }, false)
        };
        let fixed_measures = measures.all().filter(|_| !problem.objective.is_open()).map(capped).collect();
        let instance = Instance { problem, most, values, crossed, held, places: Vec::new(), measures: fixed_measures };
        let mut made = Self { instance, used: Vec::new() };
        let hosts = made.hosts(measures.slack());
        (hosts.is_empty() || bores > 0).then_some(())?;
        for (index, container) in problem.containers.iter().enumerate() {
            let shape = meter.is_running().then(|| problem.roomy_shape(container))?;
            made.instance.places.push(made.container_place(index, &shape, !hosts.is_empty(), meter));
        }
        let classes = bore_classes(problem, hosts, bores.min(MOST_BORES));
        let longest = MOST_FILLINGS / classes.len().max(LEAST_BORE_SHARES);
        for hosts in classes {
            meter.is_running().then_some(())?;
            made.instance.places.push(made.bore_place(hosts, measures.slack(), longest, meter));
        }
        Some(made)
    }

    /// Whether any item may lie in another.
    pub fn has_bores(&self) -> bool {
        self.instance.places.len() > self.instance.problem.containers.len()
    }

    /// Gives the open container this `shape`.
    pub fn resize(&mut self, shape: &Shape, meter: &mut Meter) {
        self.instance.places[0] = self.container_place(0, shape, self.has_bores(), meter);
        self.used.clear();
    }

    /// The most of each item that a packing holds, or under a MIN objective needs to.
    pub fn most(&self) -> &[f64] {
        &self.instance.most
    }

    /// The items that matter, largest first.
    fn stocked(&self) -> impl Iterator<Item = usize> {
        self.instance
            .problem
            .by_size()
            .into_iter()
            .filter(|&item| self.instance.most[item] > 0.0 && self.instance.crossed[item] > 0.0)
    }

    fn hosts(&self, slack: f64) -> Vec<usize> {
        let smallest = self.stocked().last();
        self.stocked()
            .filter(|&host| smallest.is_some_and(|guest| self.instance.problem.nests(host, guest, slack)))
            .collect()
    }

    fn container_place(&self, index: usize, shape: &Shape, has_bores: bool, meter: &mut Meter) -> Place {
        let problem = self.instance.problem;
        let is_only_room = matches!(problem.containers[..], [Container { count: 1, length: None, .. }]) && !has_bores;
        let least = |item: usize| if is_only_room { problem.items[item].min_count } else { 0 };
        let container = &problem.containers[index];
        let material = problem.material_of(container, &container.fixed);
        let taken = self.stocked().filter(|&item| go_together(&problem.items[item].material, material));
        let items = taken.map(|item| (item, least(item), self.instance.most[item] as usize)).collect();
        let room = Room::of_container(problem, container, shape);
        let mut place =
            Place::new(problem, Owner::Container(index), room, items, MOST_FILLINGS / problem.containers.len(), meter);
        if container.max_fill.is_finite() {
            let sizes = place.items.iter().map(|&item| problem.items[item].outer_area()).collect();
            place.add(
                Capacity { sizes, total: raised(container.fill_allowance(shape)), bottleneck: Bottleneck::Fill },
                meter,
            );
        }
        place
    }

    fn bore_place(&self, hosts: Vec<usize>, slack: f64, longest: usize, meter: &mut Meter) -> Place {
        let problem = self.instance.problem;
        let guests = self.stocked().filter(|&guest| hosts.iter().any(|&host| problem.nests(host, guest, slack)));
        let guests = guests.map(|item| (item, 0, self.instance.most[item] as usize)).collect();
        let widest = hosts.iter().map(|&host| problem.items[host].bore).fold(0.0, f64::max);
        Place::new(problem, Owner::Hosts(hosts), Room::of_bore(problem, widest, slack), guests, longest, meter)
    }

    /// Solves the program, with no container dearer than `cap`, and adds rows that the solution breaks. None where
    /// the budget or HiGHS gives out: a search goes on without this bound.
    pub fn solve(&mut self, highs: &Highs, cap: f64, meter: &mut Meter) -> Option<Round> {
        let formulation = Formulation::new(&self.instance, cap);
        let finish = highs.optimum_for_a_bound(&formulation.program, meter)?;
        let mix = mix::of_prices(&self.instance, &formulation, &finish);
        let counts = formulation.counts(&self.instance, &finish);
        let uses = formulation.uses(&self.instance, &finish);
        let mut is_cut_off = self.join_broken_measures(&counts, &uses);
        self.used.clear();
        for (place, block) in self.instance.places.iter_mut().zip(&formulation.blocks) {
            let used =
                place.list.iter().zip(&finish.values[block.fillings.clone()]).filter(|(_, rooms)| **rooms > NOISE);
            self.used.push(used.map(|(filling, _)| filling.clone()).collect());
            let rooms = block.rooms.at(&finish);
            if rooms > NOISE && meter.is_running() {
                let in_one: Vec<f64> = finish.values[block.items.clone()].iter().map(|count| count / rooms).collect();
                is_cut_off |= place.cut_off(&in_one, meter);
            }
        }
        Some(Round { mix, is_cut_off: is_cut_off || !meter.is_running() })
    }

    fn join_broken_measures(&mut self, counts: &[f64], uses: &[f64]) -> bool {
        let total =
            |each: &[f64], amounts: &[f64]| each.iter().zip(amounts).map(|(each, amount)| each * amount).sum::<f64>();
        let waiting = self.instance.measures.iter_mut().filter(|(_, is_in)| !is_in);
        let breaches =
            waiting.map(|(measure, is_in)| (total(&measure.sizes, counts) / total(&measure.capacities, uses), is_in));
        let mut broken: Vec<_> = breaches.filter(|(ratio, _)| *ratio > 1.0 + LEAST_MEASURE_VIOLATION).collect();
        broken.sort_by(|first, second| second.0.total_cmp(&first.0));
        broken.iter_mut().take(MOST_JOINING).for_each(|(_, is_in)| **is_in = true);
        !broken.is_empty()
    }

    /// Tries for a turn each to refute the combinations of the last solution: refuted if one was, and None while one
    /// is open.
    pub fn refute(&mut self, meter: &mut Meter) -> Option<Verdict> {
        Verdict::of_any(self.instance.places.iter_mut().zip(&self.used).map(|(place, used)| place.refute(used, meter)))
    }
}

/// The choice of planes at which the `most` of each item cover most of each, scaled to one for the longest container:
/// what each item crosses, and what each container has.
fn tightest_planes(problem: &Problem, measures: &Measures, most: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let lengthwise = measures.lengthwise();
    let scaled = |planes: Planes| {
        let held = || problem.containers.iter().map(|container| lengthwise.held(planes, container));
        let unit = held().fold(f64::MIN_POSITIVE, f64::max);
        let crossed: Vec<f64> = (0..most.len()).map(|item| lengthwise.crossed(planes, item) / unit).collect();
        (crossed, held().map(|held| held / unit).collect::<Vec<f64>>())
    };
    let cover = |(crossed, _): &(Vec<f64>, Vec<f64>)| {
        (0..most.len()).map(|item| PI * problem.reach(item).powi(2) * most[item] * crossed[item]).sum::<f64>()
    };
    let choices = lengthwise.choices(problem).into_iter().map(scaled);
    choices.max_by(|first, second| cover(first).total_cmp(&cover(second))).unwrap_or_default()
}

/// `hosts` in at most so many classes of like bore.
fn bore_classes(problem: &Problem, mut hosts: Vec<usize>, most: usize) -> Vec<Vec<usize>> {
    let bore = |host: usize| problem.items[host].bore;
    hosts.sort_by(|&first, &second| bore(first).total_cmp(&bore(second)));
    let alike: Vec<&[usize]> = hosts.chunk_by(|&first, &second| bore(first) == bore(second)).collect();
    alike.chunks(alike.len().div_ceil(most.max(1)).max(1)).map(<[_]>::concat).collect()
}
