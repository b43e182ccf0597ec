//! The order in which an insertion tries the free places.

use rand::{RngExt, seq::SliceRandom};

use super::{
    parameters::insertion::{MOST_SLANT, SLANT_POWER},
    places::bands_around,
};
use crate::{
    engine::Random,
    model::{Gravity, Layout, Placement, Point, Problem},
};

/// How the insertions of one recreation choose among the free places.
#[derive(Clone, Copy, Debug)]
pub struct Preference {
    /// Places farther in this direction come first. Without one the order is random.
    direction: Option<Point>,
    /// Whether places in a bore come first.
    nests_first: bool,
    /// Whether places in the most valuable zone come first.
    zones_first: bool,
    /// Whether the places that leave the layout nearest to balance come first.
    balance_first: bool,
    /// Whether the placed items are moved to make room at once, without a look for a free place.
    pub always_relaxes: bool,
}

impl Preference {
    pub fn random(random: &mut Random) -> Self {
        let direction = match random.random_range(0..3) {
            0 => None,
            1 => Some(Point::new(MOST_SLANT * random.random_range(-1.0..1.0_f64).powi(SLANT_POWER), -1.0)),
            _ => Some(Point::heading(random.random_range(0.0..std::f64::consts::TAU))),
        };
        let [nests_first, zones_first, balance_first, always_relaxes] = random.random();
        Self { direction, nests_first, zones_first, balance_first, always_relaxes }
    }

    /// The `places` for `new` in `layout`, the most preferred first.
    pub fn sorted(
        self,
        places: Vec<Point>,
        problem: &Problem,
        layout: &Layout,
        new: Placement,
        random: &mut Random,
    ) -> Vec<Point> {
        let container = &problem.containers[layout.container];
        let bands = bands_around(problem, layout, &new);
        let gravity = Gravity::of(problem, &layout.placements);
        let weight = problem.items[new.item].weight;
        let rank = |centre: Point| {
            let way = container.imbalance(gravity.with(weight, centre), 0.0).filter(|_| self.balance_first);
            let is_nested =
                bands.iter().any(|&(other, band)| centre.distance(other) < band.play.midpoint(band.spacing));
            Rank {
                zone_factor: if self.zones_first { container.factor_at(centre) } else { 0.0 },
                is_nested: self.nests_first && is_nested,
                balance: -way.map_or(0.0, Point::length),
                progress: self.direction.map_or(0.0, |direction| direction.dot(centre)),
            }
        };
        let mut ranked: Vec<(Rank, Point)> = places.into_iter().map(|centre| (rank(centre), centre)).collect();
        ranked.shuffle(random);
        ranked.sort_by(|first, second| second.0.partial_cmp(&first.0).unwrap_or(std::cmp::Ordering::Equal));
        ranked.into_iter().map(|(_, centre)| centre).collect()
    }
}

/// How much a place is preferred. More is better, and each field only breaks the ties of those above it.
#[derive(PartialEq, PartialOrd)]
struct Rank {
    zone_factor: f64,
    is_nested: bool,
    /// Minus the distance from the centre of gravity to the balance shape.
    balance: f64,
    /// How far the place lies in the preferred direction.
    progress: f64,
}
