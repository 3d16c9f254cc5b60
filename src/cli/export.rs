//! `export`: a daemon's plans as a spreadsheet.

use anyhow::{Result, ensure};
use clap::Args;
use serde_json::json;

use super::connect::Target;
use super::output::Output;
use super::print;
use crate::client::Remote;
use crate::flags::Usage;
use crate::flags::Values;
use crate::notation::{Edge, counted};
use crate::orders::{Delivery, Line, Report};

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
    /// Write what was delivered in place of the plan, out of the last 10,000 completions
    #[arg(long)]
    completed: bool,
    /// The start of that period; a date alone means the start of that day
    #[arg(long, value_name = "TIME", requires = "completed", allow_negative_numbers = true)]
    from: Option<String>,
    /// Its end; a date alone means the end of that day
    #[arg(long, value_name = "TIME", requires = "completed", allow_negative_numbers = true)]
    to: Option<String>,
}

impl Export {
    pub async fn run(self) -> Result<()> {
        let connect = &self.target.connect;
        ensure!(
            !(connect.json && self.output.is_stdout()),
            Usage("for a plan as JSON, use `dueline plan --json`".into())
        );
        let remotes = if self.all { connect.client()?.list().await? } else { vec![self.target.open().await?] };
        if self.completed {
            return self.deliveries(&remotes).await;
        }
        let mut plans = Vec::new();
        for remote in remotes {
            plans.push(remote.plan(None).await?);
        }
        let rows = || plans.iter().flat_map(|plan| plan.jobs.iter().map(move |row| (&plan.info, row)));
        let mut report = Report::with_labels_of(rows().map(|(_, row)| &row.job));
        for info in plans.iter().map(|plan| &plan.info) {
            report.fit_for(&info.name, &info.settings, &info.status);
        }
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

    async fn deliveries(&self, remotes: &[Remote]) -> Result<()> {
        let mut found = Vec::new();
        let mut warnings = Vec::new();
        for remote in remotes {
            let (info, values) = (remote.info(), Values::of(remote.info()));
            let from = values.optional_time("--from", self.from.as_ref(), Edge::Start)?;
            let to = values.optional_time("--to", self.to.as_ref(), Edge::End)?;
            let deliveries = remote.deliveries(from, to).await?;
            if let Some(until) = deliveries.incomplete_until.map(|until| info.units.time(until)) {
                warnings.push(format!(
                    "{}: jobs up to {until} may be missing, as only the last 10,000 are kept",
                    info.name
                ));
            }
            match deliveries.jobs.iter().filter(|job| job.labels().is_none()).count() {
                0 => {}
                count => {
                    warnings.push(format!("{}: the labels of {} are no longer known", info.name, counted(count, "job")))
                }
            }
            found.extend(deliveries.jobs.into_iter().map(|job| (info, job)));
        }
        let lines: Vec<_> =
            found.iter().map(|(info, job)| Delivery { instance: &info.name, units: &info.units, job }).collect();
        let written = self.output.write_deliveries(&lines)?;
        let on_time = found.iter().filter(|(_, job)| job.time <= job.due).count();
        print::remarks("warning", &warnings, true)?;
        if self.target.connect.json {
            let output = self.output.path.to_string_lossy();
            return print::json::print(json!({ "output": output, "job_count": found.len(), "on_time_count": on_time }));
        }
        let share =
            (100 * on_time).checked_div(found.len()).map(|percent| format!(" ({percent}%)")).unwrap_or_default();
        let summary = format!("{} delivered, {on_time} by their first dates{share}", counted(found.len(), "job"));
        print::remarks("note", &Vec::from_iter(written.into_iter().chain([summary])), self.output.is_stdout())
    }
}
