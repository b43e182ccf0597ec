//! What items and containers are made of.

use std::sync::Arc;

use super::{Container, Layout, Placement, Problem};

/// None goes with any.
pub type Material = Option<Arc<str>>;

/// Whether both may be in one layout.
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

    /// Those of the items that may be placed.
    pub fn stocked_materials(&self) -> Vec<Arc<str>> {
        self.materials((0..self.items.len()).filter(|&item| self.items[item].max_count > 0))
    }
}

impl Layout {
    /// The name of its material; blank if it has none.
    pub fn material<'a>(&self, problem: &'a Problem) -> &'a str {
        problem.material_of(&problem.containers[self.container], &self.placements).as_deref().unwrap_or_default()
    }
}
