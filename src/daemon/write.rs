//! A write as the daemon takes it, and the guards that its options ask for.

use std::sync::Arc;

use bytes::Bytes;

use super::{Error, Result};
use crate::instance::{Calendar, Command};
use crate::store::{Head, Receipt};

#[derive(Debug)]
pub(crate) struct Write<T> {
    pub body: T,
    pub options: Options,
}

/// What became of some writes for one instance.
pub(crate) struct Answered {
    /// The answers to the writes that were decided, in order. Each is an encoded message whose field 1 is the event.
    pub answers: Vec<Result<Bytes>>,
    /// The writes after those, which have not been looked at.
    pub rest: Vec<Write<Command>>,
}

#[derive(Debug, Default)]
pub(crate) struct Options {
    /// Empty for none.
    pub request_id: String,
    /// A hash of the body, which tells a repeat from another write with the same request id.
    pub fingerprint: [u8; 16],
    pub expected_revision: Option<u64>,
    pub expected_calendar: Option<Box<Calendar>>,
    pub validate_only: bool,
    pub forecast: bool,
    /// The caller may only report what has happened on the floor.
    pub floor_reports_only: bool,
    /// The uid that the instance must have. Empty if any will do.
    pub instance_uid: String,
    /// The name of the caller's token.
    pub author: Option<Arc<str>>,
}

impl Options {
    pub(super) fn request_id(&self) -> Option<&String> {
        if self.request_id.is_empty() { None } else { Some(&self.request_id) }
    }

    pub(super) fn check_revision(&self, current: u64) -> Result<()> {
        match self.expected_revision {
            Some(expected) if expected != current => Err(Error::RevisionMismatch { expected, current }),
            _ => Ok(()),
        }
    }

    pub(super) fn check_calendar(&self, current: &Calendar) -> Result<()> {
        if self.expected_calendar.as_deref().is_none_or(|expected| expected == current) {
            Ok(())
        } else {
            Err(Error::CalendarChanged)
        }
    }

    /// Checks that this write is the one that `receipt` is for.
    pub(super) fn check_repeats(&self, receipt: &Receipt) -> Result<()> {
        if receipt.fingerprint == self.fingerprint { Ok(()) } else { Err(Error::RequestIdReused(receipt.revision)) }
    }

    pub(super) fn receipt(&self, revision: u64) -> Option<Receipt> {
        self.request_id().map(|id| Receipt { request_id: id.clone(), fingerprint: self.fingerprint, revision })
    }
}

pub(super) fn check_uid(name: &str, head: &Head, uid: &str) -> Result<()> {
    if uid.is_empty() || uid == head.uid { Ok(()) } else { Err(Error::InstanceReplaced(name.to_owned())) }
}
