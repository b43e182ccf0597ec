//! The one path from a call to the solver: each call waits for a slot, and runs in a worker process of its own.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use bytes::Bytes;
use tokio::time::timeout;
use tokio_util::{sync::CancellationToken, task::TaskTracker};
use tracing::Instrument;

use super::{
    Capacity,
    admission::{Lane, Ticket},
    backlog::Backlog,
    call::Call,
    mailbox::{Updates, mailbox},
    metrics::{GaugeGuard, Metrics},
    refusal::Refusal,
    relay::Relay,
    worker::{Encoding, Launcher, Method, Reply, SolveLabels, Worker, WorkerFailure},
};
use crate::{formats::json::DOCUMENT, model::InputError};

/// Short calls have slots of their own, so that long solves do not hold them up.
const SHORT_CALL_SLOTS: usize = 2;
const SHORT_CALL_QUEUE: usize = 8;

/// The kind of a call, which decides the lane that admits it.
#[derive(Clone, Copy, Debug)]
pub enum Work {
    Solve,
    /// Checking, rendering, or reading a file.
    ShortCall,
}

/// The encoded answer to a short call.
pub struct Answer {
    pub content: Bytes,
    pub media_type: String,
}

pub struct Dispatcher {
    pub metrics: Metrics,
    pub capacity: Capacity,
    pub backlog: Backlog,
    launcher: Launcher,
    solves: Lane,
    short_calls: Lane,
    /// Tracks the calls that have a worker.
    working: TaskTracker,
    shutdown: CancellationToken,
}

impl Dispatcher {
    pub fn new(launcher: Launcher, capacity: Capacity) -> Arc<Self> {
        Arc::new(Self {
            metrics: Metrics::new(capacity.solves, SHORT_CALL_SLOTS),
            capacity,
            backlog: Backlog::new(capacity.unread_size),
            launcher,
            solves: Lane::new(capacity.solves, capacity.queue_length),
            short_calls: Lane::new(SHORT_CALL_SLOTS, SHORT_CALL_QUEUE),
            working: TaskTracker::new(),
            shutdown: CancellationToken::new(),
        })
    }

    /// The most workers that can exist at once. A solve has one while it is queued, too.
    pub fn most_workers(&self) -> usize {
        self.capacity.solves + self.capacity.queue_length + SHORT_CALL_SLOTS
    }

    pub fn ticket(&self, work: Work) -> Result<Ticket, Refusal> {
        match work {
            Work::Solve => self.solves.ticket(),
            Work::ShortCall => self.short_calls.ticket(),
        }
    }

    /// Counts and logs `refusal`.
    pub fn record_refusal(&self, refusal: Refusal) -> Refusal {
        self.metrics.record_refusal(&refusal);
        tracing::info!(reason = refusal.reason(), cause = %refusal, "call refused");
        refusal
    }

    /// Starts the solve of `request`, and returns its responses. The solve ends within `time_limit` of the call's
    /// arrival.
    pub async fn solve(
        self: &Arc<Self>,
        call: Call,
        request: Bytes,
        encoding: Encoding,
        time_limit: Option<Duration>,
    ) -> Result<Updates, Refusal> {
        call.received.cancel();
        let started = self.start_solve(call, request, Method::Solve { encoding, time_limit }).await;
        started.map_err(|refusal| self.record_refusal(refusal))
    }

