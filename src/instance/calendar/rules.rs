//! A checked calendar, and the working periods that it gives in any one week.

use std::ops::Range;

use jiff::civil::{Date, date};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};

use super::Calendar;
use crate::instance::error::{Error, echo};
use crate::instance::units::LAST_SECOND;

const MAX_ENTRIES: usize = 10_000;
const DAY: i64 = 24 * 60 * 60;
pub(super) const WEEK: i64 = 7 * DAY;

/// The local dates, counted from a week's first day in UTC, whose shifts can reach into it.
const DAYS_IN_REACH: Range<i64> = -3..9;

type Period = Range<i64>;

#[derive(Debug)]
pub(super) struct Rules {
    zone: TimeZone,
    /// From Monday on: each day's shifts in seconds from its local midnight. All lists here are
    /// sorted, and periods that touch are merged.
    shifts: [Vec<Period>; 7],
    /// Days from 1970-01-01.
    holidays: Vec<i64>,
    overtime: Vec<Period>,
    downtime: Vec<Period>,
}

/// All that sets a week apart from others, counted from its start. Equal traits give equal periods.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct Traits {
    offset: i32,
    clock_changes: Vec<(i64, i32)>,
    holidays: Vec<i64>,
    overtime: Vec<Period>,
    downtime: Vec<Period>,
}

impl Rules {
    pub fn new(calendar: &Calendar, zone: TimeZone) -> Result<Self, Error> {
        let Calendar { shifts, holidays, overtime, downtime } = calendar;
        let entries = shifts.len() + holidays.len() + overtime.len() + downtime.len();
        if entries > MAX_ENTRIES {
            return Err(Error::invalid("calendar", format!("must have at most {MAX_ENTRIES} entries, not {entries}")));
        }
        Ok(Self {
            zone,
            shifts: read_shifts(calendar)?.map(merged),
            holidays: read_holidays(holidays)?,
            overtime: read_periods("overtime", overtime)?,
            downtime: read_periods("downtime", downtime)?,
        })
    }

    /// `week` counts from 1970-01-01 00:00 UTC.
    pub fn traits(&self, week: i64) -> Traits {
        let (start, first_day, from) = (week * WEEK, week * 7, before_reach(week));
        let changes = self.zone.following(from).map(|to| (to.timestamp().as_second() - start, to.offset().seconds()));
        let holidays = self.holidays_from(week).iter();
        Traits {
            offset: self.zone.to_offset(from).seconds(),
            clock_changes: changes.take_while(|&(at, _)| at < (DAYS_IN_REACH.end + 3) * DAY).collect(),
            holidays: holidays.map(|day| day - first_day).take_while(|&day| day < DAYS_IN_REACH.end).collect(),
            overtime: within_week(&self.overtime, start),
            downtime: within_week(&self.downtime, start),
        }
    }

    /// How many weeks from this one on are sure to have its traits. At least one.
    pub fn weeks_alike(&self, week: i64) -> i64 {
        let start = week * WEEK;
        let next_edge = |periods: &[Period]| {
            let next = periods.get(periods.partition_point(|period| period.end <= start))?;
            Some(if next.start > start { next.start } else { next.end })
        };
        let news = [
            self.zone.following(before_reach(week)).next().map(|to| to.timestamp().as_second()),
            self.holidays_from(week).first().map(|day| day * DAY),
            next_edge(&self.overtime),
            next_edge(&self.downtime),
        ];
        // A week's traits look less than two weeks ahead of its start.
        ((news.into_iter().flatten().fold(LAST_SECOND, i64::min) - start) / WEEK - 1).max(1)
    }

    fn holidays_from(&self, week: i64) -> &[i64] {
        &self.holidays[self.holidays.partition_point(|day| day - week * 7 < DAYS_IN_REACH.start)..]
    }

    /// The working periods of a week, in seconds from its start.
    pub fn periods(&self, week: i64, traits: &Traits) -> Vec<Period> {
        let mut open = traits.overtime.clone();
        // Shifts are laid out by local date, so a night can last seven or nine hours.
        for day in DAYS_IN_REACH.filter(|day| !traits.holidays.contains(day)) {
            let instant = |second| self.instant(week * WEEK + day * DAY + second) - week * WEEK;
            let weekday = (day + 3).rem_euclid(7); // Each week starts on a Thursday, as 1970 did.
            open.extend(self.shifts[weekday as usize].iter().map(|shift| instant(shift.start)..instant(shift.end)));
        }
        without(within_week(&merged(open), 0), &traits.downtime)
    }

