//! Finds the boxes that meet a given box.

use static_aabb2d_index::{Control, StaticAABB2DIndex, StaticAABB2DIndexBuilder};

use super::Bounds;

/// The number of boxes up to which a scan is faster than a tree.
const SCAN_LIMIT: usize = 24;

/// A fixed set of boxes, known by their positions in the list they came from.
#[derive(Debug)]
pub enum BoxIndex {
    Few(Vec<Bounds>),
    Many(StaticAABB2DIndex<f64>),
}

impl BoxIndex {
    pub fn new(boxes: Vec<Bounds>) -> Self {
        if boxes.len() <= SCAN_LIMIT {
            return Self::Few(boxes);
        }
        let mut builder = StaticAABB2DIndexBuilder::new(boxes.len());
        for Bounds { low, high } in &boxes {
            builder.add(low.x, low.y, high.x, high.y);
        }
        builder.build().map_or(Self::Few(boxes), Self::Many)
    }

    /// The index of any one box that meets `area` and for which `test` holds.
    pub fn find(&self, area: Bounds, mut test: impl FnMut(usize) -> bool) -> Option<usize> {
        match self {
            Self::Few(boxes) => (0..boxes.len()).find(|&index| boxes[index].meets(area) && test(index)),
            Self::Many(tree) => {
                let mut visit = |index: usize| if test(index) { Control::Break(index) } else { Control::Continue };
                match tree.visit_query(area.low.x, area.low.y, area.high.x, area.high.y, &mut visit) {
                    Control::Break(index) => Some(index),
                    Control::Continue => None,
                }
            }
        }
    }

    /// Calls `visit` for every box that meets `area`.
    pub fn for_each(&self, area: Bounds, mut visit: impl FnMut(usize)) {
        self.find(area, |index| {
            visit(index);
            false
        });
    }
}
