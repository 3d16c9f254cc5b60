//! Calendar weeks by ISO 8601: `2027-W12`, `KW 12/2027`, `week 12 27`, and `2027-W12-3` for a day of one.

use std::ops::RangeInclusive;

use jiff::civil::{Date, ISOWeekDate, Weekday};

use super::words;

/// The first and last day of a week. Where a week `is_expected`, it needs no word: `12/2027`, `202712`.
pub(crate) fn week(text: &str, is_expected: bool) -> Option<RangeInclusive<Date>> {
    let text = text.to_lowercase();
    let word: String = text.chars().filter(|letter| letter.is_alphabetic()).collect();
    let is_week = words::WEEK.has(&word) || (is_expected && word.is_empty());
    if !is_week {
        return None;
    }
    let numbers: Vec<_> = text.split(|letter: char| !letter.is_ascii_digit()).filter(|it| !it.is_empty()).collect();
    let begins_with_year = !word.is_empty() && text.starts_with(|letter: char| letter.is_ascii_digit());
    let may_have_short_year = !word.is_empty() && !begins_with_year;
    let (year, week, weekday) = match numbers[..] {
        [both] if both.len() == 6 => (&both[..4], &both[4..], None),
        [year, week] if year.len() == 4 => (year, week, None),
        [year, week, day] if year.len() == 4 && word == "w" => (year, week, Some(day)),
        [week, year] if year.len() == 4 || (year.len() == 2 && may_have_short_year) => (year, week, None),
        _ => return None,
    };
    let year: i16 = year.parse().ok()?;
    let year = if year < 100 { 2000 + year } else { year };
    let day = |weekday| Some(ISOWeekDate::new(year, week.parse().ok()?, weekday).ok()?.date());
    match weekday {
        Some(number) => day(Weekday::from_monday_one_offset(number.parse().ok()?).ok()?).map(|day| day..=day),
        None => Some(day(Weekday::Monday)?..=day(Weekday::Sunday)?),
    }
}
