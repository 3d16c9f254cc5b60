//! Words in place of a release date, and work left that is below zero.

use super::{START, assert_refused, assert_warned, berlin, jobs, read_in};

fn release(cell: &str, flags: &str) -> Option<i64> {
    let file = format!("Order,Hours,Due,Material\nA1,1,2027-03-25,{cell}\n");
    read_in(&berlin(), file, &format!("--release Material {flags}")).unwrap().centres[0].jobs[0].release
}

#[test]
fn material_that_is_there_holds_nothing_back() {
    for cell in ["", "-", "in stock", "In Stock", "OK", "vorhanden", "有货"] {
        assert_eq!(release(cell, ""), None, "{cell}");
    }
}

#[test]
fn a_date_that_is_yet_to_be_confirmed_is_a_question() {
    for cell in ["TBC", "t.b.a.", "tbd", "?", "???"] {
        let file = format!("Order,Hours,Due,Material\nA1,1,2027-03-25,{cell}\n");
        assert_refused(&file, "--release Material --skip-bad-rows", &["row 2", cell, "--unknown-release"]);
        assert_eq!(release(cell, "--unknown-release now"), None);
        assert_eq!(release(cell, "--unknown-release +2d"), Some(START + 48 * 3600));
        assert_eq!(release(cell, "--unknown-release 2027-03-02"), Some(START + 16 * 3600));
        assert_refused(&file, "--release Material --unknown-release soon", &["nor is --unknown-release"]);
    }
}

#[test]
fn work_left_below_zero_is_none() {
    for (columns, cells, flags) in
        [("Hours", "-2", ""), ("Hours", "-1:30", ""), ("Qty", "-5", "--quantity Qty --per-hour 10")]
    {
        let file = format!("Order,{columns},Due\nA1,{cells},2027-03-05\n");
        assert_refused(&file, flags, &["is below zero", "--remaining"]);
        let flags = format!("{flags} --remaining");
        assert_eq!(jobs(&file, &flags), ["A1 0m 2027-03-05 24:00"]);
        assert_warned(&file, &flags, &["below zero", "\"A1\" in row 2"]);
    }
}
