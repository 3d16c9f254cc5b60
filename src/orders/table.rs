//! Rows of texts: what every format is read into.
//!
//! All text is in one string and empty cells take no room, so memory grows in step with the file.

use std::ops::Range;

use crate::notation::Unit;

#[derive(Debug, Default)]
pub(super) struct Table {
    pub origin: Origin,
    /// The rows that are not empty.
    pub rows: Vec<Row>,
    text: String,
    cells: Vec<Stored>,
    /// Where the cells of the unfinished row begin.
    open: u32,
}

/// What the file says of a table as a whole.
#[derive(Clone, Debug, Default)]
pub(super) struct Origin {
    /// The sheet's name, if it is one of several that a file can hold.
    pub name: Option<String>,
    /// What stands between the cells, if the file is delimited text.
    pub delimiter: Option<u8>,
    /// How the text was decoded, if that had to be detected.
    pub detected_encoding: Option<&'static str>,
    /// Whether it is from XLSX, XLSB, XLS or ODS, which say how their text is encoded.
    pub is_workbook: bool,
    /// Whether day 0 of its serial dates is in 1904, and not in 1899.
    pub counts_from_1904: bool,
    /// Whether a filter may be what hides its hidden rows.
    pub has_filter: bool,
    /// The lines of a printed list that are no rows: its titles and page heads, each with its number.
    pub titles: Vec<(u32, String)>,
    /// The first row that has nothing but formulas without values.
    pub uncalculated_row: Option<u32>,
}

#[derive(Clone, Debug)]
pub(super) struct Row {
    /// As a spreadsheet would show it, from 1.
    pub number: u32,
    /// How many cells it has in delimited text, the empty ones included.
    pub width: u32,
    pub is_hidden: bool,
    /// Whether one of its cells is merged over three columns or more.
    pub has_banner: bool,
    /// Which of the lookup's rows for its key it goes with, where each of those is a step.
    pub routing_place: Option<u8>,
    cells: Range<u32>,
}

#[derive(Debug)]
struct Stored {
    column: u32,
    end: u32,
    kind: Kind,
    is_copy: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Cell<'a> {
    pub text: &'a str,
    pub kind: Kind,
    /// It is part of a merged cell that begins further up.
    pub is_copy: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Kind {
    #[default]
    Text,
    /// The format itself says that it is a number, so it has a decimal point in any country. It may be
    /// shown with a unit.
    Number(Option<Unit>),
    /// A formula that has no saved value.
    Uncalculated,
}

impl<'a> Cell<'a> {
    pub fn text(text: &'a str) -> Self {
        Self { text, ..Self::default() }
    }

    pub fn number(text: &'a str) -> Self {
        Self { text, kind: Kind::Number(None), is_copy: false }
    }

    pub fn is_number(&self) -> bool {
        matches!(self.kind, Kind::Number(_))
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    /// Whether it looks like a number, a time or a date, and so not like the name of a column.
    pub fn is_value(&self) -> bool {
        let digits = self.text.bytes().filter(u8::is_ascii_digit).count();
        self.text.starts_with(|letter: char| letter.is_ascii_digit()) || digits > 3
    }
}

impl Row {
    pub fn with_routing_place(&self, place: u8) -> Self {
        Self { routing_place: Some(place), ..self.clone() }
    }
}

impl Table {
    pub fn with(origin: Origin) -> Self {
        Self { origin, ..Self::default() }
    }

    pub fn named(name: &str) -> Self {
        Self::with(Origin { name: Some(name.to_owned()), ..Origin::default() })
    }

    pub fn is_called(&self, name: &str) -> bool {
        self.origin.name.as_ref().is_some_and(|own| own.to_lowercase() == name.to_lowercase())
    }

    pub fn push_text(&mut self, column: u32, text: &str) {
        let unseen = |letter: char| letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}' | '\u{200e}');
        self.push(column, Cell::text(text.trim_matches(unseen)));
    }

    pub fn push(&mut self, column: u32, Cell { text, kind, is_copy }: Cell) {
        if !text.is_empty() {
            self.text.push_str(text);
            self.cells.push(Stored { column, end: self.text.len() as u32, kind, is_copy });
        }
    }

    /// Returns the row, unless it is empty.
    pub fn end_row(&mut self, number: u32, width: u32) -> Option<&mut Row> {
        let cells = self.open..self.cells.len() as u32;
        self.open = cells.end;
        if cells.is_empty() {
            return None;
        }
        self.rows.push(Row { number, width, is_hidden: false, has_banner: false, routing_place: None, cells });
        self.rows.last_mut()
    }

    /// Ends a row that is a copy of `original`, under that or another number.
    pub fn end_row_like(&mut self, original: &Row, number: u32) {
        if let Some(row) = self.end_row(number, original.width) {
            (row.is_hidden, row.has_banner) = (original.is_hidden, original.has_banner);
        }
    }

    /// About as many bytes as it would take as delimited text.
    pub fn size(&self) -> u64 {
        (self.text.len() + self.cells.len()) as u64
    }

    /// The cells that are not empty, each with its column.
    pub fn cells(&self, row: &Row) -> impl ExactSizeIterator<Item = (u32, Cell<'_>)> + Clone + use<'_> {
        row.cells.clone().map(|at| (self.cells[at as usize].column, self.stored(at as usize)))
    }

    #[inline]
    pub fn cell(&self, row: &Row, column: u32) -> Cell<'_> {
        let at = row.cells.clone().find(|&at| self.cells[at as usize].column == column);
        at.map(|at| self.stored(at as usize)).unwrap_or_default()
    }

    /// The texts of a row, to compare it with another.
    pub fn texts(&self, row: &Row) -> impl Iterator<Item = (u32, &str)> + use<'_> {
        self.cells(row).map(|(column, cell)| (column, cell.text))
    }

    #[inline]
    fn stored(&self, at: usize) -> Cell<'_> {
        let start = at.checked_sub(1).map_or(0, |before| self.cells[before].end);
        let Stored { end, kind, is_copy, .. } = self.cells[at];
        Cell { text: &self.text[start as usize..end as usize], kind, is_copy }
    }
}

/// A text without its digits and spaces. The title of one page is then that of the next.
pub(super) fn shape(text: &str) -> String {
    text.chars().filter(|letter| !letter.is_ascii_digit() && !letter.is_whitespace()).collect()
}
