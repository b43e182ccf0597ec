//! The parent's side: starts a worker, relays its events, and kills it when the budget ends.

use std::{
    io::{BufReader, Read},
    os::unix::process::CommandExt,
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    sync::mpsc::{self, RecvTimeoutError},
    thread,
    time::Duration,
};

use super::{
    Event, Failure, Finish, Program, Verdict,
    frames::{read_frame, write_frame},
    highs,
};
use crate::engine::Meter;

/// The subcommand under which the `roundel` binary serves as a worker.
pub const WORKER_COMMAND: &str = "highs-worker";
/// How often the budget is consulted while the worker is silent.
const POLL_INTERVAL: Duration = Duration::from_millis(5);
/// The work of starting HiGHS, before [`STEPS_PER_COEFFICIENT`].
const STEPS_TO_START: usize = 2_000_000;
/// The work of starting HiGHS in this process.
const STEPS_TO_START_HERE: usize = 300_000;
/// The work of solving a linear program, for each of its coefficients and rows.
const STEPS_PER_ROW_AND_COEFFICIENT: usize = 5;
/// Rows beyond this count add no work for each coefficient, since a program with more is sparse.
const MOST_COUNTED_ROWS: usize = 200;
/// The work of sending and loading one coefficient of a program.
const STEPS_PER_COEFFICIENT: usize = 100;
/// The work of one simplex iteration, before one step for each coefficient of the program.
const STEPS_PER_ITERATION: usize = 10_000;

/// Where HiGHS runs.
#[derive(Clone, Debug)]
pub struct Highs {
    /// The executable to start as a worker. Without one, HiGHS runs in this process, as it does for a small linear
    /// program in any case.
    pub worker: Option<PathBuf>,
    /// The worker's limit on address space, in bytes.
    pub memory: u64,
}

impl Highs {
    /// Solves `program` until the budget ends. `listener` hears of each better solution and bound.
    pub fn solve(
        &self,
        program: &Program,
        meter: &mut Meter,
        mut listener: impl FnMut(Event),
    ) -> Result<Finish, Failure> {
        if program.columns.is_empty() {
            return Ok(solve_empty(program));
        }
        let coefficients = program.rows.coefficients();
        let is_small = program.is_small_and_linear();
        // HiGHS does not report the iterations of a linear program. It takes a few for each row.
        let solving = if program.integral {
            0
        } else {
            STEPS_PER_ROW_AND_COEFFICIENT * program.rows.len().min(MOST_COUNTED_ROWS)
        };
        let starting = if is_small { STEPS_TO_START_HERE } else { STEPS_TO_START };
        if !meter.spend(starting + (STEPS_PER_COEFFICIENT + solving) * coefficients) {
            return Ok(Finish::without_solution(Verdict::Interrupted));
        }
        let time_left = meter.budget().time_left();
        let mut charged = 0;
        let mut observer = |event: Option<Event>| {
            if let Some(Event::Progress { iterations, .. }) = event {
                meter.spend(iterations.saturating_sub(charged) as usize * (STEPS_PER_ITERATION + coefficients));
                charged = charged.max(iterations);
            }
            event.into_iter().for_each(&mut listener);
            meter.look()
        };
        match self.worker.as_ref().filter(|_| !is_small) {
            Some(worker) => self.solve_in_child(worker, program, &mut observer),
            None => highs::solve(program, Some(time_left), &mut observer),
        }
    }

    /// The optimum of a program that a search can do without. A failure is logged.
    pub fn optimum_for_a_bound(&self, program: &Program, meter: &mut Meter) -> Option<Finish> {
        let finish =
            self.solve(program, meter, |_| {}).inspect_err(|failure| tracing::warn!(%failure, "a bound was given up"));
        finish.ok().filter(|finish| finish.verdict == Verdict::Optimal)
    }

    fn solve_in_child(&self, worker: &Path, program: &Program, observer: highs::Observer) -> Result<Finish, Failure> {
        let cannot_start = |error: std::io::Error| Failure::Start(error.to_string());
        let mut command = Command::new(worker);
        command.arg0("roundel").args([WORKER_COMMAND, &self.memory.to_string()]);
        // In a group of its own, a Ctrl-C meant for the parent does not look like a crash.
        command.process_group(0).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().map_err(cannot_start)?;
        let (Some(mut input), Some(output)) = (child.stdin.take(), child.stdout.take()) else {
            return Err(Failure::Start("it has no pipes".into()));
        };
        thread::scope(|scope| {
            // Dropped before the scope waits for the relay, which ends only when the worker does.
            let mut worker = Worker(child);
            let (sender, events) = mpsc::channel();
            let relay = move || {
                let mut output = BufReader::new(output);
                if write_frame(&mut input, program).is_ok() {
                    while read_frame(&mut output).is_ok_and(|event: Event| sender.send(event).is_ok()) {}
                }
            };
            thread::Builder::new().spawn_scoped(scope, relay).map_err(cannot_start)?;
            loop {
                let event = match events.recv_timeout(POLL_INTERVAL) {
                    Ok(Event::Finished(finish)) => return finish,
                    Ok(event) => Some(event),
                    Err(RecvTimeoutError::Timeout) => None,
                    Err(RecvTimeoutError::Disconnected) => return Err(worker.cause_of_death()),
                };
                if !observer(event) {
                    return Ok(Finish::without_solution(Verdict::Interrupted));
                }
            }
        })
    }
}

/// HiGHS gives no verdict on a program without columns.
fn solve_empty(program: &Program) -> Finish {
    if program.rows.iter().any(|row| if row.is_lower_limit { row.limit > 0.0 } else { row.limit < 0.0 }) {
        return Finish::without_solution(Verdict::Infeasible);
    }
    Finish { verdict: Verdict::Optimal, bound: 0.0, values: Vec::new(), row_prices: vec![0.0; program.rows.len()] }
}

/// Whether a dead process's standard error reports a failed allocation, in the wording of Rust or of C++.
pub fn ran_out_of_memory(last_words: &str) -> bool {
    ["memory allocation", "bad_alloc", "out of memory"].iter().any(|sign| last_words.contains(sign))
}

/// A child that is killed and reaped on every way out, a panic included.
struct Worker(Child);

impl Worker {
    fn cause_of_death(&mut self) -> Failure {
        const LONGEST_LAST_WORDS: u64 = 400;
        let _ = self.0.kill();
        let status = self.0.wait().map_or_else(|error| error.to_string(), |status| status.to_string());
        let mut last_words = String::new();
        if let Some(errors) = self.0.stderr.take() {
            let _ = errors.take(LONGEST_LAST_WORDS).read_to_string(&mut last_words);
        }
        tracing::warn!(status, last_words, "the HiGHS worker died");
        if ran_out_of_memory(&last_words) { Failure::OutOfMemory } else { Failure::Died(status) }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
