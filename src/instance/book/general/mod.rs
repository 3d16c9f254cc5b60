//! A general book's plan: which job runs on which machine and in which order, with a bound on its weight.

mod new_dates;
mod queues;
mod reason;
mod settle;
mod view;

use std::sync::Arc;

use super::Row;
use super::due_order::DueOrder;
use super::table::Table;
use crate::engine::{Entry, Worked};
use crate::instance::floor::Site;
pub(super) use queues::Queues;
pub(super) use reason::Reasons;
pub(super) use view::View;

#[derive(Debug)]
pub(super) struct General {
    pub by_due: DueOrder,
    /// The last plan. `None` if the book has just turned general: its jobs then still run in Algorithm 1's order.
    pub queues: Option<Arc<Queues>>,
}

impl General {
    pub fn new(table: &Table, queues: Option<Arc<Queues>>) -> Self {
        Self { by_due: DueOrder::of(table), queues }
    }

    pub fn view<'a>(&self, table: &Table, site: Site<'a>) -> View<'a> {
        View::new(table, self.by_due.entries(table, None), self.queues.as_deref(), site)
    }

    pub fn weight_and_bound(&self, table: &Table) -> (i64, i64) {
        let count = table.ledger.accepted_count() as i64;
        self.queues.as_ref().map_or((count, count), |queues| (queues.weight, queues.bound))
    }

    pub fn machine_of(&self, slot: u32) -> Option<&str> {
        self.queues.as_ref()?.machine_of(slot)
    }

    pub fn end(&self, table: &Table, site: Site) -> Worked {
        let released = |entry: &Entry| Some((table.details(entry).release()?, entry.processing_time));
        let mut by_release: Vec<_> = table.ledger.entries().filter_map(released).collect();
        by_release.sort_unstable();
        let work_without_release = table.ledger.work() - by_release.iter().map(|&(_, length)| length).sum::<i64>();
        let mut end = site.start().worked + work_without_release;
        for (release, length) in by_release {
            end = end.max(site.axis.worked_by(release)) + length;
        }
        end
    }

    pub fn expiry(&self, table: &Table, site: Site) -> Option<i64> {
        *self.queues.as_ref()?.expiry.get_or_init(|| {
            let mut view = self.view(table, site);
            // A job that has its machine needs no stricter date than its own; see `View::due`.
            for (job, entry) in view.problem.jobs.iter_mut().zip(&view.entries) {
                job.due = entry.due.worked.count();
            }
            let first_due = view.entries.iter().find(|entry| entry.standing.is_on_time())?.due.at;
            let latest = Worked::from_count(view.room().latest_starts().min()?);
            Some(site.axis.finish(latest + 1).min(first_due + 1))
        })
    }

    pub fn rows<'a>(&self, table: &'a Table, site: Site<'a>) -> impl Iterator<Item = Row> + use<'a> {
        let view = self.view(table, site);
        let starts = view.plan.starts(&view.problem);
        let mut places = Vec::with_capacity(starts.len());
        for (machine, queue) in view.plan.queues.iter().enumerate() {
            for &job in queue.accepted.iter().chain(&queue.rejected) {
                let (start, finish) = span(table, &view, job, machine, starts[job]);
                places.push((start, machine, finish, job));
            }
        }
        places.sort_by_key(|&(start, machine, finish, _)| (start, machine, finish));
        places.into_iter().map(move |(start, machine, finish, job)| {
            let entry = &view.entries[job];
            Row {
                job: table.job(entry),
                accepted: entry.standing.is_on_time(),
                machine,
                start,
                finish,
                steps: Vec::new(),
            }
        })
    }

    pub fn row(&self, entry: &Entry, table: &Table, site: Site) -> Option<Row> {
        let view = self.view(table, site);
        let job = view.position(entry);
        let machine = site.floor.machine_named(self.machine_of(entry.slot)?)?;
        let (start, finish) = span(table, &view, job, machine, view.plan.starts(&view.problem)[job]);
        Some(Row {
            job: table.job(entry),
            accepted: entry.standing.is_on_time(),
            machine,
            start,
            finish,
            steps: Vec::new(),
        })
    }
}

/// The real start and finish of a job that the planner starts at `start`.
fn span(table: &Table, view: &View, job: usize, machine: usize, start: i64) -> (i64, i64) {
    let entry = &view.entries[job];
    let free = view.free[machine].at;
    let not_before = table.details(entry).release().map_or(free, |release| release.max(free));
    view.site.span(Worked::from_count(start), entry.processing_time, not_before)
}
