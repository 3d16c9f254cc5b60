//! This daemon, as the target of an import that it reads itself.

use std::sync::Arc;

use prost::Message;
use tonic::Status;

use crate::daemon::{self, Daemon, Live, Options, Write};
use crate::import::{Target, WriteOptions};
use crate::instance::{self, Command, Event, Instance, Job, Settings};
use crate::proto::{self, Info};
use crate::server::access::{Access, Caller};

const PAGE: usize = 1000;

/// This daemon, reached with the rights of the caller who sent the file.
pub(in crate::server) struct Local {
    pub daemon: Arc<Daemon>,
    pub caller: Caller,
}

pub(in crate::server) enum Error {
    Refused(daemon::Error),
    /// The caller's token does not allow it.
    Forbidden(Status),
}

impl From<daemon::Error> for Error {
    fn from(error: daemon::Error) -> Self {
        Self::Refused(error)
    }
}

impl From<instance::Error> for Error {
    fn from(error: instance::Error) -> Self {
        Self::Refused(error.into())
    }
}

impl Local {
    /// The token is looked up again, since an import can take long.
    fn check(&self, access: Access, instance: &str) -> Result<(), Error> {
        self.caller.clone().renew().and_then(|caller| caller.may(access, instance)).map_err(Error::Forbidden)
    }

    fn options(&self) -> Options {
        Options { author: self.caller.name(), ..Options::default() }
    }
}

impl Target for Local {
    type Error = Error;

    fn is_conflict(error: &Error) -> bool {
        use daemon::Error::{Instance, InstanceExists, RevisionMismatch};
        matches!(
            error,
            Error::Refused(RevisionMismatch { .. } | InstanceExists(_) | Instance(instance::Error::JobExists(_)))
        )
    }

    fn memory_limit(&self) -> Option<usize> {
        Some(self.daemon.limits.memory_bytes / 2)
    }

    async fn list(&self) -> Result<Vec<Info>, Error> {
        let mut all: Vec<Info> = Vec::new();
        loop {
            let after = all.last().map_or("", |last| &last.name);
            let page = self.daemon.list(after, self.caller.instances(), PAGE).await?;
            if page.is_empty() {
                return Ok(all);
            }
            for instance in page {
                all.push(Info::read(Some(instance))?);
            }
        }
    }

    async fn describe(&self, name: &str) -> Result<Info, Error> {
        self.check(Access::Read, name)?;
        Ok(self.daemon.read(name, |live| Ok(Info::read(Some(live.describe()))?)).await?)
    }

    async fn copy(&self, instance: &Info) -> Result<(Instance, Info), Error> {
        self.check(Access::Read, &instance.name)?;
        let copy = |live: &Live| Ok((live.instance.duplicate()?, Info::read(Some(live.describe()))?));
        Ok(self.daemon.read(&instance.name, copy).await?)
    }

    async fn create(&self, name: &str, settings: Settings, jobs: Vec<Job>) -> Result<Info, Error> {
        self.check(Access::Write, name)?;
        let answer = self.daemon.create(name, Write { body: (settings, jobs), options: self.options() }).await?;
        Ok(Info::read(decoded::<proto::CreateInstanceResponse>(&answer)?.instance)?)
    }

    async fn write(&self, instance: &Info, command: Command, options: WriteOptions) -> Result<u64, Error> {
        self.check(Access::Write, &instance.name)?;
        let WriteOptions { expected_revision, validate_only } = options;
        let options =
            Options { expected_revision, validate_only, instance_uid: instance.uid.clone(), ..self.options() };
        let answer = self.daemon.write(&instance.name, Write { body: command, options }).await?;
        Ok(proto::required("event", decoded::<proto::EditJobsResponse>(&answer)?.event)?.revision)
    }

    async fn event_after(&self, instance: &Info, revision: u64) -> Result<Option<Event>, Error> {
        if self.describe(&instance.name).await?.revision <= revision {
            return Ok(None);
        }
        let mut watcher = self.daemon.watch(&instance.name, Some(revision), instance.uid.clone()).await?;
        loop {
            match decoded::<proto::WatchResponse>(&watcher.next().await?)?.events.into_iter().next() {
                Some(event) if event.continued => return Ok(None),
                Some(event) => return Ok(Some(event.try_into()?)),
                None => {}
            }
        }
    }
}

/// Decodes one of the daemon's own answers. Those come from its log, so a failure means that the store is damaged.
pub(super) fn decoded<T: Message + Default>(answer: &[u8]) -> Result<T, daemon::Error> {
    T::decode(answer).map_err(|error| daemon::Error::StoreDamaged(error.to_string()))
}
