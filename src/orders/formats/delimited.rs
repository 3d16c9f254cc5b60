//! CSV and its kin.
//!
//! The `csv` crate never refuses a file: after a stray quote it takes all later rows for one cell,
//! and their orders would vanish. So cells are split here, where such a quote is a fault.

use std::borrow::Cow;

use crate::orders::header::{self, Fit, HEADER_WITHIN};
use crate::orders::mapping::Mapping;
use crate::orders::question::Error;
use crate::orders::report;
use crate::orders::table::Table;

/// The right delimiter is the one that makes a header appear. The last wins a tie.
pub(super) fn likeliest(text: &str, mapping: &Mapping) -> (u8, Fit) {
    let fit = |text, delimiter| (delimiter, header::fit(&split(text, delimiter, HEADER_WITHIN).0, mapping));
    match declared(text) {
        Some((delimiter, rest)) => fit(rest, delimiter),
        None => b"|\t;,".iter().map(|&delimiter| fit(text, delimiter)).max_by_key(|(_, fit)| *fit).unwrap_or_default(),
    }
}

pub(super) fn table(text: &str, delimiter: u8) -> Result<Table, Error> {
    match split(declared(text).map_or(text, |(_, rest)| rest), delimiter, usize::MAX) {
        (table, None) => Ok(table),
        (_, Some((row, column))) => Err(Error::new(format!(
            "row {row}, column #{column}: a quote opens the cell, and none closes it; close or remove it"
        ))),
    }
}

/// Excel's first line, `sep=;`, and the text after it.
fn declared(text: &str) -> Option<(u8, &str)> {
    let (line, rest) = text.split_once(['\r', '\n'])?;
    match line.trim_start_matches('"').as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', delimiter, ..] if delimiter.is_ascii() => {
            Some((*delimiter, rest.strip_prefix('\n').unwrap_or(rest)))
        }
        _ => None,
    }
}

/// Up to `most` rows, and the row and column of a stray quote if one ended them.
fn split(mut rest: &str, delimiter: u8, most: usize) -> (Table, Option<(u32, u32)>) {
    let mut table = Table::default();
    let (mut row, mut column) = (1, 0);
    table.origin.delimiter = Some(delimiter);
    while table.rows.len() < most {
        let Some((text, after)) = cell(rest, delimiter) else { return (table, Some((row, column + 1))) };
        table.push_text(column, &unguarded(&text));
        column += 1;
        if after.as_bytes().first() != Some(&delimiter) {
            table.end_row(row, column);
            (row, column) = (row + 1, 0);
        }
        let Some(next) = after.strip_prefix("\r\n").or_else(|| after.get(1..)) else { break };
        rest = next;
    }
    (table, None)
}

/// The first cell of `text`, and the rest from its delimiter or line end on.
fn cell(text: &str, delimiter: u8) -> Option<(Cow<'_, str>, &str)> {
    let ends = |byte: u8| byte == delimiter || byte == b'\n' || byte == b'\r';
    let unpadded = |text| if delimiter == b' ' { text } else { str::trim_start_matches(text, ' ') };
    if let Some(inner) = unpadded(text).strip_prefix('"') {
        let mut end = inner.find('"')?;
        while inner[end + 1..].starts_with('"') {
            end += 2 + inner[end + 2..].find('"')?;
        }
        let (quoted, after) = (&inner[..end], unpadded(&inner[end + 1..]));
        if after.bytes().next().is_none_or(ends) {
            return Some((
                if quoted.contains('"') { quoted.replace("\"\"", "\"").into() } else { quoted.into() },
                after,
            ));
        }
        // Within one line, as in `"Big" shaft`, the quotes are just text.
        if quoted.contains(['\r', '\n']) {
            return None;
        }
    }
    let (plain, after) = text.split_at(text.bytes().position(ends).unwrap_or(text.len()));
    Some((plain.into(), after))
}

/// Without what exports put around text to keep it from a spreadsheet: `="007"` and `'=1+1`.
fn unguarded(text: &str) -> Cow<'_, str> {
    let formula = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).filter(|rest| !rest.contains('"'));
    match formula {
        Some(inner) => inner.into(),
        None => report::unguarded(text).map_or(text.into(), Cow::from),
    }
}
