//! The engine against slow, plain statements of what it must compute.

mod edits;
pub(crate) mod model;
mod online;

use super::*;

impl Book {
    fn check(&self) {
        self.plan.jobs.check();
        self.plan.promises.check();
        assert!(self.plan.jobs.iter().all(|job| self.ledger[job.slot] == *job));
        let promises = self.plan.jobs.iter().filter(|job| job.standing.is_mandatory());
        assert!(promises.map(|job| job.among_promises()).eq(self.plan.promises.iter().copied()));
        let optional = self.plan.jobs.iter().filter(|job| !job.standing.is_mandatory());
        assert_eq!(self.plan.frontier(), optional.map(|job| job.due.at).max());
        assert!(self.plan.e.heap_len() <= 2 * self.len() + 16);
    }
}
