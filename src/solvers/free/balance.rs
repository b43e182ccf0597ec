//! Brings a state's centre of gravity into the container's balance shape: by moving its pieces where that can be done,
//! and otherwise by growing an open container or taking pieces out of a fixed one.

use rand::RngExt;

use super::{parameters::balancing, piece::Piece, state::State};
use crate::{
    engine::{Meter, Random},
    model::{Gravity, Point, Shape},
    solvers::placing::{Twin, balancing_swaps},
};

const STEPS_PER_PIECE: usize = 40;

/// The moves, which are tried in turn.
#[derive(Clone, Copy)]
enum Move {
    /// Swaps among pieces of equal size and different weight.
    SwapTwins,
    /// A shift of all pieces toward the balance shape.
    Shift,
    /// A mirroring of all pieces in one of the container's centre lines.
    Mirror,
    /// A partial shift along one axis.
    Nudge,
    /// A mirroring of only the pieces on one side of a line.
    MirrorPart,
    /// A swap of two random pieces.
    SwapAny,
}

const MOVES: [Move; 6] = [Move::SwapTwins, Move::Shift, Move::Mirror, Move::Nudge, Move::MirrorPart, Move::SwapAny];

/// Balances `state`, which has no overlap. None if balance cannot be reached with all required pieces.
pub fn balanced<'a>(mut state: State<'a>, random: &mut Random, meter: &mut Meter) -> Option<State<'a>> {
    let mut energy = state.geometry.new_energy();
    let mut failures = 0;
    let is_open = state.problem().objective.is_open();
    for &kind in MOVES.iter().cycle().take(balancing::MOST_MOVES) {
        let Some(way) = imbalance(&state) else { return Some(if is_open { state.cut_to_size() } else { state }) };
        if !meter.spend(STEPS_PER_PIECE * (state.inventory.total() + 1)) || state.loose().is_empty() {
            return None;
        }
        if failures == balancing::PATIENCE {
            failures -= balancing::LATER_PATIENCE;
            state = if is_open { grown(state, way) } else { lightened(state, way)? };
            continue;
        }
        let mut trial = state.clone();
        make(kind, &mut trial, way, random, meter);
        let miss = |state: &State| imbalance(state).map_or(0.0, Point::length);
        if miss(&trial) < way.length()
            && trial.relaxes_to_no_overlap(energy.as_mut(), meter)
            && miss(&trial) < way.length()
        {
            state = trial;
        }
        failures = if miss(&state) < (1.0 - balancing::LEAST_PROGRESS) * way.length() {
            failures.saturating_sub(balancing::LATER_PATIENCE)
        } else {
            failures + 1
        };
    }
    None
}

fn gravity(state: &State) -> Gravity {
    Gravity::of(state.problem(), &state.layout().placements)
}

/// The vector from the centre of gravity to the balance shape. None if the state is in balance.
pub fn imbalance(state: &State) -> Option<Point> {
    let container = &state.problem().containers[0];
    container.balance.as_ref()?;
    container.imbalance(gravity(state), state.compartments[0].space.slack)
}

fn weight(state: &State, piece: &Piece) -> f64 {
    let mut weight = 0.0;
    piece.for_each(|placement| weight += state.problem().items[placement.item].weight);
    weight
}

