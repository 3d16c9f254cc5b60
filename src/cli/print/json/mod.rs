//! `--json`. Programs rely on these shapes: fields may be added, but never changed or dropped.
//!
//! Times are numbers for ticks and RFC 3339 for dates. Durations are ticks or seconds.

pub(in crate::cli) mod plants;

use std::io::{BufWriter, Write};
use std::ops::Range;

use anyhow::Result;
use serde::Serialize;
use serde_json::{Value, json};

use crate::client::{Info, Record};
use crate::engine::Bottleneck;
use crate::instance::{Calendar, Cause, Decision, Job, Labels, Machine, Obstacle, ObstacleKind};
use crate::instance::{Rescheduling, ScheduledJob, State, Units};
use crate::notation;

pub(in crate::cli) fn time(time: i64, units: &Units) -> Value {
    notation::write_rfc3339(time, units).map_or(time.into(), Value::from)
}

fn state(state: State) -> &'static str {
    match state {
        State::Accepted => "accepted",
        State::Rejected => "rejected",
        State::Removed => "removed",
        State::Running => "running",
        State::Done => "done",
    }
}

fn cause(cause: Cause) -> &'static str {
    match cause {
        Cause::InstanceCreated => "instance_created",
        Cause::JobAdded => "job_added",
        Cause::JobUpdated => "job_updated",
        Cause::JobRemoved => "job_removed",
        Cause::JobsEdited => "jobs_edited",
        Cause::JobStarted => "job_started",
        Cause::JobCompleted => "job_completed",
        Cause::ClockAdvanced => "clock_advanced",
        Cause::CalendarSet => "calendar_set",
        Cause::InstanceUpdated => "instance_updated",
        Cause::JobPaused => "job_paused",
        Cause::JobsRescheduled => "jobs_rescheduled",
        Cause::StepsPinned => "steps_pinned",
        Cause::Other => "other",
    }
}

fn job(job: &Job, now: State, units: &Units) -> Value {
    json!({
        "id": job.id,
        "state": state(now),
        "processing_time": job.processing_time,
        "due": time(job.due, units),
        "mandatory": job.mandatory,
        "labels": job.labels,
        "weight": job.weight,
        "release": job.release.map(|at| time(at, units)),
        "original_due": job.original_due.map(|at| time(at, units)),
    })
}

pub(in crate::cli) fn scheduled(row: &ScheduledJob, units: &Units) -> Value {
    let mut value = job(&row.job, row.state, units);
    value["start"] = time(row.start, units);
    value["finish"] = time(row.finish, units);
    value["machine"] = row.machine.as_str().into();
    if !row.steps.is_empty() {
        value["steps"] = plants::planned_steps(&row.job.steps, &row.steps, units).into();
    }
    value
}

fn decisions(decisions: &[Decision], units: &Units) -> Value {
    let decision = |decision: &Decision| {
        let mut value = job(&decision.job, decision.state, units);
        value["previous_state"] = decision.previous.map(state).into();
        if !decision.job.steps.is_empty() {
            value["steps"] = decision.job.steps.iter().map(|step| plants::step(step, units)).collect();
        }
        value
    };
    decisions.iter().map(decision).collect()
}

pub(in crate::cli) fn record(record: &Record, units: &Units) -> Value {
    let event = &record.event;
    json!({
        "revision": record.revision,
        "cause": cause(event.cause),
        "clock": time(event.clock, units),
        "time": event.time.map(|at| time(at, units)),
        "commit_time": jiff::Timestamp::try_from(record.commit_time).ok().map(|at| at.to_string()),
        "author": record.author,
        "continued": record.continued,
        "decisions": decisions(&event.decisions, units),
        "decision_count": record.count_decisions(|_, _, _| true),
        "broken_promises": event.broken_promises,
        "broken_promise_count": record.count_broken_promises(),
        "new_dates": Vec::from_iter(event.new_dates.iter().map(|it| json!({ "id": it.job_id, "due": time(it.due, units) }))),
        "delays": event.delays.map(|delays| json!({ "count": delays.count, "longest": delays.longest })),
        "machine": event.machine,
        "step": event.step,
        "setup": event.setup.as_ref().map(|it| setup(&it.machines, it.rescheduling, units)),
        "plan": event.plan.as_ref().map(|plan| {
            json!({ "accepted_weight": plan.accepted_weight, "weight_bound": plan.weight_bound, "moved_count": plan.moved })
        }),
    })
}

