//! Rows that sum up or head other rows.
//!
//! An order may be called "Total", and its hours may happen to be those of its neighbours together. So it
//! takes both a label and a sum to leave out a row that could be read as a job. One alone gets a warning.

use super::evidence::{Evidence, Label, Signs};
use crate::notation::{Decimal, words};
use crate::orders::header::Place;
use crate::orders::question::Question;
use crate::orders::sheet::{Columns, Sheet};

/// How deeply totals may be nested.
const LEVELS: usize = 64;

/// Only so many rows get a warning that they may be totals.
const MOST_WARNINGS: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Total,
    Heading,
}

/// Rows are by their places in the sheet's body.
#[derive(Default)]
pub(super) struct Found {
    pub rows: Vec<(usize, Kind)>,
    /// Warnings about rows that are planned as jobs, but may be totals.
    pub warnings: Vec<(usize, Question)>,
    /// A warning that a heading is left out, though it may say something that the rows below it do not.
    pub lost_heading: Option<Question>,
}

/// Rows that are `left_out` already are passed over.
pub(super) fn find<T>(sheet: &Sheet, columns: &Columns, left_out: &[Option<T>]) -> Found {
    let in_id = columns.id.iter().skip(1).filter(|column| column.is_like(words::LIKE_STEP));
    let step = in_id.chain(columns.like_steps()).find(|column| matches!(column.place, Place::Sheet(_)));
    let evidence = Evidence { step, sheet, columns };
    let places = || (0..left_out.len()).filter(|&at| left_out[at].is_none());
    let mut signs: Vec<_> = sheet.body().iter().enumerate().map(|(at, row)| evidence.signs(at, row)).collect();
    let mut found = Found::default();
    if places().all(|at| signs[at].label.is_none() && !signs[at].lacks_due) {
        return found;
    }
    let amounts = evidence.amounts();
    // A filtered sheet may add up all of its rows, or those that show.
    for counts_hidden in [true, false] {
        let counted = || places().filter(|&at| counts_hidden || !sheet.body()[at].is_hidden);
        add_up(counted(), &amounts, &mut signs);
        add_up(counted().rev(), &amounts, &mut signs);
    }
    let last_order = places().rfind(|&at| !signs[at].lacks_due);
    for at in places() {
        let row = &sheet.body()[at];
        let Signs { label, lacks_id, lacks_due, sums, .. } = signs[at];
        let is_below_orders = last_order.is_none_or(|last| at > last);
        let is_total = match label {
            Some(Label::Total) => sums > 0 || lacks_id,
            Some(Label::Group) => sums > 0,
            Some(Label::Counted(count)) => sums == count && count > 1,
            Some(Label::Vague) => sums > 0 && lacks_id || sums > 1 && lacks_due,
            None => lacks_id && lacks_due && sums > 1 && evidence.has_only_sums(row),
        };
        let may_be_total = match label {
            Some(Label::Total) => true,
            Some(Label::Vague) => lacks_due || sums > 0,
            Some(Label::Group | Label::Counted(_)) => sums > 0,
            None => lacks_due && sums > 1 && evidence.is_unlike_an_order(row),
        };
        if lacks_due && (evidence.is_heading(row, label.is_some()) || evidence.is_remark(row, is_below_orders)) {
            found.rows.push((at, Kind::Heading));
            found.lost_heading = found.lost_heading.or_else(|| evidence.lost_heading(at, row, label.is_some()));
        } else if is_total {
            found.rows.push((at, Kind::Total));
        } else if may_be_total && !lacks_id && found.warnings.len() < MOST_WARNINGS {
            found.warnings.push((at, evidence.may_be_total_warning(row)));
        }
    }
    found
}

/// Notes each row that may be a total and has the sum of the rows since an earlier one, or since the first.
fn add_up(places: impl Iterator<Item = usize>, amounts: &[Option<Decimal>], signs: &mut [Signs]) {
    let mut sum = Decimal::ZERO;
    let mut count = 0_usize;
    // The sum and the count of the orders up to each row at which a group may have begun.
    let mut starts = vec![(Decimal::ZERO, 0)];
    for at in places {
        let signs = &mut signs[at];
        let may_be_total = signs.label.is_some() || signs.lacks_due;
        if may_be_total
            && let Some(amount) = amounts[at]
            && amount > Decimal::ZERO
        {
            let mut groups = starts.iter().rev().take(LEVELS).chain(&starts[..1]);
            let group = groups.find(|(before, _)| is_about(sum.minus(*before), amount));
            signs.sums = signs.sums.max(group.map_or(0, |(_, before)| count - before));
        }
        match amounts[at] {
            Some(amount) if !(signs.label.is_some() || signs.lacks_id && signs.lacks_due && !signs.has_step) => {
                sum = sum.plus(amount);
                count += 1;
            }
            _ => starts.push((sum, count)),
        }
    }
}

/// Equal within 0.5%, because a total is worked out before its parts are rounded.
fn is_about(sum: Decimal, total: Decimal) -> bool {
    sum.minus(total).max(total.minus(sum)).times(Decimal::of(200)) <= total
}
