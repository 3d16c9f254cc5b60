//! `export`: a daemon's plans as a spreadsheet.

use anyhow::{Result, ensure};
use clap::Args;
use serde_json::json;

use super::connect::ChosenInstance;
use super::output::Output;
use super::print::{self, StandardStream};
use crate::client::Remote;
use crate::flags::{Usage, Values};
use crate::notation::Edge;
use crate::orders::{DeliveryReport, Line, Report};

/// Write the plan, or what was delivered, as CSV or XLSX
#[derive(Args)]
#[command(
    mut_arg("json", |json| json.hide(true)),
    after_help = "Examples:\n  dueline export mill --output plan.xlsx\n  dueline export --all > plans.csv\n  \
    dueline export mill --completed --from 2027-03-01 --to 2027-03-05 --output week.xlsx"
)]
pub(super) struct Export {
    #[command(flatten)]
    chosen: ChosenInstance,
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
        let connect = &self.chosen.connect;
        ensure!(
            !(connect.json && (self.output.is_stdout() || self.completed)),
            Usage("for a plan as JSON, use `dueline plan --json`".into())
        );
        let remotes = if self.all { connect.client()?.list().await? } else { vec![self.chosen.open().await?] };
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
        if let Some(note) = note {
            print::line(print::plain(&note))?;
        }
        Ok(())
    }

    async fn deliveries(&self, remotes: &[Remote]) -> Result<()> {
        let mut report = DeliveryReport::default();
        for remote in remotes {
            let values = Values::of(remote.info());
            let from = values.optional_time("--from", self.from.as_ref(), Edge::Start)?;
            let to = values.optional_time("--to", self.to.as_ref(), Edge::End)?;
            ensure!(from.zip(to).is_none_or(|(from, to)| from <= to), Usage("--to is before --from".into()));
            report.add(&remote.info().name, &values.units, remote.deliveries(from, to).await?);
        }
        let mut notes = Vec::from_iter(self.output.write_deliveries(&report)?);
        notes.push(report.summary());
        print::remarks("note", &notes, StandardStream::beside(self.output.is_stdout()))?;
        print::remarks("warning", &report.warnings(), StandardStream::Stderr)
    }
}
