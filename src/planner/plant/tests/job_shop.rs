//! A large job shop, in which a change reaches most steps along many paths.

use crate::planner::plant::hours::FAR;
use crate::planner::plant::schedule::{CostFactors, Schedule};
use crate::planner::plant::{Hours, Machine, Order, Problem, Promise, Step, Timetable};
use crate::planner::rng::Rng;

const MACHINES: usize = 8;
const STEPS_IN_AN_ORDER: usize = 4;

/// The orders are by due date, and their machines have time for about four in five.
fn job_shop(orders: usize, rng: &mut Rng) -> Problem<'static> {
    let mut problem = Problem {
        machines: vec![Machine::new(Hours::default(), 0); MACHINES],
        centres: vec![Hours::default(); MACHINES],
        choices: (0..MACHINES).collect(),
        ..Problem::default()
    };
    for order in 0..orders {
        let first = problem.steps.len();
        for _ in 0..STEPS_IN_AN_ORDER {
            let centre = rng.below(MACHINES);
            let length = 1 + rng.below(200) as i64;
            let choice = centre..centre + 1;
            problem.steps.push(Step { order, centre, length, wait: 0, not_before: 0, family: 0, choice });
        }
        let steps = first..problem.steps.len();
        let due = 1000 + 40 * order as i64;
        problem.orders.push(Order { steps, due, safe_due: due, begun_until: None, weight: 1, promise: Promise::None });
    }
    problem
}

/// The latest starts that follow from the sequences alone.
fn fresh_latest_starts(schedule: &Schedule) -> Vec<i64> {
    let fresh = Schedule::from_sequences(schedule.problem, &schedule.sequences, |order| schedule.contains(order));
    latest_starts(&fresh.unwrap())
}

fn latest_starts(schedule: &Schedule) -> Vec<i64> {
    (0..schedule.problem.steps.len()).map(|step| schedule.node(step).latest_start).collect()
}

#[test]
fn a_change_costs_a_few_passes_at_most_and_leaves_the_right_times() {
    let mut rng = Rng::new(1);
    let problem = job_shop(2000, &mut rng);
    let mut schedule = Schedule::empty(&problem);
    let mut late: Vec<_> = (0..problem.orders.len()).collect();
    late.retain(|&order| !schedule.insert(order, CostFactors::DEFAULT, &mut rng));
    assert!(late.len() > 100);

    // A visit counts twice. A spread makes at most two for each step, and sorts the steps once.
    let most_for_a_spread = 5 * problem.steps.len();
    let early: Vec<_> = schedule.orders().take(30).collect();
    for order in early {
        schedule.iterations = 0;
        schedule.remove(&[order]);
        assert!(schedule.iterations <= 2 * most_for_a_spread, "{} for order {order}", schedule.iterations);
    }
    for &order in &late[..30] {
        let quoted = schedule.earliest_finish(order);
        let mut with_order = schedule.clone();
        assert!(with_order.insert_earliest(order, FAR));
        assert_eq!(with_order.finish(order), quoted);
    }

    let timetable = Timetable::new(&problem, &schedule.sequences).unwrap();
    for &step in schedule.sequences.iter().flatten() {
        assert_eq!(schedule.node(step).end, timetable.places[step].end);
    }
    assert_eq!(latest_starts(&schedule), fresh_latest_starts(&schedule));
}
