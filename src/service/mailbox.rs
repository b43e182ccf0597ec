//! Carries responses from a search to its reader. The mailbox holds one response at a time, so a slow reader gets the
//! newest packing and the search never waits. While there is nothing new, the reader gets heartbeats.

use std::{
    pin::Pin,
    sync::{Arc, Mutex},
    task::{Context, Poll, Waker, ready},
    time::{Duration, Instant},
};

use bytes::Bytes;
use prost::Message;
use tokio::time::{Interval, MissedTickBehavior, interval};
use tokio_stream::Stream;
use tokio_util::sync::{CancellationToken, DropGuard};

use super::{refusal::Refusal, worker::json_line};
use crate::{engine::lock, formats::v1::SolveResponse};

/// One response, in two parts.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Update {
    /// The response without the packing, its item counts and its material totals.
    pub state: SolveResponse,
    /// A `SolveResponse` of only those three fields, in the call's encoding.
    pub packing: Option<Bytes>,
}

#[derive(Default)]
struct Mailbox {
    unread: Option<Update>,
    reader: Option<Waker>,
    is_closed: bool,
    /// The size in bytes of the last packing that the reader took, which may still be on its way.
    taken_size: usize,
}

/// The end of the mailbox that the search writes to.
pub struct Sender {
    shared: Arc<Mutex<Mailbox>>,
    /// Cancelled when the reader leaves.
    pub abandoned: CancellationToken,
}

/// The end of the mailbox that the reader polls. Dropping it cancels the search.
pub struct Updates {
    shared: Arc<Mutex<Mailbox>>,
    _abandoned: DropGuard,
    arrived: Instant,
    heartbeat: Interval,
    /// The state that was delivered last, which a heartbeat repeats.
    latest: SolveResponse,
    wants_only_the_last: bool,
}

/// Makes the mailbox of a call. Elapsed times count from `arrived`, and the reader gets a response at least once in
/// every `heartbeat`.
pub fn mailbox(arrived: Instant, heartbeat: Duration) -> (Sender, Updates) {
    let shared = Arc::<Mutex<Mailbox>>::default();
    let abandoned = CancellationToken::new();
    let mut heartbeat = interval(heartbeat);
    heartbeat.set_missed_tick_behavior(MissedTickBehavior::Delay);
    heartbeat.reset();
    let updates = Updates {
        shared: shared.clone(),
        _abandoned: abandoned.clone().drop_guard(),
        arrived,
        heartbeat,
        latest: SolveResponse::default(),
        wants_only_the_last: false,
    };
    (Sender { shared, abandoned }, updates)
}

impl Update {
    pub fn is_last(&self) -> bool {
        self.state.outcome.is_some()
    }

    pub fn packing_size(&self) -> usize {
        self.packing.as_ref().map_or(0, Bytes::len)
    }

    /// The parts of the whole message. Two concatenated protobuf messages decode as one, with the fields of both.
    pub fn into_protobuf(self) -> Vec<Bytes> {
        [self.state.encode_to_vec().into()].into_iter().chain(self.packing).collect()
    }

    /// The parts of the whole message as a line of JSON: the state without its closing brace, and the packing without
    /// its opening one.
    pub fn into_json(self) -> Vec<Bytes> {
        let mut state = json_line(&self.state);
        let Some(packing) = self.packing else { return vec![state.into()] };
        state.truncate(state.len() - b"}\n".len());
        state.push(b',');
        vec![state.into(), packing.slice(b"{".len()..)]
    }
}

impl Sender {
    /// Replaces any unread response, keeping its packing if this one brings none.
    pub fn send(&self, mut update: Update) {
        let mut shared = lock(&self.shared);
        update.packing = update.packing.or(shared.unread.take().and_then(|replaced| replaced.packing));
        shared.unread = Some(update);
        shared.reader.take().into_iter().for_each(Waker::wake);
    }

    /// The size in bytes of the last packing that the reader took, which may still be on its way.
    pub fn taken_size(&self) -> usize {
        lock(&self.shared).taken_size
    }
}

impl Drop for Sender {
    fn drop(&mut self) {
        let mut shared = lock(&self.shared);
        shared.is_closed = true;
        shared.reader.take().into_iter().for_each(Waker::wake);
    }
}

