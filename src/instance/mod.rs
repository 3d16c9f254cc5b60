//! One machine: job ids, a clock, a calendar and the running job around an [engine](crate::engine)
//! book. A [`Command`] goes in and an [`Event`] comes out.
//!
//! An instance never looks at a clock or a file. Where the present matters it is an argument, and
//! [`Instance::next_change`] says when it next will.
//!
//! ```
//! use dueline::instance::{Command, Instance, Job, Settings, State};
//!
//! let (mut mill, _) = Instance::new(Settings::default(), vec![Job::new("shaft", 4, 6)], 0)?;
//! let event = mill.apply(Command::Add(Job::new("rush", 3, 3).mandatory()))?;
//!
//! let decisions: Vec<_> = event.decisions.iter().map(|d| (d.job.id.as_str(), d.state)).collect();
//! assert_eq!(decisions, [("rush", State::Accepted), ("shaft", State::Rejected)]);
//! # Ok::<(), dueline::instance::Error>(())
//! ```

#[cfg(feature = "daemon")]
mod brief;
mod calendar;
mod check;
mod command;
mod compact;
mod edit;
mod error;
mod event;
mod floor;
mod journal;
mod names;
mod query;
#[cfg(feature = "daemon")]
mod restore;
#[cfg(feature = "daemon")]
mod size;
#[cfg(test)]
mod tests;
mod units;

use std::collections::VecDeque;
use std::sync::Arc;

use crate::engine::{Book, Entry, Moment};
use calendar::Axis;
pub use calendar::{Calendar, Shift};
#[cfg(feature = "daemon")]
pub(crate) use check::{MAX_LABEL_BYTES, check_duration, check_name};
pub use command::{Command, Edits, Job, JobUpdate, Labels, Settings};
pub use error::Error;
#[cfg(feature = "daemon")]
pub(crate) use error::echo;
pub use event::{Cause, Decision, Event, State};
pub(crate) use event::{Staged, StagedDecision};
pub use floor::Completion;
use floor::{Floor, Running};
use journal::Undo;
use names::Names;
pub use query::{ScheduledJob, Status};
#[cfg(feature = "daemon")]
pub(crate) use size::JOB_BYTES;
pub use units::Units;

/// The order book of one machine, whose plan is always Algorithm 1's answer for its open jobs.
#[derive(Debug)]
pub struct Instance {
    /// The waiting jobs, and what people call them. The running job is in neither.
    book: Book,
    names: Names,
    floor: Floor,
    completions: VecDeque<Completion>,
    axis: Axis,
    units: Units,
    require_edd_order: bool,
    follow_clock: bool,
    /// The last `now` that the instance was told.
    present: i64,
    journal: Vec<Undo>,
}

impl Instance {
    /// Creates an instance with a first order book. `now` is the present in Unix seconds, which
    /// matters only with a time zone.
    ///
    /// # Errors
    ///
    /// If a setting or a job is invalid, or the mandatory jobs cannot all be on time.
    pub fn new(settings: Settings, jobs: Vec<Job>, now: i64) -> Result<(Self, Event), Error> {
        Self::create(settings, jobs, now).map(|(instance, created)| (instance, created.into()))
    }

    pub(crate) fn create(settings: Settings, jobs: Vec<Job>, now: i64) -> Result<(Self, Staged), Error> {
        let asked = settings.clock;
        let mut instance = Self::empty(settings, now)?;
        if let Some(clock) = asked.filter(|_| instance.follow_clock) {
            instance.reported("clock", Some(clock))?;
        }
        instance.check_working_time_ahead()?;
        let mark = instance.mark();
        let named = instance.edit(&Edits { add: jobs, ..Edits::default() }, Cause::InstanceCreated)?;
        instance.check_horizon(Cause::InstanceCreated)?;
        let event = instance.conclude(&mark, Staged::of(Cause::InstanceCreated, named));
        instance.commit();
        Ok((instance, event))
    }

    fn empty(settings: Settings, now: i64) -> Result<Self, Error> {
        let units = Units::new(settings.time_zone.as_deref())?;
        let present = units.clamp(now);
        let clock = match (units.zone(), settings.clock, settings.follow_clock) {
            (None, _, true) => return Err(Error::invalid("follow_clock", "needs a time_zone")),
            (None, clock, false) => clock.unwrap_or(0),
            (Some(_), clock, false) => clock.unwrap_or(present),
            (Some(_), _, true) => present,
        };
        units.check_time("clock", clock)?;
        let axis = Axis::new(settings.calendar, &units, clock)?;
        Ok(Self {
            book: Book::starting(axis.moment(clock)),
            names: Names::default(),
            floor: Floor { clock, ..Floor::default() },
            completions: VecDeque::new(),
            axis,
            units,
            require_edd_order: settings.require_edd_order,
            follow_clock: settings.follow_clock,
            present,
            journal: Vec::new(),
        })
    }

