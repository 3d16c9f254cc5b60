//! One owner, served round by round, on a store in memory and a clock that the test moves.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::UNIX_EPOCH;

use prost::Message as _;

use super::*;
use crate::daemon::{Clock, Limits};
use crate::proto;
use crate::store::sqlite::Sqlite;

const START: u64 = 1_800_000_000;

struct Bench {
    owner: Owner,
    seconds: Arc<AtomicU64>,
}

impl Bench {
    fn new() -> Self {
        let limits = Limits {
            history: 1000,
            history_bytes: 1 << 20,
            instances: 10,
            jobs: 100,
            general_jobs: 100,
            watchers: 10,
            connections: 10,
            memory_bytes: 256 << 20,
            read_buffer_bytes: 1 << 20,
        };
        let seconds = Arc::new(AtomicU64::new(START));
        let shared = Arc::clone(&seconds);
        let clock = Clock::new(move || UNIX_EPOCH + Duration::from_secs(shared.load(Relaxed)));
        let daemon = Daemon::start(Box::new(Sqlite::in_memory().unwrap()), limits, clock);
        // Without its upkeep, nothing but this owner touches the instance.
        daemon.stopping.cancel();
        Self { owner: Owner::new(daemon, "mill"), seconds }
    }

    /// With an instance that follows the clock.
    async fn with_instance() -> Self {
        let mut bench = Self::new();
        let settings = Settings { time_zone: Some("UTC".into()), follow_clock: true, ..Settings::default() };
        bench.owner.create(Write { body: (settings, Vec::new()), options: Options::default() }).await.unwrap();
        bench
    }

    async fn round(&mut self, message: Message) {
        let (_sender, mut mailbox) = mpsc::channel(1);
        self.owner.serve(Some(message), &mut mailbox).await;
    }

    /// Adds a job of a minute that is due in an hour from the start.
    async fn add(&mut self, id: &str, request_id: &str) -> Result<proto::Event> {
        let body = Command::Add(Job::new(id, 60, START as i64 + 3600));
        let options = Options { request_id: request_id.to_owned(), ..Options::default() };
        let (reply, answered) = oneshot::channel();
        self.round(Message::Write(Writes { writes: vec![Write { body, options }], answer_bytes: 0, reply })).await;
        let answer = answered.await.unwrap().answers.pop().unwrap()?;
        Ok(proto::AddJobResponse::decode(answer).unwrap().event.unwrap())
    }

    async fn describe(&mut self) -> Result<proto::Instance> {
        let (reply, answer) = oneshot::channel();
        self.round(Message::Read(Box::new(|live| reply.send(live.map(Live::describe)).unwrap()))).await;
        answer.await.unwrap()
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn an_owner_of_nothing_stays_vacant() {
    let mut bench = Bench::new();
    assert!(matches!(bench.add("a", "").await, Err(Error::InstanceNotFound(_))));
    assert!(matches!(bench.describe().await, Err(Error::InstanceNotFound(_))));
    assert!(matches!(bench.owner.state, State::Vacant));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_write_happens_at_the_time_that_it_is_given() {
    let mut bench = Bench::with_instance().await;
    bench.seconds.store(START + 10, Relaxed);
    let event = bench.add("a", "").await.unwrap();
    assert_eq!(event.clock, START as i64 + 10);
    assert_eq!(event.commit_time.unwrap().seconds, START as i64 + 10);
}

#[tokio::test(flavor = "multi_thread")]
async fn time_makes_a_revision_only_when_a_job_turns_late() {
    let mut bench = Bench::with_instance().await;
    bench.add("a", "").await.unwrap();
    for (seconds, revision, late) in [(3540, 2, 0), (3541, 3, 1), (9000, 3, 1)] {
        bench.seconds.store(START + seconds, Relaxed);
        let instance = bench.describe().await.unwrap();
        assert_eq!((instance.revision, instance.rejected_count), (revision, late));
        assert_eq!(instance.clock as u64, START + seconds);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_stale_or_unloaded_instance_comes_back_in_sync() {
    let mut bench = Bench::with_instance().await;
    bench.add("a", "").await.unwrap();
    let before = bench.describe().await.unwrap();

    bench.owner.state.mark_stale();
    assert_eq!(bench.describe().await.unwrap(), before);
    assert!(bench.owner.state.is_in_sync());

    assert!(bench.owner.unload_for_room().is_some());
    assert!(matches!(bench.owner.state, State::Vacant));
    assert_eq!(bench.describe().await.unwrap(), before);
    assert!(bench.owner.state.is_in_sync());
}

#[tokio::test(flavor = "multi_thread")]
async fn a_repeat_gets_its_first_answer_though_time_has_passed() {
    let mut bench = Bench::with_instance().await;
    let first = bench.add("a", "once").await.unwrap();
    bench.seconds.store(START + 100, Relaxed);
    assert_eq!(bench.add("a", "once").await.unwrap(), first);
    assert_eq!(bench.describe().await.unwrap().revision, first.revision);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_delete_leaves_the_owner_vacant() {
    let mut bench = Bench::with_instance().await;
    bench.owner.delete(Options::default()).await.unwrap();
    assert!(matches!(bench.owner.state, State::Vacant));
    assert!(matches!(bench.describe().await, Err(Error::InstanceNotFound(_))));
}
