//! The ranges of what an instance takes.

use std::collections::HashSet;

use super::calendar::Axis;
use super::compact::CompactJob;
use super::error::{Error, echo};
use super::plant::{MAX_PLANT_MACHINES, check_steps};
use super::units::{LAST_SECOND, Units};
use super::{Cause, Instance, Job, Labels, Machine, Rescheduling, Setup};
use crate::engine::{MAX_PROCESSING_TIME, Worked};
use crate::planner::{MAX_MACHINES, MAX_WEIGHT};

pub(super) const MAX_NAME_BYTES: usize = 256;
pub(crate) const MAX_LABEL_BYTES: usize = 4096;

/// With `follow_clock`, an idle machine would otherwise fill the log with new dates.
const LEAST_OVERDUE_SECONDS: i64 = 3600;

/// Checks the name of an instance or a machine, or a job's id.
pub(crate) fn check_name(field: &str, name: &str) -> Result<(), Error> {
    let problem = if name.is_empty() {
        "is required".to_owned()
    } else if name.len() > MAX_NAME_BYTES {
        format!("must be at most {MAX_NAME_BYTES} bytes, but {} has {}", echo(name), name.len())
    } else if !name.bytes().all(|byte| byte.is_ascii_graphic()) && name.contains(char::is_control) {
        format!("must not hold control characters, as {} does", echo(name))
    } else {
        return Ok(());
    };
    Err(Error::invalid(field, problem))
}

pub(crate) fn check_duration(field: &str, duration: i64) -> Result<(), Error> {
    if (0..=MAX_PROCESSING_TIME).contains(&duration) {
        return Ok(());
    }
    Err(Error::invalid(field, format!("must be from 0 to 10^12, not {duration}")))
}

pub(super) fn check_labels(labels: &Labels) -> Result<(), Error> {
    let bytes: usize = labels.iter().map(|(key, value)| key.len() + value.len()).sum();
    if bytes > MAX_LABEL_BYTES {
        return Err(Error::invalid("labels", format!("must be at most {MAX_LABEL_BYTES} bytes in all, not {bytes}")));
    }
    if labels.contains_key("") {
        return Err(Error::invalid("labels", "must not have an empty key"));
    }
    Ok(())
}

impl Units {
    /// Seconds in the zone with this IANA name, or ticks without one.
    ///
    /// # Errors
    ///
    /// If there is no such zone.
    pub fn new(time_zone: Option<&str>) -> Result<Self, Error> {
        let Some(name) = time_zone else { return Ok(Self::default()) };
        let unknown =
            || Error::invalid("time_zone", format!("must be an IANA name such as Europe/Berlin, not {}", echo(name)));
        Self::in_zone(name).ok_or_else(unknown)
    }

    pub(super) fn check_time(&self, field: &str, time: i64) -> Result<(), Error> {
        if self.range().contains(&time) {
            return Ok(());
        }
        let range = if self.zone().is_some() { "Unix seconds in the years 1970 to 2999" } else { "within ±10^15" };
        Err(Error::invalid(field, format!("must be {range}, not {time}")))
    }
}

impl Instance {
    pub(super) fn check_job(&self, job: &Job) -> Result<CompactJob, Error> {
        check_name("id", &job.id)?;
        if !job.steps.is_empty() {
            self.check_is_plant("steps")?;
            check_steps(&job.steps)?;
        }
        check_duration("processing_time", job.processing_time)?;
        self.units.check_time("due", job.due)?;
        if !(1..=MAX_WEIGHT).contains(&job.weight) {
            return Err(Error::invalid("weight", format!("must be from 1 to 10^9, not {}", job.weight)));
        }
        if let Some(release) = job.release {
            self.units.check_time("release", release)?;
        }
        check_labels(&job.labels)?;
        Ok(job.into())
    }

