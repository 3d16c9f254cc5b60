//! The tables of a web page, by itself or packed as MHTML. Many systems call either `.xls`.

use std::collections::BTreeMap;

use html5gum::{DefaultEmitter, StartTag, Token, Tokenizer};
use mail_parser::{MessageParser, PartType};

use super::layout::Layout;
use crate::orders::mapping::Mapping;
use crate::orders::question::Error;
use crate::orders::table::Table;

/// Tables within tables serve to lay out a page, and never go this deep.
const DEEPEST: usize = 32;
/// The memory that is counted for a table, or a part of an MHTML file, even if it is empty.
const PART_BYTES: u64 = 256;
/// The most columns that a cell may span, as in a browser.
const WIDEST_CELL: u32 = 1000;

/// A table whose end has yet to come.
#[derive(Default)]
struct OpenTable {
    table: Table,
    layout: Layout,
    /// The number of the last row that began, and whether it is yet to end.
    row: u32,
    is_in_row: bool,
    is_in_hidden_span: bool,
    next_column: u32,
    /// The column and text of the cell that is being read.
    cell: Option<(u32, String)>,
    /// For the first column of each cell that reaches down: its last row, and the column after it.
    covered: BTreeMap<u32, (u32, u32)>,
}

pub(super) fn is_packed(bytes: &[u8]) -> bool {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(2048)]).to_lowercase();
    let first_word = head.trim_start_matches(['\u{feff}', '\r', '\n']).split(':').next().unwrap_or_default();
    head.contains("mime-version:") && first_word.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'-')
}

pub(super) fn packed_tables(bytes: &[u8], mapping: &Mapping) -> Result<Vec<Table>, Error> {
    let lines = bytes.iter().filter(|byte| **byte == b'\n').count() as u64;
    // Any line may be a header of its own.
    if lines * PART_BYTES / 8 > mapping.max_bytes() {
        return Err(mapping.too_large("unpacks to"));
    }
    let message = MessageParser::new().with_mime_headers().default_header_ignore().parse(bytes.trim_ascii_start());
    let mut tables = Vec::new();
    let mut room = mapping.max_bytes();
    for part in message.iter().flat_map(|message| &message.parts) {
        match &part.body {
            PartType::Html(page) if page.contains('\u{fffd}') && !part.is_encoding_problem => {
                // Its code page is named within the page, if at all.
                let raw = &bytes.trim_ascii_start()[part.offset_body as usize..part.offset_end as usize];
                let decoded = match part.encoding {
                    mail_parser::Encoding::None => Some(raw.to_vec()),
                    mail_parser::Encoding::Base64 => mail_parser::decoders::base64::base64_decode(raw),
                    _ => mail_parser::decoders::quoted_printable::quoted_printable_decode(raw),
                };
                let decoded = decoded.ok_or_else(|| Error::new("the MHTML file is damaged"))?;
                tables.extend(read(&super::encoding::decode(&decoded, mapping)?.0, &mut room, mapping)?);
            }
            PartType::Html(page) => tables.extend(read(page, &mut room, mapping)?),
            _ if part.is_encoding_problem => return Err(Error::new("the MHTML file is damaged")),
            _ => {}
        }
    }
    numbered(tables)
}

pub(super) fn tables(page: &str, mapping: &Mapping) -> Result<Vec<Table>, Error> {
    numbered(read(page, &mut mapping.max_bytes(), mapping)?)
}

fn numbered(mut tables: Vec<Table>) -> Result<Vec<Table>, Error> {
    if tables.len() > 1 {
        for (number, table) in (1..).zip(&mut tables) {
            table.origin.name = Some(format!("table {number}"));
        }
    }
    if tables.is_empty() {
        return Err(Error::new("this is HTML or XML without a table; save the orders as CSV or XLSX"));
    }
    Ok(tables)
}

fn read(page: &str, room: &mut u64, mapping: &Mapping) -> Result<Vec<Table>, Error> {
    let mut emitter = DefaultEmitter::default();
    emitter.naively_switch_states(true);
    let mut open = Vec::<OpenTable>::new();
    let mut tables = Vec::new();
    let mut is_code = false;
    // The text since the last table, which may be the title of the next.
    let mut title = String::new();
    for Ok(token) in Tokenizer::new_with_emitter(page, emitter) {
        let depth = open.len();
        match (token, open.last_mut()) {
            (Token::StartTag(tag), _) if *tag.name == b"table" && depth == DEEPEST => {
                return Err(Error::new(format!("the page has tables within tables, more than {DEEPEST} deep")));
            }
            (Token::StartTag(tag), _) if *tag.name == b"table" => {
                is_code = false;
                open.push(OpenTable::default());
            }
            (Token::EndTag(tag), Some(_)) if *tag.name == b"table" => {
                let Some(mut ended) = open.pop() else { continue };
                ended.end_row();
                let size = ended.layout.size() + PART_BYTES;
                let table = ended.layout.apply(ended.table, *room, mapping)?;
                *room = room.checked_sub(table.size() + size).ok_or_else(|| mapping.too_large("unpacks to"))?;
                add(&mut tables, table, &std::mem::take(&mut title));
            }
            (Token::StartTag(tag), Some(table)) => {
                is_code = *tag.name == b"script" || *tag.name == b"style";
                table.start(&tag);
            }
            (Token::EndTag(tag), Some(table)) => {
                is_code = false;
                table.end(&tag.name);
            }
            (Token::StartTag(tag), None) => is_code = *tag.name == b"script" || *tag.name == b"style",
            (Token::String(text), None) if !is_code && title.len() < 200 => {
                title.extend(String::from_utf8_lossy(&text).trim().chars().take(200));
            }
            (Token::String(text), Some(table)) if !is_code => table.add_text(&String::from_utf8_lossy(&text)),
            _ => {}
        }
    }
    if !open.is_empty() {
        return Err(Error::new("the page ends within a table, so rows may be missing; export it again"));
    }
    Ok(tables)
}

