//! Limited-memory BFGS. A search runs it thousands of times a second on small problems, so unlike a library's it reuses
//! all its buffers, and gives up early on a minimum that will be too high.

use multiversion::multiversion;

use super::kernels::{add_scaled, dot, largest_difference};
use crate::{engine::Meter, solvers::free::parameters::minimiser};

/// A smooth function to minimise.
pub trait Function {
    /// The energy at `point`, with the gradient written to `gradient`, and the work that it took.
    fn energy(&mut self, point: &[f64], gradient: &mut [f64]) -> (f64, usize);
}

/// When a descent ends. Progress is judged over spans of a few iterations.
#[derive(Clone, Copy, Debug)]
pub struct StopRule {
    /// The energy at or below which the descent ends.
    pub good_enough: f64,
    /// The descent ends once it is unlikely to get below this energy.
    pub must_beat: f64,
    /// For `must_beat`, the multiple of the latest span's drop in energy that is assumed to lie ahead at most.
    pub optimism: f64,
    /// The descent ends once a span lowers the energy by less than this share of it.
    pub least_gain: f64,
    /// The descent ends once a span lowers the energy by less than this amount.
    pub least_progress: f64,
    pub most_iterations: usize,
}

impl StopRule {
    /// Stops after `most_iterations`, or when no step leads down.
    pub fn after(most_iterations: usize) -> Self {
        let good_enough = f64::NEG_INFINITY;
        Self {
            good_enough,
            must_beat: f64::INFINITY,
            optimism: minimiser::USUAL_OPTIMISM,
            least_gain: 0.0,
            least_progress: 0.0,
            most_iterations,
        }
    }

    /// Stops once no overlap is above `slack`, or the energy has all but stopped falling.
    pub fn until_free(slack: f64) -> Self {
        Self {
            good_enough: slack * slack,
            least_gain: minimiser::STALLED_DROP,
            ..Self::after(minimiser::MOST_ITERATIONS)
        }
    }

    /// Also stops once a span lowers the energy by less than `least_progress`.
    pub fn at_progress(self, least_progress: f64) -> Self {
        Self { least_progress, ..self }
    }
}

/// One correction pair of L-BFGS.
#[derive(Default)]
struct Correction {
    /// The change of the point in one iteration.
    step: Vec<f64>,
    gradient_change: Vec<f64>,
    /// 1 over the dot product of the two changes.
    inverse: f64,
}

/// The buffers of a descent.
#[derive(Default)]
pub struct Descent {
    gradient: Vec<f64>,
    direction: Vec<f64>,
    trial: Vec<f64>,
    trial_gradient: Vec<f64>,
    /// The latest correction pairs, newest last.
    history: Vec<Correction>,
    /// Pairs that are out of use, kept for their buffers.
    spare: Vec<Correction>,
}

impl Descent {
    /// Moves `point` downhill, no coordinate by more than `longest_step` at a time, and returns its energy.
    pub fn run(
        &mut self,
        function: &mut impl Function,
        point: &mut Vec<f64>,
        longest_step: f64,
        stop: StopRule,
        meter: &mut Meter,
    ) -> f64 {
        for buffer in [&mut self.gradient, &mut self.direction, &mut self.trial, &mut self.trial_gradient] {
            buffer.resize(point.len(), 0.0);
        }
        self.spare.append(&mut self.history);
        let (mut energy, steps) = function.energy(point, &mut self.gradient);
        meter.spend(steps);
        let mut span_start = energy;
        for iteration in 1..=stop.most_iterations {
            if energy <= stop.good_enough || !meter.spend(3 * point.len() + 100) {
                break;
            }
            match self.step(function, point, energy, longest_step, meter) {
                Some(lower) => energy = lower,
                None if self.history.is_empty() => break,
                None => self.spare.append(&mut self.history),
            }
            if iteration % minimiser::SPAN == 0 {
                let gain = std::mem::replace(&mut span_start, energy) - energy;
                if energy - stop.optimism * gain > stop.must_beat
                    || gain <= stop.least_progress.max(stop.least_gain * energy.abs())
                {
                    break;
                }
            }
        }
        energy
    }

