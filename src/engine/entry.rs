//! A job as the engine holds it, and its two orders: by due date and by rank.

use super::time::Moment;
use super::{Job, JobId};

impl Moment {
    /// Jobs before this place in EDD order are overdue.
    pub(super) fn key(self) -> Key {
        Key { due: self.at, arrival: 0 }
    }
}

/// What the plan does with a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    /// Mandatory and on time: in T.
    Kept,
    /// Optional and on time: in E, but not in T.
    Accepted,
    /// Optional and late.
    Rejected,
    /// Mandatory and late, because the start moved. Algorithm 1 does not see it.
    Broken,
}

impl Standing {
    pub fn new(mandatory: bool, on_time: bool) -> Self {
        match (mandatory, on_time) {
            (true, true) => Self::Kept,
            (true, false) => Self::Broken,
            (false, true) => Self::Accepted,
            (false, false) => Self::Rejected,
        }
    }

    pub fn is_mandatory(self) -> bool {
        matches!(self, Self::Kept | Self::Broken)
    }

    pub fn is_on_time(self) -> bool {
        matches!(self, Self::Kept | Self::Accepted)
    }
}

/// An open job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    pub processing_time: i64,
    pub due: Moment,
    /// Counts from 1 in the order in which jobs were first added.
    pub arrival: u64,
    pub slot: u32,
    pub standing: Standing,
}

impl Entry {
    pub fn id(&self) -> JobId {
        JobId { slot: self.slot, stamp: self.arrival as u32 }
    }

    pub fn job(&self) -> Job {
        Job { processing_time: self.processing_time, due: self.due.at, mandatory: self.standing.is_mandatory() }
    }

    pub(super) fn key(&self) -> Key {
        Key { due: self.due.at, arrival: self.arrival }
    }

    pub(super) fn rank(&self) -> Rank {
        Rank((self.processing_time as u128) << 88 | u128::from(self.arrival) << 32 | u128::from(self.slot))
    }

    /// Among themselves, promises compete as optional jobs do.
    pub(super) fn among_promises(self) -> Self {
        Self { standing: Standing::new(false, self.standing.is_on_time()), ..self }
    }
}

/// A place in EDD order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Key {
    pub due: i64,
    pub arrival: u64,
}

impl Key {
    pub const FRONT: Self = Self { due: i64::MIN, arrival: 0 };
    pub const END: Self = Self { due: i64::MAX, arrival: 0 };

    /// The place just after this one.
    pub fn next(self) -> Self {
        Self { arrival: self.arrival + 1, ..self }
    }
}

/// Orders jobs of one kind by length, then arrival. The lesser outranks the greater.
///
/// It packs 40 bits of processing time, 56 of arrival and 32 of slot, so that it compares as one
/// integer and leads back to its job.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank(u128);

impl Rank {
    /// Less than any job's.
    pub const MIN: Self = Self(0);
    /// Greater than any job's.
    pub const MAX: Self = Self(u128::MAX);

    pub fn processing_time(self) -> i64 {
        (self.0 >> 88) as i64
    }

    pub fn slot(self) -> u32 {
        self.0 as u32
    }
}
