//! Words for a whole result: its status, why the search stopped, its objective and its bounds.

use super::phrases::PHRASES;
use crate::formats::{
    text::{counted, measured, printable, raised_unit},
    v1::{self, Objective},
};

/// Such as "Valid, not proven optimal".
pub fn status(status: v1::Status) -> &'static str {
    &PHRASES.status[status.as_str_name()]
}

/// Why and when the search stopped, such as "time limit after 10.00 s".
pub fn ending(stop: v1::Stop, seconds: f64) -> String {
    PHRASES.result.ending.fill(&[("stop", &PHRASES.stop[stop.as_str_name()]), ("time", &format!("{seconds:.2} s"))])
}

/// Words a response's `limited_by`.
pub fn limited_by(cause: &str) -> String {
    PHRASES.result.limited_by.fill(&[("cause", cause)])
}

/// The words that depend on the problem: the name and unit of its objective, and the noun for its pieces.
pub struct Wording {
    objective: Objective,
    objective_name: &'static str,
    objective_unit: String,
    piece_noun: &'static str,
}

impl Wording {
    /// Chooses the words for `problem`. The page makes the same choices in `words.js`.
    pub fn of(problem: &v1::Problem) -> Self {
        let objective = match problem.objective() {
            Objective::Unspecified => Objective::MaxValue,
            given => given,
        };
        let has_balls = problem.mode() == v1::Mode::Spheres;
        let has_default_values = problem.items.iter().all(|item| item.value.is_none())
            && problem.containers.iter().all(|container| container.zones.is_empty());
        let quantity = match objective {
            Objective::MaxValue if has_default_values && has_balls => &PHRASES.default_value.volume,
            Objective::MaxValue if has_default_values => &PHRASES.default_value.area,
            _ => &PHRASES.objective[objective.as_str_name()],
        };
        let piece_noun = if has_balls {
            &PHRASES.noun.ball
        } else if problem.is_load() || problem.items.iter().any(|item| item.inner_diameter > 0.0) {
            &PHRASES.noun.piece
        } else {
            &PHRASES.noun.disc
        };
        let objective_unit = raised_unit(&printable(&problem.unit), quantity.dimension);
        Self { objective, objective_name: &quantity.name, objective_unit, piece_noun }
    }

    /// What `packing` holds, such as "69 discs" or "268 pieces in 5 containers".
    pub fn contents(&self, packing: &v1::Packing) -> String {
        let layouts = || packing.layouts.iter();
        let pieces = layouts().map(|layout| layout.repeat() as usize * layout.placements.len()).sum();
        let containers = layouts().map(|layout| layout.repeat() as usize).sum();
        if containers > 1 || self.objective == Objective::MinCost {
            self.pieces_in_containers(pieces, containers)
        } else {
            counted(pieces, self.piece_noun)
        }
    }

    /// Such as "S235: 28 pieces in 1 container, cost 900".
    pub fn material_total(&self, total: &v1::MaterialTotal) -> String {
        let name = if total.material.is_empty() { &PHRASES.result.any_material } else { &total.material };
        let contents = self.pieces_in_containers(total.pieces as usize, total.containers as usize);
        format!("{name}: {contents}, {}", self.objective_value(total.objective))
    }

    /// The best packing's `contents`, its objective, and each bound with its gap. None before there is a packing.
    pub fn figures(&self, contents: &str, response: &v1::SolveResponse) -> Option<String> {
        let objective = response.objective?;
        let mut parts = vec![contents.to_owned()];
        if self.objective != Objective::MaxCount {
            parts.push(self.objective_value(objective));
        }
        let phrases = &PHRASES.result;
        for (phrase, bound) in [(&phrases.grid_bound, response.grid_bound), (&phrases.bound, response.bound)] {
            let Some(bound) = bound else { continue };
            let mut part = phrase.fill(&[("bound", &measured(bound, &self.objective_unit))]);
            if objective > 0.0 {
                let gap = format!("{:.1}%", 100.0 * (bound - objective).abs() / objective);
                part += &format!(" ({})", phrases.gap.fill(&[("gap", &gap)]));
            }
            parts.push(part);
        }
        Some(parts.join(", "))
    }

    fn pieces_in_containers(&self, pieces: usize, containers: usize) -> String {
        let pieces = counted(pieces, self.piece_noun);
        let containers = counted(containers, &PHRASES.noun.container);
        PHRASES.result.in_containers.fill(&[("pieces", &pieces), ("containers", &containers)])
    }

    /// Such as "length 2400 mm".
    fn objective_value(&self, value: f64) -> String {
        format!("{} {}", self.objective_name, measured(value, &self.objective_unit))
    }
}
