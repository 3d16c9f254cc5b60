//! What the tree knows about a run of neighbouring jobs.

use crate::engine::entry::{Entry, Rank, Standing};

/// The summary of a run of jobs in EDD order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::engine) struct Summary {
    /// The work of the on-time jobs.
    pub work: i64,
    /// The work of the rejected optional jobs.
    pub rejected_work: i64,
    /// The least, over all places in the run, of the due date less the on-time work up to there:
    /// the latest start at which no place is overfull.
    ///
    /// A late job's place counts too. By any date, only so much work can be done, whoever is due
    /// then; so a rejected job's own date needs no test of its own.
    pub latest_start: i64,
    /// The longest accepted optional job, or [`Rank::MIN`].
    pub longest_accepted: Rank,
    /// The best-ranked rejected optional job, or [`Rank::MAX`].
    pub best_rejected: Rank,
}

impl Summary {
    pub const EMPTY: Self = Self {
        work: 0,
        rejected_work: 0,
        latest_start: i64::MAX,
        longest_accepted: Rank::MIN,
        best_rejected: Rank::MAX,
    };

    #[inline(always)]
    pub fn of(entry: &Entry) -> Self {
        let work = if entry.standing.is_on_time() { entry.processing_time } else { 0 };
        let accepted = entry.standing == Standing::Accepted;
        let rejected = entry.standing == Standing::Rejected;
        Self {
            work,
            rejected_work: if rejected { entry.processing_time } else { 0 },
            latest_start: entry.due.worked.count() - work,
            longest_accepted: if accepted { entry.rank() } else { Rank::MIN },
            best_rejected: if rejected { entry.rank() } else { Rank::MAX },
        }
    }

    /// This run followed by `next`.
    #[inline(always)]
    pub fn then(self, next: &Self) -> Self {
        Self {
            work: self.work + next.work,
            rejected_work: self.rejected_work + next.rejected_work,
            latest_start: self.latest_start.min(next.latest_start - self.work),
            longest_accepted: self.longest_accepted.max(next.longest_accepted),
            best_rejected: self.best_rejected.min(next.best_rejected),
        }
    }

    pub fn has_accepted(&self) -> bool {
        self.longest_accepted != Rank::MIN
    }

    pub fn has_rejected(&self) -> bool {
        self.best_rejected != Rank::MAX
    }
}
