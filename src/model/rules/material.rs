//! `material`: a container and all its items are of one material, as far as they name any.

use std::sync::Arc;

use super::rule::{Attribute, Findings, Rule, Scene, SolverKind, Usage};
use crate::model::{Container, Item, Layout, Material, Placement, Problem};

pub struct OneMaterial;

impl Rule for OneMaterial {
    fn usage(&self, problem: &Problem) -> Option<Usage> {
        Usage::by_item(problem, "material", |item| item.material.is_some())
    }

    /// The plan chooses a material for each container, and offers a solver only the items that go with it.
    fn solvers(&self) -> &'static [SolverKind] {
        SolverKind::ALL
    }

    fn check(&self, scene: &Scene, findings: &mut Findings) {
        let Scene { problem, container, layout, .. } = *scene;
        let Some(first) = problem.material_of(container, &layout.placements) else { return };
        for (index, placement) in layout.placements.iter().enumerate() {
            if let Some(other) = problem.items[placement.item].material.as_ref().filter(|&own| own != first) {
                return findings.blame_placement(index, format!("is of material {other:?}, in a layout of {first:?}"));
            }
        }
    }

    fn attributes(&self, item: &Item) -> Vec<Attribute> {
        vec![Attribute::Name(item.material.clone())]
    }

    fn admits(&self, problem: &Problem, container: &Container, placements: &[Placement], item: usize) -> bool {
        go_together(&problem.items[item].material, problem.material_of(container, placements))
    }
}

/// Whether two materials may be in one layout.
pub fn go_together(first: &Material, second: &Material) -> bool {
    first.is_none() || second.is_none() || first == second
}

impl Problem {
    /// The first material that `container` or its `placements` name.
    pub fn material_of<'a>(&'a self, container: &'a Container, placements: &[Placement]) -> &'a Material {
        let of_items = placements.iter().map(|placement| &self.items[placement.item].material);
        std::iter::once(&container.material).chain(of_items).find(|material| material.is_some()).unwrap_or(&None)
    }

    /// Whether the materials let `item` into `container`, beside its fixed items.
    pub fn takes(&self, container: &Container, item: usize) -> bool {
        let own = &self.items[item].material;
        own.is_none() || go_together(own, self.material_of(container, &container.fixed))
    }

    /// The different materials that these `items` name, in their order.
    pub fn materials(&self, items: impl Iterator<Item = usize>) -> Vec<Arc<str>> {
        let mut seen = std::collections::HashSet::new();
        items.filter_map(|item| self.items[item].material.clone()).filter(|name| seen.insert(name.clone())).collect()
    }

    /// The different materials of the items that may be placed.
    pub fn stocked_materials(&self) -> Vec<Arc<str>> {
        self.materials((0..self.items.len()).filter(|&item| self.items[item].max_count > 0))
    }
}

impl Layout {
    /// The name of the layout's material; empty if it has none.
    pub fn material<'a>(&self, problem: &'a Problem) -> &'a str {
        problem.material_of(&problem.containers[self.container], &self.placements).as_deref().unwrap_or_default()
    }
}
