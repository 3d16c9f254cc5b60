//! Plans as CSV or XLSX, in columns that the reader takes back.

use std::borrow::{Borrow, Cow};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;
use std::path::Path;

use jiff::Timestamp;
use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};

use super::question::Error;
use crate::instance::{Job, ScheduledJob, State, Status, Units};
use crate::notation;

pub(super) const COLUMNS: [&str; 8] =
    ["instance", "id", "state", "processing_time", "start", "finish", "due", "mandatory"];
/// They follow if any job has a weight, a release or a new date, or any instance has several machines.
pub(super) const MORE_COLUMNS: [&str; 5] = ["machine", "weight", "release", "original_due", "delay"];
const REASON_COLUMNS: [&str; 2] = ["earliest_accepted_due", "why"];
/// The labels that have no column of their own, as a JSON object.
const OTHER_LABELS: &str = "other_labels";
/// With a column for every key, a plan whose jobs each have their own would grow with its square.
const MAX_LABEL_COLUMNS: usize = 100;
const DAY: f64 = 86_400.0;
/// 1970-01-01 and 9999-12-31, as spreadsheets count days.
const UNIX_SERIAL: f64 = 25_569.0;
const NEVER_SERIAL: f64 = 2_958_465.0;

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
            Some(ending) => (ending == "csv").then_some(Self::Csv),
            None => (path == Path::new("-")).then_some(Self::Csv),
        }
    }
}

/// The columns beyond those that every plan has.
pub(crate) struct Report {
    more: bool,
    reasons: bool,
    labels: BTreeSet<String>,
    other_labels: bool,
}

/// One job of a plan.
pub(crate) struct Line<'a> {
    pub instance: &'a str,
    pub units: &'a Units,
    pub row: ScheduledJob,
    /// For a late job: the earliest due date that would work, and why its own does not.
    pub reason: Option<(i64, String)>,
}

enum Value<'a> {
    Text(Cow<'a, str>),
    Ticks(i64),
    Seconds(i64),
    /// Seconds by the wall clock, which are written as days.
    Days(i64),
    Time(i64),
    /// At midnight, it is written as the day that it ends.
    Deadline(i64),
}

/// Whether a spreadsheet would run this text in a CSV file as a formula, were no `'` before it.
pub(super) fn needs_guard(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r'])
}

impl Report {
    pub fn with_reasons(labels: BTreeSet<String>) -> Self {
        Self { more: false, reasons: true, labels, other_labels: false }
    }

    /// The commonest labels of these jobs get a column each.
    pub fn with_labels_of(jobs: impl Iterator<Item = impl Borrow<Job>>) -> Self {
        let mut uses = BTreeMap::<String, usize>::new();
        for job in jobs {
            for key in job.borrow().labels.keys() {
                *uses.entry(key.clone()).or_default() += 1;
            }
        }
        let mut keys: Vec<_> = uses.keys().collect();
        keys.sort_by_key(|&key| Reverse(uses[key]));
        let labels = keys.into_iter().take(MAX_LABEL_COLUMNS).cloned().collect();
        Self { more: false, reasons: false, labels, other_labels: uses.len() > MAX_LABEL_COLUMNS }
    }

