//! A file as one plant: its rows are the steps of its orders.

use super::{account, assert_refused, assert_warned, berlin, read_in, read_with_lookup};
use crate::instance::{Job, Step};
use crate::orders::Orders;

const PLANT: &str = "--plant --id Order --machine Centre";
const STEPS: &str = "--plant --id Order --machine Centre --step Op";
const HEADER: &str = "Order,Op,Centre,Hours,Due";

/// `A: 10 Saw 1h, 20 Mill 2h` for each order.
fn routings(orders: &Orders) -> Vec<String> {
    let step = |step: &Step| format!("{} {} {}", step.id, step.work_centre, berlin().duration(step.processing_time));
    let order = |job: &Job| format!("{}: {}", job.id, job.steps.iter().map(step).collect::<Vec<_>>().join(", "));
    orders.centres[0].jobs.iter().map(order).collect()
}

#[track_caller]
fn read(file: &str, flags: &str) -> Orders {
    let orders = read_in(&berlin(), file, flags).unwrap();
    assert!(orders.warnings.is_empty(), "{:?}", orders.warnings);
    orders
}

/// A file whose rows all have the same date.
fn file(rows: &[&str]) -> String {
    format!("{HEADER}\n") + &rows.iter().map(|row| format!("{row},2027-03-12\n")).collect::<String>()
}

#[test]
fn steps_run_in_the_order_of_their_ids_or_else_of_their_rows() {
    let file = file(&["A,10a,Mill,1", "B,10,Saw,4", "A,2,Saw,2", "A,10,Saw,3"]);
    assert_eq!(routings(&read(&file, STEPS)), ["A: 2 Saw 2h, 10 Saw 3h, 10a Mill 1h", "B: 10 Saw 4h"]);
    assert_eq!(routings(&read_in(&berlin(), &file, PLANT).unwrap())[0], "A: 1 Mill 1h, 2 Saw 2h, 3 Saw 3h");
    assert_warned(&file, PLANT, &["row 4", "--step Op"]);
    assert_warned(&file, "--plant --id Order,Op --machine Centre", &["--id Order --step Op"]);
}

#[test]
fn the_same_step_twice_is_one_step_or_a_question() {
    let twice = file(&["A,10,Saw,1", "A,10,Saw,1"]);
    assert_eq!(routings(&read(&twice, STEPS)), ["A: 10 Saw 1h"]);
    assert_warned(&twice, PLANT, &["row 3 is the same as row 2"]);

    let longer = file(&["A,10,Saw,1", "A,10,Saw,2"]);
    assert_refused(&longer, STEPS, &["row 3", "in row 2 too", "another duration", "--repeats sum"]);
    assert_eq!(routings(&read(&longer, &format!("{STEPS} --repeats sum"))), ["A: 10 Saw 3h"]);
    assert_refused(file(&["A,10,Saw,1", "A,10,Mill,1"]), STEPS, &["another work centre", "--step Op,Centre"]);

    let split = format!("{HEADER}\nA,10,Saw,1,2027-03-05\nA,10,Saw,1,2027-04-05\n");
    assert_refused(&split, STEPS, &["row 3", "split delivery", "--id Order,Due"]);
}

#[test]
fn where_the_rows_of_an_order_differ_the_account_says_which_holds() {
    let file = format!(
        "{HEADER},From,Worth,Firm,Customer,Text\n\
        A,20,Mill,1,2027-03-05,2027-03-04,7,no,Fir,mill it\nA,10,Saw,1,2027-03-09,2027-03-02,3,yes,Fir,saw it\n"
    );
    let flags = format!("{STEPS} --release From --weight Worth --label Customer,Text");
    let order = &read(&file, &flags).centres[0].jobs[0];
    let (due, release) = (berlin().deadline(order.due), berlin().time(order.release.unwrap()));
    assert_eq!((&*due, &*release, order.weight, order.mandatory), ("2027-03-09 24:00", "2027-03-02 00:00", 7, true));
    assert_eq!((order.labels.len(), &*order.labels["Customer"], &*order.steps[0].labels["Text"]), (1, "Fir", "saw it"));
    for what in ["due dates; the latest", "releases; the first step's", "weights; the greatest", "promises; one is"] {
        assert!(account(&file, &flags).contains(&format!("the rows of 1 order differ in their {what}")), "{what}");
    }
}

#[test]
fn a_date_in_one_row_is_the_orders() {
    let file = format!("{HEADER}\nA,10,Saw,1,\nA,20,Mill,1,2027-03-05\nB,10,Saw,1,\n");
    assert_refused(&file, STEPS, &["row 2", "--blank-due"]);
    let orders = read(&file, &format!("{STEPS} --blank-due 2027-12-31"));
    let dues: Vec<_> = orders.centres[0].jobs.iter().map(|job| berlin().deadline(job.due)).collect();
    assert_eq!(dues, ["2027-03-05 24:00", "2027-12-31 24:00"]);
}

#[test]
fn an_orders_own_row_is_no_step() {
    let file = file(&["A,,,3", "A,10,Saw,1", "A,20,Mill,2"]);
    assert_eq!(routings(&read(&file, STEPS)), ["A: 10 Saw 1h, 20 Mill 2h"]);
}

