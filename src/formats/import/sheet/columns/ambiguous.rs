//! Settles the columns whose headings leave their role open. What it cannot settle, it names with the fix.

use super::{
    columns::{Assignment, Column, labels},
    heading::{Fit, Meaning},
    pieces::{LONGEST_PIECE, largest_unit},
    role::Role,
    table::{Cell, WHOLE_SHEET},
    vocabulary::{Word, means_pieces},
};
use crate::{
    formats::{
        quantity::DecimalMark,
        units::{Dimension, FOOT, METRE, Unit},
    },
    model::InputError,
};

/// No item is wider than this many metres, so a larger figure beside "m" is not in metres.
const WIDEST_ITEM: f64 = 5.0;

pub struct Doubts<'a, 'b>(pub &'a mut Assignment<'b>);

impl Doubts<'_, '_> {
    /// Before rival columns are compared: gives a role to each heading that has two meanings.
    pub fn settle_headings(&mut self) -> Result<(), InputError> {
        // "ID" goes last, since it depends on what the others are.
        let mut places: Vec<usize> =
            (0..self.0.columns.len()).filter(|&place| !self.0.columns[place].is_chosen).collect();
        places.sort_by_key(|&place| self.0.columns[place].heading.meaning == Meaning::IdOrBore);
        for place in places {
            self.0.columns[place].role = self.role_of(&self.0.columns[place])?;
        }
        if self.0.header_row.is_none() { self.settle_plain_list() } else { Ok(()) }
    }

    /// After that: sees that the order has a diameter and a quantity, and says what was not guessed.
    pub fn settle_rest(&mut self) -> Result<(), InputError> {
        if !self.0.gives(Role::Diameter) {
            let guess = self.unused(Meaning::Nominal).map(|column| {
                format!(
                    "{} is a nominal size, which is not guessed to be the diameter; if it is, give {}",
                    column.label(),
                    column.flag(Role::Diameter)
                )
            });
            let advice = guess.unwrap_or("name the column with --column diameter=HEADING".into());
            let cause = format!("has no header row with a column named diameter, OD, Ø or radius: {advice}");
            return Err(InputError::new(WHOLE_SHEET, cause));
        }
        let doubtful = self.unused(Meaning::Thickness).map(|column| (column, Role::Wall));
        if let Some((column, role)) = doubtful
            .or(self.unused(Meaning::Hole).map(|column| (column, Role::Bore)))
            .filter(|_| !self.0.gives(Role::Bore))
        {
            let warning = format!(
                "{} is not guessed to be the {role}, so the items are solid; if it is, give {}",
                column.label(),
                column.flag(role)
            );
            self.0.warnings.add(warning);
        }
        self.settle_unit_column()?;
        self.settle_length();
        self.settle_missing_quantity()
    }

    fn unused(&self, meaning: Meaning) -> Option<&Column> {
        self.0.with(Role::Unused).find(|column| !column.is_chosen && column.heading.meaning == meaning)
    }

    fn cells(&self, column: &Column) -> impl Iterator<Item = &Cell> {
        let place = column.place;
        self.0.rows.iter().map(move |row| row.cell(place)).filter(|cell| !cell.is_blank())
    }

    /// The numbers in `column`, roughly: which decimal mark they have is not known yet.
    fn figures(&self, column: &Column) -> Vec<f64> {
        let numbers = self.cells(column).filter(|cell| cell.is_number()).filter_map(Cell::quantity);
        numbers.map(|found| found.number(DecimalMark::Point).min(found.number(DecimalMark::Comma))).collect()
    }

    fn role_of(&self, column: &Column) -> Result<Role, InputError> {
        let heading = &column.heading;
        let all = &self.0.columns;
        let others = || all.iter().filter(|other| other.place != column.place);
        let has_letter = |letter: char| others().any(|other| other.heading.name() == letter.to_lowercase().to_string());
        let is_numeric = !self.figures(column).is_empty();
        Ok(match heading.meaning {
            Meaning::IdOrBore => self.role_of_id(column)?,
            Meaning::IdOrQuantity if is_numeric => Role::Quantity,
            Meaning::IdOrQuantity => Role::Id,
            Meaning::WeightOrWall if heading.fit == Fit::Exact => {
                let cause = format!(
                    "may be a weight or a wall thickness: give {} or {}",
                    column.flag(Role::Weight),
                    column.flag(Role::Wall)
                );
                return Err(self.0.fault(column, cause));
            }
            Meaning::Hole if others().any(|other| other.heading.has(Word::Bolt)) => Role::Unused,
            Meaning::Hole => Role::Bore,
            Meaning::Role(Role::Diameter)
                if heading.letter() == Some('d')
                    && !heading.is_outer()
                    && others().any(|other| other.heading.is_size() && other.heading.letter() == Some('D')) =>
            {
                Role::Bore
            }
            // In a table of lettered dimensions, D and R are letters like the others.
            Meaning::Role(_) if heading.fit == Fit::Letter && (has_letter('o') || "abc".chars().all(has_letter)) => {
                Role::Unused
            }
            Meaning::Role(Role::Unit) if is_numeric => Role::Quantity,
            Meaning::Role(Role::Id)
                if is_numeric
                    && heading.fit != Fit::Exact
                    && !heading.has(Word::Label)
                    && !heading.has(Word::Number) =>
            {
                Role::Unused
            }
            // A guess at a heading must not make an error of a column of text.
            Meaning::Role(role)
                if role.is_numeric()
                    && role != Role::Diameter
                    && heading.fit != Fit::Exact
                    && !self
                        .cells(column)
                        .any(|cell| cell.quantity().is_some() || matches!(cell, Cell::Unusable(_))) =>
            {
                Role::Unused
            }
            _ => column.role,
        })
    }

