//! Draws random candidates, such as lattices, and keeps the best.

use crate::engine::Meter;

/// A candidate with its cost. A lower cost is better.
pub struct Sample<T> {
    pub candidate: T,
    pub cost: f64,
}

/// The first of the cheapest among at most `most_draws` samples. Drawing also ends with the budget, and once it has
/// taken more than `most_steps` of work. None if no sample has a cost below infinity.
pub fn best_sample<T>(
    most_draws: usize,
    most_steps: f64,
    meter: &mut Meter,
    mut draw: impl FnMut(&mut Meter) -> Sample<T>,
) -> Option<Sample<T>> {
    let started = meter.spent();
    let mut best: Option<Sample<T>> = None;
    for _ in 0..most_draws {
        let sample = draw(meter);
        if sample.cost < best.as_ref().map_or(f64::INFINITY, |best| best.cost) {
            best = Some(sample);
        }
        if (meter.spent() - started) as f64 > most_steps || !meter.is_running() {
            break;
        }
    }
    best
}
