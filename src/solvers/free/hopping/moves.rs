//! The moves that lead from one local minimum to another. A move lists new contents for some slots of a batch.

use std::ops::Range;

use rand::RngExt;

use super::{
    batch::{Batch, EMPTY},
    scene::Scene,
    walls::Ball,
};
use crate::{engine::Random, solvers::free::parameters::mix};

/// What a slot holds after a move.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Occupant {
    Nothing,
    /// The ball with this index.
    Moved(usize),
    /// A new ball, of the supply's entry with this index.
    New(usize),
}

/// A change to one slot. A spare slot also gets a centre.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edit<const D: usize> {
    pub slot: usize,
    pub occupant: Occupant,
    pub radius: f32,
    pub centre: Option<[f32; D]>,
}

/// One move: edits to some slots, or a shake.
#[derive(Clone, Debug, Default)]
pub struct Move<const D: usize> {
    pub edits: Vec<Edit<D>>,
    /// The area within which the balls are displaced at random.
    pub shaken: Option<Ball<D>>,
}

/// What moves are drawn from.
pub struct Neighbourhood<'a, const D: usize> {
    pub scene: &'a Scene<D>,
    /// For each mobile ball, the sum of its overlaps.
    pub loads: &'a [f32],
    pub vacancies: &'a [Ball<D>],
    pub spares: usize,
}

/// A geometric draw: a whole number from 1 up, each half as likely as the one before.
pub fn geometric_draw(random: &mut Random) -> usize {
    1 + random.random::<u32>().trailing_zeros() as usize
}

impl<const D: usize> Move<D> {
    pub fn clear(&mut self) {
        self.edits.clear();
        self.shaken = None;
    }

    pub fn touches(&self, slot: usize) -> bool {
        self.edits.iter().any(|edit| edit.slot == slot)
    }

    /// The balls that the move takes out of a scene with `balls` mobile balls.
    pub fn leaving(&self, balls: usize) -> impl Iterator<Item = usize> {
        let slots = self.edits.iter().map(|edit| edit.slot).filter(move |&slot| slot < balls);
        slots.filter(|&slot| self.edits.iter().all(|edit| edit.occupant != Occupant::Moved(slot)))
    }

    /// Makes the move in one lane of a batch that holds `scene`.
    pub fn write(&self, batch: &mut Batch<D>, lane: usize, scene: &Scene<D>, random: &mut Random) {
        for edit in &self.edits {
            batch.set_radius(edit.slot, lane, edit.radius);
            edit.centre.into_iter().for_each(|centre| batch.set_centre(edit.slot, lane, centre));
        }
        let Some(area) = self.shaken else { return };
        let strength = mix::SHAKE * random.random_range(mix::SHAKE_STRENGTHS);
        for (slot, ball) in scene.mobile.iter().enumerate() {
            if area.squared_distance(ball.centre) < area.radius * area.radius {
                batch.set_centre(
                    slot,
                    lane,
                    ball.centre.map(|place| place + strength * ball.radius * random.random_range(-1.0..1.0)),
                );
            }
        }
    }
}

