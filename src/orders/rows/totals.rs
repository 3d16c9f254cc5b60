//! Rows that sum up or head other rows.
//!
//! An order may be called "Total", and its hours may happen to be those of its neighbours together. So it
//! takes both a label and a sum to leave out a row that could be read as a job. One alone is a doubt.

use crate::instance::echo;
use crate::notation::{self, Decimal, Marks, Scale, Unit, words};
use crate::orders::header::{Column, Place};
use crate::orders::question::Question;
use crate::orders::sheet::{Columns, Sheet};
use crate::orders::table::Row;

/// Totals may be nested so deep.
const LEVELS: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Total,
    Heading,
}

/// Rows are by their places in the sheet's body.
#[derive(Default)]
pub(super) struct Found {
    pub rows: Vec<(usize, Kind)>,
    pub doubts: Vec<(usize, Question)>,
    /// About a heading that says what the rows below it do not.
    pub lost_heading: Option<Question>,
}

/// What shows of a row that may be no order.
#[derive(Clone, Copy, Default)]
struct Signs {
    has_label: bool,
    lacks_id: bool,
    lacks_due: bool,
    /// How many rows above or below it add up to its amount.
    sums: usize,
}

/// Rows that are `left_out` already are passed over.
pub(super) fn find<T>(sheet: &Sheet, columns: &Columns, left_out: &[Option<T>]) -> Found {
    let evidence = Evidence { sheet, columns };
    let places = || (0..left_out.len()).filter(|&at| left_out[at].is_none());
    let mut signs: Vec<_> = sheet.body().iter().enumerate().map(|(at, row)| evidence.signs(at, row)).collect();
    let mut found = Found::default();
    if places().all(|at| !signs[at].has_label && !signs[at].lacks_due) {
        return found;
    }
    let amounts = evidence.amounts();
    // A filtered sheet may add up all of its rows, or those that show.
    for counts_hidden in [true, false] {
        let counted = || places().filter(|&at| counts_hidden || !sheet.body()[at].is_hidden);
        add_up(counted(), &amounts, &mut signs);
        add_up(counted().rev(), &amounts, &mut signs);
    }
    for at in places() {
        let (row, Signs { has_label, lacks_id, lacks_due, sums }) = (&sheet.body()[at], signs[at]);
        let is_total = match lacks_due {
            true if has_label => sums > 0 || lacks_id,
            true => lacks_id && sums > 1 && evidence.has_only_sums(row),
            false => has_label && sums > 1,
        };
        if lacks_due && evidence.is_heading(row, has_label) {
            found.rows.push((at, Kind::Heading));
            found.lost_heading = found.lost_heading.or_else(|| evidence.lost_heading(at, row, has_label));
        } else if is_total {
            found.rows.push((at, Kind::Total));
        } else if lacks_due
            && !lacks_id
            && found.doubts.len() < LEVELS
            && (has_label || sums > 1 && evidence.is_sparse(row))
        {
            found.doubts.push((at, evidence.doubt(row)));
        }
    }
    found
}

/// Notes each row that may be a total and has the sum of the rows since an earlier one, or since the first.
fn add_up(places: impl Iterator<Item = usize>, amounts: &[Option<Decimal>], signs: &mut [Signs]) {
    // The sum and the count of the orders so far, and the same where groups may have begun.
    let (mut sum, mut count, mut starts) = (Decimal::ZERO, 0_usize, vec![(Decimal::ZERO, 0)]);
    for at in places {
        let signs = &mut signs[at];
        if let Some(amount) =
            amounts[at].filter(|amount| *amount > Decimal::ZERO && (signs.has_label || signs.lacks_due))
        {
            let mut groups = starts.iter().rev().take(LEVELS).chain(&starts[..1]);
            let group = groups.find(|(before, _)| is_about(sum.minus(*before), amount));
            signs.sums = signs.sums.max(group.map_or(0, |(_, before)| count - before));
        }
        match amounts[at] {
            Some(amount) if !(signs.has_label || signs.lacks_id && signs.lacks_due) => {
                (sum, count) = (sum.plus(amount), count + 1)
            }
            _ => starts.push((sum, count)),
        }
    }
}

/// A total is worked out before its parts are rounded.
fn is_about(sum: Decimal, total: Decimal) -> bool {
    sum.minus(total).max(total.minus(sum)).times(Decimal::of(200)) <= total
}

struct Evidence<'a> {
    sheet: &'a Sheet,
    columns: &'a Columns,
}

