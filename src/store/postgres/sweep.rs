//! Removing the rows of deleted instances in the background.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::Notify;
use tokio::time::timeout;
use tokio_util::task::AbortOnDropHandle;

use super::connection::WITHOUT_STANDBY;
use super::failure::Failure;
use super::pool::Pool;

/// How often to look for rows that another daemon left behind.
const SWEEP_EVERY: Duration = Duration::from_secs(60);

/// Removes some rows of some deleted instances, and their entries once no limit is reached. Many go
/// at once, so it keeps up with any rate of deletes. It has a row if it did work.
const SWEEP: &str = "
    WITH dead AS (
        SELECT array(SELECT instance FROM dueline_garbage LIMIT 256 FOR UPDATE SKIP LOCKED) AS keys
    ), pages AS (
        DELETE FROM dueline_log WHERE ctid = ANY (array(
            SELECT ctid FROM dueline_log WHERE instance = ANY ((TABLE dead)::bigint[]) LIMIT 1024)) RETURNING 1
    ), parts AS (
        DELETE FROM dueline_snapshots WHERE ctid = ANY (array(
            SELECT ctid FROM dueline_snapshots WHERE instance = ANY ((TABLE dead)::bigint[]) LIMIT 512)) RETURNING 1
    ), receipts AS (
        DELETE FROM dueline_receipts WHERE ctid = ANY (array(
            SELECT ctid FROM dueline_receipts WHERE instance = ANY ((TABLE dead)::bigint[]) LIMIT 16384)) RETURNING 1
    ), calendars AS (
        DELETE FROM dueline_calendars WHERE instance = ANY ((TABLE dead)::bigint[])
    ), entries AS (
        DELETE FROM dueline_garbage WHERE instance = ANY ((TABLE dead)::bigint[])
          AND (SELECT count(*) FROM pages) < 1024 AND (SELECT count(*) FROM parts) < 512
          AND (SELECT count(*) FROM receipts) < 16384
    )
    SELECT FROM dead WHERE cardinality(keys) > 0";

pub(super) struct Sweeper {
    has_work: Arc<Notify>,
    _task: AbortOnDropHandle<()>,
}

impl Sweeper {
    pub fn start(pool: Pool) -> Self {
        let has_work = Arc::new(Notify::new());
        let woken = Arc::clone(&has_work);
        let task = tokio::spawn(async move {
            loop {
                while sweep(&pool).await.unwrap_or(false) {}
                _ = timeout(SWEEP_EVERY, woken.notified()).await;
            }
        });
        Self { has_work, _task: AbortOnDropHandle::new(task) }
    }

    pub fn wake(&self) {
        self.has_work.notify_one();
    }
}

/// Returns whether there may be more.
async fn sweep(pool: &Pool) -> Result<bool, Failure> {
    Ok(!pool.lease().await?.commit(&[(SWEEP, &[]), WITHOUT_STANDBY], 0).await?.is_empty())
}
