use super::*;
use crate::engine::{MAX_PROCESSING_TIME, MAX_TIME};

fn assert_all_proven(count: u64, shape: Shape) {
    for seed in 0..count {
        assert_proven(&random_problem(&mut Rng::with_seed(seed), shape));
    }
}

#[test]
fn up_to_ten_jobs_need_no_effort() {
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let shape = Shape { jobs: rng.usize(..=10), machines: rng.usize(1..=4), longest: 6, released: 5, ..SHAPE };
        let problem = random_problem(rng, Shape { mandatory: 4, ..shape });
        let solution = solve(&problem, Effort::times(0), None);
        assert_eq!(solution.as_ref().ok().map(|it| (it.weight, it.bound)), best_weight(&problem).map(|it| (it, it)));
        match solution {
            Ok(solution) => assert_valid(&problem, &solution),
            Err(error) => assert!(matches!(error, Error::MandatoryInfeasible { proven: true, .. })),
        }
    }
}

#[test]
fn weights_on_one_machine() {
    assert_all_proven(300, SHAPE);
    assert_all_proven(100, Shape { longest: 3, heaviest: 2, mandatory: 4, ..SHAPE });
}

#[test]
fn releases_on_one_machine() {
    assert_all_proven(60, Shape { released: 8, ..SHAPE });
    assert_all_proven(40, Shape { released: 10, longest: 4, mandatory: 5, ..SHAPE });
}

#[test]
fn releases_on_several_machines() {
    assert_all_proven(30, Shape { jobs: 12, machines: 2, released: 5, mandatory: 3, ..SHAPE });
    assert_all_proven(20, Shape { jobs: 12, machines: 3, released: 2, ..SHAPE });
}

#[test]
fn the_largest_values_overflow_nothing() {
    for (seed, machines, released) in (0..30).map(|seed| (seed, 1 + seed as usize % 2, seed as u8 % 3 * 3)) {
        let rng = &mut Rng::with_seed(seed);
        let shape = Shape { jobs: 12, machines, longest: MAX_PROCESSING_TIME, heaviest: MAX_WEIGHT, released, ..SHAPE };
        let mut problem = random_problem(rng, shape);
        problem.jobs[0] = Job::new(1, MAX_TIME).with_weight(MAX_WEIGHT);
        problem.jobs[1] = Job::new(1, problem.machines[0] + 1).with_weight(MAX_WEIGHT).with_release(-MAX_TIME);
        assert_proven(&problem);
    }
    let jobs = vec![Job::new(MAX_PROCESSING_TIME, MAX_TIME).with_weight(MAX_WEIGHT); 3000];
    let solution = solve(&Problem::new([-MAX_TIME, MAX_TIME], jobs), Effort::times(0), None).unwrap();
    assert_eq!((solution.weight, solution.bound), (2000 * MAX_WEIGHT, 2000 * MAX_WEIGHT));
}

#[test]
fn a_plan_that_holds_gives_way_only_to_more_weight() {
    let jobs = [Job::new(2, 4), Job::new(2, 4), Job::new(4, 4).with_weight(2)];
    for accepted in [vec![1, 0], vec![2]] {
        let start = Plan { queues: vec![Queue { accepted: accepted.clone(), rejected: Vec::new() }] };
        let solution = solve(&Problem::new([0], jobs), Effort::default(), Some(&start)).unwrap();
        assert_eq!(solution.plan.queues[0].accepted, accepted);
    }
}

#[test]
fn late_jobs_fill_gaps_and_are_spread_over_the_machines() {
    let jobs = [Job::new(2, 12).with_release(10), Job::new(11, 0), Job::new(4, 1)];
    assert_eq!(solve(&Problem::new([0], jobs), Effort::default(), None).unwrap().starts, [10, 12, 0]);

    let hopeless = [Job::new(5, 0); 4];
    let alone = solve(&Problem::new([0], hopeless), Effort::default(), None).unwrap();
    let helped = solve(&Problem::new([0, 0], hopeless), Effort::default(), Some(&alone.plan)).unwrap();
    assert_eq!(helped.starts, [0, 0, 5, 5]);

    // It leaves its machine when another could finish it before it starts there.
    let queue = |accepted: Vec<usize>, rejected| Queue { accepted, rejected };
    let start = Plan { queues: vec![queue(vec![0], vec![]), queue(vec![1], vec![2])] };
    for (length, expected) in [(12, 12), (13, 10)] {
        let jobs = [Job::new(10, 10), Job::new(length, 40), Job::new(3, 1)];
        assert_eq!(solve(&Problem::new([0, 0], jobs), Effort::default(), Some(&start)).unwrap().starts[2], expected);
    }
}

#[test]
fn what_is_out_of_range_is_refused() {
    let refusal = |machines: &[i64], job: Job| solve(&Problem::new(machines, [job]), Effort::default(), None).err();
    let job = Job::new(1, 1);
    assert_eq!(refusal(&[], job), Some(Error::MachineCount(0)));
    assert_eq!(refusal(&[0; 257], job), Some(Error::MachineCount(257)));
    assert_eq!(refusal(&[0], job.with_weight(0)), Some(Error::WeightOutOfRange(0)));
    assert_eq!(refusal(&[0], job.with_release(i64::MIN)), Some(Error::TimeOutOfRange(i64::MIN)));
    assert_eq!(refusal(&[0], Job::new(-1, 1)), Some(Error::ProcessingTimeOutOfRange(-1)));
    for accepted in [vec![1], vec![0, 0]] {
        let start = Plan { queues: vec![Queue { accepted: accepted.clone(), rejected: Vec::new() }] };
        let refusal = solve(&Problem::new([0], [job]), Effort::default(), Some(&start));
        assert_eq!(refusal, Err(Error::UnknownJob(accepted[0])));
    }
}
