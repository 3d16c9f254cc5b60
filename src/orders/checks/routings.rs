//! Rows of a plant that may not be the steps that they are taken for, where no column numbers them.

use std::collections::HashMap;

use super::Findings;
use crate::instance::echo;
use crate::notation::words;
use crate::orders::header::Column;
use crate::orders::jobs::natural_order;
use crate::orders::question::Question;
use crate::orders::rows::Rows;
use crate::orders::table::Row;

pub(super) fn check(rows: &Rows, findings: &mut Findings) {
    if rows.mapping.plant && rows.columns.step_ids().is_empty() {
        findings.warn(steps_as_orders(rows).or_else(|| out_of_sequence(rows)));
        findings.warn(repeated_row(rows));
    }
}

/// The id of a work centre's job has its step in it. That of a plant's order must not.
fn steps_as_orders(rows: &Rows) -> Option<Question> {
    let (step, order) = rows.columns.id.split_last()?;
    if order.is_empty() || !step.is_like(words::LIKE_STEP) {
        return None;
    }
    let question = Question::new(format!("each {} is planned as an order of its own", echo(&step.name)));
    let flags = [("id", rows.references(order)), ("step", rows.references([step]))];
    Some(question.answer_with(flags, "they are the steps of one"))
}

fn order_of<'a>(rows: &'a Rows, row: &Row) -> Vec<&'a str> {
    rows.columns.id.iter().map(|column| rows.cell(row, column).text).collect()
}

fn out_of_sequence(rows: &Rows) -> Option<Question> {
    let is_numbered = |column: &&Column| rows.cells(column).all(|(_, cell)| cell.text.starts_with(char::is_numeric));
    let column = rows.columns.unused.iter().filter(|column| column.is_like(words::LIKE_STEP)).find(is_numbered)?;
    let mut latest = HashMap::new();
    let (row, _) = rows.cells(column).find(|(row, cell)| {
        latest.insert(order_of(rows, row), cell.text).is_some_and(|before| natural_order(before, cell.text).is_gt())
    })?;
    let text =
        format!("{}: steps run in the order of their rows, against column {}", rows.name_of(row), echo(&column.name));
    Some(Question::new(text).answer("step", rows.references([column]), "run them in its order"))
}

/// Exports repeat a row for each of its components.
fn repeated_row(rows: &Rows) -> Option<Question> {
    let table = &rows.sheet.table;
    let mut latest = HashMap::<_, &Row>::new();
    for row in rows.iter() {
        if let Some(before) = latest.insert((order_of(rows, row), row.routing_place), row)
            && table.texts(before).eq(table.texts(row))
        {
            let text = format!("row {} is the same as row {}, and is planned a second time", row.number, before.number);
            return Some(Question::new(format!("{text}; with --step, they would be one")));
        }
    }
    None
}
