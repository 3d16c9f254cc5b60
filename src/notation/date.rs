//! Dates as files spell them: `18.01.2027`, `1/18/27 2:30 PM`, `Mon, 18 Jan 2027`, `20270118`.
//!
//! One such date may not say whether its day or its month comes first. So reading has two stages:
//! [`WrittenDate::parse`] finds the fields, and [`WrittenDate::day`] takes them in a given order.

use jiff::Timestamp;
use jiff::civil::Date;
use jiff::tz::TimeZone;

use super::words::{self, Words};

/// The order of the numbers in a date.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DateOrder {
    Dmy,
    Mdy,
    Ymd,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Field {
    /// One or two digits.
    Short(i16),
    Year(i16),
    Month(i16),
}

/// A date, perhaps with a time, whose order may still be open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct WrittenDate {
    fields: [Field; 3],
    /// Whether a dash stands between its fields, as in `27-01-18`.
    dashed: bool,
    /// Seconds from midnight, up to a whole day.
    pub time: Option<i32>,
    /// Seconds ahead of UTC.
    pub offset: Option<i32>,
}

impl WrittenDate {
    pub fn parse(text: &str) -> Option<Self> {
        let text = super::number::narrowed(text.trim_matches(['"', '\''])).to_lowercase();
        if let Some(rest) = text.strip_prefix("/date(") {
            return Self::of_odata(rest);
        }
        let mut rest = text.as_str();
        let mut fields = [Field::Short(0); 3];
        let mut found = 0;
        while found < 3 {
            rest = rest.trim_start_matches(|letter: char| letter.is_whitespace() || "-/.,–".contains(letter));
            let digits = take(&mut rest, |letter| letter.is_ascii_digit());
            fields[found] = match digits.len() {
                1 | 2 => Field::Short(digits.parse().ok()?),
                4 => Field::Year(digits.parse().ok()?),
                8 if found == 0 => {
                    let part = |range: std::ops::Range<usize>| digits[range].parse().ok();
                    fields = [Field::Year(part(0..4)?), Field::Short(part(4..6)?), Field::Short(part(6..8)?)];
                    break;
                }
                0 if rest.starts_with(char::is_alphabetic) => match take(&mut rest, char::is_alphabetic) {
                    word if found > 0 && words::WITHIN_DATES.has(word) => continue,
                    word if found == 0 && word.len() > 1 && begins_one(words::WEEKDAYS, word) => continue,
                    word => Field::Month(month(word)?),
                },
                _ => return None,
            };
            found += 1;
        }
        let dashed = text[..text.len() - rest.len()].contains('-');
        let rest = rest.trim_start_matches(|letter: char| letter.is_whitespace() || ".,日일".contains(letter));
        let rest = ["t", "at", "um"].iter().find_map(|word| rest.strip_prefix(word)).unwrap_or(rest).trim();
        let (time, offset) = if rest.is_empty() { (None, None) } else { time_and_offset(rest)? };
        Some(Self { fields, dashed, time, offset })
    }

    /// `1803992400000)/`: milliseconds since 1970 in UTC. An offset after them does not move the instant.
    fn of_odata(text: &str) -> Option<Self> {
        let text = text.strip_suffix(")/")?;
        let end = text.rfind(['+', '-']).filter(|&at| at > 0).unwrap_or(text.len());
        let moment = TimeZone::UTC.to_datetime(Timestamp::from_millisecond(text[..end].parse().ok()?).ok()?);
        let fields =
            [Field::Year(moment.year()), Field::Month(moment.month().into()), Field::Short(moment.day().into())];
        let time = moment.duration_since(moment.start_of_day()).as_secs() as i32;
        (moment.year() > 0).then_some(Self { fields, dashed: false, time: Some(time), offset: Some(0) })
    }

    /// Whether it is three numbers of two digits, any of which might be the year.
    pub fn is_all_short(&self) -> bool {
        self.fields.iter().all(|field| matches!(field, Field::Short(_)))
    }

