//! The waiting jobs and their plan: the one seam between an instance and its planners.
//!
//! An instance [puts](Book::put) jobs in and [takes](Book::take) them out, has the book
//! [settle](Book::settle), and asks which decisions have [changed](Book::conclude). The jobs are in a
//! [`Table`], whatever plans them. The [`Plan`] has a variant and a module for each kind of book:
//!
//! - A *plain* book has one machine, and no open job with a weight or a release. Algorithm 1 plans it.
//! - Any other book of one work centre is *general*, and goes to the [planner](crate::planner) as a whole problem.
//! - A *plant* has work centres, and its jobs have steps. It has a planner of its own.

mod due_order;
mod general;
mod insertions;
mod names;
mod pending;
mod plain;
mod plan;
mod plant;
mod query;
mod reason;
mod stored;
mod table;

use super::calendar::Axis;
use super::compact::{CompactJob, Details};
use super::floor::Site;
use super::{PlanChange, StagedDecision, State, StepRef};
use crate::engine::{Budget, Entry, Full, Moment, Standing};
use pending::PendingChanges;
use plain::Plain;
use plan::{Kind, Plan};
pub(super) use query::Row;
pub(crate) use reason::Reason;
pub use reason::{Obstacle, ObstacleKind};
use table::Table;

#[derive(Debug)]
pub(super) struct Book {
    table: Table,
    plan: Plan,
    /// What has changed since the book was last settled.
    pending: Option<PendingChanges>,
}

/// A state of the book to go back to.
#[derive(Clone, Debug)]
pub(super) struct Mark {
    table: table::Mark,
    plan: plan::Mark,
}

/// Why a book cannot settle. The change must be undone.
pub(super) enum Refusal {
    /// It would hold too much work.
    Full,
    /// A kept promise would be late.
    Promise { job: String, due: i64, shortfall: i64, proven: bool },
    /// Pinned steps wait for each other. This is one of them.
    Cycle(StepRef),
}

impl From<Full> for Refusal {
    fn from(Full: Full) -> Self {
        Self::Full
    }
}

impl Book {
    pub fn new(start: Moment) -> Self {
        let table = Table::default();
        Self { plan: Plan::Plain(Plain::new(&table, start)), table, pending: None }
    }

    /// Whether Algorithm 1 alone cannot plan it.
    pub fn is_general(&self, site: Site) -> bool {
        Kind::of(&self.table, site) != Kind::Plain
    }

    /// A waiting job, and whether it is accepted.
    pub fn get(&self, id: &str) -> Option<(CompactJob, bool)> {
        self.table.entry(id).map(|entry| (self.table.job(entry), entry.standing.is_on_time()))
    }

    pub fn contains(&self, id: &str) -> bool {
        self.table.names.slot(id).is_some()
    }

    pub fn is_accepted(&self, id: &str) -> Option<bool> {
        self.table.entry(id).map(|entry| entry.standing.is_on_time())
    }

    /// Puts a new job into a settled book, settles it, and returns whether the job is accepted. In a plain
    /// book, step 3 of Algorithm 1 decides that.
    pub fn add(&mut self, job: &CompactJob, site: Site, budget: &mut Budget) -> Result<bool, Refusal> {
        if let Plan::Plain(plain) = &mut self.plan
            && !job.details.is_general()
        {
            return plain.add(&mut self.table, job, site.axis, budget);
        }
        self.put(job, job.terms.mandatory, site.axis)?;
        self.settle(site, budget)?;
        Ok(self.is_accepted(job.id()) == Some(true))
    }

    /// Adds a job or overwrites the one of its id. A mandatory job that is `on_time` is a kept promise.
    pub fn put(&mut self, job: &CompactJob, on_time: bool, axis: &Axis) -> Result<(), Refusal> {
        let Some(&old) = self.table.entry(job.id()) else { return self.insert(job, None, on_time, axis) };
        let standing = Standing::new(job.terms.mandatory, on_time);
        let new =
            Entry { processing_time: job.terms.processing_time, due: axis.moment(job.terms.due), standing, ..old };
        let old_job = self.table.job(&old);
        if self.pending().note_update(&old_job, old.standing, job, standing) {
            self.plan.note_changed(old.slot);
        }
        self.table.ledger.replace(new)?;
        self.table.set_details(new.slot, job.details.clone());
        self.plan.reindex(Some(old), Some(new));
        Ok(())
    }

    /// Adds a job. It is the last to have arrived, unless `arrival` says otherwise.
    pub fn insert(
        &mut self,
        job: &CompactJob,
        arrival: Option<u64>,
        on_time: bool,
        axis: &Axis,
    ) -> Result<(), Refusal> {
        let mut new = self.table.ledger.newcomer(job.terms, axis.worked_by(job.terms.due))?;
        new.arrival = arrival.unwrap_or(new.arrival);
        new.standing = Standing::new(job.terms.mandatory, on_time);
        self.pending().note_newcomer(job.details.weight());
        self.table.ledger.add(new);
        self.table.set_details(new.slot, job.details.clone());
        self.plan.reindex(None, Some(new));
        self.plan.note_changed(new.slot);
        Ok(())
    }

    /// Takes a job out, if it is there.
    pub fn take(&mut self, id: &str) {
        let Some(&old) = self.table.entry(id) else { return };
        self.pending().note_departure(old.standing);
        self.table.ledger.remove(old.slot);
        self.table.set_details(old.slot, Details::default());
        self.plan.reindex(Some(old), None);
    }

