//! Copies of a store file, for backups and restores.

use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use rusqlite::{Connection, OpenFlags};

use super::file::{self, Claim, beside};
use super::{Sqlite, receipts, salvage};
use crate::store::{Error, Listing};

/// A copy under a name of its own, which is removed unless it is put in place.
pub(crate) struct Draft {
    path: PathBuf,
    /// Whether its source has pages that cannot be read.
    pub is_salvaged: bool,
}

impl Draft {
    /// Copies one moment of `source`, which a daemon may be writing to, to a file near `near`.
    pub fn of(source: &Path, near: &Path) -> Result<Self> {
        let mut draft = Self { path: beside(near, &format!(".{}.partial", std::process::id())), is_salvaged: false };
        let mut copy = || {
            ensure!(std::fs::metadata(source)?.len() > 0, "it is empty");
            file::check_header(source)?;
            let target = draft.path.to_str().context("the copy's name is not UTF-8")?;
            // Unlike a copy made page by page, this finishes however busy the store is.
            let mut original = file::connect(source, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
            match original.execute("VACUUM INTO ?", [target]).map_err(Error::from) {
                Ok(_) => {}
                Err(Error::Damaged(_)) => {
                    draft.remove_files();
                    File::create(&draft.path)?;
                    salvage::copy(&mut original, &mut draft.connect()?)?;
                    draft.is_salvaged = true;
                }
                Err(error) => return Err(error.into()),
            }
            let copy = draft.connect()?;
            if file::format_of(&copy)? == file::FORMAT {
                receipts::file_all(&copy)?;
            }
            std::fs::set_permissions(&draft.path, writable(source)?)?;
            Ok(())
        };
        copy().with_context(|| format!("cannot copy {}", source.display()))?;
        Ok(draft)
    }

    /// This migrates the copy to the latest format.
    pub fn open(&self) -> Result<Sqlite> {
        Sqlite::open(&self.path)
    }

    /// If the copy has an older format: a second one, which can be opened in its place.
    pub fn stand_in(&self) -> Result<Option<Self>> {
        let is_old = file::format_of(&self.connect()?)? < file::FORMAT;
        if is_old { Self::of(&self.path, &self.path).map(Some) } else { Ok(None) }
    }

    pub fn remove_instance(&self, name: &str) -> Result<()> {
        let db = self.connect()?;
        for (table, _) in salvage::TABLES {
            let sql = format!("DELETE FROM {table} WHERE instance = (SELECT key FROM instances WHERE name = ?)");
            db.execute(&sql, [name])?;
        }
        db.execute("DELETE FROM instances WHERE name = ?", [name])?;
        Ok(())
    }

    pub fn mend_listing(&self, Listing { name, summary, calendar, .. }: &Listing) -> Result<()> {
        let db = self.connect()?;
        db.execute("UPDATE instances SET summary = ?2 WHERE name = ?1", (name, &summary[..]))?;
        db.execute(
            "INSERT OR REPLACE INTO calendars SELECT key, ?2 FROM instances WHERE name = ?1",
            (name, &calendar[..]),
        )?;
        Ok(())
    }

    /// Removes an instance's history up to the revision `compacted`.
    pub fn trim_history(&self, name: &str, compacted: u64) -> Result<()> {
        let db = self.connect()?;
        for sql in [
            "DELETE FROM log WHERE instance = (SELECT key FROM instances WHERE name = ?1) AND last <= ?2",
            "DELETE FROM receipts WHERE instance = (SELECT key FROM instances WHERE name = ?1) AND revision <= ?2",
            "UPDATE instances SET floor = ?2 WHERE name = ?1",
        ] {
            db.execute(sql, (name, compacted))?;
        }
        if file::format_of(&db)? > 1 {
            // How many bytes have gone is not known, so the count starts afresh.
            db.execute("UPDATE instances SET history_bytes = 0, counted_after = revision WHERE name = ?", [name])?;
        }
        Ok(())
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
        self.sync()?;
        self.rename(path)
    }

    fn sync(&self) -> Result<()> {
        self.connect()?.execute_batch("PRAGMA journal_mode = DELETE")?;
        // Windows flushes no file that is open only for reading.
        Ok(File::options().write(true).open(&self.path)?.sync_all()?)
    }

    fn rename(self, path: &Path) -> Result<()> {
        std::fs::rename(&self.path, path)?;
        #[cfg(unix)]
        File::open(path.canonicalize()?.parent().unwrap_or(path))?.sync_all()?;
        Ok(())
    }

    /// Makes the copy the store at `path`. An old store there is moved aside to the returned name.
    pub fn replace(self, path: &Path) -> Result<Option<PathBuf>> {
        // All that can fail with the copy does so while the old store is still in its place.
        self.sync()?;
        // The old store's header is not checked, since damage to it may be the reason for the restore.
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
        self.rename(&claim.path)?;
        Ok(if was_there { Some(aside) } else { None })
    }

    fn remove_files(&self) {
        for suffix in ["", "-wal", "-shm", "-journal", ".lock"] {
            _ = std::fs::remove_file(beside(&self.path, suffix));
        }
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
    #[expect(clippy::permissions_set_readonly_false, reason = "on Windows, it only clears an attribute")]
    permissions.set_readonly(false);
    Ok(permissions)
}

impl Drop for Draft {
    fn drop(&mut self) {
        self.remove_files();
    }
}
