//! Reading an instance, in real time.

use std::ops::Range;

use super::book::Row;
use super::check::check_duration;
use super::floor::Station;
use super::{
    Calendar, Completion, Error, Instance, Job, Machine, Obstacle, Reason, ScheduledStep, Settings, State, Step,
    StepState, Units,
};
use crate::engine::{Bottleneck, Quote};

/// A job's place in the plan.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ScheduledJob {
    /// The job.
    pub job: Job,
    /// Accepted, rejected or running. An order of a plant stays accepted or rejected while its steps run.
    pub state: State,
    /// When work on it begins.
    pub start: i64,
    /// The earliest moment at which its work is done.
    pub finish: i64,
    /// The name of its machine. In a plant, that of its first step that is not done.
    pub machine: String,
    /// In a plant: one for each of its steps, in their order.
    pub steps: Vec<ScheduledStep>,
}

impl ScheduledJob {
    /// Whether it is promised and planned late, be it waiting or running.
    pub fn is_broken_promise(&self) -> bool {
        self.job.mandatory && (self.state == State::Rejected || self.finish > self.job.due)
    }
}

/// An instance at a glance.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Status {
    /// The instance's clock.
    pub clock: i64,
    /// Waiting jobs that are planned on time.
    pub accepted: usize,
    /// Waiting jobs that are planned late, broken promises included.
    pub rejected: usize,
    /// Waiting mandatory jobs that are planned late.
    pub broken_promises: usize,
    /// The first of `running_jobs`.
    pub running: Option<ScheduledJob>,
    /// Jobs that were completed by their due date; by the first, if they were rescheduled.
    pub finished_on_time: u64,
    /// Jobs that were completed after it.
    pub finished_late: u64,
    /// The jobs on the machines, in the machines' order. In a plant, the orders with a running step.
    pub running_jobs: Vec<ScheduledJob>,
    /// Running mandatory jobs that will be late. A plant counts those among its `broken_promises`.
    pub running_broken_promises: usize,
    /// The weight of the waiting jobs that are planned on time.
    pub accepted_weight: i64,
    /// No plan with the same kept promises has more. If it equals `accepted_weight`, the plan is proven best.
    pub weight_bound: i64,
    /// Open jobs that have been given a new date.
    pub rescheduled: usize,
    /// Whether it is a plant, there are several machines, or an open job has a weight or a release date.
    pub is_general: bool,
}

impl Instance {
    /// The clock, the counts and the running jobs.
    pub fn status(&self) -> Status {
        let mut running_jobs: Vec<_> = self.running_rows().collect();
        let (accepted_weight, weight_bound) = self.book.weight_and_bound();
        let running_rescheduled = running_jobs.iter().filter(|row| row.job.original_due.is_some()).count();
        running_jobs.extend(self.book.begun_rows(self.site()).map(|row| self.scheduled(row)));
        Status {
            clock: self.floor.clock,
            accepted: self.book.accepted_count(),
            rejected: self.book.len() - self.book.accepted_count(),
            broken_promises: self.book.broken_count(),
            running: running_jobs.first().cloned(),
            finished_on_time: self.floor.finished_on_time,
            finished_late: self.floor.finished_late,
            running_broken_promises: self.floor.running_jobs().filter(|running| running.is_broken).count(),
            accepted_weight,
            weight_bound,
            rescheduled: self.book.rescheduled_count() + running_rescheduled,
            running_jobs,
            is_general: self.is_general(),
        }
    }

    /// Cheaper than [`status`](Self::status), which copies the running jobs.
    pub(crate) fn clock(&self) -> i64 {
        self.floor.clock
    }

    /// The settings that would create this instance again, with its clock and calendar of now.
    pub fn settings(&self) -> Settings {
        Settings { clock: Some(self.floor.clock), calendar: self.calendar().clone(), ..self.small_settings() }
    }

    /// The settings without the clock and the calendar.
    pub(crate) fn small_settings(&self) -> Settings {
        Settings {
            require_edd_order: self.require_edd_order,
            time_zone: self.units.zone().and_then(|zone| zone.iana_name()).map(str::to_owned),
            follow_clock: self.follow_clock,
            machines: Machine::unless_default(self.floor.machines()),
            rescheduling: self.floor.rescheduling,
            work_centres: self.floor.centres.to_vec(),
            ..Settings::default()
        }
    }

    /// When the machines work.
    pub fn calendar(&self) -> &Calendar {
        self.axis.calendar()
    }

    /// How to print this instance's numbers.
    pub fn units(&self) -> &Units {
        &self.units
    }

    /// How many jobs are open, the running ones included.
    pub fn open_count(&self) -> usize {
        self.book.len() + self.floor.running_jobs().count()
    }

    /// All open jobs: the running ones, and then the others by their starts. In a plain book, that is the
    /// accepted jobs, broken promises and the other rejected jobs, each by due date.
    pub fn plan(&self) -> impl Iterator<Item = ScheduledJob> {
        self.running_rows().chain(self.book.rows(self.site()).map(|row| self.scheduled(row)))
    }

    /// The count and the weight of the waiting jobs that would be late if all were simply run by due date.
    pub(crate) fn late_by_due_date(&self) -> (usize, i64) {
        self.book.late_by_due_date(self.site())
    }

    /// The working time that a running job, or this step of an order, still needs at the clock.
    pub(crate) fn work_left(&self, id: &str, step: Option<&Step>) -> Option<i64> {
        let (length, done) = match step {
            Some(step) => (step.processing_time, self.work_done(step, self.floor.clock)),
            None => {
                let (_, running) = self.floor.running(id)?;
                (running.job.terms.processing_time, self.axis.work_between(running.since, self.floor.clock))
            }
        };
        Some((length - done).max(0))
    }

