//! `import`: from a file into a daemon.
//!
//! Each instance is copied here, and the file's changes are tried on the copies. Only when all of
//! them have passed is anything sent. What is sent is the difference between the file and the
//! daemon, so a second run sends whatever the first did not, and otherwise nothing.

mod moved;
mod outcome;
mod transfer;

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};
use clap::Args;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde_json::json;

use super::Usage;
use super::connect::Connect;
use super::machines::OfCentre;
use super::order_file::{FileArguments, Setup, Source};
use super::print;
use super::reschedule::Rule;
use super::values::Values;
use crate::client::Remote;
use crate::notation::Edge;
use crate::orders::Policy;
use moved::Moved;
use transfer::{Importer, Transfer};

/// Load the orders in a file into the daemon, creating the instances that are missing
#[derive(Args)]
#[command(after_help = "Examples:\n  \
    dueline import orders.csv --instance mill --time-zone Europe/Berlin --shift 'Mon-Fri 08:00-16:00'\n  \
    dueline import export.xlsx --mapping erp.toml --sync --dry-run")]
pub(super) struct Import {
    /// Make each instance match the file: update and remove jobs too, but not running ones
    #[arg(long)]
    sync: bool,
    /// Let --sync remove all waiting jobs of an instance
    #[arg(long, requires = "sync")]
    allow_empty: bool,
    /// What --sync does with a job that is new to one work centre, and open on one that the file does not name
    #[arg(long, value_name = "ACTION", requires = "sync")]
    moved: Option<Moved>,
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
    rule: Rule,
    #[command(flatten)]
    connect: Connect,
}

impl Import {
    pub async fn run(self) -> Result<()> {
        let (source, client) = (self.file.load()?, self.connect.client()?);
        let spinner = source.spinner();
        let (file, sole) = (source.open()?, source.instance_name(std::env::var("DUELINE_INSTANCE").ok())?);
        let mut setup = source.setup(&file, self.follow_clock)?;
        let all = client.list().await?;
        let mut existing: HashMap<_, _> = all.iter().map(|remote| (remote.info().name.as_str(), remote)).collect();

        let names = file.centres(&sole);
        let (mut centres, mut remotes) = (Vec::new(), Vec::new());
        let mut notes = Vec::from_iter(OfCentre::check(&source.flags.machines, &names)?);
        for name in names {
            let remote = existing.remove(name);
            if let Some(remote) = remote {
                notes.extend(compare_settings(remote, &source, &setup)?);
                notes.extend(compare_setup(remote, &setup, &self.rule)?);
            } else {
                setup.settings.rescheduling = self.rule.read(&setup.values)?;
            }
            centres.push((name, remote.map_or(&setup.values.units, |remote| &remote.info().units).clone()));
            remotes.push(remote.cloned());
        }
        let orders = source.blame(file.read(&centres))?;
        drop(file);
        if remotes.iter().any(Option::is_none) {
            notes.extend_from_slice(&setup.notes);
        }
        notes.extend(orders.notes);
        let syncs_centres = self.sync && source.flags.mapping.machine.is_some();
        let absent: Vec<_> =
            all.iter().filter(|it| syncs_centres && existing.contains_key(it.info().name.as_str())).collect();

        let policy = Policy { sync: self.sync, reopen: self.reopen, relax: source.flags.relax_promises };
        let importer = Importer { client, setup, policy, allow_empty: self.allow_empty };
        let mut transfers = Vec::new();
        for (centre, remote) in orders.centres.iter().zip(remotes) {
            transfers.push(importer.prepare(centre, remote).await.with_context(|| centre.name.clone())?);
        }
        let removals = moved::find(&transfers, &absent, self.moved).await?;
        let untouched = absent
            .iter()
            .map(|it| it.info().name.as_str())
            .filter(|name| !removals.iter().any(|it| it.name() == *name));
        let untouched = print::some_of(untouched);
        notes.extend((!untouched.is_empty()).then(|| format!("not in the file, so left alone: {untouched}")));
        source.save_mapping()?;
        drop(spinner);

        let (progress, mut outcomes) = (progress_bar(&transfers)?, Vec::new());
        // First, so that an import which is cut off has left no job on two, and its next run adds the job.
        for removal in removals {
            notes.push(removal.send(self.dry_run).await?);
        }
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
        !asks_zone
            || info.units.zone().map(|zone| zone.iana_name()) == setup.values.units.zone().map(|zone| zone.iana_name()),
        Usage(format!("{name} works in {zone}; leave out --time-zone, or import into a new instance"))
    );
    ensure!(
        info.units.zone().is_some() || setup.values.units.zone().is_none(),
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

/// The same for its machines and its rule for new dates.
fn compare_setup(remote: &Remote, setup: &Setup, rule: &Rule) -> Result<Option<String>> {
    let (name, settings) = (&remote.info().name, &remote.info().settings);
    let differs = setup.machines_for(name).is_some_and(|asked| asked.len() != settings.machines.len().max(1))
        || rule.read(&Values::of(remote))?.is_some_and(|asked| Some(asked) != settings.rescheduling);
    Ok(differs
        .then(|| format!("{name} keeps its own machines and rule for new dates; `dueline configure` changes them")))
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
