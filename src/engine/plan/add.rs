//! Algorithm 1 online: a job that arrives in EDD order is simply the next job of step 3.

use std::cell::OnceCell;

use super::Plan;
use crate::engine::algorithm1::NO_ROOM;
use crate::engine::budget::Budget;
use crate::engine::entry::{Entry, Key, Rank, Standing};
use crate::engine::job::{Job, JobId, Refusal};
use crate::engine::ledger::Ledger;
use crate::engine::repair::Repair;
use crate::engine::time::Worked;

/// In-order adds leave the tree's summaries for later. Catching up this often keeps that debt
/// small for whoever asks next.
const CATCH_UP_EVERY: u64 = 1024;

impl Plan {
    /// Adds a job to a settled plan and its ledger. `due_worked` is its due date in working time.
    pub fn add(
        &mut self,
        ledger: &mut Ledger,
        job: Job,
        due_worked: Worked,
        budget: &mut Budget,
    ) -> Result<JobId, Refusal> {
        ledger.check_work(job.processing_time)?;
        let newcomer = ledger.newcomer(job, due_worked)?;
        if !job.mandatory && self.frontier().is_none_or(|latest| latest <= job.due) {
            self.add_in_edd_order(ledger, newcomer);
            return Ok(newcomer.id());
        }

        ledger.add(newcomer);
        self.reindex(None, Some(newcomer));
        if job.mandatory {
            self.settle(ledger, budget)?;
        } else {
            let repaired = Repair::new(&mut self.jobs, ledger, self.start, budget).plan_with(newcomer.rank());
            self.record_plan(ledger, repaired);
        }
        Ok(newcomer.id())
    }

    fn add_in_edd_order(&mut self, ledger: &mut Ledger, mut newcomer: Entry) {
        let room = self.room_left_by_t(&newcomer);
        let in_e = |job: Rank| {
            ledger.get(job.slot()).is_some_and(|open| open.standing == Standing::Accepted && open.rank() == job)
        };
        let dropped = self.e.step_3(newcomer.rank(), room, in_e);

        // The rest is bookkeeping.
        if dropped != Some(newcomer.rank()) {
            newcomer.standing = Standing::Accepted;
            if let Some(longest) = dropped {
                self.jobs.set(ledger.flip(longest.slot(), false));
            }
        }
        ledger.add(newcomer);
        self.jobs.insert(newcomer);
        self.frontier = OnceCell::from(Some(newcomer.due.at));
        if newcomer.arrival.is_multiple_of(CATCH_UP_EVERY) {
            self.jobs.total();
        }
    }

    /// How much optional work can be done by the job's due date with all of T on time.
    fn room_left_by_t(&self, job: &Entry) -> i64 {
        if job.due.at < self.start.at {
            return NO_ROOM;
        }
        let (work_after, tightened) =
            self.promises.fold(job.key()..Key::END, (0, job.due.worked.count()), |(work, due), run| {
                (work + run.work, due.min(run.latest_start - work))
            });
        tightened - self.start.worked.count() - (self.promises.total().work - work_after)
    }

    /// The latest due date of an open optional job. A job due then or later is in EDD order.
    pub fn frontier(&self) -> Option<i64> {
        *self.frontier.get_or_init(|| {
            self.jobs.last(Key::END, |run, _| run.has_accepted() || run.has_rejected()).map(|last| last.entry.due.at)
        })
    }
}
