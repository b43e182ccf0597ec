//! The one plain feasibility check. Every packing passes it before it leaves the solver.

use std::cell::Cell;

use super::{
    Form, Item, Lattice, Layout, Objective, Packing, Problem, Shape, UNLIMITED,
    neighbours::{Group, Neighbours, Surroundings},
    precision::{GREATEST_SIZE_RATIO, TOLERANCE},
    rules::{Fault, Findings, RULES, Scene, Support},
};

/// The number of violations at which the check stops. It also bounds the time spent on a heap of coincident items.
const MOST_VIOLATIONS: usize = 100;

/// The work of checking and publishing a packing, in a search's steps, for each placement.
pub const STEPS_PER_PLACEMENT: usize = 600;

/// The steps that a search should work between two offers of small gains, so that checking a packing of this number of
/// `placements` takes little of its time.
pub fn batch_steps(placements: usize) -> u64 {
    const SEARCHING_PER_CHECKING: usize = 4;
    (SEARCHING_PER_CHECKING * STEPS_PER_PLACEMENT * placements) as u64
}

/// A packing that passed the check, with what the check learned of it.
#[derive(Debug)]
pub struct Checked {
    pub packing: Packing,
    pub objective: f64,
    /// For each layout and placement, the innermost ring around it.
    pub hosts: Vec<Vec<Option<usize>>>,
    /// For each layout and placement, what bears it. Outside a load, each layout's list is empty.
    pub supports: Vec<Vec<Support>>,
}

/// One broken rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Violation {
    /// The JSON path of the field at fault, from the packing.
    pub field: String,
    pub description: String,
    /// The index in its layout of the placement at fault, if the rule blames one.
    pub placement: Option<usize>,
}

/// Checks every rule of `problem`, and that the centres lie on `grid` where there is one.
pub fn check(problem: &Problem, grid: Option<&Lattice>, packing: Packing) -> Result<Checked, Vec<Violation>> {
    check_until(problem, grid, packing, &|| false)
}

/// As [`check`], but asks `is_late` at every placement. Once that holds, and it must then go on holding, the check
/// gives up and the packing fails.
pub fn check_until(
    problem: &Problem,
    grid: Option<&Lattice>,
    packing: Packing,
    is_late: &dyn Fn() -> bool,
) -> Result<Checked, Vec<Violation>> {
    let mut inspection = Inspection { problem, is_late, has_complete_layouts: true, violations: Vec::new() };
    let mut hosts = Vec::new();
    let mut supports = Vec::new();
    for (index, layout) in packing.layouts.iter().enumerate() {
        let path = format!("layouts[{index}]");
        inspection.outline(&path, layout);
        let (its_hosts, its_supports) = inspection.layout(&path, layout, grid);
        hosts.push(its_hosts);
        supports.push(its_supports);
    }
    inspection.quantities(&packing);
    if is_late() {
        let description = "were not checked in time".into();
        return Err(vec![Violation { field: "layouts".into(), description, placement: None }]);
    }
    if !inspection.violations.is_empty() {
        return Err(inspection.violations);
    }
    let objective = packing.objective(problem);
    Ok(Checked { packing, objective, hosts, supports })
}

/// Checks a layout that is still being built, and returns each placement's host. It leaves out the quantities, whether
/// the container may have this outline, and the rules that wait for a complete layout, such as balance.
pub fn check_layout(
    problem: &Problem,
    grid: Option<&Lattice>,
    layout: &Layout,
) -> Result<Vec<Option<usize>>, Vec<Violation>> {
    let mut inspection =
        Inspection { problem, is_late: &|| false, has_complete_layouts: false, violations: Vec::new() };
    let (hosts, _) = inspection.layout("", layout, grid);
    if inspection.violations.is_empty() { Ok(hosts) } else { Err(inspection.violations) }
}

/// Checks a finished layout in its container's own shape, off any grid. It leaves out only the quantities.
pub fn check_complete_layout(problem: &Problem, layout: &Layout) -> Result<(), Vec<Violation>> {
    let mut inspection = Inspection { problem, is_late: &|| false, has_complete_layouts: true, violations: Vec::new() };
    inspection.layout("", layout, None);
    if inspection.violations.is_empty() { Ok(()) } else { Err(inspection.violations) }
}

struct Inspection<'a> {
    problem: &'a Problem,
    is_late: &'a dyn Fn() -> bool,
    has_complete_layouts: bool,
    violations: Vec<Violation>,
}

