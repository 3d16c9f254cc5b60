//! The demo's single work centres.

use super::{Action, CUSTOMERS, HOUR, MINUTE, Round, Simulation, next_half_hour, pass_time, usual_settings};
use crate::instance::{Calendar, Command, Instance, InstanceUpdate, Job, Machine, Settings};

/// Orders stop coming at this many open jobs for each machine.
const FULL_BOOK: usize = 12;

pub(super) struct Centre {
    name: &'static str,
    machines: usize,
    /// Whether its orders differ in worth, and some wait for material.
    is_mixed: bool,
    shift: (&'static str, &'static str),
    parts: [&'static str; 4],
}

pub(super) static CENTRES: [Centre; 3] = [
    Centre {
        name: "mill",
        machines: 3,
        is_mixed: true,
        shift: ("06:00", "22:00"),
        parts: ["housing", "flange", "bracket", "manifold"],
    },
    Centre {
        name: "lathe",
        machines: 1,
        is_mixed: false,
        shift: ("07:00", "19:00"),
        parts: ["shaft", "bushing", "spindle", "pulley"],
    },
    Centre {
        name: "laser",
        machines: 1,
        is_mixed: true,
        shift: ("06:00", "22:00"),
        parts: ["panel", "gusset", "cover", "shim"],
    },
];

impl Simulation for Centre {
    const ROUTINE: &[Action<Self>] = &[
        pass_time,
        Self::finish_job,
        Self::finish_job,
        Self::take_order,
        Self::take_rush_order,
        Self::start_job,
        Self::start_job,
        Self::break_down,
    ];

    fn name(&self) -> &'static str {
        self.name
    }

    fn settings(&self, now: i64) -> Settings {
        Settings { machines: Machine::numbered(self.machines), ..usual_settings(now, self.shift) }
    }
}

impl Centre {
    fn finish_job(&self, instance: &Instance, _: &mut Round) -> Option<Command> {
        let status = instance.status();
        let done = status.running_jobs.into_iter().find(|running| running.finish <= status.clock)?;
        Some(Command::Complete { job: done.job.id, time: None })
    }

    fn start_job(&self, instance: &Instance, _: &mut Round) -> Option<Command> {
        let status = instance.status();
        let is_free = |machine: &str| status.running_jobs.iter().all(|running| running.machine != machine);
        let next = instance.plan().find(|row| row.start <= status.clock && is_free(&row.machine))?;
        Some(Command::Start { job: next.job.id, time: None })
    }

    /// The emptier the book, the likelier an order. Customers ask for more than the machines can do.
    fn take_order(&self, instance: &Instance, round: &mut Round) -> Option<Command> {
        if round.rng.usize(FULL_BOOK / 2..FULL_BOOK) * self.machines < instance.open_count() {
            return None;
        }
        let part = round.rng.choice(self.parts)?;
        let takes = round.rng.i64(2..=9) * 15 * MINUTE;
        let slack = round.rng.i64(1..=14) * HOUR;
        let mut job = self.order(instance, round, part, takes, slack)?;
        job.mandatory = round.rng.u8(..5) == 0;
        if self.is_mixed && !job.mandatory && round.rng.u8(..3) == 0 {
            job.release = Some(instance.clock() + round.rng.i64(1..=8) * 30 * MINUTE);
        }
        Some(Command::Add(job))
    }

    fn take_rush_order(&self, instance: &Instance, round: &mut Round) -> Option<Command> {
        if round.number % 45 != 20 {
            return None;
        }
        let takes = round.rng.i64(3..=6) * 15 * MINUTE;
        Some(Command::Add(self.order(instance, round, "rush", takes, 30 * MINUTE)?.mandatory()))
    }

    /// A job that is due on the half hour, `slack` after the earliest date that could be promised.
    fn order(&self, instance: &Instance, round: &mut Round, part: &str, takes: i64, slack: i64) -> Option<Job> {
        let due = instance.quote(takes, slack).ok()?.earliest_due_as_mandatory;
        let mut job = Job::new(format!("{part}-{}", 1000 + round.number), takes, next_half_hour(due));
        let (customer, weight) = round.rng.choice(CUSTOMERS)?;
        job.labels.insert("customer".to_owned(), customer.to_owned());
        job.weight = if self.is_mixed { weight } else { 1 };
        Some(job)
    }

    fn break_down(&self, instance: &Instance, round: &mut Round) -> Option<Command> {
        if round.number % 135 != 115 {
            return None;
        }
        let repair = instance.clock()..instance.clock() + round.rng.i64(2..=4) * 30 * MINUTE;
        if self.machines > 1 {
            let set_machines = vec![round.rng.choice(Machine::numbered(self.machines))?.down_until(repair.end)];
            return Some(Command::UpdateInstance(InstanceUpdate { set_machines, ..InstanceUpdate::default() }));
        }
        Some(Command::SetCalendar(Calendar { downtime: vec![repair], ..instance.calendar().clone() }))
    }
}

#[test]
fn every_work_centre_has_an_eventful_week_and_a_bounded_book() {
    use crate::instance::{Cause, State};

    // From a Friday morning, a Saturday night and a Monday afternoon.
    for (centre, now) in CENTRES.iter().zip([1_800_000_000, 1_800_140_000, 1_800_280_000]) {
        let (events, most) = super::play(centre, now);
        let breakdown = if centre.machines > 1 { Cause::InstanceUpdated } else { Cause::CalendarSet };
        for cause in [Cause::JobAdded, Cause::JobStarted, Cause::JobCompleted, Cause::JobsRescheduled, breakdown] {
            assert!(events.iter().filter(|event| event.cause == cause).count() > 5, "{cause:?}");
        }
        let decisions = || events.iter().flat_map(|event| &event.decisions);
        assert!(decisions().any(|it| it.job.id.starts_with("rush") && it.job.mandatory));
        assert!(decisions().any(|it| (it.previous, it.state) == (Some(State::Accepted), State::Rejected)));
        assert!(most < 2 * FULL_BOOK * centre.machines, "{most} open jobs");
    }
}
