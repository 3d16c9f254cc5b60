//! What a command means beyond its decisions: delays of late jobs, and new dates for broken promises.

use std::collections::HashMap;

use compact_str::CompactString;

use super::{Command, Error, Instance, Reschedule, Staged};

/// So many of an event's broken promises are given a date.
const MOST_NEW_DATES: usize = 20;

/// To compare the plans of a larger instance would hold up its other writes.
const MOST_COMPARED_JOBS: usize = 100_000;

/// A date for which a late job could be promised.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NewDate {
    /// The job's id.
    pub job_id: String,
    /// The date.
    pub due: i64,
}

/// The late jobs that a command does not name, and whose ends it moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Delays {
    /// How many there are.
    pub count: u64,
    /// The most by which one of them moves, in real time.
    pub longest: i64,
}

impl Delays {
    /// Counts the `amounts` that are above zero, and finds the largest. `None` if there are none.
    fn of(amounts: impl Iterator<Item = i64> + Clone) -> Option<Self> {
        let amounts = amounts.filter(|&amount| amount > 0);
        Some(Self { count: amounts.clone().count() as u64, longest: amounts.max()? })
    }
}

impl Instance {
    /// [`stage`](Self::stage), with the event's `delays`, `advances` and `late_running_jobs`.
    pub(crate) fn stage_with_forecast(&mut self, command: &Command) -> Result<Staged, Error> {
        let mut before: HashMap<_, _> = self.late_finishes().collect();
        let mut staged = self.stage(command)?;
        for decision in &staged.decisions {
            before.remove(decision.job.id());
        }
        let delay = |(id, finish): (CompactString, i64)| Some(finish - before.get(&id)?);
        let delays: Vec<_> = self.late_finishes().filter_map(delay).collect();
        staged.event.delays = Delays::of(delays.iter().copied());
        staged.event.advances = Delays::of(delays.iter().map(|delay| -delay));

        let late = self.floor.running_jobs().filter(|it| self.site().finish_of(it).at > it.job.terms.due);
        staged.event.late_running_jobs = late.map(|running| running.job.id().to_owned()).collect();
        Ok(staged)
    }

    fn late_finishes(&self) -> impl Iterator<Item = (CompactString, i64)> {
        let has_late_jobs = self.book.accepted_count() < self.book.len();
        let is_compared = has_late_jobs && self.book.len() <= MOST_COMPARED_JOBS;
        let rows = if is_compared { Some(self.book.rows(self.site())) } else { None };
        rows.into_iter().flatten().filter(|row| !row.accepted).map(|row| (row.job.details.id, row.finish))
    }

    /// Gives an event the dates that rescheduling would give to the promises that it has broken.
    pub(super) fn offer_new_dates(&mut self, mut staged: Staged) -> Staged {
        let waiting = staged.event.broken_promises.iter().filter_map(|id| self.book.get(id));
        let jobs: Vec<_> = waiting.map(|(job, _)| job).take(MOST_NEW_DATES).collect();
        if jobs.is_empty() {
            return staged;
        }
        let Reschedule { margin, whole_days, .. } = Reschedule::usual(&self.units);
        let mark = self.mark();
        let promised = self.promise(jobs, margin, whole_days).map(|trial| trial.decisions).unwrap_or_default();
        self.undo(mark);
        for job in promised.into_iter().map(|decision| decision.job) {
            staged.event.new_dates.push(NewDate { job_id: job.id().to_owned(), due: job.terms.due });
        }
        staged
    }
}
