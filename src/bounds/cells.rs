//! The cell bound: a measure from the power diagram of a packing. docs/bounds.md has the proof, with the same symbols.

use std::f64::consts::PI;

use super::{
    convex::sides,
    parameters::{
        FIRST_PRICE_FACTOR, LAST_PRICE_FACTOR, MOST_PRICE_CLASSES, MOST_PRICE_ROUNDS, PRICE_STARTS, USUAL_EDGE_PRICE,
        USUAL_EROSION,
    },
    room::{Outline, Room},
};
use crate::{
    engine::Meter,
    model::precision::{lowered, raised},
};

/// Iterations of Newton's method for the radius of a halo.
const NEWTON_STEPS: usize = 4;
const STEPS_PER_DISC: usize = 250;
const STEPS_PER_WALL: usize = 60;

/// The two parameters of the cell bound. Any positive values give a valid measure.
#[derive(Clone, Copy, Debug)]
pub struct CellPrices {
    /// λ: the area that a neighbour may cut from a disc's halo.
    edge: f64,
    /// μ: the width of the strip along the outline that is left out.
    erosion: f64,
}

/// A disc and its halo: the concentric circle from which a tangent to the disc cuts the area λ.
struct Halo {
    /// The radius of the disc.
    disc: f64,
    /// The radius of the halo.
    radius: f64,
}

impl CellPrices {
    /// The prices that maximise the ratio of the total size of `discs`, each a radius and a count, to the capacity of
    /// `room`. They are found by a pattern search. None if there is no disc.
    pub fn tuned(room: &Room, discs: &[(f64, f64)], meter: &mut Meter) -> Option<Self> {
        let classes = classes(discs);
        let radii: Vec<f64> = classes.iter().map(|&(radius, _)| radius).collect();
        let mut judged = |prices: Self| {
            let (sizes, capacity, _) = prices.in_outline(room, &radii, meter);
            let demand: f64 = sizes.iter().zip(&classes).map(|(size, (_, count))| size * count).sum();
            (if demand > 0.0 { demand / capacity } else { 0.0 }, prices)
        };
        let better = |first: (f64, Self), second: (f64, Self)| if second.0 > first.0 { second } else { first };
        let usual = |&radius: &f64| Self { edge: USUAL_EDGE_PRICE * radius * radius, erosion: USUAL_EROSION * radius };
        let starts = radii.iter().step_by(radii.len().div_ceil(PRICE_STARTS).max(1));
        let mut best = starts.map(usual).map(&mut judged).reduce(better)?;
        let mut factor = FIRST_PRICE_FACTOR;
        for _ in 0..MOST_PRICE_ROUNDS {
            let (before, Self { edge, erosion }) = best;
            let changed = |edge_power: i32, erosion_power: i32| Self {
                edge: edge * factor.powi(edge_power),
                erosion: erosion * factor.powi(erosion_power),
            };
            let powers = [(1, 0), (-1, 0), (0, 1), (0, -1), (2, 1), (-2, -1), (3, 2), (-3, -2)];
            best = powers
                .into_iter()
                .map(|(of_edge, of_erosion)| changed(of_edge, of_erosion))
                .map(&mut judged)
                .fold(best, better);
            factor = if best.0 > before { factor } else { factor.sqrt() };
            if factor < LAST_PRICE_FACTOR {
                break;
            }
        }
        Some(best.1)
    }

    /// The size of a disc of each of the `radii`, and the capacity of `room` for those sizes.
    pub fn measure(self, room: &Room, radii: &[f64], meter: &mut Meter) -> (Vec<f64>, f64) {
        let (sizes, capacity, overhang) = self.in_outline(room, radii, meter);
        meter.spend(room.steps_per_area());
        let largest = sizes.iter().copied().fold(0.0, f64::max);
        (sizes, (capacity - room.blocked_area(self.erosion, overhang)).max(largest))
    }

    /// [`Self::measure`] for the room's outline alone, without its obstacles. The third result is the farthest that the
    /// halo of a disc of positive size reaches past that disc.
    fn in_outline(self, room: &Room, radii: &[f64], meter: &mut Meter) -> (Vec<f64>, f64, f64) {
        let walls = if let Outline::Polygon(walls) = &room.outline { &walls[..] } else { &[] };
        meter.spend(STEPS_PER_DISC * radii.len() + STEPS_PER_WALL * walls.len() * (1 + walls.len() / 8));
        let mut overhang = 0.0_f64;
        let mut cut = 0.0_f64;
        let mut band = 0.0_f64;
        let size = |&disc: &f64| {
            if disc <= self.erosion {
                return 0.0;
            }
            let halo = Halo::new(disc, self.edge);
            let to_wall = disc - self.erosion;
            let whole = PI * halo.radius * halo.radius;
            let lost = match room.outline {
                Outline::Circle { radius } if radius < disc => return 0.0,
                Outline::Circle { radius } => whole - lens(halo.radius, radius - self.erosion, radius - disc),
                Outline::Polygon(_) => segment(halo.radius, to_wall),
            };
            let size = lowered(whole) - 6.0 * self.edge - walls.len().max(1) as f64 * (lost - 2.0 * self.edge).max(0.0);
            if size > 0.0 {
                overhang = overhang.max(halo.radius - halo.disc);
                cut = cut.max(lost);
                band = band.max((halo.radius * halo.radius - to_wall * to_wall) / 2.0);
            }
            size.max(0.0)
        };
        let sizes: Vec<f64> = radii.iter().map(size).collect();
        let corners: f64 = sides(walls).map(|(wall, next)| cut.min(band * wall.turn_to(next))).sum();
        let capacity = raised(room.area_at(self.erosion) + corners) - 6.0 * self.edge;
        // The proof assumes at least two discs, so the capacity must admit any single disc.
        let capacity = sizes.iter().copied().fold(capacity, f64::max);
        (sizes, capacity, overhang)
    }
}

