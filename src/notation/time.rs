//! Times: `2027-03-05 14:00`, a date or a time of day alone, RFC 3339, `tomorrow`, `+2h`.

use jiff::Timestamp;
use jiff::civil::{Date, DateTime, Time};
use jiff::tz::TimeZone;

use super::shift::time_of_day;
use crate::instance::{Calendar, Shift, Units, echo};

/// A range of dates is no longer than this.
const MOST_DAYS: usize = 1000;

const DATE_LENGTH: usize = "2027-03-05".len();

/// Which end of its day a date alone stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Edge {
    /// For when something begins.
    Start,
    /// For when something is due or over.
    End,
}

/// What `now`, `today`, `+2h` and a time of day count from.
#[derive(Clone, Copy)]
pub(crate) struct Present<'a> {
    pub clock: i64,
    pub calendar: &'a Calendar,
}

/// Unix seconds; or ticks, without a time zone.
pub(crate) fn time(text: &str, units: &Units, present: Present, edge: Edge) -> Result<i64, String> {
    let written = text.trim().to_lowercase();
    if written == "now" {
        return Ok(present.clock);
    }
    if let Some(delay) = written.strip_prefix('+') {
        return Ok(present.clock.saturating_add(super::elapsed(delay, units)?));
    }
    let Some(zone) = units.zone() else { return super::number::ticks(text) };
    if written == "9999-12-31" && edge == Edge::End {
        return Ok(*units.range().end());
    }
    let exact = written.parse::<Timestamp>().ok().map(Timestamp::as_second);
    exact.or_else(|| local(&written, zone, present, edge)).ok_or_else(|| {
        format!("{} is not a time such as \"2027-03-05 14:00\", 2027-03-05, 14:00, tomorrow or +2h", echo(text))
    })
}

fn local(text: &str, zone: &TimeZone, present: Present, edge: Edge) -> Option<i64> {
    let now = zone.to_datetime(Timestamp::from_second(present.clock).ok()?);
    let today = now.date();
    // A `t` divides only after a whole date, since `today` and `tomorrow` have one too.
    let split_at_t = || text.split_once('t').filter(|(day, _)| day.len() == DATE_LENGTH);
    let (day, time) = match text.split_once(' ').or_else(split_at_t) {
        Some((day, time)) => (day, time.trim()),
        None if text.contains(':') => {
            let moment = in_night_shift(text, now, present.calendar, edge).or_else(|| on_day(today, text))?;
            return Some(zone.to_timestamp(moment).ok()?.as_second());
        }
        None => (text, if edge == Edge::End { "24:00" } else { "00:00" }),
    };
    let day = match day {
        "today" => today,
        "tomorrow" => today.tomorrow().ok()?,
        _ => date(day).ok()?,
    };
    Some(zone.to_timestamp(on_day(day, time)?).ok()?.as_second())
}

fn on_day(day: Date, time: &str) -> Option<DateTime> {
    Some(match time {
        "24:00" | "24:00:00" => day.tomorrow().ok()?.to_datetime(Time::midnight()),
        _ => day.to_datetime(Time::strptime("%H:%M", time).or_else(|_| Time::strptime("%H:%M:%S", time)).ok()?),
    })
}

/// During a shift that runs past midnight, a time of day within that shift is that shift's.
fn in_night_shift(time: &str, now: DateTime, calendar: &Calendar, edge: Edge) -> Option<DateTime> {
    let within = |shift: &Shift, day: Date| {
        let starts_then = shift.weekdays.contains(&day.weekday().to_monday_one_offset().into())
            && !calendar.holidays.contains(&day.to_string());
        let runs_past_midnight = time_of_day(&shift.end)? <= time_of_day(&shift.start)?;
        if !starts_then || !runs_past_midnight {
            return None;
        }
        let next_day = day.tomorrow().ok()?;
        let span = on_day(day, &shift.start)?..=on_day(next_day, &shift.end)?;
        if !span.contains(&now) {
            return None;
        }
        // In a shift of 24 hours, one time of day is both its start and its end.
        let days = if edge == Edge::Start { [day, next_day] } else { [next_day, day] };
        days.into_iter().filter_map(|day| on_day(day, time)).find(|moment| span.contains(moment))
    };
    let days = [now.date(), now.date().yesterday().ok()?];
    days.into_iter().find_map(|day| calendar.shifts.iter().find_map(|shift| within(shift, day)))
}

