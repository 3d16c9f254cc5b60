//! The open rows into the jobs of each work centre.

mod cells;
mod collector;
mod due;
mod plant;
mod repeats;
mod routing;
mod weight;
mod work;

use std::collections::HashMap;

pub(super) use due::KINDS_OF_NUMBER;
pub(super) use routing::natural_order;

use super::centre::{Centre, Destination};
use super::faults::Faults;
use super::question::{Error, Question};
use super::rows::{RowList, Rows};
use super::style::Style;
use super::table::Row;
use crate::notation::Unread;
use cells::Reader;
use collector::Collector;
use repeats::Merger;

pub(super) struct Jobs<'a> {
    /// One for each destination.
    pub centres: Vec<Centre>,
    /// For each of their jobs, the row where it first stood.
    pub first_rows: Vec<Vec<&'a Row>>,
    /// The rows that belong to the job of an earlier one.
    pub merged: RowList,
    /// The faults of the rows that `--skip-bad-rows` left out, one each.
    pub skipped: Vec<String>,
    pub warnings: Vec<Question>,
    /// For the account: how the rows of a plant's orders were brought together.
    pub remarks: Vec<String>,
}

pub(super) fn read<'a>(rows: &'a Rows, style: &'a Style, destinations: &[Destination]) -> Result<Jobs<'a>, Error> {
    if let (Some(columns), [destination]) = (&rows.columns.steps, destinations) {
        return plant::read(rows, columns, style, destination);
    }
    let places: HashMap<_, _> =
        destinations.iter().enumerate().map(|(at, destination)| (destination.name, at)).collect();
    let mut collectors: Vec<_> = destinations.iter().map(|_| Collector::default()).collect();
    let mut merger = Merger::new(rows);
    let mut faults = Faults::default();
    let mut skipped = Vec::new();
    let mut has_bad_rows = false;
    let mut text_bytes = 0;
    for row in rows.iter() {
        let mut reader = Reader::new(rows, style, row);
        let place = rows.columns.machine.as_ref().map_or(Some(0), |column| places.get(reader.name(column)?).copied());
        let id = reader.id();
        let row_fault = reader.row_fault();
        let job = match place {
            Some(at) if row_fault.is_none() => reader.job(id.clone(), &destinations[at]),
            _ => None,
        };
        match (place, job) {
            (Some(at), Some(job)) => {
                // A label's name or a lookup's text is copied into every job, so jobs can outgrow their file.
                text_bytes +=
                    job.id.len() + job.labels.iter().map(|(key, value)| key.len() + value.len()).sum::<usize>();
                if text_bytes as u64 > 2 * rows.mapping.max_bytes() {
                    return Err(rows.mapping.too_large("has ids and labels of"));
                }
                if let Some((first, first_row, job)) = collectors[at].add(job, row, rows) {
                    merger.merge((first, first_row), (job, row), &mut faults);
                }
            }
            _ if rows.mapping.skip_bad_rows && reader.is_only_wrong() => {
                // In a row whose cells have shifted, the id and the work centre may be other cells.
                let (place, id) = if reader.overflow().is_some() { (None, None) } else { (place, id) };
                skipped.extend(row_fault.or_else(|| Some(reader.faults.first()?.in_row(row.number).text)));
                // Without its work centre, the row might be a job of any.
                let suspects = place.map_or(0..collectors.len(), |at| at..at + 1);
                collectors[suspects].iter_mut().for_each(|collector| collector.note_unread(id.clone()));
            }
            _ => {
                has_bad_rows |= reader.is_only_wrong();
                report(&reader, row_fault, &mut faults);
            }
        }
    }
    refuse_if_any(faults, has_bad_rows)?;
    let (centres, first_rows) = destinations
        .iter()
        .zip(collectors)
        .map(|(destination, collector)| collector.finish(destination.name, rows))
        .unzip();
    let (merged, warnings) = merger.finish();
    Ok(Jobs { centres, first_rows, merged, skipped, warnings, remarks: Vec::new() })
}

/// `has_bad_rows` says that some of the faults are those of rows that could be skipped.
fn refuse_if_any(faults: Faults, has_bad_rows: bool) -> Result<(), Error> {
    if faults.is_empty() {
        return Ok(());
    }
    let skipping =
        Question::new("mend the file, or go on without such rows").answer("skip-bad-rows", "", "leave them out");
    Err(faults.into_error(has_bad_rows.then_some(skipping)))
}

fn report(reader: &Reader, row_fault: Option<String>, faults: &mut Faults) {
    if let Some(fault) = row_fault {
        return faults.add(|| Question::new(fault));
    }
    for fault in &reader.faults {
        let question = || fault.in_row(reader.row.number);
        match fault.why {
            Unread::Unclear(choice) => faults.ask_once(&fault.column.name, choice.why, question),
            Unread::Wrong(_) => faults.add(question),
        }
    }
}
