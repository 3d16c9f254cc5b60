//! The flags that a file seems to need when its columns have unusual names. They are offered, never assumed.

use std::collections::HashSet;

use super::Sheet;
use crate::notation::{self, Marks, Scale, Unit, Unread, WrittenDate, words};
use crate::orders::header::{Column, Place};
use crate::orders::mapping::Mapping;
use crate::orders::question::Question;

/// So many rows show what a column holds.
const SAMPLE: usize = 2000;

const CURRENCIES: [char; 4] = ['€', '$', '£', '¥'];

/// `roles` is what has been found.
pub(super) fn flags(sheet: &Sheet, roles: &[(&'static str, Column)], mapping: &Mapping) -> Option<Question> {
    let has = |flag: &str| roles.iter().any(|(found, _)| *found == flag);
    let mut guess = Guess { sheet, taken: roles.iter().map(|(_, column)| column.place).collect(), flags: Vec::new() };
    let needs_work = !has("duration") && !has("quantity");
    if !has("due") {
        guess.due();
    }
    if needs_work {
        guess.work();
    }
    let found_id = roles.iter().find(|(flag, _)| *flag == "id").map(|(_, column)| column);
    if found_id.is_none() || mapping.id.is_none() && !guess.flags.is_empty() {
        guess.id(found_id);
    }
    if guess.flags.is_empty() {
        return None;
    }
    if !has("machine") {
        guess.machine();
    }
    guess.flags.sort_by_key(|(flag, _)| *flag != "id");
    Some(Question::new("names and values hint at the columns").answer_with(guess.flags, "take these columns"))
}

struct Guess<'a> {
    sheet: &'a Sheet,
    taken: Vec<Place>,
    flags: Vec<(&'static str, String)>,
}

impl<'a> Guess<'a> {
    fn due(&mut self) {
        let is_date = |text: &str| WrittenDate::parse(text).is_some() || notation::week(text, false).is_some();
        let dates: Vec<_> = self.free().filter(|column| self.mostly(column, is_date)).collect();
        // The first words of the list are the surest.
        let Some(day) = words::LIKE_DUE.iter().find_map(|word| dates.iter().find(|column| has_word(column, word)))
        else {
            return;
        };
        let is_its_time =
            |it: &&Column| it != day && it.is_like(words::LIKE_DUE) && it.is_like(words::LIKE_TIME_OF_DAY);
        let columns: Vec<_> = [*day].into_iter().chain(self.free().find(is_its_time)).collect();
        self.take_all("due", &columns);
    }

    fn work(&mut self) {
        let is_time = |text: &str| {
            text.starts_with(|letter: char| letter.is_ascii_digit() || letter == 'P')
                && WrittenDate::parse(text).is_none()
                && !text.contains(CURRENCIES)
        };
        let is_length = |text: &str| {
            let length = notation::length(text, &Scale::of(Some(Unit::Hours)), &Marks::default());
            !matches!(length, Err(Unread::Wrong(_)))
        };
        let numeric: Vec<_> = self.free().filter(|column| !is_money(column) && self.mostly(column, is_time)).collect();
        let setup = numeric.iter().copied().find(|column| column.is_like_setup());
        let quantity = numeric.iter().copied().find(|column| column.is_like(words::LIKE_QUANTITY));
        let others = || numeric.iter().copied().filter(|column| Some(*column) != setup);
        let has_unit = |column: &&Column| column.heading().unit.is_some() || column.heading().clock.is_some();
        let lengths = || others().filter(|column| !column.is_like(words::LIKE_RATE) && self.mostly(column, is_length));
        let mut times: Vec<_> = lengths().filter(has_unit).filter(|column| !column.is_like_setup()).collect();
        if times.is_empty() {
            times.extend(lengths().filter(|column| column.is_like(words::LIKE_DURATION)));
        }
        let named = |word| {
            let with_word: Vec<_> = times.iter().copied().filter(|column| has_word(column, word)).collect();
            if with_word.is_empty() { None } else { Some(with_word) }
        };
        // Among equals, no advice is better than the wrong one.
        let time = match words::WORK_LEFT.iter().find_map(named).unwrap_or(times)[..] {
            [only] => Some(only),
            _ => None,
        };
        let is_per_piece = |time: &Column| time.heading().pieces().is_some() || time.is_like(words::LIKE_PER_PIECE);
        match (time, others().find(|column| column.heading().period().is_some()), quantity) {
            (Some(time), _, Some(quantity)) if is_per_piece(time) && time != quantity => {
                self.take("quantity", quantity);
                self.take("per-piece", time);
            }
            (Some(time), _, _) => self.take("duration", time),
            (None, Some(rate), Some(quantity)) if rate != quantity => {
                self.take("quantity", quantity);
                self.take("per-hour", rate);
            }
            _ => return,
        }
        if let Some(setup) = setup {
            self.take("setup", setup);
        }
    }

    /// An order that is in several rows needs its step too.
    fn id(&mut self, found: Option<&'a Column>) {
        let is_order = |column: &&Column| {
            column.is_like(words::LIKE_ORDER)
                && !column.is_like(words::LIKE_QUANTITY)
                && !is_money(column)
                && !self.mostly(column, |text| WrittenDate::parse(text).is_some_and(|it| !it.is_all_short()))
        };
        let most_varied =
            |columns: Vec<&'a Column>| columns.into_iter().rev().max_by_key(|column| self.distinct(column));
        let Some(order) = found.or_else(|| most_varied(self.free().filter(is_order).collect())) else { return };
        let is_number = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        let steps = || self.free().filter(|column| *column != order && column.is_like(words::LIKE_STEP));
        let step = steps().find(|column| self.mostly(column, is_number)).or_else(|| steps().next());
        let order_repeats = self.distinct(order) < self.texts(order).count();
        match step {
            Some(step) if order_repeats => self.take_all("id", &[order, step]),
            _ if found.is_none() && self.tells_rows_apart(order) => self.take("id", order),
            _ => {}
        }
    }

    fn machine(&mut self) {
        let is_centre = |column: &&Column| {
            column.is_like(words::LIKE_CENTRE)
                && !column.is_like(words::LIKE_TIME_OF_DAY)
                && !column.heading().says_anything()
                && (2..=100).contains(&self.distinct(column))
        };
        // A code and a name of the same thing group the rows alike. Otherwise nothing says which is meant.
        let centres: Vec<_> = self.free().filter(is_centre).collect();
        let Some(&first) = centres.first() else { return };
        if centres.iter().all(|other| self.group_alike(first, other)) {
            let has_names = |column: &&&Column| self.mostly(column, |text| text.contains(char::is_alphabetic));
            let centre = centres.iter().find(has_names).unwrap_or(&first);
            self.take("machine", centre);
        }
    }

    /// An order may be in a few rows, but a type or a size of order is in many.
    fn tells_rows_apart(&self, column: &'a Column) -> bool {
        5 * self.distinct(column) >= self.sheet.body().len().min(SAMPLE)
    }

    fn group_alike(&self, one: &Column, other: &Column) -> bool {
        let pair = |row| (self.sheet.cell(row, one).text, self.sheet.cell(row, other).text);
        let pairs = self.sheet.body().iter().take(SAMPLE).map(pair);
        let pairs: HashSet<_> = pairs.filter(|(one, other)| !one.is_empty() && !other.is_empty()).collect();
        pairs.len() == self.distinct(one) && pairs.len() == self.distinct(other)
    }

    fn take(&mut self, flag: &'static str, column: &Column) {
        self.take_all(flag, &[column]);
    }

    fn take_all(&mut self, flag: &'static str, columns: &[&Column]) {
        self.taken.extend(columns.iter().map(|column| column.place));
        let references: Vec<_> = columns.iter().map(|column| self.sheet.header.reference(column)).collect();
        self.flags.push((flag, references.join(",")));
    }

    fn free(&self) -> impl Iterator<Item = &'a Column> {
        self.sheet.header.columns().take(200).filter(|column| !self.taken.contains(&column.place))
    }

    fn texts(&self, column: &'a Column) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        let sheet = self.sheet;
        sheet.body().iter().take(SAMPLE).map(move |row| sheet.cell(row, column).text).filter(|text| !text.is_empty())
    }

    fn mostly(&self, column: &Column, fits: impl Fn(&str) -> bool) -> bool {
        let cells = self.sheet.body().iter().take(50).map(|row| self.sheet.cell(row, column).text);
        let filled = cells.filter(|text| !text.is_empty());
        2 * filled.clone().filter(|text| fits(text)).count() > filled.count()
    }

    fn distinct(&self, column: &Column) -> usize {
        let cells = self.sheet.body().iter().take(SAMPLE).map(|row| self.sheet.cell(row, column).text);
        cells.filter(|text| !text.is_empty()).collect::<HashSet<_>>().len()
    }
}

fn is_money(column: &Column) -> bool {
    column.is_like(words::LIKE_MONEY) || column.name.contains(CURRENCIES)
}

fn has_word(column: &Column, word: &str) -> bool {
    words::split(&words::spaced(&column.name)).any(|own| own == word)
}
