//! Brings a state within its container's fill limit. The inventory alone cannot, since it counts only the items that no
//! bore could take.

use super::{piece::Piece, state::State};
use crate::model::precision::{SEARCH_SHARE, TOLERANCE, exact_sum};

/// Enlarges an open container, or removes from a fixed one the optional pieces of least value per area. Says whether
/// the state is then within the limit.
pub fn keep_fill_limit(state: &mut State) -> bool {
    let problem = state.problem();
    let container = &problem.containers[0];
    let area = |piece: &Piece| problem.items[piece.item].outer_area();
    let space = &state.compartments[0].space;
    let pinned = space.pinned.iter().map(|disc| std::f64::consts::PI * (disc.radius - problem.gap / 2.0).powi(2));
    let filled = exact_sum(state.loose().iter().map(area).chain(pinned));
    if problem.objective.is_open() {
        state.compartments[0].space.shape = problem.enlarged(container, space.shape.clone(), filled);
        return true;
    }
    let mut excess = filled - container.max_fill * container.shape.area() * (1.0 + 2.0 * SEARCH_SHARE * TOLERANCE);
    let State { compartments, inventory, .. } = state;
    let pieces = &mut compartments[0].pieces;
    if excess > 0.0 {
        pieces.sort_by(|first, second| (first.value / area(first)).total_cmp(&(second.value / area(second))));
    }
    pieces.retain(|piece| {
        if excess <= 0.0 {
            return true;
        }
        let mut items = Vec::new();
        piece.for_each(|placement| items.push(placement.item));
        let may_go = inventory.allows(|| items.iter().copied(), std::iter::empty);
        if may_go {
            inventory.give_back(piece);
            excess -= area(piece);
        }
        !may_go
    });
    excess <= 0.0
}
