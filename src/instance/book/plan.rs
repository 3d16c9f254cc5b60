//! The kinds of plan, and the change from one to another.

use std::sync::Arc;

use super::general::{General, Queues};
use super::plain::Plain;
use super::plant::{Lists, Plant};
use super::table::Table;
use crate::engine::{Entry, Moment};
use crate::instance::floor::Site;

/// Between a change and the next settling, it may be of another [`Kind`] than the jobs call for.
#[derive(Debug)]
pub(super) enum Plan {
    Plain(Plain),
    General(General),
    Plant(Plant),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Plain,
    General,
    Plant,
}

/// What a plan needs to go back, beside its table as it was.
#[derive(Clone, Debug)]
pub(super) enum Mark {
    Plain { start: Moment },
    General { queues: Option<Arc<Queues>> },
    Plant { lists: Arc<Lists> },
}

impl Kind {
    /// The kind of plan that these jobs and machines call for.
    pub fn of(table: &Table, site: Site) -> Self {
        let runs_general_job = || site.floor.running_jobs().any(|running| running.job.details.is_general());
        if site.floor.is_plant() {
            Self::Plant
        } else if table.names.has_general_job() || site.floor.stations.len() > 1 || runs_general_job() {
            Self::General
        } else {
            Self::Plain
        }
    }
}

impl Plan {
    fn kind(&self) -> Kind {
        match self {
            Self::Plain(_) => Kind::Plain,
            Self::General(_) => Kind::General,
            Self::Plant(_) => Kind::Plant,
        }
    }

    /// Becomes a plan of this kind. All jobs keep their standings.
    pub fn convert(&mut self, kind: Kind, table: &Table, site: Site) {
        if self.kind() == kind {
            return;
        }
        *self = match kind {
            Kind::Plain => Self::Plain(Plain::new(table, site.start())),
            Kind::General => Self::General(General::new(table, None)),
            Kind::Plant => Self::Plant(Plant::new(table, Arc::default())),
        };
    }

    /// Follows a slot of the table that went from `old` to `new`.
    pub fn reindex(&mut self, old: Option<Entry>, new: Option<Entry>) {
        match self {
            Self::Plain(plain) => plain.engine.reindex(old, new),
            Self::General(general) => general.by_due.reindex(old, new),
            Self::Plant(plant) => plant.reindex(old, new),
        }
    }

    /// Takes note that the job in this slot is new, or has changed so much that it counts as new.
    pub fn note_changed(&mut self, slot: u32) {
        match self {
            Self::Plain(_) | Self::General(_) => {}
            Self::Plant(plant) => plant.note_changed(slot),
        }
    }

    pub fn mark(&self) -> Mark {
        match self {
            Self::Plain(plain) => Mark::Plain { start: plain.engine.start() },
            Self::General(general) => Mark::General { queues: general.queues.clone() },
            Self::Plant(plant) => Mark::Plant { lists: plant.lists() },
        }
    }

    /// Goes back to `mark`. The caller has undone the table, and [reindexed](Self::reindex) each of its changes.
    pub fn undo(&mut self, mark: Mark, table: &Table) {
        match mark {
            Mark::Plain { start } => match self {
                Self::Plain(plain) => plain.engine.set_start(start),
                _ => *self = Self::Plain(Plain::new(table, start)),
            },
            Mark::General { queues } => match self {
                Self::General(general) => general.queues = queues,
                _ => *self = Self::General(General::new(table, queues)),
            },
            Mark::Plant { lists } => match self {
                Self::Plant(plant) => plant.take_lists(lists),
                _ => *self = Self::Plant(Plant::new(table, lists)),
            },
        }
        self.trim(table);
    }

    /// Frees what it still holds of jobs that have left.
    pub fn trim(&mut self, table: &Table) {
        match self {
            Self::Plain(plain) => plain.engine.trim_heap(&table.ledger),
            Self::General(_) | Self::Plant(_) => {}
        }
    }
}

impl Mark {
    /// The order of each machine's jobs, if the book was general.
    pub fn queues(&self) -> Option<&Queues> {
        match self {
            Self::General { queues } => queues.as_deref(),
            Self::Plain { .. } | Self::Plant { .. } => None,
        }
    }

    /// The order of each machine's steps, if it was a plant.
    pub fn lists(&self) -> Option<&Lists> {
        match self {
            Self::Plant { lists } => Some(lists),
            Self::Plain { .. } | Self::General { .. } => None,
        }
    }
}
