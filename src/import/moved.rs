//! Jobs that have moved away from a work centre which the file no longer names.
//!
//! A sync leaves such a work centre alone, since it may belong to another file. And one order may well be on
//! two. So only the planner can say whether a job has moved.

use std::collections::HashMap;

use super::transfer::Transfer;
use super::{Error, Fault, Guards, Target};
use crate::flags::choices;
use crate::instance::{Command, Edits, State};
use crate::notation::some_of;
use crate::orders::Question;
use crate::proto::Info;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Moved {
    /// Remove it from the old one, unless it is running there.
    Remove,
    /// Let it be on both.
    Keep,
}

choices!(Moved { Remove = "remove", Keep = "keep", });

/// The jobs to take from one instance, as it was at one revision.
pub(super) struct Removal {
    instance: Info,
    ids: Vec<String>,
}

/// Looks for the new jobs of `transfers` in the `absent` instances.
pub(super) async fn find<T: Target>(
    target: &T,
    transfers: &[Transfer<'_>],
    absent: &[Info],
    moved: Option<Moved>,
) -> Result<Vec<Removal>, Error<T::Error>> {
    let is_needed = !absent.is_empty() || transfers.iter().any(|transfer| transfer.running_but_gone().next().is_some());
    if !is_needed || moved == Some(Moved::Keep) {
        return Ok(Vec::new());
    }
    let mut new_jobs = HashMap::new();
    for transfer in transfers {
        let added = transfer.requests.iter().flat_map(|edits| &edits.add);
        new_jobs.extend(added.map(|job| (job.id.as_str(), transfer.outcome.name.as_str())));
    }
    for transfer in transfers {
        if let Some((id, new_centre)) = transfer.running_but_gone().find_map(|id| new_jobs.get_key_value(id.as_str())) {
            return Err(still_running(id, new_centre, &transfer.outcome.name).into());
        }
    }
    let has_jobs = |Info { status, .. }: &&Info| {
        !new_jobs.is_empty() && status.accepted + status.rejected + status.running_jobs.len() > 0
    };
    let mut removals = Vec::new();
    for info in absent.iter().filter(has_jobs) {
        let (copy, instance) = target.copy(info).await.map_err(Error::Unread)?;
        let mut ids = Vec::new();
        for row in copy.plan() {
            let Some(new_centre) = new_jobs.get(row.job.id.as_str()) else { continue };
            if row.state == State::Running {
                return Err(still_running(&row.job.id, new_centre, &info.name).into());
            }
            if moved.is_none() {
                return Err(still_open(&row.job.id, new_centre, &info.name).into());
            }
            ids.push(row.job.id);
        }
        if !ids.is_empty() {
            removals.push(Removal { instance, ids });
        }
    }
    Ok(removals)
}

fn still_open(id: &str, new_centre: &str, old_centre: &str) -> Fault {
    let text =
        format!("job \"{id}\" is new to {new_centre}, and still open on {old_centre}, which the file does not name");
    Fault::about(
        "",
        Question::new(text).choices("moved", &[("remove", "it has moved"), ("keep", "it belongs on both")]),
    )
}

fn still_running(id: &str, new_centre: &str, old_centre: &str) -> Fault {
    let text = format!(
        "job \"{id}\" is new to {new_centre}, and still running on {old_centre}, where it must be completed or paused to move"
    );
    Fault::about("", Question::new(text).answer("moved", "keep", "it belongs on both"))
}

impl Removal {
    pub fn name(&self) -> &str {
        &self.instance.name
    }

    /// Returns a note on it.
    pub async fn send<T: Target>(self, target: &T, dry_run: bool) -> Result<String, Error<T::Error>> {
        let note = format!("{}: removed, as they have moved: {}", self.name(), some_of(self.ids.iter(), 0));
        let guards = Guards { expected_revision: Some(self.instance.revision), validate_only: dry_run };
        let edits = Edits { remove: self.ids, ..Edits::default() };
        target
            .write(&self.instance, Command::Edit(edits), guards)
            .await
            .map_err(Error::cut_off(&self.instance.name))?;
        Ok(note)
    }
}
