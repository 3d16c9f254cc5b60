//! What a script is told.

use dueline::instance::{Error, Event, Instance};

use crate::line::{self, Line};

pub fn event(instance: &Instance, event: &Event) -> Vec<String> {
    let mut parts: Vec<_> =
        event.decisions.iter().map(|decision| format!("{} {:?}", decision.job.id, decision.state)).collect();
    if let Some(time) = event.time.filter(|&time| time != event.clock) {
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
        lines.push(format!("{} {:?} on {}, {span}", row.job.id, row.state, row.machine));
    }
    lines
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
    lines.extend(instance.obstacle(id).map(|obstacle| format!("{:?} on {}", obstacle.kind, obstacle.machine)));
    lines
}

/// `quote LENGTH [margin=LENGTH] [release=TIME]`
pub fn quote(instance: &Instance, line: &Line) -> Result<Vec<String>, Error> {
    let margin = line.duration("margin").unwrap_or(0);
    let quote = instance.quote_with_release(line::duration(line.word(1)), margin, line.time("release"))?;
    Ok(vec![
        format!("{} displacing none", instance.units().time(quote.earliest_due_displacing_none)),
        format!("{} as a promise", instance.units().time(quote.earliest_due_as_mandatory)),
    ])
}

pub fn next_change(instance: &Instance) -> Vec<String> {
    vec![instance.next_change().map_or("never".to_owned(), |time| instance.units().time(time))]
}