#[test]
fn waits_and_lead_times_are_real_time() {
    let rows = "A,10,Saw,1,2027-03-12,1d,3\nA,20,Platers,,2027-03-12,,2\nA,30,Platers,0,2027-03-12,90min,0.5\n";
    let file = format!("{HEADER},Cooling,Lead\n{rows}");
    let flags = format!("{STEPS} --wait Cooling --lead-time Lead");
    let orders = read(&file, &flags);
    assert_eq!(routings(&orders), ["A: 10 Saw 1h, 20 Platers 48h, 30 Platers 12h"]);
    let waits = |orders: &Orders| orders.centres[0].jobs[0].steps.iter().map(|step| step.wait).collect::<Vec<_>>();
    assert_eq!(waits(&orders), [86_400, 0, 5400]);
    assert_eq!(orders.centres[0].work_centres[1].outside_row, Some(3));
    assert!(account(&file, &flags).contains("ignored the lead time of 1 step with work"));
    assert_eq!(waits(&read(&file, &format!("{STEPS} --wait 2h --lead-time Lead"))), [7200; 3]);

    let mixed = format!("{file}B,10,Platers,1,2027-03-12,,\n");
    assert_refused(mixed, &flags, &["row 3 has only a lead time", "row 5 has work"]);
    assert_refused(format!("{file}B,10,Saw,,2027-03-12,,0\n"), &flags, &["row 5", "Hours", "empty"]);
}

#[test]
fn machines_and_families_are_read() {
    let file = format!("{HEADER},On,Tool\nA,10,Mill,1,2027-03-12,\"m1, m2\",red\nA,20,Mill,1,2027-03-12,m2;m3,\n");
    let orders = read(&file, &format!("{STEPS} --eligible On --family Tool"));
    let steps = &orders.centres[0].jobs[0].steps;
    assert_eq!((steps[0].machines.join("+"), steps[1].machines.join("+")), ("m1+m2".into(), "m2+m3".into()));
    assert_eq!((&*steps[0].family, &*steps[1].family), ("red", ""));
}

#[test]
fn two_spellings_of_one_name_get_a_warning() {
    for other in ["säge", "Sa\u{308}ge", "Ｓäge", "Säge."] {
        assert_warned(file(&["A,10,Säge,1", &format!("A,20,{other},1")]), STEPS, &["row 3", "one work centre"]);
    }
    assert_warned(file(&["A,10,Saw,1", "a,20,Saw,1"]), STEPS, &["row 3", "one order"]);
    let families = format!("{HEADER},Tool\nA,10,Saw,1,2027-03-12,red\nB,10,Saw,1,2027-03-12,Red\n");
    assert_warned(families, &format!("{STEPS} --family Tool"), &["row 3", "one family"]);
}

#[test]
fn a_fault_names_its_row_and_its_cause() {
    for (row, cause) in [
        ("A,,Mill,5", r#"column "Op": the cell is empty"#),
        ("A,20,Mill,soon", r#"column "Hours": "soon""#),
        ("A,20,#N/A,1", "a spreadsheet's error"),
        ("A,20,,1", r#"column "Centre": the cell is empty"#),
        (",20,Mill,1", r#"column "Order": the cell is empty"#),
    ] {
        assert_refused(file(&["A,10,Saw,1", row]), STEPS, &["row 3", cause]);
    }
    let rows: Vec<_> = (0..201).map(|op| format!("A,{op},Saw,1")).collect();
    assert_refused(file(&rows.iter().map(String::as_str).collect::<Vec<_>>()), STEPS, &["row 2", "201 steps"]);
}

#[test]
fn an_order_goes_with_its_skipped_row() {
    let orders = read(&file(&["A,10,Saw,1", "A,20,Mill,soon", "B,10,Saw,1"]), &format!("{STEPS} --skip-bad-rows"));
    assert_eq!((routings(&orders), &orders.centres[0].unread), (vec!["B: 10 Saw 1h".into()], &vec!["A".into()]));
}

fn with_routings(routings: &str, flags: &str) -> Result<Orders, String> {
    let orders = b"Order,Part,Qty,Due\nA,bolt,600,2027-03-12\nB,nut,100,2027-03-12\n";
    let routings = format!("Part,Op,Centre,Rate\n{routings}");
    let flags = format!("{STEPS} --lookup routings --lookup-key Part --quantity Qty --per-hour Rate {flags}");
    read_with_lookup(&berlin(), orders, Some(routings.as_bytes()), &flags)
}

#[test]
fn each_row_of_a_lookup_is_a_step() {
    let all = "bolt,20,Roll,300\nnut,10,Tap,100\nbolt,10,Cut,600\n";
    assert_eq!(routings(&with_routings(all, "").unwrap()), ["A: 10 Cut 1h, 20 Roll 2h", "B: 10 Tap 1h"]);
    assert_eq!(routings(&with_routings(all, "--where Centre!=Roll").unwrap()), ["A: 10 Cut 1h", "B: 10 Tap 1h"]);
    let without_nuts = with_routings(all, "--where Centre!=Tap").unwrap();
    assert!(without_nuts.warnings[0].text.ends_with(r#"passes --where: "B""#));
}

#[test]
fn a_fault_in_a_routing_names_its_row_there() {
    for (rows, fault) in [
        ("bolt,10,Cut,600\n", r#"row 3: "nut" is not in the lookup"#),
        (
            "nut,10,Tap,1\nbolt,10,Cut,1\nbolt,20,Roll,0\n",
            r#"row 2, column "Rate" of the lookup (its row 4): "0" is zero"#,
        ),
        (
            "nut,10,Tap,1\nbolt,10,Cut,1\nbolt,10,Roll,1\n",
            r#"row 4 of the lookup: step "10" of order "A" is in row 3 of"#,
        ),
    ] {
        let message = with_routings(rows, "").unwrap_err();
        assert!(message.contains(fault), "{message}");
    }
}
