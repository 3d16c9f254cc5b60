//! Looking at the session that holds a lock which this daemon wants.
//!
//! A daemon that freezes in the middle of a message is not "idle in transaction", so no timeout ends
//! its session. Whoever wants its lock does.

use tokio_postgres::types::Type;

use super::connection::Connection;
use super::failure::Failure;
use crate::store::Key;

/// A session may see and end those of its own login, but not while it has set another role. So this goes back
/// to the login until the transaction ends. Rights on the table have been checked before that.
const CHECK: &str = "
    SELECT wait_event = 'SyncRep',
        CASE WHEN wait_event IN ('ClientRead', 'ClientWrite') AND state_change < now() - interval '4 s'
        THEN pg_terminate_backend(pid) END
    FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE (SELECT set_config('role', 'none', true)) IS NOT NULL
      AND locktype = 'advisory' AND granted AND datname = current_database() AND usename = session_user
      AND (classid::bigint << 32 | objid::bigint) IN (
          hashtextextended($1, 0), -$2, (SELECT -key FROM dueline_instances WHERE name = $1))";

/// Ends the session of a frozen daemon that is writing to the instance of this `name`, or saving a
/// snapshot for it or for `key`. Returns whether a writer waits for the standby. It must be the last
/// statement of its transaction.
pub(super) async fn check(db: &Connection, name: Option<&str>, key: Option<Key>) -> Result<bool, Failure> {
    let holders = db.query(CHECK, &[(&name, Type::TEXT), (&key, Type::INT8)]).await?;
    Ok(holders.iter().any(|holder| holder.try_get(0).unwrap_or(false)))
}
