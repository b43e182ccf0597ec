//! The figures of a flat layout for the cutter: cut length, pierces, offcut and cost per item.

use std::f64::consts::{PI, TAU};

use super::{Bounds, Item, Layout, Packing, Point, Problem, Shape};

impl Item {
    /// The circles to cut, each a centre relative to the item's centre and a radius: the holes, the bore, and last the
    /// rim.
    pub fn contours(&self) -> impl Iterator<Item = (Point, f64)> + '_ {
        let bore = (self.bore > 0.0 && self.bore < self.radius).then_some(self.bore);
        self.holes.iter().copied().chain(bore.into_iter().chain([self.radius]).map(|radius| (Point::default(), radius)))
    }
}

/// The cutting figures of one piece, or of a whole layout.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cuts {
    pub length: f64,
    pub pierces: u64,
    /// The area of the finished parts, without their bores and holes.
    pub part_area: f64,
}

/// The cuts of every item, worked out once, since an item with many holes may be in many layouts.
pub struct CutList {
    each: Vec<Cuts>,
    pub smallest_radius: f64,
}

impl CutList {
    pub fn of(problem: &Problem) -> Self {
        let cuts = |item: &Item| Cuts {
            length: item.contours().map(|(_, radius)| TAU * radius).sum(),
            pierces: item.contours().count() as u64,
            part_area: item.net_area() - item.holes.iter().map(|(_, radius)| PI * radius * radius).sum::<f64>(),
        };
        Self { each: problem.items.iter().map(cuts).collect(), smallest_radius: problem.smallest_radius() }
    }

    /// The sum over the placements of `layout`.
    pub fn total(&self, layout: &Layout) -> Cuts {
        let mut items: Vec<usize> = layout.placements.iter().map(|placement| placement.item).collect();
        items.sort_unstable();
        let mut total = Cuts::default();
        for run in items.chunk_by(usize::eq) {
            let each = self.each[run[0]];
            total.length += run.len() as f64 * each.length;
            total.pierces += run.len() as u64 * each.pierces;
            total.part_area += run.len() as f64 * each.part_area;
        }
        total
    }
}

impl Layout {
    /// The largest strip along a side of a rectangle that keeps the gap from the items and has no keep-out, if an item
    /// of the `smallest` radius fits in it.
    pub fn offcut(&self, problem: &Problem, smallest: f64) -> Option<Bounds> {
        let container = &problem.containers[self.container];
        let sheet = matches!(self.shape, Shape::Rectangle { .. }).then(|| self.shape.bounds())?;
        let cuts =
            problem.circles(&self.placements).map(|(centre, radius)| Bounds::around(centre, radius + problem.gap));
        let keep_outs = container.keep_outs.shapes().iter().map(Shape::bounds).filter(|bounds| bounds.meets(sheet));
        let taken = Bounds::of(cuts.chain(keep_outs).flat_map(|bounds| [bounds.low, bounds.high]));
        let Bounds { low, high } = sheet;
        let strips = [
            Bounds { low: Point::new(taken.high.x.max(low.x), low.y), high },
            Bounds { low: Point::new(low.x, taken.high.y.max(low.y)), high },
            Bounds { low, high: Point::new(taken.low.x.min(high.x), high.y) },
            Bounds { low, high: Point::new(high.x, taken.low.y.min(high.y)) },
        ];
        let usable =
            strips.into_iter().filter(|strip| strip.width().min(strip.height()) >= 2.0 * (smallest + container.margin));
        usable.max_by(|first, second| first.area().total_cmp(&second.area()))
    }
}

impl Problem {
    pub fn smallest_radius(&self) -> f64 {
        self.items.iter().map(|item| item.radius).fold(f64::INFINITY, f64::min)
    }
}

impl Packing {
    /// For each item, the cost of all its pieces. Each container's cost is shared among its items in proportion to
    /// their material.
    pub fn costs(&self, problem: &Problem) -> Vec<f64> {
        let mut costs = vec![0.0; problem.items.len()];
        for layout in &self.layouts {
            let container = &problem.containers[layout.container];
            let items = || layout.placements.iter().map(|placement| placement.item);
            // If any ring has a wall of no thickness, the cost is shared by the outer circles.
            let has_bulk = items().all(|item| problem.items[item].net_area() > 0.0);
            let content = if has_bulk { Problem::net_content_of } else { Problem::content_of };
            let bulk = |item: usize| content(problem, item) * problem.length_in(container, item);
            let rate = container.cost * layout.repeat as f64 / items().map(bulk).sum::<f64>();
            items().for_each(|item| costs[item] += rate * bulk(item));
        }
        costs
    }
}