    /// Carries out a command. With `follow_clock`, call [`follow`](Self::follow) first.
    ///
    /// # Errors
    ///
    /// If the command is refused. Nothing has changed then.
    pub fn apply(&mut self, command: Command) -> Result<Event, Error> {
        let event = self.stage(&command)?;
        self.commit();
        Ok(event.into())
    }

    /// Answers as [`apply`](Self::apply) would, and changes nothing.
    ///
    /// # Errors
    ///
    /// If the command would be refused.
    pub fn preview(&mut self, command: Command) -> Result<Event, Error> {
        let mark = self.mark();
        let event = self.stage(&command);
        self.undo(mark);
        event.map(Into::into)
    }

    /// With `follow_clock`, moves the clock up to `now`, and returns an event if that changed a
    /// decision. A `now` that steps back leaves the clock where it is.
    pub fn follow(&mut self, now: i64) -> Option<Event> {
        let event = self.stage_follow(now);
        self.commit();
        event.map(Into::into)
    }

    /// Carries out a command so that it can still be undone.
    pub(crate) fn stage(&mut self, command: &Command) -> Result<Staged, Error> {
        let mark = self.mark();
        let end_before = self.book.end();
        let staged = self.dispatch(command).and_then(|event| {
            if event.cause == Cause::CalendarSet || self.book.end() > end_before {
                self.check_horizon(event.cause)?;
            }
            Ok(event)
        });
        match staged {
            Ok(event) => Ok(self.conclude(&mark, event)),
            Err(error) => {
                self.undo(mark);
                Err(error)
            }
        }
    }

    /// Returns an event with the decisions on the jobs that the command names.
    fn dispatch(&mut self, command: &Command) -> Result<Staged, Error> {
        let (edits, cause) = match command {
            Command::Add(job) => return Ok(Staged::of(Cause::JobAdded, vec![self.add(job)?])),
            Command::Update(update) => (&Edits { update: vec![update.clone()], ..Edits::default() }, Cause::JobUpdated),
            Command::Remove(id) => (&Edits { remove: vec![id.clone()], ..Edits::default() }, Cause::JobRemoved),
            Command::Edit(edits) => (edits, Cause::JobsEdited),
            Command::Start { job, time } => return self.start_job(job, *time),
            Command::Complete { job, time } => return self.complete_job(job, *time),
            Command::AdvanceClock { time, allow_backwards } => return self.advance_clock(*time, *allow_backwards),
            Command::SetCalendar(calendar) => return self.set_calendar(calendar),
        };
        Ok(Staged::of(cause, self.edit(edits, cause)?))
    }

    /// Completes an event with the clock, and with the other jobs whose state has changed.
    fn conclude(&mut self, mark: &journal::Mark, mut event: Staged) -> Staged {
        event.decisions.extend(self.book.flipped_since(mark.book, |entry| {
            let on_time = entry.standing.is_on_time();
            StagedDecision {
                job: self.names.job(entry),
                state: State::planned(on_time),
                previous: Some(State::planned(!on_time)),
            }
        }));
        Staged { clock: self.floor.clock, ..event }
    }

    /// When the machine is next free.
    fn next_free(&self) -> Moment {
        let busy_until = self.floor.running.as_deref().map(|running| self.end_of(running));
        busy_until.filter(|end| end.at > self.floor.clock).unwrap_or_else(|| self.axis.moment(self.floor.clock))
    }

    /// When the running job's working time is up.
    fn end_of(&self, running: &Running) -> Moment {
        let worked = self.axis.worked_by(running.since) + running.job.terms.processing_time;
        Moment { at: self.axis.finish(worked).max(running.since), worked }
    }

    fn waiting(&self, id: &str) -> Option<&Entry> {
        self.names.slot(id).map(|slot| self.book.entry(slot))
    }

    fn running(&self, id: &str) -> Option<&Arc<Running>> {
        self.floor.running.as_ref().filter(|running| running.job.id() == id)
    }
}
