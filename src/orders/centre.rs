//! A file's orders for one instance: a work centre, or a whole plant.

use std::collections::{BTreeMap, BTreeSet};

use crate::instance::{Job, Units};

/// The instance that a work centre's rows are read for.
#[derive(Clone, Debug)]
pub(crate) struct Destination<'a> {
    pub name: &'a str,
    pub units: Units,
    /// The start of the plan. Due dates that are written as hours, minutes or days count from it.
    pub start: i64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Centre {
    pub name: String,
    /// In the file's order, which is their order of arrival.
    pub jobs: Vec<Job>,
    /// The ids of skipped rows. The file has these jobs, though it does not say what they are.
    pub unread: Vec<String>,
    /// Whether a row was skipped that might be any of its jobs.
    pub has_nameless_row: bool,
    /// Whether the file says which jobs are mandatory, what they weigh, and when they are released.
    pub tells_promises: bool,
    pub tells_weights: bool,
    pub tells_releases: bool,
    /// In one of Dueline's own plans: the machines that have jobs.
    pub machines: BTreeSet<String>,
    /// The labels that the file has columns for.
    pub label_keys: Vec<String>,
    /// In a plant: its work centres as they first appear, and what the file says of steps.
    pub work_centres: Vec<WorkCentreUse>,
    pub tells_step_ids: bool,
    pub tells_waits: bool,
    pub tells_eligible: bool,
    pub tells_families: bool,
}

impl Centre {
    /// A work centre for which the file has no row. Any row that was skipped in the `others` might have been its own.
    pub fn without_rows(name: &str, others: &[Self]) -> Self {
        Self {
            name: name.to_owned(),
            unread: others.iter().flat_map(|other| other.unread.clone()).collect(),
            has_nameless_row: others.iter().any(|other| other.has_nameless_row),
            ..Self::default()
        }
    }
}

/// What a file shows of one work centre of a plant.
#[derive(Clone, Debug, Default)]
pub(crate) struct WorkCentreUse {
    pub name: String,
    /// The machines that it names, each with the first row that does.
    pub machines: BTreeMap<String, u32>,
    /// The first row of a step that has a lead time in place of work, and the first of one that has work.
    pub outside_row: Option<u32>,
    pub work_row: Option<u32>,
    /// Whether one of Dueline's own plans shows its steps without a machine.
    pub has_no_machine: bool,
}
