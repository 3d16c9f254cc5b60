//! XML Spreadsheet 2003, which many systems call `.xls`.

use std::collections::HashMap;

use calamine::Data;
use jiff::civil::{DateTime, date};
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};

use super::layout::Layout;
use super::workbook::values::{self, Format};
use super::{damaged, spell_length, xml};
use crate::orders::mapping::Mapping;
use crate::orders::question::Error;
use crate::orders::table::{Cell, Table};

pub(super) const NAMESPACE: &str = "urn:schemas-microsoft-com:office:spreadsheet";

/// A length of time is written as a moment so long after this one.
const ZERO: DateTime = date(1899, 12, 31).at(0, 0, 0, 0);

/// The memory that is counted for a sheet, even if it is empty.
const SHEET_BYTES: u64 = 256;

#[derive(Default)]
struct Sheet {
    table: Table,
    layout: Layout,
    row: u32,
    column: u32,
    /// The column of the cell after this one.
    next_column: u32,
    /// The type of the cell's value, while that is being read.
    value_type: Option<String>,
    text: String,
    awaits_value: bool,
    format: Option<Format>,
}

pub(super) fn tables(text: &str, mapping: &Mapping) -> Result<Vec<Table>, Error> {
    let mut reader = xml::reader(text.as_bytes());
    let mut sheet = Sheet::default();
    let mut tables = Vec::new();
    let mut room = mapping.max_bytes();
    let mut counts_from_1904 = false;
    let mut is_hidden = false;
    let mut formats = HashMap::new();
    let mut style = None;
    loop {
        match reader.read_event().map_err(damaged)? {
            Event::Start(tag) => match tag.local_name().as_ref() {
                "Date1904" => counts_from_1904 = true,
                "Worksheet" => {
                    sheet = Sheet {
                        table: Table::named(&xml::attribute(&tag, "Name").unwrap_or_default()),
                        ..Sheet::default()
                    };
                    sheet.table.origin.counts_from_1904 = counts_from_1904;
                    is_hidden = false;
                }
                "Style" => style = xml::attribute(&tag, "ID"),
                "NumberFormat" => {
                    formats.extend(style.take().zip(xml::attribute(&tag, "Format").map(|code| Format::of(&code))))
                }
                "Cell" => {
                    sheet.format = xml::attribute(&tag, "StyleID").and_then(|style| formats.get(&style).copied());
                    sheet.start("Cell", &tag);
                }
                "Comment" => _ = reader.read_to_end(tag.name()).map_err(damaged)?,
                "Visible" => is_hidden = reader.read_text(tag.name()).map_err(damaged)?.contains("Hidden"),
                name => sheet.start(name, &tag),
            },
            Event::End(tag) if tag.local_name().as_ref() == "Worksheet" => {
                let Sheet { table, layout, .. } = std::mem::take(&mut sheet);
                let table = layout.apply(table, room, mapping)?;
                room = room.checked_sub(table.size() + SHEET_BYTES).ok_or_else(|| mapping.too_large("unpacks to"))?;
                if !is_hidden || table.origin.name.as_ref().is_some_and(|name| mapping.names_sheet(name)) {
                    tables.push(table);
                }
            }
            Event::End(tag) => sheet.end(tag.local_name().as_ref()),
            Event::Text(text) => sheet.add_text(&text.xml10_content()),
            Event::CData(text) => sheet.add_text(&text.xml10_content()),
            Event::GeneralRef(name) => match name.resolve_char_ref().map_err(damaged)? {
                Some(letter) => sheet.add_text(&letter.to_string()),
                None => sheet.add_text(resolve_predefined_entity(&name).ok_or_else(|| damaged("an unknown &name;"))?),
            },
            Event::Eof if sheet.table.origin.name.is_some() => return Err(damaged("it ends within a sheet")),
            Event::Eof => return Ok(tables),
            _ => {}
        }
    }
}

impl Sheet {
    fn start(&mut self, name: &str, tag: &BytesStart) {
        match name {
            "Row" => {
                let next = self.row.saturating_add(1);
                self.row = xml::number(tag, "Index").unwrap_or(next).max(next);
                self.next_column = 0;
                if xml::is_set(tag, "Hidden") {
                    self.layout.hidden.push(self.row..=self.row);
                }
                self.row = self.row.saturating_add(xml::number(tag, "Span").unwrap_or(0));
            }
            "Cell" => {
                let [down, across] = ["MergeDown", "MergeAcross"].map(|name| xml::number(tag, name).unwrap_or(0));
                self.column = xml::number(tag, "Index").map_or(self.next_column, |index| index.saturating_sub(1));
                self.next_column = self.column.saturating_add(across).saturating_add(1);
                self.layout.merge((self.row, self.column), (down, across));
                self.awaits_value = xml::attribute(tag, "Formula").is_some();
            }
            "Data" => {
                self.value_type = Some(xml::attribute(tag, "Type").unwrap_or_default());
                self.awaits_value = false;
            }
            "AutoFilter" => self.layout.has_filter = true,
            _ => {}
        }
    }

    fn add_text(&mut self, text: &str) {
        if self.value_type.is_some() {
            self.text.push_str(text);
        }
    }

    fn end(&mut self, name: &str) {
        match name {
            "Row" => _ = self.table.end_row(self.row, 0),
            "Cell" if self.awaits_value => self.layout.uncalculated.push((self.row, self.column)),
            "Data" => {
                let text = std::mem::take(&mut self.text);
                match self.value_type.take().as_deref() {
                    Some("Number") if let Some((format, number)) = self.format.zip(text.trim().parse().ok()) => {
                        values::push(&mut self.table, self.column, &Data::Float(number), format);
                    }
                    Some("Number") => self.table.push(self.column, Cell::number(text.trim())),
                    Some("DateTime") => {
                        let spelt = spell(text.trim(), self.format.unwrap_or_default());
                        self.table.push_text(self.column, &spelt.unwrap_or(text));
                    }
                    _ => self.table.push_text(self.column, &text),
                }
            }
            _ => {}
        }
    }
}

fn spell(text: &str, format: Format) -> Option<String> {
    let moment: DateTime = text.parse().ok()?;
    if moment.year() <= 1900 {
        return Some(spell_length(moment.duration_since(ZERO).as_secs_f64() / 86_400.0, true));
    }
    Some(format.spell_iso(&moment.to_string()))
}
