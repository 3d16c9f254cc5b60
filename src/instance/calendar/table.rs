//! A running total of working time, in stretches that each follow one [`Pattern`].
//!
//! The table grows in both directions as far as it is asked. A stretch ends only at a clock change
//! or a calendar entry, and stretches share their patterns. So the table's size follows the number
//! of entries plus the number of shifts, and never their product.

use std::collections::{HashMap, VecDeque};
use std::ops::Range;
use std::sync::Arc;

use super::pattern::Pattern;
use super::rules::{Hours, Rules};
use crate::instance::units::LAST_SECOND;

#[derive(Debug)]
pub(super) struct Table {
    rules: Rules,
    /// Never empty, and without gaps.
    stretches: VecDeque<Stretch>,
    patterns: HashMap<Hours, Arc<Pattern>>,
    pattern_bytes: usize,
}

#[derive(Debug)]
struct Stretch {
    times: Range<i64>,
    pattern: Arc<Pattern>,
    /// The table's count of working time, less the pattern's own.
    offset: i64,
}

impl Stretch {
    fn worked_by(&self, time: i64) -> i64 {
        self.offset + self.pattern.worked_by(time)
    }

    fn worked_before(&self) -> i64 {
        self.worked_by(self.times.start)
    }

    fn worked_after(&self) -> i64 {
        self.worked_by(self.times.end)
    }
}

impl Table {
    pub fn new(rules: Rules, around: i64) -> Self {
        let mut table = Self { rules, stretches: VecDeque::new(), patterns: HashMap::new(), pattern_bytes: 0 };
        let first = table.stretch_from(around);
        table.stretches.push_back(first);
        table
    }

    pub fn worked_by(&mut self, time: i64) -> i64 {
        self.stretch_at(time).worked_by(time)
    }

    pub fn finish(&mut self, worked: i64) -> i64 {
        while self.last().worked_after() < worked {
            if self.last().times.end > LAST_SECOND + 1 {
                return self.last().times.end;
            }
            self.grow_forwards();
        }
        if worked <= self.stretches[0].worked_before() {
            return self.stretches[0].times.start;
        }
        let stretch = &self.stretches[self.stretches.partition_point(|stretch| stretch.worked_after() < worked)];
        stretch.pattern.finish(worked - stretch.offset)
    }

    /// The first closed second from `time` on, if it comes before `end`.
    pub fn next_closed(&mut self, mut time: i64, end: i64) -> Option<i64> {
        while time < end {
            let stretch = self.stretch_at(time);
            match stretch.pattern.open_until(time) {
                Some(until) => time = until.min(stretch.times.end),
                None => return Some(time),
            }
        }
        None
    }

    /// Whether the table holds both `time` and the moment by which `worked` is reached.
    pub fn covers(&self, time: i64, worked: i64) -> bool {
        (self.stretches[0].times.start..self.last().times.end).contains(&time) && worked <= self.last().worked_after()
    }

    pub fn bytes(&self) -> usize {
        self.stretches.capacity() * size_of::<Stretch>() + self.pattern_bytes
    }

    fn stretch_at(&mut self, time: i64) -> &Stretch {
        if time < self.stretches[0].times.start {
            self.grow_back_to(time);
        }
        while time >= self.last().times.end {
            self.grow_forwards();
        }
        &self.stretches[self.stretches.partition_point(|stretch| stretch.times.end <= time)]
    }

    fn last(&self) -> &Stretch {
        &self.stretches[self.stretches.len() - 1]
    }

    fn grow_forwards(&mut self) {
        let mut next = self.stretch_from(self.last().times.end);
        next.offset += self.last().worked_after() - next.worked_before();
        self.stretches.push_back(next);
    }

    fn grow_back_to(&mut self, time: i64) {
        let end = self.stretches[0].times.start;
        let mut earlier = Vec::new();
        let mut from = time;
        while from < end {
            let mut stretch = self.stretch_from(from);
            from = stretch.times.end.min(end);
            stretch.times.end = from;
            earlier.push(stretch);
        }
        for mut stretch in earlier.into_iter().rev() {
            stretch.offset += self.stretches[0].worked_before() - stretch.worked_after();
            // Join stretches of the same pattern, or growing back a little at a time would add one each time.
            let first = &mut self.stretches[0];
            if Arc::ptr_eq(&first.pattern, &stretch.pattern) {
                first.times.start = stretch.times.start;
            } else {
                self.stretches.push_front(stretch);
            }
        }
    }

    /// The caller sets its `offset`, to join it to its neighbour.
    fn stretch_from(&mut self, start: i64) -> Stretch {
        let (hours, end) = self.rules.hours_from(start);
        let pattern = self.patterns.entry(hours).or_insert_with_key(|hours| {
            let pattern = self.rules.pattern(hours);
            self.pattern_bytes += pattern.bytes();
            Arc::new(pattern)
        });
        Stretch { times: start..end, pattern: Arc::clone(pattern), offset: 0 }
    }
}
