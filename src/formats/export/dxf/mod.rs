//! Writes a packing as DXF for a cutter: true circles, and a layer for each item.

mod document;

use std::collections::{BTreeSet, HashMap, HashSet};

use self::document::{Document, PLAIN_COLOUR};
use super::{
    cutting_order::cutting_order,
    output::Output,
    plan::{MOST_SECTIONS, Plan, Section},
};
use crate::{
    formats::units::Unit,
    model::{Bounds, CutList, Item, Mode, Point, Problem, Shape},
};

const OUTLINE: &str = "OUTLINE";
const KEEP_OUTS: &str = "KEEP-OUTS";
const LABELS: &str = "LABELS";
const PART_LABELS: &str = "PART-LABELS";
/// The colours of the items' layers, as AutoCAD colour indices.
const ITEM_COLOURS: [u8; 10] = [5, 30, 3, 1, 6, 4, 2, 200, 34, 8];
/// The space between two layouts, as a share of the height of the left one.
const SPACING: f64 = 0.1;
/// The height of a layout's label, as a share of the container's height.
const LABEL_HEIGHT: f64 = 0.03;
const MOST_CIRCLES: u64 = 2_000_000;

/// Why a packing is too large to write as DXF.
#[derive(Debug, thiserror::Error)]
pub enum TooLarge {
    #[error("layout {0} has over {MOST_SECTIONS} sections or tiers; the CSV lists them all")]
    Sections(usize),
    #[error("its items have over {MOST_CIRCLES} rims, bores and holes")]
    Circles,
    #[error("it is past the limit on output")]
    Output,
}

/// Draws layouts of one problem. An item's layer has the same name and colour in every file.
pub struct Writer<'a> {
    problem: &'a Problem,
    layer_names: Vec<String>,
    cuts: CutList,
    /// Whether each item has its id written on it.
    has_labels: bool,
}

/// The state of one DXF file while it is written.
struct Drawing<'a> {
    document: Document<'a>,
    /// The bounding box of each layout or section drawn so far.
    extents: Vec<Bounds>,
    /// The result of [`label_place`] for each item index.
    label_places: HashMap<usize, (Point, f64)>,
}

impl<'a> Writer<'a> {
    pub fn new(problem: &'a Problem, has_labels: bool) -> Self {
        Self { problem, layer_names: layer_names(problem), cuts: CutList::of(problem), has_labels }
    }

    /// Draws the first layout at its own coordinates, and each later one to the right of the one before. The sections
    /// or tiers of a load are placed side by side too.
    pub fn draw(&self, output: &mut Output, plans: &[Plan]) -> Result<(), TooLarge> {
        if plans.iter().map(|plan| self.cuts.total(plan.layout).pierces).sum::<u64>() > MOST_CIRCLES {
            return Err(TooLarge::Circles);
        }
        let mut drawing =
            Drawing { document: Document::new(output), extents: Vec::new(), label_places: HashMap::new() };
        for &plan in plans {
            let sections = plan.sections();
            if !sections.is_complete {
                return Err(TooLarge::Sections(plan.number));
            }
            for section in sections.list {
                self.section(&mut drawing, plan, section);
                if drawing.document.is_full() {
                    return Err(TooLarge::Output);
                }
            }
        }
        let extent = match drawing.extents[..] {
            [] => Bounds::around(Point::default(), 1.0),
            _ => Bounds::of(drawing.extents.into_iter().flat_map(Bounds::corners)),
        };
        drawing.document.finish(&self.layers(plans), Unit::parse(&self.problem.unit), extent);
        Ok(())
    }

    /// The name and colour of each layer that `plans` need.
    fn layers(&self, plans: &[Plan]) -> Vec<(&str, u8)> {
        let own = [OUTLINE, KEEP_OUTS, LABELS].into_iter().chain(self.has_labels.then_some(PART_LABELS));
        let items: BTreeSet<usize> =
            plans.iter().flat_map(|plan| &plan.layout.placements).map(|placement| placement.item).collect();
        let of_items =
            items.into_iter().map(|item| (&*self.layer_names[item], ITEM_COLOURS[item % ITEM_COLOURS.len()]));
        own.map(|name| (name, PLAIN_COLOUR)).chain(of_items).collect()
    }

