//! `--store`, and the commands on a whole store: `backup`, `restore` and `copy`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::Args;

use super::print::{self, StandardStream};
use crate::daemon::{Audit, audit};
use crate::flags::Usage;
use crate::startup::Location;
use crate::store::postgres::{IfAway, MIN_CONNECTIONS, Postgres};
use crate::store::sqlite::{Claim, Draft};

#[derive(Args)]
pub(super) struct StoreFlag {
    /// A SQLite file, `memory`, or postgres://… [default: dueline/store.db in your data folder]
    #[arg(long, env = "DUELINE_STORE", hide_env_values = true, value_name = "STORE")]
    store: Option<OsString>,
}

impl StoreFlag {
    pub fn location(&self) -> Result<Location> {
        if let Some(store) = &self.store {
            return Location::parse(store);
        }
        let folder = dirs::data_local_dir().context("this user has no data folder; give --store FILE")?.join("dueline");
        std::fs::create_dir_all(&folder)
            .with_context(|| format!("cannot create {}; give --store FILE", folder.display()))?;
        Ok(Location::File(folder.join("store.db")))
    }
}

/// Copies `source`, and proves that all of the copy can be read. Returns its number of instances too.
async fn checked_copy(source: &Path, near: &Path) -> Result<(Draft, usize)> {
    let draft = Draft::of(source, near)?;
    let Audit { sound, lost_history, lost_listings, damaged } =
        audit(&draft.open()?).await.with_context(|| format!("cannot copy {}", source.display()))?;
    ensure!(
        !draft.is_salvaged && lost_history.is_empty() && lost_listings.is_empty() && damaged.is_empty(),
        "{} is damaged; `dueline backup` makes a copy of all that can be read",
        source.display()
    );
    Ok((draft, sound))
}

fn instances(count: usize) -> String {
    format!("{count} instance{}", if count == 1 { "" } else { "s" })
}

/// Copy a SQLite store to a file, and check the copy. The daemon may keep running
#[derive(Args)]
#[command(after_help = "Example:\n  dueline backup monday.db --store plant.db")]
pub(super) struct Backup {
    /// The file to make
    file: PathBuf,
    #[command(flatten)]
    store: StoreFlag,
}

impl Backup {
    pub async fn run(self) -> Result<()> {
        let source = self.store.location()?.file("this backs up a SQLite file; for PostgreSQL, use pg_dump")?;
        ensure!(!self.file.exists(), "{} exists already; choose another name", self.file.display());
        let draft = Draft::of(&source, &self.file)?;
        // A backup keeps its format, so that the version that wrote the store can restore it.
        let stand_in = draft.stand_in()?;
        let Audit { sound, lost_history, lost_listings, damaged } =
            audit(&stand_in.as_ref().unwrap_or(&draft).open()?).await?;

        let mut notes = Vec::new();
        if draft.is_salvaged {
            notes.push(
                "the store has damaged pages, and any request ids on them are lost; restore this backup".to_owned(),
            );
        }
        for (name, floor) in &lost_history {
            draft.trim_history(name, *floor)?;
            notes.push(format!("{name} is copied without its history up to revision {floor}, which is damaged"));
        }
        for listing in &lost_listings {
            draft.mend_listing(listing)?;
            notes.push(format!("{} is copied whole, with its damaged entry in the list made anew", listing.name));
        }
        for (name, why) in &damaged {
            draft.remove_instance(name)?;
            notes.push(format!("{name} is damaged, and left out: {why}"));
        }
        print::remarks("note", &notes, StandardStream::Stderr)?;
        ensure!(sound > 0 || damaged.is_empty(), "every instance is damaged, so there is no backup");
        draft.keep_as(&self.file)?;
        print::line(format_args!("backed up {} to {}", instances(sound), self.file.display()))?;
        ensure!(damaged.is_empty(), "the backup lacks {} that could not be read", instances(damaged.len()));
        Ok(())
    }
}

/// Bring a backup back. Each instance gets a new uid, so that subscribers start afresh
#[derive(Args)]
#[command(after_help = "Example:\n  dueline restore monday.db --store plant.db --replace")]
pub(super) struct Restore {
    /// A file made by `dueline backup`
    file: PathBuf,
    #[command(flatten)]
    store: StoreFlag,
    /// If the store file exists, move it aside. Its daemon must be stopped
    #[arg(long)]
    replace: bool,
}

impl Restore {
    pub async fn run(self) -> Result<()> {
        let near = match self.store.location()? {
            Location::Postgres(url) => {
                let (draft, count) = checked_copy(&self.file, &std::env::temp_dir().join("dueline")).await?;
                draft.renew_uids()?;
                Postgres::open(url, MIN_CONNECTIONS, IfAway::Fail).await?.copy_from(&draft.connect()?).await?;
                return print::line(format_args!("restored {} with new uids", instances(count)));
            }
            other => other.file("a store in memory cannot be restored to")?,
        };
        ensure!(self.replace || !near.exists(), "{} exists; --replace moves it aside", near.display());
        let (draft, count) = checked_copy(&self.file, &near).await?;
        draft.renew_uids()?;
        let aside = draft.replace(&near)?.map(|old| format!("; the old store is now {}", old.display()));
        print::line(format_args!("restored {} with new uids{}", instances(count), aside.unwrap_or_default()))
    }
}

/// Copy a SQLite store into PostgreSQL with its history, so that subscribers just resume
#[derive(Args)]
#[command(after_help = "Example:\n  dueline copy --store plant.db --to postgres://dueline@db.example/plant")]
pub(super) struct CopyStore {
    #[command(flatten)]
    store: StoreFlag,
    /// The database
    #[arg(long, env = "DUELINE_COPY_TO", hide_env_values = true, value_name = "URL")]
    to: OsString,
}

impl CopyStore {
    pub async fn run(self) -> Result<()> {
        let path = self.store.location()?.file("--store must be a SQLite file")?;
        let Location::Postgres(url) = Location::parse(&self.to)? else {
            bail!(Usage("--to must begin with postgres://".into()))
        };
        ensure!(path.exists(), "there is no store {}", path.display());
        // Holding the store keeps a daemon from answering writes that the copy would lack.
        let _claim = Claim::new(&path).with_context(|| format!("cannot open the store {}", path.display()))?;
        let (draft, count) = checked_copy(&path, &path).await?;
        let copied = Postgres::open(url, MIN_CONNECTIONS, IfAway::Fail).await?.copy_from(&draft.connect()?).await?;
        let rest =
            if copied < count { format!("; {} there already", instances(count - copied)) } else { String::new() };
        print::line(format_args!("copied {}{rest}", instances(copied)))
    }
}
