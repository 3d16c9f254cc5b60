//! Saving a snapshot, as one transaction: two daemons' parts of the same revision do not mix.

use tokio::sync::mpsc;
use tokio_postgres::types::Type;

use super::connection::{Params, WITHOUT_STANDBY};
use super::holder;
use super::pool::Pool;
use crate::store::{Error, Key, Result, SnapshotPart};

const CLAIM: &str =
    "SELECT FROM dueline_instances WHERE key = $1 AND snapshot < $2 AND pg_try_advisory_xact_lock(-key)";
const ADD_PART: &str = "INSERT INTO dueline_snapshots VALUES ($1, $2, $3, $4)";

const ADOPT: &str = "
    WITH adopted AS (
        UPDATE dueline_instances SET snapshot = $2 WHERE key = $1 AND snapshot < $2 RETURNING key
    ), removed AS (
        DELETE FROM dueline_snapshots WHERE instance = $1 AND revision < $2
    )
    TABLE adopted";

pub(super) async fn save(pool: &Pool, key: Key, revision: u64, mut parts: mpsc::Receiver<SnapshotPart>) -> Result<()> {
    let which: Params<'_> = &[(&key, Type::INT8), (&(revision as i64), Type::INT8)];
    let mut next = parts.recv().await;
    let lease = pool.lease().await?;
    // A turn keeps the instance's row locked while it decides, which can take a while.
    lease.begin_with(&[WITHOUT_STANDBY, ("SET LOCAL lock_timeout = '5s'", &[])]).await?;
    if lease.query(CLAIM, which).await?.is_empty() {
        holder::check(&lease, None, Some(key)).await?;
        return Err(Error::Conflict);
    }
    loop {
        let part = next.ok_or(Error::Conflict)?;
        let values: Params<'_> = &[(&i64::from(part.number), Type::INT8), (&&part.body[..], Type::BYTEA)];
        lease.query(ADD_PART, &[which, values].concat()).await?;
        if part.is_last() {
            break;
        }
        next = parts.recv().await;
    }
    if lease.query(ADOPT, which).await?.is_empty() {
        return Err(Error::Conflict);
    }
    Ok(lease.commit(&[], 0).await.map(drop)?)
}
