//! Spellings with their right values, and a seeded fuzzer that starts from them.

use super::*;

const DATES: [(&str, &str); 25] = [
    ("2027-01-18", "2027-01-18"),
    ("2027/1/18", "2027-01-18"),
    ("20270118", "2027-01-18"),
    ("18.01.2027", "2027-01-18"),
    ("18. 1. 27", "2027-01-18"),
    ("18-JAN-27", "2027-01-18"),
    ("18JAN2027", "2027-01-18"),
    ("Monday, January 18th, 2027", "2027-01-18"),
    ("Mo., 18. März 2027", "2027-03-18"),
    ("18 de enero de 2027", "2027-01-18"),
    ("2027年1月18日", "2027-01-18"),
    ("２０２７/０１/１８", "2027-01-18"),
    ("18/01/98", "1998-01-18"),
    ("18/01/2027 2:30 PM", "2027-01-18 52200"),
    ("18/01/2027 12:05:00 a.m.", "2027-01-18 300"),
    ("18 Jan 2027 at 2pm", "2027-01-18 50400"),
    ("18.01.2027, 14.30 Uhr", "2027-01-18 52200"),
    ("2027-01-18 24:00", "2027-01-18 86400"),
    ("2027-01-18T14:30:00.250Z", "2027-01-18 52200 0"),
    ("2027-01-18 14:30:00-05", "2027-01-18 52200 -18000"),
    ("20270118T143000+0530", "2027-01-18 52200 19800"),
    ("Mon, 18 Jan 2027 14:30:00 GMT", "2027-01-18 52200 0"),
    ("\"2027-01-18T14:30:00Z\"", "2027-01-18 52200 0"),
    ("/Date(1800282600000)/", "2027-01-18 52200 0"),
    ("/Date(1800282600000+0100)/", "2027-01-18 52200 0"),
];

const LENGTHS: [(&str, i64); 23] = [
    ("1.5", 5400),
    ("1,5", 5400),
    ("１．５", 5400),
    ("1 234,5", 4_444_200),
    ("1,234.5", 4_444_200),
    ("2.5E-1", 900),
    ("0.00125", 5),
    ("0.3333333333333333", 1200),
    ("-0", 0),
    ("1 hr, 30 min.", 5400),
    ("1,5 Std", 5400),
    ("PT01H30M00S", 5400),
    ("100:00", 360_000),
    ("0:00:04.500", 5),
    ("1h30", 5400),
    ("7:30 min", 450),
    ("P1DT16H", 144_000),
    ("P0Y0M2D", 172_800),
    ("P1W", 604_800),
    ("PT0,5H", 1800),
    ("0 days 06:30:00", 23_400),
    ("1 day, 2:00:00", 93_600),
    ("1.02:00:00", 93_600),
];

const SHIFTS: [&str; 3] = ["Mon-Thu 08:00-16:00", "Sun-Tue, Thu 22-6", "daily 00:00 – 24:00"];

fn day_first(text: &str) -> Option<String> {
    let written = WrittenDate::parse(text)?;
    let rest = written.time.into_iter().chain(written.offset);
    Some(rest.fold(written.day(DateOrder::Dmy)?.to_string(), |text, number| format!("{text} {number}")))
}

fn hours(text: &str) -> Result<i64, Unread> {
    length(text, &Scale::of(Some(Unit::Hours)), &Marks::default()).map(Decimal::rounded)
}

#[test]
fn dates_are_read_in_their_usual_spellings() {
    for (text, expected) in DATES {
        assert_eq!(day_first(text).as_deref(), Some(expected), "{text}");
    }
}

#[test]
fn what_is_nearly_a_date_is_none() {
    let wrong = "2027-02-30|18.01.|Jan 2027|18 jui 2027|18/01/207|2027-01-18 25:00|2027-01-18 14|2027-01-18 13:00 pm|\
        2027-01-18 14:60|2027-01-18 14:30 EST|2027-01-18 14:30+25:00|2027-01-18 maybe|2027-01-18 - 2027-01-20";
    for text in wrong.split('|') {
        assert_eq!(day_first(text), None, "{text}");
    }
}

#[test]
fn a_week_runs_from_monday_to_sunday() {
    let days = |text, is_expected| week(text, is_expected).map(|days| format!("{} {}", days.start(), days.end()));
    for text in ["2027-W12", "2027W12", "KW 12/2027", "KW12.27", "Week 12, 2027", "12. KW 2027", "2027 CW 12"] {
        assert_eq!(days(text, false).as_deref(), Some("2027-03-22 2027-03-28"), "{text}");
    }
    for text in ["12/2027", "202712", "2027-12"] {
        assert_eq!((days(text, false), days(text, true)), (None, days("2027-W12", false)), "{text}");
    }
    assert_eq!(days("2026-W53-5", false).as_deref(), Some("2027-01-01 2027-01-01"));
    for text in ["KW 12", "2027-W53", "27W12", "46405", "2027-03-12", "March 2027"] {
        assert_eq!(days(text, true), None, "{text}");
    }
}

