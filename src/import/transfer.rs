//! One instance's part of an import: rehearsed on a copy, and then sent.

use std::cell::Cell;
use std::collections::HashSet;

use super::source::Template;
use super::{Error, Fault, Outcome, Target, WriteOptions, footprint};
use crate::flags::Values;
use crate::instance::{Cause, Command, Edits, Instance, InstanceUpdate, Settings};
use crate::orders::{self, Centre, Changes, Missing, Policy, Question};
use crate::proto::Info;

/// Half of what a daemon takes by default.
const REQUEST_BYTES: usize = 2 << 20;

/// How often an instance is read anew when others write to it in between.
const TRIES: usize = 20;

pub(super) struct Importer<T> {
    pub target: T,
    pub template: Template,
    pub policy: Policy,
    pub allow_empty: bool,
    /// `--expect-revision` was given, so a conflict ends the import, and the instance is not read anew.
    pub has_expected_revisions: bool,
}

/// What an import asks of one instance.
#[derive(Clone)]
pub(super) enum Task<'a> {
    /// To take the file's rows for it.
    Match(&'a Centre),
    /// To lose all its jobs, as the file has no row for it.
    Empty(Box<Centre>),
    /// To lose these jobs, as they have moved.
    Remove { name: String, ids: Vec<String> },
}

impl Task<'_> {
    fn name(&self) -> &str {
        match self {
            Self::Match(centre) => &centre.name,
            Self::Empty(centre) => &centre.name,
            Self::Remove { name, .. } => name,
        }
    }
}

pub(super) struct Transfer<'a> {
    task: Task<'a>,
    baseline: Baseline,
    pub requests: Vec<Edits>,
    pub outcome: Outcome,
}

impl Transfer<'_> {
    /// Whether the file names its instance.
    pub fn is_for_rows(&self) -> bool {
        matches!(self.task, Task::Match(_))
    }
}

/// The instance that the requests were made for.
enum Baseline {
    New(Box<Settings>),
    /// At its revision, with the work centres that a plant must get first.
    Existing(Box<Info>, Option<InstanceUpdate>),
}

