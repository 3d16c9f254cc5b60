//! What one instance or one caller does is no trouble to another.

use std::time::Duration;

use futures_util::future::join_all;

use crate::support::wire::*;
use crate::support::{Daemon, eventually};

#[tokio::test(flavor = "multi_thread")]
async fn busy_instances_hold_up_neither_a_read_nor_a_shutdown() {
    const JOBS: i64 = 50_000;
    let mut daemon = Daemon::start(&[]);
    let mut m = stub(&daemon.address);
    m.create().await;
    let mut busy = Vec::new();
    for name in 0..std::thread::available_parallelism().map_or(2, usize::from).min(8) {
        let (mut own, name) = (stub(&daemon.address), name.to_string());
        own.create_with(&name, (0..JOBS).map(|id| job(id, 1, JOBS))).await.unwrap();
        busy.push(tokio::spawn(async move { own.try_often(&name, rush(JOBS), 100_000).await }));
    }
    // The trials would take an hour, and each is slower than many reads together.
    for _ in 0..200 {
        m.describe().await.unwrap();
    }
    assert!(busy.iter().all(|trials| !trials.is_finished()));
    assert!(daemon.stop("TERM").success() && !daemon.log().contains("gave up"));
}

#[tokio::test]
async fn slow_readers_of_one_instance_leave_others_their_share() {
    let daemon = Daemon::start(&["--max-read-buffer", "10MB"]);
    let (mut m, mut slow) = (stub(&daemon.address), narrow_stub(&daemon.address));
    for name in ["m", "other"] {
        m.create_with(name, (0..900).map(|id| bulky(id, 1, 1))).await.unwrap();
    }
    let mut unread = Vec::new();
    for limit in 860..900 {
        unread.push(slow.begin_plan("m", limit).await);
    }
    over(unread.pop().unwrap(), "--max-read-buffer");
    assert!(metric(&daemon.address, r#"dueline_memory_bytes{use="plans"}"#) < 10e6);

    let first = slow.begin_plan("other", 899).await.unwrap();
    assert_eq!((m.count_plan("other").await.unwrap(), count_rest(first).await.unwrap()), (900, 899));
    assert_eq!(count_rest(unread.swap_remove(0).unwrap()).await.unwrap(), 860);
}

#[tokio::test]
async fn slow_readers_of_many_instances_stay_within_the_buffer() {
    let daemon = Daemon::start(&["--max-read-buffer", "4MB"]);
    let (mut m, mut slow, mut unread) = (stub(&daemon.address), narrow_stub(&daemon.address), Vec::new());
    for name in (0..10).map(|name| name.to_string()) {
        m.create_with(&name, (0..250).map(|id| bulky(id, 1, 1))).await.unwrap();
        unread.extend([slow.begin_plan(&name, 249).await.unwrap(), slow.begin_plan(&name, 250).await.unwrap()]);
    }
    // Each instance has its one copy of a megabyte, and the second ones share the buffer.
    assert!(metric(&daemon.address, r#"dueline_memory_bytes{use="plans"}"#) < 14.5e6);
    let read = join_all(unread.into_iter().map(count_rest)).await;
    assert_eq!(read.iter().flatten().count(), 13);
    read.into_iter().filter(Result::is_err).for_each(|cut_off| over(cut_off, "--max-read-buffer"));
}

#[cfg(target_os = "linux")]
#[tokio::test]
async fn a_stream_takes_nothing_more_after_a_lost_batch() {
    let daemon = Daemon::start(&[]);
    let mut m = stub(&daemon.address);
    m.create().await;
    let (requests, outgoing) = tokio::sync::mpsc::unbounded_channel();
    let outgoing = tokio_stream::wrappers::UnboundedReceiverStream::new(outgoing);
    let mut answers = m.stream_jobs(outgoing).await.unwrap().into_inner();
    let mut refusal_of = async |id: i64| {
        requests.send(StreamJobsRequest { instance: "m".into(), job: Some(job(id, 1, id)), options: None }).unwrap();
        match answers.message().await.unwrap().unwrap().result.unwrap() {
            stream_jobs_response::Result::Refusal(refusal) => Some(refusal.reason),
            stream_jobs_response::Result::Event(_) => None,
        }
    };
    assert_eq!(refusal_of(1).await, None);
    daemon.limit_files(Some(0));
    assert_eq!(refusal_of(2).await.unwrap(), "STORE_UNAVAILABLE");
    daemon.limit_files(None);
    eventually("the store is back", async || is_serving(&daemon.address).await.then_some(())).await;
    assert_eq!(refusal_of(3).await.unwrap(), "STORE_UNAVAILABLE");
    assert_eq!(m.add(job(2, 1, 2), once("")).await.unwrap().revision, 3);
}

#[tokio::test]
async fn calls_that_are_cancelled_during_a_stall_do_not_end_their_connection() {
    let daemon = Daemon::start(&[]);
    let mut m = stub(&daemon.address);
    m.create().await;
    let mut watch = m.follow(Some(1)).await.unwrap();
    daemon.signal("STOP");
    let impatient = async |_| tokio::time::timeout(Duration::from_millis(50), m.clone().describe()).await.is_err();
    assert!(join_all((0..200).map(impatient)).await.into_iter().all(|expired| expired));
    // The client sends its resets while this call waits.
    impatient(0).await;
    daemon.signal("CONT");
    let added = m.add(job("a", 1, 1), once("")).await.unwrap();
    assert_eq!(events_until(&mut watch, 2).await.unwrap(), [added]);
}

/// Orders for `create_plant` that compete for too little time, so that the search uses all its effort.
fn competing_orders() -> Vec<Job> {
    let mut rng = fastrand::Rng::with_seed(1);
    let order = |id| {
        let steps = ["saw", "mill", "saw"].map(|centre| step(centre, rng.i64(1..100))).into();
        Job { steps, weight: Some(rng.i64(1..100)), ..job(id, 0, rng.i64(0..40_000)) }
    };
    (0..600).map(order).collect()
}

#[tokio::test(flavor = "multi_thread")]
async fn large_searches_hold_up_neither_small_writes_nor_their_own_descriptions() {
    let daemon = Daemon::start(&["--max-memory", "256MiB"]);
    let mut m = stub(&daemon.address);
    m.create_with_machines("m", 2).await.unwrap();
    let mut searches = Vec::new();
    for name in ["a", "b"] {
        let mut own = stub(&daemon.address);
        own.create_plant(name).await.unwrap();
        searches.push(tokio::spawn(async move { own.add_to(name, competing_orders()).await }));
    }
    for id in 0..10 {
        m.add(job(id, 1, 9), once("")).await.unwrap();
        m.quote(QuoteRequest { instance: "m".into(), processing_time: Some(1), ..Default::default() }).await.unwrap();
        let described = m.get_instance(GetInstanceRequest { name: "a".into() }).await.unwrap().into_inner();
        let listed = m.list_instances(ListInstancesRequest::default()).await.unwrap().into_inner().instances;
        assert_eq!((described.instance.as_ref(), listed[0].revision), (listed.first(), 1));
    }
    assert!(searches.iter().all(|search| !search.is_finished()));
}
