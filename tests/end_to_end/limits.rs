//! Each limit refuses at once, names its flag, and harms nobody else.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use tokio_stream::StreamExt;

use crate::support::wire::*;
use crate::support::{Daemon, eventually};

#[tokio::test]
async fn instances_jobs_and_request_size() {
    let daemon = Daemon::start(&["--max-instances", "1", "--max-jobs", "2", "--max-request-bytes", "2000"]);
    let mut m = stub(&daemon.address);
    let three = (0..3).map(|id| job(id, 1, 9)).collect();
    over(
        m.create_instance(CreateInstanceRequest { name: "m".into(), jobs: three, ..Default::default() }).await,
        "--max-jobs",
    );
    m.create().await;
    for validate_only in [false, true] {
        let options = Some(WriteOptions { validate_only, ..once("") });
        over(
            m.create_instance(CreateInstanceRequest { name: "n".into(), options, ..Default::default() }).await,
            "--max-instances",
        );
    }

    over(m.add(bulky("a", 1, 1), once("")).await, "--max-request-bytes");
    let requests = [job("a", 1, 9), bulky("b", 1, 1)].map(|job| StreamJobsRequest {
        instance: "m".into(),
        job: Some(job),
        options: None,
    });
    let mut answers = m.stream_jobs(tokio_stream::iter(requests)).await.unwrap().into_inner();
    answers.message().await.unwrap().unwrap();
    over(answers.message().await, "--max-request-bytes");

    m.add(job("b", 1, 9), once("")).await.unwrap();
    over(m.add(job("c", 1, 9), once("")).await, "--max-jobs");
    let swap = EditJobsRequest {
        instance: "m".into(),
        add: vec![job("c", 1, 9)],
        remove: vec!["a".into()],
        ..Default::default()
    };
    assert_eq!(m.edit_jobs(swap).await.unwrap().into_inner().event.unwrap().revision, 4);
}

#[tokio::test]
async fn watchers_and_connections() {
    let daemon = Daemon::start(&["--max-watchers", "1", "--max-connections", "2"]);
    let (mut first, mut second) = (stub(&daemon.address), stub(&daemon.address));
    first.create().await;
    let watch = second.follow(None).await.unwrap();
    over(first.follow(None).await, "--max-watchers");
    over(stub(&daemon.address).describe().await, "--max-connections");

    drop((watch, second));
    eventually("there is room again", async || stub(&daemon.address).follow(None).await.ok()).await;
}

#[tokio::test]
async fn copies_for_slow_readers() {
    let daemon = Daemon::start(&["--max-read-buffer", "1000000"]);
    let mut m = stub(&daemon.address);
    m.create().await;
    m.add_all((0..1100).map(|id| bulky(id, 1, 1))).await;
    let stalled = narrow_stub(&daemon.address).follow(None).await.unwrap();
    let sharing = narrow_stub(&daemon.address).follow(None).await.unwrap();
    m.add(job("next", 1, 1), once("")).await.unwrap();
    over(m.plan().await, "--max-read-buffer");

    drop((stalled, sharing));
    assert_eq!(eventually("the copy is freed", async || m.plan().await.ok()).await.len(), 1101);
}

#[tokio::test]
async fn a_writer_that_reads_no_answers_is_slowed_and_not_cut_off() {
    const JOBS: usize = 120_000;
    let daemon = Daemon::start(&[]);
    let mut m = stub(&daemon.address);
    m.create().await;
    let sent = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&sent);
    // The pause gives each job a frame of its own, as most clients do.
    let requests = tokio_stream::iter(0..JOBS).then(move |id| {
        counter.fetch_add(1, SeqCst);
        async move {
            tokio::task::yield_now().await;
            StreamJobsRequest { instance: "m".into(), job: Some(job(id, 0, 0)), options: None }
        }
    });
    let mut answers = narrow_stub(&daemon.address).stream_jobs(requests).await.unwrap().into_inner();

    let mut last = 0;
    let has_stalled = async || {
        let (revision, now) = (m.describe().await.unwrap().revision, sent.load(SeqCst));
        (std::mem::replace(&mut last, now) == now).then_some(revision)
    };
    assert!(eventually("the writer stalls", has_stalled).await < JOBS as u64 / 2);
    for _ in 0..JOBS {
        answers.message().await.unwrap().unwrap();
    }
}
