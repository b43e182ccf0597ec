//! The moves that reach into bores: a piece changes its host, or a ring goes around a fixed item.

use rand::{RngExt, seq::IndexedRandom};

use super::{
    arrangement::Arrangement,
    feasibility::FeasibilitySearch,
    hopping::moves::geometric_draw,
    parameters::{bores, feasibility},
    piece::Piece,
    state::State,
    supply::Supply,
    workspace::Workspace,
};
use crate::{
    engine::{Meter, Random},
    model::{
        Layout, Placement, Point,
        check::{STEPS_PER_PLACEMENT, check_layout},
    },
    solvers::placing::{Disc, Space},
};

/// The path to a space: a compartment, and then a chain of rings, each in the bore of the one before.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Address {
    compartment: usize,
    rings: Vec<usize>,
}

impl Address {
    pub fn random(state: &State, random: &mut Random) -> Self {
        let compartment = if random.random_bool(0.5) { 0 } else { random.random_range(0..state.compartments.len()) };
        let mut rings = Vec::new();
        let mut pieces = &state.compartments[compartment].pieces[..];
        while !pieces.is_empty() && random.random_bool(bores::DEEPER_CHANCE) {
            let drawn = random.random_range(0..pieces.len());
            if state.problem().items[pieces[drawn].item].bore == 0.0 {
                break;
            }
            rings.push(drawn);
            pieces = pieces[drawn].cargo();
        }
        Self { compartment, rings }
    }

    /// Whether `self` leads to the space of `other`, or to a space within it.
    fn is_within(&self, other: &Self) -> bool {
        self.compartment == other.compartment && self.rings.starts_with(&other.rings)
    }

    /// The pieces of the addressed space. In a bore, their positions are relative to the host's centre.
    fn pieces<'a>(&self, state: &'a State) -> &'a [Piece] {
        self.rings.iter().fold(&state.compartments[self.compartment].pieces, |pieces, &ring| pieces[ring].cargo())
    }

    /// The addressed space, and the origin to which its pieces' positions are relative.
    fn space(&self, state: &State) -> (Space, Point) {
        let compartment = &state.compartments[self.compartment];
        let mut bore = None::<Space>;
        let mut origin = Point::default();
        let mut pieces = &compartment.pieces[..];
        for ring in self.rings.iter().copied() {
            origin = origin + pieces[ring].disc.centre;
            bore = Some(bore.as_ref().unwrap_or(&compartment.space).bore(state.problem(), pieces[ring].item, origin));
            pieces = pieces[ring].cargo();
        }
        (bore.unwrap_or_else(|| compartment.space.clone()), origin)
    }

    /// The addressed space with its pieces in absolute positions. The pieces must be [put](Self::put) back.
    pub fn take(&self, state: &mut State) -> (Space, Vec<Piece>) {
        let (space, origin) = self.space(state);
        if self.rings.is_empty() {
            return (space, std::mem::take(&mut state.compartments[self.compartment].pieces));
        }
        (space, self.pieces(state).iter().map(|piece| piece.moved_to(piece.disc.centre + origin)).collect())
    }

    pub fn put(&self, state: &mut State, mut pieces: Vec<Piece>) {
        let Some((&innermost, outer)) = self.rings.split_last() else {
            state.compartments[self.compartment].pieces = pieces;
            return;
        };
        let problem = state.problem();
        let origin = self.space(state).1;
        pieces.iter_mut().for_each(|piece| piece.disc.centre = piece.disc.centre - origin);
        // A cargo is immutable, so each ring around the pieces is rebuilt, from the inside out.
        let mut around = Self { compartment: self.compartment, rings: outer.to_vec() };
        let mut ring = innermost;
        loop {
            let host = &around.pieces(state)[ring];
            let host = Piece::new(problem, host.item, host.disc.centre, pieces);
            if around.rings.is_empty() {
                state.compartments[self.compartment].pieces[ring] = host;
                return;
            }
            pieces = around.pieces(state).to_vec();
            pieces[ring] = host;
            ring = around.rings.pop().unwrap_or_default();
        }
    }
}

