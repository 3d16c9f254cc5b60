//! One order book in every form, and files that are damaged or too large.

use std::collections::BTreeSet;

use encoding_rs::{SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use rust_xlsxwriter::Workbook;

use super::{assert_refused, berlin, jobs, read_in, samples};
use crate::instance::{Job, ScheduledJob, State};
use crate::orders::{FileType, Line, Report};

const CLEAN: &str =
    "Order,Hours,Due date,Mandatory\nMüller-1,6.5,2027-01-18,yes\n007,1.5,2027-01-19 14:30,\n4711,0,9999-12-31,no\n";
const RECORDS: &str = r#"{"order": "Müller-1", "hours": 6.5, "dueDate": "2027-01-18", "mandatory": true}
{"hours": "1:30", "order": "007", "dueDate": "2027-01-19T13:30:00Z", "mandatory": null, "parts": [{"n": 1}]}
{"order": 4711, "hours": 0, "dueDate": "9999-12-31"}"#;
const XLS: &[u8] = include_bytes!("workbooks/orders.xls");
const ODS: &[u8] = include_bytes!("workbooks/orders.ods");

fn xlsx(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut workbook = Workbook::new();
    for (name, text) in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        for (row, line) in (0..).zip(text.lines()) {
            sheet.write_row(row, 0, line.split(',')).unwrap();
        }
    }
    workbook.save_to_buffer().unwrap()
}

