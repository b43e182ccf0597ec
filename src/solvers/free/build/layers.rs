//! Lays stackings of balls into a solid.

use rand::{RngExt, seq::IndexedRandom};

use super::{
    loader::Loader,
    stacking::{ACROSS_THE_LENGTH, LayerPattern, ORIENTATIONS, STEPS_PER_STACKING, Stacking, fitting},
};
use crate::{
    engine::{Meter, Random},
    model::{Form, Shape},
    solvers::{
        free::{parameters::layering, piece::Piece},
        placing::{Disc, DiscSet, Space},
    },
};

const STEPS_PER_NODE: usize = 30;

/// A stacking at a position in a space, for balls of one size.
#[derive(Clone, Copy, Debug)]
pub struct Layers {
    stacking: Stacking,
    /// The centre of the first ball.
    corner: [f64; 3],
    diameter: f64,
}

/// The box in which the centres of balls of `radius` stay: its lowest corner, and its sides in units of `diameter`.
fn centre_box(space: &Space, radius: f64, diameter: f64) -> ([f64; 3], [f64; 3]) {
    let [low, high] = space.corners(radius);
    let sides = [0, 1, 2].map(|axis| high[axis] - low[axis]);
    (low, sides.map(|side| if side < -space.slack { side } else { side.max(0.0) } / diameter))
}

fn is_bare_box(space: &Space) -> bool {
    matches!(space.shape.section(), Shape::Rectangle { .. }) && space.keep_outs.is_none() && space.pinned.is_empty()
}

/// The stackings with most balls, best first.
fn best_stackings(sides: [f64; 3], orientations: &[[usize; 3]], meter: &mut Meter) -> Vec<Stacking> {
    let mut all: Vec<Stacking> = Stacking::choices(sides, orientations).collect();
    meter.spend(STEPS_PER_STACKING * all.len());
    all.sort_by(|first, second| second.count.total_cmp(&first.count));
    all.dedup_by_key(|stacking| (stacking.count, stacking.axes[2]));
    all.truncate(layering::MIXED_STACKINGS);
    all
}

impl Layers {
    /// One stacking, or two on each other, with most balls of `radius` in the box around `space`.
    pub fn best(space: &Space, radius: f64, meter: &mut Meter) -> Vec<Self> {
        let diameter = 2.0 * radius;
        let (corner, sides) = centre_box(space, radius, diameter);
        // Only layers across the length fit a cylinder or a prism equally well all along it.
        let orientations = if is_bare_box(space) { &ORIENTATIONS } else { ACROSS_THE_LENGTH };
        let mut best = (0.0, Vec::new());
        for whole in best_stackings(sides, orientations, meter) {
            let up = whole.axes[2];
            let kept = (0..=layering::MOST_REPLACED_LAYERS).map(|replaced| whole.layers - f64::from(replaced));
            for lower in kept.filter(|&layers| layers >= 1.0).map(|layers| whole.cut_to(layers)) {
                let height = lower.layer(lower.layers - 1.0).0 + 1.0;
                let mut left = sides;
                let mut above = corner;
                left[up] = sides[up] - height;
                above[up] = corner[up] + height * diameter;
                let same_way: Vec<[usize; 3]> =
                    ORIENTATIONS.into_iter().filter(|axes| axes[2] == up && left[up] >= 0.0).collect();
                let upper = best_stackings(left, &same_way, meter).first().copied();
                let count = lower.count + upper.map_or(0.0, |upper| upper.count);
                if count > best.0 {
                    let upper = upper.map(|stacking| Self { stacking, corner: above, diameter });
                    best = (
                        count,
                        [Some(Self { stacking: lower, corner, diameter }), upper].into_iter().flatten().collect(),
                    );
                }
            }
        }
        best.1
    }

    /// Close packing in any orientation, shifted at random along each axis that has no flat wall to lie on.
    pub fn random(space: &Space, radius: f64, diameter: f64, random: &mut Random) -> Self {
        let (mut corner, mut sides) = centre_box(space, radius, diameter);
        let has_floor = matches!(space.shape.form(), Some(Form::Prism { .. }));
        for axis in 0..if has_floor { 2 } else { 3 } {
            let shift = if is_bare_box(space) { 0.0 } else { 2.0 * random.random::<f64>() };
            corner[axis] -= shift * diameter;
            sides[axis] += shift;
        }
        let rows = if random.random_bool(0.5) { LayerPattern::HEXAGONAL } else { LayerPattern::SQUARE };
        let choices = if random.random_bool(0.5) { ACROSS_THE_LENGTH } else { &ORIENTATIONS };
        let axes = choices[random.random_range(0..choices.len())];
        Self { stacking: Stacking::new(rows, axes, sides), corner, diameter }
    }

