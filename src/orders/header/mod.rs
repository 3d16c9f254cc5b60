//! Which row is the header, and which column a name means.

mod heading;
mod two_rows;

use std::collections::HashSet;
use std::ops::Range;

pub(super) use heading::{Divisor, Heading};

use super::mapping::Mapping;
use super::question::Question;
use super::table::Table;
use crate::instance::echo;
use crate::notation::words::{self, Words, squeezed};
use crate::notation::{self, Marks, Scale, Unit};

/// The header is one of the first so many rows that are not empty.
pub(super) const HEADER_WITHIN: usize = 50;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Column {
    pub place: Place,
    pub name: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Place {
    Sheet(u32),
    Lookup(u32),
    /// A flag gives one value for all rows, which is the column's name.
    Constant,
}

/// What a column is for, if it can be found without a flag.
#[derive(Clone, Copy)]
pub(super) struct Role {
    pub flag: &'static str,
    names: Words,
}

pub(super) const ID: Role = Role { flag: "id", names: words::ID };
pub(super) const DURATION: Role = Role { flag: "duration", names: words::DURATION };
pub(super) const DUE: Role = Role { flag: "due", names: words::DUE };
pub(super) const MANDATORY: Role = Role { flag: "mandatory", names: words::MANDATORY };

#[derive(Debug)]
pub(super) struct Header {
    /// Its one or two places among the table's rows.
    pub rows: Range<usize>,
    /// The number of its first row, as a spreadsheet shows it.
    pub number: u32,
    pub fit: Fit,
    titles: Vec<Title>,
}

#[derive(Debug)]
struct Title {
    column: Column,
    /// The column's name and, in a header of two rows, its halves. Each is as written, and squeezed.
    spellings: Vec<(String, String)>,
}

/// How much a row looks like the header. Earlier fields count more.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Fit {
    /// How many it has of the id, the work and the due date.
    needed: usize,
    /// How many it has of the columns that flags name.
    named: usize,
    familiar: usize,
    width: usize,
}

impl Fit {
    pub fn is_complete(self) -> bool {
        self.needed == 3
    }

    /// How many of the wanted names it has.
    pub fn names(self) -> (usize, usize) {
        (self.needed, self.named)
    }
}

/// The first row that has the most of the wanted columns, or else the one that looks most like a header.
pub(super) fn find(table: &Table, mapping: &Mapping) -> Option<Header> {
    let places = || (0..table.rows.len().min(HEADER_WITHIN)).rev();
    let rank = |header: &Header| {
        // Complete headers with the same names tie, so that the first wins. Others go by their whole fit.
        let tie_break = if header.fit.is_complete() { Fit::default() } else { header.fit };
        (header.fit.names(), tie_break)
    };
    let has_names = places().any(|at| !is_repeated_title(table, at));
    let places = || places().filter(|&at| !has_names || !is_repeated_title(table, at));
    let plain = places().map(|at| if two_rows::begin_at(table, at) { at..at + 2 } else { at..at + 1 });
    let best = plain.map(|rows| Header::new(table, rows, mapping)).max_by_key(rank)?;
    if best.fit.is_complete() {
        return Some(best);
    }
    let pairs =
        places().filter(|&at| two_rows::may_begin_at(table, at)).map(|at| Header::new(table, at..at + 2, mapping));
    // Where a name is there twice, the row above may tell the two apart.
    let has_twins = best.columns().take(200).any(|column| best.find("", &column.name).is_err());
    let is_better = |pair: &Header| pair.fit.is_complete() || has_twins && pair.rows.end == best.rows.end;
    Some(pairs.filter(is_better).max_by_key(rank).unwrap_or(best))
}

fn is_repeated_title(table: &Table, at: usize) -> bool {
    let mut texts = table.texts(&table.rows[at]).map(|(_, text)| text);
    let first = texts.next();
    table.cells(&table.rows[at]).len() > 2 && texts.all(|text| Some(text) == first)
}

