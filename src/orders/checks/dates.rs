//! Due dates that may be a day, or many years, from what is meant.

use jiff::Timestamp;
use jiff::civil::{Date, Time};
use jiff::tz::TimeZone;

use super::Findings;
use crate::instance::echo;
use crate::notation::{self, DateOrder, WrittenDate, words};
use crate::orders::centre::Destination;
use crate::orders::header::{Column, Place};
use crate::orders::jobs::{Jobs, KINDS_OF_NUMBER};
use crate::orders::question::Question;
use crate::orders::rows::Rows;
use crate::orders::style::{Style, says_no_date};

const MIDNIGHTS: &[(&str, &str)] = &[("end", "due by the end of that day"), ("start", "due as that day begins")];

pub(super) fn check(rows: &Rows, style: &Style, jobs: &Jobs, destinations: &[Destination], findings: &mut Findings) {
    let Some(destination) = destinations.first() else { return };
    let dues = jobs
        .centres
        .iter()
        .flat_map(|centre| &centre.jobs)
        .map(|job| job.due)
        .filter(|&due| !destination.units.is_no_deadline(due));
    let Some(zone) = destination.units.zone() else { return plain_numbers(rows, style, dues, findings) };
    let far_date = far_from_the_start(jobs, destination);
    if rows.mapping.midnight.is_none() {
        findings.warn(midnight_among_times(style).or_else(|| instants_at_midnight(rows, style, zone, dues)));
    }
    if let Ok(start) = Timestamp::from_second(destination.start) {
        short_years(rows, style, zone.to_datetime(start).date(), findings);
    }
    findings.warn(far_date.into_iter().chain(unused_time(rows)).chain(week_without_year(rows, style)));
}

/// Ticks have no unit, so nothing else would notice that due dates and durations have different ones.
fn plain_numbers(rows: &Rows, style: &Style, dues: impl Iterator<Item = i64>, findings: &mut Findings) {
    let column = &rows.columns.due.day;
    let mut dues = dues.peekable();
    if rows.mapping.due_as.is_some() || dues.peek().is_none() {
        return;
    }
    let question = |what: &str| {
        let question =
            Question::new(format!("column {} is read as ticks, like the durations, but {what}", echo(&column.name)));
        question.choices("due-as", KINDS_OF_NUMBER).answer("due-as", "ticks", "ticks")
    };
    let units = column.heading().unit.zip(style.work.unit);
    if units.is_some_and(|(due, work)| due != work) || style.dates.are_weeks && style.work.unit.is_some() {
        findings.ask([question("its name has another unit")]);
    } else if dues.all(|due| (40_000..55_000).contains(&due) || (20_100_101..20_501_231).contains(&due)) {
        findings.warn([question("its numbers look like dates")]);
    }
}

fn midnight_among_times(style: &Style) -> Option<Question> {
    if !style.dates.have_other_times {
        return None;
    }
    let row = style.dates.first_midnight?;
    Some(
        Question::new(format!("row {row} is due at 00:00, which is read as the start of its day"))
            .choices("midnight", MIDNIGHTS),
    )
}

/// Systems turn a date alone into midnight, in UTC or in their own zone.
fn instants_at_midnight(
    rows: &Rows,
    style: &Style,
    zone: &TimeZone,
    dues: impl Iterator<Item = i64>,
) -> Option<Question> {
    let is_local_midnight =
        |due: i64| Timestamp::from_second(due).is_ok_and(|due| zone.to_datetime(due).time() == Time::midnight());
    let mut dues = dues.peekable();
    let has_instants = style.dates.have_offsets && rows.columns.due.time.is_none() && dues.peek().is_some();
    let instants_at_midnight = has_instants && (!style.dates.have_other_times || dues.any(is_local_midnight));
    let question = Question::new("due times of 00:00 with an offset are read as those instants");
    instants_at_midnight.then(|| question.choices("midnight", MIDNIGHTS))
}

