//! The balls that basin hopping works on, in single precision and in units of their mean radius.

use std::ops::Range;

use rand::{RngExt, seq::IndexedRandom};

use super::walls::{Ball, Wall};
use crate::{engine::Random, solvers::free::parameters::relaxation};

/// Balls that may move, among others that may not.
#[derive(Clone, Debug, Default)]
pub struct Scene<const D: usize> {
    /// In order of radius, smallest first.
    pub mobile: Vec<Ball<D>>,
    pub pinned: Vec<Ball<D>>,
    pub walls: Vec<Wall<D>>,
    /// The areas within which the scene has every ball of the space.
    pub areas: Vec<Ball<D>>,
    /// For each distinct radius, the range of the mobile balls that have it.
    pub(super) sizes: Vec<Range<usize>>,
    /// For each mobile ball, its index in `sizes`.
    pub(super) size_of: Vec<usize>,
}

impl<const D: usize> Scene<D> {
    /// Rebuilds `sizes` and `size_of`. It must be called whenever the radii of the mobile balls have changed.
    pub(super) fn group_sizes(&mut self) {
        debug_assert!(self.mobile.is_sorted_by_key(|ball| ball.radius));
        self.sizes.clear();
        self.size_of.clear();
        for twins in self.mobile.chunk_by(|first, second| first.radius == second.radius) {
            let start = self.size_of.len();
            self.size_of.resize(start + twins.len(), self.sizes.len());
            self.sizes.push(start..self.size_of.len());
        }
    }

    pub(super) fn holds(&self, point: [f32; D]) -> bool {
        self.areas.iter().any(|area| area.squared_distance(point) <= area.radius * area.radius)
    }

    /// A point beside a mobile ball, or now and then anywhere.
    pub(super) fn random_point(&self, random: &mut Random) -> [f32; D] {
        let offset: [f32; D] = std::array::from_fn(|_| random.random_range(-1.0..1.0));
        let length = offset.iter().map(|part| part * part).sum::<f32>().sqrt().max(f32::EPSILON);
        let beside = self.mobile.choose(random).filter(|_| random.random_bool(relaxation::PROBE_BESIDE_CHANCE));
        let (centre, scale) = match (beside, self.areas.choose(random)) {
            (Some(ball), _) => (ball.centre, (ball.radius + relaxation::PROBE_CLEARANCE) / length),
            (None, Some(area)) => (area.centre, area.radius / length.max(1.0)),
            (None, None) => ([0.0; D], 1.0),
        };
        std::array::from_fn(|axis| centre[axis] + scale * offset[axis])
    }
}
