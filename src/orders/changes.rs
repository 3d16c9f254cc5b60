//! What a file asks of an instance. `solve` asks it of an empty one.

use std::collections::{HashMap, HashSet};

use super::centre::Centre;
use super::promises;
use super::question::{Error, Question};
use crate::instance::{Edits, Instance, Job, JobUpdate, ScheduledJob, State};
use crate::notation::{counted, some_of};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Policy {
    /// Update and remove jobs too, and not only add.
    pub sync: bool,
    /// Add a job even though it was completed.
    pub reopen: bool,
    /// Make optional the promises that cannot hold, and do not fail.
    pub relax: bool,
}

/// The ids of the file's jobs that are not simply added, updated or the same.
#[derive(Clone, Debug, Default)]
pub(crate) struct Exceptions {
    /// Open with other values, which only a sync would change.
    pub differing: Vec<String>,
    pub completed: Vec<String>,
    /// On a machine, and so left alone although the file has it otherwise or not at all.
    pub running: Vec<String>,
    /// Optional, because their promises cannot hold.
    pub relaxed: Vec<String>,
}

impl Exceptions {
    /// Every relaxed promise is named, and the first few of the others.
    pub fn notes(&self, instance: &str) -> Vec<String> {
        let lists = [
            ("skipped as completed (--reopen adds them again)", some_of(self.completed.iter(), 0)),
            ("running, so left alone", some_of(self.running.iter(), 0)),
            ("left as they are, though the file differs (--sync updates them)", some_of(self.differing.iter(), 0)),
            ("optional, because their promises cannot hold", self.relaxed.join(", ")),
        ];
        lists
            .into_iter()
            .filter(|(_, ids)| !ids.is_empty())
            .map(|(what, ids)| format!("{instance}: {what}: {ids}"))
            .collect()
    }
}

#[derive(Debug, Default)]
pub(crate) struct Changes {
    pub edits: Edits,
    pub exceptions: Exceptions,
}

impl Changes {
    pub fn between(instance: &Instance, mut file: Centre, policy: Policy) -> Result<Self, Error> {
        let plan: Vec<_> = instance.plan().collect();
        let open: HashMap<&str, &ScheduledJob> = plan.iter().map(|row| (row.job.id.as_str(), row)).collect();
        let mut changes = Self::default();
        if !policy.reopen {
            let done: HashSet<_> = instance.completions().map(|done| done.job_id.as_str()).collect();
            let lagging = file.jobs.extract_if(.., |job| done.contains(&*job.id) && !open.contains_key(&*job.id));
            changes.exceptions.completed = lagging.map(|job| job.id).collect();
        }
        if policy.sync {
            let named: HashSet<_> = file.jobs.iter().map(|job| &job.id).chain(&file.unread).collect();
            for gone in plan.iter().filter(|row| !named.contains(&row.job.id)) {
                match gone.state {
                    State::Running => changes.exceptions.running.push(gone.job.id.clone()),
                    _ => changes.edits.remove.push(gone.job.id.clone()),
                }
            }
        }
        let mut wanted = std::mem::take(&mut file.jobs);
        wanted.retain_mut(|job| {
            let Some(old) = open.get(&*job.id) else { return true };
            keep_what_the_file_omits(job, &old.job, &file);
            // A promise that was relaxed before is no difference, as long as it still cannot hold.
            let may_be_relaxed = policy.relax && *job == old.job.clone().mandatory();
            match (*job == old.job, old.state) {
                (true, _) => {}
                (_, State::Running) => changes.exceptions.running.push(job.id.clone()),
                _ if policy.sync || may_be_relaxed => return true,
                _ => changes.exceptions.differing.push(job.id.clone()),
            }
            false
        });

        changes.weigh_promises(instance, &open, &mut wanted, policy)?;
        for job in wanted {
            match open.get(&*job.id) {
                None => changes.edits.add.push(job),
                Some(old) if old.job == job => {}
                Some(old) if policy.sync => changes.edits.update.push(update(&old.job, job)),
                Some(_) => changes.exceptions.differing.push(job.id),
            }
        }
        Ok(changes)
    }

    /// `wanted` is the new and the changed jobs, as they are to be.
    fn weigh_promises(
        &mut self,
        instance: &Instance,
        open: &HashMap<&str, &ScheduledJob>,
        wanted: &mut [Job],
        policy: Policy,
    ) -> Result<(), Error> {
        let is_kept = |row: &ScheduledJob| row.job.mandatory && row.state == State::Accepted;
        let terms = |job: &Job| (job.processing_time, job.due, job.release, job.mandatory);
        let mut kept: HashMap<_, _> =
            open.iter().filter(|(_, row)| is_kept(row)).map(|(id, row)| (*id, &row.job)).collect();
        for id in &self.edits.remove {
            kept.remove(id.as_str());
        }
        let mut new = Vec::new();
        for job in wanted.iter() {
            let old = open.get(&*job.id);
            let is_broken = old.is_some_and(|old| old.job.mandatory && !is_kept(old));
            if !is_broken && old.is_none_or(|old| terms(&old.job) != terms(job)) {
                kept.remove(&*job.id);
                new.extend(job.mandatory.then(|| job.clone()));
            }
        }
        let Some(unkeepable) = promises::weigh(instance, kept.into_values().cloned().collect(), new)? else {
            return Ok(());
        };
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
        wanted.iter_mut().filter(|job| relaxed.contains(&job.id)).for_each(|job| job.mandatory = false);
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
    let others = old.labels.iter().filter(|(key, _)| !file.label_keys.contains(key));
    job.labels.extend(others.map(|(key, value)| (key.clone(), value.clone())));
}

/// Only what differs: to repeat `mandatory` would renew a broken promise.
fn update(old: &Job, new: Job) -> JobUpdate {
    let deleted =
        old.labels.keys().filter(|key| !new.labels.contains_key(*key)).map(|key| (key.clone(), String::new()));
    let set = new.labels.iter().filter(|(key, value)| old.labels.get(*key) != Some(value));
    JobUpdate {
        processing_time: Some(new.processing_time).filter(|&time| time != old.processing_time),
        due: Some(new.due).filter(|&due| due != old.due),
        mandatory: Some(new.mandatory).filter(|&mandatory| mandatory != old.mandatory),
        labels: set.map(|(key, value)| (key.clone(), value.clone())).chain(deleted).collect(),
        weight: Some(new.weight).filter(|&weight| weight != old.weight),
        release: new.release.filter(|_| new.release != old.release),
        clear_release: new.release.is_none() && old.release.is_some(),
        id: new.id,
    }
}
