//! Finds packings on a grid: builds one greedily, from rows or from a relaxed solution, then anneals it in rounds.

use rand::{RngExt, seq::IndexedRandom};

use super::{
    annealing::{Annealing, Goal, Round},
    rows::best_rows,
    selection::Selection,
};
use crate::{
    engine::{Incumbent, Meter, Random, Search, Turn},
    model::check::{STEPS_PER_PLACEMENT, batch_steps},
    solvers::grid::{
        graph::{Candidate, Grid, NodeBox, Prices, SharedPrices},
        parameters::packer::{
            ENTRIES_PER_SHARE, FIRST_TEMPERATURES, ITEMS_IN_WINDOW, LAST_TEMPERATURE, LONGEST_ROUND,
            MOST_ITEMS_IN_WHOLE_ROUND, MOST_ROW_ITEMS, PATIENCE, STEPS_PER_ITEM, VARIATION,
        },
    },
};

/// An order of the items.
#[derive(Clone, Copy)]
enum Ranking {
    /// The largest first.
    BySize,
    /// The highest value per area first.
    ByDensity,
}

/// The local search of the Lagrangian backend. Several may run side by side.
pub struct Packer<'a> {
    selection: Selection<'a>,
    incumbent: &'a Incumbent<'a>,
    prices: &'a SharedPrices,
    random: Random,
    /// Items whose row patterns are still to try.
    row_items: Vec<usize>,
    /// Rounds since the last gain or restart.
    idle_rounds: usize,
    /// The incumbent's objective when this search last adopted or supplied the incumbent.
    adopted: Option<f64>,
    steps_since_offer: u64,
}

impl<'a> Packer<'a> {
    pub fn new(grid: &'a Grid<'a>, incumbent: &'a Incumbent<'a>, prices: &'a SharedPrices, random: Random) -> Self {
        let selection = Selection::new(grid);
        Self {
            selection,
            incumbent,
            prices,
            random,
            row_items: Vec::new(),
            idle_rounds: 0,
            adopted: None,
            steps_since_offer: 0,
        }
    }

    /// Offers a first packing at once, and plans row patterns for the turns after it.
    pub fn open(&mut self, meter: &mut Meter) {
        self.rebuild(&[], &self.order(Ranking::BySize), meter);
        self.offer(meter);
        self.row_items = self.order(Ranking::ByDensity).into_iter().take(MOST_ROW_ITEMS).rev().collect();
    }

    /// The items that are required or have a value, in the order of `ranking`.
    fn order(&self, ranking: Ranking) -> Vec<usize> {
        let grid = self.selection.grid;
        let mut order = match ranking {
            Ranking::BySize => grid.problem.by_size(),
            Ranking::ByDensity => grid.problem.by_density(),
        };
        order.retain(|&item| grid.most[item] > 0 && (grid.least[item] > 0 || grid.problem.items[item].value > 0.0));
        order
    }

    /// Empties the selection, and fills it from `seeds` and then greedily. The required items go first.
    fn rebuild(&mut self, seeds: &[Candidate], order: &[usize], meter: &mut Meter) {
        let grid = self.selection.grid;
        debug_assert!(self.selection.matches_rebuilt(), "the selection differs from its chosen candidates");
        self.selection = Selection::new(grid);
        self.idle_rounds = 0;
        self.insert_all(seeds.iter().copied(), Goal::Value, meter);
        for (goal, order) in [(Goal::LeastCounts, &grid.problem.by_size()[..]), (Goal::Value, order)] {
            if goal == Goal::Value && !self.selection.meets_least_counts() {
                return;
            }
            for &item in order {
                // Row by row, so that a large grid never lists all its vacancies at once.
                let mut vacancies = Vec::new();
                for row in 0..grid.rows {
                    if !(goal.wants(&self.selection, item)
                        && self.selection.has_room_for(item)
                        && self.selection.charge(meter))
                    {
                        break;
                    }
                    vacancies.clear();
                    self.selection.vacancies(item, &NodeBox { rows: row..row + 1, ..grid.whole() }, &mut vacancies);
                    self.insert_all(vacancies.iter().map(|&index| grid.candidate(index)), goal, meter);
                }
            }
        }
    }

