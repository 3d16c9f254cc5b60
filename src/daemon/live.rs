//! An instance in memory, and how it is brought level with the store.

use std::sync::Weak;

use super::feed::Feed;
use super::{ahead, copies, in_proportion, log, snapshot};
use crate::instance::Instance;
use crate::proto;
use crate::store::{Error, Head, Page, Position, Result, Store};

pub(crate) struct Live {
    pub instance: Instance,
    pub(super) name: String,
    /// The part of the stored history that `instance` holds.
    pub(super) head: Head,
    /// Where that part ends. Only after a failed catch-up can this be within a revision.
    pub(super) next: Position,
    pub(super) feed: Feed,
    pub(super) copies: Vec<Weak<copies::Copy>>,
    /// What a restart would have to replay beyond the snapshot, in decisions.
    pub(super) backlog: usize,
}

impl Live {
    pub(super) fn new(name: &str, instance: Instance, head: Head) -> Self {
        let next = Position::after(head.revision);
        Self { instance, name: name.to_owned(), head, next, feed: Feed::new(next), copies: Vec::new(), backlog: 0 }
    }

    /// Reads the snapshot, or else the first event's settings, and replays the log up to `head`.
    pub(super) async fn load(store: &dyn Store, name: &str, head: &Head) -> Result<Self> {
        let (instance, digest) = if head.snapshot > 0 {
            snapshot::load(store, head).await?
        } else {
            let pages = store.read_log(head.key, Position::after(0)).await?;
            let created = pages.first().map(|page| log::decode(&log::first(&page.events))).transpose()?;
            let described = created.into_iter().flatten().find_map(|event| event.instance);
            let (settings, status) = proto::required("instance", described)?.into_parts()?;
            (Instance::restore(settings, status, Vec::new())?, 0)
        };
        let mut live = Self::new(name, instance, Head { revision: head.snapshot, digest, ..head.clone() });
        live.catch_up(store, head).await?;
        Ok(live)
    }

    /// Replays and publishes what the store holds beyond this copy, up to `head`.
    pub(super) async fn catch_up(&mut self, store: &dyn Store, head: &Head) -> Result<()> {
        while self.next.revision <= head.revision {
            let mut pages = store.read_log(head.key, self.next).await?;
            pages.retain(|page| page.last <= head.revision);
            if pages.is_empty() {
                break;
            }
            let decode = |page: &Page| {
                let events = page.events.clone();
                ahead(events.len(), move || log::decode(&events))
            };
            for (page, events) in pages.iter().zip(pages.iter().map(decode).collect::<Vec<_>>()) {
                let events = events.await?;
                in_proportion(page.events.len() / 8, || self.replay(page, events))?;
                tokio::task::coop::consume_budget().await;
            }
            self.feed.publish(pages, self.next);
        }
        if (self.next, self.head.digest) != (Position::after(head.revision), head.digest) {
            return Err(Error::Damaged("its log does not lead to its head".into()));
        }
        // Another daemon's snapshot serves this one too.
        if head.snapshot > self.head.snapshot {
            self.backlog = self.backlog.min(head.revision.saturating_sub(head.snapshot) as usize);
        }
        self.head.clone_from(head);
        Ok(())
    }

    fn replay(&mut self, page: &Page, events: Vec<proto::Event>) -> Result<()> {
        for event in events {
            self.backlog += self.weigh(&event);
            self.instance.replay(event.try_into()?)?;
        }
        self.head.digest = page.chain(self.head.digest);
        self.next = page.end();
        self.head.revision = self.next.revision - 1;
        Ok(())
    }

    /// What it takes to replay an event, in decisions. A new calendar touches every job.
    pub(super) fn weigh(&self, event: &proto::Event) -> usize {
        event.decisions.len().max(1) + event.calendar.as_ref().map_or(0, |_| self.instance.open_count() / 8)
    }

    pub fn revision(&self) -> u64 {
        self.head.revision
    }

    pub fn describe(&self) -> proto::Instance {
        proto::Instance {
            name: self.name.clone(),
            uid: self.head.uid.clone(),
            calendar: unless_empty(self.instance.calendar().clone().into()),
            ..proto::Instance::summary(&self.instance, self.head.revision)
        }
    }
}

pub(super) fn unless_empty(calendar: proto::Calendar) -> Option<proto::Calendar> {
    (calendar != proto::Calendar::default()).then_some(calendar)
}
