//! `--max-memory` holds for every kind of growth, and always leaves a way out.

use futures_util::StreamExt;
use futures_util::future::join_all;

use crate::support::wire::*;
use crate::support::{Daemon, eventually, succeeds};

const LIMIT: usize = 96 << 20;

fn limited() -> Daemon {
    Daemon::start(&["--max-memory", "96MiB"])
}

#[track_caller]
fn assert_within_limit(daemon: &Daemon) {
    assert!(daemon.peak_memory() < 2 * LIMIT, "the peak was {} MiB", daemon.peak_memory() >> 20);
}

/// Fills a book to the limit, and then does all that needs it whole.
async fn a_full_book_can_be_used_and_emptied(batch: usize, nth_job: fn(usize) -> Job) {
    let daemon = limited();
    stub(&daemon.address).create().await;
    fill_use_and_empty(daemon, batch, nth_job).await;
}

async fn fill_use_and_empty(mut daemon: Daemon, batch: usize, nth_job: fn(usize) -> Job) {
    let mut m = stub(&daemon.address);
    let (count, refusal) = m.fill("m", batch, nth_job).await;
    over(Err::<(), _>(refusal), "--max-memory");
    assert!(count > 5 * batch);

    let (instance, job_id) = ("m".to_owned(), "0".to_owned());
    m.complete_job(CompleteJobRequest { instance: instance.clone(), job_id, ..Default::default() }).await.unwrap();
    let advance = AdvanceClockRequest { instance: instance.clone(), time: 1 << 40, ..Default::default() };
    assert!(m.advance_clock(advance).await.unwrap().into_inner().event.unwrap().continued);
    assert_eq!(m.count_plan("m").await.unwrap(), count - 1);
    assert_within_limit(&daemon);

    // What is stored loads even under a limit that it is far beyond.
    daemon.flags = vec!["--max-memory".into(), "4MiB".into()];
    daemon.crash_and_restart();
    let mut m = stub(&daemon.address);
    over(m.add(nth_job(count), once("")).await, "--max-memory");
    let remove = (1..count).map(|id| id.to_string()).collect();
    m.edit_jobs(EditJobsRequest { instance, remove, ..Default::default() }).await.unwrap();
    assert_within_limit(&daemon);
    m.create_with("new", [job("a", 1, 1)]).await.unwrap();
}

#[tokio::test]
async fn with_long_labels() {
    a_full_book_can_be_used_and_emptied(200, |id| bulky(id, 1, 1 << 30)).await;
}

#[tokio::test]
async fn with_many_labels() {
    a_full_book_can_be_used_and_emptied(100, |id| many_labels(id, 1, 1 << 30)).await;
}

#[tokio::test]
async fn with_many_jobs() {
    a_full_book_can_be_used_and_emptied(20_000, |id| job(id, 1, 1 << 30)).await;
}

#[tokio::test]
async fn with_machines_and_releases() {
    let daemon = limited();
    stub(&daemon.address).create_with_machines("m", 8).await.unwrap();
    fill_use_and_empty(daemon, 500, |id| Job { release: Some(id as i64), ..bulky(id, 1, 1 << 30) }).await;
}

#[tokio::test]
async fn with_a_plant() {
    let daemon = limited();
    stub(&daemon.address).create_plant("m").await.unwrap();
    fill_use_and_empty(daemon, 200, |id| bulky_order(id, 1 << 30)).await;
}

#[tokio::test]
async fn idle_instances_make_room_and_keep_their_watchers() {
    let daemon = limited();
    let mut m = stub(&daemon.address);
    m.create().await;
    let mut watch = m.follow(Some(1)).await.unwrap();
    let names = ["a", "b", "c", "d", "e", "f"];
    let mut counts = Vec::new();
    for name in names {
        m.create_with(name, []).await.unwrap();
        counts.push(m.fill(name, 500, |id| bulky(id, 1, 1)).await.0);
    }
    assert!(counts.iter().all(|&count| count == counts[0] && count > 5000), "{counts:?}");

    let ask = async |name: &str| {
        let request = GetInstanceRequest { name: name.into() };
        m.clone().get_instance(request).await.unwrap().into_inner().instance.unwrap()
    };
    for instance in join_all(names.map(ask)).await {
        assert_eq!((instance.accepted_count + instance.rejected_count) as usize, counts[0]);
    }
    assert_within_limit(&daemon);

    let added = m.add(job("a", 1, 1), once("")).await.unwrap();
    assert_eq!(events_until(&mut watch, 2).await.unwrap(), [added]);
}

