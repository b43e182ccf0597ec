//! A relaxed state of pieces of about one size in the plane, and the moves that lead on from it.

use rand::{RngExt, seq::IndexedRandom};

use super::{
    energy::{OverlapEnergy, Pressure, StopRule},
    frame::Frame,
    hopping::{Scene, find_vacancies},
    parameters::halving,
    piece::{Piece, mean_radius},
    state::{Compartment, State},
};
use crate::{
    engine::{Meter, Random},
    model::Point,
    solvers::placing::{Disc, Space},
};

const STEPS_PER_PIECE: usize = 40;

/// A state at a minimum of its energy under pressure.
pub struct Crystal<'a> {
    pub state: State<'a>,
    pub energy: f64,
    /// For each piece, the sum of its squared overlaps over its squared radius.
    strains: Vec<f64>,
    /// The centres of the vacancies, largest first. They are found when a move first needs them.
    vacancies: Option<Vec<Point>>,
}

impl<'a> Crystal<'a> {
    /// Relaxes `state`. None if its energy does not get below `stop.must_beat`.
    pub fn relaxed(
        mut state: State<'a>,
        pressure: Pressure,
        stop: StopRule,
        overlap: &mut dyn OverlapEnergy,
        meter: &mut Meter,
    ) -> Option<Self> {
        meter.spend(STEPS_PER_PIECE * state.loose().len());
        let energy = state.relax(overlap, Some(pressure), stop, meter);
        (energy < stop.must_beat).then(|| {
            let strains = overlap.strains(&state.compartments[0].space, state.loose());
            Self { state, energy, strains, vacancies: None }
        })
    }

    /// A copy of the state after a random move, not yet relaxed.
    pub fn moved(&mut self, random: &mut Random, meter: &mut Meter) -> State<'a> {
        let mut state = self.state.clone();
        let Compartment { space, pieces } = &mut state.compartments[0];
        if random.random_bool(halving::GLIDE_CHANCE) {
            glide(pieces, random);
        } else if random.random_bool(halving::TWIST_CHANCE) || !self.jump(space, pieces, random, meter) {
            twist(space, pieces, random);
        }
        state
    }

    /// Moves a strained piece to a vacancy, and says whether there was one.
    fn jump(&mut self, space: &Space, pieces: &mut [Piece], random: &mut Random, meter: &mut Meter) -> bool {
        let vacancies = self.vacancies.get_or_insert_with(|| vacancies_among(space, pieces, random, meter));
        let rank = random.random::<f64>().powf(halving::VACANCY_BIAS) * vacancies.len() as f64;
        let entrants = random.random_range(1..=halving::JUMPER_TOURNAMENT);
        let drawn = (0..entrants).map(|_| random.random_range(0..pieces.len()));
        let jumper = drawn.max_by(|&first, &second| self.strains[first].total_cmp(&self.strains[second]));
        let Some((jumper, &vacancy)) = jumper.zip(vacancies.get(rank as usize)) else { return false };
        pieces[jumper].disc.centre = vacancy;
        true
    }
}

/// Turns the core of the crystal a little about the container's centre, and leaves the rim along the walls in place.
fn twist(space: &Space, pieces: &mut [Piece], random: &mut Random) {
    let radius = mean_radius(pieces);
    let rim = space.inset + radius * random.random_range(halving::THINNEST_RIM..halving::THICKEST_RIM);
    let bounds = space.shape.bounds();
    let arc = random.random_range(-1.0..1.0) * halving::LONGEST_TWIST * radius;
    let heading = Point::heading(2.0 * arc / bounds.longer_side());
    for disc in pieces.iter_mut().map(|piece| &mut piece.disc).filter(|disc| space.shape.encloses(disc.centre, rim)) {
        let arm = disc.centre - bounds.centre();
        disc.centre = bounds.centre() + heading * arm.x + heading.perpendicular() * arm.y;
    }
}

