//! `reschedule`: new dates for late jobs.

use anyhow::Result;
use clap::Args;

use super::connect::Writing;
use super::given::Given;
use super::print;
use crate::flags::{NewDates, Values};
use crate::instance::{self, Command};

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
    new_dates: Given<NewDates>,
}

impl Reschedule {
    pub async fn run(self) -> Result<()> {
        let remote = self.writing.chosen.open().await?;
        let command = instance::Reschedule { jobs: self.jobs, ..self.new_dates.command(&Values::of(remote.info()))? };
        let record = self.writing.apply(&remote, Command::Reschedule(command), None).await?;
        self.writing.report(&remote, &record)?;
        if self.writing.chosen.connect.json {
            return Ok(());
        }
        print::new_dates(record.event.decisions.iter().map(|decision| &decision.job), &remote.info().units)
    }
}
