//! Creating and deleting an instance.

use std::sync::Arc;

use bytes::Bytes;
use prost::Message;

use super::Owner;
use super::batch::Batch;
use crate::daemon::receipts::{self, Repeat};
use crate::daemon::searches::Size;
use crate::daemon::write::check_uid;
use crate::daemon::{Daemon, Error, Live, Options, Result, Write, log, offload};
use crate::instance::{Instance, Job, Settings};
use crate::proto;
use crate::store::{self, Head, Mutation};

impl Owner {
    pub(super) async fn create(&mut self, Write { body, options }: Write<(Settings, Vec<Job>)>) -> Result<Bytes> {
        let daemon = Arc::clone(&self.daemon);
        let name = self.name.clone();
        let limit = daemon.limits.instances;
        let explain = |error| match error {
            store::Error::TooManyInstances => Error::LimitExceeded { limit, of: "instances", flag: "--max-instances" },
            other => Error::store(&name, other),
        };

        let turn = daemon.store.turn(&name).await.map_err(explain)?;
        match self.read_head().await {
            Err(Error::InstanceNotFound(_)) if options.instance_uid.is_empty() => options.check_revision(0)?,
            found => {
                let head = found?;
                let answer = self.first_answer(&head, &options).await?.ok_or(Error::InstanceExists(name.clone()))?;
                return offload(|| respond(&answer, &head.uid)).await.map_err(explain);
            }
        }

        let mut batch = Batch::after(0, daemon.clock.now());
        let (settings, jobs) = &body;
        let may_search = settings.is_plant() || settings.machines.len() > 1 || jobs.iter().any(Job::is_general);
        let search = if may_search { daemon.searches.permit(Size::of_creation(jobs.len())).await } else { None };
        let (mut live, response) = offload(|| build(&daemon, &name, body, &options, &mut batch)).await?;
        drop(search);
        if !options.validate_only {
            let create =
                |head: &Head, first| Mutation::Create { name: name.clone(), uid: head.uid.clone(), limit, first };
            batch.commit(&daemon, Some(turn), &mut live, create).await.map_err(explain)?;
            self.state.adopt(live);
            tracing::debug!(instance = name, "created");
        } else if daemon.store.count().await.map_err(explain)? >= limit {
            return Err(explain(store::Error::TooManyInstances));
        }
        Ok(response)
    }

    /// It needs only the head. So it loads nothing, and a damaged instance can be deleted.
    pub(super) async fn delete(&mut self, options: Options) -> Result<()> {
        let daemon = Arc::clone(&self.daemon);
        let name = self.name.clone();
        let explain = |error| Error::store(&name, error);

        let turn = daemon.store.turn(&name).await.map_err(explain)?;
        let head = self.read_head().await?;
        // A delete leaves no receipt, so this can only refuse.
        match self.first_answer(&head, &options).await {
            Ok(_) | Err(Error::StoreDamaged(_)) => options.check_revision(head.revision)?,
            Err(error) => return Err(error),
        }
        if !options.validate_only {
            self.state.mark_stale();
            daemon.commit(Some(turn), &name, Mutation::Delete { key: head.key }).await.map_err(explain)?;
            self.vacate(Error::InstanceNotFound(name.clone())).await;
            tracing::debug!(instance = name, "deleted");
        }
        Ok(())
    }

    /// Checks the uid, and finds the first answer if the write is a repeat.
    async fn first_answer(&mut self, head: &Head, options: &Options) -> Result<Option<Bytes>> {
        check_uid(&self.name, head, &options.instance_uid)?;
        let request_ids = options.request_id().cloned().into_iter().collect();
        let repeats = receipts::look_up(&*self.daemon.store, head.key, request_ids).await;
        match repeats.map_err(|error| Error::store(&self.name, error))?.into_values().next() {
            Some(Repeat { receipt, answer }) => options.check_repeats(&receipt).map(|()| answer),
            None => Ok(None),
        }
    }
}

/// Makes the instance, records its first event in `batch`, and returns it with the response.
fn build(
    daemon: &Daemon,
    name: &str,
    (settings, jobs): (Settings, Vec<Job>),
    options: &Options,
    batch: &mut Batch,
) -> Result<(Live, Bytes)> {
    daemon.limits.check_jobs(jobs.len())?;
    let (instance, event) = Instance::create(settings, jobs, batch.now(), daemon.limits.general_jobs)?;
    let head = Head { uid: uuid::Uuid::new_v4().to_string(), ..Head::default() };
    let mut live = Live::new(name, instance, head, daemon.memory.empty_charge());
    if !live.charge.grow(live.footprint(), |bytes| daemon.owners.unload_idle(bytes)) {
        return Err(daemon.limits.out_of_memory());
    }
    let answer = batch.record(&live, event, options);
    let response = respond(&answer, &live.head.uid).map_err(|error| Error::store(name, error))?;
    if !options.validate_only {
        batch.reschedule_overdue(&mut live);
        live.instance.commit();
    }
    Ok((live, response))
}

/// Builds the response from the first event alone, so that a repeat gets the same one.
fn respond(created: &Bytes, uid: &str) -> store::Result<Bytes> {
    let event = log::decode(created)?.pop();
    let described = event.as_ref().and_then(|event| event.instance.clone());
    let instance = described.map(|instance| proto::Instance { uid: uid.to_owned(), ..*instance });
    Ok(proto::CreateInstanceResponse { event, instance }.encode_to_vec().into())
}
