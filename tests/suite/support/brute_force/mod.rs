//! A second check of packings, written from the protos and the docs. It tries all pairs, and shares no code with the
//! product's check. It takes the problem to be valid.

mod outline;
mod patterns;
mod planning;
mod resting;
mod scene;

use std::f64::consts::PI;

use roundel::v1::{Grid, Layout, Mode, Objective, Packing, Problem, shape::Kind};

use self::{
    outline::Outline,
    scene::{Piece, Scene},
};

/// The factor on the tolerances that allows for the rounding of this check's own arithmetic.
const LEEWAY: f64 = 1.001;

/// A rule that a packing can break.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rule {
    ItemCount,
    Stock,
    Shape,
    Wall,
    KeepOut,
    Overlap,
    NestingDepth,
    Fixed,
    Weight,
    Fill,
    Balance,
    Material,
    Grid,
    Pattern,
    Lying,
    Standing,
    MaxLoad,
}

/// The objective of a valid packing, or else each broken rule once.
pub type Verdict = Result<f64, Vec<Rule>>;

/// Judges by the documented tolerances.
pub fn judge(problem: &Problem, grid: Option<&Grid>, packing: &Packing) -> Verdict {
    judge_with_leeway(problem, grid, packing, LEEWAY)
}

/// Judges with every tolerance multiplied by `leeway`.
pub fn judge_with_leeway(problem: &Problem, grid: Option<&Grid>, packing: &Packing, leeway: f64) -> Verdict {
    let mut rules =
        vec![(Rule::ItemCount, meets_counts(problem, packing)), (Rule::Stock, meets_stock(problem, packing))];
    let mut objective = 0.0;
    for layout in &packing.layouts {
        let scene = Scene::new(problem, layout, leeway).ok_or_else(|| vec![Rule::Shape])?;
        rules.extend([
            (Rule::Wall, scene.pieces.iter().all(|piece| is_inside(&scene, piece))),
            (Rule::KeepOut, scene.pieces.iter().all(|piece| avoids_keep_outs(&scene, piece))),
            (Rule::Overlap, scene.pairs().all(|(one, other)| scene.may_share_a_container(one, other))),
            (Rule::NestingDepth, meets_nesting_depth(&scene)),
            (Rule::Fixed, holds_fixed_items(&scene)),
            (Rule::Weight, scene.container.max_weight.is_none_or(|most| scene.is_within(scene.weight(), most))),
            (Rule::Fill, meets_fill_limit(&scene)),
            (Rule::Balance, is_balanced(&scene)),
            (Rule::Material, has_one_material(&scene)),
            (Rule::Grid, grid.is_none_or(|grid| patterns::lies_on_grid(&scene, grid))),
            (Rule::Pattern, patterns::follows_pattern(&scene)),
            (Rule::Lying, problem.mode() != Mode::Lying || resting::all_pipes_rest(&scene)),
            (Rule::Standing, problem.mode() != Mode::Standing || resting::all_items_stand(&scene)),
            (Rule::MaxLoad, problem.mode() != Mode::Standing || resting::meets_max_loads(&scene)),
        ]);
        objective += f64::from(repeat(layout)) * objective_of(&scene, grid);
    }
    let mut broken: Vec<Rule> = rules.into_iter().filter(|(_, holds)| !holds).map(|(rule, _)| rule).collect();
    broken.sort();
    broken.dedup();
    if broken.is_empty() { Ok(objective + planning::planning_costs(problem, packing)) } else { Err(broken) }
}

fn repeat(layout: &Layout) -> u32 {
    layout.repeat.unwrap_or(1)
}

fn meets_counts(problem: &Problem, packing: &Packing) -> bool {
    let mut placed = std::collections::HashMap::<&str, u32>::new();
    for layout in &packing.layouts {
        for placement in &layout.placements {
            *placed.entry(&placement.item).or_default() += repeat(layout);
        }
    }
    let maximizes = matches!(problem.objective(), Objective::Unspecified | Objective::MaxValue | Objective::MaxCount);
    problem.items.iter().all(|item| {
        let most = item.max_count.unwrap_or(if maximizes { u32::MAX } else { item.min_count });
        let least = if item.shortfall_cost.is_some() { 0 } else { item.min_count };
        (least..=most).contains(placed.get(&*item.id).unwrap_or(&0))
    })
}

fn meets_stock(problem: &Problem, packing: &Packing) -> bool {
    let default_count = if problem.objective() == Objective::MinCost { u32::MAX } else { 1 };
    problem.containers.iter().all(|container| {
        let uses = packing.layouts.iter().filter(|layout| layout.container == container.id).map(repeat).sum();
        (u32::from(!container.fixed.is_empty())..=container.count.unwrap_or(default_count)).contains(&uses)
    })
}

