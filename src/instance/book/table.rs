//! The waiting jobs, whatever plans them. Any change to them can be taken back.

use super::names::Names;
use crate::engine::{self, Entry, Ledger};
use crate::instance::StagedDecision;
use crate::instance::compact::{CompactJob, Details};

#[derive(Debug, Default)]
pub(super) struct Table {
    /// Each job's length, due date and standing, by slot.
    pub ledger: Ledger,
    /// Each job's id, labels and other details, by the same slot.
    pub names: Names,
    /// What each slot's details were before they changed.
    journal: Vec<(u32, Details)>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    ledger: engine::Mark,
    journal: usize,
}

impl Table {
    pub fn entry(&self, id: &str) -> Option<&Entry> {
        self.names.slot(id).map(|slot| &self.ledger[slot])
    }

    /// The whole job behind an entry.
    pub fn job(&self, entry: &Entry) -> CompactJob {
        self.names.job(entry)
    }

    pub fn details(&self, entry: &Entry) -> &Details {
        self.names.details(entry.slot)
    }

    /// Sets the details of a slot that has changed in the ledger.
    pub fn set_details(&mut self, slot: u32, details: Details) {
        self.journal.push((slot, self.names.swap(slot, details)));
    }

    /// Maps the jobs that have changed sides since `mark`, but were not themselves edited. `each` is also
    /// told whether the job is now on time.
    pub fn flipped_since<T>(&mut self, mark: Mark, each: impl Fn(CompactJob, bool) -> T) -> Vec<T> {
        self.ledger.flipped_since(mark.ledger, |entry| each(self.names.job(entry), entry.standing.is_on_time()))
    }

    /// For each slot, whether its job is among those of the `decisions`.
    pub fn slots_among(&self, decisions: &[StagedDecision]) -> Vec<bool> {
        let mut is_among = vec![false; self.names.slots()];
        for slot in decisions.iter().filter_map(|decision| self.names.slot(decision.job.id())) {
            is_among[slot as usize] = true;
        }
        is_among
    }

    pub fn mark(&self) -> Mark {
        Mark { ledger: self.ledger.mark(), journal: self.journal.len() }
    }

    /// For each change that is taken back, `reindex` is told what its slot held and now holds.
    pub fn undo(&mut self, mark: Mark, reindex: impl FnMut(Option<Entry>, Option<Entry>)) {
        self.ledger.undo(mark.ledger, reindex);
        for (slot, details) in self.journal.drain(mark.journal..).rev() {
            self.names.swap(slot, details);
        }
    }

    pub fn commit(&mut self) {
        self.ledger.commit();
        self.journal.clear();
        self.journal.shrink_to(1024);
    }
}
