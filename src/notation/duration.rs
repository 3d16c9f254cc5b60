//! Durations: `1h30m`, `90 min`, `1.5h`, `1:30`, and as programs write them: `P1DT6H`, `1 days 06:00:00`.

use super::{Decimal, Marks, Unread, words};
use crate::instance::{Units, echo};

const DAY: i64 = 24 * 3600;

const NO_DURATION: Unread = Unread::Wrong("is not a duration such as 1.5, 1h30m, 90 min or 1:30");
const WHICH_UNIT: Unread =
    Unread::unclear("has no unit", "unit", &[("h", "hours"), ("min", "minutes"), ("s", "seconds")]);
const WHICH_DAY: Unread = Unread::unclear(
    "is in days, and a working day has no one length",
    "day",
    &[("8h", "one shift"), ("16h", "two shifts"), ("24h", "around the clock")],
);
const WHICH_CLOCK: Unread = Unread::unclear(
    "has a colon, in a column that does not count hours",
    "colon",
    &[("m:ss", "minutes and seconds"), ("h:mm", "hours and minutes")],
);

/// What a plain number counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Unit {
    Milliseconds,
    Seconds,
    Minutes,
    Hours,
    Days,
}

/// What `1:30` is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Clock {
    HoursAndMinutes,
    MinutesAndSeconds,
}

/// How to read the durations that do not say it themselves. What is `None` has to be asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Scale {
    pub unit: Option<Unit>,
    pub clock: Option<Clock>,
    /// Whether `1.30` stands for `1:30`.
    pub is_dotted: bool,
    /// The seconds of work in a day.
    pub day: Option<i64>,
}

impl Unit {
    /// `word` is in lower case.
    pub fn named(word: &str) -> Option<Self> {
        let lists = [
            (words::HOURS, Self::Hours),
            (words::MINUTES, Self::Minutes),
            (words::SECONDS, Self::Seconds),
            (words::DAYS, Self::Days),
            (words::MILLISECONDS, Self::Milliseconds),
        ];
        lists.into_iter().find(|(names, _)| names.has(word)).map(|(_, unit)| unit)
    }

    /// As it stands alone in a cell: `MIN`, `Std.`
    pub fn written(text: &str) -> Option<Self> {
        Self::named(&text.trim_end_matches('.').to_lowercase())
    }

    /// As `--unit` takes it.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Milliseconds => "ms",
            Self::Seconds => "s",
            Self::Minutes => "min",
            Self::Hours => "h",
            Self::Days => "day",
        }
    }

    pub fn plural(self) -> &'static str {
        match self {
            Self::Milliseconds => "milliseconds",
            Self::Seconds => "seconds",
            Self::Minutes => "minutes",
            Self::Hours => "hours",
            Self::Days => "days",
        }
    }
}

impl Scale {
    pub fn of(unit: Option<Unit>) -> Self {
        Self { unit, clock: Some(Clock::HoursAndMinutes), is_dotted: false, day: None }
    }

    /// The seconds in `count` of `unit`.
    pub fn seconds(&self, count: Decimal, unit: Unit) -> Result<Decimal, Unread> {
        let each = match unit {
            Unit::Milliseconds => return count.over(Decimal::of(1000)).ok_or(NO_DURATION),
            Unit::Seconds => 1,
            Unit::Minutes => 60,
            Unit::Hours => 3600,
            Unit::Days => self.day.ok_or(WHICH_DAY)?,
        };
        Ok(count.times(Decimal::of(each)))
    }
}

/// Seconds, to the nearest; or ticks, without a time zone.
pub(crate) fn duration(text: &str, units: &Units) -> Result<i64, String> {
    if units.zone().is_none() {
        return super::number::ticks(text);
    }
    let seconds = length(text.trim(), &Scale::of(None), &Marks::default().or_points()).map(Decimal::rounded);
    match seconds {
        // Rounding saturates, so `i64::MAX` is a number that was too large.
        Ok(seconds) if seconds < i64::MAX => Ok(seconds),
        _ => Err(format!("{} is not a duration such as 1h30m, 90min or 1:30", echo(text))),
    }
}

