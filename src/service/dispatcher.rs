//! The one path from a call to the solver. Each piece of work gets a thread, so that nothing slow runs on the async
//! workers and a panic ends one call alone.

use std::{
    sync::Arc,
    thread,
    time::{Duration, Instant},
};

use tokio::sync::oneshot;
use tokio_util::{sync::CancellationToken, task::TaskTracker};

use super::{
    Capacity,
    admission::{Lane, Ticket},
    mailbox::{Updates, mailbox},
    metrics::{Metrics, Raised},
    refusal::Refusal,
};
use crate::{Limits, Solver, formats::v1, model::InputError};

/// Checks, drawings and order sheets have slots of their own, so that long solves do not hold them up.
const ERRAND_SLOTS: usize = 2;
const ERRAND_QUEUE: usize = 8;

#[derive(Clone, Copy, Debug)]
pub enum Work {
    Solve,
    Errand,
}

/// A call that has passed the checks.
#[derive(Clone)]
pub struct Call {
    pub arrived: Instant,
    pub ticket: Ticket,
    /// Cancelled once the whole request is here.
    pub received: CancellationToken,
}

pub struct Dispatcher {
    pub metrics: Metrics,
    solver: Solver,
    queue_time: Duration,
    solves: Lane,
    errands: Lane,
    threads: TaskTracker,
    shutdown: CancellationToken,
}

impl Dispatcher {
    pub fn new(solver: Solver, capacity: &Capacity) -> Arc<Self> {
        Arc::new(Self {
            metrics: Metrics::new(capacity.solves),
            solver,
            queue_time: capacity.queue_time,
            solves: Lane::new(capacity.solves, capacity.queue_length),
            errands: Lane::new(ERRAND_SLOTS, ERRAND_QUEUE),
            threads: TaskTracker::new(),
            shutdown: CancellationToken::new(),
        })
    }

    pub fn ticket(&self, work: Work) -> Result<Ticket, Refusal> {
        match work {
            Work::Solve => self.solves.ticket(),
            Work::Errand => self.errands.ticket(),
        }
    }

    /// Counts and logs `refusal`.
    pub fn noted(&self, refusal: Refusal) -> Refusal {
        self.metrics.record_refusal(&refusal);
        tracing::info!(reason = refusal.reason(), cause = %refusal, "call refused");
        refusal
    }

    /// Starts the solve that `decode` yields, to end by `deadline`, and returns its responses.
    pub async fn solve(
        self: &Arc<Self>,
        call: Call,
        deadline: Option<Instant>,
        decode: impl FnOnce(&Limits) -> Result<v1::SolveRequest, InputError> + Send + 'static,
    ) -> Result<Updates, Refusal> {
        call.received.cancel();
        let started = async {
            let queued = Raised::new(&self.metrics.queued);
            let prepare = |solver: &Solver| solver.prepare(&decode(solver.limits())?);
            let job = self
                .on_thread(call.ticket.clone(), prepare)?
                .await
                .map_err(|_| Refusal::Internal)??
                .timed(call.arrived, deadline);
            // A call that would start with most of its time gone is better off on another replica.
            let slot = self.solves.slot(self.queue_time.min(job.time_left() / 2)).await?;
            drop(queued);

            let dispatcher = self.clone();
            let stopper = job.stopper();
            let running = Raised::new(&self.metrics.running);
            let (sender, updates) = mailbox(job.stopper());
            let finished = self.on_thread((), move |_| {
                let held = (call.ticket, slot, running);
                let mut has_packing = false;
                let last = job.run(|response| {
                    if response.packing.is_some() && !std::mem::replace(&mut has_packing, true) {
                        dispatcher.metrics.first_packing.observe(call.arrived.elapsed().as_secs_f64());
                    }
                    sender.send(response);
                });
                dispatcher.metrics.record_result(&last);
                // Freed first, so that a client that calls again on the last message finds its slot.
                drop(held);
                sender.send(last);
            })?;
            let dispatcher = self.clone();
            tokio::spawn(async move {
                tokio::select! {
                    () = dispatcher.shutdown.cancelled() => stopper.shut_down(),
                    finished = finished => if finished.is_err() { dispatcher.metrics.record_refusal(&Refusal::Internal) },
                }
            });
            Ok(updates)
        };
        started.await.map_err(|refusal| self.noted(refusal))
    }

