//! A workbook's cell as text that has only one reading, and says what the sheet shows.

use calamine::{Data, ExcelDateTime};

use crate::notation::{Unit, words};
use crate::orders::formats::spell_length;
use crate::orders::table::{Cell, Kind, Table};

/// A time cell below this many days is a length of time, and no date.
const LONGEST_CLOCK_DAYS: f64 = 366.0;

/// What a number format adds to the meaning of a value.
#[derive(Clone, Copy, Default)]
pub(in crate::orders::formats) struct Format {
    /// From `0 "min"`.
    unit: Option<Unit>,
    /// From `000000`.
    digits: usize,
    /// From `h:mm`.
    hides_seconds: bool,
    /// From `[h]:mm` or `Short Time`.
    is_clock: bool,
    /// From `yyyy-mm-dd hh:mm`. Midnight is then a time like any other, and no date alone.
    pub shows_hours: bool,
}

impl Format {
    pub fn of(code: &str) -> Self {
        let code = code.split(';').next().unwrap_or_default().to_lowercase();
        let is_literal = code.contains(['"', '\\']);
        let letters: String = code.replace("general", "").chars().filter(|letter| !"\"\\".contains(*letter)).collect();
        let word = words::split(&letters).map(|word| word.trim_start_matches('0')).find(|word| !word.is_empty());
        Self {
            // A lone "m" may be metres.
            unit: word.filter(|word| is_literal && *word != "m").and_then(Unit::named),
            digits: if code.len() <= 32 && code.bytes().all(|byte| byte == b'0') { code.len() } else { 0 },
            is_clock: !code.contains(['d', 'y']) && ["h:m", "h]:m", "m:s", "m]:s"].iter().any(|it| code.contains(it))
                || code.ends_with(" time"),
            hides_seconds: code.contains('h') && !code.contains('s'),
            shows_hours: shows_hours(&code),
        }
    }

    pub fn of_date(shows_hours: bool) -> Self {
        Self { shows_hours, ..Self::default() }
    }

    /// A moment in ISO 8601, with its midnight only if the sheet shows that.
    pub fn spell_iso(self, moment: &str) -> String {
        let day = moment.strip_suffix("T00:00:00").unwrap_or(moment);
        if self.shows_hours && !day.contains('T') { format!("{day} 00:00:00") } else { day.to_owned() }
    }
}

/// An "h" counts only outside quotes and brackets. XML has names for some formats.
fn shows_hours(code: &str) -> bool {
    if code.ends_with(" date") {
        return code == "general date";
    }
    code.split(['"', '[', ']']).step_by(2).any(|part| part.replace("\\h", "").contains('h'))
}

pub(in crate::orders::formats) fn push(table: &mut Table, column: u32, value: &Data, format: Format) {
    match value {
        Data::Empty => {}
        Data::Float(days) if format.is_clock => table.push_text(column, &spell_length(*days, !format.hides_seconds)),
        Data::Int(_) | Data::Float(_) => {
            let mut text = value.to_string();
            if text.len() < format.digits && text.bytes().all(|byte| byte.is_ascii_digit()) {
                text.insert_str(0, &"0".repeat(format.digits - text.len()));
            }
            table.push(column, Cell { kind: Kind::Number(format.unit), ..Cell::text(&text) });
        }
        Data::String(text) | Data::DurationIso(text) => table.push_text(column, text),
        Data::DateTimeIso(text) => table.push_text(column, &format.spell_iso(text)),
        Data::DateTime(moment) => table.push_text(column, &spell(moment, format)),
        Data::Bool(_) | Data::Error(_) => table.push_text(column, &value.to_string()),
    }
}

fn spell(moment: &ExcelDateTime, format: Format) -> String {
    let days = moment.as_f64();
    if moment.is_duration() || days < LONGEST_CLOCK_DAYS {
        return spell_length(days, !format.hides_seconds);
    }
    let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
    let is_date_alone = (hour, minute, second) == (0, 0, 0) && !format.shows_hours;
    let time = if is_date_alone { String::new() } else { format!(" {hour:02}:{minute:02}:{second:02}") };
    format!("{year}-{month:02}-{day:02}{time}")
}
