//! The rule for lying items: each lies in a cradle, or is lifted from both sides by what was loaded before it.

use super::{Support, chocks::Chocks};
use crate::model::{
    Layout, Point, Problem, Shape,
    neighbours::{Group, Neighbours, Surroundings},
    precision::{CONTACT_TOLERANCES, LEAST_BORNE, LEAST_LEAN},
};

const UP: Point = Point::new(0.0, 1.0);

/// Something that an item touches.
#[derive(Clone, Copy)]
pub struct Contact {
    /// The unit vector along which it pushes the item.
    pub push: Point,
    /// The placement, unless it is the container.
    pub with: Option<usize>,
    /// Whether an item may lie straight above it: a floor or a bore, but no round thing seen from outside.
    pub can_cradle: bool,
    /// Where along the item the contact begins and how far it runs, as shares of the item's length.
    start: f64,
    share: f64,
    /// Whether that share is enough to bear the item.
    is_long_enough: bool,
}

/// What holds an item up: a cradle twice, or what pushes from the left and what pushes from the right. Each is one
/// contact, or several short pipes that push in one direction.
pub type Bearers = [Vec<Contact>; 2];

/// The contacts of one layout's placements.
pub struct Contacts<'a> {
    problem: &'a Problem,
    layout: &'a Layout,
    neighbours: Neighbours,
    slack: f64,
}

impl Contact {
    /// Whether it counts by itself once the placements below `loaded` are in.
    pub fn counts_at(&self, loaded: usize) -> bool {
        self.is_long_enough && self.is_there_at(loaded)
    }

    fn is_there_at(&self, loaded: usize) -> bool {
        self.with.is_none_or(|other| other < loaded)
    }

    /// The angle of its push from upright, in radians.
    fn lean(&self) -> f64 {
        self.push.x.atan2(self.push.y)
    }

    /// Whether both are pipes that push in one direction, and both as bores or both from outside.
    fn joins(&self, other: &Self) -> bool {
        self.with.is_some()
            && other.with.is_some()
            && self.can_cradle == other.can_cradle
            && (self.lean() - other.lean()).abs() <= LEAST_LEAN
    }
}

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
        let bearers = contacts.bearers(index, &found);
        chocks.load(bearers.as_ref());
        let bearers = bearers.ok_or_else(|| fault(&contacts.joined(index, &found), index))?;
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

/// Of the contacts that `count`: a cradle twice, or one from the left and one from the right that lift.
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

/// Takes from each pipe of a `line` the stretch that another already bears, as a guest in a host of no thickness does.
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

impl<'a> Contacts<'a> {
    fn new(problem: &'a Problem, layout: &'a Layout) -> Self {
        Self { problem, layout, neighbours: Neighbours::new(problem, layout), slack: layout.slack(problem) }
    }

    /// What holds up the placement at `index`, of the contacts that were `found` for it.
    fn bearers(&self, index: usize, found: &[Contact]) -> Option<Bearers> {
        if let Some(pair) = lifting_pair(found, |contact| contact.counts_at(index)) {
            return Some(pair.map(|contact| vec![contact]));
        }
        let pair = lifting_pair(&self.joined(index, found), |contact| contact.counts_at(index))?;
        Some(pair.map(|bearer| {
            let mut line: Vec<Contact> =
                found.iter().copied().filter(|other| other.is_there_at(index) && bearer.joins(other)).collect();
            line.sort_by_key(|contact| contact.with);
            if line.is_empty() { vec![bearer] } else { line }
        }))
    }

    /// The contacts `found`, with the share of each earlier pipe raised to what it and the pipes in line with it bear
    /// together.
    fn joined(&self, index: usize, found: &[Contact]) -> Vec<Contact> {
        let least_share = LEAST_BORNE - self.slack / self.layout.interval(self.problem, index).length();
        let (mut pipes, mut joined): (Vec<Contact>, Vec<Contact>) =
            found.iter().partition(|contact| contact.with.is_some_and(|other| other < index));
        pipes.sort_by(|first, second| {
            first.can_cradle.cmp(&second.can_cradle).then(first.lean().total_cmp(&second.lean()))
        });
        pipes.chunk_by_mut(Contact::joins).for_each(count_overlaps_once);
        // The pipes that join one pipe are a run of this list, and the run moves on as the pipe does.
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
            joined.push(Contact { share, is_long_enough: pipe.is_long_enough || share >= least_share, ..*pipe });
        }
        joined
    }

    /// Sets `found` to all that the placement at `index` touches.
    pub fn list(&self, index: usize, found: &mut Vec<Contact>) {
        let Self { problem, layout, slack, .. } = *self;
        let container = &problem.containers[layout.container];
        let own = layout.placements[index];
        let touch = CONTACT_TOLERANCES * slack;
        let interval = layout.interval(problem, index);
        let reach = problem.items[own.item].radius + container.margin + touch;
        let unit = |push: Point| push * push.length().recip();
        found.clear();
        let mut add_wall = |shape: &Shape, can_cradle: bool| {
            shape.for_nearest_points(own.centre, reach, |point| {
                let contact = Contact {
                    push: unit(own.centre - point),
                    with: None,
                    can_cradle,
                    start: 0.0,
                    share: 1.0,
                    is_long_enough: true,
                };
                found.extend((own.centre.distance(point) <= reach).then_some(contact));
            });
        };
        add_wall(&layout.shape, true);
        container
            .keep_outs
            .for_each_near(own.centre, reach, |_, shape| add_wall(shape, !matches!(shape, Shape::Circle { .. })));
        let radius = problem.items[own.item].radius;
        let near = Surroundings {
            centre: own.centre,
            reach: radius + problem.gap + 2.0 * touch,
            interval: interval.grown(-slack / 2.0),
        };
        // Guests, and hosts whose bores are out of reach, are too near to touch.
        let may_touch = |group: &Group| {
            let farthest = group.farthest_from(own.centre) + 2.0 * touch;
            farthest >= radius + group.radii.least + problem.gap
                || (group.radii.most > radius && farthest >= group.bores.least - radius - problem.bore_gap)
        };
        self.neighbours.find(near, may_touch, |other| {
            let theirs = layout.placements[other];
            let shared = interval.shared(layout.interval(problem, other));
            let offset = own.centre - theirs.centre;
            let play = problem.play(theirs.item, own.item);
            let (push, can_cradle) = match offset.length() {
                _ if other == index || shared <= slack => return false,
                distance if (distance - problem.spacing(own.item, theirs.item)).abs() <= touch => (unit(offset), false),
                distance if (distance - play).abs() <= touch => {
                    (if play > touch { unit(offset) * -1.0 } else { UP }, true)
                }
                _ => return false,
            };
            let is_long_enough = shared >= LEAST_BORNE * interval.length() - slack;
            found.push(Contact {
                push,
                with: Some(other),
                can_cradle,
                start: (theirs.z - interval.start).max(0.0) / interval.length(),
                share: shared / interval.length(),
                is_long_enough,
            });
            false
        });
    }
}
