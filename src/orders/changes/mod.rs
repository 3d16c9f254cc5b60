//! What a file asks of an instance. `solve` asks it of an empty one.
//!
//! An import never undoes what the floor has reported or someone has promised, unless it is asked to. Then
//! the [`Exceptions`] name what it undid.

mod exceptions;
mod places;
mod promises;
mod steps;

use std::cell::LazyCell;
use std::collections::{HashMap, HashSet};

use super::centre::Centre;
use super::question::{Error, Question};
use crate::flags::{Selection, choices};
use crate::instance::{Edits, Instance, Job, JobUpdate, Labels, ScheduledJob, State, Step};
use crate::notation::counted;
pub(crate) use exceptions::Exceptions;

#[derive(Clone, Debug, Default)]
pub(crate) struct Policy {
    /// Update and remove jobs too, and not only add.
    pub sync: bool,
    pub missing: Missing,
    /// The file's durations are the work that is left.
    pub remaining: bool,
    /// The jobs to add even though they were completed.
    pub reopen: Selection,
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
    /// The jobs, or in a plant the open steps, that are removed or completed because they have left the file.
    pub missing_count: usize,
}

/// The open jobs that are promised or in the file.
type OpenJobs<'a> = HashMap<&'a str, &'a ScheduledJob>;

impl Changes {
    /// The instance stays as it is, but changes may be tried on it.
    pub fn between(instance: &mut Instance, mut file: Centre, policy: &Policy) -> Result<Self, Error> {
        let in_file = ids_of(&file);
        let matters = |row: &ScheduledJob| row.job.mandatory || in_file.contains(&row.job.id);
        let rows: Vec<_> = instance.plan().filter(matters).map(without_labels).collect();
        drop(in_file);
        let open: OpenJobs = rows.iter().map(|row| (row.job.id.as_str(), row)).collect();
        let mut changes = Self::default();
        places::check(&mut file, instance)?;
        changes.sort_out_completed(instance, &open, &mut file, policy);
        changes.sort_out_missing(instance, &file, policy);
        changes.edits.add.reserve(file.jobs.len().saturating_sub(open.len()));
        for job in std::mem::take(&mut file.jobs) {
            match open.get(&*job.id).zip(instance.open_job(&job.id)) {
                None => changes.edits.add.push(job),
                Some((&row, with_labels)) => {
                    let old = ScheduledJob { job: with_labels, ..row.clone() };
                    changes.bring_up_to_date(instance, &old, job, &file, policy);
                }
            }
        }
        changes.weigh_promises(instance, &open, policy)?;
        if !policy.sync {
            changes.exceptions.differing.extend(changes.edits.update.drain(..).map(|update| update.id));
        }
        changes.name_undone_promises(&open);
        Ok(changes)
    }

    /// For jobs that have moved to another work centre, as far as they are still waiting.
    pub fn removing(instance: &Instance, ids: &[String]) -> Self {
        let ids: HashSet<_> = ids.iter().collect();
        let mut changes = Self::default();
        changes.exceptions.have_moved = true;
        for row in instance.plan().filter(|row| ids.contains(&row.job.id)) {
            changes.let_go(&row, Missing::Remove);
        }
        changes
    }

    /// An export often lags behind the floor, and still has jobs that are finished.
    fn sort_out_completed(&mut self, instance: &Instance, open: &OpenJobs, file: &mut Centre, policy: &Policy) {
        let done: HashSet<_> = instance.completions().map(|done| done.job_id.as_str()).collect();
        let Exceptions { reopened, completed, .. } = &mut self.exceptions;
        file.jobs.retain(|job| {
            if !done.contains(&*job.id) || open.contains_key(&*job.id) {
                return true;
            }
            let is_rework = policy.reopen.has(&job.id);
            let named = if is_rework { &mut *reopened } else { &mut *completed };
            named.push(job.id.clone());
            is_rework
        });
    }