/// A report has a table for each page. One that repeats the header of the last, or has none, continues it.
fn add(tables: &mut Vec<Table>, new: Table, title: &str) {
    let Some(first) = new.rows.first() else { return };
    let continues = |earlier: &&mut Table| {
        let is_header = earlier.rows.iter().take(5).any(|row| earlier.texts(row).eq(new.texts(first)));
        let is_as_wide = earlier.rows.last().is_some_and(|last| last.width == first.width);
        first.width >= 3 && (is_header || is_as_wide && new.cells(first).any(|(_, cell)| cell.is_value()))
    };
    // The title of the next page may stand between them, in a table of its own.
    let Some(earlier) = tables.iter_mut().rev().take(3).find(continues) else { return tables.push(new) };
    let offset = earlier.rows.last().map_or(0, |row| row.number);
    if !title.is_empty() {
        earlier.origin.titles.push((offset.saturating_add(1), title.to_owned()));
    }
    earlier.origin.has_filter |= new.origin.has_filter;
    for row in &new.rows {
        new.cells(row).for_each(|(column, cell)| earlier.push(column, cell));
        earlier.end_row_like(row, offset.saturating_add(row.number));
    }
}

impl OpenTable {
    fn start(&mut self, tag: &StartTag<()>) {
        let attribute = |name: &str| tag.attributes.get(name.as_bytes()).map(|value| String::from_utf8_lossy(value));
        match &tag.name[..] {
            b"tr" => {
                self.begin_row();
                // That is how a spreadsheet saves the rows that its filter hides.
                if attribute("style").is_some_and(|style| style.replace(' ', "").contains("display:none")) {
                    self.layout.hidden.push(self.row..=self.row);
                    self.layout.has_filter = true;
                }
            }
            b"td" | b"th" => {
                let further =
                    |name| attribute(name).and_then(|count| count.parse::<u32>().ok()).unwrap_or(1).max(1) - 1;
                self.begin_cell(further("rowspan"), further("colspan").min(WIDEST_CELL - 1));
            }
            // A footnote or a hidden key for sorting must not become digits of the value beside it.
            b"span"
                if attribute("style").is_some_and(|style| {
                    style.replace(' ', "").contains("display:none") && !style.contains("mso-")
                }) =>
            {
                self.is_in_hidden_span = true
            }
            b"br" | b"p" | b"div" | b"sup" => self.add_text(" "),
            _ => {}
        }
    }

    fn end(&mut self, name: &[u8]) {
        match name {
            b"td" | b"th" => self.end_cell(),
            b"tr" => self.end_row(),
            b"span" => self.is_in_hidden_span = false,
            _ => {}
        }
    }

    fn begin_row(&mut self) {
        self.end_row();
        self.row += 1;
        self.is_in_row = true;
        self.next_column = 0;
    }

    fn begin_cell(&mut self, down: u32, across: u32) {
        self.end_cell();
        if !self.is_in_row {
            self.begin_row();
        }
        self.skip_covered();
        let column = self.next_column;
        self.next_column = column.saturating_add(across + 1);
        if down > 0 && self.covered.len() < WIDEST_CELL as usize {
            self.covered.insert(column, (self.row.saturating_add(down), self.next_column));
        }
        self.layout.merge((self.row, column), (down, across));
        self.cell = Some((column, String::new()));
    }

    fn skip_covered(&mut self) {
        while let Some(&(last_row, after)) = self.covered.get(&self.next_column) {
            if last_row < self.row || after == self.next_column {
                self.covered.remove(&self.next_column);
            } else {
                self.next_column = after;
            }
        }
    }

    fn add_text(&mut self, more: &str) {
        if !self.is_in_hidden_span
            && let Some((_, text)) = &mut self.cell
        {
            text.push_str(more);
        }
    }

    fn end_cell(&mut self) {
        self.is_in_hidden_span = false;
        if let Some((column, text)) = self.cell.take() {
            self.table.push_text(column, &text.split_whitespace().collect::<Vec<_>>().join(" "));
        }
    }

    fn end_row(&mut self) {
        self.end_cell();
        if std::mem::take(&mut self.is_in_row) {
            self.table.end_row(self.row, self.next_column);
        }
    }
}
