//! Creating and migrating the tables, also when several daemons start together.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use tokio::time::timeout;
use tokio_postgres::error::SqlState;
use tokio_postgres::types::FromSqlOwned;

use super::connection::Connection;
use super::failure::Failure;
use super::primary::Dialer;

/// Migration n takes format n − 1 to format n. A released migration never changes.
const MIGRATIONS: [&str; 3] =
    [include_str!("format-1.sql"), include_str!("format-2.sql"), include_str!("format-3.sql")];

/// Brings the tables to the latest format. It also finds out whether there is a pooler.
pub(super) async fn prepare(dialer: &Dialer) -> Result<(), Failure> {
    let connection = dialer.connect().await?;
    migrate(&connection).await.map_err(advise)?;
    dialer.has_sessions.store(keep_their_sessions(&connection, &dialer.connect().await?).await?, Relaxed);
    Ok(())
}

async fn migrate(db: &Connection) -> Result<(), Failure> {
    db.begin().await?;
    db.client
        .batch_execute("SET LOCAL lock_timeout = 0; SELECT pg_advisory_xact_lock(hashtextextended('', 0))")
        .await?;
    let encoding: String = value(db, "SELECT current_setting('server_encoding')").await?;
    if !matches!(encoding.as_str(), "UTF8" | "SQL_ASCII") {
        return Err(Failure::permanent(format!("its encoding is {encoding}; names in any script need UTF8")));
    }
    if value(db, "SELECT to_regclass('dueline_format') IS NULL").await? {
        db.run("CREATE TABLE dueline_format (format integer NOT NULL); INSERT INTO dueline_format VALUES (0)").await?;
    }

    let format = value::<i32>(db, "SELECT format FROM dueline_format").await?;
    let latest = MIGRATIONS.len() as i32;
    if format > latest {
        let problem = format!("it is from a newer Dueline: its format is {format}, and this version reads {latest}");
        return Err(Failure::permanent(problem));
    }
    if format < latest {
        // Under a publication, a table without a key can be updated only with this.
        db.run("ALTER TABLE dueline_format REPLICA IDENTITY FULL").await?;
    }
    for (migration, reached) in MIGRATIONS.iter().zip(1..).filter(|&(_, reached)| reached > format) {
        db.client.batch_execute(&format!("{migration}; UPDATE dueline_format SET format = {reached}")).await?;
    }
    db.commit(&[], 0).await.map(drop)
}

fn advise(failure: Failure) -> Failure {
    if !failure.is(&SqlState::INSUFFICIENT_PRIVILEGE) && !failure.is(&SqlState::INVALID_SCHEMA_NAME) {
        return failure;
    }
    Failure::permanent(format!(
        "{failure}; the daemon's role must own its tables, so give it a schema: \
         CREATE SCHEMA AUTHORIZATION role, or GRANT CREATE ON SCHEMA public TO role"
    ))
}

/// A pooler in transaction mode gives one connection several sessions, or two connections the same.
/// That can go unseen by chance. But only a connection with a session of its own is notified while idle.
async fn keep_their_sessions(one: &Connection, other: &Connection) -> Result<bool, Failure> {
    let session = "SELECT pg_backend_pid()";
    let first: i32 = value(one, session).await?;
    for _ in 0..3 {
        if value::<i32>(one, session).await? != first || value::<i32>(other, session).await? == first {
            return Ok(false);
        }
    }
    let channel = format!("dueline_{}", uuid::Uuid::new_v4().simple());
    one.run(&format!("LISTEN {channel}")).await?;
    other.run(&format!("NOTIFY {channel}")).await?;
    Ok(matches!(timeout(Duration::from_secs(3), one.next_notification()).await, Ok(Some(_))))
}

async fn value<T: FromSqlOwned>(db: &Connection, sql: &'static str) -> Result<T, Failure> {
    let row = db.query(sql, &[]).await?.pop().ok_or_else(|| Failure::permanent("its table dueline_format is empty"))?;
    Ok(row.try_get(0)?)
}
