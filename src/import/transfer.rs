//! One instance's part of an import: rehearsed on a copy, and then sent.

use std::cell::Cell;
use std::collections::HashSet;

use super::source::Template;
use super::{Error, Fault, Guards, Target};
use crate::instance::{Cause, Command, Edits, Instance, Status};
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
    /// The instance at the revision that the requests were made for, unless it is to be created.
    existing: Option<Info>,
    pub requests: Vec<Edits>,
    pub outcome: Outcome,
}

/// What an import does to one instance.
pub(crate) struct Outcome {
    pub name: String,
    pub created: bool,
    pub added: usize,
    pub updated: usize,
    pub removed: usize,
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
        let (mut copy, existing) = match existing {
            Some((copy, info)) => (copy, Some(info)),
            None => (Instance::new(self.template.settings_for(centre), Vec::new(), self.template.now)?.0, None),
        };
        let Changes { edits, exceptions } = Changes::between(&copy, centre.clone(), self.policy)?;
        let [added, updated, removed] = [edits.add.len(), edits.update.len(), edits.remove.len()];
        let before = copy.status();
        if !self.allow_empty && removed > 0 && removed == before.accepted + before.rejected + added {
            let question = Question::new(format!("the file would remove all {removed} of its waiting jobs"));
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
            created: existing.is_none(),
            added,
            updated,
            removed,
            exceptions,
            before,
            after: copy.status(),
        };
        Ok(Transfer { centre, existing, requests, outcome })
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
            match self.send_once(centre, transfer.existing, transfer.requests, &on_sent).await {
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
        existing: Option<Info>,
        requests: Vec<Edits>,
        on_sent: &dyn Fn(),
    ) -> Result<(), T::Error> {
        let mut requests = requests.into_iter();
        let info = match existing {
            Some(info) => info,
            None => {
                let jobs = requests.next().unwrap_or_default().add;
                let info = self.target.create(&centre.name, self.template.settings_for(centre), jobs).await?;
                on_sent();
                info
            }
        };
        let mut revision = info.revision;
        for edits in requests {
            // A job that has been started in the meantime must not be changed or removed.
            revision = if edits.update.is_empty() && edits.remove.is_empty() {
                self.target.edit(&info, edits, Guards::default()).await?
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
            let conflict = match self.target.edit(info, edits.clone(), guards).await {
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
