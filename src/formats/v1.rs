//! The messages of the `roundel.v1` protocol. They serialise through serde as proto3 JSON.
//!
//! Later releases may add fields, so start a message from [`Default::default`] or from JSON.

#![allow(clippy::all, reason = "generated code")]

include!(concat!(env!("OUT_DIR"), "/roundel.v1.rs"));
include!(concat!(env!("OUT_DIR"), "/roundel.v1.serde.rs"));
