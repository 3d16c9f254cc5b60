//! Giving a schedule that was found as few differences as possible from the one that people know.

use super::lane::Lane;
use super::schedule::Schedule;

/// A schedule with the jobs of `new`, which is as much like `old` as a quick look can make it.
/// Every job's number is below `jobs`.
pub(super) fn resemble(old: &Schedule, new: Schedule, jobs: usize) -> Schedule {
    let (old_machines, new_machines) = (old.machines(jobs), new.machines(jobs));

    // Often it is enough to take out the jobs that go, and to put in those that come.
    let mut edited = old.clone();
    for lane in &mut edited.lanes {
        lane.retain(|stop| new_machines[stop.job].is_some());
    }
    let mut newcomers = new.lanes.iter().flat_map(Lane::stops).filter(|stop| old_machines[stop.job].is_none());
    if newcomers.all(|stop| edited.insert(stop.job, stop.timing).is_some()) {
        return edited;
    }

    // Otherwise, each job that has changed machines goes back if there is room for it.
    let mut result = new.clone();
    for (machine, lane) in new.lanes.iter().enumerate() {
        for stop in lane.stops() {
            if let Some(home) = old_machines[stop.job].filter(|&home| home != machine)
                && let Some(opening) = result.lanes[home].best_opening(stop.timing)
            {
                result.lanes[home].insert(opening.position, stop.job, stop.timing);
                result.lanes[machine].retain(|other| other.job != stop.job);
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
        let (mut stops, mut free, mut has_swapped) = (lane.stops().to_vec(), lane.free_from, false);
        for at in 1..stops.len() {
            let (first, second) = (stops[at - 1], stops[at]);
            let were_reversed =
                old_positions[second.job].is_some() && old_positions[second.job] < old_positions[first.job];
            let between = second.timing.finish(free);
            let limit = first.timing.due.min(lane.needed_at(at + 1));
            if were_reversed && between <= second.timing.due && first.timing.finish(between) <= limit {
                stops.swap(at - 1, at);
                has_swapped = true;
            }
            free = stops[at - 1].timing.finish(free);
        }
        if !has_swapped {
            return;
        }
        *lane = Lane::new(lane.free_from, stops.iter().map(|stop| (stop.job, stop.timing)));
    }
}
