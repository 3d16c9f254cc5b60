//! The cells of one row as a job.

use super::due::{self, DateReader};
use super::weight;
use crate::instance::{Calendar, Job, Labels, MAX_LABEL_BYTES, check_name, echo};
use crate::notation::words::{self, Words};
use crate::notation::{self, Edge, Present, Unread};
use crate::orders::centre::Destination;
use crate::orders::header::{Column, Place};
use crate::orders::question::Question;
use crate::orders::rows::Rows;
use crate::orders::sheet::DateColumns;
use crate::orders::style::Style;
use crate::orders::table::{Cell, Kind, Row};

pub(super) const EMPTY: Unread = Unread::Wrong("is empty");
pub(super) const NO_DUE: Unread = Unread::Wrong("is no date; give it one, or all such rows one with --blank-due");
pub(super) const OVERRUN: Unread = Unread::Wrong("is below zero");
const UNCONFIRMED: Unread = Unread::unclear(
    "does not say when the job can start",
    "unknown-release",
    &[("+14d", "in two weeks"), ("now", "at once")],
);
const BAD_UNKNOWN_RELEASE: Unread =
    Unread::unclear("is no date, and nor is --unknown-release; write that as 2027-01-18, +14d or now", "", &[]);
const LONG_LABELS: Unread = Unread::Wrong("takes the labels past 4 KiB; keep fewer with --label");
const UNCALCULATED: Unread = Unread::unclear(
    "is a formula that has never been calculated; open the file in a spreadsheet, and save it",
    "",
    &[],
);

/// Reads the cells of one row, and gathers the faults of them all.
pub(super) struct Reader<'a> {
    pub rows: &'a Rows<'a>,
    pub style: &'a Style,
    pub row: &'a Row,
    pub faults: Vec<Fault<'a>>,
}

/// One cell that cannot be read.
pub(super) struct Fault<'a> {
    pub column: &'a Column,
    value: &'a str,
    pub why: Unread,
    /// The number of its row in the lookup, if it is there.
    lookup_row: Option<u32>,
    /// Whether it is the amount of work.
    is_work: bool,
}

impl Fault<'_> {
    pub fn in_row(&self, row: u32) -> Question {
        let value = if self.value.is_empty() { "the cell".to_owned() } else { echo(self.value) };
        let there = self.lookup_row.map(|row| format!(" (its row {row})")).unwrap_or_default();
        let place = match self.column.place {
            Place::Sheet(_) => format!("row {row}, column {}: ", echo(&self.column.name)),
            Place::Lookup(_) => format!("row {row}, column {} of the lookup{there}: ", echo(&self.column.name)),
            Place::Constant => String::new(),
        };
        match self.why {
            Unread::Wrong(why) if self.is_work && self.why == OVERRUN => Question::new(format!("{place}{value} {why}"))
                .answer("remaining", "", "it is the work that is left, and the job has overrun"),
            Unread::Wrong(why) => Question::new(format!("{place}{value} {why}")),
            Unread::Unclear(choice) => {
                Question::new(format!("{place}{value} {}", choice.why)).choices(choice.flag, choice.values)
            }
        }
    }
}

impl<'a> Reader<'a> {
    pub fn new(rows: &'a Rows<'a>, style: &'a Style, row: &'a Row) -> Self {
        Self { rows, style, row, faults: Vec::new() }
    }

