//! Swap dynamics: Langevin dynamics of soft discs, mixed with Monte Carlo swaps of discs of nearly one size. A swap
//! needs no relaxation, costs a few operations and reaches any distance, which helps most among many sizes.

use rand::RngExt;

use super::{
    descent::Function,
    enclosure::SpaceEnclosure,
    field::{Buffers, Enclosure, Field},
};
use crate::{
    engine::{Meter, Random, metropolis::allowed_loss},
    solvers::{
        free::{parameters::dynamics, piece::Piece},
        placing::Disc,
    },
};

const STEPS_PER_KICK: usize = 30;
const STEPS_PER_SWAP: usize = 15;

/// The radii in ascending order, and for each the index of the centre that has it.
struct Sizes {
    radii: Vec<f64>,
    places: Vec<usize>,
}

/// Keeps `pieces` at `temperature` for about `steps` of work.
pub fn run_swap_dynamics<const D: usize>(
    walls: SpaceEnclosure,
    pieces: &mut [Piece],
    temperature: f64,
    steps: u64,
    random: &mut Random,
    meter: &mut Meter,
) {
    pieces.sort_by(|first, second| first.disc.radius.total_cmp(&second.disc.radius));
    let mut point = Vec::new();
    let mut buffers = Buffers::<D>::default();
    let mut field = walls.around(pieces, &mut point, &mut buffers);
    let places = move_and_swap(&mut field, &mut point, temperature, steps, random, meter);
    for (piece, place) in pieces.iter_mut().zip(places) {
        piece.disc = Disc::at(point.as_chunks::<D>().0[place], piece.disc.radius);
    }
}

/// Runs swap dynamics on a field whose mobile balls are sorted by size. Returns, for each ball, the index of its final
/// centre in `point`.
pub(super) fn move_and_swap<const D: usize>(
    field: &mut Field<D, impl Enclosure<D>>,
    point: &mut [f64],
    temperature: f64,
    steps: u64,
    random: &mut Random,
    meter: &mut Meter,
) -> Vec<usize> {
    let count = field.mobile_radii().len();
    let mut sizes = Sizes { radii: field.mobile_radii().to_vec(), places: (0..count).collect() };
    let mut velocity = vec![0.0; D * count];
    let mut gradient = vec![0.0; point.len()];
    let mut loads = vec![0.0; point.len()];
    let started = meter.spent();
    for sweep in 1.. {
        if meter.spent() - started >= steps || !meter.spend(STEPS_PER_KICK * count) {
            break;
        }
        kick(&mut velocity, if sweep == 1 { 0.0 } else { dynamics::KEPT_VELOCITY }, temperature, random);
        for _ in 0..dynamics::TIME_STEPS_PER_SWEEP {
            meter.spend(field.energy(point, &mut gradient).1);
            for ((place, velocity), slope) in point.iter_mut().zip(&mut velocity).zip(&gradient) {
                *velocity -= dynamics::TIME_STEP * slope;
                *place += dynamics::TIME_STEP * *velocity;
            }
        }
        if sizes.range() > 0.0 {
            meter.spend(field.write_loads(point, &mut loads) + STEPS_PER_SWAP * count);
            sizes.sweep(&mut loads, temperature, random);
            field.resize(sizes.places.iter().copied().zip(sizes.radii.iter().copied()));
            // Discs that grow come to touch others without moving.
            if sweep % dynamics::SWEEPS_PER_LIST == 0 {
                field.forget_pairs();
            }
        }
    }
    debug_assert!(sizes.places.iter().zip(&sizes.radii).all(|(&place, &radius)| field.mobile_radii()[place] == radius));
    sizes.places
}

/// Langevin's thermostat: keeps the share `kept` of each velocity, and adds the noise that holds the temperature.
fn kick(velocities: &mut [f64], kept: f64, temperature: f64, random: &mut Random) {
    // A number drawn evenly from -1 to 1 has a variance of a third.
    let noise = (3.0 * temperature * (1.0 - kept * kept)).sqrt();
    for velocity in velocities {
        *velocity = kept * *velocity + noise * f64::from(2.0 * random.random::<f32>() - 1.0);
    }
}

