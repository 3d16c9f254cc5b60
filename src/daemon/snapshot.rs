//! The stored snapshot, which keeps a restart short and lets old history go.
//!
//! It is a list of sealed parts: a [`Header`], then the waiting jobs in EDD order. These messages
//! are part of the store's format, so a field's number and meaning never change.

use futures_util::stream::{self, StreamExt, TryStreamExt};
use prost::Message;

use super::Limits;
use super::encoding::nested;
use super::offload::{offload, prefetch};
use crate::instance::{Completions, Instance, JOB_BYTES, MachineState, Next, State};
use crate::proto;
use crate::store::{self, Error, Head, SnapshotPart, Store, seal, seal_encoded, unseal};

const PART_BYTES: usize = 256 << 10;

/// Room for the job that takes a part beyond that.
const LAST_JOB_BYTES: usize = 8 << 10;

/// The numbers of the fields that are written without prost.
const PART_JOBS: u8 = 1;
const WAITING_JOB: u8 = 1;

/// A small book gets a snapshot after this many decisions, or after as many as its history holds.
const LEAST_BACKLOG: u64 = 1024;

/// What a restart would have to replay beyond the snapshot, measured as an instance's size is.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Backlog(usize);

impl Backlog {
    pub fn add(&mut self, decisions: usize, encoded_bytes: usize) {
        self.0 += (decisions * JOB_BYTES).max(encoded_bytes);
    }

    /// Replaying a change to a general book's plan goes over all its jobs, though quickly.
    pub fn add_plans(&mut self, plans: usize, instance: &Instance) {
        const JOBS_FOR_A_DECISION: usize = 256;
        self.add(plans * (instance.general_size() / JOBS_FOR_A_DECISION), 0);
    }

    /// Adds the backlog that a snapshot would have covered, had it been saved.
    pub fn take_back(&mut self, earlier: Self) {
        self.0 += earlier.0;
    }

    /// Takes account of a snapshot that another daemon has written, so many revisions ago.
    pub fn shorten_to(&mut self, revisions: u64) {
        self.0 = self.0.min(revisions as usize * JOB_BYTES);
    }

    /// Whether replaying it would cost half as much as loading the instance. So loading takes time in
    /// proportion to an instance's size, and snapshots take a fixed share of the work.
    pub fn calls_for_snapshot(self, instance: &Instance, limits: &Limits) -> bool {
        let least = (LEAST_BACKLOG.min(limits.history.max(16)) * JOB_BYTES as u64).min(limits.history_bytes / 2);
        self.0 >= (instance.size() / 2).max(least as usize).max(1)
    }
}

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
    /// The whole plan, if the instance is a general book or a plant.
    #[prost(message, optional, tag = "5")]
    plan: Option<proto::PlanChange>,
    /// One for each machine of a plant.
    #[prost(message, repeated, tag = "6")]
    machine_states: Vec<StoredMachineState>,
    #[prost(int64, optional, tag = "7")]
    completions_forgotten_until: Option<i64>,
}

/// A [`MachineState`], with the fields of its [`Next`].
#[derive(Message)]
struct StoredMachineState {
    #[prost(message, optional, tag = "1")]
    running: Option<proto::StepRef>,
    #[prost(string, optional, tag = "2")]
    family: Option<String>,
    #[prost(int64, optional, tag = "3")]
    idle_since: Option<i64>,
    #[prost(message, optional, tag = "4")]
    next: Option<proto::StepRef>,
    #[prost(string, tag = "5")]
    next_family: String,
    #[prost(int64, tag = "6")]
    next_since: i64,
    #[prost(int64, tag = "7")]
    next_worked: i64,
    #[prost(message, optional, boxed, tag = "8")]
    before_start: Option<Box<StoredMachineState>>,
}

impl From<MachineState> for StoredMachineState {
    fn from(MachineState { running, family, idle_since, next, before_start }: MachineState) -> Self {
        let before_start = before_start.map(|state| Box::new((*state).into()));
        let stored = Self { running: running.map(Into::into), family, idle_since, before_start, ..Self::default() };
        let Some(Next { step, family, since, worked }) = next else { return stored };
        Self { next: Some(step.into()), next_family: family, next_since: since, next_worked: worked, ..stored }
    }
}

impl From<StoredMachineState> for MachineState {
    fn from(stored: StoredMachineState) -> Self {
        let StoredMachineState { next_family: family, next_since: since, next_worked: worked, .. } = stored;
        Self {
            running: stored.running.map(Into::into),
            family: stored.family,
            idle_since: stored.idle_since,
            next: stored.next.map(|step| Next { step: step.into(), family, since, worked }),
            before_start: stored.before_start.map(|state| Box::new((*state).into())),
        }
    }
}

