//! Who gets in: hosts, origins, tokens and certificates.

use dueline::client::{Client, Config, Update};
use dueline::instance::{Job, Settings};
use tonic::Code;

use crate::support::wire::{self, get, is_serving, refused, stub};
use crate::support::{Authority, Daemon, dueline, eventually, fails, succeeds};

#[tokio::test]
async fn a_web_page_cannot_drive_a_local_daemon() {
    let daemon = Daemon::start(&["--allow-host", "plan.example"]);
    let own = format!("Origin: http://{}\r\n", daemon.address);
    for (headers, status) in [
        ("", "200"),
        (own.as_str(), "200"),
        ("Host: LOCALHOST:1\r\n", "200"),
        ("Host: [::1]:1\r\n", "200"),
        ("Host: plan.example\r\n", "200"),
        ("Origin: https://plan.example\r\n", "200"),
        ("Host: rebound.example\r\n", "403"),
        ("Host: localhost.rebound.example\r\n", "403"),
        ("Host: 127.0.0.1.rebound.example\r\n", "403"),
        ("Origin: http://other.example\r\n", "403"),
        ("Origin: http://localhost:1\r\n", "403"),
        ("Origin: null\r\n", "403"),
    ] {
        assert_eq!(&get(&daemon.address, "/metrics", headers)[9..12], status, "{headers}");
    }
    let foreign = wire::endpoint(&daemon.address).origin("http://rebound.example".parse().unwrap()).connect_lazy();
    refused(wire::Stub::new(foreign).describe().await, Code::PermissionDenied, "FOREIGN_HOST");
}

#[test]
fn it_does_not_listen_beyond_loopback_unprotected() {
    assert!(fails(2, dueline().args(["serve", "--listen", "0.0.0.0:0", "--store", "memory"])).contains("--tokens"));
}

#[test]
fn no_secret_reaches_help_or_an_error() {
    let url = "postgres://shop:hunter2@127.0.0.1:no-port/plant";
    for command in ["serve", "list", "copy"] {
        let secrets = [("DUELINE_STORE", url), ("DUELINE_COPY_TO", url), ("DUELINE_TOKEN", "hunter2")];
        assert!(!succeeds(dueline().args([command, "--help"]).envs(secrets)).contains("hunter2"));
    }
    for store in [url, "postgress://shop:hunter2@db/plant", "host=db password=hunter2"] {
        assert!(!fails(2, dueline().args(["serve", "--store", store])).contains("hunter2"));
    }
}

#[tokio::test]
async fn tokens_limit_callers_sign_events_and_can_be_withdrawn() {
    let mut daemon = Daemon::stopped(&["--tokens", "tokens", "--log", "trace"]);
    let token = |daemon: &Daemon, arguments: &[&str]| {
        succeeds(daemon.command(&["token"]).args(arguments).args(["--tokens", "tokens"])).trim().to_owned()
    };
    let erp = token(&daemon, &["add", "erp"]);
    daemon.resume();
    let wall = token(&daemon, &["add", "wall", "--read-only", "--instance", "m"]);
    let client = |token: &str| {
        let mut config = Config::default();
        config.token = Some(token.to_owned());
        Client::with_config([&daemon.address], config).unwrap()
    };

    assert!(is_serving(&daemon.address).await);
    refused(stub(&daemon.address).describe().await, Code::Unauthenticated, "TOKEN_REQUIRED");
    assert_eq!(client("guess").list().await.unwrap_err().reason(), Some("TOKEN_UNKNOWN"));
    assert!(get(&daemon.address, "/metrics", "").starts_with("HTTP/1.1 401"));
    assert!(
        get(&daemon.address, "/grpc.reflection.v1.ServerReflection/ServerReflectionInfo", "")
            .starts_with("HTTP/1.1 401")
    );
    assert!(get(&daemon.address, "/metrics", &format!("Authorization: Bearer {wall}\r\n")).starts_with("HTTP/1.1 200"));

    client(&erp).create("hidden", Settings::default(), Vec::new()).await.unwrap();
    let writer = client(&erp).create("m", Settings::default(), Vec::new()).await.unwrap();
    let [reader] = &client(&wall).list().await.unwrap()[..] else { panic!("it should see one instance") };
    assert_eq!(client(&wall).instance("hidden").await.unwrap_err().reason(), Some("TOKEN_FORBIDS"));
    assert_eq!(reader.add(Job::new("a", 1, 1)).await.unwrap_err().reason(), Some("TOKEN_FORBIDS"));
    assert_eq!(reader.delete().await.unwrap_err().reason(), Some("TOKEN_FORBIDS"));
    let mut refusals = Vec::new();
    reader.add_all(vec![Job::new("a", 1, 1)], |answer| refusals.push(answer.unwrap_err())).await.unwrap();
    assert_eq!(refusals[0].reason(), Some("TOKEN_FORBIDS"));

    let mut watch = reader.watch_after(1);
    assert_eq!(
        succeeds(daemon.command(&["add", "m", "a", "--takes", "1", "--due", "1"]).env("DUELINE_TOKEN", &erp)),
        "a is on time\n"
    );
    let Ok(Update::Event(record)) = watch.next().await else { panic!("no event") };
    assert_eq!(record.author.as_deref(), Some("erp"));

    token(&daemon, &["remove", "wall"]);
    eventually("the token is withdrawn", async || reader.plan(None).await.err()).await;
    assert_eq!(watch.next().await.unwrap_err().reason(), Some("TOKEN_UNKNOWN"));
    assert_eq!(token(&daemon, &["list"]), "TOKEN  ACCESS      INSTANCES\nerp    read-write  all");

    let file = std::fs::read_to_string(daemon.path("tokens")).unwrap();
    assert!(
        [file, daemon.log(), format!("{writer:?}")].iter().all(|text| !text.contains(&erp) && !text.contains(&wall))
    );
    std::fs::write(daemon.path("tokens"), "").unwrap();
    eventually("an empty file grants nothing", async || writer.plan(None).await.err()).await;
}

#[test]
fn tls_proves_the_daemon_and_then_its_clients() {
    let mut daemon = Daemon::stopped(&["--tls-cert", "daemon.pem", "--tls-key", "daemon.key"]);
    let (ours, theirs) = (Authority::new(), Authority::new());
    for (name, (certificate, key)) in [
        ("daemon", ours.issue("127.0.0.1")),
        ("erp", ours.issue("erp")),
        ("stranger", theirs.issue("erp")),
        ("ours", (ours.pem(), String::new())),
        ("theirs", (theirs.pem(), String::new())),
    ] {
        std::fs::write(daemon.path(&format!("{name}.pem")), certificate).unwrap();
        std::fs::write(daemon.path(&format!("{name}.key")), key).unwrap();
    }
    daemon.resume();
    succeeds(&mut daemon.command(&["create", "m", "--ca-cert", "ours.pem"]));
    assert!(fails(1, &mut daemon.command(&["list", "--ca-cert", "theirs.pem"])).contains("certificate"));
    assert!(fails(1, &mut daemon.command(&["list"])).contains("--ca-cert"));

    daemon.flags.extend(["--tls-client-ca".into(), "ours.pem".into()]);
    daemon.crash_and_restart();
    let list = |who: &str| {
        daemon.command(&[
            "list",
            "--ca-cert=ours.pem",
            &format!("--client-cert={who}.pem"),
            &format!("--client-key={who}.key"),
        ])
    };
    succeeds(&mut list("erp"));
    fails(1, &mut list("stranger"));
    fails(1, &mut daemon.command(&["list", "--ca-cert", "ours.pem"]));
}
