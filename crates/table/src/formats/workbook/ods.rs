//! OpenDocument spreadsheets, streamed row by row.
//!
//! calamine is not used here: it holds every sheet with its repeated cells written out, which lets
//! a file of 1 KB take gigabytes, and it does not say which cells are merged.

use std::collections::HashSet;
use std::io::Read;

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};

use super::cell::{Cell, Sheet};
use super::grid::Grid;
use crate::Error;
use crate::formats::archive::{Archive, zip_of};
use crate::formats::calendar;
use crate::formats::limits::{ITEM, Memory};
use crate::formats::signature::locked;
use crate::formats::stored::Stored;
use crate::formats::xml::{Xml, attribute};

/// The most that LibreOffice allows.
const ROWS: u32 = 1 << 24;
/// The most spaces that one `text:s` gives, so that a row's text stays near the size of its markup.
const SPACES: u32 = 32;

#[derive(Debug)]
pub(super) struct Ods {
    file: Stored,
    /// The index of `content.xml`.
    content: usize,
}

/// Equal cells side by side.
struct Run {
    cell: Cell<'static>,
    column: u32,
    repeats: u32,
    /// The rows and columns that each covers.
    span: (u32, u32),
}

fn damaged(cause: impl ToString) -> Error {
    Error::Workbook(cause.to_string())
}

impl Ods {
    pub(super) fn open(
        mut archive: Archive,
        mut memory: Memory,
    ) -> Result<(Self, Vec<Sheet>), Error> {
        if let Some(manifest) = archive.find("meta-inf/manifest.xml")
            && skip_to(&mut Xml::new(archive.entry(manifest)?), "encryption-data")?
        {
            return Err(locked("a password-protected workbook"));
        }
        let content = archive.find("content.xml").ok_or_else(|| damaged("it has no content"))?;
        let sheets = sheets(Xml::new(archive.entry(content)?), &mut memory)?;
        Ok((Self { file: archive.file, content }, sheets))
    }

    pub(super) fn scan(&self, index: usize, grid: &mut Grid<'_>) -> Result<(), Error> {
        let mut zip = zip_of(&self.file)?;
        let mut xml = Xml::new(zip.by_index(self.content).map_err(damaged)?);
        for _ in 0..=index {
            skip_to(&mut xml, "table")?;
        }
        let mut row = 0_u32;
        while let Some(event) = xml.next()? {
            match event {
                Event::Start(element) if element.local_name().as_ref() == "table-row" => {
                    let end = row.saturating_add(count(&element, "number-rows-repeated")?);
                    let runs = read_row(&mut xml)?;
                    if !runs.is_empty() && !put_rows(grid, row..end, &runs)? {
                        break;
                    }
                    row = end;
                }
                Event::End(element) if element.local_name().as_ref() == "table" => break,
                _ => {}
            }
        }
        Ok(())
    }
}

