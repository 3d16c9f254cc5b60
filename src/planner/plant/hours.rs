//! When a machine works, as a map between real time and working time.

/// Later than any plan reaches. Adding or taking away all work of a plant overflows nothing.
pub(crate) const FAR: i64 = 1 << 61;

/// Working time stands still while the machine is closed. Only differences in it mean anything.
pub(crate) trait Calendar {
    fn worked_by(&self, time: i64) -> i64;

    /// The earliest time by which `worked` is reached.
    fn finish(&self, worked: i64) -> i64;
}

/// A calendar, or none for a machine that never stops.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hours<'a>(pub Option<&'a dyn Calendar>);

impl Hours<'_> {
    #[inline]
    pub fn worked_by(self, time: i64) -> i64 {
        match self.0 {
            Some(calendar) if time < FAR / 2 => calendar.worked_by(time),
            _ => time,
        }
    }

    /// The earliest time by which `worked` is reached.
    #[inline]
    pub fn finish(self, worked: i64) -> i64 {
        match self.0 {
            Some(calendar) if worked < FAR / 2 => calendar.finish(worked),
            _ => worked,
        }
    }

    /// The latest time by which no more than `worked` is reached. Work that begins there begins in open time.
    #[inline]
    pub fn begin(self, worked: i64) -> i64 {
        self.finish(worked + 1) - 1
    }

    /// When work ends that may begin at `ready`.
    #[inline]
    pub fn end(self, ready: i64, work: i64) -> i64 {
        if work == 0 { ready } else { self.finish(self.worked_by(ready) + work) }
    }

    /// The inverse of [`end`](Self::end).
    #[inline]
    pub fn latest_start(self, end: i64, work: i64) -> i64 {
        if work == 0 { end } else { self.begin(self.worked_by(end) - work) }
    }

    /// Whether both are the very same calendar.
    pub fn is(self, other: Self) -> bool {
        match (self.0, other.0) {
            (Some(one), Some(other)) => std::ptr::addr_eq(one, other),
            (one, other) => one.is_none() && other.is_none(),
        }
    }
}
