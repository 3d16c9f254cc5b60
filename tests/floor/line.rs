//! One command of a script: words in order, and `key=value` options.

use jiff::SignedDuration;
use jiff::civil::DateTime;
use jiff::tz::{TimeZone, TimeZoneDatabase};

/// Every script with dates plays in this zone.
pub const ZONE: &str = "Europe/Berlin";

pub struct Line<'a> {
    words: Vec<&'a str>,
    options: Vec<(&'a str, &'a str)>,
}

impl<'a> Line<'a> {
    pub fn new(text: &'a str) -> Self {
        let words = text.split_whitespace().filter(|word| !word.contains('=')).collect();
        let options = text.split_whitespace().filter_map(|word| word.split_once('=')).collect();
        Self { words, options }
    }

    /// Word 0 is the command's name.
    pub fn word(&self, at: usize) -> &'a str {
        self.words[at]
    }

    pub fn words_from(&self, at: usize) -> &[&'a str] {
        &self.words[at..]
    }

    pub fn has(&self, word: &str) -> bool {
        self.words[1..].contains(&word)
    }

    pub fn all(&self, key: &str) -> impl Iterator<Item = &'a str> {
        self.options.iter().filter(move |(other, _)| *other == key).map(|&(_, value)| value)
    }

    pub fn text(&self, key: &str) -> Option<&'a str> {
        self.all(key).next()
    }

    pub fn number(&self, key: &str) -> Option<i64> {
        self.text(key).map(|text| text.parse().unwrap())
    }

    pub fn time(&self, key: &str) -> Option<i64> {
        self.text(key).map(time)
    }

    pub fn duration(&self, key: &str) -> Option<i64> {
        self.text(key).map(duration)
    }
}

/// Ticks, or a local time such as `2027-01-08T15:00`.
pub fn time(text: &str) -> i64 {
    let zone = || -> TimeZone { TimeZoneDatabase::bundled().get(ZONE).unwrap() };
    text.parse().unwrap_or_else(|_| zone().to_timestamp(text.parse::<DateTime>().unwrap()).unwrap().as_second())
}

/// Ticks, or a length such as `1h30m`.
pub fn duration(text: &str) -> i64 {
    text.parse().unwrap_or_else(|_| text.parse::<SignedDuration>().unwrap().as_secs())
}
