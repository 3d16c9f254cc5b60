//! A running total of working time, in runs of weeks that are alike.
//!
//! The table grows in both directions as far as it is asked. Only the weeks around a clock change
//! or a calendar entry differ from their neighbours, so a thousand years take a few thousand rows.

use std::collections::{HashMap, VecDeque};
use std::ops::Range;
use std::sync::Arc;

use super::rules::{Rules, Traits, WEEK};
use crate::instance::units::LAST_SECOND;

#[derive(Debug)]
pub(super) struct Weeks {
    rules: Rules,
    /// Never empty, and without gaps.
    runs: VecDeque<Run>,
    known: HashMap<Traits, Arc<Vec<Period>>>,
}

#[derive(Debug)]
struct Run {
    weeks: Range<i64>,
    worked_before: i64,
    /// Those of each of its weeks.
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

impl Run {
    fn per_week(&self) -> i64 {
        self.periods.last().map_or(0, |last| last.worked.into())
    }

    fn worked_until(&self, week: i64) -> i64 {
        self.worked_before + (week - self.weeks.start) * self.per_week()
    }

    fn worked_after(&self) -> i64 {
        self.worked_until(self.weeks.end)
    }

    /// The period that holds `second` of a week, or else the next one.
    fn period_from(&self, second: i32) -> Option<&Period> {
        self.periods.get(self.periods.partition_point(|period| period.end <= second))
    }
}

/// The week of a time, and the second within it.
fn split(time: i64) -> (i64, i32) {
    (time.div_euclid(WEEK), time.rem_euclid(WEEK) as i32)
}

impl Weeks {
    pub fn new(rules: Rules, around: i64) -> Self {
        let mut weeks = Self { rules, runs: VecDeque::new(), known: HashMap::new() };
        weeks.push_run(split(around).0, 0);
        weeks
    }

    pub fn worked_by(&mut self, time: i64) -> i64 {
        let (week, second) = split(time);
        let run = self.run_of(week);
        match run.period_from(second) {
            Some(next) => run.worked_until(week) + i64::from(next.worked - (next.end - next.start.max(second))),
            None => run.worked_until(week + 1),
        }
    }

    pub fn finish(&mut self, worked: i64) -> i64 {
        while self.last().worked_after() < worked {
            if self.last().weeks.end * WEEK > LAST_SECOND + 1 {
                return self.last().weeks.end * WEEK;
            }
            self.grow();
        }
        let run = &self.runs[self.runs.partition_point(|run| run.worked_after() < worked)];
        if worked <= run.worked_before {
            return run.weeks.start * WEEK;
        }
        let week = run.weeks.start + (worked - run.worked_before - 1) / run.per_week();
        let left = (worked - run.worked_until(week)) as i32;
        let period = run.periods[run.periods.partition_point(|period| period.worked < left)];
        week * WEEK + i64::from(period.end - (period.worked - left))
    }

    /// The first closed second from `time` on, if it comes before `end`.
    pub fn next_closed(&mut self, mut time: i64, end: i64) -> Option<i64> {
        while time < end {
            let (week, second) = split(time);
            match self.run_of(week).period_from(second) {
                Some(open) if open.start <= second => time += i64::from(open.end - second),
                _ => return Some(time),
            }
        }
        None
    }

    fn run_of(&mut self, week: i64) -> &Run {
        while week < self.runs[0].weeks.start {
            let (end, worked_after) = (self.runs[0].weeks.start, self.runs[0].worked_before);
            let run = Run { weeks: end - 1..end, worked_before: 0, periods: self.periods(end - 1) };
            self.runs.push_front(Run { worked_before: worked_after - run.per_week(), ..run });
        }
        while week >= self.last().weeks.end {
            self.grow();
        }
        &self.runs[self.runs.partition_point(|run| run.weeks.end <= week)]
    }

    fn last(&self) -> &Run {
        &self.runs[self.runs.len() - 1]
    }

    fn grow(&mut self) {
        self.push_run(self.last().weeks.end, self.last().worked_after());
    }

    fn push_run(&mut self, week: i64, worked_before: i64) {
        let periods = self.periods(week);
        self.runs.push_back(Run { weeks: week..week + self.rules.weeks_alike(week), worked_before, periods });
    }

    fn periods(&mut self, week: i64) -> Arc<Vec<Period>> {
        let periods = self.known.entry(self.rules.traits(week)).or_insert_with_key(|traits| {
            let mut worked = 0;
            let count = |open: Range<i64>| {
                worked += (open.end - open.start) as i32;
                Period { start: open.start as i32, end: open.end as i32, worked }
            };
            Arc::new(self.rules.periods(week, traits).into_iter().map(count).collect())
        });
        Arc::clone(periods)
    }
}
