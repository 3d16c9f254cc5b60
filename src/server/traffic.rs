//! The memory that connections hold: open calls, requests, and answers that have yet to be read.
//!
//! An answer that has been made cannot be refused, and its reader may never take it. So when all
//! connections together hold too much, the one that holds the most is closed. Its client reconnects,
//! repeats its writes with their request ids, and resumes its watches.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, Weak};

use bytes::Bytes;
use http_body_util::BodyExt;
use tokio_util::sync::CancellationToken;
use tonic::body::Body;

use crate::daemon::CALL_BYTES;
use crate::lock::lock;

/// A frame up to this size lies in the call's own buffer.
const SMALL_FRAME_BYTES: usize = 8 << 10;

pub(super) struct Traffic {
    pub limit: usize,
    used: AtomicUsize,
    next_id: AtomicU64,
    accounts: Mutex<HashMap<u64, Weak<Account>>>,
}

/// What one connection holds.
pub(super) struct Account {
    traffic: Arc<Traffic>,
    id: u64,
    used: AtomicUsize,
    /// Cancelled when the connection must be closed.
    pub overdrawn: CancellationToken,
}

/// Counts against its account until it is dropped.
pub(super) struct Charge {
    account: Arc<Account>,
    bytes: usize,
}

impl Traffic {
    pub fn new(limit: usize) -> Arc<Self> {
        Arc::new(Self { limit, used: 0.into(), next_id: 0.into(), accounts: Mutex::default() })
    }

    pub fn used(&self) -> usize {
        self.used.load(Relaxed)
    }

    pub fn open_account(self: &Arc<Self>) -> Arc<Account> {
        let id = self.next_id.fetch_add(1, Relaxed);
        let overdrawn = CancellationToken::new();
        let account = Arc::new(Account { traffic: Arc::clone(self), id, used: 0.into(), overdrawn });
        lock(&self.accounts).insert(id, Arc::downgrade(&account));
        account
    }

    fn close_the_largest(&self) {
        let mut open: Vec<_> = lock(&self.accounts).values().filter_map(Weak::upgrade).collect();
        // Those that are being closed will free theirs in a moment.
        open.retain(|account| !account.overdrawn.is_cancelled());
        let held = |account: &Arc<Account>| account.used.load(Relaxed);
        if open.iter().map(held).sum::<usize>() > self.limit
            && let Some(largest) = open.iter().max_by_key(|account| held(account))
        {
            tracing::warn!(
                bytes = held(largest),
                "closing the connection that holds the most; --max-memory allows more"
            );
            largest.overdrawn.cancel();
        }
    }
}

impl Account {
    pub fn charge(self: &Arc<Self>, bytes: usize) -> Charge {
        let mut charge = Charge { account: Arc::clone(self), bytes: 0 };
        charge.add(bytes);
        charge
    }

    /// The charge for an open call.
    pub fn open_call(self: &Arc<Self>) -> Charge {
        self.charge(CALL_BYTES)
    }
}

impl Drop for Account {
    fn drop(&mut self) {
        lock(&self.traffic.accounts).remove(&self.id);
    }
}

impl Charge {
    pub fn add(&mut self, bytes: usize) {
        let traffic = &self.account.traffic;
        self.bytes += bytes;
        self.account.used.fetch_add(bytes, Relaxed);
        if traffic.used.fetch_add(bytes, Relaxed) + bytes > traffic.limit {
            traffic.close_the_largest();
        }
    }

    /// A further charge on the same account.
    pub fn another(&self, bytes: usize) -> Self {
        self.account.charge(bytes)
    }

    pub fn clear(&mut self) {
        self.account.used.fetch_sub(self.bytes, Relaxed);
        self.account.traffic.used.fetch_sub(std::mem::take(&mut self.bytes), Relaxed);
    }

    /// Keeps this charge for as long as a response lasts, and adds one for each large frame of it.
    pub fn cover(self, response: Body) -> Body {
        // tonic writes a stream's next message over its last, if it can, and so would never let go
        // of a large buffer. While this holds the last frame, it has to take a new one.
        let mut last_frame = None;
        Body::new(response.map_frame(move |frame| {
            frame.map_data(|data| {
                if data.len() <= SMALL_FRAME_BYTES {
                    last_frame = None;
                    return data;
                }
                let charge = self.another(data.len());
                last_frame.insert(Bytes::from_owner(Charged { data, _charge: charge })).clone()
            })
        }))
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.clear();
    }
}

struct Charged {
    data: Bytes,
    _charge: Charge,
}

impl AsRef<[u8]> for Charged {
    fn as_ref(&self) -> &[u8] {
        &self.data
    }
}
