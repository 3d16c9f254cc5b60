//! Files in, jobs or faults out.

mod changes;
mod dates;
mod formats;
mod hints;
mod layouts;
mod midnight;
mod pages;
mod plants;
mod releases;
mod rows;
mod samples;
mod states;
mod times;
mod values;
mod weights;

use super::{Destination, Mapping, OrderFile, Orders, Sheet};
use crate::flags::Written;
use crate::instance::Units;

fn berlin() -> Units {
    Units::new(Some("Europe/Berlin")).unwrap()
}

/// 2027-03-01 08:00 in Berlin.
const START: i64 = 1_803_884_400;

fn read_in(units: &Units, file: impl AsRef<[u8]>, flags: &str) -> Result<Orders, String> {
    read_with_lookup(units, file.as_ref(), None, flags)
}

/// From flags as on a command line, where a tilde stands for a space.
fn mapping(flags: &str) -> Mapping {
    let flag = |text: &str| {
        let (name, value) = text.trim().split_once([' ', '=']).unwrap_or((text.trim(), ""));
        (name.to_owned(), value.trim().replace('~', " "))
    };
    Written(flags.split("--").skip(1).map(flag).collect()).parse().unwrap()
}

fn read_with_lookup(units: &Units, file: &[u8], lookup: Option<&[u8]>, flags: &str) -> Result<Orders, String> {
    let mapping = mapping(flags);
    let read = || {
        let file = OrderFile::open(Sheet::find(file, lookup, &mapping)?, &mapping)?;
        let destination = |name| Destination { name, units: units.clone(), start: START };
        file.read(&file.centres("m").into_iter().map(destination).collect::<Vec<_>>())
    };
    read().map_err(|error| error.to_string())
}

/// Each job as `id duration due`, with a `!` if it is mandatory.
#[track_caller]
fn jobs(file: impl AsRef<[u8]>, flags: &str) -> Vec<String> {
    let units = berlin();
    let all = read_in(&units, file, flags).unwrap().centres.into_iter().flat_map(|centre| centre.jobs);
    all.map(|job| {
        let due = if units.is_no_deadline(job.due) { "never".to_owned() } else { units.deadline(job.due) };
        format!("{} {} {due}{}", job.id, units.duration(job.processing_time), if job.mandatory { "!" } else { "" })
    })
    .collect()
}

#[track_caller]
fn assert_refused(file: impl AsRef<[u8]>, flags: &str, mentions: &[&str]) {
    let message = read_in(&berlin(), file, flags).unwrap_err();
    assert!(mentions.iter().all(|part| message.contains(part)), "{message}");
}

/// Each job as `id duration`, from a file that gives no warning.
#[track_caller]
fn work(file: impl AsRef<[u8]>, flags: &str) -> String {
    let orders = read_in(&berlin(), file, flags).unwrap();
    let warnings: Vec<_> = orders.warnings.iter().filter(|it| !it.text.starts_with("several steps")).collect();
    assert!(warnings.is_empty(), "{warnings:?}");
    let jobs = orders.centres.iter().flat_map(|centre| &centre.jobs);
    jobs.map(|job| format!("{} {}", job.id, berlin().duration(job.processing_time))).collect::<Vec<_>>().join(", ")
}

/// The sentences of the account, one a line.
#[track_caller]
fn account(file: impl AsRef<[u8]>, flags: &str) -> String {
    read_in(&berlin(), file, flags).unwrap().account.lines.join("\n")
}

#[track_caller]
fn assert_warned(file: impl AsRef<[u8]>, flags: &str, mentions: &[&str]) {
    let warnings: Vec<_> = read_in(&berlin(), file, flags).unwrap().warnings.iter().map(ToString::to_string).collect();
    assert!(warnings.iter().any(|warning| mentions.iter().all(|part| warning.contains(part))), "{warnings:?}");
}
