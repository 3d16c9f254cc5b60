//! Slow and plain answers to hold the planner's against.

use crate::planner::{Job, Problem, Solution};

fn finish(job: &Job, free: i64) -> i64 {
    free.max(job.release.unwrap_or(free)) + job.processing_time
}

/// The most weight on time with all mandatory jobs among it, by looking at every subset.
pub fn best_weight(problem: &Problem) -> Option<i64> {
    let jobs = &problem.jobs;
    let members = |set: usize| jobs.iter().enumerate().filter(move |(at, _)| set >> at & 1 == 1);
    let mut fits: Vec<_> = (0..1 << jobs.len()).map(|set| set == 0).collect();
    for (machine, &free) in problem.machines.iter().enumerate() {
        let mut ends = vec![Some(free)];
        for set in 1..fits.len() {
            let ending =
                |(at, job): (usize, &Job)| Some(finish(job, ends[set ^ 1 << at]?)).filter(|&end| end <= job.due);
            ends.push(members(set).filter_map(ending).min());
        }
        let splits = |set: usize| {
            let parts = std::iter::successors(Some(set), |part| Some(part.checked_sub(1)? & set));
            parts.take(if machine == 0 { 1 } else { usize::MAX }).any(|part| ends[part].is_some() && fits[set ^ part])
        };
        fits = (0..fits.len()).map(splits).collect();
    }
    let promises = jobs.iter().filter(|job| job.mandatory).count();
    let keeps_promises = |&set: &usize| fits[set] && members(set).filter(|(_, job)| job.mandatory).count() == promises;
    (0..fits.len()).filter(keeps_promises).map(|set| members(set).map(|(_, job)| job.weight).sum()).max()
}

/// The same for one machine on which the order of due dates and releases is best, by the textbook's table.
pub fn best_weight_in_order(problem: &Problem) -> Option<i64> {
    let mut jobs = problem.jobs.clone();
    jobs.sort_by_key(|job| (job.due, job.release));
    let mut ends = vec![Some(problem.machines[0])];
    for job in &jobs {
        let mut next = if job.mandatory { Vec::new() } else { ends.clone() };
        next.resize(ends.len() + job.weight as usize, None);
        for (slot, end) in next[job.weight as usize..].iter_mut().zip(&ends) {
            let taken = end.map(|end| finish(job, end)).filter(|&end| end <= job.due);
            *slot = slot.iter().copied().chain(taken).min();
        }
        ends = next;
    }
    ends.iter().rposition(Option::is_some).map(|weight| weight as i64)
}

pub fn assert_valid(problem: &Problem, solution: &Solution) {
    let (mut seen, mut weight) = (Vec::new(), 0);
    assert_eq!(solution.plan.queues.len(), problem.machines.len());
    for (queue, &free) in solution.plan.queues.iter().zip(&problem.machines) {
        let mut spans = Vec::new();
        for &at in queue.accepted.iter().chain(&queue.rejected) {
            let (job, start) = (problem.jobs[at], solution.starts[at]);
            let is_on_time = start + job.processing_time <= job.due;
            assert!(start >= free && Some(start) >= job.release, "job {at} starts early in {problem:?}");
            assert_eq!(is_on_time, queue.accepted.contains(&at), "job {at} of {problem:?}");
            assert!(is_on_time || !job.mandatory);
            weight += if is_on_time { job.weight } else { 0 };
            spans.push((start, start + job.processing_time));
            seen.push(at);
        }
        spans.sort_unstable();
        assert!(spans.windows(2).all(|pair| pair[0].1 <= pair[1].0), "jobs overlap in {problem:?}");
    }
    seen.sort_unstable();
    assert!(seen.into_iter().eq(0..problem.jobs.len()));
    assert!(weight == solution.weight && weight <= solution.bound);
}
