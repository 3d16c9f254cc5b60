//! The default store: one SQLite file, written by one thread and read by a few.

mod backup;
mod file;
mod reads;
mod receipts;
mod salvage;
mod sql;
mod sweep;
mod writer;
mod writes;

use std::collections::HashSet;
use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::{Arc, Mutex};

use anyhow::Context;
use bytes::Bytes;
use futures_util::future::try_join_all;
use rusqlite::{Connection, ErrorCode, OpenFlags};
use tokio::sync::{Semaphore, broadcast, mpsc};
use tonic::async_trait;

use super::{Error, Head, Key, Listing, Mutation, Page, Position, Receipt, Result, SnapshotPart, Store, Timers, Turn};
use crate::lock::lock;
pub(crate) use backup::Draft;
pub(crate) use file::Claim;
use writer::{Shared, Writer};
use writes::Task;

const READERS: usize = 4;

/// The store counts as writable again once it takes this much.
const PROBE_BYTES: usize = 256 << 10;

/// Its fields close in order: the writer after the readers, so that it folds the write-ahead log
/// into the file, and the lock last.
#[derive(Debug)]
pub(crate) struct Sqlite {
    readers: Vec<Shared>,
    reading: Arc<Semaphore>,
    /// The instances that are getting a snapshot. The parts of two must not mix.
    saving: Mutex<HashSet<Key>>,
    writer: Writer,
    _claim: Option<Claim>,
}

impl Sqlite {
    /// Opens the store at `path`, and creates it if there is none.
    pub fn open(path: &Path) -> anyhow::Result<Self> {
        let open = || {
            let claim = Claim::new(path)?;
            let writer = Arc::new(Mutex::new(claim.open_writer()?));
            let reader = |_| Ok(Arc::new(Mutex::new(file::connect(&claim.path, OpenFlags::SQLITE_OPEN_READ_ONLY)?)));
            Self::new((0..READERS).map(reader).collect::<anyhow::Result<_>>()?, writer, Some(claim))
        };
        open().with_context(|| format!("cannot open the store {}", path.display()))
    }

    /// A store that ends with the process.
    pub fn in_memory() -> anyhow::Result<Self> {
        let db = Connection::open_in_memory()?;
        file::prepare(&db)?;
        let db = Arc::new(Mutex::new(db));
        Self::new(vec![Arc::clone(&db)], db, None)
    }

    fn new(readers: Vec<Shared>, writer: Shared, claim: Option<Claim>) -> anyhow::Result<Self> {
        Ok(Self {
            reading: Arc::new(Semaphore::new(readers.len())),
            readers,
            saving: Mutex::default(),
            writer: Writer::spawn(writer)?,
            _claim: claim,
        })
    }

    /// Runs `query` in one short transaction, off the async threads.
    async fn read<T: Send + 'static>(
        &self,
        query: impl FnOnce(&Connection) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let permit = Arc::clone(&self.reading).acquire_owned().await;
        let readers = self.readers.clone();
        let task = tokio::task::spawn_blocking(move || {
            let _permit = permit;
            let free = readers.iter().find_map(|reader| reader.try_lock().ok());
            // With a permit, one is free, unless the store is in memory: its one reader is also the writer.
            let mut db = free.unwrap_or_else(|| lock(&readers[0]));
            query(&*db.transaction()?)
        });
        task.await.map_err(|error| Error::Unavailable(error.to_string()))?
    }
}

#[async_trait]
impl Store for Sqlite {
    fn notifications(&self) -> Option<broadcast::Receiver<String>> {
        None
    }

    async fn head(&self, name: &str) -> Result<Option<Head>> {
        let name = name.to_owned();
        self.read(move |db| reads::head(db, &name)).await
    }

    async fn count(&self) -> Result<u64> {
        self.read(|db| Ok(reads::count(db)?)).await
    }