    /// The Unix time of a local one. A time that a clock change skips moves on by the gap, and one
    /// that it repeats means the first.
    fn instant(&self, local_seconds: i64) -> i64 {
        let local = date(1970, 1, 1).at(0, 0, 0, 0).saturating_add(SignedDuration::from_secs(local_seconds));
        self.zone.to_timestamp(local).map_or(local_seconds, |instant| instant.as_second())
    }
}

/// A moment before any shift that reaches into the week, in any zone.
fn before_reach(week: i64) -> Timestamp {
    Timestamp::from_second(week * WEEK + (DAYS_IN_REACH.start - 2) * DAY).unwrap_or_default()
}

fn read_shifts(calendar: &Calendar) -> Result<[Vec<Period>; 7], Error> {
    let always = || calendar.shifts.is_empty().then_some(0..DAY).into_iter().collect();
    let mut days: [Vec<Period>; 7] = std::array::from_fn(|_| always());
    for (at, shift) in calendar.shifts.iter().enumerate() {
        let invalid = |field, problem| Error::invalid(format!("calendar.shifts[{at}].{field}"), problem);
        let read = |field, text: &str, last: &str| {
            let time = time_of_day(text).filter(|&time| Some(time) <= time_of_day(last));
            time.ok_or_else(|| invalid(field, format!("must be HH:MM from 00:00 to {last}, not {}", echo(text))))
        };
        let (start, end) = (read("start", &shift.start, "23:59")?, read("end", &shift.end, "24:00")?);
        if !(1..=7).contains(&shift.weekdays.len()) || shift.weekdays.iter().any(|day| !(1..=7).contains(day)) {
            return Err(invalid("weekdays", "must be one to seven days, from 1 (Monday) to 7 (Sunday)".to_owned()));
        }
        for &day in &shift.weekdays {
            days[day as usize - 1].push(start..if end <= start { end + DAY } else { end });
        }
    }
    Ok(days)
}

fn time_of_day(text: &str) -> Option<i64> {
    let (hours, minutes) = text.split_once(':').filter(|(hours, minutes)| hours.len() <= 2 && minutes.len() == 2)?;
    let number = |digits: &str| digits.parse::<i64>().ok().filter(|_| digits.bytes().all(|byte| byte.is_ascii_digit()));
    Some(number(hours)? * 3600 + number(minutes).filter(|&minutes| minutes < 60)? * 60)
}

fn read_holidays(holidays: &[String]) -> Result<Vec<i64>, Error> {
    let read = |(at, text): (usize, &String)| match text.parse::<Date>() {
        Ok(day) if text.len() == 10 => Ok(day.duration_since(date(1970, 1, 1)).as_secs() / DAY),
        _ => Err(Error::invalid(format!("calendar.holidays[{at}]"), format!("must be YYYY-MM-DD, not {}", echo(text)))),
    };
    let mut days = holidays.iter().enumerate().map(read).collect::<Result<Vec<_>, _>>()?;
    days.sort_unstable();
    days.dedup();
    Ok(days)
}

fn read_periods(field: &str, periods: &[Period]) -> Result<Vec<Period>, Error> {
    for (at, Period { start, end }) in periods.iter().enumerate() {
        if *start < 0 || start >= end || *end > LAST_SECOND + 1 {
            let problem = format!("must end after it starts, in Unix seconds of 1970 to 2999; it is {start} to {end}");
            return Err(Error::invalid(format!("calendar.{field}[{at}]"), problem));
        }
    }
    Ok(merged(periods.to_vec()))
}

fn merged(mut periods: Vec<Period>) -> Vec<Period> {
    periods.retain(|period| !period.is_empty());
    periods.sort_unstable_by_key(|period| period.start);
    periods.dedup_by(|next, kept| {
        let touches = next.start <= kept.end;
        if touches {
            kept.end = kept.end.max(next.end);
        }
        touches
    });
    periods
}

/// The parts of `periods` in the week from `start`, counted from there.
fn within_week(periods: &[Period], start: i64) -> Vec<Period> {
    let later = periods[periods.partition_point(|period| period.end <= start)..].iter();
    let overlapping = later.take_while(|period| period.start < start + WEEK);
    overlapping.map(|period| (period.start - start).max(0)..(period.end - start).min(WEEK)).collect()
}

fn without(open: Vec<Period>, closed: &[Period]) -> Vec<Period> {
    let mut left = Vec::new();
    for Period { mut start, end } in open {
        for gap in closed[closed.partition_point(|gap| gap.end <= start)..].iter().take_while(|gap| gap.start < end) {
            left.push(start..gap.start);
            start = gap.end;
        }
        left.push(start..end);
    }
    left.retain(|period| !period.is_empty());
    left
}
