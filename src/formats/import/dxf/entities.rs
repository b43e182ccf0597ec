//! Looks up each entity's layer, line type and block once. A block may be inserted a million times, and a name may be
//! of any length, so the walk over the drawing must never compare names.

use std::collections::{HashMap, HashSet};

use super::{codes, records::Record};
use crate::formats::wire::LONGEST_TEXT;

/// The flag of a frozen layer.
const FROZEN: u32 = 1;
/// The flag of a block that refers to another file.
const EXTERNAL: u32 = 4;
/// Entity kinds that annotate a drawing or belong to another record, separated by spaces.
const NOTES: &str = "TEXT MTEXT ATTRIB ATTDEF DIMENSION ARC_DIMENSION LEADER MLEADER MULTILEADER TOLERANCE HATCH POINT SOLID \
    XLINE RAY VIEWPORT IMAGE WIPEOUT ACAD_TABLE VERTEX SEQEND";
/// Parts of the names of line types that mark centres, pitch circles and hidden edges.
const BROKEN_LINES: [&str; 8] = ["CENTER", "CENTRE", "MITTE", "DASH", "HIDDEN", "PHANTOM", "DOT", "ACAD_ISO"];
/// Bytes of a long number that take about as long to parse as one more value.
const BYTES_PER_VALUE: usize = 64;

/// What the drawing and the options say of a layer.
#[derive(Clone, Copy, Debug, Default)]
pub struct Layer<'a> {
    /// The layer's name, cut to the length of an id.
    pub name: &'a str,
    pub is_hidden: bool,
    pub is_dashed: bool,
    /// Whether the options name this layer.
    pub is_chosen: bool,
}

/// A record that may be a curve or an insert.
pub struct Entity<'a> {
    pub record: &'a Record<'a>,
    /// The records after this one. For a polyline, they begin with its vertices.
    pub following: &'a [Record<'a>],
    /// The entity's layer. None on layer 0, where it takes on the layer of its insert.
    pub layer: Option<Layer<'a>>,
    /// Whether the entity's own line type is dashed. None if it takes its layer's line type.
    pub is_dashed: Option<bool>,
    /// For an insert, the index of its block, if the file holds that block.
    pub block: Option<usize>,
    /// The work of reading the entity, counted in values.
    pub cost: usize,
}

/// A drawing's layers and blocks, by their names in upper case.
pub struct Tables<'a> {
    layers: HashMap<String, Layer<'a>>,
    chosen_layers: HashSet<String>,
    blocks: HashMap<String, usize>,
}

impl<'a> Tables<'a> {
    /// Each of `blocks` begins with its own record.
    pub fn new(table_entries: &[Record], blocks: &[&[Record]], chosen_layers: &[String]) -> Self {
        let layer = |entry: &Record| {
            let is_hidden = entry.has_flag(FROZEN) || entry.text(codes::COLOUR).starts_with('-');
            (
                entry.text(codes::NAME).to_uppercase(),
                Layer { is_hidden, is_dashed: is_broken(entry.text(codes::LINE_TYPE)), ..Layer::default() },
            )
        };
        let own_blocks = blocks.iter().enumerate().filter(|(_, block)| !block[0].has_flag(EXTERNAL));
        Self {
            layers: table_entries.iter().filter(|record| record.kind == "LAYER").map(layer).collect(),
            chosen_layers: chosen_layers.iter().map(|name| name.to_uppercase()).collect(),
            blocks: own_blocks.map(|(place, block)| (block[0].text(codes::NAME).to_uppercase(), place)).collect(),
        }
    }

    pub fn layer(&self, name: &'a str) -> Layer<'a> {
        let key = name.to_uppercase();
        let entry = self.layers.get(&key).copied().unwrap_or_default();
        Layer {
            name: shortened(name),
            is_hidden: entry.is_hidden || key == "DEFPOINTS",
            is_dashed: entry.is_dashed,
            is_chosen: self.chosen_layers.contains(&key),
        }
    }

    /// The entities among `records`, without notes, paper space and what is invisible.
    pub fn entities(&self, records: &'a [Record<'a>]) -> Vec<Entity<'a>> {
        let is_drawn = |record: &Record| {
            record.text(codes::PAPER_SPACE) != "1"
                && record.text(codes::INVISIBLE) != "1"
                && !NOTES.split_whitespace().any(|kind| kind == record.kind)
        };
        let drawn = records.iter().enumerate().filter(|(_, record)| is_drawn(record));
        drawn.map(|(place, record)| self.entity(record, &records[place + 1..])).collect()
    }

    fn entity(&self, record: &'a Record<'a>, following: &'a [Record<'a>]) -> Entity<'a> {
        let layer = record.text(codes::LAYER);
        let line_type = record.text(codes::LINE_TYPE);
        let is_by_layer = line_type.is_empty() || line_type.eq_ignore_ascii_case("bylayer");
        let vertices = following.iter().take_while(|next| next.kind == "VERTEX");
        Entity {
            record,
            following,
            layer: (!["", "0"].contains(&layer)).then(|| self.layer(layer)),
            is_dashed: (!is_by_layer).then(|| is_broken(line_type)),
            block: (record.kind == "INSERT")
                .then(|| self.blocks.get(&record.text(codes::NAME).to_uppercase()).copied())
                .flatten(),
            cost: cost_of(record) + vertices.map(cost_of).sum::<usize>(),
        }
    }
}

/// The work of reading the numbers of `record`, in values.
pub fn cost_of(record: &Record) -> usize {
    const FIRST_NUMERIC_CODE: u16 = 10;
    let numbers = record.tags.iter().filter(|(code, _)| *code >= FIRST_NUMERIC_CODE);
    1 + record.tags.len() + numbers.map(|(_, value)| value.len() / BYTES_PER_VALUE).sum::<usize>()
}

/// `name`, cut to the length of an id.
pub fn shortened(name: &str) -> &str {
    &name[..name.floor_char_boundary(LONGEST_TEXT)]
}

/// Whether the line type of this name is dashed or dotted.
fn is_broken(line_type: &str) -> bool {
    let line_type = line_type.to_uppercase();
    BROKEN_LINES.iter().any(|name| line_type.contains(name))
}
