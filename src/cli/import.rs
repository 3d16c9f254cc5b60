//! `import`: from a file into a daemon.

use anyhow::Result;
use clap::Args;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde_json::{Value, json};

use super::connect::Connect;
use super::given::Given;
use super::import_target::reported;
use super::order_file::{self, FileArguments};
use super::print;
use crate::client::Client;
use crate::import::{self, ImportFlags, Outcome, Rehearsed};

/// Load the orders in a file into the daemon, creating the instances that are missing
#[derive(Args)]
#[command(after_help = "Examples:\n  \
    dueline import orders.csv --instance mill --time-zone Europe/Berlin --shift 'Mon-Fri 08:00-16:00'\n  \
    dueline import export.xlsx --mapping erp.toml --sync --dry-run")]
pub(super) struct Import {
    /// Show what would happen, and change nothing
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    flags: Given<ImportFlags>,
    #[command(flatten)]
    file: FileArguments,
    #[command(flatten)]
    connect: Connect,
}

impl Import {
    pub async fn run(self) -> Result<()> {
        let (flags, mapping) = self.file.flags(&self.flags)?;
        let source = self.file.load(flags.reading.clone(), std::env::var("DUELINE_INSTANCE").ok())?;
        let client = self.connect.client()?;
        let spinner = order_file::spinner(&source);
        let import = reported(import::Import::read(&source, order_file::open(&source)?, &flags, client).await)?;
        let rehearsed = reported(import.rehearse().await)?;
        mapping.save()?;
        drop(spinner);

        let warnings = &rehearsed.warnings();
        let progress = progress_bar(&rehearsed)?;
        let (outcomes, mut notes) = reported(rehearsed.send(self.dry_run, &|| progress.inc(1)).await)?;
        drop(progress);

        let account = &import.orders.account;
        if self.connect.json {
            let mut fields = order_file::json_of(account, warnings);
            fields.insert("instances".into(), outcomes.iter().map(as_json).collect());
            fields.insert("dry_run".into(), self.dry_run.into());
            print::json::print(Value::Object(fields))?;
        } else {
            outcomes.iter().map(sentence).try_for_each(print::line)?;
            notes.extend(self.dry_run.then(|| "dry run: nothing has changed".to_owned()));
        }
        print::remarks("note", &notes, self.connect.json)?;
        order_file::print_reading(account, warnings, self.connect.json)
    }
}

/// Shown on a terminal, if any instance takes several requests.
fn progress_bar(import: &Rehearsed<Client>) -> Result<ProgressBar> {
    if import.request_counts().all(|count| count <= 1) {
        return Ok(ProgressBar::hidden());
    }
    let style = ProgressStyle::with_template("sending {wide_bar} {percent}%, {eta} left")?;
    let requests = import.request_counts().sum::<usize>() as u64;
    Ok(ProgressBar::new(requests).with_style(style).with_finish(ProgressFinish::AndClear))
}

fn as_json(outcome: &Outcome) -> Value {
    json!({
        "name": outcome.name,
        "created": outcome.created,
        "added_count": outcome.added,
        "updated_count": outcome.updated,
        "removed_count": outcome.removed,
        "completed_count": outcome.completed,
        "removed_promises": outcome.exceptions.removed_promises,
        "removed_others": outcome.exceptions.removed_others,
        "accepted_count": outcome.after.accepted,
        "rejected_count": outcome.after.rejected,
        "accepted_weight": outcome.after.accepted_weight,
        "weight_bound": outcome.after.weight_bound,
        "skipped_completed": outcome.exceptions.completed,
        "skipped_running": outcome.exceptions.running,
        "skipped_differing": outcome.exceptions.differing,
        "relaxed_promises": outcome.exceptions.relaxed,
    })
}

fn sentence(outcome: &Outcome) -> String {
    let counts = [
        (outcome.added, "added"),
        (outcome.updated, "updated"),
        (outcome.removed, "removed"),
        (outcome.completed, "completed"),
    ];
    let counts = counts.into_iter().filter(|(count, _)| *count > 0).map(|(count, what)| format!("{count} {what}"));
    let done: Vec<_> = outcome.created.then(|| "created".to_owned()).into_iter().chain(counts).collect();
    let done = if done.is_empty() { "no change".to_owned() } else { done.join(", ") };
    let (name, status) = (print::plain(&outcome.name), &outcome.after);
    format!("{name}: {done}; {} on time, {} late{}", status.accepted, status.rejected, print::weight(status))
}
