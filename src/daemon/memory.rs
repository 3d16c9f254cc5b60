//! The memory of the loaded instances.
//!
//! Each holds a [`Charge`] on one [`Budget`]. A part of the budget is always open to small instances,
//! so that a large one which takes all it can get does not shut them out.
//!
//! An instance is small if it takes up to 1/64 of the budget. Small ones may take an eighth of it, whatever the
//! large ones hold. An instance from format 1 has no known size until its first write, and is loaded as a large one.
//! Unloading an instance ends no watch, and deleting one loads nothing.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tokio::sync::MutexGuard;

use super::offload;
use crate::lock::lock;

/// An instance is small up to this fraction of the budget.
const SMALL: usize = 64;

/// Small instances may take this fraction of the budget, whatever the large ones hold.
const RESERVED_FOR_SMALL: usize = 8;

/// This fraction of the budget is freed beyond what is needed.
const FREED_AHEAD: usize = 64;

/// How often a load that waits for room looks again.
const RETRY: Duration = Duration::from_millis(5);

pub(super) struct Budget {
    limit: usize,
    used: Mutex<Used>,
    /// Loads that have to wait for room go one at a time.
    loading: tokio::sync::Mutex<()>,
    /// A load is waiting for room, so large instances should unload even if they are busy.
    is_wanted: AtomicBool,
}

#[derive(Clone, Copy, Default)]
struct Used {
    all: usize,
    small: usize,
}

pub(super) struct Charge {
    budget: Arc<Budget>,
    bytes: usize,
}

/// Unloads idle instances, until they have freed so many bytes or none is left. Returns whether it
/// has unloaded any.
pub(super) trait Unload: Fn(usize) -> bool + Sync {}

impl<F: Fn(usize) -> bool + Sync> Unload for F {}

impl Budget {
    pub fn new(limit: usize) -> Arc<Self> {
        Arc::new(Self { limit, used: Mutex::default(), loading: tokio::sync::Mutex::new(()), is_wanted: false.into() })
    }

    pub fn used(&self) -> usize {
        lock(&self.used).all
    }

    pub fn empty_charge(self: &Arc<Self>) -> Charge {
        Charge { budget: Arc::clone(self), bytes: 0 }
    }

    /// A charge for loading an instance of `size` bytes, once there is room. One that is larger than
    /// the whole budget waits only until it is the one large instance. Those whose size is not known
    /// are loaded one at a time: each gets a guard to hold until its charge is right.
    pub async fn admit(
        self: &Arc<Self>,
        size: Option<usize>,
        unload: impl Unload,
    ) -> (Charge, Option<MutexGuard<'_, ()>>) {
        let mut charge = self.empty_charge();
        if size.is_some_and(|size| charge.try_set(size)) {
            return (charge, None);
        }
        let alone = self.loading.lock().await;
        // An instance of unknown size counts as the smallest large one.
        let bytes = size.unwrap_or(self.limit / SMALL + 1);
        while !charge.try_set(bytes) {
            offload(|| charge.make_room(bytes, &unload)).await;
            let Used { all, small } = *lock(&self.used);
            let is_the_only_large = all == small;
            if is_the_only_large || charge.shortfall(bytes) == 0 {
                charge.set(bytes);
                break;
            }
            self.is_wanted.store(true, Relaxed);
            tokio::time::sleep(RETRY).await;
        }
        self.is_wanted.store(false, Relaxed);
        let guard = if size.is_none() { Some(alone) } else { None };
        (charge, guard)
    }

    fn is_small(&self, bytes: usize) -> bool {
        bytes <= self.limit / SMALL
    }

    /// What would be in use if one charge went from `old` to `new` bytes.
    fn after(&self, used: Used, old: usize, new: usize) -> Used {
        let if_small = |bytes| if self.is_small(bytes) { bytes } else { 0 };
        Used { all: used.all - old + new, small: used.small - if_small(old) + if_small(new) }
    }

