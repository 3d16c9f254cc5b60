//! Comma-separated rows, rewritten in the formats that no library here writes.

use std::io::{Cursor, Write};

use prost::encoding::encode_varint;
use zip::write::{SimpleFileOptions, ZipWriter};

fn rows(csv: &str, row: impl Fn(Vec<&str>) -> String) -> String {
    csv.lines().map(|line| row(line.split(',').collect()) + "\n").collect()
}

pub(super) fn html(csv: &str) -> String {
    let rows = rows(csv, |cells| format!("<tr><td><b>{}</b>", cells.join("&nbsp;<td>")).replace('ü', "&uuml;"));
    format!("<html><style>td {{}}</style><table><tr><td>Report<table>{rows}</table></table></html>")
}

pub(super) fn mhtml(csv: &str) -> String {
    let part = "Content-Type: text/html; charset=utf-8\r\nContent-Transfer-Encoding: quoted-printable";
    let page = html(csv).replace("<tr>", "<t=\r\nr>");
    format!(
        "MIME-Version: 1.0\r\nContent-Type: multipart/related; boundary=\"b\"\r\n\r\n--b\r\n{part}\r\n\r\n{page}\r\n--b--\r\n"
    )
}

pub(super) fn spreadsheet_xml(csv: &str) -> String {
    let cell =
        |(at, text): (u32, &str)| format!("<Cell ss:Index=\"{at}\"><Data ss:Type=\"String\">{text}</Data></Cell>");
    let rows = rows(csv, |cells| format!("<Row>{}</Row>", (2..).zip(cells).map(cell).collect::<String>()));
    let space = "urn:schemas-microsoft-com:office:spreadsheet";
    format!(
        "<Workbook xmlns=\"{space}\" xmlns:ss=\"{space}\"><Worksheet ss:Name=\"S\"><Table>{rows}</Table></Worksheet></Workbook>"
    )
}

pub(super) fn fixed_width(csv: &str) -> String {
    format!("Open orders, 1 March\n\n{}", rows(csv, |cells| cells.iter().map(|cell| format!("{cell:<18}")).collect()))
}

/// With a page for each row.
pub(super) fn sap_list(csv: &str) -> String {
    let lines = rows(csv, |cells| cells.iter().map(|cell| format!("|{cell:<18}")).collect::<String>() + "|");
    let (header, rows) = lines.split_once('\n').unwrap();
    let rule = "-".repeat(77);
    (1..)
        .zip(rows.lines())
        .map(|(page, row)| format!("01.03.2027  Orders  {page}\n{rule}\n{header}\n{rule}\n{row}\n{rule}\n"))
        .collect()
}

/// By Microsoft's MS-XLSB. A `hidden` row, counted from 0, comes with a filter.
pub(super) fn xlsb(csv: &str, hidden: Option<u32>, counts_from_1904: bool) -> Vec<u8> {
    let words = |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>();
    let text = |text: &str| {
        let letters: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        [words(&[letters.len() as u32 / 2]), letters].concat()
    };
    let record = |kind: u64, parts: &[Vec<u8>]| {
        let (mut record, content) = (Vec::new(), parts.concat());
        encode_varint(kind, &mut record);
        encode_varint(content.len() as u64, &mut record);
        [record, content].concat()
    };
    let (workbook_properties, sheet_entry, end_of_sheets, end_of_workbook) = (153, 156, 144, 132);
    let workbook = [
        record(workbook_properties, &[words(&[counts_from_1904.into(), 0, 0])]),
        record(sheet_entry, &[words(&[0, 1]), text("rId1"), text("Orders")]),
        record(end_of_sheets, &[]),
        record(end_of_workbook, &[]),
    ];
    let (dimensions, begin_data, end_data, filter, row_head, number_cell, text_cell) = (148, 145, 146, 161, 0, 5, 6);
    let mut sheet = vec![record(dimensions, &[words(&[0, 9, 0, 9])]), record(begin_data, &[])];
    for (row, line) in (0..).zip(csv.lines()) {
        sheet.push(record(row_head, &[words(&[row, 0, u32::from(hidden == Some(row)) << 28, 0])]));
        sheet.extend((0..).zip(line.split(',')).map(|(column, cell)| match cell.parse::<f64>() {
            Ok(number) if number.to_string() == cell => {
                record(number_cell, &[words(&[column, 0]), number.to_le_bytes().into()])
            }
            _ => record(text_cell, &[words(&[column, 0]), text(cell)]),
        }));
    }
    sheet.push(record(end_data, &[]));
    sheet.extend(hidden.map(|_| record(filter, &[words(&[0, 9, 0, 9])])));
    sheet.push(record(130, &[]));

    let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |kind: &str, target: &str| {
        format!(
            "<Relationships><Relationship Id=\"rId1\" Type=\"{kinds}/{kind}\" Target=\"{target}\"/></Relationships>"
        )
        .into_bytes()
    };
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in [
        ("_rels/.rels", link("officeDocument", "xl/workbook.bin")),
        ("xl/workbook.bin", workbook.concat()),
        ("xl/_rels/workbook.bin.rels", link("worksheet", "worksheets/sheet1.bin")),
        ("xl/worksheets/sheet1.bin", sheet.concat()),
    ] {
        archive.start_file(name, SimpleFileOptions::default()).unwrap();
        archive.write_all(&content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}
