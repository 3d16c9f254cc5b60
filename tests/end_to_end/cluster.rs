//! Several daemons on one PostgreSQL database. `faults` adds crashes and a failover.

use std::path::Path;

use dueline::client::{Client, Config, Update};
use dueline::instance::Settings;
use tonic::Code;

use crate::manual;
use crate::support::wire::*;
use crate::support::{Daemon, Database, Proxy, dueline, eventually, fails, succeeds};

fn daemon_on(url: &str) -> Daemon {
    Daemon::start(&["--store", url])
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn two_daemons_act_as_one_and_load_only_what_they_must() {
    let database = Database::start();
    let daemons = [(); 2].map(|()| Daemon::start(&["--store", &database.url(), "--log", "dueline=debug"]));
    let [mut one, mut two] = [0, 1].map(|at| stub(&daemons[at].address));
    one.create().await;
    assert_eq!(two.list_instances(ListInstancesRequest::default()).await.unwrap().into_inner().instances.len(), 1);
    assert_eq!(metric(&daemons[1].address, "dueline_instances_loaded"), 0.0);

    let (mut watch, mut written) = (two.follow(Some(1)).await.unwrap(), Vec::new());
    for id in 0..50 {
        written.push(one.add(job(id, id % 5, id * 7 % 60), once(id)).await.unwrap());
        assert_eq!(two.plan().await.unwrap(), one.plan().await.unwrap());
        std::mem::swap(&mut one, &mut two);
    }
    assert_eq!(two.add(job(0, 0, 0), once(0)).await.unwrap(), written[0]);
    assert_eq!(events_until(&mut watch, 51).await.unwrap(), written);
    assert_eq!(daemons.each_ref().map(|daemon| daemon.log().matches(" loaded ").count()), [0, 1]);

    one.delete_instance(DeleteInstanceRequest { name: "m".into(), options: None }).await.unwrap();
    one.create().await;
    refused(events_until(&mut watch, 52).await, Code::NotFound, "INSTANCE_NOT_FOUND");
    assert_eq!(two.plan().await.unwrap(), []);
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn time_is_written_once_even_if_the_daemon_that_set_the_timer_is_gone() {
    let database = Database::start();
    let mut daemons = [(); 3].map(|()| daemon_on(&database.url()));
    let now = std::time::UNIX_EPOCH.elapsed().unwrap().as_secs() as i64;
    let jobs = vec![job("a", 60, now + 65)];
    let create = CreateInstanceRequest {
        name: "m".into(),
        time_zone: "UTC".into(),
        follow_clock: true,
        jobs,
        ..Default::default()
    };
    assert_eq!(
        stub(&daemons[0].address).create_instance(create).await.unwrap().into_inner().instance.unwrap().accepted_count,
        1
    );
    daemons[0].kill();

    eventually("the job is late", async || {
        (database.sql("SELECT revision FROM dueline_instances") != "1").then_some(())
    })
    .await;
    for daemon in &daemons[1..] {
        assert_eq!(stub(&daemon.address).describe().await.map(|it| (it.revision, it.rejected_count)).unwrap(), (2, 1));
    }
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn it_says_so_while_the_database_is_away_and_recovers_by_itself() {
    let database = Database::start();
    let daemon = daemon_on(&database.url());
    let mut m = stub(&daemon.address);
    m.create().await;
    let mut watch = m.follow(None).await.unwrap();
    let health = async |serving| {
        eventually("health follows", async || (is_serving(&daemon.address).await == serving).then_some(())).await
    };

    database.crash();
    health(false).await;
    refused(m.add(job("a", 1, 1), once("a")).await, Code::Unavailable, "STORE_UNAVAILABLE");
    refused(m.plan().await, Code::Unavailable, "STORE_UNAVAILABLE");
    refused(events_until(&mut watch, 2).await, Code::Unavailable, "STORE_UNAVAILABLE");

    database.resume();
    health(true).await;
    assert_eq!(m.add(job("a", 1, 1), once("a")).await.unwrap().revision, 2);
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn a_commit_without_an_answer_is_settled_by_reading() {
    let database = Database::start();
    let proxy = Proxy::to(&format!("127.0.0.1:{}", database.port)).await;
    let daemon = daemon_on(&format!("postgres://dueline@{}/postgres", proxy.address));
    let mut m = stub(&daemon.address);
    m.create().await;

    // The cut may fall before the database has begun the statement. Then the outcome stays unknown.
    let mut settled = 0;
    for id in 0..10 {
        proxy.cut_after(b"COMMIT\0");
        let answer = m.add(job(id, 1, 99), once("")).await;
        let stored = m.get_job(GetJobRequest { instance: "m".into(), job_id: id.to_string() }).await;
        assert!(
            answer.as_ref().map_or_else(|status| status.code() == Code::Unavailable, |_| stored.is_ok()),
            "{answer:?}"
        );
        settled += usize::from(answer.is_ok() && proxy.has_cut());
    }
    assert!(settled > 0);
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn a_daemon_that_is_stuck_in_its_turn_blocks_only_that_instance_and_only_for_a_while() {
    let database = Database::start();
    let daemon = daemon_on(&database.url());
    let frozen = daemon_on(&database.url());
    let mill = daemon.client().create("m", Settings::default(), Vec::new()).await.unwrap();
    let mut writer = stub(&frozen.address);
    let writes = tokio::spawn(async move {
        for id in 0..100_000 {
            _ = writer.add(job(id, 1, id), once("")).await;
        }
    });
    let holds_lock = || {
        database.sql("SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND classid::bigint << 32 | objid::bigint = hashtextextended('m', 0)") != "0"
    };
    let freeze_in_turn = async || {
        frozen.signal("CONT");
        frozen.signal("STOP");
        holds_lock().then_some(())
    };
    eventually("it is frozen in its turn", freeze_in_turn).await;

    daemon.client().create("other", Settings::default(), Vec::new()).await.unwrap();
    let added = mill.add(dueline::instance::Job::new("patient", 1, 1)).await.unwrap();
    writes.abort();
    frozen.signal("CONT");
    assert!(frozen.client().instance("m").await.unwrap().job("patient").await.unwrap().revision >= added.revision);
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn a_subscriber_does_not_notice_the_move_from_sqlite() {
    let (database, mut old) = (Database::start(), Daemon::start(&[]));
    let new = daemon_on(&database.url());
    let client = Client::with_config([&old.address, &new.address], Config::default()).unwrap();
    let mill = client.create("m", Settings::default(), Vec::new()).await.unwrap();
    let mut watch = mill.watch_after(1);
    let first = stub(&old.address).add(job("a", 1, 1), once("a")).await.unwrap();
    assert!(matches!(watch.next().await.unwrap(), Update::Event(_)));

    let copy = |old: &Daemon| old.command(&["copy", "--store", "store.db", "--to", &database.url()]);
    assert!(fails(1, &mut copy(&old)).contains("another daemon"));
    old.stop("TERM");
    assert_eq!(succeeds(&mut copy(&old)), "copied 1 instance\n");
    assert_eq!(succeeds(&mut copy(&old)), "copied 0 instances; 1 instance there already\n");

    assert_eq!(stub(&new.address).add(job("a", 1, 1), once("a")).await.unwrap(), first);
    let added = mill.add(dueline::instance::Job::new("b", 1, 2)).await.unwrap();
    let next = loop {
        match watch.next().await.unwrap() {
            Update::Interrupted(_) | Update::Resumed => {}
            other => break other,
        }
    };
    assert!(matches!(next, Update::Event(record) if record == added));
    assert!(fails(1, &mut copy(&old)).contains("another history"));
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_database_of_format_1_opens_whole_and_so_does_a_restored_file() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    let (dumped, restored) = (Database::start(), Database::start());
    dumped.sql(&std::fs::read_to_string(fixtures.join("format-1.sql")).unwrap());
    // SQLite puts files of its own beside any database that it opens.
    let backup = tempfile::tempdir().unwrap();
    std::fs::copy(fixtures.join("format-1.db"), backup.path().join("old.db")).unwrap();
    succeeds(dueline().arg("restore").arg(backup.path().join("old.db")).args(["--store", &restored.url()]));
    for database in [&dumped, &restored] {
        assert!(manual::follow(&fixtures.join("format-1.md"), &daemon_on(&database.url())) > 5);
    }
    let uids = "SELECT uid FROM dueline_instances WHERE name = 'mill'";
    assert_ne!(dumped.sql(uids), restored.sql(uids));
}
