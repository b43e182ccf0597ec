//! Reads the stock from a sheet: a size in each row, with its material, count and cost.

use std::collections::HashSet;

use super::{
    column::{Column, cell_field, labels},
    file::table_of,
    heading::{Heading, Meaning},
    materials::{material_in, names_a_material, split_headings},
    numbers::NumberReader,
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

/// The field name for a fault in the stock sheet as a whole.
const WHOLE_STOCK: &str = "stock sheet";
/// Words in the heading of a column with both sides, separated by spaces.
const SIZES: &str = "size format dimension abmessung misura medida afmeting wymiar размер ölçü 尺寸 寸法";
/// Words in the heading of the count in stock, separated by spaces.
const COUNTS: &str = "stock available onhand sheets plates bestand lager voorraad";
/// Words in the heading of the cost, separated by spaces.
const COSTS: &str = "cost kosten coût costo coste custo koszt стоимость maliyet \
    price preis prix precio prezzo preço prijs cena цена fiyat 价格 価格";
/// The signs between the two sides in a size such as 2000x1000.
const TIMES: [char; 4] = ['x', 'X', '×', '*'];

/// What a column of a stock sheet holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum StockRole {
    Name,
    /// A side of a rectangle. Of length, width and height, the first that is given lies along x.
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

impl StockRole {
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
        rules.into_iter().find_map(|(applies, role)| applies.then_some(role)).unwrap_or(Self::Nothing)
    }

    /// The order-sheet role whose rules are used to read this column's numbers.
    fn order_role(self) -> Role {
        match self {
            Self::Length | Self::Width | Self::Height | Self::Diameter => Role::Diameter,
            Self::Material => Role::Material,
            Self::Count => Role::Quantity,
            Self::Cost => Role::Value,
            Self::Name | Self::Size | Self::Nothing => Role::Unused,
        }
    }

    fn is_size(self) -> bool {
        self == Self::Size || self.order_role() == Role::Diameter
    }
}

/// Reads the rows of a stock sheet as containers.
struct StockReader<'a> {
    columns: &'a [Column],
    roles: &'a [StockRole],
    numbers: NumberReader<'a>,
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
        !row.has_number()
            && row.filled() > 0
            && headings(row).iter().any(|heading| StockRole::of(heading, &[]).is_size())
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
    let mut roles: Vec<StockRole> = headings(header).iter().map(|heading| StockRole::of(heading, &split_by)).collect();
    if options.split_by.is_some() && split_by.is_empty() {
        roles.iter_mut().filter(|role| **role == StockRole::Material).for_each(|role| *role = StockRole::Nothing);
    }
    let column = |(index, heading): (usize, Heading)| Column {
        index,
        heading,
        role: roles[index].order_role(),
        is_chosen: false,
    };
    let mut columns: Vec<Column> = headings(header).into_iter().enumerate().map(column).collect();
    check_header(&columns, &roles, header)?;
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
    let reading = reading(&columns, &roles, rows.len());
    let mut warnings = Warnings::default();
    let unused = labels(
        columns.iter().filter(|column| roles[column.index] == StockRole::Nothing && !column.heading.title.is_empty()),
    );
    if !unused.is_empty() {
        warnings.add(format!("these columns are not used: {unused}"));
    }
    split_sizes(&mut columns, &mut roles, &mut rows)?;
    let numbers = NumberReader::survey(&table, &rows.iter().collect::<Vec<_>>(), &columns, options)?;
    let stock = StockReader { columns: &columns, roles: &roles, numbers };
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

/// Refuses a header with a repeated column, a wrong number of sides, a cost per unit, or an unknown length unit.
fn check_header(columns: &[Column], roles: &[StockRole], header: &Row) -> Result<(), InputError> {
    let count = |wanted: StockRole| roles.iter().filter(|&&role| role == wanted).count();
    let sides =
        count(StockRole::Length) + count(StockRole::Width) + count(StockRole::Height) + 2 * count(StockRole::Size);
    for column in columns {
        let cause = match roles[column.index] {
            StockRole::Material | StockRole::Nothing | StockRole::Name => continue,
            own if count(own) > 1 => "says the same as another column: rename one",
            own if own.is_size() && own != StockRole::Diameter && sides != 2 => {
                "must be one of two sides, or the only size"
            }
            StockRole::Cost
                if column.heading.title.contains('/')
                    || column.heading.title.contains(" per ")
                        && !column.heading.words.mentions("sheet plate piece") =>
            {
                "must be the cost of a whole sheet: if it is, name it cost"
            }
            own if own.is_size()
                && column.heading.words.unsupported_unit(Role::Diameter).is_some_and(|unit| !unit.contains(TIMES)) =>
            {
                "is in a unit that is not known"
            }
            _ => continue,
        };
        return Err(InputError::new(cell_field(header, column), cause));
    }
    Ok(())
}

