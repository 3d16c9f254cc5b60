//! One instance's part of an import: rehearsed on a copy, and then sent.

use std::cell::Cell;
use std::collections::HashSet;

use anyhow::{Context, Result, bail};

use super::source::Template;
use crate::client::{self, Client, Options, Remote, Update};
use crate::instance::{Cause, Command, Edits, Instance, Status};
use crate::orders::{self, Centre, Changes, Exceptions, Policy, Question};

/// Half of what a daemon takes by default.
const REQUEST_BYTES: usize = 2 << 20;

/// How often an instance is read anew when others write to it in between.
const TRIES: usize = 20;

pub(super) struct Importer {
    pub client: Client,
    pub template: Template,
    pub policy: Policy,
    pub allow_empty: bool,
}

pub(super) struct Transfer<'a> {
    centre: &'a Centre,
    /// The instance and the revision that the requests were made for, unless it is to be created.
    target: Option<(Remote, u64)>,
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

impl Importer {
    pub async fn prepare<'a>(&self, centre: &'a Centre, remote: Option<Remote>) -> Result<Transfer<'a>> {
        let (mut copy, target) = match remote {
            Some(remote) => copy_of(&remote).await.map(|(copy, revision)| (copy, Some((remote, revision))))?,
            None => (Instance::new(self.template.settings_for(centre), Vec::new(), self.template.now)?.0, None),
        };
        let Changes { edits, exceptions } = Changes::between(&copy, centre.clone(), self.policy)?;
        let [added, updated, removed] = [edits.add.len(), edits.update.len(), edits.remove.len()];
        let before = copy.status();
        if !self.allow_empty && removed > 0 && removed == before.accepted + before.rejected + added {
            let question = Question::new(format!("the file would remove all {removed} of its waiting jobs"));
            bail!(orders::Error::from(question.answer("allow-empty", "", "that is right")));
        }
        let requests = orders::requests(&copy, edits.clone(), REQUEST_BYTES);
        // The cuts matter only to a broken promise, which may be restored in room that is made for a new one.
        for edits in if copy.status().broken_promises > 0 { requests.clone() } else { vec![edits] } {
            copy.apply(Command::Edit(edits))?;
        }
        copy.reschedule_overdue();
        let (name, created, after) = (centre.name.clone(), target.is_none(), copy.status());
        let outcome = Outcome { name, created, added, updated, removed, exceptions, before, after };
        Ok(Transfer { centre, target, requests, outcome })
    }

    pub async fn send(&self, mut transfer: Transfer<'_>, on_sent: &dyn Fn()) -> Result<Outcome> {
        let (centre, mut tries, mut begun) = (transfer.centre, 1, None);
        let cut_off = || format!("the import stopped at {}; run it again to complete it", centre.name);
        loop {
            let has_sent = Cell::new(false);
            let on_sent = || {
                has_sent.set(true);
                on_sent();
            };
            let sent = self.send_once(centre, transfer.target, transfer.requests, &on_sent).await;
            match sent.as_ref().map_err(client::Error::reason) {
                Err(Some("REVISION_MISMATCH" | "INSTANCE_EXISTS" | "JOB_EXISTS")) if tries < TRIES => tries += 1,
                _ => {
                    sent.with_context(cut_off)?;
                    return Ok(self.as_planned(begun.unwrap_or(transfer.outcome)).await);
                }
            }
            // What is left to do after a part was sent is not all that the import did.
            begun = begun.or(has_sent.get().then_some(transfer.outcome));
            let remote = self.client.instance(&centre.name).await.with_context(cut_off)?;
            transfer = self.prepare(centre, Some(remote)).await.with_context(cut_off)?;
        }
    }

    /// The daemon's search may end otherwise than the copy's did, so a general book's counts are read back.
    async fn as_planned(&self, outcome: Outcome) -> Outcome {
        if outcome.after.is_general
            && let Ok(remote) = self.client.instance(&outcome.name).await
        {
            return Outcome { after: remote.info().status.clone(), ..outcome };
        }
        outcome
    }

    async fn send_once(
        &self,
        centre: &Centre,
        target: Option<(Remote, u64)>,
        requests: Vec<Edits>,
        on_sent: &dyn Fn(),
    ) -> Result<(), client::Error> {
        let mut requests = requests.into_iter();
        let (remote, mut revision) = match target {
            Some(target) => target,
            None => {
                let jobs = requests.next().unwrap_or_default().add;
                let remote = self.client.create(&centre.name, self.template.settings_for(centre), jobs).await?;
                on_sent();
                let revision = remote.info().revision;
                (remote, revision)
            }
        };
        for edits in requests {
            // A job that has been started in the meantime must not be changed or removed.
            let only_adds = edits.update.is_empty() && edits.remove.is_empty();
            revision = match only_adds {
                true => remote.apply(Command::Edit(edits)).await?.revision,
                false => edit_unless_written_to(&remote, edits, revision).await?,
            };
            on_sent();
        }
        Ok(())
    }
}

/// Returns the new revision. What the instance has done by itself since `revision`, as time passed or jobs
/// got new dates, is no reason to refuse.
async fn edit_unless_written_to(remote: &Remote, edits: Edits, mut revision: u64) -> Result<u64, client::Error> {
    loop {
        let options = Options { expected_revision: Some(revision), ..Options::default() };
        let mismatch = match remote.apply_with(Command::Edit(edits.clone()), options).await {
            Err(error) if error.reason() == Some("REVISION_MISMATCH") => error,
            answer => return answer.map(|record| record.revision),
        };
        let Update::Event(between) = remote.watch_after(revision).next().await? else { return Err(mismatch) };
        let updated: HashSet<_> = edits.update.iter().map(|update| &update.id).collect();
        match between.event.cause {
            Cause::ClockAdvanced => {}
            // An update was worked out for the job as it was.
            Cause::JobsRescheduled
                if !between.event.decisions.iter().any(|decision| updated.contains(&decision.job.id)) => {}
            _ => return Err(mismatch),
        }
        revision = between.revision;
    }
}

/// The instance as it is now, and its revision.
async fn copy_of(remote: &Remote) -> Result<(Instance, u64)> {
    // In this order, a job that is completed between the two calls is not taken for a new one.
    let (plan, completions) = (remote.plan(None).await?, remote.completions().await?);
    Ok((Instance::from_plan(plan.info.settings, plan.info.status, completions, &plan.jobs)?, plan.info.revision))
}
