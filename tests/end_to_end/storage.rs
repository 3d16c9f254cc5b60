//! The store file: what is refused, what is survived, and what comes back.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Stdio;

use tonic::Code;

use crate::manual;
use crate::support::wire::*;
use crate::support::{Daemon, dueline, fails, succeeds};

/// Returns the refusal, having checked that the file is as it was.
fn refused_untouched(path: &Path) -> String {
    let before = std::fs::read(path).unwrap();
    let said = fails(1, dueline().args(["serve", "--listen", "127.0.0.1:0", "--store"]).arg(path));
    assert!(said.contains(path.to_str().unwrap()) && std::fs::read(path).unwrap() == before, "{said}");
    said
}

#[test]
fn a_file_that_is_in_use_newer_or_foreign_is_refused_by_name() {
    let mut daemon = Daemon::start(&[]);
    std::os::unix::fs::symlink("store.db", daemon.path("link.db")).unwrap();
    assert!(refused_untouched(&daemon.path("store.db")).contains("another daemon"));
    assert!(refused_untouched(&daemon.path("link.db")).contains("another daemon"));
    daemon.kill();

    // First only in the write-ahead log, as a newer daemon's crash would leave it.
    let newer = rusqlite::Connection::open(daemon.path("store.db")).unwrap();
    newer.set_db_config(rusqlite::config::DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true).unwrap();
    newer.execute_batch("PRAGMA user_version = 99").unwrap();
    drop(newer);
    assert!(refused_untouched(&daemon.path("store.db")).contains("newer Dueline"));
    rusqlite::Connection::open(daemon.path("store.db")).unwrap().execute_batch("PRAGMA wal_checkpoint").unwrap();
    assert!(refused_untouched(&daemon.path("store.db")).contains("newer Dueline"));

    rusqlite::Connection::open(daemon.path("erp.db")).unwrap().execute_batch("CREATE TABLE orders (id)").unwrap();
    std::fs::write(daemon.path("orders.csv"), "id,due\n").unwrap();
    for foreign in ["erp.db", "orders.csv"] {
        assert!(refused_untouched(&daemon.path(foreign)).contains("not a Dueline store"));
        assert!(!daemon.path(&format!("{foreign}.lock")).exists());
    }
}

