//! The typed client: safe retries, and a watch that resumes itself.

use dueline::client::{Client, Config, Update, Watch};
use dueline::instance::{Job, Settings};

use crate::support::{Daemon, Proxy};

/// The next snapshot or event: whether it is a snapshot, its revision, and how many jobs it has.
async fn next(watch: &mut Watch) -> (bool, u64, usize) {
    loop {
        match watch.next().await.unwrap() {
            Update::Snapshot { info, jobs, .. } => return (true, info.revision, jobs.len()),
            Update::Event(record) => return (false, record.revision, record.event.decisions.len()),
            _ => {}
        }
    }
}

#[tokio::test]
async fn a_write_whose_answer_is_lost_happens_once() {
    let daemon = Daemon::start(&[]);
    let proxy = Proxy::to(&daemon.address).await;
    let mill = Client::new(&proxy.address).unwrap().create("m", Settings::default(), Vec::new()).await.unwrap();

    proxy.cut_after(b"first-job");
    assert_eq!(mill.add(Job::new("first-job", 1, 1)).await.unwrap().revision, 2);
    assert!(proxy.has_cut());

    proxy.cut_after(b"job-2500");
    let mut revisions = Vec::new();
    let jobs = (0..5000).map(|id| Job::new(format!("job-{id}"), 1, id)).collect();
    mill.add_all(jobs, |answer| revisions.push(answer.unwrap().revision)).await.unwrap();
    revisions.sort_unstable();
    assert!(revisions.into_iter().eq(3..5003));
}

#[tokio::test]
async fn a_handle_never_touches_a_new_instance_of_its_name() {
    let daemon = Daemon::start(&[]);
    let old = daemon.client().create("m", Settings::default(), Vec::new()).await.unwrap();
    old.delete().await.unwrap();
    old.delete().await.unwrap();
    let new = daemon.client().create("m", Settings::default(), Vec::new()).await.unwrap();
    old.delete().await.unwrap();
    assert_eq!(old.add(Job::new("a", 1, 1)).await.unwrap_err().reason(), Some("INSTANCE_REPLACED"));
    assert_eq!(old.watch().next().await.unwrap_err().reason(), Some("INSTANCE_REPLACED"));
    assert_eq!(new.plan(None).await.unwrap().info.revision, 1);
}

#[tokio::test]
async fn a_watch_resumes_after_a_crash_and_joins_pieces() {
    let mut daemon = Daemon::start(&[]);
    let mill = daemon.client().create("m", Settings::default(), Vec::new()).await.unwrap();
    let mut watch = mill.watch();
    assert_eq!(next(&mut watch).await, (true, 1, 0));

    daemon.crash_and_restart();
    let bulky = |id: i64| {
        let mut job = Job::new(id.to_string(), 1, 900);
        job.labels.insert("note".into(), "x".repeat(4000));
        job
    };
    mill.add_all((0..900).map(bulky).collect(), |answer| assert!(answer.is_ok())).await.unwrap();
    assert!(mill.add(Job::new("rush", 900, 900).mandatory()).await.unwrap().continued);
    for revision in 2..902 {
        assert_eq!(next(&mut watch).await, (false, revision, 1));
    }
    assert_eq!(next(&mut watch).await, (false, 902, 901));
    assert_eq!(next(&mut mill.watch()).await, (true, 902, 901));
}

#[tokio::test]
async fn a_watch_whose_history_is_gone_takes_a_new_snapshot() {
    let daemon = Daemon::start(&["--history", "1"]);
    let mill = daemon.client().create("m", Settings::default(), Vec::new()).await.unwrap();
    for id in 0..200 {
        mill.add(Job::new(id.to_string(), 1, id)).await.unwrap();
    }
    assert_eq!(next(&mut mill.watch_after(1)).await, (true, 201, 200));
}

#[tokio::test]
async fn it_moves_on_from_an_address_that_fails() {
    let (mut gone, daemon) = (Daemon::start(&[]), Daemon::start(&[]));
    gone.signal("STOP");
    let client = Client::with_config([&gone.address, &daemon.address], Config::default()).unwrap();
    client.create("m", Settings::default(), Vec::new()).await.unwrap();
    gone.kill();
    assert_eq!(daemon.client().list().await.unwrap().len(), 1);
}
