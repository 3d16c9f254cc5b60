//! Numbers that make other weights than they seem to.

use std::collections::BTreeSet;

use super::Findings;
use crate::instance::echo;
use crate::notation::{Decimal, words};
use crate::orders::header::Column;
use crate::orders::question::Question;
use crate::orders::rows::Rows;
use crate::orders::style::Style;

/// Beside a weight of this size, it hardly matters how small ones are rounded.
const LARGE_WEIGHT: i64 = 100;

/// For up to this many ranks, the warning offers a ready-made `--weight-words`.
const MOST_RANKS: usize = 20;

pub(super) fn check(rows: &Rows, style: &Style, findings: &mut Findings) {
    let Some(column) = &rows.columns.weight else { return };
    if !rows.mapping.weight_words.is_empty() {
        return;
    }
    let numbers = rows.cells(column).filter_map(|(_, cell)| style.marks(column, cell).number(cell.text).ok());
    let numbers: BTreeSet<_> = numbers.collect();
    if numbers.len() > 1 {
        findings.warn(rounded(rows, column, &numbers).or_else(|| ranks(rows, column, &numbers)));
    }
}

fn rounded(rows: &Rows, column: &Column, numbers: &BTreeSet<Decimal>) -> Option<Question> {
    let name = echo(&column.name);
    let (least, most) = (*numbers.iter().find(|&&number| number > Decimal::ZERO)?, *numbers.last()?);
    let weight = |number: Decimal| number.rounded().max(1);
    if let Some(scale) = rows.mapping.weight_scale {
        let are_alike = least < most && weight(least.times(scale.0)) == weight(most.times(scale.0));
        let text = format!("all numbers in column {name} are rounded to one weight; raise --weight-scale");
        return are_alike.then(|| Question::new(text));
    }
    // Rounding changes it by more than 5%.
    let is_distorted = |&number: &Decimal| {
        let whole = Decimal::of(weight(number));
        number > Decimal::ZERO && whole.minus(number).max(number.minus(whole)).times(Decimal::of(20)) > number
    };
    if weight(most) >= LARGE_WEIGHT || !numbers.iter().any(is_distorted) {
        return None;
    }
    let mut scales = [100, 10_000, 1_000_000].into_iter();
    let scale = scales.find(|&scale| least.times(Decimal::of(scale)) >= Decimal::of(1)).unwrap_or(1_000_000);
    let question = Question::new(format!("the numbers in column {name} are rounded to whole weights of at least 1"));
    Some(question.answer("weight-scale", scale.to_string(), "keep them apart"))
}

/// Of ranks, the lowest is most often the most urgent. As a weight, it is the first to be given up.
fn ranks(rows: &Rows, column: &Column, numbers: &BTreeSet<Decimal>) -> Option<Question> {
    if rows.mapping.weight_scale.is_some() || !column.is_like(words::LIKE_PRIORITY) {
        return None;
    }
    let ranks: Vec<_> = numbers.iter().map(|number| number.whole()).collect::<Option<_>>()?;
    let (name, first) = (echo(&column.name), ranks[0]);
    let text = format!("column {name} is read as weights, so jobs with {first} are given up first");
    let question = if ranks.len() <= MOST_RANKS {
        let weights = ranks.iter().zip((1..=ranks.len()).rev()).map(|(rank, weight)| format!("{rank}={weight}"));
        let label = format!("{first} is the most urgent");
        Question::new(text).answer("weight-words", weights.collect::<Vec<_>>().join(","), &label)
    } else {
        Question::new(format!("{text}; if those are the most urgent, each rank needs a weight in --weight-words"))
    };
    Some(question.answer("weight-scale", "1", "the highest is the most urgent"))
}
