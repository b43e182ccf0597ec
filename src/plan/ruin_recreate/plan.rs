//! A whole packing that may still lack required items or be out of balance, with its ruin and its recreation.

use std::collections::HashMap;

use rand::{
    RngExt,
    seq::{IndexedRandom, SliceRandom},
};

use super::{
    editor::Editor,
    parameters::{
        moves::{CLOSING, MOST_NOISE, ONE_MORE_EXTRA, OPENING, PASSED_OVER},
        scope::MOST_PIECES,
    },
    preference::Preference,
};
use crate::{
    engine::{Meter, report_invalid},
    model::{
        Layout, Objective, Packing, Problem,
        check::{Checked, STEPS_PER_PLACEMENT, check},
        precision::lowered,
        rules,
    },
    solvers::placing::fixed_first,
};

/// One layout for each use of a container, with its fixed items first.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub layouts: Vec<Layout>,
}

impl Plan {
    /// A plan of only the containers that have fixed items.
    pub fn bare(problem: &Problem) -> Self {
        let obliged = (0..problem.containers.len()).filter(|&index| !problem.containers[index].fixed.is_empty());
        Self { layouts: obliged.map(|index| problem.fixed_layout(index)).collect() }
    }

    pub fn of_packing(problem: &Problem, packing: &Packing) -> Self {
        let uses = |layout: &Layout| {
            let one = Layout { repeat: 1, placements: fixed_first(problem, layout), ..layout.clone() };
            vec![one; layout.repeat.min(MOST_PIECES)]
        };
        Self { layouts: packing.layouts.iter().flat_map(uses).collect() }
    }

    pub fn objective(&self, problem: &Problem) -> f64 {
        if problem.has_planning_costs() { self.clone().packing(problem).objective(problem) } else { self.sum(problem) }
    }

    /// What the layouts add to the objective one by one: their value, their size, or the cost of their containers.
    fn sum(&self, problem: &Problem) -> f64 {
        self.layouts.iter().map(|layout| problem.objective_of(layout)).sum()
    }

    /// Under a layout cost, layouts with the same items in the same container become repeats of the first.
    fn packing(self, problem: &Problem) -> Packing {
        if problem.planning.layout_cost == 0.0 {
            return Packing { layouts: self.layouts };
        }
        let mut places = HashMap::new();
        let mut layouts: Vec<Layout> = Vec::new();
        for layout in self.layouts {
            let contents = (layout.container, problem.count_items(&layout.placements));
            let place = *places.entry(contents).or_insert(layouts.len());
            match layouts.get_mut(place) {
                Some(first) => first.repeat += 1,
                None => layouts.push(layout),
            }
        }
        Packing { layouts }
    }

    pub fn is_feasible(&self, editor: &Editor) -> bool {
        self.lacking(editor.problem).is_empty() && self.layouts.iter().all(|layout| editor.imbalance(layout) == 0.0)
    }

    /// More is better: first the fewest items lacking, then the least imbalance, then the best objective.
    pub fn merit(&self, editor: &Editor) -> [f64; 3] {
        let problem = editor.problem;
        let imbalance: f64 = self.layouts.iter().map(|layout| editor.imbalance(layout)).sum();
        let value = if is_graded(problem) { problem.objective.advantage(self.objective(problem), 0.0) } else { 0.0 };
        [-(self.lacking(problem).len() as f64), -imbalance, value]
    }

    /// The packing of a feasible plan.
    pub fn checked(self, problem: &Problem) -> Option<Checked> {
        check(problem, None, self.packing(problem)).inspect_err(|violations| report_invalid(violations)).ok()
    }

    /// Takes out a random share of the items, and now and then a whole container.
    pub fn ruin(&mut self, editor: &mut Editor, meter: &mut Meter) {
        let problem = editor.problem;
        if !self.layouts.is_empty() && editor.random.random_bool(CLOSING) {
            let index = editor.random.random_range(0..self.layouts.len());
            if self.may_close(problem, index) {
                self.layouts.swap_remove(index);
            }
        }
        let share = editor.random.random::<f64>().powi(2);
        for layout in &mut self.layouts {
            let drawn: Vec<bool> = layout.placements.iter().map(|_| editor.random.random_bool(share)).collect();
            editor.remove(layout, |index| drawn[index], meter);
        }
    }

