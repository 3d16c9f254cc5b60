//! When a piece of work can run.

/// The time window and length of one job, or of several that run in a fixed order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Timing {
    pub release: i64,
    pub length: i64,
    pub due: i64,
}

impl Timing {
    /// Later than every time, and still safe to add to.
    pub const NEVER: i64 = i64::MAX / 4;

    /// No work at all.
    pub(super) const EMPTY: Self = Self { release: -Self::NEVER, length: 0, due: Self::NEVER };

    /// When it is finished on a machine that is free from `free`.
    #[inline]
    pub fn finish(self, free: i64) -> i64 {
        free.max(self.release) + self.length
    }

    /// The latest start from which it is on time, and finished by `next_start`.
    #[inline]
    pub(super) fn latest_start(self, next_start: i64) -> i64 {
        self.due.min(next_start) - self.length
    }

    /// This and then `next` as one piece of work, unless `next` would be late. Where the machine
    /// must wait between the two, the wait is part of the length.
    pub(super) fn then(self, next: Self) -> Option<Self> {
        let earliest_finish = next.finish(self.release + self.length);
        let latest_start = self.latest_start(next.due - next.length);
        let length = (self.length + next.length).max(earliest_finish - latest_start);
        let both = Self { release: earliest_finish - length, length, due: latest_start + length };
        if earliest_finish <= next.due { Some(both) } else { None }
    }
}
