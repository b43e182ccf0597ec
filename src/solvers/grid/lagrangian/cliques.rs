//! Finds sets of candidates that all conflict with each other.

use rand::RngExt;

use crate::{
    engine::{Meter, Random},
    model::Point,
    solvers::grid::{
        graph::{Candidate, Grid},
        parameters::bounding::{MOST_NEIGHBOURS, MOST_THRESHOLDS},
    },
};

/// The widest clique of equal discs, a rounded triangle, reaches this many radii from its middle.
const WIDEST_CLIQUE: f64 = 1.2;
const STEPS_PER_TEST: usize = 4;

/// The greatest distance from a stencil's anchor to a member.
pub fn stencil_radius(grid: &Grid) -> f64 {
    let step = grid.lattice.step;
    let widest = placeable(grid).map(|item| grid.problem.spacing(item, item)).fold(0.0, f64::max);
    WIDEST_CLIQUE * widest / 2.0 + step.x.max(step.y)
}

/// The items that fit somewhere on the grid.
fn placeable<'a>(grid: &'a Grid) -> impl Iterator<Item = usize> + 'a {
    let layers = grid.allowed().chunks(grid.nodes());
    layers.enumerate().filter(|(_, nodes)| nodes.contains(&true)).map(|(item, _)| item)
}

/// Makes cliques as offsets from an anchor.
pub struct CliqueMaker<'a> {
    grid: &'a Grid<'a>,
    /// How far a stencil may reach from its anchor: in columns, in rows of one layer, and in layers.
    reach: [i32; 3],
    items: Vec<usize>,
}

impl<'a> CliqueMaker<'a> {
    pub fn new(grid: &'a Grid<'a>, radius: f64) -> Self {
        Self { grid, reach: grid.steps_within(radius), items: placeable(grid).collect() }
    }

    /// How many offsets a stencil could hold.
    pub fn offsets_count(&self) -> usize {
        self.items.len() * self.reach.iter().map(|&steps| 2 * steps as usize + 1).product::<usize>()
    }

