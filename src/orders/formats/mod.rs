//! Bytes into tables. The content tells the format, since exports are often misnamed.

mod delimited;
mod encoding;
mod json;
mod unpacked;
mod workbook;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::table::Table;
use super::{Error, Mapping};

/// The bytes of a file, or of standard input for `-`, unless they are too many.
pub(crate) fn load(path: &Path, mapping: &Mapping) -> Result<Vec<u8>, Error> {
    let unreadable = |error: io::Error| Error(format!("cannot read it: {error}"));
    let (source, size): (Box<dyn Read>, _) = if path == Path::new("-") {
        (Box::new(io::stdin().lock()), 0)
    } else {
        let file = File::open(path).map_err(unreadable)?;
        let size = file.metadata().map_err(unreadable)?.len();
        (Box::new(file), size)
    };
    if size <= mapping.max_bytes() {
        let mut bytes = Vec::with_capacity(size as usize + 1);
        if source.take(mapping.max_bytes() + 1).read_to_end(&mut bytes).map_err(unreadable)? as u64
            <= mapping.max_bytes()
        {
            return Ok(bytes);
        }
    }
    Err(mapping.too_large("has"))
}

/// Each table that might hold the orders.
pub(super) fn tables(bytes: &[u8], mapping: &Mapping) -> Result<Vec<Table>, Error> {
    let refuse = |kind: &str| Err(Error(format!("this is {kind}; save the orders as CSV, XLSX, XLS, ODS or JSON")));
    match bytes {
        [b'P', b'K', 3, 4, ..] => {
            unpacked::check(bytes, mapping)?;
            return workbook::tables(bytes, mapping);
        }
        [0xd0, 0xcf, 0x11, 0xe0, ..] => return workbook::tables(bytes, mapping),
        [0x1f, 0x8b, ..] => return refuse("a gzip archive"),
        [b'%', b'P', b'D', b'F', ..] => return refuse("a PDF"),
        _ => {}
    }
    let (text, detected_encoding) = encoding::decode(bytes, mapping.encoding.as_deref())?;
    let text = unwrapped(&text);
    if let Some((before, _)) = text.split_once('\0') {
        return refuse(&format!("not text, for line {} has a zero byte", before.matches('\n').count() + 1));
    }
    // JSON has no comments, but it is better to say so than to take such a file for CSV.
    let lines = text.lines().skip_while(|line| line.starts_with(['#', '/']));
    let mut letters = lines.flat_map(str::chars).filter(|letter| !letter.is_whitespace());
    let mut tables = match (letters.next(), letters.next()) {
        (Some('{'), Some('"' | '}')) | (Some('['), Some('{' | '[' | ']' | '"')) => json::tables(text, mapping)?,
        (Some('<'), _) if text.trim_end().ends_with('>') => return refuse("HTML or XML"),
        _ => vec![delimited::table(text, mapping)?],
    };
    tables.iter_mut().for_each(|table| table.detected_encoding = detected_encoding);
    Ok(tables)
}

/// Without the Ctrl-Z with which DOS programs end a file, or the fence of text pasted from Markdown.
fn unwrapped(text: &str) -> &str {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    let fenced = || text.strip_prefix("```")?.trim_start_matches(char::is_alphabetic).trim_end().strip_suffix("```");
    fenced().unwrap_or(text)
}