/// The same for time by the wall clock, which may begin with days of 24 hours: `10d`, `1 day 12h`.
pub(crate) fn elapsed(text: &str, units: &Units) -> Result<i64, String> {
    let written = text.trim().to_lowercase();
    let with_days = ["days", "day", "d"].iter().find_map(|word| written.split_once(word));
    let (days, rest) = match with_days {
        Some((days, rest)) if units.zone().is_some() && !days.contains(char::is_alphabetic) => (days, rest),
        _ => return duration(text, units),
    };
    // The days are read as if they were hours, and then taken 24 times.
    let hours = duration(&format!("{days}h"), units).ok();
    let rest = if rest.is_empty() { Some(0) } else { duration(rest, units).ok() };
    let seconds = hours.zip(rest).and_then(|(hours, rest)| hours.checked_mul(24)?.checked_add(rest));
    seconds.ok_or_else(|| format!("{} is not a time span such as 2h, 1d or 1d12h", echo(text)))
}

/// `3d4h`, or the number of ticks.
pub(crate) fn write_elapsed(span: i64, units: &Units) -> String {
    match (span / DAY, span % DAY) {
        (0, _) => units.duration(span),
        _ if units.zone().is_none() => units.duration(span),
        (days, 0) => format!("{days}d"),
        (days, rest) => format!("{days}d{}", units.duration(rest.abs())),
    }
}

/// Seconds, not yet rounded.
pub(crate) fn length(text: &str, scale: &Scale, marks: &Marks) -> Result<Decimal, Unread> {
    let text = &*super::number::narrowed(text);
    if text.starts_with(['-', '−']) && marks.number(text) != Ok(Decimal::ZERO) {
        return Err(Unread::Wrong("is below zero"));
    }
    if scale.is_dotted && !text.contains(':') {
        let (first, second) = text.split_once(['.', ',']).unwrap_or((text, ""));
        return with_colons(&format!("{first}:{second:0<2}"), scale);
    }
    // Microsoft Access keeps a length as a time on its first day.
    let text = text.strip_prefix("1899-12-30 ").unwrap_or(text);
    match marks.number(text) {
        Ok(Decimal::ZERO) => Ok(Decimal::ZERO),
        Ok(count) => scale.seconds(count, scale.unit.ok_or(WHICH_UNIT)?),
        Err(unclear @ Unread::Unclear(_)) => Err(unclear),
        _ if text.contains(['-', '−']) => Err(NO_DURATION),
        _ if text.contains(':') => with_colons(&text.to_lowercase(), scale),
        _ if text.starts_with(['P', 'p']) => iso_8601(&text[1..].to_lowercase()),
        _ => with_units(&text.to_lowercase(), scale, marks),
    }
}

/// `1:30`, `1:30:00`, `1:30 min`, and with days of 24 hours before them: `2 days 01:30:00`, `2.01:30:00`.
fn with_colons(text: &str, scale: &Scale) -> Result<Decimal, Unread> {
    let digits = text.trim_end_matches(|letter: char| letter.is_alphabetic() || " .".contains(letter));
    let (first, rest) = digits.split_once(':').ok_or(NO_DURATION)?;
    let (second, third) = rest.split_once(':').map_or((rest, None), |(second, third)| (second, Some(third)));
    let with_days = match first.split_once("day") {
        None if third.is_some() => first.split_once('.'),
        by_word => by_word,
    };
    let (days, first) = match with_days {
        Some((days, first)) => (Some(days.trim()), first.trim_start_matches(['s', ',', ' '])),
        None => (None, first),
    };
    let clock = match (text[digits.len()..].trim_matches([' ', '.']), third.or(days)) {
        ("", None) => scale.clock,
        ("", Some(_)) => Some(Clock::HoursAndMinutes),
        (word, _) if words::HOURS.has(word) => Some(Clock::HoursAndMinutes),
        (word, None) if words::MINUTES.has(word) => Some(Clock::MinutesAndSeconds),
        _ => return Err(NO_DURATION),
    };
    let whole = |text: &str| text.parse::<u32>().map(i64::from).map_err(|_| NO_DURATION);
    let days = days.map_or(Ok(0), whole)?;
    let first = whole(first)?;
    let second = sixtieths(second)?;
    if first == 0 && second == Decimal::ZERO && third.is_none() {
        return Ok(Decimal::of(days * DAY));
    }
    Ok(match clock.ok_or(WHICH_CLOCK)? {
        Clock::MinutesAndSeconds => Decimal::of(first * 60).plus(second),
        Clock::HoursAndMinutes => {
            let minutes = first * 60 + second.whole().ok_or(NO_DURATION)?;
            Decimal::of(days * DAY + minutes * 60).plus(third.map_or(Ok(Decimal::ZERO), sixtieths)?)
        }
    })
}

