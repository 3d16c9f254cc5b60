//! Where an import goes: a daemon across the network, or the daemon that reads the file.

use crate::instance::{Command, Event, Instance, Job, Settings};
use crate::proto::Info;

pub(crate) trait Target {
    type Error;

    /// Whether a write failed because someone else wrote first, so that reading again may help.
    fn is_conflict(error: &Self::Error) -> bool;

    /// The bytes that an import may take, if it runs in the daemon's own process.
    fn memory_limit(&self) -> Option<usize> {
        None
    }

    async fn list(&self) -> Result<Vec<Info>, Self::Error>;

    async fn describe(&self, name: &str) -> Result<Info, Self::Error>;

    /// A copy of the instance as it is now, and its description at that revision.
    async fn copy(&self, instance: &Info) -> Result<(Instance, Info), Self::Error>;

    async fn create(&self, name: &str, settings: Settings, jobs: Vec<Job>) -> Result<Info, Self::Error>;

    /// Returns the new revision.
    async fn write(&self, instance: &Info, command: Command, options: WriteOptions) -> Result<u64, Self::Error>;

    /// The event that followed `revision`. `None` if there is none yet, or it cannot be had whole.
    async fn event_after(&self, instance: &Info, revision: u64) -> Result<Option<Event>, Self::Error>;
}

#[derive(Clone, Copy, Default)]
pub(crate) struct WriteOptions {
    pub expected_revision: Option<u64>,
    pub validate_only: bool,
}
