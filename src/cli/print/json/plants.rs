//! What only plants have, as JSON.

use serde_json::{Value, json};

use super::{calendar, time};
use crate::instance::{Load, ScheduledStep, Settings, Step, Units, WorkCentre};

pub(super) fn step(step: &Step, place: &ScheduledStep, units: &Units) -> Value {
    json!({
        "id": step.id,
        "work_centre": step.work_centre,
        "machine": Some(&place.machine).filter(|name| !name.is_empty()),
        "processing_time": step.processing_time,
        "start": time(place.start, units),
        "finish": time(place.finish, units),
        "state": place.state.name(),
        "changeover": place.changeover,
        "pinned": place.pinned,
        "wait": step.wait,
        "eligible": step.machines,
        "family": step.family,
        "labels": step.labels,
    })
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