/// Attempts to move pieces into bores. Each further attempt is made with the probability `chance`.
pub fn move_into_bores(state: &mut State, chance: f64, workspace: &mut Workspace, meter: &mut Meter) {
    const STEPS_PER_DRAW: usize = 200;
    while state.inventory.has_rings && workspace.random.random_bool(chance) && meter.is_running() {
        (0..bores::DRAWS_PER_ATTEMPT).any(|_| meter.spend(STEPS_PER_DRAW) && move_into_bore(state, workspace, meter));
    }
}

/// Tries to move a random piece into a random bore, perhaps in exchange for a smaller guest, and says whether it did.
/// The move adds no overlap, and never leaves less room outside the bores.
fn move_into_bore(state: &mut State, workspace: &mut Workspace, meter: &mut Meter) -> bool {
    let problem = state.problem();
    let random = &mut workspace.random;
    let target = Address::random(state, random);
    let source = Address::random(state, random);
    let is_container = target.compartment == 0 && target.rings.is_empty();
    if is_container || source.is_within(&target) {
        return false;
    }
    let index = random.random_range(0..source.pieces(state).len().max(1));
    let Some(guest) = source.pieces(state).get(index).cloned() else { return false };
    let (bore, _) = target.space(state);
    let fits = |piece: &Piece, space: &Space| {
        space.accepts(problem, piece.item) && space.depth.saturating_add(piece.levels()) <= problem.max_depth
    };
    let present = target.pieces(state);
    let ejected = Some(random.random_range(0..2 * present.len() + 1)).filter(|&ejected| ejected < present.len());
    let is_smaller = |ejected: usize| {
        present[ejected].disc.radius < guest.disc.radius && fits(&present[ejected], &source.space(state).0)
    };
    let staying = (0..present.len()).filter(|&other| Some(other) != ejected).map(|other| present[other].disc.radius);
    let (area, widest) =
        staying.fold((0.0, 0.0_f64), |(area, widest), radius| (area + radius * radius, widest.max(radius)));
    let room = bore.room(0.0).width() / 2.0 + bore.slack;
    let may_fit = area == 0.0
        || (widest + guest.disc.radius <= room && area + guest.disc.radius.powi(2) <= bores::MOST_COVER * room * room);
    if !(fits(&guest, &bore) && may_fit && ejected.is_none_or(is_smaller)) {
        return false;
    }

    let worth = state.zoned_value();
    let before = worth.map(|_| state.clone());
    let (_, old) = target.take(state);
    let mut pieces = old.clone();
    let ejected = ejected.map(|ejected| pieces.swap_remove(ejected));
    let centre = ejected.as_ref().map_or_else(
        || state.geometry.vacancy(&bore, &pieces, guest.disc.radius, random, meter).centre,
        |ejected| ejected.disc.centre,
    );
    pieces.push(guest.moved_to(centre));
    // Most guests fit at once or not at all, but the last in a full bore takes a long search.
    let steps = ((feasibility::BORE_STEPS * pieces.len() as f64) as u64)
        << geometric_draw(random).min(feasibility::MOST_BORE_DOUBLINGS);
    let mut arrangement = Arrangement {
        space: &bore,
        pieces: &mut pieces,
        inventory: &mut state.inventory,
        supply: &mut Supply::default(),
    };
    let is_free = FeasibilitySearch::without_goal().run(&mut arrangement, steps, workspace, meter);
    target.put(state, if is_free { pieces } else { old });
    if !is_free {
        return false;
    }
    let (_, mut pieces) = source.take(state);
    match ejected {
        Some(ejected) => pieces[index] = ejected.moved_to(pieces[index].disc.centre),
        None => drop(pieces.swap_remove(index)),
    }
    source.put(state, pieces);
    if let Some(before) = before.filter(|_| state.zoned_value() < worth) {
        *state = before;
        return false;
    }
    true
}

