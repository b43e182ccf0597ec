//! Chooses a job's units of length and weight from its flags, its request and its sheets.

use std::path::Path;

use super::flags::ProblemFlags;
use crate::{
    cli::{failure::Failure, stock::StockFlag, terminal::say},
    formats::{
        import::{
            Unpriced,
            sheet::{Priority, SheetOptions},
        },
        measure::Measure,
        units::{Dimension, KILOGRAM, MILLIMETRE, Unit},
        v1,
    },
};

impl ProblemFlags {
    /// Returns the job's unit of weight. A job without weights gets kilograms if a preset's payload needs a unit.
    pub(super) fn settle_weight_unit(&self, problem: &mut v1::Problem) -> Result<Option<Unit>, Failure> {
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

    /// Reads the order sheets into `problem`, and returns the job's unit of length and the items' priorities. The unit
    /// comes from the first of these that names one: `--unit`, the request, a length in a flag, the sheet.
    pub(super) fn settle_unit_and_items(
        &self,
        problem: &mut v1::Problem,
        stock: &[StockFlag],
    ) -> Result<(Option<Unit>, Vec<Option<Priority>>), Failure> {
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
        let Some(path) = self.sheet.items.first() else { return Ok((stated, Vec::new())) };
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
            minimizes_cost: problem.objective() == v1::Objective::MinCost,
            mode: problem.mode(),
            length_unit,
            container_side,
            weight_limit,
            ..SheetOptions::default()
        };
        let Unpriced { file: order, priorities } = self.sheet.read_items(job)?;
        if stated.is_none() && !order.unit.is_empty() {
            let has_own_lengths = !lengths.is_empty() || (stock.is_empty() && !problem.containers.is_empty());
            adopt_unit(problem, path, &order.unit)?;
            if of_flags.is_none() && has_own_lengths {
                warn_of_bare_lengths(&order.unit);
            }
        }
        problem.weight_unit = order.weight_unit;
        problem.items = order.items;
        Ok((Unit::parse(&order.unit), priorities))
    }
}

/// Gives a job without a unit the `unit` of the file at `path`.
pub fn adopt_unit(problem: &mut v1::Problem, path: &Path, unit: &str) -> Result<(), Failure> {
    if !problem.unit.is_empty() {
        return Err(Failure::file(path, format_args!("is in {unit}, which cannot be converted to {:?}", problem.unit)));
    }
    problem.unit = unit.into();
    Ok(())
}

/// Warns that lengths without a unit are now read in the `adopted` unit, unless that is millimetres.
pub fn warn_of_bare_lengths(adopted: &str) {
    if adopted != MILLIMETRE.symbol {
        say(&format!(
            "warning: the job's other lengths are taken to be in {adopted}, like the sheet's; if they are not, give --unit"
        ));
    }
}
