//! An instance that exists keeps its own settings, whatever the flags of an import say.

use super::source::{Source, Template};
use crate::flags::{Rule, Usage, Values};
use crate::instance::Units;
use crate::notation::Edge;
use crate::proto::Info;

/// A plant stays one, and no other instance becomes one.
pub(super) fn check_kind(Info { name, settings, .. }: &Info, source: &Source) -> Result<(), Usage> {
    match (settings.is_plant(), source.flags.mapping.plant) {
        (true, false) => Err(Usage(format!("{name} is a plant; give --plant"))),
        (false, true) => Err(Usage(format!("{name} is no plant; import into a new one with --instance"))),
        (true, true) | (false, false) => Ok(()),
    }
}

/// Returns a note if the flags give it another clock or calendar. Another zone is a fault.
pub(super) fn compare_times(info: &Info, source: &Source, template: &Template) -> Result<Option<String>, Usage> {
    let Info { name, settings, units, .. } = info;
    let zone_of = |units: &Units| units.zone().map(|zone| zone.iana_name().map(str::to_owned));
    if source.flags.time_zone.is_some() && zone_of(units) != zone_of(&template.values.units) {
        let zone = settings.time_zone.as_deref().unwrap_or("plain ticks");
        return Err(Usage(format!("{name} works in {zone}; leave out --time-zone, or import into a new instance")));
    }
    if units.zone().is_none() && template.values.units.zone().is_some() {
        return Err(Usage(format!("{name} works in plain ticks, not in dates; import into a new instance")));
    }
    let values = Values::of(info);
    let calendar = &settings.calendar;
    let start = values.optional_time("--start", source.start.as_ref(), Edge::Start)?;
    let calendar_differs = source.flags.hours.applied_to(calendar.clone(), &values)? != *calendar;
    let start_differs = start.is_some_and(|start| start != values.clock);
    let asks_to_follow_clock = template.settings.follow_clock && !settings.follow_clock;
    if !(calendar_differs || start_differs || asks_to_follow_clock) {
        return Ok(None);
    }
    Ok(Some(format!("{name} keeps its own clock and calendar; `dueline advance` and `dueline calendar` change them")))
}

/// Returns a note if the flags give the instance other machines or another rule for new dates.
pub(super) fn compare_machines(info: &Info, template: &Template, rule: &Rule) -> Result<Option<String>, Usage> {
    let Info { name, settings, .. } = info;
    let book_machines_differ = !settings.is_plant()
        && template.machines_for(name).is_some_and(|asked| asked.len() != settings.machines.len().max(1));
    let mut differs =
        book_machines_differ || rule.read(&Values::of(info))?.is_some_and(|asked| Some(asked) != settings.rescheduling);
    for centre in settings.work_centres.iter().filter(|centre| !centre.unlimited) {
        let (asked, machines) = template.flags().centres().centre(&centre.name, &Values::of(info))?;
        let count = settings.machines.iter().filter(|machine| machine.work_centre == centre.name).count();
        let count_differs = machines.is_some_and(|machines| machines.len() != count);
        let changeover_differs = asked.changeover != 0 && asked.changeover != centre.changeover;
        let shifts_differ = !asked.calendar.shifts.is_empty() && asked.calendar.shifts != centre.calendar.shifts;
        differs |= count_differs || changeover_differs || shifts_differ;
    }
    if !differs {
        return Ok(None);
    }
    Ok(Some(format!("{name} keeps its own machines and rule for new dates; `dueline configure` changes them")))
}
