//! New dates for late jobs, on request and by an instance's own rule.
//!
//! A late job runs last, so newcomers would overtake it for ever. With a new date it joins the set T, and
//! they no longer can.

use std::collections::HashSet;

use super::check::check_name;
use super::compact::CompactJob;
use super::floor::Site;
use super::{Cause, Error, Event, Instance, Reschedule, Staged, StagedDecision, State, Units};

/// Half a shift. Without any margin, the first delay would break the new promises.
pub(super) const USUAL_MARGIN: i64 = 4 * 3600;

impl Reschedule {
    /// The command for all late jobs, with the default margin and rounding for these units.
    pub(crate) fn usual(units: &Units) -> Self {
        let has_dates = units.zone().is_some();
        Self { jobs: Vec::new(), margin: if has_dates { USUAL_MARGIN } else { 0 }, whole_days: has_dates }
    }
}

impl Instance {
    /// With [`rescheduling`](super::Settings::rescheduling) set, promises each late job whose date is far
    /// enough behind the clock for a new one. Call it after [`apply`](Self::apply) and
    /// [`follow`](Self::follow), as the daemon does. A job for which no date is in range is left as it is.
    pub fn reschedule_overdue(&mut self) -> Option<Event> {
        let event = self.stage_overdue();
        self.commit();
        event.map(Into::into)
    }

    /// [`reschedule_overdue`](Self::reschedule_overdue), so that it can still be undone.
    pub(crate) fn stage_overdue(&mut self) -> Option<Staged> {
        if !self.has_overdue_jobs() {
            return None;
        }
        let rule = self.floor.rescheduling?;
        let limit = self.floor.clock - rule.after;
        let overdue = self.book.jobs(None).take_while(|(job, ..)| job.terms.due < limit);
        let jobs = overdue.map(|(job, ..)| job).collect();
        let mark = self.mark();
        match self.promise(jobs, rule.margin, rule.whole_days) {
            Ok(staged) if !staged.decisions.is_empty() => Some(self.conclude(&mark, staged)),
            _ => {
                self.undo(mark);
                None
            }
        }
    }

    /// Whether the instance's own rule calls for new dates.
    pub(crate) fn has_overdue_jobs(&self) -> bool {
        let Some(rule) = self.floor.rescheduling else { return false };
        self.book.earliest_due().is_some_and(|due| due < self.floor.clock - rule.after)
    }

    /// When the next waiting job will be so far overdue that the instance's own rule gives it a new date.
    pub(super) fn next_overdue(&self) -> Option<i64> {
        let after = self.floor.rescheduling?.after;
        Some(self.book.next_due(self.floor.clock - after)? + after + 1)
    }

    pub(super) fn reschedule(
        &mut self,
        Reschedule { jobs: ids, margin, whole_days }: &Reschedule,
    ) -> Result<Staged, Error> {
        self.check_new_dates(*margin, *whole_days)?;
        let mut jobs = Vec::new();
        let mut seen = HashSet::new();
        for (at, id) in ids.iter().enumerate() {
            let invalid = |problem| Error::invalid(format!("job_ids[{at}]"), problem);
            check_name(&format!("job_ids[{at}]"), id)?;
            match self.find(id)? {
                _ if !seen.insert(id) => return Err(invalid(format!("names job \"{id}\" a second time"))),
                (job, State::Rejected) => jobs.push(job),
                _ => {
                    return Err(invalid(format!(
                        "names job \"{id}\", which is not rejected; only late jobs get new dates"
                    )));
                }
            }
        }
        if ids.is_empty() {
            jobs.extend(self.book.jobs(None).filter(|&(.., accepted)| !accepted).map(|(job, ..)| job));
        }
        let staged = self.promise(jobs.clone(), *margin, *whole_days)?;
        match jobs.iter().find(|job| self.book.is_accepted(job.id()) == Some(false)) {
            Some(job) => Err(Error::invalid(
                "job_ids",
                format!("has job \"{}\", whose new date would be out of range", job.id()),
            )),
            None => Ok(staged),
        }
    }

    /// Promises each of the rejected `jobs` for a new date. It leaves out those for which no date is in range.
    pub(super) fn promise(
        &mut self,
        mut jobs: Vec<CompactJob>,
        margin: i64,
        whole_days: bool,
    ) -> Result<Staged, Error> {
        // Broken promises go first.
        jobs.sort_by_cached_key(|job| (!job.terms.mandatory, job.first_due(), self.book.arrival(job.id())));
        let choose_date = |earliest: i64| {
            let date = if whole_days { self.units.end_of_day(earliest)? } else { earliest };
            if self.units.range().contains(&date) { Some(date) } else { None }
        };
        let site = Site { floor: &self.floor, axis: &self.axis, layers: &self.layers };
        let promised = self.book.promise(&jobs, margin, site, choose_date).map_err(|refusal| self.explain(refusal))?;
        let decision = |job| StagedDecision { job, state: State::Accepted, previous: Some(State::Rejected) };
        Ok(Staged::of(Cause::JobsRescheduled, promised.into_iter().map(decision).collect()))
    }
}
