//! An instance in memory, and how it is brought in sync with the store.

use super::feed::Feed;
use super::memory::Charge;
use super::offload::{offload, prefetch};
use super::{log, snapshot};
use crate::instance::{Completions, Instance};
use crate::proto;
use crate::store::{Error, Head, Page, Position, Result, Store};

/// What an empty instance takes, with its owner's task and mailbox.
const BASE_BYTES: usize = 16 << 10;

pub(crate) struct Live {
    pub instance: Instance,
    pub(super) name: String,
    /// The part of the stored history that `instance` holds.
    pub(super) head: Head,
    /// Where that part ends. Only after a failed catch-up can this be within a revision.
    pub(super) next: Position,
    pub(super) feed: Feed,
    pub(super) charge: Charge,
    pub(super) backlog: snapshot::Backlog,
    /// The plan was stored, and has yet to be checked against this version's rules for its zone.
    pub(super) needs_recheck: bool,
}

impl Live {
    pub(super) fn new(name: &str, instance: Instance, head: Head, charge: Charge) -> Self {
        let next = Position::after(head.revision);
        Self {
            instance,
            name: name.to_owned(),
            head,
            next,
            feed: Feed::new(next),
            charge,
            backlog: snapshot::Backlog::default(),
            needs_recheck: false,
        }
    }

    /// Reads the snapshot, or else the first event's settings, and replays the log up to `head`.
    pub(super) async fn load(store: &dyn Store, name: &str, head: &Head, charge: Charge) -> Result<Self> {
        let (instance, digest) = if head.snapshot > 0 {
            snapshot::load(store, head).await?
        } else {
            let pages = store.read_log(head.key, Position::after(0)).await?;
            (offload(|| as_created(&pages)).await?, 0)
        };
        let mut live = Self::new(name, instance, Head { revision: head.snapshot, digest, ..head.clone() }, charge);
        live.needs_recheck = live.instance.units().zone().is_some();
        live.catch_up(store, head).await?;
        let instance = &mut live.instance;
        offload(move || instance.warm_up()).await;
        live.update_charge();
        Ok(live)
    }

    /// Replays and publishes what the store holds beyond this copy, up to `head`.
    pub(super) async fn catch_up(&mut self, store: &dyn Store, head: &Head) -> Result<()> {
        let mut upcoming = fetch(store, head, self.next).await?;
        while let Some((pages, end, events)) = upcoming {
            // The next pages are decoded while these are replayed.
            upcoming = fetch(store, head, end).await?;
            let events = events.await?;
            offload(|| self.replay(&pages, events)).await?;
            self.next = end;
            self.head.revision = end.revision - 1;
            self.publish(pages);
        }
        if (self.next, self.head.digest) != (Position::after(head.revision), head.digest) {
            return Err(Error::Damaged("its log does not lead to its head".into()));
        }
        if head.snapshot > self.head.snapshot {
            self.backlog.shorten_to(head.revision.saturating_sub(head.snapshot));
        }
        self.head.clone_from(head);
        Ok(())
    }

    fn replay(&mut self, pages: &[Page], events: Vec<proto::Event>) -> Result<()> {
        let bytes = pages.iter().map(|page| page.events.len()).sum();
        let plans = events.iter().filter(|event| event.plan.is_some()).count();
        self.backlog.add(events.iter().map(|event| event.decisions.len().max(1)).sum(), bytes);
        self.backlog.add_plans(plans, &self.instance);
        let piece = |event: proto::Event| {
            let is_continued = event.continued;
            Ok((event.try_into()?, is_continued))
        };
        self.instance.replay(events.into_iter().map(piece))?;
        self.instance.prepare_timer();
        self.head.digest = pages.iter().fold(self.head.digest, |digest, page| page.chain(digest));
        Ok(())
    }

    /// Takes the durable pages that lead up to `next`. Being watched must not make a small instance large.
    pub(super) fn publish(&self, pages: Vec<Page>) {
        self.feed.publish(pages, self.next, self.charge.small_bytes() / 4);
    }

    /// The memory that it would take if it were loaded now.
    pub(super) fn size(&self) -> usize {
        BASE_BYTES + self.instance.size()
    }

    /// The memory that it takes.
    pub(super) fn footprint(&self) -> usize {
        self.size() + self.instance.overhead() + self.feed.bytes()
    }

    pub(super) fn update_charge(&mut self) {
        self.charge.set(self.footprint());
    }

    pub fn revision(&self) -> u64 {
        self.head.revision
    }

    pub fn describe(&self) -> proto::Instance {
        proto::Instance {
            name: self.name.clone(),
            uid: self.head.uid.clone(),
            calendar: proto::Calendar::unless_empty(self.instance.calendar().clone()),
            ..proto::Instance::summary(&self.instance, self.head.revision)
        }
    }
}

/// The instance of the log's first pages, without its jobs.
fn as_created(pages: &[Page]) -> Result<Instance> {
    let created = pages.first().map(|page| log::decode(&log::first(&page.events))).transpose()?;
    let described = created.into_iter().flatten().find_map(|event| event.instance);
    let (settings, status) = proto::required("instance", described)?.into_parts()?;
    Ok(Instance::restore(settings, status, Completions::default())?)
}

/// Some pages from `from` on and up to `head`, where they end, and their events once those are decoded.
async fn fetch(
    store: &dyn Store,
    head: &Head,
    from: Position,
) -> Result<Option<(Vec<Page>, Position, impl Future<Output = Result<Vec<proto::Event>>> + use<>)>> {
    if from.revision > head.revision {
        return Ok(None);
    }
    let mut pages = store.read_log(head.key, from).await?;
    pages.retain(|page| page.last <= head.revision);
    let Some(end) = pages.last().map(Page::end) else { return Ok(None) };
    let encoded: Vec<_> = pages.iter().map(|page| page.events.clone()).collect();
    let events = prefetch(encoded.iter().map(|events| events.len()).sum(), move || log::decode(&encoded.concat()));
    Ok(Some((pages, end, events)))
}
