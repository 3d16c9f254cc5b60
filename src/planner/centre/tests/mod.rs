//! The planner against exhaustive search, and against a judge of plans that shares no code with it.

pub(crate) mod judge;
mod large;
mod small;

use fastrand::Rng;

use super::*;
use judge::{assert_valid, best_weight};

/// What random problems look like.
#[derive(Clone, Copy)]
struct Shape {
    jobs: usize,
    machines: usize,
    longest: i64,
    heaviest: i64,
    /// Out of ten jobs.
    released: u8,
    mandatory: u8,
}

const SHAPE: Shape = Shape { jobs: 13, machines: 1, longest: 20, heaviest: 9, released: 0, mandatory: 1 };

/// The machines have time for about two thirds of the work.
fn random_problem(rng: &mut Rng, shape: Shape) -> Problem {
    let horizon = shape.jobs as i64 * shape.longest / 3 / shape.machines as i64 + 1;
    let job = |rng: &mut Rng| {
        let (processing_time, due) = (rng.i64(0..=shape.longest), rng.i64(0..=horizon));
        let release = (rng.u8(..10) < shape.released).then(|| rng.i64(-1..=(due - processing_time).max(0)));
        let mandatory = rng.u8(..10) < shape.mandatory && due > horizon / 2;
        Job { processing_time, due, weight: rng.i64(1..=shape.heaviest), release, mandatory }
    };
    let machines: Vec<_> = (0..shape.machines).map(|_| rng.i64(0..=shape.longest / 4)).collect();
    Problem::new(machines, (0..shape.jobs).map(|_| job(rng)).collect::<Vec<_>>())
}

/// Solves with and without effort, and holds both against exhaustive search.
fn assert_proven(problem: &Problem) {
    let best = best_weight(problem);
    for effort in [Effort::times(0), Effort::default()] {
        match (solve(problem, effort, None), best) {
            (Ok(solution), Some(best)) => {
                assert_valid(problem, &solution);
                assert!((solution.weight..=solution.bound).contains(&best), "{problem:?}");
                assert!(solution.is_proven_best() || effort == Effort::times(0), "{problem:?}");
            }
            (Err(Error::MandatoryInfeasible { job, shortfall, proven }), _) => {
                assert!(problem.jobs[job].mandatory && shortfall > 0, "{problem:?}");
                assert!(if proven { best.is_none() } else { effort == Effort::times(0) }, "{problem:?}");
            }
            other => panic!("{other:?} for {problem:?}"),
        }
    }
}
