//! A checked calendar, and the working hours that it gives from any moment on.

use std::ops::{Range, RangeInclusive};

use jiff::Timestamp;
use jiff::civil::{Date, date};
use jiff::tz::TimeZone;

use super::Calendar;
use super::pattern::Pattern;
use crate::instance::error::{Error, echo};
use crate::instance::units::LAST_SECOND;

const MAX_ENTRIES: usize = 10_000;
const DAY: i64 = 24 * 60 * 60;

type Period = Range<i64>;

#[derive(Debug)]
pub(super) struct Rules {
    zone: TimeZone,
    /// From Monday on: each day's shifts in seconds from its local midnight. They are not merged, since a
    /// shift that starts in a skipped hour would then move the start of another.
    shifts: [Vec<Period>; 7],
    /// Days from 1970-01-01. These lists are sorted, and periods that touch are merged.
    holidays: Vec<i64>,
    overtime: Vec<Period>,
    downtime: Vec<Period>,
}

/// What a stretch of time follows. Equal hours have equal patterns.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) enum Hours {
    Overtime,
    Downtime,
    Shifts(Days),
}

/// An ordinary week, or one day that is near a holiday or a clock change. Days begin at 00:00 UTC,
/// and all times here count from the first of them.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct Days {
    count: i64,
    /// The weekday of the first day; Monday is 0.
    weekday: i64,
    /// Local time less UTC, before the clock changes.
    offset: i64,
    /// The time of each clock change, and the offset after it.
    clock_changes: Vec<(i64, i64)>,
    holidays: Vec<i64>,
}

impl Days {
    /// A week without holidays or clock changes. It begins on a Thursday, as patterns count from 1970-01-01.
    fn ordinary_week(offset: i64) -> Self {
        Self { count: 7, weekday: 3, offset, clock_changes: Vec::new(), holidays: Vec::new() }
    }

    /// The local dates whose shifts can reach into these days.
    fn in_reach(&self) -> RangeInclusive<i64> {
        let offsets = || self.clock_changes.iter().map(|&(_, offset)| offset);
        let (least, most) = (offsets().fold(self.offset, i64::min), offsets().fold(self.offset, i64::max));
        least.div_euclid(DAY) - 1..=(self.count * DAY - 1 + most).div_euclid(DAY)
    }

    /// A local time in UTC. One that a clock change skips moves on by the gap, and one that it
    /// repeats means the first.
    fn instant(&self, local: i64) -> i64 {
        let mut offset = self.offset;
        for &(change, after) in &self.clock_changes {
            if local >= change + offset.max(after) {
                offset = after;
            }
        }
        local - offset
    }
}

impl Rules {
    pub fn new(calendar: &Calendar, zone: TimeZone) -> Result<Self, Error> {
        let Calendar { holidays, overtime, downtime, .. } = calendar;
        let entries = calendar.entry_count();
        if entries > MAX_ENTRIES {
            return Err(Error::invalid("calendar", format!("must have at most {MAX_ENTRIES} entries, not {entries}")));
        }
        Ok(Self {
            zone,
            shifts: read_shifts(calendar)?,
            holidays: read_holidays(holidays)?,
            overtime: read_periods("overtime", overtime)?,
            downtime: read_periods("downtime", downtime)?,
        })
    }

    /// The hours at `time`, and until when they hold.
    pub fn hours_from(&self, time: i64) -> (Hours, i64) {
        let mut end = i64::MAX;
        for (periods, hours) in [(&self.downtime, Hours::Downtime), (&self.overtime, Hours::Overtime)] {
            match periods.get(periods.partition_point(|period| period.end <= time)) {
                Some(period) if period.start <= time => return (hours, end.min(period.end)),
                Some(period) => end = end.min(period.start),
                None => {}
            }
        }
        let (days, end_day) = self.days_from(time.div_euclid(DAY));
        (Hours::Shifts(days), end.min(end_day * DAY))
    }

