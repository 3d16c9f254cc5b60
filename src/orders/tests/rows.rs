//! Which rows are open orders, and which rows are one job.

use super::{assert_refused, assert_warned, berlin, read_in, samples, work};
use crate::instance::{Instance, Settings};
use crate::orders::OrderCounts;

const STATES: &str =
    "Job,Hours,Due,Status\na,1,2027-03-09,Shipped\nb,2,2027-03-09,not done\nc,3,2027-03-09,REL TECO\nd,4,2027-03-09,\n";

#[test]
fn closed_rows_are_asked_about_and_the_advice_leaves_them_out() {
    assert_refused(STATES, "", &["\"Status\"", "2 rows", "--where 'Status!=Shipped,REL TECO'"]);
    assert_eq!(work(STATES, "--where Status!=Shipped,REL~TECO"), "b 2h, d 4h");
    assert_eq!(work(STATES, "--where status=NOT~DONE,"), "b 2h, d 4h");
    assert_eq!(work(STATES, "--where Status=* --where Job!=b"), "a 1h, c 3h, d 4h");
    assert_warned(STATES, "--where Status!=Shipped", &["REL TECO"]);
    assert_warned(STATES, "--where Status=Shiped", &["no row has \"shiped\""]);
}

#[test]
fn other_signs_of_closed_rows_are_warnings() {
    let file = |name, one, other| format!("Job,Hours,Due,{name}\na,1,2027-03-09,{one}\nb,2,2027-03-09,{other}\n");
    assert_warned(file("Material status", "delivered", "ordered"), "", &["Material status"]);
    assert_warned(file("Phase", "Done", "Open"), "", &["Phase!=Done"]);
    assert_warned(file("State", "10", "90"), "", &["\"90\"", "--where"]);
    assert_warned(file("Completed", "yes", "no"), "", &["Completed!=yes"]);
    assert_warned(file("Finished on", "2027-02-01", ""), "", &["'Finished on='"]);
    assert_eq!(work(file("Finished on", "2027-02-01", ""), "--where Finished~on="), "b 2h");
    assert_eq!(work(file("Status", "Released", "In progress"), ""), "a 1h, b 2h");
}

#[test]
fn totals_and_groups_are_left_out_only_with_evidence() {
    for rows in [
        "a,Saw,1,D|b,Saw,2,D|Saw Total,,3,|c,Saw,4,D|Saw Total,,4,|Grand Total,,7,",
        "Saw (2),,3,|a,Saw,1,D|b,Saw,2,D|Saw (1),,4,|c,Saw,4,D",
        "Total,,7,|a,Saw,1,D|b,Saw,2,D|c,Saw,4,D",
        "Cell: Saw,,,|a,Saw,1,D|b,Saw,2,D|c,Saw,4,D|,,7,",
        "a,Saw,1,D|b,Saw,2,D|,Summe,3,|c,Saw,4,D|**,,7,",
        "a,Saw,1,D|b,Saw,2,D|c,Saw,4,D|Total,,7,D",
        "a,Saw,1,D|b,Saw,2,D|Summe KW 9,,3,D|c,Saw,4,D|c Total,,4,D|All,,7,|(3 rows affected)",
        "Saw (3),,7,D|a,Saw,1,D|b,Saw,2,D|c,Saw,4,D",
    ] {
        let file = format!("Job,Cell,Hours,Due\n{}", rows.replace('|', "\n").replace(",D", ",2027-03-09"));
        assert_eq!(work(&file, "--blank-due 2027-03-10"), "a 1h, b 2h, c 4h", "{rows}");
    }
    let file = "Job,Hours,Due\na,1,2027-03-09\nb,2,2027-03-09\nstock,3,\nTotal refit,9,\n";
    assert_warned(file, "--blank-due 2027-03-10", &["\"Total refit\" is planned", "--where 'Job!=Total refit'"]);
    assert_eq!(read_in(&berlin(), file, "--blank-due 2027-03-10").unwrap().centres[0].jobs.len(), 4);
    let file = "Job,Parent,Hours,Due\nA1,,2,\nA2,A1,2,2027-03-09\n";
    assert_eq!(work(file, "--blank-due 2027-03-10"), "A1 2h, A2 2h");
    // The last row is a step that happens to take as long as those above it.
    assert_refused("Job,Op,Hours,Due\na,1,1,2027-03-09\nb,1,2,2027-03-09\n,2,3,\n", "", &["--fill-down"]);
}

