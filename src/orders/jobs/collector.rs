//! One work centre's jobs so far.

use std::collections::BTreeSet;
use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::instance::Job;
use crate::orders::centre::Centre;
use crate::orders::rows::Rows;
use crate::orders::table::Row;

#[derive(Default)]
pub(super) struct Collector<'a> {
    jobs: Vec<Job>,
    /// Where each job first stood.
    first_rows: Vec<&'a Row>,
    unread: Vec<String>,
    has_nameless_row: bool,
    machines: BTreeSet<String>,
    /// The hash of each id, and its job's place.
    ids: HashTable<(u64, usize)>,
    hasher: DefaultHashBuilder,
}

impl<'a> Collector<'a> {
    /// If the id is taken, it returns the job that has it with its row, and gives the new one back.
    pub fn add(&mut self, job: Job, row: &'a Row, rows: &Rows) -> Option<(&mut Job, &'a Row, Job)> {
        if let Some(machine) = rows.columns.planned_machine.as_ref().map(|column| rows.cell(row, column).text)
            && !machine.is_empty()
            && !self.machines.contains(machine)
        {
            self.machines.insert(machine.to_owned());
        }
        let hash = self.hasher.hash_one(&job.id);
        if let Some(&(_, at)) = self.ids.find(hash, |&(known, at)| known == hash && self.jobs[at].id == job.id) {
            return Some((&mut self.jobs[at], self.first_rows[at], job));
        }
        self.ids.insert_unique(hash, (hash, self.jobs.len()), |&(hash, _)| hash);
        self.jobs.push(job);
        self.first_rows.push(row);
        None
    }

    /// Takes note of a skipped row, with its id if that could be read.
    pub fn note_unread(&mut self, id: Option<String>) {
        self.has_nameless_row |= id.is_none();
        self.unread.extend(id);
    }

    pub fn finish(self, name: &str, Rows { columns, .. }: &Rows) -> (Centre, Vec<&'a Row>) {
        let centre = Centre {
            name: name.to_owned(),
            jobs: self.jobs,
            unread: self.unread,
            has_nameless_row: self.has_nameless_row,
            tells_promises: columns.mandatory.is_some(),
            tells_weights: columns.weight.is_some(),
            tells_releases: columns.release.is_some(),
            machines: self.machines,
            label_keys: columns.labels.iter().map(|column| column.name.clone()).collect(),
            ..Centre::default()
        };
        (centre, self.first_rows)
    }
}
