//! Flags that describe a problem, or override parts of a request's.

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::{
    failure::Failure,
    say,
    sheet::SheetFlags,
    stock::{BalanceFlag, StockFlag, parse_share},
};
use crate::formats::{
    measure::Measure,
    sheet::SheetOptions,
    units::{Dimension, KILOGRAM, MILLIMETRE, Unit},
    v1,
};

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

#[derive(Clone, Copy, ValueEnum)]
enum Mode {
    /// Side by side on a sheet or a floor
    Flat,
    /// As pipes do: the shape is a cross-section, and each rests on those before it
    Lying,
    /// As drums do: the shape is a floor, and they stack up to the container's length
    Standing,
    /// As balls do, in a box, a cylinder or a sphere
    Spheres,
}

#[derive(Clone, Copy, ValueEnum)]
enum Pattern {
    /// Anywhere
    Free,
    /// On a triangular lattice whose pitch is the largest diameter plus the gap
    Triangular,
    /// On a square lattice of that pitch
    Square,
    /// In layers around a circle's centre
    Concentric,
}

#[derive(Clone, Copy, ValueEnum)]
enum Objective {
    MaxValue,
    MaxCount,
    MinCost,
    MinLength,
    MinSize,
    MinPerimeter,
    MinArea,
}

impl ProblemFlags {
    /// The files that the flags read.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        let outlines = self.outline.iter().filter_map(|flag| flag.file.as_ref());
        self.sheet.items.iter().chain(&self.stock).chain(outlines).map(PathBuf::as_path)
    }

    pub fn apply(&self, problem: &mut v1::Problem) -> Result<(), Failure> {
        self.choose(problem);
        self.describe(problem)?;
        for item in problem.items.iter_mut().filter(|item| item.material.is_empty()) {
            item.material = self.material.clone().unwrap_or_default();
        }
        Ok(())
    }

    /// Sets what the flags choose from lists.
    fn choose(&self, problem: &mut v1::Problem) {
        if let Some(pattern) = self.pattern {
            problem.set_pattern(match pattern {
                Pattern::Free => v1::Pattern::Free,
                Pattern::Triangular => v1::Pattern::Triangular,
                Pattern::Square => v1::Pattern::Square,
                Pattern::Concentric => v1::Pattern::Concentric,
            });
        }
        if let Some(objective) = self.objective {
            problem.set_objective(match objective {
                Objective::MaxValue => v1::Objective::MaxValue,
                Objective::MaxCount => v1::Objective::MaxCount,
                Objective::MinCost => v1::Objective::MinCost,
                Objective::MinLength => v1::Objective::MinLength,
                Objective::MinSize => v1::Objective::MinSize,
                Objective::MinPerimeter => v1::Objective::MinPerimeter,
                Objective::MinArea => v1::Objective::MinArea,
            });
        }
        if let Some(mode) = self.mode {
            problem.set_mode(match mode {
                Mode::Flat => v1::Mode::Flat,
                Mode::Lying => v1::Mode::Lying,
                Mode::Standing => v1::Mode::Standing,
                Mode::Spheres => v1::Mode::Spheres,
            });
        }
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

    /// The containers of `--stock` and `--outline`. A job without a `unit` takes that of the first file to name one.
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
                adopt_unit(problem, path, &file.unit, true)?;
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

    /// The job's unit of weight, which a preset's payload needs.
    fn settle_weight_unit(&self, problem: &mut v1::Problem) -> Result<Option<Unit>, Failure> {
        let unit = Unit::parse_as(&problem.weight_unit, Dimension::Weight);
        if unit.is_some() || self.preset.is_empty() || self.max_weight.is_some() {
            return Ok(unit);
        }
        if !problem.weight_unit.is_empty() || problem.items.iter().any(|item| item.weight > 0.0) {
            return Err(Failure::Input("--preset has a payload in kg, and the request has no weightUnit such as kg: set it, or give --max-weight".into()));
        }
        problem.weight_unit = KILOGRAM.symbol.into();
        Ok(Some(KILOGRAM))
    }

    /// Reads the order sheet, and returns the job's unit: from `--unit`, the request, the flags or the sheet, in that order.
    fn settle_unit_and_items(&self, problem: &mut v1::Problem, stock: &[StockFlag]) -> Result<Option<Unit>, Failure> {
        problem.unit = self.unit.clone().unwrap_or(std::mem::take(&mut problem.unit));
        let sizes = stock.iter().flat_map(|flag| flag.sides.into_iter().chain([flag.length]));
        let lengths = sizes.chain([self.gap, self.bore_gap, self.margin]).flatten();
        let lengths: Vec<Measure> = lengths.chain(self.balance.into_iter().flat_map(|balance| balance.0)).collect();
        let stated = Unit::parse_as(&problem.unit, Dimension::Length);
        let of_flags = lengths.iter().find_map(|length| length.unit);
        let is_mixed = lengths.iter().any(|length| length.unit.is_none())
            && lengths.iter().any(|length| length.unit.is_some_and(|own| Some(own) != of_flags));
        if stated.is_none()
            && of_flags.is_some()
            && (is_mixed || self.sheet.items.is_empty() || !problem.unit.is_empty())
        {
            return Err(Failure::Input(
                "a length has a unit, and it is not clear what the others are in: give --unit, such as mm".into(),
            ));
        }
        let weight_unit = Unit::parse_as(&problem.weight_unit, Dimension::Weight);
        if self.sheet.items.is_empty()
            && weight_unit.is_none()
            && self.max_weight.is_some_and(|weight| weight.unit.is_some())
        {
            return Err(Failure::Input("--max-weight: the request has no weightUnit, so give the number alone".into()));
        }
        let Some(path) = self.sheet.items.first() else { return Ok(stated) };
        let length_unit = stated.or(of_flags);
        let sides = stock.iter().flat_map(|flag| flag.sides).flatten().map(|side| side.within(length_unit));
        let container_side = sides.reduce(f64::max);
        let of_request = problem.containers.iter().filter_map(|container| container.max_weight).reduce(f64::max);
        let payload =
            stock.iter().filter_map(|flag| flag.payload).max_by(|first, second| first.number.total_cmp(&second.number));
        let weight_limit =
            self.max_weight.or(payload).or(of_request.map(|number| Measure { number, unit: weight_unit }));
        let job = SheetOptions {
            maximizes: problem.maximizes(),
            mode: problem.mode(),
            length_unit,
            container_side,
            weight_limit,
            ..SheetOptions::default()
        };
        let order = self.sheet.read_items(job)?;
        if stated.is_none() && !order.unit.is_empty() {
            let has_own_lengths = !lengths.is_empty() || (stock.is_empty() && !problem.containers.is_empty());
            adopt_unit(problem, path, &order.unit, of_flags.is_none() && has_own_lengths)?;
        }
        problem.weight_unit = order.weight_unit;
        problem.items = order.items;
        Ok(Unit::parse(&order.unit))
    }
}

/// Gives a job without a unit that of the file at `path`, with a warning if that could misread its `bare_lengths`.
fn adopt_unit(problem: &mut v1::Problem, path: &Path, unit: &str, bare_lengths: bool) -> Result<(), Failure> {
    if !problem.unit.is_empty() {
        return Err(Failure::file(path, format_args!("is in {unit}, which cannot be converted to {:?}", problem.unit)));
    }
    if bare_lengths && unit != MILLIMETRE.symbol {
        say(&format!(
            "warning: the job's other lengths are taken to be in {unit}, like the sheet's; if they are not, give --unit"
        ));
    }
    problem.unit = unit.into();
    Ok(())
}