fn forms() -> Vec<Vec<u8>> {
    let german = CLEAN.replace(',', ";").replace('.', ",").replace("2027-01-18", "18.01.2027");
    let list = format!("[{}]", RECORDS.replace('\n', ","));
    let texts = [
        CLEAN.to_owned(),
        CLEAN.replace('\n', "\r"),
        format!("\u{feff}{}\u{1a}", CLEAN.replace('\n', "\r\n")),
        CLEAN.replace(',', "|"),
        CLEAN.replace("007", "=\"007\"").replace("6.5", " \"6.5\" ").replace("1.5", "\u{a0}1.5"),
        CLEAN
            .replace("Mandatory", "Mandatory,Note")
            .replace("yes", "yes,\"two\nlines, \"\"quoted\"\"\"")
            .replace("no\n", "no,\"Big\" 5\" pin"),
        CLEAN.replace("\n007", "\n\n,,,\nOrder,Hours,Due date,Mandatory\n007"),
        format!("```csv\n{CLEAN}```\n"),
        format!("sep=;\r\n{german}"),
        format!("Open orders, plant 2, week 3, by date, all\n\n{german}"),
        RECORDS.to_owned(),
        format!(r#"{{"count": 3, "data": {{"orders": {list}}}}}"#),
        list,
        samples::html(CLEAN),
        samples::mhtml(CLEAN),
        samples::spreadsheet_xml(CLEAN),
        samples::fixed_width(CLEAN),
        samples::sap_list(CLEAN),
    ];
    let binary = [
        WINDOWS_1252.encode(&german).0.into_owned(),
        CLEAN.replace(',', "\t").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        format!("\u{feff}{CLEAN}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        xlsx(&[("Notes", "Week 3"), ("Orders", CLEAN)]),
        samples::xlsb(CLEAN, None, false),
        XLS.to_vec(),
        ODS.to_vec(),
    ];
    texts.into_iter().map(String::into_bytes).chain(binary).collect()
}

#[test]
fn every_form_gives_the_same_jobs() {
    for form in forms() {
        let expected = ["Müller-1 6h30m 2027-01-18 24:00!", "007 1h30m 2027-01-19 14:30", "4711 0m never"];
        assert_eq!(jobs(&form, ""), expected, "{}", String::from_utf8_lossy(&form));
    }
}

#[test]
fn code_pages_are_detected_or_named() {
    for (encoding, id) in [(WINDOWS_1251, "Заказ на вал"), (SHIFT_JIS, "シャフトの注文")] {
        let file = encoding.encode(&format!("id,hours,due\n{id},1,2027-01-18")).0.into_owned();
        assert_eq!(jobs(&file, ""), [format!("{id} 1h 2027-01-18 24:00")]);
        assert_refused(&file, "--encoding utf-8", &["line 2", "--encoding"]);
    }
    assert_eq!(jobs(b"id,hours,due\n\xb3,1,2027-01-18", "--encoding cp1250"), ["ł 1h 2027-01-18 24:00"]);
}

#[test]
fn no_row_vanishes() {
    assert_refused("id,hours,due,note\na,1,2027-01-18,\"5 inch\nb,1,2027-01-18,\n", "", &["row 2, column #4", "quote"]);
    assert_refused("id,hours,due,note\na,1,2027-01-18,\"5 inch\nb,1,2027-01-18,\"x\"\n", "", &["row 2", "quote"]);
    assert_refused("id,due,hours,note\na,2027-01-18,1,5,\nb,2027-01-18,2,", "", &["row 2", "\"1,5\""]);
    assert_eq!(jobs("id,due,hours,qty\na,2027-01-18,1,5,", ""), ["a 1h 2027-01-18 24:00"]);
    assert_refused("id,due,hours\na,2027-01-18,1,5\n", "", &["row 2", "beyond the header"]);
    assert_refused("a,1,2027-01-18\nb,1,2027-01-18\n", "--id #1 --duration #2 --due #3", &["no header"]);
    assert_refused(r#"[{"id": "a", "hours": 1, "due": "2027-01-18", "id": "b"}]"#, "", &["row 1", "twice"]);
    assert_refused(format!("// orders\n{RECORDS}"), "", &["not valid JSON", "line 1"]);

    let two = xlsx(&[("Mill", CLEAN), ("Lathe", "id,hours,due\nx,1,2027-01-18")]);
    assert_refused(&two, "", &["Mill", "Lathe", "--sheet"]);
    assert_eq!(jobs(&two, "--sheet lathe"), ["x 1h 2027-01-18 24:00"]);
}

#[test]
fn a_small_workbook_that_unpacks_to_much_is_refused() {
    let long = "x".repeat(30_000);
    let many_cells = xlsx(&[("Orders", &"a,b,c,d\n".repeat(10_000))]);
    let shared_text = xlsx(&[("Orders", &format!("{long}\n").repeat(40))]);
    for file in [many_cells, shared_text] {
        assert!(file.len() < 1 << 20);
        assert_refused(file, "--max-size 1", &["unpacks to more than 1 MiB", "--max-size"]);
    }
    assert_refused(include_bytes!("workbooks/repeats.ods"), "", &["unpacks to more than 512 MiB"]);
}

#[test]
fn a_written_plan_reads_back_with_its_texts_unchanged() {
    let units = berlin();
    let mut written = read_in(&units, CLEAN, "").unwrap().centres.remove(0).jobs;
    for id in ["=1+1", "'=1", "-5", "@a", "1E5", "a \"b\", c"] {
        written.push(Job { labels: [("note".into(), "=2+2\nx".into())].into(), ..Job::new(id, 90_061, 1_800_000_001) });
    }
    for kind in [FileType::Csv, FileType::Xlsx] {
        let rows = written.iter().map(|job| ScheduledJob {
            job: job.clone(),
            state: State::Accepted,
            start: 0,
            finish: 0,
            machine: "1".into(),
            steps: Vec::new(),
        });
        let lines = rows.map(|row| Line { instance: "m", units: &units, row, reason: None });
        let file = Report::with_reasons(BTreeSet::from(["note".into()])).write(kind, lines).unwrap();
        assert_eq!(read_in(&units, &file, "--label note").unwrap().centres[0].jobs, written);
        assert!(kind == FileType::Xlsx || String::from_utf8(file).unwrap().contains("m,'=1+1,accepted,25:01:01,"));
    }
}

#[test]
fn a_workbook_on_which_its_library_panics_is_an_error() {
    let mut file = XLS.to_vec();
    // In the record of shared texts.
    file[2161] = 7;
    assert_refused(file, "", &["cut off or damaged"]);
}

#[test]
fn fuzzed_files_are_refused_or_give_jobs_in_range() {
    let (mut random, units) = (fastrand::Rng::with_seed(1), berlin());
    for form in forms() {
        for _ in 0..150 {
            let mut file = form.clone();
            for _ in 0..random.usize(1..4) {
                let (at, from) = (random.usize(..file.len()), random.usize(..file.len()));
                match random.u8(..8) {
                    0 => _ = file.remove(at),
                    1 => file.insert(at, file[from]),
                    2..5 => file[at] = random.u8(..),
                    _ => file[at] = file[from],
                }
            }
            let flags = ["", "--fill-down Order --repeats sum --skip-bad-rows", "--id #1,#2 --where #4!=no"];
            for job in read_in(&units, file, flags[random.usize(..flags.len())])
                .into_iter()
                .flat_map(|orders| orders.centres)
                .flat_map(|centre| centre.jobs)
            {
                assert!(!job.id.is_empty() && job.processing_time >= 0 && units.range().contains(&job.due), "{job:?}");
            }
        }
    }
}
