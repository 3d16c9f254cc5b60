//! Creating and deleting an instance.

use std::sync::Arc;

use bytes::Bytes;
use prost::Message;

use super::Owner;
use super::batch::Batch;
use crate::daemon::write::check_uid;
use crate::daemon::{Error, Live, Options, Result, Write, in_proportion, log};
use crate::instance::{Instance, Job, Settings};
use crate::proto;
use crate::store::{self, Change, Head};

impl Owner {
    pub(super) async fn create(&mut self, Write { body, options }: Write<(Settings, Vec<Job>)>) -> Result<Bytes> {
        let (daemon, name) = (Arc::clone(&self.daemon), self.name.clone());
        let limit = daemon.limits.instances;
        let explain = |error| match error {
            store::Error::TooManyInstances => Error::LimitExceeded { limit, of: "instances", flag: "--max-instances" },
            other => Error::store(&name, other),
        };

        let turn = daemon.turn(&name).await?;
        if let Some(head) = daemon.store.head(&name).await.map_err(explain)? {
            let answer = self.first_answer(&head, &options).await?.ok_or(Error::InstanceExists(name.clone()))?;
            return respond(&answer, &head.uid).map_err(explain);
        }
        self.forget();
        if !options.instance_uid.is_empty() {
            return Err(Error::InstanceNotFound(name));
        }
        options.check_revision(0)?;

        let (settings, jobs) = body;
        daemon.limits.check_jobs(jobs.len())?;
        let mut batch = Batch::after(0);
        let (instance, event) = in_proportion(4 * jobs.len(), || Instance::new(settings, jobs, batch.now()))?;
        let uid = uuid::Uuid::new_v4().to_string();
        let mut live = Live::new(&name, instance, Head { uid: uid.clone(), ..Head::default() });
        let answer = batch.record(&live, event, &options);

        if !options.validate_only {
            self.level = false;
            let create =
                |head: &Head, first| Change::Create { name: name.clone(), uid: head.uid.clone(), limit, first };
            batch.commit(&daemon, turn, &mut live, create).await.map_err(explain)?;
            (self.live, self.level, self.unchecked) = (Some(live), true, false);
            tracing::debug!(instance = name, "created");
        } else if daemon.store.count().await.map_err(explain)? >= limit {
            return Err(explain(store::Error::TooManyInstances));
        }
        respond(&answer, &uid).map_err(explain)
    }

    /// It needs only the head, so that a damaged instance can be deleted.
    pub(super) async fn delete(&mut self, options: Options) -> Result<()> {
        let (daemon, name) = (Arc::clone(&self.daemon), self.name.clone());
        let explain = |error| Error::store(&name, error);

        let turn = daemon.turn(&name).await?;
        let head = daemon.store.head(&name).await.map_err(explain)?.ok_or(Error::InstanceNotFound(name.clone()))?;
        // A delete leaves no receipt, so this can only refuse.
        self.first_answer(&head, &options).await?;
        options.check_revision(head.revision)?;
        if !options.validate_only {
            self.level = false;
            daemon.commit(turn, Change::Delete { key: head.key }).await.map_err(explain)?;
            self.forget();
            tracing::debug!(instance = name, "deleted");
        }
        Ok(())
    }

    /// Checks the uid, and finds the first answer if the write is a repeat.
    async fn first_answer(&mut self, head: &Head, options: &Options) -> Result<Option<Bytes>> {
        check_uid(&self.name, head, &options.instance_uid)?;
        let answered = self.daemon.recall(head.key, options.request_id().cloned().into_iter().collect()).await;
        let first = answered.map_err(|error| Error::store(&self.name, error))?.into_values().next();
        first.map(|(receipt, answer)| options.check_repeats(&receipt).map(|()| answer)).transpose()
    }

    /// The store has no instance of this name.
    fn forget(&mut self) {
        self.unload(Error::InstanceNotFound(self.name.clone()));
        self.damage = None;
    }
}

/// Builds the response from the first event alone, so that a repeat gets the same one.
fn respond(created: &Bytes, uid: &str) -> store::Result<Bytes> {
    let event = log::decode(created)?.pop();
    let described = event.as_ref().and_then(|event| event.instance.clone());
    let instance = described.map(|instance| proto::Instance { uid: uid.to_owned(), ..*instance });
    Ok(proto::CreateInstanceResponse { event, instance }.encode_to_vec().into())
}
