//! Flags that describe a problem, or override parts of a request's.

mod choices;
mod units;

use std::path::{Path, PathBuf};

use self::{
    choices::{Mode, Objective, Pattern},
    units::{adopt_unit, warn_of_bare_lengths},
};
use super::{
    failure::Failure,
    sheet::SheetFlags,
    stock::{BalanceFlag, StockFlag, parse_share},
};
use crate::formats::{measure::Measure, units::Unit, v1};

#[derive(clap::Args)]
#[command(next_help_heading = "Problem")]
pub struct ProblemFlags {
    /// A rectangular container: 2500x1250, x1250 for a coil, or open; a third number is its length. Add ,cost=N ,count=N ,id=NAME ,material=NAME; repeat for more
    #[arg(long, value_parser = StockFlag::rectangle, value_name = "SIZE")]
    rectangle: Vec<StockFlag>,
    /// A round container: its diameter, or open; a second number is its length. Takes the same additions
    #[arg(long, value_parser = StockFlag::circle, value_name = "SIZE")]
    circle: Vec<StockFlag>,
    /// A sphere, for --mode spheres: its diameter, or open. Takes the same additions
    #[arg(long, value_parser = StockFlag::sphere, value_name = "SIZE")]
    sphere: Vec<StockFlag>,
    /// A usual container with its payload: 20ft, 40ft, 40ft-hc, trailer, euro-pallet, industrial-pallet or us-pallet.
    /// Takes the same additions, and ,length=LENGTH
    #[arg(long, value_parser = StockFlag::preset, value_name = "NAME")]
    preset: Vec<StockFlag>,
    /// A sheet or a remnant from a DXF drawing, with its holes as keep-outs. Takes the same additions
    #[arg(long, value_parser = StockFlag::outline, value_name = "FILE")]
    outline: Vec<StockFlag>,
    /// Containers from a sheet with size, material, count and cost, or from a file that --remnants saved; repeat for more
    #[arg(long, value_name = "FILE")]
    stock: Vec<PathBuf>,
    /// The material of the items that name none, such as those of a drawing
    #[arg(long, value_name = "NAME")]
    material: Option<String>,
    /// How regular a layout must be [default: free]
    #[arg(long, value_enum)]
    pattern: Option<Pattern>,
    /// The most of a container's area that the items may take, such as 40%
    #[arg(long, value_parser = parse_share, value_name = "SHARE")]
    max_fill: Option<f64>,
    /// How the items go in [default: flat]
    #[arg(long, value_enum)]
    mode: Option<Mode>,
    /// What makes one packing better than another [default: max-value]
    #[arg(long, value_enum)]
    objective: Option<Objective>,
    /// Least distance between two items: the kerf
    #[arg(long, value_parser = Measure::length, value_name = "LENGTH")]
    gap: Option<Measure>,
    /// Least distance between a nested item and its host's bore [default: the gap]
    #[arg(long, value_parser = Measure::length, value_name = "LENGTH")]
    bore_gap: Option<Measure>,
    /// Least distance from an item to a container's edge
    #[arg(long, value_parser = Measure::length, value_name = "LENGTH")]
    margin: Option<Measure>,
    /// Most rings around any one item; 0 forbids nesting
    #[arg(long, value_name = "N")]
    max_nesting_depth: Option<u32>,
    /// The most that the items in one container may weigh
    #[arg(long, value_parser = Measure::weight, value_name = "WEIGHT")]
    max_weight: Option<Measure>,
    /// Keep the centre of gravity in a box of this size, such as 1200x200, in the container's middle. Under lying items
    /// the box stands on the floor
    #[arg(long, value_parser = BalanceFlag::parse, value_name = "SIZE")]
    balance: Option<BalanceFlag>,
    /// The unit of lengths that have none, such as mm or in; the others are converted to it
    #[arg(long)]
    unit: Option<String>,
    #[command(flatten)]
    pub sheet: SheetFlags,
}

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
        let mut unit = self.settle_unit_and_items(problem, &stock)?;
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
