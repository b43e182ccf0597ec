//! Packings, to and from the wire.

use std::{collections::HashMap, fmt::Arguments};

use super::{
    fields::{at_most, coordinate, label, required},
    shape::{export_shape, import_point, import_shape, polygon_points},
    spheres::import_layout_solid,
};
use crate::{
    formats::v1,
    model::{
        Bounds, CutList, InputError, Lattice, Layout, Limits, Mode, Packing, Placement, Point, Problem, Shape,
        check::{Checked, check},
        rules::Support,
    },
};

/// Each id with its index in the problem's list.
pub type Ids<'a> = HashMap<&'a str, usize>;

/// Imports the packing in `field` and refuses it, with its first broken rule, unless it is valid.
pub fn import_valid_packing(
    field: &str,
    packing: Option<&v1::Packing>,
    problem: &Problem,
    grid: Option<&Lattice>,
    limits: &Limits,
) -> Result<Checked, InputError> {
    let packing = import_packing(field, required(field, packing)?, problem, limits)?;
    check(problem, grid, packing).map_err(|violations| {
        InputError::new(format_args!("{field}.{}", violations[0].field), &violations[0].description)
    })
}

/// Resolves the ids and validates the numbers of the packing in `field`. It may still break the problem's rules.
pub fn import_packing(
    field: &str,
    packing: &v1::Packing,
    problem: &Problem,
    limits: &Limits,
) -> Result<Packing, InputError> {
    check_size(field, &packing.layouts, limits)?;
    let mut importer = LayoutImporter::new(problem, limits);
    let layouts = packing.layouts.iter().enumerate();
    let layouts = layouts.map(|(index, layout)| importer.layout(&format!("{field}.layouts[{index}]"), layout));
    Ok(Packing { layouts: layouts.collect::<Result<_, _>>()? })
}

/// Refuses `layouts` that hold more placements than the limit, repeats included.
pub fn check_size(field: &str, layouts: &[v1::Layout], limits: &Limits) -> Result<(), InputError> {
    // An empty layout counts as one placement, so that the limit bounds the number of layouts too.
    let size = |layout: &v1::Layout| layout.placements.len().max(1).saturating_mul(layout.repeat.unwrap_or(1) as usize);
    at_most(field, layouts.iter().map(size).fold(0, usize::saturating_add), limits.placements, "placements")
}

/// Imports the layouts of one list.
pub struct LayoutImporter<'a> {
    pub problem: &'a Problem,
    pub items: Ids<'a>,
    pub containers: Ids<'a>,
    limits: &'a Limits,
    /// Each container's outline as a result gives it.
    outlines: Vec<v1::Shape>,
    /// The corners of the containers of all layouts so far.
    corners: usize,
}

impl<'a> LayoutImporter<'a> {
    pub fn new(problem: &'a Problem, limits: &'a Limits) -> Self {
        Self {
            problem,
            items: problem.items.iter().map(|item| &*item.id).zip(0..).collect(),
            containers: problem.containers.iter().map(|container| container.id.as_str()).zip(0..).collect(),
            limits,
            outlines: problem.containers.iter().map(|container| export_shape(&container.shape)).collect(),
            corners: 0,
        }
    }

    fn layout(&mut self, field: &str, layout: &v1::Layout) -> Result<Layout, InputError> {
        let container = look_up(format_args!("{field}.container"), &layout.container, &self.containers)?;
        self.count_corners(field, layout, container)?;
        let repeat = import_repeat(field, layout)?;
        let shape = self.shape(field, layout, container)?;
        let placements =
            import_placements(&format!("{field}.placements"), &layout.placements, &self.items, self.problem.mode)?;
        Ok(Layout { container, repeat, shape, placements })
    }

    /// Counts the corners of one more `layout`, and refuses it past a limit. Every layout is drawn and sent with its
    /// container's shapes, so a short request could ask for a huge output.
    pub fn count_corners(&mut self, field: &str, layout: &v1::Layout, container: usize) -> Result<(), InputError> {
        self.corners += self.problem.containers[container].corners();
        at_most(field, self.corners, self.limits.placements, "corners of the layouts' shapes")?;
        let points = polygon_points(layout.shape.as_ref());
        at_most(&format!("{field}.shape"), points, self.limits.polygon_points, "polygon points")
    }

    /// The shape that `layout` gives its `container`.
    pub fn shape(&self, field: &str, layout: &v1::Layout, container: usize) -> Result<Shape, InputError> {
        let objective = self.problem.objective;
        let unchanged = layout.shape.as_ref().is_none_or(|shape| *shape == self.outlines[container]);
        let given = &self.problem.containers[container].shape;
        let has_its_length = !given.is_solid() || layout.length.is_none_or(|length| Some(length) == given.length());
        if unchanged && has_its_length && !objective.is_open() {
            Ok(given.clone())
        } else if given.is_solid() {
            import_layout_solid(field, layout, given, objective)
        } else {
            import_shape(&format!("{field}.shape"), layout.shape.as_ref())
        }
    }
}

pub fn import_repeat(field: &str, layout: &v1::Layout) -> Result<usize, InputError> {
    match layout.repeat.unwrap_or(1) {
        0 => Err(InputError::new(format_args!("{field}.repeat"), "must be 1 or more")),
        repeat => Ok(repeat as usize),
    }
}

