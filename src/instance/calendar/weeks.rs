//! A running total of working time, week by week.
//!
//! The table grows in both directions as far as it is asked. Nearly all weeks repeat an earlier
//! one and share its periods, so a thousand years take some 50,000 small rows.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use super::rules::{Rules, Traits, WEEK};
use crate::instance::units::LAST_SECOND;

#[derive(Debug)]
pub(super) struct Weeks {
    rules: Rules,
    /// The number of the first row's week.
    first: i64,
    rows: VecDeque<Week>,
    known: HashMap<Traits, Arc<Vec<Period>>>,
}

#[derive(Debug)]
struct Week {
    worked_before: i64,
    periods: Arc<Vec<Period>>,
}

/// A working period, in seconds from the start of its week.
#[derive(Clone, Copy, Debug)]
struct Period {
    start: i32,
    end: i32,
    /// The week's working time up to `end`.
    worked: i32,
}

impl Week {
    fn worked_after(&self) -> i64 {
        self.worked_before + total(&self.periods)
    }
}

fn total(periods: &[Period]) -> i64 {
    periods.last().map_or(0, |last| last.worked.into())
}

impl Weeks {
    pub fn new(rules: Rules, around: i64) -> Self {
        let mut weeks = Self { rules, first: around.div_euclid(WEEK), rows: VecDeque::new(), known: HashMap::new() };
        weeks.grow();
        weeks
    }

    pub fn worked_by(&mut self, time: i64) -> i64 {
        let (week, second) = (self.week(time.div_euclid(WEEK)), time.rem_euclid(WEEK) as i32);
        match week.periods.get(week.periods.partition_point(|period| period.end <= second)) {
            Some(next) => week.worked_before + i64::from(next.worked - (next.end - next.start.max(second))),
            None => week.worked_after(),
        }
    }

    pub fn finish(&mut self, worked: i64) -> i64 {
        while self.rows.back().is_some_and(|last| last.worked_after() < worked) {
            let end = (self.first + self.rows.len() as i64) * WEEK;
            if end > LAST_SECOND + 1 {
                return end;
            }
            self.grow();
        }
        let at = self.rows.partition_point(|week| week.worked_after() < worked);
        let (week, start) = (&self.rows[at], (self.first + at as i64) * WEEK);
        let left = worked - week.worked_before;
        match week.periods.get(week.periods.partition_point(|period| i64::from(period.worked) < left)) {
            Some(period) if left > 0 => start + i64::from(period.end) - (i64::from(period.worked) - left),
            _ => start,
        }
    }

    /// The first closed second from `time` on, if it comes before `end`.
    pub fn next_closed(&mut self, mut time: i64, end: i64) -> Option<i64> {
        while time < end {
            let (week, second) = (self.week(time.div_euclid(WEEK)), time.rem_euclid(WEEK) as i32);
            match week.periods.get(week.periods.partition_point(|period| period.end <= second)) {
                Some(open) if open.start <= second => time += i64::from(open.end - second),
                _ => return Some(time),
            }
        }
        None
    }

    fn week(&mut self, number: i64) -> &Week {
        while number < self.first {
            self.first -= 1;
            let periods = self.periods(self.first);
            self.rows.push_front(Week { worked_before: self.rows[0].worked_before - total(&periods), periods });
        }
        while number >= self.first + self.rows.len() as i64 {
            self.grow();
        }
        &self.rows[(number - self.first) as usize]
    }

    fn grow(&mut self) {
        let periods = self.periods(self.first + self.rows.len() as i64);
        self.rows.push_back(Week { worked_before: self.rows.back().map_or(0, Week::worked_after), periods });
    }

    fn periods(&mut self, week: i64) -> Arc<Vec<Period>> {
        let periods = self.known.entry(self.rules.traits(week)).or_insert_with_key(|traits| {
            let mut worked = 0;
            let count = |open: std::ops::Range<i64>| {
                worked += (open.end - open.start) as i32;
                Period { start: open.start as i32, end: open.end as i32, worked }
            };
            Arc::new(self.rules.periods(week, traits).into_iter().map(count).collect())
        });
        Arc::clone(periods)
    }
}
