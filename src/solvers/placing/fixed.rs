//! The order of placements that the searches rely on.

use crate::model::{Layout, Placement, Problem};

/// The placements of a valid `layout`, with its container's fixed items first and in their order.
pub fn fixed_first(problem: &Problem, layout: &Layout) -> Vec<Placement> {
    let loose = layout.placements.iter().zip(layout.fixed_mask(problem)).filter(|(_, is_fixed)| !is_fixed);
    problem.containers[layout.container].fixed.iter().chain(loose.map(|(placement, _)| placement)).copied().collect()
}
