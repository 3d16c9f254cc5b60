//! A cell as a due date or a release date.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, Time, date};
use jiff::tz::TimeZone;

use super::DueAs;
use super::style::Style;
use super::table::Cell;
use crate::instance::Units;
use crate::notation::{DateOrder, Decimal, Edge, Unread, WrittenDate};

const DAY: i64 = 24 * 60 * 60;
const SERIAL_ZERO: DateTime = date(1899, 12, 30).at(0, 0, 0, 0);
const UNIX_ZERO: DateTime = date(1970, 1, 1).at(0, 0, 0, 0);
const NO_DATE: Unread = Unread::Wrong("is not a date such as 2027-01-18, 18.01.2027 14:00 or Jan 18, 2027");
const NO_SUCH_DAY: Unread = Unread::Wrong("is not a day of the calendar");

/// 9999-12-31, and the other last days that systems write for "no deadline".
pub(super) fn is_never(day: Date) -> bool {
    day.year() == 9999 || day.year() >= 2999 && matches!((day.month(), day.day()), (12, 31) | (1, 1))
}

/// `edge` is the end of its day that a date alone stands for.
pub(super) fn read(cell: Cell, style: &Style, due_as: Option<DueAs>, units: &Units, edge: Edge) -> Result<i64, Unread> {
    if cell.text.is_empty() {
        return Err(Unread::Wrong("is empty; give it a date, or all such rows one with --blank-due"));
    }
    let due = match (style.marks(cell).number(cell.text), units.zone()) {
        (Ok(number), None) => {
            let ticks =
                number.whole().ok_or(Unread::Unclear("is not a whole number of ticks; for dates, give --due-as"))?;
            return units.range().contains(&ticks).then_some(ticks).ok_or(Unread::Wrong("is not within ±10^15"));
        }
        (Ok(number), Some(_)) => from_number(number, due_as)?,
        (Err(Unread::Wrong(_)), None) if WrittenDate::parse(cell.text).is_none() => {
            return Err(Unread::Wrong("is neither a whole number nor a date"));
        }
        (Err(Unread::Wrong(_)), _) => from_text(cell.text, style)?,
        (Err(unclear), _) => return Err(unclear),
    };
    match units.zone() {
        _ if is_never(due.day) && edge == Edge::Start => {
            Err(Unread::Wrong("means never, so the job could not be planned"))
        }
        _ if is_never(due.day) => Ok(*units.range().end()),
        None => Err(Unread::Unclear("is a date, but the instance counts in ticks; use one with a --time-zone")),
        Some(_) if !(1899..=2999).contains(&due.day.year()) => Err(Unread::Wrong("is not in the years 1899 to 2999")),
        // An order from before 1970 is as overdue as one from then.
        Some(zone) => due.instant(zone, edge).map(|instant| units.clamp(instant)).ok_or(NO_DATE),
    }
}

struct Due {
    day: Date,
    /// Seconds from midnight. Without any, it is a date alone.
    time: Option<i64>,
    offset: Option<i64>,
}

impl Due {
    fn after(zero: DateTime, seconds: i64, offset: Option<i64>) -> Option<Self> {
        let day = zero.checked_add(SignedDuration::from_secs(seconds)).ok()?.date();
        let time = Some(seconds.rem_euclid(DAY)).filter(|&time| time > 0 || offset.is_some());
        Some(Self { day, time, offset })
    }

    fn instant(&self, zone: &TimeZone, edge: Edge) -> Option<i64> {
        let time = SignedDuration::from_secs(self.time.unwrap_or(if edge == Edge::End { DAY } else { 0 }));
        let local = self.day.to_datetime(Time::midnight()).checked_add(time).ok()?;
        match self.offset {
            Some(offset) => Some(local.duration_since(UNIX_ZERO).as_secs() - offset),
            None => Some(zone.to_timestamp(local).ok()?.as_second()),
        }
    }
}

fn from_text(text: &str, style: &Style) -> Result<Due, Unread> {
    let written = WrittenDate::parse(text).ok_or(NO_DATE)?;
    let day = match style.orders[..] {
        [order] => written.day(order).ok_or_else(|| match written.readings() {
            [None, None, None] => NO_SUCH_DAY,
            _ => Unread::Wrong("is not a day in that --date-order"),
        })?,
        _ => {
            let readings = written.readings();
            let mut days = style.orders.iter().filter_map(|&order| readings[order as usize]);
            let day = days.next().ok_or(NO_SUCH_DAY)?;
            if days.any(|other| other != day) {
                return Err(Unread::Unclear(if readings[DateOrder::Ymd as usize].is_some() {
                    "may begin with the day, month or year; give --date-order dmy, mdy or ymd"
                } else {
                    "may have the day or the month first; give --date-order dmy or --date-order mdy"
                }));
            }
            day
        }
    };
    let time = written.time.filter(|&time| time > 0 || written.offset.is_some() || !style.midnight_is_a_date);
    Ok(Due { day, time: time.map(i64::from), offset: written.offset.map(i64::from) })
}

fn from_number(number: Decimal, due_as: Option<DueAs>) -> Result<Due, Unread> {
    let read = |kind| match kind {
        DueAs::Serial => Due::after(SERIAL_ZERO, number.times(Decimal::of(DAY)).rounded(), None),
        DueAs::Yyyymmdd => {
            let day = WrittenDate::parse(&number.whole()?.to_string())?.day(DateOrder::Ymd)?;
            Some(Due { day, time: None, offset: None })
        }
        DueAs::Unix => Due::after(UNIX_ZERO, number.rounded(), Some(0)),
        DueAs::UnixMs => Due::after(UNIX_ZERO, number.rounded().div_euclid(1000), Some(0)),
        DueAs::Ticks => None,
    };
    if let Some(kind) = due_as {
        return read(kind).ok_or(Unread::Wrong("is not a date of the kind that --due-as names"));
    }
    let plausible = |due: &Due| (1980..2100).contains(&due.day.year()) || due.day == date(9999, 12, 31);
    [DueAs::Serial, DueAs::Yyyymmdd].into_iter().filter_map(read).find(plausible).ok_or(Unread::Unclear(
        "is a plain number and no likely date; give --due-as ticks, serial, yyyymmdd, unix or unix-ms",
    ))
}
