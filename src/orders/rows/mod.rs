//! Which rows are open orders. Every other row is counted under its reason.

mod evidence;
mod fill_down;
mod pages;
mod totals;

use std::collections::BTreeMap;

use super::header::{Column, Place};
use super::mapping::{Filter, HiddenRows, Mapping};
use super::question::{Error, Question};
use super::sheet::{Columns, Sheet};
use super::table::{Cell, Row};
use crate::instance::echo;
use crate::notation::{counted, first_of};

/// So many of the rows that are left out for one reason are named.
const NAMED: usize = 8;

/// So many of the orders that a `--where` on the lookup leaves out are named.
const NAMED_ORDERS: usize = 50;

/// Routings in a lookup may add so many rows, which is more than a plant takes.
const MAX_ROUTED_ROWS: usize = 200_000;

/// The rows to be read, and all that it takes to read them.
pub(super) struct Rows<'a> {
    pub sheet: Sheet,
    pub columns: Columns,
    pub mapping: &'a Mapping,
    /// Where the lookup has routings, an order's row is here once for each of its steps.
    kept: Vec<Row>,
    pub left_out: BTreeMap<Reason, RowList>,
    /// The warning about titles of sections that say what their rows do not.
    pub lost_titles: Option<Question>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reason {
    /// A page's title, or its copy of the header.
    PageHead,
    PageFoot,
    Total,
    /// The name of a group of rows, or a remark.
    Heading,
    Hidden,
    /// A step that one of Dueline's own plans shows as done.
    Done,
    /// By the `--where` at this place.
    Filter(usize),
}

/// A count of rows, with the numbers of the first few.
#[derive(Clone, Debug, Default)]
pub(super) struct RowList {
    pub count: usize,
    pub first: Vec<u32>,
}

impl RowList {
    pub fn add(&mut self, number: u32) {
        self.count += 1;
        if self.first.len() < NAMED {
            self.first.push(number);
        }
    }
}

impl<'a> Rows<'a> {
    pub fn select(mut sheet: Sheet, mapping: &'a Mapping, warnings: &mut Vec<Question>) -> Result<Self, Error> {
        let columns = Columns::of(&sheet, mapping)?;
        let mut reasons = pages::find(&sheet, &columns);
        if !columns.filled_down.is_empty() {
            sheet.table = fill_down::apply(&sheet, &columns, &reasons, mapping)?;
        }
        let mut rows = Self { sheet, columns, mapping, kept: Vec::new(), left_out: BTreeMap::new(), lost_titles: None };
        rows.lost_titles = pages::section_titles(&rows, &reasons);
        warnings.extend(rows.lost_titles.clone());
        let found = totals::find(&rows.sheet, &rows.columns, &reasons);
        for (at, kind) in found.rows {
            reasons[at] = Some(if kind == totals::Kind::Total { Reason::Total } else { Reason::Heading });
        }
        for &(title, _) in rows.sheet.table.origin.titles.iter().filter(|(title, _)| *title > rows.sheet.header.number)
        {
            rows.left_out.entry(Reason::PageHead).or_default().add(title);
        }
        let mut is_kept = Vec::with_capacity(reasons.len());
        let mut lost_to_lookup = Vec::new();
        for (at, reason) in reasons.into_iter().enumerate() {
            let row = rows.sheet.body()[at].clone();
            let reason = reason.or_else(|| rows.keep(&row));
            is_kept.push(reason.is_none());
            let Some(reason) = reason else { continue };
            rows.left_out.entry(reason).or_default().add(row.number);
            if matches!(reason, Reason::Filter(filter) if matches!(rows.columns.filtered[filter].place, Place::Lookup(_)))
            {
                lost_to_lookup.push(echo(rows.cell(&row, &rows.columns.id[0]).text));
            }
        }
        if rows.kept.len() > rows.sheet.body().len() + MAX_ROUTED_ROWS {
            return Err(Error::new(format!("the lookup gives the orders more than {MAX_ROUTED_ROWS} steps")));
        }
        if !lost_to_lookup.is_empty() {
            let orders = first_of(lost_to_lookup.into_iter(), NAMED_ORDERS, 0);
            warnings
                .push(Question::new(format!("left out, as none of their rows in the lookup passes --where: {orders}")));
        }
        let suspects = found.warnings.into_iter().filter(|(at, _)| is_kept[*at]);
        warnings.extend(suspects.map(|(_, warning)| warning).take(3).chain(found.lost_heading));
        warnings.extend(rows.unmatched_filters());
        let is_all_filtered =
            rows.kept.is_empty() && rows.left_out.keys().any(|reason| matches!(reason, Reason::Filter(_)));
        warnings.extend(
            is_all_filtered
                .then(|| Question::new("no row passes every --where; to keep either of two values, write COL=A,B")),
        );
        warnings.extend(rows.hidden()?);
        Ok(rows)
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Row> + Clone {
        self.kept.iter()
    }

    /// Keeps a row, or its steps in the lookup, as far as they are chosen. Returns why not, if none is.
    fn keep(&mut self, row: &Row) -> Option<Reason> {
        let routings = if self.columns.has_routings_in_lookup() { self.sheet.lookup.as_ref() } else { None };
        let Some(routings) = routings else {
            let reason = self.not_chosen(row);
            self.kept.extend(reason.is_none().then(|| row.clone()));
            return reason;
        };
        let steps = routings.routing(&self.sheet.table, row);
        let (chosen, others): (Vec<_>, Vec<_>) = steps.partition(|step| self.not_chosen(step).is_none());
        let reason = if chosen.is_empty() { self.not_chosen(others.first()?) } else { None };
        if self.kept.len() <= self.sheet.body().len() + MAX_ROUTED_ROWS {
            self.kept.extend(chosen);
        }
        reason
    }

    pub fn cell<'b>(&'b self, row: &Row, column: &'b Column) -> Cell<'b> {
        self.sheet.cell(row, column)
    }

    /// The number of the lookup's row for this one.
    pub fn lookup_row(&self, row: &Row) -> Option<u32> {
        Some(self.sheet.lookup.as_ref()?.row_for(&self.sheet.table, row).ok()?.number)
    }

    /// `row 7`, or for a step of a routing `row 7 of the lookup`.
    pub fn name_of(&self, row: &Row) -> String {
        match row.routing_place.and_then(|_| self.lookup_row(row)) {
            Some(number) => format!("row {number} of the lookup"),
            None => format!("row {}", row.number),
        }
    }

    /// The cells of a column that are not empty.
    pub fn cells<'b>(&'b self, column: &'b Column) -> impl Iterator<Item = (&'b Row, Cell<'b>)> + Clone {
        self.iter().map(move |row| (row, self.cell(row, column))).filter(|(_, cell)| !cell.is_empty())
    }

