//! The pipes that lie in a container or a bore so far, and the places where another would rest on them.

use super::pipe::Slot;
use crate::{
    engine::Meter,
    model::{
        Bounds, Interval, Point, Problem,
        precision::{LEAST_BORNE, LEAST_LEAN, SEARCH_SHARE, TOLERANCE},
        rules::support::lifts,
    },
    solvers::placing::{Disc, DiscSet, Locus, Space, Wall, Walls},
};

/// A place must meet the support rule with a margin, so that rounding cannot decide: contacts must lean twice as far as
/// the rule asks, and a floor may slope only half as much.
const LEAN: f64 = 2.0 * LEAST_LEAN;
const MOST_SLOPE: f64 = LEAST_LEAN / 2.0;
const STEPS_PER_CROSSING: usize = 22;
const STEPS_PER_QUERY: usize = 60;

/// A container or a bore.
pub struct Hold {
    pub space: Space,
    walls: Walls,
    /// The stretch along z in which the walls bear a pipe.
    pub bed: Interval,
    /// The z up to which a pipe may stick out past the bed.
    pub end: f64,
    /// The centre and slot of each fixed pipe.
    pinned: Vec<(Point, Slot)>,
    /// The work of testing one disc against the walls.
    test_steps: usize,
}

impl Hold {
    /// The body of `slot` is the hold's bed, and its extent is the length that pipes may take.
    pub fn new(problem: &Problem, space: Space, slot: Slot, pinned: Vec<(Point, Slot)>) -> Self {
        let walls = Walls::of(&space);
        let test_steps = space.test_steps(problem);
        Self { space, walls, bed: slot.body(), end: slot.extent().end, pinned, test_steps }
    }

    /// Lengths that differ by no more than this count as equal.
    pub fn length_slack(&self) -> f64 {
        SEARCH_SHARE * TOLERANCE * self.bed.length() / 2.0
    }
}

/// A laid pipe that a new pipe could meet.
#[derive(Clone, Copy)]
struct NearPipe {
    disc: Disc,
    /// Whether this pipe reaches far enough under the new one to bear it.
    bears: bool,
}

/// A pipe or a wall that a new pipe could touch.
#[derive(Clone, Copy)]
struct Neighbour {
    /// The centres at which the new pipe touches this neighbour.
    locus: Locus,
    wall: Option<Wall>,
    bears: bool,
}

/// The pipes in one hold, indexed for finding resting places.
pub struct Pile<'a> {
    pub hold: &'a Hold,
    discs: DiscSet,
    slots: Vec<Slot>,
    /// The pipes and the walls that [`Self::gather`] last found.
    near: Vec<NearPipe>,
    walls: Vec<Neighbour>,
    /// Work not yet charged to a meter.
    pub steps: usize,
}

impl Neighbour {
    fn of_pipe(pipe: NearPipe, radius: f64) -> Self {
        Self { locus: Locus::around(pipe.disc, radius), wall: None, bears: pipe.bears }
    }

    fn of_wall(wall: Wall, distance: f64) -> Self {
        Self { locus: wall.locus(distance), wall: Some(wall), bears: true }
    }

    /// The unit vector along which this neighbour pushes a pipe at `centre`, a point of its locus. None past the end of
    /// an edge.
    fn push(&self, centre: Point) -> Option<Point> {
        match (self.locus, self.wall) {
            (Locus::Line { normal, .. }, Some(Wall::Edge(edge))) => {
                let along = (centre - edge.start).dot(edge.end - edge.start);
                let length = edge.start.distance(edge.end);
                (-TOLERANCE..=1.0 + TOLERANCE).contains(&(along / (length * length))).then_some(normal)
            }
            (Locus::Circle(circle), Some(Wall::Rim(_))) => Some((circle.centre - centre) * circle.radius.recip()),
            (Locus::Circle(circle), _) => Some((centre - circle.centre) * circle.radius.recip()),
            (Locus::Line { .. }, _) => None,
        }
    }

    fn is_floor(&self) -> bool {
        matches!(self.locus, Locus::Line { normal, .. } if normal.y > 0.0 && normal.x.abs() < MOST_SLOPE)
    }

    /// The place nearest to `point` at which a pipe rests on this neighbour alone: on a level floor, or at the bottom
    /// of a round wall.
    fn cradle(&self, point: Point) -> Option<Point> {
        match (self.locus, self.wall) {
            (Locus::Circle(circle), Some(Wall::Rim(_))) => Some(circle.centre - Point::new(0.0, circle.radius)),
            (Locus::Line { normal, offset }, Some(Wall::Edge(edge))) if self.is_floor() => {
                let foot = edge.nearest(point);
                Some(foot + normal * (offset - normal.dot(foot)))
            }
            _ => None,
        }
    }