    /// What a day follows, and the first later day that may follow something else.
    fn days_from(&self, day: i64) -> (Days, i64) {
        // No clock changes by more than a day, so only a change within a day of this one matters.
        let day_before = Timestamp::from_second((day - 1) * DAY).unwrap_or_default();
        let offset = self.zone.to_offset(day_before).seconds().into();
        let changes = self.zone.following(day_before);
        let mut changes =
            changes.map(|to| (to.timestamp().as_second() - day * DAY, i64::from(to.offset().seconds()))).peekable();
        let clock_changes = std::iter::from_fn(|| changes.next_if(|&(at, _)| at < 2 * DAY)).collect();
        let mut today =
            Days { count: 1, weekday: (day + 3).rem_euclid(7), offset, clock_changes, holidays: Vec::new() };

        let reach = today.in_reach();
        let ahead = &self.holidays[self.holidays.partition_point(|holiday| holiday - day < *reach.start())..];
        today.holidays = ahead.iter().map(|holiday| holiday - day).take_while(|date| reach.contains(date)).collect();
        if !today.clock_changes.is_empty() || !today.holidays.is_empty() {
            return (today, day + 1);
        }
        let near_change = changes.next().map(|(at, _)| day + at / DAY - 1);
        let near_holiday = ahead.first().map(|holiday| holiday - reach.end());
        let end = near_change.into_iter().chain(near_holiday).fold(LAST_SECOND / DAY + 2, i64::min);
        (Days::ordinary_week(offset), end.max(day + 1))
    }

    pub fn pattern(&self, hours: &Hours) -> Pattern {
        let days = match hours {
            Hours::Overtime => return Pattern::new(7 * DAY, Some(0..7 * DAY)),
            Hours::Downtime => return Pattern::new(7 * DAY, None),
            Hours::Shifts(days) => days,
        };
        let cycle = days.count * DAY;
        let mut open = Vec::new();
        // Shifts are laid out by local date, so a night can last seven or nine hours.
        for date in days.in_reach().filter(|date| !days.holidays.contains(date)) {
            let instant = |second| days.instant(date * DAY + second).clamp(0, cycle);
            let shifts = &self.shifts[(days.weekday + date).rem_euclid(7) as usize];
            open.extend(shifts.iter().map(|shift| instant(shift.start)..instant(shift.end)));
        }
        Pattern::new(cycle, merged(open))
    }
}

fn read_shifts(calendar: &Calendar) -> Result<[Vec<Period>; 7], Error> {
    let mut days: [Vec<Period>; 7] = Default::default();
    if calendar.shifts.is_empty() {
        for day in &mut days {
            day.push(0..DAY);
        }
    }
    for (at, shift) in calendar.shifts.iter().enumerate() {
        let invalid = |field, problem| Error::invalid(format!("calendar.shifts[{at}].{field}"), problem);
        let read = |field, text: &str, last: &str| match (time_of_day(text), time_of_day(last)) {
            (Some(time), Some(latest)) if time <= latest => Ok(time),
            _ => Err(invalid(field, format!("must be HH:MM from 00:00 to {last}, not {}", echo(text)))),
        };
        let start = read("start", &shift.start, "23:59")?;
        let end = read("end", &shift.end, "24:00")?;
        if !(1..=7).contains(&shift.weekdays.len()) || shift.weekdays.iter().any(|day| !(1..=7).contains(day)) {
            return Err(invalid("weekdays", "must be one to seven days, from 1 (Monday) to 7 (Sunday)".to_owned()));
        }
        for &day in &shift.weekdays {
            days[day as usize - 1].push(start..if end <= start { end + DAY } else { end });
        }
    }
    Ok(days)
}

/// The seconds from midnight of `H:MM` or `HH:MM`. The caller checks the range of the hours.
fn time_of_day(text: &str) -> Option<i64> {
    let (hours, minutes) = text.split_once(':')?;
    let has_only_digits = hours.bytes().chain(minutes.bytes()).all(|byte| byte.is_ascii_digit());
    if hours.len() > 2 || minutes.len() != 2 || !has_only_digits {
        return None;
    }
    let hours: i64 = hours.parse().ok()?;
    let minutes: i64 = minutes.parse().ok()?;
    if minutes < 60 { Some(hours * 3600 + minutes * 60) } else { None }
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
