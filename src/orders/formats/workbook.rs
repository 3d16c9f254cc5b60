//! XLSX, XLS and ODS. Date and time cells become text that has only one reading.

use std::cell::Cell;
use std::fmt::Display;
use std::io::Cursor;
use std::panic;
use std::sync::Once;

use calamine::{Data, ExcelDateTime, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, Xlsx};

use crate::orders::table::Table;
use crate::orders::{Error, Mapping};

/// A time cell below this many days is a length of time, and no date.
const LONGEST_CLOCK_DAYS: f64 = 366.0;

pub(super) fn damaged(error: impl Display) -> Error {
    Error(format!("cannot read the workbook ({error}); save it again as XLSX or CSV, without a password"))
}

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
    let mut workbook = open(bytes)?;
    let (mut tables, mut room) = (Vec::new(), mapping.max_bytes());
    for sheet in workbook.sheets_metadata().to_vec() {
        let asked = mapping.sheet.as_ref().is_some_and(|name| name.to_lowercase() == sheet.name.to_lowercase());
        if sheet.typ != SheetType::WorkSheet || !(asked || sheet.visible == SheetVisible::Visible) {
            continue;
        }
        let (mut table, mut last_row) = (Table::named(&sheet.name), 0_u32);
        let mut add = |(row, column): (u32, u32), value: &Data| {
            if row != last_row {
                table.end_row(last_row.saturating_add(1), 0);
                last_row = row;
            }
            push(&mut table, column, value);
            // Many cells can share one long text, which the file holds only once.
            if table.size() <= room { Ok(()) } else { Err(mapping.too_large("unpacks to")) }
        };
        if let Sheets::Xlsx(xlsx) = &mut workbook {
            let mut cells = xlsx.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
            while let Some(cell) = cells.next_cell().map_err(damaged)? {
                add(cell.get_position(), &cell.get_value().clone().into())?;
            }
        } else {
            let range = workbook.worksheet_range(&sheet.name).map_err(damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            range
                .used_cells()
                .try_for_each(|(row, column, value)| add((top + row as u32, left + column as u32), value))?;
        }
        table.end_row(last_row.saturating_add(1), 0);
        room -= table.size();
        tables.push(table);
    }
    Ok(tables)
}

fn open(bytes: &[u8]) -> Result<Sheets<Cursor<&[u8]>>, Error> {
    let source = || Cursor::new(bytes);
    if !bytes.starts_with(b"PK") {
        return Xls::new(source()).map(Sheets::Xls).map_err(damaged);
    }
    Xlsx::new(source())
        .map(Sheets::Xlsx)
        .or_else(|error| Ods::new(source()).map(Sheets::Ods).map_err(|_| damaged(error)))
}

fn push(table: &mut Table, column: u32, value: &Data) {
    match value {
        Data::Empty => {}
        Data::Int(_) | Data::Float(_) => table.push_number(column, &value.to_string()),
        Data::String(text) | Data::DurationIso(text) => table.push_text(column, text),
        Data::DateTimeIso(text) => table.push_text(column, text.strip_suffix("T00:00:00").unwrap_or(text)),
        Data::DateTime(moment) => table.push_text(column, &spell(moment)),
        Data::Bool(_) | Data::Error(_) => table.push_text(column, &value.to_string()),
    }
}

fn spell(moment: &ExcelDateTime) -> String {
    let days = moment.as_f64();
    if moment.is_duration() || days < LONGEST_CLOCK_DAYS {
        let (sign, millis) = (if days < 0.0 { "-" } else { "" }, (days.abs() * 86_400_000.0).round() as u64);
        let seconds = millis / 1000;
        return format!("{sign}{}:{:02}:{:02}.{:03}", seconds / 3600, seconds / 60 % 60, seconds % 60, millis % 1000);
    }
    let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
    let time =
        if (hour, minute, second) == (0, 0, 0) { String::new() } else { format!(" {hour:02}:{minute:02}:{second:02}") };
    format!("{year}-{month:02}-{day:02}{time}")
}
