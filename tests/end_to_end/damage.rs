//! A damaged store never gives a wrong plan, and the damage stays in its instance.

use dueline::client::{Client, Config};
use tonic::Code;

use crate::support::wire::*;
use crate::support::{Daemon, fails, succeeds};

/// A stopped daemon whose instance has a snapshot and some log after it, and its plan.
async fn stopped_with_history() -> (Daemon, Vec<ScheduledJob>) {
    let mut daemon = Daemon::start(&["--history", "30"]);
    let mut m = stub(&daemon.address);
    m.create().await;
    for id in 0..100 {
        m.add(job(format!("job-{id}"), id % 7, id * 37 % 200), once(id)).await.unwrap();
    }
    let plan = m.plan().await.unwrap();
    // A clean stop would write a snapshot of the last revision.
    daemon.kill();
    daemon.store().execute_batch("PRAGMA wal_checkpoint(TRUNCATE)").unwrap();
    (daemon, plan)
}

#[tokio::test(flavor = "multi_thread")]
async fn damage_is_reported_and_the_instance_can_still_be_deleted() {
    let (mut daemon, _) = stopped_with_history().await;
    let whole = std::fs::read(daemon.path("store.db")).unwrap();
    for damage in [
        "UPDATE log SET events = CAST(replace(events, 'job-99', 'job-XX') AS BLOB)",
        "UPDATE snapshots SET body = CAST(replace(body, 'job-1', 'job-X') AS BLOB)",
        "DELETE FROM log WHERE last = 100",
        "DELETE FROM log WHERE last = 101",
        "DELETE FROM snapshots WHERE part = 1",
        "UPDATE instances SET revision = 100",
        "UPDATE instances SET snapshot = 0",
    ] {
        std::fs::write(daemon.path("store.db"), &whole).unwrap();
        daemon.store().execute_batch(damage).unwrap();
        assert!(
            fails(1, &mut daemon.command(&["backup", "copy.db", "--store", "store.db"])).contains("damaged"),
            "{damage}"
        );
        daemon.resume();
        let mut m = stub(&daemon.address);
        refused(m.plan().await, Code::DataLoss, "STORE_DAMAGED");
        refused(m.add(job("x", 1, 1), once("")).await, Code::DataLoss, "STORE_DAMAGED");
        succeeds(&mut daemon.command(&["delete", "m"]));
        assert_eq!(m.create().await.revision, 1);
        daemon.stop("TERM");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn flipped_bits_never_give_another_plan() {
    let (mut daemon, plan) = stopped_with_history().await;
    let (whole, mut rng) = (std::fs::read(daemon.path("store.db")).unwrap(), fastrand::Rng::with_seed(1));
    let used: Vec<_> = (0..whole.len()).filter(|&at| whole[at] != 0).collect();
    let mut reported = 0;
    for _ in 0..40 {
        let mut bytes = whole.clone();
        (0..3).for_each(|_| bytes[used[rng.usize(..used.len())]] ^= 1 << rng.u8(..8));
        std::fs::write(daemon.path("store.db"), bytes).unwrap();
        let read = if daemon.try_resume().is_ok() {
            stub(&daemon.address).plan().await.map_err(|status| reason(&status))
        } else {
            Err(String::new())
        };
        match read {
            Ok(read) => assert!(read == plan),
            Err(reason) => {
                assert_ne!(reason, "INSTANCE_NOT_FOUND");
                reported += 1;
            }
        }
        daemon.kill();
        _ = std::fs::remove_file(daemon.path("store.db-wal"));
    }
    assert!(reported > 5);
}

/// Zeroes the pages of a stopped daemon's file in which `text` stands.
fn zero_pages_with(daemon: &Daemon, text: &str) {
    daemon.store().execute_batch("PRAGMA wal_checkpoint(TRUNCATE)").unwrap();
    let mut file = std::fs::read(daemon.path("store.db")).unwrap();
    let holds_text = |page: &&mut [u8]| page.windows(text.len()).any(|window| window == text.as_bytes());
    assert!(file.chunks_mut(4096).filter(holds_text).map(|page| page.fill(0)).count() > 0);
    std::fs::write(daemon.path("store.db"), file).unwrap();
}

/// A stopped daemon with "m", whose log shares its first page with the long log of "bad".
async fn two_instances(signal: &str) -> Daemon {
    let mut daemon = Daemon::start(&[]);
    let mut m = stub(&daemon.address);
    m.create_with("m", [job("a", 1, 1)]).await.unwrap();
    m.create_with("bad", []).await.unwrap();
    for id in 0..200 {
        let labels = [("note".into(), "x".repeat(200))].into();
        m.add_to("bad", [Job { labels, ..job(format!("bad-{id:03}"), 1, 1) }]).await.unwrap();
    }
    daemon.stop(signal);
    daemon
}

#[tokio::test(flavor = "multi_thread")]
async fn a_zeroed_page_leaves_the_others_to_be_written_deleted_and_backed_up() {
    for (signal, lost) in [("TERM", "bad-003"), ("KILL", "bad-100"), ("KILL", "bad-199")] {
        let mut daemon = two_instances(signal).await;
        zero_pages_with(&daemon, lost);
        daemon.resume();
        let mut m = stub(&daemon.address);
        refused(m.count_plan("bad").await, Code::DataLoss, "STORE_DAMAGED");
        m.add(job("b", 1, 2), once("b")).await.unwrap();

        let backup = |file| daemon.command(&["backup", file, "--store", "store.db"]);
        assert!(fails(1, &mut backup("partial.db")).contains("bad is damaged, and left out"));
        m.delete("bad").await.unwrap();
        m.create_with("other", []).await.unwrap();
        m.delete("other").await.unwrap();
        m.add(job("c", 1, 3), once("c")).await.unwrap();
        assert!(is_serving(&daemon.address).await);
        assert_eq!(succeeds(&mut backup("whole.db")), "backed up 1 instance to whole.db\n");

        for (file, jobs) in [("partial.db", 2), ("whole.db", 3)] {
            daemon.stop("TERM");
            succeeds(&mut daemon.command(&["restore", file, "--store", "store.db", "--replace"]));
            daemon.resume();
            assert_eq!(stub(&daemon.address).count_plan("m").await.unwrap(), jobs);
        }
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_damaged_record_is_listed_as_such_and_only_to_those_who_may_see_it() {
    let mut daemon = two_instances("TERM").await;
    let sql = "UPDATE calendars SET calendar = x'00' WHERE instance = (SELECT key FROM instances WHERE name = 'bad')";
    daemon.store().execute_batch(sql).unwrap();
    let token = |arguments: &[&str]| succeeds(daemon.command(&["token", "add", "--tokens", "tokens"]).args(arguments));
    let (all, only_m) = (token(&["all"]), token(&["only-m", "--instance", "m"]));
    daemon.flags.extend(["--tokens".into(), "tokens".into()]);
    daemon.resume();

    let list = async |token: &str| {
        let mut config = Config::default();
        config.token = Some(token.to_owned());
        let client = Client::with_config([&daemon.address], config).unwrap();
        let listed = client.list().await.unwrap().into_iter().map(|it| (it.info().name.clone(), it.info().damaged));
        (listed.collect::<Vec<_>>(), client.find("bad").await.unwrap().is_some())
    };
    assert_eq!(list(&all).await, (vec![("bad".into(), true), ("m".into(), false)], true));
    assert_eq!(list(&only_m).await, (vec![("m".into(), false)], false));
    assert!(succeeds(daemon.command(&["list"]).env("DUELINE_TOKEN", &all)).contains("bad       DAMAGED"));

    // Its book is whole, so a backup has it.
    succeeds(&mut daemon.command(&["backup", "copy.db", "--store", "store.db"]));
    let copy = Daemon::start(&["--store", daemon.path("copy.db").to_str().unwrap()]);
    assert!(succeeds(&mut copy.command(&["list"])).contains("bad       1        199"));
    succeeds(daemon.command(&["delete", "bad"]).env("DUELINE_TOKEN", &all));
}
