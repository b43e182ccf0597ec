//! `roundel solve FOLDER`: solves a folder of requests in parallel.

mod results;
mod tally;

use std::{
    fs,
    num::NonZeroUsize,
    panic::{AssertUnwindSafe, catch_unwind},
    path::{Path, PathBuf},
    process::ExitCode,
    sync::{Mutex, mpsc},
    thread::{self, ScopedJoinHandle},
    time::Duration,
};

use self::{
    results::Results,
    tally::{Ending, Tally},
};
use super::{executor::Executor, failure::Failure, outputs::OutputFlags, remote::Clock, summary::one_line};
use crate::{engine::lock, formats::v1};

const MOST_JOBS: i64 = 1_000;
/// The interval at which the servers' slots are counted again, so that a batch also fills the replicas that an
/// autoscaler adds.
const RECOUNT_INTERVAL: Duration = Duration::from_secs(10);

#[derive(clap::Args)]
#[command(next_help_heading = "A folder of requests")]
pub struct BatchFlags {
    /// Write the results here. A request whose result is there already is skipped [default: results, in the folder]
    #[arg(long, value_name = "FOLDER")]
    results: Option<PathBuf>,
    /// How many to solve at once [default: one for each core, or for each slot of the replicas]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MOST_JOBS))]
    jobs: Option<u16>,
}

impl BatchFlags {
    pub fn is_given(&self) -> bool {
        self.results.is_some() || self.jobs.is_some()
    }
}

/// Reads the request in a file, and applies the command line's flags to it.
type Reader<'a> = &'a (dyn Fn(&Path) -> Result<v1::SolveRequest, Failure> + Sync);

/// The requests of one folder.
pub struct Batch<'a> {
    paths: Vec<PathBuf>,
    results: Results,
    jobs: Option<u16>,
    outputs: &'a OutputFlags,
}

impl<'a> Batch<'a> {
    pub fn new(folder: &Path, flags: &BatchFlags, outputs: &'a OutputFlags) -> Result<Self, Failure> {
        let is_request = |path: &PathBuf| {
            path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
                && path.file_name().is_some_and(|name| !name.as_encoded_bytes().starts_with(b"."))
                && !path.is_dir()
        };
        let listed = fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut paths: Vec<PathBuf> = listed.map_err(|error| Failure::file(folder, error))?;
        paths.retain(is_request);
        paths.sort();
        if paths.is_empty() {
            return Err(Failure::file(folder, "holds no request: no file's name ends in .json"));
        }
        outputs.within(folder)?;
        let results = Results::new(flags.results.clone().unwrap_or(folder.join("results")), folder)?;
        Ok(Self { paths, results, jobs: flags.jobs, outputs })
    }

    /// Whether `path` is the folder of the results, or a file in it.
    pub fn writes_to(&self, path: &Path) -> bool {
        let (Ok(path), Ok(results)) = (fs::canonicalize(path), fs::canonicalize(&self.results.folder)) else {
            return false;
        };
        path == results || (path.is_file() && path.parent() == Some(&results))
    }

    /// Solves every request that has no current result. The exit status is the highest that any one request would give.
    pub fn run(&self, mut executor: Executor, read: Reader) -> Result<ExitCode, Failure> {
        let cores = thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let jobs = self.jobs_for(&executor, cores);
        executor.solver =
            executor.solver.clone().with_threads(NonZeroUsize::new(cores / jobs).unwrap_or(NonZeroUsize::MIN));
        let waiting = Mutex::new(self.paths.iter());
        let tally = Tally::new(self.paths.len());
        let next = || lock(&waiting).next().filter(|_| !executor.stop.is_cancelled());
        let work = || {
            while let Some(path) = next() {
                let attempt = AssertUnwindSafe(|| self.finish(path, &executor, read));
                let ending = catch_unwind(attempt).unwrap_or_else(|_| Err(Failure::other("the solver failed")));
                if let Err(failure) = &ending {
                    self.results.record_failure(path, failure);
                    if matches!(failure, Failure::Unserved(_)) {
                        executor.stop.cancel();
                    }
                }
                tally.record(path, ending);
            }
        };
        thread::scope(|scope| {
            let (out_of_work, finishing) = mpsc::channel();
            let mut threads = Vec::new();
            let mut wanted = jobs;
            loop {
                for _ in threads.len()..wanted {
                    let out_of_work = out_of_work.clone();
                    threads.push(scope.spawn(move || {
                        work();
                        out_of_work.send(())
                    }));
                }
                // A thread that panics sends no message, so its handle is checked too.
                if finishing.recv_timeout(RECOUNT_INTERVAL).is_ok() || threads.iter().any(ScopedJoinHandle::is_finished)
                {
                    break;
                }
                wanted = self.jobs_for(&executor, cores);
            }
        });
        tally.conclude(&self.results.folder)
    }

    /// How many requests to solve at once.
    fn jobs_for(&self, executor: &Executor, cores: usize) -> usize {
        let jobs = self.jobs.map(usize::from).or_else(|| executor.count_slots()).unwrap_or(cores);
        jobs.clamp(1, self.paths.len().min(MOST_JOBS as usize))
    }

    /// Brings the files of the request at `path` up to date.
    fn finish(&self, path: &Path, executor: &Executor, read: Reader) -> Result<Ending, Failure> {
        let request = read(path).inspect_err(|_| drop(self.results.forget(path)))?;
        let (response, is_new) = match self.results.finished(path, &request) {
            Some(response) => (response, false),
            None => {
                self.results.forget(path)?;
                (executor.solve(&request, Clock::Search, &|_| {})?, true)
            }
        };
        match response.outcome.as_ref().map(|outcome| (outcome.stop(), &outcome.detail)) {
            Some((v1::Stop::Cancelled, _)) => return Ok(Ending::Stopped),
            Some((v1::Stop::Failure, detail)) => {
                return Err(Failure::other([&response.warnings[..], std::slice::from_ref(detail)].concat().join("; ")));
            }
            _ => {}
        }
        if is_new {
            self.results.save(path, &request, &response)?;
        }
        self.results.clear_failure(path)?;
        let line = one_line(request.problem.as_ref().unwrap_or(&v1::Problem::default()), &response);
        let folder = self.results.files_of(path);
        let has_packing = response.packing.is_some();
        if let (Some(packing), Some(outputs)) = (response.packing, self.outputs.within(&folder)?) {
            fs::create_dir_all(&folder).map_err(|error| Failure::file(&folder, error))?;
            outputs.prepare(request.problem.as_ref(), &mut Vec::new())?.write(request.problem, packing)?;
        }
        Ok(if is_new {
            Ending::Solved { line, warnings: response.warnings, has_packing }
        } else {
            Ending::Skipped { has_packing }
        })
    }
}
