//! Long seeded sequences of commands, on plain books and general ones.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::commands::Kind;
use super::commands::{HOUR, KINDS};
use super::judge::{assert_calm, assert_right};
use super::*;

fn observe(instance: &Instance) -> (Vec<ScheduledJob>, Status, Settings, Vec<Completion>) {
    (instance.plan().collect(), instance.status(), instance.settings(), instance.completions().cloned().collect())
}

/// Random commands often name the wrong job, time or machine. But they never reach a limit of size, and
/// these instances take jobs in any order.
fn assert_refusal_is_expected<T>(outcome: Result<T, Error>) {
    let Err(error) = outcome else { return };
    let is_expected = matches!(
        error,
        Error::Invalid { .. }
            | Error::JobNotFound(_)
            | Error::JobExists(_)
            | Error::MandatoryInfeasible { .. }
            | Error::MachineBusy(_)
            | Error::MachineDown { .. }
            | Error::ClockBackwards { .. }
    );
    assert!(is_expected, "{error}");
}

#[test]
fn previews_refusals_and_undone_batches_leave_no_trace() {
    for (seed, kind) in (0..12).zip(KINDS.into_iter().cycle()) {
        let mut rng = Rng::with_seed(seed);
        let mut instance = kind.instance(false);
        let mut subscriber = BTreeMap::new();
        for _ in 0..400 {
            let before = observe(&instance);
            let mark = instance.mark();
            for _ in 0..rng.u8(..3) {
                assert_refusal_is_expected(instance.stage(&kind.command(&mut rng, &instance)));
            }
            instance.undo(mark);
            let command = kind.command(&mut rng, &instance);
            let preview = instance.preview(command.clone());
            assert_eq!(observe(&instance), before);

            let applied = instance.apply(command);
            assert_eq!(applied, preview);
            assert!(applied.is_ok() || observe(&instance) == before);
            for event in applied.into_iter().chain(instance.reschedule_overdue()) {
                for Decision { job, state, previous } in event.decisions {
                    assert_eq!(subscriber.insert(job.id.clone(), state), previous);
                    subscriber.retain(|_, state| !matches!(state, State::Done | State::Removed));
                }
            }
            assert_right(&instance);
            assert_eq!(subscriber, instance.plan().map(|row| (row.job.id, row.state)).collect());
        }
    }
}

#[test]
fn plans_are_calm_and_every_broken_promise_is_told_once() {
    let mut told = 0;
    for (seed, kind) in (20..32).zip(KINDS.into_iter().cycle()) {
        let mut rng = Rng::with_seed(seed);
        let mut instance = kind.instance(false);
        for _ in 0..600 {
            let command = kind.command(&mut rng, &instance);
            let (plan, status, ..) = observe(&instance);
            let Ok(event) = instance.apply(command.clone()) else { continue };
            assert_right(&instance);
            assert_calm(&command, &event, (&plan, &status), &instance);

            let is_done_late = |it: &&Decision| {
                it.state == State::Done && it.job.mandatory && event.time.is_some_and(|time| time > it.job.due)
            };
            let done_late = event.decisions.iter().filter(is_done_late).map(|it| it.job.id.clone());
            let mut broken: Vec<_> = instance
                .plan()
                .filter(ScheduledJob::is_broken_promise)
                .map(|row| row.job.id)
                .chain(done_late)
                .collect();
            broken.retain(|id| !plan.iter().any(|row| row.job.id == *id && row.is_broken_promise()));
            let mut said = event.broken_promises.clone();
            broken.sort();
            said.sort();
            assert_eq!(said, broken, "{command:?}");
            told += said.len();
        }
    }
    assert!(told > 100, "{told}");
}

#[test]
fn quoted_dates_and_the_dates_of_reasons_work() {
    let mut reasons = 0;
    for (seed, kind) in (40..48).zip(KINDS.into_iter().cycle()) {
        let mut rng = Rng::with_seed(seed);
        let mut instance = kind.instance(false);
        for _ in 0..250 {
            assert_refusal_is_expected(instance.apply(kind.command(&mut rng, &instance)));
            let new = Job { id: "new".into(), mandatory: false, ..kind.job(&mut rng, instance.floor.clock) };
            let quote = instance.quote_with_release(new.processing_time, 0, new.release).unwrap();
            let calm = instance.preview(Command::Add(Job { due: quote.earliest_due_displacing_none, ..new.clone() }));
            assert!(calm.unwrap().decisions.iter().all(|decision| decision.state == State::Accepted));
            assert!(
                instance.preview(Command::Add(Job { due: quote.earliest_due_as_mandatory, ..new.mandatory() })).is_ok()
            );

            let late: Vec<_> = instance.plan().filter(|row| row.state == State::Rejected).collect();
            let Some(ScheduledJob { job, .. }) = rng.choice(late) else { continue };
            let reason = instance.bottleneck(&job.id).unwrap();
            assert!(reason.shortfall > 0 || job.processing_time == 0, "{reason:?} for {job:?}");
            assert_eq!(instance.obstacle(&job.id).is_some(), instance.status().is_general);
            let update = JobUpdate { due: Some(reason.earliest_accepted_due), ..JobUpdate::new(job.id) };
            assert_eq!(instance.preview(Command::Update(update)).unwrap().decisions[0].state, State::Accepted);
            reasons += 1;
        }
    }
    assert!(reasons > 500, "{reasons}");
}

