//! The rule for lying items: each lies in a cradle, or is lifted from both sides by what was loaded before it.

use super::{
    chocks::Chocks,
    contacts::{Bearers, Contact, Contacts},
};
use crate::model::{
    Layout, Point, Problem,
    precision::{LEAST_BORNE, LEAST_LEAN},
    rules::rule::Support,
};

/// Whether two pushes come from the left and the right, by more than `lean`, and together lift.
pub fn lifts(from_left: Point, from_right: Point, lean: f64) -> bool {
    from_left.x > lean && from_right.x < -lean && from_left.cross(from_right) > lean
}

/// What bears each of `placements`, which count up from 0.
pub fn find_supports(
    problem: &Problem,
    layout: &Layout,
    placements: impl Iterator<Item = usize>,
) -> Vec<Result<Support, String>> {
    let contacts = Contacts::new(problem, layout);
    let mut chocks = Chocks::new(&contacts);
    let mut found = Vec::new();
    let support = |index: usize| {
        contacts.list(index, &mut found);
        let least_share = contacts.least_share(index);
        let bearers = find_bearers(index, &found, least_share);
        chocks.load(bearers.as_ref());
        let bearers = bearers.ok_or_else(|| fault(&with_joint_shares(index, &found, least_share), index))?;
        let mut items: Vec<usize> = bearers[0].iter().filter_map(|contact| contact.with).collect();
        if bearers[1][0].with != bearers[0][0].with {
            items.extend(bearers[1].iter().filter_map(|contact| contact.with));
        }
        let on_container = bearers.iter().any(|side| side[0].with.is_none());
        Ok(Support { items, on_container, chocks: [false; 2] })
    };
    let mut supports: Vec<Result<Support, String>> = placements.map(support).collect();
    for (support, needed) in supports.iter_mut().zip(chocks.needed) {
        support.iter_mut().for_each(|support| support.chocks = needed);
    }
    supports
}

/// Two contacts that lift, among those for which `counts` holds: a cradle twice, or one from the left and one from the
/// right.
fn lifting_pair(contacts: &[Contact], counts: impl Fn(&Contact) -> bool) -> Option<[Contact; 2]> {
    let counted = || contacts.iter().copied().filter(&counts);
    let is_cradle =
        |contact: &Contact| contact.can_cradle && contact.push.y > 0.0 && contact.push.x.abs() <= LEAST_LEAN;
    // If any two lift, the most upright on each side do.
    let most_upright = |side: f64| {
        let pushing = counted().filter(|contact| side * contact.push.x > LEAST_LEAN);
        pushing.max_by(|first, second| first.push.y.total_cmp(&second.push.y))
    };
    counted().find(is_cradle).map(|cradle| [cradle; 2]).or_else(|| {
        Some([most_upright(1.0)?, most_upright(-1.0)?]).filter(|[left, right]| lifts(left.push, right.push, LEAST_LEAN))
    })
}

/// Shortens each contact of a `line` by the stretch that another already bears. Contacts overlap where a guest lies in
/// a host whose wall has no thickness.
fn count_overlaps_once(line: &mut [Contact]) {
    let mut front_to_back: Vec<&mut Contact> = line.iter_mut().collect();
    front_to_back.sort_by(|first, second| first.start.total_cmp(&second.start));
    let mut borne_until: f64 = 0.0;
    for pipe in front_to_back {
        let end = pipe.start + pipe.share;
        pipe.share = (end - borne_until.max(pipe.start)).max(0.0);
        borne_until = borne_until.max(end);
    }
}

/// Why the placement at `index` does not rest on its `contacts`.
fn fault(contacts: &[Contact], index: usize) -> String {
    let would_bear = lifting_pair(contacts, |contact| contact.is_there_at(index));
    let would_bear = would_bear.or_else(|| lifting_pair(contacts, |contact| contact.is_long_enough));
    let culprit = would_bear.into_iter().flatten().find(|contact| !contact.counts_at(index));
    let beneath = contacts.iter().find(|contact| contact.push.y > 0.0 && contact.counts_at(index));
    match (culprit, beneath) {
        (Some(Contact { with: Some(other), .. }), _) if other > index => {
            format!("rests on placement {other}, which is loaded after it")
        }
        (Some(Contact { with: Some(other), share, .. }), _) => format!(
            "would tip: placement {other} supports only {}% of its length, and must support {}%, alone or with \
             earlier pipes in line with it",
            (100.0 * share).floor(),
            100.0 * LEAST_BORNE
        ),
        (_, Some(Contact { with: Some(other), .. })) => {
            format!(
                "would roll: it lies on placement {other}, and nothing loaded before it holds it from the other side"
            )
        }
        (_, Some(_)) => {
            "would roll: it lies on a slope, and nothing loaded before it holds it from the other side".into()
        }
        (_, None) => "hangs in the air: nothing loaded before it lies under it".into(),
    }
}

/// What holds up the placement at `index`, of the contacts that were `found` for it.
fn find_bearers(index: usize, found: &[Contact], least_share: f64) -> Option<Bearers> {
    if let Some(pair) = lifting_pair(found, |contact| contact.counts_at(index)) {
        return Some(pair.map(|contact| vec![contact]));
    }
    let pair = lifting_pair(&with_joint_shares(index, found, least_share), |contact| contact.counts_at(index))?;
    Some(pair.map(|bearer| {
        let mut line: Vec<Contact> =
            found.iter().copied().filter(|other| other.is_there_at(index) && bearer.joins(other)).collect();
        line.sort_by_key(|contact| contact.with);
        if line.is_empty() { vec![bearer] } else { line }
    }))
}

/// The contacts `found`, with the share of each earlier pipe raised to what it and the pipes in line with it bear
/// together.
fn with_joint_shares(index: usize, found: &[Contact], least_share: f64) -> Vec<Contact> {
    // Walls and later pipes join nothing, and go into the result as they are.
    let (mut pipes, mut result): (Vec<Contact>, Vec<Contact>) =
        found.iter().partition(|contact| contact.with.is_some_and(|other| other < index));
    pipes
        .sort_by(|first, second| first.can_cradle.cmp(&second.can_cradle).then(first.lean().total_cmp(&second.lean())));
    pipes.chunk_by_mut(Contact::joins).for_each(count_overlaps_once);
    // The pipes in line with one pipe are a run of the sorted list. `share` is the sum over that sliding run.
    let mut run = 0..0;
    let mut share = 0.0;
    for (place, pipe) in pipes.iter().enumerate() {
        while run.end <= place || pipes.get(run.end).is_some_and(|next| pipe.joins(next)) {
            share += pipes[run.end].share;
            run.end += 1;
        }
        while run.start < place && !pipe.joins(&pipes[run.start]) {
            share -= pipes[run.start].share;
            run.start += 1;
        }
        result.push(Contact { share, is_long_enough: pipe.is_long_enough || share >= least_share, ..*pipe });
    }
    result
}