    /// Inserts the required items, then whatever adds value or would be missing if they all fit, and last restores
    /// the balance. The containers together stay cheaper than the `best` objective.
    pub fn recreate(&mut self, editor: &mut Editor, best: Option<f64>, meter: &mut Meter) {
        let problem = editor.problem;
        let preference = Preference::random(&mut editor.random);
        while editor.random.random_bool(OPENING) {
            self.layouts.extend(self.new_layouts(editor, best).pop());
        }
        for item in self.first_items(editor) {
            self.insert(editor, item, preference, best, meter);
        }
        let seeks_value = self.lacking(problem).is_empty();
        let is_worth_placing = |&item: &usize| seeks_value && worth(problem, item) > 0.0;
        let mut wanted: Vec<usize> = (0..problem.items.len()).filter(is_worth_placing).collect();
        wanted.retain(|_| !editor.random.random_bool(PASSED_OVER));
        sort_by_noisy_size(editor, &mut wanted);
        let takes_turns = editor.random.random();
        while !wanted.is_empty() {
            let place = if takes_turns { editor.random.random_range(0..wanted.len()) } else { 0 };
            let item = wanted[place];
            let is_met = !problem.objective.maximizes() && self.counts(problem)[item] >= problem.items[item].ordered();
            if is_met || !self.insert(editor, item, preference, best, meter) {
                wanted.remove(place);
            }
        }
        for index in (0..self.layouts.len()).rev() {
            self.balance(editor, index, meter);
            if self.layouts[index].placements.is_empty() && self.may_close(problem, index) {
                self.layouts.swap_remove(index);
            }
        }
    }

    /// Takes out of a feasible plan each item that is neither required nor worth anything, unless the plan needs it.
    pub fn drop_needless(&mut self, editor: &Editor, meter: &mut Meter) {
        let problem = editor.problem;
        for index in 0..self.layouts.len() {
            let fixed = problem.containers[self.layouts[index].container].fixed.len();
            for place in (fixed..self.layouts[index].placements.len()).rev() {
                let mut trial = self.clone();
                let item = trial.layouts[index].placements.remove(place).item;
                if (!problem.objective.maximizes() || problem.items[item].value == 0.0)
                    && trial.is_feasible(editor)
                    && (!problem.has_planning_costs() || trial.objective(problem) <= self.objective(problem))
                    && editor.is_valid(&trial.layouts[index], meter)
                {
                    *self = trial;
                }
            }
        }
    }

    fn counts(&self, problem: &Problem) -> Vec<usize> {
        let mut counts = vec![0; problem.items.len()];
        self.layouts.iter().flat_map(|layout| &layout.placements).for_each(|placement| counts[placement.item] += 1);
        counts
    }

    /// Each required item, once for every piece that is not placed.
    fn lacking(&self, problem: &Problem) -> Vec<usize> {
        let lack = |(item, placed): (usize, usize)| {
            std::iter::repeat_n(item, problem.items[item].min_count.saturating_sub(placed))
        };
        self.counts(problem).into_iter().enumerate().flat_map(lack).collect()
    }

    /// The lacking items and a few optional ones, in the order of their insertion.
    fn first_items(&self, editor: &mut Editor) -> Vec<usize> {
        let problem = editor.problem;
        let mut items = self.lacking(problem);
        let may_help = rules::removal_can_break(problem) || problem.planning.layout_cost > 0.0;
        let is_optional = |&item: &usize| problem.items[item].max_count > problem.items[item].min_count;
        let optional: Vec<usize> = (0..problem.items.len()).filter(is_optional).collect();
        while may_help && editor.random.random_bool(ONE_MORE_EXTRA) {
            items.extend(optional.choose(&mut editor.random));
        }
        sort_by_noisy_size(editor, &mut items);
        items
    }

    /// Whether the plan may do without the layout at `index`.
    fn may_close(&self, problem: &Problem, index: usize) -> bool {
        let container = self.layouts[index].container;
        let is_obliged = !problem.containers[container].fixed.is_empty() && self.uses(container) == 1;
        !is_obliged && !problem.objective.is_open()
    }

