//! One instance's part of an import: rehearsed on a copy, and then sent.

use anyhow::{Context, Result};
use indicatif::ProgressBar;

use super::outcome::Outcome;
use crate::cli::order_file::Setup;
use crate::client::{self, Client, Options, Remote};
use crate::instance::{Command, Edits, Instance, State};
use crate::orders::{self, Changes, Machine, Policy};

/// Half of what a daemon takes by default.
const REQUEST_BYTES: usize = 2 << 20;

/// How often an instance is read anew when others write to it in between.
const TRIES: usize = 20;

pub(super) struct Importer {
    pub client: Client,
    pub setup: Setup,
    pub policy: Policy,
}

pub(super) struct Transfer<'a> {
    machine: &'a Machine,
    /// The instance and the revision that the requests were made for, unless it is to be created.
    target: Option<(Remote, u64)>,
    pub requests: Vec<Edits>,
    pub outcome: Outcome,
}

impl Importer {
    pub async fn prepare<'a>(&self, machine: &'a Machine, remote: Option<Remote>) -> Result<Transfer<'a>> {
        let (mut copy, target) = match remote {
            Some(remote) => copy_of(&remote).await.map(|(copy, revision)| (copy, Some((remote, revision))))?,
            None => (Instance::new(self.setup.settings.clone(), Vec::new(), self.setup.now)?.0, None),
        };
        let Changes { edits, exceptions } = Changes::between(&copy, machine.clone(), self.policy)?;
        let [added, updated, removed] = [edits.add.len(), edits.update.len(), edits.remove.len()];
        let requests = orders::requests(&copy, edits.clone(), REQUEST_BYTES);
        // The cuts matter only to a broken promise, which may be restored in room that is made for a new one.
        for edits in if copy.status().broken_promises > 0 { requests.clone() } else { vec![edits] } {
            copy.apply(Command::Edit(edits))?;
        }
        let (name, created, status) = (machine.name.clone(), target.is_none(), copy.status());
        let outcome = Outcome { name, created, added, updated, removed, exceptions, status };
        Ok(Transfer { machine, target, requests, outcome })
    }

    pub async fn send(&self, mut transfer: Transfer<'_>, progress: &ProgressBar) -> Result<Outcome> {
        let (machine, mut tries, mut begun) = (transfer.machine, 1, None);
        let cut_off = || format!("the import stopped at {}; run it again to complete it", machine.name);
        loop {
            let before = progress.position();
            let sent = self.send_once(&machine.name, transfer.target, transfer.requests, progress).await;
            match sent.as_ref().map_err(client::Error::reason) {
                Err(Some("REVISION_MISMATCH" | "INSTANCE_EXISTS" | "JOB_EXISTS")) if tries < TRIES => tries += 1,
                _ => return sent.map(|()| begun.unwrap_or(transfer.outcome)).with_context(cut_off),
            }
            // What is left to do after a part was sent is not all that the import did.
            begun = begun.or((progress.position() > before).then_some(transfer.outcome));
            let remote = self.client.instance(&machine.name).await.with_context(cut_off)?;
            transfer = self.prepare(machine, Some(remote)).await.with_context(cut_off)?;
        }
    }

    async fn send_once(
        &self,
        name: &str,
        target: Option<(Remote, u64)>,
        requests: Vec<Edits>,
        progress: &ProgressBar,
    ) -> Result<(), client::Error> {
        let mut requests = requests.into_iter();
        let (remote, mut revision) = match target {
            Some(target) => target,
            None => {
                let jobs = requests.next().unwrap_or_default().add;
                let remote = self.client.create(name, self.setup.settings.clone(), jobs).await?;
                progress.inc(1);
                let revision = remote.info().revision;
                (remote, revision)
            }
        };
        for edits in requests {
            // A job that has been started in the meantime must not be changed or removed.
            let only_adds = edits.update.is_empty() && edits.remove.is_empty();
            let options = Options { expected_revision: (!only_adds).then_some(revision), ..Options::default() };
            revision = remote.apply_with(Command::Edit(edits), options).await?.revision;
            progress.inc(1);
        }
        Ok(())
    }
}

/// The instance as it is now, and its revision. Ties between equal jobs may fall otherwise in the
/// copy, which changes no count and no promise.
async fn copy_of(remote: &Remote) -> Result<(Instance, u64)> {
    // In this order, a job that is completed between the two calls is not taken for a new one.
    let (plan, completions) = (remote.plan(None).await?, remote.completions().await?);
    let mut copy = Instance::restore(plan.info.settings, plan.info.status, completions)?;
    for (arrival, row) in (0..).zip(plan.jobs.iter().filter(|row| row.state != State::Running)) {
        copy.restore_job(&row.job, arrival, row.state == State::Accepted)?;
    }
    Ok((copy, plan.info.revision))
}
