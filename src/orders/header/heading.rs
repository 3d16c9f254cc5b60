//! What a column's name says of its values: `Duration (min)`, `Cycle (mm:ss)`, `Min/100 pcs`, `Pcs/h`.

use crate::notation::words::{self, split};
use crate::notation::{Clock, Unit};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::orders) struct Heading {
    /// Of a time.
    pub unit: Option<Unit>,
    /// The unit is "(Std)" among English words, where it may as well mean "standard".
    pub is_doubtful: bool,
    pub clock: Option<Clock>,
    /// How many pieces the time is for, if the name says so.
    pub pieces: Option<i64>,
    /// Of a rate: the time in which so many pieces are made.
    pub per: Option<Unit>,
}

impl Heading {
    pub fn of(name: &str) -> Self {
        let name = without_plurals(&name[..name.floor_char_boundary(200)].to_lowercase());
        let clock = name.split(|letter: char| !letter.is_alphabetic() && letter != ':').find_map(|word| {
            let minutes = words::MINUTES_AND_SECONDS.has(word).then_some(Clock::MinutesAndSeconds);
            minutes.or(words::HOURS_AND_MINUTES.has(word).then_some(Clock::HoursAndMinutes))
        });
        let per_word =
            split(&name).find(|word| words::PER.has(word)).and_then(|word| name.split_once(&format!("{word} ")));
        let divisor = name.rsplit_once('/').or(per_word).map_or("", |(_, divisor)| divisor);
        let per =
            split(divisor).next().and_then(|word| if word == "shift" { Some(Unit::Days) } else { Unit::named(word) });
        // "O/S" is "outstanding", and "h/m" is no rate.
        let per = per.filter(|_| !name.contains("o/s") && !matches!(split(divisor).next(), Some("m")));
        let dividend = if per.is_some() { &name[..name.len() - divisor.len()] } else { &name };
        let (unit, is_doubtful) = if clock.is_some() { (None, false) } else { unit_in(dividend) };
        Self { unit, is_doubtful, clock, pieces: pieces_in(divisor), per }
    }

    pub fn says_anything(&self) -> bool {
        *self != Self::default()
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

/// The one unit that the name has, and whether that is doubtful.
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
        None if all.contains(&"std") && (!is_english || is_bracketed("std", name)) => (Some(Unit::Hours), is_english),
        None => (None, false),
    }
}

/// `100 pcs`, `1,000`, `dozen`, `piece`.
fn pieces_in(divisor: &str) -> Option<i64> {
    let divisor = divisor.replace([',', '.', '\''], "");
    let word = split(&divisor).next()?;
    let digits = word.trim_end_matches(char::is_alphabetic);
    let named = words::BATCHES.iter().find(|(names, _)| names.has(word)).map(|&(_, pieces)| pieces);
    digits.parse().ok().filter(|&pieces| pieces > 0).or(named)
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
    assert_eq!(
        ["Min/100 pcs", "h per 1,000", "Min/pc"].map(|name| Heading::of(name).pieces),
        [Some(100), Some(1000), Some(1)]
    );
    assert_eq!(
        ["Pcs/min", "Parts per hour", "HOURS O/S"].map(|name| Heading::of(name).per),
        [Some(Minutes), Some(Hours), None]
    );
}
