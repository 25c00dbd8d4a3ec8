//! OpenDocument spreadsheets, streamed row by row.
//!
//! calamine is not used here: it holds every sheet with its repeated cells written out, which lets
//! a file of 1 KB take gigabytes, and it does not say which cells are merged.

use std::collections::HashSet;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::OnceLock;

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};

use super::cell::{Cell, Sheet};
use super::grid::{COLUMNS, Grid, Placeholders};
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

/// All sheets are in one packed part, which can be read only from its start. With more sheets than
/// this, it is unpacked once, so that each can be reached without passing the others.
const FEW_SHEETS: usize = 4;
/// Words in the names of the programs that calculate formulas before they save them.
const SPREADSHEETS: [&str; 4] = ["office", "gnumeric", "calligra", "kspread"];

#[derive(Debug)]
pub(crate) struct Ods {
    pub(super) sheets: Vec<Sheet>,
    content: Content,
    /// One for each sheet.
    places: Vec<Place>,
    is_from_spreadsheet: bool,
}

/// The part `content.xml`.
#[derive(Debug)]
enum Content {
    /// The archive, and the part's index.
    Packed(Stored, usize),
    Unpacked(Stored),
}

/// What is known of a sheet before its first row is read.
#[derive(Debug)]
struct Place {
    /// Where it starts in the content.
    offset: u64,
    has_formulas: bool,
    /// Found when it is first read.
    placeholders: OnceLock<Placeholders>,
}

/// Equal cells side by side.
struct Run {
    cell: Cell<'static>,
    column: u32,
    repeats: u32,
    /// The rows and columns that each covers.
    span: (u32, u32),
    is_formula: bool,
    /// Whether the text that it shows is stored too.
    has_text: bool,
}

impl Ods {
    pub(crate) fn open(mut archive: Archive, mut memory: Memory) -> Result<Self, Error> {
        if let Some(manifest) = archive.find("meta-inf/manifest.xml")
            && skip_to(&mut Xml::new(archive.entry(manifest)?), "encryption-data")?
        {
            return Err(locked("a password-protected workbook"));
        }
        let content =
            archive.find("content.xml").ok_or_else(|| Error::workbook("it has no content"))?;
        let (sheets, places) = sheets(Xml::new(archive.entry(content)?), &mut memory)?;
        let is_from_spreadsheet = is_from_spreadsheet(&mut archive).unwrap_or(false);
        let content = if sheets.len() > FEW_SHEETS {
            Content::Unpacked(Stored::copy_any(archive.entry(content)?, "the unpacked workbook")?)
        } else {
            Content::Packed(archive.file, content)
        };
        Ok(Self { sheets, content, places, is_from_spreadsheet })
    }

    pub(super) fn scan(&self, index: usize, grid: &mut Grid<'_>) -> Result<(), Error> {
        let placeholders = self.placeholders(index)?;
        self.visit_rows(index, |rows, runs| {
            if rows.end > ROWS {
                return Err(Error::workbook("a sheet has more rows than a spreadsheet allows"));
            }
            for row in rows {
                for run @ &Run { span, .. } in runs {
                    for column in run.columns() {
                        let is_placeholder = run.is_zero_formula() && placeholders.fill(column);
                        let cell =
                            if is_placeholder { Cell::Uncalculated } else { run.cell.clone() };
                        let last = |first: u32, count: u32| first.saturating_add(count.max(1) - 1);
                        let end =
                            (span != (1, 1)).then(|| (last(row, span.0), last(column, span.1)));
                        if !grid.put((row, column), cell, end)? {
                            return Ok(false);
                        }
                    }
                }
            }
            Ok(true)
        })
    }

    /// A spreadsheet names itself in the file, and stores the text of each result beside its value.
    /// Without both, a formula's 0 may be a placeholder.
    fn placeholders(&self, index: usize) -> Result<&Placeholders, Error> {
        let place = &self.places[index];
        let mut found = Placeholders::default();
        if place.has_formulas && place.placeholders.get().is_none() {
            self.visit_rows(index, |_, runs| {
                for run in runs.iter().filter(|run| run.is_formula) {
                    let is_trusted = self.is_from_spreadsheet && run.has_text;
                    let is_blank = run.cell == Cell::Uncalculated;
                    for column in run.columns().take_while(|&column| column < COLUMNS) {
                        found.add_formula(
                            column,
                            is_blank || (run.is_zero_formula() && !is_trusted),
                        );
                    }
                }
                Ok(true)
            })?;
        }
        Ok(place.placeholders.get_or_init(|| found))
    }

