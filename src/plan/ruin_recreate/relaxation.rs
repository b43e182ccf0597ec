//! Relaxes all items of one layout together: guests as well as hosts, and with the balance as one more spring.

use super::places::Band;
use crate::{
    engine::Meter,
    model::{
        Container, Gravity, Layout, Point, Problem, Shape,
        precision::{SEARCH_SHARE, TOLERANCE},
    },
    solvers::{
        free::energy::{Boundary, Descent, Function, StopRule, kernels::LANES, round_energy, wall_energy},
        placing::Disc,
    },
};

const STEPS_PER_PAIR: usize = 6;
const STEPS_PER_WALL_TEST: usize = 25;

/// One placement, as a part of a body that moves as one: an item, a column of standing items, or a whole lattice.
struct Part {
    body: usize,
    /// From the body's place to its own centre.
    offset: Point,
    /// The least distance from its centre to a wall.
    reach: f64,
    weight: f64,
}

/// The sum of the squared distances by which a layout misses its rules, as a function of the bodies' x, y and z.
struct Strain<'a> {
    container: &'a Container,
    shape: &'a Shape,
    parts: Vec<Part>,
    /// The number of bodies that hold fixed items. They come first.
    fixed_bodies: usize,
    /// Two bodies, and a band that the distance between their places must stay out of.
    pairs: Vec<(usize, usize, Band)>,
    keeps_balance: bool,
}

/// How the items of a layout may move.
pub struct Mobility {
    /// For each placement, the earlier one that it moves with, if any.
    pub leaders: Vec<Option<usize>>,
    pub moves_along_z: bool,
}

/// What a relaxation must reach.
#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    NoOverlap,
    /// No overlap, and the layout in balance.
    Balanced,
}

/// Moves the loose items of `layout` until it meets the `goal`, and says whether it does. If not, `layout` is unchanged.
/// Its fixed items come first. Nothing here keeps a lying pipe at rest.
pub fn relax(problem: &Problem, layout: &mut Layout, mobility: &Mobility, goal: Goal, meter: &mut Meter) -> bool {
    let container = &problem.containers[layout.container];
    let keeps_balance = goal == Goal::Balanced;
    let (mut parts, mut pairs, mut point) = (Vec::<Part>::new(), Vec::new(), Vec::new());
    let mut fixed_bodies = 0;
    for (index, placement) in layout.placements.iter().enumerate() {
        let leader = mobility.leaders[index];
        let body = leader.map_or(point.len() / 3, |leader| parts[leader].body);
        if leader.is_none() {
            point.extend([
                placement.centre.x,
                placement.centre.y,
                if mobility.moves_along_z { placement.z } else { 0.0 },
            ]);
            fixed_bodies += usize::from(index < container.fixed.len());
        }
        for (other, part) in layout.placements.iter().zip(&parts) {
            if part.body != body && part.body.max(body) >= fixed_bodies {
                pairs.extend(Band::between(problem, layout, placement, other).map(|band| (body, part.body, band)));
            }
        }
        let item = &problem.items[placement.item];
        let offset = placement.centre - Point::new(point[3 * body], point[3 * body + 1]);
        parts.push(Part { body, offset, reach: item.radius + container.margin, weight: item.weight });
    }

    let mut strain = Strain { container, shape: &layout.shape, parts, fixed_bodies, pairs, keeps_balance };
    let widest = problem.circles(&layout.placements).map(|(_, radius)| radius).fold(0.0, f64::max);
    // An open container may yet shrink, and its tolerance with it, but never below an item's width.
    let stop = StopRule::until_free(SEARCH_SHARE * TOLERANCE * 2.0 * widest);
    // The descent's kernels work on whole vectors.
    point.resize(point.len().next_multiple_of(LANES), 0.0);
    if Descent::default().run(&mut strain, &mut point, widest, stop, meter) > stop.good_enough {
        return false;
    }
    for (placement, part) in layout.placements.iter_mut().zip(strain.parts).skip(container.fixed.len()) {
        let disc = part.disc(point.as_chunks().0);
        placement.centre = disc.centre;
        placement.z = if mobility.moves_along_z { disc.z } else { placement.z };
    }
    true
}

impl Part {
    /// Where it lies when the bodies are at `places`, with its reach for a radius.
    fn disc(&self, places: &[[f64; 3]]) -> Disc {
        let disc = Disc::at(places[self.body], self.reach);
        Disc { centre: disc.centre + self.offset, ..disc }
    }
}