fn date(text: &str) -> Result<Date, String> {
    let written = text.trim();
    match written.parse() {
        Ok(day) if written.len() == DATE_LENGTH => Ok(day),
        _ => Err(format!("{} is not a date such as 2027-03-05", echo(text))),
    }
}

/// A date, or all of `FIRST..LAST`.
pub(crate) fn dates(text: &str) -> Result<Vec<Date>, String> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let (first, last) = (date(first)?, date(last)?);
    let days = std::iter::successors(Some(first), |day| day.tomorrow().ok()).take_while(|&day| day <= last);
    let days: Vec<_> = days.take(MOST_DAYS + 1).collect();
    match days.len() {
        1..=MOST_DAYS => Ok(days),
        0 => Err(format!("{} ends before it begins", echo(text))),
        _ => Err(format!("{} is more than {MOST_DAYS} days; give it as downtime", echo(text))),
    }
}

/// A time with its zone's offset. `None` if the instance counts in ticks.
pub(crate) fn write_rfc3339(time: i64, units: &Units) -> Option<String> {
    let zone = units.zone()?;
    let instant = Timestamp::from_second(time).ok()?;
    Some(instant.display_with_offset(zone.to_offset(instant)).to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read_at(clock: &str, calendar: &Calendar, text: &str, edge: Edge) -> Result<String, String> {
        let units = Units::new(Some("Europe/Berlin")).unwrap();
        let clock = time(clock, &units, Present { clock: 0, calendar }, Edge::Start).unwrap();
        time(text, &units, Present { clock, calendar }, edge).map(|time| write_rfc3339(time, &units).unwrap())
    }

    #[test]
    fn a_time_within_the_night_shift_is_that_shifts() {
        let calendar = Calendar { shifts: vec![Shift::new(1..=5, "22:00", "06:00")], ..Calendar::default() };
        for (clock, text, expected) in [
            ("2027-03-01 22:00", "01:00", "2027-03-02T01:00"),
            ("2027-03-01 23:00", "06:00", "2027-03-02T06:00"),
            ("2027-03-02 01:00", "23:30", "2027-03-01T23:30"),
            ("2027-03-02 01:00", "24:00", "2027-03-02T00:00"),
            ("2027-03-02 01:00", "14:00", "2027-03-02T14:00"),
            ("2027-03-01 23:00", "14:00", "2027-03-01T14:00"),
            ("2027-03-01 23:00", "today 01:00", "2027-03-01T01:00"),
            ("2027-03-01 12:00", "01:00", "2027-03-01T01:00"),
            // No shift began on Sunday.
            ("2027-03-01 01:00", "23:00", "2027-03-01T23:00"),
        ] {
            assert_eq!(read_at(clock, &calendar, text, Edge::End).unwrap()[..16], *expected, "{text} at {clock}");
        }
    }

    #[test]
    fn reads_ranges_of_dates() {
        assert_eq!(dates("2027-12-24..2028-01-01").unwrap().len(), 9);
        assert!(dates("2027-12-24..2027-12-23").is_err() && dates("2027-12-24..2127-12-24").is_err());
    }

    #[test]
    fn reads_times_in_the_instances_zone() {
        let read = |text, edge| read_at("2027-03-27 09:00", &Calendar::default(), text, edge);
        for (text, expected) in [
            ("2027-03-05 14:00", "2027-03-05T14:00:00+01:00"),
            ("2027-07-05T14:00:30", "2027-07-05T14:00:30+02:00"),
            ("2027-03-05T14:00:00Z", "2027-03-05T15:00:00+01:00"),
            ("2027-03-05", "2027-03-06T00:00:00+01:00"),
            ("2027-03-05 24:00", "2027-03-06T00:00:00+01:00"),
            ("Tomorrow", "2027-03-29T00:00:00+02:00"),
            ("tomorrow 8:30", "2027-03-28T08:30:00+02:00"),
            ("14:00", "2027-03-27T14:00:00+01:00"),
            ("9999-12-31", "3000-01-01T00:59:59+01:00"),
            ("+1h30m", "2027-03-27T10:30:00+01:00"),
        ] {
            assert_eq!(read(text, Edge::End).as_deref(), Ok(expected));
        }
        assert_eq!(read("2027-03-05", Edge::Start).unwrap(), "2027-03-05T00:00:00+01:00");
        for text in ["2027-02-30", "03/05/2027", "20270305", "1800000000", "25:00", "", "9999-12-30x"] {
            assert!(read(text, Edge::End).is_err(), "{text}");
        }
    }
}
