//! Copying what can still be read from a file with damaged pages.

use anyhow::Result;
use rusqlite::types::Value;
use rusqlite::{Connection, Params, params_from_iter};

use super::file;
use crate::store::{Error, Key};

/// Each table that hangs on an instance, with the order in which its rows matter.
pub(super) const TABLES: [(&str, &str); 4] = [
    ("calendars", "instance"),
    ("snapshots", "revision DESC, part"),
    ("log", "last DESC, part DESC"),
    ("receipts", "revision DESC"),
];

/// Copies one moment of `source` into the empty `target`, in the same format. Of each instance it
/// takes the newest rows of each table, up to the first that cannot be read.
pub(super) fn copy(source: &mut Connection, target: &mut Connection) -> Result<()> {
    let (source, target) = (source.transaction()?, target.transaction()?);
    let format = file::format_of(&source)?;
    file::check_format(format)?;
    target.execute_batch(&file::migration(0, format))?;
    copy_rows(&source, &target, "instances", "", [])?;

    let keys: Vec<Key> =
        target.prepare("SELECT key FROM instances")?.query_map([], |row| row.get(0))?.collect::<Result<_, _>>()?;
    for (table, order) in TABLES {
        let selection = format!("WHERE instance = ? ORDER BY {order}");
        for &key in &keys {
            match copy_rows(&source, &target, table, &selection, [key]) {
                // Checking the copy afterwards finds the rows that are lost, except for receipts.
                Ok(()) | Err(Error::Damaged(_)) => {}
                Err(error) => return Err(error.into()),
            }
        }
    }
    if format > 1 {
        match copy_rows(&source, &target, "new_receipts", "", []) {
            Ok(()) | Err(Error::Damaged(_)) => {}
            Err(error) => return Err(error.into()),
        }
    }
    Ok(target.commit()?)
}

fn copy_rows(
    source: &Connection,
    target: &Connection,
    table: &str,
    selection: &str,
    params: impl Params,
) -> Result<(), Error> {
    let mut query = source.prepare_cached(&format!("SELECT * FROM {table} {selection}"))?;
    let columns = query.column_count();
    let mut insert =
        target.prepare_cached(&format!("INSERT INTO {table} VALUES ({})", vec!["?"; columns].join(",")))?;
    let mut rows = query.query(params)?;
    while let Some(row) = rows.next()? {
        let values = (0..columns).map(|column| row.get(column)).collect::<rusqlite::Result<Vec<Value>>>()?;
        insert.execute(params_from_iter(values)).map_err(|error| match error.sqlite_error_code() {
            // The row holds what was never written to it.
            Some(rusqlite::ErrorCode::ConstraintViolation) => Error::Damaged(error.to_string()),
            _ => error.into(),
        })?;
    }
    Ok(())
}
