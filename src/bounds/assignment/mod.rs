//! A linear program that assigns each item to a container or to a bore, within the known limits of each. Its dual
//! prices combine those limits into one measure, the mix.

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
    place::{Candidate, Owner, Place},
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

/// A value in the program's solution up to this size counts as 0.
const NOISE: f64 = 1e-7;

/// The program of one problem. It gains rows and loses combinations as its solutions are cut off or refuted.
#[derive(Debug)]
pub struct Assignment<'a> {
    instance: Instance<'a>,
    has_bores: bool,
    /// For each place, the combinations that the last solution used.
    used: Vec<Vec<Filling>>,
}

/// The result of one solve of the program.
pub struct Round {
    /// The measure from the dual prices. It is valid however inexact the prices are.
    pub mix: Measure,
    /// Whether to solve again: a new row cuts off the solution, or the budget ended before all cuts were tried.
    pub is_cut_off: bool,
}

impl<'a> Assignment<'a> {
    /// None if the program would be too large, or if the budget ends. An open container has its ample size until
    /// [`Self::resize`] is called.
    pub fn new(problem: &'a Problem, measures: &Measures, meter: &mut Meter) -> Option<Self> {
        let items = problem.items.len();
        let containers = problem.containers.len();
        if containers > MOST_CONTAINERS {
            return None;
        }
        let most_bores = (MOST_PAIRS / items.max(1)).checked_sub(containers)?;
        let (most, values) = if problem.objective.maximizes() {
            (measures.most_of_each(), measures.best_values())
        } else {
            problem.items.iter().map(|item| (item.most_needed() as f64, item.cost_of_missing())).unzip()
        };
        let (crossed, held) = tightest_planes(problem, measures, &most);
        // Capping a capacity at the total size of all items changes nothing for whole containers, and makes it finite.
        let capped = |measure: &Measure| {
            let all = raised(measure.sizes.iter().zip(&most).map(|(size, most)| size * most).sum());
            let capacities = measure.capacities.iter().map(|capacity| capacity.min(all)).collect();
            (Measure { capacities, ..measure.clone() }, false)
        };
        let fixed_measures = measures.all().filter(|_| !problem.objective.is_open()).map(capped).collect();
        let instance = Instance { problem, most, values, crossed, held, places: Vec::new(), measures: fixed_measures };
        let mut assignment = Self { instance, has_bores: false, used: Vec::new() };
        let hosts = assignment.hosts(measures.slack());
        assignment.has_bores = !hosts.is_empty();
        if assignment.has_bores && most_bores == 0 {
            return None;
        }
        for (index, container) in problem.containers.iter().enumerate() {
            if !meter.is_running() {
                return None;
            }
            let place = assignment.container_place(index, &problem.roomy_shape(container), meter);
            assignment.instance.places.push(place);
        }
        let classes = bore_classes(problem, hosts, most_bores.min(MOST_BORES));
        let most_fillings = MOST_FILLINGS / classes.len().max(LEAST_BORE_SHARES);
        for hosts in classes {
            if !meter.is_running() {
                return None;
            }
            let place = assignment.bore_place(hosts, measures.slack(), most_fillings, meter);
            assignment.instance.places.push(place);
        }
        Some(assignment)
    }

    /// Whether any item may lie in another.
    pub fn has_bores(&self) -> bool {
        self.has_bores
    }

    /// Gives the open container this `shape`.
    pub fn resize(&mut self, shape: &Shape, meter: &mut Meter) {
        self.instance.places[0] = self.container_place(0, shape, meter);
        self.used.clear();
    }

    /// For each item, the most pieces that a packing can hold. Under a MIN objective, the ordered count.
    pub fn most(&self) -> &[f64] {
        &self.instance.most
    }

    /// The items that can be placed and that cross at least one plane, largest first.
    fn stocked(&self) -> impl Iterator<Item = usize> {
        self.instance
            .problem
            .by_size()
            .into_iter()
            .filter(|&item| self.instance.most[item] > 0.0 && self.instance.crossed[item] > 0.0)
    }