pub(in crate::cli) fn snapshot(info: &Info, jobs: &[Decision]) -> Value {
    let clock = time(info.status.clock, &info.units);
    let decisions = decisions(jobs, &info.units);
    json!({ "revision": info.revision, "cause": "snapshot", "clock": clock, "decisions": decisions })
}

pub(in crate::cli) fn info(Info { name, uid, revision, settings, status, units, damaged }: &Info) -> Value {
    let setup = setup(&settings.all_machines(), settings.rescheduling, units);
    json!({
        "name": name,
        "uid": uid,
        "revision": revision,
        "clock": time(status.clock, units),
        "accepted_count": status.accepted,
        "rejected_count": status.rejected,
        "broken_promise_count": status.broken_promises,
        "running": status.running.as_ref().map(|running| scheduled(running, units)),
        "finished_on_time_count": status.finished_on_time,
        "finished_late_count": status.finished_late,
        "time_zone": settings.time_zone,
        "follow_clock": settings.follow_clock,
        "require_edd_order": settings.require_edd_order,
        "calendar": calendar(&settings.calendar, units),
        "damaged": damaged,
        "work_centres": plants::work_centres(settings, units),
        "machines": setup["machines"],
        "rescheduling": setup["rescheduling"],
        "running_jobs": status.running_jobs.iter().map(|running| scheduled(running, units)).collect::<Value>(),
        "running_broken_promise_count": status.running_broken_promises,
        "accepted_weight": status.accepted_weight,
        "weight_bound": status.weight_bound,
        "rescheduled_count": status.rescheduled,
    })
}

pub(in crate::cli) fn setup(machines: &[Machine], rescheduling: Option<Rescheduling>, units: &Units) -> Value {
    let machine = |it: &Machine| json!({ "name": it.name, "down_until": it.down_until.map(|at| time(at, units)) });
    let rule = |it: Rescheduling| json!({ "after": it.after, "margin": it.margin, "whole_days": it.whole_days });
    json!({ "machines": machines.iter().map(machine).collect::<Value>(), "rescheduling": rescheduling.map(rule) })
}

pub(in crate::cli) fn obstacle(obstacle: &Obstacle, units: &Units) -> Value {
    let kind = match obstacle.kind {
        ObstacleKind::NoTime => "no_time",
        ObstacleKind::Release => "release",
        ObstacleKind::Promises => "promises",
        ObstacleKind::OtherJobs => "other_jobs",
    };
    let since = time(obstacle.since, units);
    let mut fields = json!({ "kind": kind, "machine": obstacle.machine, "since": since, "optional_weight": obstacle.optional_weight });
    if !obstacle.step.is_empty() {
        fields["work_centre"] = obstacle.work_centre.clone().into();
        fields["step"] = obstacle.step.clone().into();
        fields["finish_alone"] = time(obstacle.finish_alone, units);
    }
    fields
}

pub(in crate::cli) fn calendar(calendar: &Calendar, units: &Units) -> Value {
    let period = |period: &Range<i64>| json!({ "start": time(period.start, units), "end": time(period.end, units) });
    let shifts = calendar.shifts.iter().map(|it| json!({ "weekdays": it.weekdays, "start": it.start, "end": it.end }));
    json!({
        "shifts": shifts.collect::<Value>(),
        "holidays": calendar.holidays,
        "overtime": calendar.overtime.iter().map(period).collect::<Value>(),
        "downtime": calendar.downtime.iter().map(period).collect::<Value>(),
    })
}