#[derive(Message)]
struct Part {
    #[prost(message, repeated, tag = "1")]
    jobs: Vec<Waiting>,
    /// The part's number and its snapshot's revision, by which loading detects a part that is out of place.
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

/// Makes a snapshot part by part.
#[derive(Default)]
pub(super) struct Encoder {
    parts: u32,
    /// The due date and the arrival number of the last job that has been encoded.
    after: Option<(i64, u64)>,
}

impl Encoder {
    /// The next jobs, or the header once there are no more.
    pub fn next_part(
        &mut self,
        instance: &Instance,
        head: &Head,
        describe: impl FnOnce() -> proto::Instance,
    ) -> SnapshotPart {
        // After the first, most parts are full.
        let mut encoded = Vec::with_capacity(if self.parts > 0 { PART_BYTES + LAST_JOB_BYTES } else { 0 });
        for (job, arrival, accepted) in instance.waiting_jobs(self.after) {
            self.after = Some((job.due, arrival));
            // This is a `Part` of one job, without measuring that three times.
            nested(&mut encoded, PART_JOBS, |encoded| {
                nested(encoded, WAITING_JOB, |encoded| proto::Job::from(job).encode_raw(encoded));
                Waiting { job: None, arrival, accepted }.encode_raw(encoded);
            });
            if encoded.len() >= PART_BYTES {
                break;
            }
        }
        if encoded.is_empty() {
            // A description may leave out labels of running jobs.
            let running_jobs = instance.status().running_jobs.into_iter().filter(|row| row.state == State::Running);
            let running_jobs = running_jobs.map(Into::into).collect();
            let header = Header {
                instance: Some(proto::Instance { uid: String::new(), running_jobs, ..describe() }),
                digest: head.digest,
                completions: instance.completions().map(Into::into).collect(),
                parts: self.parts,
                plan: instance.whole_plan().map(Into::into),
                machine_states: proto::all(instance.machine_states().to_vec()),
                completions_forgotten_until: instance.completions_forgotten_until(),
            };
            return SnapshotPart { number: 0, body: seal(&header) };
        }
        self.parts += 1;
        encoded.extend(Part { jobs: Vec::new(), number: self.parts, revision: head.revision }.encode_to_vec());
        SnapshotPart { number: self.parts, body: seal_encoded(encoded) }
    }
}

/// The instance at `head.snapshot`, and the log's digest there.
pub(super) async fn load(store: &dyn Store, head: &Head) -> store::Result<(Instance, u32)> {
    let broken = || Error::Damaged("its snapshot is incomplete".into());
    let read = |part| async move { store.read_snapshot(head.key, head.snapshot, part).await?.ok_or_else(broken) };

    let sealed = read(0).await?;
    let without_jobs = || -> store::Result<_> {
        let header: Header = unseal(&sealed, "snapshot")?;
        let described = header.instance.filter(|instance| instance.revision == head.snapshot).ok_or_else(broken)?;
        let (settings, status) = described.into_parts()?;
        // Before format 3, a snapshot did not say how far its completions reach.
        let has_forgotten = status.finished_on_time + status.finished_late > header.completions.len() as u64;
        let oldest = header.completions.first().map(|oldest| oldest.time);
        let forgotten_until = if has_forgotten { header.completions_forgotten_until.or(oldest) } else { None };
        let mut instance =
            Instance::restore(settings, status, Completions::new(proto::all(header.completions), forgotten_until))?;
        instance.restore_machine_states(proto::all(header.machine_states))?;
        Ok((instance, header.parts, header.digest, header.plan))
    };
    let (mut instance, parts, digest, plan) = offload(without_jobs).await?;
    let fetch = |number| async move {
        let sealed = read(number).await?;
        let part: Part = prefetch(sealed.len(), move || unseal(&sealed, "snapshot")).await?;
        if part.number == number && part.revision == head.snapshot { Ok(part) } else { Err(broken()) }
    };
    let mut parts = stream::iter(1..=parts).map(fetch).buffered(4);
    while let Some(part) = parts.try_next().await? {
        let restore = |row: Waiting| instance.restore_job(&row.job.try_into()?, row.arrival, row.accepted);
        offload(|| part.jobs.into_iter().try_for_each(restore)).await?;
    }
    offload(|| instance.restore_plan(plan.map(Into::into).as_ref())).await?;
    Ok((instance, digest))
}
