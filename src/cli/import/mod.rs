//! `import`: from a file into a daemon.
//!
//! Each instance is copied here, and the file's changes are tried on the copies. Only when all of
//! them have passed is anything sent. What is sent is the difference between the file and the
//! daemon, so a second run sends whatever the first did not, and otherwise nothing.

mod outcome;
mod transfer;

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};
use clap::Args;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde_json::json;

use super::Usage;
use super::connect::{Connect, Values};
use super::order_file::{FileArguments, Setup, Source};
use super::print;
use crate::client::Remote;
use crate::notation::Edge;
use crate::orders::Policy;
use transfer::{Importer, Transfer};

/// Load the orders in a file into the daemon, creating the instances that are missing
#[derive(Args)]
#[command(after_help = "Examples:\n  \
    dueline import orders.csv --instance mill --time-zone Europe/Berlin --shift 'Mon-Fri 08:00-16:00'\n  \
    dueline import export.xlsx --mapping erp.toml --sync --dry-run")]
pub(super) struct Import {
    /// Make each instance match the file: update and remove jobs too, but not the running one
    #[arg(long)]
    sync: bool,
    /// Show what would happen, and change nothing
    #[arg(long)]
    dry_run: bool,
    /// Add jobs again that were recently completed
    #[arg(long)]
    reopen: bool,
    #[command(flatten)]
    file: FileArguments,
    /// Let new instances keep their clock at the present
    #[arg(long, conflicts_with = "start", help_heading = "Calendar")]
    follow_clock: bool,
    #[command(flatten)]
    connect: Connect,
}

impl Import {
    pub async fn run(self) -> Result<()> {
        let (source, client) = (self.file.load()?, self.connect.client()?);
        let spinner = source.spinner();
        let (file, sole) = (source.open()?, source.instance_name(std::env::var("DUELINE_INSTANCE").ok())?);
        let setup = source.setup(&file, self.follow_clock)?;
        let all = client.list().await?;
        let mut existing: HashMap<_, _> = all.iter().map(|remote| (remote.info().name.as_str(), remote)).collect();

        let (mut machines, mut remotes, mut notes) = (Vec::new(), Vec::new(), Vec::new());
        for name in file.machines(&sole) {
            let remote = existing.remove(name);
            if let Some(remote) = remote {
                notes.extend(compare_settings(remote, &source, &setup)?);
            }
            machines.push((name, remote.map_or(&setup.units, |remote| &remote.info().units).clone()));
            remotes.push(remote.cloned());
        }
        let orders = source.blame(file.read(&machines))?;
        drop(file);
        if remotes.iter().any(Option::is_none) {
            notes.extend_from_slice(&setup.notes);
        }
        notes.extend(orders.notes);
        if self.sync && source.flags.mapping.machine.is_some() && !existing.is_empty() {
            let absent =
                all.iter().map(|remote| remote.info().name.as_str()).filter(|name| existing.contains_key(name));
            notes.push(format!("not in the file, so left alone: {}", print::some_of(absent)));
        }

        let policy = Policy { sync: self.sync, reopen: self.reopen, relax: source.flags.relax_promises };
        let importer = Importer { client, setup, policy };
        let mut transfers = Vec::new();
        for (machine, remote) in orders.machines.iter().zip(remotes) {
            transfers.push(importer.prepare(machine, remote).await.with_context(|| machine.name.clone())?);
        }
        source.save_mapping()?;
        drop(spinner);

        let (progress, mut outcomes) = (progress_bar(&transfers)?, Vec::new());
        for transfer in transfers {
            outcomes.push(if self.dry_run { transfer.outcome } else { importer.send(transfer, &progress).await? });
        }
        drop(progress);

        notes.extend(outcomes.iter().flat_map(|outcome| outcome.notes()));
        if self.connect.json {
            print::json::print(json!({
                "instances": outcomes.iter().map(|outcome| outcome.json()).collect::<Vec<_>>(),
                "dry_run": self.dry_run,
                "merged_row_count": orders.merged,
                "skipped_rows": orders.skipped,
            }))?;
        } else {
            outcomes.iter().try_for_each(print::line)?;
            notes.extend(self.dry_run.then(|| "dry run: nothing has changed".to_owned()));
        }
        print::notes(&notes, self.connect.json)
    }
}

/// An instance that exists keeps its own zone, clock and calendar. Returns a note if flags differ.
fn compare_settings(remote: &Remote, source: &Source, setup: &Setup) -> Result<Option<String>> {
    let (info, values) = (remote.info(), Values::of(remote));
    let (name, calendar) = (&info.name, &info.settings.calendar);
    let zone = info.settings.time_zone.as_deref().unwrap_or("plain ticks");
    let asks_zone = source.flags.time_zone.is_some();
    ensure!(
        !asks_zone || info.units.zone().map(|zone| zone.iana_name()) == setup.units.zone().map(|zone| zone.iana_name()),
        Usage(format!("{name} works in {zone}; leave out --time-zone, or import into a new instance"))
    );
    ensure!(
        info.units.zone().is_some() || setup.units.zone().is_none(),
        Usage(format!("{name} works in plain ticks, not in dates; import into a new instance"))
    );
    let start = values.optional_time("--start", source.start.as_ref(), Edge::Start)?;
    let differs = source.flags.hours.applied_to(calendar.clone(), &values)? != *calendar
        || start.is_some_and(|start| start != values.clock)
        || setup.settings.follow_clock && !info.settings.follow_clock;
    Ok(differs.then(|| {
        format!("{name} keeps its own clock and calendar; `dueline advance` and `dueline calendar` change them")
    }))
}

/// Shown on a terminal, if any instance takes several requests.
fn progress_bar(transfers: &[Transfer]) -> Result<ProgressBar> {
    if transfers.iter().all(|transfer| transfer.requests.len() <= 1) {
        return Ok(ProgressBar::hidden());
    }
    let requests = transfers.iter().map(|transfer| transfer.requests.len() as u64).sum();
    let style = ProgressStyle::with_template("sending {wide_bar} {percent}%, {eta} left")?;
    Ok(ProgressBar::new(requests).with_style(style).with_finish(ProgressFinish::AndClear))
}
