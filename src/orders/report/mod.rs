//! Plans as CSV or XLSX, in columns that the reader takes back.

mod cells;
mod deliveries;
mod guard;
mod plant_sheets;

use std::borrow::{Borrow, Cow};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use rust_xlsxwriter::{Workbook, XlsxError};
use serde::Serialize;

use super::header::Header;
use crate::instance::{Job, ScheduledJob, Settings, State, Status, Units};
use cells::{SheetWriter, Value};
pub(crate) use deliveries::DeliveryReport;
pub(super) use guard::unguarded;

const COLUMNS: [&str; 8] = ["instance", "id", "state", "processing_time", "start", "finish", "due", "mandatory"];
/// They follow if any job has a weight, a release or a new date, or any instance has several machines.
const MORE_COLUMNS: [&str; 5] = ["machine", "weight", "release", "original_due", "delay"];
/// They follow those if any instance is a plant. Each of its steps then has a row.
const STEP_COLUMNS: [&str; 7] = ["step", "work_centre", "step_state", "wait", "lead_time", "eligible", "family"];
const REASON_COLUMNS: [&str; 2] = ["earliest_accepted_due", "why"];
/// The labels that have no column of their own, as a JSON object.
const OTHER_LABELS: &str = "other_labels";
/// With a column for every key, a plan whose jobs each have their own would grow with its square.
const MAX_LABEL_COLUMNS: usize = 100;
/// The commonest keys are sought among the first so many that occur.
const MAX_COUNTED_KEYS: usize = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FileType {
    Csv,
    Xlsx,
}

impl FileType {
    /// Without it, Excel takes a CSV file to be in the local code page.
    pub const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

    /// By the name's ending. Standard output, `-`, takes CSV.
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension().map(|ending| ending.to_ascii_lowercase()) {
            Some(ending) if ending == "xlsx" => Some(Self::Xlsx),
            Some(ending) if ending == "csv" => Some(Self::Csv),
            None if path == Path::new("-") => Some(Self::Csv),
            _ => None,
        }
    }
}

/// The columns beyond those that every plan has.
#[derive(Default)]
pub(crate) struct Report {
    more: bool,
    steps: bool,
    /// The work centres whose steps take real time outside, each with its plant.
    outside: Vec<(String, String)>,
    reasons: bool,
    labels: BTreeSet<String>,
    other_labels: bool,
    /// Whether the states are "on time" and "late", and not "accepted" and "rejected".
    pub plain_words: bool,
}

/// One job of a plan.
pub(crate) struct Line<'a> {
    pub instance: &'a str,
    pub units: &'a Units,
    pub row: ScheduledJob,
    /// For a late job: the earliest due date that would work, and why its own does not.
    pub reason: Option<(i64, String)>,
}

/// Whether this is the header of a plan that Dueline has written with more than the first columns.
pub(super) fn is_own_plan(header: &Header) -> bool {
    begins_with(header, &[&COLUMNS[..], &MORE_COLUMNS].concat())
}

pub(super) fn is_own_plan_of_steps(header: &Header) -> bool {
    begins_with(header, &[&COLUMNS[..], &MORE_COLUMNS, &STEP_COLUMNS].concat())
}

fn begins_with(header: &Header, names: &[&str]) -> bool {
    header.columns().map(|column| &column.name).take(names.len()).eq(names)
}

fn other_labels<'a>(labels: &BTreeMap<impl Serialize, impl Serialize>) -> Value<'a> {
    if labels.is_empty() { Value::EMPTY } else { Value::text(serde_json::json!(labels).to_string()) }
}

/// Why a file cannot be made.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Unwritten {
    #[error("a sheet cannot hold so many rows or columns; write CSV")]
    TooLarge,
    #[error("a workbook needs a temporary file, and {} takes none ({}); write CSV", std::env::temp_dir().display(), .0)]
    NoTemporaryFile(std::io::Error),
    #[error("cannot write the file: {0}")]
    Other(String),
}

