//! The next years of a calendar as a flat table. A search maps between real time and working time in its
//! innermost loop, and this does so several times faster than the calendar itself.

use crate::instance::calendar::Axis;

const SPAN: i64 = 3 * 366 * 24 * 3600;
const MOST_PERIODS: usize = 2048;

pub(super) struct OpenPeriods {
    starts: Vec<i64>,
    /// When each period ends, in real time and in working time.
    ends: Index,
    worked: Index,
}

/// Sorted numbers after an origin, with a bucket index that finds a number's position in about constant time.
struct Index {
    origin: i64,
    values: Vec<i64>,
    /// For each bucket of 2 ^ `shift` numbers from the origin on, how many values lie before it.
    buckets: Vec<u16>,
    shift: u32,
}

impl OpenPeriods {
    pub fn new(axis: &Axis, window_start: i64, latest: i64) -> Self {
        let window_end = latest.min(window_start + SPAN);
        let worked_before = axis.worked_by(window_start).count();
        let mut starts = Vec::new();
        let mut ends = Vec::new();
        let mut worked = Vec::new();
        let mut start = window_start;
        for closed in axis.closed_periods(window_start..window_end).chain(std::iter::once(window_end..window_end)) {
            if closed.start > start {
                starts.push(start);
                ends.push(closed.start);
                worked.push(worked.last().unwrap_or(&worked_before) + closed.start - start);
            }
            if starts.len() == MOST_PERIODS {
                break;
            }
            start = closed.end;
        }
        Self { starts, ends: Index::new(window_start, ends), worked: Index::new(worked_before, worked) }
    }

    /// `None` outside the table.
    #[inline]
    pub fn worked_by(&self, time: i64) -> Option<i64> {
        let period = self.ends.first_from(time)?;
        Some(self.worked.values[period] - (self.ends.values[period] - time.max(self.starts[period])))
    }

    #[inline]
    pub fn finish(&self, worked: i64) -> Option<i64> {
        let period = self.worked.first_from(worked)?;
        Some(self.ends.values[period] - (self.worked.values[period] - worked))
    }
}

impl Index {
    fn new(origin: i64, values: Vec<i64>) -> Self {
        const BUCKETS_FOR_A_VALUE: usize = 2;
        let span = values.last().map_or(0, |last| last - origin);
        let shift = (span / (BUCKETS_FOR_A_VALUE * values.len()).max(1) as i64).max(1).ilog2();
        let mut buckets = Vec::with_capacity((span >> shift) as usize + 1);
        for (at, value) in values.iter().enumerate() {
            buckets.resize(((value - origin) >> shift) as usize + 1, at as u16);
        }
        Self { origin, values, buckets, shift }
    }

    /// The position of the first value that is no less than `number`, which must be after the origin.
    #[inline]
    fn first_from(&self, number: i64) -> Option<usize> {
        let bucket = usize::try_from((number - self.origin) >> self.shift).ok()?;
        let mut at = usize::from(*self.buckets.get(bucket)?);
        while *self.values.get(at)? < number {
            at += 1;
        }
        Some(at)
    }
}

#[test]
fn the_table_agrees_with_its_calendar() {
    use crate::engine::Worked;
    use crate::instance::{Calendar, Shift, Units};

    const NOW: i64 = 1_803_900_000;
    let units = Units::new(Some("Europe/Berlin")).unwrap();
    let weekdays = vec![Shift::new(1..=5, "06:00", "12:00"), Shift::new(1..=4, "22:00", "03:00")];
    let mut rng = fastrand::Rng::with_seed(1);
    for shifts in [weekdays, Vec::new()] {
        let downtime = vec![NOW - 9..NOW + 9, NOW + 500_000..NOW + 9_000_000];
        let axis = Axis::new(Calendar { shifts, downtime, ..Calendar::default() }, &units, NOW).unwrap();
        let table = OpenPeriods::new(&axis, NOW, i64::MAX);
        let edges = table.starts.iter().chain(&table.ends.values).flat_map(|edge| edge - 1..=edge + 1);
        let last = table.ends.values[table.starts.len() - 1];
        for time in edges.chain((0..1000).map(|_| rng.i64(NOW + 1..last))).filter(|&time| time <= last) {
            let worked = axis.worked_by(time).count();
            assert_eq!(table.worked_by(time), Some(worked));
            if worked > table.worked.origin {
                assert_eq!(table.finish(worked), Some(axis.finish(Worked::from_count(worked))));
            }
        }
        assert_eq!(table.worked_by(last + 1), None);
    }
}