#[test]
fn page_heads_are_left_out_and_counted() {
    let page = |number, row| format!("Open jobs,page {number}\nJob,Hours,Due\n{row},2027-03-09\n");
    let file = page(1, "a,1") + &page(2, "b,2");
    assert_eq!(work(&file, ""), "a 1h, b 2h");
    let account = read_in(&berlin(), &file, "").unwrap().account;
    assert!(account.lines.contains(&"left out 2 rows as the head of a page: 4, 5".to_owned()), "{account:?}");
}

#[test]
fn a_blank_may_mean_the_same_as_above_but_a_promise_does_not_pass_to_the_next_order() {
    let file = "Cell,Job,Op,Hours,Due,Firm\nSaw,,,,,\n,a,1,1,2027-03-09,x\n,,2,2,,\n,b,1,3,2027-03-10,\n";
    let flags = "--id Job,Op --machine Cell --fill-down Cell,Job,Due,Firm";
    assert_eq!(work(file, flags), "a/1 1h, a/2 2h, b/1 3h");
    let jobs = read_in(&berlin(), file, flags).unwrap().centres.remove(0).jobs;
    assert_eq!(jobs.iter().map(|job| job.mandatory).collect::<Vec<_>>(), [true, true, false]);
    let file = "Job,Op,Hours,Due\na,1,1,2027-03-09\n,2,1,\n";
    assert_refused(file, "--id Job,Op --skip-bad-rows", &["--fill-down Job,Due"]);
    assert_refused(file.replace(",2,1", ",1,1"), "--fill-down Job,Due", &["--repeats sum"]);
}

#[test]
fn rows_with_one_id_are_merged_only_if_nothing_tells_them_apart() {
    let file = |name| format!("Job,{name},Hours,Due\na,10,2,2027-03-09\na,20,2,2027-03-09\n");
    assert_refused(file("Step"), "", &["\"Step\" differs", "--id Job,Step", "--repeats sum"]);
    assert_warned(file("Lot"), "", &["\"Lot\" differs", "one job"]);
    assert_eq!(work(file("Step"), "--repeats sum"), "a 4h");
    assert_eq!(work(file("Step"), "--repeats merge"), "a 2h");
    assert_warned("Job,Hours,Due\na,1,2027-03-09\na,2,2027-03-08\n", "--repeats sum", &["the earlier one holds"]);
    assert_refused("Job;Hours;Due\n1,2E+11;1;2027-03-09\n1,2E+11;1;2027-03-09\n", "--repeats sum", &["rounded"]);
}

#[test]
fn names_that_may_be_mistakes_are_warnings() {
    let file = "Job,Machine,Hours,Due\na,CNC 01,1,2027-03-09\nb,cnc-1,1,2027-03-09\nc,CNC 10,1,2027-03-09\n";
    assert_warned(file, "--machine Machine", &["\"cnc-1\" is planned apart from \"CNC 01\""]);
    assert_eq!(work(file.replace("cnc-1", "CNC 100"), "--machine Machine"), "a 1h, b 1h, c 1h");
    assert_warned(file, "", &["--machine Machine"]);
    assert_warned("Job,Op,Hours,Due\na,,1,2027-03-09\n", "--id Job,Op", &["part of the id is empty"]);
    assert_warned(
        "Job,Size,Hours,Due\na,\"2,1,2027-03-09\nb,3\",1,2027-03-09\n",
        "",
        &["quotes make one cell of 2 lines"],
    );
}

