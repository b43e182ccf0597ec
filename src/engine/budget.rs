//! How much time and work a search may spend.

use std::{
    cell::Cell,
    sync::{
        Arc, OnceLock,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
    time::{Duration, Instant},
};

use super::Stop;
use crate::model::StopRules;

/// The steps in one unit of the work limit. Searches count their work in steps of roughly a nanosecond.
const STEPS_PER_UNIT: u64 = 1_000;
/// The steps after which a meter consults the budget and the clock.
const STEPS_PER_LOOK: u64 = 50_000;
/// The number of calls of [`Meter::is_running`] without recorded work after which a meter charges [`STEPS_PER_LOOK`].
const MOST_IDLE_ASKS: u32 = 64;
/// How long a search that the clock or its caller has stopped may go on checking its last packing.
const FINISHING_TIME: Duration = Duration::from_secs(1);
const NEVER: u64 = u64::MAX;

/// The first reason to stop that was given, and when. Every clone can raise it and read it.
#[derive(Clone, Debug, Default)]
pub struct StopSignal(Arc<OnceLock<(Stop, Instant)>>);

impl StopSignal {
    pub fn raise(&self, stop: Stop) {
        self.0.get_or_init(|| (stop, Instant::now()));
    }

    pub fn reason(&self) -> Option<Stop> {
        self.0.get().map(|&(stop, _)| stop)
    }

    #[inline]
    fn is_raised(&self) -> bool {
        self.0.get().is_some()
    }
}

/// The limits of one search, shared by its threads.
#[derive(Debug)]
pub struct Budget<'a> {
    /// The budget of which this is a portion. Work is charged to the parent too, and the portion ends when the parent
    /// does.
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
        Meter {
            budget: self,
            request_signal: &self.root().signal,
            spent: 0,
            charged: 0,
            stopped: Cell::new(self.stop_reason().is_some()),
            idle_asks: Cell::new(0),
        }
    }

    /// The budget of the whole request.
    fn root(&self) -> &Self {
        self.parent.map_or(self, Budget::root)
    }

    /// Whether the request's time ran out, or its caller left, so long ago that even a check should be given up.
    pub fn is_overdue(&self) -> bool {
        self.root().signal.0.get().is_some_and(|(stop, raised)| {
            matches!(stop, Stop::Time | Stop::Cancelled | Stop::Shutdown) && raised.elapsed() > FINISHING_TIME
        })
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

    /// The approximate number of steps that are left. Under a work limit the clock is ignored, so that a search which
    /// plans by this figure stays repeatable.
    pub fn remaining(&self) -> f64 {
        let chain = std::iter::successors(Some(self), |budget| budget.parent);
        let limited = chain.filter(|budget| budget.step_limit != NEVER);
        let left = limited.map(|budget| budget.step_limit.saturating_sub(budget.steps.load(Relaxed))).min();
        left.map_or_else(|| self.time_left().as_nanos() as f64, |left| left as f64)
    }

    /// Restarts the stall clock. `publishing` is the time that the packing took to check and send. The search ends
    /// early by the longest such time, since another packing may be under way at the time limit.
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
///
/// Every answer reads the request's stop signal, which a timer raises at the time limit. So any loop that asks whether
/// to go on learns of a deadline or a cancellation at once, however little work it records.
#[derive(Debug)]
pub struct Meter<'a> {
    budget: &'a Budget<'a>,
    request_signal: &'a StopSignal,
    /// The steps recorded on this meter.
    spent: u64,
    /// The part of `spent` that has been passed on to the budget.
    charged: u64,
    /// Whether the budget had ended when it was last consulted.
    stopped: Cell<bool>,
    /// Calls of [`Self::is_running`] since work was last recorded.
    idle_asks: Cell<u32>,
}

impl<'a> Meter<'a> {
    /// Records `steps` of work, and says whether the search may go on.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> bool {
        if steps == 0 {
            return self.is_running();
        }
        self.spent += steps as u64;
        self.idle_asks.set(0);
        if self.spent - self.charged >= STEPS_PER_LOOK {
            return self.look();
        }
        !self.has_stopped()
    }

    /// Consults the budget now, and says whether the search may go on.
    pub fn look(&mut self) -> bool {
        self.budget.charge(self.spent - self.charged);
        self.charged = self.spent;
        self.stopped.set(self.budget.stop_reason().is_some());
        !self.stopped.get()
    }

    /// Whether the search may go on. Asking over and over counts as work, so that a work limit ends any loop.
    pub fn is_running(&self) -> bool {
        self.idle_asks.update(|asks| asks + 1);
        if self.idle_asks.get() == MOST_IDLE_ASKS {
            self.idle_asks.set(0);
            self.budget.charge(STEPS_PER_LOOK);
            self.stopped.set(self.budget.stop_reason().is_some());
        }
        !self.has_stopped()
    }

    #[inline]
    fn has_stopped(&self) -> bool {
        self.stopped.get() || self.request_signal.is_raised()
    }

    /// The steps recorded on this meter.
    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn budget(&self) -> &'a Budget<'a> {
        self.budget
    }

    /// Runs `part` on a new portion of at most `steps`, and records its work on this meter.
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
    /// Runs `part` on a meter of `portion`, which is a long-lived portion of this meter's budget, and records its work
    /// on this meter.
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

#[cfg(test)]
mod tests {
    use super::*;

    fn budget(work: Option<u64>, signal: StopSignal) -> Budget<'static> {
        Budget::new(&StopRules { time: Duration::MAX, work, ..StopRules::default() }, Instant::now(), signal)
    }

    #[test]
    fn a_work_limit_ends_a_loop_that_records_no_work() {
        let asks: [fn(&mut Meter) -> bool; 2] = [|meter| meter.is_running(), |meter| meter.spend(0)];
        for ask in asks {
            let budget = budget(Some(1_000), StopSignal::default());
            let mut meter = budget.meter();
            assert!((0..10_000).any(|_| !ask(&mut meter)));
            assert_eq!(budget.stop_reason(), Some(Stop::Work));
        }
    }

    #[test]
    fn a_portions_meter_hears_of_the_requests_stop_at_its_next_question() {
        let signal = StopSignal::default();
        let budget = budget(None, signal.clone());
        let portion = budget.portion(NEVER);
        let mut meter = portion.meter();
        assert!(meter.is_running());
        signal.raise(Stop::Cancelled);
        assert!(!meter.is_running() && !meter.spend(1));
    }
}
