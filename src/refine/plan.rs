//! A packing of one container as pieces in spaces.

use super::{
    piece::{Disc, Piece},
    space::Space,
    stock::Stock,
    tangle::Attempt,
};
use crate::model::{Layout, Packing, Placement, Point, Problem, Shape, check::check_layout};

/// A space with the pieces that may move in it.
#[derive(Clone, Debug)]
pub struct Compartment {
    pub space: Space,
    pub pieces: Vec<Piece>,
}

/// A packing without overlap. It may still lack required items.
#[derive(Clone, Debug)]
pub struct Plan<'a> {
    /// The container first, then the bore of each fixed ring.
    pub compartments: Vec<Compartment>,
    pub stock: Stock<'a>,
    /// The fixed items, and any rings around them.
    settled: Vec<Placement>,
}

impl<'a> Plan<'a> {
    /// The problem's one container, with nothing but its fixed items. Open dimensions are ample.
    pub fn bare(problem: &'a Problem) -> Self {
        let container = &problem.containers[0];
        let layout = Layout {
            container: 0,
            repeat: 1,
            shape: problem.roomy_shape(container),
            placements: container.fixed.clone(),
        };
        let hosts = check_layout(problem, None, &layout).unwrap_or_else(|_| vec![None; container.fixed.len()]);
        Self::of_layout(problem, &layout, &hosts)
    }

    /// The plan of a valid layout, in which `hosts` gives the innermost ring around each placement.
    pub fn of_layout(problem: &'a Problem, layout: &Layout, hosts: &[Option<usize>]) -> Self {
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
        let mut plan = Self { compartments: Vec::new(), stock: Stock::new(problem), settled };
        plan.compartments
            .push(Compartment { space: Space::container(problem, layout.shape.clone()), pieces: Vec::new() });
        let mut bores = vec![0; placements.len()];
        for &index in order.iter().rev().filter(|&&index| stays[index]) {
            let (Placement { item, centre }, around) = (placements[index], hosts[index].map_or(0, |host| bores[host]));
            plan.compartments[around].space.pinned.push(Disc { centre, radius: problem.reach(item) });
            if problem.items[item].bore > 0.0 {
                bores[index] = plan.compartments.len();
                let space = plan.compartments[around].space.bore(problem, item, centre);
                plan.compartments.push(Compartment { space, pieces: Vec::new() });
            }
        }
        let mut cargoes: Vec<Vec<Piece>> = vec![Vec::new(); placements.len()];
        for &index in order.iter().filter(|&&index| !fixed[index]) {
            let Placement { item, centre } = placements[index];
            plan.stock.take_item(item);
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
                host => plan.compartments[host.map_or(0, |host| bores[host])]
                    .pieces
                    .push(piece(centre, &mut cargoes[index])),
            }
        }
        plan
    }

    /// Replaces the pieces of a compartment by those of an attempt that was made in it and has no overlap.
    pub fn adopt(&mut self, compartment: usize, attempt: Attempt<'a>) {
        self.compartments[compartment].pieces = attempt.pieces;
        self.stock.follow(attempt.stock);
    }

    pub fn shape(&self) -> &Shape {
        &self.compartments[0].space.shape
    }

    fn pieces(&self) -> impl Iterator<Item = &Piece> {
        self.compartments.iter().flat_map(|compartment| &compartment.pieces)
    }

    /// What the pieces of one compartment are worth.
    pub fn worth_of(&self, compartment: usize) -> f64 {
        let problem = self.stock.problem;
        self.compartments[compartment].pieces.iter().map(|piece| piece.worth(problem, &problem.containers[0])).sum()
    }

    pub fn value(&self) -> f64 {
        let problem = self.stock.problem;
        let settled = problem.value_of(&problem.containers[0], &self.settled);
        (0..self.compartments.len()).fold(settled, |sum, compartment| sum + self.worth_of(compartment))
    }

    pub fn is_complete(&self) -> bool {
        self.stock.missing() == 0
    }

    pub fn packing(&self) -> Packing {
        let mut placements = self.settled.clone();
        self.pieces().for_each(|piece| piece.for_each(|placement| placements.push(placement)));
        Packing::single(self.shape().clone(), placements)
    }
}