    /// The places at which a pipe touches this neighbour and `other`, and rests.
    fn places_with(self, other: Self) -> impl Iterator<Item = Point> {
        let is_on_floor = self.is_floor() || other.is_floor();
        let crossings = (is_on_floor || (self.bears && other.bears)).then(|| self.locus.crossings(other.locus));
        crossings.flatten().into_iter().flatten().filter(move |&centre| {
            let pushes = self.push(centre).zip(other.push(centre));
            pushes.is_some_and(|(one, two)| is_on_floor || lifts(one, two, LEAN) || lifts(two, one, LEAN))
        })
    }
}

/// The centre at which a pipe of `radius` rests on two others. This is the commonest case, so it has a fast path
/// without [`Neighbour`].
#[inline]
fn groove(one: Disc, other: Disc, radius: f64) -> Option<Point> {
    let (left, right) = if one.centre.x < other.centre.x { (one, other) } else { (other, one) };
    let across = right.centre - left.centre;
    let from_left = left.radius + radius;
    let from_right = right.radius + radius;
    let inverse = across.dot(across).recip();
    let along = (1.0 + (from_left - from_right) * (from_left + from_right) * inverse) / 2.0;
    let offset = across * along + across.perpendicular() * (from_left * from_left * inverse - along * along).sqrt();
    lifts(offset * from_left.recip(), (offset - across) * from_right.recip(), LEAN).then_some(left.centre + offset)
}

impl<'a> Pile<'a> {
    pub fn new(hold: &'a Hold) -> Self {
        let mut pile =
            Self { hold, discs: DiscSet::default(), slots: Vec::new(), near: Vec::new(), walls: Vec::new(), steps: 0 };
        hold.pinned.iter().for_each(|&(centre, slot)| pile.add(centre, slot));
        pile
    }

    pub fn add(&mut self, centre: Point, slot: Slot) {
        self.discs.add(Disc::flat(centre, slot.radius));
        self.slots.push(slot);
        self.steps += if self.slots.len() > <DiscSet>::SCAN_LIMIT { STEPS_PER_QUERY } else { STEPS_PER_CROSSING / 2 };
    }

    /// The disc of each pipe, the fixed pipes first.
    pub fn discs(&self) -> &[Disc] {
        &self.discs.discs
    }

    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    /// Whether no pipe is in the way at `centre`.
    pub fn has_room(&mut self, centre: Point, slot: Slot) -> bool {
        let mut is_free = true;
        let length_slack = self.hold.length_slack();
        self.steps += self.discs.visit_near(Disc::flat(centre, slot.radius - self.hold.space.slack), |index, _| {
            is_free = self.slots[index].extent().shared(slot.extent()) <= length_slack;
            is_free
        });
        is_free
    }

    /// Appends the free places at which a pipe rests on the walls alone.
    pub fn places_on_walls(&mut self, slot: Slot, found: &mut Vec<Point>, meter: &mut Meter) {
        let hold = self.hold;
        let distance = slot.radius + self.hold.space.inset;
        let neighbour = |wall: Wall| Neighbour::of_wall(wall, distance);
        let mut places = Vec::new();
        for (place, &wall) in hold.walls.walls.iter().enumerate() {
            places.extend(
                [wall.bounds().low, wall.bounds().high].into_iter().filter_map(|end| neighbour(wall).cradle(end)),
            );
            hold.walls.index.for_each(wall.bounds().grown(2.0 * distance + hold.space.slack), |other| {
                if other > place {
                    self.steps += STEPS_PER_CROSSING;
                    places.extend(neighbour(wall).places_with(neighbour(hold.walls.walls[other])));
                }
            });
            places.dedup();
            for centre in places.drain(..) {
                if !meter.spend(hold.test_steps) {
                    return;
                }
                let is_free = hold.space.admits(Disc::flat(centre, slot.radius)) && self.has_room(centre, slot);
                found.extend((is_free && found.last() != Some(&centre)).then_some(centre));
            }
            if !meter.spend(std::mem::take(&mut self.steps)) {
                return;
            }
        }
        self.steps += STEPS_PER_QUERY;
    }

    /// Appends the free places at which a new pipe rests and touches the pipe at `index`.
    pub fn places_beside(&mut self, index: usize, slot: Slot, found: &mut Vec<Point>) {
        let own = NearPipe { disc: self.discs()[index], bears: self.bears(index, slot) };
        self.gather(own.disc.centre, own.disc.radius + slot.radius, slot, Some(index));
        self.steps += STEPS_PER_CROSSING * (self.near.len() + 2 * self.walls.len());
        for other in self.near.iter().filter(|other| other.bears && own.bears) {
            found.extend(groove(own.disc, other.disc, slot.radius).filter(|&centre| self.is_clear(centre, slot)));
        }
        for &wall in &self.walls {
            found.extend(
                Neighbour::of_pipe(own, slot.radius).places_with(wall).filter(|&centre| self.is_clear(centre, slot)),
            );
        }
    }

