//! Random days in a plant. After every write the plan is valid, and a replay of the events gives the same.

use std::collections::HashMap;

use crate::instance::*;
use crate::planner::Effort;
use crate::planner::rng::Rng;

const HOUR: i64 = 3600;
/// Monday, 1 March 2027, 00:00 UTC.
const MONDAY: i64 = 1_803_859_200;
const CENTRES: [&str; 4] = ["saw", "mill", "press", "outside"];
const MACHINES: [&str; 4] = ["saw", "big", "small", "press"];

fn settings() -> Settings {
    let shifts = |start, end| Calendar { shifts: vec![Shift::new(1..=5, start, end)], ..Calendar::default() };
    Settings {
        time_zone: Some("UTC".into()),
        clock: Some(MONDAY),
        calendar: shifts("06:00", "18:00"),
        work_centres: vec![
            WorkCentre::new("saw"),
            WorkCentre { calendar: shifts("08:00", "22:00"), ..WorkCentre::new("mill").with_changeover(HOUR / 2) },
            WorkCentre::new("press").with_changeover(2 * HOUR),
            WorkCentre { always_open: true, ..WorkCentre::new("outside").unlimited() },
        ],
        machines: vec![Machine::new("big").in_centre("mill"), Machine::new("small").in_centre("mill")],
        ..Settings::default()
    }
}

fn hours(rng: &mut Rng, limit: usize) -> i64 {
    rng.below(limit) as i64 * HOUR
}

fn routing(rng: &mut Rng) -> Vec<Step> {
    let count = 1 + rng.below(4);
    let step = |_| {
        let mut step = Step::new(CENTRES[rng.below(4)], hours(rng, 7)).with_wait(hours(rng, 2));
        if step.work_centre == "mill" && rng.below(3) == 0 {
            step.machines.push("big".into());
        }
        step.with_family(["", "x"][rng.below(2)])
    };
    (0..count).map(step).collect()
}

/// It keeps the plant between a third of `most_orders` and all of them.
fn command(rng: &mut Rng, plant: &Instance, iteration: usize, most_orders: usize) -> Command {
    let clock = plant.clock();
    let rows: Vec<_> = plant.plan().collect();
    if rows.len() < most_orders / 3 || rows.len() < most_orders && rng.below(4) == 0 {
        let job = Job::routed(format!("o{iteration}"), routing(rng), clock + hours(rng, 90));
        return Command::Add(Job { mandatory: rng.below(4) == 0, weight: 1 + rng.below(3) as i64, ..job });
    }
    let row = &rows[rng.below(rows.len())];
    let id = row.job.id.clone();
    let next = row.job.steps.iter().position(|step| !step.is_done()).unwrap();
    let step = &row.steps[if rng.below(5) == 0 { rng.below(row.steps.len()) } else { next }];
    let machine = Machine::new(MACHINES[rng.below(4)]);
    let set_machine =
        |machine| Command::UpdateInstance(InstanceUpdate { set_machines: vec![machine], ..InstanceUpdate::default() });
    match rng.below(17) {
        0..=3 => Command::StartStep(StartStep::new(id, &step.id)),
        4..=5 => Command::CompleteStep(CompleteStep::new(id, &step.id)),
        6 => Command::Pause(Pause::new(id)),
        7..=8 => Command::AdvanceClock { time: clock + hours(rng, 9) / 2, allow_backwards: false },
        9 => Command::Update(JobUpdate { steps: routing(rng), ..JobUpdate::new(id) }),
        10 => Command::Update(JobUpdate {
            step: Some(step.id.clone()),
            processing_time: Some(hours(rng, 9)),
            ..JobUpdate::new(id)
        }),
        11 => Command::Pin(Pin::new(&step.machine, vec![StepRef::new(id, &step.id)])),
        12 => [Command::Freeze(clock + hours(rng, 12)), Command::Pin(Pin::new(machine.name, Vec::new()))][rng.below(2)]
            .clone(),
        13 => set_machine(machine.down_until(clock + hours(rng, 9))),
        14 => Command::Reschedule(Reschedule { margin: hours(rng, 2), ..Reschedule::default() }),
        15 => Command::SetCalendar(Calendar {
            downtime: Vec::from_iter(Some(clock..clock + HOUR + hours(rng, 5))),
            ..settings().calendar
        }),
        _ => [Command::Remove(id.clone()), Command::Complete { job: id, time: None }][rng.below(2)].clone(),
    }
}

