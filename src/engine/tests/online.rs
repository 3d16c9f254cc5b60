use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::model::{Numbered, algorithm_1, edd, on_time};
use super::*;

/// Small numbers give ties, zeros and overdue jobs. Scaled and shifted, they reach the limits.
fn small_books() -> impl Strategy<Value = (i64, Vec<Job>)> {
    let scale = prop_oneof![Just(1), Just(MAX_PROCESSING_TIME / 5)];
    let jobs = prop::collection::vec((0..=5i64, 0..=18i64, prop::bool::weighted(0.25)), 0..=9);
    (scale, 0..3usize, 0..3i64, jobs).prop_map(|(scale, side, start, jobs)| {
        let zero = [-MAX_TIME, -scale, MAX_TIME - 18 * scale][side];
        let job = |(p, due, mandatory)| Job { processing_time: p * scale, due: zero + due * scale, mandatory };
        (zero + start * scale, jobs.into_iter().map(job).collect())
    })
}

fn split(jobs: &[Job]) -> (Vec<Numbered>, Vec<Numbered>) {
    jobs.iter().copied().enumerate().partition(|(_, job)| job.mandatory)
}

fn numbers(jobs: Vec<Numbered>) -> Vec<usize> {
    jobs.into_iter().map(|(number, _)| number).collect()
}

fn accepted(book: &Book) -> Vec<usize> {
    book.plan().filter(|job| job.accepted).map(|job| job.id.index()).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_bulk_solver_agrees_with_algorithm_1_and_exhaustive_search((start, jobs) in small_books()) {
        let (t, others) = split(&jobs);
        if !on_time(&t, start) {
            assert!(matches!(solve(start, &jobs), Err(Error::MandatoryInfeasible { .. })));
            return Ok(());
        }
        let e = algorithm_1(t.clone(), others.clone(), start);
        assert_eq!(solve(start, &jobs).unwrap().accepted, numbers(e.clone()));

        let merit = |set: &[Numbered]| (set.len(), -set.iter().map(|(_, job)| job.processing_time).sum::<i64>());
        let subset = |bits: u32| {
            let chosen = others.iter().enumerate().filter(|(at, _)| bits >> at & 1 == 1).map(|(_, job)| job);
            t.iter().chain(chosen).copied().collect::<Vec<_>>()
        };
        let feasible = (0..1 << others.len()).map(subset).filter(|set| on_time(set, start));
        assert_eq!(feasible.map(|set| merit(&set)).max(), Some(merit(&e)));
    }

    #[test]
    fn adds_agree_with_algorithm_1_in_any_order((start, mut jobs) in small_books(), in_edd_order: bool) {
        if in_edd_order {
            jobs.sort_by_key(|job| (!job.mandatory, job.due));
        }
        let (mut book, mut added) = (Book::new(start).unwrap(), Vec::new());
        for job in jobs {
            added.push(job);
            let (t, others) = split(&added);
            assert_eq!(book.add(job).is_ok(), on_time(&t, start));
            if on_time(&t, start) {
                assert_eq!(accepted(&book), numbers(algorithm_1(t, others, start)));
            } else {
                added.pop();
            }
            book.check();
        }
    }
}

#[test]
fn step_3_drops_the_longest_job() {
    let mut book = Book::new(0).unwrap();
    let dropped = [(7, 9), (8, 17), (4, 18), (6, 19), (6, 21)].map(|(p, due)| {
        let outcome = book.add(Job::new(p, due)).unwrap();
        outcome.changes.first().map(|change| change.job.index())
    });
    assert_eq!(dropped, [None, None, Some(1), None, Some(0)]);
}

#[test]
fn a_newcomer_never_pushes_out_its_equal() {
    let mut book = Book::new(0).unwrap();
    assert_eq!([4, 5, 3].map(|due| book.add(Job::new(3, due)).unwrap().accepted), [true, false, false]);
}

#[test]
fn a_late_promise_can_bring_a_rejected_job_back() {
    let mut book = Book::new(0).unwrap();
    for job in [Job::new(5, 5), Job::new(6, 10), Job::new(1, 1).mandatory()] {
        book.add(job).unwrap();
    }
    assert_eq!(accepted(&book), [2, 1]);
}

#[test]
fn a_large_book_fed_in_order_while_t_grows_matches_the_bulk_solver() {
    let mut rng = fastrand::Rng::with_seed(2);
    let (mut book, mut jobs) = (Book::new(0).unwrap(), Vec::new());
    for due in (0..20_000).map(|step| step * 30) {
        let job = Job::new(rng.i64(0..=100), due);
        let job = if rng.u8(..20) == 0 { Job { due: due + rng.i64(0..100_000), ..job }.mandatory() } else { job };
        jobs.extend(book.add(job).map(|_| job));
    }
    assert_eq!(accepted(&book), solve(0, &jobs).unwrap().accepted);
    assert_eq!(numbers(edd(split(&jobs).0)).len(), book.ledger.count(Standing::Kept));
}

#[test]
fn numbers_out_of_range_and_stale_ids_are_refused() {
    let mut book = Book::new(0).unwrap();
    for p in [-1, MAX_PROCESSING_TIME + 1, i64::MAX, i64::MIN] {
        assert_eq!(book.add(Job::new(p, 0)), Err(Error::ProcessingTimeOutOfRange(p)));
        assert_eq!(book.quote(p), Err(Error::ProcessingTimeOutOfRange(p)));
    }
    for time in [MAX_TIME + 1, i64::MAX, i64::MIN] {
        assert_eq!(solve(0, &[Job::new(0, time)]), Err(Error::TimeOutOfRange(time)));
        assert_eq!(book.set_start(time), Err(Error::TimeOutOfRange(time)));
    }
    let gone = book.add(Job::new(1, 1)).unwrap().job;
    book.remove(gone).unwrap();
    assert_eq!(book.add(Job::new(1, 1)).unwrap().job.index(), gone.index());
    assert_eq!(book.remove(gone), Err(Error::UnknownJob));
}
