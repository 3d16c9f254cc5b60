//! Dates in two columns, weeks, counts from the start, and those that get a warning or a question.

use super::{assert_refused, assert_warned, jobs, read_in, work};

fn file(header: &str, dues: &str) -> String {
    let rows: String = dues.split('|').enumerate().map(|(id, due)| format!("{id};1;{due}\n")).collect();
    format!("id;hours;{header}\n{rows}")
}

#[test]
fn each_way_to_write_a_due_date_gives_its_instant() {
    for (header, dues, flags, expected) in [
        ("Day;At", "2027-03-02;2:30 PM", "--due Day,At", "2027-03-02 14:30"),
        ("Day;At", "20270302;93000", "--due Day,At", "2027-03-02 09:30"),
        ("Day;At", "2027-03-02;0,4375", "--due Day,At", "2027-03-02 10:30"),
        ("Day;At", "2027-03-02;|2027-03-02;10:00", "--due Day,At", "2027-03-02 24:00"),
        ("Day;At", "2027-03-02;00:00:00", "--due Day,At", "2027-03-02 24:00"),
        ("Due", "KW 53/2026", "", "2027-01-03 24:00"),
        ("Due week", "202712", "--due #3", "2027-03-28 24:00"),
        ("Due", "KW 12", "--due-as week", "2027-03-28 24:00"),
        ("Week;Year", "50;2027", "--due Week,Year", "2027-12-19 24:00"),
        ("Due", "270315", "--due-as yyyymmdd", "2027-03-15 24:00"),
        ("Due", "52", "--due-as week", "2026-12-27 24:00"),
        ("Due", "26,5", "--due-as hours", "2027-03-02 10:30"),
        ("Due", "0", "--due-as days", "2027-03-01 08:00"),
        ("Due", "44943", "--due-as serial-1904", "2027-01-18 24:00"),
        ("Due", "2027-03-02 00:00|2027-03-02 10:00", "--midnight end", "2027-03-02 24:00"),
        ("Due", "2027-03-02T00:00:00Z", "--midnight end", "2027-03-02 24:00"),
        ("Due", "2027-03-01T23:00:00Z", "--midnight end", "2027-03-02 24:00"),
        ("Due", "2027-03-02 00:00", "--midnight start", "2027-03-01 24:00"),
    ] {
        assert_eq!(jobs(file(header, dues), flags)[0], format!("0 1h {expected}"), "{dues}");
        assert!(work(file(header, dues), flags).starts_with("0 1h"));
    }
}

#[test]
fn a_mark_for_no_date_is_a_blank() {
    for mark in ["1900-01-01", "01.01.1753", "0001-01-01T00:00:00", "00000000", "0", "NaT", "#N/A", "TBD", "/Date(0)/"]
    {
        assert_refused(file("due", mark), "", &["is no date", "--blank-due"]);
        assert_eq!(jobs(file("due", mark), "--blank-due 9999-12-31"), ["0 1h never"], "{mark}");
    }
}

#[test]
fn a_date_that_may_mean_another_is_not_passed_over() {
    assert_warned(file("due", "2027-03-02 00:00|2027-03-02 10:00"), "", &["row 2", "--midnight end"]);
    assert_warned(file("due", "2027-03-01T23:00:00Z|2027-04-01T22:00:00Z"), "", &["00:00", "--midnight end"]);
    assert_warned(file("due", "2027-03-02|01.01.1980"), "", &["row 3", "many years"]);
    assert_warned(file("Week;Year", "50;2027"), "--due Week", &["--due Week,Year"]);
    assert_warned(file("due", "31.12.99"), "", &["1999-12-31"]);
    assert_warned(file("Due;Time", "2027-03-02;10:00"), "", &["--due Due,Time"]);
    assert_refused(file("due", "27.03.01|27.04.15"), "", &["2001-03-27", "--date-order ymd"]);
    assert_eq!(work(file("due", "27.03.27|15.04.26"), ""), "0 1h, 1 1h");

    let in_ticks = |file, flags| read_in(&Default::default(), file, flags);
    assert!(in_ticks(file("Due (days)", "3"), "--due #3").unwrap_err().contains("--due-as days"));
    assert!(in_ticks(file("Due", "46405"), "").unwrap().warnings[0].text.contains("look like dates"));
}
