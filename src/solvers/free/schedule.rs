//! The course of an annealing: which method runs when, how hot, and how soft the pieces are.

use super::parameters::{annealing, dynamics, geometry::Tuning};

/// The conditions at one point of a schedule. A temperature is a share of one piece's part of the objective.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Level {
    /// Swap dynamics in an open container, whose contacts overlap by `overlap` radii.
    Dynamics { overlap: f64, temperature: f64 },
    /// Basin hopping in an open container, whose contacts overlap by `overlap` radii.
    Pressed { overlap: f64, temperature: f64 },
    /// Basin hopping in a fixed container, which is overfilled by the share `softness` of its area.
    Priced { softness: f64, temperature: f64 },
    /// Basin hopping in a fixed container whose walls are moved inward, so that they take the share `overlap` of it.
    Squeezed { overlap: f64, temperature: f64 },
}

/// Which kind of [`Level`] a run cools through.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Swap dynamics, and then the cold end of basin hopping.
    DynamicsFirst,
    Pressed,
    Priced,
    Squeezed,
}

/// The cooling schedule of one run.
#[derive(Clone, Copy, Debug)]
pub struct Schedule {
    pub method: Method,
    /// The point at which the run starts, from 0 at the hot end of its first method to 1 at the cold end.
    pub from: f64,
    pub steps_per_piece: f64,
}

impl Level {
    /// The level with the factors of one geometry applied.
    pub fn tuned(self, tuning: &Tuning) -> Self {
        match self {
            Self::Dynamics { overlap, temperature } => Self::Dynamics {
                overlap: tuning.dynamics_overlap * overlap,
                temperature: tuning.dynamics_temperature * temperature,
            },
            Self::Pressed { overlap, temperature } => {
                Self::Pressed { overlap, temperature: tuning.hopping_temperature * temperature }
            }
            other => other,
        }
    }
}

impl Schedule {
    /// The level after the share `progress` of the run's work.
    pub fn level(self, progress: f64) -> Level {
        let dynamics = dynamics::WORK_SHARE;
        let onward = |from: f64, share: f64| from + (1.0 - from) * share;
        let pressed = |place: f64| Level::Pressed {
            overlap: log_interpolate(annealing::FIRST_OVERLAP, annealing::LAST_OVERLAP, place),
            temperature: log_interpolate(annealing::FIRST_TEMPERATURE, annealing::LAST_TEMPERATURE, place),
        };
        match self.method {
            Method::DynamicsFirst if progress < dynamics => {
                let place = onward(self.from, progress / dynamics);
                Level::Dynamics {
                    overlap: log_interpolate(dynamics::FIRST_OVERLAP, dynamics::LAST_OVERLAP, place),
                    temperature: log_interpolate(dynamics::FIRST_TEMPERATURE, dynamics::LAST_TEMPERATURE, place),
                }
            }
            Method::DynamicsFirst => pressed(onward(dynamics::HOPPING_START, (progress - dynamics) / (1.0 - dynamics))),
            Method::Pressed => pressed(onward(self.from, progress)),
            Method::Squeezed => {
                let place = onward(self.from, progress);
                Level::Squeezed {
                    overlap: log_interpolate(annealing::FIRST_SQUEEZE, annealing::LAST_SQUEEZE, place),
                    temperature: log_interpolate(
                        annealing::FIRST_TEMPERATURE,
                        annealing::LAST_SQUEEZED_TEMPERATURE,
                        place,
                    ),
                }
            }
            Method::Priced => {
                let place = onward(self.from, progress);
                Level::Priced {
                    softness: log_interpolate(annealing::FIRST_SOFTNESS, annealing::LAST_SOFTNESS, place),
                    temperature: log_interpolate(
                        annealing::FIRST_PRICED_TEMPERATURE,
                        annealing::LAST_PRICED_TEMPERATURE,
                        place,
                    ),
                }
            }
        }
    }
}

/// Interpolates on a logarithmic scale, from `first` at `place` 0 to `last` at `place` 1.
pub fn log_interpolate(first: f64, last: f64, place: f64) -> f64 {
    first * (last / first).powf(place)
}
