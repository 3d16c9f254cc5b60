//! Plans and settings in a planner's words.

use std::ops::Range;

use anyhow::Result;

use super::table::{Table, Tone};
use super::text::{ALARM, line, plain, some_of};
use crate::client::Info;
use crate::instance::{Calendar, Job, Machine, Rescheduling, ScheduledJob, Settings, State, Status, StepState, Units};
use crate::notation;

pub(in crate::cli) fn summary(info: &Info) -> String {
    let name = plain(&info.name);
    let status = &info.status;
    let mut text =
        format!("{name} at {}: {} on time, {} late", info.units.time(status.clock), status.accepted, status.rejected);
    let broken_promises = status.broken_promises + status.running_broken_promises;
    if broken_promises > 0 {
        let noun = if broken_promises == 1 { "PROMISE" } else { "PROMISES" };
        text += &format!(", {ALARM}{broken_promises} BROKEN {noun}{ALARM:#}");
    }
    if info.settings.is_plant() && !status.running_jobs.is_empty() {
        text += &format!(", {} of them running", status.running_jobs.len());
    } else if !status.running_jobs.is_empty() {
        text += &format!(", {} running", some_of(status.running_jobs.iter().map(|row| row.job.id.as_str())));
    }
    text += &weight(status);
    if status.finished_on_time + status.finished_late > 0 {
        text += &format!("; finished {} on time, {} late", status.finished_on_time, status.finished_late);
    }
    text
}

/// For a general book, a clause on how good its plan is.
pub(in crate::cli) fn weight(status: &Status) -> String {
    if !status.is_general {
        return String::new();
    }
    match status.weight_bound - status.accepted_weight {
        0 => format!("; weight {} on time, proven best", status.accepted_weight),
        gap => format!("; weight {} on time, at most {gap} more is possible", status.accepted_weight),
    }
}

/// A column is left out if it would say the same of every job.
pub(in crate::cli) fn plan(jobs: &[ScheduledJob], settings: &Settings, units: &Units) -> Result<()> {
    if settings.is_plant() {
        return super::plants::orders(jobs, units);
    }
    let any = |has: fn(&Job) -> bool| jobs.iter().any(|row| has(&row.job));
    let rescheduled = any(|job| job.original_due.is_some());
    let columns = [
        ("JOB", true),
        ("STATE", true),
        ("MACHINE", settings.machines.len() > 1),
        ("WEIGHT", any(|job| job.weight != 1)),
        ("TAKES", true),
        ("RELEASE", any(|job| job.release.is_some())),
        ("START", true),
        ("FINISH", true),
        ("DUE", true),
        ("FIRST DUE", rescheduled),
        ("DELAY", rescheduled),
    ];
    let mut table =
        Table::new(&columns.iter().filter(|(_, is_shown)| *is_shown).map(|(name, _)| *name).collect::<Vec<_>>());
    for row @ ScheduledJob { job, start, finish, machine, .. } in jobs {
        let [first_due, delay] = first_due_and_delay(job, units);
        let cells = [
            job.id.clone(),
            state(row).to_owned(),
            machine.clone(),
            job.weight.to_string(),
            units.duration(job.processing_time),
            job.release.map(|release| units.time(release)).unwrap_or_default(),
            units.time(*start),
            units.finish(*start, *finish),
            if units.is_no_deadline(job.due) { "none".to_owned() } else { units.deadline(job.due) },
            first_due,
            delay,
        ];
        let shown = cells.into_iter().zip(columns).filter(|(_, (_, is_shown))| *is_shown);
        table.push_in(Tone::alarming_if(row.is_broken_promise()), shown.map(|(cell, _)| cell));
    }
    if jobs.is_empty() { Ok(()) } else { table.print() }
}

fn state(row: &ScheduledJob) -> &'static str {
    match (row.state, row.job.mandatory) {
        (State::Running, _) if row.is_broken_promise() => "running, PROMISE LATE",
        (State::Running, _) => "running",
        (State::Accepted, true) => "promised",
        (State::Accepted, false) => "accepted",
        (_, true) => "BROKEN PROMISE",
        (_, false) => "rejected",
    }
}

/// Both are empty for a job that has not been rescheduled.
fn first_due_and_delay(job: &Job, units: &Units) -> [String; 2] {
    let both = |first| [units.deadline(first), notation::write_elapsed(units.delay(first, job.due), units)];
    job.original_due.map(both).unwrap_or_default()
}

/// The rescheduled ones among `jobs`.
pub(in crate::cli) fn new_dates<'a>(jobs: impl Iterator<Item = &'a Job>, units: &Units) -> Result<()> {
    let mut table = Table::new(&["JOB", "FIRST DUE", "NEW DATE", "DELAY"]);
    let mut rescheduled = jobs.filter(|job| job.original_due.is_some()).peekable();
    if rescheduled.peek().is_none() {
        return Ok(());
    }
    for job in rescheduled {
        let [first_due, delay] = first_due_and_delay(job, units);
        table.push([job.id.clone(), first_due, units.deadline(job.due), delay]);
    }
    table.print()
}

/// The machines, and the rule for new dates.
pub(in crate::cli) fn setup(Info { settings, status, units, .. }: &Info) -> Result<()> {
    if settings.is_plant() {
        super::plants::centres(settings, units)?;
        line("")?;
    }
    let runs_on = |row: &ScheduledJob, name: &str| match &row.steps[..] {
        [] => row.machine == name,
        steps => steps.iter().any(|step| step.state == StepState::Running && step.machine == name),
    };
    let mut table = Table::new(&["MACHINE", "STATE"]);
    for Machine { name, down_until, .. } in settings.all_machines() {
        let state = if let Some(back) = down_until
            && back > status.clock
        {
            format!("down until {}", units.time(back))
        } else if let Some(row) = status.running_jobs.iter().find(|row| runs_on(row, &name)) {
            format!("runs {}", row.job.id)
        } else {
            "free".to_owned()
        };
        table.push([name, state]);
    }
    table.print()?;
    let Some(Rescheduling { after, margin, whole_days }) = settings.rescheduling else {
        return line("late jobs keep their dates until `dueline reschedule`");
    };
    let after = notation::write_elapsed(after, units);
    let margin = units.duration(margin);
    let days = if whole_days { ", as a whole day" } else { "" };
    line(format_args!("a job that is {after} overdue gets a new date with {margin} to spare{days}"))
}

pub(in crate::cli) fn calendar(calendar: &Calendar, without_shifts: &str, units: &Units) -> String {
    let period =
        |kind, period: &Range<i64>| format!("{kind}  {}..{}", units.time(period.start), units.deadline(period.end));
    let mut lines = Vec::new();
    if calendar.shifts.is_empty() {
        lines.push(without_shifts.to_owned());
    }
    lines.extend(calendar.shifts.iter().map(|shift| format!("shift     {}", plain(&notation::write_shift(shift)))));
    lines.extend(calendar.holidays.iter().map(|day| format!("holiday   {}", plain(day))));
    lines.extend(calendar.overtime.iter().map(|it| period("overtime", it)));
    lines.extend(calendar.downtime.iter().map(|it| period("downtime", it)));
    lines.join("\n")
}
