//! Carries pieces and walls between a space and the scene that basin hopping works on.

use super::{
    hopping::{Ball, Scene, Wall},
    piece::{Piece, mean_radius},
};
use crate::{
    model::{Bounds, Point, Segment, Shape},
    placing::{Disc, Space},
};

/// A scene's origin and its unit of length, in the space's terms.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    origin: Point,
    pub unit: f64,
}

impl Frame {
    /// In the middle of `areas`, with the mean radius of `pieces` for a unit, or else `usual_radius`.
    pub fn new(areas: &[Disc], pieces: &[Piece], usual_radius: f64) -> Self {
        let unit = if pieces.is_empty() { usual_radius } else { mean_radius(pieces) };
        Self { origin: Bounds::of(areas.iter().map(|area| area.centre)).centre(), unit }
    }

    pub fn length(self, length: f64) -> f32 {
        (length / self.unit) as f32
    }

    pub fn energy(self, energy: f64) -> f32 {
        (energy / (self.unit * self.unit)) as f32
    }

    pub fn point<const D: usize>(self, centre: [f32; D]) -> Point {
        self.origin + Point::new(centre[0].into(), centre[1].into()) * self.unit
    }

    fn place(self, point: Point) -> [f32; 2] {
        [self.length(point.x - self.origin.x), self.length(point.y - self.origin.y)]
    }

    fn ball(self, disc: Disc) -> Ball<2> {
        Ball { centre: self.place(disc.centre), radius: self.length(disc.radius) }
    }

    /// Fills `scene` with `pieces`, which are sorted by size, and with all of `space` that is within `reach` of `areas`.
    pub fn set(
        self,
        scene: &mut Scene<2>,
        pieces: &[Piece],
        pinned: &[Disc],
        space: &Space,
        (areas, reach): (&[Disc], f64),
    ) {
        let is_near =
            |bounds: Bounds| areas.iter().any(|area| Bounds::around(area.centre, area.radius + reach).meets(bounds));
        let touches = |disc: &Disc| areas.iter().any(|area| disc.clearance(area.centre) < area.radius + reach);
        scene.mobile.clear();
        scene.mobile.extend(pieces.iter().map(|piece| self.ball(piece.disc)));
        scene.pinned.clear();
        scene.pinned.extend(
            pinned.iter().copied().chain(space.pinned.iter().copied().filter(touches)).map(|disc| self.ball(disc)),
        );
        scene.areas = areas.iter().map(|&area| self.ball(area)).collect();
        scene.walls.clear();
        scene.walls.extend(space.fence.map(|fence| self.round_wall(fence)));
        let edges =
            |shape: &Shape| shape.edges().into_iter().filter(|edge| is_near(edge.bounds().grown(space.inset.max(0.0))));
        match space.shape {
            Shape::Rectangle { .. } | Shape::Solid(_) => {
                let Bounds { low, high } = space.room_in_outline();
                for (corner, inward) in [(self.place(low), 1.0), (self.place(high), -1.0)] {
                    let sides = (0..2).filter(|&axis| {
                        scene
                            .areas
                            .iter()
                            .any(|area| (area.centre[axis] - corner[axis]) * inward < area.radius + self.length(reach))
                    });
                    scene.walls.extend(sides.map(|axis| Wall::Side { axis, level: corner[axis], inward }));
                }
            }
            Shape::Circle { centre, radius } => {
                scene.walls.push(self.round_wall(Disc { centre, radius: radius - space.inset }))
            }
            Shape::Polygon(_) => scene.walls.extend(edges(&space.shape).map(|edge| self.edge_wall(edge, space.inset))),
        }
        let keep_outs = space.keep_outs.iter().flat_map(|keep_outs| keep_outs.shapes());
        for keep_out in keep_outs.filter(|keep_out| is_near(keep_out.bounds().grown(space.inset.max(0.0)))) {
            match *keep_out {
                Shape::Circle { centre, radius } => {
                    scene.pinned.push(self.ball(Disc { centre, radius: radius + space.inset }))
                }
                _ => scene.walls.extend(edges(keep_out).map(|edge| self.edge_wall(edge, space.inset))),
            }
        }
    }

    fn round_wall(self, disc: Disc) -> Wall<2> {
        let offset = disc.centre - self.origin;
        Wall::Round { ball: self.ball(disc), power: self.energy(offset.dot(offset) - disc.radius * disc.radius) }
    }

    fn edge_wall(self, Segment { start, end }: Segment, inset: f64) -> Wall<2> {
        let along = end - start;
        Wall::Edge {
            start: self.place(start),
            along: [self.length(along.x), self.length(along.y)],
            inset: self.length(inset),
        }
    }
}
