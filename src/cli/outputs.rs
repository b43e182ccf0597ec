//! The files that a plan is written to.

use std::path::{Path, PathBuf};

use super::{failure::Failure, files::Destination};
use crate::{Solver, formats::v1};

#[derive(clap::Args)]
#[command(next_help_heading = "Files")]
pub struct OutputFlags {
    /// Draw the packing to this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Write the packing to this file for a cutter
    #[arg(long, value_name = "FILE")]
    dxf: Option<PathBuf>,
    /// List the placements in this file
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Write a report to print, as HTML with a page for each layout
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
}

/// Files that were found writable.
pub struct Outputs(Vec<(v1::Format, Destination)>);

impl OutputFlags {
    /// Refuses a file that cannot be written, or that is `taken` by an input or another output.
    pub fn prepare<'a>(&'a self, taken: &mut Vec<&'a Path>) -> Result<Outputs, Failure> {
        let named = [
            (v1::Format::Svg, &self.svg),
            (v1::Format::Dxf, &self.dxf),
            (v1::Format::Csv, &self.csv),
            (v1::Format::Html, &self.report),
        ];
        let given = named.into_iter().filter_map(|(format, path)| Some((format, path.as_deref()?)));
        given.map(|(format, path)| Ok((format, Destination::new(path, taken)?))).collect::<Result<_, _>>().map(Outputs)
    }
}

impl Outputs {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn write(&self, problem: Option<v1::Problem>, packing: v1::Packing) -> Result<(), Failure> {
        let mut request = v1::RenderRequest { problem, packing: Some(packing), ..v1::RenderRequest::default() };
        self.0.iter().try_for_each(|(format, destination)| {
            request.set_format(*format);
            destination.write(&Solver::new().render(&request)?.content)
        })
    }
}
