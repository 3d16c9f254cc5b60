//! What an owner knows of its instance.

use crate::daemon::feed::Feed;
use crate::daemon::{Error, Live};
use crate::store::{Head, Position};

pub(super) enum State {
    /// Nothing. The store may or may not have an instance of this name.
    Vacant,
    /// The instance has made room for others, and only its watchers are left.
    Unloaded { uid: String, feed: Feed },
    /// The store may hold more than this, as after a commit whose outcome is unknown.
    Stale(Box<Live>),
    /// This is what the store held at the last look. Only another daemon can have changed that.
    InSync(Box<Live>),
    /// The instance cannot be loaded, and trying again does not help while it has this head.
    Damaged { head: Head, error: Error },
}

impl State {
    pub fn live(&self) -> Option<&Live> {
        if let Self::Stale(live) | Self::InSync(live) = self { Some(live) } else { None }
    }

    pub fn live_mut(&mut self) -> Option<&mut Live> {
        if let Self::Stale(live) | Self::InSync(live) = self { Some(live) } else { None }
    }

    pub fn is_in_sync(&self) -> bool {
        matches!(self, Self::InSync(_))
    }

    pub fn is_watched(&self) -> bool {
        match self {
            Self::Unloaded { feed, .. } => feed.is_watched(),
            Self::Stale(live) | Self::InSync(live) => live.feed.is_watched(),
            Self::Vacant | Self::Damaged { .. } => false,
        }
    }

    /// The uid of the instance, if it is loaded or watched.
    pub fn uid(&self) -> Option<&str> {
        if let Self::Unloaded { uid, .. } = self { Some(uid) } else { self.live().map(|live| live.head.uid.as_str()) }
    }

    /// Whether `head` holds nothing new.
    pub fn has_reached(&self, head: &Head) -> bool {
        match self {
            Self::Vacant => false,
            Self::Unloaded { uid, feed } => *uid == head.uid && feed.end() == Position::after(head.revision),
            Self::Stale(live) | Self::InSync(live) => live.head.has_history_of(head),
            Self::Damaged { head: damaged_at, .. } => damaged_at.has_history_of(head),
        }
    }

    pub fn mark_stale(&mut self) {
        *self = match std::mem::replace(self, Self::Vacant) {
            Self::InSync(live) => Self::Stale(live),
            other => other,
        };
    }

    pub fn mark_in_sync(&mut self) {
        *self = match std::mem::replace(self, Self::Vacant) {
            Self::Stale(live) => Self::InSync(live),
            other => other,
        };
    }

    /// Takes an instance that has just been loaded. The watchers of its earlier self go on.
    pub fn adopt(&mut self, mut live: Live) {
        if let Self::Unloaded { feed, .. } = std::mem::replace(self, Self::Vacant) {
            feed.skip_to(live.next);
            live.feed = feed;
        }
        *self = Self::InSync(Box::new(live));
    }

    /// Gives up the loaded instance, if there is one, but not its watchers.
    pub fn unload(&mut self) -> Option<Box<Live>> {
        self.live()?;
        let (Self::Stale(mut live) | Self::InSync(mut live)) = std::mem::replace(self, Self::Vacant) else {
            return None;
        };
        if live.feed.is_watched() {
            let feed = std::mem::replace(&mut live.feed, Feed::new(live.next));
            feed.skip_to(live.next);
            *self = Self::Unloaded { uid: live.head.uid.clone(), feed };
        }
        Some(live)
    }

    pub fn end_watches(&mut self, reason: Error) {
        match self {
            Self::Unloaded { feed, .. } => feed.end_watches(reason),
            Self::Stale(live) | Self::InSync(live) => live.feed.end_watches(reason),
            Self::Vacant | Self::Damaged { .. } => {}
        }
    }
}
