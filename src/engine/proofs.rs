//! What has been proven of a problem, and by which argument.

use crate::model::{Lattice, Problem, Resolution, check::Checked};

/// The packings for which a proof holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scope {
    Anywhere,
    OnGrid(Lattice),
}

/// A [`Scope`] without its grid. A result reports one bound for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ScopeKind {
    Anywhere,
    OnGrid,
}

/// The argument that a bound rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// Every item that the order allows is counted.
    Quantities,
    Weight,
    Fill,
    Area,
    /// How many centres fit, by Oler's inequality or a cut into strips.
    Centres,
    /// The room that the largest items or the fixed ones need by themselves.
    LargestItems,
    /// The cells of the power diagram.
    Cells,
    /// A linear program's mix of measures, with the bottleneck that weighs most in it.
    Mix(Bottleneck),
    /// Branch and bound over the positions of all items.
    Positions,
    /// Branch and bound over the positions of the largest items.
    LargestPositions,
    /// The cheapest whole containers that cover the order by every measure, with the bottleneck of the tightest
    /// measure.
    WholeContainers(Bottleneck),
    /// Branch and bound over the shifts of a pattern's lattice.
    Shifts,
    /// The sum of the materials' bounds, with the bottleneck of the material that has most to gain.
    Materials(Bottleneck),
    /// The grid has too few nodes for an item.
    Nodes,
    Lagrangian,
    /// Branch and bound over the Lagrangian relaxation.
    LagrangianBranching,
    /// The branch and bound of HiGHS.
    BranchAndBound,
    /// A container of this size was proven too small on the grid.
    Bisection,
}

/// What keeps a packing from being better, as far as a bound shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bottleneck {
    Quantities,
    Weight,
    Fill,
    Pattern,
    Area,
    Bores,
    LargestItems,
    /// How the items fit together.
    Fit,
}

impl Source {
    pub fn bottleneck(self) -> Bottleneck {
        match self {
            Self::Quantities => Bottleneck::Quantities,
            Self::Weight => Bottleneck::Weight,
            Self::Fill => Bottleneck::Fill,
            Self::Shifts => Bottleneck::Pattern,
            Self::Area | Self::Cells => Bottleneck::Area,
            Self::LargestItems | Self::LargestPositions => Bottleneck::LargestItems,
            Self::Mix(bottleneck) | Self::Materials(bottleneck) | Self::WholeContainers(bottleneck) => bottleneck,
            Self::Centres
            | Self::Positions
            | Self::Nodes
            | Self::Lagrangian
            | Self::LagrangianBranching
            | Self::BranchAndBound
            | Self::Bisection => Bottleneck::Fit,
        }
    }
}

/// No packing is better than `value`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bound {
    pub value: f64,
    pub source: Source,
}

/// No packing exists.
#[derive(Clone, Debug)]
pub struct Obstacle {
    /// The reason, in words for the user.
    pub reason: String,
    pub source: Source,
}

/// The tightest bound from each source, so that the others still stand if one turns out false.
#[derive(Debug, Default)]
pub(super) struct Proofs {
    bounds: Vec<(Scope, Bound)>,
    obstacles: Vec<(Scope, Obstacle)>,
    /// The sources that a valid packing has contradicted. Their later claims are ignored.
    discredited: Vec<Source>,
}

impl Scope {
    fn kind(self) -> ScopeKind {
        match self {
            Self::Anywhere => ScopeKind::Anywhere,
            Self::OnGrid(_) => ScopeKind::OnGrid,
        }
    }

    /// Whether `checked` lies in this scope. Fixed items need not lie on a grid that the solver chose.
    fn covers(self, problem: &Problem, checked: &Checked) -> bool {
        let Self::OnGrid(lattice) = self else { return true };
        checked.packing.layouts.iter().all(|layout| {
            let slack = layout.slack(problem);
            let mut placements = layout.placements.iter().zip(layout.fixed_mask(problem));
            placements.all(|(placement, is_fixed)| is_fixed || lattice.holds(placement, slack))
        })
    }
}

impl Proofs {
    pub fn add_bound(&mut self, problem: &Problem, scope: Scope, bound: Bound) {
        if self.discredited.contains(&bound.source) {
            return;
        }
        match self.bounds.iter_mut().find(|(known, old)| *known == scope && old.source == bound.source) {
            Some((_, old)) if problem.objective.advantage(old.value, bound.value) > 0.0 => *old = bound,
            Some(_) => {}
            None => self.bounds.push((scope, bound)),
        }
    }

    pub fn add_obstacle(&mut self, scope: Scope, obstacle: Obstacle) {
        if !self.discredited.contains(&obstacle.source) {
            self.obstacles.push((scope, obstacle));
        }
    }

    /// The tightest bound on the grid, or the tightest that holds anywhere.
    pub fn tightest(&self, problem: &Problem, kind: ScopeKind) -> Option<Bound> {
        let bounds = self.bounds.iter().filter(|(scope, _)| scope.kind() == kind).map(|&(_, bound)| bound);
        bounds.reduce(|best, next| if problem.objective.advantage(best.value, next.value) > 0.0 { next } else { best })
    }

    /// Why no packing exists on the grid, or why none exists anywhere.
    pub fn obstacle(&self, kind: ScopeKind) -> Option<&Obstacle> {
        self.obstacles.iter().find(|(scope, _)| scope.kind() == kind).map(|(_, obstacle)| obstacle)
    }

    /// Drops and logs every claim of each source that `best` contradicts, and returns those sources.
    pub fn drop_contradicted(&mut self, problem: &Problem, resolution: &Resolution, best: &Checked) -> Vec<Source> {
        let beaten = self.bounds.iter().filter(|(_, bound)| resolution.beats(best.objective, bound.value));
        let beaten = beaten.map(|&(scope, bound)| (scope, bound.source, Some(bound.value)));
        let obstacles = self.obstacles.iter().map(|(scope, obstacle)| (*scope, obstacle.source, None));
        let mut faults = Vec::new();
        for (scope, source, bound) in beaten.chain(obstacles).filter(|(scope, ..)| scope.covers(problem, best)) {
            tracing::error!(?source, ?scope, bound, objective = best.objective, "a valid packing refutes a proof");
            faults.push(source);
        }
        self.bounds.retain(|(_, bound)| !faults.contains(&bound.source));
        self.obstacles.retain(|(_, obstacle)| !faults.contains(&obstacle.source));
        self.discredited.extend(&faults);
        faults
    }
}
