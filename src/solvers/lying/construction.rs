//! Builds whole loads by recipes.

use rand::{RngExt, seq::IndexedRandom};

use super::{
    bays::Bays,
    load::Load,
    loader::{BoreCache, Loader},
    parameters::construction::{BY_WORTH, MOST_NOISE, ROW_KINDS, ROW_REACH},
    pile::{Hold, Pile},
    pipe::Pipe,
    rows::StaggeredRows,
};
use crate::{
    engine::{Meter, Random},
    model::{Bounds, BoxIndex, Placement, Problem, Shape},
    solvers::placing::Wanted,
};

/// The work of setting up a build, even one that lays no pipe.
const STEPS_PER_BUILD: usize = 2_000;
/// The work that each item type, fixed pipe and corner adds to setting up a build.
const STEPS_PER_ENTRY: usize = 150;
/// The sides from which equally low places may be filled, as shares of the hold's width: left, middle and right.
pub const SIDES: [f64; 3] = [0.0, 0.5, 1.0];

/// How to build a load.
#[derive(Clone, Debug, PartialEq)]
pub struct Recipe {
    /// The items in the order in which they are laid.
    pub order: Vec<usize>,
    /// If the first item is laid in rows before all else, the index of the pattern in [`StaggeredRows::all`].
    pub rows: Option<usize>,
    /// One of [`SIDES`].
    pub side: f64,
}

impl Recipe {
    /// The widest items first, each pipe as low as it goes, and each layer from the middle outward.
    pub fn plain(problem: &Problem, bays: &Bays) -> Self {
        Self { order: bays.longest_first(stocked(problem, problem.by_size())), rows: None, side: SIDES[1] }
    }

    /// The items with the highest value per volume first.
    pub fn densest(problem: &Problem) -> Self {
        Self { order: stocked(problem, problem.by_density()), rows: None, side: SIDES[1] }
    }

    /// The recipes to try after the plain one.
    pub fn standard(problem: &Problem, bays: &Bays) -> Vec<Self> {
        let plain = Self::plain(problem, bays);
        let densest = Self::densest(problem);
        let others = (densest != plain).then_some(densest);
        [Self { rows: Some(0), ..plain }].into_iter().chain(others).collect()
    }

    pub fn random(problem: &Problem, bays: &Bays, random: &mut Random) -> Self {
        let noise = MOST_NOISE.powf(random.random::<f64>().powi(2));
        let has_limit = problem.containers[0].max_weight.is_finite();
        let [by_value, by_weight] = [true, has_limit].map(|applies| applies && random.random_bool(BY_WORTH));
        let mut ranked: Vec<(f64, usize)> = stocked(problem, problem.by_size())
            .into_iter()
            .map(|index| {
                let item = &problem.items[index];
                let slot = bays.slot(index, 0.0);
                let rank = if by_weight {
                    item.value / item.weight.max(f64::MIN_POSITIVE.sqrt())
                } else if by_value {
                    item.value / (slot.radius * slot.radius * slot.length)
                } else {
                    item.radius
                };
                (rank * noise.powf(random.random()), index)
            })
            .collect();
        ranked.sort_by(|first, second| second.0.total_cmp(&first.0));
        let order = ranked.into_iter().map(|(_, item)| item).collect();
        Self {
            order: if (by_value || by_weight) && random.random() { order } else { bays.longest_first(order) },
            rows: random.random_bool(0.5).then(|| random.random_range(0..ROW_KINDS)),
            side: SIDES.choose(random).copied().unwrap_or_default(),
        }
    }

