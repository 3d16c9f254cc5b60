//! Ids and work centres that may not be what they seem, and rows that may be hiding.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use super::Findings;
use crate::instance::echo;
use crate::notation::{is_rounded_id, words};
use crate::orders::header::{Column, Place};
use crate::orders::jobs::Jobs;
use crate::orders::question::Question;
use crate::orders::rows::Rows;
use crate::orders::table::Row;

pub(super) fn check(rows: &Rows, findings: &mut Findings) {
    findings.ask(blank_means_ditto(rows));
    let uncalculated = rows.sheet.table.origin.uncalculated_row.filter(|&row| row > rows.sheet.header.number);
    findings.warn(uncalculated.map(|row| {
        Question::new(format!(
            "row {row} has only formulas that have never been calculated; open the file in a spreadsheet, and save it"
        ))
    }));
    for warning_for in [blank_part, rounded_id, unused_centres, rows_within_quotes] {
        findings.warn(warning_for(rows));
    }
    let columns = &rows.columns;
    findings.warn(columns.machine.iter().filter_map(|it| two_spellings(rows, it, "work centre", plain_spelling)));
    if let Some(steps) = &columns.steps {
        findings.warn(steps.family.iter().filter_map(|it| two_spellings(rows, it, "family", without_case)));
        findings.warn(two_spellings(rows, &columns.id[0], "order", without_case));
    }
}

/// Reports print an order or a work centre only in the first of its rows.
fn blank_means_ditto(rows: &Rows) -> Option<Question> {
    if rows.mapping.fill_down.is_some() {
        return None;
    }
    let columns = &rows.columns;
    let is_blank = |row: &Row, column: &Column| rows.cell(row, column).is_empty();
    let has_work = |row: &&Row| !is_blank(row, columns.work.amount());
    let is_ditto = |column: &&Column| {
        let others = || columns.id.iter().chain(columns.like_steps());
        let is_named = |row: &Row| others().any(|other| other != *column && !is_blank(row, other));
        matches!(column.place, Place::Sheet(_))
            && rows.iter().next().is_some_and(|first| !is_blank(first, column))
            && rows.iter().filter(has_work).any(|row| is_blank(row, column) && is_named(row))
    };
    // With --skip-bad-rows, a row without a work centre or any id is listed. One with half an id is not.
    let is_silent = |column: &&Column| !rows.mapping.skip_bad_rows || columns.id.len() > 1 && **column == columns.id[0];
    let ditto: Vec<_> = columns.id[..1].iter().chain(&columns.machine).filter(is_silent).filter(is_ditto).collect();
    let first_column = *ditto.first()?;
    let blank_rows = || rows.iter().filter(has_work).filter(|row| is_blank(row, first_column));
    let first = blank_rows().next()?;
    let goes_along =
        |column: &&Column| blank_rows().all(|row| is_blank(row, column)) && rows.cells(column).next().is_some();
    let of_the_order = columns
        .roles
        .iter()
        .filter(|(flag, _)| ["due", "mandatory", "weight", "release", "label", "quantity", "where"].contains(flag));
    let all = ditto.iter().copied().chain(of_the_order.map(|(_, column)| column).filter(goes_along));
    let question =
        Question::new(format!("row {}, column {}: the cell is empty", first.number, echo(&first_column.name)));
    Some(question.answer("fill-down", rows.references(all), "a blank means the same as above").answer(
        "fill-down",
        "none",
        "it is blank",
    ))
}

fn blank_part(rows: &Rows) -> Option<Question> {
    let parts = rows.columns.id.iter().skip(1);
    let has_order = |row: &&Row| !rows.cell(row, &rows.columns.id[0]).is_empty();
    let (row, column) = parts
        .filter_map(|it| Some((rows.iter().filter(has_order).find(|row| rows.cell(row, it).is_empty())?, it)))
        .next()?;
    Some(Question::new(format!("row {}, column {}: this part of the id is empty", row.number, echo(&column.name))))
}

