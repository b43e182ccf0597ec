//! The command line: arguments, progress and exit status.

mod batch;
mod call;
mod check;
mod executor;
mod failure;
mod files;
mod options;
mod outputs;
mod planning;
mod problem;
mod progress;
mod remote;
mod render;
mod serve;
mod sheet;
mod solve;
mod stock;
mod summary;
mod terminal;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;

use self::{
    failure::Failure,
    terminal::{print, say},
};
use crate::{milp, service};

/// Packs circles, nested rings and balls into containers, with proven bounds.
#[derive(Parser)]
#[command(name = "roundel", version, after_help = EXIT_STATUS_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

const EXIT_STATUS_HELP: &str =
    "Exit status: 0 with a packing, 1 without one, 2 for bad input or usage, 3 for any other failure.";

#[derive(Subcommand)]
enum Command {
    /// Pack a request or a folder of them, here or on a server. Flags override the file
    Solve(Box<solve::Arguments>),
    /// Check a request, or a result against its request
    Check(check::Arguments),
    /// Write a saved result as SVG, DXF, CSV, a report or remnants
    Render(render::Arguments),
    /// Run the service
    Serve(Box<serve::Arguments>),
    /// Print a script that completes the commands and flags in this shell
    Completions { shell: Shell },
    #[command(hide = true)]
    Call(call::Arguments),
    #[command(name = milp::WORKER_COMMAND, hide = true)]
    HighsWorker { memory: u64 },
    #[command(name = service::CALL_WORKER_COMMAND, hide = true)]
    CallWorker { memory: u64 },
}

/// Runs the `roundel` program.
pub fn run() -> ExitCode {
    let result = match Arguments::parse().command {
        Command::Solve(arguments) => solve::run(&arguments),
        Command::Check(arguments) => check::run(&arguments),
        Command::Render(arguments) => render::run(&arguments),
        Command::Serve(arguments) => serve::run(*arguments),
        Command::Completions { shell } => print_completions(shell),
        Command::Call(arguments) => call::run(&arguments),
        Command::HighsWorker { memory } => {
            milp::serve_parent(memory).map(|()| ExitCode::SUCCESS).map_err(Failure::other)
        }
        Command::CallWorker { memory } => serve::run_call_worker(memory),
    };
    result.unwrap_or_else(|failure| {
        say(&format!("error: {failure}"));
        failure.status().into()
    })
}

fn print_completions(shell: Shell) -> Result<ExitCode, Failure> {
    // The generators would offer hidden commands too.
    let all = Arguments::command();
    let shown = all.get_subcommands().filter(|command| !command.is_hide_set()).cloned();
    let mut command = clap::Command::new("roundel").version(env!("CARGO_PKG_VERSION")).subcommands(shown);
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "roundel", &mut script);
    print(&String::from_utf8_lossy(&script)).map(|()| ExitCode::SUCCESS)
}
