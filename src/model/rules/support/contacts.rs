//! What a lying item touches.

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
    /// The placement that is touched. None for the container.
    pub with: Option<usize>,
    /// Whether this contact alone can hold an item straight above it. A floor or a bore can, and the outside of a
    /// circle cannot.
    pub can_cradle: bool,
    /// Where along the item the contact begins, as a share of the item's length.
    pub start: f64,
    /// The length of the contact, as a share of the item's length.
    pub share: f64,
    /// Whether `share` is enough to bear the item.
    pub is_long_enough: bool,
}

/// The contacts that hold an item up from the left and from the right. A cradle stands on both sides. Each side is one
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
    /// Whether this contact can bear the item without other pipes in line, once the first `loaded` placements are in.
    pub fn counts_at(&self, loaded: usize) -> bool {
        self.is_long_enough && self.is_there_at(loaded)
    }

    /// Whether the thing touched is present once the first `loaded` placements are in.
    pub fn is_there_at(&self, loaded: usize) -> bool {
        self.with.is_none_or(|other| other < loaded)
    }

    /// The angle of its push from upright, in radians.
    pub fn lean(&self) -> f64 {
        self.push.x.atan2(self.push.y)
    }

    /// Whether both contacts are with pipes that push in one direction, either both by their bores or both from
    /// outside.
    pub fn joins(&self, other: &Self) -> bool {
        self.with.is_some()
            && other.with.is_some()
            && self.can_cradle == other.can_cradle
            && (self.lean() - other.lean()).abs() <= LEAST_LEAN
    }
}

impl<'a> Contacts<'a> {
    pub fn new(problem: &'a Problem, layout: &'a Layout) -> Self {
        Self { problem, layout, neighbours: Neighbours::new(problem, layout), slack: layout.slack(problem) }
    }

    /// The least share of the length of the placement at `index` that must be borne, with the tolerance allowed for.
    pub fn least_share(&self, index: usize) -> f64 {
        LEAST_BORNE - self.slack / self.layout.interval(self.problem, index).length()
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