/// Slides a band of a few rows along its own direction, by up to one diameter.
fn glide(pieces: &mut [Piece], random: &mut Random) {
    let Some(Disc { centre: start, radius, .. }) = pieces.choose(random).map(|piece| piece.disc) else { return };
    let arms = pieces.iter().map(|piece| piece.disc.centre - start);
    let rows: Vec<Point> =
        arms.filter(|arm| (radius..halving::ROW_NEIGHBOUR_DISTANCE * radius).contains(&arm.length())).collect();
    let Some(&row) = rows.choose(random) else { return };
    let shift = row * random.random_range(-1.0..1.0);
    let band = -radius..radius * random.random_range(1.0..halving::WIDEST_BAND);
    for disc in pieces.iter_mut().map(|piece| &mut piece.disc) {
        if band.contains(&(row.cross(disc.centre - start) / row.length())) {
            disc.centre = disc.centre + shift;
        }
    }
}

/// Points in some holes that are larger than those of a perfect lattice, the largest first.
fn vacancies_among(space: &Space, pieces: &[Piece], random: &mut Random, meter: &mut Meter) -> Vec<Point> {
    let whole = [space.whole()];
    let frame = Frame::new(&whole, pieces, 1.0);
    let mut scene = Scene::<2>::default();
    frame.set(&mut scene, pieces, &[], space, &whole, 0.0);
    let mut holes = Vec::new();
    // Most vacancies lie along the walls, so their count grows with the square root of the piece count.
    for _ in 0..=pieces.len().isqrt() {
        meter.spend(find_vacancies(&scene, &mut holes, random));
    }
    holes.retain(|hole| hole.radius > halving::LEAST_VACANCY);
    holes.sort_by(|first, second| second.radius.total_cmp(&first.radius));
    let places = holes.into_iter().map(|hole| frame.place_of(hole.centre));
    places.filter(|&place| space.admits(place)).map(|place| place.centre).collect()
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::{
        model::Problem,
        solvers::free::fixtures::{discs_at, with_meter},
    };

    /// A square of 6 by 6 touching discs of radius 1.
    fn square() -> (Space, Vec<Piece>) {
        let problem = Problem::of_discs(12.0, 12.0, 1.0);
        let place = |number: u32| (0, f64::from(1 + 2 * (number % 6)), f64::from(1 + 2 * (number / 6)));
        let places: Vec<_> = (0..36).map(place).collect();
        (Space::container(&problem, problem.containers[0].shape.clone()), discs_at(&problem, &places))
    }

    /// The centres before and after `change`, of the pieces that it moves.
    fn moved_by(seed: u64, change: impl Fn(&Space, &mut [Piece], &mut Random)) -> Vec<(Point, Point)> {
        let (space, before) = square();
        let mut after = before.clone();
        change(&space, &mut after, &mut Random::seed_from_u64(seed));
        let centres = before.iter().zip(&after).map(|(before, after)| (before.disc.centre, after.disc.centre));
        centres.filter(|(before, after)| before != after).collect()
    }

    #[test]
    fn a_twist_turns_the_core_and_leaves_the_rim() {
        let middle = Point::new(6.0, 6.0);
        let moved = moved_by(1, twist);
        assert_eq!(moved.len(), 16);
        assert!(moved.iter().all(|(before, after)| (before.distance(middle) - after.distance(middle)).abs() < 1e-12));
    }

    #[test]
    fn a_glide_shifts_whole_rows_alike_along_themselves() {
        for seed in 0..20 {
            let moved = moved_by(seed, |_, pieces, random| glide(pieces, random));
            assert!([6, 12, 18, 24].contains(&moved.len()), "{}", moved.len());
            let shift = moved[0].1 - moved[0].0;
            assert!(moved.iter().all(|&(before, after)| (after - before).distance(shift) < 1e-12));
            let in_line = moved.iter().filter(|(before, _)| shift.cross(*before - moved[0].0) == 0.0);
            assert_eq!(in_line.count(), 6);
        }
    }

    #[test]
    fn the_place_of_a_missing_piece_is_the_first_vacancy() {
        let (space, mut pieces) = square();
        let missing = pieces.remove(14).disc.centre;
        let vacancies = with_meter(|meter| vacancies_among(&space, &pieces, &mut Random::seed_from_u64(1), meter));
        assert!(vacancies[0].distance(missing) < pieces[0].disc.radius, "{:?}", vacancies[0]);
    }
}
