//! Continues one solve on another replica when a replica fails. The service stores nothing, so the latest packing is
//! the only state to carry over.

use std::time::{Duration, Instant};

use rand::RngExt;
use tokio::time::{sleep, timeout};
use tonic::{Code, Status};
use tonic_types::StatusExt;

use super::replicas::{Call, Replica, Replicas, fresh_random, from_transport};
use crate::{
    cli::failure::Failure,
    formats::{
        v1::{self, Stop},
        wire::DEFAULT_TIME_LIMIT,
    },
    model::InputError,
};

/// The pause after the first round in which no replica finished the solve. It doubles each round, up to
/// [`LONGEST_PAUSE`].
const FIRST_PAUSE: Duration = Duration::from_millis(50);
const LONGEST_PAUSE: Duration = Duration::from_secs(2);
/// The least remaining time that is worth another call.
const SHORTEST_CALL: Duration = Duration::from_millis(20);
/// How long past the time limit the last message may take.
const LATENESS: Duration = Duration::from_secs(3);
/// Under [`Clock::Search`], the solve fails when no replica has answered for this long.
const LONGEST_SILENCE: Duration = Duration::from_secs(30);
/// The number of missed heartbeats after which a stream counts as dead. Each timeout doubles the allowance for later
/// calls, in case the replica was only slow.
const MISSED_HEARTBEATS: u32 = 3;
/// The number of broken streams after which a solve is not tried again, since the request itself may be crashing the
/// replicas.
const MOST_BROKEN_STREAMS: usize = 20;
/// The share of the time limit that may stay unused. If a replica's queue (under [`Clock::Search`]) or a failed search
/// leaves more than this share, another call uses the rest.
const TOLERATED_LOSS: f64 = 0.1;

/// What counts against the time limit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Clock {
    /// All elapsed time, since a caller is waiting.
    Wall,
    /// Only the time that a replica searches.
    Search,
}

/// The state of one solve across all its calls to replicas.
pub struct Failover<'a> {
    request: &'a v1::SolveRequest,
    listener: &'a (dyn Fn(&v1::SolveResponse) + Sync),
    clock: Clock,
    started: Instant,
    /// The time from each call's first response to its last, summed over all calls.
    searched: Duration,
    /// When a replica last gave any answer.
    answered: Instant,
    time_limit: Duration,
    /// The latest response, with the best packing and the tightest bounds from any replica.
    latest: v1::SolveResponse,
    calls: usize,
    /// How many heartbeats the next call may miss.
    allowed_misses: u32,
    broken_streams: usize,
    /// Whether a search has ended with `STOP_FAILURE`. The first failure may be the replica's fault, so it is retried.
    has_failed: bool,
}

impl<'a> Failover<'a> {
    pub fn new(request: &'a v1::SolveRequest, clock: Clock, listener: &'a (dyn Fn(&v1::SolveResponse) + Sync)) -> Self {
        let given =
            request.options.and_then(|options| options.time_limit).and_then(|limit| Duration::try_from(limit).ok());
        // The first call carries the request's own limit, so the server refuses one that is absurd.
        let time_limit = given.filter(|limit| !limit.is_zero()).unwrap_or(DEFAULT_TIME_LIMIT);
        let started = Instant::now();
        let latest = v1::SolveResponse::default();
        Self {
            request,
            listener,
            clock,
            started,
            searched: Duration::ZERO,
            answered: started,
            time_limit,
            latest,
            calls: 0,
            allowed_misses: MISSED_HEARTBEATS,
            broken_streams: 0,
            has_failed: false,
        }
    }

    /// Tries the replicas in rounds until one finishes the solve or the time is up.
    pub async fn run(&mut self, replicas: &Replicas) -> Result<v1::SolveResponse, Failure> {
        let mut last_fault = String::from("no answer came");
        let longest = if self.clock == Clock::Wall { self.time_limit.saturating_add(LATENESS) } else { Duration::MAX };
        match timeout(longest, self.rounds(replicas, &mut last_fault)).await {
            Ok(Some(Ok(()))) => Ok(self.conclude(Stop::Time)),
            Ok(Some(Err(refusal))) if self.latest.packing.is_none() => Err(failure_of(&refusal, last_fault)),
            Ok(Some(Err(_))) => {
                self.latest.warnings.push(format!("the solve could not go on: {last_fault}"));
                Ok(self.conclude(Stop::Failure))
            }
            _ if self.has_given_up() => Err(Failure::Unserved(format!(
                "no server has answered for {} s; last: {last_fault}",
                LONGEST_SILENCE.as_secs()
            ))),
            _ if self.latest.packing.is_some() => Ok(self.conclude(Stop::Time)),
            _ => Err(Failure::Other(format!("no server gave a packing within the time limit; last: {last_fault}"))),
        }
    }

