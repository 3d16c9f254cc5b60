//! Jobs that have moved away from a work centre which the file no longer names.
//!
//! A sync leaves such a work centre alone, since it may belong to another file. And one order may well be on
//! two. So only the planner can say whether a job has moved.

use std::collections::HashMap;

use anyhow::{Result, bail, ensure};
use clap::ValueEnum;

use super::transfer::Transfer;
use crate::client::{Options, Remote};
use crate::instance::{Command, Edits, State};
use crate::notation::some_of;
use crate::orders::{Error, Question};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Moved {
    /// Remove it from the old one, unless it is running there
    Remove,
    /// Let it be on both
    Keep,
}

/// The jobs to take from one instance.
pub(super) struct Removal {
    remote: Remote,
    revision: u64,
    ids: Vec<String>,
}

/// Looks for the new jobs of `transfers` in the `absent` instances.
pub(super) async fn find(transfers: &[Transfer<'_>], absent: &[Remote], moved: Option<Moved>) -> Result<Vec<Removal>> {
    let is_needed = !absent.is_empty() || transfers.iter().any(|transfer| transfer.running_but_gone().next().is_some());
    let mut new_jobs = HashMap::new();
    for transfer in transfers.iter().filter(|_| is_needed && moved != Some(Moved::Keep)) {
        let added = transfer.requests.iter().flat_map(|edits| &edits.add);
        new_jobs.extend(added.map(|job| (job.id.as_str(), transfer.outcome.name.as_str())));
    }
    for transfer in transfers {
        if let Some((id, new_centre)) = transfer.running_but_gone().find_map(|id| new_jobs.get_key_value(id.as_str())) {
            bail!(still_running(id, new_centre, &transfer.outcome.name));
        }
    }
    let has_jobs = |remote: &&Remote| {
        let status = &remote.info().status;
        !new_jobs.is_empty() && status.accepted + status.rejected + status.running_jobs.len() > 0
    };
    let mut removals = Vec::new();
    for remote in absent.iter().filter(has_jobs) {
        let plan = remote.plan(None).await?;
        let mut ids = Vec::new();
        for row in plan.jobs {
            let Some(new_centre) = new_jobs.get(row.job.id.as_str()) else { continue };
            let (id, old_centre) = (row.job.id, &plan.info.name);
            ensure!(row.state != State::Running, still_running(&id, new_centre, old_centre));
            ensure!(moved.is_some(), still_open(&id, new_centre, old_centre));
            ids.push(id);
        }
        removals.extend((!ids.is_empty()).then(|| Removal {
            remote: remote.clone(),
            revision: plan.info.revision,
            ids,
        }));
    }
    Ok(removals)
}

fn still_open(id: &str, new_centre: &str, old_centre: &str) -> Error {
    let text =
        format!("job \"{id}\" is new to {new_centre}, and still open on {old_centre}, which the file does not name");
    Question::new(text).choices("moved", &[("remove", "it has moved"), ("keep", "it belongs on both")]).into()
}

fn still_running(id: &str, new_centre: &str, old_centre: &str) -> Error {
    let text = format!(
        "job \"{id}\" is new to {new_centre}, and still running on {old_centre}, where it must be completed or paused to move"
    );
    Question::new(text).answer("moved", "keep", "it belongs on both").into()
}

impl Removal {
    pub fn name(&self) -> &str {
        &self.remote.info().name
    }

    /// Returns a note on it.
    pub async fn send(self, dry_run: bool) -> Result<String> {
        let note = format!("{}: removed, as they have moved: {}", self.name(), some_of(self.ids.iter(), 0));
        let options = Options { expected_revision: Some(self.revision), validate_only: dry_run, ..Options::default() };
        self.remote.apply_with(Command::Edit(Edits { remove: self.ids, ..Edits::default() }), options).await?;
        Ok(note)
    }
}
