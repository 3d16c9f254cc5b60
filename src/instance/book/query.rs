//! Reading a book. A plain one answers in O(log n); a general one is laid out for each question.

use super::Book;
use super::view::View;
use crate::engine::{Entry, Planned, Quote, Standing, Worked};
use crate::instance::compact::CompactJob;
use crate::instance::floor::Site;
use crate::planner::Room;

/// A waiting job's place in the plan, in real time.
pub(in crate::instance) struct Row {
    pub job: CompactJob,
    pub accepted: bool,
    pub machine: usize,
    pub start: i64,
    pub finish: i64,
}

impl Book {
    pub fn len(&self) -> usize {
        self.jobs.len()
    }

    pub fn accepted_count(&self) -> usize {
        self.jobs.accepted_count()
    }

    pub fn broken_count(&self) -> usize {
        self.jobs.count(Standing::Broken)
    }

    pub fn rescheduled_count(&self) -> usize {
        self.names.rescheduled_count()
    }

    /// Of the plan as it was last settled.
    pub fn weight_and_bound(&self) -> (i64, i64) {
        let count = self.accepted_count() as i64;
        self.queues.as_ref().map_or((count, count), |queues| (queues.weight, queues.bound))
    }

    /// The latest due date of a waiting optional job.
    pub fn frontier(&self) -> Option<i64> {
        self.jobs.frontier()
    }

    /// The jobs in EDD order, each with its turn among equals and whether it is accepted: all, or those
    /// after the one with this due date and turn.
    pub fn jobs(&self, after: Option<(i64, u64)>) -> impl Iterator<Item = (CompactJob, u64, bool)> {
        self.jobs.entries(after).map(|entry| (self.names.job(entry), entry.arrival, entry.standing.is_on_time()))
    }

    pub fn arrival(&self, id: &str) -> Option<u64> {
        self.entry(id).map(|entry| entry.arrival)
    }

    /// The first due date from `time` on.
    pub fn next_due(&self, time: i64) -> Option<i64> {
        self.jobs.entries(Some((time, 0))).next().map(|entry| entry.due.at)
    }

    /// The name of the machine that the plan gives a job, if there is any choice.
    pub fn machine_of(&self, id: &str) -> Option<&str> {
        self.queues.as_ref()?.machine_of(self.names.slot(id)?)
    }

    /// A working time by which the machine that is free first could finish all jobs alone.
    pub fn end(&self, site: Site) -> Worked {
        if self.queues.is_none() {
            return self.jobs.end();
        }
        let released = |entry: &Entry| Some((self.names.details(entry.slot).release()?, entry.processing_time));
        let mut last_jobs: Vec<_> = self.jobs.entries(None).filter_map(released).collect();
        last_jobs.sort_unstable();
        let others_end = self.jobs.end() - last_jobs.iter().map(|&(_, length)| length).sum::<i64>();
        last_jobs
            .into_iter()
            .fold(others_end, |time, (release, length)| time.max(site.axis.worked_by(release)) + length)
    }

    /// The first time at which the plan no longer holds if no job begins.
    pub fn expiry(&self, site: Site) -> Option<i64> {
        let Some(queues) = &self.queues else {
            let latest = self.jobs.latest_start()?;
            return Some(site.axis.finish(latest.worked + 1).min(latest.at + 1));
        };
        *queues.expiry.get_or_init(|| {
            let mut view = View::new(self, site);
            // A job that has its machine is no longer in doubt.
            for (job, entry) in view.problem.jobs.iter_mut().zip(&view.entries) {
                job.due = entry.due.worked.count();
            }
            let first_due = view.entries.iter().find(|entry| entry.standing.is_on_time())?.due.at;
            let latest = Worked::from_count(view.room().latest_starts().min()?);
            Some(site.axis.finish(latest + 1).min(first_due + 1))
        })
    }

