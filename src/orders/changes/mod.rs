//! What a file asks of an instance. `solve` asks it of an empty one.
//!
//! An import never undoes what the floor has reported or someone has promised, unless it is asked to. Then
//! the [`Exceptions`] name what it undid.

mod exceptions;
mod promises;
mod steps;

use std::collections::{HashMap, HashSet};

use super::centre::Centre;
use super::question::{Error, Question};
use crate::flags::choices;
use crate::instance::{Edits, Instance, Job, JobUpdate, Labels, ScheduledJob, State, Step};
use crate::notation::counted;
pub(crate) use exceptions::Exceptions;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Policy {
    /// Update and remove jobs too, and not only add.
    pub sync: bool,
    pub missing: Missing,
    /// The file's durations are the work that is left.
    pub remaining: bool,
    /// Add a job even though it was completed.
    pub reopen: bool,
    /// Make optional the promises that cannot hold, and do not fail.
    pub relax: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Missing {
    /// Remove it, unless it is running.
    #[default]
    Remove,
    /// Complete it at the clock, even if it is running.
    Done,
    /// Leave it as it is.
    Keep,
}

choices!(Missing { Remove = "remove", Done = "done", Keep = "keep", });

#[derive(Debug, Default)]
pub(crate) struct Changes {
    pub edits: Edits,
    pub exceptions: Exceptions,
}

type OpenJobs<'a> = HashMap<&'a str, &'a ScheduledJob>;

impl Changes {
    /// The instance stays as it is, but changes may be tried on it.
    pub fn between(instance: &mut Instance, mut file: Centre, policy: Policy) -> Result<Self, Error> {
        let plan: Vec<_> = instance.plan().collect();
        let open: OpenJobs = plan.iter().map(|row| (row.job.id.as_str(), row)).collect();
        let mut changes = Self::default();
        steps::name_machines(&mut file, instance)?;
        changes.sort_out_completed(instance, &open, &mut file, policy);
        if policy.sync {
            let named: HashSet<_> = file.jobs.iter().map(|job| &job.id).collect();
            let unread: HashSet<_> = file.unread.iter().collect();
            for gone in plan.iter().filter(|row| !named.contains(&row.job.id) && !unread.contains(&row.job.id)) {
                if file.has_nameless_row && policy.missing != Missing::Keep {
                    changes.exceptions.spared.push(gone.job.id.clone());
                } else {
                    changes.let_go(gone, policy.missing);
                }
            }
        }

        for job in std::mem::take(&mut file.jobs) {
            match open.get(&*job.id) {
                None => changes.edits.add.push(job),
                Some(old) => changes.bring_up_to_date(instance, old, job, &file, policy),
            }
        }
        changes.weigh_promises(instance, &open, policy)?;
        if !policy.sync {
            changes.exceptions.differing.extend(changes.edits.update.drain(..).map(|update| update.id));
        }
        let is_let_go = |update: &&JobUpdate| update.mandatory == Some(false);
        changes.exceptions.unpromised = changes.edits.update.iter().filter(is_let_go).map(|it| it.id.clone()).collect();
        Ok(changes)
    }

    /// An export often lags behind the floor, and still has jobs that are finished.
    fn sort_out_completed(&mut self, instance: &Instance, open: &OpenJobs, file: &mut Centre, policy: Policy) {
        let done: HashSet<_> = instance.completions().map(|done| done.job_id.as_str()).collect();
        let is_done = |job: &Job| done.contains(&*job.id) && !open.contains_key(&*job.id);
        let ids = file.jobs.iter().filter(|job| is_done(job)).map(|job| job.id.clone()).collect();
        if policy.reopen {
            self.exceptions.reopened = ids;
        } else {
            self.exceptions.completed = ids;
            file.jobs.retain(|job| !is_done(job));
        }
    }

    /// For a job that has left the file.
    fn let_go(&mut self, gone: &ScheduledJob, missing: Missing) {
        let Job { id, mandatory, steps, .. } = &gone.job;
        let Exceptions { running, finished, removed_promises, removed_others, .. } = &mut self.exceptions;
        match missing {
            Missing::Keep => {}
            Missing::Done => {
                self.edits.complete.push(id.clone());
                finished.push(id.clone());
            }
            Missing::Remove if gone.state == State::Running || steps.iter().any(Step::is_running) => {
                running.push(id.clone())
            }
            Missing::Remove => {
                self.edits.remove.push(id.clone());
                let removed = if *mandatory { removed_promises } else { removed_others };
                removed.push(id.clone());
            }
        }
    }

    fn bring_up_to_date(
        &mut self,
        instance: &Instance,
        old: &ScheduledJob,
        mut job: Job,
        file: &Centre,
        policy: Policy,
    ) {
        keep_what_the_file_omits(&mut job, &old.job, file);
        let id = job.id.clone();
        let nothing = JobUpdate::new(&id);
        let mut update = update(&old.job, &job);
        let mut noted = Exceptions::default();
        if instance.is_plant() {
            update.processing_time = None;
            let routing = steps::Routing::after(instance, &old.job, job.steps, file, policy);
            if routing.has_no_open_step() && policy.sync {
                return self.let_go(old, policy.missing);
            }
            routing.apply_to(&mut update, &mut noted);
        } else if old.state == State::Running {
            let is_resized = policy.remaining && instance.work_left(&id, None) != Some(job.processing_time);
            if policy.remaining {
                update.processing_time = None;
            }
            if update != nothing {
                self.exceptions.running.push(id.clone());
            }
            update = nothing.clone();
            if is_resized {
                update.processing_time = Some(job.processing_time);
                update.remaining = true;
                noted.resized.push(id);
            }
        } else if old.job.started.is_some() && update.processing_time.is_some() {
            if policy.remaining {
                noted.resized.push(id);
            } else {
                update.processing_time = None;
                noted.begun.push(id);
            }
        }
        if policy.sync {
            self.exceptions.begun.append(&mut noted.begun);
            self.exceptions.resized.append(&mut noted.resized);
            self.exceptions.shortened.append(&mut noted.shortened);
        }
        // A promise that was relaxed before is no difference, as long as it still cannot hold.
        let may_be_relaxed = policy.relax && update == JobUpdate { mandatory: Some(true), ..nothing.clone() };
        match update {
            _ if update == nothing => {}
            _ if policy.sync || may_be_relaxed => self.edits.update.push(update),
            _ => self.exceptions.differing.push(update.id),
        }
    }

    fn weigh_promises(&mut self, instance: &mut Instance, open: &OpenJobs, policy: Policy) -> Result<(), Error> {
        let Some(unkeepable) = promises::weigh(instance, open, &self.edits)? else { return Ok(()) };
        if !policy.relax {
            let (count, first) =
                (counted(unkeepable.ids.len(), "promise"), &unkeepable.ids[..unkeepable.ids.len().min(8)]);
            let more = if first.len() < unkeepable.ids.len() { ", …" } else { "" };
            let (refusal, first) = (unkeepable.refusal, first.join(", "));
            let relaxing = Question::new(format!("{count} cannot hold beside the others: {first}{more}"));
            return Err(Error(vec![
                Question::new(refusal.to_string()),
                relaxing.answer("relax-promises", "", "load them as optional jobs"),
            ]));
        }
        let relaxed: HashSet<_> = unkeepable.ids.iter().collect();
        promises::relax(&mut self.edits, open, |id| relaxed.contains(id));
        self.exceptions.relaxed = unkeepable.ids;
        Ok(())
    }
}

/// Whatever the file has no column for was given by someone else, and stays. So does a new date, for as
/// long as the file has that or the first.
fn keep_what_the_file_omits(job: &mut Job, old: &Job, file: &Centre) {
    match old.original_due {
        None => job.mandatory |= old.mandatory && !file.tells_promises,
        Some(first) if job.due == first || job.due == old.due => {
            (job.due, job.original_due) = (old.due, old.original_due);
            job.mandatory |= old.mandatory;
        }
        Some(_) => {}
    }
    if !file.tells_weights {
        job.weight = old.weight;
    }
    if !file.tells_releases {
        job.release = old.release;
    }
    keep_other_labels(&mut job.labels, &old.labels, file);
}

/// Only what differs: to repeat `mandatory` would renew a broken promise.
fn update(old: &Job, new: &Job) -> JobUpdate {
    let deleted =
        old.labels.keys().filter(|key| !new.labels.contains_key(*key)).map(|key| (key.clone(), String::new()));
    let set = new.labels.iter().filter(|(key, value)| old.labels.get(*key) != Some(value));
    JobUpdate {
        processing_time: Some(new.processing_time).filter(|&time| time != old.processing_time),
        due: Some(new.due).filter(|&due| due != old.due),
        mandatory: Some(new.mandatory).filter(|&mandatory| mandatory != old.mandatory),
        labels: set.map(|(key, value)| (key.clone(), value.clone())).chain(deleted).collect(),
        weight: Some(new.weight).filter(|&weight| weight != old.weight),
        release: if new.release == old.release { None } else { new.release },
        clear_release: new.release.is_none() && old.release.is_some(),
        ..JobUpdate::new(&new.id)
    }
}

/// Adds those of the `old` labels that the file has no column for.
fn keep_other_labels(labels: &mut Labels, old: &Labels, file: &Centre) {
    let others = old.iter().filter(|(key, _)| !file.label_keys.contains(key));
    labels.extend(others.map(|(key, value)| (key.clone(), value.clone())));
}
