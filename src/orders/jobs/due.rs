//! A cell as a due date or a release date.

use jiff::civil::{Date, DateTime, Time, date};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};

use crate::notation::{self, DateOrder, Decimal, Edge, Marks, Unread, WrittenDate};
use crate::orders::centre::Destination;
use crate::orders::mapping::{DueAs, Mapping, Midnight};
use crate::orders::style::{Dates, is_never, says_no_date};

const DAY: i64 = 24 * 60 * 60;
const SERIAL_ZERO: DateTime = date(1899, 12, 30).at(0, 0, 0, 0);
const SERIAL_1904_ZERO: DateTime = date(1904, 1, 1).at(0, 0, 0, 0);
const UNIX_ZERO: DateTime = date(1970, 1, 1).at(0, 0, 0, 0);

const NO_DATE: Unread = Unread::Wrong("is not a date such as 2027-01-18, 18.01.2027 14:00, Jan 18, 2027 or 2027-W03");
const NO_SUCH_DAY: Unread = Unread::Wrong("is not a day of the calendar");
const DATE_ORDERS: &[(&str, &str)] = &[("dmy", "day first"), ("mdy", "month first"), ("ymd", "year first")];
pub(in crate::orders) const KINDS_OF_NUMBER: &[(&str, &str)] = &[
    ("serial", "a spreadsheet's days"),
    ("hours", "from the start"),
    ("days", "days from the start"),
    ("week", "calendar weeks"),
    ("yyyymmdd", "yyyymmdd"),
    ("unix", "seconds since 1970"),
    ("unix-ms", "milliseconds since 1970"),
];

/// All that it takes to read one date.
pub(super) struct DateReader<'a> {
    pub dates: &'a Dates,
    pub mapping: &'a Mapping,
    pub destination: &'a Destination<'a>,
    pub marks: Marks,
    pub counts_from_1904: bool,
    /// The end of its day or week that a date alone stands for.
    pub edge: Edge,
}

#[derive(Clone, Copy)]
struct Due {
    day: Date,
    /// Seconds from midnight. Without any, it is a date alone.
    time: Option<i64>,
    offset: Option<i64>,
}

