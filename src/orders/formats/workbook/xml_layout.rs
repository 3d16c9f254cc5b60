//! The [`Layout`] of the sheets in XLSX and ODS, which calamine does not tell.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Cursor};

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use crate::orders::formats::layout::{CellRange, Layout};
use crate::orders::formats::{damaged, xml};
use crate::orders::question::Error;

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// By the sheets' names.
pub(super) fn xlsx(bytes: &[u8]) -> Result<HashMap<String, Layout>, Error> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut paths = targets(&mut archive, "xl/_rels/workbook.xml.rels")?;
    let mut sheets = Vec::new();
    let mut wants_calculation = false;
    each_tag(&mut archive, "xl/workbook.xml", |name, tag| match name {
        "sheet" => sheets.extend(xml::attribute(tag, "name").zip(xml::attribute(tag, "id"))),
        "calcPr" => wants_calculation = xml::is_set(tag, "fullCalcOnLoad"),
        _ => {}
    })?;
    let mut layouts = HashMap::new();
    for (name, id) in sheets {
        if let Some(Ok(part)) = paths.remove(&id).map(|path| archive.by_name(&path)) {
            layouts.insert(name, xlsx_sheet(BufReader::new(part), wants_calculation).map_err(damaged)?);
        }
    }
    Ok(layouts)
}

/// The path of each part that the workbook refers to, by its id.
pub(super) fn targets(archive: &mut Archive, relationships: &str) -> Result<HashMap<String, String>, Error> {
    let mut paths = HashMap::new();
    each_tag(archive, relationships, |_, tag| {
        if let Some((id, target)) = xml::attribute(tag, "Id").zip(xml::attribute(tag, "Target")) {
            paths.insert(id, target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), str::to_owned));
        }
    })?;
    // A part that is named many times is read once.
    let mut seen = std::collections::HashSet::new();
    paths.retain(|_, path| seen.insert(path.clone()));
    Ok(paths)
}

fn each_tag(archive: &mut Archive, path: &str, mut visit: impl FnMut(&str, &BytesStart)) -> Result<(), Error> {
    each_event(archive, path, |event| {
        if let Event::Start(tag) = event {
            visit(tag.local_name().as_ref(), tag);
        }
    })
}

fn each_event(archive: &mut Archive, path: &str, mut visit: impl FnMut(&Event)) -> Result<(), Error> {
    let Ok(part) = archive.by_name(path) else { return Ok(()) };
    let (mut reader, mut buffer) = (xml::reader(BufReader::new(part)), Vec::new());
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Eof => return Ok(()),
            event => visit(&event),
        }
    }
}

/// A program that cannot calculate leaves a formula's value out. Or it writes 0 for all, and says that the
/// workbook `wants_calculation`.
fn xlsx_sheet(part: impl BufRead, wants_calculation: bool) -> Result<Layout, quick_xml::Error> {
    let (mut reader, mut buffer) = (xml::reader(part), Vec::new());
    let mut layout = Layout::default();
    let mut row = 0_u32;
    let mut cell = BytesStart::new("c");
    let mut cells_in_row = 0;
    // The saved value of the current cell, if that is a formula.
    let mut value = None::<String>;
    let mut is_in_value = false;
    // The formulas whose value is 0, and whether any has another value.
    let mut zeros = Vec::new();
    let mut has_results = false;
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer)? {
            Event::Start(tag) => match tag.local_name().as_ref() {
                "row" => {
                    row = xml::number(&tag, "r").unwrap_or(row.saturating_add(1));
                    cells_in_row = 0;
                    if xml::is_set(&tag, "hidden") {
                        layout.hidden.push(row..=row);
                    }
                }
                "c" => {
                    cell = tag.into_owned();
                    value = None;
                    cells_in_row += 1;
                }
                "f" => value = Some(String::new()),
                "v" | "is" => is_in_value = true,
                "mergeCell" => layout.merges.extend(xml::attribute(&tag, "ref").as_deref().and_then(merge)),
                "autoFilter" | "tablePart" => layout.has_filter = true,
                _ => {}
            },
            Event::Text(text) if is_in_value && let Some(value) = &mut value => value.push_str(&text),
            Event::End(tag) if tag.local_name().as_ref() == "c" => {
                is_in_value = false;
                let Some(value) = value.take() else { continue };
                let place = xml::attribute(&cell, "r").as_deref().and_then(position).unwrap_or((row, cells_in_row - 1));
                match value.trim() {
                    "" if xml::attribute(&cell, "t").is_none_or(|kind| kind != "str") => {
                        layout.uncalculated.push(place)
                    }
                    "0" => zeros.push(place),
                    _ => has_results = true,
                }
            }
            Event::Eof => break,
            _ => {}
        }
    }
    if wants_calculation && !has_results {
        layout.uncalculated.extend(zeros);
    }
    layout.uncalculated.sort_unstable();
    Ok(layout)
}