    fn sort_out_missing(&mut self, instance: &Instance, file: &Centre, policy: &Policy) {
        let in_file = ids_of(file);
        let unread: HashSet<_> = file.unread.iter().collect();
        let missing = if policy.sync { policy.missing } else { Missing::Keep };
        // A row that has lost its order number makes a job such as `/20`.
        let endings: HashSet<_> =
            file.jobs.iter().map(|job| job.id.as_str()).filter(|id| id.starts_with('/')).collect();
        let has_lost_its_order = |id: &str| id.match_indices('/').any(|(at, _)| endings.contains(&id[at..]));
        for gone in instance.plan().filter(|row| !in_file.contains(&row.job.id)) {
            let id = &gone.job.id;
            let may_be_in_file = file.has_nameless_row || unread.contains(id) || has_lost_its_order(id);
            if may_be_in_file && missing != Missing::Keep {
                self.exceptions.spared.push(gone.job.id.clone());
            } else {
                self.let_go(&gone, missing);
            }
        }
    }

    /// For a job that has left the file.
    fn let_go(&mut self, gone: &ScheduledJob, missing: Missing) {
        let Job { id, mandatory, steps, started, .. } = &gone.job;
        let is_running = gone.state == State::Running || steps.iter().any(Step::is_running);
        let has_begun = started.is_some() || steps.iter().any(Step::has_begun);
        let noted = &mut self.exceptions;
        let (edits, named) = match missing {
            Missing::Keep => return noted.missing_but_kept.push(id.clone()),
            Missing::Remove if is_running => return noted.running_but_missing.push(id.clone()),
            Missing::Remove if *mandatory => (&mut self.edits.remove, &mut noted.removed_promises),
            Missing::Remove if has_begun => (&mut self.edits.remove, &mut noted.removed_begun),
            Missing::Remove => (&mut self.edits.remove, &mut noted.removed_others),
            Missing::Done => (&mut self.edits.complete, &mut noted.finished),
        };
        edits.push(id.clone());
        named.push(id.clone());
        self.missing_count += steps.iter().filter(|step| !step.is_done()).count().max(1);
    }

    fn bring_up_to_date(
        &mut self,
        instance: &Instance,
        old: &ScheduledJob,
        mut job: Job,
        file: &Centre,
        policy: &Policy,
    ) {
        keep_what_the_file_omits(&mut job, &old.job, file);
        let mut update = update(&old.job, &job);
        // Only a sync does anything, and so only its exceptions are worth naming.
        let mut discarded = Exceptions::default();
        let noted = if policy.sync { &mut self.exceptions } else { &mut discarded };
        if instance.is_plant() {
            let routing = steps::Routing::after(instance, &old.job, job.steps, file, policy);
            if routing.has_no_open_step() && policy.sync {
                return self.let_go(old, policy.missing);
            }
            self.missing_count += routing.missing_count();
            routing.apply_to(&mut update, noted);
        } else if old.state == State::Running {
            let left = instance.work_left(&job.id, None);
            update = self.update_running(update, job.processing_time, left, policy);
        } else if old.job.started.is_some() && update.processing_time.is_some() {
            if policy.remaining {
                update.remaining = true;
                noted.resized.push(job.id);
            } else {
                update.processing_time = None;
                noted.begun.push(job.id);
            }
        }
        let nothing = JobUpdate::new(&update.id);
        // A promise that was relaxed before is no difference, as long as it still cannot hold.
        let may_be_relaxed = policy.relax && update == JobUpdate { mandatory: Some(true), ..nothing.clone() };
        match update {
            _ if update == nothing => {}
            _ if policy.sync || may_be_relaxed => self.edits.update.push(update),
            _ => self.exceptions.differing.push(update.id),
        }
    }