    /// Whether it is what a system writes for no date: all zeros, or the first day that it knows.
    fn is_placeholder(&self) -> bool {
        let is_zero = |field: &Field| matches!(field, Field::Short(0) | Field::Year(0));
        let is_old = |field: &Field| matches!(field, Field::Year(..=1970));
        let is_first_day = |day: Date| words::FIRST_DAYS.has(&day.to_string());
        let has_no_day = || self.fields.contains(&Field::Short(0));
        self.fields.iter().all(is_zero)
            || self.fields.iter().any(is_old)
                && self.time.is_none_or(|time| time == 0)
                && (has_no_day() || self.readings().into_iter().flatten().any(is_first_day))
    }

    /// The day, if there is one in this order. A date that shows its own order keeps to that.
    pub fn day(&self, order: DateOrder) -> Option<Date> {
        use Field::{Month, Short, Year};
        let full = |year| if year < 70 { 2000 + year } else { 1900 + year };
        let (year, month, day) = match (self.fields, order) {
            ([Year(y), Short(m) | Month(m), Short(d)], _)
            | ([Short(d), Month(m), Year(y)] | [Month(m), Short(d), Year(y)], _)
            | ([Short(d), Short(m), Year(y)], DateOrder::Dmy)
            | ([Short(m), Short(d), Year(y)], DateOrder::Mdy) => (y, m, d),
            ([Short(y), Short(m) | Month(m), Short(d)], DateOrder::Ymd)
            | ([Short(d), Month(m), Short(y)] | [Month(m), Short(d), Short(y)], _)
            | ([Short(d), Short(m), Short(y)], DateOrder::Dmy)
            | ([Short(m), Short(d), Short(y)], DateOrder::Mdy) => (full(y), m, d),
            _ => return None,
        };
        Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()
    }

    /// The day in each order that people write it in. A short year comes first only before a dash.
    pub fn readings(&self) -> [Option<Date>; 3] {
        let (day_first, month_first) = (self.day(DateOrder::Dmy), self.day(DateOrder::Mdy));
        let year_first = match self.fields {
            [Field::Short(_), Field::Short(_), _] if self.dashed => self.day(DateOrder::Ymd),
            [Field::Short(_), Field::Short(_), _] => None,
            _ => day_first,
        };
        [day_first, month_first, year_first]
    }
}

/// Whether a cell says that there is no date: by being empty, by a word, or by a placeholder.
pub(crate) fn means_no_date(text: &str) -> bool {
    if !text.bytes().any(|byte| matches!(byte, b'1'..=b'9')) {
        return text.bytes().all(|byte| b"0.:/- ".contains(&byte)) || words::NO_DATE.has(&text.to_lowercase());
    }
    // Nearly all dates are of this century, and need no second reading.
    let may_be_old = ["0001", "1601", "1753", "1899", "1900", "1970", "Date(-"];
    may_be_old.iter().any(|year| text.contains(year)) && WrittenDate::parse(text).is_some_and(|it| it.is_placeholder())
}

/// Seconds from midnight: `14:30`, `2:30 PM`, `1430`, `PT14H30M00S`, or the time of a placeholder date.
pub(crate) fn time_of_day(text: &str) -> Option<i32> {
    let text = text.to_lowercase();
    let text = match text.strip_prefix("pt") {
        Some(iso) => iso.trim_end_matches(['m', 's']).replace(['h', 'm'], ":"),
        None if matches!(text.len(), 3 | 5) && text.bytes().all(|byte| byte.is_ascii_digit()) => format!("0{text}"),
        None => text,
    };
    match time_and_offset(&text) {
        Some((time, None)) => time,
        _ => WrittenDate::parse(&text).filter(|date| date.offset.is_none())?.time,
    }
}

