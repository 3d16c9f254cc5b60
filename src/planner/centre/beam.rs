//! What the two dynamic programs share. Each keeps only its most promising states, and runs again with
//! more of them until it need cut none, which is a proof.
//!
//! The knapsack keeps 16 states, then 64, and so on. If a pass cuts any, the best of those bounds the rest.

use super::best::Best;
use super::model::Model;
use super::schedule::Schedule;

const FIRST_WIDTH: usize = 16;

/// What one run of a dynamic program has found.
pub(super) struct Pass {
    pub better: Option<Schedule>,
    /// The most weight that a state which was cut could have led to.
    pub cut_bound: i64,
}

/// Runs `pass` with ever more states, until there is a proof or it gives up.
pub(super) fn widen(model: &Model, best: &mut Best, widest: usize, mut pass: impl FnMut(usize, i64) -> Option<Pass>) {
    let mut width = FIRST_WIDTH;
    while !best.is_proven()
        && let Some(Pass { better, cut_bound }) = pass(width, best.to_beat(model))
    {
        // If nothing better turned up, the schedule is likely the best, and only the proof is missing.
        let growth = if better.is_some() { 4 } else { 16 };
        if let Some(schedule) = better {
            best.offer(model, schedule);
        }
        best.limit(cut_bound);
        if width == widest {
            return;
        }
        width = widest.min(width * growth);
    }
}

/// Keeps the `width` states with the highest bounds, in their order. Returns the highest of the others.
pub(super) fn narrow<S, B: Ord + Copy>(states: &mut Vec<S>, width: usize, bound: impl Fn(&S) -> B) -> Option<B> {
    let surplus = states.len().checked_sub(width + 1)?;
    let mut bounds: Vec<_> = states.iter().map(&bound).collect();
    let (_, &mut highest_cut, kept) = bounds.select_nth_unstable(surplus);
    let mut ties = kept.iter().filter(|&&bound| bound == highest_cut).count();
    states.retain(|state| {
        let is_kept_tie = ties > 0 && bound(state) == highest_cut;
        if is_kept_tie {
            ties -= 1;
        }
        is_kept_tie || bound(state) > highest_cut
    });
    Some(highest_cut)
}