    /// The free place nearest to `target`, and within `reach` of it, at which a pipe rests.
    pub fn nearest_place(&mut self, target: Point, reach: f64, slot: Slot) -> Option<Point> {
        self.gather(target, reach, slot, None);
        // Neighbours are tried nearest first. One whose locus is farther than the best place so far cannot give a
        // better place.
        let neighbour = |place: usize| match self.near.get(place) {
            Some(&pipe) => Neighbour::of_pipe(pipe, slot.radius),
            None => self.walls[place - self.near.len()],
        };
        let mut ranked: Vec<(f64, usize)> = (0..self.near.len() + self.walls.len())
            .map(|place| (neighbour(place).locus.distance(target), place))
            .collect();
        ranked.sort_unstable_by(|first, second| first.0.total_cmp(&second.0));
        let mut best = None;
        let mut reach = reach;
        let mut steps = 2 * STEPS_PER_CROSSING * ranked.len();
        for (rank, &(distance, place)) in ranked.iter().enumerate() {
            if distance > reach {
                break;
            }
            steps += STEPS_PER_CROSSING * (2 * rank + 2);
            let crossings =
                ranked[..rank].iter().flat_map(|&(_, other)| neighbour(place).places_with(neighbour(other)));
            for centre in neighbour(place).cradle(target).into_iter().chain(crossings) {
                if centre.distance(target) < reach && self.is_clear(centre, slot) {
                    best = Some(centre);
                    reach = centre.distance(target);
                }
            }
        }
        self.steps += steps;
        best
    }

    /// Whether the pipe at `index` reaches far enough under a pipe in `slot` to bear it.
    fn bears(&self, index: usize, slot: Slot) -> bool {
        self.slots[index].body().shared(slot.body()) >= LEAST_BORNE * slot.length - self.hold.length_slack()
    }

    /// Lists the pipes and walls that a pipe centred within `reach` of `point` could meet. Leaves out the pipe at index
    /// `own`.
    fn gather(&mut self, point: Point, reach: f64, slot: Slot, own: Option<usize>) {
        let hold = self.hold;
        let mut near = std::mem::take(&mut self.near);
        near.clear();
        let steps = self.discs.visit_near(Disc::flat(point, reach + slot.radius + hold.space.slack), |index, disc| {
            if Some(index) != own && self.slots[index].extent().shared(slot.extent()) > hold.length_slack() {
                near.push(NearPipe { disc, bears: self.bears(index, slot) });
            }
            true
        });
        let distance = slot.radius + hold.space.inset;
        self.walls.clear();
        hold.walls.index.for_each(Bounds::around(point, reach + distance + hold.space.slack), |wall| {
            self.walls.push(Neighbour::of_wall(hold.walls.walls[wall], distance));
        });
        self.steps += STEPS_PER_QUERY + steps + 2 * hold.test_steps;
        self.near = near;
    }

    /// Whether a pipe at `centre` is clear of the walls and of what was last gathered.
    fn is_clear(&self, centre: Point, slot: Slot) -> bool {
        let space = &self.hold.space;
        let radius = slot.radius;
        let clears = |NearPipe { disc: other, .. }: &NearPipe| {
            (other.centre - centre).dot(other.centre - centre) >= (other.radius + radius - space.slack).powi(2)
        };
        self.near.iter().all(clears) && space.admits(Disc::flat(centre, radius))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const WHOLE: Slot = Slot { radius: 1.0, start: 0.0, length: 10.0, reserved: 10.0 };

    /// Where a pipe as long as the container comes to rest near `target`, after two on the floor of this `length`.
    fn place_near(target: Point, length: f64) -> Option<Point> {
        let problem = Problem::of_discs(9.0, 9.0, 1.0);
        let short = Slot { length, reserved: length, ..WHOLE };
        let pinned = vec![(Point::new(1.0, 1.0), short), (Point::new(3.0, 1.0), short)];
        let hold = Hold::new(&problem, Space::container(&problem, problem.containers[0].shape.clone()), WHOLE, pinned);
        Pile::new(&hold).nearest_place(target, 1.0, WHOLE)
    }

    #[test]
    fn a_pipe_drops_to_the_floor_or_into_a_groove() {
        assert_eq!(place_near(Point::new(6.5, 1.5), 10.0), Some(Point::new(6.5, 1.0)));
        assert!(place_near(Point::new(2.3, 3.0), 10.0).unwrap().distance(Point::new(2.0, 1.0 + 3_f64.sqrt())) < 1e-12);
        assert_eq!(place_near(Point::new(3.1, 3.0), 10.0), None);
    }

    #[test]
    fn short_pipes_are_in_the_way_but_bear_no_long_one() {
        assert!(place_near(Point::new(2.0, 2.8), 7.5).is_some());
        assert_eq!(place_near(Point::new(2.0, 2.8), 7.4), None);
        assert_eq!(place_near(Point::new(4.5, 1.0), 5.0), Some(Point::new(5.0, 1.0)));
    }
}
