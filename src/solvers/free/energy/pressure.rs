//! The pressure on an open container, and the estimate of the objective that a state would have without it.

use crate::{
    model::Objective,
    solvers::free::{
        parameters::annealing,
        piece::{Piece, mean_radius},
    },
};

/// A linear cost on the objective, which makes the open dimensions of a space variables and pushes them inward.
#[derive(Clone, Copy, Debug)]
pub struct Pressure {
    /// What one unit of the objective costs in energy.
    pub strength: f64,
    /// The objective that costs nothing. A value near the current objective keeps a tiny overlap energy from being
    /// rounded away.
    pub reference: f64,
    /// How far the walls move inward per unit of strength. A strip's width is fixed, so a chain of discs that overlap
    /// across it could never spread out again. Narrowing the strip by their overlap leaves them the room.
    compliance: f64,
    /// How much the objective falls when the walls move back out by one unit of length.
    leverage: f64,
}

impl Pressure {
    /// The pressure at which the contacts of `pieces` overlap by the share `overlap` of their radius, in a container
    /// whose `goal` has about the value `objective`. `cross_sides` are its sides across the axis along which a strip
    /// grows.
    pub fn for_overlap(goal: Objective, pieces: &[Piece], cross_sides: &[f64], overlap: f64, objective: f64) -> Self {
        let count = pieces.len() as f64;
        let width = cross_sides.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let across: f64 = cross_sides.iter().map(|side| objective / side).sum();
        let radius = mean_radius(pieces);
        let strength = 4.0 * count * overlap * radius * radius / objective;
        // A chain across the strip has one contact per diameter of the width, and one more. Each wall moves by half of
        // their total overlap.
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

    /// How far the walls are moved inward.
    pub fn narrowing(self) -> f64 {
        self.compliance * self.strength
    }
}