impl Updates {
    /// Makes the stream yield only heartbeats before its last response.
    pub fn only_the_last(self) -> Self {
        Self { wants_only_the_last: true, ..self }
    }

    /// The unread response, or else a heartbeat once one is due.
    fn poll_update(&mut self, context: &mut Context<'_>) -> Poll<Result<Update, Refusal>> {
        let mut shared = lock(&self.shared);
        if let Some(update) = shared.unread.take_if(|update| update.is_last() || !self.wants_only_the_last) {
            if update.packing.is_some() {
                shared.taken_size = update.packing_size();
            }
            return Poll::Ready(Ok(update));
        }
        // Only a panic closes the mailbox before the outcome.
        if shared.is_closed {
            return Poll::Ready(Err(Refusal::Internal));
        }
        shared.reader = Some(context.waker().clone());
        ready!(self.heartbeat.poll_tick(context));
        let state = SolveResponse { elapsed: Some(self.arrived.elapsed().into()), ..self.latest.clone() };
        Poll::Ready(Ok(Update { state, packing: None }))
    }
}

impl Stream for Updates {
    type Item = Result<Update, Refusal>;

    fn poll_next(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let this = self.get_mut();
        if this.latest.outcome.is_some() {
            return Poll::Ready(None);
        }
        let mut next = ready!(this.poll_update(context));
        this.heartbeat.reset();
        match &mut next {
            Ok(update) => {
                update.state.sequence = this.latest.sequence + 1;
                this.latest = update.state.clone();
            }
            Err(_) => this.latest.outcome = Some(Default::default()),
        }
        Poll::Ready(Some(next))
    }
}

#[cfg(test)]
mod tests {
    use tokio_stream::StreamExt;

    use super::*;
    use crate::formats::{
        json::from_json,
        v1::{Outcome, Packing},
    };

    const HEARTBEAT: Duration = Duration::from_secs(10);

    fn update(bound: f64, packing: Option<&'static str>) -> Update {
        Update {
            state: SolveResponse { bound: Some(bound), ..SolveResponse::default() },
            packing: packing.map(Bytes::from),
        }
    }

    #[tokio::test]
    async fn a_slow_reader_gets_the_newest_packing_with_the_newest_bound() {
        let (sender, mut updates) = mailbox(Instant::now(), HEARTBEAT);
        sender.send(update(9.0, Some("first")));
        sender.send(update(8.0, Some("second")));
        sender.send(update(7.0, None));
        let Update { state, packing } = updates.next().await.unwrap().unwrap();
        assert_eq!((state.sequence, state.bound, packing), (1, Some(7.0), Some("second".into())));
    }

    #[tokio::test(start_paused = true)]
    async fn a_quiet_stream_repeats_its_state_without_the_packing() {
        let (sender, mut updates) = mailbox(Instant::now(), HEARTBEAT);
        sender.send(update(7.0, Some("first")));
        updates.next().await;
        let started = tokio::time::Instant::now();
        for beat in 1..=2 {
            let Update { state, packing } = updates.next().await.unwrap().unwrap();
            assert_eq!((state.sequence, state.bound, packing), (1 + beat, Some(7.0), None));
            assert_eq!(started.elapsed(), beat * HEARTBEAT);
        }
    }

    #[tokio::test]
    async fn a_search_that_ends_without_an_outcome_is_an_error() {
        let (sender, mut updates) = mailbox(Instant::now(), HEARTBEAT);
        drop(sender);
        assert!(matches!(updates.next().await, Some(Err(Refusal::Internal))));
        assert!(updates.next().await.is_none());
    }

    #[test]
    fn the_two_parts_join_into_one_message_in_both_encodings() {
        let state = SolveResponse { sequence: 3, outcome: Some(Outcome::default()), ..SolveResponse::default() };
        let packing = SolveResponse { packing: Some(Packing::default()), ..SolveResponse::default() };
        let whole = SolveResponse { packing: packing.packing.clone(), ..state.clone() };
        let protobuf = Update { state: state.clone(), packing: Some(packing.encode_to_vec().into()) }.into_protobuf();
        assert_eq!(SolveResponse::decode(&protobuf.concat()[..]).unwrap(), whole);
        let json = Update { state, packing: Some(json_line(&packing).into()) }.into_json();
        assert_eq!(from_json::<SolveResponse>(&json.concat()).unwrap(), whole);
    }
}
