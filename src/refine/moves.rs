//! Ways to disturb the pieces in a space, so that relaxing them reaches another minimum.

use std::ops::Range;

use rand::RngExt;

use super::{
    energy::kernels::{LANES, chunk_discs, clearance},
    piece::Piece,
    space::Space,
};
use crate::{
    model::{Bounds, Point},
    search::{Meter, Random},
};

/// The search for a vacancy tries up to this many points for each piece.
const SAMPLES_PER_PIECE: usize = 2;
const MOST_SAMPLES: usize = 300;
/// How often a move is a swap, and how often any other is a jump rather than a shake.
const SWAP_SHARE: f64 = 0.7;
const JUMP_SHARE: f64 = 0.7;
/// A shake moves pieces by a share of their radius, within so many radii of its centre.
const SHAKE_STRENGTH: Range<f64> = 0.2..1.0;
const SHAKE_RANGE: Range<f64> = 3.0..12.0;

/// A whole number from 1 up, each half as likely as the one before.
pub fn small_number(random: &mut Random) -> usize {
    1 + random.random::<u32>().trailing_zeros() as usize
}

/// A point drawn evenly from `room`.
pub fn random_point(room: Bounds, random: &mut Random) -> Point {
    room.low + Point::new(room.width() * random.random::<f64>(), room.height() * random.random::<f64>())
}

/// The roomiest of some random points, as a place for a disc of `radius`.
pub fn vacancy(space: &Space, pieces: &[Piece], radius: f64, random: &mut Random, meter: &mut Meter) -> Point {
    // Even a disc too large for any hole is best dropped into one, so the points may lie nearer the walls than it can.
    let room = space.room(radius / 2.0);
    let local = |point: Point| [point.x - room.low.x, point.y - room.low.y].map(|place| (place / radius) as f32);
    let (present, mut discs) = (pieces.iter().map(|piece| &piece.disc).chain(&space.pinned), Vec::new());
    chunk_discs(
        &mut discs,
        present.map(|disc| [disc.centre.x, disc.centre.y, disc.radius]),
        [room.low.x, room.low.y],
        radius,
    );
    let samples = random.random_range(LANES..=(LANES + SAMPLES_PER_PIECE * pieces.len()).min(MOST_SAMPLES));
    meter.spend(samples * (15 + 3 * discs.len()));
    let mut best = (f64::NEG_INFINITY, room.centre());
    for _ in 0..samples {
        let point = random_point(room, random);
        let free = f64::from(clearance(local(point), &discs)) * radius;
        if free > best.0 {
            let free = free.min(space.clearance(point, radius));
            best = if free > best.0 { (free, point) } else { best };
        }
    }
    best.1
}

/// The sum of the squared overlaps of the piece at `index` with the others, for its size.
pub fn strain(pieces: &[Piece], index: usize) -> f64 {
    let own = pieces[index].disc;
    let overlaps = pieces.iter().map(|other| (own.radius - other.disc.clearance(own.centre)).max(0.0));
    let total: f64 =
        overlaps.enumerate().filter(|&(other, _)| other != index).map(|(_, overlap)| overlap * overlap).sum();
    total / (own.radius * own.radius)
}

/// The most strained of a few pieces drawn at random.
pub fn pick_strained(pieces: &[Piece], random: &mut Random) -> usize {
    let drawn = (0..small_number(random))
        .map(|_| random.random_range(0..pieces.len()))
        .map(|index| (strain(pieces, index), index));
    drawn.max_by(|first, second| first.0.total_cmp(&second.0)).map_or(0, |(_, index)| index)
}

/// Makes one random change of position: a swap of two sizes, a jump into a vacancy, or a shake.
pub fn rearrange(space: &Space, pieces: &mut Vec<Piece>, random: &mut Random, meter: &mut Meter) {
    if pieces.is_empty() {
        return;
    }
    meter.spend(20 * pieces.len());
    let chosen = pick_strained(pieces, random);
    if random.random_bool(SWAP_SHARE) && swap(pieces, chosen, random) {
        return;
    }
    if random.random_bool(JUMP_SHARE) {
        // Small discs find vacancies more often.
        let rival = pick_strained(pieces, random);
        let jumper =
            pieces.swap_remove(if pieces[rival].disc.radius < pieces[chosen].disc.radius { rival } else { chosen });
        pieces.push(jumper.moved_to(vacancy(space, pieces, jumper.disc.radius, random, meter)));
    } else {
        let (epicentre, strength) = (pieces[chosen].disc, random.random_range(SHAKE_STRENGTH));
        let range = epicentre.radius * random.random_range(SHAKE_RANGE);
        for piece in pieces.iter_mut().filter(|piece| piece.disc.centre.distance(epicentre.centre) < range) {
            let shift = Point::new(random.random_range(-1.0..1.0), random.random_range(-1.0..1.0));
            piece.disc.centre = piece.disc.centre + shift * (strength * piece.disc.radius);
        }
    }
}

/// Swaps `chosen` with a piece a few sizes up or down, and says whether there was one.
fn swap(pieces: &mut [Piece], chosen: usize, random: &mut Random) -> bool {
    let own = pieces[chosen].disc;
    let steps = small_number(random) + small_number(random) - 1;
    let first_way = if random.random_bool(0.5) { 1.0 } else { -1.0 };
    for way in [first_way, -first_way] {
        let next = |&radius: &f64| {
            let beyond = pieces.iter().map(|piece| piece.disc.radius).filter(|&other| (other - radius) * way > 0.0);
            beyond.min_by(|first, second| (first * way).total_cmp(&(second * way)))
        };
        let Some(radius) = std::iter::successors(Some(own.radius), next).skip(1).take(steps).last() else { continue };
        let twins = || (0..pieces.len()).filter(|&other| pieces[other].disc.radius == radius);
        if let Some(other) = twins().nth(random.random_range(0..twins().count())) {
            pieces[chosen].disc.centre = std::mem::replace(&mut pieces[other].disc.centre, own.centre);
            return true;
        }
    }
    false
}
