//! Whether a container has a place for one item.

use std::{collections::VecDeque, f64::consts::SQRT_2};

use crate::model::{Bounds, Container, Point, precision::raised};

/// False only if no item of `radius` fits anywhere in `container`. The search quarters the container until every square
/// is ruled out or a place is found. After `effort` squares it gives up and returns true.
pub fn may_fit(container: &Container, radius: f64, effort: usize) -> bool {
    let radius = radius - raised(container.slack());
    let room = container.shape.bounds().grown(-radius - container.margin);
    let is_too_short = container.shape.length().is_some_and(|length| length < 2.0 * (radius + container.margin));
    if room.width() < 0.0 || room.height() < 0.0 || is_too_short {
        return false;
    }
    let mut squares = VecDeque::from([Bounds::around(room.centre(), room.longer_side() / 2.0)]);
    for _ in 0..effort {
        let Some(square) = squares.pop_front() else { return false };
        let centre = square.centre();
        let half = square.width() / 2.0;
        if container.admits(centre, radius) {
            return true;
        }
        if container.admits(centre, radius - SQRT_2 * half) {
            let quarters = square.corners().map(|corner: Point| Bounds::around((corner + centre) * 0.5, half / 2.0));
            squares.extend(quarters.into_iter().filter(|quarter| quarter.meets(room)));
        }
    }
    true
}
