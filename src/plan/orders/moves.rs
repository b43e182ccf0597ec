//! The moves of the order search, and the share of the work that each gets.

use super::parameters::{even_splits::FEW_CONTAINERS, shares};
use crate::{engine::Incumbent, model::Problem};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Move {
    /// Searches afresh for patterns at the prices of the whole order.
    Explore,
    /// Anneals a pattern that the linear program for the whole order uses.
    Refine,
    /// Rounds that program's optimum to a plan.
    Dive,
    /// Dives on a few containers of the best plan.
    PartialDive,
    /// Solves the master as an integer program.
    Integer,
    /// Plans the whole order as a sequence of repeated patterns.
    Sequence,
    /// Plans a part of the best plan anew as such a sequence.
    PartialSequence,
    /// Shares the order evenly among fewer containers.
    EvenSplit,
}

pub const MOVES: [Move; 8] = [
    Move::Explore,
    Move::Refine,
    Move::Dive,
    Move::PartialDive,
    Move::Integer,
    Move::Sequence,
    Move::PartialSequence,
    Move::EvenSplit,
];

/// What decides the shares of the moves. Each figure is from 0 to 1.
pub struct Traits {
    /// High where the best plan has few containers for each size. Little of the linear program's optimum then survives
    /// rounding. 0 without a plan, and under a MAX objective.
    pub crowding: f64,
    /// High where a layout for each size would cost much beside the whole plan.
    set_ups: f64,
    /// High where the best plan has few containers in all. None without a plan, and under a MAX objective.
    smallness: Option<f64>,
}

impl Traits {
    pub fn of(problem: &Problem, incumbent: &Incumbent) -> Self {
        let Some(best) = incumbent.best().filter(|_| !problem.objective.maximizes()) else {
            return Self { crowding: 0.0, set_ups: 0.0, smallness: None };
        };
        let containers: f64 = best.packing.layouts.iter().map(|layout| layout.repeat as f64).sum();
        let sizes = problem.items.iter().filter(|item| item.max_count > 0).count().max(1) as f64;
        let set_ups = problem.planning.layout_cost * sizes;
        Self {
            crowding: 1.0 / (1.0 + (containers / (shares::CONTAINERS_PER_SIZE * sizes)).powi(2)),
            set_ups: if set_ups > 0.0 { set_ups / (set_ups + shares::NOTABLE_SET_UPS * best.objective) } else { 0.0 },
            smallness: Some((FEW_CONTAINERS / containers).min(1.0)),
        }
    }
}

impl Move {
    /// The move's share of the work, beside the others' shares.
    pub fn share(self, traits: &Traits) -> f64 {
        let Traits { crowding, set_ups, smallness } = *traits;
        let by_prices = (1.0 - crowding).max(smallness.unwrap_or(1.0)).max(shares::LEAST_FACTOR);
        // Under a layout cost the prices still guide the sequences, but a rounded optimum has too many layouts.
        let pricing = by_prices * (1.0 - set_ups / 2.0);
        let rounding = by_prices * (1.0 - set_ups).max(shares::LEAST_FACTOR);
        match self {
            Self::Explore => shares::EXPLORE * pricing,
            Self::Refine => shares::REFINE * pricing,
            Self::Dive => shares::DIVE * rounding,
            Self::PartialDive => {
                (shares::PARTIAL_DIVE + shares::SMALL_PARTIAL_DIVE * smallness.unwrap_or(1.0)) * rounding
            }
            Self::Integer => shares::INTEGER * rounding,
            Self::Sequence => (shares::SEQUENCE * crowding).max(shares::SEQUENCE_FOR_SET_UPS * set_ups),
            Self::PartialSequence => (shares::PARTIAL_SEQUENCE * crowding).max(shares::SEQUENCE_FOR_SET_UPS * set_ups),
            Self::EvenSplit => smallness.map_or(0.0, |smallness| smallness * smallness),
        }
    }

    /// Whether the move offers plans, and not only patterns.
    pub fn makes_plans(self) -> bool {
        !matches!(self, Self::Explore | Self::Refine)
    }

    /// About the fewest steps that the move takes. It waits until its share has paid for them.
    pub fn starting_steps(self) -> f64 {
        match self {
            Self::Integer => 20e6,
            Self::Dive | Self::PartialDive | Self::EvenSplit => 5e6,
            Self::Explore | Self::Refine | Self::Sequence | Self::PartialSequence => 1e6,
        }
    }
}
