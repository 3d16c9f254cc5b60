//! A plant's plan: by order, by machine and by work centre.

use std::collections::BTreeMap;

use anyhow::Result;

use super::{Table, Tone, line, plain};
use crate::instance::{Load, ScheduledJob, Settings, State, Step, StepState, Units};
use crate::notation;

/// When each order ships, the late ones last. Once work has begun, it also says where each part is.
pub(in crate::cli) fn orders(rows: &[ScheduledJob], units: &Units) -> Result<()> {
    if rows.is_empty() {
        return Ok(());
    }
    let has_begun = rows.iter().flat_map(|row| &row.job.steps).any(Step::has_begun);
    let mut header = vec!["ORDER", "STATE", "SHIPS", "DUE", "DELAY"];
    if has_begun {
        header.push("NOW");
    }
    header.push("ROUTE");
    let mut table = Table::new(&header);
    let mut rows: Vec<_> = rows.iter().collect();
    rows.sort_by_key(|row| (row.state == State::Rejected, row.finish));
    for row in rows {
        let job = &row.job;
        let due = if units.is_no_deadline(job.due) { "none".to_owned() } else { units.deadline(job.due) };
        let delay = units.delay(job.original_due.unwrap_or(job.due), row.finish);
        let delay = if delay > 0 { rounded(delay, units) } else { String::new() };
        let mut cells = vec![job.id.clone(), state(row).to_owned(), units.finish(row.start, row.finish), due, delay];
        if has_begun {
            cells.push(whereabouts(row));
        }
        cells.push(job.steps.iter().map(|step| step.work_centre.as_str()).collect::<Vec<_>>().join(" > "));
        table.push_in(Tone::alarming_if(row.is_broken_promise()), cells);
    }
    table.print()
}

fn state(row: &ScheduledJob) -> &'static str {
    match (row.state == State::Rejected, row.job.mandatory) {
        (false, false) => "on time",
        (false, true) => "promised",
        (true, false) => "late",
        (true, true) => "BROKEN PROMISE",
    }
}

/// A delay, rounded up to minutes, or from two days on to whole days. Ticks are not rounded.
fn rounded(span: i64, units: &Units) -> String {
    const DAY: i64 = 24 * 3600;
    let grain = if span >= 2 * DAY { DAY } else { 60 };
    let shown = if units.zone().is_some() { (span + grain - 1) / grain * grain } else { span };
    notation::write_elapsed(shown, units)
}

/// Where an order's part is: at its first step that is not done.
fn whereabouts(row: &ScheduledJob) -> String {
    let Some((step, place)) = row.job.steps.iter().zip(&row.steps).find(|(step, _)| !step.is_done()) else {
        return String::new();
    };
    match place.state {
        StepState::Running if !place.machine.is_empty() => format!("on {}", place.machine),
        StepState::Running => format!("at {}", step.work_centre),
        _ if step.has_begun() => format!("paused on {}", place.machine),
        _ => format!("before {}", step.work_centre),
    }
}

/// The steps of one order.
pub(in crate::cli) fn route(row: &ScheduledJob, units: &Units) -> Result<()> {
    let mut table = Table::new(&["STEP", "CENTRE", "MACHINE", "STATE", "TAKES", "START", "FINISH"]);
    for (step, place) in row.job.steps.iter().zip(&row.steps) {
        let state = format!("{}{}", place.state.name(), if place.pinned { ", pinned" } else { "" });
        let names = [&step.id, &step.work_centre, &place.machine, &state].map(String::clone);
        let times =
            [units.duration(step.processing_time), units.time(place.start), units.finish(place.start, place.finish)];
        table.push(names.into_iter().chain(times));
    }
    table.print()
}

