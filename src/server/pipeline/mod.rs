//! StreamJobs: many adds in flight at once, answered in order.
//!
//! One task reads requests into a window. It stops when that is full, and HTTP/2 passes this on to
//! the client. Another works in rounds: it hands each instance all that waits for it, and sends the
//! answers. So the next batch fills while the last is written.
//!
//! A round begins only when the last has been answered. So answers cannot pile up, and no request
//! can overtake one that was lost.

mod rounds;

use std::sync::Arc;

use futures_util::stream::{self, StreamExt};
use prost::Message;
use tokio::sync::{Semaphore, mpsc};
use tokio_stream::wrappers::ReceiverStream;
use tonic::{Status, Streaming};

use super::access::{Access, Caller};
use super::encoded::EncodedStream;
use super::intake::Buffered;
use super::requests::WriteRequest;
use super::status;
use super::traffic::Charge;
use crate::daemon::{Daemon, Error, Write};
use crate::instance::Command;
use crate::proto::StreamJobsRequest;
use rounds::{Arrival, Requests, Rounds};

/// The memory for a stream's unanswered requests, and as much for one round's answers. With little
/// `--max-memory` it is less, so that several streams fit.
const WINDOW_BYTES: usize = 6 << 20;
const STREAMS_AT_FULL_SPEED: usize = 32;

/// How many requests are read at a time.
const READ_AT_ONCE: usize = 256;

/// What a label takes beside its text, until its job is in a book.
const LABEL_BYTES: usize = 112;

pub(super) fn run(
    daemon: Arc<Daemon>,
    caller: Caller,
    requests: Streaming<StreamJobsRequest>,
    buffered: Buffered,
    request_bytes: usize,
) -> EncodedStream {
    let window = WINDOW_BYTES.min(daemon.limits.traffic_bytes() / STREAMS_AT_FULL_SPEED).max(1);
    let (arrivals, arrived) = mpsc::unbounded_channel();
    let (responses, to_send) = mpsc::channel(1);
    let stopping = daemon.stopping().clone();
    tokio::spawn(Rounds::new(daemon, window, buffered.charge(0)).run(arrived, responses));
    tokio::spawn(async move {
        let outcome = tokio::select! {
            outcome = read(requests, caller, &buffered, window, &arrivals) => outcome,
            () = stopping.cancelled() => Err(Error::ShuttingDown.into()),
            () = arrivals.closed() => Ok(()),
        };
        if let Err(status) = outcome {
            _ = arrivals.send(Err(status::translate(status, request_bytes)));
        }
    });
    // Each round's charge is kept until its last response has been taken.
    let send = |(responses, charge): (Vec<_>, Charge)| stream::iter(responses).inspect(move |_| _ = &charge);
    ReceiverStream::new(to_send).flat_map(send).boxed()
}

async fn read(
    requests: Streaming<StreamJobsRequest>,
    mut caller: Caller,
    buffered: &Buffered,
    window_bytes: usize,
    arrivals: &mpsc::UnboundedSender<Result<Arrival, Status>>,
) -> Result<(), Status> {
    let window = Arc::new(Semaphore::new(window_bytes));
    let mut chunks = requests.ready_chunks(READ_AT_ONCE);
    while let Some(chunk) = chunks.next().await {
        caller.renew()?;
        let mut requests = Requests::with_capacity(chunk.len());
        let mut bytes = 0;
        let mut end = Ok(());
        for request in chunk {
            match request {
                Ok(request) => {
                    let labels = request.job.as_ref().map_or(0, |job| job.labels.len());
                    bytes += size_of::<Write<Command>>() + request.encoded_len() + labels * LABEL_BYTES;
                    let (instance, write) = request.parse(caller.name());
                    match (caller.may(Access::Write, &instance), write) {
                        (Ok(()), Ok(write)) => requests.push(instance, write),
                        (Ok(()), Err(invalid)) => requests.refuse(Error::from(invalid).into()),
                        (Err(forbidden), _) => requests.refuse(forbidden),
                    }
                }
                Err(status) => {
                    end = Err(status);
                    break;
                }
            }
        }
        let charge = buffered.exchange_for(bytes);
        let permit = Arc::clone(&window).acquire_many_owned(bytes.min(window_bytes) as u32).await.ok();
        _ = arrivals.send(Ok(Arrival { requests, bytes, room: (permit, charge) }));
        end?;
    }
    Ok(())
}
