//! Walks a drawing's model space and its blocks, and gathers the curves that are meant to be cut.

use std::{collections::BTreeSet, fmt};

use super::{
    codes,
    curves::{edges_of, plane_of},
    edge::{Edge, Transform},
    entities::{Entity, Layer, Tables, cost_of, shortened},
    records::{Record, WHOLE_DRAWING},
};
use crate::model::{InputError, Point};

/// The deepest nesting of blocks.
const DEEPEST_NESTING: usize = 16;
/// The most values that are read, counting a block's values at each insert.
const MOST_VALUES: usize = 5_000_000;
/// The most lines and arcs, counting a block's at each insert.
const MOST_EDGES: usize = 200_000;
/// The greatest distance of a point from the origin, in the job's unit.
const FARTHEST: f64 = 1e12;

/// The edges of one entity, and where in the file it came from. The names are cut to the length of an id.
#[derive(Clone, Debug)]
pub struct Curve<'a> {
    pub edges: Vec<Edge>,
    pub line: usize,
    pub layer: &'a str,
    /// The outermost named block that holds the entity; empty in model space.
    pub block: &'a str,
}

/// The sections of a file that matter here.
pub struct Drawing<'a> {
    /// The code of `$INSUNITS`; 0 where there is none.
    pub unit_code: usize,
    /// Each block's own record, and its entities.
    blocks: Vec<(&'a Record<'a>, Vec<Entity<'a>>)>,
    entities: Vec<Entity<'a>>,
    layer_zero: Layer<'a>,
    /// Whether the options name the layers to read. Named layers are read even if hidden or dashed.
    pub has_chosen_layers: bool,
}

/// Something that is left out although it might have been meant to be cut. The user is warned of it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Omission<'a> {
    DashedLines,
    Kind(&'a str),
    HiddenLayer(&'a str),
}

impl fmt::Display for Omission<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::DashedLines => formatter.write_str("dashed lines and centre lines"),
            Self::Kind(kind) => write!(formatter, "entities of the kind {kind:.40}"),
            Self::HiddenLayer(layer) => write!(formatter, "the hidden layer {:?}", format!("{layer:.40}")),
        }
    }
}

/// The curves and omissions of a drawing, with the counts of values and edges that its limits apply to.
#[derive(Default)]
pub struct Found<'a> {
    pub curves: Vec<Curve<'a>>,
    pub omissions: BTreeSet<Omission<'a>>,
    values: usize,
    edges: usize,
}

/// What an entity inherits from the inserts around it.
#[derive(Clone, Copy)]
struct Context<'a> {
    transform: Transform,
    /// The layer that an entity on layer 0 takes on.
    layer: Layer<'a>,
    block: &'a str,
    depth: usize,
}