    /// `None` after a fault.
    pub fn cell<T>(&mut self, column: &'a Column, read: impl FnOnce(Cell<'a>) -> Result<T, Unread>) -> Option<T> {
        let cell = self.rows.cell(self.row, column);
        let (read, value) =
            if cell.kind == Kind::Uncalculated { (Err(UNCALCULATED), "") } else { (read(cell), cell.text) };
        read.map_err(|why| {
            let is_work = column == self.rows.columns.work.amount() && value.contains(char::is_numeric);
            self.faults.push(Fault { column, value, why, lookup_row: self.rows.lookup_row(self.row), is_work });
        })
        .ok()
    }

    /// Whether no flag could make the row readable.
    pub fn is_only_wrong(&self) -> bool {
        self.faults.iter().all(|fault| matches!(fault.why, Unread::Wrong(_)))
    }

    /// What is wrong with the row as a whole. Its cells then mean nothing.
    pub fn row_fault(&self) -> Option<String> {
        let sheet = &self.rows.sheet;
        let not_found = || sheet.lookup.as_ref()?.row_for(&sheet.table, self.row).err();
        self.overflow().or_else(|| not_found().map(|why| format!("row {}: {why}", self.row.number)))
    }

    /// A delimiter within a value moves the later cells along, and the last beyond the header.
    pub fn overflow(&self) -> Option<String> {
        let Rows { sheet, columns, .. } = self.rows;
        let row = self.row;
        let table = &sheet.table;
        let time = columns.work.time();
        let width = table.rows[sheet.header.rows.clone()].iter().map(|header| header.width).max()?;
        if row.width <= width {
            return None;
        }
        let delimiter = char::from(table.origin.delimiter?);
        let advice = format!("put quotes around a value with {delimiter:?} in it");
        if let Some((at, cell)) = table.cells(row).find(|(at, cell)| *at >= width && !cell.is_copy) {
            let value = echo(cell.text);
            return Some(format!("row {}, column #{}: {value} is beyond the header; {advice}", row.number, at + 1));
        }
        // If the last cell is empty, only the row's width betrays a decimal comma.
        let Place::Sheet(at) = time.place else { return None };
        let halves = [at, at + 1].map(|at| table.cell(row, at).text);
        let is_split =
            delimiter == ',' && row.width > self.style.narrowest && halves.iter().all(|it| it.parse::<u32>().is_ok());
        let (name, value) = (echo(&time.name), echo(&halves.join(",")));
        is_split.then(|| format!("row {}, column {name}: {value} makes the row a cell too wide; {advice}", row.number))
    }

    pub fn name(&mut self, column: &'a Column) -> Option<&'a str> {
        self.cell(column, |cell| as_name(cell.text).map(|()| cell.text))
    }

    pub fn id(&mut self) -> Option<String> {
        let columns = &self.rows.columns.id;
        // The number of a step or a line names no job by itself.
        let is_filled = |column: &&Column| !self.rows.cell(self.row, column).is_empty();
        let is_position =
            |column: &Column| column.is_like(words::LIKE_STEP) || self.rows.cell(self.row, column).text.len() <= 3;
        if !is_filled(&&columns[0]) && columns.iter().filter(is_filled).all(is_position) {
            return self.cell(&columns[0], |_| Err(EMPTY));
        }
        self.joined_name(columns)
    }

    /// The cells of several columns, with `/` between them.
    pub fn joined_name(&mut self, columns: &'a [Column]) -> Option<String> {
        let parts: Vec<_> =
            columns.iter().map(|column| self.cell(column, |cell| Ok(cell.text))).collect::<Option<_>>()?;
        let id = if parts.iter().all(|part| part.is_empty()) { String::new() } else { parts.join("/") };
        self.cell(&columns[0], |_| as_name(&id).map(|()| id))
    }

    pub fn job(&mut self, id: Option<String>, destination: &Destination) -> Option<Job> {
        let Rows { columns, mapping, .. } = self.rows;
        let style = self.style;
        let processing_time =
            if self.has_only_lead_time() { Some(0) } else { self.processing_time(&destination.units) };
        let due = self.date(&columns.due, destination, Edge::End).flatten();
        let mandatory = columns.mandatory.as_ref().map_or(Some(false), |column| self.cell(column, yes_or_no));
        let weight = match &columns.weight {
            Some(column) => self.cell(column, |cell| weight::read(cell.text, &style.marks(column, cell), mapping)),
            None => Some(1),
        };
        let release =
            columns.release.as_ref().map_or(Some(None), |release| self.date(release, destination, Edge::Start));
        let first_due = columns.first_due.as_ref().filter(|first| !self.rows.cell(self.row, &first.day).is_empty());
        let first_due = first_due.map_or(Some(None), |first| self.date(first, destination, Edge::End));
        let labels = self.labels()?;
        let job = Job::new(id?, processing_time?, due?);
        Some(Job { mandatory: mandatory?, labels, weight: weight?, release: release?, first_due: first_due?, ..job })
    }

    /// `Some(None)` is a release without a date.
    fn date(&mut self, date: &'a DateColumns, destination: &Destination, edge: Edge) -> Option<Option<i64>> {
        let Rows { mapping, sheet, .. } = self.rows;
        let style = self.style;
        let year = date
            .time
            .as_ref()
            .filter(|column| column.is_like(words::YEAR))
            .map(|column| self.rows.cell(self.row, column).text);
        let time = match &date.time {
            Some(column) if year.is_none() => {
                self.cell(column, |cell| due::time_of_day(cell.text, &style.marks(column, cell)))?
            }
            _ => None,
        };
        self.cell(&date.day, |cell| {
            let marks = style.marks(&date.day, cell);
            let counts_from_1904 = sheet.table.origin.counts_from_1904;
            let reader = DateReader { dates: &style.dates, mapping, destination, marks, counts_from_1904, edge };
            match &mapping.blank_due {
                _ if edge == Edge::Start && is_among(words::AT_HAND, cell.text) => Ok(None),
                _ if edge == Edge::Start && is_unconfirmed(cell.text) => {
                    unknown_release(mapping.unknown_release.as_deref(), destination)
                }
                _ if !reader.is_blank(cell.text) => match year {
                    Some(year) => reader.read(&format!("{}/{year}", cell.text), None).map(Some),
                    None => reader.read(cell.text, time).map(Some),
                },
                _ if edge == Edge::Start => Ok(None),
                Some(instead) => reader.read(instead, None).map(Some).map_err(|_| BAD_BLANK_DUE),
                None => Err(NO_DUE),
            }
        })
    }

    fn labels(&mut self) -> Option<Labels> {
        let mut labels = Labels::new();
        let mut bytes = 0;
        for column in &self.rows.columns.labels {
            let cell = self.rows.cell(self.row, column);
            bytes += column.name.len() + cell.text.len();
            if bytes > MAX_LABEL_BYTES {
                return self.cell(column, |_| Err(LONG_LABELS));
            }
            if !cell.is_empty() && cell.kind != Kind::Uncalculated {
                labels.insert(column.name.clone(), cell.text.to_owned());
            }
        }
        Some(labels)
    }
}

