//! The layouts that are already set up, and how a plan differs from them.

use std::{collections::HashMap, sync::Arc};

use super::{
    Layout, Packing, Placement, Problem,
    precision::{PLACE_STEP, PLACE_STEPS_PER_ITEM},
};

/// What has become of one entry of the request's `knownLayouts`.
#[derive(Debug, Default)]
pub struct KnownEntry {
    /// The entry in the problem's indices, where the problem has its container and all its items.
    pub layout: Option<Layout>,
    /// Whether `layout` keeps every rule but the quantities.
    pub is_valid: bool,
    /// The entry without the items that the problem lacks and the pieces that break a rule, where that is valid.
    pub remainder: Option<Layout>,
}

/// The request's known layouts. A clone shares them.
#[derive(Clone, Debug, Default)]
pub struct KnownLayouts {
    /// The valid known layouts, and after them the remainders of others.
    starts: Arc<[Layout]>,
    /// How many of `starts` are known.
    valid: usize,
    register: Arc<Register>,
}

/// Recognises the known layouts. It holds those that break a rule too, since a valid layout can have the same places:
/// in another loading order, or to within rounding.
#[derive(Debug, Default)]
struct Register {
    /// The length to which coordinates are rounded, as its reciprocal.
    steps_per_unit: f64,
    /// For each different layout, the index of its first entry in the request.
    first_entries: HashMap<Key, usize>,
    /// For each entry in the request, the first entry that equals it. None where it names what the problem lacks.
    first_equal: Vec<Option<usize>>,
    warnings: Vec<String>,
}

/// A container, and the sorted items with their rounded coordinates.
#[derive(Debug, PartialEq, Eq, Hash)]
struct Key {
    container: usize,
    places: Vec<(usize, [i64; 3])>,
}

/// How a plan differs from the known layouts.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct LayoutChanges {
    /// Each layout of the plan that is known: its index in the plan, and in the request's `knownLayouts`.
    pub kept: Vec<(usize, usize)>,
    /// The indices of the plan's other layouts.
    pub new: Vec<usize>,
    /// The indices in the request's `knownLayouts` of those that the plan does not use.
    pub dropped: Vec<usize>,
}

impl Register {
    fn key(&self, container: usize, placements: &[Placement]) -> Key {
        let rounded = |coordinate: f64| (coordinate * self.steps_per_unit).round_ties_even() as i64;
        let place = |placed: &Placement| (placed.item, [placed.centre.x, placed.centre.y, placed.z].map(rounded));
        let mut places: Vec<_> = placements.iter().map(place).collect();
        places.sort_unstable();
        Key { container, places }
    }

    fn find(&self, container: usize, placements: &[Placement]) -> Option<usize> {
        if self.first_entries.is_empty() {
            return None;
        }
        self.first_entries.get(&self.key(container, placements)).copied()
    }
}

impl KnownLayouts {
    /// Registers the request's `entries`, in its order. The `warnings` say which of them do not suit `problem`.
    pub fn new(problem: &Problem, entries: Vec<KnownEntry>, warnings: Vec<String>) -> Self {
        let needed = PLACE_STEPS_PER_ITEM / (2.0 * problem.smallest_radius());
        let steps_per_unit = needed.max(PLACE_STEP.recip());
        let mut register = Register { steps_per_unit, warnings, ..Register::default() };
        let mut starts = Vec::new();
        let mut remainders = Vec::new();
        for (index, entry) in entries.into_iter().enumerate() {
            let key = entry.layout.as_ref().map(|layout| register.key(layout.container, &layout.placements));
            let first = key.map(|key| *register.first_entries.entry(key).or_insert(index));
            register.first_equal.push(first);
            starts.extend(entry.layout.filter(|_| entry.is_valid));
            remainders.extend(entry.remainder);
        }
        let valid = starts.len();
        starts.append(&mut remainders);
        Self { starts: starts.into(), valid, register: Arc::new(register) }
    }

    /// Whether the request lists any known layout, suitable or not.
    pub fn are_listed(&self) -> bool {
        !self.register.first_equal.is_empty()
    }

    /// What the caller should know of the entries that do not suit the problem.
    pub fn warnings(&self) -> &[String] {
        &self.register.warnings
    }

    /// The same known layouts, of which a search starts only from those that are `useful`.
    pub fn starting_from(&self, useful: impl Fn(&Layout) -> bool) -> Self {
        let (known, remainders) = self.starts.split_at(self.valid);
        let mut starts: Vec<Layout> = known.iter().filter(|layout| useful(layout)).cloned().collect();
        let valid = starts.len();
        starts.extend(remainders.iter().filter(|layout| useful(layout)).cloned());
        Self { starts: starts.into(), valid, register: self.register.clone() }
    }
}

impl Problem {
    /// The known layouts that keep every rule, with their repeats. They may hold more than is ordered, and use more
    /// containers than are in stock.
    pub fn known_layouts(&self) -> &[Layout] {
        &self.start_layouts()[..self.planning.known.valid]
    }

    /// [`Self::known_layouts`], and after them what is left of those that break a rule or name an item which the
    /// problem lacks. These remainders are valid, but not known.
    pub fn start_layouts(&self) -> &[Layout] {
        &self.planning.known.starts
    }

    /// For each item, whether a layout that counts as known can hold it. Without a layout cost none does, since
    /// the items may then be merged.
    pub fn items_of_known_layouts(&self) -> Vec<bool> {
        let mut is_held = vec![false; self.items.len()];
        if self.planning.layout_cost > 0.0 {
            let keys = self.planning.known.register.first_entries.keys();
            keys.flat_map(|key| &key.places).for_each(|&(item, _)| is_held[item] = true);
        }
        is_held
    }

    /// Whether a known layout has these `placements`, in any order, in this `container`.
    pub fn is_known(&self, container: usize, placements: &[Placement]) -> bool {
        self.planning.known.register.find(container, placements).is_some()
    }
}

impl Packing {
    /// Which layouts are kept, new and dropped, against the known layouts.
    pub fn changes(&self, problem: &Problem) -> LayoutChanges {
        let register = &problem.planning.known.register;
        let mut changes = LayoutChanges::default();
        let mut is_used = vec![false; register.first_equal.len()];
        for (index, layout) in self.layouts.iter().enumerate() {
            match register.find(layout.container, &layout.placements) {
                Some(entry) => {
                    is_used[entry] = true;
                    changes.kept.push((index, entry));
                }
                None => changes.new.push(index),
            }
        }
        let is_dropped = |&entry: &usize| register.first_equal[entry].is_none_or(|first| !is_used[first]);
        changes.dropped = (0..is_used.len()).filter(is_dropped).collect();
        changes
    }
}
