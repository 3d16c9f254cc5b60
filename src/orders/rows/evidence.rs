//! What one row shows of being a total, a heading or a remark.

use crate::instance::echo;
use crate::notation::{self, Decimal, Marks, Scale, Unit, words};
use crate::orders::header::{Column, Place};
use crate::orders::question::Question;
use crate::orders::sheet::{Columns, Sheet};
use crate::orders::table::Row;

/// The signs that a row may be a total or a heading, and not an order.
#[derive(Clone, Copy)]
pub(super) struct Signs {
    pub label: Option<Label>,
    pub lacks_id: bool,
    pub lacks_due: bool,
    pub has_step: bool,
    /// How many rows above or below it add up to its amount.
    pub sums: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Label {
    /// `Total`, `Lathe total`, `Total for week 9`, `**`.
    Total,
    /// The name of a group that the rows below belong to, or an order's own row beside those of its steps.
    Group,
    /// `Shafts (2)`.
    Counted(usize),
    /// `Total rebuild`.
    Vague,
}

pub(super) struct Evidence<'a> {
    pub step: Option<&'a Column>,
    pub sheet: &'a Sheet,
    pub columns: &'a Columns,
}

impl Evidence<'_> {
    /// What the row itself has in a column, and has not taken from above.
    fn own<'b>(&'b self, row: &Row, column: &'b Column) -> &'b str {
        let cell = self.sheet.cell(row, column);
        if cell.is_copy { "" } else { cell.text }
    }

    fn own_texts(&self, row: &Row) -> impl Iterator<Item = &str> {
        self.sheet.table.cells(row).filter(|(_, cell)| !cell.is_copy).map(|(_, cell)| cell.text)
    }

    pub fn signs(&self, at: usize, row: &Row) -> Signs {
        let ids = || self.columns.id.iter().map(|column| self.own(row, column));
        let lacks_id = ids().all(str::is_empty);
        let due = self.own(row, &self.columns.due.day);
        let lacks_due = !due.contains(|letter: char| letter.is_ascii_digit())
            && (notation::means_no_date(due) || total_label(due).is_some());
        let step = self.step.map(|column| self.own(row, column));
        let total = match lacks_due {
            true if lacks_id => self.own_texts(row).find_map(total_label),
            // Elsewhere in an order's row, "Total" may be its customer.
            true => ids().chain(step).chain([due]).chain(self.own_texts(row).take(1)).find_map(total_label),
            false => ids().chain(step).find_map(total_label),
        };
        let of_steps = || {
            let heads_steps = step == Some("") && self.has_steps_beside(at, row);
            if heads_steps { Some(Label::Group) } else { None }
        };
        let group = || {
            ids()
                .filter(|id| !id.is_empty() && (lacks_due || id.ends_with(')')))
                .find_map(|id| self.group_label(at, id))
        };
        Signs {
            label: total.or_else(of_steps).or_else(group),
            lacks_id,
            lacks_due,
            has_step: step.is_some_and(|step| !step.is_empty()),
            sums: 0,
        }
    }

    /// Whether the row above or below is a step of the same order.
    fn has_steps_beside(&self, at: usize, row: &Row) -> bool {
        let order = |row| self.sheet.cell(row, &self.columns.id[0]).text;
        let is_step =
            |other| order(other) == order(row) && self.step.is_some_and(|step| !self.own(other, step).is_empty());
        [at.wrapping_sub(1), at + 1].into_iter().filter_map(|at| self.sheet.body().get(at)).any(is_step)
    }

    /// `Saw (2)`, `Centre: Saw`, or just `Saw` is a group if the row below has "Saw" in a column of its own.
    fn group_label(&self, at: usize, label: &str) -> Option<Label> {
        let counted = label.strip_suffix(')').and_then(|rest| rest.rsplit_once(" ("));
        let (name, count) = counted.and_then(|(name, count)| Some((name, count.parse().ok()?))).unzip();
        let name = name.unwrap_or(label).rsplit(": ").next().unwrap_or_default();
        let has_name = |next: &Row| {
            self.sheet.table.texts(next).any(|(_, text)| text == name)
                && self.columns.id.iter().all(|id| self.sheet.cell(next, id).text != name)
        };
        // An id has digits, and may well be in the next row as its parent. So it takes two rows to show more.
        let below = self.sheet.body().get(at + 1..at + 2 + usize::from(name.contains(char::is_numeric)));
        let is_group = name.contains(char::is_alphabetic) && below.is_some_and(|rows| rows.iter().all(has_name));
        if is_group { Some(Label::Group) } else { count.map(Label::Counted) }
    }

    /// Each row's amount of work. The unit does not matter, for they are only compared with each other.
    pub fn amounts(&self) -> Vec<Option<Decimal>> {
        let texts = || self.sheet.body().iter().map(|row| self.own(row, self.columns.work.amount()));
        let mut marks = Marks::default();
        texts().for_each(|text| marks.observe(text));
        let (scale, marks) = (Scale::of(Some(Unit::Hours)), marks.or_points());
        texts().map(|text| notation::length(text, &scale, &marks).ok()).collect()
    }

    /// Whether it has nothing of a job but perhaps a name, and that is plainly not an order's.
    pub fn is_heading(&self, row: &Row, has_label: bool) -> bool {
        let amount = self.own(row, self.columns.work.amount());
        let is_constant = self.columns.work.amount().place == Place::Constant;
        let count = self.own_texts(row).count();
        let filled_down = self.columns.filled_down.iter().filter(|column| !self.own(row, column).is_empty()).count();
        let lacks_id = self.columns.id.iter().all(|column| self.own(row, column).is_empty());
        (amount.is_empty() || is_constant)
            && (count == filled_down || has_label && count <= 2 || count == 1 && (row.has_banner || lacks_id))
    }

    /// A rule, or words below the last order: `(2 rows affected)`, `Printed on Monday`.
    pub fn is_remark(&self, row: &Row, is_below_orders: bool) -> bool {
        let is_rule = self.own_texts(row).all(|text| text.len() > 2 && text.bytes().all(|byte| b"-=_".contains(&byte)));
        let is_sentence = |text: &str| text.starts_with(['(', '*']) || text.split_whitespace().count() > 3;
        is_rule || is_below_orders && self.own_texts(row).count() == 1 && self.own_texts(row).all(is_sentence)
    }

    /// A heading may be the only place that names a work centre.
    pub fn lost_heading(&self, at: usize, row: &Row, has_label: bool) -> Option<Question> {
        let text = self.own_texts(row).next()?;
        let heads_rows =
            self.sheet.body().get(at + 1).is_some_and(|next| !self.own(next, &self.columns.due.day).is_empty());
        let is_used = has_label || !self.columns.filled_down.is_empty() || self.columns.machine.is_some();
        let is_at_the_left =
            self.sheet.table.texts(row).any(|(column, _)| column < 2) && text.contains(char::is_alphanumeric);
        let may_say_more = !is_used || words::CLOSED.occur_in(text);
        if !(heads_rows && is_at_the_left && may_say_more) {
            return None;
        }
        Some(Question::new(format!(
            "row {}: {} is left out as a heading; the rows under all headings are planned together",
            row.number,
            echo(text)
        )))
    }

    /// Whether it is no further step of the order above, which may have no id and no date either.
    pub fn has_only_sums(&self, row: &Row) -> bool {
        let steps = self.columns.like_steps();
        let is_step = steps.chain(&self.columns.id).any(|column| !self.own(row, column).is_empty());
        let is_numbers = self.own_texts(row).all(|text| text.starts_with(|letter: char| letter.is_ascii_digit()));
        is_numbers && !is_step && (self.columns.filled_down.is_empty() || self.columns.id.len() > 1)
    }

    pub fn is_unlike_an_order(&self, row: &Row) -> bool {
        let has_digits = |row: &Row| self.own(row, &self.columns.id[0]).contains(char::is_numeric);
        let is_sparse = 2 * self.own_texts(row).count() <= self.sheet.header.columns().len();
        is_sparse || !has_digits(row) && self.sheet.body().first().is_some_and(has_digits)
    }

    pub fn may_be_total_warning(&self, row: &Row) -> Question {
        let column =
            self.columns.id.iter().find(|column| !self.own(row, column).is_empty()).unwrap_or(&self.columns.id[0]);
        let id = self.own(row, column);
        let name = self.sheet.header.reference(column);
        Question::new(format!("row {}: {} is planned as a job, but may be a total or a group", row.number, echo(id)))
            .answer("where", format!("{name}!={}", &id[..id.floor_char_boundary(256)]), "leave it out")
    }
}

fn total_label(text: &str) -> Option<Label> {
    if !text.is_empty() && text.bytes().all(|byte| byte == b'*') {
        return Some(Label::Total);
    }
    // Most ids are numbers with a letter or two.
    if text.bytes().filter(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii()).count() < 3 {
        return None;
    }
    let text = text.to_lowercase();
    let all: Vec<_> = words::split(&text).collect();
    let is_total = |word: &&str| words::TOTALS.has(word);
    match all[..] {
        [only] if words::SUMMARIES.has(only) => Some(Label::Total),
        [.., last] if is_total(&last) => Some(Label::Total),
        [first, next, ..]
            if is_total(&first)
                && (words::AFTER_TOTAL.has(next) || next.contains(char::is_numeric) || text.contains(':')) =>
        {
            Some(Label::Total)
        }
        _ if all.iter().any(is_total) => Some(Label::Vague),
        _ => None,
    }
}
