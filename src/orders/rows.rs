//! All rows into the jobs of each work centre, with repeated rows merged.

use std::collections::{BTreeSet, HashMap};
use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use super::cells::Reader;
use super::columns::Column;
use super::faults::Faults;
use super::table::Row;
use super::{Centre, Error, OrderFile, Orders, counted};
use crate::instance::{Job, Units, echo};

pub(super) fn read(file: &OrderFile, centres: &[(&str, Units)]) -> Result<Orders, Error> {
    let columns = &file.columns;
    let places: HashMap<_, _> = centres.iter().enumerate().map(|(at, (name, _))| (*name, at)).collect();
    let mut books: Vec<_> = centres.iter().map(|_| Book::default()).collect();
    let (mut orders, mut faults, mut bad_rows) = (Orders::default(), Faults::default(), false);
    for row in columns.body(&file.table) {
        let mut reader = Reader::new(file, row);
        let place = columns.machine.as_ref().map_or(Some(0), |column| places.get(reader.name(column)?).copied());
        let id = reader.id();
        let job = place.and_then(|at| {
            let job = reader.job(id.clone(), &centres[at].1)?;
            reader.unless_total(job, &books[at].jobs)
        });
        let overflow = reader.overflow();
        match (place, job) {
            (Some(at), Some(job)) if overflow.is_none() => match books[at].add(job, row, file) {
                Ok(merged) => orders.merged += usize::from(merged),
                Err(clash) => faults.add(|| clash),
            },
            _ if file.mapping.skip_bad_rows && reader.is_only_wrong() => {
                orders.skipped.extend(overflow.or_else(|| Some(reader.faults.first()?.in_row(row.number))));
                place.zip(id).into_iter().for_each(|(at, id)| books[at].unread.push(id));
            }
            _ => {
                bad_rows |= reader.is_only_wrong();
                match overflow {
                    Some(overflow) => faults.add(|| overflow),
                    None => reader.faults.iter().for_each(|fault| faults.add_cell(row.number, fault)),
                }
            }
        }
    }
    faults.check(bad_rows.then(|| "mend the file, or leave such rows out with --skip-bad-rows".to_owned()))?;

    let centre = |((name, _), book): (&(&str, Units), Book)| Centre {
        name: (*name).to_owned(),
        jobs: book.jobs,
        unread: book.unread,
        tells_promises: columns.mandatory.is_some(),
        tells_weights: columns.weight.is_some(),
        tells_releases: columns.release.is_some(),
        machines: book.machines,
        label_keys: columns.labels.iter().map(|column| column.name.clone()).collect(),
    };
    orders.centres = centres.iter().zip(books).map(centre).collect();
    orders.notes = notes(file, &orders);
    Ok(orders)
}

fn notes(file: &OrderFile, orders: &Orders) -> Vec<String> {
    let several = |column: &&Column| {
        let mut names = file.columns.body(&file.table).map(|row| file.cell(row, column).text);
        names.next().is_some_and(|first| names.any(|name| name != first))
    };
    let unused = file.columns.unused_machine.as_ref().filter(several).map(|column| echo(&column.name));
    let notes = [
        file.table.detected_encoding.map(|name| format!("read as {name}; if names look wrong, give --encoding")),
        file.style.midnight_is_a_date.then(|| "every due time is 00:00, so each means the end of its day".to_owned()),
        unused.map(|name| format!("all rows are planned on one machine; --machine {name} would part them")),
        (orders.merged > 0).then(|| format!("merged {} into the same job", counted(orders.merged, "repeated row"))),
    ];
    notes.into_iter().flatten().chain(orders.skipped.iter().map(|fault| format!("skipped {fault}"))).collect()
}

/// One work centre's jobs so far.
#[derive(Default)]
struct Book<'a> {
    jobs: Vec<Job>,
    unread: Vec<String>,
    machines: BTreeSet<String>,
    /// The hash of each id, its job's place, and the row where it first stood.
    ids: HashTable<(u64, usize, &'a Row)>,
    hasher: DefaultHashBuilder,
}

impl<'a> Book<'a> {
    /// Returns whether the job repeats an earlier one, or how it contradicts that.
    fn add(&mut self, job: Job, row: &'a Row, file: &OrderFile) -> Result<bool, String> {
        if let Some(machine) = file.columns.planned_machine.as_ref().map(|column| file.cell(row, column).text)
            && !machine.is_empty()
            && !self.machines.contains(machine)
        {
            self.machines.insert(machine.to_owned());
        }
        let hash = self.hasher.hash_one(&job.id);
        let Some(&(_, at, first_row)) = self.ids.find(hash, |it| it.0 == hash && self.jobs[it.1].id == job.id) else {
            self.ids.insert_unique(hash, (hash, self.jobs.len(), row), |it| it.0);
            self.jobs.push(job);
            return Ok(false);
        };
        let (first, id) = (&mut self.jobs[at], &file.columns.id);
        let difference = if first.processing_time != job.processing_time {
            "another duration"
        } else if first.due != job.due {
            "another due date"
        } else if first.weight != job.weight {
            "another weight"
        } else if first.release != job.release {
            "another release date"
        } else if id.iter().any(|column| file.cell(row, column).text != file.cell(first_row, column).text) {
            "other parts"
        } else {
            first.mandatory |= job.mandatory;
            job.labels.into_iter().for_each(|(key, value)| _ = first.labels.entry(key).or_insert(value));
            return Ok(true);
        };
        Err(format!(
            "row {}, column {}: {} is in row {} too, with {difference}; \
             add a column that tells them apart with --id COL,COL or --machine COL",
            row.number,
            echo(&id[0].name),
            echo(&job.id),
            first_row.number
        ))
    }
}
