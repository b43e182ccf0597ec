//! How much time and work a search may spend.

use std::{
    sync::{
        Arc, OnceLock,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
    time::{Duration, Instant},
};

use super::Stop;
use crate::model::StopRules;

/// Searches count their work in steps of roughly a nanosecond; a unit of the work limit is this many.
const STEPS_PER_UNIT: u64 = 1_000;
/// A meter consults the clock after this many steps.
const STEPS_PER_LOOK: u64 = 50_000;
const NEVER: u64 = u64::MAX;

/// The first reason to stop that anyone gave, shared with whoever may give one.
#[derive(Clone, Debug, Default)]
pub struct StopSignal(Arc<OnceLock<Stop>>);

impl StopSignal {
    pub fn raise(&self, stop: Stop) {
        self.0.get_or_init(|| stop);
    }

    pub fn reason(&self) -> Option<Stop> {
        self.0.get().copied()
    }
}

/// The limits of one search, shared by its threads.
#[derive(Debug)]
pub struct Budget<'a> {
    /// The search that this one is a part of: it is charged too, and its end is this one's.
    parent: Option<&'a Budget<'a>>,
    signal: StopSignal,
    started: Instant,
    time_limit: Duration,
    stall_limit: Option<Duration>,
    step_limit: u64,
    steps: AtomicU64,
    /// Nanoseconds from `started` to the last improvement.
    improved_at: AtomicU64,
    /// Nanoseconds kept back from the time limit, to check and send a last packing.
    reserve: AtomicU64,
}

impl<'a> Budget<'a> {
    pub fn new(rules: &StopRules, started: Instant, signal: StopSignal) -> Self {
        Self {
            parent: None,
            signal,
            started,
            time_limit: rules.time,
            stall_limit: rules.stall,
            step_limit: rules.work.map_or(NEVER, |units| units.saturating_mul(STEPS_PER_UNIT)),
            steps: AtomicU64::new(0),
            improved_at: AtomicU64::new(NEVER),
            reserve: AtomicU64::new(0),
        }
    }

    /// A part of this budget that ends after `steps`, or when this one does.
    pub fn portion(&'a self, steps: u64) -> Self {
        let rules = StopRules { time: Duration::MAX, ..StopRules::default() };
        Self { parent: Some(self), step_limit: steps, ..Self::new(&rules, self.started, StopSignal::default()) }
    }

    pub fn meter(&'a self) -> Meter<'a> {
        Meter { budget: self, spent: 0, charged: 0, stopped: self.stop_reason().is_some() }
    }

    pub fn stop(&self, stop: Stop) {
        self.signal.raise(stop);
    }

    /// Why the search must end, if it must.
    pub fn stop_reason(&self) -> Option<Stop> {
        if let Some(stop) = self.signal.reason().or_else(|| self.parent?.stop_reason()) {
            return Some(stop);
        }
        if self.steps.load(Relaxed) >= self.step_limit {
            self.stop(Stop::Work);
        } else if self.time_left().is_zero() {
            self.stop(Stop::Time);
        } else if self.stall_limit.is_some_and(|limit| self.since_improvement() >= limit) {
            self.stop(Stop::Stall);
        }
        self.signal.reason()
    }

    /// How long the search may still run.
    pub fn time_left(&self) -> Duration {
        let own = || {
            self.time_limit.saturating_sub(self.started.elapsed() + Duration::from_nanos(self.reserve.load(Relaxed)))
        };
        self.parent.map_or_else(own, Budget::time_left)
    }

    /// About how many more steps can be taken. With a limit on work the clock is left out, so that a search that
    /// plans by this stays repeatable.
    pub fn remaining(&self) -> f64 {
        let chain = std::iter::successors(Some(self), |budget| budget.parent);
        let limited = chain.filter(|budget| budget.step_limit != NEVER);
        let left = limited.map(|budget| budget.step_limit.saturating_sub(budget.steps.load(Relaxed))).min();
        left.map_or_else(|| self.time_left().as_nanos() as f64, |left| left as f64)
    }

    /// Restarts the stall clock. The search will end early by `publishing`, the time that the packing took to
    /// check and send, since one more may be under way at the limit.
    pub fn note_improvement(&self, publishing: Duration) {
        self.improved_at.store(self.started.elapsed().as_nanos() as u64, Relaxed);
        self.reserve.fetch_max(publishing.as_nanos() as u64, Relaxed);
    }

    fn since_improvement(&self) -> Duration {
        self.started.elapsed().saturating_sub(Duration::from_nanos(self.improved_at.load(Relaxed)))
    }

    fn charge(&self, steps: u64) {
        self.steps.fetch_add(steps, Relaxed);
        if let Some(parent) = self.parent {
            parent.charge(steps);
        }
    }
}

/// One thread's tally of work against a budget, cheap enough for inner loops.
#[derive(Debug)]
pub struct Meter<'a> {
    budget: &'a Budget<'a>,
    spent: u64,
    charged: u64,
    stopped: bool,
}

impl<'a> Meter<'a> {
    /// Records `steps` of work, and says whether the search may go on.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> bool {
        self.spent += steps as u64;
        if self.spent - self.charged >= STEPS_PER_LOOK {
            return self.look();
        }
        !self.stopped
    }

    /// Consults the budget now, and says whether the search may go on.
    pub fn look(&mut self) -> bool {
        self.budget.charge(self.spent - self.charged);
        self.charged = self.spent;
        self.stopped = self.budget.stop_reason().is_some();
        !self.stopped
    }

    /// Whether the search could go on when the budget was last consulted.
    pub fn is_running(&self) -> bool {
        !self.stopped
    }

    /// The steps recorded on this meter.
    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn budget(&self) -> &'a Budget<'a> {
        self.budget
    }

    /// Runs `part` on a portion of at most `steps`, and counts what it spent as spent here.
    pub fn within<T>(&mut self, steps: u64, part: impl FnOnce(&Budget) -> T) -> T {
        let portion = self.budget.portion(steps);
        let result = part(&portion);
        let used = portion.steps.load(Relaxed);
        self.spent += used;
        self.charged += used;
        self.look();
        result
    }
}

impl Meter<'_> {
    /// Runs `part` on a meter of `portion`, which is a lasting part of this one's budget, and counts its work here.
    pub fn through<T>(&mut self, portion: &Budget, part: impl FnOnce(&mut Meter) -> T) -> T {
        let mut meter = portion.meter();
        let result = part(&mut meter);
        self.spent += meter.spent;
        self.charged += meter.spent;
        result
    }
}

impl Drop for Meter<'_> {
    fn drop(&mut self) {
        self.budget.charge(self.spent - self.charged);
    }
}

/// Runs `work` on a meter that has no limit.
#[cfg(test)]
pub fn with_meter<T>(work: impl FnOnce(&mut Meter) -> T) -> T {
    let rules = StopRules { time: Duration::MAX, ..StopRules::default() };
    work(&mut Budget::new(&rules, Instant::now(), StopSignal::default()).meter())
}
