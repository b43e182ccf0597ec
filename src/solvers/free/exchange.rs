//! The moves that change which pieces there are, and what each move is worth.

use rand::{RngExt, SeedableRng};

use super::{
    frame::Frame,
    hopping::{
        Ball, EMPTY, MoveSet,
        moves::{Edit, Move, Neighbourhood, Occupant, geometric_draw},
    },
    parameters::mix,
    piece::Piece,
    supply::Supply,
};
use crate::{
    engine::{Meter, Random},
    model::precision::exact_sum,
    solvers::placing::{Inventory, Space},
};

const STEPS_PER_PIECE: usize = 15;
const STEPS_PER_COUNT: usize = 4;

/// How a change in the pieces' value is weighed against overlap.
#[derive(Clone, Copy, Debug)]
pub enum Valuation {
    /// One unit of value is worth `price` in energy. Balanced trades aim to lose no more value than `leeway`.
    Priced { price: f64, leeway: f64 },
    /// Value costs no energy, but the pieces may lose no more of it than `surplus`.
    Constrained { surplus: f64 },
}

/// Whether an edit is to raise the value of the pieces or to lower it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Up,
    Down,
}

/// The pieces of a scene, in the order of its mobile balls, and the stock that they trade with.
pub struct Exchange<'a, 'b> {
    pub pieces: Vec<Piece>,
    pub inventory: &'b mut Inventory<'a>,
    pub supply: &'b mut Supply,
    pub space: &'b Space,
    pub frame: Frame,
    pub valuation: Valuation,
    pub random: Random,
    /// A buffer for the pieces after a move.
    spare_pieces: Vec<Piece>,
    /// Whether moves may change the set of pieces.
    is_trading: bool,
}

impl<'a, 'b> Exchange<'a, 'b> {
    pub fn new(
        pieces: Vec<Piece>,
        inventory: &'b mut Inventory<'a>,
        supply: &'b mut Supply,
        space: &'b Space,
        frame: Frame,
        valuation: Valuation,
        random: &mut Random,
    ) -> Self {
        let problem = inventory.problem;
        let is_optional = |item: usize| problem.items[item].max_count > inventory.least[item];
        let has_choice = supply.entries.iter().any(|entry| is_optional(entry.best.item));
        let is_trading = has_choice && (supply.entries.len() > 1 || matches!(valuation, Valuation::Priced { .. }));
        Self {
            pieces,
            inventory,
            supply,
            space,
            frame,
            valuation,
            random: Random::from_rng(random),
            spare_pieces: Vec::new(),
            is_trading,
        }
    }

    /// The worth of a piece of `value` at `centre`. Its cargo is assumed to lie in the zone of its centre.
    fn worth_at<const D: usize>(&self, value: f64, centre: [f32; D]) -> f64 {
        let container = &self.inventory.problem.containers[0];
        if container.zone_factors.is_empty() {
            value
        } else {
            value * container.factor_at(self.frame.place_of(centre).centre)
        }
    }

    /// What `trial` is expected to add to the value. A new ring can be loaded from the rings that leave.
    fn expected_gain<const D: usize>(&self, around: &Neighbourhood<D>, trial: &Move<D>) -> f64 {
        let items = &self.inventory.problem.items;
        let cargo_of = |piece: &Piece| piece.value - items[piece.item].value;
        let mut released: f64 = trial.leaving(self.pieces.len()).map(|slot| cargo_of(&self.pieces[slot])).sum();
        let change = |edit: &Edit<D>| {
            let value = match edit.occupant {
                Occupant::Nothing => 0.0,
                Occupant::Moved(slot) => self.pieces[slot].value,
                Occupant::New(entry) => {
                    let entry = &self.supply.entries[entry];
                    let reloaded = released.min(cargo_of(&entry.best));
                    released -= reloaded;
                    entry.latest_value.max(items[entry.best.item].value + reloaded)
                }
            };
            let centre = edit.centre.unwrap_or_else(|| around.scene.mobile[edit.slot].centre);
            self.worth_at(value - self.pieces.get(edit.slot).map_or(0.0, |piece| piece.value), centre)
        };
        trial.edits.iter().map(change).sum()
    }

    /// Whether the item counts and the rules' headrooms allow `trial`. Cargo is ignored.
    fn allows<const D: usize>(&self, trial: &Move<D>) -> bool {
        let leaving = || trial.leaving(self.pieces.len()).map(|slot| self.pieces[slot].item);
        let entering = || {
            let entries = trial
                .edits
                .iter()
                .filter_map(|edit| if let Occupant::New(entry) = edit.occupant { Some(entry) } else { None });
            entries.map(|entry| self.supply.entries[entry].best.item)
        };
        self.inventory.allows(leaving, entering)
    }

