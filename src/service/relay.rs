//! Passes the responses of a running solve from its worker to its reader, and ends the solve even if the worker hangs.

use std::{
    io,
    pin::pin,
    time::{Duration, Instant},
};

use bytes::Bytes;
use prost::Message;
use tokio::time::{sleep, timeout};
use tokio_util::sync::CancellationToken;

use super::{
    mailbox::{Sender, Update},
    metrics::Metrics,
    worker::{Command, Reply, Worker},
};
use crate::formats::v1::{Outcome, SolveResponse, Status, Stop};

/// How long a worker may run past its time limit before it is killed. It is enough to check a last packing of the
/// largest size.
const OVERRUN_TIME: Duration = Duration::from_millis(1_500);
/// How long a worker may run after it is told to stop, before it is killed.
const STOPPING_TIME: Duration = Duration::from_millis(500);

/// The state of one running solve.
pub struct Relay<'a> {
    sender: &'a Sender,
    metrics: &'a Metrics,
    arrived: Instant,
    /// The most time that a worker may take to encode and send one packing.
    sending_time: Duration,
    /// The worker's latest response, without its packing.
    latest: SolveResponse,
    /// The best packing so far, in the call's encoding.
    best: Option<Bytes>,
    invalid_packings: u64,
}

impl<'a> Relay<'a> {
    pub fn new(sender: &'a Sender, metrics: &'a Metrics, arrived: Instant, sending_time: Duration) -> Self {
        Self {
            sender,
            metrics,
            arrived,
            sending_time,
            latest: SolveResponse::default(),
            best: None,
            invalid_packings: 0,
        }
    }

    /// Starts the search, which has `time_left`, and passes on every response but the last, which it returns.
    pub async fn run(mut self, mut worker: Worker, time_left: Duration, shutdown: &CancellationToken) -> Update {
        match self.follow(&mut worker, time_left, shutdown).await {
            Ok(None) => {}
            Ok(Some(stop)) => {
                tracing::warn!(stop = stop.as_str_name(), "a search did not end by itself, and its worker was killed");
                self.metrics.killed_workers.inc();
                self.conclude(stop, String::new());
            }
            Err(_) => {
                self.conclude(Stop::Failure, format!("the search {}", worker.failure().await));
            }
        }
        self.metrics.invalid_packings.inc_by(self.invalid_packings);
        Update { state: self.latest, packing: self.best }
    }

    /// Relays responses until the last one, and then returns None. If the worker is overdue before that, returns the
    /// reason for which it should have stopped.
    async fn follow(
        &mut self,
        worker: &mut Worker,
        time_left: Duration,
        shutdown: &CancellationToken,
    ) -> io::Result<Option<Stop>> {
        let Worker { replies, commands, .. } = worker;
        commands.send(Command::Start).await;
        let abandoned = self.sender.abandoned.clone();
        let mut overdue = pin!(async {
            let (command, stop) = tokio::select! {
                () = sleep(time_left.saturating_add(OVERRUN_TIME)) => return Stop::Time,
                () = shutdown.cancelled() => (Command::ShutDown, Stop::Shutdown),
                () = abandoned.cancelled() => (Command::Cancel, Stop::Cancelled),
            };
            commands.send(command).await;
            sleep(STOPPING_TIME).await;
            stop
        });
        loop {
            let reply = tokio::select! {
                biased;
                reply = replies.next() => reply?,
                stop = &mut overdue => return Ok(Some(stop)),
            };
            let Reply::Update { state, invalid_packings } = reply else {
                return Err(io::ErrorKind::InvalidData.into());
            };
            // A packing that has been announced is waited for, even past the time limit.
            let packing = Some(timeout(self.sending_time, replies.payload()).await??).filter(|bytes| !bytes.is_empty());
            self.latest = SolveResponse::decode(&state[..])?;
            self.invalid_packings = invalid_packings;
            if packing.is_some() && std::mem::replace(&mut self.best, packing.clone()).is_none() {
                self.metrics.first_packing.observe(self.arrived.elapsed().as_secs_f64());
            }
            if self.latest.outcome.is_some() {
                return Ok(None);
            }
            self.sender.send(Update { state: self.latest.clone(), packing });
        }
    }

    /// Adds an outcome to the latest response, for a worker that ended without sending one.
    fn conclude(&mut self, stop: Stop, detail: String) {
        let status = if self.best.is_some() { Status::Feasible } else { Status::NoSolutionFound };
        let seconds = self.arrived.elapsed().as_secs_f64();
        let SolveResponse { objective, bound, .. } = self.latest;
        tracing::info!(
            status = status.as_str_name(),
            stop = stop.as_str_name(),
            objective,
            bound,
            seconds,
            "solve ended"
        );
        self.latest.outcome = Some(Outcome { status: status.into(), stop: stop.into(), detail });
        self.latest.elapsed = Some(self.arrived.elapsed().into());
    }
}
