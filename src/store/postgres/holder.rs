//! Looking at the session that holds a lock which this daemon wants.
//!
//! A daemon that freezes in the middle of a message is not "idle in transaction", so no timeout ends
//! its session. Whoever wants its lock does.

use tokio_postgres::types::Type;

use super::connection::Connection;
use super::failure::Failure;
use crate::store::Key;

const CHECK: &str = "
    SELECT wait_event = 'SyncRep',
        CASE WHEN wait_event IN ('ClientRead', 'ClientWrite') AND state_change < now() - interval '4 s'
        THEN pg_terminate_backend(pid) END
    FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE locktype = 'advisory' AND granted AND datname = current_database() AND usename = current_user
      AND (classid::bigint << 32 | objid::bigint) IN (
          hashtextextended($1, 0), -$2, (SELECT -key FROM dueline_instances WHERE name = $1))";

/// Ends the session of a frozen daemon that is writing to the instance of this `name`, or saving a
/// snapshot for it or for `key`. Returns whether a writer waits for the standby.
pub(super) async fn check(db: &Connection, name: Option<&str>, key: Option<Key>) -> Result<bool, Failure> {
    let holders = db.query(CHECK, &[(&name, Type::TEXT), (&key, Type::INT8)]).await?;
    Ok(holders.iter().any(|holder| holder.try_get(0).unwrap_or(false)))
}
