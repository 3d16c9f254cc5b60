//! The first answers to writes that are repeated.

use std::collections::HashMap;

use bytes::Bytes;

use super::log;
use crate::store::{Error, Key, Page, Position, Receipt, Result, Store};

/// One batch reads the log this often at most, and so takes in a bounded amount of it.
const LOG_READS: usize = 4;

/// The writes that have been carried out before, by request id.
pub(super) type Repeats = HashMap<String, Repeat>;

pub(super) struct Repeat {
    pub receipt: Receipt,
    /// `None` if it has to wait for a later batch.
    pub answer: Option<Bytes>,
}

/// Those of `request_ids` that have been seen before. The first of them comes with its answer.
pub(super) async fn look_up(store: &dyn Store, key: Key, request_ids: Vec<String>) -> Result<Repeats> {
    if request_ids.is_empty() {
        return Ok(Repeats::new());
    }
    let receipts = store.receipts(key, request_ids.clone()).await?;
    let unanswered = |receipt: Receipt| (receipt.request_id.clone(), Repeat { receipt, answer: None });
    let mut repeats: Repeats = receipts.into_iter().map(unanswered).collect();

    let mut pages = Vec::<Page>::new();
    let mut reads = 0;
    for request_id in &request_ids {
        let Some(repeat) = repeats.get_mut(request_id) else { continue };
        let position = Position { revision: repeat.receipt.revision, part: 0 };
        if !pages.iter().any(|page| page.holds(position)) {
            if reads == LOG_READS {
                break;
            }
            pages = store.read_log(key, position).await?;
            reads += 1;
        }
        let page = pages.iter().find(|page| page.holds(position));
        let page = page.ok_or_else(|| Error::Damaged("a receipt has no event".into()))?;
        repeat.answer = Some(log::first(&log::from(page, position)));
        tokio::task::coop::consume_budget().await;
    }
    Ok(repeats)
}
