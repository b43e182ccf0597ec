//! A packing of one container as pieces in spaces.

use super::{
    arrangement::Arrangement,
    energy::{OverlapEnergy, Pressure, StopRule},
    geometry::Geometry,
    piece::{Piece, total_worth},
    supply::Supply,
};
use crate::{
    engine::Meter,
    model::{Layout, Packing, Placement, Point, Problem, Shape, check::check_layout},
    solvers::placing::{Disc, Inventory, Space},
};

/// A space with the pieces that may move in it.
#[derive(Clone, Debug)]
pub struct Compartment {
    pub space: Space,
    pub pieces: Vec<Piece>,
}

/// The pieces in one container. Only pieces outside any bore may overlap, and required items may still be missing.
#[derive(Clone, Debug)]
pub struct State<'a> {
    /// The container first, then the bore of each fixed ring.
    pub compartments: Vec<Compartment>,
    pub inventory: Inventory<'a>,
    /// Whether the pieces are discs or balls.
    pub geometry: &'static dyn Geometry,
    /// The fixed items, and any rings around them.
    settled: Vec<Placement>,
}

impl<'a> State<'a> {
    /// The problem's one container with nothing but its fixed items. Open dimensions are large enough for any packing.
    pub fn bare(problem: &'a Problem, geometry: &'static dyn Geometry) -> Self {
        let layout = problem.fixed_layout(0);
        let hosts = check_layout(problem, None, &layout).unwrap_or_else(|_| vec![None; layout.placements.len()]);
        Self::of_layout(problem, geometry, &layout, &hosts)
    }

    /// The state of a valid layout, in which `hosts` gives the innermost ring around each placement.
    pub fn of_layout(
        problem: &'a Problem,
        geometry: &'static dyn Geometry,
        layout: &Layout,
        hosts: &[Option<usize>],
    ) -> Self {
        let placements = &layout.placements;
        let mut order: Vec<usize> = (0..placements.len()).collect();
        let radius = |placement: usize| problem.items[placements[placement].item].radius;
        order.sort_by(|&first, &second| radius(first).total_cmp(&radius(second)));

        // A ring around a fixed item stays too, or moving it would take the item along.
        let fixed = layout.fixed_mask(problem);
        let mut stays = fixed.clone();
        for &guest in &order {
            if let Some(host) = hosts[guest] {
                stays[host] |= stays[guest];
            }
        }
        let settled =
            placements.iter().zip(&stays).filter(|(_, stays)| **stays).map(|(&placement, _)| placement).collect();
        let mut state = Self { compartments: Vec::new(), inventory: Inventory::new(problem), geometry, settled };
        state
            .compartments
            .push(Compartment { space: Space::container(problem, layout.shape.clone()), pieces: Vec::new() });
        let mut bores = vec![0; placements.len()];
        for &index in order.iter().rev().filter(|&&index| stays[index]) {
            let Placement { item, centre, z } = placements[index];
            let around = hosts[index].map_or(0, |host| bores[host]);
            state.compartments[around].space.pinned.push(Disc { centre, z, radius: problem.reach(item) });
            if problem.items[item].bore > 0.0 {
                bores[index] = state.compartments.len();
                let space = state.compartments[around].space.bore(problem, item, centre);
                state.compartments.push(Compartment { space, pieces: Vec::new() });
            }
        }
        let mut cargoes: Vec<Vec<Piece>> = vec![Vec::new(); placements.len()];
        for &index in order.iter().filter(|&&index| !fixed[index]) {
            let Placement { item, centre, z } = placements[index];
            state.inventory.take_item(item);
            if stays[index] {
                continue;
            }
            let piece =
                |centre: Point, cargo: &mut Vec<Piece>| Piece::new(problem, item, centre, std::mem::take(cargo));
            match hosts[index] {
                Some(host) if !stays[host] => {
                    let guest = piece(centre - placements[host].centre, &mut cargoes[index]);
                    cargoes[host].push(guest);
                }
                host => state.compartments[host.map_or(0, |host| bores[host])]
                    .pieces
                    .push(piece(centre, &mut cargoes[index]).placed_at(Disc { centre, z, radius: 0.0 })),
            }
        }
        state
    }

    /// The items of radius `smallest` or more that can be added to the container.
    pub fn supply(&self, smallest: f64, meter: &mut Meter) -> Supply {
        Supply::new(&self.compartments[0].space, &self.inventory, smallest, self.loose(), meter)
    }

