//! Admission control: a fixed number of slots, and a short queue of calls that wait for one.

use std::{sync::Arc, time::Duration};

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::refusal::Refusal;

/// The slots and the queue for one kind of call.
pub struct Lane {
    tickets: Arc<Semaphore>,
    slots: Arc<Semaphore>,
}

/// A place in a slot or in the queue. A call holds one from before its request is read until its work is done.
pub type Ticket = Arc<OwnedSemaphorePermit>;

impl Lane {
    pub fn new(slots: usize, queue_length: usize) -> Self {
        Self { tickets: Arc::new(Semaphore::new(slots + queue_length)), slots: Arc::new(Semaphore::new(slots)) }
    }

    /// Takes a ticket without waiting. It fails if the slots and the queue are full, or the lane is closed.
    pub fn ticket(&self) -> Result<Ticket, Refusal> {
        self.tickets
            .clone()
            .try_acquire_owned()
            .map(Arc::new)
            .map_err(|_| if self.is_closed() { Refusal::Draining } else { Refusal::Full })
    }

    /// Waits in turn for a slot, for at most `queue_time`.
    pub async fn slot(&self, queue_time: Duration) -> Result<OwnedSemaphorePermit, Refusal> {
        let waited = tokio::time::timeout(queue_time, self.slots.clone().acquire_owned()).await;
        waited.map_err(|_| Refusal::Full)?.map_err(|_| Refusal::Draining)
    }

    /// Turns away new calls and those in the queue.
    pub fn close(&self) {
        self.tickets.close();
        self.slots.close();
    }

    pub fn is_closed(&self) -> bool {
        self.tickets.is_closed()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const QUEUE_TIME: Duration = Duration::from_secs(2);

    #[tokio::test(start_paused = true)]
    async fn the_queue_is_bounded_in_length_and_in_time() {
        let lane = Lane::new(1, 1);
        let _running = lane.ticket().unwrap();
        let _queued = lane.ticket().unwrap();
        assert!(matches!(lane.ticket(), Err(Refusal::Full)));
        let slot = lane.slot(QUEUE_TIME).await.unwrap();
        assert!(matches!(lane.slot(QUEUE_TIME).await, Err(Refusal::Full)));
        drop(slot);
        assert!(lane.slot(QUEUE_TIME).await.is_ok());
    }

    #[tokio::test(start_paused = true)]
    async fn closing_turns_away_the_queue_too() {
        let lane = Lane::new(1, 1);
        let _slot = lane.slot(QUEUE_TIME).await.unwrap();
        let (queued, ()) = tokio::join!(lane.slot(QUEUE_TIME), async { lane.close() });
        assert!(matches!((queued, lane.ticket()), (Err(Refusal::Draining), Err(Refusal::Draining))));
    }
}
