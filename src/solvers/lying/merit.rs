//! How good a load is, while it may still lack required items or be out of balance.

use super::{
    load::Load,
    parameters::merit::{HEIGHT_PENALTY, IMBALANCE_PENALTY, LACK_PENALTY},
};

/// The unit of merit: the mean pipe of one reference load.
#[derive(Clone, Copy)]
pub struct Scale {
    /// The number of pipes in the reference load.
    pipes: f64,
    /// The mean value of a pipe. Infinite where value does not count, as in an open container.
    worth: f64,
    /// The mean squared radius of a pipe.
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

    /// The value of `load` less its penalties, in mean pipes. Of two loads of equal value the lower is better, since it
    /// has more room left on top.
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
