//! Syncing an instance with a file, in one request or many.

use crate::instance::{Command, Instance, Job, Reschedule, Settings, State};
use crate::orders::{Centre, Changes, Policy, requests};

fn syncing() -> Policy {
    Policy { sync: true, relax: true, ..Policy::default() }
}

fn random_file(random: &mut fastrand::Rng) -> Centre {
    let job = |id: u8| {
        let job = Job { mandatory: random.bool(), ..Job::new(id.to_string(), random.i64(0..9), random.i64(0..50)) };
        (random.u8(..5) > 0).then_some(job)
    };
    Centre { jobs: (0..20).filter_map(job).collect(), tells_promises: true, ..Centre::default() }
}

/// Sends up to `most` requests, and returns how many there were.
fn sync(instance: &mut Instance, file: &Centre, budget: usize, most: usize) -> usize {
    let edits = Changes::between(instance, file.clone(), &syncing()).unwrap().edits;
    let requests = requests(instance, edits, budget);
    requests.iter().take(most).for_each(|edits| _ = instance.apply(Command::Edit(edits.clone())).unwrap());
    requests.len()
}

#[test]
fn no_cut_changes_the_plan_and_a_second_run_sends_nothing() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let [mut whole, mut cut, mut resumed] =
            [(); 3].map(|()| Instance::new(Settings::default(), vec![], 0).unwrap().0);
        for _ in 0..3 {
            let file = random_file(&mut random);
            sync(&mut whole, &file, usize::MAX, 1);
            sync(&mut cut, &file, random.usize(50..300), usize::MAX);
            assert_eq!(cut.plan().collect::<Vec<_>>(), whole.plan().collect::<Vec<_>>());
            assert_eq!(sync(&mut cut, &file, 50, 0), 0);

            sync(&mut resumed, &file, 50, random.usize(..20));
            sync(&mut resumed, &file, 50, usize::MAX);
            assert_eq!((resumed.open_count(), sync(&mut resumed, &file, 50, 0)), (file.jobs.len(), 0));
        }
    }
}

#[test]
fn a_broken_promise_stays_broken_and_blocks_nothing() {
    let promise = Job::new("old", 4, 5).mandatory();
    let (mut instance, _) = Instance::new(Settings::default(), vec![promise.clone()], 0).unwrap();
    instance.apply(Command::AdvanceClock { time: 3, allow_backwards: false }).unwrap();
    let jobs = vec![Job { due: 6, ..promise }, Job::new("new", 2, 6).mandatory()];
    let file = Centre { jobs, tells_promises: true, ..Centre::default() };
    let edits = Changes::between(&mut instance, file, &Policy { relax: false, ..syncing() }).unwrap().edits;
    instance.apply(Command::Edit(edits)).unwrap();
    let plan: Vec<_> = instance.plan().map(|row| (row.job.id, row.job.mandatory, row.state)).collect();
    assert_eq!(plan, [("new".into(), true, State::Accepted), ("old".into(), true, State::Rejected)]);
}

#[test]
fn a_new_date_stays_while_the_file_has_it_or_the_first() {
    let (mut instance, _) = Instance::new(Settings::default(), vec![Job::new("a", 4, 2).with_weight(5)], 0).unwrap();
    instance.apply(Command::Reschedule(Reschedule::default())).unwrap();
    let due = |due| Centre { jobs: vec![Job::new("a", 4, due)], ..Centre::default() };
    for file in [due(2), due(4), Centre { tells_promises: true, ..due(2) }] {
        assert_eq!(sync(&mut instance, &file, usize::MAX, 1), 0);
    }
    sync(&mut instance, &due(9), usize::MAX, 1);
    assert_eq!(instance.job("a").unwrap().job, Job::new("a", 4, 9).with_weight(5));
}
