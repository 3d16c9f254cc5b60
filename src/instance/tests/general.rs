//! Machines, pauses and new dates, case by case.

use super::*;

fn shop(machines: usize, jobs: Vec<Job>) -> Instance {
    Instance::new(Settings { machines: Machine::numbered(machines), ..Settings::default() }, jobs, 0).unwrap().0
}

/// Each job as `id machine start-finish`, with a `!` if it is late.
fn plan(instance: &Instance) -> Vec<String> {
    let late = |row: &ScheduledJob| if row.state == State::Rejected { "!" } else { "" };
    instance
        .plan()
        .map(|row| format!("{} {} {}-{}{}", row.job.id, row.machine, row.start, row.finish, late(&row)))
        .collect()
}

fn update(set_machines: Vec<Machine>, remove: &[&str]) -> Command {
    let remove_machines = remove.iter().map(|&name| name.to_owned()).collect();
    Command::UpdateInstance(InstanceUpdate { set_machines, remove_machines, ..InstanceUpdate::default() })
}

fn refusal(instance: &mut Instance, command: Command) -> String {
    instance.apply(command).unwrap_err().to_string()
}

#[test]
fn jobs_that_all_fit_are_spread_over_the_machines() {
    let mut live = shop(3, Vec::new());
    for id in ["a", "b", "c"] {
        live.apply(Command::Add(Job::new(id, 5, 100))).unwrap();
    }
    assert_eq!(plan(&live), ["a 1 0-5", "b 2 0-5", "c 3 0-5"]);
    assert_eq!(plan(&shop(3, live.plan().map(|row| row.job).collect())), plan(&live));
}

#[test]
fn a_machine_that_goes_down_pauses_its_job_and_another_takes_it() {
    let mut shop = shop(2, vec![Job::new("a", 6, 9).mandatory()]);
    shop.apply(Command::StartOn(StartOn::new("a", "1"))).unwrap();
    shop.apply(Command::AdvanceClock { time: 2, allow_backwards: false }).unwrap();
    let event = shop.apply(update(vec![Machine::new("1").down_until(20)], &[])).unwrap();
    assert_eq!((event.decisions[0].previous, event.broken_promises.len()), (Some(State::Running), 0));
    assert_eq!(plan(&shop), ["a 2 2-6"]);
    assert!(refusal(&mut shop, Command::StartOn(StartOn::new("a", "1"))).contains("down until 20"));

    assert_eq!(shop.apply(update(Vec::new(), &["2"])).unwrap().broken_promises, ["a"]);
    assert_eq!((plan(&shop), shop.status().is_general), (vec!["a 1 20-24!".to_owned()], false));
}

#[test]
fn machines_and_weights_are_refused_by_name() {
    let mut shop = shop(2, vec![Job::new("a", 1, 9)]);
    for (command, expected) in [
        (update(Vec::new(), &["3"]), "remove_machines[0] names an unknown machine, \"3\""),
        (update(Vec::new(), &["1", "2"]), "remove_machines would leave no machine"),
        (update(vec![Machine::new("1")], &["1"]), "remove_machines[0] names machine \"1\" a second time"),
        (update(vec![Machine::new("x"); 2], &[]), "set_machines[1].name names machine \"x\" a second time"),
        (update(Machine::numbered(257).split_off(2), &[]), "set_machines would make 257 machines"),
        (Command::StartOn(StartOn::new("a", "x")), "machine names an unknown machine"),
        (Command::Pause(Pause::new("a")), "job_id names job \"a\", which is not running"),
        (Command::Add(Job::new("b", 1, 1).with_weight(0)), "job.weight must be from 1 to 10^9"),
        (Command::Add(Job::new("b", 1, 1).with_release(i64::MAX)), "job.release must be within"),
        (Command::Reschedule(Reschedule { whole_days: true, ..Reschedule::default() }), "whole_days needs"),
    ] {
        let said = refusal(&mut shop, command);
        assert!(said.starts_with(expected), "{said}");
    }
}

