//! `export`: a daemon's plans as a spreadsheet.

use anyhow::{Result, ensure};
use clap::Args;
use serde_json::json;

use super::connect::Target;
use super::output::Output;
use super::print;
use crate::flags::Usage;
use crate::orders::{Line, Report};

/// Write the plan as CSV or XLSX
#[derive(Args)]
#[command(after_help = "Examples:\n  dueline export mill --output plan.xlsx\n  dueline export --all > plans.csv")]
pub(super) struct Export {
    #[command(flatten)]
    target: Target,
    /// A .csv or .xlsx file; - is CSV on standard output
    #[arg(long, short, value_name = "FILE", value_parser = Output::parse, default_value = "-")]
    output: Output,
    /// Every instance of the daemon, one after another
    #[arg(long)]
    all: bool,
}

impl Export {
    pub async fn run(self) -> Result<()> {
        let connect = &self.target.connect;
        ensure!(
            !(connect.json && self.output.is_stdout()),
            Usage("for a plan as JSON, use `dueline plan --json`".into())
        );
        let remotes = if self.all { connect.client()?.list().await? } else { vec![self.target.open().await?] };
        let mut plans = Vec::new();
        for remote in remotes {
            plans.push(remote.plan(None).await?);
        }
        let rows = || plans.iter().flat_map(|plan| plan.jobs.iter().map(move |row| (&plan.info, row)));
        let report =
            Report::with_labels_of(rows().map(|(_, row)| &row.job)).fit_for(plans.iter().map(|plan| &plan.info.status));
        let lines =
            rows().map(|(info, row)| Line { instance: &info.name, units: &info.units, row: row.clone(), reason: None });
        let note = self.output.write(&report, lines)?;
        if connect.json {
            return print::json::print(
                json!({ "output": self.output.path.to_string_lossy(), "job_count": rows().count() }),
            );
        }
        note.map_or(Ok(()), |note| print::line(print::plain(&note)))
    }
}
