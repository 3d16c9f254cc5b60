//! One daemon's dealings with PostgreSQL: setting up, connections, and health.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use futures_util::future::join_all;
use tonic::Code;

use crate::support::wire::*;
use crate::support::{Authority, Daemon, Database, dueline, eventually, fails, succeeds};

fn refusal(url: &str) -> String {
    fails(1, dueline().args(["serve", "--listen", "127.0.0.1:0", "--store", url]))
}

async fn until_health_is(serving: bool, daemon: &Daemon) {
    eventually("health follows", async || (is_serving(&daemon.address).await == serving).then_some(())).await;
}

fn waits_for(database: &Database, url: &str) {
    database.crash();
    let serve = ["serve", "--listen", "127.0.0.1:0", "--store", url];
    let mut daemon = dueline().args(serve).stderr(Stdio::piped()).spawn().unwrap();
    let mut log = BufReader::new(daemon.stderr.take().unwrap()).lines().map(Result::unwrap);
    let has_waited = log.any(|line| line.contains("waiting for it"));
    database.resume();
    let has_started = log.any(|line| line.contains("listening on"));
    _ = daemon.kill();
    daemon.wait().unwrap();
    assert!(has_waited && has_started);
}

#[test]
#[ignore = "needs PostgreSQL"]
fn it_waits_for_a_database_that_starts_late() {
    let database = Database::start();
    waits_for(&database, &database.url());
}