impl Halo {
    /// The halo around a disc of radius `disc` from which a tangent cuts an area of just under `cut`.
    fn new(disc: f64, cut: f64) -> Self {
        const BACK_OFF: f64 = 1e-6;
        // Newton's method on half the chord, from the first term of the series.
        let mut chord = (1.5 * cut * disc).cbrt().max((2.0 * cut / PI).sqrt());
        for _ in 0..NEWTON_STEPS {
            let angle = chord.atan2(disc);
            chord -= ((disc * disc + chord * chord) * angle - disc * chord - cut) / (2.0 * chord * angle);
        }
        let radius = disc.hypot(chord * (1.0 - BACK_OFF));
        Self { disc, radius: if segment(radius, disc) <= cut { radius } else { disc } }
    }
}

/// The area of a circle beyond a line at `distance` from its centre. A negative distance puts the centre beyond the
/// line.
fn segment(radius: f64, distance: f64) -> f64 {
    let chord = ((radius - distance) * (radius + distance)).max(0.0).sqrt();
    radius * radius * chord.atan2(distance) - distance * chord
}

/// The area common to two circles with the radii `first` and `second`, whose centres lie `distance` apart.
fn lens(first: f64, second: f64, distance: f64) -> f64 {
    if distance <= (first - second).abs() {
        return PI * first.min(second).powi(2);
    }
    let to_chord = (distance + (first - second) * (first + second) / distance) / 2.0;
    let chord = ((first - to_chord) * (first + to_chord)).max(0.0).sqrt();
    // Both segments use the chord computed from the first circle, which avoids cancellation if the second is far
    // larger.
    let beyond = |radius: f64, distance: f64| radius * radius * chord.atan2(distance) - distance * chord;
    beyond(first, to_chord) + beyond(second, distance - to_chord)
}

/// Merges `discs`, each a radius and a count, into a few classes of similar radius and equal total area. The largest
/// disc stays a class of its own, since it sets the allowance for the room's corners.
fn classes(discs: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let mut discs = discs.to_vec();
    discs.sort_by(|first, second| second.0.total_cmp(&first.0));
    let Some((&largest, rest)) = discs.split_first() else { return discs };
    let rest: Vec<(f64, f64)> = rest.iter().copied().filter(|&(_, count)| count > 0.0).collect();
    let merged = rest.chunks(rest.len().div_ceil(MOST_PRICE_CLASSES).max(1)).map(|chunk| {
        let total = |power: i32| chunk.iter().map(|(radius, count)| radius.powi(power) * count).sum::<f64>();
        ((total(2) / total(0)).sqrt(), total(0))
    });
    std::iter::once(largest).chain(merged).filter(|&(radius, _)| radius > 0.0).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::with_meter;

    /// How many discs of radius 1 the bound lets into `room`, when it is tuned for `count`.
    fn allowed(room: &Room, count: f64) -> f64 {
        with_meter(|meter| {
            let (sizes, capacity) =
                CellPrices::tuned(room, &[(1.0, count)], meter).unwrap().measure(room, &[1.0], meter);
            capacity / sizes[0]
        })
    }

    #[test]
    fn a_halo_loses_its_price_to_a_tangent() {
        for cut in [1e-9, 1e-3, 0.12, 5.0, 1e4] {
            let lost = segment(Halo::new(1.0, cut).radius, 1.0);
            assert!(lost <= cut && lost > 0.999 * cut, "{lost} for {cut}");
        }
    }

    #[test]
    fn a_lens_against_a_huge_circle_is_a_segment() {
        assert!((lens(1.0, 1e7, 1e7 - 0.5) - (PI - segment(1.0, 0.5))).abs() < 1e-6);
        assert_eq!([lens(1.0, 3.0, 1.0), lens(3.0, 1.0, 0.0)], [PI, PI]);
    }

    #[test]
    fn hexagonal_rows_come_within_a_hundredth() {
        // 51 rows, of 100 and 99 discs in turn.
        let count = 26.0 * 100.0 + 25.0 * 99.0;
        let allowed = allowed(&Room::rectangle(200.0, 2.0 + 50.0 * 3_f64.sqrt()), count);
        assert!((count..1.01 * count).contains(&allowed), "{allowed}");
    }

    #[test]
    fn the_tightest_small_packings_pass() {
        for (radius, count) in [(1.0, 1.0), (2.0, 2.0), (3.0, 7.0), (1.0 + 2.0 / 3_f64.sqrt(), 3.0)] {
            assert!(allowed(&Room::circle(radius), count) >= count);
        }
        for (width, height, count) in [(2.0, 2.0, 1.0), (4.0, 2.0, 2.0), (4.0, 4.0, 4.0), (200.0, 2.0, 100.0)] {
            assert!(allowed(&Room::rectangle(width, height), count) >= count);
        }
    }
}
