//! The pressure on an open container, and what a state under it says of the objective without.

use crate::{
    model::Objective,
    solvers::free::{
        parameters::annealing,
        piece::{Piece, mean_radius},
    },
};

/// Makes the open dimensions of a space variables too, pressed inward.
#[derive(Clone, Copy, Debug)]
pub struct Pressure {
    /// What one unit of the objective costs in energy.
    pub strength: f64,
    /// The objective that costs nothing. Counting from near the present one keeps a tiny overlap from being rounded away.
    pub reference: f64,
    /// How far the walls stand further in, for each unit of strength. A strip's width is given, so a chain of discs
    /// that overlap across it could never spread out again. Narrowing the strip by their overlap leaves them the room.
    compliance: f64,
    /// What the objective gains when the walls go back out by one unit.
    leverage: f64,
}

impl Pressure {
    /// The pressure at which the contacts of `pieces` overlap by the share `overlap` of their radius, in a container
    /// whose `goal` has about the value `objective`. `cross_sides` are its sides across the axis along which a strip grows.
    pub fn for_overlap(goal: Objective, pieces: &[Piece], cross_sides: &[f64], overlap: f64, objective: f64) -> Self {
        let count = pieces.len() as f64;
        let width = cross_sides.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let across: f64 = cross_sides.iter().map(|side| objective / side).sum();
        let radius = mean_radius(pieces);
        let strength = 4.0 * count * overlap * radius * radius / objective;
        // A chain across has a contact for each diameter of the width, and one more. Each wall makes up for half.
        let narrowing = annealing::NARROWING * overlap * (width + 2.0 * radius) / 4.0;
        let compliance = if goal == Objective::MinLength { narrowing / strength } else { 0.0 };
        Self { strength, reference: objective, compliance, leverage: 2.0 * (1.0 + across) }
    }

    /// The energy that `share` of one piece's part of the objective costs, in a container of `piece_count` pieces.
    /// Temperatures under pressure are given as such shares.
    pub fn piece_energy(self, share: f64, piece_count: usize) -> f64 {
        share * self.strength * self.reference / piece_count as f64
    }

    /// The part of `energy` that is overlap, in a container of this objective.
    pub fn overlap(self, energy: f64, objective: f64) -> f64 {
        energy - self.strength * (objective - self.reference)
    }

    /// The objective that a relaxed state would have without pressure, if the same discs went on touching.
    pub fn estimate(self, energy: f64, objective: f64) -> f64 {
        objective + 2.0 * self.overlap(energy, objective) / self.strength - self.leverage * self.narrowing()
    }

    /// How far the walls stand further in.
    pub fn narrowing(self) -> f64 {
        self.compliance * self.strength
    }
}
