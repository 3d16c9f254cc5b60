//! Durations: `1h30m`, `90 min`, `1.5h`, `1:30`, `PT1H30M`.

use super::{Decimal, Marks, Unread};
use crate::instance::{Units, echo};

const NO_DURATION: Unread = Unread::Wrong("is not a duration such as 1.5, 1h30m, 90 min or 1:30");

/// What a plain number counts. There are no days, since a working day has no one length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Unit {
    #[value(name = "s", alias = "seconds")]
    Seconds = 1,
    #[value(name = "min", alias = "minutes")]
    Minutes = 60,
    #[value(name = "h", alias = "hours")]
    Hours = 3600,
}

impl Unit {
    /// `word` is in lower case.
    pub fn named(word: &str) -> Option<Self> {
        match word {
            "s" | "sec" | "secs" | "second" | "seconds" | "sek" | "sekunden" => Some(Self::Seconds),
            "m" | "min" | "mins" | "minute" | "minutes" | "minuten" | "minutos" => Some(Self::Minutes),
            "h" | "hr" | "hrs" | "hour" | "hours" | "std" | "stunden" | "heures" | "horas" => Some(Self::Hours),
            _ => None,
        }
    }

    pub fn seconds(self) -> Decimal {
        Decimal::of(self as i64)
    }
}

/// Seconds, to the nearest; or ticks, without a time zone.
pub(crate) fn duration(text: &str, units: &Units) -> Result<i64, String> {
    if units.zone().is_none() {
        return super::ticks(text);
    }
    let seconds = length(text.trim(), None, &Marks::default().or_points()).map(Decimal::rounded);
    let seconds = seconds.ok().filter(|&seconds| seconds < i64::MAX);
    seconds.ok_or_else(|| format!("{} is not a duration such as 1h30m, 90min or 1:30", echo(text)))
}

/// The same for time by the wall clock, which may begin with days of 24 hours: `10d`, `1 day 12h`.
pub(crate) fn elapsed(text: &str, units: &Units) -> Result<i64, String> {
    let written = text.trim().to_lowercase();
    let with_days = ["days", "day", "d"].iter().find_map(|word| written.split_once(word));
    let Some((days, rest)) =
        with_days.filter(|(days, _)| units.zone().is_some() && !days.contains(char::is_alphabetic))
    else {
        return duration(text, units);
    };
    let hours = duration(&format!("{days}h"), units).ok();
    let rest = if rest.is_empty() { Some(0) } else { duration(rest, units).ok() };
    let seconds = hours.zip(rest).and_then(|(hours, rest)| hours.checked_mul(24)?.checked_add(rest));
    seconds.ok_or_else(|| format!("{} is not a time span such as 2h, 1d or 1d12h", echo(text)))
}

/// `3d4h`, or the number of ticks.
pub(crate) fn write_elapsed(span: i64, units: &Units) -> String {
    const DAY: i64 = 24 * 3600;
    match (span / DAY, span % DAY) {
        (0, _) => units.duration(span),
        _ if units.zone().is_none() => units.duration(span),
        (days, 0) => format!("{days}d"),
        (days, rest) => format!("{days}d{}", units.duration(rest.abs())),
    }
}

/// Seconds, not yet rounded. A plain number counts in `unit`.
pub(crate) fn length(text: &str, unit: Option<Unit>, marks: &Marks) -> Result<Decimal, Unread> {
    let text = &*super::narrowed(text);
    if text.starts_with(['-', '−']) && marks.number(text) != Ok(Decimal::ZERO) {
        return Err(Unread::Wrong("is below zero"));
    }
    match (marks.number(text), unit) {
        (Ok(Decimal::ZERO), _) => Ok(Decimal::ZERO),
        (Ok(count), Some(unit)) => Ok(count.times(unit.seconds())),
        (Ok(_), None) => Err(Unread::Unclear("has no unit; give --unit h, --unit min or --unit s")),
        (Err(unclear @ Unread::Unclear(_)), _) => Err(unclear),
        _ if text.contains(['-', '−']) => Err(NO_DURATION),
        _ if text.contains(':') => clock(text).ok_or(NO_DURATION),
        _ => with_units(&text.to_lowercase(), marks),
    }
}

/// Hours and minutes, and perhaps seconds.
fn clock(text: &str) -> Option<Decimal> {
    let (hours, rest) = text.strip_suffix('h').unwrap_or(text).trim_end().split_once(':')?;
    let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "00"));
    let sixtieths = |text: &str| {
        let two_digits = text.bytes().take_while(u8::is_ascii_digit).count() == 2 && !text.contains(['e', 'E']);
        let count = Marks::default().or_points().number(&text.replace(',', ".")).ok()?;
        (two_digits && count < Decimal::of(60)).then_some(count)
    };
    let minutes = i64::from(hours.parse::<u32>().ok()?) * 60 + sixtieths(minutes)?.whole()?;
    Some(Decimal::of(minutes * 60).plus(sixtieths(seconds)?))
}

/// Numbers with a unit after each, the largest first.
fn with_units(text: &str, marks: &Marks) -> Result<Decimal, Unread> {
    let mut rest = text.strip_prefix("pt").or_else(|| text.strip_prefix("p0dt")).unwrap_or(text);
    let (mut total, mut last) = (Decimal::ZERO, None);
    while last.is_none() || !rest.is_empty() {
        let (count, tail) = rest.split_at(rest.find(char::is_alphabetic).ok_or(NO_DURATION)?);
        let (word, tail) = tail.split_at(tail.find(|letter: char| !letter.is_alphabetic()).unwrap_or(tail.len()));
        if matches!(word, "d" | "day" | "days") {
            return Err(Unread::Wrong("is in days, but a working day has no one length; write hours"));
        }
        let unit = Unit::named(word).map(Unit::seconds).filter(|&unit| last.is_none_or(|last| unit < last));
        let unit = unit.ok_or(NO_DURATION)?;
        let count =
            marks.number(count.trim()).map_err(|why| if let Unread::Wrong(_) = why { NO_DURATION } else { why })?;
        (total, last) = (total.plus(count.times(unit)), Some(unit));
        // A mark straight before a digit belongs to the next number.
        rest =
            [". ", ", "].iter().find_map(|gap| tail.strip_prefix(gap)).unwrap_or(if tail == "." { "" } else { tail });
    }
    Ok(total)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_the_usual_spellings_and_guesses_no_unit() {
        let units = Units::new(Some("UTC")).unwrap();
        for text in ["1h30m", "1H 30M", "90 min", "1.5h", "1,5 hours", "1:30", "01:30:00", "5399.5s"] {
            assert_eq!(duration(text, &units), Ok(5400), "{text}");
        }
        assert_eq!(duration("0", &units), Ok(0));
        for text in ["90", "", "-1h", "2d", "1h30", "99999999999999999999h"] {
            assert!(duration(text, &units).is_err(), "{text}");
        }
        assert_eq!(duration("90", &Units::default()), Ok(90));
    }

    #[test]
    fn time_by_the_wall_clock_may_have_days() {
        let units = Units::new(Some("UTC")).unwrap();
        for text in ["1d12h", "1.5 days", "1 day 720 min", "36h", "129600 seconds"] {
            assert_eq!(elapsed(text, &units), Ok(36 * 3600), "{text}");
        }
        for text in ["d", "-1d", "1d2", "1h2d", "99999999999999999d"] {
            assert!(elapsed(text, &units).is_err(), "{text}");
        }
        assert_eq!(write_elapsed(36 * 3600, &units), "1d12h");
    }
}
