//! What a sheet says of materials. Parts of one grade and one thickness are cut from the same sheets.

use super::{
    column::{Column, place},
    heading::{Heading, Meaning},
    numbers::Numbers,
    options::SheetOptions,
    role::Role,
    table::{Cell, Row},
    vocabulary::Word,
    warnings::Warnings,
};
use crate::{formats::wire::LONGEST_TEXT, model::InputError};

const MATERIALS: &str = "material matl grade alloy werkstoff güte matière matériau nuance materiaal materiał gatunek материал марка \
    malzeme 材料 材质 材質";
/// The value of `--split-by` that splits by nothing.
const NO_SPLIT: &str = "none";

/// The columns that the caller splits by.
pub fn split_headings(options: &SheetOptions) -> Vec<String> {
    let given = options.split_by.as_deref().filter(|headings| !headings.trim().eq_ignore_ascii_case(NO_SPLIT));
    given.into_iter().flat_map(|headings| headings.split(',')).map(|heading| heading.trim().into()).collect()
}

pub fn names_a_material(heading: &Heading) -> bool {
    let is_about_it = [Word::Number, Word::Id, Word::Label, Word::Value, Word::Weight, Word::Bolt]
        .into_iter()
        .any(|word| heading.words.has(word));
    (heading.words.mentions(MATERIALS) || heading.words.name() == "mat")
        && heading.meaning != Meaning::Thickness
        && !is_about_it
}

/// The cells of the material's columns, with a space between and the thickness last. So two sheets that write 20 and
/// "20.0 mm", in either order, name the same material.
pub fn material_in(
    row: &Row,
    columns: &[Column],
    numbers: &Numbers,
    warnings: &mut Warnings,
) -> Result<String, InputError> {
    let mut columns: Vec<&Column> = columns.iter().filter(|column| column.role == Role::Material).collect();
    columns.sort_by_key(|column| column.heading.meaning == Meaning::Thickness);
    let mut words: Vec<String> = Vec::new();
    for column in columns {
        let thickness =
            (column.heading.meaning == Meaning::Thickness).then(|| numbers.thickness(row, column)).flatten();
        match row.cell(column.place) {
            Cell::Unusable(fault) => return Err(InputError::new(place(row, column), fault)),
            cell if cell.is_blank() => warnings.add_for_row(
                row.number,
                &format!("{} is blank; a row with no material at all goes with any", column.label()),
            ),
            cell => words.extend(
                thickness.map_or_else(|| cell.text(), |number| number.to_string()).split_whitespace().map(String::from),
            ),
        }
    }
    let material = words.join(" ");
    if material.len() > LONGEST_TEXT {
        let cause = format!("material: is {} bytes long; the most is {LONGEST_TEXT}", material.len());
        return Err(InputError::new(format_args!("row {}", row.number), cause));
    }
    Ok(material)
}
