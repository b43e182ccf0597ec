//! Reads the stock from a sheet: a size in each row, with its material, count and cost.

use std::collections::HashSet;

use super::{
    column::{Column, labels, place},
    file::table_of,
    heading::{Heading, Meaning},
    materials::{material_in, names_a_material, split_headings},
    numbers::Numbers,
    options::SheetOptions,
    role::Role,
    table::{Cell, Row, SPARE_ROWS},
    vocabulary::{HEIGHTS, WIDTHS, Word},
    warnings::Warnings,
};
use crate::{
    formats::{
        text::counted,
        v1::{self, shape::Kind},
    },
    model::{InputError, Limits},
};

const WHOLE_STOCK: &str = "stock sheet";
const SIZES: &str = "size format dimension abmessung misura medida afmeting wymiar размер ölçü 尺寸 寸法";
const COUNTS: &str = "stock available onhand sheets plates bestand lager voorraad";
const COSTS: &str = "cost kosten coût costo coste custo koszt стоимость maliyet \
    price preis prix precio prezzo preço prijs cena цена fiyat 价格 価格";
const TIMES: [char; 4] = ['x', 'X', '×', '*'];

/// What a column of a stock sheet holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Holds {
    Name,
    /// A rectangle's sides: along x the length, or else the width.
    Length,
    Width,
    Height,
    /// Both sides, as in 2000x1000.
    Size,
    Diameter,
    Material,
    Count,
    Cost,
    Nothing,
}

impl Holds {
    fn of(heading: &Heading, split_by: &[String]) -> Self {
        let name = heading.words.name();
        let is_chosen = split_by.iter().any(|chosen| Heading::new(chosen).words.name() == name);
        let rules = [
            (
                is_chosen
                    || (split_by.is_empty() && (names_a_material(heading) || heading.meaning == Meaning::Thickness)),
                Self::Material,
            ),
            (heading.words.has(Word::Total), Self::Nothing),
            (heading.meaning == Meaning::Role(Role::Diameter), Self::Diameter),
            (heading.meaning == Meaning::Role(Role::Length) || name == "l", Self::Length),
            (heading.words.mentions(WIDTHS) || ["w", "b"].contains(&&*name), Self::Width),
            (heading.words.mentions(HEIGHTS) || name == "h", Self::Height),
            (heading.words.mentions(SIZES), Self::Size),
            (heading.meaning == Meaning::Role(Role::Value) || heading.words.mentions(COSTS), Self::Cost),
            (
                matches!(heading.meaning, Meaning::Role(Role::Id) | Meaning::IdOrBore)
                    || ["sheet", "plate"].contains(&&*name),
                Self::Name,
            ),
            (heading.meaning == Meaning::Role(Role::Quantity) || heading.words.mentions(COUNTS), Self::Count),
        ];
        rules.into_iter().find_map(|(applies, holds)| applies.then_some(holds)).unwrap_or(Self::Nothing)
    }

    /// The role of an order's column whose numbers are written like its own.
    fn role(self) -> Role {
        match self {
            Self::Length | Self::Width | Self::Height | Self::Diameter => Role::Diameter,
            Self::Material => Role::Material,
            Self::Count => Role::Quantity,
            Self::Cost => Role::Value,
            Self::Name | Self::Size | Self::Nothing => Role::Unused,
        }
    }

    fn is_size(self) -> bool {
        self == Self::Size || self.role() == Role::Diameter
    }
}

struct Stock<'a> {
    columns: &'a [Column],
    holds: &'a [Holds],
    numbers: Numbers<'a>,
}