pub(super) fn fit(table: &Table, mapping: &Mapping) -> Fit {
    find(table, mapping).map(|header| header.fit).unwrap_or_default()
}

impl Column {
    /// One value for all rows, if `text` is a number or a duration.
    pub fn constant(text: &str) -> Option<Self> {
        let scale = Scale { day: Some(1), ..Scale::of(Some(Unit::Seconds)) };
        let is_value = notation::length(text.trim(), &scale, &Marks::default().or_points()).is_ok();
        is_value.then(|| Self { place: Place::Constant, name: text.trim().to_owned() })
    }

    /// What its name says of its values.
    pub fn heading(&self) -> Heading {
        if self.place == Place::Constant { Heading::default() } else { Heading::of(&self.name) }
    }

    /// "Set-up" and "Rüstzeit" are written in one word or in several.
    pub fn is_like_setup(&self) -> bool {
        let name = squeezed(&self.name);
        words::LIKE_SETUP.iter().any(|word| name.contains(word))
    }

    /// Whether its name is made of nothing but words from these lists.
    pub fn is_only(&self, lists: &[Words]) -> bool {
        words::split(&words::spaced(&self.name)).all(|word| lists.iter().any(|list| list.has(word)))
    }

    pub fn is_like(&self, words: Words) -> bool {
        self.place != Place::Constant && words.occur_in_name(&self.name)
    }
}

impl Header {
    fn new(table: &Table, rows: Range<usize>, mapping: &Mapping) -> Self {
        let names = match &table.rows[rows.clone()] {
            [upper, lower] => two_rows::names(table, upper, lower),
            one => table.texts(&one[0]).map(|(at, text)| (at, vec![text.to_owned()])).collect(),
        };
        let title = |(at, names): (u32, Vec<String>)| Title {
            column: Column { place: Place::Sheet(at), name: names[0].clone() },
            spellings: names.into_iter().map(|name| (name.clone(), squeezed(&name))).collect(),
        };
        let number = table.rows[rows.start].number;
        let titles = names.into_iter().map(title).collect();
        let header = Self { rows, number, fit: Fit::default(), titles };
        Self { fit: header.fit_for(mapping), ..header }
    }

    fn fit_for(&self, mapping: &Mapping) -> Fit {
        let has = |flag, names: &str| self.several(flag, names).is_ok();
        let has_role = |role: Role, asked: &Option<String>| match asked {
            Some(names) => has(role.flag, names),
            None => matches!(self.usual(role), Ok(Some(_))),
        };
        let may_be_apart = mapping.lookup_keys().next().is_some_and(|(key, _)| has("", key));
        let work = [&mapping.duration, &mapping.quantity, &mapping.per_piece, &mapping.per_hour];
        let mut work = work.into_iter().flatten().peekable();
        let has_work = match work.peek() {
            Some(_) => work.all(|name| has("", name) || Column::constant(name).is_some()),
            None => has_role(DURATION, &None),
        };
        let needed = [has_role(ID, &mapping.id), has_work || may_be_apart, has_role(DUE, &mapping.due)];
        let is_familiar = |column: &&Column| {
            [words::LIKE_ORDER, words::LIKE_DURATION, words::HOURS, words::LIKE_DUE]
                .iter()
                .any(|it| column.is_like(*it))
        };
        // Some programs write a title into each of the cells that it is merged over.
        let mut seen = HashSet::new();
        let distinct: Vec<_> = self.columns().filter(|column| seen.insert(&column.name)).collect();
        let is_title = distinct.len() == 1;
        Fit {
            needed: needed.into_iter().filter(|found| *found).count(),
            named: mapping.column_names().filter(|names| has("", names)).count(),
            familiar: if is_title { 0 } else { distinct.iter().copied().take(200).filter(is_familiar).count() },
            width: distinct.len(),
        }
    }

    /// The same header for the table that `--lookup` names.
    pub fn of_lookup(mut self) -> Self {
        for title in &mut self.titles {
            if let Place::Sheet(at) = title.column.place {
                title.column.place = Place::Lookup(at);
            }
        }
        self
    }

