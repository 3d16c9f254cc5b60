//! Why a job is rejected.

use std::cell::LazyCell;

use super::plan::Plan;
use super::{Book, general};
use crate::engine::Bottleneck;
use crate::instance::floor::Site;

/// What stands in the way of a rejected job in a book with weights, release dates or several machines.
/// It goes with a [`Bottleneck`], which then describes the stretch where the job comes closest to fitting.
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
}

/// The kinds of [`Obstacle`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ObstacleKind {
    /// No machine is free soon enough, even for this job alone.
    NoTime,
    /// Its release leaves too little time before its date.
    Release,
    /// The kept promises leave it no room.
    Promises,
    /// It could be on time, but no plan was found in which that gains weight.
    OtherJobs,
}

/// Why the job with an id is rejected; `None` if it is not. Dates are real times, and amounts are working time.
pub(in crate::instance) type Reasons<'a> = Box<dyn Fn(&str) -> Option<(Bottleneck, Option<Obstacle>)> + 'a>;

impl Book {
    /// A general book is laid out only once for all the reasons that are asked.
    pub fn reasons<'a>(&'a self, site: Site<'a>) -> Reasons<'a> {
        let rejected = |id: &str| self.table.entry(id).filter(|entry| !entry.standing.is_on_time());
        match &self.plan {
            Plan::Plain(plain) => Box::new(move |id| Some((plain.bottleneck(rejected(id)?, site)?, None))),
            Plan::General(general) => {
                let reasons = LazyCell::new(move || general::Reasons::new(general.view(&self.table, site)));
                Box::new(move |id| {
                    let entry = rejected(id)?;
                    let (bottleneck, obstacle) = reasons.of(entry, self.table.details(entry).release());
                    Some((bottleneck, Some(obstacle)))
                })
            }
        }
    }
}
