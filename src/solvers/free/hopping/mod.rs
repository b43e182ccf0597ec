//! Basin hopping among a few dozen balls in two or three dimensions: make a move, relax, and accept the result by the
//! Metropolis rule. Sixteen moves are relaxed at once, and each lane gets a new move as soon as its own is hopeless.

#![allow(clippy::needless_range_loop, reason = "an axis indexes several arrays at once")]

mod batch;
mod lanes;
pub mod moves;
mod scene;
mod vacancies;
mod walls;

use self::{
    batch::Batch,
    lanes::{LANES, Lanes},
    moves::{Move, Neighbourhood, Occupant},
};
pub use self::{
    batch::EMPTY,
    scene::Scene,
    vacancies::find_vacancies,
    walls::{Ball, Wall},
};
use super::parameters::relaxation;
use crate::engine::{Meter, Random, metropolis::allowed_loss};

/// Below this energy, single precision sees no overlap.
const NO_OVERLAP: f32 = 1e-9;
const STEPS_PER_MOVE: usize = 60;
const STEPS_PER_SPAN: usize = 100;

/// The moves that basin hopping may make, and what each is worth in energy. Both depend on what the balls stand for.
pub trait MoveSet<const D: usize> {
    /// The count of spare slots: how many balls one move may put at new positions.
    fn spares(&self) -> usize;

    /// Whether moves may change which balls there are.
    fn is_trading(&self) -> bool;

    /// Draws a move into `trial`, and returns the worth in energy that it is expected to gain. None if the move is not
    /// allowed.
    fn propose(&self, around: &Neighbourhood<D>, trial: &mut Move<D>, random: &mut Random) -> Option<f32>;

    /// Commits a move after which the balls are `occupants`, if its worth in energy is at least `least_gain`. Returns
    /// that worth, or None if the move is refused.
    fn settle(&mut self, occupants: &[(Occupant, Ball<D>)], least_gain: f32, meter: &mut Meter) -> Option<f32>;
}

/// How readily a worse minimum is accepted.
#[derive(Clone, Copy, Debug)]
pub enum Temperature {
    /// A constant energy.
    Fixed(f32),
    /// A share of the current energy.
    Relative(f32),
}

/// The state of one lane.
#[derive(Clone, Debug, Default)]
struct Trial<const D: usize> {
    change: Move<D>,
    is_active: bool,
    spans: usize,
    energy: f32,
    /// The energy that the move must get below to be accepted.
    limit: f32,
    /// The part of `limit` that comes from the move's expected gain in value.
    gain: f32,
}

impl<const D: usize> Trial<D> {
    /// Records the trial's `energy` after one more span. The trial ends if it has converged, or is unlikely to get
    /// `bar` below its limit. Says whether it has converged that far below. `base` is the energy without the move,
    /// given only if moves are screened.
    fn judge(&mut self, energy: f32, base: Option<f32>, precision: f32, bar: f32) -> bool {
        let progress = std::mem::replace(&mut self.energy, energy) - energy;
        let margin = self.limit - energy;
        self.spans += 1;
        let has_converged = progress.abs() < precision || energy < NO_OVERLAP || self.spans >= relaxation::MOST_SPANS;
        let expected_drop = match (self.spans, base) {
            (1, Some(base)) => (1.0 - relaxation::LEAST_REMAINDER) * (energy - base),
            (1, None) => f32::INFINITY,
            _ => relaxation::OPTIMISM * progress,
        };
        self.is_active = !has_converged && margin + expected_drop.max(0.0) > bar;
        has_converged && margin > bar
    }
}

/// A relaxed move that is below its limit by `margin`.
struct Winner {
    margin: f32,
    /// The energy that the move must get below if it gains no value.
    limit_without_gain: f32,
}

/// A random walk over the local minima of a scene. It keeps its buffers from one scene to the next.
pub struct BasinHopping<const D: usize> {
    pub scene: Scene<D>,
    pub energy: f32,
    batch: Batch<D>,
    trials: [Trial<D>; LANES],
    vacancies: Vec<Ball<D>>,
    /// The balls after the best move of this hop.
    outcome: Vec<(Occupant, Ball<D>)>,
    /// The mobile balls before that move, in case it is refused.
    previous: Vec<Ball<D>>,
}

impl<const D: usize> BasinHopping<D> {
    pub fn new() -> Self {
        Self {
            scene: Scene::default(),
            energy: 0.0,
            batch: Batch::new(),
            trials: Default::default(),
            vacancies: Vec::new(),
            outcome: Vec::new(),
            previous: Vec::new(),
        }
    }

