//! What a sheet says of materials. Parts of one grade and one thickness are cut from the same sheets.

use super::{
    column::{Column, cell_field},
    heading::{Heading, Meaning},
    numbers::NumberReader,
    options::SheetOptions,
    role::Role,
    table::{Cell, Row},
    vocabulary::Word,
    warnings::Warnings,
};
use crate::{formats::wire::LONGEST_TEXT, model::InputError};

/// Words for a material or a grade, separated by spaces.
const MATERIALS: &str = "material matl grade alloy werkstoff güte matière matériau nuance materiaal materiał gatunek материал марка \
    malzeme 材料 材质 材質";
/// The value of `--split-by` that splits by nothing.
const NO_SPLIT: &str = "none";

/// The headings that `--split-by` names.
pub fn split_headings(options: &SheetOptions) -> Vec<String> {
    let given = options.split_by.as_deref().filter(|headings| !headings.trim().eq_ignore_ascii_case(NO_SPLIT));
    given.into_iter().flat_map(|headings| headings.split(',')).map(|heading| heading.trim().into()).collect()
}

/// Whether the column holds the material itself, and not its number, price or weight.
pub fn names_a_material(heading: &Heading) -> bool {
    let is_about_it = [Word::Number, Word::Id, Word::Label, Word::Value, Word::Weight, Word::Bolt]
        .into_iter()
        .any(|word| heading.words.has(word));
    (heading.words.mentions(MATERIALS) || heading.words.name() == "mat")
        && heading.meaning != Meaning::Thickness
        && !is_about_it
}

/// The row's material: the cells of the material columns, joined by spaces with the thickness last. So two sheets name
/// the same material even if their columns are in another order, or one writes 20 and the other "20.0 mm".
pub fn material_in(
    row: &Row,
    columns: &[Column],
    numbers: &NumberReader,
    warnings: &mut Warnings,
) -> Result<String, InputError> {
    let mut columns: Vec<&Column> = columns.iter().filter(|column| column.role == Role::Material).collect();
    columns.sort_by_key(|column| column.heading.meaning == Meaning::Thickness);
    let mut words: Vec<String> = Vec::new();
    for column in columns {
        let thickness =
            (column.heading.meaning == Meaning::Thickness).then(|| numbers.thickness(row, column)).flatten();
        match row.cell(column.index) {
            Cell::Unusable(fault) => return Err(InputError::new(cell_field(row, column), fault)),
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
