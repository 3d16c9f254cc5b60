//! `serve --demo`: a small shop that runs by itself, five minutes to the second.
//!
//! The shop remembers nothing. In each turn, every step of a fixed routine looks at the instance as
//! it stands and may write one command, so visitors can add, finish and cancel what they like.

use std::sync::Arc;
use std::time::Duration;

use fastrand::Rng;
use tokio::time::MissedTickBehavior;

use crate::daemon::{self, Clock, Daemon, Options, Write};
use crate::instance::{Calendar, Command, Instance, InstanceUpdate, Job, Machine, Rescheduling, Settings, Shift};

const MINUTE: i64 = 60;
const HOUR: i64 = 60 * MINUTE;

/// The shop's time that passes in one turn, and the real time that a turn takes.
const TURN: i64 = 5 * MINUTE;
const PACE: Duration = Duration::from_secs(1);

/// So many turns are played at once, so that the first visitor finds a shop with a past.
const HEAD_START: u64 = 100;

/// Orders stop coming at this many open jobs for each machine.
const FULL_BOOK: usize = 12;

struct Centre {
    name: &'static str,
    machines: usize,
    /// Whether its orders differ in worth, and some wait for material.
    is_mixed: bool,
    shift: (&'static str, &'static str),
    parts: [&'static str; 4],
}

static CENTRES: [Centre; 3] = [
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

/// Each with the weight of its orders.
const CUSTOMERS: [(&str, i64); 4] = [("pump works", 1), ("shipyard", 10), ("tram depot", 3), ("dairy", 1)];

struct Turn {
    centre: &'static Centre,
    number: u64,
    dice: Rng,
}

type Step = fn(&Instance, &mut Turn) -> Option<Command>;

const ROUTINE: [Step; 8] =
    [pass_time, finish_job, finish_job, take_order, take_rush_order, start_job, start_job, break_down];

/// Sets the shop going. It stops with the daemon.
pub(super) fn start(daemon: &Arc<Daemon>) {
    tracing::info!("running a simulated shop in memory; open the address below in a browser");
    for (seed, centre) in (1..).zip(&CENTRES) {
        let daemon = Arc::clone(daemon);
        tokio::spawn(async move {
            match run(&daemon, centre, Rng::with_seed(seed)).await {
                Ok(()) | Err(daemon::Error::ShuttingDown) => {}
                Err(error) => tracing::warn!("the demo's {} has stopped: {error}", centre.name),
            }
        });
    }
}

async fn run(daemon: &Arc<Daemon>, centre: &'static Centre, mut dice: Rng) -> daemon::Result<()> {
    let opening = (settings(centre, Clock::system().seconds()), Vec::new());
    daemon.create(centre.name, Write { body: opening, options: Options::default() }).await?;
    let mut pace = tokio::time::interval(PACE);
    pace.set_missed_tick_behavior(MissedTickBehavior::Delay);
    for number in 0.. {
        if number > HEAD_START {
            pace.tick().await;
        }
        for step in ROUTINE {
            let mut turn = Turn { centre, number, dice: dice.fork() };
            if let Some(body) = daemon.read(centre.name, move |live| Ok(step(&live.instance, &mut turn))).await? {
                // A refusal is part of the day: a promise may not fit, or a visitor was quicker.
                match daemon.write(centre.name, Write { body, options: Options::default() }).await {
                    Ok(_) | Err(daemon::Error::Instance(_) | daemon::Error::LimitExceeded { .. }) => {}
                    Err(error) => return Err(error),
                }
            }
        }
    }
    Ok(())
}

fn settings(centre: &Centre, now: i64) -> Settings {
    Settings {
        clock: Some(now - now % TURN),
        time_zone: Some("Europe/Berlin".to_owned()),
        calendar: Calendar { shifts: vec![Shift::new(1..=6, centre.shift.0, centre.shift.1)], ..Calendar::default() },
        machines: Machine::numbered(centre.machines),
        // The shop's days are short, so its new dates are to the minute.
        rescheduling: Some(Rescheduling { margin: HOUR, ..Rescheduling::after(2 * HOUR) }),
        ..Settings::default()
    }
}

/// Nights and Sundays pass in one turn. A repair has to be waited for.
fn pass_time(instance: &Instance, _: &mut Turn) -> Option<Command> {
    let clock = instance.status().clock;
    let night = instance.closed_periods(clock..clock + 72 * HOUR).next();
    let night = night.filter(|closed| closed.start == clock && closed.end > clock + 3 * HOUR);
    Some(Command::AdvanceClock { time: night.map_or(clock + TURN, |night| night.end), allow_backwards: false })
}

fn finish_job(instance: &Instance, _: &mut Turn) -> Option<Command> {
    let status = instance.status();
    let done = status.running_jobs.into_iter().find(|running| running.finish <= status.clock)?;
    Some(Command::Complete { job: done.job.id, time: None })
}

fn start_job(instance: &Instance, _: &mut Turn) -> Option<Command> {
    let status = instance.status();
    let is_free = |machine: &str| status.running_jobs.iter().all(|running| running.machine != machine);
    let next = instance.plan().find(|row| row.start <= status.clock && is_free(&row.machine))?;
    Some(Command::Start { job: next.job.id, time: None })
}

/// The emptier the book, the likelier an order. Customers ask for more than the machines can do.
fn take_order(instance: &Instance, turn: &mut Turn) -> Option<Command> {
    if turn.dice.usize(FULL_BOOK / 2..FULL_BOOK) * turn.centre.machines < instance.open_count() {
        return None;
    }
    let part = turn.dice.choice(turn.centre.parts)?;
    let (takes, slack) = (turn.dice.i64(2..=9) * 15 * MINUTE, turn.dice.i64(1..=14) * HOUR);
    let mut job = order(instance, turn, part, takes, slack)?;
    job.mandatory = turn.dice.u8(..5) == 0;
    if turn.centre.is_mixed && !job.mandatory && turn.dice.u8(..3) == 0 {
        job.release = Some(instance.status().clock + turn.dice.i64(1..=8) * 30 * MINUTE);
    }
    Some(Command::Add(job))
}

fn take_rush_order(instance: &Instance, turn: &mut Turn) -> Option<Command> {
    if turn.number % 45 != 20 {
        return None;
    }
    let takes = turn.dice.i64(3..=6) * 15 * MINUTE;
    Some(Command::Add(order(instance, turn, "rush", takes, 30 * MINUTE)?.mandatory()))
}

/// A job that is due on the half hour, `slack` after the earliest date that could be promised.
fn order(instance: &Instance, turn: &mut Turn, part: &str, takes: i64, slack: i64) -> Option<Job> {
    let due = instance.quote(takes, slack).ok()?.earliest_due_as_mandatory;
    let mut job = Job::new(format!("{part}-{}", 1000 + turn.number), takes, due + (-due).rem_euclid(30 * MINUTE));
    let (customer, weight) = turn.dice.choice(CUSTOMERS)?;
    job.labels.insert("customer".to_owned(), customer.to_owned());
    job.weight = if turn.centre.is_mixed { weight } else { 1 };
    Some(job)
}

fn break_down(instance: &Instance, turn: &mut Turn) -> Option<Command> {
    if turn.number % 135 != 115 {
        return None;
    }
    let clock = instance.status().clock;
    let repair = clock..clock + turn.dice.i64(2..=4) * 30 * MINUTE;
    if turn.centre.machines > 1 {
        let broken = turn.dice.choice(Machine::numbered(turn.centre.machines))?.down_until(repair.end);
        return Some(Command::UpdateInstance(InstanceUpdate {
            set_machines: vec![broken],
            ..InstanceUpdate::default()
        }));
    }
    Some(Command::SetCalendar(Calendar { downtime: vec![repair], ..instance.calendar().clone() }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::instance::{Cause, Event, State};

    /// The events of a thousand turns, and the most jobs that were ever open.
    fn play(centre: &'static Centre, now: i64) -> (Vec<Event>, usize) {
        let (mut instance, _) = Instance::new(settings(centre, now), Vec::new(), now).unwrap();
        let (mut dice, mut events, mut most) = (Rng::with_seed(1), Vec::new(), 0);
        for (number, step) in (0..1000).flat_map(|number| ROUTINE.map(|step| (number, step))) {
            let command = step(&instance, &mut Turn { centre, number, dice: dice.fork() });
            events.extend(command.map(|command| instance.apply(command).unwrap()));
            events.extend(instance.reschedule_overdue());
            most = most.max(instance.open_count());
        }
        (events, most)
    }

    #[test]
    fn every_work_centre_has_an_eventful_week_and_a_bounded_book() {
        // From a Friday morning, a Saturday night and a Monday afternoon.
        for (centre, now) in CENTRES.iter().zip([1_800_000_000, 1_800_140_000, 1_800_280_000]) {
            let (events, most) = play(centre, now);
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
}
