//! Random changes to a packing and to its problem, which may or may not break a rule.

use rand::{RngExt, seq::IndexedRandom};
use roundel::v1::{self, CheckRequest, Mode, Placement, shape::Kind};
use serde_json::json;

use super::message;

pub type Random = rand_xoshiro::Xoshiro256PlusPlus;

pub fn one_of<T: Clone>(choices: &[T], random: &mut Random) -> T {
    choices.choose(random).unwrap().clone()
}

/// A distance of either sign, for a container about five units across: on either side of the tolerance, on either
/// side of the distance at which pipes touch, or plain to see.
fn shift(unit: f64, random: &mut Random) -> f64 {
    unit * one_of(&[-1.0, 1.0], random)
        * one_of(&[1e-9, 3e-9, 8e-9, 3e-8, 2e-6, 1e-5, 0.01, 0.25, 0.5, 1.0, 2.0], random)
}

/// Moves, drops, duplicates, reorders or exchanges a piece. Rarely, it changes a whole layout.
pub fn change_packing(request: &mut CheckRequest, unit: f64, random: &mut Random) {
    let items = &request.problem.as_ref().unwrap().items;
    let layouts = &mut request.packing.as_mut().unwrap().layouts;
    let chosen = random.random_range(0..layouts.len());
    let layout = &mut layouts[chosen];
    let pieces = &mut layout.placements;
    if pieces.is_empty() {
        return;
    }
    let [one, other] = [(); 2].map(|()| random.random_range(0..pieces.len()));
    let nudge = |piece: &mut Placement, random: &mut Random| {
        *[&mut piece.x, &mut piece.y, &mut piece.z][random.random_range(0..3)] += shift(unit, random);
    };
    match random.random_range(0..14) {
        0..=4 => nudge(&mut pieces[one], random),
        5 => drop(pieces.remove(one)),
        6 => pieces.push(pieces[one].clone()),
        7 => {
            pieces.push(pieces[one].clone());
            nudge(pieces.last_mut().unwrap(), random);
        }
        8 => pieces.swap(one, other),
        9 => pieces[one.min(other)..=one.max(other)].rotate_left(1),
        10 => pieces[one].item = one_of(items, random).id,
        11 => {
            let step = shift(unit, random);
            pieces.iter_mut().for_each(|piece| piece.x += step);
        }
        12 if random.random() => layout.repeat = Some(layout.repeat() + 1),
        12 => drop(layouts.remove(chosen)),
        _ => resize(layout, shift(unit, random).abs().max(0.01 * unit) * one_of(&[-0.1, 1.0], random), random),
    }
}

fn resize(layout: &mut v1::Layout, step: f64, random: &mut Random) {
    let mut sides = match layout.shape.as_mut().and_then(|shape| shape.kind.as_mut()) {
        Some(Kind::Rectangle(own)) => vec![own.width.as_mut(), own.height.as_mut(), Some(&mut own.x)],
        Some(Kind::Circle(own)) => vec![own.diameter.as_mut(), Some(&mut own.y)],
        Some(Kind::Sphere(own)) => vec![own.diameter.as_mut(), Some(&mut own.z)],
        Some(Kind::Polygon(own)) => vec![Some(&mut own.points[1].x)],
        _ => vec![None],
    };
    sides.push(layout.length.as_mut());
    if let Some(side) = sides.swap_remove(random.random_range(0..sides.len())) {
        *side += step;
    }
}

