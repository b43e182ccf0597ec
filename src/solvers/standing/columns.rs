//! Columns that have their place on the floor.

use super::{
    stacker::{Tiers, Top},
    stacks::Aims,
};
use crate::{
    engine::Meter,
    model::{Gravity, Placement, Point, Problem, UNLIMITED, check::check_layout, rules::support::find_supports},
    solvers::placing::{Inventory, Space, Wanted},
};

const STEPS_PER_COLUMN: usize = 20;

/// Items that stand on each other at one place.
#[derive(Clone, Debug)]
struct Column {
    centre: Point,
    /// The items from the bottom up, without the fixed ones.
    items: Vec<usize>,
    /// The height at which the first of `items` stands.
    z: f64,
    top: Top,
    footprint: Footprint,
    /// Whether another column stands in this one's bore. That guest may be the taller, so a host is not topped up.
    is_host: bool,
}

/// A column as the floor plan sees it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Footprint {
    pub radius: f64,
    /// The radius of the bore that is clear through all the column's items.
    pub bore: f64,
    pub weight: f64,
}

/// How columns are topped up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Manner {
    /// Each column as high as it goes, whatever that does to the balance.
    Anyhow,
    /// Each column as high as it goes, unless that puts the load out of balance.
    High,
    /// One item on each column, unless that puts the load out of balance.
    Level,
}

/// The columns in the problem's one container.
#[derive(Clone, Debug)]
pub struct Columns<'a> {
    columns: Vec<Column>,
    pub inventory: Inventory<'a>,
}

impl Manner {
    /// The part of `tiers` that one pass adds.
    fn part_of(self, tiers: Tiers) -> Tiers {
        if self == Self::Level { tiers.iter().take(1).map(|&(item, _)| (item, 1)).collect() } else { tiers }
    }
}

impl Footprint {
    pub fn of(problem: &Problem, item: usize) -> Self {
        let item = &problem.items[item];
        Self { radius: item.radius, bore: item.bore, weight: item.weight }
    }

    /// The footprint with `count` pieces of `item` on top. Each ring of a column counts toward a guest's depth, so
    /// under a limit on depth a column of several items takes no guest.
    pub fn with(self, problem: &Problem, item: usize, count: usize) -> Self {
        let bore = if problem.max_depth == UNLIMITED { self.bore.min(problem.items[item].bore) } else { 0.0 };
        Self { bore, weight: self.weight + count as f64 * problem.items[item].weight, ..self }
    }
}

impl Column {
    fn on_floor(problem: &Problem, base: usize, centre: Point) -> Self {
        let top = Top::floor(problem).with(problem, base, 1);
        let footprint = Footprint::of(problem, base);
        Self { centre, items: vec![base], z: 0.0, top, footprint, is_host: false }
    }

    fn push(&mut self, problem: &Problem, item: usize) {
        self.top = self.top.with(problem, item, 1);
        self.footprint = self.footprint.with(problem, item, 1);
        self.items.push(item);
    }
}

/// `columns` with their hosts marked. `nests` lists each guest with its host, the narrowest guest first.
///
/// Where a host's upper items close over a guest, the floor plan sees the host and all that it holds as one solid.
fn with_nests(problem: &Problem, mut columns: Vec<Column>, nests: &[(usize, usize)]) -> Vec<Column> {
    let slack = Space::container(problem, problem.containers[0].shape.clone()).slack;
    let mut is_closed = vec![false; columns.len()];
    for &(guest, host) in nests {
        let play = columns[host].footprint.bore - columns[guest].footprint.radius - problem.bore_gap;
        is_closed[host] |= columns[guest].centre.distance(columns[host].centre) > play + slack;
        columns[host].is_host = true;
    }
    for &(guest, host) in nests.iter().rev() {
        is_closed[guest] |= is_closed[host];
    }
    let mut is_covered = vec![false; columns.len()];
    for &(guest, host) in nests.iter().filter(|&&(_, host)| is_closed[host]) {
        columns[host].footprint.weight += std::mem::take(&mut columns[guest].footprint.weight);
        columns[host].footprint.bore = 0.0;
        is_covered[guest] = true;
    }
    columns.into_iter().zip(is_covered).filter_map(|(column, is_covered)| (!is_covered).then_some(column)).collect()
}

impl<'a> Columns<'a> {
    /// The columns that the fixed items form.
    pub fn fixed(problem: &'a Problem) -> Self {
        let layout = problem.fixed_layout(0);
        let mut columns: Vec<Column> = Vec::new();
        let mut column_of: Vec<usize> = Vec::new();
        for (index, support) in find_supports(problem, &layout).into_iter().enumerate() {
            let Placement { item, centre, .. } = layout.placements[index];
            let place = support.unwrap_or_default().bearers().next().map_or(columns.len(), |lower| column_of[lower]);
            match columns.get_mut(place) {
                Some(column) => column.push(problem, item),
                None => columns.push(Column::on_floor(problem, item, centre)),
            }
            column_of.push(place);
            columns[place].items = Vec::new();
            columns[place].z = layout.interval(problem, index).end;
            columns[place].centre = centre;
        }
        let hosts = check_layout(problem, None, &layout).unwrap_or_default();
        let mut nests: Vec<(usize, usize)> =
            column_of.iter().zip(hosts).filter_map(|(&guest, host)| Some((guest, column_of[host?]))).collect();
        nests.sort_by(|first, second| columns[first.0].footprint.radius.total_cmp(&columns[second.0].footprint.radius));
        let columns = with_nests(problem, columns, &nests);
        Self { columns, inventory: Inventory::new(problem) }
    }

