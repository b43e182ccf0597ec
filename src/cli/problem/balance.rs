//! Parses `--balance`.

use crate::{
    cli::stock::sizes,
    formats::{
        measure::Measure,
        units::Unit,
        v1::{self, shape::Kind},
    },
};

/// The box that the centre of gravity must be in: `WIDTHxHEIGHT` about the container's middle.
#[derive(Clone, Copy, Debug)]
pub struct BalanceFlag(pub [Measure; 2]);

impl BalanceFlag {
    pub fn parse(text: &str) -> Result<Self, String> {
        match sizes(text)?[..] {
            [Some(width), Some(height)] => Ok(Self([width, height])),
            _ => Err("write WIDTHxHEIGHT, such as 1200x200".into()),
        }
    }

    /// The balance shape for `container`. None unless the container is a rectangle, circle or sphere of a given size.
    /// Under lying items the box stands on the floor.
    pub fn shape(self, container: &v1::Container, mode: v1::Mode, unit: Option<Unit>) -> Option<v1::Shape> {
        let (x, y, half_height) = match container.shape.as_ref()?.kind.as_ref()? {
            Kind::Rectangle(own) => (own.x + own.width? / 2.0, own.y + own.height? / 2.0, own.height? / 2.0),
            Kind::Circle(own) => (own.x, own.y, own.diameter? / 2.0),
            Kind::Sphere(own) => (own.x, own.y, own.diameter? / 2.0),
            Kind::Polygon(_) => return None,
        };
        let [width, height] = self.0.map(|side| side.within(unit));
        let y = y - if mode == v1::Mode::Lying { half_height } else { height / 2.0 };
        let rectangle = v1::Rectangle { x: x - width / 2.0, y, width: Some(width), height: Some(height) };
        Some(v1::Shape { kind: Some(Kind::Rectangle(rectangle)) })
    }
}