    fn insert_all(&mut self, candidates: impl Iterator<Item = Candidate>, goal: Goal, meter: &mut Meter) {
        for candidate in candidates {
            if goal.wants(&self.selection, candidate.item)
                && self.selection.try_insert(candidate)
                && !self.selection.charge(meter)
            {
                return;
            }
        }
    }

    fn objective(&self) -> f64 {
        self.selection.grid.fixed_value + self.selection.value
    }

    /// The number of chosen candidates.
    fn placed(&self) -> usize {
        self.selection.counts.iter().sum()
    }

    /// Offers the selection if it meets the least counts and beats the incumbent.
    fn offer(&mut self, meter: &mut Meter) {
        self.steps_since_offer = 0;
        self.selection.recount();
        if self.selection.meets_least_counts() && self.incumbent.would_improve(self.objective()) {
            meter.spend(STEPS_PER_PLACEMENT * self.placed());
            if self.incumbent.offer(self.selection.grid.packing(self.selection.chosen())) {
                self.adopted = self.incumbent.objective();
            }
        }
    }

    /// Rebuilds the selection from those of the incumbent's placements that lie on this grid.
    fn adopt(&mut self, meter: &mut Meter) {
        let Some(best) = self.incumbent.best() else { return };
        self.adopted = Some(best.objective);
        let seeds: Vec<Candidate> = self.selection.grid.candidates_in(&best.packing).collect();
        self.rebuild(&seeds, &self.order(Ranking::BySize), meter);
    }

    /// Rounds the relaxed solution greedily: the larger a candidate's share, the sooner it is tried.
    fn round_relaxation(&mut self, prices: &Prices, meter: &mut Meter) {
        let grid = self.selection.grid;
        let by_value = self.random.random_bool(0.5);
        let mut ranked: Vec<(f64, Candidate)> = Vec::new();
        for (index, &share) in prices.shares.iter().enumerate().filter(|&(_, &share)| share > 0.0) {
            let candidate = grid.candidate(index);
            let weight = if by_value { grid.value(candidate) } else { 1.0 };
            ranked.push((f64::from(share) * weight * self.random.random_range(0.5..1.0), candidate));
        }
        ranked.sort_unstable_by(|first, second| second.0.total_cmp(&first.0));
        meter.spend(grid.len() + 50 * ranked.len());
        let seeds: Vec<Candidate> = ranked.into_iter().map(|(_, candidate)| candidate).collect();
        self.rebuild(&seeds, &self.order(Ranking::BySize), meter);
    }

    /// Starts again from the incumbent, from the relaxed solution or from nothing. A large selection is kept as it is.
    fn restart(&mut self, meter: &mut Meter) {
        match self.prices.latest() {
            _ if self.placed() > MOST_ITEMS_IN_WHOLE_ROUND => self.idle_rounds = 0,
            _ if self.random.random_bool(VARIATION) && self.incumbent.objective().is_some() => self.adopt(meter),
            Some(prices) => self.round_relaxation(&prices, meter),
            None => {
                let ranking = if self.random.random_bool(0.5) { Ranking::ByDensity } else { Ranking::BySize };
                self.rebuild(&[], &self.order(ranking), meter);
            }
        }
    }

    /// Draws the window, temperatures and work of a round. None if no item serves `goal`.
    fn plan_round(&mut self, goal: Goal) -> Option<Round> {
        let grid = self.selection.grid;
        let by_density = goal == Goal::Value && self.random.random_bool(VARIATION);
        let mut order = self.order(if by_density { Ranking::ByDensity } else { Ranking::BySize });
        order.retain(|&item| goal == Goal::Value || grid.least[item] > 0);
        let worths: Vec<f64> =
            order.iter().map(|&item| goal.worth(&self.selection, item)).filter(|&worth| worth > 0.0).collect();
        let least_worth = worths.iter().copied().reduce(f64::min)?;
        let melted_worth = *worths.choose(&mut self.random)?;

        let placed = self.placed().max(1) as f64;
        let whole = self.placed() <= MOST_ITEMS_IN_WHOLE_ROUND && self.random.random_bool(VARIATION);
        let items = if whole { placed } else { self.random.random_range(ITEMS_IN_WINDOW).min(placed) };
        let window = self.random_window(items / placed);
        let pool =
            self.prices.latest().filter(|_| goal == Goal::Value).map(|prices| self.pool(&prices, &window, &order));
        let effort = STEPS_PER_ITEM.start * (STEPS_PER_ITEM.end / STEPS_PER_ITEM.start).powf(self.random.random());
        Some(Round {
            goal,
            window,
            order,
            pool: pool.unwrap_or_default(),
            first_temperature: melted_worth * self.random.random_range(FIRST_TEMPERATURES),
            last_temperature: least_worth * LAST_TEMPERATURE,
            steps: (effort * items).min(LONGEST_ROUND) as u64,
        })
    }

