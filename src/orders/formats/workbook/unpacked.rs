//! How large a zipped workbook is once unpacked, found out without holding it in memory.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use crate::orders::formats::{damaged, xml};
use crate::orders::mapping::Mapping;
use crate::orders::question::Error;

/// What a cell of an ODS or XLS sheet takes in memory, even an empty one between others.
pub(super) const CELL_BYTES: u64 = 32;

pub(super) fn check<'a>(bytes: &'a [u8], mapping: &Mapping) -> Result<ZipArchive<Cursor<&'a [u8]>>, Error> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let limit = mapping.max_bytes();
    let mut size = 0;
    let within = |size: u64| if size <= limit { Ok(()) } else { Err(mapping.too_large("unpacks to")) };
    // The sizes that an archive declares are quick to add up, but need not be true.
    within(archive.decompressed_size().unwrap_or(0).try_into().unwrap_or(u64::MAX))?;
    for at in 0..archive.len() {
        let part = archive.by_index(at).map_err(damaged)?;
        size += io::copy(&mut part.take(limit + 1 - size), &mut io::sink()).map_err(damaged)?;
        within(size)?;
    }
    if let Ok(content) = archive.by_name("content.xml") {
        within(spelled_out(BufReader::new(content)).map_err(damaged)?)?;
    }
    Ok(archive)
}

/// OpenDocument can say "this cell, a million times". This is the size with all such repeats made.
fn spelled_out(content: impl BufRead) -> Result<u64, quick_xml::Error> {
    let (mut reader, mut buffer) = (xml::reader(content), Vec::new());
    let mut size = 0_u64;
    let mut sheet = Extent::default();
    // How often the current row and cell are repeated.
    let (mut rows, mut columns) = (1, 1);
    // Whether the current cell has a value, and the byte at which it began.
    let mut filled = false;
    let mut began = 0;
    loop {
        buffer.clear();
        let position = reader.buffer_position();
        match reader.read_event_into(&mut buffer)? {
            Event::Start(tag) if tag.name() == name("table:table-row") => {
                rows = repeats(&tag, "table:number-rows-repeated");
                (sheet.row, sheet.column) = (sheet.row + rows, 0);
            }
            Event::Start(tag) if CELLS.map(name).contains(&tag.name()) => {
                columns = repeats(&tag, "table:number-columns-repeated");
                let has = |key: &&str| matches!(tag.try_get_attribute(key), Ok(Some(_)));
                filled = VALUES.iter().any(has);
                began = position;
                sheet.column += columns;
            }
            Event::End(tag) if filled && CELLS.map(name).contains(&tag.name()) => {
                size = size.saturating_add((rows * columns - 1).saturating_mul(position - began));
                (sheet.height, sheet.width) = (sheet.row, sheet.width.max(sheet.column));
            }
            Event::End(tag) if tag.name() == name("table:table") => {
                size = size.saturating_add(std::mem::take(&mut sheet).bytes())
            }
            Event::Eof => return Ok(size.saturating_add(sheet.bytes())),
            _ => {}
        }
    }
}

const CELLS: [&str; 2] = ["table:table-cell", "table:covered-table-cell"];
const VALUES: [&str; 7] = [
    "office:value-type",
    "office:value",
    "office:string-value",
    "office:date-value",
    "office:time-value",
    "office:boolean-value",
    "table:formula",
];

/// Where reading stands in a sheet, and how far its filled cells reach.
#[derive(Default)]
struct Extent {
    row: u64,
    column: u64,
    height: u64,
    width: u64,
}

impl Extent {
    fn bytes(&self) -> u64 {
        self.height.saturating_mul(self.width).saturating_mul(CELL_BYTES)
    }
}

fn name(text: &str) -> quick_xml::name::QName<'_> {
    quick_xml::name::QName(text)
}

fn repeats(tag: &BytesStart, attribute: &str) -> u64 {
    let count = tag.try_get_attribute(attribute).ok().flatten().and_then(|it| it.value.parse().ok());
    count.unwrap_or(1_u64).clamp(1, 1 << 24)
}