    /// Tries every replica in each round, with a pause between rounds. Returns None when the time is up, and an error
    /// for a refusal that every other replica would repeat.
    async fn rounds(&mut self, replicas: &Replicas, last_fault: &mut String) -> Option<Result<(), Status>> {
        let mut pause = FIRST_PAUSE;
        let mut random = fresh_random();
        loop {
            let mut advised = Duration::ZERO;
            let found = replicas.resolve().await.inspect_err(|status| *last_fault = status.message().into());
            let mut untried = found.unwrap_or_default();
            // One replica may have a stale certificate or token file. Only a refusal by all of them is final.
            let mut yet_to_refuse = untried.len();
            while let Some(lease) = replicas.least_busy(&mut untried) {
                if self.calls > 0 && !self.may_go_on() {
                    return None;
                }
                let Err(status) = self.finish_on(replicas, &lease.replica).await else { return Some(Ok(())) };
                *last_fault = format!("{}: {}", lease.replica.address, status.message());
                tracing::info!(
                    fault = last_fault,
                    objective = self.latest.objective,
                    "a replica did not finish the solve"
                );
                match status.code() {
                    _ if self.broken_streams == MOST_BROKEN_STREAMS => return Some(Err(status)),
                    Code::ResourceExhausted => self.answered = Instant::now(),
                    Code::Unavailable | Code::Cancelled | Code::DeadlineExceeded => {}
                    Code::Unauthenticated if yet_to_refuse > 1 => yet_to_refuse -= 1,
                    _ => return Some(Err(status)),
                }
                advised =
                    advised.max(status.get_details_retry_info().and_then(|info| info.retry_delay).unwrap_or_default());
            }
            if !self.may_go_on() {
                return None;
            }
            let longest = if self.clock == Clock::Wall { self.time_left() / 2 } else { Duration::MAX };
            sleep(pause.max(advised).mul_f64(random.random_range(0.5..1.5)).min(longest)).await;
            pause = (2 * pause).min(LONGEST_PAUSE);
        }
    }

    fn may_go_on(&self) -> bool {
        let is_fresh = self.searched.is_zero() && self.clock == Clock::Search;
        (is_fresh || self.time_left() >= SHORTEST_CALL) && !self.has_given_up()
    }

    fn has_time_to_make_up(&self) -> bool {
        self.time_left() > self.time_limit.mul_f64(TOLERATED_LOSS).max(SHORTEST_CALL)
    }

    fn has_given_up(&self) -> bool {
        self.clock == Clock::Search && self.answered.elapsed() > LONGEST_SILENCE
    }

    /// Continues the solve on `replica` to its end. A replica counts queueing against the time limit, so under
    /// [`Clock::Search`] a second call may make up for the lost time.
    async fn finish_on(&mut self, replicas: &Replicas, replica: &Replica) -> Result<(), Status> {
        self.follow(replicas, replica).await?;
        let is_cut_short = self.clock == Clock::Search
            && self.latest.outcome.as_ref().is_some_and(|outcome| outcome.stop() == Stop::Time)
            && self.has_time_to_make_up();
        if is_cut_short {
            self.latest.outcome = None;
            self.follow(replicas, replica).await?;
        }
        Ok(())
    }

