//! Tables as people save them: the same numbers, or a message that names the cause.

use cashfloor_table::{DecimalMark, Error, Options, Table};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

const EXPECTED: [f64; 3] = [1234.0, 0.12, 2500.5];

/// The column "herd size", and the rows that were skipped.
fn read_with(bytes: &[u8], options: &Options) -> Result<(Vec<f64>, u64), Error> {
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, bytes)?;
    let mut values = Vec::new();
    let summary = Table::open(file.path(), &["herd size"], options)?.read(|row| {
        values.extend(row.values().map(|values| values[0]));
        Ok::<(), Error>(())
    })?;
    Ok((values, summary.skipped().count()))
}

fn read(bytes: impl AsRef<[u8]>) -> Result<(Vec<f64>, u64), Error> {
    read_with(bytes.as_ref(), &Options::default())
}

#[test]
fn every_layout_in_every_encoding_gives_the_same_numbers() {
    for text in [
        "name,herd size\né,1234\nb,0.12\nc,2500.5\n",
        "herd size\n1234\n0,12\n2500,5",
        "name;Herd Size\né;1.234\nb;12%\nc;2.500,5\n",
        "sep=;\nname;herd_size;\né;1 234;\nb;0,12;\nc;2\u{a0}500,50;\n",
        "name\t HERD SIZE \né\t1,234\nb\t 0.12 \nc\t2,500.5\n",
        "Herd size\nSurvey, round 2,,\n\nname,herd size,note\n,,\né,\"1,234\",\"two\nlines\"\n\nb,.12,\nc,2.5005E3,\n,,\n",
        "name|herd size\né|1'234\nb|1.2e-1\nc|$2500.50\n",
    ] {
        for line_end in ["\n", "\r\n", "\r"] {
            let text = text.replace('\n', line_end);
            let marked = format!("\u{feff}{text}");
            let wide = |text: &str, bytes: fn(u16) -> [u8; 2]| {
                text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
            };
            for bytes in [
                text.clone().into_bytes(),
                marked.clone().into_bytes(),
                wide(&marked, u16::to_le_bytes),
                wide(&marked, u16::to_be_bytes),
                wide(&text, u16::to_le_bytes),
                encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
            ] {
                assert_eq!(read(&bytes).unwrap(), (EXPECTED.to_vec(), 0), "{text:?}");
            }
        }
    }
}

#[test]
fn blank_and_na_cells_are_counted() {
    assert_eq!(read("id,herd size\n1,\n2,NA\n3,7\n4,#N/A\n5\n").unwrap(), (vec![7.0], 4));
}

#[test]
fn an_ambiguous_number_is_settled_by_another_column_or_by_the_user() {
    let ambiguous = b"id;herd size\n1;1,234\n2;5\n";
    assert!(matches!(read(ambiguous), Err(Error::AmbiguousNumber { row: 2, .. })));
    let given = |mark| read_with(ambiguous, &Options::default().with_decimal_mark(mark)).unwrap().0;
    assert_eq!(
        (given(DecimalMark::Point), given(DecimalMark::Comma)),
        (vec![1234.0, 5.0], vec![1.234, 5.0])
    );
    assert_eq!(read("weight;herd size\n1;1,234\n0,5;5\n").unwrap().0, [1.234, 5.0]);
}

#[test]
fn what_could_be_misread_is_refused_with_its_row() {
    for (text, parts) in [
        ("id,herd size\r\n\r\n1,5\r\n2,many\r\n", &["row 4", "\"many\"", "not a number"][..]),
        ("id;herd size\n1;1.234\n", &["row 2", "ambiguous"]),
        ("id;herd size\n1;0.5\n2;0,5\n", &["row 3", "decimal point"]),
        ("id,herd size\n1,2,5\n", &["row 2", "3 cells"]),
        ("herd size,name\n1,\"Ann\n2,Bo\n3,Cy\n", &["opens a quote"]),
        ("name,herd size\nAnn,1\nBo,2\nTotal,3\n", &["row 4", "sum"]),
        ("Survey\nid,cattle\n1,2\n", &["no column \"herd size\"", "\"id\", \"cattle\""]),
        ("Herd size,HERD SIZE\n1,2\n", &["more than one"]),
        ("id,herd size\n1,inf\n", &["row 2", "not a number"]),
        ("\n\n", &["no rows"]),
        (&format!("herd size\n1\n{}", "9".repeat(5 << 20)), &["limit of 4 MB"]),
    ] {
        let message = read(text).unwrap_err().to_string();
        assert!(parts.iter().all(|part| message.contains(part)), "{message}");
    }
}

#[test]
fn quotes_that_join_records_are_refused() {
    for (rows, row) in [
        ("1,ok,10\n2,\"shop,15\n3,ok,40\n4,TV of 21\",31\n", 3),
        ("1,Alto,10\n\n2,\",15\n3,\",NA\n", 4),
        ("1,\"shop,10\n2,5,15\n3,21\",40\n", 2),
        ("\"1,a,10\n2\",b,15\n", 2),
    ] {
        for delimiter in [",", "\t", ";"] {
            let found = read(format!("id,note,herd size\n{rows}").replace(',', delimiter));
            assert!(
                matches!(found, Err(Error::OpenQuote { row: at, .. }) if at == row),
                "{rows}: {found:?}"
            );
        }
    }
    assert!(matches!(read("herd size,note\n1,\"\n2,\"\n"), Err(Error::OpenQuote { row: 2, .. })));
}

