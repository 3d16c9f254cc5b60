//! Times: `2027-03-05 14:00`, a date or a time of day alone, RFC 3339, `tomorrow`, `+2h`.

use jiff::Timestamp;
use jiff::civil::{Date, Time};
use jiff::tz::TimeZone;

use crate::instance::{Units, echo};

/// Which end of its day a date alone stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Edge {
    /// For when something begins.
    Start,
    /// For when something is due or over.
    End,
}

/// Unix seconds; or ticks, without a time zone. `now`, `today` and `+2h` count from `clock`.
pub(crate) fn time(text: &str, units: &Units, clock: i64, edge: Edge) -> Result<i64, String> {
    let written = text.trim().to_lowercase();
    if written == "now" {
        return Ok(clock);
    }
    if let Some(delay) = written.strip_prefix('+') {
        return Ok(clock.saturating_add(super::duration(delay, units)?));
    }
    let Some(zone) = units.zone() else { return super::ticks(text) };
    let exact = written.parse::<Timestamp>().ok().map(Timestamp::as_second);
    exact.or_else(|| local(&written, zone, clock, edge)).ok_or_else(|| {
        format!("{} is not a time such as \"2027-03-05 14:00\", 2027-03-05, 14:00, tomorrow or +2h", echo(text))
    })
}

fn local(text: &str, zone: &TimeZone, clock: i64, edge: Edge) -> Option<i64> {
    let today = zone.to_datetime(Timestamp::from_second(clock).ok()?).date();
    let (day, time) = match text.split_once(' ').or_else(|| text.split_once('t').filter(|(day, _)| day.len() == 10)) {
        Some((day, time)) => (day, time.trim()),
        None if text.contains(':') => ("today", text),
        None => (text, if edge == Edge::End { "24:00" } else { "00:00" }),
    };
    let day = match day {
        "today" => today,
        "tomorrow" => today.tomorrow().ok()?,
        _ => date(day).ok()?,
    };
    let moment = match time {
        "24:00" | "24:00:00" => day.tomorrow().ok()?.to_datetime(Time::midnight()),
        _ => day.to_datetime(Time::strptime("%H:%M", time).or_else(|_| Time::strptime("%H:%M:%S", time)).ok()?),
    };
    Some(zone.to_timestamp(moment).ok()?.as_second())
}

pub(crate) fn date(text: &str) -> Result<Date, String> {
    let day = text.trim().parse().ok().filter(|_| text.trim().len() == 10);
    day.ok_or_else(|| format!("{} is not a date such as 2027-03-05", echo(text)))
}

/// `None` for ticks.
pub(crate) fn write_rfc3339(time: i64, units: &Units) -> Option<String> {
    let (zone, instant) = (units.zone()?, Timestamp::from_second(time).ok()?);
    Some(instant.display_with_offset(zone.to_offset(instant)).to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_times_in_the_instances_zone() {
        let units = Units::new(Some("Europe/Berlin")).unwrap();
        let clock = time("2027-03-27 09:00", &units, 0, Edge::Start).unwrap();
        let read = |text, edge| time(text, &units, clock, edge).map(|time| write_rfc3339(time, &units).unwrap());
        for (text, expected) in [
            ("2027-03-05 14:00", "2027-03-05T14:00:00+01:00"),
            ("2027-07-05T14:00:30", "2027-07-05T14:00:30+02:00"),
            ("2027-03-05T14:00:00Z", "2027-03-05T15:00:00+01:00"),
            ("2027-03-05", "2027-03-06T00:00:00+01:00"),
            ("2027-03-05 24:00", "2027-03-06T00:00:00+01:00"),
            ("Tomorrow", "2027-03-29T00:00:00+02:00"),
            ("tomorrow 8:30", "2027-03-28T08:30:00+02:00"),
            ("14:00", "2027-03-27T14:00:00+01:00"),
            ("+1h30m", "2027-03-27T10:30:00+01:00"),
        ] {
            assert_eq!(read(text, Edge::End).as_deref(), Ok(expected));
        }
        assert_eq!(read("2027-03-05", Edge::Start).unwrap(), "2027-03-05T00:00:00+01:00");
        for text in ["2027-02-30", "03/05/2027", "20270305", "1800000000", "25:00", "", "9999-12-31"] {
            assert!(read(text, Edge::End).is_err(), "{text}");
        }
    }
}
