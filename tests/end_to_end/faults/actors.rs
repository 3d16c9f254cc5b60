//! The writers and watchers of a run. They note what they see, and judge nothing.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use dueline::instance::Command;
use fastrand::Rng;
use tokio::sync::watch;
use tokio::time::{sleep, timeout};
use tonic::{Code, Status};

use super::calls::{self, send};
use super::check::{Answer, History, Session};
use super::writes::{Author, Subject};
use crate::support::PATIENCE;
use crate::support::wire::*;

/// After this long without an answer, an actor tries another daemon.
pub const ATTEMPT: Duration = Duration::from_secs(2);

/// What the actors share.
pub struct Stage {
    pub subject: Subject,
    addresses: Vec<String>,
    created: Event,
    answers: watch::Sender<Vec<Answer>>,
    /// The last revision, once the writers are done.
    head: AtomicU64,
    /// Orders the starts and ends of all calls.
    ticks: AtomicU64,
    in_flight: AtomicUsize,
    /// The reasons of the attempts that had to be repeated.
    setbacks: Mutex<std::collections::BTreeMap<String, usize>>,
}

impl Stage {
    pub async fn new(subject: Subject, addresses: Vec<String>) -> Self {
        Self {
            subject,
            created: calls::create(&mut stub(&addresses[0]), subject.settings()).await,
            addresses,
            answers: watch::Sender::default(),
            head: u64::MAX.into(),
            ticks: 0.into(),
            in_flight: 0.into(),
            setbacks: Mutex::default(),
        }
    }

    pub fn answers(&self) -> usize {
        self.answers.borrow().len()
    }

    pub async fn until_answers(&self, count: usize) {
        timeout(PATIENCE, self.answers.subscribe().wait_for(|answers| answers.len() >= count)).await.unwrap().unwrap();
    }

    /// How many revisions have been answered.
    pub fn revisions(&self) -> u64 {
        1 + self.answers.borrow().iter().filter(|answer| answer.outcome.is_ok()).count() as u64
    }

    pub fn in_flight(&self) -> usize {
        self.in_flight.load(SeqCst)
    }

    #[cfg(target_os = "linux")]
    pub fn store_failures(&self) -> usize {
        self.setbacks.lock().unwrap().get("STORE_UNAVAILABLE").copied().unwrap_or(0)
    }

    #[cfg(target_os = "linux")]
    pub fn lost_connections(&self) -> usize {
        self.setbacks.lock().unwrap().get("connection lost").copied().unwrap_or(0)
    }

    pub fn timeouts(&self) -> usize {
        self.setbacks.lock().unwrap().get("timed out").copied().unwrap_or(0)
    }

    pub fn summary(&self) -> String {
        format!("attempts repeated: {:?}", self.setbacks.lock().unwrap())
    }

    pub fn finish(&self, head: u64, plan: Vec<ScheduledJob>) -> History {
        self.head.store(head, SeqCst);
        History {
            subject: self.subject,
            created: self.created.clone(),
            answers: self.answers.borrow().clone(),
            watchers: Vec::new(),
            head,
            plan,
        }
    }

    fn any_address(&self, rng: &mut Rng) -> &str {
        &self.addresses[rng.usize(..self.addresses.len())]
    }
}

pub struct Writer {
    number: usize,
    /// What to write is drawn apart from how to send it, which depends on timing.
    author: Author,
    how: Rng,
    written: usize,
    setbacks: usize,
}

impl Writer {
    pub fn new(number: usize, subject: Subject, mut rng: Rng) -> Self {
        Self { number, how: rng.fork(), author: Author::new(subject, rng), written: 0, setbacks: 0 }
    }

    pub async fn round(mut self, stage: Arc<Stage>, writes: usize) -> Self {
        stage.in_flight.fetch_add(1, SeqCst);
        let mut m = stub(stage.any_address(&mut self.how));
        for _ in 0..writes {
            self.written += 1;
            let request_id = format!("{}-{}", self.number, self.written);
            let write = self.author.next(&request_id);
            let began = stage.ticks.fetch_add(1, SeqCst);
            let (write, outcome) = self.settle(&stage, &mut m, write, &request_id).await;
            if let Ok(event) = &outcome {
                self.author.see(event);
            }
            let answer = Answer { write, began, ended: stage.ticks.fetch_add(1, SeqCst), outcome };
            stage.answers.send_modify(|answers| answers.push(answer));
        }
        stage.in_flight.fetch_sub(1, SeqCst);
        self
    }