    /// How much must be freed for `used` to be allowed, where it holds a charge of `bytes`.
    fn excess(&self, used: Used, bytes: usize) -> usize {
        let is_reserved = self.is_small(bytes) && used.small <= self.limit / RESERVED_FOR_SMALL;
        if is_reserved { 0 } else { used.all.saturating_sub(self.limit) }
    }
}

impl Charge {
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Up to this size, its instance counts as small.
    pub fn small_bytes(&self) -> usize {
        self.budget.limit / SMALL
    }

    /// Records what is in memory already, whether there is room or not.
    pub fn set(&mut self, bytes: usize) {
        let mut used = lock(&self.budget.used);
        *used = self.budget.after(*used, self.bytes, bytes);
        self.bytes = bytes;
    }

    /// Changes the charge to `bytes` if there is room, and returns whether there was.
    pub fn try_set(&mut self, bytes: usize) -> bool {
        let mut used = lock(&self.budget.used);
        let after = self.budget.after(*used, self.bytes, bytes);
        let fits = self.budget.excess(after, bytes) == 0;
        if fits {
            *used = after;
            self.bytes = bytes;
        }
        fits
    }

    /// [`try_set`](Self::try_set), with idle instances unloaded if that can help.
    pub fn grow(&mut self, bytes: usize, unload: impl Unload) -> bool {
        // Other instances may take the room first, so it is made for as long as there is any to make.
        while !self.try_set(bytes) {
            if bytes > self.budget.limit || !self.make_room(bytes, &unload) {
                return self.try_set(bytes);
            }
        }
        true
    }

    /// Frees a little more than it takes, since finding the idle instances is a scan of them all.
    pub fn make_room(&self, bytes: usize, unload: impl Unload) -> bool {
        unload(self.shortfall(bytes) + self.budget.limit / FREED_AHEAD)
    }

    /// How much others must free before this charge can be `bytes`.
    pub fn shortfall(&self, bytes: usize) -> usize {
        let used = *lock(&self.budget.used);
        self.budget.excess(self.budget.after(used, self.bytes, bytes), bytes)
    }

    /// Whether its instance should be unloaded though it is busy, because another waits to be loaded.
    pub fn is_in_the_way(&self) -> bool {
        !self.budget.is_small(self.bytes) && self.budget.is_wanted.load(Relaxed)
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.set(0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_instance_leaves_room_for_small_ones_and_for_no_other() {
        let budget = Budget::new(6400);
        let [mut large, mut other] = [(); 2].map(|()| budget.empty_charge());
        assert!(!large.grow(6401, |_| panic!("unloading cannot help")) && large.try_set(6400));
        assert!(!other.try_set(101));
        let small: Vec<_> = (0..9).map(|_| budget.empty_charge()).map(|mut it| it.try_set(100).then_some(it)).collect();
        assert_eq!(small.iter().flatten().count(), 8);

        let idle = Mutex::new(Some(large));
        assert!(other.grow(5000, |_| lock(&idle).take().is_some()));
        assert_eq!(budget.used(), 5800);
    }

    #[test]
    fn room_is_made_again_if_what_was_freed_is_not_enough() {
        let budget = Budget::new(6400);
        let idle = Mutex::new([3000, 3000].map(|bytes| {
            let mut charge = budget.empty_charge();
            charge.set(bytes);
            Some(charge)
        }));
        assert!(budget.empty_charge().grow(5000, |_| lock(&idle).iter_mut().find_map(Option::take).is_some()));
    }

    #[tokio::test]
    async fn a_load_waits_for_a_busy_instance_and_then_may_exceed_the_budget() {
        let budget = Budget::new(6400);
        let mut busy = budget.empty_charge();
        busy.set(5000);
        let make_way = async move {
            while !busy.is_in_the_way() {
                tokio::task::yield_now().await;
            }
        };
        let (_admitted, ()) = tokio::join!(budget.admit(Some(9000), |_| false), make_way);
        assert_eq!(budget.used(), 9000);
    }
}
