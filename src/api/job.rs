//! One validated request, ready to run.

use std::{
    sync::mpsc::{self, RecvTimeoutError},
    thread,
    time::{Duration, Instant},
};

use super::output_limit::OutputLimit;
use crate::{
    engine::{Progress, Stop, StopSignal},
    formats::{v1, wire::export_progress},
    plan::Task,
};

/// The search for one request. [`Solver::prepare`](crate::Solver::prepare) makes one.
#[derive(Debug)]
pub struct Job {
    task: Task,
    /// When the request arrived. The time limit counts from then.
    arrived: Instant,
    signal: StopSignal,
    /// The most bytes that an exported packing may take.
    output_size: usize,
}

/// Ends a [`Job`] early, from any thread. The job still returns its best packing.
#[derive(Clone, Debug)]
pub struct Stopper(StopSignal);

impl Stopper {
    /// Ends the search with [`v1::Stop::Cancelled`].
    pub fn cancel(&self) {
        self.0.raise(Stop::Cancelled);
    }

    /// Ends the search with [`v1::Stop::Shutdown`].
    pub(crate) fn shut_down(&self) {
        self.0.raise(Stop::Shutdown);
    }
}

impl Job {
    pub(super) fn new(task: Task, arrived: Instant, output_size: usize) -> Self {
        Self { task, arrived, signal: StopSignal::default(), output_size }
    }

    /// A handle that ends this job early.
    pub fn stopper(&self) -> Stopper {
        Stopper(self.signal.clone())
    }

    /// Counts the time limit from `arrived`, and lowers the limit to `most` if that is shorter.
    pub(crate) fn timed(mut self, arrived: Instant, most: Option<Duration>) -> Self {
        self.arrived = arrived;
        let limit = &mut self.task.options.stop.time;
        *limit = most.map_or(*limit, |most| most.min(*limit));
        self
    }

    pub(crate) fn task(&self) -> &Task {
        &self.task
    }

    /// The time that is left until the time limit.
    pub(crate) fn time_left(&self) -> Duration {
        self.task.options.stop.time.saturating_sub(self.arrived.elapsed())
    }

    /// Raises the stop signal at the time limit, unless the returned handle is dropped first.
    fn start_timer(&self) -> mpsc::Sender<()> {
        let (handle, dropped) = mpsc::channel();
        let signal = self.signal.clone();
        let time_left = self.time_left();
        // Where the system refuses a thread, the searches still read the clock as they count their work.
        let _ = thread::Builder::new().name("roundel-timer".into()).spawn(move || {
            if dropped.recv_timeout(time_left) == Err(RecvTimeoutError::Timeout) {
                signal.raise(Stop::Time);
            }
        });
        handle
    }

    /// Searches on the calling thread until a stop rule is met, and returns the last response.
    ///
    /// `listener` gets every response before the last, in order. A search thread waits while `listener` runs.
    pub fn run(mut self, mut listener: impl FnMut(v1::SolveResponse) + Send) -> v1::SolveResponse {
        let _timer = self.start_timer();
        let start = self.task.start.take();
        let task = &self.task;
        let arrived = self.arrived;
        let mut sequence = 0;
        let mut limit = OutputLimit::new(&task.problem, self.output_size, self.signal.clone());
        let mut respond = move |progress: &Progress| {
            sequence += 1;
            let response = export_progress(&task.problem, task.grid, &limit.apply(progress));
            v1::SolveResponse {
                sequence,
                elapsed: Some(arrived.elapsed().into()),
                warnings: task.warnings.clone(),
                ..response
            }
        };
        let items = task.problem.items.len();
        let backend = task.options.backend;
        let _span = tracing::info_span!("solve", items, ?backend, objective = ?task.problem.objective).entered();
        let last = task.run(start, arrived, self.signal, &mut |progress| listener(respond(progress)));
        let response = respond(&last);
        if let Some(outcome) = &response.outcome {
            let status = outcome.status().as_str_name();
            let stop = outcome.stop().as_str_name();
            let objective = response.objective;
            let bound = response.bound;
            let seconds = arrived.elapsed().as_secs_f64();
            let bound_source = last.bound.map(|bound| tracing::field::debug(bound.source));
            let grid_bound_source = last.grid_bound.map(|bound| tracing::field::debug(bound.source));
            tracing::info!(status, stop, objective, bound, bound_source, grid_bound_source, seconds, "solve ended");
        }
        response
    }
}
