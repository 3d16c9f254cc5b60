//! What subscribers are promised. `faults` checks the same under crashes.

use tonic::Code;
use tonic_types::StatusExt;

use crate::support::wire::*;
use crate::support::{Daemon, eventually};

#[tokio::test]
async fn even_an_empty_book_has_a_snapshot_and_a_quiet_watch_has_marks() {
    let daemon = Daemon::start(&[]);
    let mut m = stub(&daemon.address);
    let uid = m.create().await.uid;
    let mut watch = m.follow(None).await.unwrap();
    let first = watch.message().await.unwrap().unwrap();
    assert_eq!((first.revision, first.events[0].cause(), first.events[0].decisions.len()), (1, Cause::Snapshot, 0));
    assert_eq!(
        watch.message().await.unwrap().unwrap(),
        WatchResponse { events: Vec::new(), revision: 1, instance_uid: uid }
    );
}

#[tokio::test]
async fn a_stalled_watcher_holds_up_nobody_and_gets_large_revisions_in_pieces() {
    let daemon = Daemon::start(&[]);
    let mut m = stub(&daemon.address);
    m.create().await;
    let mut stalled = narrow_stub(&daemon.address).follow(Some(1)).await.unwrap();

    let count = 1700;
    let mut written = m.add_all((0..count).map(move |id| bulky(id, 1, count))).await;
    let answer = m.add(Job { mandatory: true, ..job("rush", count, count) }, once("rush")).await.unwrap();
    assert!(answer.continued && metric(&daemon.address, "dueline_watcher_lag_revisions") > 1000.0);
    written.push(answer.clone());

    let last = count as u64 + 2;
    let seen = events_until(&mut stalled, last).await.unwrap();
    assert!(seen[..written.len()] == written);
    let pieces = &seen[written.len() - 1..];
    assert_eq!(
        pieces.iter().map(|piece| (piece.revision, piece.continued)).collect::<Vec<_>>(),
        [(last, true), (last, true), (last, false)]
    );
    assert_eq!(pieces.iter().map(|piece| piece.decisions.len()).sum::<usize>(), written.len());
    assert!(m.add(Job { mandatory: true, ..job("rush", count, count) }, once("rush")).await.unwrap() == answer);

    let mut snapshot = m.follow(None).await.unwrap();
    assert_eq!(snapshot.message().await.unwrap().unwrap().revision, 0);
    assert!(!events_until(&mut snapshot, last).await.unwrap().last().unwrap().continued);
    assert_eq!(m.plan().await.unwrap().len(), written.len());

    drop((stalled, snapshot));
    eventually("the watchers are gone", async || (metric(&daemon.address, "dueline_watchers") == 0.0).then_some(()))
        .await;
}

#[tokio::test]
async fn the_edge_of_history_is_exact_and_a_slow_watcher_falls_off_it_loudly() {
    let mut daemon = Daemon::start(&["--history", "40"]);
    let mut m = stub(&daemon.address);
    m.create().await;
    let mut slow = narrow_stub(&daemon.address).follow(Some(1)).await.unwrap();
    let mut written = Vec::new();
    for round in 0..30 {
        written.extend(m.add_all((0..50).map(move |at| bulky(round * 50 + at, 1, 0))).await);
    }
    let last = written.len() as u64 + 1;

    let mut next = 2;
    let end = loop {
        match slow.message().await {
            Ok(response) => response
                .unwrap()
                .events
                .iter()
                .for_each(|event| assert_eq!(event.revision, std::mem::replace(&mut next, event.revision + 1))),
            Err(status) => break status,
        }
    };
    assert_eq!(reason(&end), "HISTORY_COMPACTED");

    for _ in 0..2 {
        let mut m = stub(&daemon.address);
        let status = refused(m.follow(Some(0)).await, Code::OutOfRange, "HISTORY_COMPACTED");
        let floor: u64 = status.get_details_error_info().unwrap().metadata["oldest_after_revision"].parse().unwrap();
        assert!(floor <= last - 40);
        refused(m.follow(Some(floor - 1)).await, Code::OutOfRange, "HISTORY_COMPACTED");
        for after in [floor, floor + 1] {
            assert!(
                events_until(&mut m.follow(Some(after)).await.unwrap(), last).await.unwrap()
                    == written[after as usize - 1..]
            );
        }
        refused(m.follow(Some(last + 1)).await, Code::OutOfRange, "REVISION_AHEAD");
        daemon.crash_and_restart();
    }
}

#[tokio::test]
async fn a_delete_ends_the_watch_and_a_cursor_never_crosses_to_a_new_instance() {
    let daemon = Daemon::start(&[]);
    let mut m = stub(&daemon.address);
    let instance_uid = m.create().await.uid;
    let mut watch = m.follow(None).await.unwrap();
    m.delete_instance(DeleteInstanceRequest { name: "m".into(), options: None }).await.unwrap();
    m.create().await;
    refused(events_until(&mut watch, 2).await, Code::NotFound, "INSTANCE_NOT_FOUND");
    let resume = WatchRequest { instance: "m".into(), after_revision: Some(1), instance_uid };
    refused(m.watch(resume).await, Code::FailedPrecondition, "INSTANCE_REPLACED");
}

#[tokio::test]
async fn a_plan_ages_by_itself_after_a_restart_with_nobody_asking() {
    let mut daemon = Daemon::start(&[]);
    let create =
        CreateInstanceRequest { name: "m".into(), time_zone: "UTC".into(), follow_clock: true, ..Default::default() };
    let now = stub(&daemon.address).create_instance(create.clone()).await.unwrap().into_inner().instance.unwrap().clock;
    // On a busy machine, the job may be late before it is added.
    let mut added = Event::default();
    for (id, spare) in [2, 5, 20].into_iter().enumerate() {
        added = stub(&daemon.address).add(job(id, 60, now + 60 + spare), once("")).await.unwrap();
        if added.decisions[0].state() == JobState::Accepted {
            break;
        }
    }
    daemon.crash_and_restart();

    // A list loads no instance, so only the daemon's own timer can have done this.
    let mut m = stub(&daemon.address);
    let listed = async || {
        m.clone().list_instances(ListInstancesRequest::default()).await.unwrap().into_inner().instances.remove(0)
    };
    let aged = eventually("the job is late", async || Some(listed().await).filter(|it| it.accepted_count == 0)).await;
    let events = events_until(&mut m.follow(Some(added.revision)).await.unwrap(), aged.revision).await.unwrap();
    assert_eq!(
        events.iter().map(|event| (event.cause(), event.decisions.len())).collect::<Vec<_>>(),
        [(Cause::ClockAdvanced, 1)]
    );
}
