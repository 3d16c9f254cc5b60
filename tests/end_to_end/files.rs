//! `solve`, `import` and `export`.

use std::fmt::Write;
use std::fs::File;

use serde_json::{Value, json};

use crate::support::{Daemon, fails, succeeds};

/// A daemon, with `orders.csv` in its folder.
fn shop(orders: &str) -> Daemon {
    let daemon = Daemon::start(&[]);
    save(&daemon, orders);
    daemon
}

fn save(daemon: &Daemon, orders: &str) {
    std::fs::write(daemon.path("orders.csv"), orders).unwrap();
}

fn command(daemon: &Daemon, line: &str) -> std::process::Command {
    daemon.command(&line.split(' ').collect::<Vec<_>>())
}

fn run(daemon: &Daemon, line: &str) -> String {
    succeeds(&mut command(daemon, line))
}

fn ask(daemon: &Daemon, line: &str) -> Value {
    serde_json::from_str(&run(daemon, &format!("{line} --json"))).unwrap()
}

#[test]
fn an_import_of_several_requests_gives_the_plans_of_solve() {
    let (mut random, mut orders) = (fastrand::Rng::with_seed(1), "id,minutes,due,firm,cell,note\n".to_owned());
    for id in 0..2400 {
        let (minutes, day, firm, cell) = (random.u8(..30), random.u8(1..29), id % 50 == 0, ["mill", "saw"][id % 9 / 8]);
        writeln!(orders, "{id},{minutes},2027-03-{day:02},{firm},{cell},{}", "x".repeat(2500)).unwrap();
    }
    let daemon = shop(&orders);
    let flags = "orders.csv --machine cell --label note --time-zone Asia/Tokyo --shift=Mon-Fri8-16 --start 2027-03-01";
    let solved = ask(&daemon, &format!("solve {flags} --save-mapping erp.toml"));
    run(&daemon, "import orders.csv --mapping erp.toml --start 2027-03-01");
    for mut expected in solved["instances"].as_array().unwrap().clone() {
        let plan = ask(&daemon, &format!("plan {}", expected["name"].as_str().unwrap()));
        for job in expected["jobs"].as_array_mut().unwrap() {
            job.as_object_mut().unwrap().remove("bottleneck");
        }
        assert!(plan["jobs"] == expected["jobs"], "{}", plan["name"]);
    }
    let before = ask(&daemon, "list");
    assert!(before["instances"][0]["revision"].as_u64() > Some(2));
    run(&daemon, &format!("import {flags}"));
    run(&daemon, &format!("import {flags} --sync"));
    assert_eq!(ask(&daemon, "list"), before);
}

#[test]
fn a_sync_follows_the_file_but_not_against_the_floor() {
    let daemon = shop("id,duration,due\ndone,1,50\nrunning,2,50\ngone,3,50\nchanged,4,50\ntypo,1,50");
    for line in ["import orders.csv", "done done", "start running", "update changed --mandatory --label by=sales"] {
        run(&daemon, line);
    }
    save(&daemon, "id,duration,due\ndone,1,50\nchanged,5,40\nnew,6,60\ntypo,one,50");
    let trial = ask(&daemon, "import orders.csv --skip-bad-rows --dry-run");
    assert_eq!(trial["instances"][0]["skipped_differing"], json!(["changed"]));

    let report = ask(&daemon, "import orders.csv --skip-bad-rows --sync");
    let fields = ["added_count", "updated_count", "removed_count", "skipped_completed", "skipped_running"];
    assert_eq!(json!(fields.map(|field| &report["instances"][0][field])), json!([1, 1, 1, ["done"], ["running"]]));
    assert_eq!(
        run(&daemon, "export"),
        "instance,id,state,processing_time,start,finish,due,mandatory,by\n\
         orders,running,running,2,0,2,50,no,\n\
         orders,changed,accepted,5,2,7,40,yes,sales\n\
         orders,typo,accepted,1,7,8,50,no,\n\
         orders,new,accepted,6,8,14,60,no,\n"
    );
    assert!(run(&daemon, "import orders.csv --skip-bad-rows --reopen").starts_with("orders: 1 added;"));
}

#[test]
fn nothing_is_sent_unless_every_machine_passes() {
    let daemon = shop("id,duration,due,firm,cell\na,1,5,yes,saw\nbig,5,5,yes,mill\nb,2,5,yes,mill\nc,2,5,yes,mill");
    let message = fails(1, &mut command(&daemon, "import orders.csv --machine cell"));
    assert!(message.contains("mill") && message.contains("beside the others: big; give --relax-promises"), "{message}");
    assert_eq!(ask(&daemon, "list")["instances"], json!([]));
    for verb in ["solve", "import", "import"] {
        let report = ask(&daemon, &format!("{verb} orders.csv --machine cell --relax-promises"));
        assert_eq!(report["instances"][1]["relaxed_promises"], json!(["big"]));
    }
}

#[test]
fn dates_are_read_in_the_zone_of_an_instance_that_exists() {
    let daemon = shop("id,hours,due\na,1,46405");
    run(&daemon, "create mill --time-zone Asia/Tokyo --start 2027-01-18");
    run(&daemon, "import orders.csv --instance mill");
    assert_eq!(ask(&daemon, "plan")["jobs"][0]["due"], "2027-01-19T00:00:00+09:00");
    assert!(
        fails(2, &mut command(&daemon, "import orders.csv --instance mill --time-zone UTC")).contains("Asia/Tokyo")
    );
}

#[test]
fn solve_reads_standard_input_and_says_that_numbers_are_ticks() {
    let daemon = shop("id,processing_time,due\nlong,5,5\na,2,6\nb,2,6");
    let printed = succeeds(command(&daemon, "solve -").stdin(File::open(daemon.path("orders.csv")).unwrap()));
    assert!(printed.starts_with("orders from 0: 2 on time, 1 late (2 late if run by due date)\n"), "{printed}");
    assert!(printed.contains("plain ticks") && printed.contains("3 short"), "{printed}");
}

#[test]
fn slips_are_refused() {
    let daemon = shop(&"x".repeat((1 << 20) + 1));
    std::fs::write(daemon.path("erp.toml"), "colour = 'red'").unwrap();
    for (code, flags, cause) in [
        (2, "--output ./orders.csv", "overwrite"),
        (2, "--output plan.pdf", ".xlsx"),
        (2, "--mapping erp.toml", "colour"),
        (1, "--max-size 1", "more than 1 MiB"),
    ] {
        assert!(fails(code, &mut command(&daemon, &format!("solve orders.csv {flags}"))).contains(cause), "{flags}");
    }
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(succeeds(crate::support::dueline().args(["completions", shell])).contains("date-order"));
    }
}