#[tokio::test]
async fn many_instances_do_not_add_up() {
    let daemon = Daemon::start(&["--max-memory", "8MiB"]);
    let m = stub(&daemon.address);
    let create = async |name: usize| m.clone().create_with(&name.to_string(), [job("a", 1, 1)]).await.unwrap();
    futures_util::stream::iter(0..2000).for_each_concurrent(16, create).await;
    let loaded = async || (metric(&daemon.address, "dueline_instances_loaded") <= 200.0).then_some(());
    eventually("most are unloaded", loaded).await;
    assert_eq!(m.clone().count_plan("0").await.unwrap(), 1);
}

#[tokio::test]
async fn calendars_count() {
    let daemon = Daemon::start(&["--max-memory", "1MiB"]);
    let mut m = stub(&daemon.address);
    let create = CreateInstanceRequest { name: "m".into(), time_zone: "UTC".into(), ..Default::default() };
    m.create_instance(create).await.unwrap();
    let calendar = Some(intricate_calendar(0));
    over(
        m.set_calendar(SetCalendarRequest { expected_calendar: None, instance: "m".into(), calendar, options: None })
            .await,
        "--max-memory",
    );
}

#[tokio::test]
async fn deleting_loads_nothing() {
    let mut daemon = Daemon::start(&["--log", "dueline=debug"]);
    stub(&daemon.address).create().await;
    daemon.crash_and_restart();
    assert_eq!(succeeds(&mut daemon.command(&["delete", "m"])), "deleted m\n");
    let log = eventually("it is logged", async || Some(daemon.log()).filter(|log| log.contains(" deleted "))).await;
    assert!(!log.contains(" loaded "));
}

#[tokio::test]
async fn large_answers_do_not_pile_up() {
    let daemon = limited();
    let mut m = stub(&daemon.address);
    m.create_with("m", (0..700).map(|id| bulky(id, 1, 700))).await.unwrap();
    assert_eq!(m.try_often("m", rush(700), 150).await.unwrap(), 150);
    assert_within_limit(&daemon);
}

#[tokio::test]
async fn a_connection_that_reads_no_answers_is_closed_before_it_harms_others() {
    let daemon = limited();
    let mut m = stub(&daemon.address);
    m.create_with("m", (0..700).map(|id| bulky(id, 1, 700))).await.unwrap();
    let (mut deaf, mut unread) = (narrow_stub(&daemon.address), Vec::new());
    for _ in 0..150 {
        unread.push(deaf.follow(Some(0)).await);
    }
    eventually("it is closed", async || daemon.log().contains("closing the connection").then_some(())).await;
    assert_eq!(m.count_plan("m").await.unwrap(), 700);
    assert_within_limit(&daemon);
}

#[tokio::test(flavor = "multi_thread")]
async fn large_requests_take_turns() {
    let daemon = limited();
    stub(&daemon.address).create().await;
    let add: Vec<_> = (0..100).map(|id| many_labels(id, 1, 1)).collect();
    let request = EditJobsRequest { instance: "m".into(), add, options: Some(trial()), ..Default::default() };
    let send = async |_| stub(&daemon.address).edit_jobs(request.clone()).await.map(drop).unwrap();
    join_all((0..10).map(send)).await;
    assert_within_limit(&daemon);
}

#[tokio::test]
async fn connections_and_watches_beyond_the_memory_are_refused_and_close_no_other() {
    let daemon = Daemon::start(&["--max-memory", "4MiB"]);
    let mut m = stub(&daemon.address);
    m.create().await;
    let mut watches = Vec::new();
    for _ in 0..64 {
        watches.push(m.follow(Some(1)).await.unwrap());
    }
    over(m.follow(Some(1)).await, "--max-memory");
    let _idle: Vec<_> = (0..63).map(|_| std::net::TcpStream::connect(&daemon.address).unwrap()).collect();
    over(stub(&daemon.address).describe().await, "--max-memory");

    let added = m.add(job("a", 1, 1), once("")).await.unwrap();
    assert_eq!(events_until(&mut watches[0], 2).await.unwrap(), [added]);
}
