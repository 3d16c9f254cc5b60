//! The cells of one row as a job.

use super::columns::{Column, Work};
use super::faults::Fault;
use super::table::{Cell, Row};
use super::{OrderFile, due, weight};
use crate::instance::{Job, Labels, MAX_LABEL_BYTES, Units, check_duration, check_name, echo};
use crate::notation::{self, Decimal, Edge, Unit, Unread};

const YES: &str =
    "true yes y x 1 1.0 -1 t on ja j oui si sí sì sim wahr vrai vero verdadero ✓ ✔ ☑ mandatory promised firm";
const NO: &str = "false no n 0 0.0 - – f off nein nee non não nao falsch faux falso ☐ optional";

const TOTALS: &str = "total totals sum subtotal summe gesamt";

/// Reads the cells of one row, and gathers the faults of them all.
pub(super) struct Reader<'a> {
    file: &'a OrderFile<'a>,
    row: &'a Row,
    pub faults: Vec<Fault<'a>>,
}

impl<'a> Reader<'a> {
    pub fn new(file: &'a OrderFile<'a>, row: &'a Row) -> Self {
        Self { file, row, faults: Vec::new() }
    }

    fn cell<T>(&mut self, column: &'a Column, read: impl FnOnce(Cell<'a>) -> Result<T, Unread>) -> Option<T> {
        let cell = self.file.cell(self.row, column);
        read(cell).map_err(|why| self.faults.push(Fault { column, value: cell.text, why })).ok()
    }

    /// Whether no flag could make the row readable.
    pub fn is_only_wrong(&self) -> bool {
        self.faults.iter().all(|fault| matches!(fault.why, Unread::Wrong(_)))
    }

    /// A delimiter within a value moves the later cells along, and the last beyond the header.
    pub fn overflow(&self) -> Option<String> {
        let (OrderFile { table, columns, style, .. }, row) = (self.file, self.row);
        let width = table.rows[columns.header].width;
        let delimiter = char::from(table.delimiter.filter(|_| row.width > width)?);
        let advice = format!("put quotes around a value with {delimiter:?} in it");
        if let Some((at, cell)) = table.cells(row).find(|(at, _)| *at >= width) {
            let value = echo(cell.text);
            return Some(format!("row {}, column #{}: {value} is beyond the header; {advice}", row.number, at + 1));
        }
        // If the last cell is empty, only the row's width betrays a decimal comma.
        let (Work::Whole(time) | Work::PerPiece { time, .. } | Work::PerHour { rate: time, .. }) = &columns.work;
        let halves = [time.at, time.at + 1].map(|at| table.cell(row, at).text);
        let is_split =
            delimiter == ',' && row.width > style.narrowest && halves.iter().all(|it| it.parse::<u32>().is_ok());
        let (name, value) = (echo(&time.name), echo(&halves.join(",")));
        is_split.then(|| format!("row {}, column {name}: {value} makes the row a cell too wide; {advice}", row.number))
    }

    pub fn name(&mut self, column: &'a Column) -> Option<&'a str> {
        self.cell(column, |cell| as_name(cell.text).map(|()| cell.text))
    }

    pub fn id(&mut self) -> Option<String> {
        let (file, row) = (self.file, self.row);
        let parts: Vec<_> = file.columns.id.iter().map(|column| file.cell(row, column).text).collect();
        let id = if parts.iter().all(|part| part.is_empty()) { String::new() } else { parts.join("/") };
        self.cell(&file.columns.id[0], |_| as_name(&id).map(|()| id))
    }

    pub fn job(&mut self, id: Option<String>, units: &Units) -> Option<Job> {
        let OrderFile { columns, mapping, style, .. } = self.file;
        let processing_time = self.processing_time(units);
        let due = self.cell(&columns.due, |cell| {
            let blank = mapping.blank_due.as_deref().filter(|_| cell.text.is_empty());
            due::read(
                blank.map_or(cell, |text| Cell { text, is_number: false }),
                style,
                mapping.due_as,
                units,
                Edge::End,
            )
        });
        let mandatory = columns.mandatory.as_ref().map_or(Some(false), |column| self.cell(column, yes_or_no));
        let read_weight = |cell: Cell| weight::read(cell.text, &style.marks(cell), mapping);
        let weight = columns.weight.as_ref().map_or(Some(1), |column| self.cell(column, read_weight));
        let read_release = |cell: Cell| match cell.text {
            "" => Ok(None),
            _ => due::read(cell, style, mapping.due_as, units, Edge::Start).map(Some),
        };
        let release = columns.release.as_ref().map_or(Some(None), |column| self.cell(column, read_release));
        let labels = self.labels()?;
        let job = Job::new(id?, processing_time?, due?);
        Some(Job { mandatory: mandatory?, labels, weight: weight?, release: release?, ..job })
    }

    /// A row of totals reads as a job if its due date is filled in. `before` is the jobs above it.
    pub fn unless_total(&mut self, job: Job, before: &[Job]) -> Option<Job> {
        let is_total = TOTALS.split(' ').any(|word| job.id.trim_end_matches(':').eq_ignore_ascii_case(word))
            && before.len() > 1
            && before.iter().fold(job.processing_time, |left, job| left.saturating_sub(job.processing_time)) == 0;
        self.cell(&self.file.columns.id[0], |_| {
            if is_total { Err(Unread::Wrong("adds up the rows above")) } else { Ok(job) }
        })
    }

    fn processing_time(&mut self, units: &Units) -> Option<i64> {
        let OrderFile { columns, style, .. } = self.file;
        let (work, last) = match &columns.work {
            Work::Whole(time) => (self.length(time, style.unit, units), time),
            Work::PerPiece { quantity, time } => {
                let factors = self.count(quantity).zip(self.length(time, style.unit, units));
                (factors.map(|(pieces, each)| pieces.times(each)), time)
            }
            Work::PerHour { quantity, rate } => {
                let (pieces, per_hour) = self.count(quantity).zip(self.count(rate))?;
                let work = units.zone().map(|_| pieces.times(Unit::Hours.seconds()).over(per_hour));
                let work = work.ok_or(Unread::Unclear("needs dates, not ticks; give --due-as"));
                (self.cell(rate, |_| work?.ok_or(Unread::Wrong("is zero, so the job would never end"))), rate)
            }
        };
        let setup = match columns.setup.as_ref().filter(|column| !self.file.cell(self.row, column).text.is_empty()) {
            Some(column) if units.zone().is_none() && style.unit.zip(style.setup_unit).is_some_and(|(a, b)| a != b) => {
                self.cell(column, |_| Err(NOT_TICKS))
            }
            Some(column) => self.length(column, style.setup_unit, units),
            None => Some(Decimal::ZERO),
        };
        let total = work?.plus(setup?);
        self.cell(last, |_| match units.zone().map_or(total.whole(), |_| Some(total.rounded())) {
            Some(total) if check_duration("", total).is_ok() => Ok(total),
            Some(_) => Err(Unread::Wrong("makes the job longer than 10^12")),
            None => Err(NOT_TICKS),
        })
    }

    /// Seconds or ticks.
    fn length(&mut self, column: &'a Column, unit: Option<Unit>, units: &Units) -> Option<Decimal> {
        let style = &self.file.style;
        self.cell(column, |cell| {
            let (text, marks) = (filled(cell.text)?, style.marks(cell));
            if units.zone().is_some() {
                return notation::length(text, unit, &marks);
            }
            let ticks = notation::length(text, Some(Unit::Seconds), &marks)?;
            marks.number(text).map(|_| ticks).map_err(|_| NOT_TICKS)
        })
    }

    fn count(&mut self, column: &'a Column) -> Option<Decimal> {
        let style = &self.file.style;
        self.cell(column, |cell| {
            let count = style.marks(cell).number(filled(cell.text)?)?;
            if count < Decimal::ZERO { Err(Unread::Wrong("is below zero")) } else { Ok(count) }
        })
    }

    fn labels(&mut self) -> Option<Labels> {
        let (mut labels, mut bytes) = (Labels::new(), 0);
        for column in &self.file.columns.labels {
            let text = self.cell(column, |cell| {
                bytes += column.name.len() + cell.text.len();
                (bytes <= MAX_LABEL_BYTES).then_some(cell.text).ok_or(LONG_LABELS)
            })?;
            if !text.is_empty() {
                labels.insert(column.name.clone(), text.to_owned());
            }
        }
        Some(labels)
    }
}

const LONG_LABELS: Unread = Unread::Wrong("takes the labels past 4 KiB; keep fewer with --label");
const NOT_TICKS: Unread = Unread::Unclear(
    "is not whole ticks, as it must be while due dates are plain numbers; if those are dates, give --due-as",
);

fn filled(text: &str) -> Result<&str, Unread> {
    if text.is_empty() { Err(Unread::Wrong("is empty")) } else { Ok(text) }
}

fn as_name(text: &str) -> Result<(), Unread> {
    if matches!(filled(text)?, "#N/A" | "#REF!" | "#VALUE!" | "#NAME?" | "#DIV/0!") {
        return Err(Unread::Wrong("is a spreadsheet's error"));
    }
    check_name("", text)
        .map_err(|_| Unread::Wrong("must be at most 256 bytes, without line breaks or control characters"))
}

fn yes_or_no(cell: Cell) -> Result<bool, Unread> {
    let word = cell.text.to_lowercase();
    let among = |words: &str| words.split(' ').any(|known| known == word);
    if word.is_empty() || among(NO) {
        return Ok(false);
    }
    among(YES)
        .then_some(true)
        .ok_or(Unread::Wrong("is neither yes nor no; write one, or name another column with --mandatory"))
}
