//! From a file into a daemon, for `dueline import` and for ImportOrders alike.
//!
//! Each instance is copied here, and the file's changes are tried on the copies. Only when all of
//! them have passed is anything sent. What is sent is the difference between the file and the
//! daemon, so a second run sends whatever the first did not, and otherwise nothing.

mod choices;
mod error;
mod footprint;
mod moved;
mod outcome;
mod settings;
mod source;
mod target;
mod transfer;

use std::collections::BTreeMap;

use crate::flags::Usage;
use crate::instance::echo;
use crate::notation::some_of;
use crate::orders::{Centre, OrderFile, Orders, Policy, Question};
use crate::proto::Info;
pub(crate) use choices::{FileFlags, ImportFlags, Reading, choose};
pub(crate) use error::{Error, Fault};
pub(crate) use outcome::Outcome;
pub(crate) use source::{Source, Template};
pub(crate) use target::{Target, WriteOptions};
use transfer::{Importer, Task, Transfer};

/// So many of the work centres that the file leaves alone get an offer to empty them.
const MOST_OFFERS: usize = 8;

/// A file that has been read for a daemon's instances.
pub(crate) struct Import<T> {
    pub orders: Orders,
    flags: ImportFlags,
    importer: Importer<T>,
    /// For each of the file's work centres, its instance, unless that is new.
    existing: Vec<Option<Info>>,
    /// If the file has a column of work centres: the books for which it has no row.
    absent: Vec<Info>,
}

/// An import that has passed on the copies.
pub(crate) struct Rehearsed<'a, T> {
    import: &'a Import<T>,
    /// Those for the file's work centres, and then those for absent ones.
    transfers: Vec<Transfer<'a>>,
    on_two_centres: Option<Question>,
}

/// What an import has done, or would do.
pub(crate) struct Imported {
    pub outcomes: Vec<Outcome>,
    /// What was assumed, undone or left alone.
    pub notes: Vec<Question>,
    pub warnings: Vec<Question>,
}

impl<T: Target> Import<T> {
    pub async fn read(
        source: &Source,
        file: OrderFile<'_>,
        flags: &ImportFlags,
        target: T,
    ) -> Result<Self, Error<T::Error>> {
        let footprint = footprint::of_rows(file.row_count(), file.label_count(), source.flags.mapping.plant);
        footprint::check(footprint, target.memory_limit()).map_err(|question| Fault::about("", question))?;
        let mut template = source.template(&file, flags.follow_clock)?;
        let listed = target.list().await.map_err(Error::Unread)?;
        let mut by_name: BTreeMap<_, _> = listed.into_iter().map(|info| (info.name.clone(), info)).collect();
        let names = file.centres(source.instance_name()?);
        let mut notes = source.check_centre_flags(&file)?;
        let existing: Vec<_> = names.iter().map(|name| by_name.remove(*name)).collect();
        for info in existing.iter().flatten() {
            settings::check_kind(info, source)?;
            notes.extend(settings::compare_times(info, source, &template)?);
            notes.extend(settings::compare_machines(info, &template, &flags.rule)?);
        }
        let sibling = existing.iter().flatten().rev().max_by_key(|info| info.status.clock);
        if existing.iter().any(Option::is_none) {
            if let Some(sibling) = sibling {
                template.follow(sibling)?;
            }
            template.settings.rescheduling = flags.rule.read(&template.values)?;
        }
        let mut destinations = Vec::new();
        for (name, info) in names.iter().zip(&existing) {
            destinations.push(match info.as_ref().or(sibling) {
                Some(info) => source.destination(name, info)?,
                None => template.destination(name),
            });
        }
        let mut orders = source.blame(file.read(&destinations))?;
        notes.extend(source.check_outside_centres(&orders));

        if orders.centres.iter().zip(&existing).any(|(rows, info)| info.is_none() && is_worth_creating(rows, &orders)) {
            notes.extend_from_slice(&template.notes);
        }

        let mapping = &source.flags.mapping;
        if mapping.plant && flags.sync && orders.centres.iter().any(|plant| !plant.tells_step_ids) {
            let problem = "--sync of a plant needs --step, since positions shift when an export drops a step";
            return Err(Usage(problem.into()).into());
        }
        let has_centres = mapping.machine.is_some() && !mapping.plant;
        let absent: Vec<_> = by_name.into_values().filter(|info| has_centres && !info.settings.is_plant()).collect();
        check_emptied(flags, has_centres, &names, &absent)?;
        if flags.moved.is_some() && !has_centres {
            notes.push("--moved has no effect, as the file is for one instance".to_owned());
        }
        orders.notes.splice(..0, notes);

        let policy = Policy {
            sync: flags.sync,
            missing: flags.differences.missing.unwrap_or_default(),
            remaining: mapping.remaining,
            reopen: flags.differences.reopen.clone(),
            relax: source.flags.relax_promises,
        };
        let has_expected_revisions = !flags.expected_revisions.is_empty();
        let importer = Importer { target, template, policy, allow_empty: flags.allow_empty, has_expected_revisions };
        Ok(Self { orders, flags: flags.clone(), importer, existing, absent })
    }

