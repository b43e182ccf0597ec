//! Writes a packing as DXF for a cutter: true circles, and a layer for each item.

use std::collections::HashSet;

use dxf::{
    Color, Drawing, DxfError, LwPolylineVertex,
    entities::{Circle, Entity, EntityType, LwPolyline, Text},
    enums::{AcadVersion, DrawingUnits, Units},
    tables::Layer,
};

use crate::{
    formats::units::Unit,
    model::{Bounds, Packing, Point, Problem, Shape},
};

const OUTLINE: &str = "OUTLINE";
const KEEP_OUTS: &str = "KEEP-OUTS";
const LABELS: &str = "LABELS";
/// Colours by AutoCAD's index.
const PLAIN_COLOUR: u8 = 7;
const ITEM_COLOURS: [u8; 10] = [5, 30, 3, 1, 6, 4, 2, 200, 34, 8];
/// Layouts are this far apart, and labels this high, as shares of the container's height.
const SPACING: f64 = 0.1;
const LABEL_HEIGHT: f64 = 0.03;

/// The first layout lies at its own coordinates, and each later one to the right of the one before.
pub fn draw(problem: &Problem, packing: &Packing) -> Result<Vec<u8>, DxfError> {
    let mut drawing = Drawing::new();
    drawing.header.version = AcadVersion::R2010;
    let units = units(&problem.unit);
    drawing.header.drawing_units =
        if matches!(units, Units::Inches | Units::Feet) { DrawingUnits::English } else { DrawingUnits::Metric };
    drawing.header.default_drawing_units = units;
    let layers = layer_names(problem);
    let fixed_layers = [OUTLINE, KEEP_OUTS, LABELS].map(|name| (name, PLAIN_COLOUR));
    for (name, colour) in
        fixed_layers.into_iter().chain(layers.iter().map(String::as_str).zip(ITEM_COLOURS.into_iter().cycle()))
    {
        drawing.add_layer(Layer { name: name.into(), color: Color::from_index(colour), ..Layer::default() });
    }

    let mut add = |layer: &str, geometry: EntityType| {
        let mut entity = Entity::new(geometry);
        entity.common.layer = layer.into();
        drawing.add_entity(entity);
    };
    let mut previous: Option<Bounds> = None;
    for (number, layout) in (1..).zip(&packing.layouts) {
        let (container, bounds) = (&problem.containers[layout.container], layout.shape.bounds());
        // Keep-outs may reach past the outline, and must not fall on the next layout.
        let extent = Bounds::of(
            container.keep_outs.shapes().iter().chain([&layout.shape]).flat_map(|shape| shape.bounds().corners()),
        );
        let shift = Point::new(
            previous.map_or(0.0, |previous| previous.high.x + SPACING * previous.height() - extent.low.x),
            0.0,
        );
        previous = Some(Bounds { low: extent.low + shift, high: extent.high + shift });

        add(OUTLINE, outline(&layout.shape, shift));
        container.keep_outs.shapes().iter().for_each(|keep_out| add(KEEP_OUTS, outline(keep_out, shift)));
        let text_height = LABEL_HEIGHT * bounds.height();
        let location = point(Point::new(bounds.low.x, bounds.high.y + text_height) + shift);
        let value = format!("{number}. {} x {}", plain(&container.id), layout.repeat);
        add(LABELS, EntityType::Text(Text { location, text_height, value, ..Text::default() }));
        for placement in &layout.placements {
            let (item, layer) = (&problem.items[placement.item], &layers[placement.item]);
            add(layer, circle(placement.centre + shift, item.radius));
            if item.bore > 0.0 && item.bore < item.radius {
                add(layer, circle(placement.centre + shift, item.bore));
            }
        }
    }
    let mut content = Vec::new();
    drawing.save(&mut content)?;
    Ok(content)
}

fn units(name: &str) -> Units {
    match Unit::parse(name).map(|unit| unit.symbol) {
        Some("µm") => Units::Microns,
        Some("mm") => Units::Millimeters,
        Some("cm") => Units::Centimeters,
        Some("m") => Units::Meters,
        Some("in") => Units::Inches,
        Some("ft") => Units::Feet,
        _ => Units::Unitless,
    }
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

fn point(Point { x, y }: Point) -> dxf::Point {
    dxf::Point::new(x, y, 0.0)
}

fn circle(centre: Point, radius: f64) -> EntityType {
    EntityType::Circle(Circle::new(point(centre), radius))
}

fn outline(shape: &Shape, shift: Point) -> EntityType {
    if let Shape::Circle { centre, radius } = *shape {
        return circle(centre + shift, radius);
    }
    let corners = shape.edges().into_iter().map(|edge| edge.start + shift);
    let vertices = corners.map(|Point { x, y }| LwPolylineVertex { x, y, ..LwPolylineVertex::default() }).collect();
    let mut polyline = LwPolyline { vertices, ..LwPolyline::default() };
    polyline.set_is_closed(true);
    EntityType::LwPolyline(polyline)
}
