//! A valid schedule from sequences that may no longer hold.

use super::model::Model;
use super::schedule::Schedule;
use super::timing::Timing;

/// Keeps the order, and leaves out what would be late. Optional jobs give way to mandatory ones.
pub(super) fn trim(model: &Model, sequences: &[Vec<usize>]) -> Schedule {
    let trimmed = |(&free_from, sequence): (&i64, &Vec<usize>)| trim_sequence(model, free_from, sequence);
    Schedule::new(model, model.machines.iter().zip(sequences).map(trimmed))
}

fn trim_sequence(model: &Model, free_from: i64, sequence: &[usize]) -> Vec<usize> {
    let mut time = free_from;
    let holds_among_promises = |&job: &usize| {
        if !model.tasks[job].mandatory {
            return true;
        }
        advance(&mut time, model.timing(job), Timing::NEVER)
    };
    let sequence: Vec<_> = sequence.iter().copied().filter(holds_among_promises).collect();

    // For each job, when the next mandatory job after it must start.
    let mut limits = vec![0; sequence.len()];
    let mut limit = Timing::NEVER;
    for (at, &job) in sequence.iter().enumerate().rev() {
        limits[at] = limit;
        if model.tasks[job].mandatory {
            limit = model.timing(job).latest_start(limit);
        }
    }
    let mut time = free_from;
    let kept = sequence.into_iter().zip(limits).filter(|&(job, limit)| advance(&mut time, model.timing(job), limit));
    kept.map(|(job, _)| job).collect()
}

/// Runs a job next, if it is then on time and finished by `limit`.
fn advance(time: &mut i64, timing: Timing, limit: i64) -> bool {
    let finish = timing.finish(*time);
    let fits = finish <= timing.due.min(limit);
    if fits {
        *time = finish;
    }
    fits
}

/// Adds the mandatory jobs that `schedule` lacks, each in the simplest way that works: among all jobs, or else
/// among the mandatory ones alone. Failing that, `plan_anew` gets those that fit, and must find a place for all.
pub(super) fn with_promises<E>(
    model: &Model,
    mut schedule: Schedule,
    plan_anew: impl FnOnce(Schedule) -> Result<Schedule, E>,
) -> Result<Schedule, E> {
    let machines = schedule.machines(model.tasks.len());
    let is_missing = |&job: &usize| model.tasks[job].mandatory && machines[job].is_none();
    let mut missing: Vec<_> = (0..model.tasks.len()).filter(is_missing).collect();
    missing.retain(|&job| schedule.insert(job, model.timing(job)).is_none());
    if missing.is_empty() {
        return Ok(schedule);
    }
    let mut promises = schedule.promises(model);
    if !missing.iter().all(|&job| promises.insert(job, model.timing(job)).is_some()) {
        promises = plan_anew(promises)?;
    }
    Ok(merge(model, &promises, &schedule))
}

/// All of `promises`, with as much of the optional jobs of `old` round them as stays on time.
fn merge(model: &Model, promises: &Schedule, old: &Schedule) -> Schedule {
    let mut old_places = vec![None; model.tasks.len()];
    for (machine, lane) in old.lanes.iter().enumerate() {
        for placement in lane.placements() {
            old_places[placement.job] = Some((machine, placement.start()));
        }
    }
    let mut sequences = Vec::new();
    for (machine, (promised, old)) in promises.lanes.iter().zip(&old.lanes).enumerate() {
        let mut optional = old.placements().iter().filter(|placement| !model.tasks[placement.job].mandatory).peekable();
        let mut sequence = Vec::new();
        for promise in promised.placements() {
            // One that was on this machine keeps its place, and a new one goes as late as it can.
            let start = match old_places[promise.job] {
                Some((same, start)) if same == machine => start,
                _ => promise.latest_start,
            };
            while let Some(earlier) = optional.next_if(|placement| placement.finish <= start) {
                sequence.push(earlier.job);
            }
            sequence.push(promise.job);
        }
        sequence.extend(optional.map(|placement| placement.job));
        sequences.push(sequence);
    }
    trim(model, &sequences)
}