#[cfg(target_os = "linux")]
#[tokio::test]
async fn a_full_disk_refuses_writes_serves_reads_and_passes() {
    let mut daemon = Daemon::start(&[]);
    let mut m = stub(&daemon.address);
    m.create().await;
    m.add(job("a", 5, 5), once("")).await.unwrap();
    let (plan, mut watch) = (m.plan().await.unwrap(), m.follow(Some(2)).await.unwrap());
    let health = async |serving| {
        crate::support::eventually("health follows", async || {
            (is_serving(&daemon.address).await == serving).then_some(())
        })
        .await
    };

    daemon.limit_files(Some(0));
    refused(m.add(job("b", 1, 5), once("b")).await, Code::Unavailable, "STORE_UNAVAILABLE");
    health(false).await;
    assert!(get(&daemon.address, "/health", "").starts_with("HTTP/1.1 503"));
    assert_eq!(m.plan().await.unwrap(), plan);

    daemon.limit_files(None);
    health(true).await;
    assert!(get(&daemon.address, "/health", "").starts_with("HTTP/1.1 200"));
    let added = m.add(job("b", 1, 5), once("b")).await.unwrap();
    assert_eq!((added.revision, added.decisions.len()), (3, 2));
    assert_eq!(events_until(&mut watch, 3).await.unwrap(), [added]);
    daemon.crash_and_restart();
    assert_eq!(stub(&daemon.address).describe().await.unwrap().revision, 3);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_backup_under_load_comes_back_with_new_uids() {
    let mut daemon = Daemon::start(&[]);
    let mut m = stub(&daemon.address);
    let instance_uid = m.create().await.uid;
    let first = m.add(job("first", 1, 1), once("first")).await.unwrap();
    let writer = tokio::spawn(async move {
        for id in 0..100_000 {
            m.add(job(id, 1, id), once("")).await.unwrap();
        }
    });
    let store = |command: &str, daemon: &Daemon| daemon.command(&[command, "backup.db", "--store", "store.db"]);
    assert_eq!(succeeds(&mut store("backup", &daemon)), "backed up 1 instance to backup.db\n");
    writer.abort();
    assert!(fails(1, &mut store("backup", &daemon)).contains("exists already"));
    assert!(fails(1, &mut store("restore", &daemon)).contains("--replace"));
    assert!(fails(1, store("restore", &daemon).arg("--replace")).contains("another daemon"));

    stub(&daemon.address).add(job("after", 1, 1), once("")).await.unwrap();
    daemon.kill();
    let said = succeeds(store("restore", &daemon).arg("--replace"));
    daemon.resume();
    let mut m = stub(&daemon.address);
    let resume = WatchRequest { instance: "m".into(), after_revision: Some(1), instance_uid };
    refused(m.watch(resume).await, Code::FailedPrecondition, "INSTANCE_REPLACED");
    assert_eq!(m.add(job("first", 1, 1), once("first")).await.unwrap(), first);
    assert!(fails(1, &mut daemon.command(&["why", "after"])).contains("no open job"));

    let old = Daemon::start(&["--store", said.trim().rsplit(' ').next().unwrap()]);
    succeeds(&mut old.command(&["why", "after"]));
}

#[test]
fn a_watch_starts_afresh_after_a_restore() {
    let mut daemon = Daemon::start(&[]);
    succeeds(&mut daemon.command(&["create", "m"]));
    succeeds(&mut daemon.command(&["backup", "backup.db", "--store", "store.db"]));
    succeeds(&mut daemon.command(&["add", "m", "lost", "--takes", "1", "--due", "1"]));
    let mut watch = daemon.command(&["watch", "m"]).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut lines = BufReader::new(watch.stdout.take().unwrap()).lines().map(Result::unwrap);
    let before = lines.next();

    daemon.kill();
    succeeds(&mut daemon.command(&["restore", "backup.db", "--store", "store.db", "--replace"]));
    daemon.resume();
    let after = lines.next();
    _ = watch.kill();
    watch.wait().unwrap();
    assert_eq!([before.unwrap(), after.unwrap()], ["#2 m at 0: 1 on time, 0 late", "#1 m at 0: 0 on time, 0 late"]);
}

#[test]
fn a_backup_keeps_the_format_of_its_store() {
    let (daemon, fixtures) = (Daemon::stopped(&[]), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures"));
    std::fs::write(daemon.path("old.db"), std::fs::read(fixtures.join("format-1.db")).unwrap()).unwrap();
    succeeds(&mut daemon.command(&["backup", "store.db", "--store", "old.db"]));
    assert_eq!(daemon.store().query_row("PRAGMA user_version", [], |row| row.get(0)), Ok(1));
}

#[test]
fn a_store_of_format_1_opens_whole() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    let mut daemon = Daemon::stopped(&[]);
    std::fs::write(daemon.path("store.db"), std::fs::read(fixtures.join("format-1.db")).unwrap()).unwrap();
    daemon.resume();
    assert!(manual::follow(&fixtures.join("format-1.md"), &daemon) > 5);
}

#[tokio::test]
async fn request_ids_of_many_busy_instances_outlast_a_crash_and_a_backup() {
    let mut daemon = Daemon::start(&[]);
    let names: Vec<_> = (0..32).map(|at| format!("m{at}")).collect();
    let add_to_all = async |address: &str| {
        let add_ten = async |name: &String| {
            let (mut stub, mut revisions) = (stub(address), Vec::new());
            _ = stub.create_instance(CreateInstanceRequest { name: name.clone(), ..Default::default() }).await;
            for id in 0..10 {
                let options = Some(once(id.to_string()));
                let request = AddJobRequest { instance: name.clone(), job: Some(job(id, 1, 99)), options };
                revisions.push(stub.add_job(request).await.unwrap().into_inner().event.unwrap().revision);
            }
            assert_eq!(revisions, (2..12).collect::<Vec<_>>());
        };
        futures_util::future::join_all(names.iter().map(add_ten)).await;
    };
    add_to_all(&daemon.address).await;
    daemon.kill();
    succeeds(&mut daemon.command(&["backup", "backup.db", "--store", "store.db"]));
    daemon.resume();
    add_to_all(&daemon.address).await;

    daemon.kill();
    succeeds(&mut daemon.command(&["restore", "backup.db", "--store", "store.db", "--replace"]));
    daemon.resume();
    add_to_all(&daemon.address).await;
}
