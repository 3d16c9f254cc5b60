//! Opening a store file. One that is foreign, newer or in use is refused and left as it is.

use std::fs::{File, TryLockError};
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use rusqlite::config::DbConfig;
use rusqlite::{Connection, OpenFlags};

/// "DUEL", in the SQLite header.
const APPLICATION_ID: u32 = u32::from_be_bytes(*b"DUEL");

/// Migration n takes format n − 1 to format n. A released migration never changes.
const MIGRATIONS: [&str; 3] =
    [include_str!("format-1.sql"), include_str!("format-2.sql"), include_str!("format-3.sql")];
pub(super) const FORMAT: u32 = MIGRATIONS.len() as u32;

/// A store file that this process alone may write to.
#[derive(Debug)]
pub(crate) struct Claim {
    pub(super) path: PathBuf,
    _lock: File,
}

impl Claim {
    pub fn new(path: &Path) -> Result<Self> {
        check_header(path)?;
        Self::lock(path)
    }

    pub(super) fn lock(path: &Path) -> Result<Self> {
        // Two daemons must meet at one lock, by whichever link they came.
        File::options().append(true).create(true).open(path)?;
        let path = dunce::canonicalize(path)?;
        // Windows locks no file that is open only for appending.
        let lock = File::options().write(true).create(true).truncate(false).open(beside(&path, ".lock"))?;
        // A daemon that has just been killed holds its lock until its memory is freed.
        let mut outcome = lock.try_lock();
        for _ in 0..50 {
            if matches!(outcome, Err(TryLockError::WouldBlock)) {
                std::thread::sleep(Duration::from_millis(20));
                outcome = lock.try_lock();
            }
        }
        match outcome {
            Ok(()) => Ok(Self { path, _lock: lock }),
            Err(TryLockError::WouldBlock) => {
                bail!("another daemon is using it; stop that one, or give another --store")
            }
            Err(TryLockError::Error(error)) => Err(error).context("cannot lock it"),
        }
    }

    pub(super) fn open_writer(&self) -> Result<Connection> {
        let db = connect(&self.path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
        // A newer format may show only in the write-ahead log. Closing must not fold that in.
        db.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true)?;
        // In WAL mode, anything less than FULL can lose answered writes with the power.
        db.execute_batch("PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; PRAGMA checkpoint_fullfsync = ON")?;
        prepare(&db)?;
        db.execute_batch(
            "PRAGMA journal_mode = WAL; PRAGMA journal_size_limit = 33554432; PRAGMA cache_size = -16384",
        )?;
        // A row that moves leaves no copy behind, such as in the root page that all instances need.
        db.execute_batch("PRAGMA secure_delete = FAST")?;
        db.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, false)?;
        Ok(db)
    }
}

pub(super) fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

pub(super) fn connect(path: &Path, access: OpenFlags) -> rusqlite::Result<Connection> {
    let db = Connection::open_with_flags(path, access | OpenFlags::SQLITE_OPEN_NO_MUTEX)?;
    db.busy_timeout(Duration::from_secs(2))?;
    db.set_prepared_statement_cache_capacity(32);
    Ok(db)
}

/// Creates the tables in a new database, and checks and migrates those of an old one.
pub(super) fn prepare(db: &Connection) -> Result<()> {
    let format = format_of(db)?;
    check_format(format)?;
    if format > 0 {
        // Checksums guard the rest as it is read. This guards the way to it.
        let verdict: String = db.query_row("PRAGMA integrity_check(instances)", [], |row| row.get(0))?;
        ensure!(verdict == "ok", "its list of instances is damaged ({verdict}); restore a backup");
    }
    if format < FORMAT {
        db.execute_batch(&format!("BEGIN; {} COMMIT;", migration(format, FORMAT)))?;
    }
    Ok(())
}

pub(super) fn format_of(db: &Connection) -> rusqlite::Result<u32> {
    db.query_row("PRAGMA user_version", [], |row| row.get(0))
}

/// The statements that lead from one format to a later one. An empty database has format 0.
pub(super) fn migration(from: u32, to: u32) -> String {
    let statements = MIGRATIONS[..to.min(FORMAT) as usize].iter().skip(from as usize).copied().collect::<String>();
    format!("{statements} PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {to};")
}

/// Reads the header without SQLite, which may write to any database that it opens.
pub(super) fn check_header(path: &Path) -> Result<()> {
    let mut header = Vec::new();
    match std::fs::metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
        found => ensure!(found?.is_file(), "it is not a file"),
    }
    File::open(path)?.take(100).read_to_end(&mut header)?;
    if header.is_empty() {
        return Ok(());
    }
    let word = |at: usize| header.get(at..).and_then(<[u8]>::first_chunk).map(|&bytes| u32::from_be_bytes(bytes));
    ensure!(header.starts_with(b"SQLite format 3\0") && word(68) == Some(APPLICATION_ID), "it is not a Dueline store");
    check_format(word(60).unwrap_or(0))
}

pub(super) fn check_format(format: u32) -> Result<()> {
    ensure!(format <= FORMAT, "it is from a newer Dueline: its format is {format}, and this version reads {FORMAT}");
    Ok(())
}

#[test]
fn a_lock_that_is_about_to_be_released_is_waited_for() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("store.db");
    let dying = Claim::new(&path).unwrap();
    std::thread::scope(|threads| {
        threads.spawn(move || drop(dying));
        assert!(Claim::new(&path).is_ok());
    });
}
