//! Order files into jobs, and plans into spreadsheets.
//!
//! A file goes a straight way: bytes → a [`table`] of texts, whatever its [format](formats) → the
//! [`columns`] that matter → what each whole column shows of its [`style`] → [`rows`] as jobs.
//!
//! Nothing is guessed and no row is dropped silently. What a file leaves open is a fault that names
//! the row, the column, the value and the flag; what was worked out or set aside is a note.
//!
//! Reading takes two steps, [`OrderFile::open`] and [`OrderFile::read`], because a date means
//! nothing without a time zone, and that may belong to an instance that the file names.

mod cells;
mod changes;
mod columns;
mod due;
mod faults;
mod formats;
mod mapping;
mod promises;
mod report;
mod requests;
mod rows;
mod style;
mod table;
#[cfg(test)]
mod tests;
mod weight;

use std::collections::{BTreeSet, HashSet};

pub(crate) use changes::{Changes, Exceptions, Policy};
use columns::Columns;
pub(crate) use faults::Error;
pub(crate) use formats::load;
pub(crate) use mapping::{DueAs, Mapping};
pub(crate) use report::{Kind, Line, Report};
pub(crate) use requests::requests;
use style::Style;
use table::{Row, Table};

use crate::instance::{Job, Units};
use crate::notation::counted;

/// A file whose header has been found.
pub(crate) struct OrderFile<'a> {
    mapping: &'a Mapping,
    table: Table,
    columns: Columns,
    style: Style,
}

/// All that a file holds.
#[derive(Debug, Default)]
pub(crate) struct Orders {
    /// In the order of [`OrderFile::centres`].
    pub centres: Vec<Centre>,
    /// Rows that repeat an earlier one.
    pub merged: usize,
    /// The faults of the rows that `--skip-bad-rows` left out, one each.
    pub skipped: Vec<String>,
    /// How the file was read, where that is not plain to see.
    pub notes: Vec<String>,
}

/// The orders for one work centre, which is one instance.
#[derive(Clone, Debug, Default)]
pub(crate) struct Centre {
    pub name: String,
    /// In the file's order, which is their order of arrival.
    pub jobs: Vec<Job>,
    /// The ids of skipped rows. The file has these jobs, though it does not say what they are.
    pub unread: Vec<String>,
    /// Whether the file says which jobs are mandatory, what they weigh, and when they are released.
    pub tells_promises: bool,
    pub tells_weights: bool,
    pub tells_releases: bool,
    /// In one of Dueline's own plans: the machines that have jobs.
    pub machines: BTreeSet<String>,
    /// The labels that the file has columns for.
    pub label_keys: Vec<String>,
}

impl<'a> OrderFile<'a> {
    pub fn open(bytes: &[u8], mapping: &'a Mapping) -> Result<Self, Error> {
        let (table, columns) = columns::choose(formats::tables(bytes, mapping)?, mapping)?;
        let style = Style::of(&table, &columns, mapping)?;
        Ok(Self { mapping, table, columns, style })
    }

    /// Whether a due date is written as a date, and not as a plain number.
    pub fn has_dates(&self) -> bool {
        self.style.has_dates
    }

    /// The work centres as they first appear. A file without them is all for `sole`.
    pub fn centres<'b>(&'b self, sole: &'b str) -> Vec<&'b str> {
        let Some(column) = &self.columns.machine else { return vec![sole] };
        let (mut seen, rows) = (HashSet::new(), self.columns.body(&self.table));
        let names = rows.map(|row| self.cell(row, column).text);
        names.filter(|name| seen.insert(*name) && crate::instance::check_name("", name).is_ok()).collect()
    }

    /// Reads every row, in the units of each of the [`centres`](Self::centres).
    pub fn read(&self, centres: &[(&str, Units)]) -> Result<Orders, Error> {
        rows::read(self, centres)
    }

    fn cell(&self, row: &Row, column: &columns::Column) -> table::Cell<'_> {
        self.table.cell(row, column.at)
    }
}