impl DateReader<'_> {
    /// Zero is a time like any other where times count from the start.
    pub fn is_blank(&self, text: &str) -> bool {
        let counts_from_start = matches!(self.mapping.due_as, Some(DueAs::Hours | DueAs::Minutes | DueAs::Days));
        says_no_date(text)
            && !((counts_from_start || self.destination.units.zone().is_none()) && self.marks.number(text).is_ok())
    }

    /// `time` is from a column of its own.
    pub fn read(&self, text: &str, time: Option<i64>) -> Result<i64, Unread> {
        let units = &self.destination.units;
        let week = || match notation::week(text, self.dates.are_weeks) {
            Some(days) => Some(self.edge_of(*days.start(), *days.end())),
            None => self.nearest_week(text, units.zone()?),
        };
        let due = match (self.marks.number(text), units.zone()) {
            (Ok(number), None) => {
                let ticks = number.whole().ok_or(Unread::unclear(
                    "is not a whole number of ticks",
                    "due-as",
                    KINDS_OF_NUMBER,
                ))?;
                if !units.range().contains(&ticks) {
                    return Err(Unread::Wrong("is not within ±10^15"));
                }
                return Ok(ticks);
            }
            (Ok(number), Some(_)) => {
                if self.dates.are_weeks
                    && let Some(due) = week()
                {
                    due
                } else {
                    self.of_number(number)?
                }
            }
            (Err(Unread::Wrong(_)), zone) => match WrittenDate::parse(text) {
                Some(written) => self.of_written(written)?,
                None => week().ok_or(if zone.is_some() {
                    NO_DATE
                } else {
                    Unread::Wrong("is neither a whole number nor a date")
                })?,
            },
            (Err(unclear), _) => return Err(unclear),
        };
        let due = Due { time: time.filter(|&time| time > 0 || !self.dates.midnight_is_a_date).or(due.time), ..due };
        match units.zone() {
            _ if is_never(due.day) && self.edge == Edge::Start => {
                Err(Unread::Wrong("means never, so the job could not be planned"))
            }
            _ if is_never(due.day) => Ok(*units.range().end()),
            None => Err(Unread::unclear(
                "is a date, but the instance counts in ticks; use one with a --time-zone",
                "time-zone",
                &[],
            )),
            Some(_) if !(1899..=2999).contains(&due.day.year()) => {
                Err(Unread::Wrong("is not in the years 1899 to 2999"))
            }
            // An order from before 1970 is as overdue as one from then.
            Some(zone) => self.instant(due, zone).map(|instant| units.clamp(instant)).ok_or(NO_DATE),
        }
    }

    fn instant(&self, due: Due, zone: &TimeZone) -> Option<i64> {
        let time = SignedDuration::from_secs(due.time.unwrap_or(if self.edge == Edge::End { DAY } else { 0 }));
        let local = due.day.to_datetime(Time::midnight()).checked_add(time).ok()?;
        let Some(offset) = due.offset else { return Some(zone.to_timestamp(local).ok()?.as_second()) };
        let instant = local.duration_since(UNIX_ZERO).as_secs() - offset;
        // A date alone may have been written as midnight in UTC, or as local midnight converted to UTC.
        let here = zone.to_datetime(Timestamp::from_second(instant).ok()?);
        match [here, local].into_iter().find(|it| it.time() == Time::midnight()) {
            Some(midnight) if self.mapping.midnight == Some(Midnight::End) => {
                self.instant(Due::on(midnight.date()), zone)
            }
            _ => Some(instant),
        }
    }

    fn edge_of(&self, first: Date, last: Date) -> Due {
        Due::on(if self.edge == Edge::End { last } else { first })
    }

    fn of_written(&self, written: WrittenDate) -> Result<Due, Unread> {
        let day = match self.dates.orders[..] {
            [order] => written.day(order).ok_or_else(|| match written.readings() {
                [None, None, None] => NO_SUCH_DAY,
                _ => Unread::Wrong("is not a day in that --date-order"),
            })?,
            _ => {
                let readings = written.readings();
                let mut days = self.dates.orders.iter().filter_map(|&order| readings[order as usize]);
                let day = days.next().ok_or(NO_SUCH_DAY)?;
                if days.any(|other| other != day) {
                    return Err(match written.is_all_short() {
                        true => Unread::unclear("may begin with the day, month or year", "date-order", DATE_ORDERS),
                        false => {
                            Unread::unclear("may have the day or the month first", "date-order", &DATE_ORDERS[..2])
                        }
                    });
                }
                day
            }
        };
        let time = written.time.filter(|&time| time > 0 || written.offset.is_some() || !self.dates.midnight_is_a_date);
        Ok(Due { day, time: time.map(i64::from), offset: written.offset.map(i64::from) })
    }

    fn of_number(&self, number: Decimal) -> Result<Due, Unread> {
        if number == Decimal::of(99_999_999) {
            return Ok(Due::on(Date::MAX));
        }
        let seconds = |each| number.times(Decimal::of(each)).rounded();
        let from_start = |each| Due::after(UNIX_ZERO, self.destination.start.saturating_add(seconds(each)), Some(0));
        let read = |kind| match kind {
            DueAs::Serial if !self.counts_from_1904 => Due::after(SERIAL_ZERO, seconds(DAY), None),
            DueAs::Serial | DueAs::Serial1904 => Due::after(SERIAL_1904_ZERO, seconds(DAY), None),
            DueAs::Yyyymmdd => {
                // Only the flag makes a date of six digits.
                let century =
                    if self.mapping.due_as.is_some() && number < Decimal::of(1_000_000) { 20_000_000 } else { 0 };
                WrittenDate::parse(&(century + number.whole()?).to_string())?.day(DateOrder::Ymd).map(Due::on)
            }
            DueAs::Unix => Due::after(UNIX_ZERO, seconds(1), Some(0)),
            DueAs::UnixMs => Due::after(UNIX_ZERO, seconds(1).div_euclid(1000), Some(0)),
            DueAs::Hours => from_start(3600),
            DueAs::Minutes => from_start(60),
            DueAs::Days => from_start(DAY),
            DueAs::Ticks | DueAs::Week => None,
        };
        if let Some(kind) = self.mapping.due_as {
            return read(kind).ok_or(Unread::Wrong("is not a date of the kind that --due-as names"));
        }
        let is_likely = |due: &Due| (1980..2100).contains(&due.day.year()) || due.day == date(9999, 12, 31);
        let likely = [DueAs::Serial, DueAs::Yyyymmdd].into_iter().filter_map(read).find(is_likely);
        likely.ok_or(Unread::unclear("is a plain number and no likely date", "due-as", KINDS_OF_NUMBER))
    }

    /// A week without a year is in the year that brings it nearest to the start.
    fn nearest_week(&self, week: &str, zone: &TimeZone) -> Option<Due> {
        let today = zone.to_datetime(Timestamp::from_second(self.destination.start).ok()?).date();
        let weeks = (-1..=1)
            .filter_map(|years| notation::week(&format!("{week}/{}", today.year() + years), self.dates.are_weeks));
        let nearest = weeks.min_by_key(|days| days.start().duration_since(today).abs())?;
        Some(self.edge_of(*nearest.start(), *nearest.end()))
    }
}

impl Due {
    fn on(day: Date) -> Self {
        Self { day, time: None, offset: None }
    }

    fn after(zero: DateTime, seconds: i64, offset: Option<i64>) -> Option<Self> {
        let day = zero.checked_add(SignedDuration::from_secs(seconds)).ok()?.date();
        let since_midnight = seconds.rem_euclid(DAY);
        let is_date_alone = since_midnight == 0 && offset.is_none();
        let time = if is_date_alone { None } else { Some(since_midnight) };
        Some(Self { day, time, offset })
    }
}

/// Seconds from midnight. A spreadsheet counts them as part of a day.
pub(super) fn time_of_day(text: &str, marks: &Marks) -> Result<Option<i64>, Unread> {
    if text.is_empty() || notation::words::NO_DATE.has(&text.to_lowercase()) {
        return Ok(None);
    }
    let part_of_day = marks.number(text).ok().filter(|part| (Decimal::ZERO..Decimal::of(1)).contains(part));
    let hour = text.parse::<u8>().ok().filter(|&hour| hour <= 24 && text.len() <= 2).map(|hour| i64::from(hour) * 3600);
    let written = || hour.or_else(|| notation::time_of_day(text).map(i64::from));
    let time = match part_of_day {
        // "0.30" is half past midnight.
        Some(part) if text.len() != 4 || !text.ends_with('0') => Some(part.times(Decimal::of(DAY / 60)).rounded() * 60),
        _ => written(),
    };
    time.map(Some).ok_or(Unread::Wrong("is not a time of day such as 14:30 or 2:30 PM"))
}
