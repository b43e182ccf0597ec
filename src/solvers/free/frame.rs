//! Converts pieces and walls between a space and the single-precision scene that basin hopping works on.

use super::{
    hopping::{Ball, Scene, Wall},
    piece::{Piece, mean_radius},
};
use crate::{
    model::{Bounds, Segment, Shape},
    solvers::placing::{Disc, Space},
};

/// A scene's origin and its unit of length, in the coordinates of the space.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    origin: Disc,
    pub unit: f64,
}

impl Frame {
    /// A frame centred on `areas`. Its unit is the mean radius of `pieces`, or `usual_radius` if there are none.
    pub fn new(areas: &[Disc], pieces: &[Piece], usual_radius: f64) -> Self {
        let unit = if pieces.is_empty() { usual_radius } else { mean_radius(pieces) };
        let z = areas.iter().map(|area| area.z).sum::<f64>() / areas.len().max(1) as f64;
        Self {
            origin: Disc { centre: Bounds::of(areas.iter().map(|area| area.centre)).centre(), z, radius: 0.0 },
            unit,
        }
    }

    pub fn length(self, length: f64) -> f32 {
        (length / self.unit) as f32
    }

    pub fn energy(self, energy: f64) -> f32 {
        (energy / (self.unit * self.unit)) as f32
    }

    /// The point of the space at a scene's `centre`, as a disc of radius 0.
    pub fn place_of<const D: usize>(self, centre: [f32; D]) -> Disc {
        let origin: [f64; D] = self.origin.place();
        Disc::at::<D>(std::array::from_fn(|axis| origin[axis] + f64::from(centre[axis]) * self.unit), 0.0)
    }

    fn ball<const D: usize>(self, disc: Disc) -> Ball<D> {
        let place: [f64; D] = disc.place();
        let origin: [f64; D] = self.origin.place();
        Ball {
            centre: std::array::from_fn(|axis| self.length(place[axis] - origin[axis])),
            radius: self.length(disc.radius),
        }
    }

    /// Fills `scene` with `pieces`, which are sorted by size, and with all of `space` that is within `reach` of
    /// `areas`.
    pub fn set<const D: usize>(
        self,
        scene: &mut Scene<D>,
        pieces: &[Piece],
        pinned: &[Disc],
        space: &Space,
        areas: &[Disc],
        reach: f64,
    ) {
        let is_near =
            |bounds: Bounds| areas.iter().any(|area| Bounds::around(area.centre, area.radius + reach).meets(bounds));
        let touches = |disc: &Disc| areas.iter().any(|area| disc.clearance_of(*area) < area.radius + reach);
        scene.mobile.clear();
        scene.mobile.extend(pieces.iter().map(|piece| self.ball::<D>(piece.disc)));
        scene.pinned.clear();
        scene.pinned.extend(
            pinned.iter().copied().chain(space.pinned.iter().copied().filter(touches)).map(|disc| self.ball(disc)),
        );
        scene.areas = areas.iter().map(|&area| self.ball(area)).collect();
        scene.walls.clear();
        scene.walls.extend(space.fence.map(|fence| self.round_wall(fence)));
        let edges =
            |shape: &Shape| shape.edges().into_iter().filter(|edge| is_near(edge.bounds().grown(space.inset.max(0.0))));
        let faces = match (space.shape.as_sphere(), space.shape.section()) {
            (Some((centre, z, radius)), _) => {
                scene.walls.push(self.round_wall(Disc { centre, z, radius: radius - space.inset }));
                0..0
            }
            (None, Shape::Rectangle { .. }) => 0..D,
            (None, &Shape::Circle { centre, radius }) => {
                let rim = Disc { centre, z: self.origin.z, radius: radius - space.inset };
                scene.walls.push(if D == 2 {
                    self.round_wall(rim)
                } else {
                    Wall::Cylinder { disc: self.ball(rim), power: self.power(rim) }
                });
                2..D
            }
            (None, section) => {
                scene.walls.extend(edges(section).map(|edge| self.edge_wall(edge, space.inset)));
                2..D
            }
        };
        let Bounds { low, high } = space.room_in_outline();
        let span = space.shape.span().grown(-space.inset);
        for (centre, z, inward) in [(low, span.start, 1.0), (high, span.end, -1.0)] {
            let corner: [f32; D] = self.ball(Disc { centre, z, radius: 0.0 }).centre;
            let is_reached = |&axis: &usize| {
                scene
                    .areas
                    .iter()
                    .any(|area| (area.centre[axis] - corner[axis]) * inward < area.radius + self.length(reach))
            };
            scene.walls.extend(faces.clone().filter(is_reached).map(|axis| Wall::Side {
                axis,
                level: corner[axis],
                inward,
            }));
        }
        let keep_outs = space.keep_outs.iter().flat_map(|keep_outs| keep_outs.shapes());
        for keep_out in keep_outs.filter(|keep_out| is_near(keep_out.bounds().grown(space.inset.max(0.0)))) {
            match *keep_out {
                Shape::Circle { centre, radius } if D == 2 => {
                    scene.pinned.push(self.ball(Disc::flat(centre, radius + space.inset)))
                }
                // In a solid, a round keep-out runs through the whole length, so it becomes an edge of length 0.
                Shape::Circle { centre, radius } => {
                    scene.walls.push(self.edge_wall(Segment { start: centre, end: centre }, radius + space.inset))
                }
                _ => scene.walls.extend(edges(keep_out).map(|edge| self.edge_wall(edge, space.inset))),
            }
        }
    }

    /// The power of the origin with respect to `disc`: their squared distance less the squared radius, in scene units.
    fn power(self, disc: Disc) -> f32 {
        self.energy(disc.squared_distance::<3>(self.origin) - disc.radius * disc.radius)
    }

    fn round_wall<const D: usize>(self, disc: Disc) -> Wall<D> {
        Wall::Round { ball: self.ball(disc), power: self.power(disc) }
    }

    fn edge_wall<const D: usize>(self, Segment { start, end }: Segment, inset: f64) -> Wall<D> {
        let along = end - start;
        Wall::Edge {
            start: self.ball(Disc::flat(start, 0.0)).centre,
            along: [self.length(along.x), self.length(along.y)],
            inset: self.length(inset),
        }
    }
}
