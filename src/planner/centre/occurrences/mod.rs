//! Proofs for small problems with releases or several machines, after Detienne (2014).
//!
//! A job runs out of due-date order only to use the time before a more urgent job is released. So give
//! it an *occurrence* that is due with each such job. Then some best schedule runs one occurrence of each on-time
//! job, and every machine runs its occurrences in due-date order.
//!
//! With that, one machine's best choice is a simple dynamic program, were it not that a job may be used
//! only once. `multipliers.rs` drops that rule and charges a multiplier for each use, which gives a close bound.
//! `labels.rs` keeps the rule, and needs few states with that bound.

mod labels;
mod multipliers;

use super::beam;
use super::best::Best;
use super::model::Model;
use super::prices::Prices;
use super::timing::Timing;
use crate::planner::effort::Iterations;
use multipliers::Multipliers;

/// A state has a bit for each job, and a time for each machine.
const MOST_JOBS: usize = 128;
const MOST_MACHINES: usize = 6;

/// With this many states, the lists take some 8 MB.
const WIDEST: usize = 1 << 12;

struct Occurrence {
    /// The job's place among the viable ones.
    bit: usize,
    timing: Timing,
    /// Whether it is the job itself, which comes after all its other occurrences.
    is_last: bool,
}

pub(super) fn applies_to(model: &Model) -> bool {
    model.viable.len() <= MOST_JOBS && model.machines.len() <= MOST_MACHINES
}

pub(super) fn improve(model: &Model, prices: &Prices, best: &mut Best, iterations: &mut Iterations) {
    if best.is_proven() {
        return;
    }
    let occurrences = occurrences(model);
    let Some(multipliers) = Multipliers::find(model, prices, &occurrences, best, iterations) else { return };
    beam::widen(model, best, WIDEST, |width, target| {
        labels::pass(model, &occurrences, &multipliers, width, target, iterations)
    });
}

/// All occurrences, in the order in which a machine runs them.
fn occurrences(model: &Model) -> Vec<Occurrence> {
    // Each occurrence with the due date that decides its place: its own job's, or the more urgent job's.
    let mut placed = Vec::new();
    for (bit, &job) in model.viable.iter().enumerate() {
        let own = model.timing(job);
        placed.push((own.due, Occurrence { bit, timing: own, is_last: true }));
        for urgent in model.viable.iter().map(|&other| model.timing(other)) {
            // If it did not start before the other's release, it could as well run after it.
            let due = (urgent.due - urgent.length).min(urgent.release - 1 + own.length);
            if urgent.due < own.due && own.release + own.length <= due {
                placed.push((urgent.due, Occurrence { bit, timing: Timing { due, ..own }, is_last: false }));
            }
        }
    }
    placed.sort_by_key(|&(place, Occurrence { bit, timing, .. })| (place, timing.release, bit, -timing.due));
    placed.dedup_by_key(|(place, occurrence)| (*place, occurrence.bit));
    placed.into_iter().map(|(_, occurrence)| occurrence).collect()
}
