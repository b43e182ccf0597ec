//! Discs, and a growing set of them that finds those near a point, whatever the mix of sizes.

use rustc_hash::FxHashMap;

use crate::model::Point;

const NONE: u32 = u32::MAX;
const STEPS_PER_CELL: usize = 12;
const STEPS_PER_DISC: usize = 4;

/// A circle that no other may overlap: an item with half the gap around it.
#[derive(Clone, Copy, Debug)]
pub struct Disc {
    pub centre: Point,
    pub radius: f64,
}

impl Disc {
    /// The distance from its rim to `point`, negative inside.
    pub fn clearance(self, point: Point) -> f64 {
        self.centre.distance(point) - self.radius
    }
}

/// The discs within a factor of two in size, in square cells as wide as the largest.
struct Level {
    largest: f64,
    /// For each cell, the disc added last.
    heads: FxHashMap<(i32, i32), u32>,
    members: Vec<u32>,
}

#[derive(Default)]
pub struct DiscSet {
    pub discs: Vec<Disc>,
    levels: Vec<Level>,
    /// For each indexed disc, the one added to its cell before it.
    earlier: Vec<u32>,
}

impl DiscSet {
    /// Up to this many discs, a scan is faster than cells.
    pub const SCAN_LIMIT: usize = 48;

    pub fn add(&mut self, disc: Disc) {
        self.discs.push(disc);
        while self.discs.len() > Self::SCAN_LIMIT && self.earlier.len() < self.discs.len() {
            let (index, Disc { centre, radius }) = (self.earlier.len() as u32, self.discs[self.earlier.len()]);
            let found = self.levels.iter().position(|level| radius <= level.largest && 2.0 * radius > level.largest);
            let place = found.unwrap_or_else(|| {
                self.levels.push(Level { largest: radius, heads: FxHashMap::default(), members: Vec::new() });
                self.levels.len() - 1
            });
            let level = &mut self.levels[place];
            self.earlier.push(level.heads.insert(level.cell(centre - self.discs[0].centre), index).unwrap_or(NONE));
            level.members.push(index);
        }
    }

    /// Visits each disc whose rim is nearer to `point` than `reach`, until `visit` says to stop. Returns the work done.
    pub fn visit_near(&self, point: Point, reach: f64, mut visit: impl FnMut(usize, Disc) -> bool) -> usize {
        if self.levels.is_empty() {
            for (index, &disc) in self.discs.iter().enumerate() {
                if (disc.centre - point).dot(disc.centre - point) < (disc.radius + reach).powi(2) && !visit(index, disc)
                {
                    return STEPS_PER_DISC * (index + 1) / 2;
                }
            }
            return STEPS_PER_DISC * self.discs.len() / 2;
        }
        let mut steps = 0;
        let mut goes_on = |index: usize, steps: &mut usize| {
            let (disc, offset) = (self.discs[index], self.discs[index].centre - point);
            *steps += STEPS_PER_DISC;
            offset.dot(offset) >= (disc.radius + reach).powi(2) || visit(index, disc)
        };
        let from_first = point - self.discs[0].centre;
        for level in &self.levels {
            let corner = Point::new(reach + level.largest, reach + level.largest);
            let (low, high) = (level.cell(from_first - corner), level.cell(from_first + corner));
            let across = 2.0 + corner.x / level.largest;
            let finished = if across * across > level.members.len() as f64 {
                level.members.iter().all(|&index| goes_on(index as usize, &mut steps))
            } else {
                (low.0..=high.0).flat_map(|column| (low.1..=high.1).map(move |row| (column, row))).all(|cell| {
                    steps += STEPS_PER_CELL;
                    let earlier = |&index: &u32| Some(self.earlier[index as usize]).filter(|&next| next != NONE);
                    std::iter::successors(level.heads.get(&cell).copied(), earlier)
                        .all(|index| goes_on(index as usize, &mut steps))
                })
            };
            if !finished {
                break;
            }
        }
        steps
    }

    /// Whether `disc` overlaps none by more than `slack`, and the work done.
    pub fn has_room_for(&self, disc: Disc, slack: f64) -> (bool, usize) {
        let mut is_free = true;
        let steps = self.visit_near(disc.centre, disc.radius - slack, |_, _| {
            is_free = false;
            false
        });
        (is_free, steps)
    }
}

impl FromIterator<Disc> for DiscSet {
    fn from_iter<I: IntoIterator<Item = Disc>>(discs: I) -> Self {
        let mut set = Self::default();
        discs.into_iter().for_each(|disc| set.add(disc));
        set
    }
}

impl Level {
    fn cell(&self, offset: Point) -> (i32, i32) {
        let scale = 0.5 / self.largest;
        ((offset.x * scale).floor() as i32, (offset.y * scale).floor() as i32)
    }
}
