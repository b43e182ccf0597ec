//! Where a request is solved: in this process, or on servers.

use tokio::runtime::Runtime;
use tokio_util::sync::CancellationToken;

use super::{
    failure::Failure,
    remote::{Clock, Failover, RemoteFlags, Replicas},
};
use crate::{Solver, formats::v1, service::signals::StopSignals};

/// Solves requests from any number of threads, until a signal or [`Executor::stop`] cancels all solves.
pub struct Executor {
    pub solver: Solver,
    replicas: Option<Replicas>,
    /// None only while the executor is being dropped.
    runtime: Option<Runtime>,
    pub stop: CancellationToken,
}

impl Executor {
    pub fn new(flags: &RemoteFlags) -> Result<Self, Failure> {
        let runtime = tokio::runtime::Builder::new_multi_thread()
            .worker_threads(1)
            .enable_all()
            .build()
            .map_err(Failure::other)?;
        let stop = CancellationToken::new();
        let mut signals = runtime.block_on(async { StopSignals::catch() }).map_err(Failure::other)?;
        let on_signal = stop.clone();
        runtime.spawn(async move {
            signals.next().await;
            on_signal.cancel();
        });
        let replicas = flags.is_given().then(|| Replicas::new(flags)).transpose()?;
        // HiGHS runs in child processes of this program.
        let solver = Solver::new().with_worker(std::env::current_exe().map_err(Failure::other)?);
        Ok(Self { solver, replicas, runtime: Some(runtime), stop })
    }

    /// How many solves the servers can run at once now. None if requests are solved in this process.
    pub fn count_slots(&self) -> Option<usize> {
        let counting = self.stop.run_until_cancelled(self.replicas.as_ref()?.count_slots());
        Some(self.runtime.as_ref()?.block_on(counting).unwrap_or(0))
    }

    /// Solves `request` and returns the last response. After a cancellation, that response holds the best packing so
    /// far.
    pub fn solve(
        &self,
        request: &v1::SolveRequest,
        clock: Clock,
        listener: &(dyn Fn(&v1::SolveResponse) + Sync),
    ) -> Result<v1::SolveResponse, Failure> {
        let runtime = self.runtime.as_ref().ok_or_else(|| Failure::other("the runtime has ended"))?;
        let Some(replicas) = &self.replicas else {
            let job = self.solver.prepare(request)?;
            let stop = self.stop.clone();
            let stopper = job.stopper();
            let watcher = runtime.spawn(async move {
                stop.cancelled().await;
                stopper.cancel();
            });
            let last = job.run(|response| listener(&response));
            watcher.abort();
            return Ok(last);
        };
        let mut failover = Failover::new(request, clock, listener);
        let finished = runtime.block_on(self.stop.run_until_cancelled(failover.run(replicas)));
        finished.unwrap_or_else(|| Ok(failover.conclude(v1::Stop::Cancelled)))
    }
}

impl Drop for Executor {
    fn drop(&mut self) {
        // A name lookup that hangs must not hold up the exit.
        if let Some(runtime) = self.runtime.take() {
            runtime.shutdown_background();
        }
    }
}
