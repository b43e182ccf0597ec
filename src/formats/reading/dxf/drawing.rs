//! Walks a drawing's model space and its blocks, and gathers the curves that are meant to be cut.

use std::collections::{BTreeSet, HashMap};

use super::{
    WHOLE_DRAWING,
    curves::{edges_of, plane_of},
    edge::{Edge, Transform},
    records::Record,
};
use crate::model::{InputError, Point};

/// Blocks within blocks multiply, so what they come to is limited: in records and tags read, and in edges.
const DEEPEST_NESTING: usize = 16;
const MOST_WORK: usize = 5_000_000;
const MOST_EDGES: usize = 200_000;
const FARTHEST: f64 = 1e12;
const FROZEN: u32 = 1;
/// Kinds that annotate a drawing, or belong to another record.
const NOTES: &str = "TEXT MTEXT ATTRIB ATTDEF DIMENSION ARC_DIMENSION LEADER MLEADER MULTILEADER TOLERANCE HATCH POINT SOLID \
    XLINE RAY VIEWPORT IMAGE WIPEOUT ACAD_TABLE VERTEX SEQEND";
/// Parts of the names of line types that mark centres, pitch circles and hidden edges.
const BROKEN_LINES: [&str; 8] = ["CENTER", "CENTRE", "MITTE", "DASH", "HIDDEN", "PHANTOM", "DOT", "ACAD_ISO"];

/// The edges of one entity, and where it came from.
#[derive(Clone, Debug)]
pub struct Curve<'a> {
    pub edges: Vec<Edge>,
    pub line: usize,
    pub layer: &'a str,
    /// The outermost named block that holds it; empty in model space.
    pub block: &'a str,
}

/// The sections of a file that matter here.
pub struct Drawing<'a> {
    /// The code of `$INSUNITS`; 0 where there is none.
    pub unit_code: usize,
    layers: HashMap<String, &'a Record<'a>>,
    /// Each block's own record, and then its entities.
    blocks: HashMap<String, &'a [Record<'a>]>,
    entities: &'a [Record<'a>],
}

/// What a walk has found.
#[derive(Default)]
pub struct Found<'a> {
    pub curves: Vec<Curve<'a>>,
    /// What it passed over that might have been meant to be cut.
    pub passed_over: BTreeSet<String>,
    work: usize,
    edges: usize,
}

#[derive(Clone, Copy)]
struct Context<'a> {
    transform: Transform,
    /// What an entity on layer 0 takes on.
    layer: &'a str,
    block: &'a str,
    depth: usize,
}

