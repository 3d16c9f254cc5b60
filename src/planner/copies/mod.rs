//! Proofs for small problems with releases or several machines, after Detienne (2014).
//!
//! A job runs out of due-date order only to use the time before a more urgent job is released. So give
//! it a *copy* that is due with each such job. Then some best schedule runs one copy of each on-time
//! job, and every machine runs its copies in due-date order.
//!
//! With that, one machine's best choice is a simple dynamic program, were it not that a job may be used
//! only once. `fees.rs` drops that rule and charges a fee for each use, which gives a close bound.
//! `labels.rs` keeps the rule, and needs few states with that bound.

mod fees;
mod labels;

use super::beam;
use super::best::Best;
use super::effort::Steps;
use super::model::Model;
use super::prices::Prices;
use super::timing::Timing;
use fees::Fees;

/// A state has a bit for each job, and a time for each machine.
const MOST_JOBS: usize = 128;
const MOST_MACHINES: usize = 6;

/// With this many states, the lists take some 8 MB.
const WIDEST: usize = 1 << 12;

struct JobCopy {
    /// The job's place among the viable ones.
    bit: usize,
    timing: Timing,
    /// Whether it is the job itself, which comes after all its other copies.
    is_last: bool,
}

pub(super) fn applies_to(model: &Model) -> bool {
    model.viable.len() <= MOST_JOBS && model.machines.len() <= MOST_MACHINES
}

pub(super) fn improve(model: &Model, prices: &Prices, best: &mut Best, steps: &mut Steps) {
    if best.is_proven() {
        return;
    }
    let copies = copies(model);
    let Some(fees) = Fees::find(model, prices, &copies, best, steps) else { return };
    beam::widen(model, best, WIDEST, |width, target| labels::pass(model, &copies, &fees, width, target, steps));
}

/// All copies, in the order in which a machine runs them.
fn copies(model: &Model) -> Vec<JobCopy> {
    let mut placed = Vec::new();
    for (bit, &job) in model.viable.iter().enumerate() {
        let own = model.timing(job);
        placed.push((own.due, JobCopy { bit, timing: own, is_last: true }));
        for urgent in model.viable.iter().map(|&other| model.timing(other)) {
            // If it did not start before the other's release, it could as well run after it.
            let due = (urgent.due - urgent.length).min(urgent.release - 1 + own.length);
            if urgent.due < own.due && own.release + own.length <= due {
                placed.push((urgent.due, JobCopy { bit, timing: Timing { due, ..own }, is_last: false }));
            }
        }
    }
    placed.sort_by_key(|(place, copy)| (*place, copy.timing.release, copy.bit, -copy.timing.due));
    placed.dedup_by_key(|(place, copy)| (*place, copy.bit));
    placed.into_iter().map(|(_, copy)| copy).collect()
}