    fn section(&self, drawing: &mut Drawing, plan: Plan, section: Section) {
        let Drawing { document, extents, label_places } = drawing;
        let Plan { problem, layout, number, .. } = plan;
        let container = plan.container();
        let bounds = layout.shape.bounds();
        // Keep-outs may reach past the outline, and must not fall on the next layout.
        let shapes = container.keep_outs.shapes().iter().chain([&layout.shape]);
        let extent = Bounds::of(shapes.flat_map(|shape| shape.bounds().corners()));
        let left = extents.last().map_or(extent.low.x, |previous| previous.high.x + SPACING * previous.height());
        let shift = Point::new(left - extent.low.x, 0.0);
        extents.push(Bounds { low: extent.low + shift, high: extent.high + shift });

        outline(document, OUTLINE, &layout.shape, shift);
        container.keep_outs.shapes().iter().for_each(|keep_out| outline(document, KEEP_OUTS, keep_out, shift));
        let height = LABEL_HEIGHT * bounds.height();
        let label = format!(
            "{number}. {} x {} {}{}",
            legal_name(&container.id),
            layout.repeat,
            legal_name(layout.material(problem)),
            legal_name(&section.title.replace(',', ""))
        );
        document.label(LABELS, Point::new(bounds.low.x, bounds.high.y + height) + shift, height, label.trim_end());
        let order = if problem.mode == Mode::Flat { cutting_order(plan, &section.members) } else { section.members };
        let placements = || order.iter().map(|&member| layout.placements[member]);
        // Labels come before circles, so that each part is marked before it is cut loose.
        for placement in placements().filter(|_| self.has_labels) {
            let item = &problem.items[placement.item];
            let (offset, height) = *label_places.entry(placement.item).or_insert_with(|| label_place(item));
            document.centred_label(PART_LABELS, placement.centre + shift + offset, height, &legal_name(&item.id));
        }
        for placement in placements() {
            for (offset, radius) in problem.items[placement.item].contours() {
                document.circle(&self.layer_names[placement.item], placement.centre + shift + offset, radius);
            }
        }
    }
}

/// Places an item's label on its material and clear of its holes. Returns the label's offset from the item's centre,
/// and the text height.
fn label_place(item: &Item) -> (Point, f64) {
    /// The greatest width of a letter, as a multiple of the text height.
    const LETTER_WIDTH: f64 = 1.0;
    /// The share of the largest height that fits which the label gets.
    const SHARE: f64 = 0.85;
    /// The number of positions tried above the item's centre, and again below it.
    const TRIALS: u32 = 48;
    let half_width = LETTER_WIDTH * item.id.chars().count().max(2) as f64 / 2.0;
    let room = |centre: Point| {
        // The text heights at which the label's box would touch the rim, and each hole.
        let (x, y) = (centre.x.abs(), centre.y.abs());
        let slope = x * half_width + y / 2.0;
        let span = half_width * half_width + 0.25;
        let to_rim = ((slope * slope + span * (item.radius * item.radius - x * x - y * y)).sqrt() - slope) / span;
        let holes = item.contours().filter(|&(_, radius)| radius < item.radius);
        let to_hole = |(hole, radius): (Point, f64)| {
            (((hole.x - centre.x).abs() - radius) / half_width).max(2.0 * ((hole.y - centre.y).abs() - radius))
        };
        (centre, SHARE * holes.map(to_hole).fold(to_rim, f64::min))
    };
    let places = (0..TRIALS).map(|step| Point::new(0.0, item.radius * f64::from(step) / f64::from(TRIALS)));
    let best =
        places.flat_map(|place| [place * -1.0, place]).map(room).max_by(|first, second| first.1.total_cmp(&second.1));
    // A ring whose wall has no thickness has no room for a label, and gets a small one near its rim.
    best.filter(|&(_, height)| height > 0.0)
        .unwrap_or((Point::new(0.0, SHARE * item.radius), item.radius / f64::from(TRIALS)))
}

/// `text` with an underscore for each character that a layer's name cannot hold or that starts a control code.
fn legal_name(text: &str) -> String {
    let is_special = |character: char| character.is_control() || "<>/\\\":;?*|,=`%^".contains(character);
    text.trim().replace(is_special, "_")
}

/// A layer name for each item: its id, made legal and unique. DXF compares layer names without regard to case.
fn layer_names(problem: &Problem) -> Vec<String> {
    let mut taken: HashSet<String> =
        ["", "0", "DEFPOINTS", OUTLINE, KEEP_OUTS, LABELS, PART_LABELS].map(String::from).into();
    let name = |(index, id): (usize, String)| {
        let mut name = id;
        while !taken.insert(name.to_uppercase()) {
            name = format!("{name}_{}", index + 1);
        }
        name
    };
    problem.items.iter().map(|item| legal_name(&item.id)).enumerate().map(name).collect()
}

fn outline(document: &mut Document, layer: &str, shape: &Shape, shift: Point) {
    if let Shape::Circle { centre, radius } = *shape {
        return document.circle(layer, centre + shift, radius);
    }
    let corners: Vec<Point> = shape.edges().into_iter().map(|edge| edge.start + shift).collect();
    document.closed_polyline(layer, &corners);
}