    /// Loads a container of this `shape`: the required items first, and then all that have a value.
    pub fn build<'a>(
        &self,
        problem: &'a Problem,
        shape: Shape,
        bays: &Bays<'a>,
        bore_cache: &mut BoreCache,
        meter: &mut Meter,
    ) -> Load<'a> {
        let container = &problem.containers[0];
        meter.spend(
            STEPS_PER_BUILD + STEPS_PER_ENTRY * (problem.items.len() + container.fixed.len() + container.corners()),
        );
        let mut load = Load::bare(problem, bays, shape);
        let hold = load.hold.clone();
        let bores = fixed_bores(&load, bays, meter);
        let mut piles: Vec<(Pile, Vec<Pipe>)> =
            bores.iter().chain([&*hold]).map(|hold| (Pile::new(hold), Vec::new())).collect();
        let mut rows = self.rows;
        for wanted in [Wanted::Required, Wanted::All] {
            let mut loader = Loader::new(&mut load.inventory, bays, bore_cache, &self.order, wanted);
            let Some(&first) = self.order.iter().find(|&&item| loader.wants(item)) else { continue };
            for (pile, pipes) in &mut piles {
                if !meter.is_running() {
                    break;
                }
                loader.top_up(&pile.hold.space, pipes, None, meter);
                if let Some(kind) = rows.take_if(|_| pile.hold.space.host.is_none()) {
                    lay_rows(&mut loader, first, kind, bays, pile, pipes, meter);
                }
                loader.fill(pile, pipes, self.side, None, meter);
            }
        }
        load.pipes = piles.pop().map(|(_, pipes)| pipes).unwrap_or_default();
        let mut settled = load.settled.to_vec();
        piles.iter().flat_map(|(_, pipes)| pipes).for_each(|pipe| pipe.for_each(|placement| settled.push(placement)));
        Load { settled: settled.into(), ..load }
    }
}

/// `order` without the items that are neither required nor worth placing.
fn stocked(problem: &Problem, mut order: Vec<usize>) -> Vec<usize> {
    order.retain(|&item| {
        problem.items[item].min_count > 0 || (problem.items[item].max_count > 0 && problem.items[item].value > 0.0)
    });
    order
}

/// Lays `item` on `pile` in the row pattern with index `kind`, wherever a pipe rests near its planned centre.
fn lay_rows(
    loader: &mut Loader,
    item: usize,
    kind: usize,
    bays: &Bays,
    pile: &mut Pile,
    pipes: &mut Vec<Pipe>,
    meter: &mut Meter,
) {
    let space = &pile.hold.space;
    let slots = bays.slots(item, pile);
    let radius = bays.slot(item, 0.0).radius;
    let Some(&rows) = StaggeredRows::all(space.room(radius), 2.0 * radius).get(kind) else { return };
    for (target, &slot) in rows.centres().flat_map(|centre| slots.iter().map(move |slot| (centre, slot))) {
        if !(loader.wants(item) && meter.spend(std::mem::take(&mut pile.steps))) {
            return;
        }
        if let Some(centre) = pile.nearest_place(target, ROW_REACH * radius, slot) {
            pile.add(centre, slot);
            pipes.push(loader.pipe(item, centre, slot, space, meter));
        }
    }
}

/// The bore of each fixed ring, with the fixed items that lie in it.
fn fixed_bores(load: &Load, bays: &Bays, meter: &mut Meter) -> Vec<Hold> {
    const STEPS_PER_BORE: usize = 1_000;
    let problem = load.problem();
    let fixed = &load.settled;
    let around = |placed: &Placement| Bounds::around(placed.centre, problem.items[placed.item].radius);
    let index = BoxIndex::new(fixed.iter().map(around).collect());
    let rings =
        fixed.iter().filter(|ring| problem.items[ring.item].bore > 0.0).take_while(|_| meter.spend(STEPS_PER_BORE));
    let bore = |ring: &Placement| {
        let slot = bays.slot(ring.item, ring.z);
        let mut space = load.hold.space.bore(problem, ring.item, ring.centre);
        let mut pinned = Vec::new();
        index.for_each(around(ring), |other| {
            let theirs = bays.slot(fixed[other].item, fixed[other].z);
            let centre = fixed[other].centre;
            if theirs.body().shared(slot.body()) > load.hold.length_slack()
                && centre.distance(ring.centre) < slot.radius.max(theirs.radius)
            {
                space.depth += usize::from(theirs.radius > slot.radius);
                pinned.extend((theirs.radius < slot.radius).then_some((centre, theirs)));
            }
        });
        Hold::new(problem, space, slot, pinned)
    };
    rings.map(bore).collect()
}
