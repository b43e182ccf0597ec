//! Random orders, and problems that are cut to fit a given packing.

use std::f64::consts::TAU;

use rand::{RngExt, seq::IndexedRandom};

use crate::{
    engine::Random,
    model::{
        Item, KnownEntry, KnownLayouts, Layout, Mode, Objective, Packing, Planning, Point, Polygon, Problem, Shape,
        ShapeSet, Shortfall, UNLIMITED, check::check,
    },
};

fn one_of<T: Copy>(choices: &[T], random: &mut Random) -> T {
    *choices.choose(random).unwrap()
}

/// An order for an open container: narrow or wide, with sizes alike or far apart, rings, gaps and lengths.
pub fn open_order(random: &mut Random) -> Problem {
    let unit = one_of(&[1.0, 1.0, 0.1, 1e-3, 333.3], random);
    let mut problem = Problem::of_discs(0.0, 0.0, 1.0);
    let sometimes = |random: &mut Random| unit * one_of(&[0.0, 0.0, 0.0, 0.05, 0.3, 2.0], random);
    problem.gap = sometimes(random);
    problem.bore_gap = sometimes(random) / 4.0;
    problem.containers[0].margin = sometimes(random);
    problem.mode = one_of(&[Mode::Flat, Mode::Flat, Mode::Flat, Mode::Flat, Mode::Lying, Mode::Standing], random);
    problem.max_depth = one_of(&[UNLIMITED, UNLIMITED, UNLIMITED, 1, 0], random);
    let length = (problem.mode != Mode::Flat).then_some(6.0 * unit);
    let ratio: f64 = one_of(&[1.0, 1.2, 2.0, 3.0, 8.0, 30.0, 1000.0], random);
    let most = one_of(&[1, 2, 3, 6, 20], random);
    let rings = one_of(&[0.0, 0.0, 0.7], random);
    let types = one_of(&[1, 2, 3, 5, 8], random);
    let disc = problem.items[0].clone();
    let item = |index: usize| {
        let radius = unit / if index == 0 { 1.0 } else { ratio.powf(random.random()) };
        let bore = if random.random_bool(rings) { radius * random.random_range(0.4..0.99) } else { 0.0 };
        let count = random.random_range(1..=most);
        let length = length.map(|_| unit * one_of(&[1.5, 2.0, 2.9, 3.0, 4.0, 6.0], random));
        Item { id: index.to_string().into(), radius, bore, min_count: count, max_count: count, length, ..disc.clone() }
    };
    problem.items = (0..types).map(item).collect();
    let objectives = [Objective::MinLength, Objective::MinSize, Objective::MinArea, Objective::MinPerimeter];
    problem.objective = objectives[one_of(&[0, 0, 0, 1, 1, 1, 1, 2, 3], random)];
    let corner = Point::new(one_of(&[0.0, -3.7, 1e3], random), 0.3) * unit;
    let height = 2.0 * (problem.containers[0].margin + unit * one_of(&[1.0, 1.01, 1.3, 1.87, 2.0, 3.0, 5.0], random));
    problem.containers[0].length = length;
    problem.containers[0].shape = match problem.objective {
        Objective::MinLength => Shape::Rectangle { corner, width: 0.0, height },
        Objective::MinSize if random.random_bool(0.6) => Shape::Circle { centre: corner, radius: 0.0 },
        _ => Shape::Rectangle { corner, width: 0.0, height: 0.0 },
    };
    problem
}

/// A problem of value or cost in containers that `layout` only just fits, and the objective of repeating it.
pub fn problem_around(order: &Problem, layout: &Layout, random: &mut Random) -> (Problem, f64) {
    let repeat = one_of(&[1, 1, 1, 3], random);
    let maximizes = random.random_bool(0.6);
    let mut problem =
        Problem { objective: if maximizes { Objective::MaxValue } else { Objective::MinCost }, ..order.clone() };
    for item in &mut problem.items {
        let count = item.min_count * repeat;
        item.min_count = if maximizes { one_of(&[0, 0, count], random) } else { count };
        item.max_count = if maximizes { count + one_of(&[0, 0, 1, 30], random) } else { count };
        item.value = one_of(&[1.0, item.radius * item.radius, item.radius], random);
        item.weight = one_of(&[0.0, 1.0, item.radius], random);
    }
    let weight = problem.weight_of(&layout.placements);
    let container = &mut problem.containers[0];
    container.shape = layout.shape.clone();
    container.count = if maximizes { repeat } else { one_of(&[repeat, UNLIMITED], random) };
    container.max_weight = if weight > 0.0 && random.random_bool(0.3) { weight } else { f64::INFINITY };
    let objective_of = |problem: &Problem| {
        let layout = Layout { repeat, shape: problem.containers[0].shape.clone(), ..layout.clone() };
        check(problem, None, Packing { layouts: vec![layout] }).ok().map(|checked| checked.objective)
    };
    for change in [wrap, notch, fill_a_hole, fill_a_hole, fill_a_hole] {
        let mut changed = problem.clone();
        if random.random_bool(0.5) {
            change(&mut changed, layout, random);
            problem = if objective_of(&changed).is_some() { changed } else { problem };
        }
    }
    let objective = objective_of(&problem).unwrap();
    (problem, objective)
}

