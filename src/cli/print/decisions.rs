//! Events in a planner's words: "3 is on time; displaces 2".

use super::plans::summary;
use super::text::{ALARM, plain, some_of, some_of_more};
use crate::client::{Info, Record};
use crate::instance::{Cause, Decision, Delays, Event, NewDate, Setup, State, Units};
use crate::notation;

/// One line of a watch.
pub(in crate::cli) fn entry(record: &Record, units: &Units) -> String {
    let clock = if units.zone().is_some() { format!("[{}] ", units.time(record.event.clock)) } else { String::new() };
    let author = record.author.as_ref().map(|name| format!(" (by {})", plain(name))).unwrap_or_default();
    format!("#{} {clock}{}{author}", record.revision, sentence(record, units))
}

/// The first line of a watch.
pub(in crate::cli) fn opening(info: &Info, jobs: &[Decision]) -> String {
    let running = info.status.running_jobs.iter().filter(|row| row.is_broken_promise()).map(|row| &row.job);
    let waiting = jobs.iter().filter(|it| it.job.mandatory && it.state == State::Rejected).map(|it| &it.job);
    let broken = some_of(running.chain(waiting).map(|job| job.id.as_str()));
    if broken.is_empty() { summary(info) } else { format!("{}{ALARM}; BROKEN: {broken}{ALARM:#}", summary(info)) }
}

/// A decision without its job: the state before, the state after, and whether the job is mandatory.
type Kind = (Option<State>, State, bool);

pub(in crate::cli) fn sentence(record: &Record, units: &Units) -> String {
    use State::{Accepted, Rejected, Removed, Running};
    let event = &record.event;
    let (subject, others) = subject(event, units);
    let clause = |verb: &str, wanted: fn(Kind) -> bool| {
        let is_wanted = |it: &&Decision| wanted((it.previous, it.state, it.job.mandatory));
        let at_hand = event.decisions.iter().filter(is_wanted).count();
        let unnamed =
            record.count_decisions(|previous, state, mandatory| wanted((previous, state, mandatory))) - at_hand;
        let ids = some_of_more(others.iter().filter(is_wanted).map(|it| it.job.id.as_str()), unnamed);
        if ids.is_empty() { None } else { Some(format!("{verb} {ids}")) }
    };
    let broken_ids = event.broken_promises.iter().map(String::as_str);
    let broken = some_of_more(broken_ids, record.count_broken_promises() - event.broken_promises.len());
    let regained = if event.cause == Cause::JobsRescheduled { "promises" } else { "now keeps the promise for" };
    let breaks =
        if broken.is_empty() { None } else { Some(format!("{ALARM}BREAKS THE PROMISE for {broken}{ALARM:#}")) };
    let moves = match &event.plan {
        Some(plan) if plan.moved > 0 => Some(format!("moves {}", notation::counted(plan.moved, "job"))),
        _ => None,
    };
    let clauses = [
        Some(subject),
        clause("plans on time", |kind| matches!(kind, (None, Accepted, _))),
        clause("plans late", |kind| matches!(kind, (None, Rejected, _))),
        clause("updates", |(previous, state, _)| previous == Some(state)),
        clause("removes", |kind| matches!(kind, (_, Removed, _))),
        clause("pauses", |kind| matches!(kind, (Some(Running), Accepted | Rejected, _))),
        stranded_steps(event, units),
        breaks,
        new_dates(&event.new_dates, units),
        clause("displaces", |kind| matches!(kind, (Some(Accepted), Rejected, false))),
        clause(regained, |kind| matches!(kind, (Some(Rejected), Accepted, true))),
        clause("wins back", |kind| matches!(kind, (Some(Rejected), Accepted, false))),
        moves,
        event.delays.map(|delays| delay_of_late_jobs(delays, units)),
    ];
    clauses.into_iter().flatten().collect::<Vec<_>>().join("; ")
}

/// The half-made steps of a plant that lie at a machine which is down. Their orders keep their states.
fn stranded_steps(event: &Event, units: &Units) -> Option<String> {
    let machines = &event.setup.as_ref()?.machines;
    let is_down = |name: &String| machines.iter().any(|it| it.name == *name && it.is_down_at(event.clock));
    let mut clauses = Vec::new();
    for order in event.decisions.iter().map(|decision| &decision.job) {
        for step in order.steps.iter().filter(|step| !step.is_running() && !step.is_done()) {
            if step.progress.machine.as_ref().is_some_and(is_down) {
                let left = units.duration(step.processing_time);
                clauses.push(format!("{} step {} is paused with {left} left", plain(&order.id), plain(&step.id)));
            }
        }
    }
    if clauses.is_empty() { None } else { Some(clauses.join("; ")) }
}

fn new_dates(dates: &[NewDate], units: &Units) -> Option<String> {
    if dates.is_empty() {
        return None;
    }
    let offers: Vec<_> = dates.iter().map(|it| format!("{} for {}", it.job_id, units.deadline(it.due))).collect();
    let offers = some_of(offers.iter().map(String::as_str));
    Some(format!("a new date could promise {offers}"))
}

