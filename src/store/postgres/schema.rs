//! Creating and migrating the tables, also when several daemons start together.

use tokio_postgres::error::SqlState;
use tokio_postgres::types::FromSqlOwned;

use super::connection::Connection;
use super::failure::Failure;
use super::primary::Dialer;

/// Step n takes format n − 1 to format n. A released step never changes.
const MIGRATIONS: [&str; 2] = [include_str!("format-1.sql"), include_str!("format-2.sql")];

/// Brings the tables to the latest format. Returns whether there is a pooler in between.
pub(super) async fn prepare(dialer: &Dialer) -> Result<bool, Failure> {
    let connection = dialer.connect().await?;
    migrate(&connection).await.map_err(advise)?;
    is_pooled(&connection, &dialer.connect().await?).await
}

async fn migrate(db: &Connection) -> Result<(), Failure> {
    db.begin().await?;
    db.client
        .batch_execute("SET LOCAL lock_timeout = 0; SELECT pg_advisory_xact_lock(hashtextextended('', 0))")
        .await?;
    let encoding: String = value(db, "SELECT current_setting('server_encoding')").await?;
    if !matches!(encoding.as_str(), "UTF8" | "SQL_ASCII") {
        return Err(Failure::lasting(format!("its encoding is {encoding}; names in any script need UTF8")));
    }
    if value(db, "SELECT to_regclass('dueline_format') IS NULL").await? {
        db.run("CREATE TABLE dueline_format (format integer NOT NULL); INSERT INTO dueline_format VALUES (0)").await?;
    }

    let (format, latest) = (value::<i32>(db, "SELECT format FROM dueline_format").await?, MIGRATIONS.len() as i32);
    if format > latest {
        let problem = format!("it is from a newer Dueline: its format is {format}, and this version reads {latest}");
        return Err(Failure::lasting(problem));
    }
    for (step, reached) in MIGRATIONS.iter().zip(1..).filter(|&(_, reached)| reached > format) {
        db.client.batch_execute(&format!("{step}; UPDATE dueline_format SET format = {reached}")).await?;
    }
    db.commit(&[], 0).await.map(drop)
}

fn advise(failure: Failure) -> Failure {
    if !failure.is(&SqlState::INSUFFICIENT_PRIVILEGE) && !failure.is(&SqlState::INVALID_SCHEMA_NAME) {
        return failure;
    }
    Failure::lasting(format!(
        "{failure}; the daemon's role must own its tables, so give it a schema: \
         CREATE SCHEMA AUTHORIZATION role, or GRANT CREATE ON SCHEMA public TO role"
    ))
}

/// A pooler in transaction mode gives one connection several sessions, or two connections the same.
/// Only the speed of notifications rests on this.
async fn is_pooled(one: &Connection, other: &Connection) -> Result<bool, Failure> {
    let session = async |connection| value::<i32>(connection, "SELECT pg_backend_pid()").await;
    let first = session(one).await?;
    for _ in 0..3 {
        if session(one).await? != first || session(other).await? == first {
            return Ok(true);
        }
    }
    Ok(false)
}

async fn value<T: FromSqlOwned>(db: &Connection, sql: &str) -> Result<T, Failure> {
    let row = db.query(sql, &[]).await?.pop().ok_or_else(|| Failure::lasting("its table dueline_format is empty"))?;
    Ok(row.try_get(0)?)
}
