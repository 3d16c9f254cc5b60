//! Places for the late jobs. They delay no job that is on time: each takes an idle gap that it fits,
//! or else waits at the end.

use std::ops::Range;

use super::timing::Timing;
use super::{Job, Plan, Problem, Queue};

/// The times at which one machine has nothing to do.
struct Idle {
    gaps: Vec<Range<i64>>,
    /// No gap is longer.
    longest: i64,
    /// When its last job is finished.
    end: i64,
}

impl Idle {
    /// Runs the accepted jobs of `queue`, and tells `started` when each begins.
    fn new(problem: &Problem, free_from: i64, queue: &Queue, mut started: impl FnMut(usize, i64)) -> Self {
        let mut idle = Self { gaps: Vec::new(), longest: -1, end: free_from };
        for &job in &queue.accepted {
            started(job, idle.append(&problem.jobs[job]));
        }
        idle
    }

    fn append(&mut self, job: &Job) -> i64 {
        let start = earliest_start(job, self.end);
        if start > self.end {
            self.gaps.push(self.end..start);
            self.longest = self.longest.max(start - self.end);
        }
        self.end = start + job.processing_time;
        start
    }

    /// The first gap that the job fits, and its start there.
    fn gap_for(&self, job: &Job) -> Option<(usize, i64)> {
        if job.processing_time > self.longest {
            return None;
        }
        let first = self.gaps.partition_point(|gap| gap.end < earliest_start(job, -Timing::NEVER));
        let mut starts = self.gaps.iter().enumerate().skip(first).map(|(at, gap)| (at, earliest_start(job, gap.start)));
        starts.find(|&(at, start)| start + job.processing_time <= self.gaps[at].end)
    }

    /// Returns the job's start.
    fn place(&mut self, job: &Job) -> i64 {
        let Some((at, start)) = self.gap_for(job) else { return self.append(job) };
        let Range { start: from, end: to } = self.gaps[at];
        let rest = [from..start, start + job.processing_time..to];
        self.gaps.splice(at..=at, rest.into_iter().filter(|gap| !gap.is_empty()));
        start
    }
}

fn earliest_start(job: &Job, free: i64) -> i64 {
    job.release.map_or(free, |release| release.max(free))
}

impl Plan {
    /// When each job starts.
    pub(crate) fn starts(&self, problem: &Problem) -> Vec<i64> {
        let mut starts = vec![0; problem.jobs.len()];
        for (&free_from, queue) in problem.machines.iter().zip(&self.queues) {
            let mut idle = Idle::new(problem, free_from, queue, |job, start| starts[job] = start);
            for &job in &queue.rejected {
                starts[job] = idle.place(&problem.jobs[job]);
            }
        }
        starts
    }

    /// Gives each of the `late` jobs a machine, in this order. A job keeps the one that it has in `old`,
    /// unless it fits a gap on another, or some machine would stand idle.
    pub(crate) fn place_late_jobs(&mut self, problem: &Problem, late: &[usize], old: Option<&Self>) {
        let mut homes = vec![None; problem.jobs.len()];
        for (machine, queue) in old.iter().flat_map(|old| &old.queues).enumerate().take(self.queues.len()) {
            for &job in queue.accepted.iter().chain(&queue.rejected) {
                homes[job] = Some(machine);
            }
        }
        let ends = self.assign(problem, late, &homes, Loyalty::Firm);
        if self.leaves_a_machine_idle(problem, &ends) {
            self.assign(problem, late, &homes, Loyalty::AmongEquals);
        }
    }

    /// Returns when each machine is done.
    fn assign(&mut self, problem: &Problem, late: &[usize], homes: &[Option<usize>], loyalty: Loyalty) -> Vec<i64> {
        let mut machines = Vec::new();
        for (&free_from, queue) in problem.machines.iter().zip(&mut self.queues) {
            queue.rejected.clear();
            machines.push(Idle::new(problem, free_from, queue, |_, _| ()));
        }
        for &late in late {
            let job = &problem.jobs[late];
            let in_gap = |machine: usize| Some((machines[machine].gap_for(job)?.1, machine));
            let start_on =
                |machine| in_gap(machine).map_or(earliest_start(job, machines[machine].end), |(start, _)| start);
            let machine = match homes[late].filter(|_| loyalty == Loyalty::Firm) {
                Some(home) if in_gap(home).is_some() => home,
                Some(home) => {
                    let sooner =
                        (0..machines.len()).filter_map(in_gap).min().filter(|&(start, _)| start < start_on(home));
                    sooner.map_or(home, |(_, machine)| machine)
                }
                None => {
                    let preference = |&machine: &usize| (start_on(machine), homes[late] != Some(machine));
                    (0..machines.len()).min_by_key(preference).unwrap_or(0)
                }
            };
            machines[machine].place(job);
            self.queues[machine].rejected.push(late);
        }
        machines.iter().map(|idle| idle.end).collect()
    }

    /// Whether a machine has no job at all, or is done before another with late jobs can even begin.
    fn leaves_a_machine_idle(&self, problem: &Problem, ends: &[i64]) -> bool {
        let with_late_jobs = problem.machines.iter().zip(&self.queues).filter(|(_, queue)| !queue.rejected.is_empty());
        let Some(last_to_begin) = with_late_jobs.map(|(&free_from, _)| free_from).max() else { return false };
        let is_empty = |queue: &Queue| queue.accepted.is_empty() && queue.rejected.is_empty();
        self.queues.iter().any(is_empty) || ends.iter().any(|&end| end < last_to_begin)
    }
}

/// When a late job stays on its machine.
#[derive(Clone, Copy, PartialEq)]
enum Loyalty {
    Firm,
    /// If it starts no sooner on another.
    AmongEquals,
}
