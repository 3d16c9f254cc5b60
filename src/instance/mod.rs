//! One work centre or one plant: job ids, a clock, a calendar, machines and running jobs around an order book. A
//! [`Command`] goes in and an [`Event`] comes out.
//!
//! With one machine, and no job that has a weight or a release date, the book is *plain* and the
//! [engine](crate::engine) plans it. Any other is *general*, and goes to the [planner]. An instance
//! that is created with [work centres](WorkCentre) is a *plant*, and its jobs are whole orders with [steps](Step).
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

mod apply;
mod book;
mod brief;
mod calendar;
mod check;
mod clock;
mod command;
mod compact;
mod completions;
mod edit;
mod error;
mod event;
mod facts;
mod floor;
mod floor_reports;
mod forecast;
mod job;
mod journal;
mod labels;
mod plant;
mod promises;
mod query;
mod reschedule;
mod restore;
mod settings;
mod size;
mod step;
#[cfg(test)]
mod tests;
mod units;

use crate::engine::Budget;
use crate::planner;
use book::Book;
pub(crate) use book::Reason;
pub use book::{Obstacle, ObstacleKind};
use calendar::Axis;
pub use calendar::{Calendar, Shift};
pub(crate) use check::{MAX_LABEL_BYTES, check_duration, check_name};
pub use command::{Command, CompleteStep, Edits, InstanceUpdate, Pause, Pin, Reschedule, StartOn, StartStep};
pub(crate) use completions::Completions;
pub use completions::{Completion, Deliveries};
pub use error::Error;
pub(crate) use error::echo;
pub(crate) use event::Insertions;
pub use event::{Cause, Decision, Event, PlanChange, State};
pub(crate) use event::{Staged, StagedDecision};
use floor::{Floor, Site};
pub use forecast::{Delays, NewDate};
pub(crate) use job::total_length;
pub use job::{Job, JobUpdate, Labels};
use journal::{Mark, Undo};
pub(crate) use labels::PackedLabels;
use plant::CalendarLayers;
pub(crate) use plant::{Load, MAX_STEPS, MachineState, Next};
pub use query::{ScheduledJob, Status};
pub use settings::{Machine, Rescheduling, Settings, Setup, WorkCentre};
pub(crate) use size::JOB_BYTES;
pub use step::{Progress, ScheduledStep, Step, StepRef, StepState};
pub use units::Units;

