//! One instance's part of an import: rehearsed on a copy, and then sent.

use std::cell::Cell;
use std::collections::HashSet;

use super::source::Template;
use super::{Error, Fault, Guards, Target};
use crate::flags::Values;
use crate::instance::{Cause, Command, Edits, Instance, InstanceUpdate, Settings, Status};
use crate::notation::{counted, some_of};
use crate::orders::{self, Centre, Changes, Exceptions, Policy, Question};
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
}

pub(super) struct Transfer<'a> {
    centre: &'a Centre,
    ground: Ground,
    pub requests: Vec<Edits>,
    pub outcome: Outcome,
}

/// The instance that the requests were made for.
enum Ground {
    New(Box<Settings>),
    /// At its revision, with the work centres that a plant must get first.
    Existing(Box<Info>, Option<InstanceUpdate>),
}

/// What an import does to one instance.
pub(crate) struct Outcome {
    pub name: String,
    pub created: bool,
    pub added: usize,
    pub updated: usize,
    pub removed: usize,
    pub completed: usize,
    pub exceptions: Exceptions,
    pub before: Status,
    pub after: Status,
}

impl Transfer<'_> {
    /// The ids of the running jobs that the file no longer has for this instance.
    pub fn running_but_gone(&self) -> impl Iterator<Item = &String> {
        let is_in_file = |id: &String| self.centre.jobs.iter().any(|job| job.id == *id);
        self.outcome.exceptions.running.iter().filter(move |id| !is_in_file(id))
    }

    /// What may well be right, but is often a sign of a wrong file.
    pub fn warnings(&self) -> Vec<Question> {
        let Outcome { name, removed, completed, before, .. } = &self.outcome;
        let (gone, open) = (removed + completed, before.accepted + before.rejected);
        let mut warnings = Vec::new();
        if gone > 1 && 2 * gone > open {
            let jobs = counted(open, "waiting job");
            warnings
                .push(Question::new(format!("{name}: {gone} of its {jobs} are not in the file; is that complete?")));
        }
        let running = some_of(self.running_but_gone(), 0);
        if !running.is_empty() {
            let question = Question::new(format!("{name}: still running, but no longer in the file: {running}"));
            warnings.push(question.answer("missing", "done", "complete what has left the file"));
        }
        warnings
    }
}