    /// The footprint and the centre of each column.
    pub fn footprints(&self) -> impl Iterator<Item = (Footprint, Point)> {
        self.columns.iter().map(|column| (column.footprint, column.centre))
    }

    /// Adds a column of `tiers` on the item `base`, and returns its place among the [footprints](Self::footprints).
    pub fn add(&mut self, base: usize, tiers: &Tiers, centre: Point) -> usize {
        let problem = self.inventory.problem;
        let mut column = Column::on_floor(problem, base, centre);
        self.inventory.take_item(base);
        for item in tiers.iter().flat_map(|&(item, count)| std::iter::repeat_n(item, count)) {
            column.push(problem, item);
            self.inventory.take_item(item);
        }
        self.columns.push(column);
        self.columns.len() - 1
    }

    /// Notes that the column at `place` among the [footprints](Self::footprints) holds another.
    pub fn mark_host(&mut self, place: usize) {
        self.columns[place].is_host = true;
    }

    /// One pass that puts on each column the best tiers for `aim`. The widest columns go first, and among those the
    /// nearest to the balance shape, or else to the front. Says whether another pass could add more.
    pub fn top_up(&mut self, aims: &Aims, aim: Wanted, manner: Manner, meter: &mut Meter) -> bool {
        let Self { columns, inventory } = self;
        let problem = inventory.problem;
        let stacker = aims.stacker(aim);
        let mut stock = inventory.stock(aim);
        if stacker.order.iter().all(|&item| stock[item] == 0) {
            return false;
        }
        let mut gravity =
            columns.iter().fold(Gravity::default(), |sum, column| sum.with(column.footprint.weight, column.centre));
        let mut order: Vec<&mut Column> = columns.iter_mut().filter(|column| !column.is_host).collect();
        let middle = problem.containers[0].balance.as_ref().map(|shape| shape.bounds().centre());
        let remoteness = |column: &Column| middle.map_or(column.centre.x, |middle| column.centre.distance(middle));
        order.sort_by(|first, second| {
            second
                .footprint
                .radius
                .total_cmp(&first.footprint.radius)
                .then(remoteness(first).total_cmp(&remoteness(second)))
        });
        let mut latest: Option<(Top, Tiers)> = None;
        let mut has_skipped = false;
        let mut has_built = false;
        for column in order {
            if !meter.spend(STEPS_PER_COLUMN) {
                return false;
            }
            let top = column.top.within(inventory.spare_weight());
            let weight = |tiers: &Tiers| {
                tiers.iter().map(|&(item, count)| problem.items[item].weight * count as f64).sum::<f64>()
            };
            // Successive columns often have equal tops, and can then take the same tiers while the stock lasts.
            let again = latest.take().filter(|(known, tiers)| {
                *known == column.top
                    && weight(tiers) <= inventory.spare_weight()
                    && tiers.iter().all(|&(item, count)| count <= stock[item])
            });
            let (_, tiers) =
                latest.insert(again.unwrap_or_else(|| (column.top, manner.part_of(stacker.stack(top, &stock, meter)))));
            let heavier = gravity.with(weight(tiers), column.centre);
            if manner != Manner::Anyhow && problem.containers[0].imbalance(heavier, 0.0).is_some() {
                has_skipped = true;
                continue;
            }
            gravity = heavier;
            has_built = has_built || !tiers.is_empty();
            for item in tiers.iter().flat_map(|&(item, count)| std::iter::repeat_n(item, count)) {
                column.push(problem, item);
                inventory.take_item(item);
                stock[item] -= 1;
            }
        }
        // A column that was skipped for balance may be topped up once the far end is heavier.
        has_built && (has_skipped || manner == Manner::Level)
    }

    /// The value of all placed items, leaving zones aside.
    pub fn value(&self) -> f64 {
        let Inventory { problem, placed, .. } = &self.inventory;
        problem.items.iter().zip(placed).map(|(item, &count)| item.value * count as f64).sum()
    }

    /// The fixed items, and then column after column from the front.
    pub fn placements(&self) -> Vec<Placement> {
        let problem = self.inventory.problem;
        let mut columns = Vec::from_iter(&self.columns);
        let container = &problem.containers[0];
        // Columns whose fronts differ only by rounding are one row.
        let row = |column: &Column| (column.centre.x - column.footprint.radius) as f32;
        columns.sort_by(|first, second| {
            row(first).total_cmp(&row(second)).then(first.centre.y.total_cmp(&second.centre.y))
        });
        let mut placements = container.fixed.clone();
        for column in columns {
            let mut z = column.z;
            for &item in &column.items {
                placements.push(Placement { item, centre: column.centre, z });
                z += problem.length_in(container, item);
            }
        }
        placements
    }
}