#[test]
fn something_changes_exactly_when_the_instance_said_it_would() {
    for (seed, kind) in (1..).zip(KINDS) {
        let mut rng = Rng::with_seed(seed);
        let mut instance = kind.instance(true);
        let mut changes = 0;
        for _ in 0..300 {
            for _ in 0..4 {
                assert_refusal_is_expected(instance.apply(kind.command(&mut rng, &instance)));
                instance.reschedule_overdue();
            }
            let Some(change) = instance.next_change() else { continue };
            if change >= instance.floor.clock + 900 * HOUR {
                continue;
            }
            assert_eq!((instance.follow(change - 1), instance.reschedule_overdue()), (None, None));
            assert_right(&instance);
            assert!([instance.follow(change), instance.reschedule_overdue()].iter().any(Option::is_some));
            assert_right(&instance);
            changes += 1;
        }
        assert!(changes > 100);
    }
}

#[test]
fn a_copy_rebuilt_from_a_snapshot_and_events_decides_alike() {
    for (seed, kind) in (2..).zip(KINDS) {
        let mut rng = Rng::with_seed(seed);
        let mut instance = kind.instance(false);
        let mut copy = kind.instance(false);
        for iteration in 0..1500 {
            if iteration % 100 == 99 {
                let (plan, status, settings, completions) = observe(&instance);
                let from_plan = Instance::from_plan(
                    settings.clone(),
                    status.clone(),
                    crate::instance::Completions::new(completions.clone(), None),
                    plan.clone(),
                )
                .unwrap();
                assert_eq!(from_plan.status(), status);
                copy =
                    Instance::restore(settings, status, crate::instance::Completions::new(completions, None)).unwrap();
                let mut after = None;
                while let Some((job, arrival, accepted)) = instance.waiting_jobs(after).next() {
                    copy.restore_job(&job, arrival, accepted).unwrap();
                    after = Some((job.due, arrival));
                }
                copy.restore_plan(instance.whole_plan().as_ref()).unwrap();
            }
            let command = kind.command(&mut rng, &instance);
            let expected = copy.preview(command.clone());
            let applied = instance.apply(command);
            assert_eq!(applied, expected);
            let events = applied.into_iter().chain(instance.reschedule_overdue());
            copy.replay(events.flat_map(in_pieces).map(Ok)).unwrap();
            assert!(copy.stage_recheck().is_none());
            assert_eq!((observe(&copy), copy.size()), (observe(&instance), instance.size()));
        }
    }
}

/// One piece for each decision, each with whether more follow.
fn in_pieces(event: Event) -> Vec<(Event, bool)> {
    let piece = |decision: &Decision| (Event { decisions: vec![decision.clone()], ..event.clone() }, true);
    event.decisions.iter().map(piece).chain([(Event { decisions: Vec::new(), ..event.clone() }, false)]).collect()
}

#[test]
fn a_brief_attempt_gives_the_same_answer_or_leaves_no_trace() {
    let mut rng = Rng::with_seed(3);
    let mut instance = Kind::Plain.instance(false);
    let mut answered = 0;
    let mut given_up = 0;
    for _ in 0..5000 {
        let command = Kind::Plain.command(&mut rng, &instance);
        let before = observe(&instance);
        let expected = instance.preview(command.clone());
        if let Some(outcome) = instance.stage_briefly(&command, &instance.mark()) {
            assert_eq!(outcome.map(Event::from), expected);
            answered += 1;
        } else {
            assert_eq!(observe(&instance), before);
            given_up +=
                usize::from(matches!(command, Command::Add(_) | Command::Update(_) | Command::AdvanceClock { .. }));
            assert_eq!(instance.apply(command), expected);
        }
        instance.commit();
        assert_right(&instance);
    }
    assert!(answered > 2500 && given_up > 10, "{answered} and {given_up}");
}
