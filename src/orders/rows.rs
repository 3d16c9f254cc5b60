//! Rows into jobs.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

use hashbrown::HashTable;

use super::columns::{Column, Work};
use super::faults::{Fault, Faults};
use super::table::{Cell, Row};
use super::{Error, Machine, OrderFile, Orders, counted, due};
use crate::instance::{Job, Labels, MAX_LABEL_BYTES, Units, check_duration, check_name, echo};
use crate::notation::{self, Decimal, Unit, Unread};

const YES: &str =
    "true yes y x 1 1.0 -1 t on ja j oui si sí sì sim wahr vrai vero verdadero ✓ ✔ ☑ mandatory promised firm";
const NO: &str = "false no n 0 0.0 - – f off nein nee non não nao falsch faux falso ☐ optional";

pub(super) fn read(file: &OrderFile, machines: &[(&str, Units)]) -> Result<Orders, Error> {
    let columns = &file.columns;
    let places: HashMap<_, _> = machines.iter().enumerate().map(|(at, (name, _))| (*name, at)).collect();
    let mut books: Vec<_> = machines.iter().map(|_| Book::default()).collect();
    let (mut orders, mut faults, mut bad_rows) = (Orders::default(), Faults::default(), false);
    for row in columns.body(&file.table) {
        let mut reader = Reader { file, row, faults: Vec::new() };
        let place = columns.machine.as_ref().map_or(Some(0), |column| places.get(reader.name(column)?).copied());
        let id = reader.id();
        let job = place.and_then(|at| reader.job(id.clone(), &machines[at].1));
        let overflow = reader.overflow();
        match (place, job) {
            (Some(at), Some(job)) if overflow.is_none() => match books[at].add(job, row, file) {
                Ok(merged) => orders.merged += usize::from(merged),
                Err(clash) => faults.add(|| clash),
            },
            _ if file.mapping.skip_bad_rows && reader.is_only_wrong() => {
                orders.skipped.extend(overflow.or_else(|| Some(reader.faults.first()?.in_row(row.number))));
                place.zip(id).into_iter().for_each(|(at, id)| books[at].unread.push(id));
            }
            _ => {
                bad_rows |= reader.is_only_wrong();
                match overflow {
                    Some(overflow) => faults.add(|| overflow),
                    None => reader.faults.iter().for_each(|fault| faults.add_cell(row.number, fault)),
                }
            }
        }
    }
    faults.check(bad_rows.then(|| "mend the file, or leave such rows out with --skip-bad-rows".to_owned()))?;

    let machine = |((name, _), book): (&(&str, Units), Book)| Machine {
        name: (*name).to_owned(),
        jobs: book.jobs,
        unread: book.unread,
        tells_promises: columns.mandatory.is_some(),
        label_keys: columns.labels.iter().map(|column| column.name.clone()).collect(),
    };
    orders.machines = machines.iter().zip(books).map(machine).collect();
    orders.notes = notes(file, &orders);
    Ok(orders)
}

fn notes(file: &OrderFile, orders: &Orders) -> Vec<String> {
    let several = |column: &&Column| {
        let mut names = file.columns.body(&file.table).map(|row| file.cell(row, column).text);
        names.next().is_some_and(|first| names.any(|name| name != first))
    };
    let unused = file.columns.unused_machine.as_ref().filter(several).map(|column| echo(&column.name));
    let notes = [
        file.table.detected_encoding.map(|name| format!("read as {name}; if names look wrong, give --encoding")),
        file.style.midnight_is_a_date.then(|| "every due time is 00:00, so each means the end of its day".to_owned()),
        unused.map(|name| format!("all rows are planned on one machine; --machine {name} would part them")),
        (orders.merged > 0).then(|| format!("merged {} into the same job", counted(orders.merged, "repeated row"))),
    ];
    notes.into_iter().flatten().chain(orders.skipped.iter().map(|fault| format!("skipped {fault}"))).collect()
}

/// One machine's jobs so far.
#[derive(Default)]
struct Book<'a> {
    jobs: Vec<Job>,
    unread: Vec<String>,
    /// The hash of each id, its job's place, and the row where it first stood.
    ids: HashTable<(u64, usize, &'a Row)>,
    hasher: RandomState,
}