pub fn import_placements(
    field: &str,
    placements: &[v1::Placement],
    items: &Ids,
    mode: Mode,
) -> Result<Vec<Placement>, InputError> {
    let import = |(index, placement): (usize, &v1::Placement)| {
        let item = look_up(format_args!("{field}[{index}].item"), &placement.item, items)?;
        let (centre, z) = import_position(format_args!("{field}[{index}]"), placement, mode)?;
        Ok(Placement { item, centre, z })
    };
    placements.iter().enumerate().map(import).collect()
}

/// The centre and the z of `placement`.
pub fn import_position(field: Arguments, placement: &v1::Placement, mode: Mode) -> Result<(Point, f64), InputError> {
    let centre = import_point(field, placement.x, placement.y)?;
    Ok((centre, if mode == Mode::Flat { 0.0 } else { coordinate(format_args!("{field}.z"), placement.z)? }))
}

fn look_up(field: impl std::fmt::Display, id: &str, ids: &Ids) -> Result<usize, InputError> {
    let found = ids.get(label(&field, id)?).copied();
    found.ok_or_else(|| InputError::new(field, format!("{id:?} is not an id in the problem")))
}

/// An upper bound on the bytes that `checked` takes as JSON, computed without building the message.
pub fn exported_size(problem: &Problem, checked: &Checked) -> usize {
    // The most bytes that the keys and numbers of each part take.
    const LAYOUT: usize = 900;
    const CORNER: usize = 60;
    const FLAT_PLACEMENT: usize = 85;
    const PLACEMENT: usize = 180;
    const BEARER: usize = 11;
    let quoted = |text: &str| serde_json::to_string(text).map_or(0, |quoted| quoted.len());
    let figures = if problem.mode == Mode::Flat { FLAT_PLACEMENT } else { PLACEMENT };
    let of_item: Vec<usize> = problem.items.iter().map(|item| figures + quoted(&item.id)).collect();
    let of_layout = |layout: &Layout| {
        let names = quoted(&problem.containers[layout.container].id) + quoted(layout.material(problem));
        let placements: usize = layout.placements.iter().map(|placement| of_item[placement.item]).sum();
        LAYOUT + names + CORNER * layout.shape.corner_count() + placements
    };
    let bearers: usize = checked.supports.iter().flatten().map(|support| support.items.len()).sum();
    checked.packing.layouts.iter().map(of_layout).sum::<usize>() + BEARER * bearers
}

pub fn export_packing(problem: &Problem, checked: &Checked) -> v1::Packing {
    let cuts = CutList::of(problem);
    let export = |(index, layout): (usize, &Layout)| v1::Layout {
        cutting: (problem.mode == Mode::Flat).then(|| export_cutting(problem, layout, &cuts)),
        ..export_layout(problem, checked, index)
    };
    v1::Packing { layouts: checked.packing.layouts.iter().enumerate().map(export).collect() }
}

/// The cut length, pierces, offcut and scrap of one sheet. A strip is an offcut only if the smallest item fits in it.
pub fn export_cutting(problem: &Problem, layout: &Layout, cuts: &CutList) -> v1::Cutting {
    let offcut = layout.offcut(problem, cuts.smallest_radius);
    let total = cuts.total(layout);
    let kept = total.part_area + offcut.map_or(0.0, Bounds::area);
    let rectangle = |strip: Bounds| v1::Rectangle {
        x: strip.low.x,
        y: strip.low.y,
        width: Some(strip.width()),
        height: Some(strip.height()),
    };
    v1::Cutting {
        cut_length: total.length,
        pierces: total.pierces,
        offcut: offcut.map(rectangle),
        scrap: (layout.shape.area() - kept).max(0.0),
    }
}

fn export_layout(problem: &Problem, checked: &Checked, index: usize) -> v1::Layout {
    let layout = &checked.packing.layouts[index];
    let hosts = &checked.hosts[index];
    let supports = &checked.supports[index];
    let unsupported = Support::default();
    let export_placement = |(index, placement): (usize, &Placement)| {
        let support = supports.get(index).unwrap_or(&unsupported);
        let chock = match support.chocks {
            [false, false] => v1::Chock::Unspecified,
            [true, false] => v1::Chock::Left,
            [false, true] => v1::Chock::Right,
            [true, true] => v1::Chock::Both,
        };
        v1::Placement {
            item: problem.items[placement.item].id.to_string(),
            x: placement.centre.x,
            y: placement.centre.y,
            z: placement.z,
            host: hosts[index].map(|host| host as u32),
            rests_on: support.bearers().map(|bearer| bearer as u32).collect(),
            rests_on_container: support.on_container,
            chock: chock.into(),
        }
    };
    v1::Layout {
        container: problem.containers[layout.container].id.clone(),
        repeat: Some(layout.repeat as u32),
        shape: Some(export_shape(&layout.shape)),
        placements: layout.placements.iter().enumerate().map(export_placement).collect(),
        utilization: layout.utilization(problem),
        weight: problem.weight_of(&layout.placements),
        fill: layout.fill(problem, hosts),
        centre_of_gravity: layout.centre_of_gravity(problem).map(|(centre, z)| v1::Position {
            x: centre.x,
            y: centre.y,
            z,
        }),
        load_height: layout.load_height(problem),
        material: layout.material(problem).into(),
        cutting: None,
        length: layout.shape.length(),
    }
}
