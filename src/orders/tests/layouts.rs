//! What a sheet shows beyond its values: two header rows, merged cells, hidden rows and formats.

use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet};

use super::{assert_refused, assert_warned, jobs, samples, work};

fn xlsx(rows: &str, finish: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    for (row, line) in (0..).zip(rows.split('|')) {
        sheet.write_row(row, 0, line.split(',')).unwrap();
    }
    finish(sheet);
    workbook.save_to_buffer().unwrap()
}

#[test]
fn a_header_may_have_two_rows() {
    for (header, flags) in [
        ("Order,Minutes,,Due\n,Setup,Run,", "--duration Run --setup Setup"),
        ("Order,Setup,Duration,Due\n,min,min,", "--setup Setup"),
        ("Order,Setup,Run,Due\nNo,(min),(min),Date", "--duration Run --setup Setup"),
        (",Minutes,,\nOrder,Setup,Run,Due", "--duration Run --setup Setup"),
    ] {
        assert_eq!(work(format!("{header}\na,30,60,2027-03-09"), flags), "a 1h30m", "{header}");
    }
    // A title is not the upper half of the header, and lends it no unit.
    assert_refused("Machine hours,,\nOrder,Duration,Due\na,1,2027-03-09", "", &["--unit"]);
}

#[test]
fn hidden_rows_are_a_question_beside_a_filter_and_a_warning_without() {
    let rows = "Job,Hours,Due|a,1,2027-03-09|b,2,2027-03-09";
    let hidden = xlsx(rows, |sheet| _ = sheet.set_row_hidden(1).unwrap());
    assert_warned(&hidden, "", &["1 hidden row", "--hidden-rows skip"]);
    let filtered = xlsx(rows, |sheet| _ = sheet.set_row_hidden(1).unwrap().autofilter(0, 0, 2, 2).unwrap());
    for file in [filtered, samples::xlsb(&rows.replace('|', "\n"), Some(1), false)] {
        assert_refused(&file, "", &["filter", "--hidden-rows"]);
        assert_eq!(work(&file, "--hidden-rows skip"), "b 2h");
        assert_eq!(work(&file, "--hidden-rows read"), "a 1h, b 2h");
    }
}

#[test]
fn a_merged_cell_holds_for_each_of_its_rows() {
    let merged = |column, text| {
        let merge = |sheet: &mut Worksheet| _ = sheet.merge_range(1, column, 2, column, text, &Format::new()).unwrap();
        xlsx("Job,Hours,Due|a,1,2027-03-09|b,1,2027-03-09", merge)
    };
    assert_eq!(jobs(merged(2, "2027-03-10"), ""), ["a 1h 2027-03-10 24:00", "b 1h 2027-03-10 24:00"]);
    assert_warned(merged(1, "4"), "", &["row 3", "counts for each job"]);
    assert_refused(merged(0, "a"), "", &["--repeats sum"]);
    let page = "<table><tr><td>Job<td>Hours<td>Due<tr><td>a<td>1<td rowspan=2>2027-03-10<tr><td>b<td>2</table>";
    assert_eq!(work(page, ""), "a 1h, b 2h");
}

#[test]
fn a_format_is_part_of_its_value_and_a_formula_needs_one() {
    let formatted = |column, number: f64, code| {
        let write = |sheet: &mut Worksheet| {
            _ = sheet.write_with_format(1, column, number, &Format::new().set_num_format(code)).unwrap()
        };
        xlsx("Job,Duration,Due|a,1h,2027-03-09", write)
    };
    assert_eq!(work(formatted(0, 815.0, "00000"), ""), "00815 1h");
    assert_eq!(work(formatted(1, 45.0, "0 \"min\""), ""), "a 45m");
    assert_warned(formatted(1, 45.0, "0 \"min\""), "--unit h", &["row 2", "as its format shows"]);
    assert_refused(formatted(2, 1.0, "yyyy-mm-dd"), "", &["--blank-due"]);
    let formula = |sheet: &mut Worksheet| _ = sheet.write(1, 3, Formula::new("=B2")).unwrap();
    assert_refused(xlsx("Job,Hours,Due,Rig (h)|a,1,2027-03-09", formula), "--setup #4", &["formula"]);
}

#[test]
fn a_plain_number_counts_from_its_workbooks_first_day() {
    let book = |counts_from_1904| samples::xlsb("Job,Hours,Due\na,1,46000", None, counts_from_1904);
    assert_eq!([jobs(book(false), ""), jobs(book(true), "")], [["a 1h 2025-12-09 24:00"], ["a 1h 2029-12-10 24:00"]]);
}

#[test]
fn a_value_that_is_too_wide_for_its_column_stays_whole() {
    assert_eq!(work("Order   Hours  Due\n-----   -----  ----------\nA2     1200.5  2027-03-02\n", ""), "A2 1200h30m");
}

#[test]
fn xml_has_number_formats_too() {
    let style = "<Styles><Style ss:ID=\"t\"><NumberFormat ss:Format=\"[h]:mm\"/></Style></Styles><Worksheet";
    let file = samples::spreadsheet_xml("Job,Hours,Due\na,0.0625,2027-03-09").replace("<Worksheet", style);
    assert_eq!(
        work(file.replace("><Data ss:Type=\"String\">0.", " ss:StyleID=\"t\"><Data ss:Type=\"Number\">0."), ""),
        "a 1h30m"
    );
}
