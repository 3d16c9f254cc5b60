//! Plans, reasons and calendars in a planner's words.

use std::ops::Range;

use anyhow::Result;

use super::{ALARM, Table, plain};
use crate::client::Info;
use crate::engine::Bottleneck;
use crate::instance::{Calendar, ScheduledJob, State, Units};
use crate::notation;

pub(in crate::cli) fn summary(info: &Info) -> String {
    let status = &info.status;
    let mut text = format!(
        "{} at {}: {} on time, {} late",
        plain(&info.name),
        info.units.time(status.clock),
        status.accepted,
        status.rejected
    );
    if status.broken_promises > 0 {
        let noun = if status.broken_promises == 1 { "PROMISE" } else { "PROMISES" };
        text += &format!(", {ALARM}{} BROKEN {noun}{ALARM:#}", status.broken_promises);
    }
    if let Some(running) = &status.running {
        text += &format!(", {} running", plain(&running.job.id));
    }
    if status.finished_on_time + status.finished_late > 0 {
        text += &format!("; finished {} on time, {} late", status.finished_on_time, status.finished_late);
    }
    text
}

pub(in crate::cli) fn plan(jobs: &[ScheduledJob], units: &Units) -> Result<()> {
    let mut table = Table::new(&["JOB", "STATE", "TAKES", "START", "FINISH", "DUE"]);
    for ScheduledJob { job, state, start, finish } in jobs {
        let (state, alarming) = match (state, job.mandatory) {
            (State::Running, true) if *finish > job.due => ("running, PROMISE LATE", true),
            (State::Running, _) => ("running", false),
            (State::Accepted, true) => ("promised", false),
            (State::Accepted, false) => ("accepted", false),
            (_, true) => ("BROKEN PROMISE", true),
            (_, false) => ("rejected", false),
        };
        let takes = units.duration(job.processing_time);
        let due = if units.is_no_deadline(job.due) { "none".to_owned() } else { units.deadline(job.due) };
        table.push([&job.id, state, &takes, &units.time(*start), &units.deadline(*finish), &due], alarming);
    }
    if jobs.is_empty() { Ok(()) } else { table.print() }
}

/// Where a job stands and, for a rejected one: by when the machine is full, with what, how much is
/// missing, and which date would work.
pub(in crate::cli) fn why(row: &ScheduledJob, reason: Option<&Bottleneck>, units: &Units) -> String {
    let (id, due, finish) = (plain(&row.job.id), units.deadline(row.job.due), units.deadline(row.finish));
    let Some(reason) = reason else {
        let state = if row.state == State::Running { "running" } else { "on time" };
        return format!(
            "{id} is {state}: it starts at {}, finishes at {finish} and is due at {due}.",
            units.time(row.start)
        );
    };
    let amount = |amount| units.duration(amount);
    let (by, takes) = (units.deadline(reason.time), amount(row.job.processing_time));
    let taken = match (reason.mandatory_work, reason.shorter_work) {
        (0, 0) => String::new(),
        (promised, 0) => format!(", of which promised jobs take {}", amount(promised)),
        (0, shorter) => format!(", of which shorter or equal jobs take {}", amount(shorter)),
        (promised, shorter) => {
            format!(", of which promised jobs take {} and shorter or equal jobs {}", amount(promised), amount(shorter))
        }
    };
    let cause = if reason.capacity == 0 {
        format!("The machine has no free working time before {by}.")
    } else {
        format!(
            "Until {by} the machine has {}{taken}. {id} needs {takes}, so {} is missing.",
            amount(reason.capacity),
            amount(reason.shortfall)
        )
    };
    let verdict = if row.job.mandatory { "is a broken promise" } else { "is late" };
    let remedy = units.deadline(reason.earliest_accepted_due);
    format!(
        "{id} {verdict}: it is due at {due} and planned to finish at {finish}.\n{cause}\nIt would be accepted with a due date of {remedy} or later."
    )
}

pub(in crate::cli) fn calendar(calendar: &Calendar, units: &Units) -> String {
    let period =
        |kind, period: &Range<i64>| format!("{kind}  {}..{}", units.time(period.start), units.deadline(period.end));
    let always = calendar.shifts.is_empty().then(|| "no shifts: the machine works around the clock".to_owned());
    let lines = always
        .into_iter()
        .chain(calendar.shifts.iter().map(|shift| format!("shift     {}", plain(&notation::write_shift(shift)))))
        .chain(calendar.holidays.iter().map(|day| format!("holiday   {}", plain(day))))
        .chain(calendar.overtime.iter().map(|it| period("overtime", it)))
        .chain(calendar.downtime.iter().map(|it| period("downtime", it)));
    lines.collect::<Vec<_>>().join("\n")
}
