//! Carries one solve across replicas. The service stores nothing, so the latest packing is all the state there is.

use std::time::{Duration, Instant};

use rand::RngExt;
use tokio::time::{sleep, timeout};
use tonic::{Code, Status};
use tonic_types::StatusExt;

use super::replicas::{Replica, Replicas, fresh_random, from_transport};
use crate::{
    cli::{failure::Failure, progress::Progress},
    formats::{
        v1::{self, Stop},
        wire::DEFAULT_TIME_LIMIT,
    },
};

/// The pause after a round in which no replica served doubles from the first of these to the second.
const FIRST_PAUSE: Duration = Duration::from_millis(50);
const LONGEST_PAUSE: Duration = Duration::from_secs(2);
/// Less time than this is not worth a further call.
const SHORTEST_CALL: Duration = Duration::from_millis(20);
/// How long past the time limit the last message may take.
const LATENESS: Duration = Duration::from_secs(3);

pub struct Failover<'a> {
    request: &'a v1::SolveRequest,
    progress: &'a Progress,
    started: Instant,
    time_limit: Duration,
    /// The latest response, with the best packing and the tightest bounds from any replica.
    latest: v1::SolveResponse,
    calls: usize,
}

impl<'a> Failover<'a> {
    pub fn new(request: &'a v1::SolveRequest, progress: &'a Progress) -> Self {
        let given =
            request.options.and_then(|options| options.time_limit).and_then(|limit| Duration::try_from(limit).ok());
        // The first call carries the request's own limit, so the server refuses one that is absurd.
        let time_limit = given.filter(|limit| !limit.is_zero()).unwrap_or(DEFAULT_TIME_LIMIT);
        Self { request, progress, started: Instant::now(), time_limit, latest: v1::SolveResponse::default(), calls: 0 }
    }

    /// Tries the replicas in rounds until one finishes the solve or the time is up.
    pub async fn run(&mut self, replicas: &Replicas) -> Result<v1::SolveResponse, Failure> {
        let mut last_fault = String::from("no answer came");
        match timeout(self.time_limit.saturating_add(LATENESS), self.rounds(replicas, &mut last_fault)).await {
            Ok(Some(Ok(()))) => Ok(self.conclude(Stop::Time)),
            Ok(Some(Err(refusal))) if self.latest.packing.is_none() => Err(match refusal.code() {
                Code::InvalidArgument | Code::OutOfRange => Failure::Input(refusal.message().into()),
                _ => Failure::Other(last_fault),
            }),
            Ok(Some(Err(_))) => {
                self.latest.warnings.push(format!("the solve could not go on: {last_fault}"));
                Ok(self.conclude(Stop::Failure))
            }
            _ if self.latest.packing.is_some() => Ok(self.conclude(Stop::Time)),
            _ => Err(Failure::Other(format!("no server gave a packing within the time limit; last: {last_fault}"))),
        }
    }

    /// None when the time is up, and an error for a refusal that no other replica would answer differently.
    async fn rounds(&mut self, replicas: &Replicas, last_fault: &mut String) -> Option<Result<(), Status>> {
        let (mut pause, mut random) = (FIRST_PAUSE, fresh_random());
        loop {
            let mut advised = Duration::ZERO;
            let found = replicas.resolve().await.inspect_err(|status| *last_fault = status.message().into());
            for replica in found.unwrap_or_default() {
                (self.calls == 0 || self.time_left() >= SHORTEST_CALL).then_some(())?;
                let Err(status) = self.follow(replicas, &replica).await else { return Some(Ok(())) };
                *last_fault = format!("{}: {}", replica.address, status.message());
                tracing::info!(
                    fault = last_fault,
                    objective = self.latest.objective,
                    "a replica did not finish the solve"
                );
                if !matches!(
                    status.code(),
                    Code::Unavailable | Code::ResourceExhausted | Code::Cancelled | Code::DeadlineExceeded
                ) {
                    return Some(Err(status));
                }
                advised =
                    advised.max(status.get_details_retry_info().and_then(|info| info.retry_delay).unwrap_or_default());
            }
            (self.time_left() >= SHORTEST_CALL).then_some(())?;
            sleep(pause.max(advised).mul_f64(random.random_range(0.5..1.5)).min(self.time_left() / 2)).await;
            pause = (2 * pause).min(LONGEST_PAUSE);
        }
    }

    /// Continues the solve on `replica`, to its end.
    async fn follow(&mut self, replicas: &Replicas, replica: &Replica) -> Result<(), Status> {
        let mut request = self.request.clone();
        request.start = self.latest.packing.clone().or(request.start);
        if self.calls > 0 {
            request.options.get_or_insert_default().time_limit = Some(self.time_left().into());
        }
        self.calls += 1;
        let mut stream = replicas.call(replica, request).await?;
        while let Some(response) = stream.message().await.map_err(from_transport)? {
            tracing::debug!(objective = response.objective, bound = response.bound, "response");
            self.absorb(response);
            self.progress.show(&self.latest);
            match self.latest.outcome.as_ref().map(v1::Outcome::stop) {
                Some(Stop::Shutdown) => self.latest.outcome = None,
                Some(_) => return Ok(()),
                None => {}
            }
        }
        Err(Status::unavailable("it shut down"))
    }

    fn absorb(&mut self, mut response: v1::SolveResponse) {
        let before = std::mem::take(&mut self.latest);
        if response.packing.is_none() {
            (response.packing, response.objective, response.item_counts) =
                (before.packing, before.objective, before.item_counts);
            response.materials = before.materials;
        }
        let tighter =
            if self.request.problem.as_ref().is_none_or(v1::Problem::maximizes) { f64::min } else { f64::max };
        let its_own = response.grid_bound.or(response.bound);
        response.bound = response.bound.into_iter().chain(before.bound).reduce(tighter);
        response.grid_bound = response
            .grid_bound
            .into_iter()
            .chain(before.grid_bound.filter(|_| before.grid == response.grid))
            .reduce(tighter);
        if response.grid_bound.or(response.bound) != its_own {
            response.limited_by = before.limited_by;
        }
        self.latest = v1::SolveResponse { sequence: before.sequence + 1, ..response };
    }

    fn time_left(&self) -> Duration {
        self.time_limit.saturating_sub(self.started.elapsed())
    }

    /// The last response. Where no server gave an outcome, it ended for `stop`.
    pub fn conclude(&mut self, stop: Stop) -> v1::SolveResponse {
        let mut last = std::mem::take(&mut self.latest);
        let status = if last.packing.is_some() { v1::Status::Feasible } else { v1::Status::NoSolutionFound };
        last.outcome.get_or_insert(v1::Outcome { status: status.into(), stop: stop.into(), detail: String::new() });
        v1::SolveResponse { elapsed: Some(self.started.elapsed().into()), ..last }
    }
}