/// `problem` as an order with costs for layouts, split groups and missing pieces, and the objective of a plan that
/// repeats `layout`. That plan may hold a surplus of an item, or miss some of its pieces.
pub fn planned(problem: &Problem, layout: &Layout, random: &mut Random) -> (Problem, f64) {
    let repeat = one_of(&[1, 2, 5], random);
    let layout = Layout { repeat, shape: problem.containers[0].shape.clone(), ..layout.clone() };
    let mut problem = Problem { objective: Objective::MinCost, ..problem.clone() };
    problem.containers[0].count = one_of(&[repeat, repeat, UNLIMITED], random);
    let placed = problem.count_in_layouts([&layout]);
    for (item, placed) in problem.items.iter_mut().zip(placed) {
        let ordered = placed + one_of(&[0, 1, 7], random);
        let cost = one_of(&[0.0, 0.05, 3.0, 100.0 * item.radius, 1e9], random);
        item.shortfall = random.random_bool(0.6).then_some(Shortfall { ordered, cost });
        item.min_count = if item.shortfall.is_some() { 0 } else { placed - one_of(&[0, 0, 1], random) };
        item.max_count = ordered;
        item.group = one_of(&[None, Some(0), Some(0), Some(1)], random);
    }
    let known = KnownEntry { layout: Some(layout.clone()), is_valid: true, remainder: None };
    problem.planning = Planning {
        layout_cost: one_of(&[0.0, 0.3, 50.0], random),
        split_cost: one_of(&[0.0, 0.2, 7.0], random),
        groups: ["A".into(), "B".into()].into(),
        known: KnownLayouts::new(&problem, Vec::from_iter(random.random_bool(0.3).then_some(known)), Vec::new()),
    };
    let objective = check(&problem, None, Packing { layouts: vec![layout] }).unwrap().objective;
    (problem, objective)
}

/// Makes the outline a polygon whose every side touches the packing.
fn wrap(problem: &mut Problem, layout: &Layout, random: &mut Random) {
    let sides = one_of(&[3, 4, 4, 6, 11, 200], random);
    let first = one_of(&[0.0, 0.4], random);
    let margin = problem.containers[0].margin;
    let line = |side: u32| {
        let normal = Point::heading(first + TAU * f64::from(side) / f64::from(sides));
        let reaches = problem.circles(&layout.placements).map(|(centre, radius)| centre.dot(normal) + radius + margin);
        (normal, reaches.fold(f64::NEG_INFINITY, f64::max))
    };
    let corner = |side: u32| {
        let (first, to_first) = line(side);
        let (second, to_second) = line(side + 1);
        (first * to_second - second * to_first).perpendicular() * first.cross(second).recip()
    };
    problem.containers[0].shape = Shape::Polygon(Polygon::new(&(0..sides).map(corner).collect::<Vec<_>>()).into());
}

/// Pushes the middle of one side of a polygon inward.
fn notch(problem: &mut Problem, _: &Layout, random: &mut Random) {
    let edges = problem.containers[0].shape.edges();
    let Some(edge) = edges.first() else { return };
    let mut corners: Vec<Point> = edges.iter().map(|edge| edge.start).collect();
    let inward = (edge.end - edge.start).perpendicular() * one_of(&[0.01, 0.1], random);
    let along = |share: f64| edge.start + (edge.end - edge.start) * share;
    let start = random.random_range(0.01..0.8);
    corners.splice(1..1, [along(start), along(start + 0.05) + inward, along(start + 0.1)]);
    problem.containers[0].shape = Shape::Polygon(Polygon::new(&corners).into());
}

/// Adds the largest round or square keep-out around some point between the items.
fn fill_a_hole(problem: &mut Problem, layout: &Layout, random: &mut Random) {
    let container = &problem.containers[0];
    let bounds = layout.shape.bounds();
    let hole = |_| {
        let centre =
            bounds.low + Point::new(bounds.width() * random.random::<f64>(), bounds.height() * random.random::<f64>());
        let clearances = problem.circles(&layout.placements).map(|(other, radius)| centre.distance(other) - radius);
        (centre, clearances.fold(f64::INFINITY, f64::min) - container.margin)
    };
    let Some((centre, radius)) =
        (0..20).map(hole).filter(|hole| hole.1 > 0.0).max_by(|one, other| one.1.total_cmp(&other.1))
    else {
        return;
    };
    let side = radius * 2_f64.sqrt();
    let square = Shape::Rectangle { corner: centre - Point::new(side, side) * 0.5, width: side, height: side };
    let keep_out = if random.random() { Shape::Circle { centre, radius } } else { square };
    problem.containers[0].keep_outs = ShapeSet::new([container.keep_outs.shapes(), &[keep_out]].concat());
}
