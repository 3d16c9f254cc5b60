//! `serve --demo`: a small shop that runs by itself, five minutes to the second.
//!
//! The shop remembers nothing. In each round, every action of a fixed routine looks at the instance as
//! it stands and may write one command, so visitors can add, finish and cancel what they like.

mod centre;
mod plant;

use std::sync::Arc;
use std::time::Duration;

use fastrand::Rng;
use tokio::time::MissedTickBehavior;

use crate::daemon::{self, Clock, Daemon, Options, Write};
use crate::instance::{Calendar, Command, Instance, Rescheduling, Settings, Shift};

const MINUTE: i64 = 60;
const HOUR: i64 = 60 * MINUTE;

/// The shop's time that passes in one round, and the real time that a round takes.
const ROUND: i64 = 5 * MINUTE;
const PACE: Duration = Duration::from_secs(1);

/// So many rounds are played at once, so that the first visitor finds a shop with a past.
const HEAD_START: u64 = 100;

/// Each customer's name, and the weight of its orders.
const CUSTOMERS: [(&str, i64); 4] = [("pump works", 1), ("shipyard", 10), ("tram depot", 3), ("dairy", 1)];

/// One instance of the demo.
trait Simulation: Sync + 'static {
    const ROUTINE: &[Action<Self>];

    fn name(&self) -> &'static str;
    fn settings(&self, now: i64) -> Settings;
}

type Action<S> = fn(&S, &Instance, &mut Round) -> Option<Command>;

struct Round {
    number: u64,
    rng: Rng,
}

/// Sets the shop going. It stops with the daemon.
pub(super) fn start(daemon: &Arc<Daemon>) {
    tracing::info!("running a simulated shop in memory; open the address below in a browser");
    spawn(daemon, &plant::Works, 0);
    for (seed, centre) in (1..).zip(&centre::CENTRES) {
        spawn(daemon, centre, seed);
    }
}

fn spawn(daemon: &Arc<Daemon>, simulation: &'static impl Simulation, seed: u64) {
    let daemon = Arc::clone(daemon);
    tokio::spawn(async move {
        match run(&daemon, simulation, Rng::with_seed(seed)).await {
            Ok(()) | Err(daemon::Error::ShuttingDown) => {}
            Err(error) => tracing::warn!("the demo's {} has stopped: {error}", simulation.name()),
        }
    });
}

async fn run<S: Simulation>(daemon: &Arc<Daemon>, simulation: &'static S, mut rng: Rng) -> daemon::Result<()> {
    let name = simulation.name();
    let opening = (simulation.settings(Clock::system().seconds()), Vec::new());
    daemon.create(name, Write { body: opening, options: Options::default() }).await?;
    let mut pace = tokio::time::interval(PACE);
    pace.set_missed_tick_behavior(MissedTickBehavior::Delay);
    for number in 0.. {
        if number > HEAD_START {
            pace.tick().await;
        }
        for &action in S::ROUTINE {
            let mut round = Round { number, rng: rng.fork() };
            let command = daemon.read(name, move |live| Ok(action(simulation, &live.instance, &mut round))).await?;
            let Some(body) = command else { continue };
            // A refusal is part of the day: a promise may not fit, or a visitor was quicker.
            match daemon.write(name, Write { body, options: Options::default() }).await {
                Ok(_) | Err(daemon::Error::Instance(_) | daemon::Error::LimitExceeded { .. }) => {}
                Err(error) => return Err(error),
            }
        }
    }
    Ok(())
}

/// For an instance that works these hours from Monday to Saturday.
fn usual_settings(now: i64, (start, end): (&str, &str)) -> Settings {
    Settings {
        clock: Some(now - now % ROUND),
        time_zone: Some("Europe/Berlin".to_owned()),
        calendar: Calendar { shifts: vec![Shift::new(1..=6, start, end)], ..Calendar::default() },
        // The shop's days are short, so its new dates are to the minute.
        rescheduling: Some(Rescheduling { margin: HOUR, ..Rescheduling::after(2 * HOUR) }),
        ..Settings::default()
    }
}

/// Nights and Sundays pass in one round. A repair has to be waited for.
fn pass_time<S>(_: &S, instance: &Instance, _: &mut Round) -> Option<Command> {
    let clock = instance.clock();
    let time = match instance.closed_periods(clock..clock + 72 * HOUR).next() {
        Some(night) if night.start == clock && night.end > clock + 3 * HOUR => night.end,
        _ => clock + ROUND,
    };
    Some(Command::AdvanceClock { time, allow_backwards: false })
}

fn next_half_hour(time: i64) -> i64 {
    time + (-time).rem_euclid(30 * MINUTE)
}

/// The events of a thousand rounds, and the most jobs that were ever open.
#[cfg(test)]
fn play<S: Simulation>(simulation: &S, now: i64) -> (Vec<crate::instance::Event>, usize) {
    let (mut instance, _) = Instance::new(simulation.settings(now), Vec::new(), now).unwrap();
    let mut rng = Rng::with_seed(1);
    let mut events = Vec::new();
    let mut most = 0;
    for number in 0..1000 {
        for action in S::ROUTINE {
            let command = action(simulation, &instance, &mut Round { number, rng: rng.fork() });
            events.extend(command.map(|command| instance.apply(command).unwrap()));
            events.extend(instance.reschedule_overdue());
            most = most.max(instance.open_count());
        }
    }
    (events, most)
}
