//! Local improvement: a feasibility search in one small region or one bore of a state, with the rest pinned. The state
//! never has overlap, so every gain counts at once.

use rand::{RngExt, seq::IndexedRandom};

use super::{
    arrangement::Arrangement,
    feasibility::FeasibilitySearch,
    nesting::{Address, move_into_bores},
    parameters::{bores, feasibility},
    piece::Piece,
    state::State,
    supply::Supply,
    tiles::Tiles,
    workspace::Workspace,
};
use crate::{
    engine::Meter,
    solvers::placing::{Disc, Inventory, Space},
};

/// Tries to gain at least `least_gain`, or one more required item, in a random part of `state`. Says whether it did.
pub fn improve(state: &mut State, least_gain: f64, workspace: &mut Workspace, meter: &mut Meter) -> bool {
    move_into_bores(state, bores::NESTING_CHANCE, workspace, meter);
    let address = Address::random(state, &mut workspace.random);
    let (space, pieces) = address.take(state);
    let regions = 1 + pieces.len() / feasibility::PIECES_PER_EXTRA_REGION;
    let mut supply = Supply::new(&space, &state.inventory, 0.0, &pieces, meter);
    let mut tiles = Tiles::new(pieces);
    let mut has_gained = false;
    for _ in 0..regions {
        let (region, mut freed) = cut_region(&space, &mut tiles, workspace);
        if meter.spend(std::mem::take(&mut tiles.steps) + 5 * space.pinned.len()) {
            has_gained |=
                improve_region(&region, &mut freed, &mut state.inventory, &mut supply, least_gain, workspace, meter);
        }
        tiles.put(freed);
    }
    address.put(state, tiles.take_all());
    has_gained
}

/// Frees the pieces inside a random fence, and pins those that cross it.
fn cut_region(space: &Space, tiles: &mut Tiles, workspace: &mut Workspace) -> (Space, Vec<Piece>) {
    let random = &mut workspace.random;
    // Patterns leave their spare room at the edges, so the fence's centre is often drawn from the whole space.
    let beside = tiles.random_disc(random).filter(|_| random.random_bool(0.5));
    let centre = beside.unwrap_or_else(|| space.random_disc(0.0, random));
    let size = random.random_range(feasibility::PIECES_IN_REGION);
    if tiles.len() <= size {
        return (space.clone(), tiles.take_all());
    }
    let fence = tiles.circle_holding(centre, size, 1.0);
    let mut freed = Vec::new();
    tiles.take(fence, &mut freed, |disc| fence.clearance_of(disc) <= -disc.radius);
    let reach = Disc { radius: fence.radius + space.slack, ..fence };
    let mut pinned: Vec<Disc> =
        space.pinned.iter().copied().filter(|disc| disc.clearance_of(centre) < reach.radius).collect();
    tiles.discs_in(reach, &mut pinned, |_| true);
    (
        Space { pinned, fence: Some(fence), shape: space.shape.clone(), keep_outs: space.keep_outs.clone(), ..*space },
        freed,
    )
}

/// Runs a feasibility search for one more required item in `space`, or else for `least_gain` more value. Changes
/// `pieces` and `inventory` only if it succeeds, and says whether it did.
fn improve_region(
    space: &Space,
    pieces: &mut Vec<Piece>,
    inventory: &mut Inventory,
    supply: &mut Supply,
    least_gain: f64,
    workspace: &mut Workspace,
    meter: &mut Meter,
) -> bool {
    let mut trial = pieces.clone();
    let mut own = inventory.clone();
    let items = supply.entries.iter().map(|entry| entry.best.item);
    let lacking: Vec<usize> = items.filter(|&item| own.lacks(item) && space.accepts(own.problem, item)).collect();
    let wanted = lacking.choose(&mut workspace.random).copied();
    own.require_only(wanted);
    meter.spend(10 * own.placed.len());
    let mut arrangement = Arrangement { space, pieces: &mut trial, inventory: &mut own, supply };
    let goal =
        if wanted.is_some() { 0.0 } else { (arrangement.worth() + least_gain).max(arrangement.worth().next_up()) };
    let steps = (feasibility::REGION_STEPS * (pieces.len() + 1) as f64) as u64;
    let search = FeasibilitySearch::new(&mut arrangement, goal, workspace, meter);
    let has_gained = search.is_some_and(|mut search| search.run(&mut arrangement, steps, workspace, meter));
    if has_gained {
        *pieces = trial;
        inventory.follow(own);
    }
    has_gained
}