impl Inspection<'_> {
    /// Whether the check has found enough violations, or has run out of time.
    fn should_stop(&self) -> bool {
        self.violations.len() >= MOST_VIOLATIONS || (self.is_late)()
    }

    fn report(&mut self, field: &str, description: String) {
        self.record(Violation { field: field.to_owned(), description, placement: None });
    }

    fn record(&mut self, violation: Violation) {
        if !self.should_stop() {
            self.violations.push(violation);
        }
    }

    fn report_placement(&mut self, path: &str, layout: &Layout, index: usize, fault: &str) {
        let placement = layout.placements[index];
        let id = &self.problem.items[placement.item].id;
        let place = self.problem.coordinates(&placement);
        let field = format!("{path}.placements[{index}]");
        self.record(Violation { field, description: format!("{id:?} at {place} {fault}"), placement: Some(index) });
    }

    /// Checks that the container may have the layout's shape. The shape sets the tolerance, so it must also keep the
    /// limit on a container's size relative to its items.
    fn outline(&mut self, path: &str, layout: &Layout) {
        let problem = self.problem;
        let container = &problem.containers[layout.container];
        let side = container.longest_side(&layout.shape);
        let mut items = layout.placements.iter().map(|placement| &problem.items[placement.item]);
        let fault = if !outline_fits(problem.objective, &container.shape, &layout.shape) {
            format!("is not a shape that container {:?} can have", container.id)
        } else if let Some(tiny) = items.find(|item: &&Item| item.shortest_side() * GREATEST_SIZE_RATIO < side) {
            format!("is over {GREATEST_SIZE_RATIO:e} times larger than item {:?}", tiny.id)
        } else {
            return;
        };
        self.report(&format!("{path}.shape"), fault);
    }

    /// Checks the geometry of one layout, and then its side rules. Returns each placement's host and support.
    fn layout(&mut self, path: &str, layout: &Layout, grid: Option<&Lattice>) -> (Vec<Option<usize>>, Vec<Support>) {
        if self.should_stop() {
            return Default::default();
        }
        let slack = layout.slack(self.problem);
        self.positions(path, layout, grid, slack);
        self.fixed(path, layout);
        let before = self.violations.len();
        let hosts = self.spacing(path, layout, slack);
        if self.should_stop() {
            return (hosts, Vec::new());
        }
        let scene = Scene {
            problem: self.problem,
            container: &self.problem.containers[layout.container],
            layout,
            hosts: &hosts,
            has_overlap: self.violations.len() > before,
            is_late: self.is_late,
        };
        let supports = self.side_rules(path, &scene);
        (hosts, supports)
    }

    fn side_rules(&mut self, path: &str, scene: &Scene) -> Vec<Support> {
        let mut findings = Findings::default();
        for rule in RULES.into_iter().filter(|rule| self.has_complete_layouts || !rule.is_for_complete_layouts()) {
            rule.check(scene, &mut findings);
        }
        for Fault { placement, description } in findings.faults.into_iter().take(MOST_VIOLATIONS) {
            match placement {
                Some(index) => self.report_placement(path, scene.layout, index, &description),
                None => self.report(path, description),
            }
        }
        findings.supports
    }

    fn positions(&mut self, path: &str, layout: &Layout, grid: Option<&Lattice>, slack: f64) {
        let container = &self.problem.containers[layout.container];
        for (index, placement) in layout.placements.iter().enumerate() {
            if self.should_stop() {
                return;
            }
            let reach = self.problem.items[placement.item].radius + container.margin - slack;
            let is_inside = layout.shape.encloses_at(placement.centre, placement.z, reach);
            if !(is_inside && container.is_wide_enough(&layout.shape, &self.problem.items[placement.item])) {
                self.report_placement(path, layout, index, "crosses the container's edge or its margin");
            }
            if let Some(keep_out) = container.keep_outs.first_within(placement.centre, reach) {
                self.report_placement(path, layout, index, &format!("enters keep-out {keep_out} or its margin"));
            }
            if let Some(fault) = layout.protrusion(self.problem, index, slack) {
                self.report_placement(path, layout, index, &fault);
            }
            if grid.is_some_and(|grid| !grid.holds(placement, slack)) {
                self.report_placement(path, layout, index, "is off the grid");
            }
        }
    }

    fn fixed(&mut self, path: &str, layout: &Layout) {
        let fixed = self.problem.containers[layout.container].fixed.iter().zip(layout.find_fixed(self.problem));
        for (fixed, _) in fixed.filter(|(_, kept)| kept.is_none()).take(MOST_VIOLATIONS) {
            let id = &self.problem.items[fixed.item].id;
            let centre = fixed.centre;
            self.report(path, format!("lacks the fixed {id:?} at ({}, {})", centre.x, centre.y));
        }
    }

    /// Checks that any two items lie apart or end to end, or that one lies in the other's bore. Returns each
    /// placement's host.
    fn spacing(&mut self, path: &str, layout: &Layout, slack: f64) -> Vec<Option<usize>> {
        let problem = self.problem;
        let placements = &layout.placements;
        let radius = |placement: usize| problem.items[placements[placement].item].radius;
        let neighbours = Neighbours::new(problem, layout);
        let mut hosts: Vec<Option<usize>> = vec![None; placements.len()];
        for (this, placed) in placements.iter().enumerate() {
            let mut depth = 0;
            let host: Cell<Option<usize>> = Cell::new(None);
            let interval = layout.interval(problem, this);
            let reach = radius(this) + problem.gap;
            let near = Surroundings { centre: placed.centre, reach, interval: interval.grown(-slack / 2.0) };
            // Where depth has no limit, rings that surely hold the item matter only if one could be the innermost.
            let are_outer_hosts = |group: &Group| {
                let least_play = group.bores.least - radius(this) - problem.bore_gap;
                problem.max_depth == UNLIMITED
                    && host.get().is_some_and(|host| group.radii.least >= radius(host))
                    && group.farthest_from(placed.centre) <= least_play + slack / 2.0
            };
            let may_matter = |group: &Group| group.radii.most >= radius(this) && !are_outer_hosts(group);
            neighbours.find(near, may_matter, |other| {
                // Each pair is judged once, from its smaller item.
                if (radius(other), this) <= (radius(this), other) {
                    return false;
                }
                let distance = problem.distance(placed, &placements[other]);
                let shortfall = problem.spacing(placed.item, placements[other].item) - distance;
                if shortfall <= slack || interval.shared(layout.interval(problem, other)) <= slack {
                    return false;
                }
                if distance <= problem.play(placements[other].item, placed.item) + slack {
                    depth += 1;
                    if host.get().is_none_or(|host| (radius(other), other) < (radius(host), host)) {
                        host.set(Some(other));
                    }
                    return false;
                }
                self.report_placement(path, layout, this, &format!("is too close to placement {other}"));
                self.should_stop()
            });
            hosts[this] = host.get();
            if self.should_stop() {
                break;
            }
            if depth > problem.max_depth {
                let fault = format!("lies in {depth} rings, and maxNestingDepth is {}", problem.max_depth);
                self.report_placement(path, layout, this, &fault);
            }
        }
        hosts
    }

    fn quantities(&mut self, packing: &Packing) {
        let problem = self.problem;
        for (item, placed) in problem.items.iter().zip(packing.counts(problem)) {
            if placed < item.min_count {
                self.report("layouts", format!("hold {placed} of item {:?}, fewer than {}", item.id, item.min_count));
            } else if item.max_count != UNLIMITED && placed > item.max_count {
                self.report("layouts", format!("hold {placed} of item {:?}, more than {}", item.id, item.max_count));
            }
        }
        let mut uses = vec![0; problem.containers.len()];
        for layout in &packing.layouts {
            uses[layout.container] += layout.repeat;
        }
        for (container, used) in problem.containers.iter().zip(uses) {
            let id = &container.id;
            if used > container.count {
                self.report("layouts", format!("use {used} of container {id:?}, with {} in stock", container.count));
            } else if used == 0 && !container.fixed.is_empty() {
                self.report("layouts", format!("leave out container {id:?}, which has fixed items"));
            }
        }
    }
}