/// Two digits, and perhaps decimals.
fn sixtieths(text: &str) -> Result<Decimal, Unread> {
    let two_digits = text.bytes().take_while(u8::is_ascii_digit).count() == 2 && !text.contains('e');
    let count = Marks::default().or_points().number(&text.replace(',', ".")).ok();
    match count {
        Some(count) if two_digits && count < Decimal::of(60) => Ok(count),
        _ => Err(NO_DURATION),
    }
}

/// What follows the `P`. Its days have 24 hours; its months and years have no one length.
fn iso_8601(text: &str) -> Result<Decimal, Unread> {
    let text = text.replace(',', ".");
    let (days, time) = text.split_once('t').unwrap_or((&text, ""));
    let days = days.trim_start_matches("0y").trim_start_matches("0m");
    let scale = Scale { day: Some(DAY), ..Scale::of(None) };
    let marks = Marks::given(super::Mark::Point);
    let days = match days.strip_suffix('w') {
        Some(weeks) => with_units(&format!("{weeks}d"), &scale, &marks)?.times(Decimal::of(7)),
        None if days.ends_with('d') => with_units(days, &scale, &marks)?,
        None if days.is_empty() && !time.is_empty() => Decimal::ZERO,
        None => return Err(NO_DURATION),
    };
    Ok(if time.is_empty() { days } else { days.plus(with_units(time, &scale, &marks)?) })
}

/// Numbers with a unit after each, the largest first. Minutes after hours need none: `1h30`.
fn with_units(text: &str, scale: &Scale, marks: &Marks) -> Result<Decimal, Unread> {
    let mut rest = text;
    let mut total = Decimal::ZERO;
    let mut last = None;
    while last.is_none() || !rest.is_empty() {
        let Some(word_start) = rest.find(char::is_alphabetic) else {
            if last != Some(Unit::Hours) {
                return Err(NO_DURATION);
            }
            let minutes = sixtieths(rest.trim())?;
            return Ok(total.plus(scale.seconds(minutes, Unit::Minutes)?));
        };
        let (count, tail) = rest.split_at(word_start);
        let (word, tail) = tail.split_at(tail.find(|letter: char| !letter.is_alphabetic()).unwrap_or(tail.len()));
        let unit = Unit::named(word).ok_or(NO_DURATION)?;
        if last.is_some_and(|last| unit >= last) {
            return Err(NO_DURATION);
        }
        let count =
            marks.number(count.trim()).map_err(|why| if let Unread::Wrong(_) = why { NO_DURATION } else { why })?;
        total = total.plus(scale.seconds(count, unit)?);
        last = Some(unit);
        // A mark straight before a digit belongs to the next number.
        rest = match tail {
            "." => "",
            _ => tail.strip_prefix(". ").or_else(|| tail.strip_prefix(", ")).unwrap_or(tail),
        };
    }
    Ok(total)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_the_usual_spellings_and_guesses_no_unit() {
        let units = Units::new(Some("UTC")).unwrap();
        for text in ["1h30m", "1H 30M", "90 min", "1.5h", "1,5 hours", "1:30", "1h30", "01:30:00", "5399.5s"] {
            assert_eq!(duration(text, &units), Ok(5400), "{text}");
        }
        assert_eq!(duration("0", &units), Ok(0));
        for text in ["90", "", "-1h", "2d", "1h3", "99999999999999999999h"] {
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
