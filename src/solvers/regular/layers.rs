//! Cuts a sequence of discs into concentric layers, from the middle outward, by a beam search.

use std::{f64::consts::TAU, ops::Range, rc::Rc};

use super::parameters::concentric::{MOST_EXTRA, MOST_IN_THE_MIDDLE};
use crate::{
    engine::{
        Meter,
        size_search::{Bracket, Mean, Trial},
    },
    model::{Placement, Point},
};

const BISECTIONS: usize = 48;
const STEPS_PER_ANGLE: usize = 60;
/// A layer may close this far past a full turn, so that an exact fit is not lost to rounding.
const FULL_TURN: f64 = TAU * (1.0 + 1e-14);

/// Consecutive discs of one item. `radius` includes half the gap.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    pub item: usize,
    pub radius: f64,
    pub count: usize,
}

/// The discs to arrange, in order from the middle outward.
pub struct Sequence {
    runs: Vec<Run>,
    /// For each run, the number of discs up to its end.
    ends: Vec<usize>,
}

/// One layer, linked to the layers inside it.
pub struct Layer {
    /// The layer's places in the sequence.
    discs: Range<usize>,
    /// The radius of the circle on which the layer's centres lie.
    radius: f64,
    /// The distance from the middle to the outer edge of the layer's widest disc.
    pub edge: f64,
    /// The sum of the squared radii in this layer and all inside it.
    bulk: f64,
    inner: Option<Rc<Layer>>,
}

impl Sequence {
    pub fn new(runs: impl Iterator<Item = Run>) -> Self {
        let runs: Vec<Run> = runs.filter(|run| run.count > 0).collect();
        let add = |end: &mut usize, run: &Run| {
            *end += run.count;
            Some(*end)
        };
        Self { ends: runs.iter().scan(0, add).collect(), runs }
    }

    fn len(&self) -> usize {
        self.ends.last().copied().unwrap_or(0)
    }

    /// The outermost layer of the narrowest arrangement that a beam of this `width` finds around a `core` of that
    /// radius. None if the budget ends.
    pub fn arrange(&self, core: f64, width: usize, meter: &mut Meter) -> Option<Rc<Layer>> {
        let mut beam = vec![Rc::new(Layer { discs: 0..0, radius: 0.0, edge: core, bulk: 0.0, inner: None })];
        let mut best: Option<Rc<Layer>> = None;
        while !beam.is_empty() {
            if !meter.is_running() {
                return None;
            }
            let whole = beam.extract_if(.., |layer| layer.discs.end == self.len());
            best = whole.chain(best).min_by(|first, second| first.edge.total_cmp(&second.edge));
            let mut next: Vec<Layer> = beam.iter().flat_map(|inner| self.layers_around(inner, meter)).collect();
            next.retain(|layer| best.as_ref().is_none_or(|best| layer.edge < best.edge));
            next.sort_by(|first, second| {
                first.discs.end.cmp(&second.discs.end).then(first.edge.total_cmp(&second.edge))
            });
            next.dedup_by_key(|layer| layer.discs.end);
            let waste =
                |layer: &Layer| if layer.discs.end == self.len() { 0.0 } else { layer.edge * layer.edge / layer.bulk };
            next.sort_by(|first, second| waste(first).total_cmp(&waste(second)));
            beam = next.into_iter().take(width).map(Rc::new).collect();
        }
        best
    }

    /// The layers worth trying around `inner`: the fullest that lies tight against it, those widened for a few more
    /// discs, and those that end where a run ends.
    fn layers_around(&self, inner: &Rc<Layer>, meter: &mut Meter) -> Vec<Layer> {
        let start = inner.discs.end;
        let least = |runs: &[Run]| if inner.edge > 0.0 { inner.edge + runs[0].radius } else { 0.0 };
        let mut fits = |end: usize| {
            let runs = self.widest_first(start..end);
            meter.spend(STEPS_PER_ANGLE * runs.len());
            turn(&runs, least(&runs)) <= FULL_TURN
        };
        let mut step = 1;
        let mut full = start + 1;
        while step > 0 {
            let does_fit = full + step <= self.len() && fits(full + step);
            (full, step) = if does_fit { (full + step, 2 * step) } else { (full, step / 2) };
        }
        let extra = if inner.edge > 0.0 { MOST_EXTRA } else { MOST_IN_THE_MIDDLE };
        let within = &self.ends
            [self.ends.partition_point(|&end| end <= start)..self.ends.partition_point(|&end| end <= full + extra)];
        let ends = (full..=self.len().min(full + extra)).chain(within.first().copied()).chain(within.last().copied());
        let layer = |end: usize| {
            let runs = self.widest_first(start..end);
            meter.spend(STEPS_PER_ANGLE * BISECTIONS * runs.len());
            let radius = least_radius(&runs, least(&runs));
            let bulk = inner.bulk + runs.iter().map(|run| run.count as f64 * run.radius * run.radius).sum::<f64>();
            Layer { discs: start..end, radius, edge: radius + runs[0].radius, bulk, inner: Some(inner.clone()) }
        };
        ends.map(layer).collect()
    }

