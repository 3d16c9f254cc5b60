//! What the store keeps of the past, and how much room and time that takes.

use futures_util::StreamExt;
use tonic::Code;

use crate::support::wire::*;
use crate::support::{Daemon, eventually};

fn number(daemon: &Daemon, sql: &str) -> i64 {
    daemon.store().query_row(sql, [], |row| row.get(0)).unwrap()
}

#[tokio::test]
async fn the_store_levels_off_under_churn() {
    let daemon = Daemon::start(&["--history", "50"]);
    let mut m = stub(&daemon.address);
    m.create().await;
    m.add(bulky(0, 1, 1), once("")).await.unwrap();
    for id in 1..1500 {
        let (add, remove) = (vec![bulky(id, 1, 1)], vec![(id - 1).to_string()]);
        m.edit_jobs(EditJobsRequest {
            instance: "m".into(),
            add,
            remove,
            update: Vec::new(),
            options: Some(once(id)),
            ..Default::default()
        })
        .await
        .unwrap();
    }
    // Twelve megabytes have gone through it.
    let db = daemon.store();
    let sql = "SELECT page_count * page_size, (SELECT count(*) FROM receipts) FROM pragma_page_count, pragma_page_size";
    let (bytes, receipts): (i64, i64) = db.query_row(sql, [], |row| row.try_into()).unwrap();
    assert!(bytes < 2_000_000 && (50..150).contains(&receipts), "{bytes} bytes, {receipts} receipts");
}

#[tokio::test]
async fn history_is_bounded_in_bytes_and_only_a_write_trims_it() {
    let mut daemon = Daemon::start(&[]);
    let mut m = stub(&daemon.address);
    m.create_with("m", (0..100).map(|id| bulky(id, 1, 100))).await.unwrap();
    // Each of these writes moves every job, and so takes 400 KB.
    let churn = async |m: &mut Stub| {
        for _ in 0..25 {
            m.add(rush(100), once("")).await.unwrap();
            let remove = RemoveJobRequest { instance: "m".into(), job_id: "rush".into(), options: None };
            m.remove_job(remove).await.unwrap();
        }
    };
    churn(&mut m).await;

    daemon.flags.extend(["--history-bytes".into(), "2MB".into()]);
    daemon.crash_and_restart();
    let mut m = stub(&daemon.address);
    assert_eq!(events_until(&mut m.follow(Some(0)).await.unwrap(), 51).await.unwrap().len(), 51);
    churn(&mut m).await;
    let stored = number(&daemon, "SELECT sum(length(events)) FROM log");
    assert!((1_000_000..4_000_000).contains(&stored), "{stored} bytes");
    assert_eq!(stored, number(&daemon, "SELECT history_bytes FROM instances"));
    refused(m.follow(Some(51)).await, Code::OutOfRange, "HISTORY_COMPACTED");
    daemon.crash_and_restart();
    assert_eq!(stub(&daemon.address).plan().await.unwrap().len(), 100);
}

#[tokio::test]
async fn a_load_replays_about_as_much_as_the_book_holds_whatever_came_before() {
    let mut daemon = Daemon::start(&[]);
    let (mut m, start) = (stub(&daemon.address), 1_800_000_000);
    let (time_zone, jobs) = ("Europe/Berlin".into(), vec![job("far", 60, 32_503_000_000)]);
    let create = CreateInstanceRequest { name: "m".into(), clock: Some(start), time_zone, jobs, ..Default::default() };
    m.create_instance(create).await.unwrap();
    for round in 0..40 {
        let calendar = Some(intricate_calendar(start + round));
        m.set_calendar(SetCalendarRequest { expected_calendar: None, instance: "m".into(), calendar, options: None })
            .await
            .unwrap();
    }
    let before = (m.describe().await.unwrap(), m.plan().await.unwrap());
    let backlog = "SELECT revision - snapshot FROM instances";
    eventually("the snapshot is recent", async || (number(&daemon, backlog) < 10).then_some(())).await;
    daemon.crash_and_restart();
    let mut m = stub(&daemon.address);
    assert!((m.describe().await.unwrap(), m.plan().await.unwrap()) == before);
}

#[tokio::test(flavor = "multi_thread")]
async fn sweeping_keeps_up_with_deletes() {
    let daemon = Daemon::start(&[]);
    let m = stub(&daemon.address);
    let create_and_delete = async |name: usize| {
        let (mut m, name) = (m.clone(), name.to_string());
        m.create_with(&name, [bulky("a", 1, 1)]).await.unwrap();
        m.delete(&name).await.unwrap();
    };
    futures_util::stream::iter(0..3000).for_each_concurrent(64, create_and_delete).await;
    // The file never shrinks, so it shows the most that it held of those twelve megabytes.
    let bytes = number(&daemon, "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size");
    assert!(bytes < 1_500_000, "{bytes} bytes");
}