    /// Calls `take` with each ball of `radius` that is clear of the walls and of `present`, layer by layer, until
    /// `take` returns false.
    fn for_each_free(
        &self,
        radius: f64,
        space: &Space,
        present: &DiscSet<3>,
        meter: &mut Meter,
        mut take: impl FnMut(Disc, &mut Meter) -> bool,
    ) {
        let Stacking { axes, sides, rows, .. } = self.stacking;
        let numbers = |count: f64| (0..count as u64).map(|number| number as f64);
        for (height, shift) in numbers(self.stacking.layers).map(|layer| self.stacking.layer(layer)) {
            for row in numbers(fitting(sides[1] - shift[1], rows.spacing)) {
                let start = rows.start(row, shift[0]);
                let mut number = 0.0;
                while number < fitting(sides[0] - start, rows.pitch) {
                    let mut place = self.corner;
                    let offsets = [start + number * rows.pitch, shift[1] + row * rows.spacing, height];
                    axes.into_iter().zip(offsets).for_each(|(axis, offset)| place[axis] += offset * self.diameter);
                    let ball = Disc::at(place, radius);
                    let (lack, steps) = lack_of_room(ball, space, present);
                    let goes_on = meter.spend(STEPS_PER_NODE + steps) && (lack > 0.0 || take(ball, meter));
                    if !goes_on {
                        return;
                    }
                    // No node closer than `lack` can have room, so those nodes are skipped.
                    number += (lack / (rows.pitch * self.diameter)).floor().max(1.0);
                }
            }
        }
    }

    /// The free places for balls of `radius` in `space`, up to `most` of them.
    pub fn places(&self, radius: f64, space: &Space, most: usize, meter: &mut Meter) -> Vec<Disc> {
        let mut places = Vec::new();
        self.for_each_free(radius, space, &space.pinned.iter().copied().collect(), meter, |ball, _| {
            places.push(ball);
            places.len() < most
        });
        places
    }

    /// Places `items` in order wherever `present` leaves room, as long as `loader` wants them. No item may be larger
    /// than the balls that the layers are made for.
    pub fn lay(
        &self,
        items: &[usize],
        loader: &mut Loader,
        space: &Space,
        present: &DiscSet<3>,
        pieces: &mut Vec<Piece>,
        meter: &mut Meter,
    ) {
        let mut items = items.iter().copied().peekable();
        let mut next = |loader: &Loader| {
            while items.next_if(|&item| !loader.wants(item)).is_some() {}
            items.peek().copied()
        };
        self.for_each_free(self.diameter / 2.0, space, present, meter, |ball, meter| {
            let item = next(loader);
            pieces.extend(item.map(|item| loader.piece(item, ball.centre, space, meter).placed_at(ball)));
            next(loader).is_some()
        });
    }
}

/// A lower bound on how far `ball` must move to have room, and the steps of work that finding it took.
fn lack_of_room(ball: Disc, space: &Space, present: &DiscSet<3>) -> (f64, usize) {
    if !space.admits(ball) {
        return (
            (ball.radius - space.clearance(ball.with_radius(layering::WALL_HORIZON * ball.radius))).max(space.slack),
            STEPS_PER_NODE,
        );
    }
    let mut lack = 0.0;
    let steps = present.visit_near(ball.with_radius(ball.radius - space.slack), |_, other| {
        lack = (ball.radius - other.clearance_of(ball)).max(space.slack);
        false
    });
    (lack, steps)
}

