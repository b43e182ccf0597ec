//! What each item of a load rests on.

mod chocks;
mod contacts;
mod lying;
mod standing;

pub use self::lying::lifts;
use super::{Layout, Mode, Problem};

/// What bears one placement.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Support {
    /// Earlier placements.
    pub items: Vec<usize>,
    /// The floor, a wall or a keep-out.
    pub on_container: bool,
    /// Whether it needs a chock on its left, and on its right.
    pub chocks: [bool; 2],
}

impl Support {
    pub fn bearers(&self) -> impl Iterator<Item = usize> {
        self.items.iter().copied()
    }
}

/// For each placement of a layout without overlap, what bears it, or in a loader's words what is wrong. Outside a load
/// nothing needs bearing, and the list is empty.
pub fn find_supports(problem: &Problem, layout: &Layout) -> Vec<Result<Support, String>> {
    find_supports_until(problem, layout, &|| false)
}

/// As [`find_supports`], but only for the placements that are reached before `is_late` holds.
pub fn find_supports_until(
    problem: &Problem,
    layout: &Layout,
    is_late: &dyn Fn() -> bool,
) -> Vec<Result<Support, String>> {
    let placements = (0..layout.placements.len()).take_while(|_| !is_late());
    match problem.mode {
        Mode::Flat | Mode::Spheres => Vec::new(),
        Mode::Lying => lying::find_supports(problem, layout, placements),
        Mode::Standing => standing::find_supports(problem, layout, placements),
    }
}
