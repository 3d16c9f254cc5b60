//! A first schedule, from the jobs that the relaxation has kept whole.
//!
//! The machine that is free first takes the released job that is due first, unless that would make a
//! job late which is yet to be released. A job that can no longer be on time is left out.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use super::model::Model;
use super::schedule::Schedule;

/// How many released jobs are tried before a machine waits, and how many coming ones it looks out for.
const LOOK_AHEAD: usize = 16;

pub(super) fn dispatch(model: &Model, is_chosen: &[bool]) -> Schedule {
    let chosen: Vec<_> = model.viable.iter().copied().filter(|&job| is_chosen[job]).collect();
    if model.has_fixed_order() {
        return super::repair::trim(model, &[chosen]);
    }
    // From here on, a job is its place in `chosen`. So a job with a lower number is due first.
    let timing = |job: usize| model.timing(chosen[job]);
    let mut by_release: Vec<_> = (0..chosen.len()).collect();
    by_release.sort_by_key(|&job| timing(job).release);
    let mut coming = &by_release[..];
    let mut released = BTreeSet::new();
    let mut machines: BinaryHeap<_> = model.machines.iter().copied().zip(0..).map(Reverse).collect();
    let mut sequences = vec![Vec::new(); model.machines.len()];

    while let Some(Reverse((now, machine))) = machines.pop() {
        while let [next, later @ ..] = coming
            && timing(*next).release <= now
        {
            released.insert(*next);
            coming = later;
        }
        let other_free = machines.peek().map(|&Reverse((free, _))| free);
        let blocks_another = |job: usize| {
            let finish = timing(job).finish(now);
            let free = other_free.map_or(finish, |other_free| other_free.min(finish));
            coming.iter().take(LOOK_AHEAD).any(|&other| other < job && timing(other).finish(free) > timing(other).due)
        };
        let is_too_late = |job: usize| timing(job).finish(now) > timing(job).due;
        let next = released.iter().copied().take(LOOK_AHEAD).find(|&job| is_too_late(job) || !blocks_another(job));

        let free = match (next, coming.first()) {
            (Some(job), _) if is_too_late(job) => now,
            (Some(job), _) => {
                sequences[machine].push(chosen[job]);
                timing(job).finish(now)
            }
            (None, Some(&awaited)) => timing(awaited).release,
            (None, None) => break,
        };
        if let Some(job) = next {
            released.remove(&job);
        }
        machines.push(Reverse((free, machine)));
    }
    Schedule::new(model, sequences)
}
