//! Facts from the floor: time, starts, completions and the calendar. No promise can refuse them.

use std::sync::Arc;

use super::calendar::{Axis, Calendar};
use super::journal::Undo;
use super::{Cause, Decision, Error, Event, Instance, Job, State};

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
}

#[derive(Debug)]
pub(super) struct Running {
    pub job: Job,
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
    pub(super) fn start_job(&mut self, id: &str, time: Option<i64>) -> Result<Event, Error> {
        let time = self.reported("time", time)?;
        let (job, previous) = self.find(id)?;
        if let Some(running) = &self.floor.running {
            return Err(Error::MachineBusy(running.job.id.clone()));
        }
        self.take_out(id);
        self.floor.running = Some(Arc::new(Running { job: job.clone(), since: time }));
        self.report(Cause::JobStarted, time, Decision { job, state: State::Running, previous: Some(previous) })
    }

    pub(super) fn complete_job(&mut self, id: &str, time: Option<i64>) -> Result<Event, Error> {
        let time = self.reported("time", time)?;
        let (job, previous) = self.find(id)?;
        self.finish(&job, time);
        self.report(Cause::JobCompleted, time, Decision { job, state: State::Done, previous: Some(previous) })
    }

    pub(super) fn finish(&mut self, job: &Job, time: i64) {
        self.take_out(&job.id);
        *if time <= job.due { &mut self.floor.finished_on_time } else { &mut self.floor.finished_late } += 1;
        let forgotten = if self.completions.len() < REMEMBERED { None } else { self.completions.pop_front() };
        self.completions.push_back(Completion { job_id: job.id.clone(), time, due: job.due });
        self.journal.push(Undo::Completed(forgotten.map(Box::new)));
    }

    /// A report with a later time moves the clock; one with an earlier time is only recorded.
    fn report(&mut self, cause: Cause, time: i64, decision: Decision) -> Result<Event, Error> {
        self.replan_at(self.floor.clock.max(time))?;
        Ok(Event { decisions: vec![decision], time: Some(time), ..Event::of(cause) })
    }

    pub(super) fn advance_clock(&mut self, time: i64, allow_backwards: bool) -> Result<Event, Error> {
        let time = self.reported("time", Some(time))?;
        if time < self.floor.clock && !allow_backwards {
            return Err(Error::ClockBackwards { clock: self.floor.clock, units: self.units.clone() });
        }
        self.replan_at(if self.follow_clock { time.max(self.present) } else { time })?;
        Ok(Event::of(Cause::ClockAdvanced))
    }

    pub(super) fn set_calendar(&mut self, calendar: Calendar) -> Result<Event, Error> {
        self.adopt(calendar.clone())?;
        self.check_working_time_ahead()?;
        self.replan_at(self.floor.clock)?;
        Ok(Event { calendar: Some(Box::new(calendar)), ..Event::of(Cause::CalendarSet) })
    }

    pub(super) fn adopt(&mut self, calendar: Calendar) -> Result<(), Error> {
        let axis = Axis::new(calendar, &self.units, self.floor.clock)?;
        self.book.stage_axis(|due| axis.worked_by(due));
        self.journal.push(Undo::Axis(Box::new(std::mem::replace(&mut self.axis, axis))));
        Ok(())
    }

    /// [`follow`](Self::follow), so that it can still be undone.
    pub(crate) fn stage_follow(&mut self, now: i64) -> Option<Event> {
        self.present = self.units.clamp(now);
        if self.follow_clock && self.present > self.floor.clock { self.stage_time(self.present) } else { None }
    }

    /// Replans at `clock`, and returns an event if that changed a decision.
    pub(super) fn stage_time(&mut self, clock: i64) -> Option<Event> {
        let mark = self.mark();
        self.replan_at(clock).ok()?;
        Some(self.conclude(&mark, Event::of(Cause::ClockAdvanced))).filter(|event| !event.decisions.is_empty())
    }

    /// With `follow_clock`, the first time at which [`follow`](Self::follow) will change a decision.
    pub fn next_change(&self) -> Option<i64> {
        let latest = self.follow_clock.then(|| self.book.latest_start())??;
        Some(self.axis.finish(latest.worked + 1).min(latest.at + 1))
    }

    fn replan_at(&mut self, clock: i64) -> Result<(), Error> {
        self.floor.clock = clock;
        self.face_facts();
        self.settle()
    }

    /// Starts the plan when the machine is next free, and breaks the promises that this forces.
    pub(super) fn face_facts(&mut self) {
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
