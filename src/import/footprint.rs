//! How much memory an import takes. It holds each job in several copies, and labels as maps, so that is far more
//! than the size of its file. The figures are measured peaks, rounded up.

use crate::instance::{Edits, Step};
use crate::orders::Question;

const JOB_BYTES: usize = 1200;
const STEP_BYTES: usize = 2400;

/// A map of labels takes this for its first entry, and again for each so many more.
const LABEL_NODE_BYTES: usize = 2900;
const LABELS_IN_A_NODE: usize = 6;

pub(super) fn of_rows(rows: usize, labels_in_a_row: usize, is_plant: bool) -> usize {
    let row_bytes = if is_plant { STEP_BYTES } else { JOB_BYTES };
    rows.saturating_mul(row_bytes + of_labels(labels_in_a_row))
}

/// A new routing carries all labels of its steps, also those that the file has no column for.
pub(super) fn of_new_routings(edits: &Edits) -> usize {
    let of_step = |step: &Step| STEP_BYTES + of_labels(step.labels.len());
    edits.update.iter().flat_map(|update| &update.steps).map(of_step).sum()
}

fn of_labels(count: usize) -> usize {
    count.div_ceil(LABELS_IN_A_NODE) * LABEL_NODE_BYTES
}

/// Only an import inside the daemon has a `limit`. `dueline import` reads the file in its own process.
pub(super) fn check(bytes: usize, limit: Option<usize>) -> Result<(), Question> {
    match limit {
        Some(limit) if bytes > limit => Err(Question::new(format!(
            "the import would take about {} MiB, and the daemon's --max-memory allows it {}; use `dueline import`",
            bytes.div_ceil(1 << 20),
            limit >> 20
        ))),
        _ => Ok(()),
    }
}
