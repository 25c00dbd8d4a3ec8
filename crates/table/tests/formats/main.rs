//! Each format gives the same records, or a message that names the cause. All the data is synthetic,
//! and `fixtures/make.py` writes most of the stored files.

mod archives;
mod datasets;
mod encodings;
mod limits;
mod workbooks;

use std::io::{Cursor, Write};
use std::path::Path;

use cashfloor_table::{Error, Options, Table};
use flate2::write::GzEncoder;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

/// The numbers in one column, with `None` for a row that is skipped, and the text of every cell.
#[derive(Debug, Default)]
struct Contents {
    values: Vec<Option<f64>>,
    cells: Vec<Vec<String>>,
    doubts: Vec<String>,
}

fn read_with(bytes: &[u8], column: &str, options: &Options) -> Result<Contents, Error> {
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, bytes)?;
    let mut contents = Contents::default();
    let summary = Table::open(file.path(), &[column], options)?.read(|row| {
        contents.values.push(row.values().map(|values| values[0]));
        contents.cells.push(row.cells().map(Into::into).collect());
        Ok::<(), Error>(())
    })?;
    contents.doubts = summary.doubts().iter().map(ToString::to_string).collect();
    Ok(contents)
}

fn read(bytes: &[u8], column: &str) -> Result<Contents, Error> {
    read_with(bytes, column, &Options::default())
}

#[track_caller]
fn assert_refused(bytes: &[u8], column: &str, parts: &[&str]) {
    let message = read(bytes, column).map(drop).expect_err(parts[0]).to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{parts:?} in {message}");
}

fn fixture(name: &str) -> Vec<u8> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/fixtures");
    std::fs::read(folder.join(name)).unwrap()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zip(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        writer.start_file(*name, SimpleFileOptions::default()).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// An OpenDocument sheet with the header `capital` above `rows`.
fn ods(rows: &str) -> Vec<u8> {
    let content = format!(
        "<office:document-content><table:table table:name='A'><table:table-row><table:table-cell>\
         <text:p>capital</text:p></table:table-cell></table:table-row>{rows}</table:table>\
         </office:document-content>"
    );
    let media_type = b"application/vnd.oasis.opendocument.spreadsheet";
    zip(&[("mimetype", media_type), ("content.xml", content.as_bytes())])
}

/// The parts that an xlsx or xlsb workbook of one sheet needs, and `others`.
fn excel(ending: &str, workbook: &[u8], sheet: &[u8], others: &[(&str, &[u8])]) -> Vec<u8> {
    let link = |kind: &str, target: &str| {
        let kind =
            format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(
            r#"<Relationships><Relationship Id="r" Type="{kind}" Target="{target}"/></Relationships>"#
        )
    };
    let (book, part) = (format!("xl/workbook.{ending}"), format!("worksheets/sheet1.{ending}"));
    let (to_book, to_sheet) = (link("officeDocument", &book), link("worksheet", &part));
    let (links, part) = (format!("xl/_rels/workbook.{ending}.rels"), format!("xl/{part}"));
    let parts = [
        ("_rels/.rels", to_book.as_bytes()),
        (&links, to_sheet.as_bytes()),
        (&book, workbook),
        (&part, sheet),
    ];
    zip(&[&parts, others].concat())
}