fn is_among(words: Words, text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && words.has(&words::squeezed(text))
}

fn is_unconfirmed(text: &str) -> bool {
    is_among(words::UNCONFIRMED, text) || !text.is_empty() && text.chars().all(|letter| "?？".contains(letter))
}

/// What `--unknown-release` says, if it is `given`.
fn unknown_release(given: Option<&str>, destination: &Destination) -> Result<Option<i64>, Unread> {
    let present = Present { clock: destination.start, calendar: &Calendar::default() };
    match given.ok_or(UNCONFIRMED)? {
        "now" => Ok(None),
        text => match notation::time(text, &destination.units, present, Edge::Start) {
            Ok(time) if destination.units.range().contains(&time) => Ok(Some(time)),
            _ => Err(BAD_UNKNOWN_RELEASE),
        },
    }
}

const BAD_BLANK_DUE: Unread = Unread::unclear(
    "is no date, and nor is --blank-due; write that as 2027-01-18, or in ticks if the others are",
    "",
    &[],
);

pub(super) fn filled(text: &str) -> Result<&str, Unread> {
    if text.is_empty() { Err(EMPTY) } else { Ok(text) }
}

pub(super) fn as_name(text: &str) -> Result<(), Unread> {
    if filled(text)?.starts_with('#') && words::SPREADSHEET_ERRORS.has(text) {
        return Err(Unread::Wrong("is a spreadsheet's error"));
    }
    check_name("", text)
        .map_err(|_| Unread::Wrong("must be at most 256 bytes, without line breaks or control characters"))
}

fn yes_or_no(cell: Cell) -> Result<bool, Unread> {
    match cell.text.to_lowercase() {
        word if word.is_empty() || words::NO.has(&word) => Ok(false),
        word if words::YES.has(&word) => Ok(true),
        _ => Err(Unread::Wrong("is neither yes nor no; write one, or name another column with --mandatory")),
    }
}
