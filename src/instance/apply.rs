//! Applying a change to the jobs and the floor. Live writes and the replay of the log both come this way.
//! A live write then has the book settled; a replay takes the decisions as they were made.

use super::book::Refusal;
use super::calendar::{Axis, Calendar};
use super::compact::CompactJob;
use super::floor::{Floor, Running, Site};
use super::journal::Undo;
use super::{Completion, Error, Instance, Setup, State};
use crate::engine::Budget;

/// How many completions an instance remembers.
const REMEMBERED: usize = 10_000;

/// When a job begins or is done, and on which machine it begins.
#[derive(Clone, Copy, Default)]
pub(super) struct Occasion {
    pub time: i64,
    pub machine: usize,
}

impl Instance {
    /// Gives a job its new values and its new state, wherever it was before.
    pub(super) fn apply_decision(&mut self, job: &CompactJob, state: State, occasion: Occasion) -> Result<(), Error> {
        let was_running = self.floor.running(job.id()).map(|(machine, _)| machine);
        let was_running = was_running.and_then(|machine| Some((machine, self.floor.on_machine(machine).take()?)));
        match state {
            State::Accepted | State::Rejected => {
                let put = self.book.put(job, state == State::Accepted, &self.axis);
                return put.map_err(|refusal| self.explain(refusal));
            }
            State::Running => {
                let started = Running { job: job.clone(), since: occasion.time, is_broken: false };
                let (machine, running) = was_running.unwrap_or((occasion.machine, started));
                *self.floor.on_machine(machine) = Some(Running { job: job.clone(), ..running });
            }
            State::Done => self.count_completion(job, occasion.time),
            State::Removed => {}
        }
        self.book.take(job.id());
        Ok(())
    }

    fn count_completion(&mut self, job: &CompactJob, time: i64) {
        let due = job.first_due();
        if time <= due {
            self.floor.finished_on_time += 1;
        } else {
            self.floor.finished_late += 1;
        }
        let forgotten = if self.completions.len() < REMEMBERED { None } else { self.completions.pop_front() };
        self.completions.push_back(Completion { job_id: job.id().to_owned(), time, due });
        self.floor.completed_id_bytes += job.id().len();
        self.floor.completed_id_bytes -= forgotten.as_ref().map_or(0, |oldest| oldest.job_id.len());
        self.journal.push(Undo::Completed(forgotten.map(Box::new)));
    }

    pub(super) fn apply_calendar(&mut self, calendar: Calendar) -> Result<(), Error> {
        let axis = Axis::new(calendar, &self.units, self.floor.clock)?;
        self.book.set_axis(&axis);
        self.journal.push(Undo::Axis(Box::new(std::mem::replace(&mut self.axis, axis))));
        Ok(())
    }

    /// The machines that go have no running job.
    pub(super) fn apply_setup(&mut self, Setup { machines, rescheduling }: Setup) {
        self.floor.set_machines(machines);
        self.floor.rescheduling = rescheduling;
    }

    /// Has the book plan its jobs. It fails if a kept promise would be late.
    pub(super) fn settle(&mut self, budget: &mut Budget) -> Result<(), Error> {
        self.book.settle(Site { floor: &self.floor, axis: &self.axis }, budget).map_err(|refusal| self.explain(refusal))
    }

    /// Tells the book of a change on the floor since it was as `before`, and breaks the promises that this
    /// forces.
    pub(super) fn restart(&mut self, before: &Floor, budget: &mut Budget) -> Result<(), Error> {
        let (then, now) = (Site { floor: before, axis: &self.axis }, Site { floor: &self.floor, axis: &self.axis });
        let mut stations = before.stations.iter().zip(self.floor.stations.iter());
        if stations.any(|(old, new)| now.next_free(new).at < then.next_free(old).at) {
            self.book.note_more_time();
        }
        self.book.restart(now, budget).map_err(|refusal| self.explain(refusal))
    }

    /// Plans for the floor as it is now, whatever that does to promises.
    pub(super) fn replan(&mut self, before: &Floor, budget: &mut Budget) -> Result<(), Error> {
        self.restart(before, budget)?;
        self.settle(budget)
    }

    pub(super) fn explain(&self, refusal: Refusal) -> Error {
        match refusal {
            Refusal::Full => Error::Full,
            Refusal::Promise { job, due, shortfall, proven } => {
                Error::MandatoryInfeasible { job, due, shortfall, proven, units: self.units.clone() }
            }
        }
    }
}
