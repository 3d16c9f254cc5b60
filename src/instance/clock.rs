//! The passing of time, as it is reported or followed.

use super::floor::Site;
use super::{Cause, Error, Instance, Staged};
use crate::engine::Budget;

/// With `follow_clock`, a report this many seconds ahead still counts as the present.
const CLOCK_SKEW: i64 = 5 * 60;

impl Instance {
    pub(super) fn advance_clock(&mut self, time: i64, allow_backwards: bool) -> Result<Staged, Error> {
        let time = self.reported("time", Some(time))?;
        if time < self.floor.clock && !allow_backwards {
            return Err(Error::ClockBackwards { clock: self.floor.clock, units: self.units.clone() });
        }
        self.floor.clock = if self.follow_clock { time.max(self.present) } else { time };
        Ok(Staged::of(Cause::ClockAdvanced, Vec::new()))
    }

    /// [`follow`](Self::follow), so that it can still be undone.
    pub(crate) fn stage_follow(&mut self, now: i64) -> Option<Staged> {
        self.present = self.units.clamp(now);
        if !self.follow_clock || self.present <= self.floor.clock {
            return None;
        }
        let news = if self.changes_by(self.present) { self.stage_time(self.present, Staged::is_news) } else { None };
        if news.is_none() {
            self.floor.clock = self.present;
            self.book.set_start(Site { floor: &self.floor, axis: &self.axis, layers: &self.layers });
        }
        news
    }

    /// Whether following the clock to `now` changes anything. If it does not, following needs no planning.
    pub(crate) fn changes_by(&self, now: i64) -> bool {
        self.next_change().is_some_and(|change| change <= now)
    }

    /// Replans at `clock`, and returns the event if it `matters`. If not, nothing has changed.
    pub(super) fn stage_time(&mut self, clock: i64, matters: impl Fn(&Staged) -> bool) -> Option<Staged> {
        let mark = self.mark();
        self.floor.clock = clock;
        if self.replan(&mark.floor, &mut Budget::unlimited()).is_ok() {
            let event = self.conclude(&mark, Staged::of(Cause::ClockAdvanced, Vec::new()));
            if matters(&event) {
                return Some(self.offer_new_dates(event));
            }
        }
        self.undo(mark);
        None
    }

    /// With `follow_clock`, the first time at which [`follow`](Self::follow) or
    /// [`reschedule_overdue`](Self::reschedule_overdue) will have an event.
    pub fn next_change(&self) -> Option<i64> {
        if !self.follow_clock {
            return None;
        }
        let promises = self.floor.running_jobs().filter(|running| running.job.terms.mandatory && !running.is_broken);
        let overruns = promises.map(|running| running.job.terms.due + 1);
        overruns.chain(self.book.expiry(self.site())).chain(self.next_overdue()).min()
    }

    /// The time of a report, which defaults to the clock.
    pub(super) fn reported(&self, field: &str, time: Option<i64>) -> Result<i64, Error> {
        let clock = self.floor.clock;
        let time = time.unwrap_or(clock);
        self.units.check_time(field, time)?;
        if !self.follow_clock {
            return Ok(time);
        }
        if time > clock + CLOCK_SKEW {
            let time = self.units.time(time);
            let clock = self.units.time(clock);
            return Err(Error::invalid(field, format!("{time} is in the future; this instance's clock is at {clock}")));
        }
        Ok(time.min(clock))
    }
}
