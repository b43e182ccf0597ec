//! Where centres may lie: on a grid, on a lattice, or in concentric layers.

use roundel::v1::{Grid, Mode, Pattern};

use super::{
    outline::{Outline, cross, minus, norm},
    scene::{Piece, Scene},
};

/// A pattern compares two centres, and each may miss its place by the tolerance.
fn tolerance(scene: &Scene) -> f64 {
    2.0 * scene.tolerance
}

pub fn nearest_node(grid: &Grid, piece: &Piece) -> [f64; 3] {
    let origin = grid.origin.unwrap_or_default();
    let axes = [
        (piece.x, origin.x, grid.step),
        (piece.y, origin.y, grid.step_y.unwrap_or(grid.step)),
        (piece.z, grid.origin_z, grid.step_z.unwrap_or(grid.step)),
    ];
    axes.map(|(place, origin, step)| origin + ((place - origin) / step).round() * step)
}

/// The tolerance holds along each axis by itself.
pub fn lies_on_grid(scene: &Scene, grid: &Grid) -> bool {
    scene.pieces.iter().all(|piece| {
        let [x, y, z] = nearest_node(grid, piece);
        let along = if scene.problem.mode() == Mode::Spheres { piece.z - z } else { 0.0 };
        [piece.x - x, piece.y - y, along].iter().all(|miss| miss.abs() <= scene.tolerance)
    })
}

pub fn follows_pattern(scene: &Scene) -> bool {
    let at_some_angle = |slant| [0.0, 30.0, 45.0, 90.0].into_iter().any(|angle| lies_on_lattice(scene, angle, slant));
    match scene.problem.pattern() {
        Pattern::Unspecified | Pattern::Free => true,
        Pattern::Triangular => at_some_angle(60.0),
        Pattern::Square => at_some_angle(90.0),
        Pattern::Concentric => lies_in_layers(scene),
        other => unimplemented!("{other:?}"),
    }
}

/// The lattice passes through the first centre. Its rows run at `angle`, and its columns `slant` further, in degrees.
fn lies_on_lattice(scene: &Scene, angle: f64, slant: f64) -> bool {
    let pitch = scene.problem.items.iter().map(|item| item.diameter).fold(0.0, f64::max) + scene.problem.gap;
    let [row, column] =
        [angle, angle + slant].map(f64::to_radians).map(|turn| [pitch * turn.cos(), pitch * turn.sin()]);
    scene.pieces.iter().all(|piece| {
        let offset = minus(piece.centre(), scene.pieces[0].centre());
        let along = (cross(offset, column) / cross(row, column)).round();
        let across = (cross(row, offset) / cross(row, column)).round();
        norm(minus(offset, [0, 1].map(|axis| along * row[axis] + across * column[axis]))) <= tolerance(scene)
    })
}

fn lies_in_layers(scene: &Scene) -> bool {
    let Outline::Circle { centre, .. } = scene.outline else { return false };
    scene.pairs().all(|(one, other)| {
        let apart = (norm(minus(one.centre(), centre)) - norm(minus(other.centre(), centre))).abs();
        apart <= tolerance(scene) || apart >= one.radius + other.radius + scene.problem.gap - tolerance(scene)
    })
}
