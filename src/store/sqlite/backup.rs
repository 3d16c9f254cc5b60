//! Copies of a store file, for backups and restores.

use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use rusqlite::{Connection, OpenFlags};

use super::Sqlite;
use super::file::{self, Claim, beside};

/// A copy under a name of its own, which is removed unless it is put in place.
pub(crate) struct Draft {
    path: PathBuf,
}

impl Draft {
    /// Copies one moment of `source`, which a daemon may be writing to, to a file near `near`.
    pub fn of(source: &Path, near: &Path) -> Result<Self> {
        let draft = Self { path: beside(near, &format!(".{}.partial", std::process::id())) };
        let copy = || {
            ensure!(std::fs::metadata(source)?.len() > 0, "it is empty");
            file::check_header(source)?;
            let target = draft.path.to_str().context("the copy's name is not UTF-8")?;
            // Unlike a copy made in steps, this finishes however busy the store is.
            file::connect(source, OpenFlags::SQLITE_OPEN_READ_ONLY)?.execute("VACUUM INTO ?", [target])?;
            std::fs::set_permissions(&draft.path, writable(source)?)?;
            Ok(())
        };
        copy().with_context(|| format!("cannot copy {}", source.display()))?;
        Ok(draft)
    }

    pub fn open(&self) -> Result<Sqlite> {
        Sqlite::open(&self.path)
    }

    pub fn connect(&self) -> Result<Connection> {
        Ok(file::connect(&self.path, OpenFlags::SQLITE_OPEN_READ_WRITE)?)
    }

    /// A restored history goes its own way from here, so no old cursor may be taken for its own.
    pub fn renew_uids(&self) -> Result<()> {
        let mut db = self.connect()?;
        let db = db.transaction()?;
        let keys: Vec<i64> =
            db.prepare("SELECT key FROM instances")?.query_map([], |row| row.get(0))?.collect::<Result<_, _>>()?;
        for key in keys {
            db.execute("UPDATE instances SET uid = ? WHERE key = ?", (uuid::Uuid::new_v4().to_string(), key))?;
        }
        Ok(db.commit()?)
    }

    /// Gives the copy its name, as one file that is whole on disk.
    pub fn keep_as(self, path: &Path) -> Result<()> {
        self.connect()?.execute_batch("PRAGMA journal_mode = DELETE")?;
        File::open(&self.path)?.sync_all()?;
        std::fs::rename(&self.path, path)?;
        #[cfg(unix)]
        File::open(path.canonicalize()?.parent().unwrap_or(path))?.sync_all()?;
        Ok(())
    }

    /// Makes the copy the store at `path`. An old store there is moved aside to the returned name.
    pub fn replace(self, path: &Path) -> Result<Option<PathBuf>> {
        // The old store may be damaged beyond knowing, so its header is not asked.
        let claim = Claim::lock(path).with_context(|| format!("cannot replace {}", path.display()))?;
        let aside =
            beside(&claim.path, &format!(".replaced-{}", jiff::Timestamp::now().strftime("%Y%m%dT%H%M%S%.3fZ")));
        let was_there = std::fs::metadata(&claim.path)?.len() > 0;
        // The old write-ahead log must never be read as the new file's.
        for suffix in ["", "-wal", "-shm", "-journal"] {
            if beside(&claim.path, suffix).exists() && (was_there || !suffix.is_empty()) {
                std::fs::rename(beside(&claim.path, suffix), beside(&aside, suffix))?;
            }
        }
        self.keep_as(&claim.path)?;
        Ok(was_there.then_some(aside))
    }
}

/// The copy is as private as its source, and its owner may write to it.
fn writable(source: &Path) -> std::io::Result<std::fs::Permissions> {
    let mut permissions = std::fs::metadata(source)?.permissions();
    #[cfg(unix)]
    {
        use std::os::unix::fs::PermissionsExt;
        permissions.set_mode(permissions.mode() | 0o600);
    }
    #[cfg(not(unix))]
    permissions.set_readonly(false);
    Ok(permissions)
}

impl Drop for Draft {
    fn drop(&mut self) {
        for suffix in ["", "-wal", "-shm", "-journal", ".lock"] {
            _ = std::fs::remove_file(beside(&self.path, suffix));
        }
    }
}
