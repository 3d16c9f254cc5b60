//! How much memory an instance takes.
//!
//! The figures are on the high side, and never less than the same data takes once it is encoded. So
//! an instance's size also bounds any event, plan or snapshot that is made from it.

use super::calendar::Axis;
use super::{Instance, Staged};

/// An open job without its texts: its places in the ledger, two trees, the heap and the table of
/// ids, with the room that those keep for growing.
pub(crate) const JOB_BYTES: usize = 256;

/// The part of that which stays when the job has left.
const VACANT_SLOT_BYTES: usize = 128;

/// A machine or a work centre without its name and calendar.
const MACHINE_BYTES: usize = 256;

/// What a machine of a plant remembers, with the longest names.
const MACHINE_STATE_BYTES: usize = 4096;

/// A job of a general book, or a step of a plant, while the book is laid out for the planner.
const PLANNING_BYTES: usize = 512;

impl Instance {
    /// The bytes of what the instance has been given. Removing or completing a job never adds any.
    pub(crate) fn size(&self) -> usize {
        let running: usize = self.floor.running_jobs().map(|running| running.job.details.bytes()).sum();
        let jobs = self.open_count() * JOB_BYTES + self.book.text_bytes() + running;
        let machines: usize = self.machine_name_lengths().map(|name| MACHINE_BYTES + name).sum();
        let centres: usize = self.floor.centres.iter().map(|centre| MACHINE_BYTES + centre.name.len()).sum();
        let machine_states = self.floor.machine_states.len() * MACHINE_STATE_BYTES;
        let calendars: usize = self.axes().map(|axis| axis.calendar().bytes()).sum();
        jobs + machines + centres + machine_states + self.completions.bytes() + calendars
    }

    /// The bytes that it holds beyond its [`size`](Self::size) to be quick, or needs to make and show a plan.
    /// The labels of its completions, which are at most 512 KiB, count here too.
    pub(crate) fn overhead(&self) -> usize {
        /// So much of a machine's name in each row of a plan is a part of [`JOB_BYTES`].
        const SHORT_NAME: usize = 32;
        let long_name = self.machine_name_lengths().max().unwrap_or(0).saturating_sub(SHORT_NAME);
        let per_job = long_name + if self.is_general() { PLANNING_BYTES } else { 0 };
        let planning = (self.book.len() + self.book.open_step_count()) * per_job;
        planning
            + self.completions.label_bytes()
            + self.book.vacant_slots() * VACANT_SLOT_BYTES
            + self.axes().map(Axis::table_bytes).sum::<usize>()
    }

    fn axes(&self) -> impl Iterator<Item = &Axis> {
        std::iter::once(&self.axis).chain(self.layers.axes())
    }

    fn machine_name_lengths(&self) -> impl Iterator<Item = usize> {
        self.floor.stations.iter().map(|station| station.machine.name.len())
    }
}

impl Staged {
    /// The bytes that its jobs count for in an instance.
    pub(crate) fn size(&self) -> usize {
        self.decisions.iter().map(|decision| JOB_BYTES + decision.job.details.bytes()).sum()
    }
}
