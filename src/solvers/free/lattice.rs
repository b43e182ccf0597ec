//! Start positions in an open container: a lattice for pieces of about one size, or random points for any pieces.

use rand::{RngExt, seq::SliceRandom};

use super::{
    build::{RowAxis, STAGGERED_RISE},
    parameters::lattices,
    piece::{Piece, mean_radius},
};
use crate::{
    engine::Random,
    model::{Bounds, Point, Shape},
    solvers::placing::{Disc, Space},
};

/// Whether a lattice is a good start for `pieces`.
pub fn suits_lattice(pieces: &[Piece]) -> bool {
    let radii = || pieces.iter().map(|piece| piece.disc.radius);
    radii().fold(0.0, f64::max) <= lattices::MOST_RADIUS_RATIO * radii().fold(f64::INFINITY, f64::min)
}

/// Moves every piece to a random point of `space`.
pub fn scatter(space: &Space, pieces: &mut [Piece], random: &mut Random) {
    for piece in pieces {
        let mut places = std::iter::repeat_with(|| space.random_disc(0.0, random)).take(lattices::SCATTER_TRIES);
        let inside = places.find(|place| space.shape.encloses_at(place.centre, place.z, 0.0));
        piece.disc = inside.map_or(piece.disc, |place| place.with_radius(piece.disc.radius));
    }
}

/// Moves each piece to a random one of the lattice `nodes`, and a little aside along the first `axes` axes.
pub fn put_on_nodes(pieces: &mut [Piece], mut nodes: Vec<Disc>, axes: usize, random: &mut Random) {
    let radius = mean_radius(pieces);
    nodes.shuffle(random);
    for (piece, node) in pieces.iter_mut().zip(nodes) {
        let mut place = node.place::<3>();
        // A perfect lattice is a saddle point of the energy, and would never give way.
        for coordinate in &mut place[..axes] {
            *coordinate += random.random_range(-1.0..1.0) * (lattices::JITTER * radius);
        }
        piece.disc = Disc::at(place, piece.disc.radius);
    }
}

/// The nodes of a random hexagonal lattice for `count` discs of `radius`, squeezed so that it fits the flat `space`.
pub fn squeezed_rows(space: &Space, radius: f64, count: usize, random: &mut Random) -> Vec<Disc> {
    let points = match space.shape {
        Shape::Circle { .. } => round_patch(space.room(radius), radius, count, random),
        _ => stretched_rows(space.room(radius), radius, count, random),
    };
    points.into_iter().map(|point| Disc::flat(point, radius)).collect()
}

/// The `count` points of a lattice that lie nearest to the middle of `room`. The outer ones may be put on rings.
fn round_patch(room: Bounds, radius: f64, count: usize, random: &mut Random) -> Vec<Point> {
    let shift = Point::new(random.random(), random.random());
    let rim = room.width() / (4.0 * radius);
    let rings = random.random_range(0..=lattices::MOST_RINGS);
    let mut points = Vec::new();
    for ring in (0..rings).map(|ring| rim - ring as f64 * lattices::RING_SPACING).take_while(|&ring| ring > 1.0) {
        let places = (std::f64::consts::PI / (0.5 / ring).asin()) as usize;
        let turn = random.random::<f64>();
        points.extend(
            (0..places)
                .map(|place| Point::heading(std::f64::consts::TAU * (place as f64 + turn) / places as f64) * ring),
        );
    }
    points.truncate(count);
    let span = (count as f64).sqrt() as i32 + 2;
    let nodes = (-span..=span).flat_map(|row| (-span..=span).map(move |place| (row, place)));
    let mut inner: Vec<Point> = nodes
        .map(|(row, place)| {
            Point::new(f64::from(place) + f64::from(row & 1) / 2.0, f64::from(row) * STAGGERED_RISE) + shift
        })
        .collect();
    inner.sort_by(|first, second| first.dot(*first).total_cmp(&second.dot(*second)));
    let wanted = count - points.len();
    points.extend(inner.into_iter().take(wanted));
    points.into_iter().map(|point| room.centre() + point * (2.0 * radius)).collect()
}

/// Staggered rows from wall to wall, with at least `count` points. Some rows may be one shorter than the others.
fn stretched_rows(room: Bounds, radius: f64, count: usize, random: &mut Random) -> Vec<Point> {
    let axis = if random.random_bool(0.5) { RowAxis::Y } else { RowAxis::X };
    let (length, breadth) = axis.length_and_breadth(room);
    let rows = (breadth.max(0.0) / (2.0 * radius * STAGGERED_RISE) + random.random_range(lattices::EXTRA_ROWS)).max(1.0)
        as usize;
    // `halves` is the count of points in two neighbouring rows together. Those points lie half a pitch apart.
    let halves = (2 * count / rows).max(1);
    let points_in = |halves: usize, row: usize| (halves + 1 - row % 2) / 2;
    let total = |halves: usize| (0..rows).map(|row| points_in(halves, row)).sum::<usize>();
    let halves = (halves..).find(|&halves| total(halves) >= count).unwrap_or(halves);
    // From `first_short` on, two rows together have one point fewer. That takes up the surplus of points in a fault
    // line.
    let spare_rows = if random.random_bool(0.5) && halves > 2 { 2 * (total(halves) - count) } else { 0 };
    let first_short = rows - (spare_rows.saturating_sub(1)).min(rows).min(random.random_range(0..=spare_rows));
    let mut points = Vec::new();
    for row in 0..rows {
        let halves = halves - usize::from(row >= first_short);
        let across = breadth * row as f64 / (rows - 1).max(1) as f64;
        for place in 0..points_in(halves, row) {
            let along = length * (2 * place + row % 2) as f64 / (halves - 1).max(1) as f64;
            points.push(room.low + axis.point(along, across));
        }
    }
    points
}
