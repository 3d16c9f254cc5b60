//! Why a job is rejected.

use super::plan::Plan;
use super::{Book, general};
use crate::engine::{Bottleneck, Entry};
use crate::instance::floor::Site;

/// What stands in the way of a rejected job in a book with weights, release dates or several machines.
/// It goes with a [`Bottleneck`], which then describes the stretch where the job comes closest to fitting.
/// In a plant, that is the stretch in which the order waits longest for a machine.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Obstacle {
    /// The first of the kinds that applies.
    pub kind: ObstacleKind,
    /// The machine of that stretch.
    pub machine: String,
    /// When the stretch begins. It ends at the bottleneck's `time`.
    pub since: i64,
    /// The weight of the optional jobs in it.
    pub optional_weight: i64,
    /// In a plant: the work centre where the order loses the most time. If it never waits, where it takes longest.
    pub work_centre: String,
    /// In a plant: the id of its step there.
    pub step: String,
    /// When the job would be finished if no other job were waiting.
    pub finish_alone: i64,
}

/// The kinds of [`Obstacle`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ObstacleKind {
    /// Even alone it would be late: it is overdue or too long, or no machine is free soon enough.
    NoTime,
    /// Its release leaves too little time before its date.
    Release,
    /// The kept promises leave it no room.
    Promises,
    /// It could be on time, but no plan was found in which that gains weight.
    OtherJobs,
}

/// Why a job is rejected. Dates are real times, and amounts are working time.
pub(crate) type Reason = (Bottleneck, Option<Obstacle>);

impl Book {
    /// For each id, why its job is rejected; `None` if it is not. A book is laid out only once for all of them.
    pub fn reasons(&self, ids: &[&str], site: Site) -> Vec<Option<Reason>> {
        let rejected = |id: &&str| self.table.entry(id).filter(|entry| !entry.standing.is_on_time());
        let entries: Vec<_> = ids.iter().map(rejected).collect();
        if entries.iter().all(Option::is_none) {
            return vec![None; ids.len()];
        }
        match &self.plan {
            Plan::Plain(plain) => {
                entries.into_iter().map(|entry| Some((plain.bottleneck(entry?, site)?, None))).collect()
            }
            Plan::General(general) => {
                let reasons = general::Reasons::new(general.view(&self.table, site));
                let reason = |entry: &Entry| reasons.of(entry, self.table.details(entry).release());
                entries.into_iter().map(|entry| entry.map(reason)).collect()
            }
            Plan::Plant(plant) => plant.reasons(&entries, &self.table, site),
        }
    }
}
