//! Discs, and a growing set of them that finds those near a point, whatever the mix of sizes.

use rustc_hash::FxHashMap;

use crate::model::Point;

const NONE: u32 = u32::MAX;
const STEPS_PER_CELL: usize = 12;
const STEPS_PER_DISC: usize = 4;

/// A circle that no other may overlap: an item with half the gap around it. In a solid it is a ball.
#[derive(Clone, Copy, Debug)]
pub struct Disc {
    pub centre: Point,
    /// The z coordinate of a ball's centre, and 0 in the plane.
    pub z: f64,
    pub radius: f64,
}

impl Disc {
    pub fn flat(centre: Point, radius: f64) -> Self {
        Self { centre, z: 0.0, radius }
    }

    /// A disc centred at `place`, in two or three dimensions.
    #[inline]
    pub fn at<const D: usize>(place: [f64; D], radius: f64) -> Self {
        Self { centre: Point::new(place[0], place[1]), z: place.get(2).copied().unwrap_or(0.0), radius }
    }

    /// The first `D` coordinates of the centre.
    #[inline]
    pub fn place<const D: usize>(self) -> [f64; D] {
        std::array::from_fn(|axis| [self.centre.x, self.centre.y, self.z][axis])
    }

    #[inline]
    pub fn with_radius(self, radius: f64) -> Self {
        Self { radius, ..self }
    }

    /// The squared distance between the two centres, along the first `D` axes.
    #[inline]
    pub fn squared_distance<const D: usize>(self, other: Self) -> f64 {
        let offset = self.centre - other.centre;
        if D == 2 { offset.dot(offset) } else { offset.dot(offset) + (self.z - other.z).powi(2) }
    }

    /// The distance between the two centres.
    pub fn distance(self, other: Self) -> f64 {
        self.squared_distance::<3>(other).sqrt()
    }

    /// The distance in the plane from its rim to `point`, negative inside.
    pub fn clearance(self, point: Point) -> f64 {
        self.centre.distance(point) - self.radius
    }

    /// The distance from its rim to the centre of `other`, negative inside.
    pub fn clearance_of(self, other: Self) -> f64 {
        self.distance(other) - self.radius
    }
}

/// One level of the grid: the discs within a factor of two in size, in square cells as wide as the largest.
struct Level {
    largest: f64,
    /// For each cell, the disc added last.
    heads: FxHashMap<u64, u32>,
    members: Vec<u32>,
}

/// A hierarchical hash grid of discs, or of balls if `D` is 3. It can be queried between insertions.
#[derive(Default)]
pub struct DiscSet<const D: usize = 2> {
    pub discs: Vec<Disc>,
    levels: Vec<Level>,
    /// For each indexed disc, the disc that was added to its cell before it.
    earlier: Vec<u32>,
}

impl<const D: usize> DiscSet<D> {
    /// Up to this many discs, a scan is faster than cells.
    pub const SCAN_LIMIT: usize = 48;

    pub fn add(&mut self, disc: Disc) {
        self.discs.push(disc);
        while self.discs.len() > Self::SCAN_LIMIT && self.earlier.len() < self.discs.len() {
            let index = self.earlier.len() as u32;
            let disc @ Disc { radius, .. } = self.discs[self.earlier.len()];
            let found = self.levels.iter().position(|level| radius <= level.largest && 2.0 * radius > level.largest);
            let place = found.unwrap_or_else(|| {
                self.levels.push(Level { largest: radius, heads: FxHashMap::default(), members: Vec::new() });
                self.levels.len() - 1
            });
            let cell = self.cell(&self.levels[place], disc, 0.0);
            let level = &mut self.levels[place];
            self.earlier.push(level.heads.insert(Self::key(cell), index).unwrap_or(NONE));
            level.members.push(index);
        }
    }

    /// Calls `visit` for each disc that overlaps `probe`, until `visit` returns false. Returns the steps of work done.
    pub fn visit_near(&self, probe: Disc, mut visit: impl FnMut(usize, Disc) -> bool) -> usize {
        let overlaps = |disc: Disc| disc.squared_distance::<D>(probe) < (disc.radius + probe.radius).powi(2);
        if self.levels.is_empty() {
            for (index, &disc) in self.discs.iter().enumerate() {
                if overlaps(disc) && !visit(index, disc) {
                    return STEPS_PER_DISC * (index + 1) / 2;
                }
            }
            return STEPS_PER_DISC * self.discs.len() / 2;
        }
        let mut steps = 0;
        let mut goes_on = |index: usize, steps: &mut usize| {
            *steps += STEPS_PER_DISC;
            !overlaps(self.discs[index]) || visit(index, self.discs[index])
        };
        for level in &self.levels {
            let reach = probe.radius + level.largest;
            let (low, high) = (self.cell(level, probe, -reach), self.cell(level, probe, reach));
            let finished = if (2.0 + reach / level.largest).powi(D as i32) > level.members.len() as f64 {
                level.members.iter().all(|&index| goes_on(index as usize, &mut steps))
            } else {
                let mut in_cell = |cell: [i32; 3]| {
                    steps += STEPS_PER_CELL;
                    let earlier = |&index: &u32| Some(self.earlier[index as usize]).filter(|&next| next != NONE);
                    std::iter::successors(level.heads.get(&Self::key(cell)).copied(), earlier)
                        .all(|index| goes_on(index as usize, &mut steps))
                };
                let along = |axis: usize| low[axis]..=high[axis];
                along(2).all(|layer| along(0).all(|column| along(1).all(|row| in_cell([column, row, layer]))))
            };
            if !finished {
                break;
            }
        }
        steps
    }

    /// Whether `disc` overlaps no disc of the set by more than `slack`, and the steps of work done.
    pub fn has_room_for(&self, disc: Disc, slack: f64) -> (bool, usize) {
        let mut is_free = true;
        let steps = self.visit_near(disc.with_radius(disc.radius - slack), |_, _| {
            is_free = false;
            false
        });
        (is_free, steps)
    }

    /// The cell of `level` that lies `shift` along every axis from the centre of `disc`.
    #[inline]
    fn cell(&self, level: &Level, disc: Disc, shift: f64) -> [i32; 3] {
        let place = disc.place::<3>();
        let first = self.discs[0].place::<3>();
        let scale = 0.5 / level.largest;
        std::array::from_fn(
            |axis| if axis < D { ((place[axis] - first[axis] + shift) * scale).floor() as i32 } else { 0 },
        )
    }

    /// The hash key of a cell. Cells that share a key lie too far apart for one query to reach both.
    #[inline]
    fn key(cell: [i32; 3]) -> u64 {
        let bits = u64::BITS as usize / D;
        (0..D).fold(0, |key, axis| key << bits | cell[axis] as u64 & ((1 << bits) - 1))
    }
}

impl<const D: usize> FromIterator<Disc> for DiscSet<D> {
    fn from_iter<I: IntoIterator<Item = Disc>>(discs: I) -> Self {
        let mut set = Self::default();
        discs.into_iter().for_each(|disc| set.add(disc));
        set
    }
}
