//! The worker's side: serves the one call that arrives on its standard input, which is a socket.

use std::{
    fs,
    io::{self, Read},
    os::{fd::AsFd, unix::net::UnixStream},
    path::PathBuf,
    sync::mpsc::{self, Receiver},
    thread,
    time::Instant,
};

use prost::Message;
use rustix::process::{Resource, Signal, getpid, kill_process};

use super::{
    answers::{answer, decode, encode},
    protocol::{Assignment, Command, Encoding, Method, Reply, SolveLabels, read_sized, write_sized},
};
use crate::{
    Job, Solver, engine::invalid_packings, formats::v1::SolveResponse, milp::limit_memory,
    service::telemetry::start_worker_logs,
};

/// A worker's priority is below the server's, so that health checks and refusals stay prompt with every core busy.
const NICENESS: i32 = 5;
/// A worker has the highest score for the OOM killer, so that a kernel that is short of memory kills a worker and not
/// the server.
const OOM_SCORE: &str = "1000";

/// Serves one call within `memory` bytes. HiGHS runs in children of `program`.
pub fn serve_call(program: PathBuf, memory: u64) -> io::Result<()> {
    ignore_stop_signals();
    limit_memory(Resource::Data, memory);
    // Not every system allows these, and one that refuses should still serve.
    let _ = rustix::process::nice(NICENESS);
    let _ = fs::write("/proc/self/oom_score_adj", OOM_SCORE);
    let _ = fs::write("/proc/self/comm", "roundel-call");

    let mut socket = UnixStream::from(io::stdin().as_fd().try_clone_to_owned()?);
    let assignment: Assignment = postcard::from_bytes(&read_sized(&mut socket)?).map_err(io::Error::other)?;
    let now = Instant::now();
    let arrived = now.checked_sub(assignment.arrived.elapsed().unwrap_or_default()).unwrap_or(now);
    let request = read_sized(&mut socket)?;
    let commands = listen(socket.try_clone()?)?;
    start_worker_logs(&assignment.log_level);
    let _call = tracing::error_span!("call", request_id = assignment.request_id, path = assignment.path).entered();
    let solver = Solver::new().with_worker(program).with_threads(assignment.threads).with_limits(assignment.limits);

    let Method::Solve { encoding, time_limit } = assignment.method else {
        let (reply, payload) = answer(&solver, assignment.method, &request);
        return send(&mut socket, &reply, || payload);
    };
    let job = decode(&request, "SolveRequest", encoding, &solver).and_then(|request| solver.prepare(&request));
    drop(request);
    match job {
        Ok(job) => solve(job.timed(arrived, time_limit), encoding, socket, commands),
        Err(error) => send(&mut socket, &Reply::refusing(&error), Vec::new),
    }
}

/// A supervisor may signal all of a service's processes, but only the server decides when a call ends.
#[allow(unsafe_code, reason = "setting a signal's disposition has no safe interface")]
fn ignore_stop_signals() {
    for signal in [libc::SIGTERM, libc::SIGINT] {
        // SAFETY: ignoring a signal installs no handler, so no code runs in a signal's context.
        unsafe { libc::signal(signal, libc::SIG_IGN) };
    }
}

/// Receives the server's commands on a thread. The socket closes when the server dies, and this process then kills
/// itself.
fn listen(mut socket: UnixStream) -> io::Result<Receiver<u8>> {
    let (sender, commands) = mpsc::channel();
    thread::Builder::new().spawn(move || {
        let mut command = [0];
        while socket.read_exact(&mut command).is_ok() {
            let _ = sender.send(command[0]);
        }
        let _ = kill_process(getpid(), Signal::KILL);
    })?;
    Ok(commands)
}

fn solve(job: Job, encoding: Encoding, mut socket: UnixStream, commands: Receiver<u8>) -> io::Result<()> {
    let task = job.task();
    let labels = SolveLabels {
        items: task.problem.items.len(),
        backend: format!("{:?}", task.options.backend),
        objective: format!("{:?}", task.problem.objective),
    };
    send(&mut socket, &Reply::Ready { time_left: job.time_left(), labels }, Vec::new)?;
    if commands.recv() != Ok(Command::Start as u8) {
        return Ok(());
    }
    let stopper = job.stopper();
    thread::Builder::new().spawn(move || match commands.recv() {
        Ok(command) if command == Command::ShutDown as u8 => stopper.shut_down(),
        _ => stopper.cancel(),
    })?;
    // Responses are encoded on a thread of their own, so that the search does not wait for the encoding.
    let (sender, responses) = mpsc::channel();
    let writer = thread::Builder::new().spawn(move || send_updates(&mut socket, &responses, encoding))?;
    let last = job.run(|response| drop(sender.send(response)));
    let _ = sender.send(last);
    drop(sender);
    writer.join().map_err(|_| io::Error::other("the responses could not be sent"))?
}

/// Sends the newest of `responses` until they end. A packing is sent once, though the last response repeats it.
fn send_updates(socket: &mut UnixStream, responses: &Receiver<SolveResponse>, encoding: Encoding) -> io::Result<()> {
    let mut sent_objective = None;
    while let Ok(mut state) = responses.recv() {
        let mut packing = take_packing(&mut state);
        for newer in responses.try_iter() {
            state = newer;
            packing = take_packing(&mut state).or(packing);
        }
        let packing = packing.filter(|_| state.objective != sent_objective);
        sent_objective = state.objective;
        let update = Reply::Update { state: state.encode_to_vec(), invalid_packings: invalid_packings() };
        send(socket, &update, || packing.map(|packing| encode(&packing, encoding)).unwrap_or_default())?;
    }
    Ok(())
}

/// Moves the packing of `response`, and the fields that come with it, to a message of their own.
fn take_packing(response: &mut SolveResponse) -> Option<SolveResponse> {
    Some(SolveResponse {
        packing: Some(response.packing.take()?),
        item_counts: std::mem::take(&mut response.item_counts),
        materials: std::mem::take(&mut response.materials),
        ..SolveResponse::default()
    })
}

/// Sends `reply`, and only then makes and sends the payload. So the server learns that a search has ended without
/// waiting for a large packing to be encoded.
fn send(socket: &mut UnixStream, reply: &Reply, payload: impl FnOnce() -> Vec<u8>) -> io::Result<()> {
    write_sized(socket, &postcard::to_stdvec(reply).map_err(io::Error::other)?)?;
    write_sized(socket, &payload())
}
