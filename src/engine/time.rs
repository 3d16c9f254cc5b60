//! Real time and working time. The first is a plain `i64`, as in the API, and the second has a type of its own.

use std::ops::{Add, Sub};

/// A point in working time, which stands still while the machine is closed. Only the distance between
/// two of them means anything, and that is an amount of work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Worked(i64);

impl Worked {
    /// From the plain integers in which the planners count.
    pub fn from_count(count: i64) -> Self {
        Self(count)
    }

    pub fn count(self) -> i64 {
        self.0
    }
}

impl Add<i64> for Worked {
    type Output = Self;

    fn add(self, work: i64) -> Self {
        Self(self.0 + work)
    }
}

impl Sub<i64> for Worked {
    type Output = Self;

    fn sub(self, work: i64) -> Self {
        Self(self.0 - work)
    }
}

impl Sub for Worked {
    type Output = i64;

    fn sub(self, earlier: Self) -> i64 {
        self.0 - earlier.0
    }
}

/// A point on both of the engine's time axes. They are the same unless the machine has a calendar.
///
/// Order and "overdue" go by `at`. All arithmetic is done on `worked`, which stands still while
/// the machine is closed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Moment {
    pub at: i64,
    pub worked: Worked,
}

impl Moment {
    /// For a machine that never stops.
    pub fn plain(at: i64) -> Self {
        Self { at, worked: Worked(at) }
    }
}
