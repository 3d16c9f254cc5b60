//! Units, batches, rates and lookups.

use super::{assert_refused, assert_warned, berlin, read_with_lookup, work};

fn file(header: &str, cells: &str) -> String {
    format!("Job;{header};Due\na;{cells};2027-03-09")
}

#[test]
fn work_is_read_in_its_own_terms() {
    for (header, cells, flags, expected) in [
        ("Days", "1,5", "--duration Days --day 8h", "12h"),
        ("Duration", "P1DT30M", "", "24h30m"),
        ("Duration", "1 days 02:00:00", "--day 8h", "26h"),
        ("Duration (min)", "7:30", "--colon m:ss", "7m30s"),
        ("Time (mm:ss)", "60:00", "--duration #2", "1h"),
        ("Qty;h per 1,000", "250;2", "--quantity Qty --per-piece #3", "30m"),
        ("Qty;Min;Base", "150;6;100", "--quantity Qty --per-piece Min --batch Base", "9m"),
        ("Qty;Min", "150;6", "--quantity Qty --per-piece Min --batch 100 --whole-batches", "12m"),
        ("Qty;Pcs/min", "90;3", "--quantity Qty --per-hour Pcs/min", "30m"),
        ("Qty", "10", "--quantity Qty --per-piece 1.5 --unit min --setup 1h", "1h15m"),
        ("Run;U1;Rig;U2", "2;Std.;30;MIN", "--duration Run --setup Rig --unit-column U1,U2", "2h30m"),
        ("Hours;Unit", "2;m", "", "2h"),
        ("Time (hh.mm)", "1.3", "--duration #2", "1h30m"),
        ("Qty;pcs_per_8h", "100;400", "--quantity Qty --per-hour #3", "2h"),
        ("Qty;Per week", "100;400", "--quantity Qty --batch #3 --per-piece 40h", "10h"),
        ("Zeit (1/100 h)", "150", "--quantity #2 --per-piece 36s", "1h30m"),
        ("Duration;Unit", "2;day", "--unit h --unit-column none", "2h"),
        ("Hours;Set-up", "2;1", "--setup 0", "2h"),
    ] {
        assert_eq!(work(file(header, cells), flags), format!("a {expected}"), "{header}");
    }
}

#[test]
fn evidence_against_a_unit_is_a_question() {
    for (header, cells, flags, advice) in [
        ("Min run time", "2", "--duration #2", "--unit h"),
        ("Hours;Std setup", "2;30", "--setup #3", "--setup-unit min"),
        ("Duration", "2 days", "", "--day 8h"),
        ("Minutes", "7:30", "", "--colon m:ss"),
        ("Duration;UoM", "2;HR", "", "--unit-column UoM"),
        ("Run;Unit;Rig;Unit", "2;H;30;MIN", "--duration Run --setup Rig --unit h", "--unit-column '#3,#5'"),
        ("Qty;Pcs/h", "9;3", "--quantity Qty --per-piece Pcs/h --unit min", "--per-hour"),
        ("Qty;Cycle (s)", "9;3", "--quantity Qty --per-hour #3", "--per-piece"),
        ("Qty;Hrs/M", "9;3", "--quantity Qty --per-piece Hrs/M", "--batch 1000"),
        ("Qty;Per week", "9;3", "--quantity Qty --per-hour #3", "--batch"),
        ("Zeit (1/100 h)", "150", "--duration #2", "36s"),
        ("Tiempo std", "45", "--duration #2", "--unit h"),
        ("Run;Setup;Run unit;Setup unit", "2;30;H;MIN", "--duration Run --setup Setup", "'Run unit,Setup unit'"),
    ] {
        assert_refused(file(header, cells), flags, &[advice]);
    }
}

#[test]
fn a_unit_that_may_be_right_is_a_warning() {
    for (header, cells, flags, mention) in [
        ("Hours", "2", "--unit min", "against its name"),
        ("Run time (Std)", "2", "", "Stunden"),
        ("Hours;Unit", "2;MIN", "", "--unit-column Unit"),
        ("Qty;Cycle", "9;01:30", "--quantity Qty --per-piece Cycle", "--colon m:ss"),
        ("Duration", "60:00", "", "--colon m:ss"),
        ("Qty;Min;Base qty", "9;3;100", "--quantity Qty --per-piece Min", "--batch 'Base qty'"),
        ("Minutes", "45:00:00", "", "hours and minutes"),
        ("Qty;Cycle (s)", "9;30", "--duration #3", "--per-piece"),
        ("Hours;Rüstzeit", "2;1", "", "--setup Rüstzeit"),
    ] {
        assert_warned(file(header, cells), flags, &[mention]);
    }
}

#[test]
fn the_largest_numbers_round_a_colon_are_refused() {
    assert_refused(file("Duration", "4294967295:01"), "", &["row 2"]);
}

#[test]
fn times_may_be_in_another_file_from_another_country() {
    let orders = b"Job,Part,Qty,Due\na,nut,1000,2027-03-09\nb,bolt,2.5,2027-03-09\n";
    let read = |rates: &str, key: &str| {
        let flags = format!("--quantity Qty --per-piece Min --lookup rates.csv {key}");
        let centre = read_with_lookup(&berlin(), orders, Some(rates.as_bytes()), &flags)?.centres.remove(0);
        Ok::<_, String>(centre.jobs.iter().map(|job| job.processing_time).collect::<Vec<_>>())
    };
    let rates = "Rates of 2027\nTeil;Min\nbolt;1,200\nnut;0,5\nnut;0,5\n";
    assert_eq!(read(rates, "--lookup-key Part=Teil"), Ok(vec![30_000, 180]));
    assert!(read(&rates.replace("Teil", "Part"), "").unwrap_err().contains("give --lookup-key Part"));
    assert!(
        read("Part,Min\nnut,1\n", "--lookup-key Part").unwrap_err().contains("row 3: \"bolt\" is not in the lookup")
    );
    assert!(read("Part,Min\nnut,1\nnut,2\n", "--lookup-key Part").unwrap_err().contains("rows 2 and 3 of the lookup"));
}

#[test]
fn unusual_names_get_advice_that_reads_the_file() {
    let file = "Works order;Step;Work centre;Pieces;Min/pc;Set-up (h);Ordered;Ship by\n\
        7;10;Saw;10;3;1;2027-01-05;2027-03-09\n7;20;Mill;10;6;0;2027-01-05;2027-03-09\n";
    let advice = "--id 'Works order,Step' --due 'Ship by' --quantity Pieces --per-piece Min/pc --setup 'Set-up (h)' --machine 'Work centre'";
    assert_refused(file, "", &[advice]);
    assert_refused("Job,Actual hours,Remaining hours,Due\na,1,2,2027-03-09", "", &["--duration 'Remaining hours'"]);
    let flags = "--id Works~order,Step --due Ship~by --quantity Pieces --per-piece Min/pc --setup Set-up~(h) --machine Work~centre";
    assert_eq!(work(file, flags), "7/10 1h30m, 7/20 1h");
}
