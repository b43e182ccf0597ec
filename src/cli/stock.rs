//! Parses the flags that describe containers, such as `--rectangle` and `--preset`.

use std::path::PathBuf;

use crate::formats::{
    measure::Measure,
    presets::Preset,
    units::{FOOT, KILOGRAM, METRE, MILLIMETRE, Unit},
    v1::{self, shape::Kind},
};

const MIXED_UNITS: &str = "the last unit would hold for every number: give each its own, as in 2350mmx2390mmx12m";
const TIMES: [char; 3] = ['x', 'X', '×'];

#[derive(Clone, Copy, Debug, Default)]
enum ShapeKind {
    #[default]
    Rectangle,
    Circle,
    Sphere,
}

/// One type of container: `SIZE[,cost=N][,count=N][,id=NAME][,length=LENGTH][,material=NAME]`.
#[derive(Clone, Debug, Default)]
pub struct StockFlag {
    kind: ShapeKind,
    /// The width and the height, or the diameter twice. None where the objective chooses.
    pub sides: [Option<Measure>; 2],
    pub length: Option<Measure>,
    pub payload: Option<Measure>,
    /// The preset that supplies the sizes, once the mode is known.
    preset: Option<Preset>,
    /// The drawing that supplies the shape.
    pub file: Option<PathBuf>,
    id: String,
    material: String,
    cost: Option<f64>,
    count: Option<u32>,
}

impl StockFlag {
    /// Parses `--rectangle`. SIZE is `WIDTHxHEIGHT`, `xHEIGHT` or `open`, and may end in `xLENGTH`.
    pub fn rectangle(text: &str) -> Result<Self, String> {
        Self::parse(text, |size| match sizes(size)?[..] {
            [None] if size == "open" => Ok(Self::default()),
            [None, length] if size.starts_with("open") => Ok(Self { length, ..Self::default() }),
            [width, height] => Ok(Self { sides: [width, height], ..Self::default() }),
            [Some(width), _, Some(length)] if is_misread(size, width, length) => Err(MIXED_UNITS.into()),
            [width, height, length] => Ok(Self { sides: [width, height], length, ..Self::default() }),
            _ => {
                Err("write WIDTHxHEIGHT, such as 2500x1250, or WIDTHxHEIGHTxLENGTH; xHEIGHT for a coil; or open".into())
            }
        })
    }

    /// Parses `--circle`. SIZE is a diameter or `open`, and may end in `xLENGTH`.
    pub fn circle(text: &str) -> Result<Self, String> {
        Self::parse(text, |size| match sizes(size)?[..] {
            [diameter] => Ok(Self { kind: ShapeKind::Circle, sides: [diameter; 2], ..Self::default() }),
            [Some(diameter), Some(length)] if is_misread(size, diameter, length) => Err(MIXED_UNITS.into()),
            [diameter, length] => Ok(Self { kind: ShapeKind::Circle, sides: [diameter; 2], length, ..Self::default() }),
            _ => Err("write DIAMETER, DIAMETERxLENGTH or open".into()),
        })
    }

    /// Parses `--sphere`. SIZE is a diameter or `open`.
    pub fn sphere(text: &str) -> Result<Self, String> {
        Self::parse(text, |size| match sizes(size)?[..] {
            [diameter] => Ok(Self { kind: ShapeKind::Sphere, sides: [diameter; 2], ..Self::default() }),
            _ => Err("write DIAMETER or open".into()),
        })
    }

    /// Parses `--preset`. SIZE is the name of a preset.
    pub fn preset(text: &str) -> Result<Self, String> {
        Self::parse(text, |name| {
            let preset = Preset::named(name)?;
            let payload = Some(Measure { number: preset.payload, unit: Some(KILOGRAM) });
            Ok(Self { id: preset.title.clone(), payload, preset: Some(preset), ..Self::default() })
        })
    }

    /// Parses `--outline`. SIZE is the path of a drawing, which may itself hold commas.
    pub fn outline(text: &str) -> Result<Self, String> {
        let is_addition =
            |(comma, _): &(usize, &str)| text[comma + 1..].split(',').next().is_some_and(|part| part.contains('='));
        let (path, additions) =
            text.split_at(text.match_indices(',').find(is_addition).map_or(text.len(), |(comma, _)| comma));
        Self::parse(additions, |_| Ok(Self { file: Some(path.into()), ..Self::default() }))
    }

