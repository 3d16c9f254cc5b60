//! The flags that describe a plant's work centres.

use super::machines::{Machines, OfCentre};
use super::{Hours, Usage, Values};
use crate::instance::{Machine, WorkCentre, echo};

/// The flags that can be given for each work centre.
#[derive(Clone, Copy)]
pub(crate) struct CentreFlags<'a> {
    pub machines: &'a [OfCentre<Machines>],
    pub changeovers: &'a [OfCentre<String>],
    pub hours: &'a Hours,
}

impl CentreFlags<'_> {
    /// A centre as the flags have it, with its machines if they say which.
    pub fn centre(self, name: &str, values: &Values) -> Result<(WorkCentre, Option<Vec<Machine>>), Usage> {
        let machines = OfCentre::find(self.machines, name);
        let changeover = OfCentre::find(self.changeovers, name).map(|changeover| &changeover.value);
        let mut centre = WorkCentre::new(name);
        centre.unlimited = machines.is_some_and(|machines| machines.value == Machines::Unlimited);
        centre.changeover = values.optional_duration("--changeover", changeover)?.unwrap_or(0);
        centre.calendar.shifts = self.hours.shifts_of(Some(name));
        Ok((centre, machines.map(|machines| machines.in_plant(name))))
    }

    /// Returns notes on the centres that the flags name, and that are none of `centres`.
    pub fn check_names(self, centres: &[&str]) -> Result<Vec<String>, Usage> {
        let notes = [
            OfCentre::check("--machines", self.machines, centres)?,
            OfCentre::check("--changeover", self.changeovers, centres)?,
            OfCentre::check("--shift", &self.hours.shift, centres)?,
        ];
        Ok(notes.into_iter().flatten().collect())
    }

    /// A note for each flag that names this centre in vain, since its work is done outside.
    pub fn unused_outside(self, centre: &str) -> Vec<String> {
        let limits_machines = self.machines.iter().any(|it| it.names(centre) && it.value != Machines::Unlimited);
        let has_changeover = self.changeovers.iter().any(|it| it.names(centre));
        let flags = [("--machines", limits_machines), ("--changeover", has_changeover)];
        let given = flags.into_iter().filter(|(_, is_given)| *is_given);
        given.map(|(flag, _)| format!("{flag} has no effect on {}, whose work is done outside", echo(centre))).collect()
    }
}
