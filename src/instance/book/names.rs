//! The [`Details`] of the waiting jobs, kept beside the engine's slots.

use std::hash::{BuildHasher, RandomState};

use hashbrown::HashTable;

use crate::engine::{self, Entry};
use crate::instance::compact::{CompactJob, Details};

#[derive(Debug, Default)]
pub(super) struct Names {
    /// A vacant slot has an empty id.
    by_slot: Vec<Details>,
    /// Slot and hash of each id. With the hash at hand, growing the table reads no id.
    by_id: HashTable<(u32, u32)>,
    hasher: RandomState,
    /// The [`Details::bytes`] of all slots.
    text_bytes: usize,
    /// How many have a weight or a release, and how many have been rescheduled.
    general: usize,
    rescheduled: usize,
    open_steps: usize,
}

impl Names {
    pub fn slot(&self, id: &str) -> Option<u32> {
        let hash = self.hash(id);
        let found = self.by_id.find(widen(hash), |&(slot, other)| other == hash && self.id(slot as usize) == Some(id));
        found.map(|&(slot, _)| slot)
    }

    pub fn id(&self, slot: usize) -> Option<&str> {
        self.by_slot.get(slot).map(|details| details.id.as_str()).filter(|id| !id.is_empty())
    }

    pub fn details(&self, slot: u32) -> &Details {
        &self.by_slot[slot as usize]
    }

    pub fn has_general_job(&self) -> bool {
        self.general > 0
    }

    pub fn rescheduled_count(&self) -> usize {
        self.rescheduled
    }

    pub fn open_step_count(&self) -> usize {
        self.open_steps
    }

    /// One more than the highest slot.
    pub fn slots(&self) -> usize {
        self.by_slot.len()
    }

    /// The whole job behind one of the engine's entries.
    pub fn job(&self, entry: &Entry) -> CompactJob {
        self.job_with_terms(entry.id().index(), entry.job())
    }

    /// The job in this slot, with `terms` for its length, due date and promise.
    pub fn job_with_terms(&self, slot: usize, terms: engine::Job) -> CompactJob {
        CompactJob { details: self.by_slot[slot].clone(), terms }
    }

    pub fn text_bytes(&self) -> usize {
        self.text_bytes
    }

    /// How many slots once held a job and are kept for the next.
    pub fn vacant_slots(&self) -> usize {
        self.by_slot.len() - self.by_id.len()
    }

    /// Fills a slot, or vacates it with `Details::default()`. Returns what it held.
    pub fn swap(&mut self, slot: u32, new: Details) -> Details {
        let at = slot as usize;
        if self.by_slot.len() <= at {
            self.by_slot.resize_with(at + 1, Details::default);
        }
        self.text_bytes += new.bytes();
        self.general += usize::from(new.is_general());
        self.rescheduled += usize::from(new.original_due().is_some());
        self.open_steps += new.open_step_count();
        let old = std::mem::replace(&mut self.by_slot[at], new);
        self.open_steps -= old.open_step_count();
        self.text_bytes -= old.bytes();
        self.general -= usize::from(old.is_general());
        self.rescheduled -= usize::from(old.original_due().is_some());
        if !old.id.is_empty()
            && let Ok(found) = self.by_id.find_entry(widen(self.hash(&old.id)), |&(other, _)| other == slot)
        {
            found.remove();
        }
        if let Some(hash) = self.id(at).map(|id| self.hash(id)) {
            self.by_id.insert_unique(widen(hash), (slot, hash), |&(_, hash)| widen(hash));
        }
        old
    }

    fn hash(&self, id: &str) -> u32 {
        self.hasher.hash_one(id) as u32
    }
}

/// Repeats a 32-bit hash in both halves, since `HashTable` uses both the top and the bottom bits of a 64-bit one.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