    /// All jobs by their starts.
    pub fn rows<'a>(&'a self, site: Site<'a>) -> Box<dyn Iterator<Item = Row> + 'a> {
        if self.queues.is_none() {
            return Box::new(self.jobs.plan().map(move |planned| self.plain_row(planned, site)));
        }
        let view = View::new(self, site);
        let starts = view.plan.starts(&view.problem);
        let mut places = Vec::with_capacity(starts.len());
        for (machine, queue) in view.plan.queues.iter().enumerate() {
            for &job in queue.accepted.iter().chain(&queue.rejected) {
                let (start, finish) = self.span(&view, job, machine, starts[job]);
                places.push((start, machine, finish, job));
            }
        }
        places.sort_by_key(|&(start, machine, finish, _)| (start, machine, finish));
        let row = move |(start, machine, finish, job): (i64, usize, i64, usize)| {
            let entry = &view.entries[job];
            Row { job: self.names.job(entry), accepted: entry.standing.is_on_time(), machine, start, finish }
        };
        Box::new(places.into_iter().map(row))
    }

    pub fn row(&self, id: &str, site: Site) -> Option<Row> {
        let entry = self.entry(id)?;
        if self.queues.is_none() {
            return self.jobs.get(entry.id()).map(|planned| self.plain_row(planned, site));
        }
        let view = View::new(self, site);
        let (job, machine) = (view.position(entry), site.floor.machine_named(self.machine_of(id)?)?);
        let (start, finish) = self.span(&view, job, machine, view.plan.starts(&view.problem)[job]);
        Some(Row { job: self.names.job(entry), accepted: entry.standing.is_on_time(), machine, start, finish })
    }

    fn plain_row(&self, planned: Planned, site: Site) -> Row {
        let (start, finish) =
            site.span(Worked::from_count(planned.start), planned.job.processing_time, self.jobs.start().at);
        Row {
            job: self.names.describe(planned.id.index(), planned.job),
            accepted: planned.accepted,
            machine: 0,
            start,
            finish,
        }
    }

    fn span(&self, view: &View, job: usize, machine: usize, start: i64) -> (i64, i64) {
        let (Entry { processing_time, slot, .. }, free) = (view.entries[job], view.free[machine].at);
        let not_before = self.names.details(slot).release().map_or(free, |release| release.max(free));
        view.site.span(Worked::from_count(start), processing_time, not_before)
    }

    /// The earliest real due dates for a new job that takes `length` with its margin.
    pub fn quote(&self, length: i64, release: Option<i64>, site: Site) -> Quote {
        let release = release.filter(|&release| release > self.jobs.start().at);
        if self.queues.is_none() && release.is_none() {
            let Quote { earliest_due_displacing_none, earliest_due_as_mandatory } = self.jobs.quote_work(length);
            return Quote {
                earliest_due_displacing_none: self.plain_date(earliest_due_displacing_none, site),
                earliest_due_as_mandatory: self.plain_date(earliest_due_as_mandatory, site),
            };
        }
        let (view, worked_release) =
            (View::new(self, site), release.map(|release| site.axis.worked_by(release).count()));
        let date = |room: Room| view.date(room.earliest(length, worked_release).finish, length, release);
        Quote {
            earliest_due_displacing_none: date(view.room()),
            earliest_due_as_mandatory: date(view.room_among_promises()),
        }
    }

    /// The earliest moment in a plain book's plan by which so much has been worked.
    pub(super) fn plain_date(&self, worked: i64, site: Site) -> i64 {
        site.axis.finish(Worked::from_count(worked)).max(self.jobs.start().at)
    }

    /// The count and the weight of the jobs that would be late if all were simply run by due date.
    #[cfg(feature = "daemon")]
    pub fn late_by_due_date(&self, site: Site) -> (usize, i64) {
        use std::cmp::Reverse;
        use std::collections::BinaryHeap;

        let start = self.jobs.start();
        let mut free: BinaryHeap<_> = site.floor.stations.iter().map(|it| Reverse(site.next_free(it).worked)).collect();
        let (mut count, mut weight) = (0, 0);
        for entry in self.jobs.entries(None) {
            let (details, Some(mut first_free)) = (self.names.details(entry.slot), free.peek_mut()) else { break };
            let release = details.release().map_or(start.worked, |release| site.axis.worked_by(release));
            first_free.0 = first_free.0.max(release) + entry.processing_time;
            if first_free.0 > entry.due.worked || entry.due.at < start.at || Some(entry.due.at) < details.release() {
                (count, weight) = (count + 1, weight + details.weight());
            }
        }
        (count, weight)
    }
}
