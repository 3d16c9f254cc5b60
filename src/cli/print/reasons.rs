//! Why a job is late, in a planner's words.

use super::text::{plain, some_of};
use crate::client::JobReport;
use crate::engine::Bottleneck;
use crate::instance::{Job, Obstacle, ObstacleKind, State, Status, Units};

/// For wherever a late job is shown with a date that would work.
pub(in crate::cli) const ALONE: &str = "holds for one job alone";

/// What would come of promising a late job.
pub(in crate::cli) enum Promising {
    /// With the ids of the jobs that it would displace.
    Possible(Vec<String>),
    Refused,
}

/// Where a job stands and, for a rejected one: what is in its way, how much is missing, and which date would
/// work.
pub(in crate::cli) fn why(report: &JobReport, promised: Option<Promising>, status: &Status, units: &Units) -> String {
    let row = &report.job;
    let clock = status.clock;
    let id = plain(&row.job.id);
    let due = units.deadline(row.job.due);
    let finish = units.finish(row.start, row.finish);
    let Some(reason) = &report.bottleneck else {
        let state = match row.state {
            State::Running if row.is_broken_promise() => "running, and a broken promise",
            State::Running => "running",
            _ => "on time",
        };
        return format!(
            "{id} is {state}: it starts at {}, finishes at {finish} and is due at {due}.",
            units.time(row.start)
        );
    };
    let verdict = if row.job.mandatory { "is a broken promise" } else { "is late" };
    let mut lines = vec![format!("{id} {verdict}: it is due at {due} and planned to finish at {finish}.")];
    lines.push(match &report.obstacle {
        Some(obstacle) if !row.steps.is_empty() => {
            format!("It is {}.", in_plant(&row.job, reason, obstacle, clock, units))
        }
        _ if row.job.due < clock => "It is overdue: its date has passed already.".to_owned(),
        Some(obstacle) => format!("In its way: {}.", in_general_book(&row.job, reason, obstacle, status, units)),
        None => in_plain_book(&row.job, reason, units),
    });
    lines.extend(promised.map(|promised| match promised {
        Promising::Possible(displaced) if displaced.is_empty() => "Promising it would displace no job.".to_owned(),
        Promising::Possible(displaced) => {
            format!("Promising it would displace {}.", some_of(displaced.iter().map(String::as_str)))
        }
        Promising::Refused => "It cannot be promised for that date.".to_owned(),
    }));
    lines.push(format!(
        "It would be accepted with a due date of {} or later.",
        units.deadline(reason.earliest_accepted_due)
    ));
    lines.push(format!("That {ALONE}; `dueline reschedule` gives late jobs dates that hold together."));
    lines.join("\n")
}

fn in_plain_book(job: &Job, reason: &Bottleneck, units: &Units) -> String {
    let amount = |amount| units.duration(amount);
    let id = plain(&job.id);
    let by = units.deadline(reason.time);
    let takes = amount(job.processing_time);
    let taken = match (reason.mandatory_work, reason.shorter_work) {
        (0, 0) => String::new(),
        (promised, 0) => format!(", of which promised jobs take {}", amount(promised)),
        (0, shorter) => format!(", of which shorter or equal jobs take {}", amount(shorter)),
        (promised, shorter) => {
            format!(", of which promised jobs take {} and shorter or equal jobs {}", amount(promised), amount(shorter))
        }
    };
    if reason.capacity == 0 {
        return format!("The machine has no free working time before {by}.");
    }
    let capacity = amount(reason.capacity);
    let missing = amount(reason.shortfall);
    format!("Until {by} the machine has {capacity}{taken}. {id} needs {takes}, so {missing} is missing.")
}

