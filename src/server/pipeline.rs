//! StreamJobs: many adds in flight at once, answered in order.
//!
//! One task reads whatever requests have arrived and queues them with their owners, without
//! waiting for answers. So the next commit fills while the last is written. It stops reading when
//! a window is full, and HTTP/2 passes that on to the client.

use std::sync::Arc;

use bytes::Bytes;
use futures_util::stream::{self, StreamExt};
use prost::Message;
use tokio::sync::{OwnedSemaphorePermit, Semaphore, mpsc};
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::{Status, Streaming};

use super::access::{Access, Caller};
use super::requests::WriteRequest;
use super::scheduler::Answers;
use super::{Encoded, status};
use crate::daemon::{self, Daemon, Error, Pending, Write};
use crate::instance::Command;
use crate::proto::{StreamJobsRequest, StreamJobsResponse, stream_jobs_response};

/// How many requests of one stream may be unanswered, and how many are queued at a time.
const WINDOW: usize = 16_384;
const RUN: usize = 1024;

/// A request takes one more place in the window for each so many bytes.
const BYTES_PER_PLACE: usize = 512;

/// What stands in line for one request or more.
enum Slot {
    Queued(usize, daemon::Result<Pending<Vec<daemon::Result<Bytes>>>>),
    Refused(Status),
    End(Status),
}

struct Pipeline {
    daemon: Arc<Daemon>,
    caller: Caller,
    window: Arc<Semaphore>,
    slots: mpsc::UnboundedSender<(Slot, Option<OwnedSemaphorePermit>)>,
    /// Requests for one instance that have yet to be queued, and the places that they take.
    run: (String, Vec<Write<Command>>, usize),
}

pub(super) fn run(
    daemon: Arc<Daemon>,
    caller: Caller,
    requests: Streaming<StreamJobsRequest>,
    request_bytes: usize,
) -> Answers {
    let (slots, line) = mpsc::unbounded_channel();
    let stopping = daemon.stopping().clone();
    let mut pipeline = Pipeline {
        daemon,
        caller,
        window: Arc::new(Semaphore::new(WINDOW)),
        slots: slots.clone(),
        run: Default::default(),
    };
    tokio::spawn(async move {
        let outcome = tokio::select! {
            outcome = pipeline.feed(requests) => outcome.map_err(|status| status::translate(status, request_bytes)),
            () = stopping.cancelled() => Err(Error::ShuttingDown.into()),
            () = slots.closed() => Ok(()),
        };
        if let Err(status) = outcome {
            _ = slots.send((Slot::End(status), None));
        }
    });
    UnboundedReceiverStream::new(line).then(|(slot, _places)| answers(slot)).flat_map(stream::iter).boxed()
}

impl Pipeline {
    async fn feed(&mut self, requests: Streaming<StreamJobsRequest>) -> Result<(), Status> {
        let mut arrivals = requests.ready_chunks(RUN);
        while let Some(arrived) = arrivals.next().await {
            self.caller.renew()?;
            for request in arrived {
                match request {
                    Ok(request) => self.take(request).await,
                    Err(status) => {
                        self.flush().await;
                        return Err(status);
                    }
                }
            }
            self.flush().await;
        }
        Ok(())
    }

    async fn take(&mut self, request: StreamJobsRequest) {
        let places = 1 + request.job.as_ref().map_or(0, Message::encoded_len) / BYTES_PER_PLACE;
        let (name, write) = request.parse(self.caller.name());
        let write = self.caller.may(Access::Write, &name).and_then(|()| Ok(write.map_err(Error::from)?));
        if write.is_err() || name != self.run.0 {
            self.flush().await;
            self.run.0 = name;
        }
        match write {
            Ok(write) => {
                self.run.1.push(write);
                self.run.2 += places;
            }
            Err(status) => {
                let places = self.reserve(1).await;
                _ = self.slots.send((Slot::Refused(status), places));
            }
        }
    }

    async fn flush(&mut self) {
        if !self.run.1.is_empty() {
            let (writes, places) = (std::mem::take(&mut self.run.1), std::mem::take(&mut self.run.2));
            let places = self.reserve(places).await;
            let slot = Slot::Queued(writes.len(), self.daemon.write(&self.run.0, writes).await);
            _ = self.slots.send((slot, places));
        }
    }

    async fn reserve(&self, places: usize) -> Option<OwnedSemaphorePermit> {
        Arc::clone(&self.window).acquire_many_owned(places.min(WINDOW) as u32).await.ok()
    }
}

async fn answers(slot: Slot) -> Vec<Result<Encoded, Status>> {
    let refuse = |status: Status| {
        let result = Some(stream_jobs_response::Result::Refusal(status::refusal(&status)));
        Ok(Encoded(StreamJobsResponse { result }.encode_to_vec().into()))
    };
    match slot {
        Slot::Queued(count, pending) => {
            let answers = async { pending?.answer().await }.await.unwrap_or_else(|error| vec![Err(error); count]);
            answers
                .into_iter()
                .map(|answer| answer.map_or_else(|error| refuse(error.into()), |event| Ok(Encoded(event))))
                .collect()
        }
        Slot::Refused(status) => vec![refuse(status)],
        Slot::End(status) => vec![Err(status)],
    }
}
