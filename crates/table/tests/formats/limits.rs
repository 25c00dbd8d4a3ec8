//! Small files that unpack to a great deal, and damaged ones.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

const MEMORY: &[&str] = &["unpacks into memory", "128 MB"];

#[test]
fn shared_strings_are_measured_unpacked() {
    let with_strings = |strings: String| {
        let part = format!("<sst>{strings}</sst>");
        excel("xml", b"", b"", &[("xl/sharedStrings.xml", part.as_bytes())])
    };
    assert_refused(&with_strings("<si/>".repeat(4 << 20)), "capital", MEMORY);
    let long = format!("<si><t>{}</t></si>", "x".repeat(17 << 20));
    assert_refused(&with_strings(long), "capital", &["string", "16 MB"]);
    assert_refused(&with_strings("<si>".repeat(1000)), "capital", &["nest"]);
}

#[test]
fn a_part_is_measured_under_any_name() {
    let link = |kind: &str, target: &str| {
        format!(
            "<Relationships><Relationship Id='r' Type='/relationships/{kind}' Target='{target}'/></Relationships>"
        )
    };
    let deep = "<a>".repeat(1000);
    let book = "<workbook><sheets><sheet name='A' r:id='r'/></sheets></workbook>";
    let sheet = "<worksheet><sheetData><row><c t='str'><v>capital</v></c></row>\
        <row><c><v>7</v></c></row></sheetData></worksheet>";
    for name in ["data", "s.png", "charts/s.xml", "s.bin", "a&amp;b"] {
        let file = |book: &str, sheet: &str| {
            zip(&[
                ("_rels/.rels", link("officeDocument", "/docProps/Main").as_bytes()),
                ("docProps/_rels/main.rels", link("worksheet", name).as_bytes()),
                ("docProps/main", book.as_bytes()),
                (&format!("docProps/{name}"), sheet.as_bytes()),
            ])
        };
        assert_eq!(read(&file(book, sheet), "capital").unwrap().values, [Some(7.0)]);
        assert_refused(&file(&deep, sheet), "capital", &["nest"]);
        assert_refused(&file(book, &deep), "capital", &["nest"]);
    }
}

#[test]
fn an_xls_workbook_is_measured_as_it_would_be_held() {
    assert_refused(&fixture("sparse.xls"), "capital", MEMORY);
    assert_refused(&fixture("strings.xls.gz"), "capital", MEMORY);
}

#[test]
fn declared_sizes_are_not_believed() {
    assert_refused(
        &excel("bin", b"\x01\xff\xff\xff\x7f", b"", &[]),
        "capital",
        &["record", "4 MB"],
    );
    for (tag, offset) in [(&b"<lbl>"[..], 5), (b"GSO", 16)] {
        let mut file = fixture("118.dta");
        let length = memchr::memmem::find(&file, tag).unwrap() + offset;
        file[length + 3] = 0x7f;
        assert_refused(&file, "region", MEMORY);
    }
}

#[test]
fn repeated_cells_are_bounded() {
    let repeated = |rows: u32, columns: u32, text: &str| {
        ods(&format!(
            "<table:table-row table:number-rows-repeated='{rows}'><table:table-cell \
             table:number-columns-repeated='{columns}'><text:p>{text}</text:p></table:table-cell></table:table-row>"
        ))
    };
    assert_refused(&repeated(4_000_000_000, 1, "1"), "capital", &["more rows"]);
    assert_refused(&repeated(1, 4_000_000_000, "1"), "capital", &["row 2"]);
    assert_refused(&repeated(1, 16_000, &"1".repeat(1000)), "capital", &["a row", "4 MB"]);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_damaged_file_gives_finite_numbers_or_a_message(at in any::<prop::sample::Index>(), byte in any::<u8>()) {
        for name in ["114.dta", "118.dta", "bytecode.sav", "zlib.zsav", "calc.xls", "calc.ods"] {
            let mut file = fixture(name);
            *at.get_mut(&mut file) = byte;
            let column = if name.starts_with("calc") { "capital" } else { "household_capital" };
            for bytes in [&file[..], &file[..at.index(file.len())]] {
                let values = read(bytes, column).unwrap_or_default().values;
                prop_assert!(values.into_iter().flatten().all(f64::is_finite));
            }
        }
    }
}