    /// With the columns that instances in these states need.
    pub fn fit_for<'a>(self, mut states: impl Iterator<Item = &'a Status>) -> Self {
        Self { more: states.any(|status| status.is_general || status.rescheduled > 0), ..self }
    }

    pub fn write<'a>(&self, kind: FileType, lines: impl Iterator<Item = Line<'a>>) -> Result<Vec<u8>, Error> {
        let failed = |error: &dyn Display| Error::new(format!("cannot write the plan: {error}"));
        match kind {
            FileType::Csv => self.csv(lines).map_err(|error| failed(&error)),
            FileType::Xlsx => self.xlsx(lines).map_err(|error| match error {
                XlsxError::RowColumnLimitError => failed(&"a sheet cannot hold so many rows or columns; write CSV"),
                other => failed(&other),
            }),
        }
    }

    fn header(&self) -> impl Iterator<Item = Cow<'_, str>> {
        let last = self.other_labels.then_some(OTHER_LABELS);
        let more: &[&str] = if self.more { &MORE_COLUMNS } else { &[] };
        let taken = move |key: &str| {
            COLUMNS.iter().chain(more).chain(&REASON_COLUMNS).chain(&last).any(|name| name.eq_ignore_ascii_case(key))
        };
        let labels =
            self.labels.iter().map(move |key| if taken(key) { format!("label {key}").into() } else { key.into() });
        COLUMNS
            .into_iter()
            .chain(more.iter().copied())
            .chain(REASON_COLUMNS.into_iter().filter(|_| self.reasons))
            .map(Cow::from)
            .chain(labels)
            .chain(last.map(Cow::from))
    }

    fn values<'a>(&'a self, line: &'a Line) -> impl Iterator<Item = Value<'a>> {
        let ScheduledJob { job, state, start, finish, machine } = &line.row;
        let dated = move |value, number| match value {
            _ if line.units.zone().is_none() => Value::Ticks(number),
            Value::Time(_) | Value::Deadline(_) => in_repeated_hour(number, line.units).unwrap_or(value),
            _ => value,
        };
        let text = |text: &'a str| Value::Text(text.into());
        let state = match state {
            State::Accepted => "accepted",
            State::Running => "running",
            _ => "rejected",
        };
        let fixed = [
            text(line.instance),
            text(&job.id),
            text(state),
            dated(Value::Seconds(job.processing_time), job.processing_time),
            dated(Value::Time(*start), *start),
            dated(Value::Time(*finish), *finish),
            dated(Value::Deadline(job.due), job.due),
            text(if job.mandatory { "yes" } else { "no" }),
        ];
        let delay = job.original_due.map(|first| line.units.delay(first, job.due));
        let more = [
            text(machine),
            Value::Ticks(job.weight),
            job.release.map_or(text(""), |release| dated(Value::Time(release), release)),
            job.original_due.map_or(text(""), |first| dated(Value::Deadline(first), first)),
            delay.map_or(text(""), |delay| dated(Value::Days(delay), delay)),
        ];
        let reason = match &line.reason {
            Some((due, why)) => [dated(Value::Deadline(*due), *due), text(why)],
            None => [text(""), text("")],
        };
        let labels = self.labels.iter().map(move |key| text(job.labels.get(key).map_or("", String::as_str)));
        let others = self.other_labels.then(|| {
            let others: BTreeMap<_, _> = job.labels.iter().filter(|(key, _)| !self.labels.contains(*key)).collect();
            if others.is_empty() { text("") } else { Value::Text(serde_json::json!(others).to_string().into()) }
        });
        let more = more.into_iter().filter(|_| self.more);
        fixed.into_iter().chain(more).chain(reason.into_iter().filter(|_| self.reasons)).chain(labels).chain(others)
    }

    fn csv<'a>(&self, lines: impl Iterator<Item = Line<'a>>) -> csv::Result<Vec<u8>> {
        let guarded = |text: &str| if needs_guard(text) { format!("'{text}") } else { text.to_owned() };
        let mut out = csv::Writer::from_writer(Vec::new());
        out.write_record(self.header().map(|name| guarded(&name)))?;
        for line in lines {
            out.write_record(self.values(&line).map(|value| match value {
                Value::Text(text) => guarded(&text),
                Value::Ticks(ticks) => ticks.to_string(),
                Value::Seconds(all) => format!("{}:{:02}:{:02}", all / 3600, all / 60 % 60, all % 60),
                Value::Days(seconds) => days(seconds).to_string(),
                Value::Time(time) => line.units.time(time),
                Value::Deadline(due) if line.units.is_no_deadline(due) => "9999-12-31".to_owned(),
                Value::Deadline(due) => line.units.deadline(due).trim_end_matches(" 24:00").to_owned(),
            }))?;
        }
        Ok(out.into_inner().map_err(|error| error.into_error())?)
    }

    fn xlsx<'a>(&self, lines: impl Iterator<Item = Line<'a>>) -> Result<Vec<u8>, XlsxError> {
        let formats = ["@", "[h]:mm:ss", "yyyy-mm-dd hh:mm", "yyyy-mm-dd"];
        let [text, length, time, day] = formats.map(|code| Format::new().set_num_format(code));
        let mut workbook = Workbook::new();
        let sheet = workbook.add_worksheet_with_constant_memory()?.set_name("Plan")?;
        let (last_column, mut last_row) = (self.head(sheet)?, 0);
        for (row, line) in (1..).zip(lines) {
            last_row = row;
            for (column, value) in (0..=last_column).zip(self.values(&line)) {
                let (number, format) = match value {
                    Value::Text(words) if words.is_empty() => continue,
                    Value::Text(words) => {
                        sheet.write_string_with_format(row, column, words, &text)?;
                        continue;
                    }
                    Value::Ticks(ticks) => (ticks as f64, &Format::default()),
                    Value::Days(seconds) => (days(seconds), &Format::default()),
                    Value::Seconds(seconds) => (seconds as f64 / DAY, &length),
                    Value::Deadline(due) if line.units.is_no_deadline(due) => (NEVER_SERIAL, &day),
                    Value::Deadline(due) if serial(due, line.units).fract() == 0.0 => {
                        (serial(due, line.units) - 1.0, &day)
                    }
                    Value::Time(at) | Value::Deadline(at) => (serial(at, line.units), &time),
                };
                sheet.write_number_with_format(row, column, number, format)?;
            }
        }
        sheet.autofilter(0, 0, last_row, last_column)?;
        workbook.save_to_buffer()
    }

    /// Returns the last column.
    fn head(&self, sheet: &mut Worksheet) -> Result<u16, XlsxError> {
        let (bold, mut last) = (Format::new().set_bold(), 0);
        for (column, name) in (0..=u16::MAX).zip(self.header()) {
            sheet.set_column_width(column, if name == "why" { 100 } else { 18 })?;
            sheet.write_string_with_format(0, column, name, &bold)?;
            last = column;
        }
        sheet.set_freeze_panes(1, 0)?;
        Ok(last)
    }
}

/// To a tenth.
fn days(seconds: i64) -> f64 {
    (seconds as f64 / DAY * 10.0).round() / 10.0
}

/// When the clocks go back, a local time happens twice. Only its offset then says which is meant.
fn in_repeated_hour(time: i64, units: &Units) -> Option<Value<'static>> {
    let zone = units.zone()?;
    let local = zone.to_datetime(Timestamp::from_second(time).ok()?);
    let with_offset =
        zone.to_ambiguous_timestamp(local).is_ambiguous().then(|| notation::write_rfc3339(time, units))?;
    with_offset.map(|text| Value::Text(text.into()))
}

/// The local time in days.
fn serial(time: i64, units: &Units) -> f64 {
    let offset =
        units.zone().zip(Timestamp::from_second(time).ok()).map_or(0, |(zone, at)| zone.to_offset(at).seconds());
    (time + i64::from(offset)) as f64 / DAY + UNIX_SERIAL
}