    /// Of all that is `asked`, a running job takes only the work that is left, if that is the file's `length`.
    fn update_running(&mut self, mut asked: JobUpdate, length: i64, left: Option<i64>, policy: &Policy) -> JobUpdate {
        let nothing = JobUpdate::new(&asked.id);
        if policy.remaining {
            asked.processing_time = None;
        }
        if asked != nothing {
            self.exceptions.running.push(asked.id.clone());
        }
        if !policy.remaining || left == Some(length) {
            return nothing;
        }
        if policy.sync {
            self.exceptions.resized.push(asked.id);
        }
        JobUpdate { processing_time: Some(length), remaining: true, ..nothing }
    }

    fn name_undone_promises(&mut self, open: &OpenJobs) {
        for update in &self.edits.update {
            let Some(old) = open.get(update.id.as_str()).map(|row| &row.job) else { continue };
            if update.mandatory == Some(false) {
                self.exceptions.unpromised.push(update.id.clone());
            } else if update.due.is_some() && (old.mandatory || old.original_due.is_some()) {
                self.exceptions.redated.push(update.id.clone());
            }
        }
    }

    fn weigh_promises(&mut self, instance: &mut Instance, open: &OpenJobs, policy: &Policy) -> Result<(), Error> {
        let Some(unkeepable) = promises::weigh(instance, open, &self.edits)? else { return Ok(()) };
        if !policy.relax {
            let count = counted(unkeepable.ids.len(), "promise");
            let first = &unkeepable.ids[..unkeepable.ids.len().min(8)];
            let more = if first.len() < unkeepable.ids.len() { ", …" } else { "" };
            let first = first.join(", ");
            let relaxing = Question::new(format!("{count} cannot hold beside the others: {first}{more}"));
            return Err(Error(vec![
                Question::new(unkeepable.refusal.to_string()),
                relaxing.answer("relax-promises", "", "load them as optional jobs"),
            ]));
        }
        let relaxed: HashSet<_> = unkeepable.ids.iter().collect();
        promises::relax(&mut self.edits, open, |id| relaxed.contains(id));
        self.exceptions.relaxed = unkeepable.ids;
        Ok(())
    }
}

/// Whatever the file has no column for was given by someone else, and stays. A rescheduled job also keeps
/// its new date, as long as the file has either that date or the original one.
fn keep_what_the_file_omits(job: &mut Job, old: &Job, file: &Centre) {
    match old.original_due {
        None => job.mandatory |= old.mandatory && !file.tells_promises,
        Some(first) if job.due == first || job.due == old.due => {
            job.due = old.due;
            job.first_due = None;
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
        processing_time: if_changed(old.processing_time, new.processing_time),
        due: if_changed(old.due, new.due),
        mandatory: if_changed(old.mandatory, new.mandatory),
        labels: set.map(|(key, value)| (key.clone(), value.clone())).chain(deleted).collect(),
        weight: if_changed(old.weight, new.weight),
        release: if new.release == old.release { None } else { new.release },
        clear_release: new.release.is_none() && old.release.is_some(),
        first_due: new.first_due,
        ..JobUpdate::new(&new.id)
    }
}

fn if_changed<T: PartialEq>(old: T, new: T) -> Option<T> {
    if new == old { None } else { Some(new) }
}

/// The set is made at its first use, so an empty instance is spared the work.
fn ids_of<'a>(file: &'a Centre) -> LazyCell<HashSet<&'a String>, impl FnOnce() -> HashSet<&'a String>> {
    LazyCell::new(|| file.jobs.iter().map(|job| &job.id).collect())
}

/// Labels take many times the memory that an instance needs for them, so they are fetched for one job at a time.
fn without_labels(mut row: ScheduledJob) -> ScheduledJob {
    row.job.labels = Labels::new();
    row.job.steps.iter_mut().for_each(|step| step.labels = Labels::new());
    row
}

/// Adds those of the `old` labels that the file has no column for.
fn keep_other_labels(labels: &mut Labels, old: &Labels, file: &Centre) {
    let others = old.iter().filter(|(key, _)| !file.label_keys.contains(key));
    labels.extend(others.map(|(key, value)| (key.clone(), value.clone())));
}
