//! Files in, jobs or faults out.

mod changes;
mod formats;
mod values;
mod weights;

use clap::Parser;

use super::{Mapping, OrderFile, Orders};
use crate::instance::Units;

#[derive(Parser)]
#[command(no_binary_name = true)]
struct Flags {
    #[command(flatten)]
    mapping: Mapping,
}

fn berlin() -> Units {
    Units::new(Some("Europe/Berlin")).unwrap()
}

fn read_in(units: &Units, file: impl AsRef<[u8]>, flags: &str) -> Result<Orders, String> {
    let mapping = Flags::try_parse_from(flags.split_whitespace()).unwrap().mapping;
    let file = OrderFile::open(file.as_ref(), &mapping).map_err(|error| error.to_string())?;
    let centres: Vec<_> = file.centres("m").into_iter().map(|name| (name, units.clone())).collect();
    file.read(&centres).map_err(|error| error.to_string())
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
