//! Whether a plant has the places that a file gives its steps.

use crate::instance::{Instance, Step, echo};
use crate::notation::some_of;
use crate::orders::centre::Centre;
use crate::orders::question::Error;

/// Also gives the file's machines the names that they have in the plant, where `2` may be `Milling-2`.
pub(super) fn check(file: &mut Centre, plant: &Instance) -> Result<(), Error> {
    let settings = plant.small_settings();
    for used in &file.work_centres {
        let has_machines = settings.work_centres.iter().any(|centre| centre.name == used.name && !centre.unlimited);
        if let Some(row) = used.outside_row
            && has_machines
        {
            let name = echo(&used.name);
            let advice = "give the outside work a centre of its own";
            return Err(Error::new(format!("row {row} has only a lead time at {name}, which has machines; {advice}")));
        }
    }
    for Step { work_centre, machines: eligible, .. } in file.jobs.iter_mut().flat_map(|order| &mut order.steps) {
        let own = || settings.machines.iter().filter(|it| it.work_centre == *work_centre).map(|it| &it.name);
        for name in eligible {
            let prefixed = format!("{work_centre}-{name}");
            let Some(known) = own().find(|it| *it == name).or_else(|| own().find(|it| **it == prefixed)) else {
                let centre = file.work_centres.iter().find(|centre| centre.name == *work_centre);
                let row = centre.and_then(|centre| centre.machines.get(name)).copied().unwrap_or_default();
                let known = if own().next().is_some() { some_of(own().map(|it| echo(it)), 0) } else { "none".into() };
                let (name, centre) = (echo(name), echo(work_centre));
                return Err(Error::new(format!("row {row}: {name} is no machine of {centre}, which has {known}")));
            };
            name.clone_from(known);
        }
    }
    Ok(())
}