#[test]
fn marks_for_no_date_and_times_of_day() {
    for text in "|NULL|n/a|-|00.00.0000|0000-00-00 00:00:00|01.01.1753|1899-12-30|00.01.1900|/Date(0)/".split('|') {
        assert!(means_no_date(text), "{text}");
    }
    for text in ["soon", "1970-01-01 01:00", "1900-02-01", "2027-01-18", "19001"] {
        assert!(!means_no_date(text), "{text}");
    }
    for text in ["9:30", "09:30:00.000", "930", "093000", "9:30 AM", "PT09H30M00S", "1899-12-30 09:30:00"] {
        assert_eq!(time_of_day(text), Some(34_200), "{text}");
    }
}

#[test]
fn lengths_are_exact_to_the_nearest_second() {
    for (text, expected) in LENGTHS {
        assert_eq!(hours(text), Ok(expected), "{text}");
    }
    for text in "|.|1,2,3|1.2.3|1 2|NaN|inf|-1|1-2h|1:5|1:60|1:+5|30m 1h|1h 1h|1h75|P|PT|P1M|P1Y2D|1:30 kg".split('|') {
        assert!(matches!(hours(text), Err(Unread::Wrong(_))), "{text}");
    }
}

#[test]
fn three_digits_after_a_mark_need_evidence() {
    let read = |text, others: &[&str]| {
        let mut marks = Marks::default();
        others.iter().for_each(|other| marks.observe(other));
        marks.number(text).ok().map(|number| number.times(Decimal::of(1000)).rounded())
    };
    assert_eq!(read("1,234", &["7"]), None);
    assert_eq!(read("1,234", &["6.5"]), None);
    assert_eq!(read("1,234", &["6,5", "2,500.5"]), None);
    assert_eq!(read("1,234", &["6,5"]), Some(1234));
    assert_eq!(read("1,234", &["2,500.5"]), Some(1_234_000));
    assert_eq!(read("0,234", &[]), Some(234));
    assert!(matches!(hours("1,200 min"), Err(Unread::Unclear(_))));
}

/// Each seed with up to three pieces cut out, put in or replaced.
fn mutants(seeds: &[&str]) -> impl Iterator<Item = String> {
    const PIECES: &str = "0|1|9|24|60|9999|99999999999999999999|.|,|:|-|+|/| |\u{a0}|e|e127|h|m|t|z|pm|İ|ß|日|９|−|\0";
    let (mut random, pieces) = (fastrand::Rng::with_seed(1), PIECES.split('|').collect::<Vec<_>>());
    (0..20_000).map(move |_| {
        let mut letters: Vec<_> = seeds[random.usize(..seeds.len())].chars().collect();
        for _ in 0..random.usize(1..=3) {
            let start = random.usize(..=letters.len());
            let end = letters.len().min(start + random.usize(..3));
            letters.splice(start..end, pieces.get(random.usize(..pieces.len() + 4)).unwrap_or(&"").chars());
        }
        letters.into_iter().collect()
    })
}

#[test]
fn fuzzed_dates_are_refused_or_in_range() {
    let berlin = crate::instance::Units::new(Some("Europe/Berlin")).unwrap();
    for text in mutants(&DATES.map(|(text, _)| text)) {
        _ = time(&text, &berlin, Present { clock: 0, calendar: &Default::default() }, Edge::End);
        _ = (week(&text, true), means_no_date(&text), time_of_day(&text));
        let Some(written) = WrittenDate::parse(&text) else { continue };
        assert!(written.time.is_none_or(|time| (0..=86_400).contains(&time)), "{text}");
        assert!(written.offset.is_none_or(|offset| offset.abs() < 19 * 3600), "{text}");
        for day in written.readings().into_iter().flatten() {
            assert_eq!(day_first(&day.to_string()), Some(day.to_string()), "{text}");
        }
    }
}

#[test]
fn fuzzed_lengths_are_refused_or_can_be_written_back() {
    let utc = crate::instance::Units::new(Some("UTC")).unwrap();
    for text in mutants(&LENGTHS.map(|(text, _)| text)) {
        let Ok(seconds) = hours(&text) else { continue };
        assert!(seconds >= 0, "{text}");
        if seconds <= 1_000_000_000_000 {
            assert_eq!(duration(&utc.duration(seconds), &utc), Ok(seconds), "{text}");
        }
    }
}

#[test]
fn fuzzed_shifts_are_refused_or_can_be_written_back() {
    for text in mutants(&SHIFTS) {
        for read in shifts(&text).into_iter().flatten() {
            assert_eq!(shifts(&write_shift(&read)), Ok(vec![read]), "{text}");
        }
    }
}
