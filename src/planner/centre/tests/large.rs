use super::judge::best_weight_in_order;
use super::*;

fn assert_proven_in_order(problem: &Problem, effort: Effort) {
    let solution = solve(problem, effort, None).ok();
    assert_eq!(solution.as_ref().map(|it| (it.weight, it.bound)), best_weight_in_order(problem).map(|it| (it, it)));
    solution.inspect(|solution| assert_valid(problem, solution));
}

/// Gives the jobs releases that rise with their due dates.
fn with_agreeable_releases(rng: &mut Rng, mut problem: Problem) -> Problem {
    let lead = rng.i64(20..400);
    let mut releases: Vec<_> = problem.jobs.iter().map(|job| job.due - rng.i64(20..=lead)).collect();
    releases.sort_unstable();
    problem.jobs.sort_by_key(|job| job.due);
    for (job, release) in problem.jobs.iter_mut().zip(releases) {
        job.release = Some(release);
    }
    rng.shuffle(&mut problem.jobs);
    problem
}

#[test]
fn lawlers_case_needs_no_effort() {
    for seed in 0..100 {
        let rng = &mut Rng::with_seed(seed);
        let mut problem = random_problem(rng, Shape { jobs: 80, ..SHAPE });
        for job in &mut problem.jobs {
            job.weight = 42 - 2 * job.processing_time + rng.i64(0..=2);
        }
        assert_proven_in_order(&problem, Effort::times(0));
    }
}

#[test]
fn kise_ibaraki_and_mines_case_needs_no_effort() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let problem = random_problem(rng, Shape { jobs: 150, heaviest: 1, ..SHAPE });
        assert_proven_in_order(&with_agreeable_releases(rng, problem), Effort::times(0));
    }
}

#[test]
fn any_weights_in_a_fixed_order_are_proven() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let mut problem = random_problem(rng, Shape { jobs: 150, heaviest: 20, ..SHAPE });
        if seed % 2 == 0 {
            // The hard kind: every job has nearly the same weight for its length.
            problem.jobs.iter_mut().for_each(|job| job.weight = job.processing_time + 4);
        }
        assert_proven_in_order(&problem, Effort::default());
        assert_proven_in_order(&with_agreeable_releases(rng, problem), Effort::default());
    }
}

#[test]
fn the_bound_holds_when_the_effort_runs_out() {
    let mut unproven = 0;
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let mut problem = random_problem(rng, Shape { jobs: 120, longest: 60, mandatory: 0, ..SHAPE });
        problem.jobs.iter_mut().for_each(|job| job.weight = job.processing_time + 12);
        let (model, best) = (model::Model::new(&problem), best_weight_in_order(&problem).unwrap());
        let prices = prices::Prices::new(&model, &relaxation::Relaxation::new(&model));
        for iterations in [0, 50_000, 300_000] {
            let schedule = schedule::Schedule::new(&model, [[]]);
            let mut found = best::Best { schedule, weight: 0, bound: prices.bound(&model) };
            knapsack::improve(
                &model,
                &prices,
                &mut found,
                &mut crate::planner::effort::Iterations::new(iterations, &|_| ()),
            );
            assert!((found.weight..=found.bound).contains(&best));
            unproven += usize::from(found.weight > 0 && !found.is_proven());
        }
    }
    assert!(unproven > 10, "{unproven}");
}

#[test]
fn searched_plans_are_valid_repeatable_and_near_their_bound() {
    for (seed, machines) in [(1, 1), (2, 3), (3, 9)] {
        let shape = Shape { jobs: 300, machines, longest: 100, released: 5, ..SHAPE };
        let problem = random_problem(&mut Rng::with_seed(seed), shape);
        let solution = solve(&problem, Effort::default(), None).unwrap();
        assert_valid(&problem, &solution);
        assert!(solution.weight * 100 >= solution.bound * 98, "{} of {}", solution.weight, solution.bound);
        assert_eq!(solve(&problem, Effort::default(), None).as_ref(), Ok(&solution));
        assert_eq!(solve(&problem, Effort::times(0), Some(&solution.plan)).unwrap().starts, solution.starts);
    }
}

#[test]
fn each_late_job_takes_the_first_gap_that_it_fits() {
    let rng = &mut Rng::with_seed(1);
    let mut jobs: Vec<_> = (1..300).map(|at| Job::new(1, at * 10 + 1).with_release(at * 10)).collect();
    jobs.extend((0..900).map(|_| Job::new(rng.i64(1..12), -1).with_release(rng.i64(0..3000))));
    let problem = Problem::new([0], jobs);
    let solution = solve(&problem, Effort::times(0), None).unwrap();
    let mut is_busy = vec![false; 10_000];
    for (job, &start) in problem.jobs.iter().zip(&solution.starts) {
        let ticks = |start: i64| start as usize..(start + job.processing_time) as usize;
        assert_eq!((job.release.unwrap()..).find(|&start| !is_busy[ticks(start)].contains(&true)), Some(start));
        is_busy[ticks(start)].fill(true);
    }
}
