//! Handing a stream's requests to their instances, and putting the answers back in order.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use bytes::Bytes;
use futures_util::future::join_all;
use prost::Message;
use tokio::sync::{OwnedSemaphorePermit, mpsc};
use tonic::Status;

use crate::daemon::{self, Answered, Daemon, Error, Write};
use crate::instance::Command;
use crate::proto::{StreamJobsResponse, stream_jobs_response};
use crate::server::traffic::Charge;
use crate::server::{Encoded, status};

const INSTANCES_IN_A_ROUND: usize = 64;

/// Requests that were read together.
pub(super) struct Requests {
    writes: Vec<Write<Command>>,
    /// For which instances the writes are, and what was refused between them.
    line: Vec<Waiting>,
}

impl Requests {
    pub fn with_capacity(count: usize) -> Self {
        Self { writes: Vec::with_capacity(count), line: Vec::new() }
    }

    pub fn push(&mut self, instance: String, write: Write<Command>) {
        self.writes.push(write);
        match self.line.last_mut() {
            Some(Waiting::Writes(last, count)) if *last == instance => *count += 1,
            _ => self.line.push(Waiting::Writes(instance, 1)),
        }
    }

    pub fn refuse(&mut self, status: Status) {
        self.line.push(Waiting::Refused(status));
    }
}

/// Requests, and their room in the window.
pub(super) struct Arrival {
    pub requests: Requests,
    pub bytes: usize,
    pub room: Room,
}

type Room = (Option<OwnedSemaphorePermit>, Charge);

pub(super) struct Rounds {
    daemon: Arc<Daemon>,
    window: usize,
    /// The memory of the requests in `line`.
    line_bytes: usize,
    /// What has yet to be answered, in the order of the stream.
    line: VecDeque<Waiting>,
    lanes: HashMap<String, Lane>,
    /// The emptied list of a lane, for the next round's. Fresh memory for each round would cost many page faults.
    spare: Vec<Write<Command>>,
    /// Why a batch was lost. All later requests are refused for the same reason.
    lost: Option<Error>,
    /// The charge for the answers that wait in the lanes.
    held: Charge,
}

enum Waiting {
    /// So many writes in a row for this instance.
    Writes(String, usize),
    Refused(Status),
    /// Holds the window's room for the requests before it, and frees that once they are answered.
    Release {
        bytes: usize,
        _room: Room,
    },
    End(Status),
}

/// The writes for one instance: first those that are answered, then the others.
#[derive(Default)]
struct Lane {
    answers: VecDeque<daemon::Result<Bytes>>,
    writes: Vec<Write<Command>>,
}

type Responses = (Vec<Result<Encoded, Status>>, Charge);

impl Rounds {
    pub fn new(daemon: Arc<Daemon>, window: usize, held: Charge) -> Self {
        Self {
            daemon,
            window,
            line_bytes: 0,
            line: VecDeque::new(),
            lanes: HashMap::new(),
            spare: Vec::new(),
            lost: None,
            held,
        }
    }

    pub async fn run(
        mut self,
        mut arrived: mpsc::UnboundedReceiver<Result<Arrival, Status>>,
        responses: mpsc::Sender<Responses>,
    ) {
        loop {
            if self.line.is_empty() {
                if arrived.is_empty() {
                    // An idle stream holds no memory.
                    self.spare = Vec::new();
                }
                let arrival = tokio::select! {
                    arrival = arrived.recv() => arrival,
                    () = responses.closed() => None,
                };
                let Some(arrival) = arrival else { return };
                self.line_up(arrival);
            }
            // The rest of the window fills while this round is written.
            while self.line_bytes < self.window / 2
                && let Ok(arrival) = arrived.try_recv()
            {
                self.line_up(arrival);
            }
            self.write().await;
            if responses.send(self.take_responses()).await.is_err() {
                return;
            }
        }
    }

    /// Puts an arrival's requests in line and in their lanes.
    fn line_up(&mut self, arrival: Result<Arrival, Status>) {
        let Arrival { requests, bytes, room } = match arrival {
            Ok(arrival) => arrival,
            Err(status) => return self.line.push_back(Waiting::End(status)),
        };
        let mut writes = requests.writes.into_iter();
        for waiting in requests.line {
            if let Waiting::Writes(name, count) = &waiting {
                let new_lane = || Lane { writes: std::mem::take(&mut self.spare), ..Lane::default() };
                let lane = self.lanes.entry(name.clone()).or_insert_with(new_lane);
                lane.writes.extend(writes.by_ref().take(*count));
            }
            self.line.push_back(waiting);
        }
        self.line_bytes += bytes;
        self.line.push_back(Waiting::Release { bytes, _room: room });
    }

    /// One round, for the instances that are first in line. Those with answers to send sit it out.
    async fn write(&mut self) {
        let mut names = Vec::new();
        for waiting in &self.line {
            match waiting {
                _ if names.len() == INSTANCES_IN_A_ROUND => break,
                Waiting::Writes(name, _) if !names.contains(&name) => names.push(name),
                _ => {}
            }
        }
        let daemon = &self.daemon;
        let lost = &self.lost;
        let answer_bytes = self.window / names.len().max(1);
        let calls = names.into_iter().filter_map(|name| {
            let lane = self.lanes.get_mut(name)?;
            if !lane.answers.is_empty() {
                return None;
            }
            let writes = std::mem::take(&mut lane.writes);
            Some(async move {
                let count = writes.len();
                let answered = match lost {
                    Some(error) => Err(error.clone()),
                    None => daemon.write_some(name, writes, answer_bytes).await,
                };
                (name, answered.unwrap_or_else(|error| Answered { answers: vec![Err(error); count], rest: Vec::new() }))
            })
        });
        for (name, Answered { answers, rest }) in join_all(calls).await {
            if let Some(Err(error @ (Error::StoreUnavailable(_) | Error::ShuttingDown))) = answers.last() {
                self.lost = Some(error.clone());
            }
            self.lanes.insert(name.clone(), Lane { answers: answers.into(), writes: rest });
        }
    }

    /// The responses up to the first request that has no answer yet.
    fn take_responses(&mut self) -> Responses {
        let mut responses = Vec::new();
        while let Some(waiting) = self.line.pop_front() {
            match waiting {
                Waiting::Writes(name, count) => {
                    let Some(lane) = self.lanes.get_mut(&name) else { continue };
                    let ready = count.min(lane.answers.len());
                    let respond =
                        |answer: daemon::Result<_>| answer.map_or_else(|error| refuse(&error.into()), Encoded);
                    responses.extend(lane.answers.drain(..ready).map(respond).map(Ok));
                    if ready < count {
                        self.line.push_front(Waiting::Writes(name, count - ready));
                        break;
                    }
                }
                Waiting::Refused(status) => responses.push(Ok(refuse(&status))),
                Waiting::Release { bytes, .. } => self.line_bytes -= bytes,
                Waiting::End(status) => responses.push(Err(status)),
            }
        }
        for (_, lane) in self.lanes.extract_if(|_, lane| lane.answers.is_empty() && lane.writes.is_empty()) {
            self.spare = lane.writes;
        }
        self.held.clear();
        self.held.add(self.lanes.values().flat_map(|lane| &lane.answers).flatten().map(Bytes::len).sum());
        let charge = self.held.another(responses.iter().flatten().map(|response| response.0.len()).sum());
        (responses, charge)
    }
}

fn refuse(status: &Status) -> Encoded {
    let result = Some(stream_jobs_response::Result::Refusal(status::refusal(status)));
    Encoded(StreamJobsResponse { result }.encode_to_vec().into())
}
