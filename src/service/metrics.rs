//! The server's Prometheus metrics.

use prometheus_client::{
    encoding::text::encode,
    metrics::{
        counter::Counter,
        family::Family,
        gauge::Gauge,
        histogram::{Histogram, exponential_buckets},
    },
    registry::Registry,
};

use super::refusal::Refusal;
use crate::formats::v1::{SolveResponse, Status, Stop};

const GAP_BUCKETS: [f64; 9] = [0.0, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.5, 1.0];

type Labelled<const N: usize> = Family<[(&'static str, &'static str); N], Counter>;

pub struct Metrics {
    pub running: Gauge,
    pub queued: Gauge,
    pub first_packing: Histogram,
    solves: Labelled<2>,
    refused: Labelled<1>,
    final_gap: Histogram,
    registry: Registry,
}

/// Raises a gauge by one for as long as it lives.
pub struct Raised(Gauge);

impl Raised {
    pub fn new(gauge: &Gauge) -> Self {
        gauge.inc();
        Self(gauge.clone())
    }
}

impl Drop for Raised {
    fn drop(&mut self) {
        self.0.dec();
    }
}

impl Metrics {
    pub fn new(slots: usize) -> Self {
        let mut registry = Registry::with_prefix("roundel");
        let running = Gauge::default();
        let queued = Gauge::default();
        let capacity = <Gauge>::default();
        let solves = Labelled::default();
        let refused = Labelled::default();
        let first_packing = Histogram::new(exponential_buckets(0.001, 2.0, 15));
        let final_gap = Histogram::new(GAP_BUCKETS);
        capacity.set(slots as i64);
        registry.register("solve_slots", "Solves that can run at once", capacity);
        registry.register("solves_running", "Solves that are running", running.clone());
        registry.register("solves_queued", "Solves that wait for a slot", queued.clone());
        registry.register("solves", "Solves that ended, by outcome", solves.clone());
        registry.register("refused", "Calls that were not served, by reason", refused.clone());
        registry.register(
            "first_packing_seconds",
            "Time from a request's arrival to its first packing",
            first_packing.clone(),
        );
        registry.register(
            "final_gap",
            "Distance from a result to its tightest bound, as a share of the result",
            final_gap.clone(),
        );
        // A series that appears with its first event would hide that event from every rate.
        for reason in Refusal::REASONS {
            drop(refused.get_or_create(&[("reason", reason)]));
        }
        for (status, stop) in outcomes() {
            drop(solves.get_or_create(&[("status", status.as_str_name()), ("stop", stop.as_str_name())]));
        }
        Self { running, queued, first_packing, solves, refused, final_gap, registry }
    }

    pub fn record_refusal(&self, refusal: &Refusal) {
        self.refused.get_or_create(&[("reason", refusal.reason())]).inc();
    }

    pub fn record_result(&self, last: &SolveResponse) {
        if let Some(outcome) = &last.outcome {
            self.solves
                .get_or_create(&[("status", outcome.status().as_str_name()), ("stop", outcome.stop().as_str_name())])
                .inc();
        }
        let gap =
            |bound: Option<f64>| Some((bound? / last.objective.filter(|&objective| objective > 0.0)? - 1.0).abs());
        if let Some(gap) = [last.bound, last.grid_bound].into_iter().filter_map(gap).reduce(f64::min) {
            self.final_gap.observe(gap);
        }
    }

    /// In the OpenMetrics text format.
    pub fn text(&self) -> String {
        let mut text = String::new();
        // Writing to a string cannot fail.
        let _ = encode(&mut text, &self.registry);
        text
    }
}

/// Every way in which a solve can end.
fn outcomes() -> impl Iterator<Item = (Status, Stop)> {
    let statuses = (1..).map_while(|number| Status::try_from(number).ok());
    statuses.flat_map(|status| {
        let is_proven = !matches!(status, Status::Feasible | Status::NoSolutionFound);
        let stops = (1..).map_while(|number| Stop::try_from(number).ok());
        stops.filter(move |&stop| (stop == Stop::Proof) == is_proven).map(move |stop| (status, stop))
    })
}
