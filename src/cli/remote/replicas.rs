//! Finds the replicas behind the given URLs, and calls one.

use std::{collections::HashMap, error::Error, net::SocketAddr, path::Path, sync::Mutex, time::Duration};

use rand::{SeedableRng, seq::SliceRandom};
use tokio::{net::lookup_host, task::JoinSet, time::timeout};
use tonic::{
    Code, Request, Status, Streaming,
    metadata::{AsciiMetadataValue, MetadataMap},
    transport::{Certificate, ClientTlsConfig, Endpoint, Identity, Uri},
};
use tonic_health::pb::{HealthCheckRequest, health_client::HealthClient};

use self::stubs::packing_service_client::PackingServiceClient;
use super::flags::RemoteFlags;
use crate::{
    cli::{failure::Failure, files::read},
    engine::{Random, lock},
    formats::v1,
    service::{HEARTBEAT_SECONDS, SOLVE_SLOTS, read_tokens},
};

#[allow(clippy::all, dead_code, reason = "generated code")]
mod stubs {
    include!(concat!(env!("OUT_DIR"), "/client/roundel.v1.rs"));
}

const CONNECT_TIME: Duration = Duration::from_secs(2);
/// The interval and the timeout of HTTP/2 pings. A replica that hangs is detected within twice this time.
const KEEPALIVE: Duration = Duration::from_secs(2);

pub struct Replicas {
    urls: Vec<Uri>,
    tls: ClientTlsConfig,
    tls_name: Option<String>,
    authorization: Option<AsciiMetadataValue>,
    loads: Mutex<HashMap<SocketAddr, Load>>,
}

/// What this client knows of one address.
#[derive(Clone, Copy, Default)]
struct Load {
    /// The number of this client's calls that are under way at the address.
    calls: usize,
    /// How many solves the replica runs at once; 0 until the replica has reported it.
    slots: usize,
}

/// A solve under way.
pub struct Call {
    pub responses: Streaming<v1::SolveResponse>,
    /// The most time between two responses, if the replica promises one.
    pub heartbeat: Option<Duration>,
}

/// A chosen replica. It counts as one call in the replica's load until the lease is dropped.
pub struct Lease<'a> {
    pub replica: Replica,
    replicas: &'a Replicas,
}

impl Drop for Lease<'_> {
    fn drop(&mut self) {
        lock(&self.replicas.loads).entry(self.replica.address).and_modify(|load| load.calls -= 1);
    }
}

/// One address of one URL.
pub struct Replica {
    url: Uri,
    pub address: SocketAddr,
}

/// A random generator with a new seed on each call, so that clients spread over the replicas.
pub fn fresh_random() -> Random {
    Random::seed_from_u64(uuid::Uuid::new_v4().as_u64_pair().0)
}

impl Replicas {
    pub fn new(flags: &RemoteFlags) -> Result<Self, Failure> {
        let pem = |path: &Path| {
            Some(read(path)?)
                .filter(|bytes| bytes.windows(10).any(|part| part == b"-----BEGIN"))
                .ok_or_else(|| Failure::file(path, "is not PEM"))
        };
        let mut tls = match &flags.tls_ca {
            Some(path) => ClientTlsConfig::new().ca_certificate(Certificate::from_pem(pem(path)?)),
            None => ClientTlsConfig::new().with_native_roots(),
        };
        if let Some((certificate, key)) = flags.tls_cert.as_ref().zip(flags.tls_key.as_ref()) {
            tls = tls.identity(Identity::from_pem(pem(certificate)?, pem(key)?));
        }
        let token =
            flags.token_file.as_deref().map(read_tokens).transpose()?.and_then(|tokens| tokens.into_iter().next());
        let mut authorization = token
            .map(|token| AsciiMetadataValue::try_from(format!("Bearer {token}")))
            .transpose()
            .map_err(Failure::other)?;
        if let Some(value) = &mut authorization {
            value.set_sensitive(true);
        }
        Ok(Self {
            urls: flags.urls()?,
            tls: tls.timeout(CONNECT_TIME),
            tls_name: flags.tls_name.clone(),
            authorization,
            loads: Mutex::default(),
        })
    }

    /// Every address that the host names resolve to now, in random order. Fails only if there is no address at all.
    pub async fn resolve(&self) -> Result<Vec<Replica>, Status> {
        let mut replicas = Vec::new();
        let mut failure = String::new();
        for url in &self.urls {
            let port = url.port_u16().unwrap_or(if is_secure(url) { 443 } else { 80 });
            match lookup_host((host(url), port)).await {
                Ok(addresses) => replicas.extend(addresses.map(|address| Replica { url: url.clone(), address })),
                Err(error) => failure = format!("{}: {error}", host(url)),
            }
        }
        replicas.shuffle(&mut fresh_random());
        if replicas.is_empty() { Err(Status::unavailable(failure)) } else { Ok(replicas) }
    }

