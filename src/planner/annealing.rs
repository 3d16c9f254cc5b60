//! When a search goes on from a result that is worse than the one before.
//!
//! Floats are only added, multiplied and divided, which every computer rounds alike.

use super::rng::Rng;

/// Sums of the same floats in another order differ by less.
pub(super) const ROUNDING: f64 = 1e-9;

/// Threshold annealing: a worse result passes a random threshold, which falls evenly to zero.
#[derive(Clone, Copy)]
pub(super) struct Annealing {
    /// By how much a result may be worse in the first round.
    pub tolerance: f64,
    pub rounds: usize,
}

impl Annealing {
    /// Whether to go on from a `trial` in place of the `current` result. Both are losses: less is better.
    pub fn accepts(self, trial: f64, current: f64, rounds_left: usize, rng: &mut Rng) -> bool {
        let tolerance = self.tolerance * rounds_left as f64 / self.rounds as f64;
        trial <= current + tolerance * rng.share() + ROUNDING
    }
}
