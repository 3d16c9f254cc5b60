//! Reading a whole store, to prove that it can be.

use super::{Error, Live, Result, describe};
use crate::store::{self, Position, Store};

/// Loads every instance and reads all its history. Returns how many there are.
pub(crate) async fn audit(store: &dyn Store) -> Result<usize> {
    let (mut after, mut count) = (String::new(), 0);
    loop {
        let listings = store.list(&after, 100).await.map_err(|error| Error::store("", error))?;
        if listings.is_empty() {
            return Ok(count);
        }
        for listing in listings {
            after = describe(listing)?.name;
            audit_instance(store, &after).await.map_err(|error| match error {
                // Nobody else writes here, so history cannot have gone since the head was read.
                store::Error::Compacted { .. } => Error::store(&after, store::Error::Damaged(error.to_string())),
                other => Error::store(&after, other),
            })?;
            count += 1;
        }
    }
}

async fn audit_instance(store: &dyn Store, name: &str) -> store::Result<()> {
    let head = store.head(name).await?.ok_or(store::Error::Gone)?;
    Live::load(store, name, &head).await?;
    let mut next = Position::after(head.floor);
    while let Some(last) = store.read_log(head.key, next).await?.last() {
        next = last.end();
    }
    Ok(())
}
