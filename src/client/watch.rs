//! A watch that resumes itself.

use std::collections::VecDeque;
use std::time::Duration;

use tonic::{Status, Streaming};

use super::connection::Attempts;
use super::error::malformed;
use super::{Error, Info, Record, Remote};
use crate::instance::Decision;
use crate::proto;

/// The daemon speaks at least every 10 s, so this much silence means that the watch is dead.
const SILENCE: Duration = Duration::from_secs(30);

/// What a [`Watch`] tells.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "nearly every update is an event")]
pub enum Update {
    /// The open jobs. Forget what you knew, and begin again from these. It comes first, unless
    /// you gave a revision, and whenever the history that the watch needs is gone.
    #[non_exhaustive]
    Snapshot {
        /// The instance at that revision.
        info: Box<Info>,
        /// Each open job with its state, in running order.
        jobs: Vec<Decision>,
    },
    /// The next revision, whole.
    Event(Record),
    /// The connection is lost. The watch goes on trying, and will miss nothing.
    Interrupted(Error),
    /// The connection is back.
    Resumed,
}

/// Every event of one instance: in order, once, and without gaps, across restarts and daemons.
#[derive(Debug)]
pub struct Watch {
    remote: Remote,
    /// Everything up to here has been taken from the daemon whole.
    after: Option<u64>,
    stream: Option<Streaming<proto::WatchResponse>>,
    /// The pieces so far of a large revision or snapshot.
    partial: Option<proto::Event>,
    ready: VecDeque<Update>,
    interrupted: bool,
    across_restores: bool,
    attempts: Attempts,
}

impl Remote {
    /// Watches from a snapshot of the open jobs.
    pub fn watch(&self) -> Watch {
        let mut attempts = Attempts::default();
        attempts.endless = true;
        Watch {
            remote: self.clone(),
            after: None,
            stream: None,
            partial: None,
            ready: VecDeque::new(),
            interrupted: false,
            across_restores: false,
            attempts,
        }
    }

    /// Watches from the event after `revision`. With 0, that is all history.
    pub fn watch_after(&self, revision: u64) -> Watch {
        Watch { after: Some(revision), ..self.watch() }
    }
}

impl Watch {
    /// Follows the name, and not the instance. If the instance has been restored from a backup or
    /// otherwise replaced, the watch goes on with a snapshot of the new one, in place of an error.
    #[must_use]
    pub fn across_restores(self) -> Self {
        Self { across_restores: true, ..self }
    }

    /// Waits for the next update. Dropping the future loses none.
    ///
    /// # Errors
    ///
    /// Only for what waiting cannot mend, such as a deleted instance or a withdrawn token.
    pub async fn next(&mut self) -> Result<Update, Error> {
        loop {
            if let Some(update) = self.ready.pop_front() {
                return Ok(update);
            }
            let heard = tokio::time::timeout(SILENCE, self.listen()).await;
            match heard.unwrap_or_else(|_| Err(Status::unavailable("the watch fell silent"))) {
                Ok(response) => self.take(response)?,
                Err(status) => self.recover(self.remote.connection.explain(&status)).await?,
            }
        }
    }

    async fn listen(&mut self) -> Result<proto::WatchResponse, Status> {
        let stream = match &mut self.stream {
            Some(stream) => stream,
            None => {
                let Info { name, uid, .. } = &self.remote.info;
                let request = proto::WatchRequest {
                    instance: name.clone(),
                    after_revision: self.after,
                    instance_uid: uid.clone(),
                };
                self.stream.insert(self.attempts.stub(&self.remote.connection).watch(request).await?.into_inner())
            }
        };
        stream.message().await?.ok_or_else(|| Status::unavailable("the watch ended"))
    }

    fn take(&mut self, response: proto::WatchResponse) -> Result<(), Error> {
        self.attempts.succeeded(&self.remote.connection);
        if std::mem::take(&mut self.interrupted) {
            self.ready.push_back(Update::Resumed);
        }
        for piece in response.events {
            let mut event = match self.partial.take() {
                Some(mut so_far) => {
                    so_far.decisions.extend(piece.decisions);
                    so_far.broken_promises.extend(piece.broken_promises);
                    proto::Event { continued: piece.continued, ..so_far }
                }
                None => piece,
            };
            if event.continued {
                self.partial = Some(event);
                continue;
            }
            self.after = Some(event.revision);
            let update = if event.cause() == proto::Cause::Snapshot {
                let instance = event.instance.take().map(|instance| *instance);
                let record = Record::read(Some(event))?;
                let info = Info { uid: response.instance_uid.clone(), ..Info::read(instance).map_err(malformed)? };
                self.remote.info.uid.clone_from(&info.uid);
                Update::Snapshot { info: Box::new(info), jobs: record.event.decisions }
            } else {
                Update::Event(Record::read(Some(event))?)
            };
            self.ready.push_back(update);
        }
        Ok(())
    }

    async fn recover(&mut self, error: Error) -> Result<(), Error> {
        self.stream = None;
        self.partial = None;
        if self.across_restores && error.reason() == Some("INSTANCE_REPLACED") {
            self.after = None;
            self.remote.info.uid = String::new();
            return Ok(());
        }
        if matches!(error.reason(), Some("HISTORY_COMPACTED" | "REVISION_AHEAD")) {
            self.after = None;
            return Ok(());
        }
        if error.is_transient() && !self.interrupted {
            self.interrupted = true;
            self.ready.push_back(Update::Interrupted(error.clone()));
        }
        self.attempts.failed(&self.remote.connection, error).await
    }
}