/// Makes one move, which may leave overlap. `way` is the vector from the centre of gravity to the balance shape.
fn make(kind: Move, state: &mut State, way: Point, random: &mut Random, meter: &mut Meter) {
    let gravity = gravity(state);
    let bounds = state.shape().bounds();
    let weights: Vec<f64> = state.loose().iter().map(|piece| weight(state, piece)).collect();
    let shift = way * (balancing::OVERSHOOT * gravity.weight / weights.iter().sum::<f64>());
    let shift = if shift.length() <= bounds.longer_side() { shift } else { way };
    let is_along_x = random.random::<f64>() * (way.x.abs() + way.y.abs()) < way.x.abs();
    let axis = if is_along_x { Point::new(1.0, 0.0) } else { Point::new(0.0, 1.0) };
    let mirrored = |centre: Point| centre - axis * (2.0 * (centre - bounds.centre()).dot(axis));
    let container = &state.problem().containers[0];
    let pieces = &mut state.compartments[0].pieces;
    let [one, other] = [(); 2].map(|()| random.random_range(0..pieces.len()));
    let mut move_all =
        |to: &dyn Fn(Point) -> Point| pieces.iter_mut().for_each(|piece| piece.disc.centre = to(piece.disc.centre));
    match kind {
        Move::Shift => move_all(&|centre| centre + shift),
        Move::Mirror => move_all(&mirrored),
        Move::Nudge => {
            let part = axis * (shift.dot(axis) * (2.0 * random.random::<f64>()).min(1.0));
            move_all(&|centre| centre + part);
        }
        Move::MirrorPart => {
            let across = axis.perpendicular() * if random.random() { 1.0 } else { -1.0 };
            let line = pieces[one].disc.centre.dot(across);
            for piece in pieces.iter_mut().filter(|piece| piece.disc.centre.dot(across) >= line) {
                piece.disc.centre = mirrored(piece.disc.centre);
            }
        }
        Move::SwapAny => swap(pieces, one, other),
        Move::SwapTwins => {
            let twin = |(piece, weight): (&Piece, f64)| Twin {
                size: piece.disc.radius.to_bits(),
                centre: piece.disc.centre,
                weight,
            };
            let twins = pieces.iter().zip(weights).map(twin).collect();
            balancing_swaps(twins, gravity, container, random, meter)
                .into_iter()
                .for_each(|(one, other)| swap(pieces, one, other));
        }
    }
}

/// Swaps two pieces, in the list and in the container.
fn swap(pieces: &mut [Piece], one: usize, other: usize) {
    let [first, second] = [one, other].map(|index| pieces[index].disc);
    pieces[one].disc = second.with_radius(first.radius);
    pieces[other].disc = first.with_radius(second.radius);
    pieces.swap(one, other);
}

/// `state` with its open container enlarged enough for a shift by `way`.
fn grown(mut state: State, way: Point) -> State {
    let problem = state.problem();
    let size = state.problem().open_size(state.shape());
    let more = way.length()
        * balancing::OVERSHOOT
        * if matches!(state.shape().section(), Shape::Circle { .. }) { 2.0 } else { 1.0 };
    state.compartments[0].space.shape = problem.sized_shape(&problem.containers[0], size.x + more, size.y + more);
    state
}

/// `state` without the optional pieces that pull most against `way` for their value. None if no such piece can go.
fn lightened(mut state: State, way: Point) -> Option<State> {
    let mut gravity = gravity(&state);
    let count = state.loose().len();
    let centre = gravity.centre()?;
    let container = &state.problem().containers[0];
    let pull = |piece: &Piece| {
        weight(&state, piece) * (centre - piece.disc.centre).dot(way) / piece.value.max(f64::MIN_POSITIVE.sqrt())
    };
    let mut ranked: Vec<(f64, Piece)> = state.loose().iter().map(|piece| (pull(piece), piece.clone())).collect();
    ranked.sort_by(|first, second| second.0.total_cmp(&first.0));
    ranked.retain(|(pull, piece)| {
        let miss = container.imbalance(gravity, 0.0).map_or(0.0, |left| left.dot(way) / way.dot(way));
        let mut items = Vec::new();
        piece.for_each(|placement| items.push(placement.item));
        let is_taken = *pull >= 0.0
            && miss > 1.0 - balancing::REMOVED_SHARE
            && state.inventory.allows(|| items.iter().copied(), std::iter::empty);
        if is_taken {
            gravity = gravity.with(-weight(&state, piece), piece.disc.centre);
            state.inventory.give_back(piece);
        }
        !is_taken
    });
    state.compartments[0].pieces = ranked.into_iter().map(|(_, piece)| piece).collect();
    (state.loose().len() < count).then_some(state)
}
