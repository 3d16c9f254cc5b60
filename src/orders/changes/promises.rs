//! Which of a file's promises can hold.

use std::collections::HashMap;

use super::OpenJobs;
use crate::instance::{Command, Completions, Edits, Error, Instance, Job, JobUpdate, State};
use crate::planner::MAX_WEIGHT;

/// Promises that cannot hold beside the others.
pub(super) struct Unkeepable {
    /// The fewest that have to go.
    pub ids: Vec<String>,
    /// What the instance would say to them all.
    pub refusal: Error,
}

/// Weighs the promises that `edits` make or change, beside those that the instance has kept and will keep.
pub(super) fn weigh(instance: &mut Instance, open: &OpenJobs, edits: &Edits) -> Result<Option<Unkeepable>, Error> {
    let is_kept = |job: &Job, state| job.mandatory && state == State::Accepted;
    let mut kept: HashMap<_, _> =
        open.iter().filter(|(_, row)| is_kept(&row.job, row.state)).map(|(id, row)| (*id, &row.job)).collect();
    for id in edits.remove.iter().chain(&edits.complete) {
        kept.remove(id.as_str());
    }
    let mut new = Vec::new();
    let terms = |job: &Job| (job.processing_time, job.due, job.release, job.mandatory);
    for (update, old) in edits.update.iter().filter_map(|update| Some((update, open.get(update.id.as_str())?))) {
        let job = update.applied_to(old.job.clone());
        let is_broken = old.job.mandatory && !is_kept(&old.job, old.state);
        // The work that is left is a fact, and makes no new promise.
        let length = if update.remaining { job.processing_time } else { old.job.processing_time };
        let has_new_terms = terms(&job) != (length, old.job.due, old.job.release, old.job.mandatory);
        if !is_broken && (has_new_terms || !update.steps.is_empty()) {
            kept.remove(job.id.as_str());
            if job.mandatory {
                new.push(job);
            }
        }
    }
    new.extend(edits.add.iter().filter(|job| job.mandatory).cloned());
    if new.is_empty() {
        Ok(None)
    } else if instance.is_plant() {
        weigh_in_plant(instance, edits, &new)
    } else {
        weigh_alone(instance, edits, kept.into_values().cloned().collect(), new)
    }
}

/// Tries the `new` promises on a scratch instance that has the same machines and only the `kept` promises.
fn weigh_alone(
    instance: &Instance,
    edits: &Edits,
    kept: Vec<Job>,
    mut new: Vec<Job>,
) -> Result<Option<Unkeepable>, Error> {
    let adding = |add| Command::Edit(Edits { add, ..Edits::default() });
    // A job that has begun is no longer held by its release, which a new one would be.
    let as_new = |job: Job| if job.started.is_some() { Job { release: None, ..job } } else { job };
    let mut settings = instance.settings();
    settings.require_edd_order = false;
    let mut trial = Instance::restore(settings, instance.status(), Completions::default())?;
    trial.apply(adding(kept.into_iter().map(as_new).collect()))?;
    trial.apply(Command::Edit(facts(edits, &trial)))?;
    new = new.into_iter().map(as_new).collect();
    let refusal = match trial.apply(adding(new.clone())) {
        Err(refusal @ Error::MandatoryInfeasible { .. }) => refusal,
        other => return other.map(|_| None),
    };
    // As optional jobs, the most that fit are accepted.
    for job in &mut new {
        job.mandatory = false;
        job.weight = 1;
    }
    let late = trial.apply(adding(new))?.decisions.into_iter().filter(|decision| decision.state == State::Rejected);
    Ok(Some(Unkeepable { ids: late.map(|decision| decision.job.id).collect(), refusal }))
}

/// What the edits report of the jobs that the `trial` has: completions, and the work that is left.
fn facts(edits: &Edits, trial: &Instance) -> Edits {
    let is_there = |id: &String| trial.open_job(id).is_some();
    let work_left = |update: &JobUpdate| JobUpdate {
        processing_time: update.processing_time,
        remaining: true,
        ..JobUpdate::new(&update.id)
    };
    Edits {
        update: edits.update.iter().filter(|update| update.remaining && is_there(&update.id)).map(work_left).collect(),
        complete: edits.complete.iter().filter(|id| is_there(id)).cloned().collect(),
        ..Edits::default()
    }
}

/// In a plant, what is begun and pinned matters too. So the edits are tried on the plant as it is.
fn weigh_in_plant(plant: &mut Instance, edits: &Edits, new: &[Job]) -> Result<Option<Unkeepable>, Error> {
    let refusal = match plant.preview(Command::Edit(edits.clone())) {
        Err(refusal @ Error::MandatoryInfeasible { .. }) => refusal,
        other => return other.map(|_| None),
    };
    let is_new = |id: &String| new.iter().any(|job| job.id == *id);
    let mut heavy = edits.clone();
    for job in heavy.add.iter_mut().filter(|job| job.mandatory) {
        job.mandatory = false;
        job.weight = MAX_WEIGHT;
    }
    for update in heavy.update.iter_mut().filter(|update| is_new(&update.id)) {
        update.mandatory = Some(false);
        update.weight = Some(MAX_WEIGHT);
    }
    let late = plant.preview(Command::Edit(heavy))?.decisions.into_iter().filter(|it| it.state == State::Rejected);
    Ok(Some(Unkeepable { ids: late.map(|decision| decision.job.id).filter(is_new).collect(), refusal }))
}

/// Makes these jobs optional.
pub(super) fn relax(edits: &mut Edits, open: &OpenJobs, is_relaxed: impl Fn(&String) -> bool) {
    for job in edits.add.iter_mut().filter(|job| is_relaxed(&job.id)) {
        job.mandatory = false;
    }
    for update in edits.update.iter_mut().filter(|update| is_relaxed(&update.id)) {
        let was_promised = open.get(update.id.as_str()).is_some_and(|old| old.job.mandatory);
        update.mandatory = if was_promised { Some(false) } else { None };
    }
    edits.update.retain(|update| *update != JobUpdate::new(&update.id));
}
