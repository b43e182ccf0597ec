//! Layers of equal balls in a box: rows that may be staggered and stretched, with every other layer shifted into the
//! hollows of the one before. Lengths are in diameters, and the box is that of the centres.

use super::hexagonal::STAGGERED_RISE;
use crate::solvers::free::parameters::layering;

/// The pitch above which another ball would fit between two balls of a row.
const WIDEST_PITCH: f64 = 2.0;
/// The least distance between neighbouring layers or rows. At half a diameter, the next but one cannot overlap.
const LEAST_RISE: f64 = 0.5;
/// The shares of the row spacing that stretched rows may leave free at a wall, for the shifted layers.
const SPARE_SHARES: [f64; 3] = [0.0, 1.0 / 3.0, 0.5];
/// Every assignment of the three axes to the directions along the rows, across the rows and across the layers.
pub const ORIENTATIONS: [[usize; 3]; 6] = [[0, 1, 2], [1, 0, 2], [0, 2, 1], [2, 0, 1], [1, 2, 0], [2, 1, 0]];
/// The orientations whose layers are perpendicular to z.
pub const ACROSS_THE_LENGTH: &[[usize; 3]] = &[ORIENTATIONS[0], ORIENTATIONS[1]];
/// The work of planning one stacking.
pub const STEPS_PER_STACKING: usize = 250;

/// The pattern of one layer.
#[derive(Clone, Copy, Debug)]
pub struct LayerPattern {
    /// The distance between two balls in a row.
    pub pitch: f64,
    /// The distance between two rows.
    pub spacing: f64,
    /// Whether every other row is moved by half a pitch.
    pub is_staggered: bool,
    /// The offset of every other layer, along and across the rows.
    pub shift: [f64; 2],
}

/// Layers in a box.
#[derive(Clone, Copy, Debug)]
pub struct Stacking {
    pub axes: [usize; 3],
    /// The box's sides along `axes`.
    pub sides: [f64; 3],
    pub rows: LayerPattern,
    /// The count of layers that lie in the hollows of the layer below, `rise` above it. Later layers lie straight on
    /// the layer below.
    nested: f64,
    rise: f64,
    pub layers: f64,
    pub count: f64,
}

impl LayerPattern {
    /// Hexagonal close packing.
    pub const HEXAGONAL: Self =
        Self { pitch: 1.0, spacing: STAGGERED_RISE, is_staggered: true, shift: [0.5, STAGGERED_RISE / 3.0] };
    /// Cubic close packing.
    pub const SQUARE: Self = Self { pitch: 1.0, spacing: 1.0, is_staggered: false, shift: [0.5, 0.5] };

    /// Where the `row` of a layer that is moved by `shift` begins.
    pub fn start(self, row: f64, shift: f64) -> f64 {
        (shift + if self.is_staggered { row.rem_euclid(2.0) * self.pitch / 2.0 } else { 0.0 }) % self.pitch
    }

    /// How many balls a layer that is moved by `shift` has within these sides.
    fn count(self, [length, breadth, _]: [f64; 3], shift: [f64; 2]) -> f64 {
        let rows = fitting(breadth - shift[1], self.spacing);
        let in_row = |row: f64| fitting(length - self.start(row, shift[0]), self.pitch);
        (rows / 2.0).ceil() * in_row(0.0) + (rows / 2.0).floor() * in_row(1.0)
    }

    /// The least distance from a layer to the shifted one.
    fn rise(self) -> f64 {
        let squared_distance = |row: f64| {
            let along = (self.start(row, 0.0) - self.shift[0]).rem_euclid(self.pitch);
            along.min(self.pitch - along).powi(2) + (row * self.spacing - self.shift[1]).powi(2)
        };
        let nearest = [-1.0, 0.0, 1.0, 2.0].map(squared_distance).into_iter().fold(1.0, f64::min);
        (1.0 - nearest).sqrt().max(LEAST_RISE)
    }

