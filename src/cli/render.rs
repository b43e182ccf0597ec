//! `roundel render`.

use std::{path::PathBuf, process::ExitCode};

use super::{
    failure::Failure,
    files::{read_message, read_packing},
    outputs::OutputFlags,
    planning::PlanningFlags,
};
use crate::formats::v1;

#[derive(clap::Args)]
pub struct Arguments {
    /// A SolveRequest as JSON
    request: PathBuf,
    /// A SolveResponse as JSON
    result: PathBuf,
    #[command(flatten)]
    outputs: OutputFlags,
    #[command(flatten)]
    planning: PlanningFlags,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let mut request: v1::SolveRequest = read_message(&arguments.request)?;
    arguments.planning.apply(request.problem.as_mut(), &arguments.request)?;
    let inputs = [&arguments.request, &arguments.result].into_iter().chain(&arguments.planning.previous);
    let outputs = arguments.outputs.prepare(request.problem.as_ref(), &mut inputs.map(PathBuf::as_path).collect())?;
    if outputs.is_empty() {
        return Err(Failure::Input(
            "give at least one of --svg, --dxf, --dxf-each, --vtk, --csv, --report and --remnants".into(),
        ));
    }
    outputs.write(request.problem, read_packing(&arguments.result)?)?;
    Ok(ExitCode::SUCCESS)
}
