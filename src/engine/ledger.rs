//! The open jobs by slot, and a journal of what happened to them since the last commit.
//!
//! The journal gives an edit's net changes, and lets a refused or trial edit be taken back at the
//! cost of making it, without a copy of the book.

use std::ops::Index;

use super::entry::{Entry, Standing};

#[derive(Debug, Default)]
pub(super) struct Ledger {
    slots: Vec<Option<Entry>>,
    /// A removed job's slot comes here at the commit, so a slot means one job in one journal.
    free: Vec<u32>,
    counts: [usize; 4],
    work: i64,
    journal: Vec<Step>,
    /// What each `Removed` and `Replaced` in the journal took away.
    taken: Vec<Entry>,
    /// Scratch space by slot, all false between calls.
    seen: Vec<bool>,
}

#[derive(Clone, Copy, Debug)]
enum Step {
    Added(u32),
    Removed(u32),
    Replaced(u32),
    Flipped(u32, Standing),
}

impl Step {
    fn slot(self) -> u32 {
        let (Self::Added(slot) | Self::Removed(slot) | Self::Replaced(slot) | Self::Flipped(slot, _)) = self;
        slot
    }
}

impl Index<u32> for Ledger {
    type Output = Entry;

    fn index(&self, slot: u32) -> &Entry {
        self.get(slot).expect("the trees and the journal name only open jobs")
    }
}

impl Ledger {
    pub fn get(&self, slot: u32) -> Option<&Entry> {
        self.slots.get(slot as usize)?.as_ref()
    }

    pub fn len(&self) -> usize {
        self.counts.iter().sum()
    }

    pub fn count(&self, standing: Standing) -> usize {
        self.counts[standing as usize]
    }

    /// One more than the highest slot.
    pub fn slots(&self) -> usize {
        self.slots.len()
    }

    /// The work of all open jobs.
    pub fn work(&self) -> i64 {
        self.work
    }

    /// For changes to due dates alone, which the journal does not record.
    pub fn entries_mut(&mut self) -> impl Iterator<Item = &mut Entry> {
        self.slots.iter_mut().flatten()
    }

    /// The slot that the next added job must have, unless they have run out.
    pub fn next_slot(&self) -> Option<u32> {
        self.free.last().copied().or_else(|| u32::try_from(self.slots.len()).ok())
    }

    pub fn add(&mut self, entry: Entry) {
        if self.free.pop().is_none() {
            self.slots.push(None);
            self.seen.push(false);
        }
        self.swap(entry.slot, Some(entry));
        self.journal.push(Step::Added(entry.slot));
    }

    pub fn replace(&mut self, entry: Entry) {
        let old = self.swap(entry.slot, Some(entry));
        self.taken.extend(old);
        self.journal.push(Step::Replaced(entry.slot));
    }

    pub fn remove(&mut self, slot: u32) {
        let old = self.swap(slot, None);
        self.taken.extend(old);
        self.journal.push(Step::Removed(slot));
    }

    /// Moves a job to the other side, and returns it as it is then.
    #[inline]
    pub fn flip(&mut self, slot: u32, on_time: bool) -> Entry {
        let old = self[slot];
        let new = Entry { standing: Standing::new(old.standing.is_mandatory(), on_time), ..old };
        self.swap(slot, Some(new));
        self.journal.push(Step::Flipped(slot, old.standing));
        new
    }

    #[inline]
    fn swap(&mut self, slot: u32, new: Option<Entry>) -> Option<Entry> {
        let old = std::mem::replace(&mut self.slots[slot as usize], new);
        if let Some(old) = old {
            self.counts[old.standing as usize] -= 1;
            self.work -= old.processing_time;
        }
        if let Some(new) = new {
            self.counts[new.standing as usize] += 1;
            self.work += new.processing_time;
        }
        old
    }

    /// A point in the journal.
    pub fn mark(&self) -> usize {
        self.journal.len()
    }

    /// Takes back the last step if it came after `mark`. Returns what its slot held and now holds.
    pub fn step_back(&mut self, mark: usize) -> Option<(Option<Entry>, Option<Entry>)> {
        let step = if self.journal.len() > mark { self.journal.pop()? } else { return None };
        let restored = match step {
            Step::Added(slot) => {
                self.free.push(slot);
                None
            }
            Step::Removed(_) | Step::Replaced(_) => self.taken.pop(),
            Step::Flipped(slot, standing) => Some(Entry { standing, ..self[slot] }),
        };
        Some((self.swap(step.slot(), restored), restored))
    }

    /// Maps the jobs that have changed sides since `mark`, but were not themselves edited.
    pub fn flipped_since<T>(&mut self, mark: usize, mut each: impl FnMut(&Entry) -> T) -> Vec<T> {
        let steps = &self.journal[mark..];
        for step in steps.iter().filter(|step| !matches!(step, Step::Flipped(..))) {
            self.seen[step.slot() as usize] = true;
        }
        let mut flipped = Vec::new();
        for &step in steps {
            if let Step::Flipped(slot, first) = step
                && !std::mem::replace(&mut self.seen[slot as usize], true)
                && let Some(entry) = &self.slots[slot as usize]
                && entry.standing != first
            {
                flipped.push(each(entry));
            }
        }
        for step in steps {
            self.seen[step.slot() as usize] = false;
        }
        flipped
    }

    /// Forgets the journal. Earlier marks are void.
    pub fn commit(&mut self) {
        const KEEP: usize = 1024;
        if !self.taken.is_empty() {
            let removed = self.journal.iter().filter(|step| matches!(step, Step::Removed(_)));
            self.free.extend(removed.map(|step| step.slot()));
            self.taken.clear();
            self.taken.shrink_to(KEEP);
        }
        self.journal.clear();
        self.journal.shrink_to(KEEP);
    }
}