    /// Whether a column headed "ID" holds names or inner diameters.
    fn role_of_id(&self, column: &Column) -> Result<Role, InputError> {
        let heading = &column.heading;
        let figures = self.figures(column);
        let sizes = || self.0.columns.iter().filter(|other| other.role.fact() == Role::Diameter);
        let is_beside_od = sizes().any(|size| size.heading.has(Word::OuterDiameter));
        let follows_size = sizes().any(|size| size.place + 1 == column.place);
        let has_names = self.cells(column).next().is_some() && figures.is_empty();
        let is_bore = if heading.unit(Dimension::Length).is_some() {
            Some(true)
        } else if has_names || self.0.with(Role::Bore).any(|bore| bore.heading.meaning != Meaning::IdOrBore) {
            Some(false)
        } else if heading.fit != Fit::Exact {
            // As "pipe_id" beside "pipe_od": bores follow the size, and ids come before it.
            let precedes_size = sizes().all(|size| column.place < size.place);
            let are_whole = figures.iter().all(|figure| figure.fract() == 0.0);
            if precedes_size && are_whole {
                Some(false)
            } else {
                (is_beside_od && !is_numbering(&figures)).then_some(true)
            }
        } else if is_beside_od {
            Some(true)
        } else {
            let has_outer = sizes().any(|size| size.heading.is_outer());
            let is_suspect = has_outer || (follows_size && self.0.gives(Role::Id));
            (figures.is_empty() || self.0.with(Role::Wall).next().is_some() || !is_suspect).then_some(false)
        };
        let cause = || {
            format!("may be a name or an inner diameter: give {} or {}", column.flag(Role::Id), column.flag(Role::Bore))
        };
        match is_bore {
            Some(true) => Ok(Role::Bore),
            Some(false) => Ok(Role::Id),
            None if heading.fit == Fit::Exact => Err(self.0.fault(column, cause())),
            None => Ok(Role::Unused),
        }
    }

    /// Without a header, a lone column of numbers is the diameter, and one of text the id.
    fn settle_plain_list(&mut self) -> Result<(), InputError> {
        let open = self.0.with(Role::Unused).filter(|column| !column.is_chosen && self.cells(column).next().is_some());
        let (numeric, textual): (Vec<Column>, Vec<_>) =
            open.cloned().partition(|column| !self.figures(column).is_empty());
        if !self.0.gives(Role::Diameter) {
            match &numeric[..] {
                [] => return Ok(()),
                [only] => {
                    self.0.warnings.add(format!(
                        "the sheet has no header, so its numbers are taken for diameters; for radii, give {}",
                        only.flag(Role::Radius)
                    ));
                    self.0.columns[only.place].role = Role::Diameter;
                }
                [first, second, ..] => {
                    let cause = format!(
                        "has no header row, and several columns of numbers: add a header, or name them as with {} {}; \
                         for one column with decimal commas, give --decimal-mark comma",
                        first.flag(Role::Diameter),
                        second.flag(Role::Quantity)
                    );
                    return Err(InputError::new(WHOLE_SHEET, cause));
                }
            }
        }
        if let Some(names) = textual.first().filter(|_| !self.0.gives(Role::Id)) {
            self.0.columns[names.place].role = Role::Id;
        }
        Ok(())
    }