    /// The patterns that are worth trying in a box of these sides.
    fn choices([length, breadth, _]: [f64; 3]) -> impl Iterator<Item = Self> {
        // A row and its neighbour together reach from wall to wall in a whole number of half pitches.
        let most = (2.0 * length).floor();
        let fewest = (2.0 * length / WIDEST_PITCH).ceil().max(1.0);
        let stride = ((most - fewest) / layering::MOST_PITCHES).ceil().max(1.0);
        let halves = (0..).map(move |step| most - f64::from(step) * stride).take_while(move |&halves| halves >= fewest);
        let pitches = std::iter::once(1.0).chain(halves.map(move |halves| 2.0 * length / halves));
        pitches.flat_map(|pitch| [(pitch, false), (pitch, true)]).flat_map(move |(pitch, is_staggered)| {
            let least = if is_staggered { (1.0 - pitch * pitch / 4.0).max(0.0).sqrt().max(LEAST_RISE) } else { 1.0 };
            let stretched = SPARE_SHARES.into_iter().flat_map(move |spare| {
                [0.0, 1.0].map(|fewer| (breadth / least - spare).floor() - fewer + spare).map(|gaps| breadth / gaps)
            });
            let spacings =
                std::iter::once(least).chain(stretched.filter(move |spacing| (least..=WIDEST_PITCH).contains(spacing)));
            spacings.flat_map(move |spacing| {
                let hollow =
                    if is_staggered { (spacing - pitch * pitch / (4.0 * spacing)).max(0.0) } else { spacing } / 2.0;
                let free_along = (length % pitch).min(pitch / 2.0);
                let free_across = (breadth % spacing).min(hollow);
                [[pitch / 2.0, hollow], [pitch / 2.0, free_across], [free_along, hollow], [free_along, free_across]]
                    .map(|shift| Self { pitch, spacing, is_staggered, shift })
            })
        })
    }
}

/// How many points fit in `length` at the distance `apart`. A point that misses only by rounding counts.
pub fn fitting(length: f64, apart: f64) -> f64 {
    const ROUNDING: f64 = 1e-10;
    (((length + ROUNDING) / apart).floor() + 1.0).max(0.0)
}

impl Stacking {
    /// The mix of nested and plain layers of `rows` that holds most in a box of these `sides`.
    pub fn new(rows: LayerPattern, axes: [usize; 3], sides: [f64; 3]) -> Self {
        let sides = axes.map(|axis| sides[axis]);
        let rise = rows.rise();
        let plain = rows.count(sides, [0.0; 2]);
        let shifted = rows.count(sides, rows.shift);
        let with = |nested: f64, layers: f64| {
            let count = plain * layers + (shifted - plain) * (nested / 2.0).ceil();
            Self { axes, sides, rows, nested, rise, layers, count }
        };
        let most = fitting(sides[2], rise);
        let fewer =
            (0..layering::MOST_LAYER_MIXES).map(|pairs| 2.0 * (((most - 1.0) / 2.0).floor() - f64::from(pairs)));
        let mixed = fewer.take_while(|&nested| nested > 0.0).chain([0.0]);
        let mixed = mixed.map(|nested| with(nested, nested + fitting(sides[2] - nested * rise, 1.0)));
        mixed.fold(with((most - 1.0).max(0.0), most), |best, next| if next.count > best.count { next } else { best })
    }

    /// All stackings that are worth trying in a box of these `sides`, in these `orientations`.
    pub fn choices(sides: [f64; 3], orientations: &[[usize; 3]]) -> impl Iterator<Item = Self> {
        orientations.iter().flat_map(move |&axes| {
            LayerPattern::choices(axes.map(|axis| sides[axis].max(0.0))).map(move |rows| Self::new(rows, axes, sides))
        })
    }

    /// The height of layer number `layer`, and its offset.
    pub fn layer(&self, layer: f64) -> (f64, [f64; 2]) {
        let nested = layer.min(self.nested);
        (nested * self.rise + layer - nested, if nested % 2.0 == 1.0 { self.rows.shift } else { [0.0; 2] })
    }

    /// The stacking cut down to its lowest `layers` layers.
    pub fn cut_to(self, layers: f64) -> Self {
        let nested = self.nested.min(layers - 1.0);
        let plain = self.rows.count(self.sides, [0.0; 2]);
        let count = plain * layers + (self.rows.count(self.sides, self.rows.shift) - plain) * (nested / 2.0).ceil();
        Self { nested, layers, count, ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn most(sides: [f64; 3]) -> f64 {
        Stacking::choices(sides, &ORIENTATIONS).map(|stacking| stacking.count).fold(0.0, f64::max)
    }

    #[test]
    fn the_known_packings_of_a_cube_are_among_the_choices() {
        let root = 2_f64.sqrt();
        assert_eq!(
            [root / 2.0, 1.0, 2.0 / 3_f64.sqrt(), root].map(|side| most([side + 1e-9; 3])),
            [4.0, 8.0, 9.0, 14.0]
        );
    }

    #[test]
    fn a_tray_gets_one_layer_and_a_tube_a_zigzag() {
        assert_eq!(most([3.0, 0.0, 2.0]), 12.0);
        assert_eq!(most([0.6, 0.0, 8.0]), 11.0);
    }
}