    async fn list(&self, after: &str, among: Option<&[String]>, limit: usize) -> Result<Vec<Listing>> {
        let after = after.to_owned();
        let among = among.map(|names| serde_json::Value::from(names).to_string());
        self.read(move |db| reads::list(db, &after, among.as_deref(), limit)).await
    }

    async fn timers(&self, now: i64) -> Result<Timers> {
        self.read(move |db| reads::timers(db, now)).await
    }

    async fn read_log(&self, key: Key, from: Position) -> Result<Vec<Page>> {
        self.read(move |db| reads::log(db, key, from)).await
    }

    async fn page_sizes(&self, key: Key, revisions: RangeInclusive<u64>) -> Result<Vec<(u64, u64)>> {
        self.read(move |db| reads::page_sizes(db, key, revisions)).await
    }

    async fn read_snapshot(&self, key: Key, revision: u64, part: u32) -> Result<Option<Bytes>> {
        self.read(move |db| reads::snapshot(db, key, revision, part)).await
    }

    async fn receipts(&self, key: Key, request_ids: Vec<String>) -> Result<Vec<Receipt>> {
        self.read(move |db| receipts::find(db, key, &request_ids)).await
    }

    async fn commit(&self, _name: &str, change: Mutation) -> Result<Key> {
        self.writer.run(Task::Mutation(change)).await
    }

    async fn turn<'a>(&'a self, _name: &str) -> Result<Box<dyn Turn + 'a>> {
        Ok(Box::new(&self.writer))
    }

    /// Only the parts that are waiting share a commit, so that a large book holds nobody up.
    async fn save_snapshot(&self, key: Key, revision: u64, mut parts: mpsc::Receiver<SnapshotPart>) -> Result<()> {
        if !lock(&self.saving).insert(key) {
            return Err(Error::Conflict);
        }
        let _saving = Saving(&self.saving, key);
        let mut count = 0;
        let mut waiting = Vec::new();
        while parts.recv_many(&mut waiting, parts.max_capacity()).await > 0 {
            let is_last = waiting.iter().any(SnapshotPart::is_last);
            count += waiting.len() as u32;
            try_join_all(waiting.drain(..).map(|part| self.writer.run(Task::SnapshotPart { key, revision, part })))
                .await?;
            if is_last {
                return self.writer.run(Task::SnapshotDone { key, revision, parts: count }).await.map(drop);
            }
        }
        // The sender has given up before the last part.
        Err(Error::Conflict)
    }

    /// Writes a row to see that the disk has room, and then empties it.
    async fn probe(&self) -> Result<()> {
        self.writer.run(Task::Probe { bytes: PROBE_BYTES }).await?;
        self.writer.run(Task::Probe { bytes: 0 }).await.map(drop)
    }
}

/// An instance's place in [`Sqlite::saving`], until it is dropped.
struct Saving<'a>(&'a Mutex<HashSet<Key>>, Key);

impl Drop for Saving<'_> {
    fn drop(&mut self) {
        lock(self.0).remove(&self.1);
    }
}

#[async_trait]
impl Turn for &Writer {
    async fn commit(self: Box<Self>, change: Mutation) -> Result<Key> {
        self.run(Task::Mutation(change)).await
    }
}

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        match error.sqlite_error_code() {
            // Without a code, a column held a value that was never written to it.
            None | Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase) => Self::Damaged(error.to_string()),
            Some(_) => Self::Unavailable(error.to_string()),
        }
    }
}

#[test]
fn commits_survive_a_loss_of_power() {
    // Killing the process cannot show this, so the settings stand in for it.
    const SYNCHRONOUS_FULL: i32 = 2;
    let folder = tempfile::tempdir().unwrap();
    let db = Claim::new(&folder.path().join("store.db")).unwrap().open_writer().unwrap();
    let sql = "SELECT * FROM pragma_journal_mode, pragma_synchronous, pragma_fullfsync";
    assert_eq!(db.query_row(sql, [], |row| row.try_into()), Ok(("wal".to_owned(), SYNCHRONOUS_FULL, true)));
}