impl<'a> Drawing<'a> {
    /// A drawing of which only the `chosen_layers` are read, or all visible layers if none is chosen.
    pub fn new(records: &'a [Record<'a>], chosen_layers: &[String]) -> Self {
        let section = |name: &str| {
            let mut sections = records.split(|record| record.kind == "ENDSEC");
            sections
                .find(|section| section.first().is_some_and(|first| first.text(codes::NAME) == name))
                .unwrap_or_default()
        };
        let header = section("HEADER").first().map_or(&[][..], |header| &header.tags);
        let unit = header.windows(2).find(|pair| pair[0].1 == "$INSUNITS").and_then(|pair| pair[1].1.parse().ok());
        let blocks = section("BLOCKS").get(1..).unwrap_or_default().split(|record| record.kind == "ENDBLK");
        let blocks: Vec<&[Record]> = blocks.filter(|block| !block.is_empty()).collect();
        let tables = Tables::new(section("TABLES"), &blocks, chosen_layers);
        Self {
            unit_code: unit.unwrap_or(0),
            blocks: blocks.into_iter().map(|block| (&block[0], tables.entities(&block[1..]))).collect(),
            entities: tables.entities(section("ENTITIES").get(1..).unwrap_or_default()),
            layer_zero: tables.layer("0"),
            has_chosen_layers: !chosen_layers.is_empty(),
        }
    }

    /// The drawing's curves, with their lengths multiplied by `scale`.
    pub fn curves(&self, scale: f64) -> Result<Found<'a>, InputError> {
        let mut found = Found::default();
        let context =
            Context { transform: Transform::scaling(scale, scale), layer: self.layer_zero, block: "", depth: 0 };
        self.walk(&self.entities, context, &mut found)?;
        Ok(found)
    }

    fn walk(&self, entities: &[Entity<'a>], context: Context<'a>, found: &mut Found<'a>) -> Result<(), InputError> {
        for entity in entities {
            found.count_values(entity.cost)?;
            let context = Context { layer: entity.layer.unwrap_or(context.layer), ..context };
            if entity.record.kind == "INSERT" {
                self.insert(entity, context, found)?;
            } else if let Some(omission) = self.omission(entity, context.layer) {
                found.omissions.insert(omission);
            } else if context.layer.is_chosen || !self.has_chosen_layers {
                match edges_of(entity.record, entity.following)? {
                    Some(edges) => found.add(entity.record, edges, context)?,
                    None => {
                        found.omissions.insert(Omission::Kind(shortened(entity.record.kind)));
                    }
                }
            }
        }
        Ok(())
    }

    /// Why `entity`, which is on `layer`, is not meant to be cut.
    fn omission(&self, entity: &Entity, layer: Layer<'a>) -> Option<Omission<'a>> {
        if self.has_chosen_layers {
            None
        } else if layer.is_hidden {
            Some(Omission::HiddenLayer(layer.name))
        } else {
            entity.is_dashed.unwrap_or(layer.is_dashed).then_some(Omission::DashedLines)
        }
    }

    /// Walks the block of an INSERT, once for each cell of its array.
    fn insert(&self, entity: &Entity<'a>, context: Context<'a>, found: &mut Found<'a>) -> Result<(), InputError> {
        let record = entity.record;
        let block = entity.block.ok_or_else(|| record.fault("inserts a block that is not in this file"))?;
        let (block_record, entities) = &self.blocks[block];
        if context.depth == DEEPEST_NESTING {
            let cause = format!("has blocks within blocks past the limit of {DEEPEST_NESTING} deep");
            return Err(InputError::past_limit(format_args!("line {}", record.line), cause));
        }
        if let Some(omission) = self.omission(entity, context.layer) {
            found.omissions.insert(omission);
            return Ok(());
        }
        found.count_values(cost_of(block_record))?;
        let scaling = Transform::scaling(record.number(codes::X_SCALE, 1.0)?, record.number(codes::Y_SCALE, 1.0)?);
        let heading = Point::heading(record.number(codes::ROTATION, 0.0)?.to_radians());
        let base = scaling.apply(block_record.point(codes::X)?);
        let placing = context.transform.after(plane_of(record)?).after(Transform {
            x: heading,
            y: heading.perpendicular(),
            shift: record.point(codes::X)?,
        });
        let (columns, rows) = (
            record.number(codes::COLUMN_COUNT, 1.0)?.max(1.0) as usize,
            record.number(codes::ROW_COUNT, 1.0)?.max(1.0) as usize,
        );
        let spacing = Point::new(record.number(codes::COLUMN_SPACING, 0.0)?, record.number(codes::ROW_SPACING, 0.0)?);
        let name = shortened(record.text(codes::NAME));
        let named = if context.block.is_empty() && !name.starts_with('*') { name } else { context.block };
        for (column, row) in (0..columns).flat_map(|column| (0..rows).map(move |row| (column as f64, row as f64))) {
            found.count_values(1)?;
            let transform =
                placing.after(Transform { shift: Point::new(column * spacing.x, row * spacing.y) - base, ..scaling });
            self.walk(entities, Context { transform, block: named, depth: context.depth + 1, ..context }, found)?;
        }
        Ok(())
    }
}

impl<'a> Found<'a> {
    fn count_values(&mut self, values: usize) -> Result<(), InputError> {
        self.values += values;
        within_limit(self.values, MOST_VALUES, "values")
    }

    fn add(&mut self, record: &Record, own: Vec<Edge>, context: Context<'a>) -> Result<(), InputError> {
        // A circle or an arc is kept as two halves, and counts as the one arc that the user drew.
        let mut uncounted = usize::from(matches!(record.kind, "CIRCLE" | "ARC"));
        let mut edges = Vec::new();
        for parts in own.into_iter().map(|edge| context.transform.edges(edge)) {
            self.edges += parts.len() - std::mem::take(&mut uncounted);
            within_limit(self.edges, MOST_EDGES, "lines and arcs")?;
            edges.extend(parts);
        }
        if !edges.iter().all(|edge| [edge.start, edge.at(0.5), edge.end].iter().all(|point| point.length() < FARTHEST))
        {
            return Err(record.fault("lies too far away, or is damaged"));
        }
        self.curves.push(Curve { edges, line: record.line, layer: context.layer.name, block: context.block });
        Ok(())
    }
}

fn within_limit(count: usize, limit: usize, things: &str) -> Result<(), InputError> {
    if count > limit {
        let cause = format!("comes to more than the limit of {limit} {things}, with its blocks in place");
        return Err(InputError::past_limit(WHOLE_DRAWING, cause));
    }
    Ok(())
}