    /// Asks every replica how many solves it runs at once, and returns the sum. A replica that answers without the
    /// figure counts as 1, and an unreachable replica as 0.
    pub async fn count_slots(&self) -> usize {
        let mut answers = JoinSet::new();
        for replica in self.resolve().await.unwrap_or_default() {
            let Ok(endpoint) = self.endpoint(&replica) else { continue };
            let request = self.authorized(HealthCheckRequest::default());
            answers.spawn(timeout(2 * CONNECT_TIME, async move {
                let answer = HealthClient::new(endpoint.connect().await.ok()?).check(request).await;
                let slots = answer.ok().and_then(|answer| header_number(answer.metadata(), SOLVE_SLOTS));
                Some((replica.address, slots.unwrap_or(1) as usize))
            }));
        }
        let counts: HashMap<SocketAddr, usize> = answers.join_all().await.into_iter().flatten().flatten().collect();
        let mut loads = lock(&self.loads);
        for (&address, &slots) in &counts {
            loads.entry(address).or_default().slots = slots;
        }
        counts.values().sum()
    }

    /// Removes and returns the replica in `untried` at which this client's calls fill the least share of the slots.
    pub fn least_busy(&self, untried: &mut Vec<Replica>) -> Option<Lease<'_>> {
        let mut loads = lock(&self.loads);
        let share = |place: usize| {
            let load = loads.get(&untried[place].address).copied().unwrap_or_default();
            load.calls as f64 / load.slots.max(1) as f64
        };
        let place = (0..untried.len()).min_by(|&first, &second| share(first).total_cmp(&share(second)))?;
        let replica = untried.remove(place);
        loads.entry(replica.address).or_default().calls += 1;
        Some(Lease { replica, replicas: self })
    }

    pub async fn call(&self, replica: &Replica, request: v1::SolveRequest) -> Result<Call, Status> {
        let channel = self.endpoint(replica)?.connect().await.map_err(|error| explained(Code::Unavailable, &error))?;
        let mut client = PackingServiceClient::new(channel).max_decoding_message_size(usize::MAX);
        let response = client.solve(self.authorized(request)).await.map_err(from_transport)?;
        let heartbeat =
            header_number(response.metadata(), HEARTBEAT_SECONDS).map(|seconds| Duration::from_secs(seconds.into()));
        Ok(Call { responses: response.into_inner(), heartbeat })
    }

    fn endpoint(&self, replica: &Replica) -> Result<Endpoint, Status> {
        let Replica { url, address } = replica;
        let direct = format!("{}://{address}", url.scheme_str().unwrap_or_default());
        let mut endpoint = Endpoint::from_shared(direct)
            .map_err(|error| explained(Code::FailedPrecondition, &error))?
            .origin(url.clone());
        if is_secure(url) {
            let tls = self.tls.clone().domain_name(self.tls_name.as_deref().unwrap_or(host(url)));
            endpoint = endpoint.tls_config(tls).map_err(|error| explained(Code::FailedPrecondition, &error))?;
        }
        Ok(endpoint.connect_timeout(CONNECT_TIME).http2_keep_alive_interval(KEEPALIVE).keep_alive_timeout(KEEPALIVE))
    }

    fn authorized<T>(&self, message: T) -> Request<T> {
        let mut request = Request::new(message);
        if let Some(authorization) = &self.authorization {
            request.metadata_mut().insert("authorization", authorization.clone());
        }
        request
    }
}

/// The positive integer in the response header called `name`.
fn header_number(headers: &MetadataMap, name: &str) -> Option<u32> {
    headers.get(name)?.to_str().ok()?.parse().ok().filter(|&number| number > 0)
}

/// Maps transport errors to `Unavailable`, since tonic reports a broken connection under several codes. A status from
/// the server itself has no source error, and is returned unchanged.
pub fn from_transport(status: Status) -> Status {
    status.source().map(|cause| explained(Code::Unavailable, cause)).unwrap_or(status)
}

/// A status with the root cause of `error`. A refused certificate counts as a failure to authenticate.
fn explained(code: Code, error: &(dyn Error + 'static)) -> Status {
    let cause = std::iter::successors(Some(error), |&error| error.source()).last().unwrap_or(error).to_string();
    let is_refused = ["certificate", "fatal alert"].iter().any(|sign| cause.contains(sign));
    Status::new(if is_refused { Code::Unauthenticated } else { code }, cause)
}

fn is_secure(url: &Uri) -> bool {
    url.scheme_str() == Some("https")
}

fn host(url: &Uri) -> &str {
    url.host().unwrap_or_default().trim_matches(['[', ']'])
}
