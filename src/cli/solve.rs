//! `roundel solve`.

use std::{path::PathBuf, process::ExitCode};

use tokio::signal::unix::{SignalKind, signal};
use tracing_subscriber::EnvFilter;

use super::{
    failure::{Failure, NO_PACKING},
    files::{Destination, print, read_message, read_packing},
    options::OptionFlags,
    progress::Progress,
    remote::RemoteFlags,
    say,
    summary::summary,
};
use crate::{Solver, formats::v1};

#[derive(clap::Args)]
pub struct Arguments {
    /// A SolveRequest as JSON, or - for standard input
    request: PathBuf,
    /// Continue from the packing in this saved result
    #[arg(long, value_name = "RESULT")]
    start: Option<PathBuf>,
    /// Print the last SolveResponse as JSON, and nothing else, on standard output
    #[arg(long)]
    json: bool,
    /// Draw the packing to this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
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
    let outputs = arguments.outputs()?;
    let solver = super::solver()?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(Failure::other)?;
    let response = runtime.block_on(async {
        let interrupt = interruption()?;
        let progress = Progress::start(&request);
        if arguments.remote.is_given() {
            arguments.remote.solve(&request, &progress, interrupt).await
        } else {
            solve_here(&solver, &request, progress, interrupt).await
        }
    })?;
    // A name lookup that hangs must not hold up the exit.
    runtime.shutdown_background();

    response.warnings.iter().for_each(|warning| say(&format!("warning: {warning}")));
    print(&if arguments.json {
        serde_json::to_string(&response).map_err(Failure::other)?
    } else {
        summary(&request, &response)
    })?;
    let Some(packing) = response.packing else {
        let outcome = response.outcome.unwrap_or_default();
        return if outcome.stop() == v1::Stop::Failure {
            Err(Failure::Other(outcome.detail))
        } else {
            Ok(ExitCode::from(NO_PACKING))
        };
    };
    let mut drawing = v1::RenderRequest { problem: request.problem, packing: Some(packing), format: 0 };
    for (format, destination) in outputs {
        drawing.set_format(format);
        destination.write(&solver.render(&drawing)?.content)?;
    }
    Ok(ExitCode::SUCCESS)
}

impl Arguments {
    fn request(&self) -> Result<v1::SolveRequest, Failure> {
        let mut request: v1::SolveRequest = read_message(&self.request)?;
        self.options.apply(request.options.get_or_insert_default());
        if let Some(path) = &self.start {
            request.start = Some(read_packing(path)?);
        }
        Ok(request)
    }

    /// The files to write, each found writable and none an input or another's twin.
    fn outputs(&self) -> Result<Vec<(v1::Format, Destination)>, Failure> {
        let mut taken: Vec<&PathBuf> = [Some(&self.request), self.start.as_ref()].into_iter().flatten().collect();
        let mut outputs = Vec::new();
        for (format, path) in [(v1::Format::Svg, &self.svg)] {
            let Some(path) = path else { continue };
            let destination = Destination::new(path)?;
            if taken.iter().any(|other| destination.collides_with(other)) {
                return Err(Failure::file(path, "is named twice, and writing it would lose what else it is for"));
            }
            taken.push(path);
            outputs.push((format, destination));
        }
        Ok(outputs)
    }
}

/// Ready at Ctrl-C or SIGTERM. Both are caught from this call on, not only from the first poll.
fn interruption() -> Result<impl Future<Output = ()>, Failure> {
    let mut interrupt = signal(SignalKind::interrupt()).map_err(Failure::other)?;
    let mut terminate = signal(SignalKind::terminate()).map_err(Failure::other)?;
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

async fn solve_here(
    solver: &Solver,
    request: &v1::SolveRequest,
    progress: Progress,
    interrupt: impl Future<Output = ()>,
) -> Result<v1::SolveResponse, Failure> {
    let job = solver.prepare(request)?;
    let stopper = job.stopper();
    let mut search = tokio::task::spawn_blocking(move || job.run(|response| progress.show(&response)));
    let finished = tokio::select! {
        finished = &mut search => finished,
        () = interrupt => {
            stopper.cancel();
            search.await
        }
    };
    finished.map_err(Failure::other)
}
