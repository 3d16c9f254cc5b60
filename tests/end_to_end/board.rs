//! The board's files and the demo. What the page does is tested in a browser, from `board/tests`.

use crate::support::http::{self, Answer};
use crate::support::{Daemon, dueline, eventually, succeeds};

fn get(daemon: &Daemon, path: &str, headers: &[&str]) -> Answer {
    http::send(&daemon.address, &format!("GET {path}"), headers, "")
}

#[test]
fn every_built_file_is_served_without_a_token_under_a_strict_policy() {
    let mut daemon = Daemon::stopped(&["--tokens", "tokens.jsonl"]);
    succeeds(dueline().args(["token", "add", "erp", "--tokens"]).arg(daemon.path("tokens.jsonl")));
    daemon.resume();
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/board/dist")).unwrap().map(Result::unwrap) {
        let path = format!("/{}", file.file_name().display()).replace("index.html", "");
        let answer = get(&daemon, &path, &[]);
        let policy = answer.header("content-security-policy").unwrap().to_owned();
        assert!(answer.text() == std::fs::read_to_string(file.path()).unwrap(), "{path}");
        assert!(policy.contains("default-src 'none'") && policy.contains("frame-ancestors 'none'"), "{policy}");
        assert!(!policy.contains("unsafe"), "{policy}");
    }
    assert_eq!(get(&daemon, "/metrics", &[]).status, 401);
    for path in ["/nothing", "/../Cargo.toml", "/board.js/"] {
        assert_eq!(get(&daemon, path, &[]).status, 404, "{path}");
    }
}

#[test]
fn a_file_is_sent_again_only_if_the_browser_has_another_build() {
    let daemon = Daemon::start(&[]);
    let same_build = format!("if-none-match: {}", get(&daemon, "/", &[]).header("etag").unwrap());
    let answer = get(&daemon, "/board.js", &[&same_build]);
    assert_eq!((answer.status, answer.text()), (304, String::new()));
    assert_eq!(get(&daemon, "/board.js", &["if-none-match: \"older\""]).status, 200);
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
    let lists = || daemon.command(&["plan", "works", "--by", "machine"]).env("DUELINE_TOKEN", token.trim()).output();
    let is_running = || String::from_utf8_lossy(&lists().unwrap().stdout).contains("  running");
    eventually("the plant is at work", async || is_running().then_some(())).await;
    assert!(daemon.stop("TERM").success());
    assert!(!daemon.path("store.db").exists());
}
