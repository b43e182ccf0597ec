//! Carries responses from a search to its reader. It holds one at a time, so a slow reader gets the newest packing
//! and the search never waits.

use std::{
    pin::Pin,
    sync::{Arc, Mutex},
    task::{Context, Poll, Waker},
};

use tokio_stream::Stream;

use super::refusal::Refusal;
use crate::{Stopper, formats::v1::SolveResponse, search::lock};

#[derive(Default)]
struct Slot {
    unread: Option<SolveResponse>,
    reader: Option<Waker>,
    is_closed: bool,
}

/// The search's end.
pub struct Sender(Arc<Mutex<Slot>>);

/// The reader's end. Dropping it cancels the search.
pub struct Updates {
    slot: Arc<Mutex<Slot>>,
    stopper: Stopper,
    delivered: u32,
    has_ended: bool,
}

pub fn mailbox(stopper: Stopper) -> (Sender, Updates) {
    let slot = Arc::<Mutex<Slot>>::default();
    (Sender(slot.clone()), Updates { slot, stopper, delivered: 0, has_ended: false })
}

impl Sender {
    /// Replaces any unread response, keeping its packing if this one brings none.
    pub fn send(&self, mut response: SolveResponse) {
        let mut slot = lock(&self.0);
        let mut replaced = slot.unread.take();
        if let Some(replaced) = replaced.as_mut().filter(|_| response.packing.is_none()) {
            response.packing = replaced.packing.take();
            response.item_counts = std::mem::take(&mut replaced.item_counts);
        }
        slot.unread = Some(response);
        slot.reader.take().into_iter().for_each(Waker::wake);
        // A large packing takes long to free, and the reader should not wait for that.
        drop(slot);
    }
}

impl Drop for Sender {
    fn drop(&mut self) {
        let mut slot = lock(&self.0);
        slot.is_closed = true;
        slot.reader.take().into_iter().for_each(Waker::wake);
    }
}

impl Stream for Updates {
    type Item = Result<SolveResponse, Refusal>;

    fn poll_next(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let this = self.get_mut();
        if this.has_ended {
            return Poll::Ready(None);
        }
        let mut slot = lock(&this.slot);
        if let Some(response) = slot.unread.take() {
            this.delivered += 1;
            this.has_ended = response.outcome.is_some();
            Poll::Ready(Some(Ok(SolveResponse { sequence: this.delivered, ..response })))
        } else if slot.is_closed {
            // Only a panic closes the mailbox before the outcome.
            this.has_ended = true;
            Poll::Ready(Some(Err(Refusal::Internal)))
        } else {
            slot.reader = Some(context.waker().clone());
            Poll::Pending
        }
    }
}

impl Drop for Updates {
    fn drop(&mut self) {
        self.stopper.cancel();
    }
}

#[cfg(test)]
mod tests {
    use tokio_stream::StreamExt;

    use super::*;
    use crate::formats::v1::{Layout, Packing};

    fn with_layouts(count: usize) -> SolveResponse {
        SolveResponse { packing: Some(Packing { layouts: vec![Layout::default(); count] }), ..SolveResponse::default() }
    }

    #[tokio::test]
    async fn a_slow_reader_gets_the_newest_packing_with_the_newest_bound() {
        let (sender, mut updates) = mailbox(Stopper::detached());
        sender.send(with_layouts(1));
        sender.send(with_layouts(2));
        sender.send(SolveResponse { bound: Some(7.0), ..SolveResponse::default() });
        let response = updates.next().await.unwrap().unwrap();
        assert_eq!(response, SolveResponse { sequence: 1, bound: Some(7.0), ..with_layouts(2) });
    }

    #[tokio::test]
    async fn a_search_that_ends_without_an_outcome_is_an_error() {
        let (sender, mut updates) = mailbox(Stopper::detached());
        drop(sender);
        assert!(matches!(updates.next().await, Some(Err(Refusal::Internal))));
        assert!(updates.next().await.is_none());
    }
}
