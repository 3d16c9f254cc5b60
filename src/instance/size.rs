//! How much memory an instance takes.
//!
//! The figures are on the high side, and never less than the same data takes once it is encoded. So
//! an instance's size also bounds any event, plan or snapshot that is made from it.

use super::{Instance, Staged};

/// An open job without its texts: its places in the ledger, two trees, the heap and the table of
/// ids, with the room that those keep for growing.
pub(crate) const JOB_BYTES: usize = 256;

/// The part of that which stays when the job has left.
const VACANT_SLOT_BYTES: usize = 128;

const COMPLETION_BYTES: usize = 96;

impl Instance {
    /// The bytes of what the instance has been given. Removing or completing a job never adds any.
    pub(crate) fn size(&self) -> usize {
        let running = self.floor.running.as_ref().map_or(0, |running| running.job.details.bytes());
        let jobs = self.open_count() * JOB_BYTES + self.names.text_bytes() + running;
        jobs + self.completions.len() * COMPLETION_BYTES + self.floor.completed_id_bytes + self.axis.entry_bytes()
    }

    /// The bytes that it holds beyond its [`size`](Self::size), to be quick.
    pub(crate) fn overhead(&self) -> usize {
        self.names.vacant_slots() * VACANT_SLOT_BYTES + self.axis.table_bytes()
    }
}

impl Staged {
    /// The bytes that its jobs count for in an instance.
    pub(crate) fn size(&self) -> usize {
        self.decisions.iter().map(|decision| JOB_BYTES + decision.job.details.bytes()).sum()
    }
}
