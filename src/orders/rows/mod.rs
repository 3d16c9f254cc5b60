//! Which rows are open orders. Every other row is counted under its reason.

mod evidence;
mod fill_down;
mod totals;

use std::collections::{BTreeMap, HashSet};

use super::header::{Column, Place};
use super::mapping::{Filter, HiddenRows, Mapping};
use super::question::{Error, Question};
use super::sheet::{Columns, Sheet};
use super::table::{Cell, Row, shape};
use crate::instance::echo;
use crate::notation::{counted, some_of, words};

/// So many of the rows that are left out for one reason are named.
const NAMED: usize = 8;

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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reason {
    /// A page's title, or its copy of the header.
    PageHead,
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
        let is_page_head = page_heads(&sheet, &columns);
        if !columns.filled_down.is_empty() {
            sheet.table = fill_down::apply(&sheet, &columns, &is_page_head, mapping)?;
        }
        let mut rows = Self { sheet, columns, mapping, kept: Vec::new(), left_out: BTreeMap::new() };
        warnings.extend(section_title(&rows, &is_page_head));
        let mut reasons: Vec<_> = is_page_head.into_iter().map(|is_head| is_head.then_some(Reason::PageHead)).collect();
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
            let orders = some_of(lost_to_lookup.into_iter(), 0);
            warnings
                .push(Question::new(format!("left out, as none of their rows in the lookup passes --where: {orders}")));
        }
        let doubts = found.doubts.into_iter().filter(|(at, _)| is_kept[*at]);
        warnings.extend(doubts.map(|(_, doubt)| doubt).take(3).chain(found.lost_heading));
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
        self.filters().position(|(filter, column)| !filter.keeps(self.cell(row, column).text)).map(Reason::Filter)
    }

    /// A misspelt value would leave out the very rows that it was meant to keep.
    fn unmatched_filters(&self) -> impl Iterator<Item = Question> {
        self.filters().filter(|(filter, _)| !filter.is_negated).filter_map(|(filter, column)| {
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

/// For each row of the body, whether it repeats the header or a title above that, as each page of a report does.
fn page_heads(sheet: &Sheet, columns: &Columns) -> Vec<bool> {
    let table = &sheet.table;
    let shape_of = |row: &Row| table.texts(row).map(|(_, text)| shape(text)).collect::<String>();
    let titles: HashSet<_> =
        table.rows[..sheet.header.rows.start].iter().map(shape_of).filter(|it| it.len() > 3).collect();
    let is_order =
        |row: &Row| [columns.work.amount(), &columns.due.day].iter().all(|it| sheet.cell(row, it).is_value());
    let is_head = |row: &Row| {
        table.rows[sheet.header.rows.clone()].iter().any(|header| table.texts(row).eq(table.texts(header)))
            || !titles.is_empty() && !is_order(row) && titles.contains(&shape_of(row))
    };
    sheet.body().iter().map(is_head).collect()
}

/// The title of a later page may be the only place that names its work centre, or says that its orders are closed.
fn section_title(rows: &Rows, is_page_head: &[bool]) -> Option<Question> {
    let (sheet, table) = (&rows.sheet, &rows.sheet.table);
    let as_title =
        |row: &Row| (row.number, table.texts(row).map(|(_, text)| text).take(3).collect::<Vec<_>>().join(" "));
    let heads = sheet.body().iter().zip(is_page_head).filter(|(_, is_head)| **is_head).map(|(row, _)| row);
    let all = table.rows[..sheet.header.rows.end]
        .iter()
        .chain(heads)
        .map(as_title)
        .chain(table.origin.titles.iter().cloned());
    let (first, later): (Vec<_>, Vec<_>) =
        all.partition(|(row, _)| *row <= table.rows[sheet.header.rows.end - 1].number);
    let first: HashSet<_> = first.into_iter().map(|(_, text)| text).collect();
    let names_centre =
        |text: &str| rows.columns.machine.is_none() && words::LIKE_CENTRE.occur_in(text) && !words::PAGE.occur_in(text);
    let (row, text) = later
        .into_iter()
        .find(|(_, text)| !first.contains(text) && (names_centre(text) || words::CLOSED.occur_in(text)))?;
    Some(Question::new(format!(
        "row {row}: {} is left out as a title; the rows under all titles are planned together",
        echo(&text)
    )))
}