/// Reads a list of stock.
///
/// # Errors
/// When the sheet is damaged, past a limit, or could be read in more than one way.
pub fn read_stock(bytes: &[u8], options: &SheetOptions, limits: &Limits) -> Result<v1::ReadResponse, InputError> {
    let table = table_of(bytes, options, limits)?;
    let split_by = split_headings(options);
    let headings = |row: &Row| row.cells.iter().map(|cell| Heading::new(&cell.text())).collect::<Vec<_>>();
    let is_header = |row: &Row| {
        !row.has_number() && row.filled() > 0 && headings(row).iter().any(|heading| Holds::of(heading, &[]).is_size())
    };
    let missing = || InputError::new(WHOLE_STOCK, "has no header row with a size, a width and a length, or a diameter");
    let header = table
        .rows
        .iter()
        .take(SPARE_ROWS)
        .enumerate()
        .filter(|(_, row)| is_header(row))
        .min_by_key(|(_, row)| std::cmp::Reverse(row.filled()));
    let (start, header) = header.ok_or_else(missing)?;
    let mut holds: Vec<Holds> = headings(header).iter().map(|heading| Holds::of(heading, &split_by)).collect();
    if options.split_by.is_some() && split_by.is_empty() {
        holds.iter_mut().filter(|holds| **holds == Holds::Material).for_each(|holds| *holds = Holds::Nothing);
    }
    let column =
        |(place, heading): (usize, Heading)| Column { place, heading, role: holds[place].role(), is_chosen: false };
    let mut columns: Vec<Column> = headings(header).into_iter().enumerate().map(column).collect();
    refuse_doubts(&columns, &holds, header)?;
    let mut rows: Vec<Row> = table.rows[start + 1..].to_vec();
    if rows.is_empty() || rows.len() > limits.container_types {
        return Err(InputError::new(
            WHOLE_STOCK,
            format!("must have from 1 to {} rows of stock", limits.container_types),
        ));
    }
    if let Some(row) = rows.iter().find(|row| row.cells.len() > columns.len() && table.may_split_numbers()) {
        return Err(InputError::new(format_args!("row {}", row.number), "has more cells than the header"));
    }
    let reading = reading(&columns, &holds, rows.len());
    let mut warnings = Warnings::default();
    let unused = labels(
        columns.iter().filter(|column| holds[column.place] == Holds::Nothing && !column.heading.title.is_empty()),
    );
    (!unused.is_empty()).then(|| warnings.add(format!("these columns are not used: {unused}")));
    split_sizes(&mut columns, &mut holds, &mut rows)?;
    let numbers = Numbers::survey(&table, &rows.iter().collect::<Vec<_>>(), &columns, options)?;
    let stock = Stock { columns: &columns, holds: &holds, numbers };
    let mut names = HashSet::new();
    let mut containers = Vec::new();
    for row in &rows {
        let mut container = stock.container(row, &mut warnings)?;
        while !names.insert(container.id.clone()) {
            container.id = format!("{} (row {})", container.id, row.number);
        }
        containers.push(container);
    }
    let unit = stock.numbers.length_unit.map_or("", |unit| unit.symbol).into();
    Ok(v1::ReadResponse { containers, unit, reading, warnings: warnings.into_lines(), ..v1::ReadResponse::default() })
}

fn refuse_doubts(columns: &[Column], holds: &[Holds], header: &Row) -> Result<(), InputError> {
    let count = |wanted: Holds| holds.iter().filter(|&&holds| holds == wanted).count();
    let sides = count(Holds::Length) + count(Holds::Width) + count(Holds::Height) + 2 * count(Holds::Size);
    for column in columns {
        let cause = match holds[column.place] {
            Holds::Material | Holds::Nothing | Holds::Name => continue,
            own if count(own) > 1 => "says the same as another column: rename one",
            own if own.is_size() && own != Holds::Diameter && sides != 2 => {
                "must be one of two sides, or the only size"
            }
            Holds::Cost
                if column.heading.title.contains('/')
                    || column.heading.title.contains(" per ")
                        && !column.heading.words.mentions("sheet plate piece") =>
            {
                "must be the cost of a whole sheet: if it is, name it cost"
            }
            own if own.is_size()
                && column.heading.words.strange_unit(Role::Diameter).is_some_and(|unit| !unit.contains(TIMES)) =>
            {
                "is in a unit that is not known"
            }
            _ => continue,
        };
        return Err(InputError::new(place(header, column), cause));
    }
    Ok(())
}

