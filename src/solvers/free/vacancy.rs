//! Finds a hole for one more piece by sampling random points.

use rand::RngExt;

use super::{energy::kernels, parameters::feasibility, piece::Piece};
use crate::{
    engine::{Meter, Random},
    solvers::placing::{Disc, Space},
};

const STEPS_PER_SAMPLE: usize = 15;

/// The roomiest of some random points, as a place for a disc of `radius`.
pub fn find_vacancy<const D: usize>(
    space: &Space,
    pieces: &[Piece],
    radius: f64,
    random: &mut Random,
    meter: &mut Meter,
) -> Disc {
    // Even a disc too large for any hole is best dropped into one, so the points may lie nearer the walls than it can.
    let origin: [f64; D] = Disc::at(space.corners(radius / 2.0)[0], 0.0).place();
    let local = |disc: Disc| std::array::from_fn(|axis| ((disc.place::<D>()[axis] - origin[axis]) / radius) as f32);
    let present = pieces.iter().map(|piece| &piece.disc).chain(&space.pinned);
    let mut discs = Vec::new();
    kernels::chunk_balls(&mut discs, present.map(|disc| (disc.place(), disc.radius)), origin, radius);
    let samples = random.random_range(
        kernels::LANES
            ..=(kernels::LANES + feasibility::VACANCY_SAMPLES_PER_PIECE * pieces.len())
                .min(feasibility::MOST_VACANCY_SAMPLES),
    );
    meter.spend(samples * (STEPS_PER_SAMPLE + 3 * discs.len()));
    let mut best = (f64::NEG_INFINITY, space.whole());
    for _ in 0..samples {
        let disc = space.random_disc(radius / 2.0, random).with_radius(radius);
        let free = f64::from(kernels::clearance(local(disc), &discs)) * radius;
        if free > best.0 {
            let free = free.min(space.clearance(disc));
            best = if free > best.0 { (free, disc) } else { best };
        }
    }
    best.1
}