/// Whether `chosen` differs from `given` only in the dimensions that `objective` chooses.
fn outline_fits(objective: Objective, given: &Shape, chosen: &Shape) -> bool {
    if !objective.is_open() {
        return given == chosen;
    }
    match (given, chosen) {
        (Shape::Solid(given), Shape::Solid(solid)) => {
            let [width, _, length] = chosen.sides();
            match (given.form, solid.form) {
                (Form::Prism { .. }, Form::Prism { .. }) if objective == Objective::MinLength => {
                    given.section == solid.section
                }
                (Form::Prism { .. }, Form::Prism { .. }) => {
                    outline_fits(objective, &given.section, &solid.section)
                        && (width - length).abs() <= TOLERANCE * width
                }
                (form, chosen_form) => form == chosen_form && outline_fits(objective, &given.section, &solid.section),
            }
        }
        (Shape::Circle { centre, .. }, Shape::Circle { centre: chosen_centre, .. }) => centre == chosen_centre,
        (
            Shape::Rectangle { corner, height: given_height, .. },
            Shape::Rectangle { corner: chosen_corner, width, height },
        ) => {
            corner == chosen_corner
                && match objective {
                    Objective::MinLength => height == given_height,
                    Objective::MinSize => (width - height).abs() <= TOLERANCE * width,
                    _ => true,
                }
        }
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Placement, Point};

    #[test]
    fn a_late_check_gives_up_and_passes_nothing() {
        let problem = Problem::of_pipes(200.0, 2.0, 1.0);
        let placements = (0..100).map(|number| Placement::flat(0, Point::new(f64::from(2 * number + 1), 1.0)));
        let packing = Packing::single(problem.containers[0].shape.clone(), placements.collect());
        let questions = Cell::new(0);
        let late_after = |patience: usize| {
            questions.set(0);
            let is_late = || questions.replace(questions.get() + 1) >= patience;
            check_until(&problem, None, packing.clone(), &is_late)
        };
        assert!(late_after(usize::MAX).is_ok());
        for patience in 0..questions.get() {
            assert!(late_after(patience).is_err());
            assert!(questions.get() < patience + 10);
        }
    }
}
