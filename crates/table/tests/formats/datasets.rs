//! Stata and SPSS.

use super::*;

const CAPITAL: [Option<f64>; 4] = [Some(0.7), Some(0.0), None, Some(40.0)];

fn column(contents: &Contents, index: usize) -> Vec<&str> {
    contents.cells.iter().map(|row| row[index].as_str()).collect()
}

/// Stata's capital is in single precision, and SPSS's third is 9998, which is declared missing.
#[test]
fn every_release_and_compression_gives_the_same_survey() {
    for name in
        ["114.dta", "117.dta", "118.dta", "119.dta", "plain.sav", "bytecode.sav", "zlib.zsav"]
    {
        let contents = read(&fixture(name), "household_capital").unwrap();
        let long = "0123456789".repeat(if name == "114.dta" { 20 } else { 60 });
        assert_eq!(contents.values, CAPITAL, "{name}");
        assert_eq!(column(&contents, 1), ["Nord", "Côte", "Côte", "3"], "{name}");
        assert_eq!(column(&contents, 2), ["2024-01-02"; 4], "{name}");
        assert_eq!(column(&contents, 3), ["é", "", "x", &long], "{name}");
        assert_eq!(read(&fixture(name), "region").unwrap().values, [1.0, 2.0, 2.0, 3.0].map(Some));
        assert_refused(&fixture(name), "visited", &["row 1,", "not a number"]);
    }
}

#[test]
fn spss_has_missing_ranges_and_times() {
    let contents = read(&fixture("bytecode.sav"), "debt").unwrap();
    assert_eq!(contents.values, [None, None, None, Some(1.0)]);
    assert_eq!(column(&contents, 5), ["08:30:00"; 4]);
}

#[test]
fn a_zsav_file_runs_on_from_block_to_block() {
    assert!(read(&fixture("blocks.zsav.gz"), "capital").unwrap().values == [Some(0.5); 500_000]);
}

#[test]
fn statas_lettered_missing_values_show_their_labels() {
    let contents = read(&fixture("113.dta"), "capital").unwrap();
    assert_eq!(contents.values, [Some(10.0), None, Some(40.0)]);
    assert_eq!(contents.cells[1][0], "Refused");
}

#[test]
fn a_code_labelled_as_no_answer_is_not_an_amount() {
    let file = fixture("113.dta");
    assert_refused(&file, "debt", &["row 3", "98", "Ne sait pas"]);
    for code in ["98", "ne sait pas"] {
        let values =
            read_with(&file, "debt", &Options::default().with_missing([code])).unwrap().values;
        assert_eq!(values, [Some(0.0), Some(5.0), None]);
    }
    // "None" and "95 or more" are amounts.
    assert_eq!(read(&file, "herd").unwrap().values, [0.0, 95.0, 3.0].map(Some));
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    for name in ["118.dta", "plain.sav", "bytecode.sav", "zlib.zsav"] {
        let file = fixture(name);
        assert_refused(&file[..file.len() - 90], "household_capital", &["cannot be read"]);
    }
}

#[test]
fn a_second_record_of_labels_adds_to_the_first() {
    assert_refused(&fixture("two_label_sets.sav"), "capital", &["98", "Don't know"]);
}

/// A little-endian file of format 118 or 119 as 120 or 121, with an alias before its variables.
fn with_alias(mut file: Vec<u8>, release: &[u8; 3], count_width: usize) -> Vec<u8> {
    let after =
        |file: &[u8], tag: &str| memchr::memmem::find(file, tag.as_bytes()).unwrap() + tag.len();
    let [version, count, map] = ["<release>", "<K>", "<map>"].map(|tag| after(&file, tag));
    file[version..version + 3].copy_from_slice(release);
    file[count] += 1;
    for (tag, start, length) in [
        ("<variable_types>", &65_525_u16.to_le_bytes()[..], 2),
        ("<varnames>", b"income", 129),
        ("<sortlist>", b"", count_width),
        ("<formats>", b"%9.0g", 57),
        ("<value_label_names>", b"", 129),
        ("<variable_labels>", b"", 321),
    ] {
        let at = after(&file, tag);
        file.splice(at..at, start.iter().copied().chain(std::iter::repeat(0)).take(length));
        for entry in file[map..map + 14 * 8].as_chunks_mut().0 {
            let offset = u64::from_le_bytes(*entry);
            *entry = (offset + if offset >= at as u64 { length as u64 } else { 0 }).to_le_bytes();
        }
    }
    file
}

#[test]
fn statas_formats_with_aliases_are_read_without_them() {
    for (name, release, count_width) in [("118.dta", b"120", 2), ("119.dta", b"121", 4)] {
        let file = with_alias(fixture(name), release, count_width);
        let [later, earlier] =
            [&file, &fixture(name)].map(|it| read(it, "household_capital").unwrap());
        assert_eq!((&later.values[..], later.cells), (&CAPITAL[..], earlier.cells));
        assert_refused(&file, "income", &["no column"]);
        assert_refused(&file[..600], "region", &["cut short"]);
    }
}
