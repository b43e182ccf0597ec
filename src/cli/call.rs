//! `roundel call`: makes one call of the service, with one JSON message on each line. The Python package uses it.
//!
//! The request is the first line of standard input. The end of standard input means that the caller has left, and
//! cancels a running search.

use std::{
    io::{self, BufRead},
    process::ExitCode,
    sync::Mutex,
    thread,
};

use clap::ValueEnum;
use serde::Serialize;
use serde_json::json;

use super::{
    executor::Executor,
    failure::Failure,
    remote::{Clock, RemoteFlags},
    terminal::print,
};
use crate::{Solver, engine::lock, formats::json::from_json};

#[derive(clap::Args)]
pub struct Arguments {
    method: Method,
    #[command(flatten)]
    remote: RemoteFlags,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Method {
    Solve,
    /// As `Solve`, with each better packing before the last response.
    Stream,
    Check,
    Render,
    Read,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let Err(failure) = answer(arguments) else { return Ok(ExitCode::SUCCESS) };
    let error = match &failure {
        Failure::Field(error) => json!({"field": error.field(), "cause": error.cause()}),
        Failure::Input(cause) => json!({"field": "", "cause": cause}),
        Failure::Unserved(cause) | Failure::Other(cause) => json!({"cause": cause}),
    };
    send(&json!({"error": error})).map(|()| failure.status().into())
}

fn answer(arguments: &Arguments) -> Result<(), Failure> {
    let mut line = Vec::new();
    io::stdin().lock().read_until(b'\n', &mut line).map_err(Failure::other)?;
    match arguments.method {
        Method::Solve | Method::Stream => solve(&line, Executor::new(&arguments.remote)?, arguments.method),
        Method::Check => send(&Solver::new().check(&from_json(&line)?)?),
        Method::Render => send(&Solver::new().render(&from_json(&line)?)?),
        Method::Read => send(&Solver::new().read(&from_json(&line)?)?),
    }
}

fn solve(request: &[u8], executor: Executor, method: Method) -> Result<(), Failure> {
    let stop = executor.stop.clone();
    thread::spawn(move || {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        stop.cancel();
    });
    let sent = Mutex::new(None);
    let last = executor.solve(&from_json(request)?, Clock::Wall, &|response| {
        let is_better = response.packing.is_some()
            && std::mem::replace(&mut *lock(&sent), response.objective) != response.objective;
        if method == Method::Stream && is_better && send(response).is_err() {
            executor.stop.cancel();
        }
    })?;
    send(&last)
}

fn send(message: &impl Serialize) -> Result<(), Failure> {
    print(&serde_json::to_string(message).map_err(Failure::other)?)
}