#[test]
fn whole_orders_are_counted_with_their_steps_in_sequence() {
    let rows = "a,20,Mill,1,9|a,10,Saw,1,9|b,10,Saw,1,9|b,20,Drill,1,9|c,10,Mill,99,1|c,20,Drill,99,1|d,10,Drill,5,8";
    let file = format!("Order,Op,Cell,Duration,Due\n{}", rows.replace('|', "\n"));
    let orders = read_in(&Default::default(), &file, "--id Order,Op --machine Cell").unwrap();
    let plan = |jobs| Instance::new(Settings::default(), jobs, 0).unwrap().0.plan().collect();
    let plans: Vec<_> = orders.centres.iter().map(|centre| plan(centre.jobs.clone())).collect();
    assert_eq!(orders.steps.count(&plans), OrderCounts { on_time: 3, late: 1, out_of_sequence: 1 });
    assert!(orders.warnings[0].text.starts_with("several steps in 3 orders, such as \"a\""));
}

#[test]
fn a_row_that_may_be_an_order_is_never_dropped() {
    for row in ["Shafts (2),2,", "Total rebuild,3,2027-03-09", "Total,20,2027-03-09"] {
        let file = format!("Task,Hours,Due\nCut,1,2027-03-09\nWeld,2,2027-03-09\n{row}\nGears,2,2027-03-09");
        assert_eq!(read_in(&berlin(), &file, "--blank-due 2027-03-10").unwrap().centres[0].jobs.len(), 4, "{row}");
        assert_warned(&file, "--blank-due 2027-03-10", &["may be a total"]);
    }
}

#[test]
fn an_orders_own_total_is_not_added_to_its_steps() {
    for rows in ["a,10,3,D|a,20,4,D|a,Total,7,D", "a,,7,D|a,10,3,D|a,20,4,D", "a,10,3,D|,20,4,|,,7,"] {
        let file = format!("Order,Op,Hours,Due\n{}", rows.replace('|', "\n").replace(",D", ",2027-03-09"));
        assert_eq!(work(file, "--repeats sum --fill-down Order,Due"), "a 7h", "{rows}");
    }
}

#[test]
fn joined_words_in_names_count_like_others() {
    let file = |name, one, other| format!("Job,Hours,Due,{name}\na,1,2027-03-09,{one}\nb,2,2027-03-09,{other}\n");
    assert_refused(file("Auftragsstatus", "offen", "erledigt"), "", &["--where"]);
    assert_refused(file("OrderStatus", "Setup complete", "Closed - no charge"), "", &["in 1 row"]);
    assert_warned(file("JobClosed", "False", "True"), "", &["JobClosed!=True"]);
    assert_warned(file("is_active", "yes", "no"), "", &["is_active!=no"]);
    assert_warned("ID,JobNum,OprSeq,Hours,Due\n1,a,10,2,2027-03-09\n2,a,20,2,2027-03-09\n", "", &["several steps"]);
}

#[test]
fn a_filter_takes_the_filled_rows_of_an_order_with_it() {
    let file = "Job,Op,Status,Hours,Due\na,1,Closed,1,2027-03-09\n,2,,2,\nb,1,Open,3,2027-03-09\n,2,,4,\n";
    assert_eq!(work(file, "--id Job,Op --fill-down Job,Due --where Status!=Closed"), "b/1 3h, b/2 4h");
}

#[test]
fn a_title_that_parts_the_rows_is_a_warning() {
    let section = |title, id| format!("{title}\nJob,Hours,Due\n{id},1,2027-03-09\n");
    assert_warned(section("Centre 100", "a") + &section("Centre 200", "b"), "", &["Centre 200"]);
    let table = |id| {
        samples::html(&format!("Job,Hours,Due\n{id},1,2027-03-09"))
            .replace("<table><tr><td>Report", "")
            .replacen("</table>", "", 1)
    };
    assert_warned(format!("{}<h2>Completed</h2>{}", table("a"), table("b")), "", &["Completed"]);
}