impl<'a> Drawing<'a> {
    pub fn new(records: &'a [Record<'a>]) -> Self {
        let section = |name: &str| {
            let mut sections = records.split(|record| record.kind == "ENDSEC");
            sections.find(|section| section.first().is_some_and(|first| first.text(2) == name)).unwrap_or_default()
        };
        let header = section("HEADER").first().map_or(&[][..], |header| &header.tags);
        let unit = header.windows(2).find(|pair| pair[0].1 == "$INSUNITS").and_then(|pair| pair[1].1.parse().ok());
        let layers = section("TABLES").iter().filter(|record| record.kind == "LAYER");
        let blocks = section("BLOCKS").get(1..).unwrap_or_default().split(|record| record.kind == "ENDBLK");
        Self {
            unit_code: unit.unwrap_or(0),
            layers: layers.map(|layer| (layer.text(2).to_uppercase(), layer)).collect(),
            blocks: blocks.filter_map(|block| Some((block.first()?.text(2).to_uppercase(), block))).collect(),
            entities: section("ENTITIES").get(1..).unwrap_or_default(),
        }
    }

    /// The curves on the `chosen` layers, or else on all that are shown, with their lengths times `scale`.
    pub fn curves(&self, scale: f64, chosen: &[String]) -> Result<Found<'a>, InputError> {
        let mut found = Found::default();
        let context = Context { transform: Transform::scaling(scale, scale), layer: "0", block: "", depth: 0 };
        self.walk(self.entities, context, chosen, &mut found)?;
        Ok(found)
    }

    fn walk(
        &self,
        records: &'a [Record<'a>],
        context: Context<'a>,
        chosen: &[String],
        found: &mut Found<'a>,
    ) -> Result<(), InputError> {
        for (index, entity) in records.iter().enumerate() {
            found.spend(1 + entity.tags.len(), 0)?;
            let is_on_paper = entity.text(67) == "1";
            if is_on_paper || entity.text(60) == "1" || NOTES.split_whitespace().any(|kind| kind == entity.kind) {
                continue;
            }
            let layer = Some(entity.text(8)).filter(|layer| !["", "0"].contains(layer)).unwrap_or(context.layer);
            if entity.kind == "INSERT" {
                self.insert(entity, Context { layer, ..context }, chosen, found)?;
            } else if chosen.is_empty() || chosen.iter().any(|name| name.to_uppercase() == layer.to_uppercase()) {
                let edges = match self.reason_to_pass(entity, layer).filter(|_| chosen.is_empty()) {
                    Some(reason) => Err(reason),
                    None => edges_of(entity, &records[index + 1..])?
                        .ok_or_else(|| format!("entities of the kind {:.40}", entity.kind)),
                };
                match edges {
                    Ok(edges) => found.add(entity, edges, Context { layer, ..context })?,
                    Err(reason) => drop(found.passed_over.insert(reason)),
                }
            }
        }
        Ok(())
    }

    fn reason_to_pass(&self, entity: &Record, layer: &str) -> Option<String> {
        let entry = self.layers.get(&layer.to_uppercase());
        if entry.is_some_and(|entry| entry.has_flag(FROZEN) || entry.text(62).starts_with('-'))
            || layer.eq_ignore_ascii_case("defpoints")
        {
            return Some(format!("the hidden layer {:?}", format!("{layer:.40}")));
        }
        let own = Some(entity.text(6)).filter(|name| !name.is_empty() && !name.eq_ignore_ascii_case("bylayer"));
        let line_type = own.or(entry.map(|entry| entry.text(6)))?.to_uppercase();
        BROKEN_LINES.iter().any(|name| line_type.contains(name)).then(|| "dashed lines and centre lines".into())
    }

    fn insert(
        &self,
        entity: &'a Record<'a>,
        context: Context<'a>,
        chosen: &[String],
        found: &mut Found<'a>,
    ) -> Result<(), InputError> {
        const EXTERNAL: u32 = 4;
        let name = entity.text(2);
        let block = self.blocks.get(&name.to_uppercase()).filter(|block| !block[0].has_flag(EXTERNAL));
        let block = block.ok_or_else(|| entity.fault("inserts a block that is not in this file"))?;
        if context.depth == DEEPEST_NESTING {
            let cause = format!("has blocks within blocks past the limit of {DEEPEST_NESTING} deep");
            return Err(InputError::past_limit(format_args!("line {}", entity.line), cause));
        }
        if let Some(reason) = self.reason_to_pass(entity, context.layer).filter(|_| chosen.is_empty()) {
            found.passed_over.insert(reason);
            return Ok(());
        }
        let scaling = Transform::scaling(entity.number(41, 1.0)?, entity.number(42, 1.0)?);
        let heading = Point::heading(entity.number(50, 0.0)?.to_radians());
        let base = scaling.apply(block[0].point(10)?);
        let placing = context.transform.after(plane_of(entity)?).after(Transform {
            x: heading,
            y: heading.perpendicular(),
            shift: entity.point(10)?,
        });
        let (columns, rows) = (entity.number(70, 1.0)?.max(1.0) as usize, entity.number(71, 1.0)?.max(1.0) as usize);
        let spacing = Point::new(entity.number(44, 0.0)?, entity.number(45, 0.0)?);
        let named = if context.block.is_empty() && !name.starts_with('*') { name } else { context.block };
        for (column, row) in (0..columns).flat_map(|column| (0..rows).map(move |row| (column as f64, row as f64))) {
            found.spend(1, 0)?;
            let transform =
                placing.after(Transform { shift: Point::new(column * spacing.x, row * spacing.y) - base, ..scaling });
            self.walk(
                &block[1..],
                Context { transform, block: named, depth: context.depth + 1, ..context },
                chosen,
                found,
            )?;
        }
        Ok(())
    }
}

impl<'a> Found<'a> {
    fn spend(&mut self, work: usize, edges: usize) -> Result<(), InputError> {
        self.work += work;
        self.edges += edges;
        let cause = || format!("comes to more than the limit of {MOST_EDGES} lines and arcs, with its blocks in place");
        if self.work > MOST_WORK || self.edges > MOST_EDGES {
            Err(InputError::past_limit(WHOLE_DRAWING, cause()))
        } else {
            Ok(())
        }
    }

    fn add(&mut self, entity: &Record, own: Vec<Edge>, context: Context<'a>) -> Result<(), InputError> {
        let mut edges = Vec::new();
        for parts in own.into_iter().map(|edge| context.transform.edges(edge)) {
            self.spend(0, parts.len())?;
            edges.extend(parts);
        }
        if !edges.iter().all(|edge| [edge.start, edge.at(0.5), edge.end].iter().all(|point| point.length() < FARTHEST))
        {
            return Err(entity.fault("lies too far away, or is damaged"));
        }
        self.curves.push(Curve { edges, line: entity.line, layer: context.layer, block: context.block });
        Ok(())
    }
}
