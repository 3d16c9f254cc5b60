//! Facts from the floor: time, starts, completions and the calendar. No promise can refuse them.

use std::sync::Arc;

use super::calendar::{Axis, Calendar};
use super::compact::CompactJob;
use super::journal::Undo;
use super::{Cause, Error, Instance, Staged, StagedDecision, State};

/// With `follow_clock`, a report this many seconds ahead still counts as the present.
const CLOCK_SKEW: i64 = 5 * 60;

/// How many completions an instance remembers.
const REMEMBERED: usize = 10_000;

#[derive(Clone, Debug, Default)]
pub(super) struct Floor {
    pub clock: i64,
    pub running: Option<Arc<Running>>,
    pub finished_on_time: u64,
    pub finished_late: u64,
    /// The length of the ids of all completions that are remembered.
    pub completed_id_bytes: usize,
}

#[derive(Debug)]
pub(super) struct Running {
    pub job: CompactJob,
    pub since: i64,
}

/// A job that was finished.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completion {
    /// Its id, which may be in use again.
    pub job_id: String,
    /// When it was finished.
    pub time: i64,
    /// When it was due.
    pub due: i64,
}

impl Instance {
    pub(super) fn start_job(&mut self, id: &str, time: Option<i64>) -> Result<Staged, Error> {
        let time = self.reported("time", time)?;
        let (job, previous) = self.find(id)?;
        if let Some(running) = &self.floor.running {
            return Err(Error::MachineBusy(running.job.id().to_owned()));
        }
        self.take_out(id);
        self.floor.running = Some(Arc::new(Running { job: job.clone(), since: time }));
        self.report(Cause::JobStarted, time, StagedDecision { job, state: State::Running, previous: Some(previous) })
    }

    pub(super) fn complete_job(&mut self, id: &str, time: Option<i64>) -> Result<Staged, Error> {
        let time = self.reported("time", time)?;
        let (job, previous) = self.find(id)?;
        self.finish(&job, time);
        self.report(Cause::JobCompleted, time, StagedDecision { job, state: State::Done, previous: Some(previous) })
    }

    pub(super) fn finish(&mut self, job: &CompactJob, time: i64) {
        self.take_out(job.id());
        if time <= job.terms.due {
            self.floor.finished_on_time += 1;
        } else {
            self.floor.finished_late += 1;
        }
        let forgotten = if self.completions.len() < REMEMBERED { None } else { self.completions.pop_front() };
        self.completions.push_back(Completion { job_id: job.id().to_owned(), time, due: job.terms.due });
        self.floor.completed_id_bytes += job.id().len();
        self.floor.completed_id_bytes -= forgotten.as_ref().map_or(0, |oldest| oldest.job_id.len());
        self.journal.push(Undo::Completed(forgotten.map(Box::new)));
    }

    /// A report with a later time moves the clock; one with an earlier time is only recorded.
    fn report(&mut self, cause: Cause, time: i64, decision: StagedDecision) -> Result<Staged, Error> {
        self.replan_at(self.floor.clock.max(time))?;
        Ok(Staged { time: Some(time), ..Staged::of(cause, vec![decision]) })
    }

    pub(super) fn advance_clock(&mut self, time: i64, allow_backwards: bool) -> Result<Staged, Error> {
        let time = self.reported("time", Some(time))?;
        if time < self.floor.clock && !allow_backwards {
            return Err(Error::ClockBackwards { clock: self.floor.clock, units: self.units.clone() });
        }
        self.replan_at(if self.follow_clock { time.max(self.present) } else { time })?;
        Ok(Staged::of(Cause::ClockAdvanced, Vec::new()))
    }

    pub(super) fn set_calendar(&mut self, calendar: &Calendar) -> Result<Staged, Error> {
        self.adopt(calendar.clone())?;
        self.check_working_time_ahead()?;
        self.replan_at(self.floor.clock)?;
        Ok(Staged { calendar: Some(Box::new(calendar.clone())), ..Staged::of(Cause::CalendarSet, Vec::new()) })
    }

    pub(super) fn adopt(&mut self, calendar: Calendar) -> Result<(), Error> {
        let axis = Axis::new(calendar, &self.units, self.floor.clock)?;
        self.book.stage_axis(|due| axis.worked_by(due));
        self.journal.push(Undo::Axis(Box::new(std::mem::replace(&mut self.axis, axis))));
        Ok(())
    }

    /// [`follow`](Self::follow), so that it can still be undone.
    pub(crate) fn stage_follow(&mut self, now: i64) -> Option<Staged> {
        self.present = self.units.clamp(now);
        if !self.follow_clock || self.present <= self.floor.clock {
            return None;
        }
        if self.changes_by(self.present) {
            return self.stage_time(self.present);
        }
        self.floor.clock = self.present;
        self.book.stage_start(self.next_free());
        None
    }

    /// Whether following the clock to `now` changes a decision. If not, that takes O(log n).
    pub(crate) fn changes_by(&self, now: i64) -> bool {
        self.next_change().is_some_and(|change| change <= now)
    }

    /// Replans at `clock`, and returns an event if that changed a decision.
    pub(super) fn stage_time(&mut self, clock: i64) -> Option<Staged> {
        let mark = self.mark();
        self.replan_at(clock).ok()?;
        Some(self.conclude(&mark, Staged::of(Cause::ClockAdvanced, Vec::new())))
            .filter(|event| !event.decisions.is_empty())
    }

    /// With `follow_clock`, the first time at which [`follow`](Self::follow) will change a decision.
    pub fn next_change(&self) -> Option<i64> {
        if !self.follow_clock {
            return None;
        }
        let latest = self.book.latest_start()?;
        Some(self.axis.finish(latest.worked + 1).min(latest.at + 1))
    }

    fn replan_at(&mut self, clock: i64) -> Result<(), Error> {
        self.floor.clock = clock;
        self.restart_plan();
        self.settle()
    }

    /// Starts the plan when the machine is next free, and breaks the promises that this forces.
    pub(super) fn restart_plan(&mut self) {
        self.book.stage_start(self.next_free());
        self.book.break_promises();
    }

    /// The time of a report, which defaults to the clock.
    pub(super) fn reported(&self, field: &str, time: Option<i64>) -> Result<i64, Error> {
        let (time, clock) = (time.unwrap_or(self.floor.clock), self.floor.clock);
        self.units.check_time(field, time)?;
        if !self.follow_clock {
            return Ok(time);
        }
        if time > clock + CLOCK_SKEW {
            let (time, clock) = (self.units.time(time), self.units.time(clock));
            return Err(Error::invalid(field, format!("{time} is in the future; this instance's clock is at {clock}")));
        }
        Ok(time.min(clock))
    }
}
