//! Running statements.

use rusqlite::{Connection, Params};

use crate::store::Result;

pub(super) fn transaction<T>(db: &Connection, work: impl FnOnce() -> rusqlite::Result<T>) -> Result<T> {
    let whole = || -> rusqlite::Result<T> {
        execute(db, "BEGIN IMMEDIATE", [])?;
        let value = work()?;
        execute(db, "COMMIT", [])?;
        Ok(value)
    };
    whole().map_err(|error| {
        // SQLite may or may not have rolled back by itself.
        _ = db.execute_batch("ROLLBACK");
        error.into()
    })
}

pub(super) fn execute(db: &Connection, sql: &str, params: impl Params) -> rusqlite::Result<usize> {
    db.prepare_cached(sql)?.execute(params)
}
