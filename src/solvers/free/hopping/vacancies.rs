//! Finds the holes between balls, by letting sixteen probes slide into them.

use multiversion::multiversion;

use super::{
    lanes::{LANES, Lanes},
    scene::Scene,
    walls::{Ball, TINY},
};
use crate::{engine::Random, solvers::free::parameters::relaxation};

const STEPS_PER_PROBE: usize = 20;
const STEPS_PER_TEST: usize = 5;

/// Appends some holes of `scene` as the largest balls that fit them, and returns the work done.
pub fn find_vacancies<const D: usize>(scene: &Scene<D>, found: &mut Vec<Ball<D>>, random: &mut Random) -> usize {
    let mut probes = [Lanes::ZERO; D];
    for lane in 0..LANES {
        let start = scene.random_point(random);
        (0..D).for_each(|axis| probes[axis].0[lane] = start[axis]);
    }
    let room = slide(scene, &mut probes);
    let holes =
        (0..LANES).map(|lane| Ball { centre: std::array::from_fn(|axis| probes[axis].0[lane]), radius: room.0[lane] });
    found.extend(holes.filter(|hole| hole.radius > 0.0 && scene.holds(hole.centre)));
    (relaxation::PROBE_SLIDES + 1) * STEPS_PER_TEST * (scene.mobile.len() + scene.pinned.len() + scene.walls.len())
        + STEPS_PER_PROBE * LANES
}

/// Moves the probes toward more room, and returns the room that each then has.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn slide<const D: usize>(scene: &Scene<D>, probes: &mut [Lanes; D]) -> Lanes {
    let mut room = Lanes::ZERO;
    for slide in 0..=relaxation::PROBE_SLIDES {
        let size = room.max(Lanes::ZERO) + relaxation::PROBE_OVERSIZE;
        let mut force = [Lanes::ZERO; D];
        room = Lanes::all(f32::MAX);
        for balls in [&scene.mobile, &scene.pinned] {
            for ball in balls {
                let mut offset = *probes;
                for axis in 0..D {
                    offset[axis] = offset[axis] - ball.centre[axis];
                }
                let distance = (Lanes::squared_length(&offset) + TINY).sqrt();
                room = room.min(distance - ball.radius);
                let strength = (size + ball.radius - distance).max(Lanes::ZERO) / distance;
                for axis in 0..D {
                    force[axis] = force[axis] + offset[axis] * strength;
                }
            }
        }
        for wall in &scene.walls {
            let (distance, away) = wall.distance(probes);
            room = room.min(distance);
            for axis in 0..D {
                force[axis] = force[axis] + away[axis] * (size - distance).max(Lanes::ZERO);
            }
        }
        for axis in (0..D).filter(|_| slide < relaxation::PROBE_SLIDES) {
            probes[axis] = probes[axis] + force[axis] * relaxation::PROBE_STEP;
        }
    }
    room
}