    /// Puts every due date on a new axis of working time. [`undo`](Self::undo) does not take this back;
    /// calling it again with the old axis does.
    pub fn set_axis(&mut self, axis: &Axis) {
        self.table.ledger.set_axis(|due| axis.worked_by(due));
        match &mut self.plan {
            Plan::Plain(plain) => plain.engine.set_axis(|due| axis.worked_by(due)),
            Plan::General(_) | Plan::Plant(_) => {}
        }
    }

    /// Lets the plan begin when the machines are next free. Until it is settled, it may not hold.
    pub fn set_start(&mut self, site: Site) {
        // A plant is one from its first moment, before any job has been settled.
        if site.floor.is_plant() {
            self.plan.convert(Kind::Plant, &self.table, site);
        }
        match &mut self.plan {
            Plan::Plain(plain) => plain.engine.set_start(site.start()),
            Plan::General(_) | Plan::Plant(_) => {}
        }
    }

    /// [`set_start`](Self::set_start), and breaks the promises that this forces.
    pub fn restart(&mut self, site: Site, budget: &mut Budget) -> Result<(), Refusal> {
        let mut pending = *self.pending();
        self.plan.convert(Kind::of(&self.table, site), &self.table, site);
        self.set_start(site);
        match &mut self.plan {
            Plan::Plain(plain) => plain.break_promises(&mut self.table, &mut pending, budget),
            Plan::General(general) => general.break_promises(&mut self.table, &mut pending, site)?,
            Plan::Plant(plant) => plant.restart(&mut self.table, &mut pending, site)?,
        }
        self.pending = Some(pending);
        Ok(())
    }

    /// Restores the broken promises that fit again, and plans the other jobs.
    pub fn settle(&mut self, site: Site, budget: &mut Budget) -> Result<(), Refusal> {
        let pending = *self.pending();
        self.plan.convert(Kind::of(&self.table, site), &self.table, site);
        match &mut self.plan {
            Plan::Plain(plain) => plain.settle(&mut self.table, budget)?,
            Plan::General(general) => general.settle(&mut self.table, pending, site)?,
            Plan::Plant(plant) => plant.settle(&mut self.table, pending, site)?,
        }
        self.pending = None;
        Ok(())
    }

    /// Lets a job that was interrupted go on first on its machine, as far as the next plan is concerned.
    pub fn put_first(&mut self, id: &str, machine: &str) {
        let Some(slot) = self.table.names.slot(id) else { return };
        match &mut self.plan {
            Plan::Plain(_) | Plan::Plant(_) => {}
            Plan::General(general) => general.put_first(slot, machine),
        }
    }

    /// Promises the rejected `jobs` one after another, and returns them as they are then. `choose_date` gets
    /// the earliest date that leaves a job its `margin`, and gives that or a later one, or none to skip the job.
    pub fn promise(
        &mut self,
        jobs: &[CompactJob],
        margin: i64,
        site: Site,
        choose_date: impl Fn(i64) -> Option<i64>,
    ) -> Result<Vec<CompactJob>, Refusal> {
        let promised = match &mut self.plan {
            Plan::Plain(_) => return self.promise_by_quotes(jobs, margin, site, choose_date),
            Plan::General(general) => general.reserve_new_dates(&self.table, jobs, margin, site, choose_date),
            Plan::Plant(plant) => plant.reserve_new_dates(&self.table, jobs, margin, site, choose_date)?,
        };
        for job in &promised {
            self.put(job, true, site.axis)?;
        }
        self.settle(site, &mut Budget::unlimited())?;
        Ok(promised)
    }

    /// For a plan that is quick to settle: quotes each job, and takes that date before the next.
    fn promise_by_quotes(
        &mut self,
        jobs: &[CompactJob],
        margin: i64,
        site: Site,
        choose_date: impl Fn(i64) -> Option<i64>,
    ) -> Result<Vec<CompactJob>, Refusal> {
        let mut promised = Vec::with_capacity(jobs.len());
        for job in jobs {
            let quote = self.quote(job, margin, site);
            let Some(due) = choose_date(quote.earliest_due_displacing_none) else { continue };
            let job = job.rescheduled(due);
            self.put(&job, true, site.axis)?;
            self.settle(site, &mut Budget::unlimited())?;
            promised.push(job);
        }
        Ok(promised)
    }

    /// Adds to the `named` decisions those on the other jobs that have changed sides since `mark`. For a
    /// general book or a plant, it returns the rest of what became of the plan.
    pub fn conclude(&mut self, mark: &Mark, named: &mut Vec<StagedDecision>, site: Site) -> Option<Box<PlanChange>> {
        named.extend(self.table.flipped_since(mark.table, |job, on_time| StagedDecision {
            job,
            state: State::planned(on_time),
            previous: Some(State::planned(!on_time)),
        }));
        match &self.plan {
            Plan::Plain(_) => None,
            Plan::General(general) => general.change_since(&self.table, mark.plan.queues(), named, site).map(Box::new),
            Plan::Plant(plant) => Some(Box::new(plant.change_since(&self.table, mark.plan.lists(), named, site))),
        }
    }

    pub fn mark(&self) -> Mark {
        Mark { table: self.table.mark(), plan: self.plan.mark() }
    }

    /// Goes back to `mark`, at which the book must have been settled.
    pub fn undo(&mut self, mark: Mark) {
        self.table.undo(mark.table, |old, new| self.plan.reindex(old, new));
        self.plan.undo(mark.plan, &self.table);
        self.pending = None;
    }

    /// Makes all changes so far final. Earlier marks are void.
    pub fn commit(&mut self) {
        self.table.commit();
        self.plan.trim(&self.table);
    }
}
