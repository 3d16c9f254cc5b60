//! The feet of pages, and the headings of sections.

use super::{account, assert_refused, assert_warned, berlin, read_in, work};

const HEADER: &str = "Order,Hours,Due\n";

#[test]
fn the_foot_of_a_page_is_left_out() {
    for foot in [r"C:\reports\open.rpt,,Page 1", r"\\erp\open.rpt,01.03.2027,Seite 1 von 2", ",Page 1/2,", r"D:\a.rpt"]
    {
        let file = format!("{HEADER}A1,1,2027-03-02\n{foot}\n{HEADER}A2,2,2027-03-02\n\n{foot}\n");
        assert_eq!(work(&file, ""), "A1 1h, A2 2h");
        assert!(account(&file, "").contains("left out"), "{foot}");
    }
}

#[test]
fn an_order_is_not_taken_for_a_foot_or_a_heading() {
    assert_eq!(work(format!("{HEADER}Page 1,1,2027-03-02\n"), ""), "Page 1 1h");
    assert_refused(format!("{HEADER}A1,1,2027-03-02\nA2\n{HEADER}A3,1,2027-03-02\n"), "", &["row 3"]);
}

fn sections(first: &str, second: &str) -> String {
    format!("{first}\n{HEADER}A1,1,2027-03-02\n{second}\n{HEADER}A2,2,2027-03-02\nA3,3,2027-03-02\n")
}

#[test]
fn the_headings_of_sections_are_named() {
    assert_warned(sections("Line: 1", "Line: 2"), "", &[r#""Line: 1", "Line: 2""#, "--machine Line"]);
    assert_warned(sections("Line:,A", "Line:,B"), "", &[r#""Line: A", "Line: B""#, "--machine Line"]);
    assert_warned(sections("Open orders", "Line: 2"), "", &["row 4", r#""Line: 2""#]);
    assert_warned(sections("Saws", "Lathes"), "", &[r#""Lathes""#]);
    assert_eq!(work(sections("Open orders: page 1", "Open orders: page 2"), ""), "A1 1h, A2 2h, A3 3h");
}

#[test]
fn an_order_in_two_sections_is_a_question_that_names_their_headings() {
    let file = sections("Line: 1", "Line: 2").replace("A2", "A1");
    assert_refused(file, "", &["is in row 3 too", r#""Line: 1", "Line: 2""#, "--machine Line"]);
}

#[test]
fn a_flag_can_name_a_heading_as_a_column() {
    for file in [sections("Line: A", "Line: B"), sections("Line:,A", "Line:,B")] {
        let orders = read_in(&berlin(), &file, "--machine Line").unwrap();
        let centres: Vec<_> = orders.centres.iter().map(|centre| (centre.name.as_str(), centre.jobs.len())).collect();
        assert_eq!((centres, orders.warnings.len()), (vec![("A", 1), ("B", 2)], 0));
        assert_eq!(work(&file, "--where Line=B"), "A2 2h, A3 3h");
    }
}