    async fn start_solve(self: &Arc<Self>, call: Call, request: Bytes, method: Method) -> Result<Updates, Refusal> {
        let working = self.working.token();
        let queued = GaugeGuard::new(&self.metrics.queued);
        let (worker, Reply::Ready { time_left, labels }, _) = self.ask(&call, method, request).await? else {
            return Err(Refusal::Internal);
        };
        let ready = Instant::now();
        // A call that would start with most of its time gone is better off on another replica.
        let slot = self.solves.slot(self.capacity.queue_time.min(time_left / 2)).await?;
        drop(queued);

        let running = GaugeGuard::new(&self.metrics.running);
        let (sender, updates) = mailbox(call.arrived, self.capacity.heartbeat);
        let dispatcher = self.clone();
        let relayed = async move {
            let Self { metrics, capacity, shutdown, .. } = &*dispatcher;
            let relay = Relay::new(&sender, metrics, call.arrived, capacity.short_call_time);
            let last = relay.run(worker, time_left.saturating_sub(ready.elapsed()), shutdown).await;
            metrics.record_result(&last.state);
            if let Some(outcome) = &last.state.outcome {
                let span = tracing::Span::current();
                span.record("status", outcome.status().as_str_name()).record("stop", outcome.stop().as_str_name());
            }
            // Freed first, so that a client that calls again on the last message finds its slot.
            drop((call.ticket, slot, running));
            call.delivery.finish(sender.taken_size() + last.packing_size());
            sender.send(last);
            drop(working);
        };
        let SolveLabels { items, backend, objective } = labels;
        let unknown = tracing::field::Empty;
        let span = tracing::info_span!("solve", items, backend, objective, status = unknown, stop = unknown);
        tokio::spawn(relayed.instrument(span));
        Ok(updates)
    }

    /// Answers a call that needs no search. If the caller leaves, this future is dropped and the worker killed.
    pub async fn short_call(&self, call: Call, request: Bytes, method: Method) -> Result<Answer, Refusal> {
        call.received.cancel();
        let answered = async {
            let _working = self.working.token();
            let _slot = self.short_calls.slot(self.capacity.queue_time).await?;
            let _running = GaugeGuard::new(&self.metrics.short_calls_running);
            let (_, Reply::Answer { media_type }, content) = self.ask(&call, method, request).await? else {
                return Err(Refusal::Internal);
            };
            call.delivery.finish(content.len());
            Ok(Answer { content, media_type })
        };
        answered.await.map_err(|refusal| self.record_refusal(refusal))
    }

    /// Starts a worker for `call`, and returns the worker with its first reply and payload. A reply that refuses the
    /// request becomes an error.
    async fn ask(&self, call: &Call, method: Method, request: Bytes) -> Result<(Worker, Reply, Bytes), Refusal> {
        let mut worker = self.launcher.start().map_err(|error| {
            tracing::error!(%error, "a worker could not be started");
            Refusal::Full
        })?;
        let limit = self.capacity.short_call_time;
        let Ok(replied) = timeout(limit, self.launcher.ask(&mut worker, call, method, request)).await else {
            self.metrics.killed_workers.inc();
            let cause = format!("takes more than the limit of {} to process", humantime::format_duration(limit));
            return Err(InputError::past_limit(DOCUMENT, cause).into());
        };
        match replied {
            Ok((Reply::Refused { field, cause, is_past_limit }, columns)) => {
                let error =
                    if is_past_limit { InputError::past_limit(field, cause) } else { InputError::new(field, cause) };
                Err(Refusal::Input { error, columns: serde_json::from_slice(&columns).ok() })
            }
            Ok((reply, payload)) => Ok((worker, reply, payload)),
            Err(_) => Err(match worker.failure().await {
                failure @ WorkerFailure::OutOfMemory(_) => InputError::past_limit(DOCUMENT, failure).into(),
                WorkerFailure::Died(_) => Refusal::Internal,
            }),
        }
    }

    /// Turns away new and queued calls.
    pub fn close(&self) {
        self.solves.close();
        self.short_calls.close();
        self.working.close();
    }

    pub fn is_closed(&self) -> bool {
        self.solves.is_closed()
    }

    /// Ends every running solve with its best packing.
    pub fn stop_solves(&self) {
        self.shutdown.cancel();
    }

    /// Whether no call has a worker.
    pub fn is_idle(&self) -> bool {
        self.working.is_empty()
    }

    /// After [`Self::close`], waits until no work is left.
    pub async fn idle(&self) {
        self.working.wait().await;
    }
}
