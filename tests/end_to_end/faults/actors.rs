//! The writers and watchers of a run. They note what they see, and judge nothing.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use fastrand::Rng;
use tokio::sync::watch;
use tokio::time::{sleep, timeout};
use tonic::{Code, Status};

use super::check::{Answer, History, REFUSALS, Session};
use crate::support::PATIENCE;
use crate::support::wire::*;

/// After this long without an answer, an actor tries another daemon.
const ATTEMPT: Duration = Duration::from_secs(2);

/// What the actors share.
pub struct Stage {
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
    pub async fn new(addresses: Vec<String>) -> Self {
        let create = CreateInstanceRequest { name: "m".into(), ..Default::default() };
        let created = stub(&addresses[0]).create_instance(create).await.unwrap().into_inner().event.unwrap();
        let (answers, head) = (watch::Sender::default(), u64::MAX.into());
        Self { addresses, created, answers, head, ticks: 0.into(), in_flight: 0.into(), setbacks: Mutex::default() }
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

#[derive(Clone)]
enum Write {
    Add(Job),
    Update(JobUpdate),
    Swap(Job, String),
    Remove(String),
    Start(String),
    Complete(String, i64),
}

pub struct Writer {
    number: usize,
    /// What to write is drawn apart from how to send it, which depends on timing.
    what: Rng,
    how: Rng,
    written: usize,
    setbacks: usize,
    /// Its own open jobs, and the last clock that it saw.
    open: Vec<String>,
    clock: i64,
}

impl Writer {
    pub fn new(number: usize, mut rng: Rng) -> Self {
        Self { number, how: rng.fork(), what: rng, written: 0, setbacks: 0, open: Vec::new(), clock: 0 }
    }

    pub async fn round(mut self, stage: Arc<Stage>, writes: usize) -> Self {
        stage.in_flight.fetch_add(1, SeqCst);
        let mut m = stub(stage.any_address(&mut self.how));
        for _ in 0..writes {
            self.written += 1;
            let request_id = format!("{}-{}", self.number, self.written);
            let (write, began) = (self.next_write(&request_id), stage.ticks.fetch_add(1, SeqCst));
            let (write, outcome) = self.settle(&stage, &mut m, write, &request_id).await;
            if let Ok(event) = &outcome {
                self.clock = event.clock;
                for decision in &event.decisions {
                    let id = &decision.job.as_ref().unwrap().id;
                    self.open.extend((decision.previous_state() == JobState::Unspecified).then(|| id.clone()));
                    self.open
                        .retain(|open| open != id || !matches!(decision.state(), JobState::Done | JobState::Removed));
                }
            }
            let job = match write {
                Write::Add(Job { id, .. }) | Write::Swap(Job { id, .. }, _) | Write::Update(JobUpdate { id, .. }) => id,
                Write::Remove(id) | Write::Start(id) | Write::Complete(id, _) => id,
            };
            let answer = Answer { job, began, ended: stage.ticks.fetch_add(1, SeqCst), outcome };
            stage.answers.send_modify(|answers| answers.push(answer));
        }
        stage.in_flight.fetch_sub(1, SeqCst);
        self
    }

    fn next_write(&mut self, id: &str) -> Write {
        let rng = &mut self.what;
        let (takes, due) = (rng.i64(0..9), self.clock + rng.i64(-2..70));
        let new = Job {
            mandatory: rng.u8(..4) == 0,
            // So rare that the book is plain at some times and general at others.
            weight: (rng.u8(..30) == 0).then(|| rng.i64(2..20)),
            ..if rng.u8(..3) == 0 { bulky(id, takes, due) } else { job(id, takes, due) }
        };
        let Some(old) = self.open.get(rng.usize(..8)).or(self.open.get(7)).cloned() else { return Write::Add(new) };
        match rng.u8(..6) {
            0 => Write::Remove(old),
            1 => Write::Start(old),
            2 => Write::Complete(old, self.clock + takes),
            3 => Write::Swap(new, old),
            _ => Write::Update(JobUpdate {
                id: old,
                processing_time: Some(takes),
                due: Some(due),
                ..JobUpdate::default()
            }),
        }
    }

    /// A refusal leaves its request id unused, so an earlier attempt that is still on its way may yet
    /// succeed. The writer then uses the id up with a write that cannot be refused.
    async fn settle(&mut self, stage: &Stage, m: &mut Stub, write: Write, id: &str) -> (Write, Result<Event, String>) {
        let setbacks = self.setbacks;
        let outcome = self.insist(stage, m, &write, id).await;
        if self.setbacks == setbacks || !outcome.as_ref().is_err_and(|reason| REFUSALS.contains(&reason.as_str())) {
            return (write, outcome);
        }
        let filler = Write::Add(job(format!("{id}-filler"), 1, self.clock));
        match self.insist(stage, m, &filler, id).await {
            Err(reason) if reason == "REQUEST_ID_REUSED" => (write.clone(), self.insist(stage, m, &write, id).await),
            outcome => (filler, outcome),
        }
    }

    /// Repeats a write until it has an answer or a refusal. Some first attempts are cancelled.
    async fn insist(&mut self, stage: &Stage, m: &mut Stub, write: &Write, request_id: &str) -> Result<Event, String> {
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

async fn send(m: &mut Stub, write: Write, options: Option<WriteOptions>) -> Result<Event, Status> {
    let instance = "m".to_owned();
    let event = match write {
        Write::Add(job) => m.add_job(AddJobRequest { instance, job: Some(job), options }).await?.into_inner().event,
        Write::Update(update) => {
            m.update_job(UpdateJobRequest { instance, update: Some(update), options }).await?.into_inner().event
        }
        Write::Swap(new, old) => {
            m.edit_jobs(EditJobsRequest {
                instance,
                add: vec![new],
                update: Vec::new(),
                remove: vec![old],
                options,
                ..Default::default()
            })
            .await?
            .into_inner()
            .event
        }
        Write::Remove(job_id) => m.remove_job(RemoveJobRequest { instance, job_id, options }).await?.into_inner().event,
        Write::Start(job_id) => {
            m.start_job(StartJobRequest { instance, job_id, options, ..Default::default() }).await?.into_inner().event
        }
        Write::Complete(job_id, time) => {
            m.complete_job(CompleteJobRequest { instance, job_id, time: Some(time), options, ..Default::default() })
                .await?
                .into_inner()
                .event
        }
    };
    Ok(event.unwrap())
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
