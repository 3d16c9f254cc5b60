//! The answers that a script gets: events, plans and other readings of an instance, as lines of text.

use std::collections::BTreeMap;

use dueline::instance::{Error, Event, Instance, StepState};

use crate::line::{self, Line};
use crate::plants;

pub fn event(instance: &Instance, event: &Event) -> Vec<String> {
    let mut parts: Vec<_> =
        event.decisions.iter().map(|decision| format!("{} {:?}", decision.job.id, decision.state)).collect();
    parts.extend(event.step.as_ref().map(|step| format!("step {step}")));
    if let Some(time) = event.time
        && time != event.clock
    {
        parts.push(format!("recorded for {}", instance.units().time(time)));
    }
    parts.extend(event.broken_promises.iter().map(|id| format!("breaks the promise of {id}")));
    if parts.is_empty() { Vec::new() } else { vec![parts.join(", ")] }
}

pub fn plan(instance: &Instance) -> Vec<String> {
    let time = |time| instance.units().time(time);
    let mut lines = Vec::new();
    for row in instance.plan() {
        let span = format!("{} to {}", time(row.start), time(row.finish));
        if row.steps.is_empty() {
            lines.push(format!("{} {:?} on {}, {span}", row.job.id, row.state, row.machine));
            continue;
        }
        lines.push(format!("{} {:?}", row.job.id, row.state));
        for step in row.steps {
            let machine = if step.machine.is_empty() { "no machine" } else { &step.machine };
            let (start, finish) = (time(step.start), time(step.finish));
            lines.push(format!("  {} {:?} on {machine}, {start} to {finish}", step.id, step.state));
        }
    }
    lines
}

/// For each machine of a plant, what it has yet to do: `ORDER:STEP START-FINISH`.
pub fn lists(instance: &Instance) -> Vec<String> {
    let mut lists = BTreeMap::<_, Vec<_>>::new();
    for row in instance.plan() {
        for step in row.steps.into_iter().filter(|step| step.state != StepState::Done && !step.machine.is_empty()) {
            let mut entry = format!("{}:{} {}-{}", row.job.id, step.id, step.start, step.finish);
            if step.state == StepState::Running {
                entry += " running";
            }
            if step.pinned {
                entry += " pinned";
            }
            lists.entry(step.machine).or_default().push((step.start, entry));
        }
    }
    let line = |(machine, mut list): (String, Vec<(i64, String)>)| {
        list.sort_by_key(|&(start, _)| start);
        format!("{machine}: {}", list.into_iter().map(|(_, entry)| entry).collect::<Vec<_>>().join(", "))
    };
    lists.into_iter().map(line).collect()
}

pub fn status(instance: &Instance) -> Vec<String> {
    let status = instance.status();
    vec![
        format!("clock {}", instance.units().time(status.clock)),
        format!("{} on time, {} late, {} broken promises", status.accepted, status.rejected, status.broken_promises),
        format!("weight {} of at most {}", status.accepted_weight, status.weight_bound),
        format!("finished: {} on time, {} late", status.finished_on_time, status.finished_late),
    ]
}

pub fn reason(instance: &Instance, id: &str) -> Vec<String> {
    let units = instance.units();
    let Some(bottleneck) = instance.bottleneck(id) else { return vec!["it is not late".to_owned()] };
    let mut lines = vec![
        format!("lacks {} by {}", units.duration(bottleneck.shortfall), units.time(bottleneck.time)),
        format!("could be on time for {}", units.time(bottleneck.earliest_accepted_due)),
    ];
    if let Some(obstacle) = instance.obstacle(id) {
        let step = if obstacle.step.is_empty() { String::new() } else { format!(", for step {}", obstacle.step) };
        lines.push(format!("{:?} on {}{step}", obstacle.kind, obstacle.machine));
    }
    lines
}

/// `quote (LENGTH | STEP…) [margin=LENGTH] [release=TIME]`
pub fn quote(instance: &Instance, line: &Line) -> Result<Vec<String>, Error> {
    let margin = line.duration("margin").unwrap_or(0);
    let release = line.time("release");
    let quote = match plants::steps(line) {
        steps if steps.is_empty() => instance.quote_with_release(line::duration(line.word(1)), margin, release)?,
        steps => instance.quote_steps(steps, margin, release)?,
    };
    Ok(vec![
        format!("{} displacing none", instance.units().time(quote.earliest_due_displacing_none)),
        format!("{} as a promise", instance.units().time(quote.earliest_due_as_mandatory)),
    ])
}

pub fn next_change(instance: &Instance) -> Vec<String> {
    vec![instance.next_change().map_or("never".to_owned(), |time| instance.units().time(time))]
}
