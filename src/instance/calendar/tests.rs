use fastrand::Rng;
use jiff::Timestamp;

use super::*;
use crate::instance::tests::at;

/// Whether the machine works in the minute from `time`, read off the wall clock.
fn works(calendar: &Calendar, units: &Units, time: i64) -> bool {
    let local = units.zone().unwrap().to_datetime(Timestamp::from_second(time).unwrap());
    let now = local.strftime("%H:%M").to_string();
    let today = local.date();
    let starts_on = |shift: &Shift, day: jiff::civil::Date| {
        shift.weekdays.contains(&day.weekday().to_monday_one_offset().into())
            && !calendar.holidays.contains(&day.to_string())
    };
    let in_shift = |shift: &Shift| {
        let overnight = shift.end <= shift.start;
        starts_on(shift, today) && shift.start <= now && (overnight || now < shift.end)
            || overnight && now < shift.end && starts_on(shift, today.yesterday().unwrap())
    };
    let within = |periods: &[Range<i64>]| periods.iter().any(|period| period.contains(&time));
    (calendar.shifts.iter().any(in_shift) || within(&calendar.overtime)) && !within(&calendar.downtime)
}

fn random_calendar(rng: &mut Rng, units: &Units, window: &Range<i64>) -> Calendar {
    // Clocks change between 23:00 and 04:00 in these zones, where a wall time may not be one time.
    let time = |rng: &mut Rng| format!("{:02}:{:02}", rng.u8(5..23), rng.u8(..4) * 15);
    let shift =
        |rng: &mut Rng| Shift::new((0..rng.u8(1..7)).map(|_| rng.i32(1..=7)).collect::<Vec<_>>(), time(rng), time(rng));
    let period = |rng: &mut Rng| {
        let start = rng.i64(window.clone()) / 60 * 60;
        start..start + rng.i64(1..2000) * 60
    };
    Calendar {
        shifts: (0..rng.u8(1..4)).map(|_| shift(rng)).collect(),
        holidays: (0..rng.u8(..4)).map(|_| units.time(rng.i64(window.clone()))[..10].to_owned()).collect(),
        overtime: (0..rng.u8(..3)).map(|_| period(rng)).collect(),
        downtime: (0..rng.u8(..3)).map(|_| period(rng)).collect(),
    }
}

#[test]
fn matches_a_minute_by_minute_simulation_across_clock_changes() {
    let mut rng = Rng::with_seed(1);
    for (zone, from) in [
        ("Europe/Berlin", "2027-03-18"),
        ("Europe/Berlin", "2827-10-18"),
        ("America/New_York", "2027-10-28"),
        ("America/Santiago", "2027-08-25"),
        ("Australia/Lord_Howe", "2027-03-25"),
        ("Asia/Kathmandu", "2027-01-01"),
        ("Pacific/Kiritimati", "2027-01-01"),
        ("Etc/GMT+12", "2027-01-01"),
    ] {
        let units = Units::new(Some(zone)).unwrap();
        let start = at(zone, from);
        let window = start..start + 20 * 86_400;
        for _ in 0..4 {
            let calendar = random_calendar(&mut rng, &units, &window);
            let axis = Axis::new(calendar.clone(), &units, start + rng.i64(-90..90) * 86_400).unwrap();
            let mut worked = axis.worked_by(start);
            let mut closed = Vec::<Range<i64>>::new();
            for time in window.clone().step_by(60) {
                if works(&calendar, &units, time) {
                    assert_eq!(axis.finish(worked + 1), time + 1, "{zone} {calendar:?}");
                    worked = worked + 60;
                    assert_eq!(axis.finish(worked), time + 60);
                } else if let Some(last) = closed.last_mut()
                    && last.end == time
                {
                    last.end += 60;
                } else {
                    closed.push(time..time + 60);
                }
                assert_eq!(axis.worked_by(time + 60), worked, "{zone} {} {calendar:?}", units.time(time));
            }
            assert_eq!(axis.closed_periods(window.clone()).collect::<Vec<_>>(), closed);
        }
    }
}

fn hours(zone: &str, shifts: Vec<Shift>, from: &str, to: &str) -> f64 {
    let units = Units::new(Some(zone)).unwrap();
    let axis = Axis::new(Calendar { shifts, ..Calendar::default() }, &units, at(zone, "2027-01-01")).unwrap();
    (axis.worked_by(at(zone, to)) - axis.worked_by(at(zone, from))) as f64 / 3600.0
}

#[test]
fn a_night_shift_lasts_seven_or_nine_hours_when_clocks_change() {
    let nights = || vec![Shift::new(1..=7, "22:00", "06:00")];
    assert_eq!(hours("Europe/Berlin", nights(), "2027-03-27 12:00", "2027-03-28 12:00"), 7.0);
    assert_eq!(hours("Europe/Berlin", nights(), "2027-10-30 12:00", "2027-10-31 12:00"), 9.0);
}

