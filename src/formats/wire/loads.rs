//! Imports the mode and the lengths of lying and standing loads, and warns of load fields that have no effect.

use super::fields::size;
use crate::{
    formats::v1,
    model::{InputError, Mode, Problem, precision::TOLERANCE},
};

pub fn import_mode(mode: v1::Mode) -> Mode {
    match mode {
        v1::Mode::Unspecified | v1::Mode::Flat => Mode::Flat,
        v1::Mode::Lying => Mode::Lying,
        v1::Mode::Standing => Mode::Standing,
        v1::Mode::Spheres => Mode::Spheres,
    }
}

impl v1::Problem {
    /// Whether the problem's items lie or stand.
    pub(crate) fn is_load(&self) -> bool {
        import_mode(self.mode()).is_load()
    }
}

/// The length of the item or the container in `field`. None unless the items lie or stand.
pub fn import_length(field: &str, length: Option<f64>, mode: Mode) -> Result<Option<f64>, InputError> {
    length.filter(|_| mode.is_load()).map(|length| size(format_args!("{field}.length"), length)).transpose()
}

/// Refuses a length that is missing, or that rules out a required item or every item.
pub fn check_lengths(problem: &Problem) -> Result<(), InputError> {
    if !problem.mode.is_load() {
        return Ok(());
    }
    for (index, container) in problem.containers.iter().enumerate().filter(|(_, container)| container.length.is_none())
    {
        if let Some(fixed) = container.fixed.iter().position(|fixed| fixed.z != 0.0) {
            let cause = format!("is required, since fixed[{fixed}] has a z");
            return Err(InputError::new(format_args!("problem.containers[{index}].length"), cause));
        }
    }
    let room = problem.containers.iter().map(|container| container.whole_length() + 2.0 * container.slack());
    let room = room.fold(0.0, f64::max) * (1.0 + TOLERANCE);
    let too_long = |item: usize| problem.items[item].length.filter(|&length| length > room);
    let all_are_too_long = (0..problem.items.len()).all(|item| too_long(item).is_some());
    let mut needed = (0..problem.items.len()).filter(|&item| all_are_too_long || problem.items[item].min_count > 0);
    let Some((item, length)) = needed.find_map(|item| Some((item, too_long(item)?))) else { return Ok(()) };
    let longest = problem.containers.iter().filter_map(|container| container.length).fold(0.0, f64::max);
    let cause = format!("{length} is more than the length of any container, of which the greatest is {longest}");
    Err(InputError::new(format_args!("problem.items[{item}].length"), cause))
}

/// Warnings about lengths, top loads and balance that `problem` gives to no effect, or seems to have left out by
/// mistake.
pub fn load_warnings(problem: &v1::Problem) -> Vec<String> {
    let mode = import_mode(problem.mode());
    let item = |test: fn(&v1::Item) -> bool| problem.items.iter().find(|item| test(item)).map(|item| &item.id);
    let container =
        |test: fn(&v1::Container) -> bool| problem.containers.iter().find(|one| test(one)).map(|one| &one.id);
    let has_item_length = item(|item| item.length.is_some()).is_some();
    let has_container_length = container(|one| one.length.is_some()).is_some();
    let is_weightless = item(|item| item.weight > 0.0).is_none();
    let mut warnings = Vec::new();
    if mode == Mode::Flat && (has_item_length || has_container_length) {
        warnings.push("a length has an effect only in MODE_LYING, MODE_STANDING and MODE_SPHERES (--mode)".into());
    }
    if let Some(id) = container(|one| one.length.is_none())
        .filter(|_| mode == Mode::Standing || (mode == Mode::Lying && has_item_length))
    {
        warnings.push(format!("container {id:?} has no length, so all its items are side by side, whatever their own"));
    }
    if let Some(id) = item(|item| item.length.is_none()).filter(|_| mode.is_load() && has_container_length) {
        warnings.push(format!("item {id:?} has no length, so it takes the container's whole length"));
    }
    if mode != Mode::Standing && item(|item| item.max_load.is_some()).is_some() {
        warnings.push("maxLoad has an effect only in MODE_STANDING".into());
    } else if is_weightless && item(|item| item.max_load() > 0.0).is_some() {
        warnings.push("no item has a weight, so a maxLoad above 0 has no effect".into());
    }
    if is_weightless && container(|one| one.balance.is_some()).is_some() {
        warnings.push("no item has a weight, so balance has no effect".into());
    }
    warnings
}
