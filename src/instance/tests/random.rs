use std::collections::BTreeMap;

use fastrand::Rng;

use super::*;
use crate::engine::tests::model::algorithm_1;

const HOUR: i64 = 3600;

fn random_command(rng: &mut Rng, clock: i64) -> Command {
    let id = |rng: &mut Rng| format!("j{}", rng.u8(..25));
    let job = |rng: &mut Rng| {
        let job = Job::new(id(rng), rng.i64(0..6) * HOUR, clock + rng.i64(-3..120) * HOUR);
        Job { mandatory: rng.u8(..3) == 0, labels: Labels::from([(id(rng), id(rng))]), ..job }
    };
    let update = |rng: &mut Rng| {
        let like = job(rng);
        JobUpdate {
            id: like.id,
            processing_time: rng.bool().then_some(like.processing_time),
            due: rng.bool().then_some(like.due),
            mandatory: rng.bool().then_some(like.mandatory),
            labels: like.labels,
        }
    };
    let time = clock + rng.i64(-2..4) * HOUR;
    match rng.u8(..14) {
        0 => Command::Remove(id(rng)),
        1 => Command::Start { job: id(rng), time: Some(time) },
        2 | 3 => Command::Complete { job: id(rng), time: Some(time) },
        4 => Command::AdvanceClock { time, allow_backwards: rng.bool() },
        5 => {
            let shifts = vec![Shift::new(1..=rng.i32(3..=7), "08:00", ["16:00", "02:00"][rng.usize(..2)])];
            let downtime = vec![time..time + HOUR, time + 9 * HOUR..time + 12 * HOUR];
            Command::SetCalendar(Calendar { shifts, downtime, ..Calendar::default() })
        }
        6 | 7 => Command::Update(update(rng)),
        8 | 9 => Command::Edit(Edits { add: vec![job(rng)], update: vec![update(rng)], remove: vec![id(rng)] }),
        _ => Command::Add(job(rng)),
    }
}

fn new_instance(follow_clock: bool) -> Instance {
    let settings = Settings { time_zone: Some("Europe/Berlin".into()), follow_clock, ..Settings::default() };
    Instance::new(settings, Vec::new(), at("Europe/Berlin", "2027-03-01")).unwrap().0
}

fn observe(instance: &Instance) -> (Vec<ScheduledJob>, Status, Settings, Vec<Completion>) {
    (instance.plan().collect(), instance.status(), instance.settings(), instance.completions().cloned().collect())
}

/// The accepted jobs are Algorithm 1's in working time, and are on time in real time.
fn assert_optimal(instance: &Instance) {
    let start = instance.book.start();
    let in_working_time = |standings: &[crate::engine::Standing]| -> Vec<_> {
        let wanted = instance.book.entries(None).filter(|entry| standings.contains(&entry.standing));
        let due = |entry: &Entry| {
            if entry.due.at < start.at { -1 } else { instance.axis.worked_by(entry.due.at) - start.worked }
        };
        wanted.map(|entry| (entry.arrival as usize, crate::engine::Job { due: due(entry), ..entry.job() })).collect()
    };
    use crate::engine::Standing::{Accepted, Kept, Rejected};
    let numbers = |jobs: Vec<(usize, _)>| jobs.into_iter().collect::<BTreeMap<_, _>>();
    let expected = algorithm_1(in_working_time(&[Kept]), in_working_time(&[Accepted, Rejected]), 0);
    assert_eq!(numbers(in_working_time(&[Kept, Accepted])), numbers(expected));
    for row in instance.plan() {
        assert!(row.state != State::Accepted || row.finish <= row.job.due);
        assert!(row.state == State::Running || row.start >= instance.floor.clock);
        assert_eq!(instance.job(&row.job.id).unwrap(), row);
    }
}

#[test]
fn previews_refusals_and_undone_batches_leave_no_trace() {
    for seed in 0..8 {
        let (mut rng, mut instance) = (Rng::with_seed(seed), new_instance(false));
        let mut subscriber = BTreeMap::new();
        for _ in 0..500 {
            let (before, mark) = (observe(&instance), instance.mark());
            for _ in 0..rng.u8(..5) {
                _ = instance.stage(&random_command(&mut rng, instance.floor.clock));
            }
            instance.undo(mark);
            let command = random_command(&mut rng, instance.floor.clock);
            let preview = instance.preview(command.clone());
            assert_eq!(observe(&instance), before);

            let applied = instance.apply(command);
            assert_eq!(applied, preview);
            assert!(applied.is_ok() || observe(&instance) == before);
            assert_optimal(&instance);
            for Decision { job, state, previous } in applied.into_iter().flat_map(|event| event.decisions) {
                assert_eq!(subscriber.insert(job.id.clone(), state), previous);
                subscriber.retain(|_, state| !matches!(state, State::Done | State::Removed));
            }
            assert_eq!(subscriber, instance.plan().map(|row| (row.job.id, row.state)).collect());
        }
    }
}

#[test]
fn a_decision_changes_exactly_when_the_instance_said_it_would() {
    let (mut rng, mut instance) = (Rng::with_seed(1), new_instance(true));
    let mut changes = 0;
    for _ in 0..400 {
        for _ in 0..4 {
            _ = instance.apply(random_command(&mut rng, instance.floor.clock));
        }
        if let Some(change) = instance.next_change() {
            assert_eq!(instance.follow(change - 1), None);
            assert!(instance.follow(change).is_some());
            assert_optimal(&instance);
            changes += 1;
        }
    }
    assert!(changes > 100);
}

#[cfg(feature = "daemon")]
#[test]
fn a_copy_rebuilt_from_a_snapshot_and_events_decides_alike() {
    let (mut rng, mut instance) = (Rng::with_seed(2), new_instance(false));
    let mut copy = new_instance(false);
    for step in 0..3000 {
        if step % 100 == 99 {
            let (_, status, settings, completions) = observe(&instance);
            copy = Instance::restore(settings, status, completions).unwrap();
            let mut after = None;
            while let Some((job, turn, accepted)) = instance.waiting_jobs(after).next() {
                copy.restore_job(&job, turn, accepted).unwrap();
                after = Some((job.due, turn));
            }
        }
        let command = random_command(&mut rng, instance.floor.clock);
        let (expected, applied) = (copy.preview(command.clone()), instance.apply(command));
        assert_eq!(applied, expected);
        copy.replay(applied.into_iter().map(Ok)).unwrap();
        assert!(copy.stage_recheck().is_none());
        assert_eq!((observe(&copy), copy.size()), (observe(&instance), instance.size()));
    }
}

#[cfg(feature = "daemon")]
#[test]
fn a_brief_attempt_gives_the_same_answer_or_leaves_no_trace() {
    let (mut rng, mut instance) = (Rng::with_seed(3), new_instance(false));
    let (mut answered, mut given_up) = (0, 0);
    for _ in 0..5000 {
        let (command, before) = (random_command(&mut rng, instance.floor.clock), observe(&instance));
        let expected = instance.preview(command.clone());
        if let Some(outcome) = instance.stage_briefly(&command) {
            assert_eq!(outcome.map(Event::from), expected);
            answered += 1;
        } else {
            assert_eq!(observe(&instance), before);
            given_up += usize::from(!matches!(command, Command::Edit(_) | Command::SetCalendar(_)));
            assert_eq!(instance.apply(command), expected);
        }
        instance.commit();
        assert_optimal(&instance);
    }
    assert!(answered > 3000 && given_up > 20, "{answered} and {given_up}");
}
