//! All that differs between discs in the plane and balls in a solid: which kernels run, how packings are built, and
//! some tuned figures. The solver is given one [`Geometry`], and the rest of the search calls it.

use std::fmt::Debug;

use super::{
    build::{Loader, Pattern, Pull, RowAxis, Shelves, fill_pockets, squeezed_layers, stack_by_size},
    energy::{OverlapEnergy, Relaxation},
    hopping::BasinHopping,
    lattice::squeezed_rows,
    parameters::geometry::{self, Tuning},
    piece::Piece,
    region::RegionHopping,
    vacancy::find_vacancy,
};
use crate::{
    engine::{Meter, Random},
    model::Shape,
    solvers::placing::{Disc, Space},
};

/// Adds all that a loader hands out to the pieces, in rows or layers. Each call goes on where the last one ended.
pub type Shelving<'a> = Box<dyn FnMut(&mut Loader, &mut Vec<Piece>, &mut Meter) + 'a>;

/// The operations that depend on the number of dimensions. Each does much work per call, so the inner loops stay
/// compiled for one number of dimensions.
pub trait Geometry: Debug + Sync {
    /// The number of coordinates of a centre.
    fn axes(&self) -> usize;

    /// The tuned figures that differ between discs and balls.
    fn tuning(&self) -> &'static Tuning;

    /// A minimiser of the overlap energy, with empty buffers.
    fn new_energy(&self) -> Box<dyn OverlapEnergy>;

    /// A basin hopping search, with empty buffers.
    fn new_hopping(&self) -> Box<dyn RegionHopping>;

    /// The sides of the box around `shape`, without the one that is open in a strip.
    fn cross_sides(&self, shape: &Shape) -> Vec<f64>;

    /// The perimeter or the surface area of the box around `shape`.
    fn boundary_measure(&self, shape: &Shape) -> f64;

    /// A place for a disc of `radius` among `pieces`: the roomiest of some random points.
    fn vacancy(&self, space: &Space, pieces: &[Piece], radius: f64, random: &mut Random, meter: &mut Meter) -> Disc;

    /// The nodes of a random lattice for `count` discs of `radius`, squeezed so that it fits `space`.
    fn lattice(&self, space: &Space, radius: f64, count: usize, random: &mut Random, meter: &mut Meter) -> Vec<Disc>;

    /// Empty shelves in `space`. Layers of balls always rise along z, whatever the `axis`.
    fn shelving<'a>(&self, space: &'a Space, axis: RowAxis) -> Shelving<'a>;

    /// Adds copies of `item` to `pieces` in a regular `pattern`, as long as `loader` wants them.
    fn lay(
        &self,
        pattern: Pattern,
        item: usize,
        loader: &mut Loader,
        space: &Space,
        pieces: &mut Vec<Piece>,
        meter: &mut Meter,
    );

    /// Adds to `pieces` all that `loader` wants and that still fits. Balls always sink along z, whatever the `pull`.
    fn fill(&self, loader: &mut Loader, space: &Space, pieces: &mut Vec<Piece>, pull: Pull, meter: &mut Meter);
}

/// Discs and rings in a flat container.
#[derive(Debug)]
pub struct Plane;

impl Geometry for Plane {
    fn axes(&self) -> usize {
        2
    }

    fn tuning(&self) -> &'static Tuning {
        &geometry::PLANE
    }

    fn new_energy(&self) -> Box<dyn OverlapEnergy> {
        Box::new(Relaxation::<2>::default())
    }

    fn new_hopping(&self) -> Box<dyn RegionHopping> {
        Box::new(BasinHopping::<2>::new())
    }

    fn cross_sides(&self, shape: &Shape) -> Vec<f64> {
        vec![shape.bounds().height()]
    }

    fn boundary_measure(&self, shape: &Shape) -> f64 {
        let [width, height, _] = shape.sides();
        2.0 * (width + height)
    }

    fn vacancy(&self, space: &Space, pieces: &[Piece], radius: f64, random: &mut Random, meter: &mut Meter) -> Disc {
        find_vacancy::<2>(space, pieces, radius, random, meter)
    }

    fn lattice(&self, space: &Space, radius: f64, count: usize, random: &mut Random, _: &mut Meter) -> Vec<Disc> {
        squeezed_rows(space, radius, count, random)
    }

    fn shelving<'a>(&self, space: &'a Space, axis: RowAxis) -> Shelving<'a> {
        let mut shelves = Shelves::new(space, axis);
        Box::new(move |loader, pieces, meter| shelves.fill(loader, pieces, meter))
    }

    fn lay(
        &self,
        pattern: Pattern,
        item: usize,
        loader: &mut Loader,
        space: &Space,
        pieces: &mut Vec<Piece>,
        meter: &mut Meter,
    ) {
        pattern.lay_discs(item, loader, space, pieces, meter);
    }

    fn fill(&self, loader: &mut Loader, space: &Space, pieces: &mut Vec<Piece>, pull: Pull, meter: &mut Meter) {
        loader.fill(space, pieces, pull, meter);
    }
}

/// Balls in a solid container. They have no bores.
#[derive(Debug)]
pub struct Solid;

impl Geometry for Solid {
    fn axes(&self) -> usize {
        3
    }

    fn tuning(&self) -> &'static Tuning {
        &geometry::SOLID
    }

    fn new_energy(&self) -> Box<dyn OverlapEnergy> {
        Box::new(Relaxation::<3>::default())
    }

    fn new_hopping(&self) -> Box<dyn RegionHopping> {
        Box::new(BasinHopping::<3>::new())
    }

    fn cross_sides(&self, shape: &Shape) -> Vec<f64> {
        vec![shape.bounds().width(), shape.bounds().height()]
    }

    fn boundary_measure(&self, shape: &Shape) -> f64 {
        let [width, height, length] = shape.sides();
        2.0 * (width * height + length * (width + height))
    }

    fn vacancy(&self, space: &Space, pieces: &[Piece], radius: f64, random: &mut Random, meter: &mut Meter) -> Disc {
        find_vacancy::<3>(space, pieces, radius, random, meter)
    }

    fn lattice(&self, space: &Space, radius: f64, count: usize, random: &mut Random, meter: &mut Meter) -> Vec<Disc> {
        squeezed_layers(space, radius, count, random, meter)
    }

    fn shelving<'a>(&self, space: &'a Space, _: RowAxis) -> Shelving<'a> {
        Box::new(move |loader, pieces, meter| stack_by_size(loader, space, pieces, meter))
    }

    fn lay(
        &self,
        pattern: Pattern,
        item: usize,
        loader: &mut Loader,
        space: &Space,
        pieces: &mut Vec<Piece>,
        meter: &mut Meter,
    ) {
        pattern.lay_balls(item, loader, space, pieces, meter);
    }

    fn fill(&self, loader: &mut Loader, space: &Space, pieces: &mut Vec<Piece>, _: Pull, meter: &mut Meter) {
        fill_pockets(loader, space, pieces, meter);
    }
}
