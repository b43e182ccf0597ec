//! Finds what each column holds from its heading.

use super::table::Row;
use crate::{
    formats::units::{Dimension, Unit},
    model::InputError,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Id,
    Diameter,
    Radius,
    InnerDiameter,
    InnerRadius,
    Wall,
    Quantity,
    Least,
    Most,
    Value,
    Weight,
    /// The unit of the row's lengths.
    Unit,
}

/// The headings of each role, in lower case and without spaces or punctuation. Of several id columns, the one
/// listed first is used.
const HEADINGS: [(Role, &[&str]); 12] = [
    (
        Role::Id,
        &[
            "id",
            "itemid",
            "partid",
            "part",
            "partno",
            "partnumber",
            "name",
            "partname",
            "itemname",
            "sku",
            "article",
            "item",
            "label",
            "description",
        ],
    ),
    (
        Role::Diameter,
        &[
            "od",
            "outerdiameter",
            "outsidediameter",
            "externaldiameter",
            "outerdia",
            "outsidedia",
            "outerø",
            "diameterouter",
            "diameter",
            "dia",
            "diam",
            "ø",
            "diameterø",
            "ødiameter",
            "d",
        ],
    ),
    (Role::Radius, &["radius", "outerradius", "r"]),
    (
        Role::InnerDiameter,
        &[
            "innerdiameter",
            "insidediameter",
            "internaldiameter",
            "innerdia",
            "insidedia",
            "innerø",
            "øinner",
            "diameterinner",
            "inner",
            "bore",
            "borediameter",
            "holediameter",
        ],
    ),
    (Role::InnerRadius, &["innerradius", "insideradius"]),
    (Role::Wall, &["wall", "wallthickness", "wallthk"]),
    (Role::Quantity, &["quantity", "qty", "count", "pcs", "pieces", "demand", "orderqty", "orderquantity"]),
    (Role::Least, &["min", "minimum", "mincount", "minqty", "minquantity", "qtymin", "quantitymin"]),
    (Role::Most, &["max", "maximum", "maxcount", "maxqty", "maxquantity", "qtymax", "quantitymax"]),
    (Role::Value, &["value", "unitvalue", "profit"]),
    (Role::Weight, &["weight", "mass", "unitweight", "weighteach", "pieceweight", "wt"]),
    (Role::Unit, &["unit", "units", "uom"]),
];

/// No known heading is longer, and trying every split of a long one would take quadratic time.
const LONGEST_HEADING: usize = 64;

impl Role {
    pub fn is_size(self) -> bool {
        matches!(self, Self::Diameter | Self::Radius)
    }

    pub fn dimension(self) -> Option<Dimension> {
        match self {
            Self::Diameter | Self::Radius | Self::InnerDiameter | Self::InnerRadius | Self::Wall => {
                Some(Dimension::Length)
            }
            Self::Weight => Some(Dimension::Weight),
            _ => None,
        }
    }
}

/// A known heading.
#[derive(Clone, Debug)]
pub struct Heading {
    pub role: Role,
    /// Which of the role's headings it is, and its place among them.
    name: &'static str,
    rank: usize,
    /// What it says after the name, such as a unit.
    remark: String,
}

/// A column that is used.
#[derive(Clone, Debug)]
pub struct Column {
    pub place: usize,
    pub title: String,
    pub role: Role,
    pub unit: Option<Unit>,
}

pub fn recognize(title: &str) -> Option<Heading> {
    let title = title
        .to_lowercase()
        .replace(['⌀', '∅', 'φ'], "ø")
        .replace('（', "(")
        .replace('）', ")")
        .replace(char::is_whitespace, " ");
    let title = &title[..title.floor_char_boundary(LONGEST_HEADING)];
    let named = |name: &str, remark: &str| {
        let letters: String = name.chars().filter(|character| character.is_alphanumeric()).collect();
        let remark = remark.trim_matches([' ', '(', ')', '[', ']', ',', '/', '_', ':', '-']);
        let remark = remark.strip_prefix("in ").unwrap_or(remark).to_owned();
        HEADINGS.iter().find_map(|&(role, names)| {
            let rank = names.iter().position(|&known| known == letters)?;
            Some(Heading { role, name: names[rank], rank, remark: remark.clone() })
        })
    };
    // The longest name first, so that "diameter (inner)" is not a diameter with a remark.
    let splits = title.char_indices().rev().map(|(place, _)| title.split_at(place));
    let with_remark = splits
        .filter(|(_, remark)| remark.starts_with(['(', '[', ' ', ',', '/', '_', '"']) || remark.len() == 2)
        .find_map(|(name, remark)| {
            let is_bracketed = remark.trim_start().starts_with(['(', '[']);
            named(name, remark).filter(|heading| is_bracketed || Unit::parse(&heading.remark).is_some())
        });
    if title.ends_with('"') { with_remark } else { named(title, "").or(with_remark) }
}

