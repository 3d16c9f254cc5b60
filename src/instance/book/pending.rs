//! What the changes to a book can have gained at most.
//!
//! If the old plan, once repaired, gains all of that, it is as near its bound as before and needs no search.
//! That is so for a new job that fits, for the removal of a rejected job, and for time that passes within
//! the slack. In this way, a plan that was proven best stays so from one write to the next.

use super::Book;
use crate::engine::Standing;
use crate::instance::compact::CompactJob;

#[derive(Clone, Copy, Debug)]
pub(super) struct PendingChanges {
    /// The weight and the bound of the plan as it was last settled.
    weight: i64,
    bound: i64,
    /// By how much the best plan's weight can have risen. `None` if that is not known.
    gain: Option<i64>,
    pub changed_jobs: usize,
    /// Whether a job that was on time has left its place.
    pub has_freed_place: bool,
}

impl PendingChanges {
    /// Nothing has changed yet since a plan with this weight and bound.
    pub fn none((weight, bound): (i64, i64)) -> Self {
        Self { weight, bound, gain: Some(0), changed_jobs: 0, has_freed_place: false }
    }

    pub fn had_accepted_jobs(self) -> bool {
        self.weight > 0
    }

    /// Takes note that all jobs may have more room. There is then no limit on the gain.
    pub fn note_more_room(&mut self) {
        self.gain = None;
    }

    /// Whether there may be more room among the kept promises than there was.
    pub fn may_have_more_room(self) -> bool {
        self.gain.is_none()
    }

    /// An upper bound on the weight of any plan after the changes, if one is known.
    pub fn bound(self) -> Option<i64> {
        self.gain.map(|gain| self.bound + gain)
    }

    /// A plan with this weight is as good as the old one was.
    pub fn sufficient_weight(self) -> Option<i64> {
        self.gain.map(|gain| self.weight + gain)
    }

    pub fn note_newcomer(&mut self, weight: i64) {
        self.changed_jobs += 1;
        self.gain = self.gain.map(|gain| gain + weight);
    }

    /// The old bound holds only for plans with all kept promises, so it says nothing once one has gone.
    pub fn note_departure(&mut self, standing: Standing) {
        self.changed_jobs += 1;
        self.has_freed_place |= standing.is_on_time();
        if standing == Standing::Kept {
            self.gain = None;
        }
    }

    /// An update that only makes a job harder to place gains nothing. Any other counts as the departure of the
    /// old job and the arrival of a new one, and then this returns true.
    pub fn note_update(&mut self, old: &CompactJob, was: Standing, new: &CompactJob, is: Standing) -> bool {
        let (old_steps, new_steps) = (old.details.steps(), new.details.steps());
        let is_released_no_sooner = match (old.details.given_release(), new.details.given_release()) {
            (None, _) => true,
            (Some(_), None) => false,
            (Some(old_release), Some(new_release)) => new_release >= old_release,
        };
        let asks_no_less = new.terms.processing_time >= old.terms.processing_time
            && new_steps.len() == old_steps.len()
            && new_steps.iter().zip(old_steps).all(|(new, old)| new.asks_no_less_than(old))
            && new.terms.due <= old.terms.due
            && is_released_no_sooner
            && new.details.weight() == old.details.weight();
        let leaves_promise_alone = match was {
            Standing::Kept | Standing::Broken => is == was,
            Standing::Accepted | Standing::Rejected => true,
        };
        if asks_no_less && leaves_promise_alone {
            return false;
        }
        self.note_departure(was);
        // A general book counts the weight of a broken promise only when it restores that.
        let is_outside_plant = new_steps.is_empty();
        self.note_newcomer(if is == Standing::Broken && is_outside_plant { 0 } else { new.details.weight() });
        true
    }
}

impl Book {
    pub(super) fn pending(&mut self) -> &mut PendingChanges {
        let none = PendingChanges::none(self.weight_and_bound());
        self.pending.get_or_insert(none)
    }

    /// Takes note that a machine is free sooner than it was.
    pub fn note_more_time(&mut self) {
        self.pending().note_more_room();
    }

    /// Takes note of a change that may touch every job, as a new calendar or machine does.
    pub fn note_change_for_all(&mut self) {
        let jobs = self.len();
        self.pending().changed_jobs += jobs / 2;
        self.note_more_time();
    }

    /// Takes out a job that has begun when it could and will be on time. Every plan of the others is then
    /// a part of a plan of the old book, so the bound falls by the job's weight.
    pub fn take_on_time(&mut self, job: &CompactJob) {
        let PendingChanges { gain, has_freed_place, .. } = *self.pending();
        let is_broken = self.table.entry(job.id()).is_some_and(|entry| entry.standing == Standing::Broken);
        self.take(job.id());
        self.pending().has_freed_place = has_freed_place;
        self.pending().gain = gain.map(|gain| if is_broken { gain } else { gain - job.details.weight() });
    }
}