fn reading(columns: &[Column], holds: &[Holds], rows: usize) -> String {
    let used = columns.iter().zip(holds).filter(|(_, holds)| **holds != Holds::Nothing);
    let parts: Vec<String> =
        used.map(|(column, holds)| format!("{} as {}", column.label(), format!("{holds:?}").to_lowercase())).collect();
    format!("read {} of stock, with {}", counted(rows, "row"), parts.join(", "))
}

/// Turns a column of sizes such as "2000x1000 mm" into two columns of sides.
fn split_sizes(columns: &mut Vec<Column>, holds: &mut Vec<Holds>, rows: &mut [Row]) -> Result<(), InputError> {
    let Some(size) = holds.iter().position(|&holds| holds == Holds::Size).map(|place| columns[place].clone()) else {
        return Ok(());
    };
    for row in rows {
        let text = row.cell(size.place).text();
        let sides: Vec<&str> = text.split(TIMES).map(str::trim).collect();
        row.cells.resize(columns.len(), Cell::of_text(""));
        match sides[..] {
            [""] => {}
            [first, second] => {
                // In 96x48in the unit is that of both sides.
                let affix = |side: &str| Cell::of_text(side).quantity().map(|found| found.suffix).unwrap_or_default();
                let unit = if affix(first).is_empty() { affix(second) } else { String::new() };
                row.cells.extend([Cell::of_text(&format!("{first} {unit}")), Cell::of_text(second)]);
            }
            _ => return Err(InputError::new(place(row, &size), "must be two sides, such as 2000x1000")),
        }
    }
    for side in [Holds::Length, Holds::Width] {
        columns.push(Column { place: columns.len(), role: Role::Diameter, ..size.clone() });
        holds.push(side);
    }
    Ok(())
}

impl Stock<'_> {
    fn column(&self, wanted: Holds) -> Option<&Column> {
        self.holds.iter().position(|&holds| holds == wanted).map(|place| &self.columns[place])
    }

    fn number(&self, row: &Row, wanted: Holds) -> Result<Option<f64>, InputError> {
        Ok(self.column(wanted).map(|column| self.numbers.read(row, column)).transpose()?.flatten())
    }

    fn container(&self, row: &Row, warnings: &mut Warnings) -> Result<v1::Container, InputError> {
        let fault = |cause: &str| InputError::new(format_args!("row {}", row.number), cause);
        let sides = [Holds::Length, Holds::Width, Holds::Height].into_iter().map(|side| self.number(row, side));
        let sides: Vec<f64> = sides.filter_map(Result::transpose).collect::<Result<_, _>>()?;
        let (size, kind) = match (&sides[..], self.number(row, Holds::Diameter)?) {
            (&[width, height], None) if width > 0.0 && height > 0.0 => (
                format!("{width}x{height}"),
                Kind::Rectangle(v1::Rectangle { width: Some(width), height: Some(height), x: 0.0, y: 0.0 }),
            ),
            ([], Some(diameter)) if diameter > 0.0 => {
                (format!("d{diameter}"), Kind::Circle(v1::Circle { diameter: Some(diameter), x: 0.0, y: 0.0 }))
            }
            _ => return Err(fault("needs two sides or else a diameter, above 0")),
        };
        let count = self.number(row, Holds::Count)?;
        if count.is_some_and(|count| count.fract() != 0.0 || count > f64::from(u32::MAX)) {
            return Err(fault("its count is not a whole number"));
        }
        let cost = self.number(row, Holds::Cost)?;
        if cost.is_none() && self.column(Holds::Cost).is_some() {
            return Err(fault("its cost is missing; write 0 for stock that is paid for"));
        }
        let material = material_in(row, self.columns, &self.numbers, warnings)?;
        let name = self.column(Holds::Name).map(|column| row.cell(column.place)).filter(|cell| !cell.is_blank());
        let id = name.map_or_else(|| format!("{size} {material}").trim().into(), Cell::text);
        let shape = Some(v1::Shape { kind: Some(kind) });
        let count = count.map(|count| count as u32);
        Ok(v1::Container { id, shape, count, cost, material, ..v1::Container::default() })
    }
}
