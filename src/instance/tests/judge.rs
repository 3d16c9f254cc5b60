//! Judges an instance by what it shows, and shares no code with its planners.

use std::collections::BTreeSet;

use super::*;
use crate::engine::tests::model::algorithm_1;
use crate::planner::centre::tests::judge::best_weight;

/// The plan is valid in real time, and as good as it says.
pub fn assert_right(instance: &Instance) {
    let plan = instance.plan().collect::<Vec<_>>();
    let status = instance.status();
    let machines = instance.settings().all_machines();
    let (running, waiting) = plan.split_at(status.running_jobs.len());
    assert_eq!(running, status.running_jobs);
    assert!(waiting.is_sorted_by_key(|row| row.start), "{plan:?}");
    let worked = |time| instance.axis.worked_by(time).count();

    let mut free = Vec::new();
    for machine in &machines {
        let busy_until = running.iter().filter(|row| row.machine == machine.name).map(|row| row.finish);
        let mut time = busy_until.chain(machine.down_until).fold(status.clock, i64::max);
        free.push(time);
        for row in waiting.iter().filter(|row| row.machine == machine.name) {
            assert!(row.start >= time && Some(row.start) >= release(&row.job), "{row:?} starts early in {plan:?}");
            assert_eq!(worked(row.finish) - worked(row.start), row.job.processing_time);
            assert_eq!(instance.job(&row.job.id).as_ref(), Ok(row));
            assert!(row.state == State::Rejected || row.finish <= row.job.due, "{row:?}");
            assert!(
                row.state == State::Accepted || row.finish > row.job.due || row.job.processing_time == 0,
                "{row:?}"
            );
            time = row.finish;
        }
    }
    let accepted = || waiting.iter().filter(|row| row.state == State::Accepted);
    assert_eq!(status.accepted_weight, accepted().map(|row| row.job.weight).sum::<i64>());
    assert!(status.accepted_weight <= status.weight_bound);
    assert_eq!(
        status.broken_promises + status.running_broken_promises,
        plan.iter().filter(|row| row.is_broken_promise()).count()
    );
    assert_eq!(
        status.is_general,
        machines.len() > 1 || plan.iter().any(|row| row.job.weight > 1 || row.job.release.is_some())
    );

    // In working time, a job that is due before it can begin must still be late.
    let start = free.iter().copied().min().unwrap();
    let due =
        |job: &Job| if job.due < start || Some(job.due) < release(job) { worked(start) - 1 } else { worked(job.due) };
    let competing = waiting.iter().filter(|row| !row.is_broken_promise()).map(|row| &row.job);
    if !status.is_general {
        let arrival = |job: &Job| instance.book.arrival(&job.id).unwrap() as usize;
        let mut jobs: Vec<_> = competing.collect();
        jobs.sort_by_key(|job| (job.due, arrival(job)));
        let with = |mandatory| {
            let terms =
                |job: &Job| crate::engine::Job { mandatory, ..crate::engine::Job::new(job.processing_time, due(job)) };
            jobs.iter().filter(|job| job.mandatory == mandatory).map(|job| (arrival(job), terms(job))).collect()
        };
        let expected: BTreeSet<_> =
            algorithm_1(with(true), with(false), worked(start)).into_iter().map(|job| job.0).collect();
        assert_eq!(accepted().map(|row| arrival(&row.job)).collect::<BTreeSet<_>>(), expected);
    } else if waiting.len() <= 10 && !waiting.iter().any(|row| has_uncertain_date(&row.job, &free, worked)) {
        let terms = |job: &Job| planner::Job {
            processing_time: job.processing_time,
            due: due(job),
            weight: job.weight,
            release: release(job).map(worked),
            mandatory: job.mandatory,
        };
        let problem = planner::Problem::new(
            free.into_iter().map(worked).collect::<Vec<_>>(),
            competing.map(terms).collect::<Vec<_>>(),
        );
        let best = best_weight(&problem).unwrap();
        assert_eq!((status.accepted_weight, status.weight_bound), (best, best), "{plan:?}");
    }
}

/// Whether a job of no length is due in the very night in which a machine becomes free, but too late.
fn has_uncertain_date(job: &Job, free: &[i64], worked: impl Fn(i64) -> i64) -> bool {
    let that_night = || free.iter().filter(|&&free| worked(free) == worked(job.due));
    job.processing_time == 0 && that_night().next().is_some() && that_night().all(|&free| free > job.due)
}

/// What a command must not have done to the plan of `before`.
pub fn assert_calm(command: &Command, event: &Event, (plan, status): (&[ScheduledJob], &Status), after: &Instance) {
    let now = after.status();
    let others = event.decisions.get(1..).unwrap_or_default();
    let restores_promise = others.iter().any(|it| it.job.mandatory && it.state == State::Accepted);
    match command {
        Command::Add(job) if !job.mandatory && now.is_general && !restores_promise => {
            assert!(now.accepted_weight >= status.accepted_weight);
            if now.accepted_weight == status.accepted_weight {
                let on_time = |plan: Vec<ScheduledJob>| plan.into_iter().filter(|row| row.state == State::Accepted);
                assert!(others.is_empty() && on_time(after.plan().collect()).eq(on_time(plan.to_vec())), "{event:?}");
            }
        }
        Command::Reschedule(_) => {
            assert!(
                event.decisions.iter().all(|it| it.state == State::Accepted && it.job.original_due.is_some()),
                "{event:?}"
            );
        }
        _ => {}
    }
    // Whoever is not told of a move may rely on each accepted job's machine.
    if event.plan.as_ref().is_some_and(|change| change.moved == 0) && event.setup.is_none() {
        for row in after.plan().filter(|row| event.decisions.iter().all(|it| it.job.id != row.job.id)) {
            assert!(plan.iter().any(|old| old.job.id == row.job.id && old.machine == row.machine), "{row:?}");
        }
    }
}

/// Work that has begun has its material.
fn release(job: &Job) -> Option<i64> {
    if job.started.is_some() { None } else { job.release }
}
