//! Reading a whole store, to find out what of it can be read.

use super::list::describe;
use super::{Live, memory};
use crate::proto;
use crate::store::{Error, Head, Listing, Position, Result, Store, seal};

#[derive(Debug, Default)]
pub(crate) struct Audit {
    /// How many instances load.
    pub sound: usize,
    /// Instances that load but whose history cannot be read, each with the revision after which it can.
    pub lost_history: Vec<(String, u64)>,
    /// Rebuilt listings, for instances that load but whose stored listing cannot be read.
    pub lost_listings: Vec<Listing>,
    /// Instances that do not load, each with what is wrong.
    pub damaged: Vec<(String, String)>,
}

/// Loads every instance, and reads all its history. Nobody else may be writing to the store.
pub(crate) async fn audit(store: &dyn Store) -> Result<Audit> {
    let mut after = String::new();
    let mut audit = Audit::default();
    loop {
        let listings = store.list(&after, None, 100).await?;
        let Some(last) = listings.last() else { return Ok(audit) };
        after.clone_from(&last.name);
        for listing in listings {
            match audit_instance(store, &listing, &mut audit).await {
                Ok(()) => audit.sound += 1,
                Err(error @ Error::Unavailable(_)) => return Err(error),
                Err(error) => audit.damaged.push((listing.name, error.to_string())),
            }
        }
    }
}

/// Fails if the instance does not load, and notes lesser damage in `audit`.
async fn audit_instance(store: &dyn Store, listing: &Listing, audit: &mut Audit) -> Result<()> {
    let head = store.head(&listing.name).await?.ok_or(Error::Gone)?;
    let live = Live::load(store, &listing.name, &head, memory::Budget::new(usize::MAX).empty_charge()).await?;
    if describe(listing).is_err() {
        let summary = seal(&proto::Instance::summary(&live.instance, head.revision));
        let calendar = seal(&proto::Calendar::from(live.instance.calendar().clone()));
        audit.lost_listings.push(Listing { summary, calendar, ..listing.clone() });
    }
    match read_history(store, &head).await {
        // Loading has read all that follows the snapshot.
        Err(Error::Damaged(_)) => audit.lost_history.push((listing.name.clone(), head.snapshot)),
        read => read?,
    }
    Ok(())
}

async fn read_history(store: &dyn Store, head: &Head) -> Result<()> {
    let mut next = Position::after(head.compacted);
    while let Some(last) = store.read_log(head.key, next).await?.last() {
        next = last.end();
    }
    Ok(())
}