    pub fn columns(&self) -> impl ExactSizeIterator<Item = &Column> + Clone {
        self.titles.iter().map(|title| &title.column)
    }

    /// What a flag takes for this column: its name, or its number where that would be unclear.
    pub fn reference(&self, column: &Column) -> String {
        let is_plain = !column.name.contains([',', '=', '\n', '\r']) && !column.name.starts_with('-');
        match column.place {
            Place::Sheet(at) if !is_plain || column.name.len() > 100 || self.named("", &column.name).is_err() => {
                format!("#{}", at + 1)
            }
            _ => column.name.clone(),
        }
    }

    /// The column with one of the role's usual names.
    pub fn usual(&self, role: Role) -> Result<Option<&Column>, Question> {
        // A unit alone is a name for a duration, but not where it is only the lower half of one.
        let is_timed = |column: &Column, name: &str| {
            Heading::stem(name).is_some_and(|stem| role.names.has(&stem) || stem.is_empty() && name == column.name)
        };
        let is_usual = |column: &Column, name: &str, squeezed: &str| {
            role.names.has(squeezed) || role.flag == DURATION.flag && is_timed(column, name)
        };
        match self.only(role.flag, |_, _, squeezed| role.names.iter().next() == Some(squeezed))? {
            None => self.only(role.flag, is_usual),
            found => Ok(found),
        }
    }

    /// By its name as it stands, by that without case and spacing, or by its number: `#3`.
    pub fn find(&self, flag: &'static str, asked: &str) -> Result<Option<&Column>, Question> {
        let (asked, loose) = (asked.trim(), squeezed(asked));
        let number = asked.strip_prefix('#').and_then(|number| number.parse::<u32>().ok()?.checked_sub(1));
        match (self.only(flag, |_, name, _| name == asked)?, number) {
            (None, Some(at)) => {
                self.only(flag, |column, _, _| [Place::Sheet(at), Place::Lookup(at)].contains(&column.place))
            }
            (None, None) => self.only(flag, |_, _, squeezed| !loose.is_empty() && squeezed == loose),
            (found, _) => Ok(found),
        }
    }

    pub fn named(&self, flag: &'static str, asked: &str) -> Result<&Column, Question> {
        self.find(flag, asked)?.ok_or_else(|| no_such_column(flag, asked))
    }

    pub fn several(&self, flag: &'static str, names: &str) -> Result<Vec<&Column>, Question> {
        self.split(names).into_iter().map(|name| self.named(flag, name)).collect()
    }

    /// Names with commas between them, unless the whole is one name.
    pub fn split<'a>(&self, names: &'a str) -> Vec<&'a str> {
        let is_one = names.contains(',') && self.named("", names).is_ok_and(|one| one.name.contains(','));
        if is_one { vec![names] } else { names.split(',').collect() }
    }

    /// `is_wanted` is given a column and one of its spellings, as written and squeezed.
    fn only(
        &self,
        flag: &'static str,
        is_wanted: impl Fn(&Column, &str, &str) -> bool,
    ) -> Result<Option<&Column>, Question> {
        let fits =
            |title: &&Title| title.spellings.iter().any(|(name, squeezed)| is_wanted(&title.column, name, squeezed));
        let mut found = self.titles.iter().filter(fits).map(|title| &title.column);
        match (found.next(), found.next()) {
            (Some(one), Some(other)) => Err(both_fit(flag, [one, other])),
            (found, _) => Ok(found),
        }
    }
}

pub(super) fn no_such_column(flag: &str, asked: &str) -> Question {
    Question::new(format!("there is no column {} for --{flag}", echo(asked.trim())))
}

fn both_fit(flag: &str, columns: [&Column; 2]) -> Question {
    let [one, other] = columns.map(|column| match column.place {
        Place::Sheet(at) | Place::Lookup(at) => format!("{} (#{})", echo(&column.name), at + 1),
        Place::Constant => echo(&column.name),
    });
    Question::new(format!("columns {one} and {other} both fit; give --{flag} the name or number of one"))
}