/// The order book of one work centre or plant, with a plan that is always valid for its open jobs.
#[derive(Debug)]
pub struct Instance {
    /// The waiting jobs. Those that run are on the floor.
    book: Book,
    floor: Floor,
    completions: Completions,
    axis: Axis,
    layers: CalendarLayers,
    units: Units,
    require_edd_order: bool,
    follow_clock: bool,
    /// The last `now` that the instance was told.
    present: i64,
    /// No edit gives a general book more open jobs, or a plant more open steps.
    general_limit: usize,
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
        Self::create(settings, jobs, now, planner::MAX_JOBS).map(|(instance, created)| (instance, created.into()))
    }

    pub(crate) fn create(
        settings: Settings,
        jobs: Vec<Job>,
        now: i64,
        general_limit: usize,
    ) -> Result<(Self, Staged), Error> {
        let asked = settings.clock;
        let mut instance = Self { general_limit, ..Self::empty(settings, now)? };
        if instance.follow_clock {
            instance.reported("clock", asked)?;
        }
        instance.check_working_time_ahead()?;
        let mark = instance.mark();
        let edits = Edits { add: jobs, ..Edits::default() };
        let created = instance.edit(&edits, Cause::InstanceCreated, &mut Budget::unlimited())?;
        instance.check_horizon(Cause::InstanceCreated)?;
        let event = instance.conclude(&mark, created);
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
        let machines = settings.all_machines();
        let axis = Axis::new(settings.calendar, &units, clock)?;
        let mut instance = Self {
            book: Book::new(axis.moment(clock)),
            floor: Floor { clock, ..Floor::default() },
            completions: Completions::default(),
            axis,
            layers: CalendarLayers::default(),
            units,
            require_edd_order: settings.require_edd_order,
            follow_clock: settings.follow_clock,
            present,
            general_limit: planner::MAX_JOBS,
            journal: Vec::new(),
        };
        let setup = Setup { machines, rescheduling: settings.rescheduling, work_centres: settings.work_centres };
        instance.apply_setup(instance.check_first_setup(setup)?)?;
        instance.commit();
        instance.book.set_start(Site { floor: &instance.floor, axis: &instance.axis, layers: &instance.layers });
        Ok(instance)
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

    /// With `follow_clock`, moves the clock up to `now`, and returns an event if that changed the
    /// plan or broke a promise. A `now` that steps back leaves the clock where it is.
    pub fn follow(&mut self, now: i64) -> Option<Event> {
        let event = self.stage_follow(now);
        self.commit();
        event.map(Into::into)
    }

    /// Carries out a command so that it can still be undone.
    pub(crate) fn stage(&mut self, command: &Command) -> Result<Staged, Error> {
        let mark = self.mark();
        let staged = self.stage_within(command, &mark, &mut Budget::unlimited())?;
        Ok(self.offer_new_dates(staged))
    }

    /// `mark` is the present state, to which a refused command goes back.
    fn stage_within(&mut self, command: &Command, mark: &Mark, budget: &mut Budget) -> Result<Staged, Error> {
        let end_before = self.book.end(self.site());
        let staged = self.dispatch(command, &mark.floor, budget).and_then(|staged| {
            if staged.event.cause == Cause::CalendarSet || self.book.end(self.site()) > end_before {
                self.check_horizon(staged.event.cause)?;
            }
            Ok(staged)
        });
        match staged {
            Ok(event) => Ok(self.conclude(mark, event)),
            Err(error) => {
                self.undo(mark.clone());
                Err(error)
            }
        }
    }

    /// Returns an event with the decisions on the jobs that the command names.
    fn dispatch(&mut self, command: &Command, before: &Floor, budget: &mut Budget) -> Result<Staged, Error> {
        let fact = match command {
            Command::Add(job) => return Ok(Staged::of(Cause::JobAdded, vec![self.add(job, budget)?])),
            Command::Update(update) => {
                let edits = Edits { update: vec![update.clone()], ..Edits::default() };
                return self.edit(&edits, Cause::JobUpdated, budget);
            }
            Command::Remove(id) => {
                let edits = Edits { remove: vec![id.clone()], ..Edits::default() };
                return self.edit(&edits, Cause::JobRemoved, budget);
            }
            Command::Edit(edits) => return self.edit(edits, Cause::JobsEdited, budget),
            Command::Reschedule(reschedule) => return self.reschedule(reschedule),
            Command::Pin(pin) => return self.pin(pin, budget),
            Command::Freeze(until) => return self.freeze(*until, budget),

            Command::StartStep(StartStep { step, machine, time }) => {
                self.start_step(&step.job, Some(&step.step), machine.as_deref(), *time)?
            }
            Command::CompleteStep(CompleteStep { step, time }) => {
                self.complete_step(&step.job, Some(&step.step), *time)?
            }
            Command::Start { job, time } => self.start_job(job, None, *time)?,
            Command::StartOn(StartOn { job, machine, time }) => self.start_job(job, Some(machine), *time)?,
            Command::Pause(pause) => self.pause_job(pause)?,
            Command::Complete { job, time } => self.complete_job(job, *time)?,
            Command::AdvanceClock { time, allow_backwards } => self.advance_clock(*time, *allow_backwards)?,
            Command::SetCalendar(calendar) => self.set_calendar(calendar)?,
            Command::UpdateInstance(update) => self.update_instance(update)?,
        };
        self.replan(before, budget)?;
        Ok(fact)
    }

    /// Completes an event with what the plan has made of the named jobs, and with all else that has changed.
    fn conclude(&mut self, mark: &Mark, mut staged: Staged) -> Staged {
        // A single new job has its answer already, and is spared the look-up.
        if staged.event.cause != Cause::JobAdded {
            for decision in &mut staged.decisions {
                decision.state = self.book.is_accepted(decision.job.id()).map_or(decision.state, State::planned);
            }
        }
        let site = Site { floor: &self.floor, axis: &self.axis, layers: &self.layers };
        staged.event.plan = self.book.conclude(&mark.book, &mut staged.decisions, site);
        staged.event.broken_promises = self.newly_broken(&mark.floor, &staged);
        staged.event.clock = self.floor.clock;
        self.remember_next_steps();
        staged
    }

    /// Whether the book is for the planner, and not for Algorithm 1.
    pub(crate) fn is_general(&self) -> bool {
        self.book.is_general(self.site())
    }

    fn site(&self) -> Site<'_> {
        Site { floor: &self.floor, axis: &self.axis, layers: &self.layers }
    }
}
