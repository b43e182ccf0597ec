//! Builds a problem from flags, or overrides parts of a request's problem with them.

mod balance;
mod choices;
mod flags;
mod units;

use std::path::{Path, PathBuf};

pub use self::flags::ProblemFlags;
use self::units::{adopt_unit, warn_of_bare_lengths};
use super::{failure::Failure, stock::StockFlag, terminal::say};
use crate::formats::{
    import::sheet::{Priority, price_priorities},
    measure::Measure,
    units::Unit,
    v1,
};

impl ProblemFlags {
    /// The files that the flags read.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        let outlines = self.outline.iter().filter_map(|flag| flag.file.as_ref());
        self.sheet.items.iter().chain(&self.stock).chain(outlines).map(PathBuf::as_path)
    }

    pub fn apply(&self, problem: &mut v1::Problem) -> Result<(), Failure> {
        if let Some(mode) = self.mode {
            problem.set_mode(mode.into());
        }
        if let Some(pattern) = self.pattern {
            problem.set_pattern(pattern.into());
        }
        if let Some(objective) = self.objective {
            problem.set_objective(objective.into());
        }
        self.describe(problem)?;
        for item in problem.items.iter_mut().filter(|item| item.material.is_empty()) {
            item.material = self.material.clone().unwrap_or_default();
        }
        Ok(())
    }

    /// Sets the items, the containers and the distances.
    fn describe(&self, problem: &mut v1::Problem) -> Result<(), Failure> {
        let stock = self.rectangle.iter().chain(&self.circle).chain(&self.sphere).chain(&self.preset);
        let stock: Vec<StockFlag> = stock.map(|flag| flag.sized_for(problem)).collect();
        let (mut unit, priorities) = self.settle_unit_and_items(problem, &stock)?;
        let weight_unit = self.settle_weight_unit(problem)?;
        let from_files = self.read_containers(problem, &mut unit)?;
        if !(stock.is_empty() && self.stock.is_empty() && self.outline.is_empty()) {
            problem.containers = stock.iter().map(|flag| flag.container(unit, weight_unit)).chain(from_files).collect();
        } else if problem.containers.is_empty() && !self.sheet.items.is_empty() {
            return Err(Failure::Input(
                "an order sheet needs a container: give --rectangle or --circle, or --preset, --outline or --stock"
                    .into(),
            ));
        }
        let length = |flag: Option<Measure>| flag.map(|measure| measure.within(unit));
        problem.gap = length(self.gap).unwrap_or(problem.gap);
        problem.bore_gap = length(self.bore_gap).or(problem.bore_gap);
        problem.max_nesting_depth = self.max_nesting_depth.or(problem.max_nesting_depth);
        let mode = problem.mode();
        for container in &mut problem.containers {
            container.margin = length(self.margin).unwrap_or(container.margin);
            container.max_weight = self.max_weight.map(|weight| weight.within(weight_unit)).or(container.max_weight);
            container.max_fill = self.max_fill.or(container.max_fill);
            if let Some(balance) = self.balance {
                let cause =
                    "--balance needs a rectangle or a circle of a given size; for others, set balance in a request";
                container.balance = Some(balance.shape(container, mode, unit).ok_or(Failure::Input(cause.into()))?);
            }
        }
        set_shortfall_costs(problem, &priorities);
        Ok(())
    }

    /// Reads the containers of `--stock` and `--outline`. A job without a `unit` takes the unit of the first file that
    /// names one.
    fn read_containers(
        &self,
        problem: &mut v1::Problem,
        unit: &mut Option<Unit>,
    ) -> Result<Vec<v1::Container>, Failure> {
        let outlines = self.outline.iter().filter_map(|flag| Some((flag.file.as_ref()?, Some(flag))));
        let mut containers = Vec::new();
        for (path, flag) in self.stock.iter().map(|path| (path, None)).chain(outlines) {
            let file = self.sheet.read_stock(path, *unit)?;
            if unit.is_none() && !file.unit.is_empty() && file.unit != problem.unit {
                adopt_unit(problem, path, &file.unit)?;
                warn_of_bare_lengths(&file.unit);
                *unit = Unit::parse(&file.unit);
            }
            let has_several = file.containers.len() > 1;
            let apply = |(place, container)| match flag {
                Some(flag) => flag.applied(container, has_several.then_some(place), *unit),
                None => container,
            };
            containers.extend(file.containers.into_iter().enumerate().map(apply));
        }
        Ok(containers)
    }
}

/// Turns the items' `priorities` into shortfall costs that outweigh the dearest container, with its set-up and a split.
fn set_shortfall_costs(problem: &mut v1::Problem, priorities: &[Option<Priority>]) {
    let dearest = problem.containers.iter().map(|container| container.cost.unwrap_or(1.0)).fold(0.0, f64::max);
    let container_cost = dearest + problem.layout_cost + problem.split_cost;
    let mode = problem.mode();
    let Some(pricing) = price_priorities(&mut problem.items, priorities, container_cost, mode) else { return };
    say(&pricing.reading);
    if let Some(warning) = pricing.warning {
        say(&format!("warning: {warning}"));
    }
}
