//! A file's orders for one work centre, which is one instance.

use std::collections::BTreeSet;

use crate::instance::{Job, Units};

/// The instance that a work centre's rows are read for.
#[derive(Clone, Debug)]
pub(crate) struct Destination<'a> {
    pub name: &'a str,
    pub units: Units,
    /// What due dates count from that are hours or the like.
    pub start: i64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Centre {
    pub name: String,
    /// In the file's order, which is their order of arrival.
    pub jobs: Vec<Job>,
    /// The ids of skipped rows. The file has these jobs, though it does not say what they are.
    pub unread: Vec<String>,
    /// Whether the file says which jobs are mandatory, what they weigh, and when they are released.
    pub tells_promises: bool,
    pub tells_weights: bool,
    pub tells_releases: bool,
    /// In one of Dueline's own plans: the machines that have jobs.
    pub machines: BTreeSet<String>,
    /// The labels that the file has columns for.
    pub label_keys: Vec<String>,
}
