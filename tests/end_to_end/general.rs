//! Books with weights, release dates and several machines, through the daemon and its stores.

use std::path::Path;

use dueline::client::{Options, Plan, Remote, Update};
use dueline::instance::{Cause, Command, Edits, InstanceUpdate, Job, Machine, Rescheduling, Settings, State};
use fastrand::Rng;

use crate::manual;
use crate::support::{Daemon, Database, succeeds};

fn machines(count: usize) -> Settings {
    let mut settings = Settings::default();
    settings.machines = Machine::numbered(count);
    settings
}

fn random_job(rng: &mut Rng, id: usize, clock: i64) -> Job {
    let job = Job::new(id.to_string(), rng.i64(1..30), clock + rng.i64(0..400)).with_weight(rng.i64(1..10));
    if rng.bool() { job.clone().with_release(job.due - rng.i64(10..90)) } else { job }
}

/// Writes of every kind, each to one of the `remotes`. Afterwards they must all show the same plan.
async fn work(remotes: &[Remote], rng: &mut Rng, ids: std::ops::Range<usize>) -> Plan {
    for id in ids {
        let remote = &remotes[id % remotes.len()];
        let plan = remote.plan(None).await.unwrap();
        let clock = plan.info.status.clock;
        let first = plan.jobs.first().map(|row| row.job.id.clone());
        let next = plan.jobs.iter().find(|row| row.state != State::Running).map(|row| row.job.id.clone());
        // Each command comes with the one refusal that it may get. Without a job to name, it names the empty id.
        let (command, allowed_refusal) = match rng.u8(..12) {
            0 | 1 => match next {
                Some(job) => (Command::Start { job, time: None }, Some("MACHINE_BUSY")),
                None => (Command::Start { job: String::new(), time: None }, Some("INVALID_FIELD")),
            },
            2 => match first {
                Some(job) => (Command::Complete { job, time: Some(clock + 4) }, None),
                None => (Command::Complete { job: String::new(), time: Some(clock + 4) }, Some("INVALID_FIELD")),
            },
            3 => {
                let mut update = InstanceUpdate::default();
                update.set_machines.push(Machine::new(rng.u8(1..=4).to_string()).down_until(clock + rng.i64(0..30)));
                (Command::UpdateInstance(update), None)
            }
            _ => (Command::Add(random_job(rng, id, clock)), None),
        };
        if let Err(error) = remote.apply(command).await {
            assert!(allowed_refusal.is_some() && error.reason() == allowed_refusal, "write {id}: {error:?}");
        }
    }
    let plan = remotes[0].plan(None).await.unwrap();
    for other in remotes {
        assert_eq!(other.plan(None).await.unwrap(), plan);
    }
    plan
}

