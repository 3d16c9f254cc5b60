//! The commands that the floor uses, where times and repeats can go wrong; and syncs that could do harm.

use std::process::Stdio;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use dueline::instance::Job;
use serde_json::json;

use crate::support::wire::metric;
use crate::support::{Daemon, fails, http, succeeds};

/// Arguments are parted by spaces, and a `_` stands for a space within one.
fn command(daemon: &Daemon, line: &str) -> std::process::Command {
    let words: Vec<_> = line.split(' ').map(|word| word.replace('_', " ")).collect();
    daemon.command(&words.iter().map(String::as_str).collect::<Vec<_>>())
}

fn run(daemon: &Daemon, line: &str) -> String {
    succeeds(&mut command(daemon, line)).trim_end().to_owned()
}

fn night_shift() -> Daemon {
    let daemon = Daemon::start(&[]);
    run(&daemon, "create m --time-zone Europe/Berlin --shift daily_22:00-06:00 --start 2027-03-01_22:00");
    run(&daemon, "add a --takes 2h --due 00:30 --mandatory");
    run(&daemon, "start a");
    daemon
}

#[test]
fn a_forecast_tells_of_late_jobs_that_move_and_of_running_ones_that_will_be_late() {
    let daemon = Daemon::start(&[]);
    for line in ["create m", "add a --takes 4 --due 5", "add old --takes 1 --due -1", "start a"] {
        run(&daemon, line);
    }
    let trial = |length, forecast| {
        let options = json!({ "validateOnly": true, "forecast": forecast });
        let request = json!({ "instance": "m", "update": { "id": "a", "processingTime": length }, "options": options });
        let (_, answer) = http::call(&daemon.address, "UpdateJob", &[], &request);
        json!(["delays", "advances", "lateRunningJobs"].map(|field| &answer["event"][field]))
    };
    assert_eq!(trial(7, true), json!([{ "count": "1", "longest": "3" }, null, ["a"]]));
    assert_eq!(trial(2, true), json!([null, { "count": "1", "longest": "2" }, null]));
    assert_eq!(trial(7, false), json!([null, null, null]));
}

#[test]
fn an_end_before_its_start_is_questioned() {
    let daemon = night_shift();
    for verb in ["done", "pause"] {
        let question = fails(2, &mut command(&daemon, &format!("{verb} a --at 07:00")));
        assert!(question.contains("2027-03-01 07:00 is before the job's start at 2027-03-01 22:00"), "{question}");
    }
    assert!(run(&daemon, "done a --at 21:55 --allow-backwards --dry-run").contains("done at 2027-03-01 21:55"));
    assert_eq!(run(&daemon, "pause a --at 23:30"), "a paused at 2027-03-01 23:30 with 30m left, now promised");
}

#[test]
fn a_promise_that_overruns_is_in_the_line_the_count_and_the_metric() {
    let daemon = night_shift();
    assert_eq!(run(&daemon, "advance 01:00"), "clock at 2027-03-02 01:00; BREAKS THE PROMISE for a");
    assert!(run(&daemon, "plan").contains("0 late, 1 BROKEN PROMISE, a running"));
    assert!(run(&daemon, "watch --until 1").ends_with("BROKEN: a"));
    assert_eq!(run(&daemon, "done a"), "a done at 2027-03-02 01:00, 30m late");
    assert_eq!(metric(&daemon.address, "dueline_broken_promises_total"), 1.0);
}

