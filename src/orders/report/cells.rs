//! Values as the cells of a CSV file or a workbook.

use std::borrow::Cow;

use jiff::Timestamp;
use rust_xlsxwriter::{Format, Worksheet, XlsxError};

use super::guard::guarded;
use crate::instance::Units;
use crate::notation;

const DAY: f64 = 86_400.0;
/// 1970-01-01 and 9999-12-31, as spreadsheets count days.
const UNIX_SERIAL: f64 = 25_569.0;
const NEVER_SERIAL: f64 = 2_958_465.0;

/// Without a time zone, each kind of time is written as ticks.
pub(super) enum Value<'a> {
    Text(Cow<'a, str>),
    Number(i64),
    Seconds(i64),
    /// Seconds by the wall clock, which are written as days.
    Days(i64),
    Time(i64),
    /// At midnight, it is written as the day that it ends.
    Deadline(i64),
}

impl<'a> Value<'a> {
    pub const EMPTY: Self = Self::Text(Cow::Borrowed(""));

    pub fn text(text: impl Into<Cow<'a, str>>) -> Self {
        Self::Text(text.into())
    }

    pub fn yes_or_no(is_so: bool) -> Self {
        Self::text(if is_so { "yes" } else { "no" })
    }

    fn in_units(self, units: &Units) -> Self {
        match self {
            Self::Text(_) | Self::Number(_) => self,
            Self::Seconds(count) | Self::Days(count) | Self::Time(count) | Self::Deadline(count)
                if units.zone().is_none() =>
            {
                Self::Number(count)
            }
            Self::Time(at) | Self::Deadline(at) => in_repeated_hour(at, units).unwrap_or(self),
            Self::Seconds(_) | Self::Days(_) => self,
        }
    }

    pub fn for_csv(self, units: &Units) -> String {
        match self.in_units(units) {
            Self::Text(text) => guarded(&text),
            Self::Number(number) => number.to_string(),
            Self::Seconds(all) => format!("{}:{:02}:{:02}", all / 3600, all / 60 % 60, all % 60),
            Self::Days(seconds) => days(seconds).to_string(),
            Self::Time(time) => units.time(time),
            Self::Deadline(due) if units.is_no_deadline(due) => "9999-12-31".to_owned(),
            Self::Deadline(due) => units.deadline(due).trim_end_matches(" 24:00").to_owned(),
        }
    }
}

/// Writes a table onto a sheet, row by row.
pub(super) struct SheetWriter {
    sheet: Worksheet,
    header_row: u32,
    last_row: u32,
    last_column: u16,
    text: Format,
    length: Format,
    time: Format,
    day: Format,
}

impl SheetWriter {
    /// Each column has a name and a width.
    pub fn new<'a>(
        mut sheet: Worksheet,
        header_row: u32,
        columns: impl Iterator<Item = (Cow<'a, str>, u16)>,
    ) -> Result<Self, XlsxError> {
        let bold = Format::new().set_bold();
        let mut last_column = 0;
        for (column, (name, width)) in (0..=u16::MAX).zip(columns) {
            sheet.set_column_width(column, width)?;
            sheet.write_string_with_format(header_row, column, name, &bold)?;
            last_column = column;
        }
        sheet.set_freeze_panes(header_row + 1, 0)?;
        let formats = ["@", "[h]:mm:ss", "yyyy-mm-dd hh:mm", "yyyy-mm-dd"];
        let [text, length, time, day] = formats.map(|code| Format::new().set_num_format(code));
        Ok(Self { sheet, header_row, last_row: header_row, last_column, text, length, time, day })
    }

    pub fn push<'a>(&mut self, values: impl IntoIterator<Item = Value<'a>>, units: &Units) -> Result<(), XlsxError> {
        self.last_row += 1;
        for (column, value) in (0..=self.last_column).zip(values) {
            let (number, format) = match value.in_units(units) {
                Value::Text(words) if words.is_empty() => continue,
                Value::Text(words) => {
                    self.sheet.write_string_with_format(self.last_row, column, words, &self.text)?;
                    continue;
                }
                Value::Number(number) => (number as f64, &Format::default()),
                Value::Days(seconds) => (days(seconds), &Format::default()),
                Value::Seconds(seconds) => (seconds as f64 / DAY, &self.length),
                Value::Deadline(due) if units.is_no_deadline(due) => (NEVER_SERIAL, &self.day),
                Value::Deadline(due) if serial(due, units).fract() == 0.0 => (serial(due, units) - 1.0, &self.day),
                Value::Time(at) | Value::Deadline(at) => (serial(at, units), &self.time),
            };
            self.sheet.write_number_with_format(self.last_row, column, number, format)?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Worksheet, XlsxError> {
        self.sheet.autofilter(self.header_row, 0, self.last_row, self.last_column)?;
        Ok(self.sheet)
    }
}

/// Rounded to a tenth of a day. A delay is at least 0.1, so that it never shows as zero.
fn days(seconds: i64) -> f64 {
    let tenths = (seconds as f64 / DAY * 10.0).round();
    if seconds > 0 { tenths.max(1.0) / 10.0 } else { tenths / 10.0 }
}

/// When the clocks go back, a local time happens twice. Only its offset then says which is meant.
fn in_repeated_hour(time: i64, units: &Units) -> Option<Value<'static>> {
    let zone = units.zone()?;
    let local = zone.to_datetime(Timestamp::from_second(time).ok()?);
    if !zone.to_ambiguous_timestamp(local).is_ambiguous() {
        return None;
    }
    notation::write_rfc3339(time, units).map(|text| Value::Text(text.into()))
}

/// The local time in days.
fn serial(time: i64, units: &Units) -> f64 {
    let offset =
        units.zone().zip(Timestamp::from_second(time).ok()).map_or(0, |(zone, at)| zone.to_offset(at).seconds());
    (time + i64::from(offset)) as f64 / DAY + UNIX_SERIAL
}
