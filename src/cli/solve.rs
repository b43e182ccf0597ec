//! `roundel solve`.

use std::{
    path::{Path, PathBuf},
    process::ExitCode,
};

use tracing_subscriber::EnvFilter;

use super::{
    batch::{Batch, BatchFlags},
    executor::Executor,
    failure::{Failure, NO_PACKING},
    files::{Destination, read_message, read_packing},
    options::OptionFlags,
    outputs::OutputFlags,
    planning::PlanningFlags,
    problem::ProblemFlags,
    progress::Progress,
    remote::{Clock, RemoteFlags},
    summary::summary,
    terminal::{print, say},
};
use crate::formats::v1;

#[derive(clap::Args)]
pub struct Arguments {
    /// A SolveRequest as JSON, a folder of them, or - for standard input
    #[arg(required_unless_present = "items")]
    request: Option<PathBuf>,
    /// Continue from the packing in this saved result. After a change to the order, use --previous
    #[arg(long, value_name = "RESULT")]
    start: Option<PathBuf>,
    /// Print the last SolveResponse as JSON, and nothing else, on standard output
    #[arg(long)]
    json: bool,
    /// Save the request, with all flags applied, for `check`, `render` or another client
    #[arg(long, value_name = "FILE")]
    save_request: Option<PathBuf>,
    #[command(flatten)]
    problem: ProblemFlags,
    #[command(flatten)]
    planning: PlanningFlags,
    #[command(flatten)]
    outputs: OutputFlags,
    #[command(flatten)]
    options: OptionFlags,
    #[command(flatten)]
    remote: RemoteFlags,
    #[command(flatten)]
    batch: BatchFlags,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    if let Ok(filter) = EnvFilter::try_from_env("ROUNDEL_LOG") {
        tracing_subscriber::fmt().with_env_filter(filter).with_ansi(false).with_writer(std::io::stderr).init();
    }
    match arguments.request.as_deref().filter(|path| path.is_dir()) {
        Some(folder) => solve_folder(arguments, folder),
        None if arguments.batch.is_given() => {
            Err(Failure::Input("--results and --jobs need a folder of requests".into()))
        }
        None => solve_one(arguments),
    }
}

fn solve_folder(arguments: &Arguments, folder: &Path) -> Result<ExitCode, Failure> {
    if arguments.json || arguments.start.is_some() || arguments.save_request.is_some() {
        return Err(Failure::Input(
            "--json, --start and --save-request are for one request, and not for a folder".into(),
        ));
    }
    let batch = Batch::new(folder, &arguments.batch, &arguments.outputs)?;
    if let Some(previous) = arguments.planning.previous.as_deref().filter(|path| batch.writes_to(path)) {
        return Err(Failure::file(previous, "would be replaced by this run's results: give another --results"));
    }
    batch.run(Executor::new(&arguments.remote)?, &|path| arguments.request(Some(path)))
}

fn solve_one(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let request = arguments.request(arguments.request.as_deref())?;
    let inputs =
        [&arguments.request, &arguments.start, &arguments.planning.previous].into_iter().filter_map(Option::as_deref);
    let mut taken: Vec<&Path> = inputs.chain(arguments.problem.files()).collect();
    let outputs = arguments.outputs.prepare(request.problem.as_ref(), &mut taken)?;
    if let Some(path) = &arguments.save_request {
        Destination::new(path, &mut taken)?.write(&serde_json::to_vec_pretty(&request).map_err(Failure::other)?)?;
    }
    let progress = Progress::start(&request);
    let response = Executor::new(&arguments.remote)?
        .solve(&request, Clock::Wall, &|response| progress.show(response))
        .map_err(|failure| with_advice(failure, &request))?;
    drop(progress);

    response.warnings.iter().for_each(|warning| say(&format!("warning: {warning}")));
    print(&if arguments.json {
        serde_json::to_string(&response).map_err(Failure::other)?
    } else {
        summary(request.problem.as_ref().unwrap_or(&v1::Problem::default()), &response)
    })?;
    let Some(packing) = response.packing else {
        let outcome = response.outcome.unwrap_or_default();
        return if outcome.stop() == v1::Stop::Failure {
            Err(Failure::Other(outcome.detail))
        } else {
            Ok(ExitCode::from(NO_PACKING))
        };
    };
    outputs.write(request.problem, packing)?;
    Ok(ExitCode::SUCCESS)
}

/// Points to `--previous` if `failure` is the refusal of a start, and the objective allows that flag.
fn with_advice(failure: Failure, request: &v1::SolveRequest) -> Failure {
    let minimizes_cost = request.problem.as_ref().is_some_and(|problem| problem.objective() == v1::Objective::MinCost);
    match failure {
        Failure::Field(error) if minimizes_cost && error.field().starts_with("start") => {
            Failure::Input(format!("{error}; if the order has changed, give the plan as --previous instead of --start"))
        }
        other => other,
    }
}

impl Arguments {
    /// The request in the file at `path`, with the flags applied.
    fn request(&self, path: Option<&Path>) -> Result<v1::SolveRequest, Failure> {
        let mut request: v1::SolveRequest = path.map(read_message).transpose()?.unwrap_or_default();
        let problem = request.problem.get_or_insert_default();
        self.planning.set_costs(problem);
        self.problem.apply(problem)?;
        self.planning.complete(problem, path)?;
        self.options.apply(request.options.get_or_insert_default());
        if let Some(path) = &self.start {
            request.start = Some(read_packing(path)?);
        }
        Ok(request)
    }
}
