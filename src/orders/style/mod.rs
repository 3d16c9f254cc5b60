//! What whole columns show that one cell does not: the order of dates, the decimal mark, units.

mod dates;

pub(super) use dates::{Dates, is_never, says_no_date};

use super::header::{Column, Place};
use super::mapping::Mapping;
use super::question::Error;
use super::rows::Rows;
use super::sheet::Work;
use super::table::Cell;
use crate::notation::{Clock, Decimal, Mark, Marks, Scale, Unit, words};

#[derive(Debug)]
pub(super) struct Style {
    marks: Marks,
    /// The lookup may come from another country.
    lookup_marks: Marks,
    /// Of the duration or the time per piece.
    pub work: Scale,
    pub setup: Scale,
    /// The time in which the pieces of a rate are made.
    pub rate_period: (i64, Unit),
    /// How many pieces the time per piece is for, if no column says so.
    pub batch: i64,
    pub dates: Dates,
    /// The fewest cells that a row of delimited text has.
    pub narrowest: u32,
}

impl Style {
    pub fn of(rows: &Rows) -> Result<Self, Error> {
        let Rows { columns, mapping, sheet, .. } = rows;
        let heading = columns.work.time().heading();
        let scale = |column: Option<&Column>, unit| {
            let heading = column.map(Column::heading).unwrap_or_default();
            // In a column of minutes, 7:30 is as likely to be minutes and seconds.
            let usual = heading.unit.is_none_or(|unit| unit >= Unit::Hours).then_some(Clock::HoursAndMinutes);
            Scale {
                unit,
                clock: mapping.colon.or(heading.clock).or(usual),
                is_dotted: heading.is_dotted,
                day: mapping.day.map(|day| day.0),
            }
        };
        let setup = columns.setup.as_ref();
        let setup_unit = mapping.setup_unit.or_else(|| setup?.heading().unit).or(mapping.unit);
        let lookup_delimiter = sheet.lookup.as_ref().and_then(|lookup| lookup.table.origin.delimiter);
        Ok(Self {
            marks: marks(rows, |place| matches!(place, Place::Sheet(_)), sheet.table.origin.delimiter),
            lookup_marks: marks(rows, |place| matches!(place, Place::Lookup(_)), lookup_delimiter),
            work: scale(Some(columns.work.time()), mapping.unit.or(heading.unit)),
            setup: scale(setup, setup_unit),
            rate_period: heading.period().unwrap_or((1, Unit::Hours)),
            batch: heading.pieces().unwrap_or(1),
            dates: Dates::of(rows)?,
            narrowest: rows.iter().map(|row| row.width).min().unwrap_or(0),
        })
    }

    /// The scale of a wait or a lead time, which is real time. Its column's name says its unit. Failing that, a
    /// lead time is in days, and a wait in the unit of the work.
    pub fn elapsed(&self, flag: &str, column: &Column, mapping: &Mapping) -> Scale {
        let named = words::split(&column.name.to_lowercase()).filter(|word| word.len() > 1).find_map(Unit::named);
        let usual = if flag == "lead-time" { Some(Unit::Days) } else { mapping.unit.or(self.work.unit) };
        Scale { unit: column.heading().unit.or(named).or(usual), is_dotted: false, day: Some(24 * 3600), ..self.work }
    }

    /// Whether it is a number or a duration with a minus.
    pub fn is_below_zero(&self, column: &Column, cell: Cell) -> bool {
        match self.marks(column, cell).number(cell.text) {
            Ok(number) => number < Decimal::ZERO,
            Err(_) => cell.text.strip_prefix(['-', '−']).is_some_and(|rest| rest.starts_with(char::is_numeric)),
        }
    }

    pub fn marks(&self, column: &Column, cell: Cell) -> Marks {
        match column.place {
            _ if cell.is_number() => Marks::given(Mark::Point),
            Place::Sheet(_) => self.marks,
            Place::Lookup(_) => self.lookup_marks,
            Place::Constant => Marks::default().or_points(),
        }
    }
}

/// The decimal marks that the numbers of one table use.
fn marks(rows: &Rows, is_in_table: fn(Place) -> bool, delimiter: Option<u8>) -> Marks {
    if let Some(mark) = rows.mapping.decimal {
        return Marks::given(mark);
    }
    let columns = &rows.columns;
    let work = match &columns.work {
        Work::Whole(time) => vec![time],
        Work::PerPiece { quantity, time, batch } => [quantity, time].into_iter().chain(batch).collect(),
        Work::PerHour { quantity, rate } => vec![quantity, rate],
    };
    let numeric =
        work.into_iter().chain(&columns.setup).chain(&columns.weight).filter(|column| is_in_table(column.place));
    let mut marks = Marks::default();
    for (_, cell) in numeric.flat_map(|column| rows.cells(column)).filter(|(_, cell)| !cell.is_number()) {
        marks.observe(cell.text);
    }
    // Where the decimal mark is a comma, cells are parted by something else.
    if delimiter == Some(b',') { marks.or_points() } else { marks }
}
