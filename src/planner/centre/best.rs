//! What the methods of search pass on to each other.

use super::model::Model;
use super::schedule::Schedule;

/// The best schedule so far, and what is known about the best there is.
pub(super) struct Best {
    pub schedule: Schedule,
    pub weight: i64,
    pub bound: i64,
}

impl Best {
    pub fn is_proven(&self) -> bool {
        self.weight >= self.bound
    }

    /// The least weight of a better schedule.
    pub fn to_beat(&self, model: &Model) -> i64 {
        self.weight + model.weight_unit
    }

    /// Takes `schedule` only if it has more weight.
    pub fn offer(&mut self, model: &Model, schedule: Schedule) {
        let weight = schedule.weight(model);
        if weight > self.weight {
            self.schedule = schedule;
            self.weight = weight;
        }
    }

    /// Takes note that no better schedule has more weight than `bound`.
    pub fn limit(&mut self, bound: i64) {
        self.bound = self.bound.min(bound.max(self.weight));
    }
}
