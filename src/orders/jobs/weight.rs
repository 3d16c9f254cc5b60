//! A cell as a weight.

use crate::notation::{Decimal, Marks, Unread};
use crate::orders::mapping::Mapping;
use crate::planner::MAX_WEIGHT;

pub(super) fn read(text: &str, marks: &Marks, mapping: &Mapping) -> Result<i64, Unread> {
    let words = || mapping.weight_words.iter().flat_map(|words| &words.0);
    let written = text.to_lowercase();
    if let Some(&(_, weight)) = words().find(|(word, _)| *word == written) {
        return Ok(weight);
    }
    if text.is_empty() {
        return Ok(1);
    }
    // Where numbers are mapped they are ranks, and one that was forgotten is no weight either.
    if words().any(|(word, _)| word.parse::<i64>().is_ok()) {
        return Err(Unread::unclear("is not among --weight-words", "weight-words", &[]));
    }
    let number = marks.number(text).map_err(|why| match why {
        Unread::Wrong(_) => {
            Unread::unclear("is no number; give it a weight with --weight-words, such as high=10", "weight-words", &[])
        }
        unclear => unclear,
    })?;
    match mapping.weight_scale.map_or(number, |scale| number.times(scale.0)).rounded() {
        _ if number < Decimal::ZERO => Err(Unread::Wrong("is below zero, and so no weight")),
        weight @ ..=MAX_WEIGHT => Ok(weight.max(1)),
        _ => Err(Unread::unclear(
            "makes a weight above 10^9; bring them all down with --weight-scale",
            "weight-scale",
            &[],
        )),
    }
}
