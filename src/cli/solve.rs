//! `roundel solve`.

use std::{
    path::{Path, PathBuf},
    process::ExitCode,
};

use tracing_subscriber::EnvFilter;

use super::{
    failure::{Failure, NO_PACKING},
    files::{Destination, print, read_message, read_packing},
    options::OptionFlags,
    outputs::OutputFlags,
    problem::ProblemFlags,
    progress::Progress,
    remote::RemoteFlags,
    say,
    summary::summary,
};
use crate::{Solver, formats::v1, service::signals::StopSignals};

#[derive(clap::Args)]
pub struct Arguments {
    /// A SolveRequest as JSON, or - for standard input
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
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    if let Ok(filter) = EnvFilter::try_from_env("ROUNDEL_LOG") {
        tracing_subscriber::fmt().with_env_filter(filter).with_ansi(false).with_writer(std::io::stderr).init();
    }
    let request = arguments.request()?;
    let inputs = [&arguments.request, &arguments.start].into_iter().filter_map(Option::as_deref);
    let mut taken: Vec<&Path> = inputs.chain(arguments.problem.files()).collect();
    let outputs = arguments.outputs.prepare(&mut taken)?;
    if let Some(path) = &arguments.save_request {
        Destination::new(path, &mut taken)?.write(&serde_json::to_vec_pretty(&request).map_err(Failure::other)?)?;
    }
    let solver = super::solver()?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(Failure::other)?;
    let response = runtime.block_on(async {
        let mut signals = StopSignals::catch().map_err(Failure::other)?;
        let progress = Progress::start(&request);
        if arguments.remote.is_given() {
            arguments.remote.solve(&request, &progress, &mut signals).await
        } else {
            solve_here(&solver, &request, progress, &mut signals).await
        }
    })?;
    // A name lookup that hangs must not hold up the exit.
    runtime.shutdown_background();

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
    fn request(&self) -> Result<v1::SolveRequest, Failure> {
        let mut request: v1::SolveRequest = self.request.as_deref().map(read_message).transpose()?.unwrap_or_default();
        self.problem.apply(request.problem.get_or_insert_default())?;
        self.options.apply(request.options.get_or_insert_default());
        if let Some(path) = &self.start {
            request.start = Some(read_packing(path)?);
        }
        Ok(request)
    }
}

async fn solve_here(
    solver: &Solver,
    request: &v1::SolveRequest,
    progress: Progress,
    signals: &mut StopSignals,
) -> Result<v1::SolveResponse, Failure> {
    let job = solver.prepare(request)?;
    let stopper = job.stopper();
    let mut search = tokio::task::spawn_blocking(move || job.run(|response| progress.show(&response)));
    let finished = tokio::select! {
        finished = &mut search => finished,
        () = signals.next() => {
            stopper.cancel();
            search.await
        }
    };
    finished.map_err(Failure::other)
}
