//! Workbooks.

use rust_xlsxwriter::{Format, Formula, Workbook};

use super::*;

const CALCULATED: [&str; 3] = ["calc.xlsx", "calc.xls", "calc.ods"];

#[test]
fn merged_cells_times_and_calculated_zeros_read_alike_in_every_format() {
    for name in CALCULATED {
        let expected = [
            ["10", "100", "2024-01-02", "0", "a  & b"],
            ["15", "100", "08:30:00", "0", "é"],
            ["15", "100", "36:00:00", "0", "é"],
        ];
        assert_eq!(read(&fixture(name), "weight").unwrap().cells, expected, "{name}");
        assert_eq!(read(&fixture(name), "nothing").unwrap().values, [Some(0.0); 3], "{name}");
    }
}

#[test]
fn a_hidden_sheet_is_read_only_by_name() {
    for file in CALCULATED.map(fixture) {
        assert_refused(&file, "wealth", &["\"Old\"", "hidden", "\"capital\""]);
        let named = read_with(&file, "wealth", &Options::default().with_sheet("Old"));
        assert_eq!(named.unwrap().values, [Some(3.0)]);
    }
}

#[test]
fn merged_names_and_tall_rows_count_once() {
    let (mut book, plain) = (Workbook::new(), Format::new());
    let sheet = book.add_worksheet();
    sheet.merge_range(0, 0, 1, 1, "capital", &plain).unwrap();
    sheet.merge_range(2, 0, 3, 1, "7", &plain).unwrap().write(4, 0, 9).unwrap();
    assert_eq!(
        read(&book.save_to_buffer().unwrap(), "capital").unwrap().values,
        [Some(7.0), Some(9.0)]
    );
}

/// A column of formulas with these stored results, from a writer that does not calculate.
fn formulas(results: [&str; 2]) -> Vec<u8> {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet().write_row(0, 0, ["capital", "weight"]).unwrap();
    for (row, result) in (1..).zip(results) {
        sheet
            .write(row, 0, Formula::new("=B2-1").set_result(result))
            .unwrap()
            .write(row, 1, 1)
            .unwrap();
    }
    book.save_to_buffer().unwrap()
}

#[test]
fn a_formula_that_was_never_calculated_is_refused_where_it_is_needed() {
    assert_refused(&formulas(["0", "0"]), "capital", &["formula", "row 2"]);
    assert_eq!(read(&formulas(["0", "0"]), "weight").unwrap().values, [Some(1.0); 2]);
    assert_eq!(read(&formulas(["0", "4"]), "capital").unwrap().values, [Some(0.0), Some(4.0)]);

    assert_refused(&fixture("uncalculated.xls"), "capital", &["formula", "row 3"]);
    let row = "<table:table-row><table:table-cell table:formula='of:=1'/></table:table-row>";
    assert_refused(&ods(row), "capital", &["formula", "row 2"]);
    let book = br#"<workbook><sheets><sheet name="A" r:id="r"/></sheets></workbook>"#;
    let sheet = br#"<worksheet><sheetData><row><c t="str"><v>capital</v></c></row>
        <row><c><f>1</f><v/></c></row></sheetData></worksheet>"#;
    assert_refused(&excel("xml", book, sheet, &[]), "capital", &["formula", "row 2"]);
}

#[test]
fn opendocument_repeats_rows() {
    let rows = "<table:table-row table:number-rows-repeated='3'>\
        <table:table-cell office:value-type='float' office:value='2.5'/></table:table-row>\
        <table:table-row table:number-rows-repeated='1048572'>\
        <table:table-cell table:number-columns-repeated='16384'/></table:table-row>";
    assert_eq!(read(&ods(rows), "capital").unwrap().values, [Some(2.5); 3]);
}

#[test]
fn entries_may_disagree_with_the_directory_on_their_times() {
    let mut file = fixture("calc.xlsx");
    let headers: Vec<usize> = memchr::memmem::find_iter(&file, b"PK\x03\x04").collect();
    headers.into_iter().for_each(|header| file[header + 10] ^= 1);
    assert_eq!(read(&file, "weight").unwrap().values, [Some(100.0); 3]);
}

/// No free program writes xlsb, so this follows [MS-XLSB] record by record.
#[test]
fn a_binary_workbook_is_read_with_its_merged_cells() {
    let record = |kind: u16, fields: &[&[u8]]| {
        let (low, high, data) = (kind as u8 & 0x7f, (kind >> 7) as u8, fields.concat());
        let kind = if high == 0 { vec![low] } else { vec![low | 0x80, high] };
        [kind, vec![data.len() as u8], data].concat()
    };
    let words =
        |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>();
    let text = |text: &str| {
        [words(&[text.len() as u32]), text.encode_utf16().flat_map(u16::to_le_bytes).collect()]
            .concat()
    };
    let row = |index| record(0, &[&words(&[index, 0, 0, 0])]);
    let name = |column, name| record(6, &[&words(&[column, 0]), &text(name)]);
    let number = |column, value: f64| record(5, &[&words(&[column, 0]), &value.to_le_bytes()]);
    let bare = |kind| record(kind, &[]);

    let entry = record(156, &[&words(&[0, 1]), &text("r"), &text("A")]);
    let book = [bare(131), bare(143), entry, bare(144), bare(132)].concat();
    let sheet = [
        [bare(129), record(148, &[&words(&[0, 2, 0, 1])]), bare(145)],
        [row(0), name(0, "capital"), name(1, "weight")],
        [row(1), number(0, 10.5), number(1, 100.0)],
        [row(2), number(0, 15.0), bare(146)],
        [
            record(177, &[&words(&[1])]),
            record(176, &[&words(&[1, 2, 1, 1])]),
            [bare(178), bare(130)].concat(),
        ],
    ];
    let file = excel("bin", &book, &sheet.concat().concat(), &[]);
    assert_eq!(read(&file, "capital").unwrap().cells, [["10.5", "100"], ["15", "100"]]);
}

#[test]
fn every_cell_of_an_uncalculated_array_formula_is_refused() {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet().write_row(0, 0, ["first", "second", "plain"]).unwrap();
    sheet
        .write_array_formula(1, 0, 2, 1, "{=C2:C3+1}")
        .unwrap()
        .write_column(1, 2, [0, 0])
        .unwrap();
    let file = book.save_to_buffer().unwrap();
    assert_refused(&file, "second", &["formula", "row 2"]);
    assert_eq!(read(&file, "plain").unwrap().values, [Some(0.0); 2]);
}

#[test]
fn opendocument_has_placeholders_too() {
    let formulas = |results: [u8; 2], text: &str| {
        ods(&String::from_iter(results.map(|result| {
            format!(
                "<table:table-row><table:table-cell table:formula='of:=[.B2]' office:value-type='float' \
                 office:value='{result}'>{text}</table:table-cell></table:table-row>"
            )
        })))
    };
    for text in ["", "<text:p>0</text:p>"] {
        assert_refused(&formulas([0, 0], text), "capital", &["formula", "row 2"]);
        assert_eq!(
            read(&formulas([0, 4], text), "capital").unwrap().values,
            [Some(0.0), Some(4.0)]
        );
    }
}
