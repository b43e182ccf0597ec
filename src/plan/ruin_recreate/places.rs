//! The places where one more item could go in a layout, without moving the others.

use crate::{
    engine::Meter,
    model::{
        Interval, Layout, Placement, Point, Problem,
        precision::{CONTACT_TOLERANCES, LEAST_LEAN, SEARCH_SHARE},
        rules::support::lifts,
    },
    solvers::placing::{Disc, Locus, Space, Wall, Walls},
};

const STEPS_PER_CROSSING: usize = 40;
const UP: Point = Point::new(0.0, 1.0);

/// The distances between two centres at which the items lie neither apart nor one in the other.
#[derive(Clone, Copy, Debug)]
pub struct Band {
    /// The greatest distance at which one lies in the other; minus infinity where neither can.
    pub play: f64,
    pub spacing: f64,
}

impl Band {
    /// None for two items of `layout` that lie end to end.
    pub fn between(problem: &Problem, layout: &Layout, first: &Placement, second: &Placement) -> Option<Self> {
        let slack = SEARCH_SHARE * layout.slack(problem);
        let [one, other] = [first, second].map(|placement| extent(problem, layout, placement.item, placement.z));
        let play = problem.play(first.item, second.item).max(problem.play(second.item, first.item));
        let play = if problem.max_depth > 0 && play >= -slack { play.max(0.0) } else { f64::NEG_INFINITY };
        let band = Self { play, spacing: problem.spacing(first.item, second.item) };
        (one.shared(other) > slack).then_some(band)
    }

    /// The least change that takes `distance` out of the band.
    pub fn way_out(self, distance: f64) -> f64 {
        let (inward, outward) = ((distance - self.play).max(0.0), (self.spacing - distance).max(0.0));
        if inward < outward { -inward } else { outward }
    }
}

/// The stretch of the container's length that `item` takes from `z` on. Without a length, it is endless.
fn extent(problem: &Problem, layout: &Layout, item: usize, z: f64) -> Interval {
    Interval::new(z, problem.length_in(&problem.containers[layout.container], item))
}

/// The centres at which the new item touches one thing.
#[derive(Clone, Copy)]
struct Contact {
    locus: Locus,
    /// Whether what it touches is a round wall or a bore, which pushes toward its centre.
    is_hollow: bool,
}

impl Contact {
    /// The unit vector along which it pushes an item at `centre`.
    fn push(self, centre: Point) -> Point {
        match self.locus {
            Locus::Line { normal, .. } => normal,
            Locus::Circle(circle) if circle.radius == 0.0 => UP,
            Locus::Circle(circle) => {
                (centre - circle.centre) * (if self.is_hollow { -1.0 } else { 1.0 } / circle.radius)
            }
        }
    }

    fn cradles(self, centre: Point) -> bool {
        let push = self.push(centre);
        push.y > 0.0 && push.x.abs() <= LEAST_LEAN && (self.is_hollow || matches!(self.locus, Locus::Line { .. }))
    }

    /// One of its points: the nearest to `point` on a line, and the lowest on a circle.
    fn point_near(self, point: Point) -> Point {
        match self.locus {
            Locus::Line { normal, offset } => point + normal * (offset - normal.dot(point)),
            Locus::Circle(circle) => circle.centre - UP * circle.radius,
        }
    }
}

/// The free centres for the item and the z of `new` at which it touches two things, or one thing near the centre of `new`.
pub fn touching(problem: &Problem, layout: &Layout, new: Placement, meter: &mut Meter) -> Vec<Point> {
    touching_where(problem, layout, new, |_, _| true, meter)
}

/// Those of the [`touching`] centres at which the contacts could bear a lying pipe.
pub fn resting(problem: &Problem, layout: &Layout, new: Placement, meter: &mut Meter) -> Vec<Point> {
    let touch = CONTACT_TOLERANCES * layout.slack(problem);
    touching_where(problem, layout, new, |centre, contacts| could_rest(centre, contacts, touch), meter)
}

fn touching_where(
    problem: &Problem,
    layout: &Layout,
    new: Placement,
    is_wanted: impl Fn(Point, &[Contact]) -> bool,
    meter: &mut Meter,
) -> Vec<Point> {
    let container = &problem.containers[layout.container];
    let keep_outs = Some(container.keep_outs.clone());
    let space = Space { keep_outs, ..Space::container(problem, layout.shape.clone()) };
    let reach = problem.items[new.item].radius + container.margin;
    let of_wall = |wall: Wall| Contact { locus: wall.locus(reach), is_hollow: matches!(wall, Wall::Rim(_)) };
    let mut contacts: Vec<Contact> = Walls::of(&space).walls.into_iter().map(of_wall).collect();
    let bands = bands_around(problem, layout, &new);
    for &(centre, band) in &bands {
        let at = |distance: f64, is_hollow| Contact { locus: Locus::Circle(Disc::flat(centre, distance)), is_hollow };
        contacts.push(at(band.spacing, false));
        contacts.extend((band.play >= 0.0).then(|| at(band.play, true)));
    }

    let slack = SEARCH_SHARE * layout.slack(problem);
    let mut found = Vec::new();
    let mut consider = |centre: Point| {
        if bands.iter().all(|&(other, band)| band.way_out(centre.distance(other)).abs() <= slack)
            && layout.shape.encloses(centre, reach - slack)
            && container.keep_outs.first_within(centre, reach - slack).is_none()
            && is_wanted(centre, &contacts)
        {
            found.push(centre);
        }
    };
    for (place, first) in contacts.iter().enumerate() {
        consider(first.point_near(new.centre));
        for second in &contacts[..place] {
            first.locus.crossings(second.locus).into_iter().flatten().for_each(&mut consider);
        }
        if !meter.spend(STEPS_PER_CROSSING * (place + container.test_effort())) {
            break;
        }
    }
    found
}

/// Whether the `contacts` within `touch` of `centre` push in directions that hold a pipe there, whatever their lengths.
fn could_rest(centre: Point, contacts: &[Contact], touch: f64) -> bool {
    let near = || contacts.iter().filter(|contact| contact.locus.distance(centre) <= touch);
    near().any(|one| one.cradles(centre) || near().any(|other| lifts(one.push(centre), other.push(centre), LEAST_LEAN)))
}

/// The centre of each item that lies beside `new` along the length, with the band between the two.
pub fn bands_around(problem: &Problem, layout: &Layout, new: &Placement) -> Vec<(Point, Band)> {
    let band = |other: &Placement| Some((other.centre, Band::between(problem, layout, new, other)?));
    layout.placements.iter().filter_map(band).collect()
}
