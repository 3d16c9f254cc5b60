use super::*;

const HOUR: i64 = 3600;

fn berlin(local: &str) -> i64 {
    at("Europe/Berlin", local)
}

fn ticks(jobs: Vec<Job>) -> Instance {
    Instance::new(Settings::default(), jobs, 0).unwrap().0
}

/// A machine that works on weekdays from 08:00 to 16:00. 2027-01-08 is a Friday.
fn day_shift(now: &str, follow_clock: bool) -> Instance {
    let calendar = Calendar { shifts: vec![Shift::new(1..=5, "08:00", "16:00")], ..Calendar::default() };
    let settings = Settings { time_zone: Some("Europe/Berlin".into()), calendar, follow_clock, ..Settings::default() };
    Instance::new(settings, Vec::new(), berlin(now)).unwrap().0
}

fn decisions(event: &Event) -> String {
    event.decisions.iter().map(|d| format!("{} {:?}", d.job.id, d.state)).collect::<Vec<_>>().join(", ")
}

/// The decisions of a command, or its refusal.
fn run(instance: &mut Instance, command: Command) -> String {
    instance.apply(command).map_or_else(|error| error.to_string(), |event| decisions(&event))
}

fn plan(instance: &Instance) -> Vec<String> {
    let time = |time| instance.units().time(time);
    instance
        .plan()
        .map(|row| format!("{} {:?} {} to {}", row.job.id, row.state, time(row.start), time(row.finish)))
        .collect()
}

fn start(job: &str, time: Option<i64>) -> Command {
    Command::Start { job: job.into(), time }
}

fn complete(job: &str, time: i64) -> Command {
    Command::Complete { job: job.into(), time: Some(time) }
}

fn advance(time: i64, allow_backwards: bool) -> Command {
    Command::AdvanceClock { time, allow_backwards }
}

fn update(id: &str, change: impl FnOnce(&mut JobUpdate)) -> Command {
    let mut update = JobUpdate::new(id);
    change(&mut update);
    Command::Update(update)
}

#[test]
fn an_overrun_breaks_a_promise_and_an_early_finish_restores_it() {
    let mill = &mut ticks(vec![Job::new("a", 4, 4), Job::new("p", 3, 8).mandatory(), Job::new("b", 1, 20)]);
    assert_eq!(run(mill, start("a", None)), "a Running");
    assert_eq!(run(mill, start("b", None)), "job \"a\" is running; complete, pause or remove it first");
    assert_eq!(run(mill, advance(6, false)), "p Rejected");
    assert_eq!(plan(mill), ["a Running 0 to 6", "b Accepted 6 to 7", "p Rejected 7 to 10"]);
    assert_eq!(mill.status().broken_promises, 1);

    assert!(run(mill, update("p", |p| p.mandatory = Some(true))).contains("\"p\" would miss its due date, 8, by 1"));
    assert_eq!(run(mill, update("p", |p| p.due = Some(7))), "p Rejected");
    assert!(run(mill, advance(4, false)).starts_with("the clock is at 6 already"));
    assert_eq!(run(mill, advance(3, true)), "p Accepted");
    assert_eq!(run(mill, update("a", |a| a.processing_time = Some(9))), "a Running, p Rejected");
    assert_eq!(run(mill, complete("a", 4)), "a Done, p Accepted");
    assert_eq!(run(mill, complete("b", 21)), "b Done, p Rejected");
    assert_eq!((mill.status().finished_on_time, mill.status().finished_late), (1, 1));
    assert_eq!(run(mill, Command::Add(Job::new("a", 1, 99))), "a Accepted");
}

#[test]
fn a_late_report_keeps_its_time_and_leaves_the_clock() {
    let mill = &mut ticks(vec![Job::new("a", 5, 7), Job::new("b", 1, 20)]);
    run(mill, advance(4, false));
    let event = mill.apply(start("a", Some(2))).unwrap();
    assert_eq!((event.time, event.clock), (Some(2), 4));
    assert_eq!(plan(mill), ["a Running 2 to 7", "b Accepted 7 to 8"]);
}

#[test]
fn the_running_job_may_overrun_but_not_be_promised_the_impossible() {
    let mill = &mut ticks(vec![Job::new("a", 4, 6).mandatory()]);
    run(mill, start("a", None));
    assert!(run(mill, update("a", |a| a.due = Some(3))).contains("would miss"));
    assert_eq!(run(mill, update("a", |a| a.processing_time = Some(9))), "a Running");
    assert_eq!(run(mill, update("a", |a| a.due = Some(8))), "a Running");
    assert!(run(mill, update("a", |a| a.mandatory = Some(true))).contains("would miss"));
}

#[test]
fn only_the_end_of_a_batch_must_keep_the_promises() {
    let mill = &mut ticks(vec![Job::new("old", 5, 5).mandatory()]);
    let mut edits = Edits { add: vec![Job::new("new", 5, 5).mandatory()], ..Edits::default() };
    assert!(run(mill, Command::Edit(edits.clone())).contains("\"new\" would miss"));
    edits.remove = vec!["old".into(), "new".into()];
    assert_eq!(run(mill, Command::Edit(edits.clone())), "remove[1] names job \"new\" a second time");
    edits.remove.pop();
    assert_eq!(run(mill, Command::Edit(edits)), "new Accepted, old Removed");
}

#[test]
fn required_edd_order_binds_only_new_optional_jobs() {
    let settings = Settings { require_edd_order: true, ..Settings::default() };
    let mill = &mut Instance::new(settings, vec![Job::new("a", 1, 10), Job::new("b", 1, 5)], 0).unwrap().0;
    assert!(run(mill, Command::Add(Job::new("c", 1, 9))).ends_with("it must be due at 10 or later"));
    assert_eq!(run(mill, Command::Add(Job::new("p", 1, 2).mandatory())), "p Accepted");
    assert_eq!(run(mill, update("a", |a| a.due = Some(4))), "a Accepted");
    let add = vec![Job::new("c", 1, 9), Job::new("d", 1, 5)];
    assert_eq!(run(mill, Command::Edit(Edits { add, ..Edits::default() })), "c Accepted, d Accepted");
}

