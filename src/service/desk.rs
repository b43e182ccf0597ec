//! The one path from a call to the solver. Each call gets a thread, so that nothing slow runs on the async workers.

use std::{thread, time::Instant};

use tokio::sync::oneshot;

use super::{
    mailbox::{Updates, mailbox},
    refusal::Refusal,
};
use crate::{Solver, formats::v1, model::InputError};

#[derive(Clone)]
pub struct Desk {
    pub solver: Solver,
}

impl Desk {
    /// Starts a solve that ends by `deadline`, and returns its responses.
    pub async fn solve(&self, request: v1::SolveRequest, deadline: Option<Instant>) -> Result<Updates, Refusal> {
        let arrived = Instant::now();
        self.on_thread(move |solver, reply| match solver.prepare(&request) {
            Err(error) => drop(reply.send(Err(error))),
            Ok(job) => {
                let (sender, updates) = mailbox(job.stopper());
                drop(reply.send(Ok(updates)));
                sender.send(job.timed(arrived, deadline).run(|response| sender.send(response)));
            }
        })
        .await
    }

    /// Answers a call that needs no search.
    pub async fn answer<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Solver) -> Result<T, InputError> + Send + 'static,
    ) -> Result<T, Refusal> {
        self.on_thread(|solver, reply| drop(reply.send(work(solver)))).await
    }

    async fn on_thread<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Solver, oneshot::Sender<Result<T, InputError>>) + Send + 'static,
    ) -> Result<T, Refusal> {
        let (solver, (reply, answer)) = (self.solver.clone(), oneshot::channel());
        thread::Builder::new().spawn(move || work(&solver, reply)).map_err(|_| Refusal::Internal)?;
        Ok(answer.await.map_err(|_| Refusal::Internal)??)
    }
}
