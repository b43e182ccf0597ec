//! Writes a packing as DXF for a cutter: true circles, and a layer for each item.

mod document;

use std::collections::HashSet;

use self::document::{Document, PLAIN_COLOUR};
use super::plan::{MOST_SECTIONS, Plan};
use crate::{
    formats::units::Unit,
    model::{Bounds, Point, Problem, Shape, check::Checked},
};

const OUTLINE: &str = "OUTLINE";
const KEEP_OUTS: &str = "KEEP-OUTS";
const LABELS: &str = "LABELS";
/// Colours by AutoCAD's index.
const ITEM_COLOURS: [u8; 10] = [5, 30, 3, 1, 6, 4, 2, 200, 34, 8];
/// Layouts are this far apart, and labels this high, as shares of the container's height.
const SPACING: f64 = 0.1;
const LABEL_HEIGHT: f64 = 0.03;

/// A layout that the drawing could not hold whole.
#[derive(Debug, thiserror::Error)]
#[error("layout {0} has over {MOST_SECTIONS} sections or tiers; the CSV lists them all")]
pub struct TooManySections(usize);

/// The first layout lies at its own coordinates, and each later one to the right of the one before. So does each
/// section or tier of a load.
pub fn draw(problem: &Problem, checked: &Checked) -> Result<Vec<u8>, TooManySections> {
    let mut sections = Vec::new();
    for plan in Plan::all(problem, checked) {
        let (own, true) = plan.sections() else { return Err(TooManySections(plan.number)) };
        sections.extend(own.into_iter().map(|section| (plan, section)));
    }
    let (mut document, names) = (Document::new(), layer_names(problem));
    let mut extents: Vec<Bounds> = Vec::new();
    for (Plan { number, layout, .. }, section) in sections {
        let (container, bounds) = (&problem.containers[layout.container], layout.shape.bounds());
        // Keep-outs may reach past the outline, and must not fall on the next layout.
        let shapes = container.keep_outs.shapes().iter().chain([&layout.shape]);
        let extent = Bounds::of(shapes.flat_map(|shape| shape.bounds().corners()));
        let left = extents.last().map_or(extent.low.x, |previous| previous.high.x + SPACING * previous.height());
        let shift = Point::new(left - extent.low.x, 0.0);
        extents.push(Bounds { low: extent.low + shift, high: extent.high + shift });

        outline(&mut document, OUTLINE, &layout.shape, shift);
        container.keep_outs.shapes().iter().for_each(|keep_out| outline(&mut document, KEEP_OUTS, keep_out, shift));
        let height = LABEL_HEIGHT * bounds.height();
        let label = format!(
            "{number}. {} x {} {}",
            plain(&container.id),
            layout.repeat,
            plain(&section.title.replace(',', ""))
        );
        document.label(LABELS, Point::new(bounds.low.x, bounds.high.y + height) + shift, height, label.trim_end());
        for placement in section.members.iter().map(|&member| layout.placements[member]) {
            let (item, layer) = (&problem.items[placement.item], &names[placement.item]);
            document.circle(layer, placement.centre + shift, item.radius);
            if item.bore > 0.0 && item.bore < item.radius {
                document.circle(layer, placement.centre + shift, item.bore);
            }
        }
    }
    let item_layers = names.iter().map(String::as_str).zip(ITEM_COLOURS.into_iter().cycle());
    let layers: Vec<_> =
        [OUTLINE, KEEP_OUTS, LABELS].map(|name| (name, PLAIN_COLOUR)).into_iter().chain(item_layers).collect();
    let extent = match extents[..] {
        [] => Bounds::around(Point::default(), 1.0),
        _ => Bounds::of(extents.into_iter().flat_map(Bounds::corners)),
    };
    Ok(document.finish(&layers, Unit::parse(&problem.unit), extent))
}

/// `text` with an underscore for each character that a layer's name cannot hold or that starts a control code.
fn plain(text: &str) -> String {
    let is_special = |character: char| character.is_control() || "<>/\\\":;?*|,=`%^".contains(character);
    text.trim().replace(is_special, "_")
}

/// Each item's id, made a legal name that differs from all others in more than case.
fn layer_names(problem: &Problem) -> Vec<String> {
    let mut taken: HashSet<String> = ["", "0", "DEFPOINTS", OUTLINE, KEEP_OUTS, LABELS].map(String::from).into();
    let name = |(index, id): (usize, String)| {
        let mut name = id;
        while !taken.insert(name.to_uppercase()) {
            name = format!("{name}_{}", index + 1);
        }
        name
    };
    problem.items.iter().map(|item| plain(&item.id)).enumerate().map(name).collect()
}

fn outline(document: &mut Document, layer: &str, shape: &Shape, shift: Point) {
    if let Shape::Circle { centre, radius } = *shape {
        return document.circle(layer, centre + shift, radius);
    }
    let corners: Vec<Point> = shape.edges().into_iter().map(|edge| edge.start + shift).collect();
    document.closed_polyline(layer, &corners);
}
