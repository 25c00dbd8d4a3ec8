//! Gzip files, and zip archives: of one table, or of the parts of a workbook.

use std::io::{self, BufRead, BufReader, ErrorKind, Read};

use flate2::bufread::GzDecoder;
use zip::read::ZipFile;
use zip::result::ZipError;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::signature::{locked, packed};
use super::stored::{Handle, Stored};
use crate::Error;

/// Endings of names that may be tables, when an archive holds other files too.
const TABLES: [&str; 15] = [
    "csv", "tsv", "tab", "txt", "dat", "dta", "sav", "zsav", "xlsx", "xlsm", "xlsb", "xls", "ods",
    "gz", "zip",
];
/// Beginnings of names that are notes, although they end as a table's might.
const NOTES: [&str; 4] = ["readme", "read_me", "license", "licence"];
/// Parts that give away a document which is no workbook.
const DOCUMENTS: [(&str, &str); 4] = [
    ("word/document.xml", "a Word document"),
    ("ppt/presentation.xml", "a PowerPoint presentation"),
    ("index/document.iwa", "an Apple Numbers or Pages document"),
    ("index.zip", "an Apple Numbers or Pages document"),
];

pub(super) enum Contents {
    Excel,
    Ods,
    /// The only table, unpacked.
    Table(Stored),
}

pub(crate) struct Archive {
    pub(super) file: Stored,
    zip: ZipArchive<BufReader<Handle>>,
    /// In lower case, with forward slashes.
    pub(super) names: Vec<String>,
}

fn damaged(cause: impl ToString) -> Error {
    Error::Damaged { format: "archive", cause: cause.to_string() }
}

pub(super) fn gunzip(file: &Stored) -> Result<Stored, Error> {
    unpack(Members(Some(GzDecoder::new(BufReader::with_capacity(1 << 16, file.open()?)))))
}

/// The members of a gzip file, read as one. Tapes and some transfers pad the last with zeros.
struct Members(Option<GzDecoder<BufReader<Handle>>>);

impl Read for Members {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let goes_on = skip_zeros(member.get_mut())?;
            self.0 = self.0.take().filter(|_| goes_on).map(|it| GzDecoder::new(it.into_inner()));
        }
        Ok(0)
    }
}

/// Returns whether anything follows them.
fn skip_zeros(input: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let ahead = input.fill_buf()?;
        match ahead.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!ahead.is_empty()),
            zeros => input.consume(zeros),
        }
    }
}

fn unpack(stream: impl Read) -> Result<Stored, Error> {
    use ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
    Stored::copy(stream, "the unpacked table").map_err(|error| match error {
        Error::Io(cause) if matches!(cause.kind(), InvalidData | InvalidInput | UnexpectedEof) => {
            damaged(cause)
        }
        other => other,
    })
}

pub(super) fn zip_of(file: &Stored) -> Result<ZipArchive<BufReader<Handle>>, Error> {
    ZipArchive::new(BufReader::new(file.open()?)).map_err(damaged)
}

impl Archive {
    pub(super) fn open(file: Stored) -> Result<Self, Error> {
        let zip = zip_of(&file)?;
        let plain = |name| plain_path(&String::from_utf8_lossy(name));
        Ok(Self { names: zip.file_names_raw().map(plain).collect(), file, zip })
    }

    pub(super) fn find(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|part| part.trim_start_matches('/') == name)
    }

    pub(super) fn entry(&mut self, index: usize) -> Result<ZipFile<'_, BufReader<Handle>>, Error> {
        let entry = self.zip.by_index_raw(index).map_err(damaged)?;
        if entry.encrypted() {
            return Err(locked("a password-protected zip archive"));
        }
        if ![CompressionMethod::STORE, CompressionMethod::DEFLATE].contains(&entry.compression()) {
            return Err(packed("a zip archive that is not compressed with deflate"));
        }
        drop(entry);
        self.zip.by_index(index).map_err(damaged)
    }

    pub(super) fn contents(&mut self) -> Result<Contents, Error> {
        if let Some((_, format)) = DOCUMENTS.iter().find(|(part, _)| self.find(part).is_some()) {
            return Err(Error::Unsupported(format));
        }
        if self.find("_rels/.rels").is_some() {
            return Ok(Contents::Excel);
        }
        if self.find("encrypted-package").is_some() {
            return Err(locked("a password-protected workbook"));
        }
        let Some(index) = self.find("mimetype") else { return self.only_table() };
        let mut media_type = String::new();
        self.entry(index)?.take(100).read_to_string(&mut media_type).map_err(damaged)?;
        if media_type.contains("opendocument.spreadsheet") {
            Ok(Contents::Ods)
        } else {
            Err(Error::Unsupported("an OpenDocument file that is not a spreadsheet"))
        }
    }

    fn only_table(&mut self) -> Result<Contents, Error> {
        let files: Vec<usize> =
            (0..self.names.len()).filter(|&i| !is_litter(&self.names[i])).collect();
        let tables: Vec<usize> =
            files.iter().copied().filter(|&i| is_table(&self.names[i])).collect();
        match if tables.is_empty() { &files[..] } else { &tables[..] } {
            [] => Err(damaged("it holds no files")),
            &[only] => unpack(self.entry(only)?).map(Contents::Table),
            several => {
                let names = several.iter().filter_map(|&i| self.zip.name_for_index(i)?.ok());
                Err(Error::SeveralTables { names: names.map(Into::into).collect() })
            }
        }
    }

    /// The same parts under headers that agree. Some writers put one time in an entry's header and
    /// another in the directory, which spreadsheets allow and calamine does not. Checksums still hold.
    pub(super) fn with_consistent_headers(mut self) -> Result<Self, Error> {
        if self.zip.validate_header_consistency().is_ok() {
            return Ok(self);
        }
        if self.zip.has_overlapping_files().map_err(damaged)? {
            return Err(damaged("its entries overlap"));
        }
        let mut rewrite = |copy: &mut std::fs::File| -> Result<(), ZipError> {
            let mut writer = ZipWriter::new(copy);
            for index in 0..self.zip.len() {
                writer.raw_copy_file(self.zip.by_index_raw(index)?)?;
            }
            writer.finish().map(drop)
        };
        Self::open(Stored::written_by(|copy| rewrite(copy).map_err(damaged))?)
    }
}

pub(super) fn plain_path(path: &str) -> String {
    path.to_lowercase().replace('\\', "/")
}

pub(super) fn base_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// A folder, or what an operating system or a spreadsheet leaves beside a file.
fn is_litter(path: &str) -> bool {
    let name = base_name(path);
    matches!(name, "" | "thumbs.db" | "desktop.ini")
        || name.starts_with('.')
        || name.starts_with("~$")
        || path.contains("__macosx/")
}

fn is_table(path: &str) -> bool {
    let name = base_name(path);
    name.rsplit_once('.').is_some_and(|(_, ending)| TABLES.contains(&ending))
        && !NOTES.iter().any(|note| name.starts_with(note))
}
