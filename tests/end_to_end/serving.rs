//! The process and its port: shutdown, reflection, metrics and logs.

use std::io::Write;

use prost::Message;
use tonic::Code;
use tonic_reflection::pb::v1::server_reflection_client::ServerReflectionClient;
use tonic_reflection::pb::v1::{ServerReflectionRequest, server_reflection_request, server_reflection_response};

use crate::support::wire::*;
use crate::support::{Daemon, dueline, eventually, fails};

#[tokio::test(flavor = "multi_thread")]
async fn a_signal_ends_it_cleanly_whatever_clients_do() {
    let mut daemon = Daemon::start(&[]);
    stub(&daemon.address).create().await;
    stub(&daemon.address).add_all((0..500).map(|id| bulky(id, 1, 1))).await;
    for signal in ["TERM", "INT"] {
        let mut watch = stub(&daemon.address).follow(Some(501)).await.unwrap();
        let mut pipeline = stub(&daemon.address).stream_jobs(tokio_stream::pending()).await.unwrap().into_inner();
        let _stalled = narrow_stub(&daemon.address).follow(None).await.unwrap();
        let _silent = std::net::TcpStream::connect(&daemon.address).unwrap();
        let mut mumbling = std::net::TcpStream::connect(&daemon.address).unwrap();
        mumbling.write_all(b"PRI * HT").unwrap();

        assert!(daemon.stop(signal).success());
        refused(events_until(&mut watch, 502).await, Code::Unavailable, "SHUTTING_DOWN");
        refused(pipeline.message().await, Code::Unavailable, "SHUTTING_DOWN");
        assert!(!daemon.path("store.db-wal").exists(), "a stopped store is one file");
        daemon.resume();
    }
}

#[tokio::test]
async fn reflection_has_the_protos_comments_in_both_versions() {
    let daemon = Daemon::start(&[]);
    let symbol = server_reflection_request::MessageRequest::FileContainingSymbol("dueline.v1.SchedulerService".into());
    let request = ServerReflectionRequest { host: String::new(), message_request: Some(symbol) };
    let channel = endpoint(&daemon.address).connect().await.unwrap();
    let mut answers = ServerReflectionClient::new(channel.clone())
        .server_reflection_info(tokio_stream::once(request.clone()))
        .await
        .unwrap();
    let answer = answers.get_mut().message().await.unwrap().unwrap();
    let Some(server_reflection_response::MessageResponse::FileDescriptorResponse(files)) = &answer.message_response
    else {
        panic!("{answer:?}")
    };
    let file = prost_types::FileDescriptorProto::decode(&files.file_descriptor_proto[0][..]).unwrap();
    assert!(file.source_code_info.unwrap().location.iter().any(|it| it.leading_comments().contains("Zero is a value")));

    // The two versions have the same messages under different names.
    let mut older = tonic_reflection::pb::v1alpha::server_reflection_client::ServerReflectionClient::new(channel);
    let request = Message::decode(&request.encode_to_vec()[..]).unwrap();
    let mut answers = older
        .server_reflection_info(tokio_stream::once::<tonic_reflection::pb::v1alpha::ServerReflectionRequest>(request))
        .await
        .unwrap();
    assert!(answers.get_mut().message().await.unwrap().unwrap().encode_to_vec() == answer.encode_to_vec());
}

#[tokio::test]
async fn metrics_count_what_was_stored_and_hold_no_name() {
    let daemon = Daemon::start(&["--log-format", "json", "--log", "dueline=debug"]);
    let mut m = stub(&daemon.address);
    m.create().await;
    m.add(Job { mandatory: true, ..job("secret-order", 2, 2) }, once("")).await.unwrap();
    m.add(job("secret-order", 2, 2), once("")).await.unwrap_err();
    m.add(job("trial", 2, 9), WriteOptions { validate_only: true, ..once("") }).await.unwrap();
    m.advance_clock(AdvanceClockRequest { instance: "m".into(), time: 1, ..Default::default() }).await.unwrap();
    for (series, value) in [
        (r#"dueline_calls_total{rpc="AddJob",code="OK"}"#, 2.0),
        (r#"dueline_calls_total{rpc="AddJob",code="ALREADY_EXISTS"}"#, 1.0),
        (r#"dueline_call_seconds_count{rpc="AddJob"}"#, 3.0),
        (r#"dueline_decisions_total{state="accepted"}"#, 1.0),
        ("dueline_broken_promises_total", 1.0),
        ("dueline_commit_seconds_count", 3.0),
    ] {
        assert_eq!(metric(&daemon.address, series), value, "{series}");
    }
    assert!(!get(&daemon.address, "/metrics", "").contains("secret-order"));

    let log =
        eventually("the calls are logged", async || Some(daemon.log()).filter(|log| log.contains("AdvanceClock")))
            .await;
    assert!(
        log.lines()
            .all(|line| serde_json::from_str::<serde_json::Value>(line).is_ok_and(|it| it["message"].is_string()))
    );
}

#[tokio::test]
async fn names_that_do_not_exist_cost_nothing_lasting() {
    let daemon = Daemon::start(&[]);
    for name in 0..200 {
        stub(&daemon.address).get_instance(GetInstanceRequest { name: name.to_string() }).await.unwrap_err();
    }
    eventually("their owners are gone", async || {
        (metric(&daemon.address, "dueline_instances_loaded") == 0.0).then_some(())
    })
    .await;
}

#[cfg(target_os = "linux")]
#[tokio::test]
async fn it_outlasts_running_out_of_file_descriptors() {
    let daemon = Daemon::start(&[]);
    rlimit::prlimit(daemon.id() as i32, rlimit::Resource::NOFILE, Some((40, 40)), None).unwrap();
    let crowd: Vec<_> = (0..60).map(|_| std::net::TcpStream::connect(&daemon.address).unwrap()).collect();
    eventually("it runs out", async || daemon.log().contains("cannot accept").then_some(())).await;
    drop(crowd);
    assert!(is_serving(&daemon.address).await);
    assert!(daemon.log().lines().count() < 300, "it must pause between tries");
}

#[test]
fn a_port_in_use_is_named() {
    let daemon = Daemon::start(&[]);
    let said = fails(1, dueline().args(["serve", "--store", "memory"]).env("DUELINE_LISTEN", &daemon.address));
    assert!(said.contains(&format!("cannot listen on {}", daemon.address)));
}

#[test]
fn a_plain_probe_needs_no_token() {
    let mut daemon = Daemon::stopped(&["--tokens", "tokens.jsonl"]);
    std::fs::write(daemon.path("tokens.jsonl"), "").unwrap();
    daemon.resume();
    let answer = crate::support::http::send(&daemon.address, "GET /health", &[], "");
    assert_eq!((answer.status, answer.text().as_str()), (200, "SERVING\n"));
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[test]
fn it_can_be_started_through_its_loader() {
    let own_files = std::fs::read_to_string("/proc/self/maps").unwrap();
    let loader = own_files.split_whitespace().find(|word| word.contains("/ld-linux")).unwrap();
    let mut daemon = Daemon::stopped(&[]);
    daemon.launcher = vec![loader.to_owned()];
    daemon.resume();
    let environment = std::fs::read_to_string(format!("/proc/{}/environ", daemon.id())).unwrap();
    assert!(environment.contains("MIMALLOC_PURGE_DELAY="));
}
