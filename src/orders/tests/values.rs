//! Columns and cells: what is worked out, and what is asked.

use super::{assert_refused, berlin, jobs, read_in};
use crate::instance::Units;

fn with_dues(dues: &str) -> String {
    dues.split('|').enumerate().fold("id;hours;due\n".to_owned(), |file, (id, due)| file + &format!("{id};1;{due}\n"))
}

#[test]
fn the_whole_column_settles_the_first_date() {
    for (dues, flags, expected) in [
        ("02/03/2027|13/03/2027", "", "2027-03-02 24:00"),
        ("02/03/2027|03/13/2027", "", "2027-02-03 24:00"),
        ("02/03/2027|12/31/9999", "", "2027-02-03 24:00"),
        ("03/03/2027|2027-04-05", "", "2027-03-03 24:00"),
        ("02/03/27", "--date-order mdy", "2027-02-03 24:00"),
        ("27-03-02", "--date-order ymd", "2027-03-02 24:00"),
        ("2027-03-02 00:00:00|2027-03-03 00:00:00", "", "2027-03-02 24:00"),
        ("2027-03-02 00:00:00|2027-03-03 14:00:00", "", "2027-03-01 24:00"),
        ("46405", "", "2027-01-18 24:00"),
        ("46405,75", "", "2027-01-18 18:00"),
        ("20270118", "", "2027-01-18 24:00"),
        ("1800000000", "--due-as unix", "2027-01-15 09:00"),
        ("1800000000000", "--due-as unix-ms", "2027-01-15 09:00"),
        ("1950-03-02", "", "1970-01-01 01:00"),
        ("2958465", "", "never"),
        ("99991231", "", "never"),
        ("", "--blank-due 9999-12-31", "never"),
    ] {
        assert_eq!(jobs(with_dues(dues), flags)[0], format!("0 1h {expected}"), "{dues}");
    }
}

#[test]
fn an_unclear_date_names_its_place_and_its_flag() {
    for (dues, mentions) in [
        ("01/01/2027|02/03/2027", ["row 3, column \"due\": \"02/03/2027\"", "--date-order"]),
        ("27-03-15", ["27-03-15", "ymd"]),
        ("13/01/2027|01/14/2027", ["13/01/2027", "01/14/2027"]),
        ("13/01/2027|31/02/2027", ["row 3", "not a day"]),
        ("270118", ["270118", "--due-as"]),
        ("12", ["\"12\"", "--due-as"]),
        ("3027-01-18", ["3027-01-18", "2999"]),
        ("", ["row 2", "--blank-due"]),
    ] {
        assert_refused(with_dues(dues), "", &mentions);
    }
}

#[test]
fn a_duration_has_a_unit_from_somewhere() {
    let file = |header: &str, cell: &str| format!("id;{header};due\na;{cell};2027-01-18");
    for (header, cell, flags, expected) in [
        ("Duration (min)", "90", "", "1h30m"),
        ("Duration [s]", "90", "", "1m30s"),
        ("run_time_hours", "1,5", "", "1h30m"),
        ("duration", "90", "--unit min", "1h30m"),
        ("duration", "90 s", "--unit min", "1m30s"),
        ("duration", "1,234", "--unit s --decimal point", "20m34s"),
        ("Qty;Each;Rig(h)", "7;0,5;1", "--quantity qty --per-piece each --setup #4 --unit s", "1h4s"),
        ("Qty;Rate;Rig", "100;40;", "--quantity qty --per-hour rate --setup rig", "2h30m"),
    ] {
        assert_eq!(jobs(file(header, cell), flags), [format!("a {expected} 2027-01-18 24:00")], "{header}");
    }
    assert_refused(file("duration", "90"), "", &["row 2, column \"duration\": \"90\"", "--unit"]);
    assert_refused(file("hours", "1,234"), "", &["1,234", "--decimal"]);
    assert_refused(file("hours", "1e20"), "", &["1e20", "10^12"]);
    assert_refused(file("q;r", "1;0"), "--quantity q --per-hour r", &["zero"]);
    assert_refused(file("hours;minutes", "1;30"), "", &["\"hours\" (#2) and \"minutes\" (#3)", "--duration"]);
}

#[test]
fn repeated_rows_are_one_job_and_clashing_ones_a_fault() {
    let file =
        "wo,op,hours,due,cell\n1,10,1,2027-01-18,A\n1,10,1:00,18.1.2027,A\n1,20,2,2027-01-18,A\n1,20,3,2027-01-18,B";
    let orders = read_in(&berlin(), file, "--id wo,op --machine cell").unwrap();
    let ids: Vec<_> = orders.centres.iter().flat_map(|it| it.jobs.iter().map(|job| (&*it.name, &*job.id))).collect();
    assert_eq!((ids, orders.account.merged_rows), (vec![("A", "1/10"), ("A", "1/20"), ("B", "1/20")], 1));
    assert_refused(file, "", &["row 4, column \"wo\": \"1\" is in row 2 too", "--id"]);
    assert_refused("a,b,hours,due\n1/2,3,1,2027-01-18\n1,2/3,1,2027-01-18", "--id a,b", &["other parts"]);
}

#[test]
fn several_faults_come_at_once_and_skipped_rows_are_listed() {
    let file = with_dues(&format!("2027-01-18{}", "|soon".repeat(12)));
    assert_refused(&file, "", &["row 3,", "row 12,", "and 2 more faults", "--skip-bad-rows"]);
    let orders = read_in(&berlin(), &file, "--skip-bad-rows").unwrap();
    assert_eq!(
        (orders.centres[0].jobs.len(), orders.account.skipped_rows.len(), orders.centres[0].unread.len()),
        (1, 12, 12)
    );
    assert_refused(with_dues("02/03/2027"), "--skip-bad-rows", &["--date-order"]);
    assert_refused("id,hours,due,firm\n,x,2027-01-18,maybe", "", &["\"id\": the cell is empty", "\"x\"", "\"maybe\""]);
}

#[test]
fn ticks_are_whole_numbers_and_a_total_is_no_job() {
    let ticks = |file: &str| read_in(&Units::default(), format!("id,duration,due\n{file}"), "");
    let jobs = ticks("a,4.0,-6\nTotal,1,9999-12-31").unwrap().centres.remove(0).jobs;
    assert_eq!(
        jobs.iter().map(|job| (job.processing_time, job.due)).collect::<Vec<_>>(),
        [(4, -6), (1, 10_i64.pow(15))]
    );
    assert!(ticks("a,1.5,6").unwrap_err().contains("--due-as"));
    assert!(ticks("a,2h,6").unwrap_err().contains("--due-as"));
    assert_eq!(ticks("a,4,6\nb,2,5\nTotal,6,11").unwrap().centres[0].jobs.len(), 2);
}
