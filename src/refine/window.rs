//! Cuts a small part out of a plan for a chase, and puts the result back.

use rand::{RngExt, seq::IndexedRandom};

use super::{
    chase::Chase,
    moves::random_point,
    piece::{Disc, Piece},
    plan::{Compartment, Plan},
    space::Space,
    tangle::{Attempt, Tangle},
};
use crate::{
    model::Point,
    search::{Meter, Random},
};

/// A window frees about so many pieces.
const PIECES_IN_WINDOW: std::ops::Range<usize> = 12..70;
/// A window's chase gets this much work for each of its pieces.
const STEPS_PER_PIECE: u64 = 40_000;
/// How often the window is the bore of a ring, where the piece drawn is one.
const BORE_SHARE: f64 = 0.5;

/// Tries to gain at least `least_gain`, or one more required item, in one random part of `plan`. Says whether it did.
pub fn improve_part(plan: &mut Plan, least_gain: f64, random: &mut Random, meter: &mut Meter) -> bool {
    let (problem, count) = (plan.stock.problem, plan.compartments.len());
    let chosen = if random.random_bool(0.5) { 0 } else { random.random_range(0..count) };
    let Compartment { space, pieces } = &mut plan.compartments[chosen];
    meter.spend(20 * (pieces.len() + space.pinned.len()));
    let drawn = (!pieces.is_empty()).then(|| random.random_range(0..pieces.len()));
    let mut chase = |space: Space, freed: Vec<Piece>, random: &mut Random| {
        let mut stock = plan.stock.clone();
        let lacking: Vec<usize> =
            (0..problem.items.len()).filter(|&item| stock.lacks(item) && space.accepts(problem, item)).collect();
        (0..problem.items.len()).for_each(|item| stock.least[item] = stock.least[item].min(stock.placed[item]));
        let wanted = lacking.choose(random).inspect(|&&item| stock.least[item] += 1);
        let (steps, attempt) = (STEPS_PER_PIECE * (freed.len() as u64 + 1), Attempt { pieces: freed, stock });
        let goal = if wanted.is_some() { 0.0 } else { attempt.worth() + least_gain };
        let mut chase = Chase::new(Tangle::new(space, attempt, 0.0), goal, random, meter);
        chase.run(steps, random, meter);
        chase.tangle.is_loose().then(|| {
            plan.stock.follow(chase.tangle.attempt.stock);
            chase.tangle.attempt.pieces
        })
    };

    if let Some(ring) =
        drawn.filter(|&drawn| problem.items[pieces[drawn].item].bore > 0.0 && random.random_bool(BORE_SHARE))
    {
        let Piece { item, disc: Disc { centre, .. }, .. } = pieces[ring];
        let shifted =
            |guests: &[Piece], by: Point| guests.iter().map(|guest| guest.moved_to(guest.disc.centre + by)).collect();
        let (bore, mut guests) = (space.bore(problem, item, centre), shifted(pieces[ring].cargo(), centre));
        let improved = improve_among(&bore, &mut guests, &mut chase, random);
        pieces[ring] = Piece::new(problem, item, centre, shifted(&guests, centre * -1.0));
        return improved;
    }
    improve_among(space, pieces, &mut chase, random)
}

/// Frees the pieces inside a random fence, pins those that cross it, and lets `chase` replace the freed ones.
fn improve_among(
    space: &Space,
    pieces: &mut Vec<Piece>,
    chase: &mut impl FnMut(Space, Vec<Piece>, &mut Random) -> Option<Vec<Piece>>,
    random: &mut Random,
) -> bool {
    let size = random.random_range(PIECES_IN_WINDOW);
    let fence = (pieces.len() > size).then(|| {
        // Patterns leave their spare room at the edges, so the fence's centre is drawn from the whole space.
        let anywhere = random_point(space.room(0.0), random);
        let centre =
            if random.random_bool(0.5) { anywhere } else { pieces[random.random_range(0..pieces.len())].disc.centre };
        let mut far_rims: Vec<f64> =
            pieces.iter().map(|piece| piece.disc.centre.distance(centre) + piece.disc.radius).collect();
        Disc { centre, radius: *far_rims.select_nth_unstable_by(size, f64::total_cmp).1 }
    });
    let is_inside = |piece: &Piece| fence.is_none_or(|fence| fence.clearance(piece.disc.centre) <= -piece.disc.radius);
    let others =
        space.pinned.iter().copied().chain(pieces.iter().filter(|piece| !is_inside(piece)).map(|piece| piece.disc));
    let pinned = others
        .filter(|disc| fence.is_none_or(|fence| fence.clearance(disc.centre) < disc.radius + space.slack))
        .collect();
    let part = Space { pinned, fence, shape: space.shape.clone(), keep_outs: space.keep_outs.clone(), ..*space };
    let Some(better) = chase(part, pieces.iter().filter(|piece| is_inside(piece)).cloned().collect(), random) else {
        return false;
    };
    pieces.retain(|piece| !is_inside(piece));
    pieces.extend(better);
    true
}
