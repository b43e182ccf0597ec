//! What lying pipes and standing items must rest on.

use super::{
    outline::{Outline, Vector, cross, minus, nearest_on, norm},
    scene::{Piece, Scene},
};

/// Pipes touch to within 1e-6 of the container's longest side, which is this many tolerances.
const TOUCHING: f64 = 1e3;
/// In radians: how far from upright a push may be and count as upright, and how far two may differ and count as one.
const ANGLE: f64 = 1e-3;
/// The share of a pipe's length that the pipes in one direction must reach under.
const LEAST_REACH: f64 = 0.75;
const UP: Vector = [0.0, 1.0];

/// Something that touches a pipe.
struct Contact {
    /// The unit vector along which it pushes the pipe.
    push: Vector,
    /// Whether a pipe may lie straight above this contact alone: the outline, a keep-out that is not round, or a bore.
    is_bed: bool,
    /// The part of the pipe's length that it touches.
    span: [f64; 2],
}

pub fn all_pipes_rest(scene: &Scene) -> bool {
    (0..scene.pieces.len()).all(|index| rests(scene, &scene.pieces[index], &scene.pieces[..index]))
}

fn rests(scene: &Scene, pipe: &Piece, earlier: &[Piece]) -> bool {
    let contacts = contacts(scene, pipe, earlier);
    let (most_angle, least_angle) = (ANGLE * scene.leeway, ANGLE / scene.leeway);
    let towards = |push: Vector| contacts.iter().filter(move |contact| norm(minus(contact.push, push)) <= most_angle);
    let bears = |group: Vec<&Contact>| reach(group) >= LEAST_REACH * (pipe.end - pipe.z) - scene.tolerance;
    let pushes: Vec<Vector> =
        contacts.iter().map(|contact| contact.push).filter(|&push| bears(towards(push).collect())).collect();
    let lifts = |from_left: Vector, from_right: Vector| {
        from_left[0] > least_angle && from_right[0] < -least_angle && cross(from_left, from_right) > least_angle
    };
    bears(towards(UP).filter(|contact| contact.is_bed).collect())
        || pushes.iter().any(|&one| pushes.iter().any(|&other| lifts(one, other)))
}

/// The length of the union of the contacts' spans.
fn reach(mut contacts: Vec<&Contact>) -> f64 {
    contacts.sort_by(|one, other| one.span[0].total_cmp(&other.span[0]));
    let (mut total, mut reached) = (0.0, f64::NEG_INFINITY);
    for &Contact { span: [start, end], .. } in contacts {
        if end > reached {
            total += end - start.max(reached);
            reached = end;
        }
    }
    total
}

fn contacts(scene: &Scene, pipe: &Piece, earlier: &[Piece]) -> Vec<Contact> {
    let touching = TOUCHING * scene.tolerance;
    let centre = pipe.centre();
    // Each gives the push of a surface that touches the pipe: one that keeps its axis at least `least` from `point`,
    // or a round one that keeps its axis within `play` of `point`. A pipe without play touches all around.
    let from_outside = |point: Vector, least: f64| {
        let away = minus(centre, point);
        (norm(away) <= least + touching).then(|| away.map(|part| part / norm(away)))
    };
    let from_around = |point: Vector, play: f64| {
        let inward = minus(point, centre);
        (norm(inward) >= play - touching)
            .then(|| if play <= touching { UP } else { inward.map(|part| part / norm(inward)) })
    };
    let clearance = pipe.radius + scene.container.margin;
    let mut walls = Vec::new();
    if let Outline::Circle { centre, radius } = scene.outline {
        walls.push((from_around(centre, radius - clearance), true));
    }
    walls.extend(scene.outline.edges().map(|edge| (from_outside(nearest_on(edge, centre), clearance), true)));
    for keep_out in &scene.keep_outs {
        if let Outline::Circle { centre, radius } = *keep_out {
            walls.push((from_outside(centre, radius + clearance), false));
        }
        walls.extend(keep_out.edges().map(|edge| (from_outside(nearest_on(edge, centre), clearance), true)));
    }
    let walls = walls.into_iter().map(|(push, is_bed)| (push, is_bed, [pipe.z, pipe.end]));
    let pipes =
        earlier.iter().filter(|other| scene.lengths_overlap(other, pipe) && !scene.holds(pipe, other)).map(|other| {
            let span = [other.z.max(pipe.z), other.end.min(pipe.end)];
            match scene.play(other, pipe).filter(|_| scene.holds(other, pipe)) {
                Some(play) => (from_around(other.centre(), play), true, span),
                None => (from_outside(other.centre(), other.radius + pipe.radius + scene.problem.gap), false, span),
            }
        });
    walls.chain(pipes).filter_map(|(push, is_bed, span)| Some(Contact { push: push?, is_bed, span })).collect()
}

/// The index of the earlier item that the one at `index` stands on.
fn base_of(scene: &Scene, index: usize) -> Option<usize> {
    let piece = &scene.pieces[index];
    scene.pieces[..index].iter().position(|base| {
        (base.end - piece.z).abs() <= scene.tolerance
            && base.distance(piece) <= scene.tolerance
            && base.item.diameter >= piece.item.diameter
            && base.item.inner_diameter < piece.item.diameter
    })
}

pub fn all_items_stand(scene: &Scene) -> bool {
    (0..scene.pieces.len()).all(|index| scene.pieces[index].z <= scene.tolerance || base_of(scene, index).is_some())
}

pub fn meets_max_loads(scene: &Scene) -> bool {
    // The weight on each item that has anything on it.
    let mut loads: Vec<Option<f64>> = vec![None; scene.pieces.len()];
    for (index, piece) in scene.pieces.iter().enumerate().rev() {
        if let Some(base) = base_of(scene, index) {
            loads[base] = Some(loads[base].unwrap_or(0.0) + piece.item.weight + loads[index].unwrap_or(0.0));
        }
    }
    let limits = scene.pieces.iter().map(|piece| piece.item.max_load);
    loads
        .into_iter()
        .zip(limits)
        .filter_map(|(load, most)| load.zip(most))
        .all(|(load, most)| most > 0.0 && scene.is_within(load, most))
}
