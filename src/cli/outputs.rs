//! The files that a plan is written to.

use std::path::{Path, PathBuf};

use super::{failure::Failure, files::Destination, terminal::say};
use crate::{
    Solver,
    formats::{
        export::{Choices, check_format, render, render_each_dxf},
        v1,
        wire::import_mode,
    },
};

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Files")]
pub struct OutputFlags {
    /// Draw the packing to this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Write the packing to this file for a cutter
    #[arg(long, value_name = "FILE")]
    dxf: Option<PathBuf>,
    /// Write a DXF for each layout into this folder, as layout-01.dxf and so on
    #[arg(long, value_name = "FOLDER")]
    dxf_each: Option<PathBuf>,
    /// In a DXF, write each item's id on it, on the layer PART-LABELS
    #[arg(long)]
    labels: bool,
    /// Write balls to this file for ParaView
    #[arg(long, value_name = "FILE")]
    vtk: Option<PathBuf>,
    /// List the placements in this file
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Write a report to print, as HTML with a page for each layout
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Save the partly cut sheets, for another job's --stock
    #[arg(long, value_name = "FILE")]
    remnants: Option<PathBuf>,
}

/// The output files, after they were checked to be writable.
pub struct Outputs<'a> {
    files: Vec<(v1::Format, Destination)>,
    flags: &'a OutputFlags,
    taken: Vec<&'a Path>,
}

impl OutputFlags {
    /// These flags with every output path moved into `folder`. None if no output was asked for.
    pub fn within(&self, folder: &Path) -> Result<Option<Self>, Failure> {
        let mut moved = self.clone();
        let Self { svg, dxf, dxf_each, vtk, csv, report, remnants, labels: _ } = &mut moved;
        let mut has_any = false;
        for path in [svg, dxf, dxf_each, vtk, csv, report, remnants].into_iter().flatten() {
            if path.file_name() != Some(path.as_os_str()) {
                return Err(Failure::file(path, "must be a bare name, since each request gets a file of that name"));
            }
            *path = folder.join(&path);
            has_any = true;
        }
        Ok(has_any.then_some(moved))
    }

    /// Checks the outputs before the solve. Refuses a format that `problem` does not support, a path that cannot be
    /// written, and a path already `taken` by an input or another output.
    pub fn prepare<'a>(
        &'a self,
        problem: Option<&v1::Problem>,
        taken: &mut Vec<&'a Path>,
    ) -> Result<Outputs<'a>, Failure> {
        let named = [
            (v1::Format::Svg, &self.svg),
            (v1::Format::Dxf, &self.dxf),
            (v1::Format::Vtk, &self.vtk),
            (v1::Format::Csv, &self.csv),
            (v1::Format::Html, &self.report),
            (v1::Format::Remnants, &self.remnants),
        ];
        let given = named.into_iter().filter_map(|(format, path)| Some((format, path.as_deref()?)));
        let mode = import_mode(problem.map(v1::Problem::mode).unwrap_or_default());
        let mut formats =
            given.clone().map(|(format, _)| format).chain(self.dxf_each.as_ref().map(|_| v1::Format::Dxf));
        formats.try_for_each(|format| check_format(mode, format))?;
        let files =
            given.map(|(format, path)| Ok((format, Destination::new(path, taken)?))).collect::<Result<_, Failure>>()?;
        if let Some(folder) = &self.dxf_each {
            std::fs::create_dir_all(folder)
                .map_err(|error| Failure::file(folder, format_args!("cannot be made: {}", error.kind())))?;
            Destination::new(&layout_file(folder, 0), &mut taken.clone())?;
        }
        if self.labels && self.dxf.is_none() && self.dxf_each.is_none() {
            return Err(Failure::Input("--labels needs --dxf or --dxf-each".into()));
        }
        Ok(Outputs { files, flags: self, taken: taken.clone() })
    }
}

fn layout_file(folder: &Path, index: usize) -> PathBuf {
    folder.join(format!("layout-{:02}.dxf", index + 1))
}

impl Outputs<'_> {
    pub fn is_empty(&self) -> bool {
        self.files.is_empty() && self.flags.dxf_each.is_none()
    }

    pub fn write(&self, problem: Option<v1::Problem>, packing: v1::Packing) -> Result<(), Failure> {
        if self.is_empty() {
            return Ok(());
        }
        let request = v1::RenderRequest { problem, packing: Some(packing), ..v1::RenderRequest::default() };
        let solver = Solver::new();
        let (problem, checked) = solver.valid_plan(&request)?;
        let choices = Choices { layout: None, labels: self.flags.labels };
        for (format, destination) in &self.files {
            destination.write(&render(&problem, &checked, *format, choices, solver.limits())?.content)?;
        }
        let Some(folder) = &self.flags.dxf_each else { return Ok(()) };
        for (index, file) in render_each_dxf(&problem, &checked, choices, solver.limits()).enumerate() {
            Destination::new(&layout_file(folder, index), &mut self.taken.clone())?.write(&file?)?;
        }
        let layouts = checked.packing.layouts.len();
        let stale = layout_file(folder, layouts);
        if stale.exists() {
            say(&format!("warning: {} and any after it are from another plan: do not cut them", stale.display()));
        }
        Ok(())
    }
}
