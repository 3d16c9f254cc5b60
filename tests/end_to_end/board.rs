//! The board's files and the demo. What the page does is tested in a browser, from `board/tests`.

use std::io::{Read, Write};
use std::net::TcpStream;

use crate::support::{Daemon, dueline, eventually, succeeds};

/// The head and the body of the answer to a plain HTTP request.
fn get(daemon: &Daemon, path: &str, headers: &str) -> (String, String) {
    let (mut socket, mut answer) = (TcpStream::connect(&daemon.address).unwrap(), String::new());
    write!(socket, "GET {path} HTTP/1.0\r\nhost: {}\r\n{headers}\r\n", daemon.address).unwrap();
    socket.read_to_string(&mut answer).unwrap();
    let (head, body) = answer.split_once("\r\n\r\n").unwrap();
    (head.to_owned(), body.to_owned())
}

fn header<'a>(head: &'a str, name: &str) -> &'a str {
    head.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": ")).unwrap()
}

#[test]
fn every_built_file_is_served_without_a_token_under_a_strict_policy() {
    let mut daemon = Daemon::stopped(&["--tokens", "tokens.jsonl"]);
    succeeds(dueline().args(["token", "add", "erp", "--tokens"]).arg(daemon.path("tokens.jsonl")));
    daemon.resume();
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/board/dist")).unwrap().map(Result::unwrap) {
        let path = format!("/{}", file.file_name().display()).replace("index.html", "");
        let (head, body) = get(&daemon, &path, "");
        assert!(body == std::fs::read_to_string(file.path()).unwrap(), "{path}: {head}");
        let policy = header(&head, "content-security-policy");
        assert!(policy.contains("default-src 'none'") && policy.contains("frame-ancestors 'none'"), "{policy}");
        assert!(!policy.contains("unsafe"), "{policy}");
    }
    assert!(get(&daemon, "/metrics", "").0.contains(" 401 "));
    for path in ["/nothing", "/../Cargo.toml", "/board.js/"] {
        assert!(get(&daemon, path, "").0.contains(" 404 "), "{path}");
    }
}

#[test]
fn a_file_is_sent_again_only_if_the_browser_has_another_build() {
    let daemon = Daemon::start(&[]);
    let (head, _) = get(&daemon, "/", "");
    let (head, body) = get(&daemon, "/board.js", &format!("if-none-match: {}\r\n", header(&head, "etag")));
    assert!(head.contains(" 304 ") && body.is_empty(), "{head}");
    assert!(get(&daemon, "/board.js", "if-none-match: \"older\"\r\n").0.contains(" 200 "));
}

#[tokio::test]
async fn the_demo_runs_behind_tokens_and_leaves_the_store_alone() {
    let mut daemon = Daemon::stopped(&["--demo", "--tokens", "tokens.jsonl"]);
    let token = succeeds(dueline().args(["token", "add", "guest", "--tokens"]).arg(daemon.path("tokens.jsonl")));
    daemon.resume();
    let plan = || daemon.command(&["plan", "mill"]).env("DUELINE_TOKEN", token.trim()).output().unwrap().stdout;
    let busy = async || Some(plan()).filter(|plan| String::from_utf8_lossy(plan).contains("running; weight"));
    let first = eventually("the mill is at work", busy).await;
    eventually("its plan moves on", async || (plan() != first).then_some(())).await;
    assert!(daemon.stop("TERM").success());
    assert!(!daemon.path("store.db").exists());
}