/// The state `bare`, with random rings put around some of its fixed items. None if no ring was placed.
pub fn surround_fixed<'a>(bare: &State<'a>, random: &mut Random, meter: &mut Meter) -> Option<State<'a>> {
    let problem = bare.problem();
    let mut state: Option<State> = None;
    while bare.inventory.has_rings
        && !problem.containers[0].fixed.is_empty()
        && random.random_bool(bores::SURROUND_CHANCE)
    {
        let current = state.as_ref().unwrap_or(bare);
        let space = &current.compartments[0].space;
        let layout = current.layout();
        let &Disc { centre, radius, .. } = space.pinned.choose(random)?;
        let inventory = &current.inventory;
        let play = |ring: usize| problem.items[ring].bore - problem.bore_gap - (radius - problem.gap / 2.0);
        let is_wanted =
            |ring: usize| inventory.has_room_for(ring) && (inventory.lacks(ring) || problem.objective.maximizes());
        let rings: Vec<usize> =
            (0..problem.items.len()).filter(|&ring| is_wanted(ring) && play(ring) >= -space.slack).collect();
        let Some(&ring) = rings.choose(random) else { break };
        // The ring is centred on the item, pushed toward the middle of the container, or pushed to a random side.
        let inward = problem.containers[0].shape.bounds().centre() - centre;
        let inward = inward * (play(ring).max(0.0) / inward.length().max(play(ring)).max(f64::MIN_POSITIVE));
        let first = random.random_range(0..3);
        let aside = std::iter::repeat_with(|| {
            Point::heading(random.random_range(0.0..std::f64::consts::TAU)) * play(ring).max(0.0)
        });
        let surrounded =
            [Point::default(), inward].into_iter().chain(aside).skip(first).take(bores::PLACES_AROUND_FIXED).find_map(
                |offset| {
                    let placements = [&layout.placements[..], &[Placement::flat(ring, centre + offset)]].concat();
                    if !meter.spend(STEPS_PER_PLACEMENT * placements.len()) {
                        return None;
                    }
                    let layout = Layout { placements, ..layout.clone() };
                    Some(State::of_layout(problem, bare.geometry, &layout, &check_layout(problem, None, &layout).ok()?))
                },
            );
        state = surrounded.or(state);
    }
    state
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::solvers::free::{
        fixtures::{discs_at, problem_of, with_meter},
        geometry::Plane,
    };

    #[test]
    fn a_guest_moves_to_the_host_that_has_room_and_makes_way_for_a_larger_one() {
        let problem = problem_of(30.0, 8.0, &[(4.0, 3.0, 1.0), (2.0, 1.1, 1.0), (2.9, 0.0, 1.0), (1.0, 0.0, 1.0)]);
        let places = [(0, 4.0, 4.0), (3, 4.0, 4.0), (2, 12.0, 4.0), (1, 20.0, 4.0)];
        let placements =
            discs_at(&problem, &places).into_iter().map(|piece| Placement::flat(piece.item, piece.disc.centre));
        let layout = Layout { placements: placements.collect(), ..State::bare(&problem, &Plane).layout() };
        let mut state = State::of_layout(&problem, &Plane, &layout, &check_layout(&problem, None, &layout).unwrap());
        let mut workspace = Workspace::new(&Plane, Random::seed_from_u64(1));
        with_meter(|meter| (0..50).for_each(|_| move_into_bores(&mut state, 0.9, &mut workspace, meter)));
        let mut nests: Vec<_> = state
            .loose()
            .iter()
            .map(|host| (host.item, host.cargo().iter().map(|guest| guest.item).collect()))
            .collect();
        nests.sort();
        assert_eq!(nests, [(0, vec![2]), (1, vec![3])]);
        assert!(state.is_consistent() && check_layout(&problem, None, &state.layout()).is_ok());
    }

    #[test]
    fn a_ring_goes_around_a_fixed_item() {
        let mut problem = problem_of(10.0, 10.0, &[(1.0, 0.0, 1.0), (5.0, 4.0, 1.0)]);
        problem.containers[0].fixed = vec![Placement::flat(0, Point::new(6.0, 5.0))];
        let bare = State::bare(&problem, &Plane);
        let mut random = Random::seed_from_u64(1);
        let state = with_meter(|meter| (0..20).find_map(|_| surround_fixed(&bare, &mut random, meter))).unwrap();
        assert_eq!(state.layout().placements[1], Placement::flat(1, Point::new(5.0, 5.0)));
    }
}
