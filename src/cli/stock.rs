//! Containers as flags give them.

use crate::formats::{
    measure::Measure,
    units::Unit,
    v1::{self, shape::Kind},
};

/// One type of container: `SIZE[,cost=N][,count=N][,id=NAME]`.
#[derive(Clone, Debug)]
pub struct StockFlag {
    is_round: bool,
    /// The width and the height, or the diameter twice. None where the objective chooses.
    pub sides: [Option<Measure>; 2],
    id: String,
    cost: Option<f64>,
    count: Option<u32>,
}

impl StockFlag {
    /// Its size is `WIDTHxHEIGHT`, `xHEIGHT` or `open`.
    pub fn rectangle(text: &str) -> Result<Self, String> {
        Self::parse(text, false)
    }

    /// Its size is a diameter or `open`.
    pub fn circle(text: &str) -> Result<Self, String> {
        Self::parse(text, true)
    }

    fn parse(text: &str, is_round: bool) -> Result<Self, String> {
        let mut parts = text.split(',');
        let size = parts.next().unwrap_or_default().trim();
        let (width, height) = match size.split_once(['x', 'X', '×']) {
            _ if is_round || size == "open" => (size, size),
            Some(sides) => sides,
            None => return Err("write WIDTHxHEIGHT, such as 2500x1250; xHEIGHT for a coil; or open".into()),
        };
        let side =
            |text: &str| Some(text.trim()).filter(|text| !["", "open"].contains(text)).map(Measure::length).transpose();
        let (mut width, height) = (side(width)?, side(height)?);
        // In 96x48in the unit is that of both sides.
        if let Some(width) = &mut width {
            width.unit = width.unit.or(height.and_then(|height| height.unit));
        }
        let mut flag = Self { is_round, sides: [width, height], id: size.into(), cost: None, count: None };
        for part in parts {
            match part.trim().split_once('=') {
                Some(("id", id)) => flag.id = id.into(),
                Some(("cost", cost)) => {
                    flag.cost = Some(cost.parse().map_err(|_| format!("cost {cost:?} is not a number"))?)
                }
                Some(("count", count)) => {
                    flag.count = Some(count.parse().map_err(|_| format!("count {count:?} is not a whole number"))?)
                }
                _ => {
                    return Err(format!(
                        "{part:?} is none of cost=N, count=N and id=NAME; write decimals with a point"
                    ));
                }
            }
        }
        Ok(flag)
    }

    pub fn container(&self, unit: Option<Unit>) -> v1::Container {
        let [width, height] = self.sides.map(|side| side.map(|side| side.within(unit)));
        let kind = match self.is_round {
            true => Kind::Circle(v1::Circle { diameter: width, ..v1::Circle::default() }),
            false => Kind::Rectangle(v1::Rectangle { width, height, ..v1::Rectangle::default() }),
        };
        let shape = Some(v1::Shape { kind: Some(kind) });
        v1::Container { id: self.id.clone(), shape, cost: self.cost, count: self.count, ..v1::Container::default() }
    }
}