impl Strain<'_> {
    /// The energy of a `disc`, whose radius is its reach, against the outline and the keep-outs. Adds to its `slope`.
    fn against_walls(&self, disc: Disc, slope: &mut [f64; 3]) -> f64 {
        let press = |shape: &Shape, boundary: Boundary, slope: &mut [f64; 3]| {
            let (energy, gradient) = wall_energy(shape, boundary, disc.centre, disc.radius);
            slope[0] += gradient.x;
            slope[1] += gradient.y;
            energy
        };
        let mut energy = match (self.shape.as_sphere(), self.shape.section()) {
            (Some((centre, z, radius)), _) => round_energy::<3>(Disc { centre, z, radius }, disc, slope).0,
            (None, &Shape::Circle { centre, radius }) => round_energy::<2>(Disc::flat(centre, radius), disc, slope).0,
            (None, section) => press(section, Boundary::Outline, slope),
        };
        if let Some(length) = self.shape.length() {
            let [below, above] = [-disc.z, disc.z - length].map(|beyond| (beyond + disc.radius).max(0.0));
            energy += below * below + above * above;
            slope[2] += 2.0 * (above - below);
        }
        self.container
            .keep_outs
            .for_each_near(disc.centre, disc.radius, |_, shape| energy += press(shape, Boundary::KeepOut, slope));
        energy
    }

    /// The energy of the centre of gravity outside the balance shape. Adds to `slopes`.
    fn out_of_balance(&self, places: &[[f64; 3]], slopes: &mut [[f64; 3]]) -> f64 {
        let gravity =
            self.parts.iter().fold(Gravity::default(), |sum, part| sum.with(part.weight, part.disc(places).centre));
        let Some(way) = self.container.imbalance(gravity, 0.0) else { return 0.0 };
        let stiffness = self.parts.len() as f64;
        for part in &self.parts {
            let pull = way * (2.0 * stiffness * part.weight / gravity.weight);
            slopes[part.body][0] -= pull.x;
            slopes[part.body][1] -= pull.y;
        }
        stiffness * way.dot(way)
    }
}

impl Function for Strain<'_> {
    fn energy(&mut self, point: &[f64], gradient: &mut [f64]) -> (f64, usize) {
        gradient.fill(0.0);
        let (places, slopes) = (point.as_chunks::<3>().0, gradient.as_chunks_mut::<3>().0);
        let mut energy = if self.keeps_balance { self.out_of_balance(places, slopes) } else { 0.0 };
        for &(first, second, band) in &self.pairs {
            let offset: [f64; 3] = std::array::from_fn(|axis| places[first][axis] - places[second][axis]);
            let distance = offset.iter().map(|along| along * along).sum::<f64>().sqrt();
            let way_out = band.way_out(distance);
            energy += way_out * way_out;
            for axis in (0..3).filter(|_| way_out != 0.0 && distance > 0.0) {
                let push = 2.0 * way_out * offset[axis] / distance;
                slopes[first][axis] -= push;
                slopes[second][axis] += push;
            }
        }
        for part in &self.parts[self.container.fixed.len()..] {
            energy += self.against_walls(part.disc(places), &mut slopes[part.body]);
        }
        slopes[..self.fixed_bodies].fill([0.0; 3]);
        let wall_tests = self.parts.len() * (1 + self.container.test_effort());
        (energy, STEPS_PER_PAIR * self.pairs.len() + STEPS_PER_WALL_TEST * wall_tests)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        engine::with_meter,
        model::{Packing, Placement, check::check},
    };

    #[test]
    fn a_single_disc_moves_off_the_wall_and_into_balance() {
        let mut problem = Problem::of_discs(9.0, 2.0, 1.0);
        problem.items[0].weight = 1.0;
        problem.containers[0].balance = Some(Shape::Circle { centre: Point::new(6.0, 1.0), radius: 0.1 });
        let stray = vec![Placement::flat(0, Point::new(0.3, 1.4))];
        let mut packing = Packing::single(problem.containers[0].shape.clone(), stray);
        let mobility = Mobility { leaders: vec![None], moves_along_z: false };
        assert!(with_meter(|meter| relax(&problem, &mut packing.layouts[0], &mobility, Goal::Balanced, meter)));
        assert!(check(&problem, None, packing).is_ok());
    }
}
