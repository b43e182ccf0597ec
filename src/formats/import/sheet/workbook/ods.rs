//! OpenDocument workbooks. calamine gives no merged cells for them, and no way to bound what repeated rows allocate.

use std::collections::HashSet;

use calamine::Dimensions;
use quick_xml::{
    Reader, XmlVersion,
    escape::resolve_xml_entity,
    events::{BytesStart, Event},
};

use super::{
    cells::{Cells, Content, DATE, FORMULA_ERROR, TRUTH_VALUE},
    format::{Workbook, damaged},
};
use crate::{formats::import::sheet::table::Cell, model::InputError};

/// The text of `content.xml`, and each worksheet's name, whether it is shown, and where in the text it begins.
struct Ods {
    content: String,
    worksheets: Vec<(String, bool, usize)>,
}

/// A cell that is not empty, repeated `repeat` times along its row from `column` on.
struct Run {
    column: u32,
    repeat: u32,
    rows_spanned: u32,
    content: Content,
}

pub fn open(content: String) -> Result<Box<dyn Workbook>, InputError> {
    let mut reader = reader(&content);
    let mut worksheets = Vec::new();
    let mut hidden_styles = HashSet::new();
    let mut style = None;
    loop {
        let start = reader.buffer_position() as usize;
        match reader.read_event().map_err(damaged)? {
            Event::Start(tag) if is(&tag, "style:style") => style = attribute(&tag, "style:name"),
            Event::Start(tag) if is(&tag, "style:table-properties") => {
                let is_hidden = attribute(&tag, "table:display").as_deref() == Some("false");
                if is_hidden {
                    hidden_styles.insert(style.clone());
                }
            }
            Event::Start(tag) if is(&tag, "table:table") => {
                let is_shown = !hidden_styles.contains(&attribute(&tag, "table:style-name"));
                worksheets.push((attribute(&tag, "table:name").unwrap_or_default(), is_shown, start));
                reader.read_to_end(tag.name()).map_err(damaged)?;
            }
            Event::Eof => return Ok(Box::new(Ods { content, worksheets })),
            _ => {}
        }
    }
}

impl Workbook for Ods {
    fn worksheets(&self) -> Vec<(String, bool)> {
        self.worksheets.iter().map(|(name, is_shown, _)| (name.clone(), *is_shown)).collect()
    }

    fn read(&mut self, name: &str, cells: &mut Cells) -> Result<(), InputError> {
        let start = self.worksheets.iter().find(|(known, ..)| known == name).map(|&(.., start)| start);
        let mut reader = reader(start.and_then(|start| self.content.get(start..)).unwrap_or_default());
        let mut top = 0_u32;
        loop {
            match reader.read_event().map_err(damaged)? {
                Event::Start(tag) if is(&tag, "table:table-row") => {
                    let end = top.saturating_add(count(&tag, "table:number-rows-repeated"));
                    let runs = read_row(&mut reader)?;
                    // Blank rows repeat to the end of the worksheet. The table's limits stop any others.
                    for row in (top..end).take_while(|_| !runs.is_empty()) {
                        runs.iter().try_for_each(|run| run.add_to(cells, row))?;
                    }
                    top = end;
                }
                Event::End(tag) if tag.name().as_ref() == "table:table" => return Ok(()),
                Event::Eof => return Ok(()),
                _ => {}
            }
        }
    }
}

impl Run {
    fn add_to(&self, cells: &mut Cells, row: u32) -> Result<(), InputError> {
        for column in self.column..self.column.saturating_add(self.repeat) {
            cells.add(row, column, self.content.clone())?;
            if self.rows_spanned > 1 {
                cells.merges.push(Dimensions::new((row, column), (row.saturating_add(self.rows_spanned - 1), column)));
            }
        }
        Ok(())
    }
}

fn read_row(reader: &mut Reader<&[u8]>) -> Result<Vec<Run>, InputError> {
    let mut runs = Vec::new();
    let mut column = 0_u32;
    loop {
        let tag = match reader.read_event().map_err(damaged)? {
            Event::Start(tag) => tag,
            Event::End(_) | Event::Eof => return Ok(runs),
            _ => continue,
        };
        let text = read_text(reader)?;
        let repeat = count(&tag, "table:number-columns-repeated");
        let saved = saved_value(&tag, &text);
        let is_formula = attribute(&tag, "table:formula").is_some();
        if is(&tag, "table:table-cell") && (is_formula || saved.as_ref().is_some_and(|cell| *cell != Cell::Empty)) {
            runs.push(Run {
                column,
                repeat,
                rows_spanned: count(&tag, "table:number-rows-spanned"),
                content: Content { saved, is_formula },
            });
        }
        column = column.saturating_add(repeat);
    }
}

/// The text of the element that has just begun, without its comments.
fn read_text(reader: &mut Reader<&[u8]>) -> Result<String, InputError> {
    let mut text = String::new();
    let mut depth = 1_usize;
    while depth > 0 {
        match reader.read_event().map_err(damaged)? {
            Event::Start(tag) if is(&tag, "office:annotation") => {
                reader.read_to_end(tag.name()).map_err(damaged)?;
            }
            Event::Start(tag) => {
                depth += 1;
                if !is(&tag, "text:span") && !is(&tag, "text:a") {
                    text.push(' ');
                }
            }
            Event::End(_) => depth -= 1,
            Event::Text(part) => text.push_str(&part),
            Event::GeneralRef(name) => {
                text.extend(name.resolve_char_ref().map_err(damaged)?);
                text.extend(resolve_xml_entity(&name));
            }
            Event::Eof => return Err(damaged("it ends in a cell")),
            _ => {}
        }
    }
    Ok(text)
}

fn saved_value(tag: &BytesStart, text: &str) -> Option<Cell> {
    if attribute(tag, "calcext:value-type").as_deref() == Some("error") {
        return Some(Cell::Unusable(FORMULA_ERROR));
    }
    match attribute(tag, "office:value-type").as_deref() {
        Some("float" | "percentage" | "currency") => attribute(tag, "office:value")?.parse().ok().map(Cell::Number),
        Some("date" | "time") => Some(Cell::Unusable(DATE)),
        Some("boolean") => Some(Cell::Unusable(TRUTH_VALUE)),
        None if text.is_empty() => None,
        _ => Some(Cell::of_text(&attribute(tag, "office:string-value").unwrap_or_else(|| text.into()))),
    }
}

fn reader(text: &str) -> Reader<&[u8]> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    reader
}

fn is(tag: &BytesStart, name: &str) -> bool {
    tag.name().as_ref() == name
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    Some(tag.try_get_attribute(name).ok()??.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}

/// The value of a repeat or span attribute, which is at least 1.
fn count(tag: &BytesStart, name: &str) -> u32 {
    attribute(tag, name).and_then(|count| count.parse().ok()).unwrap_or(1).max(1)
}
