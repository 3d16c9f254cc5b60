//! Reading a plan: the running order, quotes, and the reason for a rejection. Only the first scans it.
//!
//! A new job of length p must wait for the last place with less slack than p. That gives the earliest
//! date that displaces nobody; on the mandatory jobs alone, it gives the earliest that can be promised.
//! A margin is added to p.
//!
//! A rejected job's *bottleneck* is the place of least slack from its own up to y, the first
//! accepted job that it outranks. All accepted work that is due by then outranks it. The same
//! search as for a quote, ended at y, gives the earliest date with which it would be accepted.

use super::Plan;
use crate::engine::entry::{Entry, Key, Standing};
use crate::engine::job::{Job, JobId};
use crate::engine::ledger::Ledger;
use crate::engine::repair::{self, Trades};
use crate::engine::time::{Moment, Worked};
use crate::engine::tree::Tree;

/// A job's place in the plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Planned {
    /// Which job.
    pub id: JobId,
    /// The job as it stands.
    pub job: Job,
    /// Whether it is planned on time. A mandatory job that is not is a broken promise.
    pub accepted: bool,
    /// When it starts.
    pub start: i64,
    /// When it is finished.
    pub finish: i64,
}

/// The earliest due dates for a new job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Quote {
    /// With this date, it is accepted and every accepted job stays so.
    pub earliest_due_displacing_none: i64,
    /// With this date, it can be made mandatory. That may displace optional jobs.
    pub earliest_due_as_mandatory: i64,
}

/// Why a job is rejected: by `time`, the jobs that outrank it leave too little of the machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bottleneck {
    /// The date, at or after the job's own, by which the most is missing. For a job that is due
    /// before the plan starts, its own date.
    pub time: i64,
    /// The working time from the plan's start until then; never below zero.
    pub capacity: i64,
    /// The work of the accepted mandatory jobs due by then.
    pub mandatory_work: i64,
    /// The work of the accepted optional jobs due by then that outrank it.
    pub shorter_work: i64,
    /// Those two plus the job's own time, less the capacity.
    pub shortfall: i64,
    /// The earliest due date with which the job would be accepted.
    pub earliest_accepted_due: i64,
}

impl Plan {
    /// All jobs in running order: E, then broken promises, then the other rejected jobs, each in
    /// EDD order.
    pub fn running_order<'a>(&'a self, ledger: &'a Ledger) -> impl Iterator<Item = Planned> {
        let on_time = self.jobs.iter().filter(|job| job.standing.is_on_time());
        let broken = self.promises.iter().filter(|job| !job.standing.is_on_time()).map(|job| &ledger[job.slot]);
        let rejected = self.jobs.iter().filter(|job| job.standing == Standing::Rejected);
        on_time.chain(broken).chain(rejected).scan(self.start.worked.count(), |time, job| {
            let planned = planned(job, *time);
            *time = planned.finish;
            Some(planned)
        })
    }

    /// One job's place in the plan, in O(log n).
    pub fn place(&self, job: &Entry) -> Planned {
        let ahead = Key::FRONT..job.key();
        let on_time = self.jobs.total().work;
        let wait = match job.standing {
            Standing::Kept | Standing::Accepted => self.jobs.work_before(job.key()),
            Standing::Broken => on_time + self.promises.sum(ahead).rejected_work,
            Standing::Rejected => on_time + self.promises.total().rejected_work + self.jobs.sum(ahead).rejected_work,
        };
        planned(job, self.start.worked.count() + wait)
    }

    /// The earliest due dates for a new job of this length, in O(log n).
    pub fn quote(&self, work: i64) -> Quote {
        Quote {
            earliest_due_displacing_none: self.earliest_finish(&self.jobs, work, Key::END),
            earliest_due_as_mandatory: self.earliest_finish(&self.promises, work, Key::END),
        }
    }

    /// New work must wait for the last place that has no room for it.
    fn earliest_finish(&self, tree: &Tree, work: i64, end: Key) -> i64 {
        self.start.worked.count() + repair::last_full(tree, self.start, work, end).map_or(0, |full| full.work) + work
    }

    /// Why a job is rejected, in O(log n). `None` if it is accepted.
    pub fn bottleneck(&self, job: &Entry) -> Option<Bottleneck> {
        let (tree, trades) = match job.standing {
            Standing::Rejected => (&self.jobs, Trades::Allowed),
            Standing::Broken => (&self.promises, Trades::Forbidden),
            Standing::Kept | Standing::Accepted => return None,
        };
        let end = repair::reach(tree, job.rank(), trades);
        let by = if job.due.at < self.start.at {
            job.due
        } else {
            let least_slack =
                tree.sum(job.key()..end).latest_start - tree.work_before(job.key()) - self.start.worked.count();
            tree.first(job.key(), repair::lacks(self.start, least_slack + 1))?.entry.due
        };
        // All accepted jobs due by then outrank it. One that did not would be as long, and so late.
        let after = Key { due: by.at + 1, arrival: 0 };
        let work = tree.work_before(after);
        let mandatory_work = self.promises.work_before(after);
        let capacity = (by.worked - self.start.worked).max(0);
        Some(Bottleneck {
            time: by.at,
            capacity,
            mandatory_work,
            shorter_work: work - mandatory_work,
            shortfall: work + job.processing_time - capacity,
            earliest_accepted_due: self.earliest_finish(tree, job.processing_time, end),
        })
    }

    /// The plan holds as long as its start passes this on neither axis. `None` if it always will.
    pub fn latest_start(&self) -> Option<Moment> {
        let first = |tree: &Tree| tree.first(Key::FRONT, |run, _| run.has_accepted()).map(|place| place.entry.key());
        let first = first(&self.jobs).into_iter().chain(first(&self.promises)).min()?;
        Some(Moment { at: first.due, worked: Worked::from_count(self.jobs.sum(first..Key::END).latest_start) })
    }

    pub fn start(&self) -> Moment {
        self.start
    }

    /// The jobs in EDD order: all, or those after the one with this due date and arrival.
    pub fn entries(&self, after: Option<(i64, u64)>) -> impl Iterator<Item = &Entry> {
        self.jobs.iter_from(after.map_or(Key::FRONT, |(due, arrival)| Key { due, arrival }.next()))
    }
}

fn planned(job: &Entry, start: i64) -> Planned {
    let accepted = job.standing.is_on_time();
    Planned { id: job.id(), job: job.job(), accepted, start, finish: start + job.processing_time }
}
