//! JSON over HTTP. A real Connect client tries it too, from `board/tests`.

use std::io::Write;

use serde_json::{Value, json};

use crate::support::http::{self, Answer, SERVICE, envelope};
use crate::support::{Daemon, dueline, succeeds};

const JSON: &str = "content-type: application/json";

fn with_mill(flags: &[&str]) -> Daemon {
    let daemon = Daemon::start(flags);
    assert_eq!(call(&daemon, "CreateInstance", &json!({ "name": "mill" })).0, 200);
    daemon
}

fn call(daemon: &Daemon, rpc: &str, request: &Value) -> (u16, Value) {
    http::call(&daemon.address, rpc, &[], request)
}

fn job(id: impl ToString) -> Value {
    json!({ "instance": "mill", "job": { "id": id.to_string(), "processing_time": 4, "due": "6" } })
}

fn post(daemon: &Daemon, rpc: &str, headers: &[&str], body: impl AsRef<[u8]>) -> Answer {
    http::send(&daemon.address, &format!("POST {SERVICE}/{rpc}"), headers, body)
}

fn events(daemon: &Daemon, query: &str, headers: &[&str]) -> Answer {
    http::send(&daemon.address, &format!("GET {SERVICE}/Watch?{query}"), headers, "")
}

#[test]
fn a_refusal_names_its_reason_and_a_wrong_field_its_place() {
    let daemon = with_mill(&["--max-request-bytes", "1000"]);
    assert_eq!(call(&daemon, "AddJob", &job("a")).1["event"]["decisions"][0]["state"], "JOB_STATE_ACCEPTED");
    let (status, error) = call(&daemon, "AddJob", &job("a"));
    assert_eq!((status, &error["code"], &error["reason"]), (409, &json!("already_exists"), &json!("JOB_EXISTS")));
    for (rpc, body, status, mention) in [
        ("AddJob", r#"{"job": {"mandatroy": true}}"#, 400, "mandatroy"),
        ("AddJob", r#"{"job": {"due": 4.5}}"#, 400, "job.due"),
        ("AddJob", r#"{"instance": "mill", "instance": "saw"} x"#, 400, "malformed"),
        ("AddJob", &job("x".repeat(1000)).to_string(), 429, "--max-request-bytes"),
        ("AddJobs", "{}", 501, "openapi.json"),
        ("Watch", r#"{"instance": "mill"}"#, 400, "server-sent events"),
        ("ListInstances", "", 200, "mill"),
    ] {
        let answer = post(&daemon, rpc, &[JSON], body);
        assert_eq!(answer.status, status, "{body}");
        assert!(answer.text().contains(mention), "{body}");
    }
    assert_eq!(post(&daemon, "ListInstances", &["content-type: text/plain"], "{}").status, 415);
    let by_link = http::send(&daemon.address, &format!("GET {SERVICE}/DeleteInstance?name=mill"), &[], "");
    assert_eq!((by_link.status, call(&daemon, "GetInstance", &json!({ "name": "mill" })).0), (400, 200));
}

#[test]
fn gzip_is_unpacked_within_the_limit() {
    let daemon = with_mill(&["--max-request-bytes", "2000"]);
    for (padding, status) in [(0, 200), (100_000, 429)] {
        let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
        write!(packed, "{}{}", job("a"), " ".repeat(padding)).unwrap();
        assert_eq!(post(&daemon, "AddJob", &[JSON, "content-encoding: gzip"], packed.finish().unwrap()).status, status);
    }
}

#[test]
fn a_plan_of_many_chunks_is_one_object_or_a_stream() {
    let daemon = with_mill(&[]);
    let request = json!({ "instance": "mill" });
    assert_eq!(call(&daemon, "GetSchedule", &request).1["jobs"], json!([]));
    let label = "x".repeat(3000);
    let jobs = (0..1000)
        .map(|id| json!({ "id": id.to_string(), "processingTime": 1, "due": id + 1, "labels": { "k": label } }));
    assert_eq!(call(&daemon, "EditJobs", &json!({ "instance": "mill", "add": jobs.collect::<Vec<_>>() })).0, 200);

    let mut stream = post(&daemon, "GetSchedule", &["content-type: application/connect+json"], envelope(&request));
    let chunks: Vec<_> = std::iter::from_fn(|| Some(stream.message()).filter(|(_, is_end)| !is_end)).collect();
    let streamed: Vec<_> = chunks.iter().flat_map(|(chunk, _)| chunk["jobs"].as_array().unwrap().clone()).collect();
    let whole = call(&daemon, "GetSchedule", &request).1;
    assert!(chunks.len() > 1 && streamed.len() == 1000 && whole["jobs"] == json!(streamed));
    assert_eq!((&whole["revision"], &whole["instance"]["name"]), (&json!("2"), &json!("mill")));
}

#[test]
fn a_stream_of_jobs_ends_at_a_message_that_is_none() {
    let daemon = with_mill(&[]);
    let body = [job("a"), job("b"), json!({ "jbo": {} })].map(|message| envelope(&message)).concat();
    let mut stream = post(&daemon, "StreamJobs", &["content-type: application/connect+json"], body);
    let (end, _) = std::iter::repeat_with(|| stream.message()).find(|(_, is_end)| *is_end).unwrap();
    assert!(end["error"]["message"].as_str().unwrap().contains("jbo"), "{end}");
    assert_eq!(call(&daemon, "GetInstance", &json!({ "name": "mill" })).1["instance"]["revision"], "3");
}

#[test]
fn events_resume_by_their_id_across_a_crash_but_not_on_another_instance() {
    let mut daemon = with_mill(&[]);
    let mut watch = events(&daemon, "instance=mill", &[]);
    assert_eq!(
        (watch.header("content-type"), watch.header("x-accel-buffering")),
        (Some("text/event-stream"), Some("no"))
    );
    let last_id = watch.event().0.replace("id:", "last-event-id:");
    call(&daemon, "AddJob", &job("a"));
    daemon.crash_and_restart();

    let mut watch = events(&daemon, "instance=mill&after_revision=0", &[&last_id]);
    let (id, data) = std::iter::repeat_with(|| watch.event()).find(|(_, data)| data["events"].is_array()).unwrap();
    assert!(id.ends_with(":2") && data["events"][0]["decisions"][0]["job"]["id"] == "a", "{id} {data}");

    call(&daemon, "DeleteInstance", &json!({ "name": "mill" }));
    let (_, error) = std::iter::repeat_with(|| watch.event()).find(|(fields, _)| fields == "event: error").unwrap();
    assert_eq!(error["reason"], "INSTANCE_NOT_FOUND");
    call(&daemon, "CreateInstance", &json!({ "name": "mill" }));
    assert_eq!(events(&daemon, "instance=mill", &[&last_id]).json()["reason"], "INSTANCE_REPLACED");
    assert!(events(&daemon, "instanz=mill", &[]).text().contains("instanz"));
}

#[test]
fn tokens_hold_as_for_grpc() {
    let mut daemon = Daemon::stopped(&["--tokens", "tokens.jsonl"]);
    let token =
        succeeds(dueline().args(["token", "add", "wall", "--read-only", "--tokens"]).arg(daemon.path("tokens.jsonl")));
    daemon.resume();
    let bearer = format!("authorization: Bearer {}", token.trim());
    assert_eq!((call(&daemon, "ListInstances", &json!({})).0, events(&daemon, "instance=m", &[]).status), (401, 401));
    assert_eq!(http::call(&daemon.address, "ListInstances", &[&bearer], &json!({})).0, 200);
    assert_eq!(http::call(&daemon.address, "AddJob", &[&bearer], &job("a")).1["reason"], "TOKEN_FORBIDS");
}

#[test]
fn the_description_has_every_call_and_every_type_that_it_names() {
    let daemon = Daemon::start(&[]);
    let description = http::send(&daemon.address, "GET /openapi.json", &[], "").json();
    let calls = include_str!("../../proto/dueline/v1/scheduler.proto").matches("\n  rpc ").count();
    assert_eq!(description["paths"].as_object().unwrap().len(), calls);
    for reference in description.to_string().split("\"$ref\":\"#").skip(1) {
        let pointer = reference.split('"').next().unwrap();
        assert!(description.pointer(pointer).is_some(), "{pointer}");
    }
    assert_eq!(description["components"]["schemas"]["FileColumn"]["description"], "A column of an order file.");
}

#[test]
fn a_stream_may_pack_its_messages() {
    let daemon = Daemon::start(&[]);
    http::call(&daemon.address, "CreateInstance", &[], &json!({ "name": "m" }));
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut packer, br#"{"instance": "m"}"#).unwrap();
    let packed = packer.finish().unwrap();
    let first_message = |encoding: &str| {
        let body = [&[1][..], &(packed.len() as u32).to_be_bytes(), &packed].concat();
        let headers = ["content-type: application/connect+json", &format!("connect-content-encoding: {encoding}")];
        http::send(&daemon.address, &format!("POST {}/GetSchedule", http::SERVICE), &headers, body).message().0
    };
    assert_eq!(first_message("gzip")["instance"]["name"], "m");
    assert!(first_message("br")["error"]["message"].as_str().unwrap().contains("not gzip"));
}

#[test]
fn the_description_wraps_only_references() {
    let daemon = Daemon::start(&[]);
    let description = http::send(&daemon.address, "GET /openapi.json", &[], "").json();
    let event = &description["components"]["schemas"]["Event"]["properties"];
    assert_eq!(event["commitTime"]["format"], "date-time");
    assert_eq!(event["calendar"]["allOf"][0]["$ref"], "#/components/schemas/Calendar");
}
