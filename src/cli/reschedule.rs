//! `reschedule`, and the flags that say how late jobs get new dates.

use anyhow::{Result, ensure};
use clap::Args;

use super::connect::Writing;
use super::values::Values;
use super::{Usage, print};
use crate::instance::{self, Command, Rescheduling};

/// Half a shift. Without any margin, the first delay would break the new promises.
const DEFAULT_MARGIN: i64 = 4 * 3600;

#[derive(Args)]
pub(super) struct NewDates {
    /// Working time to spare in each new date [default: 4h, or none in ticks]
    #[arg(long, value_name = "DURATION", help_heading = "New dates")]
    margin: Option<String>,
    /// Give new dates to the second, and not as whole days
    #[arg(long, help_heading = "New dates")]
    exact_times: bool,
}

impl NewDates {
    pub fn is_given(&self) -> bool {
        self.margin.is_some() || self.exact_times
    }

    /// For all late jobs.
    pub fn command(&self, values: &Values) -> Result<instance::Reschedule> {
        let has_dates = values.units.zone().is_some();
        let margin = values.optional_duration("--margin", self.margin.as_ref())?;
        let margin = margin.unwrap_or(if has_dates { DEFAULT_MARGIN } else { 0 });
        Ok(instance::Reschedule { jobs: Vec::new(), margin, whole_days: has_dates && !self.exact_times })
    }
}

/// An instance's own rule.
#[derive(Args)]
pub(super) struct Rule {
    /// Give a late job a new date that holds once it is this long overdue, such as 10d
    #[arg(long, value_name = "DURATION", help_heading = "New dates")]
    reschedule_after: Option<String>,
    #[command(flatten)]
    new_dates: NewDates,
}

impl Rule {
    pub fn read(&self, values: &Values) -> Result<Option<Rescheduling>> {
        let Some(after) = &self.reschedule_after else {
            ensure!(!self.new_dates.is_given(), Usage("--margin and --exact-times need --reschedule-after".into()));
            return Ok(None);
        };
        let instance::Reschedule { margin, whole_days, .. } = self.new_dates.command(values)?;
        Ok(Some(Rescheduling { after: values.elapsed("--reschedule-after", after)?, margin, whole_days }))
    }
}

/// Promise late jobs for new dates that hold together
#[derive(Args)]
#[command(
    after_help = "Examples:\n  dueline reschedule mill --dry-run\n  dueline reschedule mill --job shaft --margin 8h"
)]
pub(super) struct Reschedule {
    #[command(flatten)]
    writing: Writing,
    /// The id of a late job [default: all]
    #[arg(long = "job", value_name = "ID")]
    jobs: Vec<String>,
    #[command(flatten)]
    new_dates: NewDates,
}

impl Reschedule {
    pub async fn run(self) -> Result<()> {
        let remote = self.writing.target.open().await?;
        let command = instance::Reschedule { jobs: self.jobs, ..self.new_dates.command(&Values::of(&remote))? };
        let record = self.writing.apply(&remote, Command::Reschedule(command), None).await?;
        self.writing.report(&remote, &record)?;
        if self.writing.target.connect.json {
            return Ok(());
        }
        print::new_dates(record.event.decisions.iter().map(|decision| &decision.job), &remote.info().units)
    }
}
