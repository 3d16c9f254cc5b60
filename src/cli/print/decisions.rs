//! Events in a planner's words: "3 accepted; displaces 2".

use super::{ALARM, plain, some_of, summary};
use crate::client::{Info, Record};
use crate::instance::{Cause, Decision, Event, State, Units};

/// One line of a watch.
pub(in crate::cli) fn entry(record: &Record, units: &Units) -> String {
    let clock = units.zone().map(|_| format!("[{}] ", units.time(record.event.clock))).unwrap_or_default();
    let author = record.author.as_ref().map(|name| format!(" (by {})", plain(name))).unwrap_or_default();
    format!("#{} {clock}{}{author}", record.revision, sentence(&record.event, units))
}

/// The first line of a watch.
pub(in crate::cli) fn opening(info: &Info, jobs: &[Decision]) -> String {
    let broken = clause("; BROKEN: ", jobs, |job| job.job.mandatory && job.state == State::Rejected);
    summary(info) + &broken.map(|broken| format!("{ALARM}{broken}{ALARM:#}")).unwrap_or_default()
}

pub(in crate::cli) fn sentence(event: &Event, units: &Units) -> String {
    let (subject, others) = match (event.cause, event.decisions.split_first()) {
        (
            Cause::JobAdded | Cause::JobUpdated | Cause::JobRemoved | Cause::JobStarted | Cause::JobCompleted,
            Some((named, others)),
        ) => (verdict(named, event.time, units), others),
        (Cause::InstanceCreated, _) => ("created".to_owned(), &event.decisions[..]),
        (Cause::ClockAdvanced, _) => (format!("clock at {}", units.time(event.clock)), &event.decisions[..]),
        (Cause::CalendarSet, _) => ("calendar set".to_owned(), &event.decisions[..]),
        _ => ("jobs edited".to_owned(), &event.decisions[..]),
    };
    let moved = |from, to, mandatory| {
        move |it: &Decision| (it.previous, it.state, it.job.mandatory) == (Some(from), to, mandatory)
    };
    let (accepted, rejected) = (State::Accepted, State::Rejected);
    let clauses = [
        Some(subject),
        clause("accepts ", others, |it| it.previous.is_none() && it.state == accepted),
        clause("rejects ", others, |it| it.previous.is_none() && it.state == rejected),
        clause("updates ", others, |it| it.previous == Some(it.state)),
        clause("removes ", others, |it| it.state == State::Removed),
        clause("BREAKS THE PROMISE for ", others, moved(accepted, rejected, true))
            .map(|text| format!("{ALARM}{text}{ALARM:#}")),
        clause("displaces ", others, moved(accepted, rejected, false)),
        clause("now keeps the promise for ", others, moved(rejected, accepted, true)),
        clause("wins back ", others, moved(rejected, accepted, false)),
    ];
    clauses.into_iter().flatten().collect::<Vec<_>>().join("; ")
}

fn clause(verb: &str, decisions: &[Decision], wanted: impl Fn(&Decision) -> bool) -> Option<String> {
    let ids = some_of(decisions.iter().filter(|decision| wanted(decision)).map(|decision| decision.job.id.as_str()));
    (!ids.is_empty()).then(|| format!("{verb}{ids}"))
}

/// What became of the job that a write names.
fn verdict(Decision { job, state, previous }: &Decision, time: Option<i64>, units: &Units) -> String {
    let time = time.unwrap_or(job.due);
    let now = match state {
        State::Accepted if job.mandatory => "promised".to_owned(),
        State::Accepted => "accepted".to_owned(),
        State::Rejected if job.mandatory => format!("{ALARM}a BROKEN PROMISE{ALARM:#}"),
        State::Rejected => "rejected".to_owned(),
        State::Running if *previous == Some(State::Running) => "running".to_owned(),
        State::Running => return format!("{} started at {}", plain(&job.id), units.time(time)),
        State::Removed => return format!("{} removed", plain(&job.id)),
        State::Done => {
            let how =
                if time <= job.due { "on time".to_owned() } else { format!("{} late", units.duration(time - job.due)) };
            return format!("{} done at {}, {how}", plain(&job.id), units.time(time));
        }
    };
    let updated = match previous {
        None => "",
        Some(_) if *state == State::Accepted && job.mandatory => "updated and ",
        Some(before) if before == state => "updated, still ",
        Some(_) => "updated, now ",
    };
    format!("{} {updated}{now}", plain(&job.id))
}
