//! Shares threads among searches.

use std::{sync::Mutex, thread};

use super::{Budget, Meter, Stop, lock};

/// The steps that every turn is charged, on top of the work that it records.
const LEAST_TURN: usize = 1_000;

/// A search that works in short turns and keeps its state between them.
pub trait Search: Send {
    /// Works for a few milliseconds, or for one piece of work that cannot be divided.
    fn take_turn(&mut self, meter: &mut Meter) -> Turn;
}

/// What a search wants after its turn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Turn {
    /// More turns, with this share of the work relative to the other searches' shares.
    Again(f64),
    /// More turns, after a pause in which every search with a share of 1 works for this number of steps.
    After(f64),
    Finished,
}

impl<F: FnMut(&mut Meter) -> Turn + Send> Search for F {
    fn take_turn(&mut self, meter: &mut Meter) -> Turn {
        self(meter)
    }
}

/// Searches that take turns. The next turn goes to the search with the least work done for its share. Work is counted
/// and not timed, so one thread always runs the searches in the same order.
#[derive(Default)]
pub struct Portfolio<'a> {
    waiting: Mutex<Vec<Entry<'a>>>,
}

struct Entry<'a> {
    search: Box<dyn Search + 'a>,
    /// The steps that the search has taken, divided by its share, plus its pauses.
    served: f64,
}

impl<'a> Portfolio<'a> {
    pub fn add(&mut self, search: impl Search + 'a) {
        lock(&self.waiting).push(Entry { search: Box::new(search), served: 0.0 });
    }

    /// Runs until the budget ends or every search has finished. A portfolio may be run again on another budget.
    pub fn run(&self, budget: &Budget, threads: usize) {
        let span = tracing::Span::current();
        thread::scope(|scope| {
            for _ in 1..threads {
                // Where the system refuses a thread, the others do its work.
                let _ = thread::Builder::new().spawn_scoped(scope, || span.in_scope(|| self.serve(budget)));
            }
            self.serve(budget);
        });
    }

    fn serve(&self, budget: &Budget) {
        let _guard = StopOnPanic(budget);
        let mut meter = budget.meter();
        while meter.look() {
            let Some(mut entry) = self.next() else { return };
            let before = meter.spent();
            let turn = entry.search.take_turn(&mut meter);
            // Even a turn that did nothing costs something, or it could be served forever.
            meter.spend(LEAST_TURN);
            entry.served += match turn {
                Turn::Again(share) => (meter.spent() - before) as f64 / share,
                Turn::After(steps) => steps,
                Turn::Finished => continue,
            };
            lock(&self.waiting).push(entry);
        }
    }

    fn next(&self) -> Option<Entry<'a>> {
        let mut waiting = lock(&self.waiting);
        let next =
            (0..waiting.len()).min_by(|&first, &second| waiting[first].served.total_cmp(&waiting[second].served))?;
        Some(waiting.remove(next))
    }
}

/// Keeps the other threads from running on to the time limit after one has panicked.
struct StopOnPanic<'a>(&'a Budget<'a>);

impl Drop for StopOnPanic<'_> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.stop(Stop::Failure);
        }
    }
}
