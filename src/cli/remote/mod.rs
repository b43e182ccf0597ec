//! Solves on a server, and on another when that one is full, drains or dies.

mod failover;
mod flags;
mod replicas;

pub use self::{
    failover::{Clock, Failover},
    flags::RemoteFlags,
    replicas::Replicas,
};