fn is_inside(scene: &Scene, piece: &Piece) -> bool {
    let margin = scene.container.margin;
    if !scene.is_wide_enough_for(piece) {
        return false;
    }
    let clearance = piece.radius + margin - scene.tolerance;
    if let Kind::Sphere(sphere) = scene.shape {
        let from_centre = (piece.x - sphere.x).hypot(piece.y - sphere.y).hypot(piece.z - sphere.z);
        return sphere.diameter() / 2.0 - from_centre >= clearance;
    }
    let is_between_ends = match (scene.problem.mode(), scene.length) {
        (Mode::Spheres, Some(length)) => piece.z.min(length - piece.z) >= clearance,
        (Mode::Lying | Mode::Standing, None) => piece.z.abs() <= scene.tolerance,
        (_, Some(length)) => piece.z.min(length - piece.end) >= -scene.tolerance,
        (_, None) => true,
    };
    is_between_ends && scene.outline.depth(piece.centre()) >= clearance
}

fn avoids_keep_outs(scene: &Scene, piece: &Piece) -> bool {
    let clearance = piece.radius + scene.container.margin - scene.tolerance;
    scene.keep_outs.iter().all(|keep_out| -keep_out.depth(piece.centre()) >= clearance)
}

fn meets_nesting_depth(scene: &Scene) -> bool {
    let rings_around = |piece| scene.pieces.iter().filter(|host| scene.holds(host, piece)).count();
    scene
        .problem
        .max_nesting_depth
        .is_none_or(|most| scene.pieces.iter().all(|piece| rings_around(piece) <= most as usize))
}

fn holds_fixed_items(scene: &Scene) -> bool {
    scene.container.fixed.iter().all(|fixed| scene.pieces.iter().any(|piece| scene.is_placed_as(piece, fixed)))
}

/// Whether each load starts with its fixed items, in their order. A search promises that, and the check does not ask it.
pub fn loads_fixed_items_first(problem: &Problem, packing: &Packing) -> bool {
    let mut scenes = packing.layouts.iter().filter_map(|layout| Scene::new(problem, layout, LEEWAY));
    !matches!(problem.mode(), Mode::Lying | Mode::Standing)
        || scenes.all(|scene| {
            scene.pieces.iter().zip(&scene.container.fixed).all(|(piece, fixed)| scene.is_placed_as(piece, fixed))
        })
}

fn meets_fill_limit(scene: &Scene) -> bool {
    let Some(share) = scene.container.max_fill else { return true };
    let outermost = scene.pieces.iter().filter(|piece| !scene.pieces.iter().any(|host| scene.holds(host, piece)));
    scene.is_within(outermost.map(|piece| PI * piece.radius.powi(2)).sum(), share * scene.outline.area())
}

fn is_balanced(scene: &Scene) -> bool {
    let weight = scene.weight();
    let Some(balance) = scene.container.balance.as_ref().filter(|_| weight > 0.0) else { return true };
    let mean =
        |axis: usize| scene.pieces.iter().map(|piece| piece.item.weight * piece.centre()[axis]).sum::<f64>() / weight;
    Outline::of(balance).depth([mean(0), mean(1)]) >= -scene.tolerance
}

fn has_one_material(scene: &Scene) -> bool {
    let materials = scene.pieces.iter().map(|piece| &piece.item.material).chain([&scene.container.material]);
    let mut named = materials.filter(|material| !material.is_empty());
    named.next().is_none_or(|first| named.all(|material| material == first))
}

/// What one container with this layout adds to the objective.
fn objective_of(scene: &Scene, grid: Option<&Grid>) -> f64 {
    let [width, height] = scene.outline.sides();
    match scene.problem.objective() {
        Objective::Unspecified | Objective::MaxValue => {
            scene.pieces.iter().map(|piece| value_of(scene, piece, grid)).sum()
        }
        Objective::MaxCount => scene.pieces.len() as f64,
        Objective::MinCost => scene.container.cost.unwrap_or(1.0),
        Objective::MinLength if scene.problem.mode() == Mode::Spheres => scene.length.unwrap(),
        Objective::MinLength | Objective::MinSize => width,
        Objective::MinPerimeter => 2.0 * (width + height),
        Objective::MinArea => width * height,
        other => unimplemented!("{other:?}"),
    }
}

fn value_of(scene: &Scene, piece: &Piece, grid: Option<&Grid>) -> f64 {
    let area = PI * piece.radius.powi(2);
    let size = if scene.problem.mode() == Mode::Spheres { 4.0 / 3.0 * area * piece.radius } else { area };
    let [x, y, _] = grid.map_or([piece.x, piece.y, piece.z], |grid| patterns::nearest_node(grid, piece));
    let mut zones = scene.container.zones.iter();
    let zone = zones.find(|zone| Outline::of(zone.shape.as_ref().unwrap()).depth([x, y]) >= -scene.tolerance);
    piece.item.value.unwrap_or(size) * zone.map_or(1.0, |zone| zone.factor)
}
