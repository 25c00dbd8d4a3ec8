//! A pass over the parts of an xlsx or xlsb workbook, which measures them before calamine is let in.

use std::collections::HashSet;
use std::io::{self, BufRead, BufReader, Read};

use quick_xml::XmlVersion;
use quick_xml::events::Event;

use crate::Error;
use crate::formats::archive::{Archive, base_name, plain_path};
use crate::formats::limits::{ITEM, Memory, ROW, STREAM, too_large};
use crate::formats::xml::{Xml, attribute};

/// What calamine keeps for each cell format, which has its own copy of a font and a number format.
const STYLE: u64 = 400;
/// Tags up to this length hold no name that would add much to a [`STYLE`].
const SHORT_TAG: u64 = 1024;
/// The type of xlsb's record BrtMergeCell.
const MERGE_RECORD: u64 = 176;

#[derive(Debug, Default)]
pub(super) struct Inventory {
    pub(super) memory: Memory,
    pub(super) is_xlsb: bool,
    pub(super) has_merges: bool,
    pub(super) has_arrays: bool,
    has_formulas: bool,
    recalculates_on_load: bool,
}

impl Inventory {
    pub(super) fn take(archive: &mut Archive, memory: Memory) -> Result<Self, Error> {
        let is_xlsb = archive.find("xl/workbook.bin").is_some();
        let mut inventory = Self { memory, is_xlsb, ..Self::default() };
        let (linked, mut unpacked) = (Linked::find(archive, memory)?, 0);
        for (index, name) in archive.names.clone().iter().enumerate() {
            let named = |words: &[&str]| words.iter().any(|word| name.contains(word));
            let is_workbook = linked.workbooks.contains(base_name(name));
            let is_linked = is_workbook || linked.sheets.contains(base_name(name));
            // Sheets are streamed, and the other parts that are read are held whole.
            let held = is_workbook
                || named(&[
                    "sharedstrings.",
                    "styles.",
                    "theme1.",
                    "workbook.",
                    ".rels",
                    "externallinks/",
                ]);
            let is_binary = is_xlsb && (is_linked || (held && name.ends_with(".bin")));
            if is_binary {
                unpacked += inventory.add_binary(archive.entry(index)?, held)?;
            }
            if name.ends_with(".rels")
                || (!is_binary && (is_linked || (held && name.ends_with(".xml"))))
            {
                unpacked += inventory.add_xml(archive.entry(index)?, held)?;
            }
            if unpacked > STREAM {
                return Err(too_large("the unpacked workbook", STREAM));
            }
        }
        Ok(inventory)
    }

    /// Programs that write formulas without calculating them store 0 for each result, and ask the
    /// spreadsheet to calculate on loading. A spreadsheet that has done so drops the request.
    pub(super) fn may_have_placeholders(&self) -> bool {
        !self.is_xlsb && self.has_formulas && self.recalculates_on_load
    }

    /// Returns the part's size.
    fn add_xml(&mut self, part: impl Read, held: bool) -> Result<u64, Error> {
        let (mut xml, mut longest_tag) = (Xml::new(part), 0);
        while let Some(event) = xml.next()? {
            if held {
                self.memory.charge(event.len() as u64)?;
            }
            let Event::Start(element) = event else { continue };
            longest_tag = longest_tag.max(element.len() as u64);
            match element.local_name().as_ref() {
                "f" => {
                    self.has_formulas = true;
                    self.has_arrays |= attribute(&element, "t").is_some_and(|kind| kind == "array");
                }
                "calcPr" => {
                    let request = attribute(&element, "fullCalcOnLoad");
                    self.recalculates_on_load = matches!(request.as_deref(), Some("1" | "true"));
                }
                "mergeCell" => self.add_merge()?,
                "xf" => self.memory.charge(STYLE + longest_tag.saturating_sub(SHORT_TAG))?,
                "font" | "fill" | "border" => self.memory.charge(STYLE)?,
                _ if held => self.memory.charge(ITEM)?,
                _ => {}
            }
        }
        Ok(xml.position())
    }

    /// Returns the part's size. Each record is a type, a length and that many bytes.
    fn add_binary(&mut self, part: impl Read, held: bool) -> Result<u64, Error> {
        let mut part = BufReader::new(part.take(STREAM + 1));
        while !part.fill_buf().map_err(Error::workbook)?.is_empty() {
            let kind = varint(&mut part, 2).map_err(Error::workbook)?;
            let length = varint(&mut part, 4).map_err(Error::workbook)?;
            if length > ROW {
                return Err(too_large("a record of the workbook", ROW));
            }
            io::copy(&mut part.by_ref().take(length), &mut io::sink()).map_err(Error::workbook)?;
            if held {
                self.memory.charge(length + 2 * ITEM)?;
            } else if kind == MERGE_RECORD {
                self.add_merge()?;
            }
        }
        Ok(STREAM + 1 - part.get_ref().limit())
    }

    fn add_merge(&mut self) -> Result<(), Error> {
        self.has_merges = true;
        self.memory.charge(ITEM)
    }
}

/// The parts that calamine finds by following links, and that may therefore have any name. They are
/// known here by their names without folders, so that no way of writing a path hides one.
#[derive(Default)]
struct Linked {
    workbooks: HashSet<String>,
    /// The sheets, and those of other workbooks that formulas refer to.
    sheets: HashSet<String>,
}

impl Linked {
    fn find(archive: &mut Archive, mut memory: Memory) -> Result<Self, Error> {
        let mut linked = Self::default();
        for index in 0..archive.names.len() {
            if archive.names[index].ends_with(".rels") {
                linked.add(Xml::new(archive.entry(index)?), &mut memory)?;
            }
        }
        Ok(linked)
    }

    fn add(&mut self, mut links: Xml<impl Read>, memory: &mut Memory) -> Result<(), Error> {
        while let Some(event) = links.next()? {
            memory.charge(event.len() as u64)?;
            let Event::Start(link) = event else { continue };
            // calamine takes some values as they are written, and unescapes others.
            let values = |name: &str| {
                let mut attributes = link.attributes();
                let found = attributes.with_checks(false).flatten();
                let spellings = found.filter(|it| it.key.as_ref() == name).flat_map(|it| {
                    let unescaped =
                        it.normalized_value(XmlVersion::Implicit1_0).unwrap_or_default();
                    [plain_path(&it.value), plain_path(&unescaped)]
                });
                spellings.collect::<Vec<_>>()
            };
            let kinds = values("Type");
            let is = |kind| kinds.iter().any(|found| base_name(found) == kind);
            for target in values("Target") {
                let name = base_name(&target).to_owned();
                memory.charge(ITEM)?;
                if is("officedocument") {
                    self.workbooks.insert(name);
                } else if is("worksheet")
                    || ["worksheets/", "externallinks/"].iter().any(|it| target.starts_with(it))
                {
                    self.sheets.insert(name);
                }
            }
        }
        Ok(())
    }
}

/// Seven bits to a byte, lowest first; the eighth says that another follows.
fn varint(input: &mut impl Read, most_bytes: u32) -> io::Result<u64> {
    let (mut value, mut byte) = (0, [0]);
    for index in 0..most_bytes {
        input.read_exact(&mut byte)?;
        value |= u64::from(byte[0] & 0x7f) << (7 * index);
        if byte[0] < 0x80 {
            break;
        }
    }
    Ok(value)
}