/// Adds one rule, or changes one figure of the problem. The problem may come out invalid.
pub fn change_problem(request: &mut CheckRequest, unit: f64, random: &mut Random) {
    let problem = request.problem.as_mut().unwrap();
    let is_flat = matches!(problem.mode(), Mode::Unspecified | Mode::Flat);
    let (item, container) =
        (random.random_range(0..problem.items.len()), random.random_range(0..problem.containers.len()));
    let (item, container) = (&mut problem.items[item], &mut problem.containers[container]);
    let tenths = f64::from(random.random_range(0..12)) / 10.0;
    let [x, y] = [(); 2].map(|()| unit * f64::from(random.random_range(0..16)) / 4.0);
    let patch = [
        json!({"circle": {"x": x, "y": y, "diameter": unit}}),
        json!({"rectangle": {"x": x, "y": y, "width": unit, "height": unit}}),
    ];
    match random.random_range(0..13) {
        0 => problem.gap += shift(unit, random).abs(),
        1 => problem.bore_gap = Some(problem.bore_gap.unwrap_or(problem.gap) + shift(unit, random).abs()),
        2 => container.margin += shift(unit, random).abs(),
        3 => problem.max_nesting_depth = Some(random.random_range(0..3)),
        4 => container.max_weight = Some(tenths + 0.1),
        5 if is_flat => container.max_fill = Some(tenths),
        5 => item.max_load = Some(tenths / 3.0),
        6 => container.keep_outs.push(message(&one_of(&patch, random))),
        7 => container.balance = Some(message(&one_of(&patch, random))),
        8 => {
            item.material = "steel".into();
            container.material = one_of(&["", "steel", "brass"], random).into();
        }
        9 => item.length = item.length.map(|length| length + shift(unit, random)),
        10 => problem.pattern = random.random_range(1..5),
        11 => item.weight = tenths,
        _ => request.options = Some(message(&json!({"grid": {"step": unit * one_of(&[0.125, 0.5], random)}}))),
    }
}

/// A place for one more piece where it has a fair chance to rest: on the floor, or beside, behind, inside, on top of
/// or between those that are there. The container is a box at the origin, of these `sides`.
pub fn next_piece(problem: &v1::Problem, placed: &[Placement], sides: [f64; 3], random: &mut Random) -> Placement {
    let item = one_of(&problem.items, random);
    let radius = item.diameter / 2.0;
    let [mut x, mut y, mut z] = sides.map(|side| (4.0 * side * random.random::<f64>()).round() / 4.0);
    match problem.mode() {
        Mode::Lying => y = radius,
        Mode::Standing => z = 0.0,
        _ => {}
    }
    if problem.mode() == Mode::Lying {
        z = one_of(&[0.0, z.min(sides[2] - item.length()), sides[2] - item.length()], random);
    }
    if let Some(near) = placed.choose(random).filter(|_| random.random_bool(0.85)) {
        let item_of = |piece: &Placement| problem.items.iter().find(|item| item.id == piece.item).unwrap();
        let reach = |piece: &Placement| item_of(piece).diameter / 2.0 + radius + problem.gap;
        let play = item_of(near).inner_diameter / 2.0 - radius - problem.gap;
        let end = near.z + item_of(near).length.unwrap_or(reach(near));
        let spans_groove = |other: &&Placement| {
            other.x > near.x && (other.x - near.x).hypot(other.y - near.y) < reach(near) + reach(other)
        };
        let grooves: Vec<&Placement> = placed.iter().filter(spans_groove).collect();
        (x, y, z) = (near.x, near.y, one_of(&[near.z, near.z, 0.0, z], random));
        match (random.random_range(0..6), grooves.choose(random)) {
            (0, _) => x += one_of(&[-1.0, 1.0], random) * reach(near),
            (1, _) if play >= 0.0 => y -= play,
            (2 | 3, Some(other)) => {
                [x, y] = groove(near, reach(near), other, reach(other)).unwrap_or([x, y + reach(near)])
            }
            (4, _) => z = end - one_of(&[0.0, 1e-3, item.length()], random),
            _ => z = end,
        }
    }
    message(&json!({"item": item.id, "x": x, "y": y, "z": z}))
}

/// The upper point at the given distances from two centres.
fn groove(left: &Placement, to_left: f64, right: &Placement, to_right: f64) -> Option<[f64; 2]> {
    let apart = (right.x - left.x).hypot(right.y - left.y);
    let turn = ((apart * apart + to_left * to_left - to_right * to_right) / (2.0 * apart * to_left)).acos();
    let heading = (right.y - left.y).atan2(right.x - left.x) + turn;
    heading.is_finite().then(|| [left.x + to_left * heading.cos(), left.y + to_left * heading.sin()])
}