    fn uses(&self, container: usize) -> usize {
        self.layouts.iter().filter(|layout| layout.container == container).count()
    }

    /// An empty layout of each container that the plan could use once more, in random order.
    fn new_layouts(&self, editor: &mut Editor, best: Option<f64>) -> Vec<Layout> {
        let problem = editor.problem;
        let counts = self.counts(problem);
        let spare_cost = match (problem.objective, best) {
            (Objective::MinCost, Some(best)) => lowered(best) - self.sum(problem),
            _ => f64::INFINITY,
        };
        let is_available = |&index: &usize| {
            let container = &problem.containers[index];
            let fixed = problem.count_items(&container.fixed);
            self.uses(index) < container.count
                && self.layouts.len() < MOST_PIECES
                && container.cost < spare_cost
                && (0..counts.len()).all(|item| counts[item] + fixed[item] <= problem.items[item].max_count)
        };
        let available = (0..problem.containers.len()).filter(is_available);
        let mut layouts: Vec<Layout> = available.map(|index| problem.fixed_layout(index)).collect();
        layouts.shuffle(&mut editor.random);
        layouts
    }

    /// Adds one of `item` to some layout, or else to a new one, and says whether it did.
    fn insert(
        &mut self,
        editor: &mut Editor,
        item: usize,
        preference: Preference,
        best: Option<f64>,
        meter: &mut Meter,
    ) -> bool {
        let problem = editor.problem;
        let counts = self.counts(problem);
        let most = problem.items[item].max_count;
        if counts[item] >= most || counts.iter().sum::<usize>() > MOST_PIECES || !meter.spend(STEPS_PER_PLACEMENT) {
            return false;
        }
        self.layouts.shuffle(&mut editor.random);
        if self.layouts.iter_mut().any(|layout| editor.insert(layout, item, preference, meter)) {
            return true;
        }
        for mut layout in self.new_layouts(editor, best) {
            let fixed = layout.placements.iter().filter(|fixed| fixed.item == item).count();
            if fixed > 0 || editor.insert(&mut layout, item, preference, meter) {
                self.layouts.push(layout);
                return true;
            }
        }
        false
    }

    /// Brings the layout at `index` into balance by moving its items, and failing that by taking out spare ones.
    fn balance(&mut self, editor: &mut Editor, index: usize, meter: &mut Meter) {
        let problem = editor.problem;
        while !editor.balance(&mut self.layouts[index], meter) && meter.is_running() {
            let counts = self.counts(problem);
            let layout = &mut self.layouts[index];
            let is_spare = |&place: &usize| {
                let item = layout.placements[place].item;
                counts[item] > problem.items[item].min_count
            };
            let loose = problem.containers[layout.container].fixed.len()..layout.placements.len();
            let spare: Vec<usize> = loose.filter(is_spare).collect();
            let Some(&removed) = spare.choose(&mut editor.random) else { return };
            editor.remove(layout, |place| place == removed, meter);
        }
    }
}

/// Whether feasible plans are compared by their objective. Otherwise a run is given only containers that would improve
/// on the best plan, and any feasible plan ends it.
pub fn is_graded(problem: &Problem) -> bool {
    problem.objective.maximizes() || problem.has_planning_costs()
}

/// What one more piece of `item` gains: its value, or the cost of its being missing.
fn worth(problem: &Problem, item: usize) -> f64 {
    let item = &problem.items[item];
    if problem.objective.maximizes() { item.value } else { item.cost_of_missing() }
}

/// Sorts `items` with the larger first, after a random change to each radius.
fn sort_by_noisy_size(editor: &mut Editor, items: &mut [usize]) {
    let Editor { problem, random } = editor;
    let noise = MOST_NOISE.powf(random.random::<f64>().powi(2));
    let rank = |&item: &usize| (problem.items[item].radius * noise.powf(random.random()), item);
    let mut ranked: Vec<(f64, usize)> = items.iter().map(rank).collect();
    ranked.sort_by(|first, second| second.0.total_cmp(&first.0));
    items.iter_mut().zip(ranked).for_each(|(item, (_, ranked))| *item = ranked);
}