    /// An open job without its place, which is quicker to find.
    pub(crate) fn open_job(&self, id: &str) -> Option<Job> {
        self.find(id).ok().map(|(job, _)| (&job).into())
    }

    /// One job's place in the plan. A plain book finds it without a scan.
    ///
    /// # Errors
    ///
    /// If no open job has this id.
    pub fn job(&self, id: &str) -> Result<ScheduledJob, Error> {
        self.find(id)?;
        let waiting = self.book.row(id, self.site()).map(|row| self.scheduled(row));
        waiting
            .or_else(|| self.running_rows().find(|row| row.job.id == id))
            .ok_or_else(|| Error::JobNotFound(id.to_owned()))
    }

    /// Why a job is rejected; `None` if it is not. Its two dates are real times, and its amounts
    /// are working time.
    pub fn bottleneck(&self, id: &str) -> Option<Bottleneck> {
        self.reason(id).map(|(bottleneck, _)| bottleneck)
    }

    /// In a general book or a plant, what stands in the way of a rejected job.
    pub fn obstacle(&self, id: &str) -> Option<Obstacle> {
        self.reason(id)?.1
    }

    pub(crate) fn reason(&self, id: &str) -> Option<Reason> {
        self.reasons(&[id]).pop()?
    }

    /// The waiting jobs that are planned late, in EDD order.
    pub(crate) fn rejected_ids(&self) -> Vec<&str> {
        self.book.rejected_ids().collect()
    }

    /// For many jobs, this is much quicker than asking for each.
    pub(crate) fn reasons(&self, ids: &[&str]) -> Vec<Option<Reason>> {
        self.book.reasons(ids, self.site())
    }

    /// The earliest due dates for a new job, which hold through a delay of `margin` working time. In a
    /// general book, they are the earliest that move no job to another machine or place.
    ///
    /// # Errors
    ///
    /// If a number is out of range, or the job could not be finished by any time that is.
    pub fn quote(&self, processing_time: i64, margin: i64) -> Result<Quote, Error> {
        self.quote_with_release(processing_time, margin, None)
    }

    /// [`quote`](Self::quote) for a job that cannot start before `release`.
    ///
    /// # Errors
    ///
    /// As for `quote`.
    pub fn quote_with_release(&self, processing_time: i64, margin: i64, release: Option<i64>) -> Result<Quote, Error> {
        self.quote_job(Job { release, ..Job::new("quote", processing_time, self.floor.clock) }, margin)
    }

    /// [`quote`](Self::quote) for a whole order of a plant. The `margin` is slack after its last step.
    ///
    /// # Errors
    ///
    /// As for `quote`, or if a step is invalid or this is no plant.
    pub fn quote_steps(&self, steps: Vec<Step>, margin: i64, release: Option<i64>) -> Result<Quote, Error> {
        self.check_is_plant("steps")?;
        self.quote_job(Job { release, ..Job::routed("quote", steps, self.floor.clock) }, margin)
    }

    fn quote_job(&self, job: Job, margin: i64) -> Result<Quote, Error> {
        let job = self.check_given(&job)?;
        check_duration("margin", margin)?;
        let quote = self.book.quote(&job, margin, self.site());
        if self.units.range().contains(&quote.earliest_due_displacing_none) {
            return Ok(quote);
        }
        let limit = if self.units.zone().is_some() { "the year 2999; durations are in seconds" } else { "tick 10^15" };
        Err(Error::invalid("processing_time", format!("would run past {limit}")))
    }

    /// The last 10,000 completions, in the order in which they were reported.
    pub fn completions(&self) -> impl ExactSizeIterator<Item = &Completion> {
        self.completions.iter()
    }

    /// If there have been more completions than are remembered: the latest time of one that is forgotten.
    pub(crate) fn completions_forgotten_until(&self) -> Option<i64> {
        self.completions.forgotten_until()
    }

    /// [`closed_periods`](Self::closed_periods) of one machine of a plant, or else of the work centre of this name.
    ///
    /// # Errors
    ///
    /// If there is neither.
    pub fn closed_periods_of(&self, name: &str, window: Range<i64>) -> Result<impl Iterator<Item = Range<i64>>, Error> {
        if self.floor.centre_named(name).is_none() {
            self.known_machine("machine", name)?;
        }
        let axis = if self.is_plant() { self.site().axis_at(name, Some(name)) } else { &self.axis };
        Ok(axis.closed_periods(self.units.clamp(window.start)..self.units.clamp(window.end)))
    }

    /// The stretches of `window` in which the machines do not work, in order. In a plant, by its own calendar.
    pub fn closed_periods(&self, window: Range<i64>) -> impl Iterator<Item = Range<i64>> {
        self.axis.closed_periods(self.units.clamp(window.start)..self.units.clamp(window.end))
    }

    fn running_rows(&self) -> impl Iterator<Item = ScheduledJob> {
        self.floor.stations.iter().filter_map(|Station { machine, running }| {
            let running = running.as_ref()?;
            let start = running.since;
            let finish = self.site().finish_of(running).at;
            Some(ScheduledJob {
                job: (&running.job).into(),
                state: State::Running,
                start,
                finish,
                machine: machine.name.clone(),
                steps: Vec::new(),
            })
        })
    }

    fn scheduled(&self, Row { job, accepted, machine, start, finish, steps }: Row) -> ScheduledJob {
        let machine = match steps.iter().find(|step| step.state != StepState::Done) {
            Some(step) => step.machine.clone(),
            None => self.floor.stations.get(machine).map(|station| station.machine.name.clone()).unwrap_or_default(),
        };
        ScheduledJob { job: (&job).into(), state: State::planned(accepted), start, finish, machine, steps }
    }
}
