//! An instance as a daemon describes it.

use super::required;
use crate::instance::{Error, Settings, Status, Units};
use crate::proto;

/// An instance at one revision.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Info {
    /// Its name.
    pub name: String,
    /// New each time the name is created or restored.
    pub uid: String,
    /// Creation is revision 1, and each write adds 1.
    pub revision: u64,
    /// Its time zone, calendar and rules.
    pub settings: Settings,
    /// Its clock, counts and running jobs.
    pub status: Status,
    /// How to print its numbers.
    pub units: Units,
    /// Only in a list: its record cannot be read, so only its name and uid mean anything.
    pub damaged: bool,
}

impl Info {
    pub(crate) fn read(wire: Option<proto::Instance>) -> Result<Self, Error> {
        let wire = required("instance", wire)?;
        let proto::Instance { name, uid, revision, damaged, .. } = wire.clone();
        let (settings, status) = wire.into_parts()?;
        // A newer daemon may know a zone that this client does not.
        let units = Units::new(settings.time_zone.as_deref()).or_else(|_| Units::new(Some("UTC")))?;
        Ok(Self { name, uid, revision, settings, status, units, damaged })
    }
}