/// Only reading shows whether the other parts make an id without the first.
pub(super) fn blank_first_part(rows: &Rows, jobs: &Jobs) -> Option<Question> {
    let [first, _, ..] = &rows.columns.id[..] else { return None };
    let row = jobs.first_rows.iter().flatten().find(|row| rows.cell(row, first).is_empty())?;
    Some(Question::new(format!("row {}, column {}: this part of the id is empty", row.number, echo(&first.name))))
}

fn rounded_id(rows: &Rows) -> Option<Question> {
    let (row, cell) =
        rows.columns.id.iter().flat_map(|column| rows.cells(column)).find(|(_, cell)| is_rounded_id(cell.text))?;
    Some(Question::new(format!(
        "row {}: a spreadsheet seems to have rounded the id {}; export the file again with that column as text",
        row.number,
        echo(cell.text)
    )))
}

/// `reduced` makes the spellings of one name alike.
fn two_spellings(rows: &Rows, column: &Column, what: &str, reduced: fn(&str) -> String) -> Option<Question> {
    let mut spellings = HashMap::new();
    let mut last = "";
    rows.cells(column).find_map(|(row, cell)| {
        if std::mem::replace(&mut last, cell.text) == cell.text {
            return None;
        }
        let first = *spellings.entry(reduced(cell.text)).or_insert(cell.text);
        if first == cell.text {
            return None;
        }
        let (one, other) = (echo(first), echo(cell.text));
        Some(Question::new(format!(
            "row {}: {other} is planned apart from {one}; if they are one {what}, spell them alike",
            row.number
        )))
    })
}

/// In lower case, and normalized so that full-width letters and accents have one form.
fn without_case(name: &str) -> String {
    name.nfkc().flat_map(char::to_lowercase).collect()
}

/// `Fräse 01` as `fraese1`, and `10.0` as `10`.
fn plain_spelling(name: &str) -> String {
    let name = words::squeezed(without_case(name).trim_end_matches(".0"))
        .replace('ä', "ae")
        .replace('ö', "oe")
        .replace('ü', "ue")
        .replace('ß', "ss");
    name.chars().fold(String::new(), |mut kept, letter| {
        if letter != '0' || kept.ends_with(|last: char| last.is_ascii_digit()) {
            kept.push(letter);
        }
        kept
    })
}

fn unused_centres(rows: &Rows) -> Option<Question> {
    let has_several = |column: &&Column| {
        let mut names = rows.cells(column).map(|(_, cell)| cell.text);
        names.next().is_some_and(|first| names.any(|name| name != first))
    };
    let is_centre = |column: &&Column| {
        let name = words::squeezed(&column.name);
        words::CENTRE
            .iter()
            .filter_map(|it| name.strip_prefix(it))
            .any(|rest| rest.is_empty() || words::NAME_ENDINGS.has(rest))
    };
    if rows.columns.machine.is_some() {
        return None;
    }
    let columns: Vec<_> = rows.columns.unused.iter().filter(is_centre).filter(has_several).take(3).collect();
    let names: Vec<_> = columns.iter().map(|column| echo(&column.name)).collect();
    let question =
        Question::new(format!("all rows are planned together, though they differ in {}", names.join(" and ")));
    match columns[..] {
        [] => None,
        [only] => Some(question.answer("machine", rows.references([only]), "plan each by itself")),
        _ => Some(columns.into_iter().fold(question, |question, column| {
            question.answer(
                "machine",
                rows.references([column]),
                &format!("plan each {} by itself", echo(&column.name)),
            )
        })),
    }
}

/// Two inch marks in different rows make one cell of all that is between them.
fn rows_within_quotes(rows: &Rows) -> Option<Question> {
    let table = &rows.sheet.table;
    let delimiter = char::from(table.origin.delimiter?);
    let width = rows.sheet.header.columns().len();
    let holds_row = |text: &str| {
        text.contains(['\n', '\r']) && text.matches(delimiter).count() + 1 >= width && text.contains(char::is_numeric)
    };
    rows.sheet.body().iter().find_map(|row| {
        let (column, text) = table.texts(row).find(|(_, text)| holds_row(text))?;
        Some(Question::new(format!(
            "row {}, column #{}: quotes make one cell of {}, which look like rows; if they are, remove the quotes",
            row.number,
            column + 1,
            crate::notation::counted(text.lines().count(), "line")
        )))
    })
}
