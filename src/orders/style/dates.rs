//! What all the dates of a file show together.

use jiff::civil::Date;

use crate::instance::echo;
use crate::notation::{self, DateOrder, WrittenDate, words};
use crate::orders::header::Column;
use crate::orders::mapping::{DueAs, Midnight};
use crate::orders::question::{Error, Question};
use crate::orders::rows::Rows;

const ORDERS: [DateOrder; 3] = [DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd];

#[derive(Debug, Default)]
pub(in crate::orders) struct Dates {
    /// Whether any is written as a date, and not as a plain number.
    pub are_written: bool,
    /// The orders in which every date can be read; never none.
    pub orders: Vec<DateOrder>,
    /// Whether `12/2027` is a week.
    pub are_weeks: bool,
    /// Whether 00:00 stands for a date alone, which is how databases write one.
    pub midnight_is_a_date: bool,
    /// The first row that is due at 00:00, and whether any is due at another time.
    pub first_midnight: Option<u32>,
    pub have_other_times: bool,
    pub have_offsets: bool,
}

/// 9999-12-31, and the other last days that systems write for "no deadline".
pub(in crate::orders) fn is_never(day: Date) -> bool {
    day.year() == 9999 || day.year() >= 2999 && matches!((day.month(), day.day()), (12, 31) | (1, 1))
}

/// A workbook's first days are spelled as lengths of time.
pub(in crate::orders) fn says_no_date(text: &str) -> bool {
    notation::means_no_date(text) || ["24:00:00", "48:00:00"].contains(&text)
}

/// A date as it stands in the file.
#[derive(Clone, Copy)]
struct Example<'a> {
    row: u32,
    column: &'a Column,
    text: &'a str,
}

impl Dates {
    pub(super) fn of(rows: &Rows) -> Result<Self, Error> {
        let columns = &rows.columns;
        let mapping = rows.mapping;
        let names_weeks =
            words::split(&columns.due.day.name.to_lowercase()).any(|word| word.len() > 1 && words::WEEK.has(word));
        let mut dates = Self { are_weeks: names_weeks || mapping.due_as == Some(DueAs::Week), ..Self::default() };
        // For each order, the first date that rules it out.
        let mut against = [None; 3];
        for column in columns.release.iter().chain([&columns.due]).map(|date| &date.day) {
            let mut last = "";
            for (row, cell) in
                rows.cells(column).filter(|(_, cell)| !cell.text.bytes().all(|byte| byte.is_ascii_digit()))
            {
                if std::mem::replace(&mut last, cell.text) != cell.text && !says_no_date(cell.text) {
                    let example = Example { row: row.number, column, text: cell.text };
                    dates.observe(example, *column == columns.due.day, &mut against);
                }
            }
        }
        for (row, cell) in
            columns.due.time.iter().filter(|column| !column.is_like(words::YEAR)).flat_map(|column| rows.cells(column))
        {
            let is_midnight = cell.text.bytes().all(|byte| byte == b'0') || notation::time_of_day(cell.text) == Some(0);
            dates.note_time(row.number, is_midnight);
        }
        let all_at_midnight = dates.first_midnight.is_some() && !dates.have_other_times;
        dates.midnight_is_a_date = mapping.midnight.map_or(all_at_midnight, |edge| edge == Midnight::End);
        dates.orders = match (mapping.date_order, against) {
            (Some(order), _) => vec![order],
            (None, [Some(month_first), Some(day_first), Some(_)]) => return Err(mixed_orders(month_first, day_first)),
            _ => ORDERS.into_iter().zip(against).filter(|(_, date)| date.is_none()).map(|(order, _)| order).collect(),
        };
        Ok(dates)
    }

    fn observe<'a>(&mut self, example: Example<'a>, is_due: bool, against: &mut [Option<Example<'a>>; 3]) {
        let Some(date) = WrittenDate::parse(example.text) else {
            let with_year = format!("{}/2000", example.text);
            self.are_written |=
                notation::week(example.text, self.are_weeks).or(notation::week(&with_year, false)).is_some();
            return;
        };
        let readings = date.readings();
        if readings.iter().any(Option::is_some) {
            for (first, _) in against.iter_mut().zip(readings).filter(|(_, day)| day.is_none()) {
                first.get_or_insert(example);
            }
        }
        if readings.into_iter().flatten().any(is_never) {
            return;
        }
        self.are_written = true;
        self.have_offsets |= is_due && date.offset.is_some();
        if is_due
            && let Some(time) = date.time
            && (time > 0 || date.offset.is_none())
        {
            self.note_time(example.row, time == 0);
        }
    }

    fn note_time(&mut self, row: u32, is_midnight: bool) {
        if is_midnight {
            self.first_midnight.get_or_insert(row);
        } else {
            self.have_other_times = true;
        }
    }
}

fn mixed_orders(month_first: Example, day_first: Example) -> Error {
    let text = format!(
        "row {}, column {}: {} does not have the day first, but {} in row {} has; \
         mend one, or give --date-order to see all that differ",
        month_first.row,
        echo(&month_first.column.name),
        echo(month_first.text),
        echo(day_first.text),
        day_first.row,
    );
    Question::new(text).into()
}
