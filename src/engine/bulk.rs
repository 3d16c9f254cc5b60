//! Algorithm 1 over a whole order book, in Sidney's form: a backward pass that tightens the due
//! dates for T, then one forward pass with the heap. With T empty it is Moore–Hodgson.

use super::algorithm1::{NO_ROOM, OnTime};
use super::entry::{Entry, Standing};
use super::job::{self, Error, Job, MAX_WORK};
use super::time::Moment;

/// The plan for a list of jobs, as positions in that list.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solution {
    /// The on-time set E, in running order.
    pub accepted: Vec<usize>,
    /// The late jobs, in the order in which they run after E.
    pub rejected: Vec<usize>,
}

/// Plans `jobs` on a machine that is free from `start`, in O(n log n). Their order in the list is
/// their order of arrival.
///
/// ```
/// use dueline::engine::{Job, solve};
///
/// // The second job could meet its own date, but the promise would then be late.
/// let solution = solve(0, &[Job::new(5, 8).mandatory(), Job::new(4, 6)])?;
/// assert_eq!((solution.accepted, solution.rejected), (vec![0], vec![1]));
/// # Ok::<(), dueline::engine::Error>(())
/// ```
///
/// # Errors
///
/// If a number is out of range, or the mandatory jobs alone cannot all be on time.
pub fn solve(start: i64, jobs: &[Job]) -> Result<Solution, Error> {
    job::check_time(start)?;
    let mut entries = to_entries(jobs)?;
    entries.sort_unstable_by_key(Entry::key);

    let mut finish = start;
    for promise in entries.iter().filter(|entry| entry.standing.is_mandatory()) {
        finish += promise.processing_time;
        let due = promise.due.at;
        if finish > due {
            return Err(Error::MandatoryInfeasible { job: promise.id(), due, shortfall: finish - due });
        }
    }

    let late = pass(&[&entries], Moment::plain(start), jobs.len(), Roles::PLAN);
    let (rejected, accepted) = entries.iter().map(|entry| entry.id().index()).partition(|&index| late[index]);
    Ok(Solution { accepted, rejected })
}

fn to_entries(jobs: &[Job]) -> Result<Vec<Entry>, Error> {
    let mut entries = Vec::with_capacity(jobs.len());
    let mut work = 0;
    for (index, job) in jobs.iter().enumerate() {
        job.check()?;
        work += job.processing_time;
        if work > MAX_WORK {
            return Err(Error::Full);
        }
        entries.push(Entry {
            processing_time: job.processing_time,
            due: Moment::plain(job.due),
            arrival: index as u64 + 1,
            slot: u32::try_from(index).map_err(|_| Error::Full)?,
            standing: Standing::new(job.mandatory, true),
        });
    }
    Ok(entries)
}

/// Which jobs a pass treats as T and which it leaves out. It decides on the others.
#[derive(Clone, Copy)]
pub(super) struct Roles {
    pub fixed: Standing,
    pub absent: Standing,
}

impl Roles {
    pub const PLAN: Self = Self { fixed: Standing::Kept, absent: Standing::Broken };

    pub fn decides(self, entry: &Entry) -> bool {
        entry.standing != self.fixed && entry.standing != self.absent
    }
}

/// Runs Algorithm 1 over `runs`, which together are in EDD order, and says for each of `slots`
/// whether it dropped that job. The fixed jobs must fit.
pub(super) fn pass(runs: &[&[Entry]], start: Moment, slots: usize, roles: Roles) -> Vec<bool> {
    // Behind the last job of T, nothing tightens a due date.
    const NO_LIMIT: i64 = i64::MAX;

    // Going backwards: the latest start of each job of T. The next one ahead ends up on top.
    let mut latest_starts = vec![NO_LIMIT];
    let mut latest = NO_LIMIT;
    for run in runs.iter().rev() {
        for job in run.iter().rev().filter(|job| job.standing == roles.fixed) {
            latest = latest.min(job.due.worked.count()) - job.processing_time;
            latest_starts.push(latest);
        }
    }

    let mut e = OnTime::default();
    let mut late = vec![false; slots];
    let mut after_t = start.worked.count();
    for job in runs.iter().copied().flatten() {
        if job.standing == roles.fixed {
            after_t += job.processing_time;
            latest_starts.pop();
        } else if job.standing != roles.absent {
            let due = job.due.worked.count();
            let tightened = latest_starts.last().map_or(due, |&next| next.min(due));
            let room = if job.due.at < start.at { NO_ROOM } else { tightened - after_t };
            if let Some(dropped) = e.step_3(job.rank(), room, |_| true) {
                late[dropped.slot() as usize] = true;
            }
        }
    }
    late
}
