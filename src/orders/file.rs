//! One file's way through the stages.
//!
//! It takes two steps, [`OrderFile::open`] and [`OrderFile::read`], because a date means nothing without a
//! time zone, and that may belong to an instance that the file names.

use std::collections::HashSet;

use super::account::ReadSummary;
use super::centre::{Centre, Destination};
use super::mapping::Mapping;
use super::question::{Error, Question};
use super::rows::Rows;
use super::sheet::Sheet;
use super::steps::MultiStepOrders;
use super::style::Style;
use super::{checks, jobs};
use crate::instance::check_name;

/// A file whose open orders have been found.
pub(crate) struct OrderFile<'a> {
    rows: Rows<'a>,
    style: Style,
    warnings: Vec<Question>,
}

/// All that a file holds.
#[derive(Debug)]
pub(crate) struct Orders {
    /// In the order of [`OrderFile::centres`].
    pub centres: Vec<Centre>,
    pub steps: MultiStepOrders,
    pub account: ReadSummary,
    pub notes: Vec<String>,
    pub warnings: Vec<Question>,
}

impl<'a> OrderFile<'a> {
    pub fn open(sheet: Sheet, mapping: &'a Mapping) -> Result<Self, Error> {
        let mut warnings = Vec::new();
        let rows = Rows::select(sheet, mapping, &mut warnings)?;
        let style = Style::of(&rows)?;
        warnings.extend(checks::before_reading(&rows, &style)?);
        Ok(Self { rows, style, warnings })
    }

    /// Whether a due date is written as a date, and not as a plain number.
    pub fn has_dates(&self) -> bool {
        self.style.dates.are_written
    }

    pub fn row_count(&self) -> usize {
        self.rows.iter().len()
    }

    pub fn label_count(&self) -> usize {
        self.rows.columns.labels.len()
    }

    pub fn has_families(&self) -> bool {
        self.rows.columns.steps.as_ref().is_some_and(|steps| steps.family.is_some())
    }

    /// The instances that the file is for: one for each work centre, or `sole` alone.
    pub fn centres<'b>(&'b self, sole: &'b str) -> Vec<&'b str> {
        if self.rows.mapping.plant { vec![sole] } else { self.work_centres(sole) }
    }

    /// The work centres as they first appear. A file without them is all for `sole`.
    pub fn work_centres<'b>(&'b self, sole: &'b str) -> Vec<&'b str> {
        let Some(column) = &self.rows.columns.machine else { return vec![sole] };
        let mut seen = HashSet::new();
        let names = self.rows.cells(column).map(|(_, cell)| cell.text);
        names.filter(|name| seen.insert(*name) && check_name("", name).is_ok()).collect()
    }

    /// Reads every row for its work centre's destination. There is one for each of the [`centres`](Self::centres).
    pub fn read(&self, destinations: &[Destination]) -> Result<Orders, Error> {
        let Self { rows, style, warnings } = self;
        // Titles may be all that tells two rows with one id apart.
        let with_titles = |Error(faults)| Error(faults.into_iter().chain(rows.lost_titles.clone()).collect());
        let jobs = jobs::read(rows, style, destinations).map_err(with_titles)?;
        let steps = MultiStepOrders::of(rows, &jobs);
        let later_warnings = checks::after_reading(rows, style, &jobs, destinations)?;
        let warnings = warnings.iter().chain(&jobs.warnings).cloned().chain(later_warnings).chain(steps.warning());
        let (warnings, account) = (warnings.collect(), ReadSummary::of(rows, style, &jobs, &steps, destinations));
        let encoding = rows.sheet.table.origin.detected_encoding;
        let notes = encoding.map(|name| format!("read as {name}; if names look wrong, give --encoding")).into_iter();
        let notes = notes.chain(jobs.skipped.iter().map(|fault| format!("skipped {fault}"))).collect();
        Ok(Orders { centres: jobs.centres, steps, account, notes, warnings })
    }
}
