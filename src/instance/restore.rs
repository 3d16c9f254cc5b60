//! Rebuilding an instance from what was stored. Decisions are taken as they were made; nothing is
//! solved again, so history cannot change with a new version.

use std::sync::Arc;

use super::floor::{Floor, Running};
use super::{Completion, Decision, Error, Event, Instance, Job, Settings, Staged, State, Status};

impl Instance {
    /// An instance without waiting jobs, to be filled by the methods below.
    pub(crate) fn restore(settings: Settings, status: Status, completions: Vec<Completion>) -> Result<Self, Error> {
        let mut instance = Self::empty(settings, status.clock)?;
        let running = match status.running {
            Some(row) => Some(Arc::new(Running { job: instance.check_job(&row.job)?, since: row.start })),
            None => None,
        };
        instance.floor = Floor {
            clock: status.clock,
            running,
            finished_on_time: status.finished_on_time,
            finished_late: status.finished_late,
            completed_id_bytes: completions.iter().map(|completion| completion.job_id.len()).sum(),
        };
        instance.completions = completions.into();
        instance.book.stage_start(instance.next_free());
        Ok(instance)
    }

    /// The waiting jobs in EDD order, each with its turn among equals and whether it is accepted: all,
    /// or those after the one with this due date and turn.
    pub(crate) fn waiting_jobs(&self, after: Option<(i64, u64)>) -> impl Iterator<Item = (Job, u64, bool)> {
        self.book
            .entries(after)
            .map(|entry| ((&self.names.job(entry)).into(), entry.arrival, entry.standing.is_on_time()))
    }

    /// Takes back one of [`waiting_jobs`](Self::waiting_jobs).
    pub(crate) fn restore_job(&mut self, job: &Job, arrival: u64, accepted: bool) -> Result<(), Error> {
        self.put_in(&self.check_job(job)?, Some(arrival), accepted)?;
        self.commit();
        Ok(())
    }

    /// Redoes events, or pieces of them. After an error the instance must be thrown away.
    pub(crate) fn replay(&mut self, events: impl IntoIterator<Item = Result<Event, Error>>) -> Result<(), Error> {
        // Redoing a decision needs no calendar, and a new one touches every job. So only the last counts.
        let mut calendar = None;
        for event in events {
            let event = event?;
            self.units.check_time("clock", event.clock)?;
            self.floor.clock = event.clock;
            calendar = event.calendar.or(calendar);
            for decision in event.decisions {
                self.redo(decision, event.time)?;
            }
            self.commit();
        }
        if let Some(calendar) = calendar {
            self.adopt(*calendar)?;
        }
        self.book.stage_start(self.next_free());
        self.commit();
        Ok(())
    }

    /// Does the work that restoring and replaying have put off, so that the next call is quick.
    pub(crate) fn warm_up(&self) {
        self.book.summarize();
    }

    fn redo(&mut self, Decision { job, state, previous }: Decision, time: Option<i64>) -> Result<(), Error> {
        let job = self.check_job(&job)?;
        let waiting = self.waiting(job.id()).copied();
        let running_since = self.running(job.id()).map(|running| running.since);
        let found = waiting.map(|entry| State::planned(entry.standing.is_on_time()));
        if found.or(running_since.map(|_| State::Running)) != previous {
            return Err(Error::invalid("previous_state", format!("of job \"{}\" is not what came before", job.id())));
        }
        let time = time.or(running_since).unwrap_or(self.floor.clock);
        match (state, waiting) {
            (State::Accepted | State::Rejected, None) => self.put_in(&job, None, state == State::Accepted)?,
            (State::Accepted | State::Rejected, Some(old)) => self.overwrite(old, &job, state == State::Accepted)?,
            (State::Removed, _) => self.take_out(job.id()),
            (State::Done, _) => self.finish(&job, time),
            (State::Running, _) => {
                self.take_out(job.id());
                self.floor.running = Some(Arc::new(Running { job, since: time }));
            }
        }
        Ok(())
    }

    /// Stages whatever makes a restored plan optimal. That is nothing, unless a new version has
    /// brought new rules for the time zone.
    pub(crate) fn stage_recheck(&mut self) -> Option<Staged> {
        self.stage_time(self.floor.clock)
    }
}