/// `27/03/01` is in 2001 with the day first, and in 2027 with the year first.
fn short_years(rows: &Rows, style: &Style, today: Date, findings: &mut Findings) {
    let column = &rows.columns.due.day;
    let order = style.dates.orders[0];
    let texts = rows.cells(column).filter(|(_, cell)| !says_no_date(cell.text)).take(1000);
    let short = texts.filter_map(|(row, cell)| {
        Some((row.number, cell.text, WrittenDate::parse(cell.text).filter(WrittenDate::is_all_short)?))
    });
    let short: Vec<_> = short.collect();
    let years_off = |date: &WrittenDate, order| date.day(order).map(|day| (day.year() - today.year()).abs());
    let Some(&(row, text, date)) = short.iter().max_by_key(|(_, _, date)| years_off(date, order)) else { return };
    let (Some(day), Some(worst)) = (date.day(order), years_off(&date, order)) else { return };
    let question = Question::new(format!("row {row}, column {}: {} is read as {day}", echo(&column.name), echo(text)));
    let year_first_is_nearer =
        short.iter().all(|(_, _, date)| years_off(date, DateOrder::Ymd).is_some_and(|off| off + 2 < worst));
    if year_first_is_nearer && rows.mapping.date_order.is_none() {
        let kept = if order == DateOrder::Dmy { ("dmy", "day first") } else { ("mdy", "month first") };
        findings.ask([question.choices("date-order", &[("ymd", "year first"), kept])]);
    }
}

/// A due date many years from the start is likely a placeholder, a misplaced short year, or no date at all.
fn far_from_the_start(jobs: &Jobs, Destination { units, start, .. }: &Destination) -> Option<Question> {
    const YEAR: i64 = 365 * 24 * 3600;
    let is_far = |due: i64| !(start - 10 * YEAR..start + 40 * YEAR).contains(&due) && !units.is_no_deadline(due);
    let mut all = jobs.centres.iter().zip(&jobs.first_rows).flat_map(|(centre, rows)| centre.jobs.iter().zip(rows));
    let (job, row) = all.find(|(job, _)| is_far(job.due))?;
    Some(Question::new(format!(
        "row {} is read as due at {}, many years from the start; check --start and how the dates are written",
        row.number,
        units.deadline(job.due)
    )))
}

fn unused_time(rows: &Rows) -> Option<Question> {
    let due = &rows.columns.due;
    let Place::Sheet(at) = due.day.place else { return None };
    let belongs_to_it = |column: &&Column| {
        let is_beside = column.place == Place::Sheet(at + 1) && column.is_only(&[words::LIKE_TIME_OF_DAY]);
        due.time.is_none() && column.is_like(words::LIKE_TIME_OF_DAY) && (is_beside || column.is_like(words::LIKE_DUE))
    };
    let is_day = |text: &str| {
        WrittenDate::parse(text).and_then(|date| date.day(DateOrder::Mdy)).is_some_and(|day| day.year() > 1904)
    };
    let is_time = |text: &str| {
        text.starts_with("0.") || !is_day(text) && notation::time_of_day(text).is_some_and(|time| time > 0)
    };
    let column = rows
        .columns
        .unused
        .iter()
        .filter(belongs_to_it)
        .find(|it| rows.cells(it).any(|(_, cell)| is_time(cell.text)))?;
    let question =
        Question::new(format!("column {} is not read, so jobs are due by the end of their day", echo(&column.name)));
    Some(question.answer("due", rows.references([&due.day, column]), "read it too"))
}

fn week_without_year(rows: &Rows, style: &Style) -> Option<Question> {
    let due = &rows.columns.due;
    if due.time.is_some() {
        return None;
    }
    let lacks_year =
        |text: &str| text.len() <= 8 && notation::week(&format!("{text}/2000"), style.dates.are_weeks).is_some();
    let (row, cell) = rows.cells(&due.day).find(|(_, cell)| lacks_year(cell.text))?;
    let question = Question::new(format!(
        "row {}: week {} is read in the year that is nearest to the start",
        row.number,
        echo(cell.text)
    ));
    match rows.columns.unused.iter().find(|column| column.is_like(words::YEAR)) {
        Some(year) => Some(question.answer("due", rows.references([&due.day, year]), "read its year too")),
        None if rows.mapping.due_as.is_none() => Some(question.answer("due-as", "week", "that is right")),
        None => None,
    }
}