    /// The stocked items whose bore can hold a stocked item.
    fn hosts(&self, slack: f64) -> Vec<usize> {
        let smallest = self.stocked().last();
        self.stocked()
            .filter(|&host| smallest.is_some_and(|guest| self.instance.problem.nests(host, guest, slack)))
            .collect()
    }

    fn container_place(&self, index: usize, shape: &Shape, meter: &mut Meter) -> Place {
        let problem = self.instance.problem;
        let is_only_room =
            matches!(problem.containers[..], [Container { count: 1, length: None, .. }]) && !self.has_bores;
        let least = |item: usize| if is_only_room { problem.items[item].min_count } else { 0 };
        let container = &problem.containers[index];
        let material = problem.material_of(container, &container.fixed);
        let taken = self.stocked().filter(|&item| go_together(&problem.items[item].material, material));
        let items =
            taken.map(|item| Candidate { item, least: least(item), most: self.instance.most[item] as usize }).collect();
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

    fn bore_place(&self, hosts: Vec<usize>, slack: f64, most_fillings: usize, meter: &mut Meter) -> Place {
        let problem = self.instance.problem;
        let guests = self.stocked().filter(|&guest| hosts.iter().any(|&host| problem.nests(host, guest, slack)));
        let guests = guests.map(|item| Candidate { item, least: 0, most: self.instance.most[item] as usize }).collect();
        let widest = hosts.iter().map(|&host| problem.items[host].bore).fold(0.0, f64::max);
        Place::new(problem, Owner::Hosts(hosts), Room::of_bore(problem, widest, slack), guests, most_fillings, meter)
    }

    /// Solves the program with costs cut to `cap`, and adds rows that the solution violates. None if the
    /// budget ends or HiGHS fails, in which case the search goes on without this bound.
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

    /// Adds to the program the closed-form measures that are most violated by these `counts` of items and `uses` of
    /// containers. Returns whether any was violated.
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

    /// Spends one turn on each combination that the last solution used. The verdict is refuted if any combination was,
    /// and None while any is undecided.
    pub fn refute(&mut self, meter: &mut Meter) -> Option<Verdict> {
        Verdict::of_any(self.instance.places.iter_mut().zip(&self.used).map(|(place, used)| place.refute(used, meter)))
    }
}

/// Chooses the set of planes in which `most` pieces of each item cover the greatest area per plane. Returns the planes
/// that each item crosses and that each container has, scaled so that the longest container has 1.
fn tightest_planes(problem: &Problem, measures: &Measures, most: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let lengthwise = measures.lengthwise();
    let scaled = |planes: Planes| {
        let held = || problem.containers.iter().map(|container| lengthwise.held(planes, container));
        let unit = held().fold(f64::MIN_POSITIVE, f64::max);
        let crossed: Vec<f64> = (0..most.len()).map(|item| lengthwise.crossed(planes, item) / unit).collect();
        (crossed, held().map(|held| held / unit).collect::<Vec<f64>>())
    };
    let cover = |crossed: &[f64]| {
        (0..most.len()).map(|item| PI * problem.reach(item).powi(2) * most[item] * crossed[item]).sum::<f64>()
    };
    let choices = lengthwise.choices(problem).into_iter().map(scaled);
    choices.max_by(|first, second| cover(&first.0).total_cmp(&cover(&second.0))).unwrap_or_default()
}

/// Groups `hosts` into at most `most` classes of similar bore.
fn bore_classes(problem: &Problem, mut hosts: Vec<usize>, most: usize) -> Vec<Vec<usize>> {
    let bore = |host: usize| problem.items[host].bore;
    hosts.sort_by(|&first, &second| bore(first).total_cmp(&bore(second)));
    let alike: Vec<&[usize]> = hosts.chunk_by(|&first, &second| bore(first) == bore(second)).collect();
    alike.chunks(alike.len().div_ceil(most.max(1)).max(1)).map(<[_]>::concat).collect()
}