    /// Makes one call, and merges its responses into `latest`.
    async fn follow(&mut self, replicas: &Replicas, replica: &Replica) -> Result<(), Status> {
        let mut request = self.request.clone();
        request.start = self.latest.packing.clone().or(request.start);
        if self.calls > 0 {
            request.options.get_or_insert_default().time_limit = Some(self.time_left().into());
        }
        self.calls += 1;
        let mut call = replicas.call(replica, request).await?;
        let mut previous: Option<Instant> = None;
        while let Some(response) = self.next_response(&mut call).await? {
            tracing::debug!(objective = response.objective, bound = response.bound, "response");
            self.searched += previous.replace(Instant::now()).map_or(Duration::ZERO, |previous| previous.elapsed());
            self.absorb(response);
            match self.latest.outcome.as_ref().map(v1::Outcome::stop) {
                Some(Stop::Shutdown) => self.latest.outcome = None,
                Some(Stop::Failure) if !self.has_failed && self.has_time_to_make_up() => {
                    self.has_failed = true;
                    return Err(Status::unavailable(self.latest.outcome.take().unwrap_or_default().detail));
                }
                Some(_) => return Ok(()),
                None => {}
            }
            (self.listener)(&self.latest);
        }
        Err(Status::unavailable("it shut down"))
    }

    async fn next_response(&mut self, call: &mut Call) -> Result<Option<v1::SolveResponse>, Status> {
        let longest = call.heartbeat.map_or(Duration::MAX, |heartbeat| heartbeat.saturating_mul(self.allowed_misses));
        let response = timeout(longest, call.responses.message()).await;
        // An open stream counts as an answer, even without messages: the replica was reachable until the stream failed.
        self.answered = Instant::now();
        self.broken_streams += usize::from(!matches!(response, Ok(Ok(_))));
        let Ok(response) = response else {
            self.allowed_misses = self.allowed_misses.saturating_mul(2);
            return Err(Status::unavailable(format!("it sent no heartbeat for {} s", longest.as_secs())));
        };
        response.map_err(from_transport)
    }

    /// Makes `response` the latest, but keeps the earlier packing if it has none, and the tighter of each bound.
    fn absorb(&mut self, mut response: v1::SolveResponse) {
        let before = std::mem::take(&mut self.latest);
        if response.packing.is_none() {
            response.packing = before.packing;
            response.objective = before.objective;
            response.item_counts = before.item_counts;
            response.materials = before.materials;
            response.costs = before.costs;
        }
        let tighter =
            if self.request.problem.as_ref().is_none_or(v1::Problem::maximizes) { f64::min } else { f64::max };
        let reported_bound = response.grid_bound.or(response.bound);
        response.bound = response.bound.into_iter().chain(before.bound).reduce(tighter);
        response.grid_bound = response
            .grid_bound
            .into_iter()
            .chain(before.grid_bound.filter(|_| before.grid == response.grid))
            .reduce(tighter);
        if response.grid_bound.or(response.bound) != reported_bound {
            response.limited_by = before.limited_by;
        }
        self.latest = v1::SolveResponse { sequence: before.sequence + 1, ..response };
    }

    fn time_left(&self) -> Duration {
        self.time_limit.saturating_sub(if self.clock == Clock::Wall { self.started.elapsed() } else { self.searched })
    }

    /// The final response. If no server gave an outcome, `stop` is given as the reason for the end.
    pub fn conclude(&mut self, stop: Stop) -> v1::SolveResponse {
        let mut last = std::mem::take(&mut self.latest);
        let status = if last.packing.is_some() { v1::Status::Feasible } else { v1::Status::NoSolutionFound };
        last.outcome.get_or_insert(v1::Outcome { status: status.into(), stop: stop.into(), detail: String::new() });
        v1::SolveResponse { elapsed: Some(self.started.elapsed().into()), ..last }
    }
}

/// Converts a replica's `refusal` to a failure for the user. `fault` is its message with the replica's address.
fn failure_of(refusal: &Status, fault: String) -> Failure {
    let violation = refusal.get_details_bad_request().and_then(|details| details.field_violations.into_iter().next());
    match (refusal.code(), violation) {
        (Code::InvalidArgument, Some(violation)) => InputError::new(violation.field, violation.description).into(),
        (Code::InvalidArgument | Code::OutOfRange, _) => Failure::Input(refusal.message().into()),
        (Code::Unauthenticated | Code::Unimplemented | Code::FailedPrecondition, _) => Failure::Unserved(fault),
        _ => Failure::Other(fault),
    }
}