#[test]
#[ignore = "needs PostgreSQL"]
fn also_behind_a_pooler() {
    let database = Database::start();
    let pooler = database.pooler();
    waits_for(&database, &format!("{}?connect_timeout=1", pooler.url()));
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_pooler_that_refuses_a_setting_is_not_waited_for() {
    let database = Database::start();
    let pooler = database.pooler_with_password("right");
    let url = |password: &str| pooler.url().replace('@', &format!(":{password}@"));
    for (url, cause) in [
        (url("wrong"), "authentication failed"),
        (url("right") + "?options=-c%20search_path%3Dplant", "unsupported startup parameter"),
        (url("right") + "_2", "no such database"),
    ] {
        assert!(refusal(&url).contains(cause), "{}", refusal(&url));
    }
    succeeds(&mut Daemon::start(&["--store", &url("right")]).command(&["create", "m"]));
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_publication_of_all_tables_stops_no_start_no_upgrade_and_no_write() {
    for fixture in ["", include_str!("../fixtures/format-1.sql"), include_str!("../fixtures/format-2.sql")] {
        let database = Database::start();
        database.sql(&format!("{fixture}; CREATE PUBLICATION everything FOR ALL TABLES"));
        let daemon = Daemon::start(&["--store", &database.url(), "--history", "1"]);
        succeeds(&mut daemon.command(&["create", "new", "--time-zone", "UTC"]));
        for id in 0..20 {
            succeeds(&mut daemon.command(&["add", "new", &id.to_string(), "--takes", "1h", "--due", "2030-01-01"]));
        }
        succeeds(&mut daemon.command(&["calendar", "new", "--holiday", "2029-01-01"]));
        succeeds(&mut daemon.command(&["delete", "new"]));
        let without_key = "SELECT count(*) FROM pg_class WHERE relkind = 'r' AND relname LIKE 'dueline%' \
            AND relreplident <> 'f' AND oid NOT IN (SELECT indrelid FROM pg_index WHERE indisprimary)";
        assert_eq!(database.sql(without_key), "0");
    }
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_role_without_rights_is_told_which_it_needs_and_those_are_enough() {
    let database = Database::start();
    database.sql("CREATE ROLE plant LOGIN; REVOKE CREATE ON SCHEMA public FROM PUBLIC");
    let url = format!("postgres://127.0.0.1/postgres?user=plant&port={}", database.port);
    assert!(refusal(&url).contains("CREATE SCHEMA AUTHORIZATION"));
    database.sql("CREATE SCHEMA AUTHORIZATION plant");
    let daemon = Daemon::start(&["--store", &url]);
    for command in ["create m", "add m a --takes 1 --due 1", "delete m"] {
        succeeds(&mut daemon.command(&command.split(' ').collect::<Vec<_>>()));
    }
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_host_that_hangs_does_not_hide_the_next() {
    let (database, hanging) = (Database::start(), std::net::TcpListener::bind("127.0.0.1:0").unwrap());
    let hosts = format!("{},127.0.0.1:{}", hanging.local_addr().unwrap(), database.port);
    let daemon = Daemon::start(&["--store", &format!("postgres://dueline@{hosts}/postgres?connect_timeout=1")]);
    succeeds(&mut daemon.command(&["create", "m"]));
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn connections_stay_within_their_number_while_the_standby_is_away() {
    let primary = Database::start();
    let standby = primary.synchronous_standby();
    let daemon = Daemon::start(&["--store", &primary.url(), "--max-db-connections", "7"]);
    let mut m = stub(&daemon.address);
    let names: Vec<_> = (0..40).map(|name| name.to_string()).collect();
    for name in &names {
        m.create_with(name, []).await.unwrap();
    }
    m.create().await;

    standby.crash();
    for _ in 0..2 {
        let write = async |name: &String| {
            let (mut adding, mut creating, new) = (m.clone(), m.clone(), format!("new {name}"));
            tokio::join!(adding.add_to(name, [job("a", 1, 1)]), creating.create_with(&new, []))
        };
        for (added, created) in join_all(names.iter().map(write)).await {
            refused(added, Code::Unavailable, "STORE_UNAVAILABLE");
            refused(created, Code::Unavailable, "STORE_UNAVAILABLE");
        }
        assert!(primary.sessions("true") <= 7, "{} sessions", primary.sessions("true"));
    }
    until_health_is(false, &daemon).await;
    assert_eq!(m.describe().await.unwrap().revision, 1);

    standby.resume();
    until_health_is(true, &daemon).await;
    m.add(job("a", 1, 1), once("")).await.unwrap();
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn health_says_when_no_server_takes_writes() {
    let database = Database::start();
    let daemon = Daemon::start(&["--store", &database.url()]);
    stub(&daemon.address).create().await;
    database.set("default_transaction_read_only", "on");
    until_health_is(false, &daemon).await;
    refused(stub(&daemon.address).describe().await, Code::Unavailable, "STORE_UNAVAILABLE");
    database.set("default_transaction_read_only", "off");
    until_health_is(true, &daemon).await;
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn each_commit_is_synchronous_and_a_stricter_setting_stays() {
    let database = Database::start();
    let daemon = Daemon::start(&["--store", &database.url()]);
    let mut m = stub(&daemon.address);
    m.create().await;
    database.sql("ALTER TABLE dueline_log ADD setting text DEFAULT current_setting('synchronous_commit')");
    for (server, commit) in [("remote_apply", "remote_apply"), ("off", "on")] {
        database.set("synchronous_commit", server);
        let mut id = 0;
        let is_as_expected = async || {
            id += 1;
            m.add(job(format!("{server} {id}"), 1, 1), once("")).await.unwrap();
            (database.sql("SELECT setting FROM dueline_log ORDER BY last DESC LIMIT 1") == commit).then_some(())
        };
        eventually("the setting shows", is_as_expected).await;
    }
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL"]
async fn the_writes_of_many_instances_share_their_commits() {
    let database = Database::start();
    let daemon = Daemon::start(&["--store", &database.url()]);
    let write = async |name: usize| {
        let (mut m, name) = (stub(&daemon.address), name.to_string());
        m.create_with(&name, []).await.unwrap();
        for id in 0..20 {
            m.add_to(&name, [job(id, 1, 1)]).await.unwrap();
        }
    };
    join_all((0..32).map(write)).await;
    let commits: usize =
        database.sql("SELECT count(DISTINCT xmin::text) FROM dueline_log WHERE last > 1").parse().unwrap();
    assert!(commits < 320, "{commits} commits for 640 writes");
}

#[test]
#[ignore = "needs PostgreSQL"]
fn tls_to_the_database_checks_its_certificate() {
    let (database, authority, files) = (Database::start(), Authority::new(), tempfile::tempdir().unwrap());
    let (certificate, key) = authority.issue("localhost");
    database.install("server.crt", &certificate);
    database.install("server.key", &key);
    database.sql("ALTER SYSTEM SET ssl = on");
    database.restart();
    std::fs::write(files.path().join("ours"), authority.pem()).unwrap();
    std::fs::write(files.path().join("theirs"), Authority::new().pem()).unwrap();

    let url = |host, mode, root| {
        format!(
            "postgresql://dueline:hunter2@{host}:{}/postgres?sslmode={mode}&sslrootcert={}",
            database.port,
            files.path().join(root).display()
        )
    };
    for url in [url("localhost", "verify-full", "ours"), url("127.0.0.1", "verify-ca", "ours")] {
        let daemon = Daemon::start(&["--store", &url]);
        succeeds(&mut daemon.command(&["list"]));
        assert_eq!(database.sql("SELECT bool_and(ssl) FROM pg_stat_ssl JOIN pg_stat_activity USING (pid) WHERE application_name = 'dueline'"), "t");
        assert!(!daemon.log().contains("hunter2"));
    }
    let is_refused = |url: String, advice: &str| {
        let said = refusal(&url);
        assert!(said.contains("its certificate") && said.contains(advice) && !said.contains("hunter2"), "{said}");
    };
    is_refused(url("127.0.0.1", "verify-full", "ours"), "sslmode=verify-ca");
    is_refused(url("localhost", "require", "theirs"), "sslrootcert=FILE");
    is_refused(url("localhost", "verify-ca", "theirs"), "sslrootcert=FILE");

    // What the usual recipes for a self-signed certificate make.
    let new_key = "-nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -keyout key -subj /CN=localhost";
    for (recipe, advice) in [
        (format!("openssl req -x509 {new_key} -addext basicConstraints=CA:TRUE -out own"), "self-signed"),
        (format!("openssl req -new {new_key} | openssl x509 -req -signkey key -out own"), "version 3"),
    ] {
        succeeds(std::process::Command::new("sh").args(["-c", &recipe]).current_dir(&files));
        for (file, name) in [("own", "server.crt"), ("key", "server.key")] {
            database.install(name, &std::fs::read_to_string(files.path().join(file)).unwrap());
        }
        database.restart();
        is_refused(url("localhost", "verify-full", "own"), advice);
    }
}