    /// A refusal leaves its request id unused, so an earlier attempt that is still on its way may yet
    /// succeed. The writer then uses the id up with a write that cannot be refused.
    async fn settle(
        &mut self,
        stage: &Stage,
        m: &mut Stub,
        write: Command,
        id: &str,
    ) -> (Command, Result<Event, String>) {
        let setbacks = self.setbacks;
        let outcome = self.insist(stage, m, &write, id).await;
        if self.setbacks == setbacks
            || !outcome.as_ref().is_err_and(|reason| stage.subject.refusals().contains(&reason.as_str()))
        {
            return (write, outcome);
        }
        let filler = self.author.filler(&format!("{id}-filler"));
        match self.insist(stage, m, &filler, id).await {
            Err(reason) if reason == "REQUEST_ID_REUSED" => (write.clone(), self.insist(stage, m, &write, id).await),
            outcome => (filler, outcome),
        }
    }

    /// Repeats a write until it has an answer or a refusal. Some first attempts are cancelled.
    async fn insist(
        &mut self,
        stage: &Stage,
        m: &mut Stub,
        write: &Command,
        request_id: &str,
    ) -> Result<Event, String> {
        let (began, mut cancel_after) = (Instant::now(), (self.how.u8(..6) == 0).then(|| self.how.u8(..20)));
        loop {
            let give_up = async {
                match cancel_after.take() {
                    Some(turns) => {
                        for _ in 0..turns {
                            tokio::task::yield_now().await;
                        }
                        return "cancelled";
                    }
                    None => sleep(ATTEMPT).await,
                }
                "timed out"
            };
            let setback = tokio::select! {
                answer = send(m, write.clone(), Some(once(request_id))) => match answer {
                    Ok(event) => return Ok(event),
                    Err(status) if reason(&status).is_empty() => "connection lost".to_owned(),
                    Err(status) if status.code() == Code::Unavailable => reason(&status),
                    Err(status) => return Err(reason(&status)),
                },
                why = give_up => why.to_owned(),
            };
            assert!(began.elapsed() < PATIENCE, "{request_id}: {setback}");
            self.setbacks += 1;
            *stage.setbacks.lock().unwrap().entry(setback).or_default() += 1;
            sleep(Duration::from_millis(10)).await;
            *m = stub(stage.any_address(&mut self.how));
        }
    }
}

/// Watches to the end, resuming on any daemon. Now and then it stops reading for `stall` rounds.
pub async fn watch(stage: Arc<Stage>, stall: usize, mut rng: Rng) -> Vec<Session> {
    let (mut sessions, mut cursor) = (Vec::new(), None);
    let is_done = |cursor: Option<u64>| cursor >= Some(stage.head.load(SeqCst));
    let mut finishing_since = None;
    while !is_done(cursor) {
        if stage.head.load(SeqCst) < u64::MAX {
            assert!(
                finishing_since.get_or_insert_with(Instant::now).elapsed() < PATIENCE,
                "a watcher is stuck at {cursor:?}"
            );
        }
        let mut session = Session { after: cursor, responses: Vec::new(), end: None };
        let mut m = narrow_stub(stage.any_address(&mut rng));
        let read = async {
            let late = |_| Status::unavailable("silent");
            let mut stream = timeout(ATTEMPT, m.follow(cursor)).await.map_err(late)??;
            while !is_done(cursor) {
                let response =
                    timeout(ATTEMPT, stream.message()).await.map_err(late)??.ok_or_else(|| Status::ok(""))?;
                cursor = Some(response.revision).filter(|&revision| revision > 0);
                session.responses.push(response);
                let wake_at = stage.answers() + if rng.u8(..8) == 0 { stall * 48 } else { 0 };
                while stage.answers() < wake_at && stage.head.load(SeqCst) == u64::MAX {
                    sleep(Duration::from_millis(10)).await;
                }
            }
            Ok::<_, Status>(())
        };
        session.end = read.await.err();
        match &session.end {
            Some(status) if reason(status) == "HISTORY_COMPACTED" => cursor = None,
            _ => sleep(Duration::from_millis(10)).await,
        }
        sessions.push(session);
    }
    sessions
}