impl Evidence<'_> {
    /// What the row itself has in a column, and has not taken from above.
    fn own<'b>(&'b self, row: &Row, column: &'b Column) -> &'b str {
        Some(self.sheet.cell(row, column)).filter(|cell| !cell.is_copy).map_or("", |cell| cell.text)
    }

    fn own_texts(&self, row: &Row) -> impl Iterator<Item = &str> {
        self.sheet.table.cells(row).filter(|(_, cell)| !cell.is_copy).map(|(_, cell)| cell.text)
    }

    fn signs(&self, at: usize, row: &Row) -> Signs {
        let ids = || self.columns.id.iter().map(|column| self.own(row, column));
        let (lacks_id, due) = (ids().all(str::is_empty), self.own(row, &self.columns.due.day));
        let is_total =
            |text: &str| words::TOTALS.occur_in(text) || text.bytes().all(|byte| byte == b'*') && !text.is_empty();
        let lacks_due =
            !due.contains(|letter: char| letter.is_ascii_digit()) && (notation::means_no_date(due) || is_total(due));
        let has_label = match lacks_due {
            true if lacks_id => self.own_texts(row).any(is_total),
            true => is_total(due) || ids().any(|id| is_total(id) || self.names_group(at, id)),
            false => ids().any(|id| {
                id.len() >= 3 && id.starts_with(char::is_alphabetic) && !id.contains(char::is_numeric) && is_total(id)
            }),
        };
        Signs { has_label, lacks_id, lacks_due, sums: 0 }
    }

    /// `Saw (2)`, `Centre: Saw`, or just `Saw`, where the row below has "Saw" in a column of its own.
    fn names_group(&self, at: usize, label: &str) -> bool {
        let counted = label.strip_suffix(')').and_then(|rest| rest.rsplit_once(" ("));
        let counted = counted.filter(|(_, count)| count.parse::<u32>().is_ok());
        let name = counted.map_or(label, |(name, _)| name).rsplit(": ").next().unwrap_or_default();
        let has_name = |next: &Row| {
            self.sheet.table.texts(next).any(|(_, text)| text == name)
                && self.columns.id.iter().all(|id| self.sheet.cell(next, id).text != name)
        };
        // An id has digits, and may well be in the next row as its parent. So it takes two rows to show more.
        let below = self.sheet.body().get(at + 1..at + 2 + usize::from(name.contains(char::is_numeric)));
        counted.is_some() || name.contains(char::is_alphabetic) && below.is_some_and(|rows| rows.iter().all(has_name))
    }

    /// In no particular unit, for they are only compared with each other.
    fn amounts(&self) -> Vec<Option<Decimal>> {
        let texts = || self.sheet.body().iter().map(|row| self.own(row, self.columns.work.amount()));
        let mut marks = Marks::default();
        texts().for_each(|text| marks.observe(text));
        let (scale, marks) = (Scale::of(Some(Unit::Hours)), marks.or_points());
        texts().map(|text| notation::length(text, &scale, &marks).ok()).collect()
    }

    /// Whether it has nothing of a job but perhaps a name, and that is plainly not an order's.
    fn is_heading(&self, row: &Row, has_label: bool) -> bool {
        let amount = self.own(row, self.columns.work.amount());
        let is_constant = self.columns.work.amount().place == Place::Constant;
        let count = self.own_texts(row).count();
        let filled_down = self.columns.filled_down.iter().filter(|column| !self.own(row, column).is_empty()).count();
        let lacks_id = self.columns.id.iter().all(|column| self.own(row, column).is_empty());
        (amount.is_empty() || is_constant)
            && (count == filled_down || has_label && count <= 2 || count == 1 && (row.has_banner || lacks_id))
    }

    /// A heading may be the only place that names a work centre.
    fn lost_heading(&self, at: usize, row: &Row, has_label: bool) -> Option<Question> {
        let text = self.own_texts(row).next()?;
        let heads_rows =
            self.sheet.body().get(at + 1).is_some_and(|next| !self.own(next, &self.columns.due.day).is_empty());
        let is_used = has_label || !self.columns.filled_down.is_empty() || self.columns.machine.is_some();
        (heads_rows && !is_used).then(|| {
            Question::new(format!(
                "row {}: {} is left out as a heading; the rows under all headings are planned together",
                row.number,
                echo(text)
            ))
        })
    }

    /// Whether it is no further step of the order above, which may have no id and no date either.
    fn has_only_sums(&self, row: &Row) -> bool {
        let steps = self.columns.unused.iter().filter(|column| column.is_like(words::LIKE_STEP));
        let is_step = steps.chain(&self.columns.id).any(|column| !self.own(row, column).is_empty());
        let is_numbers = self.own_texts(row).all(|text| text.starts_with(|letter: char| letter.is_ascii_digit()));
        is_numbers && !is_step && (self.columns.filled_down.is_empty() || self.columns.id.len() > 1)
    }

    fn is_sparse(&self, row: &Row) -> bool {
        2 * self.own_texts(row).count() <= self.sheet.header.columns().len()
    }

    fn doubt(&self, row: &Row) -> Question {
        let column =
            self.columns.id.iter().find(|column| !self.own(row, column).is_empty()).unwrap_or(&self.columns.id[0]);
        let (id, name) = (self.own(row, column), self.sheet.header.reference(column));
        Question::new(format!("row {}: {} is planned as a job, but may be a total or a group", row.number, echo(id)))
            .answer("where", format!("{name}!={}", &id[..id.floor_char_boundary(256)]), "leave it out")
    }
}