impl From<XlsxError> for Unwritten {
    fn from(error: XlsxError) -> Self {
        match error {
            XlsxError::RowColumnLimitError => Self::TooLarge,
            XlsxError::IoError(error) => Self::NoTemporaryFile(error),
            other => Self::Other(other.to_string()),
        }
    }
}

impl From<csv::Error> for Unwritten {
    fn from(error: csv::Error) -> Self {
        Self::Other(error.to_string())
    }
}

impl Report {
    pub fn with_reasons(labels: BTreeSet<String>) -> Self {
        Self { reasons: true, labels, ..Self::default() }
    }

    /// The commonest labels of these jobs get a column each.
    pub fn with_labels_of(jobs: impl Iterator<Item = impl Borrow<Job>>) -> Self {
        let mut uses = BTreeMap::<String, usize>::new();
        for job in jobs {
            let Job { labels, steps, .. } = job.borrow();
            for key in labels.keys().chain(steps.iter().flat_map(|step| step.labels.keys())) {
                if let Some(count) = uses.get_mut(key) {
                    *count += 1;
                } else if uses.len() < MAX_COUNTED_KEYS {
                    uses.insert(key.clone(), 1);
                }
            }
        }
        let mut keys: Vec<_> = uses.keys().collect();
        keys.sort_by_key(|&key| Reverse(uses[key]));
        let labels = keys.into_iter().take(MAX_LABEL_COLUMNS).cloned().collect();
        Self { labels, other_labels: uses.len() > MAX_LABEL_COLUMNS, ..Self::default() }
    }

    /// Adds the columns that this instance needs.
    pub fn fit_for(&mut self, name: &str, settings: &Settings, status: &Status) {
        self.more |= status.is_general || status.rescheduled > 0;
        self.steps |= settings.is_plant();
        let outside = settings.work_centres.iter().filter(|centre| centre.unlimited && centre.always_open);
        self.outside.extend(outside.map(|centre| (name.to_owned(), centre.name.clone())));
    }

