//! What whole columns show that one cell does not: the order of dates, the decimal mark, units.

use super::columns::{Columns, Work};
use super::table::{Cell, Table};
use super::{Error, Mapping, due};
use crate::instance::echo;
use crate::notation::{DateOrder, Mark, Marks, Unit, WrittenDate};

const ORDERS: [DateOrder; 3] = [DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd];

#[derive(Debug)]
pub(super) struct Style {
    marks: Marks,
    /// Of plain numbers for the duration or the time per piece, and for the set-up.
    pub unit: Option<Unit>,
    pub setup_unit: Option<Unit>,
    pub has_dates: bool,
    /// The fewest cells that a row of delimited text has.
    pub narrowest: u32,
    /// The orders in which every date can be read; never none.
    pub orders: Vec<DateOrder>,
    /// There are times, and all are 00:00. That is how databases write a date alone.
    pub midnight_is_a_date: bool,
}

impl Style {
    pub fn of(table: &Table, columns: &Columns, mapping: &Mapping) -> Result<Self, Error> {
        let (mut has_dates, mut midnight, mut other_times) = (false, false, false);
        // For each order, the first date that rules it out.
        let (mut against, mut last) = ([None; 3], (0, ""));
        let dates = columns.release.iter().chain([&columns.due]);
        for (column, row) in dates.flat_map(|column| columns.body(table).map(move |row| (column, row))) {
            let text = table.cell(row, column.at).text;
            let is_due = column.at == columns.due.at;
            if std::mem::replace(&mut last, (column.at, text)) == (column.at, text)
                || text.bytes().all(|byte| byte.is_ascii_digit())
            {
                continue;
            }
            let Some(date) = WrittenDate::parse(text) else { continue };
            let readings = date.readings();
            if readings.iter().any(Option::is_some) {
                let ruled_out = against.iter_mut().zip(readings).filter(|(_, day)| day.is_none());
                ruled_out.for_each(|(first, _)| _ = first.get_or_insert((row.number, text, column)));
            }
            if !readings.into_iter().flatten().any(due::is_never) {
                has_dates = true;
                midnight |= is_due && date.time == Some(0) && date.offset.is_none();
                other_times |= is_due && date.time.is_some_and(|time| time > 0);
            }
        }
        let orders = match (mapping.date_order, against) {
            (Some(order), _) => vec![order],
            (None, [Some((row, month_first, column)), Some((other_row, day_first, _)), Some(_)]) => {
                return Err(Error(format!(
                    "row {row}, column {}: {} does not have the day first, but {} in row {other_row} has; \
                     mend one, or give --date-order to see all that differ",
                    echo(&column.name),
                    echo(month_first),
                    echo(day_first),
                )));
            }
            _ => ORDERS.into_iter().zip(against).filter(|(_, date)| date.is_none()).map(|(order, _)| order).collect(),
        };
        let marks = mapping.decimal.map_or_else(|| marks(table, columns), Marks::given);
        let unit = match &columns.work {
            Work::Whole(time) | Work::PerPiece { time, .. } => mapping.unit.or_else(|| time.unit()),
            Work::PerHour { .. } => None,
        };
        let setup_unit = mapping.setup_unit.or_else(|| columns.setup.as_ref()?.unit()).or(mapping.unit);
        let narrowest = columns.body(table).map(|row| row.width).min().unwrap_or(0);
        Ok(Self { marks, narrowest, unit, setup_unit, has_dates, orders, midnight_is_a_date: midnight && !other_times })
    }

    pub fn marks(&self, cell: Cell) -> Marks {
        if cell.is_number { Marks::given(Mark::Point) } else { self.marks }
    }
}

fn marks(table: &Table, columns: &Columns) -> Marks {
    let mut numeric = match &columns.work {
        Work::Whole(time) => vec![time],
        Work::PerPiece { quantity, time: other } | Work::PerHour { quantity, rate: other } => vec![quantity, other],
    };
    numeric.extend(columns.setup.iter().chain(&columns.weight));
    let cells = columns.body(table).flat_map(|row| numeric.iter().map(move |column| table.cell(row, column.at)));
    let mut marks = Marks::default();
    cells.filter(|cell| !cell.is_number).for_each(|cell| marks.observe(cell.text));
    // Where the decimal mark is a comma, cells are parted by something else.
    if table.delimiter == Some(b',') { marks.or_points() } else { marks }
}