#[test]
fn a_general_book_beyond_its_limit_takes_facts_but_does_not_grow() {
    let jobs = || (0..3).map(|id| Job::new(id.to_string(), 2, 9)).collect();
    let (mut plain, _) = Instance::create(Settings::default(), jobs(), 0, 2).unwrap();
    let weigh = Command::Update(JobUpdate { weight: Some(2), ..JobUpdate::new("0") });
    for command in
        [weigh.clone(), update(vec![Machine::new("2")], &[]), Command::Add(Job::new("x", 1, 9).with_release(1))]
    {
        assert_eq!(plain.apply(command), Err(Error::TooManyJobs(2)));
    }
    let mut general = Instance { general_limit: 2, ..shop(2, jobs()) };
    assert_eq!(general.apply(Command::Add(Job::new("x", 1, 9))), Err(Error::TooManyJobs(2)));
    for command in [weigh, Command::Start { job: "0".into(), time: None }, Command::Pause(Pause::new("0"))] {
        general.apply(command).unwrap();
    }
}

#[test]
fn the_floor_breaks_the_fewest_promises() {
    let promises =
        [("long", 6, 6), ("a", 3, 3), ("b", 3, 6)].map(|(id, takes, due)| Job::new(id, takes, due).mandatory());
    let mut shop = shop(2, promises.to_vec());
    assert_eq!(shop.apply(update(Vec::new(), &["2"])).unwrap().broken_promises, ["long"]);
    shop.apply(update(vec![Machine::new("hired")], &[])).unwrap();
    assert_eq!(shop.status().broken_promises, 0);
}

#[test]
fn a_reason_names_what_is_in_the_way() {
    let jobs = vec![
        Job::new("promise", 4, 4).mandatory(),
        Job::new("heavy", 4, 8).with_weight(9),
        Job::new("long", 9, 8),
        Job::new("waits", 3, 22).with_release(20),
        Job::new("early", 2, 5),
        Job::new("light", 3, 8),
    ];
    let shop = shop(1, jobs);
    let kinds = ["long", "waits", "early", "light"].map(|id| shop.obstacle(id).unwrap().kind);
    assert_eq!(kinds, [ObstacleKind::NoTime, ObstacleKind::Release, ObstacleKind::Promises, ObstacleKind::OtherJobs]);
    let light = shop.bottleneck("light").unwrap();
    let obstacle = shop.obstacle("light").unwrap();
    assert_eq!((obstacle.since, light.time, light.capacity, obstacle.optional_weight), (0, 8, 8, 9));
    assert_eq!((light.mandatory_work, light.shorter_work, light.shortfall, light.earliest_accepted_due), (4, 4, 3, 11));
}

#[test]
fn the_first_date_outlasts_any_number_of_new_ones() {
    let mut mill = shop(1, vec![Job { original_due: Some(77), ..Job::new("a", 4, 2) }]);
    assert_eq!(mill.job("a").unwrap().job.original_due, None);
    for clock in [0, 10] {
        mill.apply(Command::AdvanceClock { time: clock, allow_backwards: false }).unwrap();
        mill.apply(Command::Reschedule(Reschedule { margin: 1, ..Reschedule::default() })).unwrap();
        assert_eq!(
            mill.job("a").unwrap().job,
            Job { original_due: Some(2), ..Job::new("a", 4, clock + 5).mandatory() }
        );
    }
    let update = Command::Update(JobUpdate { due: Some(15), ..JobUpdate::new("a") });
    assert_eq!(mill.preview(update).unwrap().decisions[0].job.original_due, None);
    let done = mill.apply(Command::Complete { job: "a".into(), time: Some(14) }).unwrap();
    assert_eq!((mill.status().finished_late, done.broken_promises.len()), (1, 0));
}

#[test]
fn no_date_is_given_beyond_the_last_tick() {
    let last = crate::engine::MAX_TIME;
    let settings =
        Settings { clock: Some(last - 5), rescheduling: Some(Rescheduling::after(0)), ..Settings::default() };
    let (mut mill, _) = Instance::new(settings, vec![Job::new("long", 9, 0), Job::new("short", 2, 1)], 0).unwrap();
    assert!(mill.quote(5, 0).is_ok() && mill.quote(6, 0).is_err());
    assert!(refusal(&mut mill, Command::Reschedule(Reschedule::default())).contains("\"long\""));
    assert_eq!(mill.reschedule_overdue().unwrap().decisions[0].job.id, "short");
    assert_eq!(mill.reschedule_overdue(), None);
}

