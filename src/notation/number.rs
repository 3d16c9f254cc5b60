//! Numbers with a decimal point or comma: `1.5`, `1,5`, `1 234,5`, `2.5E-3`.

use std::borrow::Cow;

use super::unread::Unread;
use crate::instance::echo;

/// A number to twelve decimal places. Unlike a float, it rounds half a second the same way always.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Decimal(i128);

const NO_NUMBER: Unread = Unread::Wrong("is not a number");
const WHICH_MARK: Unread = Unread::unclear(
    "may have decimals or thousands",
    "decimal",
    &[("point", "1.5 is one and a half"), ("comma", "1,5 is one and a half")],
);
const PLACES: i32 = 12;
const ONE: i128 = 10_i128.pow(PLACES as u32);

/// The arithmetic saturates, far beyond anything that an instance takes.
impl Decimal {
    pub const ZERO: Self = Self(0);

    pub fn of(whole: i64) -> Self {
        Self(i128::from(whole) * ONE)
    }

    pub fn plus(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }

    pub fn minus(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }

    pub fn times(self, other: Self) -> Self {
        Self(self.0.checked_mul(other.0).map_or(self.0.saturating_mul(other.0), |product| product / ONE))
    }

    pub fn over(self, other: Self) -> Option<Self> {
        self.0.saturating_mul(ONE).checked_div(other.0).map(Self)
    }

    /// The nearest whole number; a half goes up.
    pub fn rounded(self) -> i64 {
        self.0.saturating_add(ONE / 2).div_euclid(ONE).clamp(i64::MIN.into(), i64::MAX.into()) as i64
    }

    pub fn rounded_up(self) -> Self {
        Self(self.0.saturating_add(ONE - 1).div_euclid(ONE) * ONE)
    }

    pub fn whole(self) -> Option<i64> {
        if self.0 % ONE == 0 { Some(self.rounded()) } else { None }
    }
}

/// What stands before the decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    Point,
    Comma,
}

impl Mark {
    /// The decimal mark, and the one that may then group thousands.
    fn letters(self) -> (char, char) {
        if self == Self::Point { ('.', ',') } else { (',', '.') }
    }
}

/// What is known of how a file writes numbers. `1,234` cannot be read without it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Marks {
    given: Option<Mark>,
    /// For each decimal mark: whether a number was seen that can be read with it alone.
    decimals: [bool; 2],
    /// The same, of numbers that group their thousands with the other mark.
    thousands: [bool; 2],
}

impl Marks {
    pub fn given(mark: Mark) -> Self {
        Self { given: Some(mark), ..Self::default() }
    }

    /// Takes `1.234` to have decimals, unless a decimal comma has been seen.
    pub fn or_points(mut self) -> Self {
        self.decimals[Mark::Point as usize] |= !self.decimals[Mark::Comma as usize];
        self
    }

    /// Learns from the number with which `text` begins.
    pub fn observe(&mut self, text: &str) {
        if !text.contains(['.', ',']) {
            return;
        }
        let text = text.split(char::is_alphabetic).next().unwrap_or_default().trim();
        let mark = match (read(text, Mark::Point), read(text, Mark::Comma)) {
            (Some(_), None) => Mark::Point,
            (None, Some(_)) => Mark::Comma,
            _ => return,
        };
        let (point, grouping) = mark.letters();
        self.decimals[mark as usize] |= text.contains(point);
        self.thousands[mark as usize] |= text.contains(grouping);
    }

    pub fn number(&self, text: &str) -> Result<Decimal, Unread> {
        if let Ok(whole) = text.parse() {
            return Ok(Decimal::of(whole));
        }
        // A shortcut for dates and durations with units, of which a large file has millions.
        if text.bytes().any(|byte| matches!(byte, b'/' | b':' | b'h' | b'm')) {
            return Err(NO_NUMBER);
        }
        let text = &*narrowed(text);
        if let Some(mark) = self.given {
            return read(text, mark).ok_or(Unread::Wrong("is not a number with that decimal mark"));
        }
        match (read(text, Mark::Point), read(text, Mark::Comma)) {
            (Some(by_point), Some(by_comma)) if by_point != by_comma => {
                // That others have decimal points does not show that a comma groups thousands.
                let is_seen = |mark: Mark| {
                    let (point, _) = mark.letters();
                    if text.contains(point) { self.decimals[mark as usize] } else { self.thousands[mark as usize] }
                };
                match (is_seen(Mark::Point), is_seen(Mark::Comma)) {
                    (true, false) => Ok(by_point),
                    (false, true) => Ok(by_comma),
                    _ => Err(WHICH_MARK),
                }
            }
            (by_point, by_comma) => by_point.or(by_comma).ok_or(NO_NUMBER),
        }
    }
}

/// Whether a text is a long number as a spreadsheet shortens it: `2.02703E+11`.
pub(crate) fn is_rounded_id(text: &str) -> bool {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    text.split_once("E+")
        .is_some_and(|(digits, power)| is_digits(power) && is_digits(&digits.replacen(['.', ','], "", 1)))
}

fn read(text: &str, mark: Mark) -> Option<Decimal> {
    let (point, grouping) = mark.letters();
    let (sign, text) = match text.strip_prefix(['-', '−']) {
        Some(rest) => (-1, rest),
        None => (1, text.strip_prefix('+').unwrap_or(text)),
    };
    let (text, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = text.split_once(point).unwrap_or((text, ""));
    let mut groups = whole.split([grouping, ' ', '\u{a0}', '\u{202f}', '\'', '’']);
    let first = groups.next()?;
    let may_lead_groups = (1..=3).contains(&first.len()) && !first.starts_with('0');
    if whole.len() + fraction.len() == 0
        || !groups.clone().all(|group| may_lead_groups && group.len() == 3)
        || !fraction.bytes().all(|byte| byte.is_ascii_digit())
    {
        return None;
    }
    let fraction = &fraction[..fraction.len().min(18)];
    let mut digits = [first].into_iter().chain(groups).chain([fraction]).flat_map(str::chars);
    let value =
        digits.try_fold(0_i128, |value, digit| value.checked_mul(10)?.checked_add(digit.to_digit(10)?.into()))?;
    let shift = PLACES + i32::from(exponent.parse::<i8>().ok()?) - fraction.len() as i32;
    let power = 10_i128.checked_pow(shift.unsigned_abs())?;
    let magnitude = if shift < 0 { value / power } else { value.checked_mul(power)? };
    Some(Decimal(sign * magnitude))
}

/// East Asian keyboards type `１２．５` for `12.5`.
pub(super) fn narrowed(text: &str) -> Cow<'_, str> {
    let narrow = |letter| match letter {
        '！'..='～' => char::from((letter as u32 - '！' as u32) as u8 + b'!'),
        other => other,
    };
    if text.is_ascii() { text.into() } else { text.chars().map(narrow).collect() }
}

pub(super) fn ticks(text: &str) -> Result<i64, String> {
    text.trim()
        .parse()
        .map_err(|_| format!("{} is not a whole number; without a time zone, times are plain ticks", echo(text)))
}
