//! Plan stability: making a new schedule differ as little as possible from the one that it replaces.

use super::lane::Lane;
use super::schedule::Schedule;

/// A schedule with the jobs of `new`, which is as much like `old` as a quick look can make it.
/// Every job's number is below `jobs`.
pub(super) fn resemble(old: &Schedule, new: Schedule, jobs: usize) -> Schedule {
    let (old_machines, new_machines) = (old.machines(jobs), new.machines(jobs));

    // Often it is enough to take out the jobs that go, and to put in those that come.
    let mut edited = old.clone();
    for lane in &mut edited.lanes {
        lane.retain(|placement| new_machines[placement.job].is_some());
    }
    let mut newcomers =
        new.lanes.iter().flat_map(Lane::placements).filter(|placement| old_machines[placement.job].is_none());
    if newcomers.all(|placement| edited.insert(placement.job, placement.timing).is_some()) {
        return edited;
    }

    // Otherwise, each job that has changed machines goes back if there is room for it.
    let mut result = new.clone();
    for (machine, lane) in new.lanes.iter().enumerate() {
        for placement in lane.placements() {
            if let Some(home) = old_machines[placement.job]
                && home != machine
                && let Some(opening) = result.lanes[home].best_opening(placement.timing)
            {
                result.lanes[home].insert(opening.position, placement.job, placement.timing);
                result.lanes[machine].retain(|other| other.job != placement.job);
            }
        }
    }
    for (lane, old_lane) in result.lanes.iter_mut().zip(&old.lanes) {
        restore_order(lane, old_lane, jobs);
    }
    result
}

/// Swaps neighbours back into their old order wherever that keeps all on time.
fn restore_order(lane: &mut Lane, old: &Lane, jobs: usize) {
    const SWEEPS: usize = 8;
    let mut old_positions = vec![None; jobs];
    for (position, job) in old.jobs().enumerate() {
        old_positions[job] = Some(position);
    }
    for _ in 0..SWEEPS {
        // A swap changes no latest start further on, so one sweep needs only the times of its beginning.
        let mut placements = lane.placements().to_vec();
        let mut free = lane.free_from;
        let mut has_swapped = false;
        for at in 1..placements.len() {
            let (first, second) = (placements[at - 1], placements[at]);
            let were_reversed = match (old_positions[first.job], old_positions[second.job]) {
                (Some(old_first), Some(old_second)) => old_second < old_first,
                _ => false,
            };
            let between = second.timing.finish(free);
            let limit = first.timing.due.min(lane.needed_at(at + 1));
            if were_reversed && between <= second.timing.due && first.timing.finish(between) <= limit {
                placements.swap(at - 1, at);
                has_swapped = true;
            }
            free = placements[at - 1].timing.finish(free);
        }
        if !has_swapped {
            return;
        }
        *lane = Lane::new(lane.free_from, placements.iter().map(|placement| (placement.job, placement.timing)));
    }
}
