//! The Metropolis rule, by which every annealing here accepts or rejects a move.

use rand::RngExt;

use super::Random;

/// Draws the greatest loss that one move may have, in the unit of `temperature`. A loss of `x` is then accepted with the
/// probability exp(-x / temperature). Drawing before the move is made lets a search abandon it as soon as it is hopeless.
#[inline]
pub fn allowed_loss(temperature: f64, random: &mut Random) -> f64 {
    -temperature * (1.0 - random.random::<f64>()).ln()
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn a_loss_of_one_temperature_passes_once_in_e_times() {
        let mut random = Random::seed_from_u64(1);
        let passed = (0..100_000).filter(|_| allowed_loss(2.5, &mut random) >= 2.5).count();
        assert!((36_300..37_300).contains(&passed), "{passed}");
    }
}
