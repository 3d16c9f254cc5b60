//! The demo's plant, whose orders go through several work centres.

use super::{Action, CUSTOMERS, HOUR, MINUTE, Round, Simulation, next_half_hour, pass_time, usual_settings};
use crate::instance::{Command, CompleteStep, Instance, InstanceUpdate, Job, Machine, ScheduledStep, Settings};
use crate::instance::{StartStep, Step, StepState, WorkCentre};

/// Orders stop coming at this many.
const FULL_BOOK: usize = 22;

/// Each part with its work centres, and the quarters of an hour that it takes there on average.
const PARTS: [(&str, &[(&str, i64)]); 5] = [
    ("shaft", &[("saw", 2), ("turning", 7), ("hardening", 16), ("grinding", 4)]),
    ("flange", &[("saw", 2), ("turning", 6), ("milling", 5), ("inspection", 2)]),
    ("housing", &[("milling", 10), ("inspection", 2)]),
    ("gear", &[("saw", 3), ("turning", 5), ("milling", 7), ("hardening", 16), ("grinding", 5)]),
    ("bushing", &[("saw", 1), ("turning", 6)]),
];

const MATERIALS: [&str; 3] = ["steel", "steel", "bronze"];
const SHARED_CENTRES: [&str; 2] = ["turning", "milling"];

pub(super) struct Works;

impl Simulation for Works {
    const ROUTINE: &[Action<Self>] = &[
        pass_time,
        Self::finish_step,
        Self::finish_step,
        Self::finish_step,
        Self::take_order,
        Self::take_rush_order,
        Self::start_step,
        Self::start_step,
        Self::start_step,
        Self::break_down,
    ];

    fn name(&self) -> &'static str {
        "works"
    }

    fn settings(&self, now: i64) -> Settings {
        let work_centres = vec![
            WorkCentre::new("saw"),
            WorkCentre::new("turning").with_changeover(15 * MINUTE),
            WorkCentre::new("milling"),
            WorkCentre::new("hardening").unlimited(),
            WorkCentre::new("grinding"),
            WorkCentre::new("inspection"),
        ];
        Settings { work_centres, machines: machines_in_pairs(), ..usual_settings(now, ("06:00", "22:00")) }
    }
}

fn machines_in_pairs() -> Vec<Machine> {
    let pair = |centre: &str| [1, 2].map(|number| Machine::new(format!("{centre}-{number}")).in_centre(centre));
    SHARED_CENTRES.into_iter().flat_map(pair).collect()
}

/// The first step of the plan that is `wanted`, with its order's id.
fn find_step(plant: &Instance, mut wanted: impl FnMut(&ScheduledStep) -> bool) -> Option<(String, String)> {
    plant.plan().find_map(|row| Some((row.job.id, row.steps.into_iter().find(&mut wanted)?.id)))
}

impl Works {
    /// Now and then, a step takes a round longer than planned.
    fn finish_step(&self, plant: &Instance, round: &mut Round) -> Option<Command> {
        let is_over = |step: &ScheduledStep| step.state == StepState::Running && step.finish <= plant.clock();
        let (order, step) = find_step(plant, |step| is_over(step) && round.rng.u8(..3) > 0)?;
        Some(Command::CompleteStep(CompleteStep::new(order, step)))
    }

    fn start_step(&self, plant: &Instance, _: &mut Round) -> Option<Command> {
        let is_busy = |name: &str| {
            let runs_there = |step: &ScheduledStep| step.state == StepState::Running && step.machine == name;
            !name.is_empty() && find_step(plant, runs_there).is_some()
        };
        let is_due = |step: &ScheduledStep| step.state == StepState::Ready && step.start <= plant.clock();
        let (order, step) = find_step(plant, |step| is_due(step) && !is_busy(&step.machine))?;
        Some(Command::StartStep(StartStep::new(order, step)))
    }

    /// The emptier the book, the likelier an order. Customers ask for more than the machines can do.
    fn take_order(&self, plant: &Instance, round: &mut Round) -> Option<Command> {
        if round.rng.usize(FULL_BOOK / 2..FULL_BOOK) < plant.open_count() {
            return None;
        }
        let slack = round.rng.i64(1..=10) * HOUR;
        let mut order = order(plant, round, "A", slack)?;
        order.mandatory = round.rng.u8(..5) == 0;
        Some(Command::Add(order))
    }

    fn take_rush_order(&self, plant: &Instance, round: &mut Round) -> Option<Command> {
        if round.number % 90 != 40 {
            return None;
        }
        Some(Command::Add(order(plant, round, "RUSH", 2 * HOUR)?.mandatory()))
    }

    fn break_down(&self, plant: &Instance, round: &mut Round) -> Option<Command> {
        if round.number % 135 != 125 {
            return None;
        }
        let back = plant.clock() + round.rng.i64(2..=4) * 30 * MINUTE;
        let set_machines = vec![round.rng.choice(machines_in_pairs())?.down_until(back)];
        Some(Command::UpdateInstance(InstanceUpdate { set_machines, ..InstanceUpdate::default() }))
    }
}

/// An order that is due on the half hour, `slack` after the earliest date that could be promised.
fn order(plant: &Instance, round: &mut Round, prefix: &str, slack: i64) -> Option<Job> {
    let (part, route) = round.rng.choice(PARTS)?;
    let (customer, weight) = round.rng.choice(CUSTOMERS)?;
    let material = round.rng.choice(MATERIALS)?;
    let step = |(&(centre, quarters), number): (&(&str, i64), usize)| {
        let length = round.rng.i64(2 * quarters..=4 * quarters) * 5 * MINUTE;
        Step::new(centre, length).with_id((10 * number).to_string()).with_family(material)
    };
    let steps: Vec<_> = route.iter().zip(1..).map(step).collect();

    let due = plant.quote_steps(steps.clone(), slack, None).ok()?.earliest_due_as_mandatory;
    let mut order = Job::routed(format!("{prefix}-{}", 1000 + round.number), steps, next_half_hour(due));
    order.labels.insert("customer".to_owned(), customer.to_owned());
    order.labels.insert("part".to_owned(), format!("{material} {part}"));
    Some(order.with_weight(weight))
}

#[test]
fn the_plant_has_an_eventful_week_and_a_bounded_book() {
    use crate::instance::{Cause, State};

    let (events, most) = super::play(&Works, 1_800_000_000);
    for cause in [Cause::JobAdded, Cause::JobStarted, Cause::JobCompleted, Cause::InstanceUpdated] {
        assert!(events.iter().filter(|event| event.cause == cause).count() > 5, "{cause:?}");
    }
    let decisions = || events.iter().flat_map(|event| &event.decisions);
    assert!(decisions().filter(|it| it.state == State::Done).count() > 30);
    assert!(decisions().any(|it| (it.previous, it.state) == (Some(State::Accepted), State::Rejected)));
    assert!(most < 2 * FULL_BOOK, "{most} open orders");
}
