//! The optimum on a grid of six by six nodes, or for balls of six layers of those, by trying every subset. It knows
//! the rules only through the brute-force check.

use roundel::v1;
use serde_json::{Value, json};

use super::{brute_force::judge, message, with};

struct Oracle {
    /// The problem without its least counts, so that a part of a valid packing is valid.
    lenient: v1::Problem,
    packing: v1::Packing,
    least: Vec<(String, usize)>,
    best: Option<f64>,
}

/// The best objective on the grid of this `step`. None where no packing meets the least counts.
pub fn optimum_on_grid(problem: &Value, step: f64) -> Option<f64> {
    let parsed: v1::Problem = message(problem);
    let lenient = (0..parsed.items.len())
        .fold(problem.clone(), |problem, item| with(&problem, &format!("/items/{item}/minCount"), json!(0)));
    let layout = json!({"container": "sheet", "placements": parsed.containers[0].fixed});
    let mut oracle = Oracle {
        lenient: message(&lenient),
        packing: message(&json!({"layouts": [layout]})),
        least: parsed.items.iter().map(|item| (item.id.clone(), item.min_count as usize)).collect(),
        best: None,
    };
    let layers = if parsed.mode() == v1::Mode::Spheres { 6 } else { 1 };
    let nodes = || {
        (0..6).flat_map(|x| {
            (0..6).flat_map(move |y| (0..layers).map(move |z| [x, y, z].map(|steps| f64::from(steps) * step)))
        })
    };
    let candidates: Vec<v1::Placement> = parsed
        .items
        .iter()
        .flat_map(|item| nodes().map(|[x, y, z]| message(&json!({"item": item.id, "x": x, "y": y, "z": z}))))
        .collect();
    oracle.extend(&candidates);
    oracle.best
}

impl Oracle {
    fn placed(&mut self) -> &mut Vec<v1::Placement> {
        &mut self.packing.layouts[0].placements
    }

    fn value(&self) -> Option<f64> {
        judge(&self.lenient, None, &self.packing).ok()
    }

    fn extend(&mut self, candidates: &[v1::Placement]) {
        let value = self.value().unwrap();
        let placed = self.placed().clone();
        if self
            .least
            .iter()
            .all(|(id, least)| placed.iter().filter(|placement| placement.item == *id).count() >= *least)
        {
            self.best = Some(self.best.map_or(value, |best| best.max(value)));
        }
        let mut open = Vec::new();
        for candidate in candidates {
            self.placed().push(candidate.clone());
            open.extend(self.value().map(|larger| (candidate.clone(), larger - value)));
            self.placed().pop();
        }
        let (open, gains): (Vec<_>, Vec<f64>) = open.into_iter().unzip();
        for (index, candidate) in open.iter().enumerate() {
            if self.best.is_some_and(|best| value + gains[index..].iter().sum::<f64>() <= best) {
                return;
            }
            self.placed().push(candidate.clone());
            self.extend(&open[index + 1..]);
            self.placed().pop();
        }
    }
}
