//! Rows of texts: what every format is read into.
//!
//! All text is in one string and empty cells take no room, so memory grows in step with the file.

use std::ops::Range;

#[derive(Debug, Default)]
pub(super) struct Table {
    /// The sheet's name, if it is one of a workbook.
    pub name: Option<String>,
    /// What stands between the cells, if the file is delimited text.
    pub delimiter: Option<u8>,
    /// How the text was decoded, if that had to be detected.
    pub detected_encoding: Option<&'static str>,
    /// Only those that are not empty.
    pub rows: Vec<Row>,
    text: String,
    cells: Vec<Stored>,
    /// Where the cells of the unfinished row begin.
    open: u32,
}

#[derive(Debug)]
pub(super) struct Row {
    /// As a spreadsheet would show it, from 1.
    pub number: u32,
    /// How many cells it has in delimited text, the empty ones included.
    pub width: u32,
    cells: Range<u32>,
}

#[derive(Debug)]
struct Stored {
    column: u32,
    end: u32,
    is_number: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Cell<'a> {
    pub text: &'a str,
    /// The format itself says that it is a number, so it has a decimal point in any country.
    pub is_number: bool,
}

impl Table {
    pub fn named(name: &str) -> Self {
        Self { name: Some(name.to_owned()), ..Self::default() }
    }

    pub fn push_text(&mut self, column: u32, text: &str) {
        let unseen = |letter: char| letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}' | '\u{200e}');
        self.push(column, text.trim_matches(unseen), false);
    }

    pub fn push_number(&mut self, column: u32, text: &str) {
        self.push(column, text, true);
    }

    fn push(&mut self, column: u32, text: &str, is_number: bool) {
        if !text.is_empty() {
            self.text.push_str(text);
            self.cells.push(Stored { column, end: self.text.len() as u32, is_number });
        }
    }

    pub fn end_row(&mut self, number: u32, width: u32) {
        let cells = self.open..self.cells.len() as u32;
        self.open = cells.end;
        if !cells.is_empty() {
            self.rows.push(Row { number, width, cells });
        }
    }

    /// About as many bytes as it would take as delimited text.
    pub fn size(&self) -> u64 {
        (self.text.len() + self.cells.len()) as u64
    }

    /// The cells that are not empty, each with its column.
    pub fn cells(&self, row: &Row) -> impl Iterator<Item = (u32, Cell<'_>)> {
        row.cells.clone().map(|at| (self.cells[at as usize].column, self.stored(at as usize)))
    }

    pub fn cell(&self, row: &Row, column: u32) -> Cell<'_> {
        let at = row.cells.clone().find(|&at| self.cells[at as usize].column == column);
        at.map(|at| self.stored(at as usize)).unwrap_or_default()
    }

    fn stored(&self, at: usize) -> Cell<'_> {
        let start = at.checked_sub(1).map_or(0, |before| self.cells[before].end);
        Cell { text: &self.text[start as usize..self.cells[at].end as usize], is_number: self.cells[at].is_number }
    }
}