    pub fn write<'a>(&self, kind: FileType, lines: impl Iterator<Item = Line<'a>>) -> Result<Vec<u8>, Unwritten> {
        match kind {
            FileType::Csv => self.append_csv_rows(self.csv_header()?, lines),
            FileType::Xlsx => Ok(self.xlsx(lines)?),
        }
    }

    fn header(&self) -> Vec<Cow<'_, str>> {
        let groups = [(&COLUMNS[..], true), (&MORE_COLUMNS, self.more), (&STEP_COLUMNS, self.steps)];
        let mut names: Vec<_> =
            groups.into_iter().filter(|(_, is_there)| *is_there).flat_map(|(names, _)| names).copied().collect();
        let last = if self.other_labels { Some(OTHER_LABELS) } else { None };
        let is_taken =
            |key: &str| names.iter().chain(&REASON_COLUMNS).chain(&last).any(|name| name.eq_ignore_ascii_case(key));
        let labels: Vec<_> = self
            .labels
            .iter()
            .map(|key| if is_taken(key) { format!("label {key}").into() } else { key.into() })
            .collect();
        if self.reasons {
            names.extend(REASON_COLUMNS);
        }
        names.into_iter().map(Cow::from).chain(labels).chain(last.map(Cow::from)).collect()
    }

    /// One row for a job of a book, and one for each step of an order.
    fn rows<'a>(&'a self, line: &'a Line) -> impl Iterator<Item = Vec<Value<'a>>> {
        (0..line.row.steps.len().max(1)).map(|at| self.values(line, at))
    }

    fn values<'a>(&'a self, line: &'a Line, at: usize) -> Vec<Value<'a>> {
        let ScheduledJob { job, state, .. } = &line.row;
        let step = job.steps.get(at).zip(line.row.steps.get(at));
        let (length, start, finish, machine) = match step {
            Some((step, place)) => (step.processing_time, place.start, place.finish, &place.machine),
            None => (job.processing_time, line.row.start, line.row.finish, &line.row.machine),
        };
        let is_outside = |centre: &str| self.outside.iter().any(|(plant, it)| plant == line.instance && it == centre);
        let is_outside = step.is_some_and(|(step, _)| is_outside(&step.work_centre));
        let state = match state {
            State::Accepted if self.plain_words => "on time",
            State::Accepted => "accepted",
            State::Running => "running",
            State::Rejected | State::Removed | State::Done if self.plain_words => "late",
            State::Rejected | State::Removed | State::Done => "rejected",
        };
        let mut values = vec![
            Value::text(line.instance),
            Value::text(&job.id),
            Value::text(state),
            Value::Seconds(if is_outside { 0 } else { length }),
            Value::Time(start),
            Value::Time(finish),
            Value::Deadline(job.due),
            Value::yes_or_no(job.mandatory),
        ];
        if self.more {
            values.extend([
                Value::text(machine),
                Value::Number(job.weight),
                job.release.map_or(Value::EMPTY, Value::Time),
                job.original_due.map_or(Value::EMPTY, Value::Deadline),
                job.original_due.map_or(Value::EMPTY, |first| Value::Days(line.units.delay(first, job.due))),
            ]);
        }
        match step {
            Some((step, place)) => values.extend([
                Value::text(&step.id),
                Value::text(&step.work_centre),
                Value::text(place.state.name()),
                if step.wait > 0 { Value::Seconds(step.wait) } else { Value::EMPTY },
                if is_outside { Value::Seconds(length) } else { Value::EMPTY },
                Value::text(step.machines.join(",")),
                Value::text(&step.family),
            ]),
            None if self.steps => values.extend(STEP_COLUMNS.map(|_| Value::EMPTY)),
            None => {}
        }
        match &line.reason {
            _ if !self.reasons => {}
            Some((due, why)) => values.extend([Value::Deadline(*due), Value::text(why)]),
            None => values.extend([Value::EMPTY, Value::EMPTY]),
        }

        let mut labels: BTreeMap<_, _> =
            job.labels.iter().chain(step.into_iter().flat_map(|(step, _)| &step.labels)).collect();
        values.extend(self.labels.iter().map(|key| labels.remove(key).map_or(Value::EMPTY, Value::text)));
        if self.other_labels {
            values.push(other_labels(&labels));
        }
        values
    }

    pub fn csv_header(&self) -> Result<Vec<u8>, Unwritten> {
        let mut out = csv::Writer::from_writer(Vec::new());
        out.write_record(self.header().into_iter().map(|name| Value::Text(name).for_csv(&Units::default())))?;
        out.into_inner().map_err(|error| Unwritten::Other(error.to_string()))
    }

    pub fn append_csv_rows<'a>(
        &self,
        file: Vec<u8>,
        lines: impl Iterator<Item = Line<'a>>,
    ) -> Result<Vec<u8>, Unwritten> {
        let mut out = csv::Writer::from_writer(file);
        for line in lines {
            for values in self.rows(&line) {
                out.write_record(values.into_iter().map(|value| value.for_csv(line.units)))?;
            }
        }
        out.into_inner().map_err(|error| Unwritten::Other(error.to_string()))
    }

    fn xlsx<'a>(&self, lines: impl Iterator<Item = Line<'a>>) -> Result<Vec<u8>, XlsxError> {
        let mut workbook = Workbook::new();
        let mut sheet = workbook.new_worksheet_with_constant_memory()?;
        sheet.set_name("Plan")?;
        let with_width = |name: Cow<'a, str>| (name.clone(), if name == "why" { 100 } else { 18 });
        let header = self.header().into_iter().map(|name| with_width(name.into_owned().into()));
        let mut plan = SheetWriter::new(sheet, 0, header)?;
        let mut orders = Vec::new();
        for line in lines {
            self.rows(&line).try_for_each(|values| plan.push(values, line.units))?;
            if !line.row.steps.is_empty() {
                orders.push(self.for_plant_sheets(line));
            }
        }
        if self.steps {
            workbook.push_worksheet(self.orders_sheet(&orders)?);
        }
        workbook.push_worksheet(plan.finish()?);
        let taken = ["orders", "plan", "history"].map(str::to_owned).into();
        for sheet in self.machine_sheets(&orders, taken)? {
            workbook.push_worksheet(sheet);
        }
        workbook.save_to_buffer()
    }
}
