//! The flags that say how late jobs get new dates.

use super::{Usage, Values, flags};
use crate::instance::{self, Rescheduling};

/// Half a shift. Without any margin, the first delay would break the new promises.
const DEFAULT_MARGIN: i64 = 4 * 3600;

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

    /// For all late jobs.
    pub fn command(&self, values: &Values) -> Result<instance::Reschedule, Usage> {
        let has_dates = values.units.zone().is_some();
        let margin = values.optional_duration("--margin", self.margin.as_ref())?;
        let margin = margin.unwrap_or(if has_dates { DEFAULT_MARGIN } else { 0 });
        Ok(instance::Reschedule { jobs: Vec::new(), margin, whole_days: has_dates && !self.exact_times })
    }
}

flags! {
    /// An instance's own rule.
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
