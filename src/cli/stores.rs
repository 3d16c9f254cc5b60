//! Where a store is, and opening it.

use std::fmt;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;

use crate::store::Store;
use crate::store::sqlite::Sqlite;

#[derive(Args)]
pub(super) struct Location {
    /// A SQLite file, or `memory` [default: dueline/store.db in your data folder]
    #[arg(long, env = "DUELINE_STORE", hide_env_values = true, value_name = "STORE")]
    store: Option<PathBuf>,
}

impl Location {
    pub fn memory() -> Self {
        Self { store: Some("memory".into()) }
    }

    pub async fn open(&self) -> Result<Box<dyn Store>> {
        Ok(match &self.store {
            Some(name) if name.as_os_str() == "memory" => Box::new(Sqlite::in_memory()?),
            Some(path) => Box::new(Sqlite::open(path)?),
            None => Box::new(Sqlite::open(&default_path()?)?),
        })
    }
}

impl fmt::Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.store.clone().or_else(|| default_path().ok()).unwrap_or_default().display().fmt(formatter)
    }
}

fn default_path() -> Result<PathBuf> {
    let folder = dirs::data_local_dir().context("this user has no data folder; give --store FILE")?.join("dueline");
    std::fs::create_dir_all(&folder)
        .with_context(|| format!("cannot create {}; give --store FILE", folder.display()))?;
    Ok(folder.join("store.db"))
}
