//! What a book takes in memory and in time, for a daemon that must keep both within bounds.

use super::Book;

impl Book {
    /// The [`Details::bytes`](crate::instance::compact::Details::bytes) of all its jobs.
    pub fn text_bytes(&self) -> usize {
        self.names.text_bytes()
    }

    /// How many slots once held a job and are kept for the next.
    pub fn vacant_slots(&self) -> usize {
        self.names.vacant_slots()
    }

    /// Does the work that restoring and replaying have put off, so that the next call is quick.
    pub fn warm_up(&self) {
        if self.queues.is_none() {
            self.jobs.summarize();
        }
    }

    /// From here on, Algorithm 1 gives up where it would take many steps.
    pub fn begin_brief_edit(&mut self) {
        self.jobs.begin_brief_edit();
    }

    /// Returns false if it has given up. The caller must then undo the edit.
    pub fn end_brief_edit(&mut self) -> bool {
        self.jobs.end_brief_edit()
    }
}
