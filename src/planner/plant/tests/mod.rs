//! The planner against exhaustive search, on small plants with every feature.

mod job_shop;

use super::{Calendar, Hours, Machine, Order, Problem, Promise, Refusal, Solver, Step};
use crate::planner::Effort;
use crate::planner::rng::Rng;

/// Open for the first `open` ticks of every `period`.
struct Shifts {
    open: i64,
    period: i64,
}

impl Calendar for Shifts {
    fn worked_by(&self, time: i64) -> i64 {
        time.div_euclid(self.period) * self.open + time.rem_euclid(self.period).min(self.open)
    }

    fn finish(&self, worked: i64) -> i64 {
        (worked - 1).div_euclid(self.open) * self.period + (worked - 1).rem_euclid(self.open) + 1
    }
}

/// Machine 0 is one centre, 1 and 2 are the next, and the third is unlimited.
fn small_plant<'a>(rng: &mut Rng, calendars: &'a [Shifts]) -> Problem<'a> {
    let mut below = |limit: usize| rng.below(limit);
    let mut problem = Problem { choices: vec![0, 1, 2], ..Problem::default() };
    let changeover = 2 * below(2) as i64;
    for _ in 0..3 {
        let hours = Hours(calendars.get(below(3)).map(|shifts| shifts as &dyn Calendar));
        problem.machines.push(Machine { changeover, ..Machine::new(hours, below(3) as i64) });
        problem.centres.push(hours);
    }
    for (order, count) in [vec![2, 2, 2, 2], vec![3, 3, 2], vec![1, 2, 1, 3, 1]][below(3)].iter().enumerate() {
        let first = problem.steps.len();
        let release = 3 * below(2) as i64;
        for _ in 0..*count {
            let (centre, choice) = [(0, 0..1), (0, 0..1), (1, 1..3), (1, 2..3), (2, 0..0)][below(5)].clone();
            let length = below(8) as i64;
            let choice = if length == 0 { 0..0 } else { choice };
            let wait = 2 * below(2) as i64;
            problem.steps.push(Step { order, centre, length, wait, not_before: release, family: below(2), choice });
        }
        let promise = if below(5) == 0 { Promise::Kept } else { Promise::None };
        let weight = 1 + below(4) as i64;
        let steps = first..problem.steps.len();
        problem.orders.push(Order { steps, due: 0, safe_due: 0, begun_until: None, weight, promise });
        let due = problem.finish_alone(order) + below(10) as i64 - 1;
        problem.orders[order].due = due;
        problem.orders[order].safe_due = due;
    }
    problem
}

/// Whether the orders can all be on time. Each has its next step and the time at which that is ready, and each
/// machine its free working time and its last step.
fn fits(problem: &Problem, orders: &[(usize, i64)], machines: &[(i64, Option<usize>)]) -> bool {
    let goes_next = |at: usize, machine: Option<usize>| {
        let (step, ready) = orders[at];
        let Step { order, centre, length, wait, family, .. } = problem.steps[step];
        let mut machines = machines.to_vec();
        let end = machine.map_or(problem.centres[centre].end(ready, length), |machine| {
            let Machine { hours, changeover, .. } = problem.machines[machine];
            let (free, last) = machines[machine];
            let changeover = if last.is_some_and(|last| problem.steps[last].family != family) { changeover } else { 0 };
            machines[machine] = (hours.worked_by(ready).max(free + changeover) + length, Some(step));
            hours.finish(machines[machine].0)
        });
        let mut orders = orders.to_vec();
        orders.remove(at);
        orders.extend(problem.step_after(step).map(|next| (next, end + wait)));
        end <= problem.orders[order].due && fits(problem, &orders, &machines)
    };
    let may_go_next = |at: usize| match problem.machines_for(orders[at].0) {
        [] => goes_next(at, None),
        choice => choice.iter().any(|&machine| goes_next(at, Some(machine))),
    };
    orders.is_empty() || (0..orders.len()).any(may_go_next)
}

fn best_weight(problem: &Problem) -> Option<i64> {
    let machines: Vec<_> = problem.machines.iter().map(|machine| (machine.free, None)).collect();
    let weight_if_it_fits = |set: usize| {
        let (chosen, others): (Vec<_>, Vec<_>) =
            problem.orders.iter().enumerate().partition(|(at, _)| set >> at & 1 == 1);
        let firsts: Vec<_> =
            chosen.iter().map(|(_, it)| (it.steps.start, problem.steps[it.steps.start].not_before)).collect();
        let is_valid =
            others.iter().all(|(_, order)| order.promise == Promise::None) && fits(problem, &firsts, &machines);
        is_valid.then(|| chosen.iter().map(|(_, order)| order.weight).sum())
    };
    (0..1 << problem.orders.len()).filter_map(weight_if_it_fits).max()
}

#[test]
fn small_plants_are_proven_best_or_proven_impossible() {
    let calendars = [Shifts { open: 5, period: 8 }, Shifts { open: 7, period: 9 }];
    let mut rng = Rng::new(1);
    let mut refusals = 0;
    for turn in 0..600 {
        let problem = small_plant(&mut rng, if turn % 3 == 0 { &[] } else { &calendars });
        let no_steps = vec![Vec::new(); 3];
        let solver = Solver {
            problem: &problem,
            now: 0,
            running: &[],
            pins: &no_steps,
            start: &no_steps,
            was_accepted: &problem.orders.iter().map(|order| order.promise == Promise::Kept).collect::<Vec<_>>(),
            is_changed: &vec![true; problem.orders.len()],
            may_have_more_room: false,
            may_break_promises: false,
            known_bound: None,
            effort: Effort::times(0),
            progress: &|_| (),
        };
        match (solver.solve(), best_weight(&problem)) {
            (Ok(outcome), Some(best)) => assert_eq!((outcome.weight, outcome.bound), (best, best), "turn {turn}"),
            (Err(Refusal::Promise { proven: true, .. }), None) => refusals += 1,
            (outcome, best) => panic!("turn {turn}: {:?}, but the best is {best:?}", outcome.map(|it| it.weight)),
        }
    }
    assert!(refusals > 10);
}
