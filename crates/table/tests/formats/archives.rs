//! Packed tables, and formats that are only named.

use super::*;

const TABLE: &[u8] = b"capital\n10\n15\n15\n";

#[test]
fn a_table_of_any_format_may_be_packed() {
    for (table, column) in [
        (TABLE.to_vec(), "capital"),
        (fixture("calc.xlsx"), "capital"),
        (fixture("calc.xls"), "capital"),
        (fixture("118.dta"), "region"),
        (fixture("plain.sav"), "region"),
    ] {
        let expected = read(&table, column).unwrap().cells;
        let from_a_mac = [
            ("s/", &b""[..]),
            ("s/survey", &table),
            ("__MACOSX/s/._survey", b"\0"),
            (".DS_Store", b"\0"),
        ];
        let with_notes =
            [("README.txt", TABLE), ("codebook.pdf", b"%PDF-"), ("a.gz", &gzip(&table))];
        for packed in [gzip(&table), zip(&from_a_mac), zip(&with_notes)] {
            assert_eq!(read(&packed, column).unwrap().cells, expected);
        }
    }
}

#[test]
fn every_member_of_a_gzip_file_is_read() {
    assert_eq!(read(&[gzip(TABLE), gzip(b"7\n")].concat(), "capital").unwrap().values.len(), 4);
}

#[test]
fn what_is_not_read_is_named_with_a_remedy() {
    let mut encrypted = zip(&[("a.csv", TABLE)]);
    let directory = memchr::memmem::find(&encrypted, b"PK\x01\x02").unwrap();
    encrypted[directory + 8] |= 1;
    let mut office = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    office.create_stream("EncryptedPackage").unwrap();
    for (file, parts) in [
        (b"PAR1\x15\x04".to_vec(), ["Parquet", "save it as CSV"]),
        (b"ARROW1\0\0".to_vec(), ["Feather", "save it as CSV"]),
        (gzip(b"X\n\0\0\0\x03"), ["RDS", "save it as CSV"]),
        (gzip(b"RDX3\nX\n"), ["RData", "save it as CSV"]),
        ([&[0; 12][..], b"\xc2\xea\x81\x60"].concat(), ["SAS", "save it as CSV"]),
        (b"%PDF-1.7\n".to_vec(), ["PDF", "save it as CSV"]),
        (b"[\n {\"capital\": 1}]".to_vec(), ["JSON", "save it as CSV"]),
        (b"\xef\xbb\xbf\n<HTML><table>".to_vec(), ["HTML", "save it as CSV"]),
        (zip(&[("_rels/.rels", b""), ("word/document.xml", b"")]), ["Word", "save it as CSV"]),
        (zip(&[("Index/Document.iwa", b"")]), ["Numbers", "save it as CSV"]),
        (b"7z\xbc\xaf\x27\x1c".to_vec(), ["7z", "unpack"]),
        (b"\xfd7zXZ\0".to_vec(), ["xz", "unpack"]),
        (b"BZh91AY&SY".to_vec(), ["bzip2", "unpack"]),
        (b"\x28\xb5\x2f\xfd".to_vec(), ["zstd", "unpack"]),
        (gzip(&gzip(&gzip(TABLE))), ["archive of archives", "unpack"]),
        (zip(&[("A.csv", TABLE), ("b.dta", TABLE)]), ["\"A.csv\", \"b.dta\"", "unpack"]),
        (encrypted, ["zip", "without the password"]),
        (office.into_inner().into_inner(), ["workbook", "without the password"]),
        (gzip(TABLE)[..20].to_vec(), ["archive", "cannot be read"]),
    ] {
        assert_refused(&file, "capital", &parts);
    }
}

#[test]
fn a_header_that_resembles_a_signature_is_still_text() {
    for first in ["PAR1", "[id]", "<5 years", "BZh", "id"] {
        let table = format!("{first},capital\n1,2\n");
        assert_eq!(read(table.as_bytes(), "capital").unwrap().values, [Some(2.0)]);
    }
}

#[test]
fn zeros_after_a_gzip_member_are_padding() {
    let padded = [gzip(TABLE), vec![0; 100_000]].concat();
    assert_eq!(read(&padded, "capital").unwrap().values.len(), 3);
    assert_refused(&[&padded, TABLE].concat(), "capital", &["archive", "cannot be read"]);
}
