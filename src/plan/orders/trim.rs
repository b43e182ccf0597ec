//! Takes surplus items out of a load, and with them whatever rested on them.

use crate::model::{
    Layout, Placement, Problem,
    rules::{balance::is_balanced, support::find_supports},
};

/// The placements of a valid `layout` that stay when it may hold only `allowance` of each item. Its fixed items come
/// first, and always stay. If the result would be out of balance, only the fixed items stay.
///
/// Removing a ring causes no overlap, since its guests lie within the space that the ring had.
pub fn trimmed(problem: &Problem, layout: &Layout, allowance: &[usize]) -> Vec<Placement> {
    let container = &problem.containers[layout.container];
    let placements = &layout.placements;
    let supports = find_supports(problem, layout);
    let bearers = |index: usize| supports.get(index).into_iter().flatten().flat_map(|support| support.bearers());
    let mut borne = vec![0; placements.len()];
    (0..placements.len()).flat_map(bearers).for_each(|bearer| borne[bearer] += 1);

    // Items that bear nothing go first, since they take nothing with them.
    let mut counts = problem.count_items(placements);
    let mut is_kept = vec![true; placements.len()];
    for (index, &Placement { item, .. }) in placements.iter().enumerate().skip(container.fixed.len()).rev() {
        if counts[item] > allowance[item] && borne[index] == 0 {
            is_kept[index] = false;
            counts[item] -= 1;
            bearers(index).for_each(|bearer| borne[bearer] -= 1);
        }
    }
    let mut kept = placements[..container.fixed.len()].to_vec();
    let mut counts = problem.count_items(&container.fixed);
    for (index, &placement) in placements.iter().enumerate().skip(container.fixed.len()) {
        is_kept[index] &=
            counts[placement.item] < allowance[placement.item] && bearers(index).all(|bearer| is_kept[bearer]);
        if is_kept[index] {
            counts[placement.item] += 1;
            kept.push(placement);
        }
    }
    if !is_balanced(problem, container, &kept) {
        kept.truncate(container.fixed.len());
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Item, Packing, Point};

    #[test]
    fn a_pipe_that_bears_nothing_goes_first_and_a_bearer_takes_its_load_along() {
        let mut problem = Problem::of_pipes(9.0, 9.0, 1.0);
        problem.items.push(Item { id: "top".into(), ..problem.items[0].clone() });
        let places = [(0, 1.0, 1.0), (0, 6.0, 1.0), (0, 3.0, 1.0), (1, 2.0, 1.0 + 3_f64.sqrt())];
        let placements = places.map(|(item, x, y)| Placement::flat(item, Point::new(x, y)));
        let layout = &Packing::single(problem.containers[0].shape.clone(), placements.into()).layouts[0];
        assert_eq!(trimmed(&problem, layout, &[2, 1]), [placements[0], placements[2], placements[3]]);
        assert_eq!(trimmed(&problem, layout, &[1, 1]), [placements[0]]);
    }
}