/// In one line, which column became what.
fn reading(columns: &[Column], roles: &[StockRole], rows: usize) -> String {
    let used = columns.iter().zip(roles).filter(|(_, role)| **role != StockRole::Nothing);
    let parts: Vec<String> =
        used.map(|(column, role)| format!("{} as {}", column.label(), format!("{role:?}").to_lowercase())).collect();
    format!("read {} of stock, with {}", counted(rows, "row"), parts.join(", "))
}

/// Turns a column of sizes such as "2000x1000 mm" into two columns of sides.
fn split_sizes(columns: &mut Vec<Column>, roles: &mut Vec<StockRole>, rows: &mut [Row]) -> Result<(), InputError> {
    let Some(size) = roles.iter().position(|&role| role == StockRole::Size).map(|index| columns[index].clone()) else {
        return Ok(());
    };
    for row in rows {
        let text = row.cell(size.index).text();
        let sides: Vec<&str> = text.split(TIMES).map(str::trim).collect();
        row.cells.resize(columns.len(), Cell::of_text(""));
        match sides[..] {
            [""] => {}
            [first, second] => {
                // In 96x48in the unit applies to both sides.
                let affix = |side: &str| Cell::of_text(side).quantity().map(|found| found.suffix).unwrap_or_default();
                let unit = if affix(first).is_empty() { affix(second) } else { String::new() };
                row.cells.extend([Cell::of_text(&format!("{first} {unit}")), Cell::of_text(second)]);
            }
            _ => return Err(InputError::new(cell_field(row, &size), "must be two sides, such as 2000x1000")),
        }
    }
    for side in [StockRole::Length, StockRole::Width] {
        columns.push(Column { index: columns.len(), role: Role::Diameter, ..size.clone() });
        roles.push(side);
    }
    Ok(())
}

impl StockReader<'_> {
    fn column(&self, wanted: StockRole) -> Option<&Column> {
        self.roles.iter().position(|&role| role == wanted).map(|index| &self.columns[index])
    }

    fn number(&self, row: &Row, wanted: StockRole) -> Result<Option<f64>, InputError> {
        Ok(self.column(wanted).map(|column| self.numbers.read(row, column)).transpose()?.flatten())
    }

    fn container(&self, row: &Row, warnings: &mut Warnings) -> Result<v1::Container, InputError> {
        let fault = |cause: &str| InputError::new(format_args!("row {}", row.number), cause);
        let sides =
            [StockRole::Length, StockRole::Width, StockRole::Height].into_iter().map(|side| self.number(row, side));
        let sides: Vec<f64> = sides.filter_map(Result::transpose).collect::<Result<_, _>>()?;
        let (size, kind) = match (&sides[..], self.number(row, StockRole::Diameter)?) {
            (&[width, height], None) if width > 0.0 && height > 0.0 => (
                format!("{width}x{height}"),
                Kind::Rectangle(v1::Rectangle { width: Some(width), height: Some(height), x: 0.0, y: 0.0 }),
            ),
            ([], Some(diameter)) if diameter > 0.0 => {
                (format!("d{diameter}"), Kind::Circle(v1::Circle { diameter: Some(diameter), x: 0.0, y: 0.0 }))
            }
            _ => return Err(fault("needs two sides or else a diameter, above 0")),
        };
        let count = self.number(row, StockRole::Count)?;
        if count.is_some_and(|count| count.fract() != 0.0 || count > f64::from(u32::MAX)) {
            return Err(fault("its count is not a whole number"));
        }
        let cost = self.number(row, StockRole::Cost)?;
        if cost.is_none() && self.column(StockRole::Cost).is_some() {
            return Err(fault("its cost is missing; write 0 for stock that is paid for"));
        }
        let material = material_in(row, self.columns, &self.numbers, warnings)?;
        let name = self.column(StockRole::Name).map(|column| row.cell(column.index)).filter(|cell| !cell.is_blank());
        let id = name.map_or_else(|| format!("{size} {material}").trim().into(), Cell::text);
        let shape = Some(v1::Shape { kind: Some(kind) });
        let count = count.map(|count| count as u32);
        Ok(v1::Container { id, shape, count, cost, material, ..v1::Container::default() })
    }
}