pub(in crate::cli) fn bottleneck(reason: &Bottleneck, units: &Units) -> Value {
    json!({
        "time": time(reason.time, units),
        "capacity": reason.capacity,
        "mandatory_work": reason.mandatory_work,
        "shorter_work": reason.shorter_work,
        "shortfall": reason.shortfall,
        "earliest_accepted_due": time(reason.earliest_accepted_due, units),
    })
}

/// A job as `solve` prints it. It is no [`Value`], since there may be millions.
#[derive(Serialize)]
pub(in crate::cli) struct Placed {
    id: String,
    state: &'static str,
    start: Value,
    finish: Value,
    processing_time: i64,
    due: Value,
    mandatory: bool,
    labels: Labels,
    weight: i64,
    release: Option<Value>,
    original_due: Option<Value>,
    machine: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    steps: Vec<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    bottleneck: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    obstacle: Option<Value>,
}

impl Placed {
    pub fn new(row: ScheduledJob, reason: Option<(Bottleneck, Option<Obstacle>)>, units: &Units) -> Self {
        let Job { id, processing_time, due, mandatory, labels, weight, release, original_due, steps, .. } = row.job;
        let steps = plants::planned_steps(&steps, &row.steps, units);
        let [start, finish, due] = [row.start, row.finish, due].map(|at| time(at, units));
        let [release, original_due] = [release, original_due].map(|at| at.map(|at| time(at, units)));
        let state = state(row.state);
        let machine = row.machine;
        let obstacle = match &reason {
            Some((_, Some(it))) => Some(obstacle(it, units)),
            _ => None,
        };
        let bottleneck = reason.map(|(it, _)| bottleneck(&it, units));
        Self {
            id,
            state,
            start,
            finish,
            processing_time,
            due,
            mandatory,
            labels,
            weight,
            release,
            original_due,
            machine,
            steps,
            bottleneck,
            obstacle,
        }
    }
}

/// Compact JSON in which everything that a terminal would act on is escaped. JSON itself asks that
/// only for the characters below U+0020.
struct TerminalSafe;

impl serde_json::ser::Formatter for TerminalSafe {
    fn write_string_fragment<W: ?Sized + Write>(&mut self, out: &mut W, mut text: &str) -> std::io::Result<()> {
        while let Some((at, letter)) = text.char_indices().find(|&(_, letter)| super::text::is_active(letter)) {
            write!(out, "{}\\u{:04x}", &text[..at], u32::from(letter))?;
            text = &text[at + letter.len_utf8()..];
        }
        out.write_all(text.as_bytes())
    }
}

pub(in crate::cli) fn write(out: &mut impl Write, value: &impl Serialize) -> std::io::Result<()> {
    Ok(value.serialize(&mut serde_json::Serializer::with_formatter(out, TerminalSafe))?)
}

/// Prints a value on a line of its own.
pub(in crate::cli) fn print(value: Value) -> Result<()> {
    let mut line = Vec::new();
    write(&mut line, &value)?;
    line.push(b'\n');
    Ok(std::io::stdout().write_all(&line)?)
}

/// Prints `object` with a last field, `jobs`, which is never in memory whole.
pub(in crate::cli) fn print_with_jobs(object: &Value, jobs: impl Iterator<Item = Value>) -> Result<()> {
    let mut out = BufWriter::new(std::io::stdout().lock());
    write_with_jobs(&mut out, object, jobs)?;
    writeln!(out)?;
    Ok(out.flush()?)
}

pub(in crate::cli) fn write_with_jobs(
    out: &mut impl Write,
    object: &Value,
    jobs: impl Iterator<Item = impl Serialize>,
) -> std::io::Result<()> {
    let mut unclosed = Vec::new();
    write(&mut unclosed, object)?;
    // Drop the closing brace, so that one more field can follow.
    unclosed.pop();
    out.write_all(&unclosed)?;
    write!(out, ",\"jobs\":[")?;
    for (at, job) in jobs.enumerate() {
        out.write_all(if at == 0 { b"" } else { b"," })?;
        write(out, &job)?;
    }
    write!(out, "]}}")
}
