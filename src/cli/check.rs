//! `roundel check`.

use std::{path::PathBuf, process::ExitCode};

use super::{
    failure::{Failure, NO_PACKING},
    files::{read_message, read_packing},
    planning::PlanningFlags,
    terminal::{print, say},
};
use crate::{
    Solver,
    formats::{text::printable, v1, wording},
};

#[derive(clap::Args)]
pub struct Arguments {
    /// A SolveRequest as JSON
    request: PathBuf,
    /// A SolveResponse as JSON; without it, only the request is checked
    result: Option<PathBuf>,
    /// Print the CheckResponse as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    planning: PlanningFlags,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let v1::SolveRequest { mut problem, options, start } = read_message(&arguments.request)?;
    arguments.planning.apply(problem.as_mut(), &arguments.request)?;
    let packing = arguments.result.as_deref().map(read_packing).transpose()?.or(start);
    let verdict = Solver::new().check(&v1::CheckRequest { problem, packing, options })?;
    verdict.warnings.iter().for_each(|warning| say(&format!("warning: {warning}")));
    if arguments.json {
        print(&serde_json::to_string(&verdict).map_err(Failure::other)?)?;
    }
    if let Some(fault) = verdict.violations.iter().find(|violation| !violation.field.starts_with("packing")) {
        return Err(Failure::file(&arguments.request, format_args!("{}: {}", fault.field, fault.description)));
    }
    if !arguments.json {
        print(&match verdict.objective {
            Some(objective) => format!("valid, objective {objective}"),
            None => if verdict.valid { "valid" } else { "invalid" }.into(),
        })?;
        for line in verdict.costs.iter().flat_map(wording::costs::lines) {
            print(&printable(&line))?;
        }
        for violation in &verdict.violations {
            print(&printable(&format!("  {}: {}", violation.field, violation.description)))?;
        }
    }
    Ok(if verdict.valid { ExitCode::SUCCESS } else { ExitCode::from(NO_PACKING) })
}
