//! XLSX, XLSB, XLS and ODS.

mod binary_layout;
mod unpacked;
pub(super) mod values;
mod xml_layout;

use std::cell::Cell;
use std::collections::HashMap;
use std::io::Cursor;
use std::panic;
use std::sync::Once;

use calamine::{Data, Dimensions, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, XlsOptions, Xlsb, Xlsx};

use super::damaged;
use super::layout::{CellRange, Layout};
use crate::orders::mapping::Mapping;
use crate::orders::question::Error;
use crate::orders::table::Table;
use values::Format;

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

/// calamine panics on some damaged files. Here that is an error like any other, with no backtrace.
pub(super) fn tables(bytes: &[u8], mapping: &Mapping) -> Result<Vec<Table>, Error> {
    thread_local!(static READING: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !READING.get() {
                report(panic);
            }
        }));
    });
    READING.set(true);
    let read = panic::catch_unwind(|| sheets(bytes, mapping));
    READING.set(false);
    read.unwrap_or_else(|_| Err(damaged("it is damaged")))
}

/// The visible sheets, and a hidden one if it is asked for.
fn sheets(bytes: &[u8], mapping: &Mapping) -> Result<Vec<Table>, Error> {
    let mut workbook = open(bytes, mapping)?;
    let mut layouts = layouts(&workbook, bytes)?;
    let mut tables = Vec::new();
    let mut room = mapping.max_bytes();
    for sheet in workbook.sheets_metadata().to_vec() {
        let is_wanted = sheet.visible == SheetVisible::Visible || mapping.names_sheet(&sheet.name);
        if sheet.typ != SheetType::WorkSheet || !is_wanted {
            continue;
        }
        let mut layout = layouts.remove(&sheet.name).unwrap_or_default();
        let mut table = read_values(&mut workbook, &sheet.name, &layout, room, mapping)?;
        let (merges, counts_from_1904) = match &mut workbook {
            Sheets::Xls(xls) => (xls.merge_cells_by_sheet_name(&sheet.name).map_err(damaged)?, xls.has_1904_epoch()),
            Sheets::Xlsb(xlsb) => {
                (xlsb.merge_cells_by_sheet_name(&sheet.name).map_err(damaged)?, xlsb.has_1904_epoch())
            }
            Sheets::Xlsx(xlsx) => (Vec::new(), xlsx.has_1904_epoch()),
            _ => (Vec::new(), false),
        };
        layout.merges.extend(merges.into_iter().map(|Dimensions { start, end }| CellRange {
            rows: start.0.saturating_add(1)..=end.0.saturating_add(1),
            columns: start.1..=end.1,
        }));
        table.origin.counts_from_1904 = counts_from_1904;
        table.origin.is_workbook = true;
        let table = layout.apply(table, room, mapping)?;
        room -= table.size();
        tables.push(table);
    }
    Ok(tables)
}

fn open<'a>(bytes: &'a [u8], mapping: &Mapping) -> Result<Workbook<'a>, Error> {
    let source = || Cursor::new(bytes);
    if !bytes.starts_with(b"PK") {
        let mut options = XlsOptions::default();
        options.max_cells = (mapping.max_bytes() / unpacked::CELL_BYTES) as usize;
        return Xls::new_with_options(source(), options).map(Sheets::Xls).map_err(|error| match error {
            calamine::XlsError::CellLimitExceeded { .. } => mapping.too_large("unpacks to"),
            other => damaged(other),
        });
    }
    let archive = unpacked::check(bytes, mapping)?;
    if archive.index_for_name("xl/workbook.bin").is_some() {
        return Xlsb::new(source()).map(Sheets::Xlsb).map_err(damaged);
    }
    Xlsx::new(source())
        .map(Sheets::Xlsx)
        .or_else(|error| Ods::new(source()).map(Sheets::Ods).map_err(|_| damaged(error)))
}

/// By the sheets' names.
fn layouts(workbook: &Workbook, bytes: &[u8]) -> Result<HashMap<String, Layout>, Error> {
    let in_order = match workbook {
        Sheets::Xlsx(_) => return xml_layout::xlsx(bytes),
        Sheets::Xlsb(_) => binary_layout::xlsb(bytes)?,
        Sheets::Xls(_) => binary_layout::xls(bytes),
        _ => return xml_layout::ods(bytes),
    };
    Ok(workbook.sheet_names().into_iter().zip(in_order).collect())
}

fn read_values(
    workbook: &mut Workbook,
    sheet: &str,
    layout: &Layout,
    room: u64,
    mapping: &Mapping,
) -> Result<Table, Error> {
    let mut table = Table::named(sheet);
    let mut last_row = 0_u32;
    let mut add = |(row, column): (u32, u32), value: &Data, format: Format| {
        if row != last_row {
            table.end_row(last_row.saturating_add(1), 0);
            last_row = row;
        }
        values::push(&mut table, column, value, format);
        // Many cells can share one long text, which the file holds only once.
        if table.size() <= room { Ok(()) } else { Err(mapping.too_large("unpacks to")) }
    };
    match workbook {
        Sheets::Xlsx(xlsx) => {
            let mut cells = xlsx.worksheet_cells_reader(sheet).map_err(damaged)?;
            let codes = cells.styles().iter().map(|style| style.number_format.as_ref().map(|it| &it.format_code));
            let formats: Vec<_> = codes.map(|code| code.map(|code| Format::of(code)).unwrap_or_default()).collect();
            while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
                let format = formats.get(style).copied().unwrap_or_default();
                add(cell.get_position(), &cell.get_value().clone().into(), format)?;
            }
        }
        Sheets::Xlsb(xlsb) => {
            let mut cells = xlsb.worksheet_cells_reader(sheet).map_err(damaged)?;
            while let Some(cell) = cells.next_cell().map_err(damaged)? {
                add(cell.get_position(), &cell.get_value().clone().into(), Format::default())?;
            }
        }
        _ => {
            let range = workbook.worksheet_range(sheet).map_err(damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            for (row, column, value) in range.used_cells() {
                let (row, column) = (top + row as u32, left + column as u32);
                add((row, column), value, Format::of_date(layout.shows_time(row.saturating_add(1), column)))?;
            }
        }
    }
    table.end_row(last_row.saturating_add(1), 0);
    Ok(table)
}
