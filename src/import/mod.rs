//! From a file into a daemon, for `dueline import` and for ImportOrders alike.
//!
//! Each instance is copied here, and the file's changes are tried on the copies. Only when all of
//! them have passed is anything sent. What is sent is the difference between the file and the
//! daemon, so a second run sends whatever the first did not, and otherwise nothing.

mod choices;
mod error;
mod moved;
mod settings;
mod source;
mod target;
mod transfer;

use std::collections::BTreeMap;

use crate::flags::Usage;
use crate::notation::some_of;
use crate::orders::{OrderFile, Orders, Policy, Question};
use crate::proto::Info;
pub(crate) use choices::{FileFlags, ImportFlags, Reading};
pub(crate) use error::{Error, Fault};
use moved::{Moved, Removal};
pub(crate) use source::{Source, Template};
pub(crate) use target::{Guards, Target};
pub(crate) use transfer::Outcome;
use transfer::{Importer, Transfer};

/// A file that has been read for a daemon's instances.
pub(crate) struct Import<T> {
    pub orders: Orders,
    importer: Importer<T>,
    /// For each of the file's work centres, its instance, unless that is new.
    existing: Vec<Option<Info>>,
    /// The instances that a sync leaves alone, since the file does not name them.
    absent: Vec<Info>,
    moved: Option<Moved>,
}

/// An import that has passed on the copies.
pub(crate) struct Rehearsed<'a, T> {
    import: &'a Import<T>,
    transfers: Vec<Transfer<'a>>,
    removals: Vec<Removal>,
}

impl<T: Target> Import<T> {
    pub async fn read(
        source: &Source,
        file: OrderFile<'_>,
        flags: &ImportFlags,
        target: T,
    ) -> Result<Self, Error<T::Error>> {
        let mut template = source.template(&file, flags.follow_clock)?;
        let listed = target.list().await.map_err(Error::Unread)?;
        let mut by_name: BTreeMap<_, _> = listed.into_iter().map(|info| (info.name.clone(), info)).collect();
        let names = file.centres(source.instance_name()?);
        let mut notes = source.check_centre_flags(&file)?;
        if let Some(sibling) = names.iter().find_map(|name| by_name.get(*name)) {
            template.follow(sibling);
        }
        let mut destinations = Vec::new();
        let mut existing = Vec::new();
        for name in names {
            let info = by_name.remove(name);
            if let Some(info) = &info {
                settings::check_kind(info, source)?;
                notes.extend(settings::compare_times(info, source, &template)?);
                notes.extend(settings::compare_machines(info, &template, &flags.rule)?);
                destinations.push(source.destination(name, info)?);
            } else {
                template.settings.rescheduling = flags.rule.read(&template.values)?;
                destinations.push(template.destination(name));
            }
            existing.push(info);
        }
        let mut orders = source.blame(file.read(&destinations))?;
        let is_plant = source.flags.mapping.plant;
        if is_plant && flags.sync && orders.centres.iter().any(|plant| !plant.tells_step_ids) {
            return Err(Usage(
                "--sync of a plant needs --step, since positions shift when an export drops a step".into(),
            )
            .into());
        }
        if existing.iter().any(Option::is_none) {
            notes.extend_from_slice(&template.notes);
        }
        orders.notes.splice(..0, notes);

        let syncs_centres = flags.sync && source.flags.mapping.machine.is_some() && !is_plant;
        let absent = if syncs_centres {
            by_name.into_values().filter(|info| !info.settings.is_plant()).collect()
        } else {
            Vec::new()
        };
        let policy = Policy {
            sync: flags.sync,
            missing: flags.missing.unwrap_or_default(),
            remaining: flags.remaining,
            reopen: flags.reopen,
            relax: source.flags.relax_promises,
        };
        let importer = Importer { target, template, policy, allow_empty: flags.allow_empty };
        Ok(Self { orders, importer, existing, absent, moved: flags.moved })
    }

    pub async fn rehearse(&self) -> Result<Rehearsed<'_, T>, Error<T::Error>> {
        let mut transfers = Vec::new();
        for (centre, info) in self.orders.centres.iter().zip(&self.existing) {
            transfers.push(self.importer.prepare(centre, info.as_ref()).await?);
        }
        let removals = moved::find(&self.importer.target, &transfers, &self.absent, self.moved).await?;
        Ok(Rehearsed { import: self, transfers, removals })
    }
}

impl<T: Target> Rehearsed<'_, T> {
    /// Those on the file, and those on what it would do.
    pub fn warnings(&self) -> Vec<Question> {
        self.import.orders.warnings.iter().cloned().chain(self.transfers.iter().flat_map(Transfer::warnings)).collect()
    }

    /// How many requests each instance takes.
    pub fn request_counts(&self) -> impl Iterator<Item = usize> {
        self.transfers.iter().map(|transfer| transfer.requests.len())
    }

    /// Returns what became of each instance, and all notes. `on_sent` is called for each request.
    pub async fn send(self, dry_run: bool, on_sent: &dyn Fn()) -> Result<(Vec<Outcome>, Vec<String>), Error<T::Error>> {
        let Import { orders, importer, absent, .. } = self.import;
        let mut notes = orders.notes.clone();
        let absent = absent.iter().map(|info| info.name.as_str());
        let untouched = some_of(absent.filter(|name| !self.removals.iter().any(|it| it.name() == *name)), 0);
        if !untouched.is_empty() {
            notes.push(format!("not in the file, so left alone: {untouched}"));
        }
        // First, so that an import which is cut off has left no job on two, and its next run adds the job.
        for removal in self.removals {
            notes.push(removal.send(&importer.target, dry_run).await?);
        }
        let mut outcomes = Vec::new();
        for transfer in self.transfers {
            outcomes.push(if dry_run { transfer.outcome } else { importer.send(transfer, on_sent).await? });
        }
        notes.extend(outcomes.iter().flat_map(|outcome| outcome.exceptions.notes(&outcome.name)));
        Ok((outcomes, notes))
    }
}
