//! What only plants have, as JSON.

use serde_json::{Value, json};

use super::{calendar, time};
use crate::instance::{Load, ScheduledStep, Settings, Step, Units, WorkCentre};

pub(super) fn step(step: &Step, units: &Units) -> Value {
    json!({
        "id": step.id,
        "work_centre": step.work_centre,
        "processing_time": step.processing_time,
        "wait": step.wait,
        "eligible": step.machines,
        "family": step.family,
        "labels": step.labels,
        "started": step.progress.started.map(|at| time(at, units)),
        "finished": step.progress.finished.map(|at| time(at, units)),
    })
}

pub(super) fn planned_steps(steps: &[Step], places: &[ScheduledStep], units: &Units) -> Vec<Value> {
    let planned = |(it, place): (&Step, &ScheduledStep)| {
        let mut value = step(it, units);
        value["machine"] = if place.machine.is_empty() { Value::Null } else { place.machine.as_str().into() };
        value["start"] = time(place.start, units);
        value["finish"] = time(place.finish, units);
        value["state"] = place.state.name().into();
        value["changeover"] = place.changeover.into();
        value["pinned"] = place.pinned.into();
        value
    };
    steps.iter().zip(places).map(planned).collect()
}

pub(in crate::cli) fn work_centres(settings: &Settings, units: &Units) -> Value {
    let centre = |centre: &WorkCentre| {
        let machines = settings.machines.iter().filter(|machine| machine.work_centre == centre.name);
        let machines =
            machines.map(|machine| json!({ "name": machine.name, "calendar": calendar(&machine.calendar, units) }));
        json!({
            "name": centre.name,
            "machines": machines.collect::<Value>(),
            "unlimited": centre.unlimited,
            "always_open": centre.always_open,
            "changeover": centre.changeover,
            "calendar": calendar(&centre.calendar, units),
        })
    };
    settings.work_centres.iter().map(centre).collect()
}

pub(in crate::cli) fn loads(loads: &[Load], units: &Units) -> Value {
    let load = |load: &Load| {
        json!({
            "name": load.centre,
            "machine_count": load.machines,
            "open_step_count": load.open_steps,
            "work": load.work,
            "capacity": load.capacity,
            "busy_until": time(load.busy_until, units),
        })
    };
    loads.iter().map(load).collect()
}