#[tokio::test]
async fn a_restart_shows_the_same_plan_from_the_log_and_from_a_snapshot() {
    let mut daemon = Daemon::start(&["--history", "40"]);
    let mut rng = Rng::with_seed(1);
    let shop = [daemon.client().create("shop", machines(3), Vec::new()).await.unwrap()];
    for round in 0..5 {
        let plan = work(&shop, &mut rng, round * 40..round * 40 + 30).await;
        daemon.crash_and_restart();
        assert_eq!(shop[0].plan(None).await.unwrap(), plan);
        if round == 4 {
            assert!(plan.info.status.rejected > 0 && plan.jobs.len() > 60);
        }
    }
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn a_second_daemon_shows_the_same_plan() {
    let database = Database::start();
    let daemons = [(); 2].map(|()| Daemon::start(&["--store", &database.url(), "--history", "40"]));
    let first = daemons[0].client().create("shop", machines(3), Vec::new()).await.unwrap();
    let shop = [first, daemons[1].client().instance("shop").await.unwrap()];
    let mut rng = Rng::with_seed(2);
    for round in 0..8 {
        assert!(work(&shop, &mut rng, round * 20..round * 20 + 20).await.info.status.is_general);
    }
}

#[tokio::test]
async fn an_event_in_pieces_has_its_totals_first_and_is_replayed_whole() {
    let mut daemon = Daemon::start(&[]);
    let shop = daemon.client().create("shop", machines(2), Vec::new()).await.unwrap();
    for ids in [0..600, 600..1200] {
        let mut edits = Edits::default();
        edits.add.extend(ids.map(|id| Job::new(id.to_string(), 1, 1000).mandatory()));
        edits.add.iter_mut().for_each(|job| _ = job.labels.insert("note".into(), "x".repeat(4000)));
        shop.apply(Command::Edit(edits)).await.unwrap();
    }
    let midnight = Command::AdvanceClock { time: 990, allow_backwards: false };
    let mut trial = Options::default();
    trial.validate_only = true;
    let answer = shop.apply_with(midnight.clone(), trial).await.unwrap();
    assert!(answer.continued && answer.event.decisions.len() < 1180);
    assert_eq!((answer.count_decisions(|_, _, _| true), answer.count_broken_promises()), (1180, 1180));
    let printed = succeeds(&mut daemon.command(&["advance", "990", "--dry-run"]));
    assert!(printed.contains("BREAKS THE PROMISE for 1180 jobs"), "{printed}");

    let revision = shop.apply(midnight).await.unwrap().revision;
    let Update::Event(whole) = shop.watch_after(revision - 1).next().await.unwrap() else { panic!("no event") };
    assert_eq!((whole.event.decisions.len(), whole.event.broken_promises.len()), (1180, 1180));
    let plan = shop.plan(None).await.unwrap();
    daemon.crash_and_restart();
    assert_eq!(shop.plan(None).await.unwrap(), plan);
}

#[tokio::test]
async fn the_limit_on_general_books_names_its_flag() {
    let daemon = Daemon::start(&["--max-general-jobs", "2"]);
    let jobs = (0..3).map(|id| Job::new(id.to_string(), 1, 9)).collect();
    let plain = daemon.client().create("plain", Settings::default(), jobs).await.unwrap();
    let refusal = plain.add(Job::new("heavy", 1, 9).with_weight(2)).await.unwrap_err();
    assert_eq!(refusal.reason(), Some("LIMIT_EXCEEDED"));
    assert!(refusal.to_string().contains("--max-general-jobs"));
}

#[tokio::test]
async fn new_dates_by_the_rule_are_an_event_of_their_own_which_no_answer_carries() {
    let daemon = Daemon::start(&[]);
    let mut settings = Settings::default();
    settings.rescheduling = Some(Rescheduling::after(5));
    let mill =
        daemon.client().create("mill", settings, vec![Job::new("old", 1, -9), Job::new("a", 3, 2)]).await.unwrap();
    let later = Command::AdvanceClock { time: 8, allow_backwards: false };
    let mut options = Options::default();
    options.request_id = Some("r".into());
    let answer = mill.apply_with(later.clone(), options.clone()).await.unwrap();
    assert_eq!((answer.revision, answer.event.cause), (3, Cause::ClockAdvanced));
    assert_eq!(mill.apply_with(later, options).await.unwrap(), answer);

    let history = succeeds(&mut daemon.command(&["watch", "--after", "1", "--until", "4"]));
    let expected = "#2 new dates; promises old\n#3 clock at 8; BREAKS THE PROMISE for old; a new date could promise old for 9\n#4 new dates; promises old, a\n";
    assert_eq!(history, expected);
}

#[test]
fn a_store_of_format_2_opens_whole() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    let mut daemon = Daemon::stopped(&[]);
    std::fs::write(daemon.path("store.db"), std::fs::read(fixtures.join("format-2.db")).unwrap()).unwrap();
    daemon.resume();
    assert!(manual::follow(&fixtures.join("format-2.md"), &daemon) > 3);
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_database_of_format_2_opens_whole() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    let database = Database::start();
    database.sql(&std::fs::read_to_string(fixtures.join("format-2.sql")).unwrap());
    assert!(manual::follow(&fixtures.join("format-2.md"), &Daemon::start(&["--store", &database.url()])) > 3);
}
