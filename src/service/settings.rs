//! How a server is set up.

use std::{net::SocketAddr, path::PathBuf, time::Duration};

use super::{Launcher, TlsFiles};

pub struct Settings {
    pub listen: SocketAddr,
    pub http_listen: Option<SocketAddr>,
    /// Names under which a proxy serves the HTTP port.
    pub http_allowed_hosts: Vec<String>,
    /// The plaintext port for health and metrics.
    pub admin_listen: Option<SocketAddr>,
    pub tls: Option<TlsFiles>,
    pub token_file: Option<PathBuf>,
    pub launcher: Launcher,
    pub capacity: Capacity,
    pub drain_time: Duration,
    pub otlp_endpoint: Option<String>,
}

/// How much the server takes on at once.
#[derive(Clone, Copy, Debug)]
pub struct Capacity {
    /// The number of solves that run at once.
    pub solves: usize,
    /// The most solves that wait for a slot.
    pub queue_length: usize,
    /// The longest that a call waits for a slot.
    pub queue_time: Duration,
    /// The most bytes in a request.
    pub message_size: usize,
    /// The most time for a check, a rendering, a file to read, or the validation of a solve.
    pub short_call_time: Duration,
    /// The most bytes of finished results that are kept for callers that do not read.
    pub unread_size: usize,
    /// The most time between two messages of a solve.
    pub heartbeat: Duration,
    /// The most open connections on each port.
    pub connections: usize,
    /// The age at which a connection takes no new calls.
    pub connection_age: Duration,
}