#[test]
fn a_running_promise_that_overruns_is_told_on_time_and_once() {
    let now = at("UTC", "2027-03-01");
    let settings = Settings { time_zone: Some("UTC".into()), follow_clock: true, ..Settings::default() };
    let (mut mill, _) = Instance::new(settings, vec![Job::new("a", 60, now + 100).mandatory()], now).unwrap();
    mill.apply(Command::Start { job: "a".into(), time: None }).unwrap();
    assert_eq!((mill.next_change(), mill.follow(now + 100)), (Some(now + 101), None));
    assert_eq!(mill.follow(now + 101).unwrap().broken_promises, ["a"]);
    assert_eq!((mill.status().running_broken_promises, mill.next_change()), (1, None));
    assert!(mill.apply(Command::Complete { job: "a".into(), time: None }).unwrap().broken_promises.is_empty());
}

#[test]
fn no_bound_is_carried_over_a_promise_that_breaks_as_the_book_turns_general() {
    let mut jobs = vec![Job::new("runs", 1, 100), Job::new("promise", 10, 11).mandatory()];
    jobs.extend(["a", "b", "c"].map(|id| Job::new(id, 2, 10)));
    let mut mill = shop(1, jobs);
    mill.apply(Command::Start { job: "runs".into(), time: None }).unwrap();
    let update = vec![JobUpdate { processing_time: Some(2), ..JobUpdate::new("runs") }];
    mill.apply(Command::Edit(Edits {
        add: vec![Job::new("heavy", 1, 100).with_weight(2)],
        update,
        remove: Vec::new(),
        complete: Vec::new(),
    }))
    .unwrap();
    assert_eq!((mill.status().accepted_weight, mill.status().weight_bound), (5, 5));
}

#[test]
fn promises_that_were_packed_tightly_are_all_restored_when_the_machine_is_back() {
    for seed in 0..12 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut jobs = Vec::new();
        for machine in 0..2 {
            let mut finish = 0;
            for at in 0..8 {
                let length = rng.i64(1..=20);
                finish += length;
                jobs.push(Job::new(format!("{machine}-{at}"), length, finish + 2).mandatory());
            }
        }
        let mut shop = shop(2, jobs);
        assert!(!shop.apply(update(vec![Machine::new("2").down_until(1000)], &[])).unwrap().broken_promises.is_empty());
        shop.apply(update(vec![Machine::new("2")], &[])).unwrap();
        assert_eq!(shop.status().broken_promises, 0, "seed {seed}");
    }
}

fn day_shift(machines: usize, now: &str, jobs: Vec<Job>) -> Instance {
    let calendar = Calendar { shifts: vec![Shift::new(1..=5, "08:00", "16:00")], ..Calendar::default() };
    let settings = Settings {
        time_zone: Some("UTC".into()),
        calendar,
        machines: Machine::numbered(machines),
        ..Settings::default()
    };
    Instance::new(settings, jobs, at("UTC", now)).unwrap().0
}

#[test]
fn a_job_of_no_length_goes_to_the_machine_that_is_free_that_night() {
    let mut shop = day_shift(2, "2027-03-01 17:00", vec![Job::new("a", 0, at("UTC", "2027-03-01 20:00")).mandatory()]);
    let event = shop.apply(update(vec![Machine::new("1").down_until(at("UTC", "2027-03-02 07:00"))], &[])).unwrap();
    assert_eq!((event.broken_promises.len(), shop.job("a").unwrap().machine.as_str()), (0, "2"));
    assert_eq!((shop.status().accepted_weight, shop.status().weight_bound), (1, 1));
}

#[test]
fn one_far_release_leaves_room_for_other_work() {
    let last_day = at("UTC", "2999-12-31");
    let mut mill = day_shift(1, "2027-03-01", vec![Job::new("far", 3600, last_day + 80_000).with_release(last_day)]);
    assert!(mill.apply(Command::Add(Job::new("long", 20 * 3600, 0))).is_ok());
    assert!(mill.apply(Command::Add(Job::new("longer", 20 * 3600, 0).with_release(last_day))).is_err());
}
