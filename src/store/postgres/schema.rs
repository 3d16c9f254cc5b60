//! Creating and migrating the tables, also when several daemons start together.

use anyhow::{Result, ensure};

use super::connection::Dialer;

/// Step n takes format n − 1 to format n. A released step never changes.
const MIGRATIONS: [&str; 2] = [include_str!("format-1.sql"), include_str!("format-2.sql")];

pub(super) async fn migrate(dialer: &Dialer) -> Result<()> {
    let connection = dialer.connect().await?;
    let db = &connection.client;
    db.batch_execute(
        "BEGIN;
         SET LOCAL lock_timeout = 0;
         SELECT pg_advisory_xact_lock(hashtextextended('', 0))",
    )
    .await?;
    let row =
        db.query_one("SELECT to_regclass('dueline_format') IS NULL, current_setting('server_encoding')", &[]).await?;
    let (is_new, encoding): (bool, &str) = (row.try_get(0)?, row.try_get(1)?);
    ensure!(matches!(encoding, "UTF8" | "SQL_ASCII"), "its encoding is {encoding}; names in any script need UTF8");
    if is_new {
        db.batch_execute(
            "CREATE TABLE dueline_format (format integer NOT NULL); INSERT INTO dueline_format VALUES (0)",
        )
        .await?;
    }

    let format: i32 = db.query_one("SELECT format FROM dueline_format", &[]).await?.try_get(0)?;
    let latest = MIGRATIONS.len() as i32;
    ensure!(format <= latest, "it is from a newer Dueline: its format is {format}, and this version reads {latest}");
    for (step, reached) in MIGRATIONS.iter().zip(1..).filter(|&(_, reached)| reached > format) {
        db.batch_execute(&format!("{step}; UPDATE dueline_format SET format = {reached}")).await?;
    }
    Ok(db.batch_execute("COMMIT").await?)
}
