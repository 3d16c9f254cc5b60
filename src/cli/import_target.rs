//! A daemon across the network, as the target of an import.

use anyhow::Context;

use crate::client::{Client, Error, Info, Options, Update};
use crate::import::{self, Target, WriteOptions};
use crate::instance::{Command, Completions, Event, Instance, Job, Settings};

impl Target for Client {
    type Error = Error;

    fn is_conflict(error: &Error) -> bool {
        matches!(error.reason(), Some("REVISION_MISMATCH" | "INSTANCE_EXISTS" | "JOB_EXISTS"))
    }

    async fn list(&self) -> Result<Vec<Info>, Error> {
        Ok(Client::list(self).await?.iter().map(|remote| remote.info().clone()).collect())
    }

    async fn describe(&self, name: &str) -> Result<Info, Error> {
        Ok(self.instance(name).await?.info().clone())
    }

    async fn copy(&self, instance: &Info) -> Result<(Instance, Info), Error> {
        let remote = self.remote(instance.clone());
        // In this order, a job that is completed between the two calls is not taken for a new one.
        let plan = remote.plan(None).await?;
        let completions = Completions::new(remote.completions().await?, None);
        let copy = Instance::from_plan(plan.info.settings.clone(), plan.info.status.clone(), completions, plan.jobs);
        Ok((copy.map_err(|error| Error::Protocol(error.to_string()))?, plan.info))
    }

    async fn create(&self, name: &str, settings: Settings, jobs: Vec<Job>) -> Result<Info, Error> {
        Ok(Client::create(self, name, settings, jobs).await?.info().clone())
    }

    async fn write(&self, instance: &Info, command: Command, options: WriteOptions) -> Result<u64, Error> {
        let WriteOptions { expected_revision, validate_only } = options;
        let options = Options { expected_revision, validate_only, ..Options::default() };
        Ok(self.remote(instance.clone()).apply_with(command, options).await?.revision)
    }

    async fn event_after(&self, instance: &Info, revision: u64) -> Result<Option<Event>, Error> {
        if self.describe(&instance.name).await?.revision <= revision {
            return Ok(None);
        }
        match self.remote(instance.clone()).watch_after(revision).next().await? {
            Update::Event(record) => Ok(Some(record.event)),
            _ => Ok(None),
        }
    }
}

/// Turns an import's error into the message that the command line prints.
pub(super) fn reported<T>(outcome: Result<T, import::Error<Error>>) -> anyhow::Result<T> {
    match outcome {
        Ok(value) => Ok(value),
        Err(import::Error::Fault(fault)) => Err(fault.into()),
        Err(import::Error::Changed { instance, expected, current }) => Err(anyhow::anyhow!(
            "{instance} is at revision {current}, not {expected}, so nothing has changed; make another dry run"
        )),
        Err(import::Error::Unread(cause)) => Err(cause.into()),
        Err(import::Error::CutOff { instance, cause }) => {
            Err(cause).context(format!("the import stopped at {instance}; run it again to complete it"))
        }
    }
}
