//! A plant's calendars as the planner takes them.

use std::cell::{Cell, OnceCell};

use super::open_periods::OpenPeriods;
use crate::engine::Worked;
use crate::instance::calendar::Axis;
use crate::instance::floor::Site;
use crate::instance::units::LAST_SECOND;
use crate::planner::plant::{Calendar, Hours};

/// So many look-ups in an axis take as long as making a table of it.
const LOOK_UPS_BEFORE_A_TABLE: usize = 3000;

/// One for each of the [axes](crate::instance::plant::CalendarLayers::axes).
pub(super) struct Calendars<'a>(Vec<FromNowOn<'a>>);

impl<'a> Calendars<'a> {
    pub fn new(site: Site<'a>) -> Self {
        let now = site.floor.clock;
        let from_now_on = |axis: &'a Axis| FromNowOn {
            axis,
            now,
            worked_by_now: axis.worked_by(now).count(),
            look_ups: Cell::new(0),
            table: OnceCell::new(),
        };
        Self(site.layers.axes().iter().map(from_now_on).collect())
    }

    pub fn hours(&self, axis: usize) -> Hours<'_> {
        let calendar = &self.0[axis];
        Hours(if calendar.axis.never_stops() { None } else { Some(calendar) })
    }
}

/// An axis between the clock and the year 2999. Outside of that it counts as always open: the planner may
/// look there, and the axis must not grow for it.
struct FromNowOn<'a> {
    axis: &'a Axis,
    now: i64,
    worked_by_now: i64,
    look_ups: Cell<usize>,
    table: OnceCell<OpenPeriods>,
}

impl FromNowOn<'_> {
    fn count_look_up(&self) {
        let earlier_look_ups = self.look_ups.get();
        self.look_ups.set(earlier_look_ups + 1);
        if earlier_look_ups == LOOK_UPS_BEFORE_A_TABLE {
            self.table.get_or_init(|| OpenPeriods::new(self.axis, self.now, LAST_SECOND));
        }
    }
}

impl Calendar for FromNowOn<'_> {
    fn worked_by(&self, time: i64) -> i64 {
        if time <= self.now {
            return self.worked_by_now - (self.now - time);
        }
        if let Some(worked) = self.table.get().and_then(|table| table.worked_by(time)) {
            return worked;
        }
        self.count_look_up();
        self.axis.worked_by(time.min(LAST_SECOND)).count() + (time - LAST_SECOND).max(0)
    }

    fn finish(&self, worked: i64) -> i64 {
        if worked <= self.worked_by_now {
            return self.now - (self.worked_by_now - worked);
        }
        if let Some(time) = self.table.get().and_then(|table| table.finish(worked)) {
            return time;
        }
        self.count_look_up();
        match self.axis.finish(Worked::from_count(worked)) {
            time @ ..=LAST_SECOND => time,
            _ => LAST_SECOND + (worked - self.worked_by(LAST_SECOND)),
        }
    }
}
