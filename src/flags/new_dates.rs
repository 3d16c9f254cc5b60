//! The flags that say how late jobs get new dates.

use super::{Usage, Values, flags};
use crate::instance::{self, Rescheduling};

flags! {
    struct NewDates {
        /// Working time to spare in each new date [default: 4h, or none in ticks]
        #[flag("margin", "DURATION", "New dates")]
        margin: Option<String>,
        /// Give new dates to the second, and not as whole days
        #[flag("exact-times", "", "New dates")]
        exact_times: bool,
    }
}

impl NewDates {
    pub fn is_any_given(&self) -> bool {
        self.margin.is_some() || self.exact_times
    }

    /// The command that gives all late jobs new dates.
    pub fn command(&self, values: &Values) -> Result<instance::Reschedule, Usage> {
        let usual = instance::Reschedule::usual(&values.units);
        let margin = values.optional_duration("--margin", self.margin.as_ref())?.unwrap_or(usual.margin);
        Ok(instance::Reschedule { margin, whole_days: usual.whole_days && !self.exact_times, ..usual })
    }
}

flags! {
    /// The flags for the rule by which an instance gives overdue jobs new dates without being asked.
    struct Rule {
        /// Give a late job a new date that holds once it is this long overdue, such as 10d
        #[flag("reschedule-after", "DURATION", "New dates")]
        reschedule_after: Option<String>,
    } with {
        new_dates: NewDates,
    }
}

impl Rule {
    pub fn read(&self, values: &Values) -> Result<Option<Rescheduling>, Usage> {
        let Some(after) = &self.reschedule_after else {
            if self.new_dates.is_any_given() {
                return Err(Usage("--margin and --exact-times need --reschedule-after".into()));
            }
            return Ok(None);
        };
        let instance::Reschedule { margin, whole_days, .. } = self.new_dates.command(values)?;
        Ok(Some(Rescheduling { after: values.elapsed("--reschedule-after", after)?, margin, whole_days }))
    }
}
