//! Plants through the daemon, its stores and the command line. Their rules are in `tests/floor/scripts`.

use dueline::client::{Client, Options, Remote};
use dueline::instance::{Command, CompleteStep, Job, Machine, Pause, Pin, Settings, Step, StepRef, WorkCentre};
use futures_util::future::join_all;
use serde_json::Value;

use crate::support::wire::metric;
use crate::support::{Daemon, Database, fails, succeeds};

/// An order that is half made, a pin, and a machine in the middle of a changeover.
async fn shop_at_work(client: &Client) -> Remote {
    let mut settings = Settings::default();
    settings.work_centres = vec![WorkCentre::new("saw").with_changeover(4), WorkCentre::new("mill")];
    settings.machines = ["big", "small"].map(|name| Machine::new(name).in_centre("mill")).into();
    let order =
        |id, family, due| Job::routed(id, vec![Step::new("saw", 2).with_family(family), Step::new("mill", 5)], due);
    let orders = vec![order("a", "steel", 9), order("b", "brass", 30), order("c", "brass", 1)];
    let shop = client.create("shop", settings, orders).await.unwrap();
    for command in [
        Command::Start { job: "a".into(), time: None },
        Command::AdvanceClock { time: 2, allow_backwards: false },
        Command::CompleteStep(CompleteStep::new("a", "1")),
        Command::Pin(Pin::new("saw", vec![StepRef::new("b", "1")])),
        Command::Start { job: "a".into(), time: None },
        Command::AdvanceClock { time: 4, allow_backwards: false },
        Command::Pause(Pause::new("a")),
    ] {
        shop.apply(command).await.unwrap();
    }
    shop
}

async fn comes_back_from_a_backup(store: &str) {
    let daemon = Daemon::start(&[]);
    let plan = shop_at_work(&daemon.client()).await.plan(None).await.unwrap();
    let saw = &plan.jobs.iter().find(|row| row.job.id == "b").unwrap().steps[0];
    assert_eq!((saw.pinned, saw.changeover, saw.start), (true, 4, 6));

    succeeds(&mut daemon.command(&["backup", "backup.db", "--store", "store.db"]));
    let mut other = Daemon::stopped(&["--store", store]);
    succeeds(other.command(&["restore", "--store", store]).arg(daemon.path("backup.db")));
    other.resume();
    let restored = other.client().instance("shop").await.unwrap().plan(None).await.unwrap();
    assert_eq!((restored.jobs, restored.info.settings), (plan.jobs, plan.info.settings));
}

