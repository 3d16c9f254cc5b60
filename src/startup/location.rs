//! Where a store is.

use std::ffi::OsStr;
use std::fmt;
use std::path::PathBuf;

use anyhow::{Result, bail};

use crate::flags::Usage;
use crate::store::Store;
use crate::store::postgres::{IfAway, Postgres, Url};
use crate::store::sqlite::Sqlite;

pub(crate) enum Location {
    Memory,
    File(PathBuf),
    Postgres(Url),
}

impl Location {
    /// A mistyped URL is not taken for a file, or repeated: it may hold a password.
    pub fn parse(store: &OsStr) -> Result<Self> {
        let text = store.to_string_lossy();
        match text.split_once("://") {
            Some(("postgres" | "postgresql", _)) => {
                Ok(Self::Postgres(Url::parse(&text).map_err(|error| Usage(error.to_string()))?))
            }
            None if text == "memory" => Ok(Self::Memory),
            None if !text.is_empty() && !text.contains("password=") && !text.starts_with("postgres:") => {
                Ok(Self::File(store.into()))
            }
            _ => bail!(Usage("a store is a file, `memory`, or a URL that begins with postgres://".into())),
        }
    }

    /// A database that is away is waited for.
    pub async fn open(self, connections: u16) -> Result<Box<dyn Store>> {
        Ok(match self {
            Self::Memory => Box::new(Sqlite::in_memory()?),
            Self::File(path) => Box::new(Sqlite::open(&path)?),
            Self::Postgres(url) => Box::new(Postgres::open(url, connections, IfAway::Wait).await?),
        })
    }

    pub fn file(self, otherwise: &str) -> Result<PathBuf> {
        if let Self::File(path) = self { Ok(path) } else { bail!(Usage(otherwise.to_owned())) }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Memory => formatter.write_str("memory"),
            Self::File(path) => path.display().fmt(formatter),
            Self::Postgres(url) => url.fmt(formatter),
        }
    }
}
