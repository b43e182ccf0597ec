//! A configured solver.

use std::{num::NonZeroUsize, path::PathBuf, thread, time::Instant};

use super::Job;
use crate::{
    formats::{
        export, v1,
        wire::{
            export_costs, import_options, import_packing, import_problem, import_valid_packing, known, load_warnings,
        },
    },
    model::{
        ErrorKind, InputError, Limits, Problem,
        check::{Checked, check},
    },
    plan::{Resources, Task},
};

/// Solves, checks and draws packings. It holds only settings, so one serves any number of threads.
#[derive(Clone, Debug)]
pub struct Solver {
    resources: Resources,
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl Solver {
    /// A solver with the default limits that uses every core and runs HiGHS in this process.
    pub fn new() -> Self {
        let threads = thread::available_parallelism().map_or(1, NonZeroUsize::get);
        Self { resources: Resources { limits: Limits::default(), threads, worker: None } }
    }

    /// Sets the sizes past which a request is refused.
    #[must_use]
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.resources.limits = limits;
        self
    }

    /// Sets the most threads that one solve may use.
    #[must_use]
    pub fn with_threads(mut self, threads: NonZeroUsize) -> Self {
        self.resources.threads = threads.get();
        self
    }

    /// Runs HiGHS in a child process of `program`, a `roundel` binary of this version.
    ///
    /// Only a process can be stopped at once and held to a memory cap. In this process, HiGHS may overrun the
    /// time limit, and a crash in it takes the process down.
    #[must_use]
    pub fn with_worker(mut self, program: impl Into<PathBuf>) -> Self {
        self.resources.worker = Some(program.into());
        self
    }

    pub(crate) fn limits(&self) -> &Limits {
        &self.resources.limits
    }

    /// Solves `request` on the calling thread and returns the last response.
    ///
    /// # Errors
    /// As [`Solver::prepare`].
    pub fn solve(&self, request: &v1::SolveRequest) -> Result<v1::SolveResponse, InputError> {
        Ok(self.prepare(request)?.run(|_| {}))
    }

    /// Validates `request` and returns its search, ready to run. The time limit counts from this call.
    ///
    /// # Errors
    /// When the request is invalid or past a limit.
    pub fn prepare(&self, request: &v1::SolveRequest) -> Result<Job, InputError> {
        let arrived = Instant::now();
        let mut task = self.task(request.problem.as_ref(), request.options.as_ref())?;
        if request.start.is_some() {
            let grid = task.options.grid.as_ref();
            let limits = &self.resources.limits;
            task.start = Some(import_valid_packing("start", request.start.as_ref(), &task.problem, grid, limits)?);
        }
        Ok(Job::new(task, arrived, self.limits().output_size))
    }

    /// Says whether a problem is valid, or whether a packing is, and lists each broken rule.
    ///
    /// # Errors
    /// When the request is past a limit. An invalid problem is a verdict, not an error.
    pub fn check(&self, request: &v1::CheckRequest) -> Result<v1::CheckResponse, InputError> {
        match self.verdict(request) {
            Err(error) if error.kind() == ErrorKind::Invalid => {
                let violation = v1::Violation { field: error.field().into(), description: error.cause().into() };
                Ok(v1::CheckResponse { violations: vec![violation], ..v1::CheckResponse::default() })
            }
            verdict => verdict,
        }
    }

    /// Writes a valid packing as a drawing or a table.
    ///
    /// # Errors
    /// When the problem or the packing is invalid or past a limit.
    pub fn render(&self, request: &v1::RenderRequest) -> Result<v1::RenderResponse, InputError> {
        let format = known("format", request.format)?;
        let (problem, checked) = self.valid_plan(request)?;
        let layout = request.layout.map(|layout| layout as usize);
        export::render(&problem, &checked, format, export::Choices { layout, labels: request.labels }, self.limits())
    }

    /// Imports the problem and the packing of `request`, and refuses a packing that is not valid.
    pub(crate) fn valid_plan(&self, request: &v1::RenderRequest) -> Result<(Problem, Checked), InputError> {
        let limits = &self.resources.limits;
        let problem = import_problem(request.problem.as_ref(), limits)?;
        let checked = import_valid_packing("packing", request.packing.as_ref(), &problem, None, limits)?;
        Ok((problem, checked))
    }

    /// Reads items or stock from a spreadsheet or a DXF drawing. It needs the feature `sheets`.
    ///
    /// # Errors
    /// When the file is damaged, past a limit, or could be read in more than one way.
    #[cfg(feature = "sheets")]
    pub fn read(&self, request: &v1::ReadRequest) -> Result<v1::ReadResponse, InputError> {
        use crate::formats::import::{Contents, parse_options, read_file};
        let pair = |(index, option): (usize, &String)| {
            let pair = option.split_once('=').map(|(name, value)| (name.to_owned(), value.to_owned()));
            pair.ok_or_else(|| InputError::new(format_args!("options[{index}]"), "must be written name=value"))
        };
        let options = parse_options(request.options.iter().enumerate().map(pair).collect::<Result<Vec<_>, _>>()?)?;
        let contents = if request.stock { Contents::Stock } else { Contents::Items };
        read_file(&request.content, contents, &options, self.limits()).map_err(|refusal| refusal.error)
    }

    /// As [`Solver::check`], but an invalid problem is an error.
    fn verdict(&self, request: &v1::CheckRequest) -> Result<v1::CheckResponse, InputError> {
        let valid = v1::CheckResponse { valid: true, ..v1::CheckResponse::default() };
        let Some(packing) = &request.packing else {
            let task = self.task(request.problem.as_ref(), request.options.as_ref())?;
            return Ok(v1::CheckResponse { warnings: task.warnings, ..valid });
        };
        let limits = &self.resources.limits;
        let problem = import_problem(request.problem.as_ref(), limits)?;
        let options = import_options(request.options.as_ref(), &problem, limits)?;
        let packing = import_packing("packing", packing, &problem, limits)?;
        Ok(match check(&problem, options.grid.as_ref(), packing) {
            Ok(checked) => v1::CheckResponse {
                objective: Some(checked.objective),
                costs: export_costs(&problem, &checked.packing),
                warnings: problem.planning.known.warnings().to_vec(),
                ..valid
            },
            Err(violations) => {
                let violations = violations.into_iter().map(|violation| v1::Violation {
                    field: format!("packing.{}", violation.field),
                    description: violation.description,
                });
                v1::CheckResponse { violations: violations.collect(), ..v1::CheckResponse::default() }
            }
        })
    }

    /// Validates a problem and its options, and plans the solve.
    fn task(&self, problem: Option<&v1::Problem>, options: Option<&v1::Options>) -> Result<Task, InputError> {
        let imported = import_problem(problem, &self.resources.limits)?;
        let options = import_options(options, &imported, &self.resources.limits)?;
        let mut task = Task::new(imported, options, &self.resources)?;
        task.warnings.extend(problem.into_iter().flat_map(load_warnings));
        Ok(task)
    }
}
