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
    /// Continue from the packing in this saved result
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
    batch.run(Executor::new(&arguments.remote)?, &|path| arguments.request(Some(path)))
}

fn solve_one(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let request = arguments.request(arguments.request.as_deref())?;
    let inputs = [&arguments.request, &arguments.start].into_iter().filter_map(Option::as_deref);
    let mut taken: Vec<&Path> = inputs.chain(arguments.problem.files()).collect();
    let outputs = arguments.outputs.prepare(request.problem.as_ref(), &mut taken)?;
    if let Some(path) = &arguments.save_request {
        Destination::new(path, &mut taken)?.write(&serde_json::to_vec_pretty(&request).map_err(Failure::other)?)?;
    }
    let progress = Progress::start(&request);
    let response =
        Executor::new(&arguments.remote)?.solve(&request, Clock::Wall, &|response| progress.show(response))?;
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

impl Arguments {
    /// The request in the file at `path`, with the flags applied.
    fn request(&self, path: Option<&Path>) -> Result<v1::SolveRequest, Failure> {
        let mut request: v1::SolveRequest = path.map(read_message).transpose()?.unwrap_or_default();
        self.problem.apply(request.problem.get_or_insert_default())?;
        self.options.apply(request.options.get_or_insert_default());
        if let Some(path) = &self.start {
            request.start = Some(read_packing(path)?);
        }
        Ok(request)
    }
}
