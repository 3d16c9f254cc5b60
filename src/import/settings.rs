//! An instance that exists keeps its own settings, whatever the flags of an import say.

use anyhow::{Result, ensure};

use super::source::{Source, Template};
use crate::client::Remote;
use crate::flags::{Rule, Usage, Values};
use crate::notation::Edge;

/// Returns a note if the flags give it another clock or calendar. Another zone is a fault.
pub(super) fn compare_times(remote: &Remote, source: &Source, template: &Template) -> Result<Option<String>> {
    let (info, values) = (remote.info(), Values::of(remote));
    let (name, calendar) = (&info.name, &info.settings.calendar);
    let zone = info.settings.time_zone.as_deref().unwrap_or("plain ticks");
    let asks_zone = source.flags.time_zone.is_some();
    ensure!(
        !asks_zone
            || info.units.zone().map(|zone| zone.iana_name())
                == template.values.units.zone().map(|zone| zone.iana_name()),
        Usage(format!("{name} works in {zone}; leave out --time-zone, or import into a new instance"))
    );
    ensure!(
        info.units.zone().is_some() || template.values.units.zone().is_none(),
        Usage(format!("{name} works in plain ticks, not in dates; import into a new instance"))
    );
    let start = values.optional_time("--start", source.start.as_ref(), Edge::Start)?;
    let differs = source.flags.hours.applied_to(calendar.clone(), &values)? != *calendar
        || start.is_some_and(|start| start != values.clock)
        || template.settings.follow_clock && !info.settings.follow_clock;
    Ok(differs.then(|| {
        format!("{name} keeps its own clock and calendar; `dueline advance` and `dueline calendar` change them")
    }))
}

/// The same for its machines and its rule for new dates.
pub(super) fn compare_machines(remote: &Remote, template: &Template, rule: &Rule) -> Result<Option<String>> {
    let (name, settings) = (&remote.info().name, &remote.info().settings);
    let differs = template.machines_for(name).is_some_and(|asked| asked.len() != settings.machines.len().max(1))
        || rule.read(&Values::of(remote))?.is_some_and(|asked| Some(asked) != settings.rescheduling);
    Ok(differs
        .then(|| format!("{name} keeps its own machines and rule for new dates; `dueline configure` changes them")))
}