impl Sizes {
    fn range(&self) -> f64 {
        self.radii.last().zip(self.radii.first()).map_or(0.0, |(largest, smallest)| largest - smallest)
    }

    /// Offers each size a swap with a size a few ranks larger, by the Metropolis rule. `loads` has the sum of the
    /// overlaps at each centre, and is updated with each swap.
    fn sweep(&mut self, loads: &mut [f64], temperature: f64, random: &mut Random) {
        let count = self.radii.len();
        let contacts = dynamics::SWAP_CONTACTS;
        // A disc can grow by about the square root of the temperature.
        let ranks = dynamics::SWAP_REACH * temperature.sqrt() * count as f64 / self.range();
        let stride = random.random_range(1..=(ranks as usize).clamp(1, count));
        let temperature = dynamics::SWAP_TEMPERATURE * temperature;
        for (smaller, larger) in (stride..count).enumerate() {
            let growth = self.radii[larger] - self.radii[smaller];
            let grown = self.places[smaller];
            let shrunk = self.places[larger];
            let added = contacts * growth;
            let relief = (contacts * growth).min(loads[shrunk]);
            let cost = (added * (2.0 * loads[grown] + added) - relief * (2.0 * loads[shrunk] - relief)) / contacts;
            let mut is_lucky =
                || cost < dynamics::MOST_SWAP_COST * temperature && cost < allowed_loss(temperature, random);
            if growth > 0.0 && (cost < 0.0 || is_lucky()) {
                self.places.swap(smaller, larger);
                (loads[grown], loads[shrunk]) = (loads[grown] + added, loads[shrunk] - relief);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::{
        engine::with_meter,
        solvers::free::energy::{
            descent::{Descent, StopRule},
            field::tests::{Cube, assert_gradient_is_the_slope},
        },
    };

    #[test]
    fn a_cold_sweep_moves_the_larger_size_to_where_there_is_room() {
        let mut sizes = Sizes { radii: vec![1.0, 1.01], places: vec![0, 1] };
        let mut random = Random::seed_from_u64(1);
        sizes.sweep(&mut [0.1, 0.0], 0.0, &mut random);
        assert_eq!(sizes.places, [0, 1]);
        sizes.sweep(&mut [0.0, 0.1], 0.0, &mut random);
        assert_eq!(sizes.places, [1, 0]);
    }

    #[test]
    fn the_thermostat_holds_the_temperature() {
        let mut velocities = vec![0.0; 10_000];
        let mut random = Random::seed_from_u64(1);
        (0..20).for_each(|_| kick(&mut velocities, 0.7, 4.0, &mut random));
        let temperature = velocities.iter().map(|velocity| velocity * velocity).sum::<f64>() / 10_000.0;
        assert!((temperature - 4.0).abs() < 0.2, "{temperature}");
    }

    #[test]
    fn a_heap_of_spheres_comes_free_in_a_cube() {
        let mut random = Random::seed_from_u64(1);
        let mut point = Vec::new();
        let mut buffers = Buffers::default();
        let heap =
            (0..20).map(|ball| (random.random::<[f64; 3]>().map(|share| 3.0 * share), 0.8 + f64::from(ball) / 50.0));
        let mut field = Field::new(Cube(6.2), heap, 20, &mut point, &mut buffers);
        assert_gradient_is_the_slope(&mut field, &point, 60);
        let energy = with_meter(|meter| {
            move_and_swap(&mut field, &mut point, 1e-3, 1_000_000, &mut random, meter);
            field.tighten_pair_list(&point);
            Descent::default().run(&mut field, &mut point, 1.0, StopRule::until_free(1e-9), meter)
        });
        assert!(energy <= 1e-18, "{energy}");
        let centres = point.as_chunks::<3>().0;
        let radii = field.mobile_radii();
        for (first, second) in (0..20).flat_map(|first| (0..first).map(move |second| (first, second))) {
            let square: f64 = (0..3).map(|axis| (centres[first][axis] - centres[second][axis]).powi(2)).sum();
            assert!(square.sqrt() > radii[first] + radii[second] - 1e-8);
        }
    }
}
