//! The jobs of a table in EDD order, for a plan that has no such order of its own.

use std::collections::BTreeMap;
use std::ops::Bound;

use super::table::Table;
use crate::engine::Entry;

/// Slots by due date and arrival.
#[derive(Debug)]
pub(super) struct DueOrder(BTreeMap<(i64, u64), u32>);

impl DueOrder {
    pub fn of(table: &Table) -> Self {
        Self(table.ledger.entries().map(|entry| (key(entry), entry.slot)).collect())
    }

    /// Follows a slot of the table that went from `old` to `new`.
    pub fn reindex(&mut self, old: Option<Entry>, new: Option<Entry>) {
        if let Some(old) = old {
            self.0.remove(&key(&old));
        }
        if let Some(new) = new {
            self.0.insert(key(&new), new.slot);
        }
    }

    /// All jobs, or those after the one with this due date and arrival.
    pub fn entries<'a>(
        &'a self,
        table: &'a Table,
        after: Option<(i64, u64)>,
    ) -> impl DoubleEndedIterator<Item = &'a Entry> {
        let from = after.map_or(Bound::Unbounded, Bound::Excluded);
        self.0.range((from, Bound::Unbounded)).map(|(_, &slot)| &table.ledger[slot])
    }

    /// The latest due date of an optional job.
    pub fn frontier(&self, table: &Table) -> Option<i64> {
        self.entries(table, None).rfind(|entry| !entry.standing.is_mandatory()).map(|entry| entry.due.at)
    }
}

fn key(entry: &Entry) -> (i64, u64) {
    (entry.due.at, entry.arrival)
}
