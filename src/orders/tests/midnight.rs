//! A workbook's cell with 00:00 is read as a CSV file with the same text would be.

use std::io::{Cursor, Write};

use rust_xlsxwriter::{Format, Workbook};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::{assert_warned, jobs};

/// Each has job `a` due at noon on 2027-03-02, and job `b` at the midnight before.
fn workbooks(shows_hours: bool) -> [Vec<u8>; 3] {
    let code = if shows_hours { "yyyy-mm-dd hh:mm" } else { "[$-th-TH]yyyy-mm-dd" };
    [xlsx(code), xml(code), ods(if shows_hours { "02.03.2027 00:00" } else { "02.03.2027" })]
}

fn xlsx(code: &str) -> Vec<u8> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row_matrix(0, 0, [["id", "hours"], ["a", "1"], ["b", "1"]]).unwrap().write(0, 2, "due").unwrap();
    sheet.write_number_with_format(1, 2, 46_448.5, &Format::new().set_num_format_index(22)).unwrap();
    sheet.write_number_with_format(2, 2, 46_448.0, &Format::new().set_num_format(code)).unwrap();
    workbook.save_to_buffer().unwrap()
}

fn xml(code: &str) -> Vec<u8> {
    let text = |text: &str| format!(r#"<Cell><Data ss:Type="String">{text}</Data></Cell>"#);
    let row = |id, time| {
        let due = format!(r#"<Cell ss:StyleID="s"><Data ss:Type="DateTime">2027-03-02T{time}:00.000</Data></Cell>"#);
        format!("<Row>{}{}{due}</Row>", text(id), text("1"))
    };
    let space = "urn:schemas-microsoft-com:office:spreadsheet";
    let styles = format!(r#"<Styles><Style ss:ID="s"><NumberFormat ss:Format="{code}"/></Style></Styles>"#);
    let rows =
        format!("<Row>{}</Row>{}{}", ["id", "hours", "due"].map(text).concat(), row("a", "12:00"), row("b", "00:00"));
    let sheet = format!(r#"<Worksheet ss:Name="S"><Table>{rows}</Table></Worksheet>"#);
    format!(r#"<Workbook xmlns="{space}" xmlns:ss="{space}">{styles}{sheet}</Workbook>"#).into()
}

fn ods(shown: &str) -> Vec<u8> {
    let cell = |kind: &str, text: &str| format!("<table:table-cell {kind}><text:p>{text}</text:p></table:table-cell>");
    let text = |text| cell(r#"office:value-type="string""#, text);
    let date = |value, shown| cell(&format!(r#"office:value-type="date" office:date-value="{value}""#), shown);
    let rows = [
        [text("id"), text("hours"), text("due")],
        [text("a"), text("1"), date("2027-03-02T12:00:00", "02.03.2027 12:00")],
        [text("b"), text("1"), date("2027-03-02", shown)],
    ];
    let rows = rows.map(|cells| format!("<table:table-row>{}</table:table-row>", cells.concat())).concat();
    let table = format!(r#"<table:table table:name="S">{rows}</table:table>"#);
    let content =
        format!("<office:document-content><office:spreadsheet>{table}</office:spreadsheet></office:document-content>");
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let kind = "application/vnd.oasis.opendocument.spreadsheet";
    for (name, part) in [("mimetype", kind), ("META-INF/manifest.xml", "<manifest/>"), ("content.xml", &content)] {
        zip.start_file(name, SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored)).unwrap();
        zip.write_all(part.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn a_midnight_that_the_sheet_shows_is_a_time() {
    let csv = "id,hours,due\na,1,2027-03-02 12:00\nb,1,2027-03-02 00:00\n";
    for file in workbooks(true) {
        for flags in ["", "--midnight start", "--midnight end"] {
            assert_eq!(jobs(&file, flags), jobs(csv, flags));
        }
        assert_eq!(jobs(&file, "")[1], "b 1h 2027-03-01 24:00");
        assert_warned(&file, "", &["row 3", "--midnight"]);
    }
}

#[test]
fn a_date_that_shows_no_time_is_the_end_of_its_day() {
    for file in workbooks(false) {
        assert_eq!(jobs(&file, "--midnight start")[1], "b 1h 2027-03-02 24:00");
    }
}

#[test]
fn the_half_of_the_day_may_stand_before_the_time() {
    for (written, time) in [
        ("2027/3/2 下午 02:00", "14:00"),
        ("2027/3/2 下午2:00:00", "14:00"),
        ("2027年3月2日 上午 12:30", "00:30"),
        ("2027年3月2日 14时30分", "14:30"),
        ("2027/03/02 午後 0:15", "12:15"),
        ("2027. 3. 2. 오후 2:00", "14:00"),
        ("2027년 3월 2일 오전 9시", "09:00"),
    ] {
        assert_eq!(jobs(format!("id,hours,due\na,1,{written}\n"), ""), [format!("a 1h 2027-03-02 {time}")]);
    }
}