impl<'a> Book<'a> {
    /// Returns whether the job repeats an earlier one, or how it contradicts that.
    fn add(&mut self, job: Job, row: &'a Row, file: &OrderFile) -> Result<bool, String> {
        let hash = self.hasher.hash_one(&job.id);
        let Some(&(_, at, first_row)) = self.ids.find(hash, |it| it.0 == hash && self.jobs[it.1].id == job.id) else {
            self.ids.insert_unique(hash, (hash, self.jobs.len(), row), |it| it.0);
            self.jobs.push(job);
            return Ok(false);
        };
        let (first, id) = (&mut self.jobs[at], &file.columns.id);
        let difference = if first.processing_time != job.processing_time {
            "another duration"
        } else if first.due != job.due {
            "another due date"
        } else if id.iter().any(|column| file.cell(row, column).text != file.cell(first_row, column).text) {
            "other parts"
        } else {
            first.mandatory |= job.mandatory;
            job.labels.into_iter().for_each(|(key, value)| _ = first.labels.entry(key).or_insert(value));
            return Ok(true);
        };
        Err(format!(
            "row {}, column {}: {} is in row {} too, with {difference}; \
             add a column that tells them apart with --id COL,COL or --machine COL",
            row.number,
            echo(&id[0].name),
            echo(&job.id),
            first_row.number
        ))
    }
}

/// Reads the cells of one row, and gathers the faults of them all.
struct Reader<'a> {
    file: &'a OrderFile<'a>,
    row: &'a Row,
    faults: Vec<Fault<'a>>,
}

impl<'a> Reader<'a> {
    fn cell<T>(&mut self, column: &'a Column, read: impl FnOnce(Cell<'a>) -> Result<T, Unread>) -> Option<T> {
        let cell = self.file.cell(self.row, column);
        read(cell).map_err(|why| self.faults.push(Fault { column, value: cell.text, why })).ok()
    }

    /// Whether no flag could make the row readable.
    fn is_only_wrong(&self) -> bool {
        self.faults.iter().all(|fault| matches!(fault.why, Unread::Wrong(_)))
    }

    /// A delimiter within a value moves the later cells along, and the last beyond the header.
    fn overflow(&self) -> Option<String> {
        let table = &self.file.table;
        let (width, delimiter) = (table.rows[self.file.columns.header].width, char::from(table.delimiter?));
        let (column, cell) = (self.row.width > width).then(|| table.cells(self.row).find(|(at, _)| *at >= width))??;
        let (row, column, value) = (self.row.number, column + 1, echo(cell.text));
        Some(format!(
            "row {row}, column #{column}: {value} is beyond the header; put quotes around a value with {delimiter:?} in it"
        ))
    }

    fn name(&mut self, column: &'a Column) -> Option<&'a str> {
        self.cell(column, |cell| as_name(cell.text).map(|()| cell.text))
    }

    fn id(&mut self) -> Option<String> {
        let (file, row) = (self.file, self.row);
        let parts: Vec<_> = file.columns.id.iter().map(|column| file.cell(row, column).text).collect();
        let id = if parts.iter().all(|part| part.is_empty()) { String::new() } else { parts.join("/") };
        self.cell(&file.columns.id[0], |_| as_name(&id).map(|()| id))
    }

    fn job(&mut self, id: Option<String>, units: &Units) -> Option<Job> {
        let OrderFile { columns, mapping, style, .. } = self.file;
        let processing_time = self.processing_time(units);
        let due = self.cell(&columns.due, |cell| {
            let blank = mapping.blank_due.as_deref().filter(|_| cell.text.is_empty());
            due::read(blank.map_or(cell, |text| Cell { text, is_number: false }), style, mapping.due_as, units)
        });
        let mandatory = columns.mandatory.as_ref().map_or(Some(false), |column| self.cell(column, yes_or_no));
        let labels = self.labels();
        Some(Job { id: id?, processing_time: processing_time?, due: due?, mandatory: mandatory?, labels: labels? })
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
                (bytes <= MAX_LABEL_BYTES)
                    .then_some(cell.text)
                    .ok_or(Unread::Wrong("takes the labels past 4 KiB; keep fewer with --label"))
            })?;
            if !text.is_empty() {
                labels.insert(column.name.clone(), text.to_owned());
            }
        }
        Some(labels)
    }
}

const NOT_TICKS: Unread = Unread::Unclear(
    "is not a whole number of ticks, as it must be while due dates are plain numbers; if those are dates, give --due-as",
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