/// The reason in a few words, for a table.
pub(in crate::cli) fn cause(
    job: &Job,
    reason: &Bottleneck,
    obstacle: Option<&Obstacle>,
    status: &Status,
    units: &Units,
) -> String {
    let start = status.clock;
    if let Some(obstacle) = obstacle
        && !job.steps.is_empty()
    {
        return in_plant(job, reason, obstacle, start, units);
    }
    if job.due < start {
        return "overdue at the start".to_owned();
    }
    if let Some(obstacle) = obstacle {
        return in_general_book(job, reason, obstacle, status, units);
    }
    let [missing, capacity, taken] = amounts(reason, units);
    let rivals = match (reason.mandatory_work, reason.shorter_work) {
        (0, 0) => return format!("{missing} short: only {capacity} until {}", units.deadline(reason.time)),
        (_, 0) => "promised",
        (0, _) => "shorter or equal",
        _ => "promised and shorter",
    };
    format!("{missing} short: {rivals} jobs take {taken} of the {capacity} until {}", units.deadline(reason.time))
}

fn in_general_book(job: &Job, reason: &Bottleneck, obstacle: &Obstacle, status: &Status, units: &Units) -> String {
    let has_weights = job.weight != 1 || status.accepted_weight != status.accepted as i64;
    let [missing, capacity, taken] = amounts(reason, units);
    let takes = units.duration(job.processing_time);
    let rivals = match (obstacle.kind, reason.mandatory_work) {
        (ObstacleKind::NoTime, _) => {
            return format!(
                "too little time is left for its {takes}; even alone, it would end at {}",
                units.deadline(obstacle.finish_alone)
            );
        }
        (ObstacleKind::Release, _) => {
            let release = job.release.map(|release| units.time(release)).unwrap_or_default();
            return format!("its release at {release} leaves too little time for its {takes}");
        }
        (ObstacleKind::Promises, _) => "promised jobs".to_owned(),
        (ObstacleKind::OtherJobs, 0) if !has_weights => "other jobs".to_owned(),
        (ObstacleKind::OtherJobs, _) if !has_weights => "promises and other jobs".to_owned(),
        (ObstacleKind::OtherJobs, 0) => format!("jobs of weight {}", obstacle.optional_weight),
        (ObstacleKind::OtherJobs, _) => format!("promises and jobs of weight {}", obstacle.optional_weight),
    };
    let machine = plain(&obstacle.machine);
    let from = units.time(obstacle.since);
    let to = units.deadline(reason.time);
    format!(
        "{rivals} take {taken} of the {capacity} from {from} to {to} on machine {machine}, which leaves it {missing} short"
    )
}

/// The bottleneck's shortfall, its capacity, and the work of other jobs in it, as durations.
fn amounts(reason: &Bottleneck, units: &Units) -> [String; 3] {
    [reason.shortfall, reason.capacity, reason.mandatory_work + reason.shorter_work]
        .map(|amount| units.duration(amount))
}

/// Why an order is late, and then where it loses its time.
fn in_plant(order: &Job, reason: &Bottleneck, obstacle: &Obstacle, clock: i64, units: &Units) -> String {
    let alone = units.deadline(obstacle.finish_alone);
    let why = match obstacle.kind {
        _ if order.due < clock => "overdue already".to_owned(),
        ObstacleKind::NoTime => format!("too long for the time left: even alone, it would end at {alone}"),
        ObstacleKind::Release => format!("released too late: even alone, it would end at {alone}"),
        ObstacleKind::Promises => "behind promised orders".to_owned(),
        ObstacleKind::OtherJobs => "behind other orders, which it would make late".to_owned(),
    };
    let step = plain(&obstacle.step);
    let centre = plain(&obstacle.work_centre);
    match reason.capacity {
        0 => format!("{why}; it never queues, and takes longest at {centre} (step {step})"),
        waiting => format!("{why}; it queues longest at {centre} (step {step}), for {}", roughly(waiting, units)),
    }
}

/// Working time to the minute, or from ten hours on to the hour.
fn roughly(amount: i64, units: &Units) -> String {
    const HOUR: i64 = 3600;
    if units.zone().is_none() {
        return units.duration(amount);
    }
    let unit = if amount < 10 * HOUR { 60 } else { HOUR };
    let nearest = (amount + unit / 2) / unit * unit;
    format!("{} of working time", units.duration(nearest.max(unit)))
}