impl<const D: usize> Neighbourhood<'_, D> {
    /// Draws a move that keeps the same balls.
    pub fn rearrange(&self, trial: &mut Move<D>, random: &mut Random) {
        if self.scene.mobile.is_empty() {
            return;
        }
        let roll = random.random::<f64>();
        let is_made = (roll < mix::SWAP_CHANCE && self.swap(trial, random))
            || (roll < mix::SWAP_CHANCE + mix::DISPLACEMENT_CHANCE && self.displace(trial, random))
            || (random.random_bool(mix::JUMP_CHANCE) && self.jump(trial, random));
        if !is_made {
            self.shake(trial, random);
        }
    }

    /// A rough lower bound on the energy that `trial` adds once it is relaxed. A growing ball deepens its present
    /// overlaps, and adds `stiffness` times its squared growth in new ones.
    pub fn least_cost(&self, trial: &Move<D>, stiffness: f32) -> f32 {
        let cost = |edit: &Edit<D>| {
            let (Some(ball), load) = (self.scene.mobile.get(edit.slot), self.loads[edit.slot]) else { return 0.0 };
            let growth = edit.radius - ball.radius;
            // A ball that shrinks can give up no more than its overlaps.
            2.0 * load * growth.max(-mix::RELIEF * load) + stiffness * growth.max(0.0).powi(2)
        };
        trial.edits.iter().map(cost).sum()
    }

    /// Two balls a few sizes apart trade places.
    pub fn swap(&self, trial: &mut Move<D>, random: &mut Random) -> bool {
        let first = self.strained(random);
        let Some(second) = self.of_another_size(first, random) else { return false };
        trial.edits.extend([self.moved(first, second), self.moved(second, first)]);
        true
    }

    /// A ball leaves for a vacancy.
    pub fn jump(&self, trial: &mut Move<D>, random: &mut Random) -> bool {
        let Some((vacancy, jumper)) = self.vacancy_and_ball(random) else { return false };
        self.send(trial, jumper, vacancy);
        trial.edits.push(Edit { slot: jumper, occupant: Occupant::Nothing, radius: EMPTY, centre: None });
        true
    }

    /// A ball leaves for a vacancy, and one of another size takes its place.
    pub fn displace(&self, trial: &mut Move<D>, random: &mut Random) -> bool {
        let Some((vacancy, jumper)) = self.vacancy_and_ball(random) else { return false };
        let Some(follower) = self.of_another_size(jumper, random) else { return false };
        self.send(trial, jumper, vacancy);
        let left = Edit { slot: follower, occupant: Occupant::Nothing, radius: EMPTY, centre: None };
        trial.edits.extend([self.moved(follower, jumper), left]);
        true
    }

    /// The balls around a strained one are displaced at random.
    pub fn shake(&self, trial: &mut Move<D>, random: &mut Random) {
        let middle = self.scene.mobile[self.strained(random)];
        trial.shaken =
            Some(Ball { radius: middle.radius.max(1.0) * random.random_range(mix::SHAKE_REACHES), ..middle });
    }

    /// Of a few random balls, the one with most overlap for its radius.
    pub fn strained(&self, random: &mut Random) -> usize {
        let strain = |ball: &usize| self.loads[*ball] / self.scene.mobile[*ball].radius;
        let drawn = (0..geometric_draw(random)).map(|_| random.random_range(0..self.scene.mobile.len()));
        drawn.max_by(|first, second| strain(first).total_cmp(&strain(second))).unwrap_or(0)
    }

    /// The largest of a few vacancies drawn at random.
    pub fn vacancy(&self, random: &mut Random) -> Option<Ball<D>> {
        let drawn = (0..geometric_draw(random) + mix::VACANCY_TOURNAMENT).take_while(|_| !self.vacancies.is_empty());
        let drawn = drawn.map(|_| self.vacancies[random.random_range(0..self.vacancies.len())]);
        drawn.max_by(|first, second| first.radius.total_cmp(&second.radius))
    }

    /// A spare slot that `trial` has not filled.
    pub fn spare_slot(&self, trial: &Move<D>) -> Option<usize> {
        let first = self.scene.mobile.len();
        (first..first + self.spares).find(|&slot| !trial.touches(slot))
    }

    /// A vacancy, and a ball that is about its size or somewhat larger.
    fn vacancy_and_ball(&self, random: &mut Random) -> Option<(Ball<D>, usize)> {
        let vacancy = self.vacancy(random)?;
        let balls = &self.scene.mobile;
        let wanted = vacancy.radius * (1.0 + mix::OVERSIZE * random.random::<f32>());
        let place = balls.partition_point(|ball| ball.radius < wanted) + geometric_draw(random) - 1;
        let twins = self.twins(place.saturating_sub(geometric_draw(random) - 1).min(balls.len() - 1));
        let drawn = (0..geometric_draw(random) + 1).map(|_| random.random_range(twins.clone()));
        Some((vacancy, drawn.max_by(|&first, &second| self.loads[first].total_cmp(&self.loads[second]))?))
    }

    fn send(&self, trial: &mut Move<D>, ball: usize, vacancy: Ball<D>) {
        trial.edits.push(Edit { centre: Some(vacancy.centre), ..self.moved(ball, self.scene.mobile.len()) });
    }

    fn moved(&self, ball: usize, slot: usize) -> Edit<D> {
        Edit { slot, occupant: Occupant::Moved(ball), radius: self.scene.mobile[ball].radius, centre: None }
    }

    /// The balls of the same size as `ball`.
    fn twins(&self, ball: usize) -> Range<usize> {
        self.scene.sizes[self.scene.size_of[ball]].clone()
    }

    /// A ball a few sizes larger or smaller than `ball`, if there are several sizes.
    fn of_another_size(&self, ball: usize, random: &mut Random) -> Option<usize> {
        let own = self.scene.size_of[ball];
        let last = self.scene.sizes.len() - 1;
        let spread = mix::SWAP_SPREAD * (last as f64).sqrt();
        let steps = 1 + (spread * f64::from(-(1.0 - random.random::<f32>()).ln())) as usize;
        let is_larger = own == 0 || (own < last && random.random_bool(0.5));
        let size = if is_larger { (own + steps).min(last) } else { own.saturating_sub(steps) };
        (size != own).then(|| random.random_range(self.scene.sizes[size].clone()))
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    const VACANCY: Ball<2> = Ball { centre: [9.0, 9.0], radius: 0.1 };

    fn scene() -> Scene<2> {
        let mobile = vec![Ball { centre: [0.0; 2], radius: 1.0 }, Ball { centre: [30.0, 0.0], radius: 2.0 }];
        let mut scene = Scene { mobile, ..Scene::default() };
        scene.group_sizes();
        scene
    }

    /// A move that keeps both balls, and the centre in each slot of a batch after it.
    fn made(draw: impl Fn(&Neighbourhood<2>, &mut Move<2>, &mut Random) -> bool) -> (Move<2>, Vec<[f32; 2]>) {
        let scene = scene();
        let mut trial = Move::default();
        let mut random = Random::seed_from_u64(3);
        assert!(draw(
            &Neighbourhood { scene: &scene, loads: &[0.0; 3], vacancies: &[VACANCY], spares: 1 },
            &mut trial,
            &mut random
        ));
        assert_eq!(trial.leaving(2).count(), 0);
        let mut batch = Batch::new();
        batch.load(&scene.mobile, 1, &[], &[]);
        trial.write(&mut batch, 0, &scene, &mut random);
        trial.edits.sort_by_key(|edit| edit.slot);
        (trial, (0..3).map(|slot| batch.centre(slot, 0)).collect())
    }

    fn occupants(trial: &Move<2>) -> Vec<(usize, Occupant)> {
        trial.edits.iter().map(|edit| (edit.slot, edit.occupant)).collect()
    }

    #[test]
    fn a_swap_trades_the_places_of_two_sizes() {
        let (trial, _) = made(|around, trial, random| around.swap(trial, random));
        assert_eq!(occupants(&trial), [(0, Occupant::Moved(1)), (1, Occupant::Moved(0))]);
        assert_eq!((trial.edits[0].radius, trial.edits[1].radius), (2.0, 1.0));
    }

    #[test]
    fn a_jump_takes_a_ball_to_a_vacancy() {
        let (trial, centres) = made(|around, trial, random| around.jump(trial, random));
        let jumper = trial.edits[0].slot;
        assert_eq!(occupants(&trial), [(jumper, Occupant::Nothing), (2, Occupant::Moved(jumper))]);
        assert_eq!(centres[2], VACANCY.centre);
    }

    #[test]
    fn a_displacement_fills_the_place_that_the_jumper_left() {
        let (trial, _) = made(|around, trial, random| around.displace(trial, random));
        let Occupant::Moved(jumper) = trial.edits[2].occupant else { panic!("{trial:?}") };
        assert_eq!(trial.edits[jumper].occupant, Occupant::Moved(1 - jumper));
        assert_eq!(trial.edits[1 - jumper].occupant, Occupant::Nothing);
    }

    #[test]
    fn a_shake_moves_only_the_balls_near_it() {
        let (trial, centres) = made(|around, trial, random| {
            around.shake(trial, random);
            true
        });
        assert!(trial.edits.is_empty());
        assert_eq!(scene().mobile.iter().zip(centres).filter(|(ball, centre)| ball.centre != *centre).count(), 1);
    }
}