    /// The edit that puts the supply's `entry` in `slot`.
    fn new_piece<const D: usize>(&self, entry: usize, slot: usize, centre: Option<[f32; D]>) -> Edit<D> {
        Edit {
            slot,
            occupant: Occupant::New(entry),
            radius: self.frame.length(self.supply.entries[entry].best.disc.radius),
            centre,
        }
    }

    /// An edit that replaces the piece in `slot` by an item in stock, a few sizes larger or smaller.
    fn resize<const D: usize>(&self, slot: usize, direction: Direction, random: &mut Random) -> Option<Edit<D>> {
        let entries = &self.supply.entries;
        let own = &self.pieces[slot];
        let place = self.supply.place_of(own.disc.radius);
        let is_choice = |&entry: &usize| {
            let item = entries[entry].best.item;
            (item != own.item || entries[entry].best.value > own.value) && self.inventory.is_in_stock(item)
        };
        let skipped = geometric_draw(random) - 1;
        let entry = match direction {
            Direction::Up => (place..entries.len()).filter(is_choice).nth(skipped),
            Direction::Down => (0..place).rev().filter(is_choice).nth(skipped),
        };
        Some(self.new_piece(entry?, slot, None))
    }

    /// An edit that puts an item in stock into a vacancy of about its size.
    fn insert<const D: usize>(
        &self,
        around: &Neighbourhood<D>,
        trial: &Move<D>,
        random: &mut Random,
    ) -> Option<Edit<D>> {
        let slot = around.spare_slot(trial)?;
        let vacancy = around.vacancy(random)?;
        let wanted =
            self.frame.unit * f64::from(vacancy.radius) * (1.0 + f64::from(mix::OVERSIZE) * random.random::<f64>());
        let entries = &self.supply.entries;
        let place = self.supply.place_of(wanted);
        let is_choice =
            |&entry: &usize| entries[entry].best.value > 0.0 && self.inventory.is_in_stock(entries[entry].best.item);
        let smaller = (0..place).rev().filter(is_choice).nth(geometric_draw(random) - 1);
        let entry = smaller.or_else(|| (place..entries.len()).filter(is_choice).take(geometric_draw(random)).last())?;
        Some(self.new_piece(entry, slot, Some(vacancy.centre)))
    }

    /// Adds one edit that raises the value, or one that lowers it.
    fn trade<const D: usize>(
        &self,
        around: &Neighbourhood<D>,
        trial: &mut Move<D>,
        direction: Direction,
        random: &mut Random,
    ) {
        let count = self.pieces.len();
        let is_raising = direction == Direction::Up;
        let edit = if is_raising && (count == 0 || random.random_bool(mix::INSERTION_CHANCE)) {
            self.insert(around, trial, random)
        } else {
            let slot = self.slot_for(around, trial, direction, random).filter(|&slot| !trial.touches(slot));
            let is_removed = !is_raising && random.random_bool(mix::REMOVAL_CHANCE);
            slot.and_then(|slot| {
                let resized = (!is_removed).then(|| self.resize(slot, direction, random)).flatten();
                resized.or((!is_raising).then_some(Edit {
                    slot,
                    occupant: Occupant::Nothing,
                    radius: EMPTY,
                    centre: None,
                }))
            })
        };
        trial.edits.extend(edit);
    }

    /// Picks a ball to resize. It often lies beside the first edit of `trial`, since that edit makes room or needs it.
    fn slot_for<const D: usize>(
        &self,
        around: &Neighbourhood<D>,
        trial: &Move<D>,
        direction: Direction,
        random: &mut Random,
    ) -> Option<usize> {
        let balls = &around.scene.mobile;
        if balls.is_empty() {
            return None;
        }
        let Some(first) = trial.edits.first().filter(|_| random.random_bool(mix::NEARBY_TRADE_CHANCE)) else {
            return Some(match direction {
                Direction::Up => random.random_range(0..balls.len()),
                Direction::Down => around.strained(random),
            });
        };
        let centre = first.centre.unwrap_or_else(|| balls[first.slot].centre);
        let gap = |slot: &usize| {
            balls[*slot].squared_distance(centre) / (balls[*slot].radius + first.radius.max(0.0)).powi(2)
        };
        let drawn =
            (0..balls.len() / 3 + 1).map(|_| random.random_range(0..balls.len())).filter(|&slot| slot != first.slot);
        drawn.min_by(|first, second| gap(first).total_cmp(&gap(second)))
    }

