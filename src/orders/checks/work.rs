//! Times and rates that may be for another number of pieces, or may not be all of the work.

use super::Findings;
use crate::instance::echo;
use crate::notation::{WrittenDate, some_of, words};
use crate::orders::header::{Column, Divisor, Heading};
use crate::orders::question::Question;
use crate::orders::rows::Rows;
use crate::orders::sheet::Work;
use crate::orders::style::Style;

pub(super) fn check(rows: &Rows, style: &Style, findings: &mut Findings) {
    findings.warn(overruns(rows, style));
    findings.ask(rate_or_time(rows).or_else(|| hundredths(rows)));
    match rows.columns.work.time().heading().divisor {
        Some(Divisor::Open) => findings.ask(unclear_divisor(rows)),
        Some(Divisor::Unknown) => findings.warn(unclear_divisor(rows)),
        _ => {}
    }
    for warning_for in [unused_setup, unused_quantity, unused_batch, unused_method, merged_work] {
        findings.warn(warning_for(rows));
    }
}

fn overruns(rows: &Rows, style: &Style) -> Option<Question> {
    if !rows.mapping.remaining {
        return None;
    }
    let column = rows.columns.work.amount();
    let overrun = rows.cells(column).filter(|(_, cell)| style.is_below_zero(column, *cell));
    let order = |row| echo(rows.cell(row, &rows.columns.id[0]).text);
    let names = some_of(overrun.map(|(row, _)| format!("{} in row {}", order(row), row.number)), 0);
    let text = format!("column {} is below zero, and read as no work left, for {names}", echo(&column.name));
    (!names.is_empty()).then(|| Question::new(text))
}

fn hundredths(rows: &Rows) -> Option<Question> {
    let column = rows.columns.work.time();
    if !column.heading().is_in_hundredths {
        return None;
    }
    Some(Question::new(format!(
        "column {} counts hundredths; for those of an hour, give it to --quantity in place of --duration, with --per-piece 36s",
        echo(&column.name)
    )))
}

fn unclear_divisor(rows: &Rows) -> Option<Question> {
    let name = echo(&rows.columns.work.time().name);
    match rows.columns.work {
        Work::PerPiece { batch: None, .. } => {
            let question = Question::new(format!("column {name} does not say for how many pieces its time is"));
            Some(
                question
                    .choices("batch", &[("1", "each"), ("100", "a hundred"), ("1000", "a thousand, or name a column")]),
            )
        }
        Work::PerHour { .. } => Some(Question::new(format!(
            "column {name} is no rate for an hour; give it to --batch in place of --per-hour, and its working time to --per-piece, such as 40h"
        ))),
        _ => None,
    }
}

fn unused_batch(rows: &Rows) -> Option<Question> {
    let Work::PerPiece { batch: None, time, .. } = &rows.columns.work else { return None };
    let is_above_one = |column: &&Column| rows.cells(column).any(|(_, cell)| cell.is_value() && cell.text != "1");
    let is_named = |column: &&Column| words::LIKE_BATCH.has(&words::squeezed(&column.name));
    let column = rows.columns.unused.iter().filter(is_named).find(is_above_one)?;
    if time.heading().pieces().is_some() {
        return None;
    }
    let question = Question::new(format!(
        "column {} is read for one piece, and not for a {}",
        echo(&time.name),
        echo(&column.name)
    ));
    Some(question.answer("batch", rows.references([column]), "it is for so many").answer("batch", "1", "it is for one"))
}

/// Some systems say on each row whether its number is a time or a rate.
fn unused_method(rows: &Rows) -> Option<Question> {
    let differs = |column: &&Column| {
        let mut texts = rows.cells(column).map(|(_, cell)| cell.text);
        let is_method = |text: &str| {
            matches!(Heading::of(text).divisor, Some(Divisor::Pieces(_) | Divisor::Time(..)))
                || words::METHODS.has(text)
        };
        texts.next().is_some_and(|first| is_method(first) && texts.any(|text| text != first))
    };
    if matches!(rows.columns.work, Work::Whole(_)) {
        return None;
    }
    let column = rows.columns.unused.iter().filter(|column| column.is_like(words::LIKE_METHOD)).find(differs)?;
    Some(Question::new(format!(
        "all rows of {} are read alike, though they differ in {}; import each kind by itself, with --where",
        echo(&rows.columns.work.time().name),
        echo(&column.name)
    )))
}

/// A rate that is given as a time per piece, or the reverse. One is the reciprocal of the other, so the error is large.
fn rate_or_time(rows: &Rows) -> Option<Question> {
    let column = rows.columns.work.time();
    let heading = column.heading();
    let may_be_rate =
        heading.divisor.is_some() || column.is_like(words::LIKE_QUANTITY) || column.is_like(words::LIKE_RATE);
    let (what, instead, given) = match rows.columns.work {
        Work::PerPiece { .. } if heading.period().is_some() && heading.unit.is_none() => {
            ("a rate", "per-hour", "per-piece")
        }
        Work::PerHour { .. } if heading.unit.is_some() && (heading.pieces().is_some() || !may_be_rate) => {
            ("a time", "per-piece", "per-hour")
        }
        _ => return None,
    };
    Some(Question::new(format!(
        "column {} is {what} by its name; give it to --{instead}, and not to --{given}",
        echo(&column.name)
    )))
}

fn has_amounts(rows: &Rows, column: &Column) -> bool {
    let is_amount =
        |text: &str| text.contains(|it: char| ('1'..='9').contains(&it)) && WrittenDate::parse(text).is_none();
    rows.cells(column).any(|(_, cell)| cell.is_value() && is_amount(cell.text))
}

fn unused_setup(rows: &Rows) -> Option<Question> {
    let includes_it = rows.columns.setup.is_some() || rows.columns.work.time().is_like(words::TOTALS);
    if includes_it {
        return None;
    }
    let column =
        rows.columns.unused.iter().filter(|column| column.is_like_setup()).find(|column| has_amounts(rows, column))?;
    let question = Question::new(format!("column {} is not added to the durations", echo(&column.name)));
    Some(question.answer("setup", rows.references([column]), "add it").answer("setup", "0", "they include it"))
}

fn unused_quantity(rows: &Rows) -> Option<Question> {
    let Work::Whole(time) = &rows.columns.work else { return None };
    let is_per_piece = time.heading().pieces().is_some() || time.is_like(words::LIKE_PER_PIECE);
    if !is_per_piece {
        return None;
    }
    let mut quantities = rows.columns.unused.iter().filter(|column| column.is_like(words::LIKE_QUANTITY));
    let quantity = quantities.find(|column| has_amounts(rows, column))?;
    Some(Question::new(format!(
        "column {} is taken for the whole job; if it is for one piece, give it to --per-piece in place of --duration, and {} to --quantity",
        echo(&time.name),
        echo(&quantity.name)
    )))
}

/// A time that is merged over several rows may be for each of them, or for all together.
fn merged_work(rows: &Rows) -> Option<Question> {
    let Work::Whole(time) = &rows.columns.work else { return None };
    let (row, cell) = rows.cells(time).find(|(_, cell)| cell.is_copy && !rows.columns.filled_down.contains(time))?;
    let (name, value) = (echo(&time.name), echo(cell.text));
    Some(Question::new(format!(
        "row {}, column {name}: {value} is merged with the cell above, and counts for each job",
        row.number
    )))
}