#[test]
fn a_cell_may_hold_line_breaks_and_delimiters() {
    for note in
        ["two\nlines", "a, b\nc, d, e\nf, g", "12 Main St\n4, Block B", "ages\n3,5,7,9", "\n"]
    {
        for text in [
            format!("id,note,herd size\n1,\"{note}\",7\n"),
            format!("id,herd size,note\n1,7,\"{note}\"\n"),
            format!("note,herd size\n\"{note}\",7\n"),
        ] {
            assert_eq!(read(&text).expect(&text), (vec![7.0], 0));
        }
    }
}

#[test]
fn numbers_may_be_in_any_script() {
    for cells in [
        ["১,২৩৪", "০.১২", "২৫০০.৫"],
        ["١٬٢٣٤", "١٢٪", "٢٬٥٠٠٫٥"],
        ["۱۲۳۴", "۰٫۱۲۰", "\u{200e}+۲۵۰۰٫۵"],
        ["१२३४", "०,१२", "२.५००,५"],
        ["１，２３４", "１２％", "２５００．５"],
        ["๑๒๓๔", "၀.၁၂", "២៥០០.៥"],
    ] {
        assert_eq!(read(format!("id;herd size\na;{}\n", cells.join("\na;"))).unwrap().0, EXPECTED);
    }
    assert_eq!(read("id;herd size\na;١٫٢٣٤\nb;0,5\nc;٩\n").unwrap().0, [1.234, 0.5, 9.0]);
    for text in ["١٫٢٣٤٫٥٦٧", "5²", "½", "٩٪٩"] {
        assert!(matches!(read(format!("herd size\n1\n{text}\n")), Err(Error::NotANumber { .. })));
    }
}

#[test]
fn a_row_of_hxl_tags_is_passed_over() {
    for tags in ["#adm2+name,#value +assets", "#adm2,", ",#Value"] {
        assert_eq!(read(format!("place,herd size\n{tags}\nA,7\n")).unwrap(), (vec![7.0], 0));
    }
    assert_eq!(read("place,herd size\n#NV,#NV\nA,7\n").unwrap(), (vec![7.0], 1));
    assert!(read("place,herd size\n#REF!,#REF!\nA,7\n").is_err());
}

#[test]
fn a_separator_between_digits_tells_questions_apart() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "id,s1_11\n1,7\n").unwrap();
    let is_found = |name| Table::open(file.path(), &[name], &Options::default()).is_ok();
    assert_eq!(["S 1.11", "s11_1", "s111"].map(is_found), [true, false, false]);
}

fn workbook(sheets: &[&str]) -> Workbook {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().write(0, 0, "Notes on the survey").unwrap();
    for &name in sheets {
        let sheet = workbook.add_worksheet().set_name(name).unwrap();
        sheet
            .write(0, 0, "Survey")
            .unwrap()
            .write(2, 1, "name")
            .unwrap()
            .write(2, 3, " Herd Size")
            .unwrap();
        sheet
            .write(3, 3, 1234)
            .unwrap()
            .write_with_format(4, 3, 0.12, &Format::new().set_num_format("0%"))
            .unwrap();
        sheet.write(6, 1, "no herd").unwrap().write(7, 3, "2.500,5").unwrap();
    }
    workbook
}

#[test]
fn a_workbook_is_read_from_the_sheet_that_has_the_column() {
    assert_eq!(
        read(workbook(&["2024"]).save_to_buffer().unwrap()).unwrap(),
        (EXPECTED.to_vec(), 1)
    );
    let two = workbook(&["2024", "2025"]).save_to_buffer().unwrap();
    assert!(matches!(read(&two), Err(Error::AmbiguousSheet { .. })));
    assert_eq!(read_with(&two, &Options::default().with_sheet("2025")).unwrap().0, EXPECTED);

    let mut dated = workbook(&["2024"]);
    let (date, format) =
        (ExcelDateTime::from_ymd(2024, 1, 2).unwrap(), Format::new().set_num_format("yyyy-mm-dd"));
    dated.worksheet_from_index(1).unwrap().write_with_format(8, 3, &date, &format).unwrap();
    assert!(read(dated.save_to_buffer().unwrap()).unwrap_err().to_string().contains("row 9"));
}

fn is_sound(bytes: &[u8]) -> bool {
    read(bytes).map_or_else(
        |error| !error.to_string().is_empty(),
        |(values, _)| values.iter().all(|x| x.is_finite()),
    )
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_bytes_give_finite_numbers_or_a_message(bytes in any::<Vec<u8>>(), cells in "[-0-9.,;e% \"\t\r\n]{0,60}") {
        prop_assert!(is_sound(&bytes) && is_sound(&[b"herd size\n", &bytes[..]].concat()));
        let table = format!("a;herd size\n{cells}");
        prop_assert!(is_sound(table.as_bytes()));
    }

    #[test]
    fn so_does_a_damaged_workbook(at in any::<prop::sample::Index>(), byte in any::<u8>()) {
        let mut bytes = workbook(&["2024"]).save_to_buffer().unwrap();
        *at.get_mut(&mut bytes) = byte;
        prop_assert!(is_sound(&bytes) && is_sound(&bytes[..at.index(bytes.len())]));
    }

    #[test]
    fn printed_numbers_read_back_exactly(values in prop::collection::vec(0.0..1e9_f64, 1..9), comma in any::<bool>()) {
        let cells: String = values.iter().map(|value| format!("{value:e}\n")).collect();
        let cells = if comma { cells.replace('.', ",") } else { cells };
        prop_assert_eq!(read(format!("herd size\n{cells}")).unwrap().0, values);
    }
}