fn delay_of_late_jobs(Delays { count, longest }: Delays, units: &Units) -> String {
    let jobs = notation::counted(count as usize, "late job");
    let by = if count == 1 { "by" } else { "by up to" };
    format!("delays {jobs} {by} {}", notation::write_elapsed(longest, units))
}

/// The first clause, and the decisions that it does not tell of.
fn subject<'a>(event: &'a Event, units: &Units) -> (String, &'a [Decision]) {
    let subject = match (event.cause, event.decisions.split_first()) {
        (
            Cause::JobAdded
            | Cause::JobUpdated
            | Cause::JobRemoved
            | Cause::JobStarted
            | Cause::JobPaused
            | Cause::JobCompleted,
            Some((named, others)),
        ) => return (verdict(named, event, units), others),
        (Cause::InstanceCreated, _) => "created".to_owned(),
        (Cause::InstanceUpdated, _) => {
            event.setup.as_ref().map(|setup| new_setup(setup, event.clock, units)).unwrap_or_default()
        }
        (Cause::ClockAdvanced, _) => format!("clock at {}", units.time(event.clock)),
        (Cause::StepsPinned, _) => "pins set".to_owned(),
        (Cause::CalendarSet, _) => "calendar set".to_owned(),
        (Cause::JobsRescheduled, None) => "no job is late".to_owned(),
        (Cause::JobsRescheduled, _) => "new dates".to_owned(),
        _ => "jobs edited".to_owned(),
    };
    (subject, &event.decisions)
}

fn new_setup(Setup { machines, rescheduling, work_centres }: &Setup, clock: i64, units: &Units) -> String {
    let mut text = notation::counted(machines.len(), "machine");
    if !work_centres.is_empty() {
        text += &format!(" in {}", notation::counted(work_centres.len(), "work centre"));
    }
    for machine in machines {
        if let Some(back) = machine.down_until
            && back > clock
        {
            text += &format!(", machine {} down until {}", plain(&machine.name), units.time(back));
        }
    }
    if let Some(rule) = rescheduling {
        text += &format!(", new dates after {}", notation::write_elapsed(rule.after, units));
    }
    text
}

/// What became of the job that a write names.
fn verdict(Decision { job, state, previous }: &Decision, event: &Event, units: &Units) -> String {
    let time = event.time.unwrap_or(job.due);
    let now = match state {
        State::Accepted if job.mandatory => "promised".to_owned(),
        State::Accepted => "on time".to_owned(),
        State::Rejected if job.mandatory => format!("{ALARM}a BROKEN PROMISE{ALARM:#}"),
        State::Rejected => "late".to_owned(),
        State::Running if *previous == Some(State::Running) => "running".to_owned(),
        State::Running => {
            let machine = event.machine.as_ref().map(|name| format!(" on machine {}", plain(name))).unwrap_or_default();
            return format!("{} started at {}{machine}", plain(&job.id), units.time(time));
        }
        State::Removed => return format!("{} removed", plain(&job.id)),
        State::Done => {
            let how = match job.original_due.unwrap_or(job.due) {
                first if time <= first => "on time".to_owned(),
                first if time <= job.due => format!("{} late, but by its new date", units.duration(time - first)),
                first => format!("{} late", units.duration(time - first)),
            };
            return format!("{} done at {}, {how}", plain(&job.id), units.time(time));
        }
    };
    if let Some(step) = job.steps.iter().find(|step| Some(&step.id) == event.step.as_ref()) {
        let at = units.time(time);
        let machine = step.progress.machine.as_ref().map(|name| format!(" on {}", plain(name))).unwrap_or_default();
        let report = if step.is_running() {
            format!("started at {at}{machine}")
        } else if step.is_done() {
            format!("done at {at}")
        } else {
            format!("paused at {at} with {} left", units.duration(step.processing_time))
        };
        return format!("{} step {} {report}; the order is {now}", plain(&job.id), plain(&step.id));
    }
    if event.cause == Cause::JobPaused {
        let left = units.duration(job.processing_time);
        return format!("{} paused at {} with {left} left, now {now}", plain(&job.id), units.time(time));
    }
    let updated = match previous {
        None if job.mandatory => "",
        None => "is ",
        Some(_) if *state == State::Accepted && job.mandatory => "updated and ",
        Some(before) if before == state => "updated, still ",
        Some(_) => "updated, now ",
    };
    format!("{} {updated}{now}", plain(&job.id))
}

/// The board is tested against the same table.
#[test]
fn events_have_the_words_of_the_table() {
    use prost_reflect::{DescriptorPool, DynamicMessage};

    let pool = DescriptorPool::decode(&include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.bin"))[..]).unwrap();
    let cases: serde_json::Map<_, _> = serde_json::from_str(include_str!("../../../tests/words.json")).unwrap();
    for (words, event) in cases {
        let event = DynamicMessage::deserialize(pool.get_message_by_name("dueline.v1.Event").unwrap(), event).unwrap();
        let record = Record::read(Some(event.transcode_to().unwrap())).unwrap();
        let said = sentence(&record, &Units::default());
        assert_eq!(anstream::adapter::strip_str(&said).to_string().to_lowercase(), words);
    }
}
