//! What confines the balls of a region, in the region's own coordinates.

use super::lanes::Lanes;

/// Added to a divisor, to keep it from being 0.
pub const TINY: f32 = 1e-12;

/// A disc or a sphere.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ball<const D: usize> {
    pub centre: [f32; D],
    pub radius: f32,
}

impl<const D: usize> Ball<D> {
    #[inline(always)]
    pub fn squared_distance(&self, point: [f32; D]) -> f32 {
        (0..D).map(|axis| (self.centre[axis] - point[axis]) * (self.centre[axis] - point[axis])).sum()
    }
}

/// One surface that balls keep clear of.
#[derive(Clone, Copy, Debug)]
pub enum Wall<const D: usize> {
    /// Balls stay on the side of `level` along `axis` that the sign `inward` points to.
    Side { axis: usize, level: f32, inward: f32 },
    /// Balls stay inside `ball`. `power` is the squared length of its centre less its squared radius. It is computed in
    /// double precision, which keeps distances to a very large wall accurate.
    Round { ball: Ball<D>, power: f32 },
    /// Like `Round`, but in the first two axes alone.
    Cylinder { disc: Ball<2>, power: f32 },
    /// Balls stay `inset` away from this edge in the first two axes.
    Edge { start: [f32; 2], along: [f32; 2], inset: f32 },
}

impl<const D: usize> Wall<D> {
    /// How far each `centre` lies from the wall, negative beyond it, and the unit vector that leads away from it.
    #[inline(always)]
    pub fn distance(&self, centre: &[Lanes; D]) -> (Lanes, [Lanes; D]) {
        let mut away = [Lanes::ZERO; D];
        match *self {
            Self::Side { axis, level, inward } => {
                let mut place = Lanes::ZERO;
                for own in 0..D {
                    let share = if own == axis { inward } else { 0.0 };
                    place = place + centre[own] * share;
                    away[own] = Lanes::all(share);
                }
                (place - level * inward, away)
            }
            Self::Round { ball, power } => inside(ball, power, centre),
            Self::Cylinder { disc, power } => {
                let (distance, inward) = inside(disc, power, &[centre[0], centre[1]]);
                away[..2].copy_from_slice(&inward);
                (distance, away)
            }
            Self::Edge { start, along, inset } => {
                let offset = [centre[0] - start[0], centre[1] - start[1]];
                let share =
                    (offset[0] * along[0] + offset[1] * along[1]) / (along[0] * along[0] + along[1] * along[1] + TINY);
                let share = share.max(Lanes::ZERO).min(Lanes::all(1.0));
                let offset = [offset[0] - share * along[0], offset[1] - share * along[1]];
                let length = (Lanes::squared_length(&offset) + TINY).sqrt();
                away[0] = offset[0] / length;
                away[1] = offset[1] / length;
                (length - inset, away)
            }
        }
    }
}

/// [`Wall::distance`] from the inside of `ball`.
#[inline(always)]
fn inside<const D: usize>(ball: Ball<D>, power: f32, centre: &[Lanes; D]) -> (Lanes, [Lanes; D]) {
    let mut excess = Lanes::all(power);
    let mut away = [Lanes::ZERO; D];
    for axis in 0..D {
        away[axis] = Lanes::all(ball.centre[axis]) - centre[axis];
        excess = excess + centre[axis] * (centre[axis] - 2.0 * ball.centre[axis]);
    }
    let length = (Lanes::squared_length(&away) + TINY).sqrt();
    let inverse = Lanes::all(1.0) / length;
    for part in &mut away {
        *part = *part * inverse;
    }
    (Lanes::ZERO - excess / (length + ball.radius), away)
}
