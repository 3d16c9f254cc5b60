//! Jobs that are new to one work centre of a file, and still open on another for which the file does not have them.
//!
//! A sync leaves a work centre alone that the file does not name, since it may belong to another file. And one
//! order may well be on two. So only the planner can say whether a job has moved.

use std::collections::HashMap;

use super::transfer::{Importer, Task, Transfer};
use super::{Error, Fault, Target, has_open_jobs};
use crate::flags::choices;
use crate::instance::State;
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

#[derive(Default)]
pub(super) struct Moves<'a> {
    pub removals: Vec<Transfer<'a>>,
    /// About the jobs that stay on both, although nobody has asked for that.
    pub warning: Option<Question>,
}

/// Looks for the new jobs of `transfers` among what those leave open, and in the `absent` instances.
pub(super) async fn find<'a, T: Target>(
    importer: &Importer<T>,
    transfers: &[Transfer<'_>],
    absent: &[&Info],
    moved: Option<Moved>,
) -> Result<Moves<'a>, Error<T::Error>> {
    if moved == Some(Moved::Keep) || transfers.len() + absent.len() < 2 {
        return Ok(Moves::default());
    }
    let mut new_jobs = HashMap::new();
    for transfer in transfers {
        let added = transfer.requests.iter().flat_map(|edits| &edits.add);
        new_jobs.extend(added.map(|job| (job.id.as_str(), transfer.outcome.name.as_str())));
    }
    let new_centre = |id: &String| new_jobs.get(id.as_str()).copied();

    let mut on_both = Vec::new();
    for Transfer { outcome, .. } in transfers {
        for id in &outcome.exceptions.running_but_missing {
            if let Some(new_centre) = new_centre(id) {
                return Err(still_running(id, new_centre, &outcome.name).into());
            }
        }
        let left_open = outcome.exceptions.missing_but_kept.iter().chain(&outcome.exceptions.spared);
        on_both.extend(left_open.filter_map(|id| Some(describe(id, new_centre(id)?, &outcome.name))));
    }

    let mut removals = Vec::new();
    for info in absent.iter().filter(|info| !new_jobs.is_empty() && has_open_jobs(info)) {
        let (copy, info) = importer.target.copy(info).await.map_err(Error::Unread)?;
        let mut ids = Vec::new();
        for row in copy.plan() {
            let id = row.job.id;
            let Some(new_centre) = new_centre(&id) else { continue };
            match moved {
                _ if !importer.policy.sync => on_both.push(describe(&id, new_centre, &info.name)),
                _ if row.state == State::Running => return Err(still_running(&id, new_centre, &info.name).into()),
                None => return Err(still_open(&id, new_centre, &info.name).into()),
                Some(_) => ids.push(id),
            }
        }
        if !ids.is_empty() {
            let task = Task::Remove { name: info.name.clone(), ids };
            removals.push(importer.rehearse(task, Some((copy, info)))?);
        }
    }
    Ok(Moves { removals, warning: warning(on_both, importer.policy.sync) })
}

fn describe(id: &str, new_centre: &str, old_centre: &str) -> String {
    format!("{id} (new to {new_centre}, still on {old_centre})")
}

fn warning(on_both: Vec<String>, is_sync: bool) -> Option<Question> {
    if on_both.is_empty() {
        return None;
    }
    let question = Question::new(format!("planned on two work centres: {}", some_of(on_both.into_iter(), 0)));
    Some(if is_sync {
        question.answer("moved", "keep", "they belong on both")
    } else {
        question.answer("sync", "", "make each work centre match the file")
    })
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