#[test]
fn labels_are_merged_and_measured_afterwards() {
    let labels = |pairs: &[(&str, &str)]| pairs.iter().map(|&(key, value)| (key.into(), value.into())).collect();
    let long = "x".repeat(3000);
    let mill = &mut ticks(vec![Job { labels: labels(&[("a", &long), ("b", "1")]), ..Job::new("j", 1, 1) }]);
    assert!(
        run(mill, update("j", |j| j.labels = labels(&[("c", &long)]))).starts_with("update.labels must be at most")
    );
    run(mill, update("j", |j| j.labels = labels(&[("a", ""), ("c", &long)])));
    assert_eq!(mill.job("j").unwrap().job.labels, labels(&[("b", "1"), ("c", &long)]));
}

#[test]
fn jobs_pause_over_closed_time_and_overdue_is_judged_in_real_time() {
    let mill = &mut day_shift("2027-01-09 10:00", false);
    for (id, hours, due) in [
        ("long", 16, "2027-01-12 16:00"),
        ("nothing", 0, "2027-01-09 11:00"),
        ("overdue", 0, "2027-01-09 09:00"),
        ("sunday", 1, "2027-01-10 12:00"),
    ] {
        run(mill, Command::Add(Job::new(id, hours * HOUR, berlin(due))));
    }
    let expected = [
        "nothing Accepted 2027-01-09 10:00 to 2027-01-09 10:00",
        "long Accepted 2027-01-11 08:00 to 2027-01-12 16:00",
        "overdue Rejected 2027-01-12 16:00 to 2027-01-12 16:00",
        "sunday Rejected 2027-01-13 08:00 to 2027-01-13 09:00",
    ];
    assert_eq!(plan(mill), expected);
    let reason = mill.bottleneck("sunday").unwrap();
    assert_eq!(
        (reason.capacity, reason.shortfall, reason.earliest_accepted_due),
        (0, HOUR, berlin("2027-01-11 09:00"))
    );
    let quote = mill.quote(HOUR, HOUR / 2).unwrap();
    assert_eq!(quote.earliest_due_displacing_none, berlin("2027-01-13 09:30"));
    assert_eq!(quote.earliest_due_as_mandatory, berlin("2027-01-11 09:30"));
}

#[test]
fn a_plan_without_an_end_is_refused() {
    let mill = &mut day_shift("2027-01-08 08:00", false);
    assert!(run(mill, Command::Add(Job::new("a", 10_000_000_000, 0))).contains("past the year 2999"));
    assert!(mill.quote(10_000_000_000, 0).is_err());
    let downtime = vec![0..5, 5..units::LAST_SECOND + 1];
    assert!(run(mill, Command::SetCalendar(Calendar { downtime, ..Calendar::default() })).contains("no working time"));
    assert!(run(mill, Command::Add(Job::new("ms", 1, 1_800_000_000_000))).contains("1970 to 2999"));
    assert_eq!(run(mill, Command::Add(Job::new("far", HOUR, berlin("2999-12-31")))), "far Accepted");
}

#[test]
fn a_followed_clock_ages_the_plan_and_never_steps_back() {
    let mill = &mut day_shift("2027-01-08 15:00", true);
    run(mill, Command::Add(Job::new("a", 2 * HOUR, berlin("2027-01-11 10:00"))));
    // It can wait until Monday's first second.
    let change = berlin("2027-01-11 08:00") + 1;
    assert_eq!(mill.next_change(), Some(change));
    assert_eq!(mill.follow(change - 1), None);
    assert_eq!(decisions(&mill.follow(change).unwrap()), "a Rejected");
    assert_eq!((mill.follow(change - HOUR), mill.status().clock, mill.next_change()), (None, change, None));

    assert!(run(mill, start("a", Some(change + 301))).contains("is in the future"));
    assert_eq!(mill.apply(start("a", Some(change + 300))).unwrap().time, Some(change));
}

#[test]
fn labels_of_any_length_and_script_come_back_whole() {
    let pairs = [("a", String::new()), ("工件", "é".repeat(100)), ("\0", "x".repeat(3000))];
    let job = Job { labels: pairs.map(|(key, value)| (key.to_owned(), value)).into(), ..Job::new("j", 1, 1) };
    assert_eq!(ticks(vec![job.clone()]).job("j").unwrap().job, job);
}

#[cfg(feature = "daemon")]
#[test]
fn a_swap_at_the_ceiling_of_work_can_be_replayed() {
    use crate::engine::{MAX_PROCESSING_TIME, MAX_WORK};
    let longest = |id: i64| Job::new(id.to_string(), MAX_PROCESSING_TIME, 0);
    let (mut mill, created) =
        Instance::new(Settings::default(), (0..MAX_WORK / MAX_PROCESSING_TIME).map(longest).collect(), 0).unwrap();
    assert_eq!(mill.apply(Command::Add(longest(-1))), Err(Error::Full));
    let mut swap = Edits { add: vec![longest(-1)], ..Edits::default() };
    assert_eq!(mill.apply(Command::Edit(swap.clone())), Err(Error::Full));
    swap.remove.push("0".into());
    let swapped = mill.apply(Command::Edit(swap));

    let mut copy = ticks(Vec::new());
    copy.replay([Ok(created), swapped].map(|event| Ok((event?, false)))).unwrap();
    assert!(copy.plan().eq(mill.plan()));
}