fn judge(plant: &Instance) {
    let rows: Vec<_> = plant.plan().collect();
    let mut lists = HashMap::<_, Vec<_>>::new();
    for row in &rows {
        assert_eq!(row.state == State::Accepted, row.finish <= row.job.due, "{row:?}");
        let mut ready = plant.clock();
        for (step, place) in row.job.steps.iter().zip(&row.steps) {
            if step.is_waiting() {
                assert!(place.start >= ready, "{row:?}");
                let name = if place.machine.is_empty() { &step.work_centre } else { &place.machine };
                let closed = plant.closed_periods_of(name, place.start..place.finish).unwrap();
                let closed: i64 = closed.map(|period| period.end - period.start).sum();
                assert_eq!(place.finish - place.start - closed, step.processing_time, "{row:?}");
                assert!(step.has_begun() || step.may_use(&place.machine), "{row:?}");
            }
            if !step.is_done() && step.processing_time > 0 && !place.machine.is_empty() {
                lists.entry(&place.machine).or_default().push((step, place));
            }
            ready = ready.max(place.finish + step.wait);
        }
    }
    for list in lists.values_mut() {
        list.sort_by_key(|(step, place)| (step.is_waiting(), place.start));
        for [(before, first), (step, second)] in
            list.windows(2).map(|pair| [pair[0], pair[1]]).filter(|[_, it]| it.0.is_waiting())
        {
            assert!(first.finish + second.changeover <= second.start, "{first:?} {second:?}");
            assert!(before.is_running() || first.pinned || !second.pinned, "{first:?} {second:?}");
            assert!(before.is_running() || before.family != step.family || second.changeover == 0);
        }
    }
    let status = plant.status();
    let on_time: i64 = rows.iter().filter(|row| row.state == State::Accepted).map(|row| row.job.weight).sum();
    assert!(on_time == status.accepted_weight && on_time <= status.weight_bound, "{status:?}");
    let waiting_steps = rows.iter().flat_map(|row| &row.job.steps).filter(|step| step.is_waiting()).count();
    assert!(waiting_steps > 8 || on_time == status.weight_bound, "{status:?}");
}

/// A bound is carried over from write to write. A search that knows nothing of it must not get past it.
fn check_bound(plant: &Instance) {
    let status = plant.status();
    let mut copy = plant.duplicate().unwrap();
    assert!(copy.plan().eq(plant.plan()));
    let unbounded = PlanChange { weight_bound: i64::MAX, ..copy.whole_plan().unwrap() };
    copy.restore_plan(Some(&unbounded)).unwrap();
    copy.search_longer(Effort::for_change(1), &|_| ());
    assert!(copy.status().accepted_weight <= status.weight_bound, "{:?} against {status:?}", copy.status());
}

/// The quoted date is taken at once, and costs no other order its place.
fn check_quote(rng: &mut Rng, plant: &mut Instance) {
    let steps = routing(rng);
    let quote = plant.quote_steps(steps.clone(), 0, None).unwrap();
    let mut promise = |due| plant.preview(Command::Add(Job::routed("quoted", steps.clone(), due).mandatory())).unwrap();
    let gentle = promise(quote.earliest_due_displacing_none);
    let lost = |decision: &Decision| {
        if decision.state == State::Accepted { -decision.job.weight } else { decision.job.weight }
    };
    assert!(gentle.decisions.iter().map(lost).sum::<i64>() < 0, "{gentle:?}");
    assert_eq!(promise(quote.earliest_due_as_mandatory).broken_promises, Vec::<String>::new());
}

#[test]
fn random_days_keep_the_rules_and_replay() {
    play(0..12, 9, 120);
}

#[test]
fn so_do_those_of_a_larger_plant() {
    play(12..15, 45, 100);
}

fn play(seeds: std::ops::Range<u64>, most_orders: usize, iterations: usize) {
    for seed in seeds {
        let rng = &mut Rng::new(seed);
        let (mut plant, created) = Instance::new(settings(), Vec::new(), 0).unwrap();
        let mut replica = Instance::restore(plant.settings(), plant.status(), Completions::default()).unwrap();
        replica.replay([Ok((created, false))]).unwrap();
        for iteration in 0..iterations {
            let command = command(rng, &plant, iteration, most_orders);
            let before: Vec<_> = plant.plan().collect();
            let preview = plant.preview(command.clone());
            assert_eq!(plant.plan().collect::<Vec<_>>(), before, "seed {seed}: {command:?}");
            let outcome = plant.apply(command.clone());
            assert_eq!(outcome, preview, "seed {seed}: {command:?}");
            let Ok(event) = outcome else { continue };
            let is_edit = matches!(
                command,
                Command::Add(_) | Command::Remove(_) | Command::Pin(_) | Command::Freeze(_) | Command::Reschedule(_)
            );
            assert!(!is_edit || event.broken_promises.is_empty(), "seed {seed}: {event:?}");
            judge(&plant);
            check_bound(&plant);

            replica.replay([Ok((event, false))]).unwrap();
            assert_eq!(
                replica.plan().collect::<Vec<_>>(),
                plant.plan().collect::<Vec<_>>(),
                "seed {seed}: {command:?}"
            );
            assert_eq!((replica.status(), replica.machine_states()), (plant.status(), plant.machine_states()));
            if iteration % 10 == 0 {
                check_quote(rng, &mut plant);
            }
        }
    }
}

