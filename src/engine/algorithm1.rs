//! Algorithm 1, as Peng, Su and Tang give it:
//!
//! 1. Begin with E = T. Take the other jobs in EDD order.
//! 2. When none is left, E followed by the rest is optimal.
//! 3. Let F be E plus the next job. If all of F can be on time, E becomes F. Otherwise E becomes
//!    F without its longest job that is not in T, which may be the newcomer.
//!
//! The test covers all of F, the mandatory jobs due after the newcomer included. Yet it is one
//! comparison. Every optional job of F runs no later than the newcomer, so F can be on time
//! exactly when their work fits into the *room* that T leaves by the newcomer's due date. That
//! room depends on T alone, and the caller supplies it.

use std::collections::BinaryHeap;

use super::entry::Rank;

/// The room for a job that is overdue. Not even a job of no length fits into it.
pub(super) const NO_ROOM: i64 = -1;

/// The optional jobs of the on-time set: E without T.
#[derive(Debug, Default)]
pub(super) struct OnTime {
    /// The max-heap, longest job on top. A job that leaves E by an edit is not searched for; it
    /// is thrown away when it surfaces.
    heap: BinaryHeap<Rank>,
    work: i64,
}

impl OnTime {
    /// Step 3 for the next job in EDD order. Returns the job that is dropped, if one is.
    #[inline]
    pub fn step_3(&mut self, newcomer: Rank, room: i64, in_e: impl Fn(Rank) -> bool) -> Option<Rank> {
        // Let F be E plus the next job.
        self.work += newcomer.processing_time();

        // If all of F can be on time, E becomes F.
        if self.work <= room {
            self.heap.push(newcomer);
            return None;
        }

        // Otherwise E becomes F without its longest job that is not in T.
        while self.heap.peek().is_some_and(|&top| top > newcomer && !in_e(top)) {
            self.heap.pop();
        }
        let longest = match self.heap.peek_mut() {
            Some(mut top) if *top > newcomer => std::mem::replace(&mut *top, newcomer),
            _ => newcomer,
        };
        self.work -= longest.processing_time();
        Some(longest)
    }

    /// Notes a job that joined E by some other way than step 3.
    pub fn joined(&mut self, job: Rank) {
        self.work += job.processing_time();
        self.heap.push(job);
    }

    /// Notes a job that left E by some other way than step 3.
    pub fn left(&mut self, job: Rank) {
        self.work -= job.processing_time();
    }

    /// How many jobs the heap holds, those that have left E included.
    pub fn heap_len(&self) -> usize {
        self.heap.len()
    }

    /// Makes the heap anew from the jobs that are really in E.
    pub fn rebuild(&mut self, jobs: impl Iterator<Item = Rank>) {
        self.heap = jobs.collect();
    }
}
