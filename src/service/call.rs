//! What the server knows of a call once it is admitted.

use std::time::Instant;

use tokio_util::sync::CancellationToken;

use super::{admission::Ticket, backlog::Delivery};

/// A call that has passed the token check and admission.
#[derive(Clone)]
pub struct Call {
    pub arrived: Instant,
    /// The request id and the path are for the log.
    pub request_id: String,
    pub path: String,
    pub ticket: Ticket,
    /// Cancelled once the whole request is here.
    pub received: CancellationToken,
    pub delivery: Delivery,
}