    /// The container's pieces, to trade with `supply`.
    pub fn arrangement<'b>(&'b mut self, supply: &'b mut Supply) -> Arrangement<'a, 'b> {
        let Compartment { space, pieces } = &mut self.compartments[0];
        Arrangement { space, pieces, inventory: &mut self.inventory, supply }
    }

    /// Relaxes the container's pieces, and under `pressure` its open sides. Returns the energy.
    pub fn relax(
        &mut self,
        energy: &mut dyn OverlapEnergy,
        pressure: Option<Pressure>,
        stop: StopRule,
        meter: &mut Meter,
    ) -> f64 {
        let Compartment { space, pieces } = &mut self.compartments[0];
        space.inset = Space::container_inset(self.inventory.problem) + pressure.map_or(0.0, Pressure::narrowing);
        energy.relax(self.inventory.problem, space, pieces, pressure, stop, meter)
    }

    /// Relaxes the container's pieces between fixed walls, and says whether that removed all overlap.
    pub fn relaxes_to_no_overlap(&mut self, energy: &mut dyn OverlapEnergy, meter: &mut Meter) -> bool {
        let stop = StopRule::until_free(self.compartments[0].space.slack);
        self.relax(energy, None, stop, meter) <= stop.good_enough
    }

    /// The pressure at which contacts overlap by `overlap` radii, in a container whose objective is about `objective`.
    pub fn pressure_for(&self, overlap: f64, objective: f64) -> Pressure {
        let cross_sides = self.geometry.cross_sides(self.shape());
        Pressure::for_overlap(self.problem().objective, self.loose(), &cross_sides, overlap, objective)
    }

    /// A copy whose open container has the given `objective`, and the ratio `aspect` of width to height.
    pub fn resized(&self, objective: f64, aspect: f64) -> Self {
        let mut state = self.clone();
        state.compartments[0].space.shape = self.inventory.problem.shape_with_objective(objective, aspect);
        state
    }

    /// The state with its open container as small as its pieces allow.
    pub fn cut_to_size(mut self) -> Self {
        let problem = self.inventory.problem;
        let top = &mut self.compartments[0];
        let discs = top.pieces.iter().map(|piece| piece.disc).chain(top.space.pinned.iter().copied());
        top.space.shape = problem.snug_around(discs.map(|disc| (disc.centre, disc.z, disc.radius - problem.gap / 2.0)));
        self
    }

    /// Extrapolates the container's pieces and open sides by `share` of their movement since `earlier`.
    pub fn move_on_from(&mut self, earlier: &Self, share: f64) {
        let problem = self.inventory.problem;
        let top = &mut self.compartments[0];
        let before = &earlier.compartments[0];
        for (piece, before) in top.pieces.iter_mut().zip(&before.pieces) {
            piece.disc.centre = piece.disc.centre + (piece.disc.centre - before.disc.centre) * share;
            piece.disc.z += (piece.disc.z - before.disc.z) * share;
        }
        let [now, before] = [&top.space, &before.space].map(|space| problem.open_size(&space.shape));
        let size = now + (now - before) * share;
        top.space.shape = problem.sized_shape(&problem.containers[0], size.x, size.y);
    }

    /// Returns the container's pieces of a radius below `smallest` to stock, and stops requiring such items.
    pub fn put_back_below(&mut self, smallest: f64) {
        let inventory = &mut self.inventory;
        for piece in self.compartments[0].pieces.extract_if(.., |piece| piece.disc.radius < smallest) {
            inventory.give_back(&piece);
        }
        let problem = inventory.problem;
        (0..problem.items.len())
            .filter(|&item| problem.reach(item) < smallest)
            .for_each(|item| inventory.least[item] = 0);
    }

    /// Moves the container's walls in until they take the share `share` of the room. Their extent is taken from the
    /// bounding box.
    pub fn squeeze_walls(&mut self, share: f64) {
        let inset = share * self.shape().content() / self.geometry.boundary_measure(self.shape());
        self.compartments[0].space.inset = Space::container_inset(self.problem()) + inset;
    }

    /// The energy for a unit of value at which the pieces' area settles above what fits by the share `overfill`.
    pub fn price_of_value(&self, overfill: f64) -> f64 {
        // A packing squeezed by a share s of its area has an energy of about 2 s² times the sum of its squared radii.
        let squared_radii: f64 = self.loose().iter().map(|piece| piece.disc.radius.powi(2)).sum();
        4.0 * overfill * squared_radii / self.worth_of(0).max(f64::MIN_POSITIVE)
    }

    pub fn problem(&self) -> &'a Problem {
        self.inventory.problem
    }

    /// The pieces that lie in no bore.
    pub fn loose(&self) -> &[Piece] {
        &self.compartments[0].pieces
    }

    pub fn shape(&self) -> &Shape {
        &self.compartments[0].space.shape
    }

    fn pieces(&self) -> impl Iterator<Item = &Piece> {
        self.compartments.iter().flat_map(|compartment| &compartment.pieces)
    }

    /// What the pieces of one compartment are worth.
    pub fn worth_of(&self, compartment: usize) -> f64 {
        total_worth(self.problem(), &self.compartments[compartment].pieces)
    }

    /// The state's value if the container has zones, where moving a piece can change it. None otherwise.
    pub fn zoned_value(&self) -> Option<f64> {
        (!self.inventory.problem.containers[0].zone_factors.is_empty()).then(|| self.objective())
    }

    /// The size of an open container, or else the value.
    pub fn objective(&self) -> f64 {
        let problem = self.inventory.problem;
        if problem.objective.is_open() {
            return problem.objective_of(&Layout {
                container: 0,
                repeat: 1,
                shape: self.shape().clone(),
                placements: Vec::new(),
            });
        }
        let settled = problem.value_of(&problem.containers[0], &self.settled);
        (0..self.compartments.len()).fold(settled, |sum, compartment| sum + self.worth_of(compartment))
    }

    /// Whether all that the moves update step by step matches a recount: the inventory's counts and headrooms, and the
    /// value of each piece. For debug assertions.
    pub fn is_consistent(&self) -> bool {
        self.problem().count_items(&self.layout().placements) == self.inventory.placed
            && self.inventory.is_consistent()
            && self.pieces().all(|piece| piece.has_true_value(self.problem()))
    }

    pub fn is_complete(&self) -> bool {
        self.inventory.missing() == 0
    }

    pub fn packing(&self) -> Packing {
        Packing { layouts: vec![self.layout()] }
    }

    pub fn layout(&self) -> Layout {
        let mut placements = self.settled.clone();
        self.pieces().for_each(|piece| piece.for_each(|placement| placements.push(placement)));
        Layout { container: 0, repeat: 1, shape: self.shape().clone(), placements }
    }
}
