//! The ids and labels of the waiting jobs, kept beside the engine's slots.

use std::hash::{BuildHasher, RandomState};

use compact_str::CompactString;
use hashbrown::HashTable;

use super::Job;
use crate::engine::Entry;

/// The part of a job that the engine does not know. A short id takes no allocation.
#[derive(Debug, Default)]
pub(super) struct Details {
    id: CompactString,
    labels: Box<[(CompactString, CompactString)]>,
}

impl From<&Job> for Details {
    fn from(job: &Job) -> Self {
        let labels = job.labels.iter().map(|(key, value)| (key.into(), value.into())).collect();
        Self { id: job.id.as_str().into(), labels }
    }
}

#[derive(Debug, Default)]
pub(super) struct Names {
    /// A vacant slot has an empty id.
    by_slot: Vec<Details>,
    /// Slot and hash of each id. With the hash at hand, growing the table reads no id.
    by_id: HashTable<(u32, u32)>,
    hasher: RandomState,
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

    /// The whole job behind one of the engine's entries.
    pub fn job(&self, entry: &Entry) -> Job {
        self.describe(entry.id().index(), entry.job())
    }

    pub fn describe(&self, slot: usize, job: crate::engine::Job) -> Job {
        let details = &self.by_slot[slot];
        Job {
            id: details.id.as_str().to_owned(),
            processing_time: job.processing_time,
            due: job.due,
            mandatory: job.mandatory,
            labels: details.labels.iter().map(|(key, value)| (key.to_string(), value.to_string())).collect(),
        }
    }

    /// Fills a slot, or vacates it with `Details::default()`. Returns what it held.
    pub fn swap(&mut self, slot: u32, new: Details) -> Details {
        let at = slot as usize;
        if self.by_slot.len() <= at {
            self.by_slot.resize_with(at + 1, Details::default);
        }
        let old = std::mem::replace(&mut self.by_slot[at], new);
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

/// The table uses both ends of a 64-bit hash.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