impl<T: Target> Importer<T> {
    pub async fn prepare<'a>(&self, task: Task<'a>, info: Option<&Info>) -> Result<Transfer<'a>, Error<T::Error>> {
        let existing = match info {
            Some(info) => Some(self.target.copy(info).await.map_err(Error::Unread)?),
            None => None,
        };
        Ok(self.rehearse(task, existing)?)
    }

    /// `existing` is a copy of the instance, unless that is new.
    pub fn rehearse<'a>(&self, task: Task<'a>, existing: Option<(Instance, Info)>) -> Result<Transfer<'a>, Fault> {
        let name = task.name().to_owned();
        self.try_out(task, existing).map_err(|questions| Fault::about(&name, questions))
    }

    fn try_out<'a>(&self, task: Task<'a>, existing: Option<(Instance, Info)>) -> Result<Transfer<'a>, orders::Error> {
        let no_rows = Centre::default();
        let rows = if let Task::Match(rows) = task { rows } else { &no_rows };
        let revision = existing.as_ref().map_or(0, |(_, info)| info.revision);
        let (mut copy, baseline) = match existing {
            Some((copy, info)) => {
                let new_centres = self.new_centres(rows, &info)?;
                (copy, Baseline::Existing(Box::new(info), new_centres))
            }
            None => {
                let settings = self.template.settings_for(rows)?;
                (Instance::new(settings.clone(), Vec::new(), self.template.now)?.0, Baseline::New(Box::new(settings)))
            }
        };
        let before = copy.status();
        let open_count = copy.general_size();
        if let Baseline::Existing(_, Some(new_centres)) = &baseline {
            copy.apply(Command::UpdateInstance(new_centres.clone()))?;
        }
        let Changes { edits, mut exceptions, missing_count } = self.changes(&task, &mut copy)?;
        footprint::check(footprint::of_new_routings(&edits), self.target.memory_limit())?;
        let added = edits.add.len();
        let updated = edits.update.len();
        let removed = edits.remove.len();
        let completed = edits.complete.len();
        let requests = orders::requests(&copy, edits.clone(), REQUEST_BYTES);
        let pinned = pinned_steps(&copy, &edits);
        // How the edits are split into requests matters only if a promise is broken: it may be restored in room that
        // one request makes for a new promise in the next. Otherwise the copy takes all edits at once.
        let batches = if before.broken_promises > 0 { requests.clone() } else { vec![edits] };
        for edits in batches {
            exceptions.broken.extend(copy.stage(&Command::Edit(edits))?.event.broken_promises);
            copy.commit();
        }
        let still_pinned: HashSet<_> = pinned_steps(&copy, &Edits::default()).into_iter().collect();
        exceptions.unpinned = pinned.into_iter().filter(|step| !still_pinned.contains(step)).collect();
        copy.stage_overdue();
        copy.commit();
        let outcome = Outcome {
            name: task.name().to_owned(),
            revision,
            added,
            updated,
            removed,
            completed,
            exceptions,
            before,
            after: copy.status(),
            settings: copy.small_settings(),
            missing_count: if matches!(task, Task::Match(_)) { missing_count } else { 0 },
            open_count,
        };
        Ok(Transfer { task, baseline, requests, outcome })
    }

    fn changes(&self, task: &Task, copy: &mut Instance) -> Result<Changes, orders::Error> {
        match task {
            Task::Match(rows) => {
                let changes = Changes::between(copy, (*rows).clone(), &self.policy)?;
                self.check_is_not_emptied(copy, rows, &changes.edits)?;
                Ok(changes)
            }
            Task::Empty(no_rows) => {
                let missing = if self.policy.missing == Missing::Done { Missing::Done } else { Missing::Remove };
                Changes::between(copy, (**no_rows).clone(), &Policy { missing, ..self.policy.clone() })
            }
            Task::Remove { ids, .. } => Ok(Changes::removing(copy, ids)),
        }
    }

    fn check_is_not_emptied(&self, copy: &Instance, rows: &Centre, edits: &Edits) -> Result<(), orders::Error> {
        if self.allow_empty {
            return Ok(());
        }
        let status = copy.status();
        let removes_all = edits.add.is_empty() && edits.remove.len() == status.accepted + status.rejected;
        let text = match (edits.remove.len(), edits.complete.len()) {
            (count @ 1.., _) if removes_all => format!("the file would remove all {count} of its waiting jobs"),
            (_, count @ 1..) if rows.jobs.is_empty() => format!("the file would complete all {count} of its open jobs"),
            _ => return Ok(()),
        };
        Err(Question::new(text).answer("allow-empty", "", "that is right").into())
    }

    /// The work centres that the file has, and a plant has not.
    fn new_centres(&self, file: &Centre, plant: &Info) -> Result<Option<InstanceUpdate>, orders::Error> {
        let is_new = |name: &String| plant.settings.work_centres.iter().all(|centre| centre.name != *name);
        let new = file.work_centres.iter().filter(|centre| is_new(&centre.name) && !file.jobs.is_empty());
        let (set_work_centres, set_machines) = self.template.work_centres(new, &Values::of(plant))?;
        let update = InstanceUpdate { set_work_centres, set_machines, ..InstanceUpdate::default() };
        Ok(if update.set_work_centres.is_empty() { None } else { Some(update) })
    }

    pub async fn send(&self, mut transfer: Transfer<'_>, on_sent: &dyn Fn()) -> Result<Outcome, Error<T::Error>> {
        let name = transfer.outcome.name.clone();
        let cut_off = Error::cut_off(&name);
        let mut tries = 1;
        // Once a request has been sent, a new rehearsal covers only the rest. So the earlier outcome is reported.
        let mut first_outcome = None;
        loop {
            let has_sent = Cell::new(false);
            let on_sent = || {
                has_sent.set(true);
                on_sent();
            };
            match self.send_once(&name, transfer.baseline, transfer.requests, &on_sent).await {
                Ok(()) => return Ok(self.as_planned(first_outcome.unwrap_or(transfer.outcome)).await),
                Err(error) if T::is_conflict(&error) && tries < TRIES && !self.has_expected_revisions => tries += 1,
                Err(error) => return Err(cut_off(error)),
            }
            if first_outcome.is_none() && has_sent.get() {
                first_outcome = Some(transfer.outcome);
            }
            let info = self.target.describe(&name).await.map_err(&cut_off)?;
            let copy = self.target.copy(&info).await.map_err(&cut_off)?;
            let stopped = format!("the import stopped at {name}");
            transfer =
                self.try_out(transfer.task, Some(copy)).map_err(|questions| Fault::about(&stopped, questions))?;
        }
    }

    /// The daemon's search may end otherwise than the copy's did, so a general book's counts are read back.
    async fn as_planned(&self, outcome: Outcome) -> Outcome {
        if outcome.after.is_general
            && let Ok(info) = self.target.describe(&outcome.name).await
        {
            return Outcome { after: info.status, ..outcome };
        }
        outcome
    }

    async fn send_once(
        &self,
        name: &str,
        baseline: Baseline,
        requests: Vec<Edits>,
        on_sent: &dyn Fn(),
    ) -> Result<(), T::Error> {
        let mut requests = requests.into_iter();
        let info = match baseline {
            Baseline::Existing(info, None) => *info,
            Baseline::Existing(info, Some(new_centres)) => {
                let options = WriteOptions { expected_revision: Some(info.revision), ..WriteOptions::default() };
                let revision = self.target.write(&info, Command::UpdateInstance(new_centres), options).await?;
                Info { revision, ..*info }
            }
            Baseline::New(settings) => {
                let jobs = requests.next().unwrap_or_default().add;
                let info = self.target.create(name, *settings, jobs).await?;
                on_sent();
                info
            }
        };
        let mut revision = info.revision;
        for edits in requests {
            // A job that has been started in the meantime must not be changed or removed.
            let only_adds = edits.update.is_empty() && edits.remove.is_empty() && edits.complete.is_empty();
            revision = if only_adds && !self.has_expected_revisions {
                self.target.write(&info, Command::Edit(edits), WriteOptions::default()).await?
            } else {
                self.edit_unless_written_to(&info, edits, revision).await?
            };
            on_sent();
        }
        Ok(())
    }

    /// Returns the new revision. What the instance has done by itself since `revision`, as time passed or jobs
    /// got new dates, is no reason to refuse.
    async fn edit_unless_written_to(&self, info: &Info, edits: Edits, mut revision: u64) -> Result<u64, T::Error> {
        let updated: HashSet<_> = edits.update.iter().map(|update| &update.id).collect();
        loop {
            let options = WriteOptions { expected_revision: Some(revision), ..WriteOptions::default() };
            let conflict = match self.target.write(info, Command::Edit(edits.clone()), options).await {
                Err(error) if T::is_conflict(&error) => error,
                answer => return answer,
            };
            let Some(between) = self.target.event_after(info, revision).await? else { return Err(conflict) };
            // An update was worked out for the job as it was.
            let touches_update = between.decisions.iter().any(|decision| updated.contains(&decision.job.id));
            let is_harmless =
                between.cause == Cause::ClockAdvanced || between.cause == Cause::JobsRescheduled && !touches_update;
            if !is_harmless {
                return Err(conflict);
            }
            revision += 1;
        }
    }
}

/// The names of the pinned steps, except those that `edits` complete.
fn pinned_steps(instance: &Instance, edits: &Edits) -> Vec<String> {
    if !instance.is_plant() {
        return Vec::new();
    }
    let orders: HashSet<_> = edits.complete.iter().collect();
    let steps: HashSet<_> =
        edits.update.iter().flat_map(|it| it.complete_steps.iter().map(|id| (&it.id, id))).collect();
    let mut names = Vec::new();
    for (order, ..) in instance.waiting_jobs(None).filter(|(order, ..)| !orders.contains(&order.id)) {
        let pinned = order.steps.iter().filter(|step| step.is_pinned() && !steps.contains(&(&order.id, &step.id)));
        names.extend(pinned.map(|step| step.name_in(&order)));
    }
    names
}