    /// A window over about `share` of the grid, as square as the grid allows.
    fn random_window(&mut self, share: f64) -> NodeBox {
        let grid = self.selection.grid;
        let nodes = share * grid.nodes() as f64;
        let rows = (nodes.sqrt().max(nodes / f64::from(grid.columns)).ceil() as i32).clamp(1, grid.rows);
        let columns = ((nodes / f64::from(rows)).ceil() as i32).clamp(1, grid.columns);
        let mut place = |length: i32, limit: i32| {
            // A window may be drawn past an edge and is then pushed back. Otherwise it would seldom touch the edges.
            let start = (self.random.random_range(0..limit) - length / 2).clamp(0, limit - length);
            start..start + length
        };
        NodeBox { columns: place(columns, grid.columns), rows: place(rows, grid.rows) }
    }

    /// Candidates in `window`, each listed in proportion to its share of the relaxed solution.
    fn pool(&mut self, prices: &Prices, window: &NodeBox, order: &[usize]) -> Vec<Candidate> {
        let mut pool = Vec::new();
        if self.random.random_bool(VARIATION) {
            return pool;
        }
        for &item in order {
            for row in window.rows.clone() {
                for candidate in window.columns.clone().map(|column| Candidate { item, column, row }) {
                    let share = prices.shares[self.selection.grid.index(candidate)];
                    if share > 0.0 {
                        let entries = share * ENTRIES_PER_SHARE + self.random.random::<f32>();
                        pool.extend(std::iter::repeat_n(candidate, entries as usize));
                    }
                }
            }
        }
        pool
    }

    /// Brings the selection up to its least counts, giving up the optional items to make room.
    fn seek_least_counts(&mut self, meter: &mut Meter) {
        for candidate in self.selection.chosen() {
            if self.selection.counts[candidate.item] > self.selection.grid.least[candidate.item] {
                self.selection.toggle(candidate);
                if !self.selection.charge(meter) {
                    return;
                }
            }
        }
        if let Some(round) = self.plan_round(Goal::LeastCounts) {
            Annealing::run(&mut self.selection, &round, &mut self.random, meter);
        }
        self.idle_rounds += 1;
        if self.selection.meets_least_counts() {
            self.rebuild(&self.selection.chosen(), &self.order(Ranking::BySize), meter);
        }
    }
}

impl Search for Packer<'_> {
    fn take_turn(&mut self, meter: &mut Meter) -> Turn {
        let started = meter.spent();
        let mut is_new = true;
        if let Some(item) = self.row_items.pop() {
            let rows = best_rows(self.selection.grid, item, meter);
            self.rebuild(&rows, &self.order(Ranking::BySize), meter);
        } else if self.incumbent.objective() != self.adopted && self.incumbent.objective() > Some(self.objective()) {
            self.adopt(meter);
        } else if self.idle_rounds >= PATIENCE {
            self.restart(meter);
        } else if !self.selection.meets_least_counts() {
            self.seek_least_counts(meter);
        } else {
            let Some(round) = self.plan_round(Goal::Value) else {
                self.offer(meter);
                return Turn::Finished;
            };
            let before = self.selection.value;
            Annealing::run(&mut self.selection, &round, &mut self.random, meter);
            let gained = self.selection.value > before + round.last_temperature;
            self.idle_rounds = if gained { 0 } else { self.idle_rounds + 1 };
            is_new = false;
        }
        self.steps_since_offer += meter.spent() - started;
        if is_new || self.steps_since_offer >= batch_steps(self.placed()) {
            self.offer(meter);
        }
        Turn::Again(1.0)
    }
}
