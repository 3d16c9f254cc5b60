//! A plain book's plan: Algorithm 1's, with names for its jobs and real times for its answers.

use super::general::View;
use super::pending::PendingChanges;
use super::table::Table;
use super::{Refusal, Row};
use crate::engine::{self, Bottleneck, Budget, Entry, Moment, Planned, Quote, Standing, Worked};
use crate::instance::calendar::Axis;
use crate::instance::compact::CompactJob;
use crate::instance::floor::Site;

#[derive(Debug)]
pub(super) struct Plain {
    pub engine: Box<engine::Plan>,
}

impl Plain {
    pub fn new(table: &Table, start: Moment) -> Self {
        Self { engine: Box::new(engine::Plan::new(start, table.ledger.entries().copied())) }
    }

    /// Adds a job to the table and the plan, and returns whether it is accepted.
    pub fn add(
        &mut self,
        table: &mut Table,
        job: &CompactJob,
        axis: &Axis,
        budget: &mut Budget,
    ) -> Result<bool, Refusal> {
        let added = self.engine.add(&mut table.ledger, job.terms, axis.worked_by(job.terms.due), budget);
        let slot = added.map_err(|refusal| with_id(refusal, table, job.id()))?.index() as u32;
        table.set_details(slot, job.details.clone());
        Ok(table.ledger[slot].standing.is_on_time())
    }

    pub fn break_promises(&mut self, table: &mut Table, pending: &mut PendingChanges, budget: &mut Budget) {
        let broken_before = table.ledger.count(Standing::Broken);
        self.engine.break_promises(&mut table.ledger, budget);
        // The same edit may yet make the book general, and its planner would need to know.
        if table.ledger.count(Standing::Broken) > broken_before {
            pending.note_more_room();
        }
    }

    pub fn settle(&mut self, table: &mut Table, budget: &mut Budget) -> Result<(), Refusal> {
        self.engine.settle(&mut table.ledger, budget).map_err(|refusal| with_id(refusal, table, ""))
    }

    pub fn expiry(&self, site: Site) -> Option<i64> {
        let latest = self.engine.latest_start()?;
        Some(site.axis.finish(latest.worked + 1).min(latest.at + 1))
    }

    pub fn rows<'a>(&'a self, table: &'a Table, site: Site<'a>) -> impl Iterator<Item = Row> {
        self.engine.running_order(&table.ledger).map(move |planned| self.row_of(planned, table, site))
    }

    pub fn row(&self, entry: &Entry, table: &Table, site: Site) -> Row {
        self.row_of(self.engine.place(entry), table, site)
    }

    fn row_of(&self, planned: Planned, table: &Table, site: Site) -> Row {
        let (start, finish) =
            site.span(Worked::from_count(planned.start), planned.job.processing_time, self.engine.start().at);
        let job = table.names.job_with_terms(planned.id.index(), planned.job);
        Row { job, accepted: planned.accepted, machine: 0, start, finish, steps: Vec::new() }
    }

    pub fn quote(&self, length: i64, release: Option<i64>, table: &Table, site: Site) -> Quote {
        if release.is_some() {
            // That job would make the book general.
            return View::new(table, self.engine.entries(None), None, site).quote(length, release);
        }
        let quote = self.engine.quote(length);
        Quote {
            earliest_due_displacing_none: self.date(quote.earliest_due_displacing_none, site),
            earliest_due_as_mandatory: self.date(quote.earliest_due_as_mandatory, site),
        }
    }

    pub fn bottleneck(&self, entry: &Entry, site: Site) -> Option<Bottleneck> {
        let reason = self.engine.bottleneck(entry)?;
        Some(Bottleneck { earliest_accepted_due: self.date(reason.earliest_accepted_due, site), ..reason })
    }

    /// The earliest moment in the plan by which so much has been worked.
    fn date(&self, worked: i64, site: Site) -> i64 {
        site.axis.finish(Worked::from_count(worked)).max(self.engine.start().at)
    }
}

/// Gives the engine's refusal the id of its job. A job that is not in the table yet has the id `newcomer`.
fn with_id(refusal: engine::Refusal, table: &Table, newcomer: &str) -> Refusal {
    match refusal {
        engine::Refusal::Full => Refusal::Full,
        engine::Refusal::Promise { job, due, shortfall } => {
            let job = table.names.id(job.index()).unwrap_or(newcomer).to_owned();
            Refusal::Promise { job, due, shortfall, proven: true }
        }
    }
}
