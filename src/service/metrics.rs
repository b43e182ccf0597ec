//! The server's Prometheus metrics.

use prometheus_client::{
    encoding::text::encode,
    metrics::{
        counter::Counter,
        family::Family,
        gauge::Gauge,
        histogram::{Histogram, exponential_buckets},
    },
    registry::{Metric, Registry},
};

use super::refusal::Refusal;
use crate::formats::v1::{SolveResponse, Status, Stop};

const GAP_BUCKETS: [f64; 9] = [0.0, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.5, 1.0];

/// A family of counters with `N` labels.
type Labelled<const N: usize> = Family<[(&'static str, &'static str); N], Counter>;

pub struct Metrics {
    pub running: Gauge,
    pub queued: Gauge,
    pub short_calls_running: Gauge,
    pub unread_bytes: Gauge,
    pub dropped_results: Counter,
    pub killed_workers: Counter,
    pub invalid_packings: Counter,
    pub first_packing: Histogram,
    solves: Labelled<2>,
    refused: Labelled<1>,
    final_gap: Histogram,
    registry: Registry,
}

/// A guard that keeps a gauge raised by one until the guard is dropped.
pub struct GaugeGuard(Gauge);

impl GaugeGuard {
    pub fn new(gauge: &Gauge) -> Self {
        gauge.inc();
        Self(gauge.clone())
    }
}

impl Drop for GaugeGuard {
    fn drop(&mut self) {
        self.0.dec();
    }
}

impl Metrics {
    pub fn new(solve_slots: usize, short_call_slots: usize) -> Self {
        let mut registry = Registry::with_prefix("roundel");
        let all = &mut registry;
        add_to(all, "solve_slots", "Solves that can run at once", <Gauge>::default()).set(solve_slots as i64);
        add_to(all, "short_call_slots", "Checks, renderings and file reads that can run at once", <Gauge>::default())
            .set(short_call_slots as i64);
        let metrics = Self {
            running: add_to(all, "solves_running", "Solves that are running", Gauge::default()),
            queued: add_to(all, "solves_queued", "Solves that wait for a slot", Gauge::default()),
            short_calls_running: add_to(
                all,
                "short_calls_running",
                "Checks, renderings and file reads that are running",
                Gauge::default(),
            ),
            unread_bytes: add_to(
                all,
                "unread_bytes",
                "Finished results that their callers have not read",
                Gauge::default(),
            ),
            dropped_results: add_to(
                all,
                "dropped_results",
                "Unread results that were dropped at the limit",
                Counter::default(),
            ),
            killed_workers: add_to(
                all,
                "killed_workers",
                "Calls that had to be killed for taking too long",
                Counter::default(),
            ),
            invalid_packings: add_to(
                all,
                "invalid_packings",
                "Packings that a search offered and the check refused",
                Counter::default(),
            ),
            solves: add_to(all, "solves", "Solves that ended, by outcome", Labelled::default()),
            refused: add_to(all, "refused", "Calls that were not served, by reason", Labelled::default()),
            first_packing: add_to(
                all,
                "first_packing_seconds",
                "Time from a request's arrival to its first packing",
                Histogram::new(exponential_buckets(0.001, 2.0, 15)),
            ),
            final_gap: add_to(
                all,
                "final_gap",
                "Distance from a result to its tightest bound, as a share of the result",
                Histogram::new(GAP_BUCKETS),
            ),
            registry,
        };
        // Every series starts at 0, since Prometheus's `rate` misses the first event of a series that appears with that
        // event.
        for reason in Refusal::REASONS {
            drop(metrics.refused.get_or_create(&[("reason", reason)]));
        }
        for (status, stop) in outcomes() {
            drop(metrics.solves.get_or_create(&[("status", status.as_str_name()), ("stop", stop.as_str_name())]));
        }
        metrics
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

    /// The metrics in the OpenMetrics text format.
    pub fn open_metrics(&self) -> String {
        let mut text = String::new();
        // Writing to a string cannot fail.
        let _ = encode(&mut text, &self.registry);
        text
    }

    /// The metrics in Prometheus's own text format. It has no end mark, and a counter's family name ends in `_total`,
    /// as its samples' names do.
    pub fn prometheus_text(&self) -> String {
        let mut text = self.open_metrics().replace("# EOF\n", "");
        let counters: Vec<String> = text
            .lines()
            .filter_map(|line| Some(line.strip_prefix("# TYPE ")?.strip_suffix(" counter")?.into()))
            .collect();
        for name in counters {
            for keyword in ["# HELP", "# TYPE"] {
                text = text.replace(&format!("{keyword} {name} "), &format!("{keyword} {name}_total "));
            }
        }
        text
    }
}

fn add_to<M: Metric + Clone>(registry: &mut Registry, name: &str, help: &str, metric: M) -> M {
    registry.register(name, help, metric.clone());
    metric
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
