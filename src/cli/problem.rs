//! Flags that describe a problem, or override parts of a request's.

use clap::ValueEnum;

use super::{
    failure::Failure,
    say,
    sheet::SheetFlags,
    stock::{BalanceFlag, StockFlag},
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
    /// A rectangular container: 2500x1250, x1250 for a coil, or open; a third number is its length. Add ,cost=N ,count=N ,id=NAME; repeat for more
    #[arg(long, value_parser = StockFlag::rectangle, value_name = "SIZE")]
    rectangle: Vec<StockFlag>,
    /// A round container: its diameter, or open; a second number is its length. Takes the same additions
    #[arg(long, value_parser = StockFlag::circle, value_name = "SIZE")]
    circle: Vec<StockFlag>,
    /// A usual container with its payload: 20ft, 40ft, 40ft-hc, trailer, euro-pallet, industrial-pallet or us-pallet.
    /// Takes the same additions, and ,length=LENGTH
    #[arg(long, value_parser = StockFlag::preset, value_name = "NAME")]
    preset: Vec<StockFlag>,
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
    pub fn apply(&self, problem: &mut v1::Problem) -> Result<(), Failure> {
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
            });
        }
        let stock = self.rectangle.iter().chain(&self.circle).chain(&self.preset);
        let stock: Vec<StockFlag> = stock.map(|flag| flag.sized_for(problem)).collect();
        let unit = self.settle_unit_and_items(problem, &stock)?;
        let weight_unit = self.settle_weight_unit(problem)?;
        if !stock.is_empty() {
            problem.containers = stock.iter().map(|flag| flag.container(unit, weight_unit)).collect();
        } else if problem.containers.is_empty() && self.sheet.items.is_some() {
            return Err(Failure::Input(
                "an order sheet needs a container: give --rectangle or --circle, or --preset".into(),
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
            if let Some(balance) = self.balance {
                let cause =
                    "--balance needs a rectangle or a circle of a given size; for others, set balance in a request";
                container.balance = Some(balance.shape(container, mode, unit).ok_or(Failure::Input(cause.into()))?);
            }
        }
        Ok(())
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
            && (is_mixed || self.sheet.items.is_none() || !problem.unit.is_empty())
        {
            return Err(Failure::Input(
                "a length has a unit, and it is not clear what the others are in: give --unit, such as mm".into(),
            ));
        }
        let weight_unit = Unit::parse_as(&problem.weight_unit, Dimension::Weight);
        if self.sheet.items.is_none()
            && weight_unit.is_none()
            && self.max_weight.is_some_and(|weight| weight.unit.is_some())
        {
            return Err(Failure::Input("--max-weight: the request has no weightUnit, so give the number alone".into()));
        }
        let Some(path) = &self.sheet.items else { return Ok(stated) };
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
        let order = self.sheet.read(path, job)?;
        if let Some(unit) = order.unit.filter(|_| stated.is_none()) {
            if !problem.unit.is_empty() {
                return Err(Failure::file(
                    path,
                    format_args!("is in {}, which cannot be converted to {:?}", unit.symbol, problem.unit),
                ));
            }
            let has_own_lengths = !lengths.is_empty() || stock.is_empty();
            if of_flags.is_none() && has_own_lengths && unit != MILLIMETRE {
                let unit = unit.symbol;
                say(&format!(
                    "warning: the job's other lengths are taken to be in {unit}, like the sheet's; if they are not, give --unit"
                ));
            }
            problem.unit = unit.symbol.into();
        }
        problem.weight_unit = order.weight_unit.map_or_else(String::new, |unit| unit.symbol.into());
        problem.items = order.items;
        Ok(order.unit)
    }
}
