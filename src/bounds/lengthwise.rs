//! Extends a measure of one cross-section to a container's whole length.
//!
//! The items that cross any one plane form a flat packing, so a measure holds for them. Summing over several planes
//! gives a measure in which each item counts once for every plane that it is sure to cross.

use super::parameters::MOST_SPACINGS;
use crate::model::{
    Container, Mode, Problem,
    precision::{TOLERANCE, lowered, raised},
};

/// The cross-section planes over which a measure is summed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Planes {
    /// A single plane, which all items cross.
    One,
    /// Every plane along the length, so that an item counts by its length.
    All,
    /// Planes at this distance from each other.
    Spaced(f64),
    /// The floor, counted this number of times. No column has more items, and no item is wider than its base.
    Tiers(f64),
}

/// The lengths of one problem's items, for counting the planes that they cross.
#[derive(Debug)]
pub struct Lengthwise {
    /// For each item, its least length in any container, less the tolerance. Empty if no container has a length.
    lengths: Vec<f64>,
    longest: f64,
    slack: f64,
    /// The result of [`most_tiers`].
    tiers: Option<f64>,
}

impl Lengthwise {
    /// Two items whose lengths overlap by at most `slack` count as lying end to end.
    pub fn new(problem: &Problem, slack: f64) -> Self {
        let shortest = problem.containers.iter().filter_map(|container| container.length).reduce(f64::min);
        let lengths: Vec<f64> = match shortest {
            Some(shortest) => {
                problem.items.iter().map(|item| lowered(item.length.unwrap_or(shortest) - slack).max(0.0)).collect()
            }
            None => Vec::new(),
        };
        Self { longest: lengths.iter().copied().fold(0.0, f64::max), lengths, slack, tiers: most_tiers(problem, slack) }
    }

    /// The sets of planes for which measures are made.
    pub fn choices(&self, problem: &Problem) -> Vec<Planes> {
        if self.lengths.is_empty() {
            return vec![Planes::One];
        }
        let stocked =
            self.lengths.iter().zip(&problem.items).filter(|&(&length, item)| item.max_count > 0 && length > 0.0);
        let mut lengths: Vec<f64> = stocked.map(|(&length, _)| length).collect();
        lengths.sort_by(f64::total_cmp);
        lengths.dedup();
        let spacings = lengths.iter().step_by(lengths.len().div_ceil(MOST_SPACINGS).max(1));
        let spaced = spacings.map(|&length| Planes::Spaced(lowered(length)));
        spaced.chain([Planes::All]).chain(self.tiers.map(Planes::Tiers)).collect()
    }

    /// The sets of planes in which `item` counts exactly once.
    pub fn choices_for(&self, item: usize) -> impl Iterator<Item = Planes> {
        let own = match self.lengths.get(item) {
            Some(&length) => (length > 0.0).then(|| Planes::Spaced(lowered(length))),
            None => Some(Planes::One),
        };
        own.into_iter().chain(self.tiers.map(Planes::Tiers))
    }

    /// How many of the planes `item` is sure to cross.
    pub fn crossed(&self, planes: Planes, item: usize) -> f64 {
        match planes {
            Planes::One | Planes::Tiers(_) => 1.0,
            Planes::All => self.lengths[item],
            Planes::Spaced(spacing) => (self.lengths[item] / spacing).floor(),
        }
    }

    /// How many of the planes `container` has. A container without a length counts as long as the longest item.
    pub fn held(&self, planes: Planes, container: &Container) -> f64 {
        let length = raised(container.length.map_or(self.longest, |length| length + self.slack));
        match planes {
            Planes::One => 1.0,
            Planes::Tiers(tiers) => tiers,
            Planes::All => length,
            Planes::Spaced(spacing) => (length / spacing).floor(),
        }
    }
}

/// The most stocked items in one column of a standing load, by `maxLoad`. None if that sets no limit, or if items could
/// share a column by nesting.
///
/// Hosts are sought among all items, whatever their counts: under a MIN objective a packing may hold a surplus ring,
/// which bears one required item and has another in its bore.
fn most_tiers(problem: &Problem, slack: f64) -> Option<f64> {
    if problem.mode != Mode::Standing {
        return None;
    }
    if problem.items.iter().all(|item| item.max_load == 0.0) {
        return Some(1.0);
    }
    let stocked = || problem.items.iter().enumerate().filter(|(_, item)| item.max_count > 0);
    // A ring's size leaves out its bore, so with nesting an item may have a greater size than the ring that it stands
    // on.
    let (smallest, _) = stocked().min_by(|first, second| first.1.radius.total_cmp(&second.1.radius))?;
    if (0..problem.items.len()).any(|host| problem.nests(host, smallest, slack)) {
        return None;
    }
    let strongest = stocked().map(|(_, item)| item.max_load).reduce(f64::max)?;
    let lightest = stocked().map(|(_, item)| item.weight).reduce(f64::min)?;
    let borne = if strongest == 0.0 { 0.0 } else { raised(strongest * (1.0 + TOLERANCE) / lightest).floor() };
    Some(1.0 + borne).filter(|tiers| tiers.is_finite())
}