    /// Answers a call that needs no search.
    pub async fn errand<T: Send + 'static>(
        &self,
        call: Call,
        work: impl FnOnce(&Solver) -> Result<T, InputError> + Send + 'static,
    ) -> Result<T, Refusal> {
        call.received.cancel();
        let answered = async {
            let slot = self.errands.slot(self.queue_time).await?;
            Ok(self.on_thread((call.ticket, slot), work)?.await.map_err(|_| Refusal::Internal)??)
        };
        answered.await.map_err(|refusal| self.noted(refusal))
    }

    /// Starts `work`, and keeps `held` until it ends, even if the caller has left. A panic closes the channel.
    fn on_thread<T: Send + 'static>(
        &self,
        held: impl Send + 'static,
        work: impl FnOnce(&Solver) -> T + Send + 'static,
    ) -> Result<oneshot::Receiver<T>, Refusal> {
        let (reply, answer) = oneshot::channel();
        let solver = self.solver.clone();
        let tracked = self.threads.token();
        let span = tracing::Span::current();
        let run = move || {
            yield_to_the_runtime();
            let result = {
                // Dropped before the reply even in a panic, so that a caller who hears of the end finds its place free.
                let _held = held;
                let _tracked = tracked;
                let _entered = span.entered();
                work(&solver)
            };
            let _ = reply.send(result);
        };
        thread::Builder::new().name("roundel-call".into()).spawn(run).map_err(|_| Refusal::Full)?;
        Ok(answer)
    }

    /// Turns away new and queued calls.
    pub fn close(&self) {
        self.solves.close();
        self.errands.close();
        self.threads.close();
    }

    pub fn is_closed(&self) -> bool {
        self.solves.is_closed()
    }

    /// Ends every running solve with its best packing.
    pub fn stop_solves(&self) {
        self.shutdown.cancel();
    }

    /// After [`Self::close`], waits until no work is left.
    pub async fn idle(&self) {
        self.threads.wait().await;
    }
}

/// Lowers this thread's priority, and so that of the threads and workers that it starts, so that health checks and
/// refusals stay prompt with every core busy. Only on Linux is the priority a thread's own.
fn yield_to_the_runtime() {
    const NICENESS: i32 = 5;
    if cfg!(target_os = "linux") {
        let _ = rustix::process::nice(NICENESS);
    }
}

#[cfg(test)]
mod tests {
    use tokio_stream::StreamExt;

    use super::*;
    use crate::formats::json::from_json;

    #[tokio::test]
    async fn a_panic_ends_one_call_and_frees_its_place() {
        let time = Duration::from_secs(60);
        let size = 1;
        let capacity = Capacity {
            solves: 1,
            queue_length: 0,
            queue_time: time,
            message_size: size,
            connections: size,
            connection_age: time,
        };
        let dispatcher = Dispatcher::new(Solver::new(), &capacity);
        let call = || Call {
            arrived: Instant::now(),
            ticket: dispatcher.ticket(Work::Solve).unwrap(),
            received: CancellationToken::new(),
        };
        assert!(matches!(dispatcher.solve(call(), None, |_| panic!("a bug")).await, Err(Refusal::Internal)));

        let request = br#"{"problem": {"items": [{"id": "a", "diameter": 2, "value": 7}], "containers": [{"id": "b", "shape": {"circle": {"diameter": 2}}}]}}"#;
        let responses: Vec<_> = dispatcher.solve(call(), None, |_| from_json(request)).await.unwrap().collect().await;
        assert_eq!(responses.last().unwrap().as_ref().unwrap().objective, Some(7.0));
    }
}
