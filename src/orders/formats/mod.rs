//! Bytes into tables. The content tells the format, since exports are often misnamed.

mod delimited;
mod encoding;
mod html;
mod json;
mod layout;
mod printed;
mod spreadsheet_xml;
mod workbook;
mod xml;

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::header;
use super::mapping::Mapping;
use super::question::Error;
use super::table::Table;

/// The bytes of a file, or of standard input for `-`, unless they are too many.
pub(crate) fn load(path: &Path, mapping: &Mapping) -> Result<Vec<u8>, Error> {
    let unreadable = |error: io::Error| Error::new(format!("cannot read it: {error}"));
    let (source, size): (Box<dyn Read>, _) = if path == Path::new("-") {
        (Box::new(io::stdin().lock()), 0)
    } else {
        let file = File::open(path).map_err(unreadable)?;
        let size = file.metadata().map_err(unreadable)?.len();
        (Box::new(file), size)
    };
    let limit = mapping.max_bytes();
    if size > limit {
        return Err(mapping.too_large("has"));
    }
    // The size of a pipe is not known beforehand, so one byte beyond the limit is asked for.
    let mut bytes = Vec::with_capacity(size as usize + 1);
    let read = source.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if read as u64 > limit {
        return Err(mapping.too_large("has"));
    }
    Ok(bytes)
}

/// Each table that might hold the orders.
pub(super) fn tables(bytes: &[u8], mapping: &Mapping) -> Result<Vec<Table>, Error> {
    let refuse = |kind: &str| Err(Error::new(format!("this is {kind}; save the orders as CSV, XLSX or JSON")));
    match bytes {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => return workbook::tables(bytes, mapping),
        _ if html::is_packed(bytes) => return html::packed_tables(bytes, mapping),
        [0x1f, 0x8b, ..] => return refuse("a gzip archive"),
        [b'%', b'P', b'D', b'F', ..] => return refuse("a PDF"),
        _ => {}
    }
    let (text, detected_encoding) = encoding::decode(bytes, mapping)?;
    let text = unwrapped(&text);
    if let Some((before, _)) = text.split_once('\0') {
        return refuse(&format!("not text, for line {} has a zero byte", before.matches('\n').count() + 1));
    }
    // JSON has no comments, but it is better to say so than to take such a file for CSV.
    let lines = text.lines().skip_while(|line| line.starts_with(['#', '/']));
    let mut letters = lines.flat_map(str::chars).filter(|letter| !letter.is_whitespace());
    let mut tables = match (letters.next(), letters.next()) {
        (Some('{'), Some('"' | '}')) | (Some('['), Some('{' | '[' | ']' | '"')) => json::tables(text, mapping)?,
        (Some('<'), _) if is_markup(text) && is_spreadsheet_xml(text) => spreadsheet_xml::tables(text, mapping)?,
        (Some('<'), _) if is_markup(text) => html::tables(text, mapping)?,
        _ if printed::is_ruled(text) => vec![printed::ruled(text)],
        _ => vec![plain_text(text, mapping)?],
    };
    tables.iter_mut().for_each(|table| table.origin.detected_encoding = detected_encoding);
    Ok(tables)
}

fn is_markup(text: &str) -> bool {
    text.trim_end().ends_with('>') || text.contains("</")
}

/// A page that a spreadsheet has saved names the same namespace, but has no such element.
fn is_spreadsheet_xml(text: &str) -> bool {
    let head = &text[..text.floor_char_boundary(4096)];
    head.contains(spreadsheet_xml::NAMESPACE) && head.contains("Workbook") && !head.to_lowercase().contains("<html")
}

/// Text has fixed widths only if no delimiter makes a better table of it.
fn plain_text(text: &str, mapping: &Mapping) -> Result<Table, Error> {
    let (delimiter, fit) = delimited::likeliest(text, mapping);
    if !fit.is_complete()
        && let Some(table) = printed::fixed_width(text).filter(|table| header::fit(table, mapping) > fit)
    {
        return Ok(table);
    }
    delimited::table(text, delimiter)
}

/// What a library says of the `cause` means nothing to a planner, and only goes to a daemon's log.
fn damaged(cause: impl Display) -> Error {
    tracing::debug!(%cause, "a workbook cannot be read");
    Error::new(
        "cannot read the workbook: it is cut off or damaged, or has a password; fetch it again, or save it anew as XLSX or CSV",
    )
}

/// So many days as hours, minutes and seconds. The seconds may be left out only where there are none.
fn spell_length(days: f64, with_seconds: bool) -> String {
    let sign = if days < 0.0 { "-" } else { "" };
    let millis = (days.abs() * 86_400_000.0).round() as u64;
    let (hours, minutes, rest) = (millis / 3_600_000, millis / 60_000 % 60, millis % 60_000);
    match rest {
        0 if !with_seconds => format!("{sign}{hours}:{minutes:02}"),
        _ if rest.is_multiple_of(1000) => format!("{sign}{hours}:{minutes:02}:{:02}", rest / 1000),
        _ => format!("{sign}{hours}:{minutes:02}:{:02}.{:03}", rest / 1000, rest % 1000),
    }
}

/// Without the Ctrl-Z with which DOS programs end a file, or the fence of text pasted from Markdown.
fn unwrapped(text: &str) -> &str {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    let fenced = || text.strip_prefix("```")?.trim_start_matches(char::is_alphabetic).trim_end().strip_suffix("```");
    fenced().unwrap_or(text)
}
