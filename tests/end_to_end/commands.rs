//! The commands' JSON, errors and exit codes. `manual` checks what they print for people.

use serde_json::{Value, json};

use crate::support::{Daemon, fails, succeeds, wire};

fn run(daemon: &Daemon, command: &str) -> String {
    succeeds(&mut daemon.command(&command.split(' ').collect::<Vec<_>>()))
}

fn json(daemon: &Daemon, command: &str) -> Value {
    serde_json::from_str(&run(daemon, &format!("{command} --json"))).unwrap()
}

#[test]
fn json_keeps_its_shape_and_the_computers_zone_plays_no_part() {
    let daemon = Daemon::start(&[]);
    run(&daemon, "create m --time-zone Europe/Berlin --start 2027-03-01T08:00");
    succeeds(
        daemon
            .command(&["add", "a", "--takes", "1h30m", "--due", "2027-03-01", "--label", "part=shaft"])
            .env("TZ", "Pacific/Auckland"),
    );
    let mut added = json(&daemon, "add b --takes 16h --due 23:00");
    assert!(added["commit_time"].take().is_string());
    let decision = json!({
        "id": "b", "state": "rejected", "previous_state": null, "processing_time": 57_600,
        "due": "2027-03-01T23:00:00+01:00", "mandatory": false, "labels": {},
        "weight": 1, "release": null, "original_due": null,
    });
    let event = json!({
        "revision": 3, "cause": "job_added", "clock": "2027-03-01T08:00:00+01:00", "time": null,
        "commit_time": null, "author": null, "continued": false, "decisions": [decision], "decision_count": 1,
        "broken_promises": [], "broken_promise_count": 0, "machine": null, "step": null, "setup": null, "plan": null,
        "new_dates": [], "delays": null,
    });
    assert_eq!(added, event);
    assert_eq!(json(&daemon, "watch --after 2 --until 3")["decisions"], event["decisions"]);

    let first = json!({
        "id": "a", "state": "accepted", "processing_time": 5400, "due": "2027-03-02T00:00:00+01:00", "mandatory": false,
        "labels": { "part": "shaft" }, "start": "2027-03-01T08:00:00+01:00", "finish": "2027-03-01T09:30:00+01:00",
        "weight": 1, "release": null, "original_due": null, "machine": "1",
    });
    assert_eq!(json(&daemon, "plan --limit 1")["jobs"], json!([first]));
    assert_eq!(json(&daemon, "list")["instances"][0]["rejected_count"], 1);
    assert_eq!(json(&daemon, "why b")["bottleneck"]["earliest_accepted_due"], "2027-03-02T01:30:00+01:00");
    assert_eq!(json(&daemon, "quote --takes 1h --margin 5m")["earliest_due_as_mandatory"], "2027-03-01T09:05:00+01:00");
}

#[test]
fn edits_say_what_they_moved() {
    let daemon = Daemon::start(&[]);
    for (command, expected) in [
        ("create m", "created m"),
        ("add a --takes 5 --due 5", "a is on time"),
        ("add b --takes 5 --due 6", "b is late"),
        ("promise b --dry-run", "b updated and promised; displaces a (dry run: nothing has changed)"),
        ("update b --due 10", "b updated, now on time"),
        ("promise b --due 7", "b updated and promised; displaces a"),
        ("advance 3", "clock at 3; BREAKS THE PROMISE for b; a new date could promise b for 8"),
        ("watch --until 1", "#6 m at 3: 0 on time, 2 late, 1 BROKEN PROMISE; BROKEN: b"),
        ("advance -1 --allow-backwards", "clock at -1; now keeps the promise for b"),
        ("remove b", "b removed; wins back a"),
        ("delete m", "deleted m"),
    ] {
        assert_eq!(run(&daemon, command).trim_end(), expected);
    }
}

#[test]
fn a_quote_keeps_a_margin_where_the_clock_runs() {
    let daemon = Daemon::start(&[]);
    run(&daemon, "create m --time-zone UTC --follow-clock");
    assert!(run(&daemon, "quote --takes 1h").ends_with("both with 15m to spare\n"));
}

#[test]
fn faults_name_their_cause_with_the_right_exit_code() {
    let mut daemon = Daemon::start(&[]);
    run(&daemon, "create m --time-zone UTC");
    run(&daemon, "create n");
    let fault = |daemon: &Daemon, code, command: &str| {
        fails(code, &mut daemon.command(&command.split(' ').collect::<Vec<_>>()))
    };
    for (code, command, cause) in [
        (2, "plan", "say which instance: m, n"),
        (2, "add m a --takes 90 --due today", "--takes: \"90\" is not a duration"),
        (2, "add n a --takes 1 --due today", "plain ticks"),
        (2, "down n --for 1h", "needs an instance with a time zone"),
        (2, "down m --from 2027-01-02 --until 2027-01-01T12:00", "is not after"),
        (2, "create o --time-zone Mars/Olympus", "IANA"),
        (1, "create m", "exists already"),
        (1, "plan nobody", "`dueline list`"),
        (1, "why m nothing", "no open job \"nothing\""),
    ] {
        assert!(fault(&daemon, code, command).contains(cause), "{command}");
    }
    // Nothing can listen on port 0.
    daemon.kill();
    daemon.address = "127.0.0.1:0".into();
    assert!(fault(&daemon, 1, "list").contains("no daemon answers at 127.0.0.1:0"));
}

#[tokio::test(flavor = "multi_thread")]
async fn labels_stay_text_and_lose_nothing() {
    let (daemon, note) = (Daemon::start(&[]), "a\x1b[2Jb\u{9b}2Jc\x7fd\u{202e}");
    let labels = [("note".to_owned(), note.to_owned())].into();
    wire::stub(&daemon.address).create_with("m", [wire::Job { labels, ..wire::job("j", 1, 1) }]).await.unwrap();
    for (command, jobs) in [("plan m --json", "jobs"), ("watch m --until 1 --json", "decisions")] {
        let text = run(&daemon, command);
        assert!(text.trim_end().chars().all(|letter| matches!(letter, ' '..='~')), "{text}");
        assert_eq!(serde_json::from_str::<Value>(&text).unwrap()[jobs][0]["labels"]["note"], note);
    }
    assert!(run(&daemon, "export m").contains(note));

    // util-linux's `script` gives a command a terminal.
    #[cfg(target_os = "linux")]
    {
        let export = format!("'{}' export m --server {}", crate::support::BINARY, daemon.address);
        let shown = succeeds(crate::support::isolated("script").args(["-qec", &export, "/dev/null"]));
        assert!(shown.contains(r"a\u{1b}[2Jb\u{9b}2Jc\u{7f}d\u{202e}"), "{shown}");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn an_export_grows_with_its_labels_and_not_with_their_square() {
    let daemon = Daemon::start(&[]);
    let labelled = |id| {
        let labels = [("customer".to_owned(), "dairy".to_owned()), (format!("key {id}"), "value".to_owned())].into();
        wire::Job { labels, ..wire::job(id, 1, 1) }
    };
    wire::stub(&daemon.address).create_with("m", (0..2000).map(labelled)).await.unwrap();
    let csv = run(&daemon, "export m");
    let header = csv.lines().next().unwrap();
    assert!(csv.len() < 400_000 && header.contains(",customer,") && header.ends_with(",other_labels"));
    assert_eq!(csv.matches("value").count(), 2000);
}