/// For each machine that is `wanted` with its centre, the next steps up to `limit`.
pub(in crate::cli) fn machine_lists(
    rows: &[ScheduledJob],
    wanted: impl Fn(&str, &str) -> bool,
    limit: usize,
    units: &Units,
) -> Result<()> {
    let mut lists = BTreeMap::<_, Vec<_>>::new();
    for row in rows {
        for (at, (step, place)) in row.job.steps.iter().zip(&row.steps).enumerate() {
            if !step.is_done() && wanted(&step.work_centre, &place.machine) {
                lists.entry((&step.work_centre, &place.machine)).or_default().push((row, at));
            }
        }
    }
    if lists.is_empty() {
        return line("nothing to do");
    }
    for ((centre, machine), mut steps) in lists {
        steps.sort_by_key(|&(row, at)| (row.steps[at].start, row.steps[at].finish));
        line(format_args!("\n== {} ==", plain(if machine.is_empty() { centre } else { machine })))?;
        let mut table = Table::new(&["START", "FINISH", "ORDER", "STEP", "TAKES", "THE PART", "NOTE"]);
        for (row, at) in steps.into_iter().take(limit) {
            let (step, place) = (&row.job.steps[at], &row.steps[at]);
            let mut notes = Vec::new();
            if place.pinned {
                notes.push("pinned".to_owned());
            }
            if place.changeover > 0 {
                notes.push(format!("change over first, {}", units.duration(place.changeover)));
            }
            if row.job.mandatory {
                notes.push("promised".to_owned());
            }
            let times = [units.time(place.start), units.finish(place.start, place.finish)];
            let work = [row.job.id.clone(), step.id.clone(), units.duration(step.processing_time)];
            table.push_in(
                Tone::alarming_if(row.is_broken_promise()),
                times.into_iter().chain(work).chain([part(row, at), notes.join(", ")]),
            );
        }
        table.print()?;
    }
    Ok(())
}

/// Whether the part is there for this step, or else where it is.
fn part(row: &ScheduledJob, at: usize) -> String {
    match row.steps[at].state {
        StepState::Running => "running".to_owned(),
        StepState::Ready => "ready".to_owned(),
        _ if at == 0 => "not released".to_owned(),
        _ if row.job.steps[..at].iter().all(|step| step.is_done()) => "in its wait".to_owned(),
        _ => whereabouts(row),
    }
}

/// The load is the share of a centre's working time, until the whole plan ends, that has work.
pub(in crate::cli) fn loads(loads: &[Load], units: &Units) -> Result<()> {
    let mut table = Table::new(&["CENTRE", "MACHINES", "STEPS", "WORK", "BUSY UNTIL", "LOAD"]);
    for (rank, load) in loads.iter().enumerate() {
        let machines = if load.machines == 0 { "unlimited".to_owned() } else { load.machines.to_string() };
        let mut share = load.share().map(|share| format!("{:.0}%", 100.0 * share)).unwrap_or_default();
        if rank == 0 && load.machines > 0 && load.work > 0 {
            share += ", the bottleneck";
        }
        let until = if load.open_steps > 0 { units.deadline(load.busy_until) } else { String::new() };
        table.push([
            load.centre.clone(),
            machines,
            load.open_steps.to_string(),
            units.duration(load.work),
            until,
            share,
        ]);
    }
    table.print()
}

pub(in crate::cli) fn centres(settings: &Settings, units: &Units) -> Result<()> {
    let mut table = Table::new(&["CENTRE", "MACHINES", "CHANGEOVER", "HOURS"]);
    for centre in &settings.work_centres {
        let machines = settings.machines.iter().filter(|machine| machine.work_centre == centre.name);
        let machines: Vec<_> = machines.map(|machine| machine.name.as_str()).collect();
        let machines = if centre.unlimited { "unlimited".to_owned() } else { machines.join(", ") };
        let changeover = if centre.changeover > 0 { units.duration(centre.changeover) } else { String::new() };
        let shifts: Vec<_> = centre.calendar.shifts.iter().map(notation::write_shift).collect();
        let hours = match &shifts[..] {
            [] if centre.always_open => "always open".to_owned(),
            [] => "the plant's".to_owned(),
            shifts => shifts.join("; "),
        };
        table.push([centre.name.clone(), machines, changeover, hours]);
    }
    table.print()
}