/// Stacks all that `loader` hands out from the floor up, size after size, in time linear in their number.
pub fn stack_by_size(loader: &mut Loader, space: &Space, pieces: &mut Vec<Piece>, meter: &mut Meter) {
    let problem = loader.inventory.problem;
    // The balls that reach into the last layer.
    let mut top: Vec<Disc> = pieces.iter().map(|piece| piece.disc).collect();
    let mut left: Vec<usize> =
        loader.order.iter().copied().filter(|&item| loader.wants(item) && space.accepts(problem, item)).collect();
    let is_planned = left.len() <= layering::MOST_PLANNED_SIZES;
    while let Some(&first) = left.first().filter(|_| meter.spend(STEPS_PER_NODE * (top.len() + space.pinned.len()))) {
        let radius = problem.reach(first);
        let floor = top.last().map_or(f64::NEG_INFINITY, |last| last.z - last.radius);
        let alike = left
            .iter()
            .take_while(|&&item| (layering::SIMILAR_SIZE * radius..=radius).contains(&problem.reach(item)))
            .count();
        let items: Vec<usize> = left.drain(..alike).collect();
        top.retain(|ball| ball.z + ball.radius > floor);
        let (mut corner, mut sides) = centre_box(space, radius, 2.0 * radius);
        let raised = (floor + radius - corner[2]).max(0.0);
        corner[2] += raised;
        sides[2] -= raised / (2.0 * radius);
        let planned = is_planned.then(|| best_stackings(sides, ACROSS_THE_LENGTH, meter).first().copied()).flatten();
        let mut layers = Layers {
            stacking: planned.unwrap_or_else(|| Stacking::new(LayerPattern::HEXAGONAL, ORIENTATIONS[0], sides)),
            corner,
            diameter: 2.0 * radius,
        };
        let present: DiscSet<3> = space.pinned.iter().chain(&top).copied().collect();
        let before = pieces.len();
        layers.lay(&items, loader, space, &present, pieces, meter);
        if pieces.len() == before {
            // A narrow round container may have room on its axis alone.
            layers.corner[..2].copy_from_slice(&space.whole().place::<2>());
            layers.stacking = Stacking::new(LayerPattern::SQUARE, ORIENTATIONS[0], [0.0, 0.0, sides[2]]);
            layers.lay(&items, loader, space, &present, pieces, meter);
        }
        top.extend(pieces[before..].iter().map(|piece| piece.disc));
    }
}

/// At least `count` places for balls of `radius`, on a random stacking that is squeezed into `space`. Empty if none is
/// found.
pub fn squeezed_layers(space: &Space, radius: f64, count: usize, random: &mut Random, meter: &mut Meter) -> Vec<Disc> {
    let mut diameter = 2.0 * radius * (1.0 - layering::FIRST_SQUEEZE * random.random::<f64>());
    while diameter > radius && meter.is_running() {
        let layers = if is_bare_box(space) {
            let (corner, sides) = centre_box(space, radius, diameter);
            let suits = |stacking: &Stacking| {
                (count as f64..=layering::MOST_NODES_PER_BALL * count as f64 + layering::SPARE_NODES)
                    .contains(&stacking.count)
            };
            let choices = Stacking::choices(sides, &ORIENTATIONS).inspect(|_| _ = meter.spend(STEPS_PER_STACKING));
            choices.filter(suits).collect::<Vec<_>>().choose(random).map(|&stacking| Layers {
                stacking,
                corner,
                diameter,
            })
        } else {
            Some(Layers::random(space, radius, diameter, random))
        };
        let places = layers.map(|layers| layers.places(radius, space, 2 * count, meter)).unwrap_or_default();
        if places.len() >= count {
            return places;
        }
        diameter *= layering::SQUEEZE_FACTOR;
    }
    Vec::new()
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::{
        engine::with_meter,
        model::{Point, Problem},
    };

    #[test]
    fn every_stacking_has_the_balls_that_it_counts_and_none_overlap() {
        let mut random = Random::seed_from_u64(1);
        let problem = Problem::of_discs(1.0, 1.0, 0.5);
        for _ in 0..12 {
            let sides = [(); 3].map(|()| random.random_range(0.0..3.5));
            let section = Shape::Rectangle { corner: Point::default(), width: sides[0] + 1.0, height: sides[1] + 1.0 };
            let space = Space::container(&problem, Shape::prism(section, sides[2] + 1.0));
            for stacking in Stacking::choices(sides, &ORIENTATIONS) {
                let layers = Layers { stacking, corner: [0.5; 3], diameter: 1.0 };
                let balls = with_meter(|meter| layers.places(0.5, &space, usize::MAX, meter));
                assert_eq!(balls.len() as f64, stacking.count, "{stacking:?}");
                let is_clear =
                    |place: usize| balls[..place].iter().all(|other| other.distance(balls[place]) > 1.0 - 1e-12);
                assert!((0..balls.len()).all(is_clear), "{stacking:?}");
            }
        }
    }
}