    /// One line search. None if it finds no lower point.
    fn step(
        &mut self,
        function: &mut impl Function,
        point: &mut Vec<f64>,
        energy: f64,
        longest_step: f64,
        meter: &mut Meter,
    ) -> Option<f64> {
        let (slope, reach) = aim(&mut self.direction, &mut self.trial, point, &self.gradient, &self.history);
        let mut length = 1.0;
        if reach > longest_step {
            length = longest_step / reach;
        }
        for _ in (0..minimiser::MOST_BACKTRACKS).take_while(|_| slope < 0.0) {
            if length < 1.0 {
                self.trial.copy_from_slice(point);
                add_scaled(&mut self.trial, length, &self.direction);
            }
            let (lower, steps) = function.energy(&self.trial, &mut self.trial_gradient);
            meter.spend(steps);
            if lower <= energy + minimiser::SUFFICIENT_DECREASE * length * slope {
                self.remember(point);
                std::mem::swap(point, &mut self.trial);
                std::mem::swap(&mut self.gradient, &mut self.trial_gradient);
                return Some(lower);
            }
            // The lowest point of the parabola through what is known.
            let lowest = -slope * length * length / (2.0 * (lower - energy - slope * length));
            length = lowest.max(0.1 * length).min(0.5 * length);
        }
        None
    }

    fn remember(&mut self, point: &[f64]) {
        let Correction { mut step, mut gradient_change, .. } = if self.history.len() == minimiser::MEMORY {
            self.history.remove(0)
        } else {
            self.spare.pop().unwrap_or_default()
        };
        step.resize(point.len(), 0.0);
        gradient_change.resize(point.len(), 0.0);
        let curvature =
            differences(&mut step, &mut gradient_change, [&self.trial, point], [&self.trial_gradient, &self.gradient]);
        let list = if curvature > 0.0 && curvature.is_normal() { &mut self.history } else { &mut self.spare };
        list.push(Correction { step, gradient_change, inverse: curvature.recip() });
    }
}

/// Writes the changes of the point and of the gradient, and returns their dot product.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn differences(step: &mut [f64], gradient_change: &mut [f64], points: [&[f64]; 2], gradients: [&[f64]; 2]) -> f64 {
    for (change, [after, before]) in [(&mut *step, points), (&mut *gradient_change, gradients)] {
        for ((change, after), before) in change.iter_mut().zip(after).zip(before) {
            *change = after - before;
        }
    }
    dot(step, gradient_change)
}

/// The two-loop recursion. Writes the quasi-Newton direction and the point at its `end`. Returns the slope along the
/// direction, and its largest coordinate.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn aim(direction: &mut [f64], end: &mut [f64], point: &[f64], gradient: &[f64], history: &[Correction]) -> (f64, f64) {
    direction.copy_from_slice(gradient);
    let mut weights = [0.0; minimiser::MEMORY];
    for (weight, Correction { step, gradient_change, inverse }) in weights.iter_mut().zip(history).rev() {
        *weight = inverse * dot(step, direction);
        add_scaled(direction, -*weight, gradient_change);
    }
    let mut scale = -minimiser::FIRST_STEP;
    if let Some(Correction { gradient_change, inverse, .. }) = history.last() {
        scale = -1.0 / (inverse * dot(gradient_change, gradient_change));
    }
    for coordinate in direction.iter_mut() {
        *coordinate *= scale;
    }
    for (weight, Correction { step, gradient_change, inverse }) in weights.iter().zip(history) {
        let correction = -weight - inverse * dot(gradient_change, direction);
        add_scaled(direction, correction, step);
    }
    end.copy_from_slice(point);
    add_scaled(end, 1.0, direction);
    (dot(direction, gradient), largest_difference(end, point))
}
