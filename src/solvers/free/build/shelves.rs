//! Lays items out in staggered rows, size after size. It takes constant time per piece, so it gives the first packing.

use super::{hexagonal::STAGGERED_RISE, loader::Loader, row_axis::RowAxis};
use crate::{
    engine::Meter,
    model::Point,
    solvers::{
        free::{parameters::construction, piece::Piece},
        placing::{Disc, DiscSet, Space},
    },
};

/// A cursor over the slots of the rows. Rows run along one axis and follow each other along the other.
pub struct Shelves<'a> {
    space: &'a Space,
    pinned: DiscSet,
    axis: RowAxis,
    /// The corner of the room for discs, and its size along and across the rows.
    corner: Point,
    length: f64,
    breadth: f64,
    /// The current row: its pitch, its position across the rows, whether it is shifted, and the position of its next
    /// slot.
    pitch: f64,
    level: f64,
    is_shifted: bool,
    along: f64,
}

impl<'a> Shelves<'a> {
    pub fn new(space: &'a Space, axis: RowAxis) -> Self {
        let room = space.room(0.0);
        let (length, breadth) = axis.length_and_breadth(room);
        let pinned = space.pinned.iter().copied().collect();
        Self {
            space,
            pinned,
            axis,
            corner: room.low,
            length,
            breadth,
            pitch: 0.0,
            level: 0.0,
            is_shifted: false,
            along: 0.0,
        }
    }

    /// Places all that `loader` hands out, as far as the rows reach.
    pub fn fill(&mut self, loader: &mut Loader, pieces: &mut Vec<Piece>, meter: &mut Meter) {
        let problem = loader.inventory.problem;
        let steps = 2 * self.space.test_steps(problem);
        for &item in loader.order.iter().filter(|&&item| self.space.accepts(problem, item)) {
            let radius = problem.reach(item);
            while loader.wants(item)
                && meter.spend(steps)
                && let Some(centre) = self.next_slot(2.0 * radius)
            {
                let disc = Disc::flat(centre, radius);
                if self.space.admits(disc) && self.pinned.has_room_for(disc, self.space.slack).0 {
                    pieces.push(loader.piece(item, centre, self.space, meter));
                }
            }
        }
    }

    fn next_slot(&mut self, diameter: f64) -> Option<Point> {
        let slack = self.space.slack;
        let suits = |share: f64| diameter <= self.pitch && diameter >= share * self.pitch;
        if !(suits(construction::SHELF_SMALLEST_SIZE) && self.along + self.pitch / 2.0 <= self.length + slack) {
            let staggers = suits(construction::SHELF_SIMILAR_SIZE) && 1.5 * self.pitch <= self.length;
            let (pitch, rise) = if staggers {
                (self.pitch, STAGGERED_RISE * self.pitch)
            } else {
                (diameter, self.pitch.midpoint(diameter))
            };
            if self.level + rise + diameter / 2.0 > self.breadth + slack {
                return None;
            }
            self.pitch = pitch;
            self.level += rise;
            self.is_shifted = staggers && !self.is_shifted;
            self.along = if self.is_shifted { pitch } else { pitch / 2.0 };
        }
        let offset = self.axis.point(self.along, self.level);
        self.along += self.pitch;
        Some(self.corner + offset)
    }
}
