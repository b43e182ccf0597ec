//! The sizes at which an open container is tried. A load rests on its walls, so they stay put while it is searched.

use rand::RngExt;

use super::parameters::sizes::{MOST_ASPECT, MOST_RESHAPING, SHRINKS};
use crate::{
    engine::Random,
    model::{Problem, Shape, check::Checked},
};

/// The container for the next run: the fixed one, or an open one a little smaller than the `best`. While there is no
/// best, any size from `floor` up may be drawn, since a balanced load may need more room or less.
pub fn next_shape(problem: &Problem, floor: f64, best: Option<&Checked>, random: &mut Random) -> Shape {
    let ample = problem.roomy_shape(&problem.containers[0]);
    if !problem.objective.is_open() {
        return ample;
    }
    let [least, most] = SHRINKS;
    let share = random.random();
    let (objective, aspect) = match best {
        Some(best) => {
            let bounds = best.packing.layouts[0].shape.bounds();
            let (aspect, change) =
                if random.random() { (1.0, MOST_ASPECT) } else { (bounds.width() / bounds.height(), MOST_RESHAPING) };
            let shrink = (best.objective - floor) * least * (most / least).powf(share);
            (best.objective - shrink, aspect * change.powf(random.random_range(-1.0..1.0)))
        }
        None => (floor * (objective_at(problem, &ample) / floor).powf(share), 1.0),
    };
    shape_of(problem, objective, aspect)
}

/// The open container with this objective and ratio of width to height, enlarged as far as its fixed items need.
pub fn shape_of(problem: &Problem, objective: f64, aspect: f64) -> Shape {
    problem.shape_around_fixed(problem.open_size(&problem.shape_with_objective(objective, aspect)))
}

/// The objective of the open container at this `shape`.
pub fn objective_at(problem: &Problem, shape: &Shape) -> f64 {
    problem.objective.of_size(shape.bounds().width(), shape.bounds().height())
}
