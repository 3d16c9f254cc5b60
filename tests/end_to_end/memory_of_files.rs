//! `--max-memory` also holds while full instances are exported, imported into and read as JSON, all at once.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;

use dueline::embed;
use serde_json::json;

use crate::support::wire::*;
use crate::support::{Daemon, http, isolated, peak_memory};

const LIMIT: usize = 128 << 20;

fn limited() -> Daemon {
    Daemon::start(&["--max-memory", "128MiB"])
}

#[track_caller]
fn assert_within_limit(process: u32) {
    println!("the peak was {} MiB", peak_memory(process) >> 20);
    assert!(peak_memory(process) < 2 * LIMIT);
}

/// As a map, they take many times the memory of their text.
fn short_labels(id: usize) -> BTreeMap<String, String> {
    (0..20).map(|key| (format!("k{key}"), (id % 1000 + key).to_string())).collect()
}

fn labelled_job(id: usize) -> Job {
    Job { labels: short_labels(id), ..job(id, 1, 1 << 30) }
}

fn labelled_order(id: usize) -> Job {
    let steps = ["saw", "mill"].map(|centre| Step { labels: short_labels(id), ..step(centre, 1) });
    Job { steps: steps.into(), ..labelled_job(id) }
}

async fn full_book(address: &str, nth_job: fn(usize) -> Job) -> usize {
    let mut m = stub(address);
    m.create().await;
    m.fill("m", 5000, nth_job).await.0
}

/// The instance "m" has so many rows in a file. `import` is the query of a dry run of this one-row file.
fn use_in_every_way(address: &str, rows: usize, import: &str) {
    let download = |name: &str| {
        let mut answer = http::send(address, &format!("GET /files/plan/{name}"), &[], "");
        let mut file = Vec::new();
        answer.body.read_to_end(&mut file).unwrap();
        assert_eq!(answer.status, 200, "{}", String::from_utf8_lossy(&file));
        file
    };
    let as_json = |rpc: &str, request| {
        let answer =
            http::send(address, &format!("POST {}/{rpc}", http::SERVICE), &["content-type: application/json"], request);
        assert!(answer.status == 200 && answer.text().ends_with('}'), "{rpc}");
    };
    let all_late = json!({ "instance": "m", "time": 1i64 << 40, "options": { "validateOnly": true } });
    std::thread::scope(|threads| {
        for _ in 0..2 {
            threads.spawn(|| assert_eq!(download("m.csv").lines().count(), 1 + rows));
        }
        threads.spawn(|| assert!(download("m.xlsx").starts_with(b"PK")));
        threads.spawn(|| as_json("GetSchedule", json!({ "instance": "m" }).to_string()));
        threads.spawn(|| as_json("AdvanceClock", all_late.to_string()));
        threads.spawn(|| {
            let file = "id,centre,duration,due\nnew,saw,1,9\n";
            let answer = http::send(address, &format!("PUT /files/orders/m.csv?dry-run{import}"), &[], file).json();
            assert_eq!(answer["instances"][0]["addedCount"], "1", "{answer}");
        });
    });
}

#[tokio::test]
async fn with_a_book_that_is_full_of_labels() {
    let daemon = limited();
    use_in_every_way(&daemon.address, full_book(&daemon.address, labelled_job).await, "");
    assert_within_limit(daemon.id());
}

#[tokio::test]
async fn with_a_plant_that_is_full_of_labels() {
    let daemon = limited();
    let mut m = stub(&daemon.address);
    m.create_plant("m").await.unwrap();
    let (orders, _) = m.fill("m", 2000, labelled_order).await;
    use_in_every_way(&daemon.address, 2 * orders, "&plant&machine=centre");
    assert_within_limit(daemon.id());
}

/// The default limit is a third of the cap.
#[tokio::test]
async fn under_a_cap_on_address_space() {
    let mut daemon = Daemon::stopped(&[]);
    let cap = format!("ulimit -v {}; exec \"$@\"", (4 * LIMIT) >> 10);
    daemon.launcher = ["sh", "-c", &cap, "sh"].map(str::to_owned).into();
    daemon.resume();
    use_in_every_way(&daemon.address, full_book(&daemon.address, |id| job(id, 1, 1 << 30)).await, "");
    assert!(daemon.stop("TERM").success());
}

#[test]
fn with_large_imports_at_once() {
    let daemon = limited();
    let import = |name: &str, rows: usize, query: &str| {
        let rows: String = (0..rows).map(|id| format!("{id},1,9,x\n")).collect();
        let file = format!("id,duration,due,note\n{rows}");
        http::send(&daemon.address, &format!("PUT /files/orders/{name}.csv?dry-run{query}"), &[], file).json()
    };
    std::thread::scope(|threads| {
        // Nearly the most rows that this limit lets in.
        for _ in 0..2 {
            threads.spawn(|| assert_eq!(import("a", 55_000, "")["instances"][0]["addedCount"], "55000"));
            threads.spawn(|| assert_eq!(import("b", 16_000, "&label=note")["instances"][0]["addedCount"], "16000"));
        }
        threads.spawn(|| {
            let refusal = import("c", 150_000, "&label=note");
            assert!(refusal["questions"][0]["text"].as_str().unwrap().contains("--max-memory"), "{refusal}");
        });
    });
    assert_within_limit(daemon.id());
}

/// This test runs a second time, in a process of its own, to be the program around the daemon.
#[tokio::test(flavor = "multi_thread")]
async fn inside_another_program() {
    const STORE: &str = "EMBEDDED_STORE";
    if let Some(store) = std::env::var_os(STORE) {
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
        eprintln!("{}", listener.local_addr().unwrap());
        let mut options = embed::Options::default();
        options.max_memory = Some(LIMIT);
        let input_ends = tokio::task::spawn_blocking(|| std::io::stdin().read(&mut [0]));
        return embed::serve(store, listener, options, input_ends).await.unwrap();
    }

    let folder = tempfile::tempdir().unwrap();
    let mut command = isolated(std::env::current_exe().unwrap());
    command.args(["--exact", "memory_of_files::inside_another_program", "--nocapture"]);
    command.env(STORE, folder.path().join("store.db"));
    let mut program = command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let address = BufReader::new(program.stderr.take().unwrap()).lines().next().unwrap().unwrap();
    use_in_every_way(&address, full_book(&address, labelled_job).await, "");
    assert_within_limit(program.id());
    assert!(program.wait().unwrap().success());
}