    /// Gives each range of equal rows that hold something, until told to stop.
    fn visit_rows(
        &self,
        index: usize,
        mut visit: impl FnMut(Range<u32>, &[Run]) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        let mut zip;
        let (content, sheets_before): (Box<dyn Read + '_>, _) = match &self.content {
            Content::Packed(file, part) => {
                zip = zip_of(file)?;
                (Box::new(zip.by_index(*part).map_err(Error::workbook)?), index)
            }
            Content::Unpacked(file) => {
                let mut content = file.open()?;
                content.seek(SeekFrom::Start(self.places[index].offset))?;
                (Box::new(content), 0)
            }
        };
        let mut xml = Xml::new(content);
        for _ in 0..=sheets_before {
            skip_to(&mut xml, "table")?;
        }
        let mut row = 0_u32;
        while let Some(event) = xml.next()? {
            match event {
                Event::Start(element) if element.local_name().as_ref() == "table-row" => {
                    let end = row.saturating_add(count(&element, "number-rows-repeated")?);
                    let runs = read_row(&mut xml)?;
                    if !runs.is_empty() && !visit(row..end, &runs)? {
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

impl Run {
    fn columns(&self) -> Range<u32> {
        self.column..self.column.saturating_add(self.repeats)
    }

    fn is_zero_formula(&self) -> bool {
        self.is_formula && self.cell == Cell::Number(0.0)
    }
}

fn is_from_spreadsheet(archive: &mut Archive) -> Result<bool, Error> {
    let Some(index) = archive.find("meta.xml") else { return Ok(false) };
    let mut xml = Xml::new(archive.entry(index)?);
    skip_to(&mut xml, "generator")?;
    let Some(Event::Text(program)) = xml.next()? else { return Ok(false) };
    let program = program.xml10_content().to_lowercase();
    Ok(SPREADSHEETS.iter().any(|word| program.contains(word)))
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
fn sheets(mut xml: Xml<impl Read>, memory: &mut Memory) -> Result<(Vec<Sheet>, Vec<Place>), Error> {
    let mut places = Vec::<Place>::new();
    let (mut sheets, mut style, mut hiding) = (Vec::new(), String::new(), HashSet::new());
    while let (offset, Some(event)) = (xml.position(), xml.next()?) {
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
                places.push(Place { offset, has_formulas: false, placeholders: OnceLock::new() });
            }
            "table-cell" => {
                if let Some(place) = places.last_mut().filter(|place| !place.has_formulas) {
                    place.has_formulas = element.contains("formula");
                }
            }
            _ => {}
        }
    }
    Ok((sheets, places))
}

/// An attribute that is 1 unless it is given.
fn count(element: &BytesStart<'_>, name: &str) -> Result<u32, Error> {
    let invalid = |_| Error::workbook(format!("its {name} is not a count"));
    attribute(element, name).map_or(Ok(1), |text| text.parse().map_err(invalid))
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
        let text = read_text(xml)?;
        let has_text = text.is_some();
        let cell = match (value, text) {
            (Some(value), _) => value,
            (None, None) if is_formula => Cell::Uncalculated,
            (None, text) => Cell::Text(text.unwrap_or_default().into()),
        };
        if !matches!(&cell, Cell::Text(text) if text.trim().is_empty()) {
            runs.push(Run { cell, column, repeats, span, is_formula, has_text });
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
            return number.transpose().map_err(Error::workbook);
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
                match entity.resolve_char_ref().map_err(Error::workbook)? {
                    Some(character) => text.push(character),
                    None => text.push_str(resolve_predefined_entity(&entity).unwrap_or_default()),
                }
            }
            _ => {}
        }
    }
    Ok(text)
}
