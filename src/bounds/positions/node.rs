//! One node of the branch and bound: how many discs of each size lie in which regions.

use super::region::Region;
use crate::{
    bounds::{
        capacity::oler,
        convex::{HalfPlane, area, perimeter},
        parameters::MOST_PASSES,
        room::Room,
    },
    engine::Meter,
    model::{Point, precision::raised},
};

/// A disc that crosses a wall by at most this share of its radius counts as touching it.
const TOUCHING: f64 = 1e-12;
const STEPS_PER_PAIR: usize = 35;
const STEPS_PER_CUT: usize = 150;

/// Equal discs whose centres share one region. They are never told apart, so their permutations are not searched.
#[derive(Clone, Copy, Debug)]
pub struct Group {
    pub radius: f64,
    pub count: usize,
    pub region: Region,
}

/// A region for every disc.
#[derive(Clone, Debug)]
pub struct Node {
    pub groups: Vec<Group>,
    /// A bit for each group whose region has shrunk since it was last used to cut the other regions.
    pub changed: u32,
}

impl Node {
    /// Propagates the constraints: cuts each region by the others until little changes. If a group is left without
    /// room, the error has the index of that group and of the group that cut it last.
    pub fn narrow(&mut self, room: &Room, meter: &mut Meter) -> Result<(), [usize; 2]> {
        let size = self.groups.len();
        let obstacle_steps = room.obstacles.as_ref().map_or(0, |obstacles| obstacles.steps_per_cut());
        let mut next = 0;
        for _ in 0..MOST_PASSES * size {
            let Some(index) = (next..size).chain(0..next).find(|index| self.changed >> index & 1 == 1) else { break };
            self.changed &= !(1 << index);
            next = index + 1;
            if !meter.spend(STEPS_PER_PAIR * size + STEPS_PER_CUT + obstacle_steps) {
                break;
            }
            if !self.groups[index].fit_into(room) {
                return Err([index, index]);
            }
            let Group { radius, count, region } = self.groups[index];
            for (other, group) in self.groups.iter_mut().enumerate().filter(|&(other, _)| other != index || count > 1) {
                if group.region.keep_away(region.corners(), radius + group.radius) {
                    meter.spend(STEPS_PER_CUT);
                    self.changed |= 1 << other;
                    if group.region.is_empty() {
                        return Err([other, index]);
                    }
                }
            }
        }
        Ok(())
    }

    /// Whether the middles of the regions are a packing.
    pub fn is_packing(&self, room: &Room) -> bool {
        let discs: Vec<(Point, f64)> = self.groups.iter().map(|group| (group.region.middle(), group.radius)).collect();
        let is_placed = |index: usize| {
            let (centre, radius) = discs[index];
            discs[..index].iter().all(|&(other, its_radius)| centre.distance(other) >= radius + its_radius)
                && room.nearest_wall(centre).excess(centre) <= -radius * (1.0 - TOUCHING)
                && room.obstacles.as_ref().is_none_or(|obstacles| obstacles.admit(centre, radius))
        };
        self.groups.iter().all(|group| group.count == 1) && (0..discs.len()).all(is_placed)
    }

    /// Branches on the group at `index`: one child for each number of its discs in `half`, from `least_within` up, with
    /// the most even split last. In a child, `index` is the group of the discs in `half`, if there are any.
    pub fn split(&self, index: usize, half: HalfPlane, least_within: usize) -> Vec<Self> {
        let group = self.groups[index];
        let regions = [half, half.opposite()].map(|half| group.region.clipped(half));
        let mut counts: Vec<usize> = (least_within..=group.count).collect();
        counts.sort_by_key(|&within| std::cmp::Reverse((2 * within).abs_diff(group.count)));
        let case = |within: usize| {
            let parts = [within, group.count - within].into_iter().zip(regions).filter(|&(count, _)| count > 0);
            let mut parts = parts.map(|(count, region)| Group { count, region, ..group });
            let mut groups = self.groups.clone();
            groups[index] = parts.next()?;
            groups.extend(parts);
            let changed = self.changed | 1 << index | u32::from(groups.len() > self.groups.len()) << self.groups.len();
            groups.iter().all(|group| !group.region.is_empty()).then_some(Self { groups, changed })
        };
        counts.into_iter().filter_map(case).collect()
    }
}

impl Group {
    /// Cuts the region by the outline and the obstacles. Returns false if the region cannot hold the group's discs.
    fn fit_into(&mut self, room: &Room) -> bool {
        let Self { radius, count, region } = self;
        for &corner in region.clone().corners() {
            let wall = room.nearest_wall(corner).moved_in(*radius);
            if wall.excess(corner) > 0.0 {
                region.keep_within(wall);
            }
        }
        if let Some(obstacles) = room.obstacles.as_ref().filter(|_| !region.is_empty()) {
            let middle = region.middle();
            if !obstacles.admit(middle, *radius - region.reach_from(middle)) {
                return false;
            }
            obstacles.for_nearest_points(middle, *radius, |point, distance| {
                region.keep_away(&[point], distance);
            });
        }
        let corners = region.corners();
        let pitch = 2.0 * *radius;
        let most = || raised(oler(area(corners) / (pitch * pitch), perimeter(corners) / pitch));
        !region.is_empty() && (*count == 1 || *count as f64 <= most())
    }
}