#[test]
fn shifts_that_touch_lose_nothing_even_where_a_clock_change_skips_their_border() {
    let shifts = || vec![Shift::new(1..=7, "02:30", "14:00"), Shift::new(1..=7, "14:00", "02:30")];
    assert_eq!(hours("Europe/Berlin", shifts(), "2027-01-01", "2028-01-01"), 365.0 * 24.0);
    let days = vec![Shift::new(1..=7, "00:00", "24:00")];
    assert_eq!(hours("America/Santiago", days.clone(), "2027-01-01", "2028-01-01"), 365.0 * 24.0);
    // Samoa skipped 30 December 2011.
    assert_eq!(hours("Pacific/Apia", days, "2011-12-28", "2012-01-02"), 4.0 * 24.0);
}

#[test]
fn four_centuries_hold_a_whole_number_of_weeks() {
    let weekdays = vec![Shift::new(1..=4, "08:00", "16:00"), Shift::new([5], "08:00", "13:00")];
    assert_eq!(hours("Europe/London", weekdays, "2500-01-01", "2900-01-01"), 20_871.0 * 37.0);
}

#[test]
fn the_table_is_the_same_whichever_way_it_grows() {
    let mut rng = Rng::with_seed(2);
    let units = Units::new(Some("Australia/Lord_Howe")).unwrap();
    let window = 1_800_000_000..1_900_000_000;
    for _ in 0..20 {
        let mut calendar = random_calendar(&mut rng, &units, &window);
        calendar.downtime.push(1_850_000_000..rng.i64(1_850_000_001..1_860_000_000));
        let [forwards, backwards] =
            [window.start, window.end].map(|at| Axis::new(calendar.clone(), &units, at).unwrap());
        for time in window.clone().step_by(99_991) {
            let answers = [&forwards, &backwards].map(|axis| {
                (axis.worked_by(time) - axis.worked_by(window.start), axis.finish(axis.worked_by(time) + 1))
            });
            assert_eq!(answers[0], answers[1]);
        }
    }
}

#[test]
fn many_shifts_and_many_entries_do_not_multiply() {
    let mut rng = Rng::with_seed(3);
    let units = Units::new(Some("Europe/Berlin")).unwrap();
    let (start, end) = (at("Europe/Berlin", "2027-01-01"), at("Europe/Berlin", "2999-01-01"));
    let time = |minute: i32| format!("{:02}:{:02}", minute / 60, minute % 60);
    let shifts: Vec<_> = (0..720).map(|at| Shift::new(1..=7, time(2 * at), time(2 * at + 1))).collect();
    let downtime = (0..9280).map(|week| start + week * 604_920..start + week * 604_920 + 60).collect();
    let days = (start..end).step_by(86_400).filter(|_| rng.bool()).take(9280);
    let holidays = days.map(|day| units.time(day + 43_200)[..10].to_owned()).collect();

    let worked = |calendar| {
        let axis = Axis::new(Calendar { shifts: shifts.clone(), ..calendar }, &units, start).unwrap();
        let worked = axis.worked_by(end) - axis.worked_by(start);
        assert!(axis.table_bytes() < 4 << 20, "{} bytes", axis.table_bytes());
        worked
    };
    let whole = worked(Calendar::default());
    assert!((9200 * 60..=9280 * 60).contains(&(whole - worked(Calendar { downtime, ..Calendar::default() }))));
    assert!((whole - worked(Calendar { holidays, ..Calendar::default() })).abs_diff(9280 * 43_200) < 100 * 1800);
}

#[test]
fn a_malformed_entry_is_named() {
    let units = Units::new(Some("UTC")).unwrap();
    let shift = |days: &[i32], start, end| Calendar {
        shifts: vec![Shift::new(days.to_vec(), start, end)],
        ..Calendar::default()
    };
    let holidays =
        |days: &[&str]| Calendar { holidays: days.iter().map(|&day| day.into()).collect(), ..Calendar::default() };
    let down = |start, end| Calendar { downtime: vec![Range { start, end }], ..Calendar::default() };
    for (calendar, expected) in [
        (shift(&[], "08:00", "16:00"), "calendar.shifts[0].weekdays"),
        (shift(&[0], "08:00", "16:00"), "calendar.shifts[0].weekdays"),
        (shift(&[1], "24:00", "16:00"), "calendar.shifts[0].start"),
        (shift(&[1], "-1:00", "16:00"), "calendar.shifts[0].start"),
        (shift(&[1], "08:00", "24:01"), "calendar.shifts[0].end"),
        (shift(&[1], "08:00", "16:60"), "calendar.shifts[0].end"),
        (holidays(&["2027-01-01", "2027-02-30"]), "calendar.holidays[1]"),
        (holidays(&["2027-01-01"; 10_001]), "calendar"),
        (down(5, 5), "calendar.downtime[0]"),
        (down(0, i64::MAX), "calendar.downtime[0]"),
    ] {
        let Err(Error::Invalid { field, .. }) = Axis::new(calendar, &units, 0) else { panic!("{expected} passed") };
        assert_eq!(field, expected);
    }
}