/// The used columns of the table with this header and these rows, and the titles of the others.
pub fn assign(header: &Row, rows: &[Row]) -> Result<(Vec<Column>, Vec<String>), InputError> {
    let titles: Vec<String> = header.cells.iter().map(|cell| cell.text()).collect();
    let headings: Vec<Option<Heading>> = titles.iter().map(|title| recognize(title)).collect();
    let mut columns: Vec<(usize, Column)> = Vec::new();
    for (place, heading) in headings.iter().enumerate() {
        let Some(heading) = heading else { continue };
        let fault =
            |cause: String| InputError::new(format_args!("row {}, column {:?}", header.number, titles[place]), cause);
        let unit = Unit::parse(&heading.remark);
        let role = match (heading.name, unit.map(|unit| unit.dimension)) {
            ("id", Some(Dimension::Length)) => Role::InnerDiameter,
            ("id", _) => role_of_id(place, &headings, rows).ok_or_else(|| {
                fault("may be a name or an inner diameter: call it \"part\" or \"inner diameter\"".into())
            })?,
            ("wt", Some(Dimension::Length)) => Role::Wall,
            ("wt", None) => {
                return Err(fault("may be a weight or a wall thickness: call it \"weight\" or \"wall\"".into()));
            }
            _ => heading.role,
        };
        if role.dimension().is_some()
            && !heading.remark.is_empty()
            && unit.map(|unit| unit.dimension) != role.dimension()
        {
            return Err(fault(format!("{:?} is not a unit that this column can be in", heading.remark)));
        }
        columns.push((heading.rank, Column { place, title: titles[place].clone(), role, unit }));
    }
    let id = columns
        .iter()
        .filter(|(_, column)| column.role == Role::Id)
        .min_by_key(|(rank, _)| *rank)
        .map(|(_, column)| column.place);
    let columns: Vec<Column> = columns
        .into_iter()
        .map(|(_, column)| column)
        .filter(|column| column.role != Role::Id || Some(column.place) == id)
        .collect();
    let unused = titles
        .into_iter()
        .enumerate()
        .filter(|(place, title)| !title.is_empty() && columns.iter().all(|column| column.place != *place));
    let unused = unused.map(|(_, title)| title).collect();
    Ok((columns, unused))
}

/// Whether a column headed "ID" holds names or inner diameters. None where it could be either.
fn role_of_id(place: usize, headings: &[Option<Heading>], rows: &[Row]) -> Option<Role> {
    const OUTER: [&str; 3] = ["outer", "outside", "external"];
    let find = |test: &dyn Fn(&Heading) -> bool| headings.iter().position(|heading| heading.as_ref().is_some_and(test));
    let is_length = |row: &Row| {
        row.cell(place).quantity().is_some_and(|found| {
            !found.prefix.contains(|letter: char| letter.is_ascii_alphabetic())
                && (found.suffix.is_empty() || Unit::parse(&found.suffix).is_some())
        })
    };
    let has_text = rows.iter().any(|row| !row.cell(place).is_blank());
    let has_lengths = rows.iter().any(is_length);
    if find(&|heading| heading.role == Role::InnerDiameter).is_some() || (has_text && !has_lengths) {
        Some(Role::Id)
    } else if find(&|heading| heading.name == "od").is_some() {
        Some(Role::InnerDiameter)
    } else {
        let follows_size = find(&|heading| heading.role.is_size()).is_some_and(|size| size + 1 == place);
        let has_outer = find(&|heading| OUTER.iter().any(|word| heading.name.contains(word))).is_some();
        let has_wall = find(&|heading| heading.role == Role::Wall).is_some();
        let has_other_id = find(&|heading| heading.role == Role::Id && heading.name != "id").is_some();
        (!(has_lengths && !has_wall && (has_outer || (follows_size && has_other_id)))).then_some(Role::Id)
    }
}
