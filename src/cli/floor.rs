//! `start`, `done` and `advance`: reports from the floor.

use anyhow::Result;
use clap::Args;

use super::connect::{Values, Writing};
use crate::instance::Command;
use crate::notation::Edge;

#[derive(Args)]
struct Report {
    #[command(flatten)]
    writing: Writing,
    /// The job's id
    job: String,
    /// When it happened [default: the instance's clock]
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    at: Option<String>,
}

impl Report {
    async fn send(self, edge: Edge, command: fn(String, Option<i64>) -> Command) -> Result<()> {
        self.writing.send(|values| Ok(command(self.job, values.optional_time("--at", self.at.as_ref(), edge)?))).await
    }
}

/// Report that the machine has begun a job
#[derive(Args)]
#[command(allow_missing_positional = true, after_help = "Example:\n  dueline start mill shaft --at 08:05")]
pub(super) struct Start {
    #[command(flatten)]
    report: Report,
}

impl Start {
    pub async fn run(self) -> Result<()> {
        self.report.send(Edge::Start, |job, time| Command::Start { job, time }).await
    }
}

/// Report that a job is finished
#[derive(Args)]
#[command(allow_missing_positional = true, after_help = "Example:\n  dueline done mill shaft --at 09:40")]
pub(super) struct Done {
    #[command(flatten)]
    report: Report,
}

impl Done {
    pub async fn run(self) -> Result<()> {
        self.report.send(Edge::End, |job, time| Command::Complete { job, time }).await
    }
}

/// Move an instance's clock
#[derive(Args)]
#[command(
    allow_missing_positional = true,
    after_help = "Examples:\n  dueline advance mill 11:30\n  dueline advance mill +45m"
)]
pub(super) struct Advance {
    #[command(flatten)]
    writing: Writing,
    /// The new time; `now` is this computer's, on an instance with a time zone
    #[arg(allow_negative_numbers = true)]
    time: String,
    /// Accept a time before the clock, to mend a typo
    #[arg(long)]
    allow_backwards: bool,
}

impl Advance {
    pub async fn run(self) -> Result<()> {
        let advance = |values: &Values| {
            let present = self.time.eq_ignore_ascii_case("now") && values.units.zone().is_some();
            let time = if present { crate::daemon::now() } else { values.time("TIME", &self.time, Edge::End)? };
            Ok(Command::AdvanceClock { time, allow_backwards: self.allow_backwards })
        };
        self.writing.send(advance).await
    }
}
