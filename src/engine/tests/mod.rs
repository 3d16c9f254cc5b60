//! The engine against slow, plain statements of what it must compute.

mod edits;
pub(crate) mod model;
mod online;

use super::*;

impl Book {
    fn check(&self) {
        self.jobs.check();
        self.promises.check();
        assert!(self.jobs.iter().all(|job| self.ledger[job.slot] == *job));
        let promises = self.jobs.iter().filter(|job| job.standing.is_mandatory());
        assert!(promises.map(|job| job.among_promises()).eq(self.promises.iter().copied()));
        let optional = self.jobs.iter().filter(|job| !job.standing.is_mandatory());
        assert_eq!(self.frontier(), optional.map(|job| job.due.at).max());
        assert!(self.e.heap_len() <= 2 * self.len() + 16);
    }
}
