//! A problem whose numbers have been validated and whose defaults are filled in.

use std::ops::RangeInclusive;

use super::{Container, Item, Objective, Placement, Planning, Point, precision::exact_sum};

/// A count with no limit.
pub const UNLIMITED: usize = usize::MAX;

/// The items, the containers, the objective and the settings that apply to all of them.
#[derive(Clone, Debug)]
pub struct Problem {
    pub objective: Objective,
    pub mode: Mode,
    pub pattern: Option<RegularPattern>,
    pub items: Vec<Item>,
    pub containers: Vec<Container>,
    /// The least distance between two items that lie side by side.
    pub gap: f64,
    /// The least distance between a guest and the wall of its host's bore.
    pub bore_gap: f64,
    /// The greatest number of rings that may lie around one item.
    pub max_depth: usize,
    pub planning: Planning,
    pub unit: String,
    pub weight_unit: String,
}

/// What a container's shape stands for, and how the items must rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Flat,
    Lying,
    Standing,
    /// Each container's shape is a solid, which includes its length.
    Spheres,
}

impl Mode {
    /// The name of the value in the protocol.
    pub fn name(self) -> &'static str {
        match self {
            Self::Flat => "MODE_FLAT",
            Self::Lying => "MODE_LYING",
            Self::Standing => "MODE_STANDING",
            Self::Spheres => "MODE_SPHERES",
        }
    }

    /// Whether the items must rest on something.
    pub fn is_load(self) -> bool {
        matches!(self, Self::Lying | Self::Standing)
    }
}

/// The regular arrangement that a layout must follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RegularPattern {
    Triangular,
    Square,
    Concentric,
}

impl RegularPattern {
    /// The name of the value in the protocol.
    pub fn name(self) -> &'static str {
        match self {
            Self::Triangular => "PATTERN_TRIANGULAR",
            Self::Square => "PATTERN_SQUARE",
            Self::Concentric => "PATTERN_CONCENTRIC",
        }
    }
}

impl Problem {
    /// The least distance between the centres of two items that lie side by side.
    pub fn spacing(&self, first: usize, second: usize) -> f64 {
        self.items[first].radius + self.items[second].radius + self.gap
    }

    /// The radius of `item` with half the gap: circles of these radii may touch.
    pub fn reach(&self, item: usize) -> f64 {
        self.items[item].radius + self.gap / 2.0
    }

    /// How far the centre of `guest` may be from that of `host` in its bore: below zero where it does not fit.
    /// It takes no account of the limit on depth.
    pub fn play(&self, host: usize, guest: usize) -> f64 {
        let host = &self.items[host];
        let guest = &self.items[guest];
        if guest.radius < host.radius { host.bore - guest.radius - self.bore_gap } else { f64::NEG_INFINITY }
    }

    /// Whether `guest` may ever lie in the bore of `host`.
    pub fn nests(&self, host: usize, guest: usize, slack: f64) -> bool {
        self.max_depth > 0 && self.play(host, guest) >= -slack
    }

    /// An upper bound on the radius of any item that lies in a bore.
    pub fn widest_guest(&self, slack: f64) -> f64 {
        let hosts = self.items.iter().filter(|item| item.max_count > 0 && self.max_depth > 0);
        hosts.map(|host| (host.bore - self.bore_gap + slack).min(host.radius.next_down())).fold(0.0, f64::max)
    }

    /// The items' indices, largest first.
    pub fn by_size(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.items.len()).collect();
        order.sort_by(|&first, &second| self.items[second].radius.total_cmp(&self.items[first].radius));
        order
    }

    /// The items' indices by value per unit of room, highest first. Among equals the largest comes first.
    pub fn by_density(&self) -> Vec<usize> {
        // Densities are compared in coarse steps, so that rounding cannot order equal ones differently in another unit
        // of length.
        const STEPS_PER_DOUBLING: f64 = 1e6;
        let along = |item: usize| self.length_in(&self.containers[0], item) / self.containers[0].whole_length();
        let density = |item: usize| self.items[item].value / self.footprint(item) / along(item);
        let mut order = self.by_size();
        let best = order.iter().map(|&item| density(item)).fold(0.0, f64::max);
        order.sort_by_key(|&item| ((best / density(item)).log2() * STEPS_PER_DOUBLING).round() as i64);
        order
    }

    /// How many of each item `placements` hold.
    pub fn count_items(&self, placements: &[Placement]) -> Vec<usize> {
        let mut counts = vec![0; self.items.len()];
        for placement in placements {
            counts[placement.item] += 1;
        }
        counts
    }

    /// The total value of `placements` in `container`, with the zones' factors applied.
    pub fn value_of(&self, container: &Container, placements: &[Placement]) -> f64 {
        exact_sum(placements.iter().map(|placed| self.items[placed.item].value * container.factor_at(placed.centre)))
    }

    /// The centre and the radius of each placement.
    pub fn circles<'a>(&'a self, placements: &'a [Placement]) -> impl Iterator<Item = (Point, f64)> + 'a {
        placements.iter().map(|placement| (placement.centre, self.items[placement.item].radius))
    }

    /// The problem of packing the most value into one `container`. For each item's index, `terms` gives the range of
    /// its count and its value. It has no planning costs.
    pub fn filling(&self, container: Container, terms: impl Fn(usize) -> (RangeInclusive<usize>, f64)) -> Self {
        let items = self.items.iter().enumerate().map(|(index, item)| {
            let (counts, value) = terms(index);
            Item {
                min_count: *counts.start(),
                max_count: *counts.end(),
                value,
                shortfall: None,
                group: None,
                ..item.clone()
            }
        });
        let containers = vec![Container { count: 1, ..container }];
        Self {
            objective: Objective::MaxValue,
            items: items.collect(),
            containers,
            planning: Planning::default(),
            unit: String::new(),
            weight_unit: String::new(),
            ..*self
        }
    }
}