/// Returns whether such an element was found.
fn skip_to(xml: &mut Xml<impl Read>, name: &str) -> Result<bool, Error> {
    while let Some(event) = xml.next()? {
        if matches!(event, Event::Start(element) if element.local_name().as_ref() == name) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// A sheet is hidden by its style, and styles come first.
fn sheets(mut xml: Xml<impl Read>, memory: &mut Memory) -> Result<Vec<Sheet>, Error> {
    let (mut sheets, mut style, mut hiding) = (Vec::new(), String::new(), HashSet::new());
    while let Some(event) = xml.next()? {
        let Event::Start(element) = event else { continue };
        let value = |name| attribute(&element, name).unwrap_or_default().into_owned();
        match element.local_name().as_ref() {
            "style" => style = value("name"),
            "table-properties" if value("display") == "false" => {
                memory.charge(style.len() as u64 + 2 * ITEM)?;
                hiding.insert(std::mem::take(&mut style));
            }
            "table" => {
                // A name is copied several times on its way to a message.
                memory.charge(8 * (element.len() as u64 + ITEM))?;
                sheets.push(Sheet {
                    name: value("name"),
                    hidden: hiding.contains(&value("style-name")),
                });
            }
            _ => {}
        }
    }
    Ok(sheets)
}

/// An attribute that is 1 unless it is given.
fn count(element: &BytesStart<'_>, name: &str) -> Result<u32, Error> {
    let invalid = |_| damaged(format!("its {name} is not a count"));
    attribute(element, name).map_or(Ok(1), |text| text.parse().map_err(invalid))
}

/// Returns whether to go on.
fn put_rows(grid: &mut Grid<'_>, rows: std::ops::Range<u32>, runs: &[Run]) -> Result<bool, Error> {
    if rows.end > ROWS {
        return Err(damaged("a sheet has more rows than a spreadsheet allows"));
    }
    for row in rows {
        for &Run { ref cell, column, repeats, span } in runs {
            for column in column..column.saturating_add(repeats) {
                let last = |first: u32, count: u32| first.saturating_add(count.max(1) - 1);
                let end = (span != (1, 1)).then(|| (last(row, span.0), last(column, span.1)));
                if !grid.put((row, column), cell.clone(), end)? {
                    return Ok(false);
                }
            }
        }
    }
    Ok(true)
}

/// The cells of a row that hold something.
fn read_row(xml: &mut Xml<impl Read>) -> Result<Vec<Run>, Error> {
    let (mut runs, mut column) = (Vec::new(), 0_u32);
    while let Some(event) = xml.next()? {
        let element = match event {
            Event::Start(element) => element,
            Event::End(_) => break,
            _ => continue,
        };
        let repeats = count(&element, "number-columns-repeated")?;
        let span =
            (count(&element, "number-rows-spanned")?, count(&element, "number-columns-spanned")?);
        let (value, is_formula) = (value(&element)?, attribute(&element, "formula").is_some());
        let cell = match (value, read_text(xml)?) {
            (Some(value), _) => value,
            (None, None) if is_formula => Cell::Uncalculated,
            (None, text) => Cell::Text(text.unwrap_or_default().into()),
        };
        if !matches!(&cell, Cell::Text(text) if text.trim().is_empty()) {
            runs.push(Run { cell, column, repeats, span });
        }
        column = column.saturating_add(repeats);
    }
    Ok(runs)
}

/// The value in a cell's attributes. Without one, its text is its value.
fn value(cell: &BytesStart<'_>) -> Result<Option<Cell<'static>>, Error> {
    // LibreOffice marks an error under a second attribute of this name, and may give it the value 0.
    let is_error = |a: quick_xml::events::attributes::Attribute<'_>| {
        a.key.local_name().as_ref() == "value-type" && a.value == "error"
    };
    if cell.attributes().with_checks(false).flatten().any(is_error) {
        return Ok(None);
    }
    let text = match attribute(cell, "value-type").as_deref() {
        Some("date") => attribute(cell, "date-value").map(|text| calendar::iso_date(&text)),
        Some("time") => attribute(cell, "time-value").map(|text| calendar::iso_duration(&text)),
        Some("boolean") => attribute(cell, "boolean-value").map(Into::into),
        Some("string") => attribute(cell, "string-value").map(Into::into),
        _ => {
            let number = attribute(cell, "value").map(|text| text.trim().parse().map(Cell::Number));
            return number.transpose().map_err(damaged);
        }
    };
    Ok(text.map(|text| Cell::Text(text.into())))
}

/// Reads to the end of a cell, and gives its paragraphs, but not those of a comment or a drawing.
fn read_text(xml: &mut Xml<impl Read>) -> Result<Option<String>, Error> {
    let (mut text, mut depth, mut in_paragraph) = (None::<String>, 0, false);
    while let Some(event) = xml.next()? {
        match (event, text.as_mut().filter(|_| in_paragraph)) {
            (Event::End(_), _) if depth == 0 => break,
            (Event::End(_), _) => {
                depth -= 1;
                in_paragraph &= depth > 0;
            }
            (Event::Start(element), paragraph) => {
                match (element.local_name().as_ref(), paragraph) {
                    ("p", None) if depth == 0 => {
                        text = Some(text.map_or_else(String::new, |text| text + "\n"));
                        in_paragraph = true;
                    }
                    ("s", Some(text)) => {
                        text.extend((0..count(&element, "c")?.min(SPACES)).map(|_| ' '))
                    }
                    ("tab", Some(text)) => text.push('\t'),
                    ("line-break", Some(text)) => text.push('\n'),
                    _ => {}
                }
                depth += 1;
            }
            (Event::Text(part), Some(text)) => text.push_str(&part.xml10_content()),
            (Event::CData(part), Some(text)) => text.push_str(&part.xml10_content()),
            (Event::GeneralRef(entity), Some(text)) => {
                match entity.resolve_char_ref().map_err(damaged)? {
                    Some(character) => text.push(character),
                    None => text.push_str(resolve_predefined_entity(&entity).unwrap_or_default()),
                }
            }
            _ => {}
        }
    }
    Ok(text)
}
