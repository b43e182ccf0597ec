//! How good a load is, while it may still lack required items or be out of balance.

use super::{
    load::Load,
    parameters::merit::{HEIGHT_PENALTY, IMBALANCE_PENALTY, LACK_PENALTY},
};

/// Measures loads in pipes like those of one load.
#[derive(Clone, Copy)]
pub struct Scale {
    pipes: f64,
    worth: f64,
    area: f64,
}

impl Scale {
    pub fn of(load: &Load) -> Self {
        let pipes = load.pipes.len().max(1) as f64;
        let area = load.pipes.iter().map(|pipe| pipe.slot.radius.powi(2)).sum::<f64>();
        let worth = if load.problem().objective.is_open() { f64::INFINITY } else { load.worth() };
        let positive = |figure: f64| if figure > 0.0 { figure } else { f64::INFINITY };
        Self { pipes, worth: positive(worth) / pipes, area: positive(area.max(load.inventory.shortfall())) / pipes }
    }

    /// Among loads of one value, the lower has more room left on top.
    pub fn merit(self, load: &Load) -> f64 {
        let bounds = load.shape().bounds();
        let imbalance =
            load.imbalance().map_or(0.0, |way| 1.0 + IMBALANCE_PENALTY * self.pipes * way.length() / bounds.width());
        load.worth() / self.worth
            - LACK_PENALTY * load.inventory.shortfall() / self.area
            - imbalance
            - HEIGHT_PENALTY * self.pipes * load.height() / bounds.height()
    }
}