#[test]
fn a_plant_that_follows_the_clock_has_news_exactly_when_it_says() {
    let settings = Settings { follow_clock: true, clock: None, ..settings() };
    let order = Job::routed("a", vec![Step::new("saw", 2 * HOUR), Step::new("mill", HOUR)], MONDAY + 12 * HOUR);
    let (mut plant, _) = Instance::new(settings, vec![order], MONDAY).unwrap();
    assert_eq!(plant.next_change(), Some(MONDAY + 9 * HOUR + 1));
    assert_eq!(plant.follow(MONDAY + 9 * HOUR), None);
    assert_eq!(plant.job("a").unwrap().finish, MONDAY + 12 * HOUR);
    assert_eq!(plant.follow(MONDAY + 9 * HOUR + 1).unwrap().decisions[0].state, State::Rejected);
}

/// The largest numbers that are allowed, in every place at once.
#[test]
fn extreme_numbers_overflow_nothing() {
    const LONG: i64 = 1_000_000_000_000;
    const FAR: i64 = 1000 * LONG;
    for seed in 0..20 {
        let rng = &mut Rng::new(seed);
        let length = |rng: &mut Rng| [0, 1, LONG / 4][rng.below(3)];
        let time = |rng: &mut Rng| [-FAR, 0, LONG, FAR][rng.below(4)];
        let work_centres = ["a", "b"].map(|name| WorkCentre::new(name).with_changeover(4 * length(rng))).into();
        let settings = Settings { clock: Some(time(rng)), work_centres, ..Settings::default() };
        let (mut plant, _) = Instance::new(settings, Vec::new(), 0).unwrap();
        for iteration in 0..40 {
            let step = |rng: &mut Rng| {
                let step = Step::new(["a", "b"][rng.below(2)], length(rng)).with_wait(4 * length(rng));
                step.with_family(["", "x"][rng.below(2)])
            };
            let steps: Vec<_> = (0..=rng.below(4)).map(|_| step(rng)).collect();
            // A quote is refused only if its date would be out of range.
            let quote = plant.quote_steps(steps.clone(), 4 * length(rng), Some(time(rng)));
            assert!(matches!(quote, Ok(_) | Err(Error::Invalid { .. })), "seed {seed}: {quote:?}");
            let id = rng.below(iteration + 1).to_string();
            let command = match rng.below(8) {
                0 => Command::Start { job: id, time: Some(time(rng)) },
                1 => Command::Pause(Pause { time: Some(time(rng)), ..Pause::new(id) }),
                2 => Command::AdvanceClock { time: time(rng), allow_backwards: true },
                3 => Command::Reschedule(Reschedule { margin: 4 * length(rng), ..Reschedule::default() }),
                _ => {
                    let order = Job::routed(iteration.to_string(), steps, time(rng)).with_release(time(rng));
                    Command::Add(order.with_weight([1, 1_000_000_000][rng.below(2)]))
                }
            };
            let before: Vec<_> = plant.plan().collect();
            if plant.apply(command).is_err() {
                assert_eq!(plant.plan().collect::<Vec<_>>(), before, "seed {seed}");
            }
            for row in plant.plan() {
                assert_eq!(plant.reason(&row.job.id).is_some(), row.finish > row.job.due, "seed {seed}: {row:?}");
            }
        }
    }
}

#[test]
fn a_routing_of_ten_thousand_steps_is_refused_by_name() {
    let (mut plant, _) = Instance::new(settings(), Vec::new(), 0).unwrap();
    let steps = vec![Step::new("saw", 1); 10_000];
    let refusal = plant.apply(Command::Add(Job::routed("long", steps.clone(), MONDAY))).unwrap_err();
    assert_eq!(refusal.to_string(), "job.steps must be at most 200, not 10000");
    assert_eq!(plant.quote_steps(steps, 0, None).unwrap_err().to_string(), "steps must be at most 200, not 10000");
}