/// `B2:C5`.
fn merge(reference: &str) -> Option<CellRange> {
    let (first, last) = reference.split_once(':')?;
    let ((top, left), (bottom, right)) = (position(first)?, position(last)?);
    Some(CellRange { rows: top..=bottom, columns: left..=right })
}

/// `B2` as its row from 1, and its column from 0.
fn position(reference: &str) -> Option<(u32, u32)> {
    let (letters, row) = reference.split_at(reference.find(|letter: char| !letter.is_ascii_uppercase())?);
    let column =
        letters.bytes().try_fold(0_u32, |sum, letter| sum.checked_mul(26)?.checked_add((letter - b'@').into()))?;
    Some((row.parse().ok()?, column.checked_sub(1)?))
}

pub(super) fn ods(bytes: &[u8]) -> Result<HashMap<String, Layout>, Error> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut reader = OdsReader::default();
    each_event(&mut archive, "content.xml", |event| match event {
        Event::Start(tag) => reader.start(tag),
        Event::Text(text) if !text.trim().is_empty() => reader.text(text),
        Event::End(tag) if tag.local_name().as_ref() == "table-cell" => reader.end_cell(),
        _ => {}
    })?;
    Ok(reader.sheets.into_iter().collect())
}

#[derive(Default)]
struct OdsReader {
    sheets: Vec<(String, Layout)>,
    /// A row or a cell may stand for several alike. These are the first and the last of the current row.
    row: u32,
    last_row: u32,
    next_column: u32,
    /// While a date is being read: its cells, and whether they show a time.
    date: Option<(CellRange, bool)>,
}

impl OdsReader {
    fn start(&mut self, tag: &BytesStart) {
        let more = |name| xml::number(tag, name).unwrap_or(1).saturating_sub(1);
        match (tag.local_name().as_ref(), self.sheets.last_mut()) {
            ("table", _) => {
                self.sheets.push((xml::attribute(tag, "name").unwrap_or_default(), Layout::default()));
                self.last_row = 0;
            }
            ("table-row", Some((_, layout))) => {
                self.row = self.last_row.saturating_add(1);
                self.last_row = self.row.saturating_add(more("number-rows-repeated"));
                self.next_column = 0;
                if let Some(visibility) = xml::attribute(tag, "visibility").filter(|it| it != "visible") {
                    layout.hidden.push(self.row..=self.last_row);
                    layout.has_filter |= visibility == "filter";
                }
            }
            ("table-cell" | "covered-table-cell", Some((_, layout))) => {
                let columns = self.next_column..=self.next_column.saturating_add(more("number-columns-repeated"));
                layout
                    .merge((self.row, self.next_column), (more("number-rows-spanned"), more("number-columns-spanned")));
                self.next_column = columns.end().saturating_add(1);
                let cells = CellRange { rows: self.row..=self.last_row, columns };
                self.date = xml::attribute(tag, "date-value").map(|value| (cells, value.contains('T')));
            }
            _ => {}
        }
    }

    /// What the cell shows counts for more than how its value is written.
    fn text(&mut self, text: &str) {
        if let Some((_, shows_time)) = &mut self.date {
            *shows_time = text.contains(':');
        }
    }

    fn end_cell(&mut self) {
        if let (Some((cells, true)), Some((_, layout))) = (self.date.take(), self.sheets.last_mut()) {
            layout.with_time.push(cells);
        }
    }
}
