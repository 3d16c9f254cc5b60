//! Working periods that repeat each day or each week, counted from 1970-01-01 00:00 UTC.

use std::ops::Range;

#[derive(Debug)]
pub(super) struct Pattern {
    /// The seconds after which it repeats.
    cycle: i64,
    periods: Box<[Period]>,
}

/// A working period, in seconds from the start of its cycle.
#[derive(Clone, Copy, Debug)]
struct Period {
    start: i32,
    end: i32,
    /// The cycle's working time up to `end`.
    worked: i32,
}

impl Pattern {
    /// `open` is sorted, apart, and within the cycle.
    pub fn new(cycle: i64, open: impl IntoIterator<Item = Range<i64>>) -> Self {
        let mut worked = 0;
        let count = |open: Range<i64>| {
            worked += (open.end - open.start) as i32;
            Period { start: open.start as i32, end: open.end as i32, worked }
        };
        Self { cycle, periods: open.into_iter().map(count).collect() }
    }

    pub fn worked_by(&self, time: i64) -> i64 {
        let (cycles, second) = self.split(time);
        let within = match self.period_from(second) {
            Some(next) => i64::from(next.worked - (next.end - next.start.max(second))),
            None => self.per_cycle(),
        };
        cycles * self.per_cycle() + within
    }

    /// The earliest time by which `worked` is reached. The pattern must have some working time.
    pub fn finish(&self, worked: i64) -> i64 {
        let cycles = (worked - 1).div_euclid(self.per_cycle());
        let left = (worked - cycles * self.per_cycle()) as i32;
        let period = self.periods[self.periods.partition_point(|period| period.worked < left)];
        cycles * self.cycle + i64::from(period.end - (period.worked - left))
    }

    /// The end of the working period that holds `time`, if one does.
    pub fn open_until(&self, time: i64) -> Option<i64> {
        let (cycles, second) = self.split(time);
        let period = self.period_from(second).filter(|period| period.start <= second)?;
        Some(cycles * self.cycle + i64::from(period.end))
    }

    /// Its memory, with that of its entry in the table of patterns.
    pub fn bytes(&self) -> usize {
        256 + size_of_val(&*self.periods)
    }

    fn per_cycle(&self) -> i64 {
        self.periods.last().map_or(0, |last| last.worked.into())
    }

    /// The whole cycles before a time, and the second within its own.
    fn split(&self, time: i64) -> (i64, i32) {
        (time.div_euclid(self.cycle), time.rem_euclid(self.cycle) as i32)
    }

    /// The period that holds `second`, or else the next one.
    fn period_from(&self, second: i32) -> Option<&Period> {
        self.periods.get(self.periods.partition_point(|period| period.end <= second))
    }
}
