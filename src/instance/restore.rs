//! Rebuilding an instance from what was stored. Decisions are taken as they were made; nothing is
//! solved again, so history cannot change with a new version.

use std::sync::Arc;

use super::floor::{Floor, Running};
use super::{Completion, Decision, Error, Event, Instance, Job, Settings, State, Status};

impl Instance {
    /// An instance without waiting jobs, to be filled by the methods below.
    pub(crate) fn restore(settings: Settings, status: Status, completions: Vec<Completion>) -> Result<Self, Error> {
        let mut instance = Self::empty(settings, status.clock)?;
        instance.completions = completions.into();
        instance.floor = Floor {
            clock: status.clock,
            running: status.running.map(|running| Arc::new(Running { job: running.job, since: running.start })),
            finished_on_time: status.finished_on_time,
            finished_late: status.finished_late,
        };
        instance.book.stage_start(instance.next_free());
        Ok(instance)
    }

    /// The waiting jobs in EDD order, each with its turn among equals and whether it is accepted.
    pub(crate) fn waiting_jobs(&self) -> impl Iterator<Item = (Job, u64, bool)> {
        self.book.entries().map(|entry| (self.names.job(entry), entry.arrival, entry.standing.is_on_time()))
    }

    /// Takes back one of [`waiting_jobs`](Self::waiting_jobs).
    pub(crate) fn restore_job(&mut self, job: &Job, arrival: u64, accepted: bool) -> Result<(), Error> {
        self.check_job(job)?;
        self.put_in(job, Some(arrival), accepted)?;
        self.commit();
        Ok(())
    }

    /// Redoes an event, or one piece of it. After an error the instance must be thrown away.
    pub(crate) fn replay(&mut self, event: Event) -> Result<(), Error> {
        self.units.check_time("clock", event.clock)?;
        self.floor.clock = event.clock;
        if let Some(calendar) = event.calendar {
            self.adopt(*calendar)?;
        }
        for decision in event.decisions {
            self.redo(decision, event.time)?;
        }
        self.book.stage_start(self.next_free());
        self.commit();
        Ok(())
    }

    fn redo(&mut self, Decision { job, state, previous }: Decision, time: Option<i64>) -> Result<(), Error> {
        self.check_job(&job)?;
        let waiting = self.waiting(&job.id).copied();
        let running_since = self.running(&job.id).map(|running| running.since);
        let found = waiting.map(|entry| State::planned(entry.standing.is_on_time()));
        if found.or(running_since.map(|_| State::Running)) != previous {
            return Err(Error::invalid("previous_state", format!("of job \"{}\" is not what came before", job.id)));
        }
        let time = time.or(running_since).unwrap_or(self.floor.clock);
        match (state, waiting) {
            (State::Accepted | State::Rejected, None) => self.put_in(&job, None, state == State::Accepted)?,
            (State::Accepted | State::Rejected, Some(old)) => self.overwrite(old, &job, state == State::Accepted)?,
            (State::Removed, _) => self.take_out(&job.id),
            (State::Done, _) => self.finish(&job, time),
            (State::Running, _) => {
                self.take_out(&job.id);
                self.floor.running = Some(Arc::new(Running { job, since: time }));
            }
        }
        Ok(())
    }

    /// Stages whatever makes a restored plan optimal. That is nothing, unless a new version has
    /// brought new rules for the time zone.
    pub(crate) fn stage_recheck(&mut self) -> Option<Event> {
        self.stage_time(self.floor.clock)
    }
}