impl<T: Target> Importer<T> {
    pub async fn prepare<'a>(&self, centre: &'a Centre, info: Option<&Info>) -> Result<Transfer<'a>, Error<T::Error>> {
        let existing = match info {
            Some(info) => Some(self.target.copy(info).await.map_err(Error::Unread)?),
            None => None,
        };
        Ok(self.rehearse(centre, existing).map_err(|questions| Fault::about(&centre.name, questions))?)
    }

    fn rehearse<'a>(
        &self,
        centre: &'a Centre,
        existing: Option<(Instance, Info)>,
    ) -> Result<Transfer<'a>, orders::Error> {
        let (mut copy, ground) = match existing {
            Some((copy, info)) => {
                let new_centres = self.new_centres(centre, &info)?;
                (copy, Ground::Existing(Box::new(info), new_centres))
            }
            None => {
                let settings = self.template.settings_for(centre)?;
                (Instance::new(settings.clone(), Vec::new(), self.template.now)?.0, Ground::New(Box::new(settings)))
            }
        };
        let before = copy.status();
        if let Ground::Existing(_, Some(new_centres)) = &ground {
            copy.apply(Command::UpdateInstance(new_centres.clone()))?;
        }
        let Changes { edits, exceptions } = Changes::between(&mut copy, centre.clone(), self.policy)?;
        let [added, updated, removed] = [edits.add.len(), edits.update.len(), edits.remove.len()];
        let completed = edits.complete.len();
        let is_emptied = removed > 0 && removed == before.accepted + before.rejected + added
            || completed > 0 && centre.jobs.is_empty();
        if is_emptied && !self.allow_empty {
            let (verb, count) = if removed > 0 { ("remove", removed) } else { ("complete", completed) };
            let question = Question::new(format!("the file would {verb} all {count} of its waiting jobs"));
            return Err(question.answer("allow-empty", "", "that is right").into());
        }
        let requests = orders::requests(&copy, edits.clone(), REQUEST_BYTES);
        // The cuts matter only to a broken promise, which may be restored in room that is made for a new one.
        for edits in if before.broken_promises > 0 { requests.clone() } else { vec![edits] } {
            copy.apply(Command::Edit(edits))?;
        }
        copy.reschedule_overdue();
        let outcome = Outcome {
            name: centre.name.clone(),
            created: matches!(ground, Ground::New(_)),
            added,
            updated,
            removed,
            completed,
            exceptions,
            before,
            after: copy.status(),
        };
        Ok(Transfer { centre, ground, requests, outcome })
    }

    /// The work centres that the file has, and a plant has not.
    fn new_centres(&self, file: &Centre, plant: &Info) -> Result<Option<InstanceUpdate>, orders::Error> {
        let is_new = |name: &String| plant.settings.work_centres.iter().all(|centre| centre.name != *name);
        let new = file.work_centres.iter().filter(|centre| is_new(&centre.name) && !file.jobs.is_empty());
        let (set_work_centres, set_machines) = self.template.work_centres(new, &Values::of(plant))?;
        let update = InstanceUpdate { set_work_centres, set_machines, ..InstanceUpdate::default() };
        Ok(Some(update).filter(|update| !update.set_work_centres.is_empty()))
    }

    pub async fn send(&self, mut transfer: Transfer<'_>, on_sent: &dyn Fn()) -> Result<Outcome, Error<T::Error>> {
        let centre = transfer.centre;
        let cut_off = Error::cut_off(&centre.name);
        let mut tries = 1;
        // What is left to do after a part was sent is not all that the import did, so that outcome is kept.
        let mut begun = None;
        loop {
            let has_sent = Cell::new(false);
            let on_sent = || {
                has_sent.set(true);
                on_sent();
            };
            match self.send_once(centre, transfer.ground, transfer.requests, &on_sent).await {
                Ok(()) => return Ok(self.as_planned(begun.unwrap_or(transfer.outcome)).await),
                Err(error) if T::is_conflict(&error) && tries < TRIES => tries += 1,
                Err(error) => return Err(cut_off(error)),
            }
            if begun.is_none() && has_sent.get() {
                begun = Some(transfer.outcome);
            }
            let info = self.target.describe(&centre.name).await.map_err(&cut_off)?;
            let copy = self.target.copy(&info).await.map_err(&cut_off)?;
            let stopped = format!("the import stopped at {}", centre.name);
            transfer = self.rehearse(centre, Some(copy)).map_err(|questions| Fault::about(&stopped, questions))?;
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
        centre: &Centre,
        ground: Ground,
        requests: Vec<Edits>,
        on_sent: &dyn Fn(),
    ) -> Result<(), T::Error> {
        let mut requests = requests.into_iter();
        let info = match ground {
            Ground::Existing(info, None) => *info,
            Ground::Existing(info, Some(new_centres)) => {
                let guards = Guards { expected_revision: Some(info.revision), ..Guards::default() };
                Info {
                    revision: self.target.write(&info, Command::UpdateInstance(new_centres), guards).await?,
                    ..*info
                }
            }
            Ground::New(settings) => {
                let jobs = requests.next().unwrap_or_default().add;
                let info = self.target.create(&centre.name, *settings, jobs).await?;
                on_sent();
                info
            }
        };
        let mut revision = info.revision;
        for edits in requests {
            // A job that has been started in the meantime must not be changed or removed.
            revision = if edits.update.is_empty() && edits.remove.is_empty() && edits.complete.is_empty() {
                self.target.write(&info, Command::Edit(edits), Guards::default()).await?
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
            let guards = Guards { expected_revision: Some(revision), ..Guards::default() };
            let conflict = match self.target.write(info, Command::Edit(edits.clone()), guards).await {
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