    fn offsets(&self) -> impl Iterator<Item = Candidate> + '_ {
        let [columns, rows, layers] = self.reach;
        let folding = self.grid.folding;
        let rows = (-layers..=layers).flat_map(move |layer| (-rows..=rows).map(move |row| (row, layer)));
        // Leave out an offset that folds to the same row as a shorter one.
        let rows = rows.filter(move |&(row, layer)| folding.offset(folding.fold(row, layer)) == (row, layer));
        let rows = rows.map(move |(row, layer)| folding.fold(row, layer));
        let nodes = (-columns..=columns).flat_map(move |column| rows.clone().map(move |row| (column, row)));
        self.items.iter().flat_map(move |&item| nodes.clone().map(move |(column, row)| Candidate { item, column, row }))
    }

    /// The distance from `offset` to the point that lies `across` from the anchor in the plane, and `along` from it in
    /// z.
    fn distance(&self, offset: Candidate, across: Point, along: f64) -> f64 {
        let (own, own_along) = self.grid.displacement(offset.column, offset.row);
        ((own - across).dot(own - across) + (own_along - along).powi(2)).sqrt()
    }

    /// The smallest item of each size class, where no item of a class nests in another. A clique that leaves out all
    /// items below a threshold can treat the bores that only those items fit as solid.
    pub fn thresholds(&self) -> Vec<usize> {
        let mut thresholds: Vec<usize> = Vec::new();
        for item in self.grid.problem.by_size().into_iter().rev().filter(|item| self.items.contains(item)) {
            if thresholds.last().is_none_or(|&last| self.grid.can_nest(item, last)) {
                thresholds.push(item);
            }
        }
        let spacing = thresholds.len().div_ceil(MOST_THRESHOLDS).max(1);
        thresholds.into_iter().step_by(spacing).collect()
    }

    /// The candidates, of items no smaller than `threshold`, whose material covers the point `steps` from the anchor.
    pub fn covering(&self, threshold: usize, steps: Point) -> Vec<Candidate> {
        let items = &self.grid.problem.items;
        let step = self.grid.lattice.step;
        let point = Point::new(steps.x * step.x, steps.y * step.y);
        let along = self.grid.lattice.layers.filter(|_| self.reach[2] > 0).map_or(0.0, |layers| steps.x * layers.step);
        let covers = |offset: &Candidate| {
            let material = self.grid.material(offset.item, threshold);
            items[offset.item].radius >= items[threshold].radius
                && material.contains(&self.distance(*offset, point, along))
        };
        self.offsets().filter(covers).collect()
    }

    /// Grows `members` into a maximal clique, taking first the offsets nearest to the anchor for their size.
    pub fn completed(&self, mut members: Vec<Candidate>, random: &mut Random, meter: &mut Meter) -> Vec<Candidate> {
        let grid = self.grid;
        let mut tests = 0;
        let mut joins = |offset: Candidate, members: &[Candidate]| {
            // Members on the far side rule out most offsets, so a sample from the end of the list is tested first.
            let spread = members.iter().rev().step_by(7).chain(members);
            spread.inspect(|_| tests += 1).all(|&member| member != offset && grid.conflict(offset, member))
        };
        let jitter = Point::new(random.random_range(-0.5..0.5), random.random_range(-0.5..0.5)) * grid.lattice.step.x;
        let remoteness =
            |offset: Candidate| self.distance(offset, jitter, 0.0) - grid.problem.items[offset.item].radius;
        let mut open: Vec<(f64, Candidate)> = self
            .offsets()
            .filter(|&offset| joins(offset, &members))
            .map(|offset| (remoteness(offset), offset))
            .collect();
        open.sort_unstable_by(|first, second| first.0.total_cmp(&second.0));
        let given = members.len();
        for (_, offset) in open {
            if joins(offset, &members[given..]) {
                members.push(offset);
            }
        }
        meter.spend(STEPS_PER_TEST * (tests + self.offsets_count()));
        members
    }

    /// A clique around `seed` with a large total share: that total, and the members as offsets from their middle. Each
    /// step takes the candidate that conflicts with the most share among those still eligible.
    pub fn heavy(
        &self,
        seed: Candidate,
        shares: &[f32],
        random: &mut Random,
        meter: &mut Meter,
    ) -> (f32, Vec<Candidate>) {
        let grid = self.grid;
        let mut open: Vec<(Candidate, f32)> = Vec::new();
        let tried = grid.for_each_conflict(seed, |other| {
            let share = shares[grid.index(other)];
            if share > 0.0 && other != seed {
                open.push((other, share));
            }
        });
        open.sort_unstable_by(|first, second| second.1.total_cmp(&first.1));
        open.truncate(MOST_NEIGHBOURS);
        let count = open.len();
        meter.spend(STEPS_PER_TEST * (tried + count * count / 2 + count * count / 8));

        // A square matrix. The entry at (row, column) is the row candidate's share if the two conflict, and otherwise
        // 0.
        let mut support = vec![0.0; count * count];
        for (first, &(one, own)) in open.iter().enumerate() {
            for (second, &(other, share)) in open[..=first].iter().enumerate() {
                let linked = f32::from(grid.conflict(one, other));
                support[first * count + second] = own * linked;
                support[second * count + first] = share * linked;
            }
        }
        let adjust = |promise: &mut [f32], row: usize, sign: f32| {
            promise.iter_mut().zip(&support[row * count..]).for_each(|(promise, share)| *promise += sign * share);
        };
        let mut promise = vec![0.0; count];
        (0..count).for_each(|row| adjust(&mut promise, row, 1.0));
        let mut total = shares[grid.index(seed)];
        let mut members = vec![seed];
        let mut alive: Vec<usize> = (0..count).collect();
        let mut next = (count > 0 && random.random_bool(0.5)).then(|| random.random_range(0..count));
        while let Some(taken) = next
            .take()
            .or_else(|| alive.iter().copied().max_by(|&first, &second| promise[first].total_cmp(&promise[second])))
        {
            members.push(open[taken].0);
            total += open[taken].1;
            alive.retain(|&other| {
                let stays = other != taken && support[taken * count + other] > 0.0;
                if !stays {
                    adjust(&mut promise, other, -1.0);
                }
                stays
            });
        }
        (total, self.centred(members))
    }

    /// `members` as offsets from the middle of their bounding box, without those that lie beyond a stencil's reach.
    fn centred(&self, members: Vec<Candidate>) -> Vec<Candidate> {
        let folding = self.grid.folding;
        let middle = |along: &dyn Fn(&Candidate) -> i32| {
            let places = members.iter().map(along);
            (places.clone().min().unwrap_or(0) + places.max().unwrap_or(0)) / 2
        };
        let column = middle(&|member| member.column);
        let row =
            folding.fold(middle(&|member| folding.place(member.row).0), middle(&|member| folding.place(member.row).1));
        let [columns, rows, layers] = self.reach;
        let offsets = members.iter().map(|member| member.shifted(-column, -row));
        offsets
            .filter(|offset| offset.column.abs() <= columns && offset.row.abs() <= folding.fold(rows, layers))
            .collect()
    }
}