#[tokio::test]
async fn a_plant_comes_back_from_a_backup() {
    comes_back_from_a_backup("store.db").await;
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn also_into_a_database() {
    let database = Database::start();
    comes_back_from_a_backup(&database.url()).await;
}

#[tokio::test]
async fn a_double_tap_with_one_request_id_starts_one_step() {
    let daemon = Daemon::start(&[]);
    let shop = shop_at_work(&daemon.client()).await;
    let mut options = Options::default();
    options.request_id = Some("tap".into());
    let tap = || shop.apply_with(Command::Start { job: "a".into(), time: None }, options.clone());
    let first = tap().await.unwrap();
    assert_eq!((first.event.step.as_deref(), &first), (Some("2"), &tap().await.unwrap()));
}

#[tokio::test]
async fn metrics_count_reports_and_plans() {
    let daemon = Daemon::start(&[]);
    shop_at_work(&daemon.client()).await;
    let reports = |report| metric(&daemon.address, &format!("dueline_step_reports_total{{report=\"{report}\"}}"));
    assert_eq!(["started", "paused", "completed"].map(reports), [2.0, 1.0, 1.0]);
    assert_eq!(metric(&daemon.address, "dueline_plan_gap_bucket{le=\"0.0\",kind=\"plant\"}"), 8.0);
    assert!(metric(&daemon.address, "dueline_planning_seconds_count{kind=\"plant\"}") >= 7.0);
}

#[tokio::test]
async fn the_limit_counts_open_steps() {
    let daemon = Daemon::start(&["--max-general-jobs", "6"]);
    let shop = shop_at_work(&daemon.client()).await;
    let refusal = shop.add(Job::routed("d", vec![Step::new("saw", 1); 2], 99)).await.unwrap_err();
    assert_eq!(refusal.reason(), Some("LIMIT_EXCEEDED"));
    assert!(refusal.to_string().contains("--max-general-jobs"), "{refusal}");
    shop.add(Job::routed("d", vec![Step::new("saw", 1)], 99)).await.unwrap();
}

#[tokio::test]
async fn a_copied_routing_has_the_full_length_of_a_half_made_step() {
    let daemon = Daemon::start(&[]);
    let shop = shop_at_work(&daemon.client()).await;
    succeeds(&mut daemon.command(&["add", "copy", "--like", "a", "--due", "99"]));
    let lengths = async |id| -> Vec<_> {
        shop.job(id).await.unwrap().job.job.steps.iter().map(|step| step.processing_time).collect()
    };
    assert_eq!((lengths("a").await, lengths("copy").await), (vec![2, 3], vec![2, 5]));
}

#[tokio::test]
async fn a_new_routing_names_the_work_and_the_pins_that_it_drops() {
    let daemon = Daemon::start(&[]);
    shop_at_work(&daemon.client()).await;
    let warning = |order, step| {
        let output = daemon.command(&["update", order, "--route", step]).output().unwrap();
        assert!(output.status.success());
        String::from_utf8(output.stderr).unwrap()
    };
    assert_eq!(warning("a", "3:mill=1"), "warning: the new routing leaves out step \"2\", which is half made\n");
    assert_eq!(warning("b", "2:mill=1"), "warning: the new routing leaves out step \"1\", which is pinned\n");
    assert_eq!(warning("c", "saw=1"), "");
}

#[tokio::test]
async fn refusals_name_the_flag_to_give() {
    let daemon = Daemon::start(&[]);
    shop_at_work(&daemon.client()).await;
    succeeds(&mut daemon.command(&["start", "a"]));
    assert!(fails(1, &mut daemon.command(&["start", "a"])).contains("--step"));
    assert!(fails(1, &mut daemon.command(&["add", "d", "--takes", "1", "--due", "9"])).contains("--route"));
}

#[tokio::test(flavor = "multi_thread")]
async fn two_users_who_change_one_centre_lose_nothing() {
    let daemon = Daemon::start(&[]);
    succeeds(&mut daemon.command(&["create", "shop", "--centre", "saw", "--time-zone", "UTC"]));
    let holiday = |day: u8| {
        let mut command = daemon.command(&["calendar", "--centre", "saw", "--holiday", &format!("2030-01-1{day}")]);
        tokio::task::spawn_blocking(move || succeeds(&mut command))
    };
    for outcome in join_all((0..8).map(holiday)).await {
        outcome.unwrap();
    }
    let calendar = succeeds(&mut daemon.command(&["calendar", "--centre", "saw", "--json"]));
    assert_eq!(serde_json::from_str::<Value>(&calendar).unwrap()["holidays"].as_array().unwrap().len(), 8);
}

#[tokio::test]
async fn json_output_has_the_steps_of_each_order() {
    let daemon = Daemon::start(&[]);
    shop_at_work(&daemon.client()).await;
    let json =
        |arguments: &[&str]| serde_json::from_str::<Value>(&succeeds(daemon.command(arguments).arg("--json"))).unwrap();
    let steps = &json(&["why", "a"])["job"]["steps"];
    assert_eq!((&steps[0]["state"], &steps[1]["processing_time"]), (&"done".into(), &3.into()));
    assert_eq!(json(&["plan", "--machine", "saw"])["jobs"][0]["steps"].as_array().unwrap().len(), 2);

    let event = json(&["start", "a"]);
    assert_eq!((&event["step"], &event["decisions"][0]["steps"][0]["finished"]), (&"2".into(), &2.into()));
}

#[test]
fn flags_for_a_centre_outside_are_named_as_unused() {
    let daemon = Daemon::start(&[]);
    let file = ["examples/plant.csv", "--mapping", "examples/plant.toml", "--start", "2027-03-01 08:00"];
    let flags = ["--machines", "Hardening=1", "--machines", "Milling=2", "--changeover", "Hardening=1h"];
    for command in ["solve", "import"] {
        let mut command = daemon.command(&[command]);
        let output = command.current_dir(env!("CARGO_MANIFEST_DIR")).args(file).args(flags).output().unwrap();
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(said.contains(r#"--machines has no effect on "Hardening", whose work is done outside"#), "{said}");
        assert!(said.contains(r#"--changeover has no effect on "Hardening""#), "{said}");
        assert!(!said.contains(r#"no effect on "Milling""#), "{said}");
    }
}