/// Cuts the leading `wanted` characters off `rest`, and returns them.
fn take<'a>(rest: &mut &'a str, wanted: impl Fn(char) -> bool) -> &'a str {
    let taken;
    (taken, *rest) = rest.split_at(rest.find(|letter| !wanted(letter)).unwrap_or(rest.len()));
    taken
}

fn begins_one(names: Words, word: &str) -> bool {
    names.iter().any(|name| name.starts_with(word))
}

/// The number of the one month whose name begins with `word`.
fn month(word: &str) -> Option<i16> {
    let mut fitting = (1..).zip(words::MONTHS).filter(|&(_, names)| word.len() >= 3 && begins_one(names, word));
    let (number, _) = fitting.next()?;
    let is_ambiguous = fitting.next().is_some();
    if is_ambiguous { None } else { Some(number) }
}

/// `14:30`, `14:30:05.250+01:00`, `2:30 pm`, `2 pm`, `14.30`, `143000z`.
fn time_and_offset(mut rest: &str) -> Option<(Option<i32>, Option<i32>)> {
    if !rest.is_ascii()
        && let Some(western) = in_western_order(rest)
    {
        return time_and_offset(&western);
    }
    let written = take(&mut rest, |letter| letter.is_ascii_digit() || ":.,h".contains(letter));
    let [hour, minute, second] = clock_fields(written)?;
    rest = rest.trim_start();
    let half = ["am", "a.m.", "pm", "p.m."].into_iter().find(|half| rest.starts_with(half));
    let hour = match half {
        Some(half) if (1..=12).contains(&hour) => hour % 12 + if half.starts_with('p') { 12 } else { 0 },
        None if written.len() > 2 => hour,
        _ => return None,
    };
    let offset = match rest[half.map_or(0, str::len)..].trim() {
        "" | "uhr" => None,
        "z" | "utc" | "gmt" => Some(0),
        zone => {
            let zone = zone.trim_start_matches("utc").trim_start_matches("gmt");
            let [hours, minutes, _] = clock_fields(zone.strip_prefix(['+', '-'])?).filter(|fields| fields[0] <= 18)?;
            Some((hours * 3600 + minutes * 60) * if zone.starts_with('-') { -1 } else { 1 })
        }
    };
    let time = hour * 3600 + minute * 60 + second;
    (time <= 24 * 3600).then_some((Some(time), offset))
}

/// `下午 2:00` as `2:00 pm`, and `14时30分` as `14:30`. `None` if it is no such time.
fn in_western_order(text: &str) -> Option<String> {
    let half = |(names, half): (Words, &'static str)| Some((names.iter().find_map(|it| text.strip_prefix(it))?, half));
    let (time, half) = words::HALVES_OF_THE_DAY.into_iter().find_map(half).unwrap_or((text, ""));
    let time = time.replace(['时', '時', '点', '시', '分', '분', '秒', '초'], ":").replace(' ', "");
    let time = time.trim_end_matches(':');
    // In Japan, each half of the day begins at 0.
    let (hour, rest) = time.split_once(':').unwrap_or((time, "00"));
    let hour = if !half.is_empty() && hour.parse() == Ok(0) { "12" } else { hour };
    time.is_ascii().then(|| format!("{hour}:{rest} {half}"))
}

/// Hours, minutes and seconds, with marks between them or without. Parts of a second are cut off.
fn clock_fields(text: &str) -> Option<[i32; 3]> {
    let parts: Vec<_> = match text.len() {
        4 | 6 if text.bytes().all(|byte| byte.is_ascii_digit()) => {
            (0..text.len() / 2).map(|at| &text[2 * at..][..2]).collect()
        }
        _ => text.split([':', '.', ',', 'h']).collect(),
    };
    let mut fields = [0; 3];
    for (at, (field, part)) in fields.iter_mut().zip(&parts).enumerate() {
        let fits = |value: &u8| *value < 60 && (part.len() == 2 || at == 0 && part.len() == 1);
        *field = part.parse().ok().filter(fits)?.into();
    }
    (parts.len() <= 4).then_some(fields)
}
