//! Reading an instance, with the engine's working time turned back into real time.

use std::ops::Range;

use super::check::check_duration;
use super::floor::Running;
use super::{Calendar, Completion, Error, Instance, Job, Settings, State, Units};
use crate::engine::{Bottleneck, Planned, Quote, Standing};

/// A job's place in the plan.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ScheduledJob {
    /// The job.
    pub job: Job,
    /// Accepted, rejected or running.
    pub state: State,
    /// When work on it begins.
    pub start: i64,
    /// The earliest moment at which its work is done.
    pub finish: i64,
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
    /// Mandatory jobs that are planned late.
    pub broken_promises: usize,
    /// The job on the machine.
    pub running: Option<ScheduledJob>,
    /// Jobs that were completed by their due date.
    pub finished_on_time: u64,
    /// Jobs that were completed after it.
    pub finished_late: u64,
}

impl Instance {
    /// The clock, the counts and the running job.
    pub fn status(&self) -> Status {
        Status {
            clock: self.floor.clock,
            accepted: self.book.accepted_count(),
            rejected: self.book.len() - self.book.accepted_count(),
            broken_promises: self.book.count(Standing::Broken),
            running: self.floor.running.as_deref().map(|running| self.pinned(running)),
            finished_on_time: self.floor.finished_on_time,
            finished_late: self.floor.finished_late,
        }
    }

    /// Cheaper than [`status`](Self::status), which copies the running job.
    #[cfg(feature = "daemon")]
    pub(crate) fn clock(&self) -> i64 {
        self.floor.clock
    }

    /// The settings that would create this instance again, with its clock and calendar of now.
    pub fn settings(&self) -> Settings {
        Settings { clock: Some(self.floor.clock), calendar: self.calendar().clone(), ..self.fixed_settings() }
    }

    /// The settings that never change.
    pub(crate) fn fixed_settings(&self) -> Settings {
        Settings {
            require_edd_order: self.require_edd_order,
            time_zone: self.units.zone().and_then(|zone| zone.iana_name()).map(str::to_owned),
            follow_clock: self.follow_clock,
            ..Settings::default()
        }
    }

    /// When the machine works.
    pub fn calendar(&self) -> &Calendar {
        self.axis.calendar()
    }

    /// How to print this instance's numbers.
    pub fn units(&self) -> &Units {
        &self.units
    }

    /// How many jobs are open, the running one included.
    pub fn open_count(&self) -> usize {
        self.book.len() + usize::from(self.floor.running.is_some())
    }

    /// All open jobs in running order: the running job, then the accepted ones, broken promises
    /// and the other rejected ones, each by due date.
    pub fn plan(&self) -> impl Iterator<Item = ScheduledJob> {
        let running = self.floor.running.as_deref().map(|running| self.pinned(running));
        running.into_iter().chain(self.book.plan().map(|planned| self.scheduled(planned)))
    }

    /// How many waiting jobs would be late if all were simply run by due date.
    #[cfg(feature = "daemon")]
    pub(crate) fn late_by_due_date(&self) -> usize {
        let start = self.book.start();
        let mut worked = start.worked;
        let late = self.book.entries(None).filter(|job| {
            worked += job.processing_time;
            worked > job.due.worked || job.due.at < start.at
        });
        late.count()
    }

    /// One job's place in the plan, without a scan.
    ///
    /// # Errors
    ///
    /// If no open job has this id.
    pub fn job(&self, id: &str) -> Result<ScheduledJob, Error> {
        self.find(id)?;
        let waiting = self.waiting(id).and_then(|entry| self.book.get(entry.id()));
        let running = || self.running(id).map(|running| self.pinned(running));
        waiting.map(|planned| self.scheduled(planned)).or_else(running).ok_or_else(|| Error::JobNotFound(id.to_owned()))
    }

    /// Why a job is rejected; `None` if it is not. Its two dates are real times, and its amounts
    /// are working time.
    pub fn bottleneck(&self, id: &str) -> Option<Bottleneck> {
        let reason = self.book.bottleneck(self.waiting(id)?.id())?;
        Some(Bottleneck { earliest_accepted_due: self.finish_of(reason.earliest_accepted_due), ..reason })
    }

    /// The earliest due dates for a new job, which hold through a delay of `margin` working time.
    ///
    /// # Errors
    ///
    /// If a number is out of range, or the job could not be finished before the year 3000.
    pub fn quote(&self, processing_time: i64, margin: i64) -> Result<Quote, Error> {
        check_duration("processing_time", processing_time)?;
        check_duration("margin", margin)?;
        let quote = self.book.quote_work(processing_time + margin);
        if !self.reaches(quote.earliest_due_displacing_none) {
            return Err(Error::invalid("processing_time", "would run past the year 2999; durations are in seconds"));
        }
        Ok(Quote {
            earliest_due_displacing_none: self.finish_of(quote.earliest_due_displacing_none),
            earliest_due_as_mandatory: self.finish_of(quote.earliest_due_as_mandatory),
        })
    }

    /// The last 10,000 completions, in the order in which they were reported.
    pub fn completions(&self) -> impl ExactSizeIterator<Item = &Completion> {
        self.completions.iter()
    }

    /// The stretches of `window` in which the machine does not work, in order.
    pub fn closed_periods(&self, window: Range<i64>) -> impl Iterator<Item = Range<i64>> {
        self.axis.closed_periods(self.units.clamp(window.start)..self.units.clamp(window.end))
    }

    /// A job that overruns is still on the machine, so it cannot finish before the clock.
    fn pinned(&self, running: &Running) -> ScheduledJob {
        let finish = self.book.start().at;
        ScheduledJob { job: (&running.job).into(), state: State::Running, start: running.since, finish }
    }

    fn scheduled(&self, planned: Planned) -> ScheduledJob {
        let finish = self.finish_of(planned.finish);
        // Work begins one second before its first second is done, so never in closed time.
        let start = if planned.job.processing_time == 0 { finish } else { self.finish_of(planned.start + 1) - 1 };
        let job = Job::from(&self.names.describe(planned.id.index(), planned.job));
        ScheduledJob { job, state: State::planned(planned.accepted), start, finish }
    }

    /// The earliest moment in the plan by which so much has been worked.
    fn finish_of(&self, worked: i64) -> i64 {
        self.axis.finish(worked).max(self.book.start().at)
    }
}
