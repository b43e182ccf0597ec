//! `roundel render`.

use std::{path::PathBuf, process::ExitCode};

use super::{
    failure::Failure,
    files::{read_message, read_packing},
    outputs::OutputFlags,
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
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let request: v1::SolveRequest = read_message(&arguments.request)?;
    let outputs =
        arguments.outputs.prepare(request.problem.as_ref(), &mut vec![&arguments.request, &arguments.result])?;
    if outputs.is_empty() {
        return Err(Failure::Input(
            "give at least one of --svg, --dxf, --dxf-each, --vtk, --csv, --report and --remnants".into(),
        ));
    }
    outputs.write(request.problem, read_packing(&arguments.result)?)?;
    Ok(ExitCode::SUCCESS)
}