    /// The setup of a new instance, with all that it leaves to defaults.
    pub(super) fn check_first_setup(&self, mut setup: Setup) -> Result<Setup, Error> {
        self.check_centres("work_centres", &setup.work_centres)?;
        self.check_machines("machines", &setup.machines, !setup.work_centres.is_empty())?;
        self.check_rescheduling(setup.rescheduling)?;
        setup.machines = self.place_machines("machines", &setup.machines, &setup.work_centres)?;
        self.ensure_centres_have_machines("work_centres", &mut setup)?;
        self.check_machines("machines", &setup.machines, !setup.work_centres.is_empty())?;
        Ok(setup)
    }

    /// Checks the count, the names and the downtimes. `field` is the list's name in the request.
    pub(super) fn check_machines(&self, field: &str, machines: &[Machine], is_plant: bool) -> Result<(), Error> {
        let most = if is_plant { MAX_PLANT_MACHINES } else { MAX_MACHINES };
        if machines.len() > most {
            return Err(Error::invalid(
                field,
                format!("would make {} machines, but {most} is the most", machines.len()),
            ));
        }
        let mut seen = HashSet::new();
        for (at, Machine { name, down_until, .. }) in machines.iter().enumerate() {
            check_name(&format!("{field}[{at}].name"), name)?;
            if !seen.insert(name) {
                return Err(Error::invalid(
                    format!("{field}[{at}].name"),
                    format!("names machine \"{name}\" a second time"),
                ));
            }
            if let Some(time) = *down_until {
                self.units.check_time(&format!("{field}[{at}].down_until"), time)?;
            }
        }
        Ok(())
    }

    pub(super) fn check_new_dates(&self, margin: i64, whole_days: bool) -> Result<(), Error> {
        if whole_days && self.units.zone().is_none() {
            return Err(Error::invalid("whole_days", "needs an instance with a time_zone"));
        }
        check_duration("margin", margin)
    }

    pub(super) fn check_rescheduling(&self, rescheduling: Option<Rescheduling>) -> Result<(), Error> {
        let Some(Rescheduling { after, margin, whole_days }) = rescheduling else { return Ok(()) };
        check_duration("rescheduling.after", after)?;
        if self.follow_clock && after < LEAST_OVERDUE_SECONDS {
            let problem =
                format!("must be at least an hour on an instance that follows the clock, not {after} seconds");
            return Err(Error::invalid("rescheduling.after", problem));
        }
        self.check_new_dates(margin, whole_days).map_err(|error| error.within("rescheduling"))
    }

    /// Whether the machine gets as far as `worked` within the times that can be named.
    pub(super) fn reaches(&self, worked: Worked) -> bool {
        self.units.zone().is_none() || self.axis.finish(worked) <= LAST_SECOND
    }

    pub(super) fn check_working_time_ahead(&self) -> Result<(), Error> {
        let opens_again = |axis: &Axis| axis.finish(axis.worked_by(self.floor.clock) + 1) <= LAST_SECOND;
        if self.units.zone().is_none() || std::iter::once(&self.axis).chain(self.layers.axes()).all(opens_again) {
            return Ok(());
        }
        Err(Error::invalid("calendar", "has no working time ahead of the clock; shorten its downtime"))
    }

    pub(super) fn check_horizon(&self, cause: Cause) -> Result<(), Error> {
        if self.reaches(self.book.end(self.site())) {
            return Ok(());
        }
        let field = match cause {
            Cause::InstanceCreated => "jobs",
            Cause::JobAdded => "job.processing_time",
            Cause::JobUpdated => "update.processing_time",
            Cause::JobRemoved | Cause::JobsEdited | Cause::JobsRescheduled | Cause::Other => "processing_time",
            Cause::JobStarted | Cause::JobCompleted | Cause::ClockAdvanced => "time",
            Cause::JobPaused => "remaining",
            Cause::StepsPinned => "steps",
            Cause::CalendarSet => "calendar",
            Cause::InstanceUpdated => "set_machines",
        };
        Err(Error::invalid(field, "would make the plan run past the year 2999; durations are in seconds"))
    }
}
