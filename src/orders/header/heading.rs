//! What a column's name says of its values: `Duration (min)`, `Cycle (mm:ss)`, `Min/100 pcs`, `Pcs/h`.

use crate::notation::words::{self, split};
use crate::notation::{Clock, Unit};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::orders) struct Heading {
    /// The unit, if the values are times.
    pub unit: Option<Unit>,
    /// The unit is "Std", where that may as well mean "standard".
    pub is_unit_ambiguous: bool,
    /// The name has "1/100" or the like.
    pub is_in_hundredths: bool,
    pub clock: Option<Clock>,
    /// The clock is written as `hh.mm`.
    pub is_dotted: bool,
    pub divisor: Option<Divisor>,
}

/// What a time or a rate is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::orders) enum Divisor {
    Pieces(i64),
    Time(i64, Unit),
    /// A lot or a week, whose size the name does not give.
    Open,
    Unknown,
}

impl Heading {
    pub fn of(name: &str) -> Self {
        let name = without_plurals(&words::spaced(name));
        let is_in_hundredths = ["1/100", "x 100", "100th", "industriemin"].iter().any(|sign| name.contains(sign));
        let (dividend, divisor) = divide(&name);
        let with_colon = clock_in(&name);
        let clock = clock_in(&name.replace(['.', ','], ":"));
        // The slash of "1/100" is part of the unit, and divides nothing.
        let divisor = if is_in_hundredths { None } else { divisor };
        let divisor = divisor.or_else(|| counted_pieces(&name).map(Divisor::Pieces));
        let (unit, is_unit_ambiguous) = match (clock.or(with_colon), divisor) {
            (Some(_), _) => (None, false),
            (None, Some(Divisor::Time(..))) => unit_in(dividend),
            (None, _) => unit_in(&name),
        };
        Self {
            unit,
            is_unit_ambiguous,
            is_in_hundredths,
            clock: clock.or(with_colon),
            is_dotted: clock.is_some() && with_colon.is_none(),
            divisor,
        }
    }

    pub fn pieces(&self) -> Option<i64> {
        if let Some(Divisor::Pieces(pieces)) = self.divisor { Some(pieces) } else { None }
    }

    /// Of a rate: the time in which so many pieces are made.
    pub fn period(&self) -> Option<(i64, Unit)> {
        if let Some(Divisor::Time(count, unit)) = self.divisor { Some((count, unit)) } else { None }
    }

    pub fn says_anything(&self) -> bool {
        self.unit.is_some() || self.clock.is_some() || self.period().is_some()
    }

    /// A name without case, spacing and its unit, if it has one that durations are commonly in.
    pub fn stem(name: &str) -> Option<String> {
        let name = name[..name.floor_char_boundary(200)].to_lowercase();
        let unit_of = |word: &str| Unit::named(word).filter(|unit| (Unit::Seconds..=Unit::Hours).contains(unit));
        let has_unit = split(&name).any(|word| unit_of(word).is_some() && is_telling(word, &name));
        has_unit.then(|| split(&name).filter(|word| *word != "in" && unit_of(word).is_none()).collect())
    }
}

/// So that the "(s)" of "day(s)" is not taken for seconds.
fn without_plurals(name: &str) -> String {
    let is_counted = |word: &str| word.len() > 1 && Unit::named(word).is_some() || words::COUNTED.has(word);
    match name.split_once("(s)") {
        Some((before, after)) if split(before).last().is_some_and(is_counted) && !before.ends_with(' ') => {
            format!("{before}{after}")
        }
        _ => name.to_owned(),
    }
}

/// A lone letter may mean anything, unless it is an "h", is in brackets, or is divided by something.
fn is_telling(word: &str, name: &str) -> bool {
    let is_divided = name.starts_with(&format!("{word}/")) || name.contains(&format!("({word}/"));
    word.len() > 1 || word == "h" || is_divided || is_bracketed(word, name)
}

fn is_bracketed(word: &str, name: &str) -> bool {
    let name = name.trim_end_matches([')', ']', '.']);
    name.ends_with(&format!("({word}")) || name.ends_with(&format!("[{word}"))
}

/// The one unit that the name has, and whether that is ambiguous.
fn unit_in(name: &str) -> (Option<Unit>, bool) {
    let all: Vec<_> = split(name).collect();
    let is_english = all.iter().any(|word| words::ENGLISH_TIMES.has(word));
    // "Min run time" is a minimum, and "Second operation" a number.
    let begins_with_other_word = matches!(all[..], ["min" | "second" | "sec", next, ..]
        if words::ENGLISH_TIMES.has(next) && !words::PER.has(next) && !name.contains('/'));
    let telling = all.iter().skip(usize::from(begins_with_other_word)).filter(|word| is_telling(word, name));
    let mut units = telling.filter(|word| **word != "std").filter_map(|word| Unit::named(word));
    match units.next() {
        Some(first) => (units.all(|other| other == first).then_some(first), false),
        None if !all.contains(&"std") => (None, false),
        None if all.len() == 1 || words::GERMAN_TIMES.iter().any(|word| name.contains(word)) => {
            (Some(Unit::Hours), false)
        }
        None if is_english && !is_bracketed("std", name) => (None, false),
        None => (Some(Unit::Hours), true),
    }
}

