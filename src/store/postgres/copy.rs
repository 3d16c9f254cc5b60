//! Taking over a SQLite store row for row, so that uids, revisions and request ids all stay.

use anyhow::{Result, bail};
use rusqlite::types::Value;
use tokio_postgres::Client;
use tokio_postgres::binary_copy::BinaryCopyInWriter;
use tokio_postgres::types::{ToSql, Type};

use super::Postgres;

/// They follow the name, the uid, the revision and the digest, whose column is not called alike in both stores.
const INSTANCE_COLUMNS: &str = "floor, snapshot, wake_at, summary, history_bytes, counted_after, size";

/// Each table that hangs on an instance: its name, its numbers, and its bytes.
const TABLES: [(&str, &[&str], &[&str]); 4] = [
    ("calendars", &[], &["calendar"]),
    ("log", &["first", "last", "part", "continued", "checksum"], &["events"]),
    ("receipts", &["revision"], &["request_id", "fingerprint"]),
    ("snapshots", &["revision", "part"], &["body"]),
];

impl Postgres {
    /// Copies all instances or none, and returns how many were new. One that is here already, with
    /// the very same history, is left alone.
    pub async fn copy_from(&self, source: &rusqlite::Connection) -> Result<usize> {
        let lease = self.writers.lease().await?;
        let target = &lease.client;
        lease.begin().await?;
        lease.run("SET LOCAL idle_in_transaction_session_timeout = '1min'; SET LOCAL lock_timeout = '1min'").await?;

        let mut instances =
            source.prepare(&format!("SELECT key, name, uid, revision, digest, {INSTANCE_COLUMNS} FROM instances"))?;
        let mut rows = instances.query([])?;
        let mut copied = 0;
        while let Some(row) = rows.next()? {
            let (old_key, name, uid, revision, digest, compacted, snapshot): (i64, String, String, i64, i64, i64, i64) =
                row.try_into()?;
            let wake_at: Option<i64> = row.get(7)?;
            let summary: Vec<u8> = row.get(8)?;
            let sql = "SELECT (uid, revision, history_digest) = ($2, $3, $4) FROM dueline_instances WHERE name = $1";
            match target.query_opt(sql, &[&name, &uid, &revision, &digest]).await? {
                Some(existing) if existing.try_get(0)? => continue,
                Some(_) => bail!("the database has an instance \"{name}\" with another history, so nothing was copied"),
                None => copied += 1,
            }
            let [history_bytes, counted_after, size]: [i64; 3] = [row.get(9)?, row.get(10)?, row.get(11)?];
            let sql = format!(
                "INSERT INTO dueline_instances (name, uid, revision, history_digest, {INSTANCE_COLUMNS})
                 VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11) RETURNING key"
            );
            let values: &[&(dyn ToSql + Sync)] = &[
                &name,
                &uid,
                &revision,
                &digest,
                &compacted,
                &snapshot,
                &wake_at,
                &summary,
                &history_bytes,
                &counted_after,
                &size,
            ];
            let new_key = target.query_one(&sql, values).await?.try_get(0)?;
            for table in TABLES {
                copy_table(source, target, table, old_key, new_key).await?;
            }
        }
        // A snapshot that was cut off would be in the way of the next one of its revision.
        let unfinished = "DELETE FROM dueline_snapshots AS part USING dueline_instances WHERE instance = key AND part.revision > snapshot";
        target.batch_execute(unfinished).await?;
        lease.commit(&[], 0).await?;
        Ok(copied)
    }
}

async fn copy_table(
    source: &rusqlite::Connection,
    target: &Client,
    table: (&str, &[&str], &[&str]),
    old_key: i64,
    new_key: i64,
) -> Result<()> {
    let (name, numbers, bytes) = table;
    let columns = [numbers, bytes].concat().join(", ");
    let types = [vec![Type::INT8; 1 + numbers.len()], vec![Type::BYTEA; bytes.len()]].concat();
    let sink = target.copy_in(&format!("COPY dueline_{name} (instance, {columns}) FROM STDIN BINARY")).await?;
    let mut writer = std::pin::pin!(BinaryCopyInWriter::new(sink, &types));

    let mut query = source.prepare_cached(&format!("SELECT {new_key}, {columns} FROM {name} WHERE instance = ?"))?;
    let mut rows = query.query([old_key])?;
    while let Some(row) = rows.next()? {
        let values = (0..types.len()).map(|column| row.get(column)).collect::<rusqlite::Result<Vec<Value>>>()?;
        let values = values.iter().map(|value| match value {
            Value::Integer(number) => Ok(number as &(dyn ToSql + Sync)),
            Value::Blob(bytes) => Ok(bytes as _),
            _ => bail!("the table {name} is damaged"),
        });
        writer.as_mut().write(&values.collect::<Result<Vec<_>>>()?).await?;
    }
    writer.finish().await?;
    Ok(())
}