    /// A unit column that says "m" or "ft" may speak of the sizes or of the quantity.
    fn settle_unit_column(&mut self) -> Result<(), InputError> {
        let Some(column) = self.0.with(Role::Unit).find(|column| !column.is_chosen).cloned() else { return Ok(()) };
        let Some(size) = self.0.columns.iter().find(|size| size.role.fact() == Role::Diameter) else { return Ok(()) };
        let units: Vec<Unit> = self.cells(&column).filter_map(|cell| Unit::parse(&cell.text())).collect();
        let is_weighed = !units.is_empty()
            && units.iter().all(|unit| unit.dimension == Dimension::Weight)
            && !self.0.gives(Role::Weight);
        let long = units.first().copied().filter(|_| units.iter().all(|unit| [METRE, FOOT].contains(unit)));
        if !self.0.columns.iter().any(|other| other.role.is_count()) || !(is_weighed || long.is_some()) {
            return Ok(());
        }
        let options = self.0.options;
        let widest = self.figures(size).into_iter().fold(0.0, f64::max);
        let is_for_quantity = long.is_none_or(|unit| {
            let job_unit = options.length_unit.or(options.container_side.map(|side| largest_unit(side, LONGEST_PIECE)));
            let room = options
                .container_side
                .zip(job_unit)
                .map_or(WIDEST_ITEM, |(side, job_unit)| job_unit.convert(side, METRE));
            unit.convert(widest, METRE) > room.min(WIDEST_ITEM)
                || size.unit().is_some_and(|own| own != unit)
                || self.cells(&column).any(|cell| means_pieces(&cell.text()))
                || options.piece_length.is_some()
        });
        if is_for_quantity {
            self.0.columns[column.place].role = Role::QuantityUnit;
        } else if long != options.length_unit {
            let choice = format!("if it is the quantity's, give {}", column.flag(Role::QuantityUnit));
            // Pipe of a few inches is ordered by the foot far more often than it is some feet wide.
            if long == Some(FOOT) && column.heading.name() != "unit" {
                return Err(self.0.fault(
                    &column,
                    format!("may be the unit of the sizes, as with {}; {choice}", column.flag(Role::Unit)),
                ));
            }
            self.0.warnings.add(format!("{} is taken for the unit of the sizes; {choice}", column.label()));
        }
        Ok(())
    }

    /// A length is the quantity where nothing else is and pieces have a length of their own. Otherwise a flat job uses it only
    /// to work out a quantity or a weight; and a weight by length only where there is a length or a limit.
    fn settle_length(&mut self) {
        let options = self.0.options;
        let has_count = self.0.columns.iter().any(|column| column.role.is_count());
        let length = self.0.with(Role::Length).next().cloned();
        if let Some(length) = length.as_ref().filter(|length| {
            !has_count
                && options.piece_length.is_some()
                && length.heading.meaning == Meaning::Role(Role::Length)
                && !length.is_chosen
                && length.heading.unit(Dimension::Length).is_some()
        }) {
            self.0.columns[length.place].role = Role::Quantity;
            return;
        }
        let is_by_length = |column: &Column| {
            let has_length_cells = || {
                self.cells(column).filter_map(Cell::quantity).any(|found| {
                    found.suffix.contains('/') || column.role.is_count() && Unit::parse(&found.suffix).is_some()
                })
            };
            match column.role {
                Role::QuantityUnit => true,
                role if role == Role::Weight || role.is_count() => {
                    column.heading.per_metres().is_some() || has_length_cells()
                }
                _ => false,
            }
        };
        let by_length: Vec<Column> = self.0.columns.iter().filter(|column| is_by_length(column)).cloned().collect();
        match length {
            Some(length) if by_length.is_empty() && !options.is_load() => {
                self.0.columns[length.place].role = Role::Unused
            }
            None if options.piece_length.is_none() && options.weight_limit.is_none() => {
                for weight in by_length.iter().filter(|column| column.role == Role::Weight) {
                    self.0.warnings.add(format!(
                        "{} is a weight by length, and is left out; to use it, give --piece-length",
                        weight.label()
                    ));
                    self.0.columns[weight.place].role = Role::Unused;
                }
            }
            _ => {}
        }
    }

    /// Under a MIN objective, each row is one piece if no column gives a quantity, or looks as if it might.
    fn settle_missing_quantity(&mut self) -> Result<(), InputError> {
        if self.0.options.maximizes || self.0.gives(Role::Quantity) || self.0.gives(Role::Least) {
            return Ok(());
        }
        let mut sizes = self
            .0
            .columns
            .iter()
            .find(|size| size.role.fact() == Role::Diameter)
            .map_or(Vec::new(), |size| self.figures(size));
        sizes.sort_by(f64::total_cmp);
        let repeats_sizes = sizes.windows(2).any(|pair| pair[0] == pair[1]);
        let could_count = |column: &&Column| {
            let figures = self.figures(column);
            let are_counts =
                figures.iter().all(|figure| figure.fract() == 0.0) && figures.iter().any(|&figure| figure > 1.0);
            let is_open = column.role == Role::Most
                || column.role == Role::Unused && column.heading.meaning == Meaning::Unknown && !repeats_sizes;
            is_open && !column.is_chosen && are_counts && !is_numbering(&figures)
        };
        let suspects: Vec<&Column> = self.0.columns.iter().filter(could_count).collect();
        if let Some(first) = suspects.first() {
            let cause = format!(
                "the quantity is missing, and may be in {}: give {}, or for one piece in each row {}",
                labels(suspects.iter().copied()),
                first.flag(Role::Quantity),
                first.flag(Role::Unused)
            );
            return Err(InputError::new(WHOLE_SHEET, cause));
        }
        self.0.warnings.add(
            "no column gives a quantity, so each row is one piece; if one does, give --column quantity=HEADING".into(),
        );
        Ok(())
    }
}

/// Whether the figures only number the rows.
fn is_numbering(figures: &[f64]) -> bool {
    figures.len() > 1 && figures.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
}
