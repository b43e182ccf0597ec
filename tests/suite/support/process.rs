//! The real binary, as a command and as a server.

use std::{
    fs,
    io::{BufRead, BufReader},
    path::Path,
    process::{Child, Command, Output, Stdio},
    sync::{Arc, Mutex},
    thread,
    time::{Duration, Instant},
};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;
use tonic::transport::Channel;

use super::BINARY;

#[allow(clippy::all, dead_code, reason = "generated code")]
mod stubs {
    include!(concat!(env!("OUT_DIR"), "/client/roundel.v1.rs"));
}

pub type Client = stubs::packing_service_client::PackingServiceClient<Channel>;

pub fn command(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(BINARY);
    command.current_dir(folder).args(arguments).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// The exit status, standard output and standard error of a command.
pub fn run(folder: &Path, arguments: &[&str]) -> (i32, String, String) {
    texts(command(folder, arguments).output().unwrap())
}

pub fn texts(output: Output) -> (i32, String, String) {
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

/// Waits until `probe` returns a value. The time limit only turns a hang into a failure.
pub fn eventually<T>(what: &str, mut probe: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(found) = probe() {
            return found;
        }
        assert!(started.elapsed() < Duration::from_secs(120), "gave up waiting for {what}");
        thread::sleep(Duration::from_millis(10));
    }
}

pub fn signal(process: u32, signal: Signal) {
    kill_process(Pid::from_raw(process as i32).unwrap(), signal).unwrap();
}

/// The state and the parent of a process that exists.
fn state_and_parent(process: u32) -> Option<(String, u32)> {
    let stat = fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
    let mut fields = stat.rsplit_once(')')?.1.split_whitespace();
    Some((fields.next()?.into(), fields.next()?.parse().ok()?))
}

pub fn is_running(process: u32) -> bool {
    state_and_parent(process).is_some_and(|(state, _)| state != "Z")
}

/// Waits until the one call of `server` has a HiGHS worker.
pub fn highs_worker_of(server: &Server) -> u32 {
    worker_of(worker_of(server.process.id()))
}

/// Waits until `parent` has a child process.
pub fn worker_of(parent: u32) -> u32 {
    eventually("a worker", || {
        let mut processes =
            fs::read_dir("/proc").unwrap().filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok());
        processes.find(|&process| state_and_parent(process).is_some_and(|(_, found)| found == parent))
    })
}

/// `roundel serve` on free loopback ports, killed when dropped.
pub struct Server {
    pub process: Child,
    log: Arc<Mutex<Vec<Value>>>,
}

impl Server {
    pub fn start(arguments: &[&str]) -> Self {
        let mut command = command(Path::new("."), &["serve"]);
        let free_ports =
            ["ROUNDEL_LISTEN", "ROUNDEL_HTTP_LISTEN", "ROUNDEL_ADMIN_LISTEN"].map(|name| (name, "127.0.0.1:0"));
        let mut process = command.args(arguments).envs(free_ports).spawn().unwrap();
        let log = Arc::<Mutex<Vec<Value>>>::default();
        let errors = process.stderr.take().unwrap();
        let lines = BufReader::new(errors).lines().map_while(Result::ok);
        let written = log.clone();
        thread::spawn(move || {
            lines.for_each(|line| written.lock().unwrap().push(serde_json::from_str(&line).unwrap_or(line.into())))
        });
        let server = Self { process, log };
        server.address("admin");
        server
    }

    pub fn log(&self) -> Vec<Value> {
        self.log.lock().unwrap().clone()
    }

    /// Waits for a log line in which `field` is `value`.
    pub fn logged(&self, field: &str, value: &str) -> Value {
        eventually(value, || self.log().into_iter().find(|line| line[field] == value))
    }

    pub fn address(&self, port: &str) -> String {
        self.logged("port", port)["address"].as_str().unwrap().into()
    }

    pub fn url(&self) -> String {
        format!("http://{}", self.address("grpc"))
    }

    pub async fn channel(&self) -> Channel {
        Channel::from_shared(self.url()).unwrap().connect().await.unwrap()
    }

    pub async fn client(&self) -> Client {
        Client::new(self.channel().await)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
