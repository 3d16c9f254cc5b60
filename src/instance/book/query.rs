//! Reading a book. A plain one answers in O(log n); a general one is laid out for each question.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Book;
use super::plan::Plan;
use crate::engine::{Entry, Quote, Standing, Worked};
use crate::instance::ScheduledStep;
use crate::instance::compact::CompactJob;
use crate::instance::floor::Site;

/// A waiting job's place in the plan, in real time.
pub(in crate::instance) struct Row {
    pub job: CompactJob,
    pub accepted: bool,
    pub machine: usize,
    pub start: i64,
    pub finish: i64,
    /// Empty outside a plant. In a plant, each step names its own machine, and `machine` means nothing.
    pub steps: Vec<ScheduledStep>,
}

impl Book {
    pub fn len(&self) -> usize {
        self.table.ledger.len()
    }

    pub fn accepted_count(&self) -> usize {
        self.table.ledger.accepted_count()
    }

    pub fn broken_count(&self) -> usize {
        self.table.ledger.count(Standing::Broken)
    }

    pub fn rescheduled_count(&self) -> usize {
        self.table.names.rescheduled_count()
    }

    pub fn open_step_count(&self) -> usize {
        self.table.names.open_step_count()
    }

    /// The [`Details::bytes`](crate::instance::compact::Details::bytes) of all its jobs.
    pub fn text_bytes(&self) -> usize {
        self.table.names.text_bytes()
    }

    /// How many slots once held a job and are kept for the next.
    pub fn vacant_slots(&self) -> usize {
        self.table.names.vacant_slots()
    }

    /// The accepted weight of the plan as it was last settled, and an upper bound on that of any plan.
    pub fn weight_and_bound(&self) -> (i64, i64) {
        match &self.plan {
            Plan::Plain(_) => (self.accepted_count() as i64, self.accepted_count() as i64),
            Plan::General(general) => general.weight_and_bound(&self.table),
            Plan::Plant(plant) => plant.weight_and_bound(),
        }
    }

    /// The latest due date of a waiting optional job.
    pub fn frontier(&self) -> Option<i64> {
        match &self.plan {
            Plan::Plain(plain) => plain.engine.frontier(),
            Plan::General(general) => general.by_due.frontier(&self.table),
            Plan::Plant(plant) => plant.by_due.frontier(&self.table),
        }
    }

    /// The jobs in EDD order, each with its number by arrival and whether it is accepted: all, or those
    /// after the one with this due date and number.
    pub fn jobs(&self, after: Option<(i64, u64)>) -> impl Iterator<Item = (CompactJob, u64, bool)> {
        self.entries(after).map(|entry| (self.table.job(entry), entry.arrival, entry.standing.is_on_time()))
    }

    pub fn rejected_ids(&self) -> impl Iterator<Item = &str> {
        let rejected = self.entries(None).filter(|entry| !entry.standing.is_on_time());
        rejected.map(|entry| self.table.details(entry).id.as_str())
    }

    fn entries(&self, after: Option<(i64, u64)>) -> Box<dyn Iterator<Item = &Entry> + '_> {
        match &self.plan {
            Plan::Plain(plain) => Box::new(plain.engine.entries(after)),
            Plan::General(general) => Box::new(general.by_due.entries(&self.table, after)),
            Plan::Plant(plant) => Box::new(plant.by_due.entries(&self.table, after)),
        }
    }

    pub fn arrival(&self, id: &str) -> Option<u64> {
        self.table.entry(id).map(|entry| entry.arrival)
    }

    pub fn earliest_due(&self) -> Option<i64> {
        self.entries(None).next().map(|entry| entry.due.at)
    }

    /// The first due date from `time` on.
    pub fn next_due(&self, time: i64) -> Option<i64> {
        self.entries(Some((time, 0))).next().map(|entry| entry.due.at)
    }

    /// The name of the machine that the plan gives a job, if there is any choice.
    pub fn machine_of(&self, id: &str) -> Option<&str> {
        match &self.plan {
            Plan::Plain(_) | Plan::Plant(_) => None,
            Plan::General(general) => general.machine_of(self.table.names.slot(id)?),
        }
    }

    /// A working time by which the machine that is free first could finish all jobs alone. In a plant, one
    /// by which its plan ends.
    pub fn end(&self, site: Site) -> Worked {
        match &self.plan {
            Plan::Plain(plain) => plain.engine.start().worked + self.table.ledger.work(),
            Plan::General(general) => general.end(&self.table, site),
            Plan::Plant(plant) => plant.end(&self.table, site),
        }
    }

    /// The first time at which the plan no longer holds if no job begins.
    pub fn expiry(&self, site: Site) -> Option<i64> {
        match &self.plan {
            Plan::Plain(plain) => plain.expiry(site),
            Plan::General(general) => general.expiry(&self.table, site),
            Plan::Plant(plant) => plant.expiry(&self.table, site),
        }
    }

    /// All jobs by their starts.
    pub fn rows<'a>(&'a self, site: Site<'a>) -> Box<dyn Iterator<Item = Row> + 'a> {
        match &self.plan {
            Plan::Plain(plain) => Box::new(plain.rows(&self.table, site)),
            Plan::General(general) => Box::new(general.rows(&self.table, site)),
            Plan::Plant(plant) => Box::new(plant.rows(&self.table, site, |_| true)),
        }
    }

    pub fn row(&self, id: &str, site: Site) -> Option<Row> {
        let entry = self.table.entry(id)?;
        match &self.plan {
            Plan::Plain(plain) => Some(plain.row(entry, &self.table, site)),
            Plan::General(general) => general.row(entry, &self.table, site),
            Plan::Plant(plant) => Some(plant.row(entry, &self.table, site)),
        }
    }

    /// The earliest real due dates for a new job like this one.
    pub fn quote(&self, job: &CompactJob, margin: i64, site: Site) -> Quote {
        let length = job.terms.processing_time + margin;
        let release = job.details.release().filter(|&release| release > site.start().at);
        match &self.plan {
            Plan::Plain(plain) => plain.quote(length, release, &self.table, site),
            Plan::General(general) => general.view(&self.table, site).quote(length, release),
            Plan::Plant(plant) => plant.quote(job, margin, &self.table, site),
        }
    }

    /// The count and the weight of the jobs that would be late if all were simply run by due date.
    pub fn late_by_due_date(&self, site: Site) -> (usize, i64) {
        match &self.plan {
            Plan::Plain(_) | Plan::General(_) => self.late_in_one_centre_by_due_date(site),
            Plan::Plant(plant) => plant.late_by_due_date(&self.table, site),
        }
    }

    fn late_in_one_centre_by_due_date(&self, site: Site) -> (usize, i64) {
        let start = site.start();
        let mut free: BinaryHeap<_> = site.floor.stations.iter().map(|it| Reverse(site.next_free(it).worked)).collect();
        let mut count = 0;
        let mut weight = 0;
        for entry in self.entries(None) {
            let Some(mut first_free) = free.peek_mut() else { break };
            let details = self.table.details(entry);
            let release = details.release().map_or(start.worked, |release| site.axis.worked_by(release));
            let finish = first_free.0.max(release) + entry.processing_time;
            *first_free = Reverse(finish);
            let is_released_too_late = details.release().is_some_and(|release| release > entry.due.at);
            if finish > entry.due.worked || entry.due.at < start.at || is_released_too_late {
                count += 1;
                weight += details.weight();
            }
        }
        (count, weight)
    }
}
