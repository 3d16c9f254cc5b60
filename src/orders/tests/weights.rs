//! Columns of weights and release dates, and plans that have them.

use std::collections::BTreeSet;

use super::{assert_refused, berlin, read_in};
use crate::instance::{Instance, Job, Machine, Settings};
use crate::orders::{FileType, Line, Report};

fn jobs(file: impl AsRef<[u8]>, flags: &str) -> Vec<Job> {
    read_in(&berlin(), file, flags).unwrap().centres.remove(0).jobs
}

fn file_with(cells: &[&str]) -> String {
    let rows = cells.iter().enumerate().map(|(id, cell)| format!("{id};1;2027-03-01;{cell}\n"));
    format!("id;hours;due;Weight\n{}", rows.collect::<String>())
}

fn weights(cells: &[&str], flags: &str) -> Vec<i64> {
    jobs(file_with(cells), flags).iter().map(|job| job.weight).collect()
}

#[test]
fn a_column_is_taken_for_weights_only_by_a_flag() {
    assert_eq!(weights(&["250", "3"], ""), [1, 1]);
    assert_eq!(weights(&["250", "2,5", "0", ""], "--weight Weight"), [250, 3, 1, 1]);
    assert_eq!(weights(&["1.250,50", "12"], "--weight Weight --weight-scale 0.01"), [13, 1]);
    assert_eq!(weights(&["HIGH", "low", "7"], "--weight Weight --weight-words high=10,low=1"), [10, 1, 7]);
    assert_eq!(weights(&["1", "2"], "--weight Weight --weight-words 1=10 --weight-words 2=3"), [10, 3]);
}

#[test]
fn a_cell_that_is_no_weight_names_the_flag() {
    assert_refused(file_with(&["urgent"]), "--weight Weight --skip-bad-rows", &["row 2", "urgent", "--weight-words"]);
    assert_refused(file_with(&["1", "3"]), "--weight Weight --weight-words 1=10", &["row 3", "not among"]);
    assert_refused(file_with(&["2000000000"]), "--weight Weight", &["--weight-scale"]);
    assert_refused(file_with(&["-4"]), "--weight Weight", &["below zero"]);
    assert_refused(file_with(&["4"]), "--weight-scale 10", &["name it with --weight"]);
    assert_refused("id,hours,due,w\na,1,2027-03-01,1\na,1,2027-03-01,2", "--weight w", &["another weight"]);
}

#[test]
fn a_release_date_alone_is_the_start_of_its_day_and_helps_to_read_the_due_dates() {
    let read = jobs("id,hours,due,Material\na,1,02/03/2027,25/02/2027\nb,1,04/03/2027,", "--release Material");
    let units = berlin();
    assert_eq!(units.deadline(read[0].due), "2027-03-02 24:00");
    assert_eq!((read[0].release.map(|at| units.time(at)), read[1].release), (Some("2027-02-25 00:00".into()), None));
}

#[test]
fn an_own_plan_reads_back_with_weights_releases_machines_and_a_repeated_hour() {
    // 02:30 on 2027-10-31 in Berlin, for the first and the second time.
    let (first, second) = (1_824_942_600, 1_824_946_200);
    let written = vec![
        Job::new("a", 60, first).with_weight(7),
        Job::new("b", 60, second).with_release(first),
        Job::new("c", 60, second + 86_400).with_release(second + 77_400),
    ];
    let time_zone = Some("Europe/Berlin".into());
    let settings = Settings { time_zone, machines: Machine::numbered(2), ..Settings::default() };
    let (instance, _) = Instance::new(settings, written.clone(), first - 3600).unwrap();
    assert_eq!(instance.units().time(first), instance.units().time(second));
    for kind in [FileType::Csv, FileType::Xlsx] {
        let lines = instance.plan().map(|row| Line { instance: "m", units: instance.units(), row, reason: None });
        let mut report = Report::with_reasons(BTreeSet::new());
        report.fit_for("m", &instance.settings(), &instance.status());
        let centre = read_in(&berlin(), report.write(kind, lines).unwrap(), "").unwrap().centres.remove(0);
        assert_eq!(centre.jobs, written);
        assert_eq!(centre.machines, instance.plan().map(|row| row.machine).collect());
    }
}
