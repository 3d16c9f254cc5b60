//! The hidden rows of the sheets in XLSB and XLS, which calamine does not tell.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::xml_layout::targets;
use crate::orders::formats::damaged;
use crate::orders::formats::layout::Layout;
use crate::orders::question::Error;

/// For each sheet in the workbook's order. The records are those of Microsoft's MS-XLSB.
pub(super) fn xlsb(bytes: &[u8]) -> Result<Vec<Layout>, Error> {
    const ROW: u32 = 0;
    const SHEET: u32 = 156;
    const FILTER: u32 = 161;
    const TABLE_PART: u32 = 661;
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut paths = targets(&mut archive, "xl/_rels/workbook.bin.rels")?;
    let mut content = |path: &str| {
        let mut content = Vec::new();
        archive.by_name(path).ok()?.read_to_end(&mut content).ok().map(|_| content)
    };
    let workbook = content("xl/workbook.bin").unwrap_or_default();
    let mut layouts = Vec::new();
    for (_, sheet) in xlsb_records(&workbook).filter(|(kind, _)| *kind == SHEET) {
        let Some(id) = word(sheet, 8).and_then(|letters| sheet.get(12..)?.get(..2 * letters as usize)) else {
            continue;
        };
        let id = encoding_rs::UTF_16LE.decode_without_bom_handling(id).0;
        let mut layout = Layout::default();
        for (kind, record) in xlsb_records(&paths.remove(&*id).and_then(|path| content(&path)).unwrap_or_default()) {
            if kind == ROW && record.get(11).is_some_and(|flags| flags & 0x10 != 0) {
                layout.hidden.extend(word(record, 0).map(|row| row.saturating_add(1)).map(|row| row..=row));
            }
            layout.has_filter |= kind == FILTER || kind == TABLE_PART;
        }
        layouts.push(layout);
    }
    Ok(layouts)
}

/// Each is its kind, its length and its content. The first two are written like protobuf's varints.
fn xlsb_records(mut rest: &[u8]) -> impl Iterator<Item = (u32, &[u8])> {
    std::iter::from_fn(move || {
        let kind = prost::encoding::decode_varint(&mut rest).ok()?;
        let length = prost::encoding::decode_varint(&mut rest).ok()?;
        Some((kind.try_into().ok()?, rest.split_off(..length.try_into().ok()?)?))
    })
}

/// For each sheet in the workbook's order. The records are those of Microsoft's MS-XLS.
pub(super) fn xls(bytes: &[u8]) -> Vec<Layout> {
    const END: u32 = 0x0a;
    const SHEET: u32 = 0x85;
    const FILTER: u32 = 0x9b;
    const ROW: u32 = 0x208;
    let mut stream = Vec::new();
    if let Ok(mut file) = cfb::CompoundFile::open(Cursor::new(bytes))
        && let Ok(workbook) = file.open_stream("Workbook").or_else(|_| file.open_stream("Book"))
    {
        _ = workbook.take(bytes.len() as u64).read_to_end(&mut stream);
    }
    let records_from = |offset: u32| {
        let mut rest = stream.get(offset as usize..).unwrap_or_default();
        let records = std::iter::from_fn(move || {
            let head = word(rest.split_off(..4)?, 0)?;
            Some((head & 0xffff, rest.split_off(..(head >> 16) as usize)?))
        });
        records.take_while(|(kind, _)| *kind != END)
    };
    let mut records_left = stream.len();
    let layout_at = |offset: Option<u32>| {
        let mut layout = Layout::default();
        for (kind, record) in records_from(offset.unwrap_or(u32::MAX)).take(records_left) {
            records_left -= 1;
            if kind == ROW && record.get(12).is_some_and(|flags| flags & 0x20 != 0) {
                layout.hidden.extend(word(record, 0).map(|row| (row & 0xffff) + 1).map(|row| row..=row));
            }
            layout.has_filter |= kind == FILTER;
        }
        layout
    };
    records_from(0).filter(|(kind, _)| *kind == SHEET).map(|(_, sheet)| word(sheet, 0)).map(layout_at).collect()
}

fn word(bytes: &[u8], at: usize) -> Option<u32> {
    Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}
