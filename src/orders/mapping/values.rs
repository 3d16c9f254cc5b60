//! The values of a mapping's flags, and how each is written.

use crate::flags::{Value, choices};
use crate::instance::echo;
use crate::notation::{self, Clock, DateOrder, Decimal, Mark, Marks, Scale, Unit};
use crate::planner::MAX_WEIGHT;

/// The seconds of work in a day.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WorkingDay(pub i64);

#[derive(Clone, Copy, Debug)]
pub(crate) struct WeightScale(pub Decimal);

/// Words in lower case, each with its weight.
#[derive(Clone, Debug)]
pub(crate) struct WeightWords(pub Vec<(String, i64)>);

/// The most that a file may unpack to.
#[derive(Clone, Copy, Debug)]
pub(crate) enum SizeLimit {
    /// In MiB, by `--max-size`.
    Asked(u16),
    /// In MiB, by the daemon that reads the file. No flag raises it.
    OfDaemon(u16),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DueAs {
    Ticks,
    Serial,
    Serial1904,
    Yyyymmdd,
    Unix,
    UnixMs,
    Week,
    Hours,
    Minutes,
    Days,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum HiddenRows {
    Skip,
    Read,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Repeats {
    Merge,
    Sum,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Midnight {
    End,
    Start,
}

choices!(DueAs {
    Ticks = "ticks",
    Serial = "serial",
    Serial1904 = "serial-1904",
    Yyyymmdd = "yyyymmdd",
    Unix = "unix",
    UnixMs = "unix-ms",
    Week = "week",
    Hours = "hours" | "h",
    Minutes = "minutes" | "min",
    Days = "days",
});
choices!(HiddenRows { Skip = "skip", Read = "read", });
choices!(Repeats { Merge = "merge", Sum = "sum", });
choices!(Midnight { End = "end", Start = "start", });
choices!(Unit {
    Milliseconds = "ms",
    Seconds = "s" | "seconds",
    Minutes = "min" | "minutes",
    Hours = "h" | "hours",
    Days = "day" | "days",
});
choices!(Clock { HoursAndMinutes = "h:mm", MinutesAndSeconds = "m:ss", });
choices!(DateOrder { Dmy = "dmy", Mdy = "mdy", Ymd = "ymd", });
choices!(Mark { Point = "point", Comma = "comma", });

/// One `--where`. Case does not matter, and `*` is any value.
#[derive(Clone, Debug)]
pub(crate) struct Filter {
    pub column: String,
    pub is_negated: bool,
    /// In lower case. The whole list may be one value that has commas in it.
    list: String,
    values: Vec<String>,
    written: String,
}

impl Value for Filter {
    fn parse(text: &str) -> Result<Self, String> {
        let (column, list) = text.split_once('=').ok_or("write it as COL=A,B or COL!=A,B")?;
        let (column, is_negated) = match column.strip_suffix('!') {
            Some(column) => (column, true),
            None => (column, false),
        };
        let list = list.trim().to_lowercase();
        let values = list.split(',').map(|value| value.trim().to_owned()).collect();
        Ok(Self { column: column.to_owned(), is_negated, list, values, written: text.to_owned() })
    }
}

impl Filter {
    pub fn keeps(&self, cell: &str) -> bool {
        let cell = cell.to_lowercase();
        (self.list == "*" || self.list == cell || self.values.contains(&cell)) != self.is_negated
    }

    /// Those that it names one by one.
    pub fn values(&self) -> impl Iterator<Item = &String> {
        self.values.iter().filter(|value| *value != "*")
    }

    pub fn written(&self) -> &str {
        &self.written
    }
}

impl Value for WorkingDay {
    fn parse(text: &str) -> Result<Self, String> {
        let seconds = notation::length(text, &Scale::of(Some(Unit::Hours)), &Marks::default().or_points());
        match seconds.map(Decimal::rounded) {
            Ok(seconds @ 1..=86_400) => Ok(Self(seconds)),
            _ => Err("write a duration of up to a day, such as 7h30m".to_owned()),
        }
    }
}

impl Value for WeightWords {
    fn parse(text: &str) -> Result<Self, String> {
        let entry = |entry: &str| {
            let (word, weight) = entry.rsplit_once('=')?;
            let weight = weight.trim().parse().ok().filter(|weight| (1..=MAX_WEIGHT).contains(weight))?;
            Some((word.trim().to_lowercase(), weight))
        };
        let explain = |part| format!("{} is not a word with a weight from 1 to 10^9, such as high=10", echo(part));
        text.split(',').map(|part| entry(part).ok_or_else(|| explain(part))).collect::<Result<_, _>>().map(Self)
    }
}

impl Value for WeightScale {
    fn parse(text: &str) -> Result<Self, String> {
        match Marks::default().or_points().number(text) {
            Ok(factor) if factor > Decimal::ZERO => Ok(Self(factor)),
            _ => Err("write a number above zero, such as 100 or 0.01".to_owned()),
        }
    }
}

impl Value for SizeLimit {
    fn parse(text: &str) -> Result<Self, String> {
        match text.parse() {
            Ok(mebibytes @ 1..=1024) => Ok(Self::Asked(mebibytes)),
            _ => Err("write a number from 1 to 1024".to_owned()),
        }
    }
}
