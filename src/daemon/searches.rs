//! Which instances are at work on a write that may take long.
//!
//! A search for a plan takes memory, so only a few run at once. Small writes have permits of their own, and so
//! never wait for large ones.

use std::collections::HashSet;
use std::sync::Mutex;

use tokio::sync::{Semaphore, SemaphorePermit};

use super::Limits;
use crate::instance::{Command, Instance};
use crate::lock::lock;

/// A small write changes at most so many jobs, in an instance of at most so many jobs or steps.
const FEW_EDITS: usize = 10;
const SMALL_INSTANCE: usize = 4000;

pub(super) struct Searches {
    small: Semaphore,
    large: Semaphore,
    deciding: Mutex<HashSet<String>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Size {
    Small,
    Large,
}

/// While it lives, its instance counts as busy.
pub(super) struct Deciding<'a> {
    searches: &'a Searches,
    name: String,
}

impl Size {
    pub fn of_writes<'a>(instance: &Instance, mut commands: impl Iterator<Item = &'a Command>) -> Self {
        // The first search of a book that was plain goes over all of it.
        let most_jobs = if instance.is_general() { SMALL_INSTANCE } else { FEW_EDITS };
        let is_tiny = instance.general_size() <= FEW_EDITS;
        let is_small = |command: &Command| match command {
            Command::Edit(edits) => {
                edits.add.len() + edits.update.len() + edits.remove.len() + edits.complete.len() <= FEW_EDITS
            }
            Command::SetCalendar(_) | Command::UpdateInstance(_) | Command::Reschedule(_) => is_tiny,
            Command::Add(_)
            | Command::Update(_)
            | Command::Remove(_)
            | Command::Start { .. }
            | Command::StartOn(_)
            | Command::StartStep(_)
            | Command::Pause(_)
            | Command::Complete { .. }
            | Command::CompleteStep(_)
            | Command::AdvanceClock { .. }
            | Command::Pin(_)
            | Command::Freeze(_) => true,
        };
        if instance.general_size() <= most_jobs && commands.all(is_small) { Self::Small } else { Self::Large }
    }

    pub fn of_creation(jobs: usize) -> Self {
        if jobs <= FEW_EDITS { Self::Small } else { Self::Large }
    }
}

impl Searches {
    pub fn new(limits: &Limits) -> Self {
        let (small, large) = limits.searches();
        Self { small: Semaphore::new(small), large: Semaphore::new(large), deciding: Mutex::default() }
    }

    /// Waits until a search of this size may run.
    pub async fn permit(&self, size: Size) -> Option<SemaphorePermit<'_>> {
        let permits = if size == Size::Small { &self.small } else { &self.large };
        permits.acquire().await.ok()
    }

    pub fn note_deciding(&self, name: &str) -> Deciding<'_> {
        lock(&self.deciding).insert(name.to_owned());
        Deciding { searches: self, name: name.to_owned() }
    }

    pub fn is_deciding(&self, name: &str) -> bool {
        lock(&self.deciding).contains(name)
    }
}

impl Drop for Deciding<'_> {
    fn drop(&mut self) {
        lock(&self.searches.deciding).remove(&self.name);
    }
}