    /// Relaxes a scene that has just been set.
    pub fn begin(&mut self, moves: &impl MoveSet<D>, temperature: Temperature, meter: &mut Meter) {
        self.scene.group_sizes();
        self.load(moves.spares(), meter);
        for span in 1..relaxation::MOST_SPANS {
            let (energies, steps) = self.batch.descend(relaxation::SPAN, Lanes::all(momentum(span)));
            let gain = std::mem::replace(&mut self.energy, energies.0[0]) - self.energy;
            if !meter.spend(steps) || gain.abs() < self.precision(temperature) {
                break;
            }
        }
        (0..self.scene.mobile.len()).for_each(|slot| self.scene.mobile[slot].centre = self.batch.centre(slot, 0));
        self.load(moves.spares(), meter);
    }

    pub fn has_overlap(&self) -> bool {
        self.energy > NO_OVERLAP
    }

    /// Tries a few dozen moves, and makes the best acceptable one. Returns the value that it gained, as an energy, or
    /// None if no move was made.
    pub fn hop(
        &mut self,
        moves: &mut impl MoveSet<D>,
        temperature: Temperature,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Option<f32> {
        self.vacancies.clear();
        meter.spend(find_vacancies(&self.scene, &mut self.vacancies, random));
        let Winner { limit_without_gain, .. } = self.race(moves, temperature, random, meter)?;

        // The lists of neighbours were made before the move, and may have missed an overlap.
        self.outcome.sort_by(|first, second| first.1.radius.total_cmp(&second.1.radius));
        std::mem::swap(&mut self.previous, &mut self.scene.mobile);
        self.scene.mobile.clear();
        self.scene.mobile.extend(self.outcome.iter().map(|&(_, ball)| ball));
        let before = self.energy;
        self.load(moves.spares(), meter);
        let gain = moves.settle(&self.outcome, self.energy - limit_without_gain, meter);
        if gain.is_none() {
            std::mem::swap(&mut self.previous, &mut self.scene.mobile);
            self.load(moves.spares(), meter);
            self.energy = before;
        }
        self.scene.group_sizes();
        gain
    }

    fn load(&mut self, spares: usize, meter: &mut Meter) {
        let Scene { mobile, pinned, walls, .. } = &self.scene;
        let steps = self.batch.load(mobile, spares, pinned, walls);
        let (energies, more_steps) = self.batch.descend(1, Lanes::ZERO);
        self.energy = energies.0[0];
        meter.spend(steps + more_steps);
    }

    fn thermal_energy(&self, temperature: Temperature) -> f32 {
        match temperature {
            Temperature::Fixed(energy) => energy,
            Temperature::Relative(share) => share * self.energy,
        }
    }

    /// The drop in energy per span below which a relaxation ends.
    fn precision(&self, temperature: Temperature) -> f32 {
        relaxation::PRECISION * self.thermal_energy(temperature)
    }

    /// Relaxes moves until enough have been tried and none under way can beat the best, which is left in `outcome`.
    fn race(
        &mut self,
        moves: &impl MoveSet<D>,
        temperature: Temperature,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Option<Winner> {
        let mut winner: Option<Winner> = None;
        let mut drawn = 0;
        self.trials.iter_mut().for_each(|trial| trial.is_active = false);
        loop {
            let wanted = if winner.is_some() { relaxation::LEAST_TRIALS } else { relaxation::MOST_TRIALS };
            let is_hopeful = |trial: &Trial<D>| trial.is_active && trial.spans >= 1;
            let bar = winner.as_ref().map_or(0.0, |winner| winner.margin);
            if drawn < wanted {
                drawn += self.refill(moves, temperature, bar, random, meter);
            } else if !self.trials.iter().any(is_hopeful) {
                return winner;
            }
            let momenta = Lanes(std::array::from_fn(|lane| momentum(self.trials[lane].spans)));
            let (energies, steps) = self.batch.descend(relaxation::SPAN, momenta);
            if !meter.spend(steps + STEPS_PER_SPAN) {
                return None;
            }
            for (lane, energy) in energies.0.into_iter().enumerate() {
                let precision = self.precision(temperature);
                let bar = winner.as_ref().map_or(0.0, |winner| winner.margin);
                let trial = &mut self.trials[lane];
                if trial.is_active
                    && trial.judge(energy, is_screened(moves, temperature).then_some(self.energy), precision, bar)
                {
                    winner =
                        Some(Winner { margin: trial.limit - energy, limit_without_gain: trial.limit - trial.gain });
                    self.read_outcome(lane);
                }
            }
        }
    }

    /// Gives each idle lane a new move that could beat `bar`, and returns the count of lanes that were idle.
    fn refill(
        &mut self,
        moves: &impl MoveSet<D>,
        temperature: Temperature,
        bar: f32,
        random: &mut Random,
        meter: &mut Meter,
    ) -> usize {
        self.batch.reset(Lanes(std::array::from_fn(|lane| f32::from(self.trials[lane].is_active))));
        let thermal_energy = self.thermal_energy(temperature);
        let mut refilled = 0;
        for (lane, trial) in self.trials.iter_mut().enumerate().filter(|(_, trial)| !trial.is_active) {
            let around = Neighbourhood {
                scene: &self.scene,
                loads: &self.batch.loads,
                vacancies: &self.vacancies,
                spares: moves.spares(),
            };
            refilled += 1;
            for _ in 0..relaxation::MOST_DRAWS {
                meter.spend(STEPS_PER_MOVE);
                trial.change.clear();
                let Some(gain) = moves.propose(&around, &mut trial.change, random) else { continue };
                let allowance = gain + allowed_loss(f64::from(thermal_energy), random) as f32;
                let stiffness = if is_screened(moves, temperature) { relaxation::LEAST_STIFFNESS } else { 0.0 };
                if allowance - around.least_cost(&trial.change, stiffness).max(-self.energy) > bar {
                    trial.is_active = true;
                    trial.spans = 0;
                    trial.energy = f32::MAX;
                    trial.limit = self.energy + allowance;
                    trial.gain = gain;
                    break;
                }
            }
            if trial.is_active {
                trial.change.write(&mut self.batch, lane, &self.scene, random);
            }
        }
        refilled
    }

    fn read_outcome(&mut self, lane: usize) {
        let change = &self.trials[lane].change;
        let batch = &self.batch;
        let untouched = self.scene.mobile.iter().enumerate().filter(|&(slot, _)| !change.touches(slot));
        let untouched = untouched.map(|(slot, ball)| (slot, Occupant::Moved(slot), ball.radius));
        let edited = change.edits.iter().filter(|edit| edit.occupant != Occupant::Nothing);
        let slots = untouched.chain(edited.map(|edit| (edit.slot, edit.occupant, edit.radius)));
        self.outcome.clear();
        self.outcome.extend(
            slots.map(|(slot, occupant, radius)| (occupant, Ball { centre: batch.centre(slot, lane), radius })),
        );
    }
}

/// Whether moves are screened, so that one that looks costly at first is dropped. Trades are not screened, since they
/// often look costly and still pay. Nor are moves at a relative temperature: beside the last bit of overlap, every move
/// looks costly.
fn is_screened<const D: usize>(moves: &impl MoveSet<D>, temperature: Temperature) -> bool {
    matches!(temperature, Temperature::Fixed(_)) && !moves.is_trading()
}

/// The momentum of a lane, `spans` after its move. It grows as the stiff part of the disturbance dies down.
fn momentum(spans: usize) -> f32 {
    let first = relaxation::FIRST_MOMENTUM;
    let last = relaxation::LAST_MOMENTUM;
    last - (last - first) / (1 + spans) as f32
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::solvers::free::fixtures::with_meter;

    struct Rearranging;

    impl<const D: usize> MoveSet<D> for Rearranging {
        fn spares(&self) -> usize {
            1
        }

        fn is_trading(&self) -> bool {
            false
        }

        fn propose(&self, around: &Neighbourhood<D>, trial: &mut Move<D>, random: &mut Random) -> Option<f32> {
            around.rearrange(trial, random);
            Some(0.0)
        }

        fn settle(&mut self, _: &[(Occupant, Ball<D>)], least_gain: f32, _: &mut Meter) -> Option<f32> {
            (least_gain <= 0.0).then_some(0.0)
        }
    }

    /// Whether `count` balls of radius 1 come free of overlap in a cube, from a heap in its middle.
    fn come_free<const D: usize>(count: usize, side: f32) -> bool {
        let mut hopping = BasinHopping::<D>::new();
        let mut random = Random::seed_from_u64(1);
        hopping.scene.mobile = (0..count).map(|_| Ball { centre: random.random(), radius: 1.0 }).collect();
        hopping.scene.areas = vec![Ball { centre: [0.0; D], radius: side }];
        let sides = |axis: usize| [1.0, -1.0].map(|inward| Wall::Side { axis, level: -inward * side / 2.0, inward });
        hopping.scene.walls = (0..D).flat_map(sides).collect();
        with_meter(|meter| {
            hopping.begin(&Rearranging, Temperature::Relative(0.1), meter);
            (0..200).any(|_| {
                hopping.hop(&mut Rearranging, Temperature::Relative(0.1), &mut random, meter);
                !hopping.has_overlap()
            })
        })
    }

    #[test]
    fn discs_come_free_in_a_square_that_just_holds_them() {
        // Five need a side of 2 + 2√2.
        assert!(come_free::<2>(5, 4.85));
        assert!(!come_free::<2>(5, 4.8));
    }

    #[test]
    fn spheres_come_free_in_a_cube_that_just_holds_them() {
        // Six need a side of 2 + 4√2 / 3.
        assert!(come_free::<3>(6, 3.9));
        assert!(!come_free::<3>(6, 3.87));
    }
}
