//! From a file into a daemon, for `dueline import` and for ImportOrders alike.
//!
//! Each instance is copied here, and the file's changes are tried on the copies. Only when all of
//! them have passed is anything sent. What is sent is the difference between the file and the
//! daemon, so a second run sends whatever the first did not, and otherwise nothing.

mod moved;
mod settings;
mod source;
mod transfer;

use std::collections::HashMap;

use anyhow::{Context, Result};
use clap::Args;
pub(crate) use source::{Source, Template};
pub(crate) use transfer::Outcome;

use crate::client::{Client, Remote};
use crate::flags::Rule;
use crate::flags::machines::OfCentre;
use crate::notation::some_of;
use crate::orders::{OrderFile, Orders, Policy};
use moved::{Moved, Removal};
use transfer::{Importer, Transfer};

#[derive(Args)]
#[group(id = "import_options")]
pub(crate) struct Options {
    /// Make each instance match the file: update and remove jobs too, but not running ones
    #[arg(long)]
    sync: bool,
    /// Let --sync remove all waiting jobs of an instance
    #[arg(long, requires = "sync")]
    allow_empty: bool,
    /// What --sync does with a job that is new to one work centre, and open on one that the file does not name
    #[arg(long, value_name = "ACTION", requires = "sync")]
    moved: Option<Moved>,
    /// Add jobs again that were recently completed
    #[arg(long)]
    reopen: bool,
    /// Let new instances keep their clock at the present
    #[arg(long, conflicts_with = "start", help_heading = "Calendar")]
    follow_clock: bool,
    #[command(flatten)]
    rule: Rule,
}

/// A file that has been read for a daemon's instances.
pub(crate) struct Import {
    pub orders: Orders,
    importer: Importer,
    /// For each of the file's work centres, unless it is new.
    remotes: Vec<Option<Remote>>,
    /// The instances that a sync leaves alone, since the file does not name them.
    absent: Vec<Remote>,
    moved: Option<Moved>,
}

/// An import that has passed on the copies.
pub(crate) struct Rehearsed<'a> {
    import: &'a Import,
    transfers: Vec<Transfer<'a>>,
    removals: Vec<Removal>,
}

impl Import {
    pub async fn read(source: &Source, file: OrderFile<'_>, options: &Options, client: Client) -> Result<Self> {
        let mut template = source.template(&file, options.follow_clock)?;
        let mut existing: HashMap<_, _> =
            client.list().await?.into_iter().map(|it| (it.info().name.clone(), it)).collect();
        let names = file.centres(source.instance_name()?);
        let (mut destinations, mut remotes) = (Vec::new(), Vec::new());
        let mut notes = Vec::from_iter(OfCentre::check(&source.flags.machines, &names)?);
        for name in names {
            let remote = existing.remove(name);
            if let Some(remote) = &remote {
                notes.extend(settings::compare_times(remote, source, &template)?);
                notes.extend(settings::compare_machines(remote, &template, &options.rule)?);
                destinations.push(source.destination(name, remote)?);
            } else {
                template.settings.rescheduling = options.rule.read(&template.values)?;
                destinations.push(template.destination(name));
            }
            remotes.push(remote);
        }
        let mut orders = source.blame(file.read(&destinations))?;
        if remotes.iter().any(Option::is_none) {
            notes.extend_from_slice(&template.notes);
        }
        orders.notes.splice(..0, notes);

        let syncs_centres = options.sync && source.flags.mapping.machine.is_some();
        let mut absent: Vec<_> = existing.into_values().filter(|_| syncs_centres).collect();
        absent.sort_by(|one, other| one.info().name.cmp(&other.info().name));
        let policy = Policy { sync: options.sync, reopen: options.reopen, relax: source.flags.relax_promises };
        let importer = Importer { client, template, policy, allow_empty: options.allow_empty };
        Ok(Self { orders, importer, remotes, absent, moved: options.moved })
    }

    pub async fn rehearse(&self) -> Result<Rehearsed<'_>> {
        let mut transfers = Vec::new();
        for (centre, remote) in self.orders.centres.iter().zip(&self.remotes) {
            transfers.push(self.importer.prepare(centre, remote.clone()).await.with_context(|| centre.name.clone())?);
        }
        let removals = moved::find(&transfers, &self.absent, self.moved).await?;
        Ok(Rehearsed { import: self, transfers, removals })
    }
}

impl Rehearsed<'_> {
    /// How many requests each instance takes.
    pub fn request_counts(&self) -> impl Iterator<Item = usize> {
        self.transfers.iter().map(|transfer| transfer.requests.len())
    }

    /// Returns what became of each instance, and all notes. `on_sent` is called for each request.
    pub async fn send(self, dry_run: bool, on_sent: &dyn Fn()) -> Result<(Vec<Outcome>, Vec<String>)> {
        let Import { orders, importer, absent, .. } = self.import;
        let absent = absent.iter().map(|remote| remote.info().name.as_str());
        let untouched = some_of(absent.filter(|name| !self.removals.iter().any(|it| it.name() == *name)), 0);
        let (mut outcomes, mut notes) = (Vec::new(), orders.notes.clone());
        notes.extend((!untouched.is_empty()).then(|| format!("not in the file, so left alone: {untouched}")));
        // First, so that an import which is cut off has left no job on two, and its next run adds the job.
        for removal in self.removals {
            notes.push(removal.send(dry_run).await?);
        }
        for transfer in self.transfers {
            outcomes.push(if dry_run { transfer.outcome } else { importer.send(transfer, on_sent).await? });
        }
        notes.extend(outcomes.iter().flat_map(|outcome| outcome.exceptions.notes(&outcome.name)));
        Ok((outcomes, notes))
    }
}
