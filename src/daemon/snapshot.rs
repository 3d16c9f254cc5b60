//! The stored snapshot, which keeps a restart short and lets old history go.
//!
//! It is a list of sealed parts: a [`Header`], then the waiting jobs in EDD order. These messages
//! are part of the store's format, so a field's number and meaning never change.

use bytes::Bytes;
use futures_util::stream::{self, StreamExt, TryStreamExt};
use prost::Message;

use super::{Live, ahead, in_proportion, log};
use crate::instance::Instance;
use crate::proto;
use crate::store::{self, Error, Head, Store, seal, unseal};

const PART_BYTES: usize = 256 << 10;

#[derive(Message)]
struct Header {
    #[prost(message, optional, tag = "1")]
    instance: Option<proto::Instance>,
    /// The log's digest at the instance's revision.
    #[prost(fixed32, tag = "2")]
    digest: u32,
    #[prost(message, repeated, tag = "3")]
    completions: Vec<proto::CompletedJob>,
    /// How many parts follow.
    #[prost(uint32, tag = "4")]
    parts: u32,
}

#[derive(Message)]
struct Part {
    #[prost(message, repeated, tag = "1")]
    jobs: Vec<Waiting>,
    /// Its place in the snapshot of this revision.
    #[prost(uint32, tag = "2")]
    number: u32,
    #[prost(uint64, tag = "3")]
    revision: u64,
}

#[derive(Message)]
struct Waiting {
    #[prost(message, optional, tag = "1")]
    job: Option<proto::Job>,
    #[prost(uint64, tag = "2")]
    arrival: u64,
    #[prost(bool, tag = "3")]
    accepted: bool,
}

pub(super) fn encode(live: &Live) -> Vec<Bytes> {
    let revision = live.head.revision;
    let waiting = |(job, arrival, accepted)| Waiting { job: Some(proto::Job::from(job)), arrival, accepted };
    let runs = log::runs(live.instance.waiting_jobs().map(waiting), PART_BYTES);
    let mut parts: Vec<_> = runs.zip(1..).map(|(jobs, number)| seal(&Part { jobs, number, revision })).collect();
    let header = Header {
        instance: Some(proto::Instance { uid: String::new(), ..live.describe() }),
        digest: live.head.digest,
        completions: live.instance.completions().cloned().map(Into::into).collect(),
        parts: parts.len() as u32,
    };
    parts.insert(0, seal(&header));
    parts
}

/// The instance at `head.snapshot`, and the log's digest there.
pub(super) async fn load(store: &dyn Store, head: &Head) -> store::Result<(Instance, u32)> {
    let broken = || Error::Damaged("its snapshot is incomplete".into());
    let read = |part| async move { store.read_snapshot(head.key, head.snapshot, part).await?.ok_or_else(broken) };

    let header: Header = unseal(&read(0).await?, "snapshot")?;
    let described = header.instance.filter(|instance| instance.revision == head.snapshot).ok_or_else(broken)?;
    let (settings, status) = described.into_parts()?;
    let jobs = status.accepted + status.rejected;
    let mut instance = Instance::restore(settings, status, header.completions.into_iter().map(Into::into).collect())?;
    let fetch = |number| async move {
        let (sealed, revision) = (read(number).await?, head.snapshot);
        let part: Part = ahead(sealed.len(), move || unseal(&sealed, "snapshot")).await?;
        if (part.number, part.revision) == (number, revision) { Ok(part) } else { Err(broken()) }
    };
    let mut parts = stream::iter(1..=header.parts).map(fetch).buffered(4);
    while let Some(part) = parts.try_next().await? {
        let restore = |row: Waiting| instance.restore_job(&row.job.try_into()?, row.arrival, row.accepted);
        in_proportion(jobs, || part.jobs.into_iter().try_for_each(restore))?;
    }
    Ok((instance, header.digest))
}
