//! `import`: from a file into a daemon.

use anyhow::Result;
use clap::Args;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde_json::{Value, json};

use super::connect::Connect;
use super::given::Given;
use super::import_target::reported;
use super::order_file::{self, FileArguments};
use super::print::{self, StandardStream};
use crate::client::Client;
use crate::flags::{Usage, Written};
use crate::import::{self, ImportFlags, Imported, Outcome, Rehearsed};
use crate::orders::Question;

/// Load the orders in a file into the daemon, creating the instances that are missing
#[derive(Args)]
#[command(mut_arg("file", |file| file.required(false).required_unless_present("reopen")))]
#[command(after_help = "Examples:\n  \
    dueline import orders.csv --instance mill --time-zone Europe/Berlin --shift 'Mon-Fri 08:00-16:00'\n  \
    dueline import export.xlsx --mapping erp.toml --sync --dry-run\n  \
    dueline import export.xlsx --mapping erp.toml --sync --missing done --remaining")]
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
    pub async fn run(mut self) -> Result<()> {
        let given = self.given_flags()?;
        let (flags, mapping) = self.file.flags::<ImportFlags>(given)?;
        let source = self.file.load(flags.reading.clone(), std::env::var("DUELINE_INSTANCE").ok())?;
        let client = self.connect.client()?;
        let spinner = order_file::spinner(&source);
        let import = reported(import::Import::read(&source, order_file::open(&source)?, &flags, client).await)?;
        let rehearsed = reported(import.rehearse().await)?;
        mapping.save()?;
        drop(spinner);

        let progress = progress_bar(&rehearsed)?;
        let Imported { outcomes, mut notes, warnings } =
            reported(rehearsed.send(self.dry_run, &|| progress.inc(1)).await)?;
        drop(progress);

        let account = &import.orders.account;
        if self.connect.json {
            let mut fields = order_file::json_of(account, &warnings);
            fields.insert("instances".into(), outcomes.iter().map(as_json).collect());
            fields.insert("dry_run".into(), self.dry_run.into());
            print::json::print(Value::Object(fields))?;
        } else {
            outcomes.iter().map(sentence).try_for_each(print::line)?;
            if self.dry_run {
                notes.push(dry_run_note(&outcomes));
            }
        }
        print::remarks("note", &notes, StandardStream::beside(self.connect.json))?;
        order_file::print_reading(account, &warnings, StandardStream::beside(self.connect.json))
    }

    /// In `import --reopen orders.csv`, what follows the flag is the file, and no id.
    fn given_flags(&mut self) -> Result<Written, Usage> {
        let mut given = self.flags.written.clone();
        if self.file.file.is_none() {
            let mut values = given.0.iter_mut().filter(|(name, value)| name == "reopen" && !value.is_empty());
            let (_, path) = values.next_back().ok_or_else(|| Usage("give the file with the orders".into()))?;
            self.file.file = Some(std::mem::take(path).into());
        }
        Ok(given)
    }
}

fn dry_run_note(outcomes: &[Outcome]) -> Question {
    let note = Question::new("dry run: nothing has changed");
    if outcomes.iter().all(Outcome::is_created) {
        return note;
    }
    let guard = |outcome: &Outcome| ("expect-revision", format!("{}={}", outcome.name, outcome.revision));
    note.answer_with(outcomes.iter().map(guard), "import only if nobody writes in between")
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
    let noted = &outcome.exceptions;
    json!({
        "name": outcome.name,
        "created": outcome.is_created(),
        "revision": outcome.revision,
        "added_count": outcome.added,
        "updated_count": outcome.updated,
        "removed_count": outcome.removed,
        "completed_count": outcome.completed,
        "removed": Vec::from_iter(noted.removed()),
        "removed_promise_count": noted.removed_promises.len(),
        "completed": noted.finished,
        "reopened": noted.reopened,
        "broken_promises": noted.broken,
        "accepted_count": outcome.after.accepted,
        "rejected_count": outcome.after.rejected,
        "accepted_weight": outcome.after.accepted_weight,
        "weight_bound": outcome.after.weight_bound,
        "skipped_completed": noted.completed,
        "skipped_running": Vec::from_iter(noted.running_but_missing.iter().chain(&noted.running)),
        "skipped_differing": noted.differing,
        "relaxed_promises": noted.relaxed,
    })
}

fn sentence(outcome: &Outcome) -> String {
    let counts = [
        (outcome.added, "added"),
        (outcome.updated, "updated"),
        (outcome.removed, "removed"),
        (outcome.completed, "completed"),
    ];
    let mut done = Vec::new();
    if outcome.is_created() {
        done.push("created".to_owned());
    }
    for (count, what) in counts {
        if count > 0 {
            done.push(format!("{count} {what}"));
        }
    }
    let done = if done.is_empty() { "no change".to_owned() } else { done.join(", ") };
    let name = print::plain(&outcome.name);
    let status = &outcome.after;
    format!("{name}: {done}; {} on time, {} late{}", status.accepted, status.rejected, print::weight(status))
}
