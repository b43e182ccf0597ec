//! The size of an open container for one run. It may be larger than the best, since a full container is then shrunk.

use rand::RngExt;

use super::{
    editor::Editor,
    parameters::sizes::{FACTORS, MOST_LEVERAGE, MOST_RESHAPING, WIDEST},
};
use crate::{
    engine::Meter,
    model::{Layout, Problem, check::Checked, precision::GREATEST_SIZE_RATIO},
};

/// The open container with only its fixed items, at a size near that of the `best` packing, or at any size while there
/// is none. None if the fixed items are not valid at that size.
pub fn random_open_layout(editor: &mut Editor, best: Option<&Checked>, meter: &mut Meter) -> Option<Layout> {
    let Editor { problem, random } = editor;
    let mut layout = problem.fixed_layout(0);
    let mut aspect = WIDEST.powf(random.random_range(-1.0..1.0) * random.random::<f64>());
    let objective = match best {
        Some(best) => {
            let size = problem.open_size(&best.packing.layouts[0].shape);
            if random.random() {
                aspect = size.x / size.y * MOST_RESHAPING.powf(random.random_range(-1.0..1.0));
            }
            best.objective * random.random_range(FACTORS)
        }
        None => {
            let required = problem.items.iter().filter(|item| item.min_count > 0);
            let diameter = 2.0 * required.map(|item| item.radius).fold(problem.smallest_radius(), f64::max);
            let least = problem.objective.of_size(diameter, diameter);
            let ample = problem.objective_of(&layout).max(objective_with_counterweight(problem, &layout));
            least * (ample / least).powf(random.random::<f64>().powi(2))
        }
    };
    let size = problem.open_size(&problem.shape_with_objective(objective, aspect));
    layout.shape = problem.shape_around_fixed(size);
    editor.is_valid(&layout, meter).then_some(layout)
}

/// The objective of an open container in which any item could lie far enough out to balance the others. `roomy` is the
/// layout with room for the required items. 0 without a balance shape.
fn objective_with_counterweight(problem: &Problem, roomy: &Layout) -> f64 {
    if problem.containers[0].balance.is_none() {
        return 0.0;
    }
    let stocked = || problem.items.iter().filter(|item| item.max_count > 0);
    let load: f64 = stocked().map(|item| item.min_count as f64 * item.weight).sum();
    let lightest = stocked().map(|item| item.weight).filter(|&weight| weight > 0.0).fold(f64::INFINITY, f64::min);
    let leverage = ((load + problem.weight_of(&roomy.placements)) / lightest).clamp(1.0, MOST_LEVERAGE);
    let widest = 2.0 * stocked().map(|item| item.radius).fold(0.0, f64::max);
    let side = leverage * problem.open_size(&roomy.shape).x + 2.0 * widest;
    // The longer of two open sides must stay within the limit on size too.
    let side = side.min(problem.smallest_radius() * GREATEST_SIZE_RATIO / WIDEST);
    problem.objective.of_size(side, side)
}
