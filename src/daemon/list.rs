//! Instances as the store sums them up, without loading any.

use super::{Daemon, Error, Result, offload};
use crate::proto;
use crate::store::{self, Listing, unseal};

impl Daemon {
    /// Some instances, at most `limit`, after the name `after` and `among` those given. None means
    /// that there are no more.
    pub async fn list(&self, after: &str, among: Option<&[String]>, limit: usize) -> Result<Vec<proto::Instance>> {
        let listings = self.store.list(after, among, limit).await.map_err(|error| Error::store("", error))?;
        let now = self.clock.seconds();
        let listed = |listing: Listing| {
            let described =
                describe(&listing).unwrap_or_else(|_| proto::Instance { damaged: true, ..Default::default() });
            let clock = if described.follow_clock { described.clock.max(now) } else { described.clock };
            proto::Instance { name: listing.name, uid: listing.uid, clock, ..described }
        };
        Ok(offload(|| listings.into_iter().map(listed).collect()).await)
    }
}

/// All but the name and the uid.
pub(super) fn describe(listing: &Listing) -> store::Result<proto::Instance> {
    let summary = unseal::<proto::Instance>(&listing.summary, "summary")?.completed();
    let calendar = proto::Calendar::unless_empty(unseal::<proto::Calendar>(&listing.calendar, "calendar")?.into());
    Ok(proto::Instance { calendar, ..summary })
}