    /// The worth of a `gain` in value, in the scene's unit of energy. None if the valuation forbids the change.
    fn in_energy(&self, gain: f64) -> Option<f32> {
        match self.valuation {
            Valuation::Priced { price, .. } => Some(self.frame.energy(price * gain)),
            Valuation::Constrained { surplus } => (gain + surplus >= 0.0).then_some(0.0),
        }
    }
}

impl<const D: usize> MoveSet<D> for Exchange<'_, '_> {
    fn spares(&self) -> usize {
        if self.is_trading { mix::TRADING_SPARES } else { 1 }
    }

    fn is_trading(&self) -> bool {
        self.is_trading
    }

    fn propose(&self, around: &Neighbourhood<D>, trial: &mut Move<D>, random: &mut Random) -> Option<f32> {
        if !(self.is_trading && random.random_bool(mix::TRADE_CHANCE)) {
            around.rearrange(trial, random);
            let has_zones = !self.inventory.problem.containers[0].zone_factors.is_empty();
            return if has_zones { self.in_energy(self.expected_gain(around, trial)) } else { Some(0.0) };
        }
        let direction = if random.random_bool(0.5) { Direction::Up } else { Direction::Down };
        self.trade(around, trial, direction, random);
        let (aim, is_balanced) = match self.valuation {
            Valuation::Priced { leeway, .. } => {
                (-leeway * random.random::<f64>(), random.random_bool(mix::BALANCED_TRADE_CHANCE))
            }
            Valuation::Constrained { surplus } => (-surplus, true),
        };
        let mut gain = self.expected_gain(around, trial);
        for correction in (0..mix::MOST_CORRECTIONS).take_while(|_| is_balanced) {
            if gain >= aim && correction > 0 {
                break;
            }
            self.trade(around, trial, if gain < aim { Direction::Up } else { Direction::Down }, random);
            gain = self.expected_gain(around, trial);
        }
        if trial.edits.is_empty() || !self.allows(trial) {
            return None;
        }
        self.in_energy(gain)
    }

    fn settle(&mut self, occupants: &[(Occupant, Ball<D>)], least_gain: f32, meter: &mut Meter) -> Option<f32> {
        let problem = self.inventory.problem;
        let container = &problem.containers[0];
        let is_kept = |slot: usize| occupants.iter().any(|&(occupant, _)| occupant == Occupant::Moved(slot));
        let is_same_set = occupants.len() == self.pieces.len()
            && occupants.iter().all(|(occupant, _)| matches!(occupant, Occupant::Moved(_)));
        if is_same_set && container.zone_factors.is_empty() && least_gain > 0.0 {
            return None;
        }
        let before = (!is_same_set).then(|| self.inventory.clone());
        let mut is_allowed = true;
        for slot in (0..self.pieces.len()).filter(|&slot| !is_same_set && !is_kept(slot)) {
            self.inventory.give_back(&self.pieces[slot]);
        }
        let mut after = std::mem::take(&mut self.spare_pieces);
        after.clear();
        // The largest rings are loaded first, so that they get first pick of the guests.
        for &(occupant, ball) in occupants.iter().rev() {
            let place = self.frame.place_of(ball.centre);
            match occupant {
                Occupant::Moved(slot) => after.push(self.pieces[slot].clone().placed_at(place)),
                Occupant::New(entry) => {
                    let item = self.supply.entries[entry].best.item;
                    is_allowed &= self.inventory.has_room_for(item);
                    after.push(
                        self.supply.take(item, self.space, self.inventory, &mut self.random, meter).placed_at(place),
                    );
                }
                Occupant::Nothing => {}
            }
        }
        after.reverse();
        meter.spend(
            STEPS_PER_PIECE * after.len() + before.as_ref().map_or(0, |before| STEPS_PER_COUNT * before.placed.len()),
        );
        let worth = |pieces: &[Piece]| exact_sum(pieces.iter().map(|piece| piece.worth(problem, container)));
        let gain =
            if is_same_set && container.zone_factors.is_empty() { 0.0 } else { worth(&after) - worth(&self.pieces) };
        is_allowed &= before.as_ref().is_none_or(|before| self.inventory.lacks_no_more_than(before));
        let energy = self.in_energy(gain).filter(|&energy| is_allowed && energy >= least_gain);
        match (energy, before) {
            (Some(_), _) => {
                std::mem::swap(&mut self.pieces, &mut after);
                if let Valuation::Constrained { surplus } = &mut self.valuation {
                    *surplus += gain;
                }
            }
            (None, Some(before)) => *self.inventory = before,
            (None, None) => {}
        }
        self.spare_pieces = after;
        energy
    }
}
