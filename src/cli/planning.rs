//! Flags for what a plan costs beside its containers, and for the plan that it follows.

use std::path::{Path, PathBuf};

use super::{failure::Failure, files::read_packing, terminal::say};
use crate::formats::{import::sheet::OverRun, v1};

#[derive(clap::Args)]
#[command(next_help_heading = "Planning (these imply --objective min-cost)")]
pub struct PlanningFlags {
    /// The cost of setting up one layout, paid once however often it is repeated
    #[arg(long, value_parser = parse_cost, value_name = "COST")]
    layout_cost: Option<f64>,
    /// The cost of each container after the first that holds items of one group
    #[arg(long, value_parser = parse_cost, value_name = "COST")]
    split_cost: Option<f64>,
    /// Let pieces be missing at this cost each, for the items that have no shortfall cost or priority
    #[arg(long, value_parser = parse_cost, value_name = "COST")]
    shortfall_cost: Option<f64>,
    /// Allow this many more pieces than ordered, such as 2 or 5%, for the items that have no most count
    #[arg(long, value_name = "AMOUNT")]
    over_run: Option<OverRun>,
    /// Plan a changed order from this saved result, whose layouts need no set-up. In a folder of results, each request
    /// takes the file of its own name
    #[arg(long, value_name = "RESULT")]
    pub previous: Option<PathBuf>,
}

fn parse_cost(text: &str) -> Result<f64, &'static str> {
    text.trim().parse().ok().filter(|cost: &f64| cost.is_finite() && *cost >= 0.0).ok_or("write a number of 0 or more")
}

impl PlanningFlags {
    /// Applies all the flags to the complete `problem` of the request at `path`.
    pub fn apply(&self, problem: Option<&mut v1::Problem>, path: &Path) -> Result<(), Failure> {
        let Some(problem) = problem else { return Ok(()) };
        self.set_costs(problem);
        self.complete(problem, Some(path))
    }

    /// Sets the objective, unless the problem has one, and the costs. An order sheet is read with them in mind.
    pub fn set_costs(&self, problem: &mut v1::Problem) {
        if self.first_given().is_some() && problem.objective == i32::from(v1::Objective::Unspecified) {
            problem.set_objective(v1::Objective::MinCost);
        }
        problem.layout_cost = self.layout_cost.unwrap_or(problem.layout_cost);
        problem.split_cost = self.split_cost.unwrap_or(problem.split_cost);
    }

    /// Applies the other flags, once the `problem` of the request at `path` has its objective and its items.
    pub fn complete(&self, problem: &mut v1::Problem, path: Option<&Path>) -> Result<(), Failure> {
        if let Some(flag) = self.first_given().filter(|_| problem.objective() != v1::Objective::MinCost) {
            let objective = problem.objective().as_str_name();
            return Err(Failure::Input(format!("{flag} needs the objective min-cost, and this job has {objective}")));
        }
        for item in &mut problem.items {
            item.shortfall_cost = item.shortfall_cost.or(self.shortfall_cost);
            item.max_count = item.max_count.or(self.over_run.map(|over_run| over_run.max_count(item.min_count)));
        }
        if let Some(file) = self.previous_of(path) {
            problem.known_layouts = read_packing(&file)?.layouts;
        }
        Ok(())
    }

    /// The file that holds the previous plan of the request at `path`. In a folder, a new request may have none.
    fn previous_of(&self, path: Option<&Path>) -> Option<PathBuf> {
        let previous = self.previous.as_ref()?;
        let Some(name) = path.and_then(Path::file_name).filter(|_| previous.is_dir()) else {
            return Some(previous.clone());
        };
        let file = previous.join(name);
        if !file.exists() {
            say(&format!("warning: {} does not exist, so this request has no previous plan", file.display()));
            return None;
        }
        Some(file)
    }

    /// The name of the first of these flags that is given.
    fn first_given(&self) -> Option<&'static str> {
        let flags = [
            ("--layout-cost", self.layout_cost.is_some()),
            ("--split-cost", self.split_cost.is_some()),
            ("--shortfall-cost", self.shortfall_cost.is_some()),
            ("--over-run", self.over_run.is_some()),
            ("--previous", self.previous.is_some()),
        ];
        flags.into_iter().find_map(|(name, is_given)| is_given.then_some(name))
    }
}