    /// Names with commas between them, as a flag takes them.
    pub fn references<'b>(&self, columns: impl IntoIterator<Item = &'b Column>) -> String {
        columns.into_iter().map(|column| self.sheet.header.reference(column)).collect::<Vec<_>>().join(",")
    }

    pub fn filters(&self) -> impl Iterator<Item = (&Filter, &Column)> {
        self.mapping.filters.iter().zip(&self.columns.filtered)
    }

    fn not_chosen(&self, row: &Row) -> Option<Reason> {
        if row.is_hidden && self.mapping.hidden_rows == Some(HiddenRows::Skip) {
            return Some(Reason::Hidden);
        }
        let step_state = self.columns.steps.as_ref().and_then(|steps| steps.planned_state.as_ref());
        if step_state.is_some_and(|column| self.cell(row, column).text == "done") {
            return Some(Reason::Done);
        }
        // An order that its own row rules out is not lost to the lookup.
        let failed = self.filters().enumerate().filter(|(_, (it, column))| !it.keeps(self.cell(row, column).text));
        let (at, _) = failed.min_by_key(|(_, (_, column))| matches!(column.place, Place::Lookup(_)))?;
        Some(Reason::Filter(at))
    }

    /// A misspelt value would leave out the very rows that it was meant to keep.
    fn unmatched_filters(&self) -> impl Iterator<Item = Question> {
        // For the lookup, the orders that are left out are named.
        let is_checked =
            |(filter, column): &(&Filter, &Column)| !filter.is_negated && matches!(column.place, Place::Sheet(_));
        self.filters().filter(is_checked).filter_map(|(filter, column)| {
            let is_absent = |value: &&String| {
                self.sheet.body().iter().all(|row| self.cell(row, column).text.to_lowercase() != **value)
            };
            let absent = filter.values().find(is_absent)?;
            Some(Question::new(format!(
                "no row has {} in column {}, which --where asks for",
                echo(absent),
                echo(&column.name)
            )))
        })
    }

    /// Someone who has set a filter sees only the other rows, and may or may not mean only those.
    fn hidden(&self) -> Result<Option<Question>, Error> {
        let mut hidden = self.iter().filter(|row| row.is_hidden && self.mapping.hidden_rows.is_none());
        let Some(first) = hidden.next() else { return Ok(None) };
        let (count, has_filter) = (counted(1 + hidden.count(), "hidden row"), self.sheet.table.origin.has_filter);
        let text = match has_filter {
            true => format!("the sheet has a filter and {count}, from row {} on", first.number),
            false => format!("the plan includes {count}, from row {} on", first.number),
        };
        let question =
            Question::new(text).choices("hidden-rows", &[("skip", "leave them out"), ("read", "plan them too")]);
        if has_filter { Err(question.into()) } else { Ok(Some(question)) }
    }
}