    /// Applies the flag's additions to a container that was `drawn` in its file. `place` is the container's index, if
    /// the file holds several.
    pub fn applied(&self, drawn: v1::Container, place: Option<usize>, unit: Option<Unit>) -> v1::Container {
        let id = match place {
            _ if self.id.is_empty() => drawn.id,
            Some(place) => format!("{} {}", self.id, place + 1),
            None => self.id.clone(),
        };
        v1::Container { id, shape: drawn.shape, keep_outs: drawn.keep_outs, ..self.container(unit, None) }
    }

    fn parse(text: &str, of_size: impl FnOnce(&str) -> Result<Self, String>) -> Result<Self, String> {
        let mut parts = text.split(',');
        let size = parts.next().unwrap_or_default().trim();
        let mut flag = of_size(size)?;
        if flag.id.is_empty() {
            flag.id = size.into();
        }
        for part in parts {
            match part.trim().split_once('=') {
                Some(("id", id)) => flag.id = id.into(),
                Some(("material", material)) => flag.material = material.into(),
                Some(("length", length)) => flag.length = Some(Measure::length(length)?),
                Some(("cost", cost)) => {
                    flag.cost = Some(cost.parse().map_err(|_| format!("cost {cost:?} is not a number"))?)
                }
                Some(("count", count)) => {
                    flag.count = Some(count.parse().map_err(|_| format!("count {count:?} is not a whole number"))?)
                }
                _ => {
                    return Err(format!(
                        "{part:?} is none of cost=N, count=N, id=NAME, material=NAME and length=LENGTH; write decimals with a point"
                    ));
                }
            }
        }
        Ok(flag)
    }

    /// Fills in a preset's sizes for the mode of `problem`: the sides are the cross-section if items lie, and otherwise
    /// the floor. A flag without a preset is returned unchanged.
    pub fn sized_for(&self, problem: &v1::Problem) -> Self {
        let Some(Preset { length, width, height, .. }) = self.preset else { return self.clone() };
        let sizes = if problem.mode() == v1::Mode::Lying { [width, height, length] } else { [length, width, height] };
        let [across, up, along] = sizes.map(|number| Some(Measure { number, unit: Some(MILLIMETRE) }));
        let is_open = problem.objective() == v1::Objective::MinLength;
        let (across, along) = match problem.mode() {
            v1::Mode::Spheres => (across, along.filter(|_| !is_open)),
            _ => (across.filter(|_| !is_open), along.filter(|_| problem.is_load())),
        };
        Self { sides: [across, up], length: self.length.or(along), ..self.clone() }
    }

    pub fn container(&self, unit: Option<Unit>, weight_unit: Option<Unit>) -> v1::Container {
        let [width, height] = self.sides.map(|side| side.map(|side| side.within(unit)));
        let kind = match self.kind {
            ShapeKind::Circle => Kind::Circle(v1::Circle { diameter: width, ..v1::Circle::default() }),
            ShapeKind::Sphere => Kind::Sphere(v1::Sphere { diameter: width, ..v1::Sphere::default() }),
            ShapeKind::Rectangle => Kind::Rectangle(v1::Rectangle { width, height, ..v1::Rectangle::default() }),
        };
        v1::Container {
            id: self.id.clone(),
            shape: Some(v1::Shape { kind: Some(kind) }),
            length: self.length.map(|length| length.within(unit)),
            max_weight: self.payload.map(|payload| payload.within(weight_unit)),
            cost: self.cost,
            count: self.count,
            material: self.material.clone(),
            ..v1::Container::default()
        }
    }
}

/// Parses the lengths in `text`, which are separated by x. None for a length that is left out or `open`.
pub fn sizes(text: &str) -> Result<Vec<Option<Measure>>, String> {
    let size =
        |text: &str| Some(text.trim()).filter(|text| !["", "open"].contains(text)).map(Measure::length).transpose();
    let mut sizes = text.split(TIMES).map(size).collect::<Result<Vec<_>, _>>()?;
    // A number without a unit takes the next unit to its right, as in 96x48in. `is_misread` catches cases such as
    // 2350x2390x12m, where that cannot be meant.
    let mut unit = None;
    for size in sizes.iter_mut().rev().flatten() {
        unit = size.unit.or(unit);
        size.unit = unit;
    }
    Ok(sizes)
}

/// Whether the unit of `length` has passed to a `side` that it cannot be meant for, as in 2350x2390x12m.
fn is_misread(text: &str, side: Measure, length: Measure) -> bool {
    let is_bare =
        text.split(TIMES).next().is_some_and(|first| Measure::length(first.trim()).is_ok_and(|own| own.unit.is_none()));
    is_bare && length.unit.is_some_and(|unit| [METRE, FOOT].contains(&unit)) && side.number > 2.0 * length.number
}
