//! Advice that must not mislead, and flags that must not be ignored without a word.

use super::{assert_refused, assert_warned, berlin, read_in, read_with_lookup, work};

/// The flags that are offered for a file whose columns are not found.
fn hint(file: &str) -> String {
    let message = read_in(&berlin(), file, "").unwrap_err();
    message.lines().find(|line| line.contains("hint at")).unwrap_or_default().to_owned()
}

#[test]
fn money_is_no_duration_and_a_quantity_no_id() {
    for name in ["Hour rate", "Cost per hour", "Run (€)"] {
        assert!(!hint(&format!("Order,{name},Ship by\nA1,45,2027-03-02\nA2,60,2027-03-03\n")).contains(name));
    }
    let offered = hint("Qt. Ordem,Nº Ordem,Horas previstas,Entrega\n50,7,1,2027-03-02\n60,8,2,2027-03-03\n");
    assert!(offered.contains("--id 'Nº Ordem'"), "{offered}");
    assert!(!hint("Qt. Ordem,Horas previstas,Entrega\n50,1,2027-03-02\n60,2,2027-03-03\n").contains("--id"));
}

#[test]
fn a_work_centre_is_offered_only_if_its_rivals_agree() {
    let file = |third| {
        format!(
            "Ordem,resource_id,maquina,Hours,Entrega\nA,1,Serra,1,2027-03-02\nB,2,Torno,1,2027-03-02\nC,{third},Torno,1,2027-03-02\n"
        )
    };
    assert!(hint(&file(2)).contains("--machine maquina"));
    assert!(!hint(&file(3)).contains("--machine"));
}

#[test]
fn a_title_in_each_cell_is_no_header() {
    let title = ["Order due list"; 4].join(",");
    assert_refused(format!("{title}\nNr,Aufwand,Wann\nA1,1,2027-03-02\n"), "", &["row 2 has \"Nr\""]);
    assert_eq!(work(format!("{title}\nID,Hours,Due\nA1,1,2027-03-02\n"), ""), "A1 1h");
}

#[test]
fn a_flag_without_effect_gets_a_warning() {
    let file = "Order,Qty,Due\nA1,100,2027-03-02\n";
    for flag in [
        "batch 10",
        "whole-batches",
        "setup-unit h",
        "unit min",
        "sheet Orders",
        "hidden-rows skip",
        "unknown-release now",
    ] {
        let name = flag.split(' ').next().unwrap();
        assert_warned(file, &format!("--quantity Qty --per-hour 50 --{flag}"), &[&format!("--{name} has no effect")]);
    }
    assert_eq!(work(file, "--quantity Qty --per-piece 6 --unit min --batch 10"), "A1 1h");
}

fn weighted(name: &str, first: &str, second: &str) -> String {
    format!("Order,Hours,Due,{name}\nA1,1,2027-03-05,{first}\nA2,1,2027-03-05,{second}\n")
}

#[test]
fn weights_that_rounding_distorts_get_a_warning() {
    assert_warned(weighted("Score", "0.1", "0.9"), "--weight Score", &["--weight-scale 100"]);
    assert_warned(weighted("Score", "1.2", "1.4"), "--weight Score", &["--weight-scale 100"]);
    assert_warned(weighted("Score", "10", "90"), "--weight Score --weight-scale 0.01", &["one weight"]);
    assert_eq!(work(weighted("Score", "0.1", "0.9"), "--weight Score --weight-scale 100"), "A1 1h, A2 1h");
    assert_eq!(work(weighted("Value", "3.5", "1234.56"), "--weight Value"), "A1 1h, A2 1h");
}

#[test]
fn ranks_are_not_taken_for_weights_without_a_word() {
    let file = weighted("Priority", "1", "3");
    assert_warned(&file, "--weight Priority", &["--weight-words 1=2,3=1", "--weight-scale 1"]);
    for settled in ["--weight-words 1=2,3=1", "--weight-scale 1"] {
        assert_eq!(work(&file, &format!("--weight Priority {settled}")), "A1 1h, A2 1h");
    }
    assert_eq!(work(weighted("Weight", "1", "3"), "--weight Weight"), "A1 1h, A2 1h");
}

#[test]
fn a_where_on_the_lookup_chooses_among_its_rows_and_names_the_orders_that_it_loses() {
    let orders = b"Order,Part,Due,Kind\nA1,bolt,2027-03-05,x\nA2,nut,2027-03-05,x\nA3,nut,2027-03-05,y\n";
    let times = b"Part,Site,Hours\nbolt,North,1\nbolt,South,2\nnut,North,3\n";
    let flags = "--lookup times --lookup-key Part --where Site=South --where Kind=x";
    let read = read_with_lookup(&berlin(), orders, Some(times), flags).unwrap();
    let jobs: Vec<_> = read.centres[0].jobs.iter().map(|job| (job.id.as_str(), job.processing_time)).collect();
    assert_eq!(jobs, [("A1", 7200)]);
    let warnings: Vec<_> = read.warnings.iter().map(ToString::to_string).collect();
    assert_eq!(warnings, [r#"left out, as none of their rows in the lookup passes --where: "A2""#]);
}
