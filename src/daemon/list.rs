//! Instances as the store sums them up, without loading any.

use std::sync::Arc;
use std::time::Duration;

use super::{Daemon, Error, Result, offload};
use crate::proto;
use crate::store::{self, Listing, unseal};

/// A description waits this long for a write to its instance.
const PATIENCE: Duration = Duration::from_millis(20);

impl Daemon {
    /// The instance with every answered write in it. While its owner decides a long write, the store answers.
    pub async fn describe(self: &Arc<Self>, name: &str) -> Result<proto::Instance> {
        let mut from_owner = std::pin::pin!(self.read(name, |live| Ok(live.describe())));
        loop {
            if let Ok(described) = tokio::time::timeout(PATIENCE, &mut from_owner).await {
                return described;
            }
            if self.searches.is_deciding(name)
                && let Some(listed) = self.list("", Some(&[name.to_owned()]), 1).await?.pop()
                && !listed.damaged
            {
                return Ok(listed);
            }
        }
    }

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

/// Decodes a listing's summary and calendar. The name and the uid are left empty.
pub(super) fn describe(listing: &Listing) -> store::Result<proto::Instance> {
    let summary = unseal::<proto::Instance>(&listing.summary, "summary")?.completed();
    let calendar = proto::Calendar::unless_empty(unseal::<proto::Calendar>(&listing.calendar, "calendar")?.into());
    Ok(proto::Instance { calendar, ..summary })
}
