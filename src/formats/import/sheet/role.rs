//! What a column can hold, and the caller's way to say so.

use std::{fmt, str::FromStr};

use crate::formats::units::Dimension;

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Id,
    Diameter,
    Radius,
    Bore,
    InnerRadius,
    Wall,
    /// The standard dimension ratio: the diameter over the wall.
    Sdr,
    Quantity,
    /// The least number to place.
    Least,
    /// The most to place.
    Most,
    Value,
    /// The weight of one piece, or of a unit of length.
    Weight,
    /// The length of one piece, which is its height if it stands.
    Length,
    /// The most weight that may stand on one piece.
    MaxLoad,
    /// The unit of the row's sizes or weight.
    Unit,
    /// The unit of the row's quantity, such as pieces or metres.
    QuantityUnit,
    /// One of the columns that together name the material.
    Material,
    /// The customer or the order number.
    Group,
    /// How urgent the row is. It becomes a shortfall cost.
    Priority,
    /// The cost of each missing piece.
    ShortfallCost,
    /// How many pieces may be made beyond the quantity.
    OverRun,
    Unused,
}

/// Each role by the name that users see and give.
const NAMES: [(&str, Role); 22] = [
    ("id", Role::Id),
    ("diameter", Role::Diameter),
    ("radius", Role::Radius),
    ("bore", Role::Bore),
    ("inner-radius", Role::InnerRadius),
    ("wall", Role::Wall),
    ("sdr", Role::Sdr),
    ("quantity", Role::Quantity),
    ("min", Role::Least),
    ("max", Role::Most),
    ("value", Role::Value),
    ("weight", Role::Weight),
    ("length", Role::Length),
    ("max-load", Role::MaxLoad),
    ("unit", Role::Unit),
    ("quantity-unit", Role::QuantityUnit),
    ("material", Role::Material),
    ("group", Role::Group),
    ("priority", Role::Priority),
    ("shortfall-cost", Role::ShortfallCost),
    ("over-run", Role::OverRun),
    ("none", Role::Unused),
];
/// Other names that users may give for a role.
const ALIASES: [(&str, Role); 7] = [
    ("name", Role::Id),
    ("od", Role::Diameter),
    ("inner-diameter", Role::Bore),
    ("qty", Role::Quantity),
    ("height", Role::Length),
    ("customer", Role::Group),
    ("overrun", Role::OverRun),
];

impl Role {
    /// The names of all roles, as users give them.
    pub fn names() -> impl Iterator<Item = &'static str> {
        NAMES.into_iter().map(|(name, _)| name)
    }

    /// The item property that the role gives, named by its main role: a radius gives the diameter, and a wall the bore.
    pub(super) fn property(self) -> Self {
        match self {
            Self::Radius => Self::Diameter,
            Self::InnerRadius | Self::Wall | Self::Sdr => Self::Bore,
            other => other,
        }
    }

    pub(super) fn is_count(self) -> bool {
        matches!(self, Self::Quantity | Self::Least | Self::Most)
    }

    /// Whether the role serves only to plan at least cost. Such a column has no say in which rows are items, or in the
    /// sheet's decimal mark, so the other columns read the same with it as without it.
    pub(super) fn is_for_planning(self) -> bool {
        matches!(self, Self::Group | Self::Priority | Self::ShortfallCost | Self::OverRun)
    }

    /// Whether the role's cells are the figures that make a row an item.
    pub(super) fn is_numeric(self) -> bool {
        !self.is_for_planning()
            && !matches!(self, Self::Id | Self::Unit | Self::QuantityUnit | Self::Material | Self::Unused)
    }

    /// The dimension in which the role's numbers are converted to the job's unit. None if they are not converted.
    pub(super) fn dimension(self) -> Option<Dimension> {
        match self {
            Self::Diameter | Self::Radius | Self::Bore | Self::InnerRadius | Self::Wall => Some(Dimension::Length),
            Self::Weight | Self::MaxLoad => Some(Dimension::Weight),
            _ => None,
        }
    }

    /// The dimension of a unit that may be written on the role's numbers. A quantity may be a total length. That and a
    /// piece's length are read in their own unit, so they have no [`Self::dimension`].
    pub(super) fn written_in(self) -> Option<Dimension> {
        if self.is_count() || self == Self::Length { Some(Dimension::Length) } else { self.dimension() }
    }
}

impl fmt::Display for Role {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(NAMES.iter().find(|(_, role)| role == self).map_or("", |(name, _)| name))
    }
}

/// The caller's choice of a column's role, written `ROLE=HEADING`. The heading may be the column's number from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ColumnChoice {
    pub(super) role: Role,
    pub(super) column: String,
}

/// Why a text is not a valid [`ColumnChoice`].
#[derive(Debug, thiserror::Error)]
pub enum ChoiceError {
    #[error("write ROLE=HEADING or ROLE=NUMBER, such as wall=thk or quantity=3")]
    Form,
    #[error("the role is none of {}", Role::names().collect::<Vec<_>>().join(", "))]
    Role,
}

impl FromStr for ColumnChoice {
    type Err = ChoiceError;

    fn from_str(text: &str) -> Result<Self, ChoiceError> {
        let (name, column) =
            text.split_once('=').filter(|(_, column)| !column.trim().is_empty()).ok_or(ChoiceError::Form)?;
        let name = name.trim().to_lowercase().replace([' ', '_'], "-");
        let (_, role) = NAMES.into_iter().chain(ALIASES).find(|&(known, _)| known == name).ok_or(ChoiceError::Role)?;
        Ok(Self { role, column: column.trim().into() })
    }
}