    /// The runs at the places `discs` of the sequence, the widest first.
    fn widest_first(&self, discs: Range<usize>) -> Vec<Run> {
        let first = self.ends.partition_point(|&end| end <= discs.start);
        let runs =
            self.runs[first..].iter().zip(&self.ends[first..]).take_while(|(run, end)| *end - run.count < discs.end);
        let part = |(run, &end): (&Run, &usize)| Run {
            count: end.min(discs.end) - (end - run.count).max(discs.start),
            ..*run
        };
        let mut runs: Vec<Run> = runs.map(part).collect();
        runs.sort_by(|first, second| second.radius.total_cmp(&first.radius));
        runs
    }

    /// The discs of `outermost` and of all layers inside it, around `middle`. A layer's spare angle is shared evenly
    /// among its discs.
    pub fn placements(&self, outermost: &Layer, middle: Point) -> Vec<Placement> {
        let layers: Vec<&Layer> = std::iter::successors(Some(outermost), |layer| layer.inner.as_deref()).collect();
        let mut placements = Vec::new();
        for layer in layers.into_iter().rev().filter(|layer| !layer.discs.is_empty()) {
            let runs = self.widest_first(layer.discs.clone());
            let spare = (TAU - turn(&runs, layer.radius)) / layer.discs.len() as f64;
            let mut heading = 0.0;
            let mut before = None;
            for run in runs.iter().flat_map(|run| std::iter::repeat_n(run, run.count)) {
                heading +=
                    before.replace(run.radius).map_or(0.0, |before| angle(before, run.radius, layer.radius) + spare);
                placements.push(Placement::flat(run.item, middle + Point::heading(heading) * layer.radius));
            }
        }
        placements
    }
}

/// The angle at the middle between two touching discs of radii `first` and `second`, centred on a circle of this
/// `radius`. Infinite if that circle is too small.
fn angle(first: f64, second: f64, radius: f64) -> f64 {
    let sine = (first + second) / (2.0 * radius);
    if sine <= 1.0 { 2.0 * sine.asin() } else { f64::INFINITY }
}

/// The angle that `runs`, widest first, take on a circle of this `radius`. Each run is also tested against the first
/// disc, because narrow discs at the end do not keep wider ones before them clear of it.
fn turn(runs: &[Run], radius: f64) -> f64 {
    if let [Run { count: 1, .. }] = runs {
        return 0.0;
    }
    let mut heading = 0.0;
    let mut most = 0.0_f64;
    let mut before = None;
    for run in runs {
        let is_very_first = before.is_none() && run.count == 1;
        heading += before.replace(run.radius).map_or(0.0, |before| angle(before, run.radius, radius));
        heading += if run.count > 1 { (run.count - 1) as f64 * angle(run.radius, run.radius, radius) } else { 0.0 };
        most = if is_very_first { most } else { most.max(heading + angle(run.radius, runs[0].radius, radius)) };
    }
    most
}

/// The least radius, from `least` up, of a circle on which `runs` fit.
fn least_radius(runs: &[Run], least: f64) -> f64 {
    if turn(runs, least) <= FULL_TURN {
        return least;
    }
    let ample = least + runs.iter().map(|run| run.count as f64 * run.radius).sum::<f64>();
    let try_radius = |radius: f64| if turn(runs, radius) <= TAU { Trial::Fits(radius) } else { Trial::TooSmall };
    Bracket { low: least, high: ample }.bisect(Mean::Arithmetic, BISECTIONS, try_radius).high
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::with_meter;

    fn edge(runs: &[(f64, usize)]) -> f64 {
        let sequence = Sequence::new(runs.iter().map(|&(radius, count)| Run { item: 0, radius, count }));
        with_meter(|meter| sequence.arrange(0.0, 16, meter).unwrap().edge)
    }

    #[test]
    fn stranded_cables_have_their_usual_diameters() {
        for (count, expected) in [(1, 1.0), (2, 2.0), (7, 3.0), (19, 5.0), (37, 7.0), (61, 9.0)] {
            assert!((edge(&[(1.0, count)]) - expected).abs() < 1e-9, "{count}");
        }
    }

    #[test]
    fn a_tiny_disc_does_not_let_two_large_ones_overlap() {
        assert!(edge(&[(1.0, 3), (0.01, 1)]) >= 1.0 + 2.0 / 3_f64.sqrt() - 1e-9);
    }
}
