//! A cell as a weight, and the flags that say how to read it.

use super::Mapping;
use crate::instance::echo;
use crate::notation::{Decimal, Marks, Unread};
use crate::planner::MAX_WEIGHT;

/// Words in lower case, each with its weight.
pub(crate) type Words = Vec<(String, i64)>;

pub(super) fn words(text: &str) -> Result<Words, String> {
    let entry = |entry: &str| {
        let (word, weight) = entry.rsplit_once('=')?;
        let weight = weight.trim().parse().ok().filter(|weight| (1..=MAX_WEIGHT).contains(weight))?;
        Some((word.trim().to_lowercase(), weight))
    };
    let explain = |part| format!("{} is not a word with a weight from 1 to 10^9, such as high=10", echo(part));
    text.split(',').map(|part| entry(part).ok_or_else(|| explain(part))).collect()
}

pub(super) fn scale(text: &str) -> Result<Decimal, &'static str> {
    let factor = Marks::default().or_points().number(text).ok().filter(|&factor| factor > Decimal::ZERO);
    factor.ok_or("write a number above zero, such as 100 or 0.01")
}

pub(super) fn read(text: &str, marks: &Marks, mapping: &Mapping) -> Result<i64, Unread> {
    let words = || mapping.weight_words.iter().flatten();
    let written = text.to_lowercase();
    if let Some(&(_, weight)) = words().find(|(word, _)| *word == written) {
        return Ok(weight);
    }
    if text.is_empty() {
        return Ok(1);
    }
    // Where numbers are mapped they are ranks, and one that was forgotten is no weight either.
    if words().any(|(word, _)| word.parse::<i64>().is_ok()) {
        return Err(Unread::Unclear("is not among --weight-words"));
    }
    let number = marks.number(text).map_err(|why| match why {
        Unread::Wrong(_) => Unread::Unclear("is no number; give it a weight with --weight-words, such as high=10"),
        unclear => unclear,
    })?;
    match mapping.weight_scale.map_or(number, |scale| number.times(scale)).rounded() {
        _ if number < Decimal::ZERO => Err(Unread::Wrong("is below zero, and so no weight")),
        weight @ ..=MAX_WEIGHT => Ok(weight.max(1)),
        _ => Err(Unread::Unclear("makes a weight above 10^9; bring them all down with --weight-scale")),
    }
}