#[test]
fn a_repeated_command_line_gets_the_first_answer_and_another_is_refused() {
    let daemon = night_shift();
    let lines =
        ["advance +45m --request-id 1", "down --for 1d --request-id 2", "add b --takes 1h --due +2d --request-id 3"];
    let answers = lines.map(|line| run(&daemon, line));
    run(&daemon, "advance +10m");
    assert_eq!(lines.map(|line| run(&daemon, line)), answers);
    assert!(run(&daemon, "advance m +45m --json --request-id 1").contains("\"revision\":4"));
    assert!(run(&daemon, "calendar").ends_with("downtime  2027-03-01 22:45..2027-03-02 22:45"));
    assert!(fails(1, &mut command(&daemon, "advance +46m --request-id 1")).contains("a different write"));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_breakdown_is_taken_while_others_write() {
    let (daemon, is_over) = (night_shift(), Arc::new(AtomicBool::new(false)));
    let mill = daemon.client().instance("m").await.unwrap();
    let writers = [0, 1, 2, 3].map(|writer| {
        let (mill, is_over) = (mill.clone(), Arc::clone(&is_over));
        tokio::spawn(async move {
            for id in (0..100_000).take_while(|_| !is_over.load(SeqCst)) {
                mill.add(Job::new(format!("{writer}-{id}"), 1, 1_900_000_000)).await.unwrap();
            }
        })
    });
    let reports = ["1h", "2h", "3h"]
        .map(|length| command(&daemon, &format!("down --for {length}")).stdout(Stdio::null()).spawn().unwrap());
    assert!(reports.map(|mut report| report.wait().unwrap()).iter().all(|status| status.success()));
    is_over.store(true, SeqCst);
    for writer in writers {
        writer.await.unwrap();
    }
    assert_eq!(run(&daemon, "calendar").matches("downtime").count(), 3);
}

#[test]
fn usual_ways_to_write_hours_holidays_and_no_deadline_are_taken() {
    let daemon = Daemon::start(&[]);
    assert!(fails(2, &mut command(&daemon, "create m --time-zone UTC --shift Mon-Fri_8-5")).contains("08:00-17:00"));
    run(&daemon, "create m --time-zone UTC --shift Mon_09:00-13:00,14:00-18:00 --holiday 2027-12-30..2028-01-01");
    let calendar = run(&daemon, "calendar");
    assert_eq!((calendar.matches("shift").count(), calendar.matches("holiday").count()), (2, 3));
    run(&daemon, "add a --takes 1h --due 9999-12-31");
    assert!(run(&daemon, "plan").ends_with("none"));
}

#[test]
fn a_sync_neither_empties_an_instance_nor_leaves_a_job_on_two_unless_told_to() {
    let daemon = Daemon::start(&[]);
    let write = |rows: &str| std::fs::write(daemon.path("orders.csv"), format!("id,takes,due,centre\n{rows}")).unwrap();
    write("a,1,9,mill\nb,1,9,lathe\n");
    run(&daemon, "import orders.csv --machine centre --machines lathe=2");
    assert!(run(&daemon, "configure lathe").contains("2        free"));

    write("a,1,9,lathe\nb,1,9,lathe\n");
    let sync = "import orders.csv --machine centre --sync";
    assert!(fails(1, &mut command(&daemon, sync)).contains("job \"a\" is new to lathe, and still open on mill"));
    assert!(run(&daemon, &format!("{sync} --moved keep --dry-run")).contains("left alone: mill"));
    assert!(run(&daemon, &format!("{sync} --moved remove")).contains("mill: removed, as they have moved: a"));
    assert!(run(&daemon, "plan mill").contains("0 on time, 0 late"));

    run(&daemon, "start lathe a");
    write("a,1,9,mill\nb,1,9,lathe\n");
    assert!(fails(1, &mut command(&daemon, sync)).contains("job \"a\" is new to mill, and still running on lathe"));
    run(&daemon, "pause lathe a");

    write("");
    let sync = "import orders.csv --instance lathe --sync";
    assert!(fails(1, &mut command(&daemon, sync)).contains("--allow-empty"));
    assert!(run(&daemon, &format!("{sync} --allow-empty")).contains("2 removed"));
}

#[test]
fn a_count_of_machines_keeps_those_that_there_are() {
    let daemon = Daemon::start(&[]);
    run(&daemon, "create m --machines left,3");
    let names = || {
        run(&daemon, "configure")
            .lines()
            .filter_map(|line| line.strip_suffix("free"))
            .map(str::trim)
            .collect::<Vec<_>>()
            .join(" ")
    };
    run(&daemon, "configure --machines 4");
    assert_eq!(names(), "left 3 4 5");
    run(&daemon, "configure --machines 1");
    assert_eq!(names(), "left");
    run(&daemon, "configure --machines 1,2");
    assert_eq!(names(), "1 2", "a list of numbers is no count");
}
