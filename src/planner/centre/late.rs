//! Places for the late jobs. They delay no job that is on time: each takes an idle gap that it fits,
//! or else waits at the end.

use super::gaps::{Gaps, Slot};
use super::timing::Timing;
use super::{Job, Plan, Problem, Queue};

/// Moving late jobs changes which machine is done first, so [`Plan::hand_over`] runs up to so many times.
const HANDOVER_ROUNDS: usize = 4;

/// The times at which one machine has nothing to do.
struct Idle {
    gaps: Gaps,
    /// When its last job is finished.
    end: i64,
}

impl Idle {
    /// Runs the accepted jobs of `queue`, and tells `started` when each begins.
    fn new(problem: &Problem, free_from: i64, queue: &Queue, mut started: impl FnMut(usize, i64)) -> Self {
        let mut idle = Self { gaps: Gaps::default(), end: free_from };
        for &job in &queue.accepted {
            started(job, idle.append(&problem.jobs[job]));
        }
        idle
    }

    fn append(&mut self, job: &Job) -> i64 {
        let start = earliest_start(job, self.end);
        if start > self.end {
            self.gaps.push(self.end..start);
        }
        self.end = start + job.processing_time;
        start
    }

    fn gap_for(&self, job: &Job) -> Option<Slot> {
        self.gaps.first_for(earliest_start(job, -Timing::NEVER), job.processing_time)
    }

    /// Returns the job's start.
    fn place(&mut self, job: &Job) -> i64 {
        let Some(slot) = self.gap_for(job) else { return self.append(job) };
        self.gaps.fill(slot, job.processing_time);
        slot.start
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
    /// unless it fits a gap on another, or another would stand idle while it waits.
    pub(crate) fn place_late_jobs(&mut self, problem: &Problem, late: &[usize], old: Option<&Self>) {
        let homes = old.unwrap_or(&Self::default()).machines(problem);
        let mut ends = self.assign(problem, late, &homes, Reassign::OnlyIntoGap);
        if self.leaves_a_machine_idle(problem, &ends) {
            ends = self.assign(problem, late, &homes, Reassign::ToEarliestStart);
        }
        for _ in 0..HANDOVER_ROUNDS {
            let Some(homes) = self.hand_over(problem, late, ends) else { return };
            ends = self.assign(problem, late, &homes, Reassign::OnlyIntoGap);
        }
    }

    /// From the last late job to the first: one that the machine which is done first could finish before it
    /// even starts goes there. Returns each job's machine, if any has changed.
    fn hand_over(&self, problem: &Problem, late: &[usize], mut ends: Vec<i64>) -> Option<Vec<Option<usize>>> {
        if ends.len() == 1 {
            return None;
        }
        let starts = self.starts(problem);
        let mut homes = self.machines(problem);
        let mut has_changed = false;
        for &late in late.iter().rev() {
            let job = &problem.jobs[late];
            let first_done = (0..ends.len()).min_by_key(|&machine| ends[machine])?;
            let start = earliest_start(job, ends[first_done]);
            if start < starts[late] && start + job.processing_time <= starts[late] {
                ends[first_done] = start + job.processing_time;
                homes[late] = Some(first_done);
                has_changed = true;
            }
        }
        if has_changed { Some(homes) } else { None }
    }

    /// For each job, the machine that has it, if that is one of the problem's.
    fn machines(&self, problem: &Problem) -> Vec<Option<usize>> {
        let mut machines = vec![None; problem.jobs.len()];
        for (machine, queue) in self.queues.iter().enumerate().take(problem.machines.len()) {
            for &job in queue.accepted.iter().chain(&queue.rejected) {
                machines[job] = Some(machine);
            }
        }
        machines
    }

    /// Queues the `late` jobs anew. `homes` has the machine that each job had. Returns when each machine is done.
    fn assign(&mut self, problem: &Problem, late: &[usize], homes: &[Option<usize>], reassign: Reassign) -> Vec<i64> {
        let mut machines = Vec::new();
        for (&free_from, queue) in problem.machines.iter().zip(&mut self.queues) {
            queue.rejected.clear();
            machines.push(Idle::new(problem, free_from, queue, |_, _| ()));
        }
        for &late in late {
            let job = &problem.jobs[late];
            let in_gap = |machine: usize| Some((machines[machine].gap_for(job)?.start, machine));
            let start_on =
                |machine| in_gap(machine).map_or(earliest_start(job, machines[machine].end), |(start, _)| start);
            let machine = match (reassign, homes[late]) {
                (Reassign::OnlyIntoGap, Some(home)) if in_gap(home).is_some() => home,
                (Reassign::OnlyIntoGap, Some(home)) => match (0..machines.len()).filter_map(in_gap).min() {
                    Some((start, other)) if start < start_on(home) => other,
                    _ => home,
                },
                (Reassign::OnlyIntoGap, None) | (Reassign::ToEarliestStart, _) => {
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

/// When a late job leaves the machine that it had.
#[derive(Clone, Copy)]
enum Reassign {
    /// Only if it fits no idle gap there, and starts sooner in a gap of another machine.
    OnlyIntoGap,
    /// Whenever it starts sooner on another machine.
    ToEarliestStart,
}