    pub async fn rehearse(&self) -> Result<Rehearsed<'_, T>, Error<T::Error>> {
        let mut transfers = Vec::new();
        for (centre, info) in self.orders.centres.iter().zip(&self.existing) {
            if info.is_some() || is_worth_creating(centre, &self.orders) {
                transfers.push(self.importer.prepare(Task::Match(centre), info.as_ref()).await?);
            }
        }
        let (emptied, left_alone): (Vec<_>, Vec<_>) =
            self.absent.iter().partition(|info| self.flags.empty.contains(&info.name));
        for info in emptied {
            let no_rows = Centre::without_rows(&info.name, &self.orders.centres);
            transfers.push(self.importer.prepare(Task::Empty(Box::new(no_rows)), Some(info)).await?);
        }
        let moves = moved::find(&self.importer, &transfers, &left_alone, self.flags.moved).await?;
        transfers.extend(moves.removals);
        self.check_revisions(&transfers)?;
        Ok(Rehearsed { import: self, transfers, on_two_centres: moves.warning })
    }

    /// An instance that the flags do not name was no part of the dry run, and is expected not to exist.
    fn check_revisions(&self, transfers: &[Transfer]) -> Result<(), Error<T::Error>> {
        let expected = &self.flags.expected_revisions;
        if expected.is_empty() {
            return Ok(());
        }
        if transfers.len() > 1 && expected.iter().any(|it| it.centre.is_none()) {
            return Err(Usage("--expect-revision: the file is for several instances; write NAME=N".into()).into());
        }
        let touched = transfers.iter().map(|transfer| (&transfer.outcome.name, transfer.outcome.revision));
        let named = expected.iter().filter_map(|it| it.centre.as_ref());
        let mut revisions: BTreeMap<_, _> = named.map(|name| (name, 0)).collect();
        for info in &self.absent {
            revisions.entry(&info.name).and_modify(|revision| *revision = info.revision);
        }
        revisions.extend(touched);
        for (name, current) in revisions {
            let given = expected.iter().rfind(|it| it.centre.as_ref().is_none_or(|centre| centre == name));
            let expected = given.map_or(0, |it| it.value);
            if expected != current {
                return Err(Error::Changed { instance: name.clone(), expected, current });
            }
        }
        Ok(())
    }
}

/// A work centre is not created if only skipped rows name it, since its name may be part of what is wrong with them.
fn is_worth_creating(rows: &Centre, orders: &Orders) -> bool {
    let has_skipped_rows = rows.has_nameless_row || !rows.unread.is_empty();
    !rows.jobs.is_empty() || !has_skipped_rows || orders.centres.len() == 1
}

fn check_emptied(flags: &ImportFlags, has_centres: bool, in_file: &[&str], absent: &[Info]) -> Result<(), Usage> {
    if !flags.empty.is_empty() && !has_centres {
        return Err(Usage("--empty is for a file with several work centres, and not for one instance".into()));
    }
    let is_known = |name: &&String| in_file.contains(&name.as_str()) || absent.iter().any(|info| info.name == **name);
    match flags.empty.iter().find(|name| !is_known(name)) {
        Some(name) => Err(Usage(format!("--empty: there is no work centre {}", echo(name)))),
        None => Ok(()),
    }
}

impl<T: Target> Rehearsed<'_, T> {
    /// How many requests each instance takes.
    pub fn request_counts(&self) -> impl Iterator<Item = usize> {
        self.transfers.iter().map(|transfer| transfer.requests.len())
    }

    /// `on_sent` is called for each request.
    pub async fn send(mut self, dry_run: bool, on_sent: &dyn Fn()) -> Result<Imported, Error<T::Error>> {
        let Import { orders, importer, flags, .. } = self.import;
        let mut notes: Vec<_> = orders.notes.iter().map(Question::new).collect();
        notes.extend(self.left_alone());

        // Absent work centres go first. Then an import that is cut off has left no moved job on two, and its next
        // run adds the job.
        let absent_count = self.transfers.iter().filter(|transfer| !transfer.is_for_rows()).count();
        self.transfers.rotate_right(absent_count);
        let mut outcomes = Vec::new();
        for transfer in self.transfers {
            outcomes.push(if dry_run { transfer.outcome } else { importer.send(transfer, on_sent).await? });
        }
        outcomes.rotate_left(absent_count);

        notes.extend(outcomes.iter().flat_map(|outcome| outcome.exceptions.notes(&outcome.name)));
        let mut warnings = orders.warnings.clone();
        warnings.extend(outcomes.iter().flat_map(Outcome::warnings).chain(self.on_two_centres));
        warnings.extend(not_reopened(flags, &outcomes));
        Ok(Imported { outcomes, notes, warnings })
    }

    /// A note on the work centres that a sync leaves alone because the file has no row for them. They may belong to
    /// another file, or their last rows may have left this one, so the note offers to empty them.
    fn left_alone(&self) -> Option<Question> {
        let is_untouched = |info: &&Info| self.transfers.iter().all(|transfer| transfer.outcome.name != info.name);
        let untouched: Vec<_> = self.import.absent.iter().filter(is_untouched).collect();
        if !self.import.flags.sync || untouched.is_empty() {
            return None;
        }
        let names = some_of(untouched.iter().map(|info| &info.name), 0);
        let mut note = Question::new(format!("not in the file, so left alone: {names}"));
        for info in untouched.into_iter().filter(|info| has_open_jobs(info)).take(MOST_OFFERS) {
            note = note.answer("empty", &info.name, &format!("empty {}", info.name));
        }
        Some(note)
    }
}

fn has_open_jobs(Info { status, .. }: &Info) -> bool {
    status.accepted + status.rejected + status.running_jobs.len() > 0
}

fn not_reopened(flags: &ImportFlags, outcomes: &[Outcome]) -> Option<Question> {
    let reopened = || outcomes.iter().flat_map(|outcome| &outcome.exceptions.reopened);
    let stays_closed = |name: &&str| !reopened().any(|id| id.split(',').any(|part| part.trim() == *name));
    let names = some_of(flags.differences.reopen.names().filter(stays_closed), 0);
    if names.is_empty() {
        return None;
    }
    let text = format!("not reopened, as only a job that was finished here and is in the file can be: {names}");
    Some(Question::new(text))
}