fn clock_in(name: &str) -> Option<Clock> {
    name.split(|letter: char| !letter.is_alphabetic() && letter != ':').find_map(|word| {
        if words::MINUTES_AND_SECONDS.has(word) {
            Some(Clock::MinutesAndSeconds)
        } else if words::HOURS_AND_MINUTES.has(word) {
            Some(Clock::HoursAndMinutes)
        } else {
            None
        }
    })
}

/// What stands before a slash or a "per", and what the rest of the name means.
fn divide(name: &str) -> (&str, Option<Divisor>) {
    let per = || split(name).find(|word| words::PER.has(word)).and_then(|word| name.split_once(&format!("{word} ")));
    // "O/S" is "outstanding".
    if name.contains("o/s") {
        return (name, None);
    }
    let Some((dividend, rest)) = name.rsplit_once('/').or_else(per) else {
        return (name, None);
    };
    let rest = rest.trim_start_matches([' ', '(']);
    let (digits, rest) = rest.split_at(rest.find(char::is_alphabetic).unwrap_or(rest.len()));
    let count = digits.replace(|letter: char| !letter.is_ascii_digit(), "").parse().ok().filter(|&count| count > 0);
    let word = split(rest).next().unwrap_or_default();
    let batch = words::BATCHES.iter().find(|(names, _)| names.has(word)).map(|&(_, pieces)| pieces);
    let is_open = words::OPEN_BATCHES.has(word) || words::LONG_PERIODS.has(word);
    // In "per 100 (min)", the unit is that of the time.
    let period = if words::SHIFT.has(word) {
        Some(Unit::Days)
    } else if digits.contains(['(', '[']) {
        None
    } else {
        Unit::named(word)
    };
    let divisor = match (period, count.or(batch)) {
        _ if is_open && count.is_none() => Divisor::Open,
        (Some(unit), _) if !is_open => Divisor::Time(count.unwrap_or(1), unit),
        (_, Some(pieces)) => Divisor::Pieces(pieces),
        (_, None) => Divisor::Unknown,
    };
    (dividend, Some(divisor))
}

/// `Min (100 pcs)`, and `te100` as German routings have it.
fn counted_pieces(name: &str) -> Option<i64> {
    let all: Vec<_> = split(name).collect();
    let (piece, _) = words::BATCHES[0];
    all.windows(2)
        .find_map(|pair| match pair {
            ["te", count] => count.parse().ok(),
            [count, word] if piece.has(word) => count.parse().ok(),
            _ => None,
        })
        .filter(|&count| count >= 10)
}

#[test]
fn a_unit_needs_evidence() {
    use Unit::{Days, Hours, Minutes, Seconds};
    for (name, unit) in [
        ("HOURS O/S", Some(Hours)),
        ("Dauer in Std.", Some(Hours)),
        ("Std Run Time", None),
        ("Std minutes", Some(Minutes)),
        ("Min run time", None),
        ("Min duration (h)", Some(Hours)),
        ("Min per piece", Some(Minutes)),
        ("Duration day(s)", Some(Days)),
        ("Hour(s)", Some(Hours)),
        ("Cycle (s)", Some(Seconds)),
        ("s/pc", Some(Seconds)),
        ("Pcs/h", None),
    ] {
        assert_eq!(Heading::of(name).unit, unit, "{name}");
    }
    for (name, divisor) in [
        ("Min/100 pcs", Some(Divisor::Pieces(100))),
        ("hours_per_1000", Some(Divisor::Pieces(1000))),
        ("Time per 1 000 (min)", Some(Divisor::Pieces(1000))),
        ("Min (100 pcs)", Some(Divisor::Pieces(100))),
        ("Min/pc", Some(Divisor::Pieces(1))),
        ("Hrs/M", Some(Divisor::Open)),
        ("PcsPerMin", Some(Divisor::Time(1, Minutes))),
        ("Pcs/8h", Some(Divisor::Time(8, Hours))),
        ("Stk/Schicht", Some(Divisor::Time(1, Days))),
        ("HOURS O/S", None),
    ] {
        assert_eq!(Heading::of(name).divisor, divisor, "{name}");
    }
}
